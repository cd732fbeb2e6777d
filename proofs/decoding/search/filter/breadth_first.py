"""The spheres of many frames, searched level by level."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats
from proofs.decoding.search.filter.compiled import compiled_part
from proofs.decoding.search.filter.lanes import WIDTH, lanes_at_most, load, store
from proofs.decoding.search.filter.plan import Plan

# The branches that a frame may have at one level.
MOST_BRANCHES = 128
# For each bit set of lanes: its members, moved to the front, and their number.
_MEMBERS = np.array([sorted(range(WIDTH), key=lambda k: ~bits >> k & 1) for bits in range(1 << WIDTH)], float)
_SIZES = np.array([bits.bit_count() for bits in range(1 << WIDTH)], np.uint8)


class Spheres(NamedTuple):
    """For each frame: the columns of R with -z after them, its shift, and its squared radius."""

    columns: Floats
    shifts: Floats
    radii: Floats


class Tree(NamedTuple):
    """Two levels of the search, which take turns in the halves of the first three arrays.

    Each node has its frame in `owners`, and in `costs` a cost for each point. `inside` has the bit sets of
    the points that lie in their spheres, and `children` lists those by their places in `costs`.
    """

    owners: NDArray[np.uint32]
    nodes: Floats
    costs: Floats
    children: Floats
    inside: NDArray[np.uint8]


@compiled_part
def _test_points(plan: Plan, level: int, new: int, waiting: int, spheres: Spheres, tree: Tree) -> None:
    """Make a node of each waiting child, and cost every point at its level.

    A node holds what is left of z below its level, and its coordinates above.
    """
    columns, shifts, radii = spheres
    owners, nodes, costs, children, inside = tree
    values, slack = plan.lane_values, plan.lane_slack
    points = len(values)
    bits = np.uint64(plan.lane_bits)
    _, height, width = columns.shape
    here, above = np.uint64(level), np.uint64(level + 1)
    for k in range(waiting):
        child = np.uint64(children[np.uint64(k)])
        parent = child >> bits
        value = values[child & np.uint64(points - 1)]
        node = np.uint64(new + k)
        owner = owners[node] = owners[parent]
        column = (np.int64(owner) * height + level + 1) * width
        partial = costs[child]
        target = nodes[parent, here] - columns[owner, above, here] * value
        for start in range(0, width, WIDTH):
            rest = load(nodes, np.int64(parent) * width + start) - load(columns, column + start) * value
            store(nodes, (new + k) * width + start, rest)
        if level + 2 < height:
            nodes[node, above] = value
        for start in range(0, points, WIDTH):
            error = target - load(values, start) * columns[owner, here, here]
            cost = partial + error * error + load(slack, start) * shifts[owner]
            store(costs, (new + k) * points + start, cost)
            inside[np.uint64((k * points + start) >> 3)] = lanes_at_most(cost, radii[owner])


@compiled_part
def _gather_children(new: int, waiting: int, lane_bits: int, tree: Tree, dropped: NDArray[np.uint8]) -> int:
    """List the points inside the spheres. A frame with more than MOST_BRANCHES of them is dropped."""
    owners, _, _, children, inside = tree
    points = 1 << lane_bits
    shift = np.uint64(lane_bits - 3)
    added = branches = 0
    previous = -1
    for k in range(waiting * points // WIDTH):
        owner = int(owners[np.uint64(new) + (np.uint64(k) >> shift)])
        bits = inside[k]
        # The count starts again with each frame. A product leaves the processor no branch to guess.
        branches = branches * (owner == previous) + _SIZES[bits]
        previous = owner
        store(children, added, load(_MEMBERS, bits * WIDTH) + (new * points + k * WIDTH))
        if branches > MOST_BRANCHES:
            dropped[owner] = True
        else:
            added += _SIZES[bits]
    return added


@compiled_part
def breadth_first(plan: Plan, count: int, spheres: Spheres, tree: Tree, found: Floats) -> None:
    """For each frame: the best coordinates within its radius, their cost, and the next cost that was met.

    Testing every point leaves the processor no branch to guess. A dropped frame gets infinite costs.
    """
    radii = spheres.radii
    owners, nodes, costs, children, _ = tree
    levels = found.shape[1] - 2
    values = plan.lane_values
    points = len(values)
    bits = np.uint64(plan.lane_bits)
    half = len(owners) // 2
    dropped = np.empty(count, np.uint8)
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
        _test_points(plan, level, half - old, waiting, spheres, tree)
        old = half - old
        waiting = _gather_children(old, waiting, plan.lane_bits, tree, dropped)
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
