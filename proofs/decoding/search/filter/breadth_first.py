"""The spheres of many frames, searched level by level."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats
from proofs.decoding.search.filter.compiled import compiled_part, heartbeat, inlined_part
from proofs.decoding.search.filter.lanes import (
    WIDTH,
    lane_count,
    lanes_at_most,
    load,
    load_one,
    store,
    store_members,
    store_one,
)
from proofs.decoding.search.filter.plan import Plan

# The branches that a frame may have at one level.
MOST_BRANCHES = 256
# For each bit set of lanes: its members, one in each byte.
_MEMBERS = np.array(
    [int.from_bytes([k for k in range(WIDTH) if bits >> k & 1], "little") for bits in range(1 << WIDTH)]
)


class Spheres(NamedTuple):
    """For each frame: the columns of R with -z after them, its shift, and its squared radius."""

    columns: Floats
    shifts: Floats
    radii: Floats


class Tree(NamedTuple):
    """Two levels of the search, which take turns in the halves of the first three arrays.

    Each node has its frame in `owners`, and in `costs` a cost for each point. `inside` has the bit sets of
    the points that lie in their spheres, and `children` lists those by their places in `costs`.
    `dropped` marks the frames that had too many.
    """

    owners: NDArray[np.uint32]
    nodes: Floats
    costs: Floats
    children: NDArray[np.uint32]
    inside: NDArray[np.uint8]
    dropped: NDArray[np.uint8]


@inlined_part
def _test_points(
    plan: Plan, level: int, new: int, waiting: int, spheres: Spheres, tree: Tree, width: int, lane_bits: int
) -> None:
    """Make a node of each waiting child, and cost every point at its level.

    A node holds what is left of z below its level, and its coordinates above.
    """
    columns, shifts, radii = spheres
    owners, nodes, costs, children, inside, _ = tree
    values, slack = plan.lane_values, plan.lane_slack
    points = 1 << lane_bits
    height = columns.shape[1]
    is_root = level + 2 == height
    for k in range(waiting):
        child = np.uint64(children[np.uint64(k)])
        parent = child >> np.uint64(lane_bits)
        value = values[child & np.uint64(points - 1)]
        owner = owners[parent]
        owners[np.uint64(new + k)] = owner
        column = (np.int64(owner) * height + level + 1) * width
        old_node, node = np.int64(parent) * width, (new + k) * width
        target = load_one(nodes, old_node + level) - load_one(columns, column + level) * value
        pivot = load_one(columns, column - width + level)
        partial, shift, radius = costs[child], shifts[owner], radii[owner]
        for start in range(0, width, WIDTH):
            rest = load(nodes, old_node + start) - load(columns, column + start) * value
            store(nodes, node + start, rest)
        if not is_root:
            store_one(nodes, node + level + 1, value)
        for start in range(0, points, WIDTH):
            error = target - load(values, start) * pivot
            cost = partial + error * error + load(slack, start) * shift
            store(costs, (new + k) * points + start, cost)
            inside[np.uint64((k * points + start) >> 3)] = lanes_at_most(cost, radius)


@inlined_part
def _gather_children(new: int, waiting: int, lane_bits: int, tree: Tree) -> int:
    """List the points inside the spheres. A frame with more than MOST_BRANCHES of them is dropped."""
    owners, _, _, children, inside, dropped = tree
    points = 1 << lane_bits
    shift = np.uint64(lane_bits - 3)
    added = branches = np.int64(0)
    previous = -1
    for k in range(waiting * points // WIDTH):
        owner = int(owners[np.uint64(new) + (np.uint64(k) >> shift)])
        bits = np.int64(inside[k])
        size = lane_count(bits)
        # The count starts again with each frame. A product leaves the processor no branch to guess.
        branches = branches * (owner == previous) + size
        previous = owner
        store_members(children, added, _MEMBERS[np.uint64(bits)], new * points + k * WIDTH)
        if branches > MOST_BRANCHES:
            dropped[owner] = True
        else:
            added += size
    return int(added)


@compiled_part
def _descend(plan: Plan, level: int, new: int, waiting: int, spheres: Spheres, tree: Tree) -> int:
    """One level. The commonest sizes have a copy of their own, which takes half the time."""
    width = tree.nodes.shape[1]
    if plan.lane_bits == 3 and width == WIDTH:
        _test_points(plan, level, new, waiting, spheres, tree, WIDTH, 3)
    elif plan.lane_bits == 3 and width == 2 * WIDTH:
        _test_points(plan, level, new, waiting, spheres, tree, 2 * WIDTH, 3)
    else:
        _test_points(plan, level, new, waiting, spheres, tree, width, plan.lane_bits)
        return _gather_children(new, waiting, plan.lane_bits, tree)
    return _gather_children(new, waiting, 3, tree)


@compiled_part
def breadth_first(plan: Plan, count: int, spheres: Spheres, tree: Tree, found: Floats) -> None:
    """For each frame: the best coordinates within its radius, their cost, and the next cost that was met.

    Testing every point leaves the processor no branch to guess. A dropped frame gets infinite costs.
    """
    radii = spheres.radii
    owners, nodes, costs, children, _, dropped = tree
    levels = found.shape[1] - 2
    values = plan.lane_values
    points = len(values)
    bits = np.uint64(plan.lane_bits)
    half = len(owners) // 2
    # Each root is the child 1 of a node of zeros, and its column holds -z.
    one = plan.free // 2
    for k in range(count):
        owners[k] = k
        children[k] = k * points + one
        costs[k * points + one] = 0.0
        dropped[k] = False
        found[k, levels] = found[k, levels + 1] = np.inf
        for i in range(nodes.shape[1]):
            nodes[k, i] = 0.0
    waiting = count
    old = 0
    for level in range(levels - 1, -1, -1):
        heartbeat()
        old = half - old
        waiting = _descend(plan, level, old, waiting, spheres, tree)
        for k in range(count):
            radii[k] = -1.0 if dropped[k] else radii[k]
    for k in range(waiting):
        child = np.uint64(children[k])
        parent = child >> bits
        owner = owners[parent]
        cost = costs[child]
        if dropped[owner] or cost >= found[owner, levels]:
            found[owner, levels + 1] = min(found[owner, levels + 1], cost)
            continue
        second = min(found[owner, levels], found[owner, levels + 1])
        for sibling in range(parent << bits, (parent << bits) + np.uint64(plan.free)):
            second = min(second, costs[sibling] if sibling != child else np.inf)
        found[owner, levels] = cost
        found[owner, levels + 1] = second
        for i in range(levels):
            found[owner, i] = nodes[parent, i]
        found[owner, 0] = values[child & np.uint64(points - 1)]
