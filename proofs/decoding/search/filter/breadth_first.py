"""The spheres of many frames, searched level by level."""

from __future__ import annotations

from typing import Any

import numpy as np

from proofs.decoding.search.filter.compiled import compiled_part
from proofs.decoding.search.filter.lanes import WIDTH, lanes_at_most, load, store
from proofs.decoding.search.filter.plan import Plan

# The branches that a frame may have at one level.
MOST_BRANCHES = 128
# For each bit set of lanes: its members, moved to the front, and their number.
_MEMBERS = np.array([sorted(range(WIDTH), key=lambda k: ~bits >> k & 1) for bits in range(1 << WIDTH)], float)
_SIZES = np.array([bits.bit_count() for bits in range(1 << WIDTH)], np.uint8)


@compiled_part
def _test_points(plan: Plan, level: int, new: int, waiting: int, problems: Any, room: Any) -> None:
    """Make a node of each waiting child, and cost every point at its level.

    A node holds what is left of z below its level, and its coordinates above.
    """
    columns, shifts, radii = problems
    owners, nodes, costs, children, inside = room
    values, slack, points, bits = (
        plan.lane_values,
        plan.lane_slack,
        len(plan.lane_values),
        np.uint64(plan.lane_bits),
    )
    height, width, here, above = columns.shape[1], columns.shape[2], np.uint64(level), np.uint64(level + 1)
    for k in range(waiting):
        child, node = np.uint64(children[np.uint64(k)]), np.uint64(new + k)
        parent, value = child >> bits, values[child & np.uint64(points - 1)]
        owner = owners[node] = owners[parent]
        column, partial = (np.int64(owner) * height + level + 1) * width, costs[child]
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
def _gather_children(new: int, waiting: int, lane_bits: int, room: Any, dropped: Any) -> int:
    """List the points inside the spheres. A frame with more than `most` of them is dropped."""
    owners, _, _, children, inside = room
    added, own, previous, shift = 0, 0, -1, np.uint64(lane_bits - 3)
    points = 1 << lane_bits
    for k in range(waiting * points // WIDTH):
        owner, bits = int(owners[np.uint64(new) + (np.uint64(k) >> shift)]), inside[k]
        own, previous = own * (owner == previous) + _SIZES[bits], owner
        store(children, added, load(_MEMBERS, bits * WIDTH) + (new * points + k * WIDTH))
        if own > MOST_BRANCHES:
            dropped[owner] = True
        else:
            added += _SIZES[bits]
    return added


@compiled_part
def breadth_first(plan: Plan, count: int, problems: Any, room: Any, found: Any) -> None:
    """For each frame: the best coordinates within its radius, their cost, and the next cost that was met.

    Testing every point leaves the processor no branch to guess. A dropped frame gets infinite costs.
    """
    radii, (owners, nodes, costs, children, _) = problems[2], room
    levels, values, points, half = (
        found.shape[1] - 2,
        plan.lane_values,
        len(plan.lane_values),
        len(owners) // 2,
    )
    waiting, old, bits, dropped = count, 0, np.uint64(plan.lane_bits), np.empty(count, np.uint8)
    # Each root is the child 1 of a node of zeros, and its column holds -z.
    one = plan.free // 2
    for k in range(count):
        owners[k], costs[k * points + one], children[k] = k, 0.0, k * points + one
        dropped[k], found[k, levels], found[k, levels + 1] = False, np.inf, np.inf
        for i in range(nodes.shape[1]):
            nodes[k, i] = 0.0
    for level in range(levels - 1, -1, -1):
        _test_points(plan, level, half - old, waiting, problems, room)
        old = half - old
        waiting = _gather_children(old, waiting, plan.lane_bits, room, dropped)
        for k in range(count):
            radii[k] = -1.0 if dropped[k] else radii[k]
    for k in range(waiting):
        child = np.uint64(children[k])
        parent = child >> bits
        owner, cost = owners[parent], costs[child]
        if dropped[owner] or cost >= found[owner, levels]:
            found[owner, levels + 1] = min(found[owner, levels + 1], cost)
            continue
        second = min(found[owner, levels], found[owner, levels + 1])
        for sibling in range(parent << bits, (parent << bits) + np.uint64(plan.free)):
            second = min(second, costs[sibling] if sibling != child else np.inf)
        found[owner, levels], found[owner, levels + 1] = cost, second
        for i in range(levels):
            found[owner, i] = nodes[parent, i]
        found[owner, 0] = values[child & np.uint64(points - 1)]
