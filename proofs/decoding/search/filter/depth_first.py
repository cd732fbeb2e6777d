"""The search for any constellation, one frame at a time."""

from __future__ import annotations

from typing import Any

import numpy as np

from proofs.decoding.search.filter.compiled import compiled, compiled_part
from proofs.decoding.search.filter.gram import fill_features, fill_gram, padded, tolerance_of
from proofs.decoding.search.filter.lanes import WIDTH, load, store
from proofs.decoding.search.filter.plan import BEATEN, CLOSE, OUT_OF_RANGE, UNFINISHED, UNIQUE, Plan

# A saved search has a row for each of its arrays, and its single numbers in a last row.
SAVED_ROWS, SAVED_NUMBERS = 8, 8


@compiled_part
def _factor_sorted(gram: Any, lane: int, step: int, room: Any, order: Any, factor: Any) -> float:
    """One frame's [R | z] with its weakest columns first, `step` at a time. Returns |z|^2."""
    whole, rows, left = room
    levels, width, z_squared = len(order), whole.shape[1], 0.0
    for i in range(levels):
        order[i], left[i], whole[i, levels] = i, gram[i, i, lane], gram[i, levels, lane]
        for j in range(i + 1):
            whole[i, j] = whole[j, i] = gram[j, i, lane]
    for i in range(levels):
        weakest = i
        for j in range(i + step, levels if i % step == 0 else 0, step):
            weakest = j if left[order[j]] < left[order[weakest]] else weakest
        for k in range(step if weakest > i else 0):
            order[i + k], order[weakest + k] = order[weakest + k], order[i + k]
        own = order[i]
        for start in range(0, width, WIDTH):
            row = load(whole, np.int64(own) * width + start)
            for m in range(i):
                row -= load(rows, m * width + start) * rows[m, own]
            store(rows, i * width + start, row)
        factor[i, i] = np.sqrt(rows[i, own])
        for start in range(0, width, WIDTH):
            row = load(rows, i * width + start) * (1.0 / factor[i, i])
            store(rows, i * width + start, row)
            store(left, start, load(left, start) - row * row)
        factor[i, levels] = rows[i, levels]
        z_squared += rows[i, levels] * rows[i, levels]
    for j in range(levels):
        for i in range(j):
            factor[i, j] = rows[i, order[j]]
    return z_squared


@compiled
def sift(
    plan: Plan, channels: Any, received: Any, digits: Any, budget: int, survivors: Any, saved: Any
) -> tuple[Any, Any, Any, Any, int]:
    """Search every frame depth first, starting from its row of `digits` (negative if there is no decision).

    Returns each frame's status, its best digits, the decision's cost less the best, and the lead of the best
    over the other codewords that were met, in units of twice the error bound.
    The codewords that were within the radius when met go to `survivors` while there is room; the last value
    returned counts them.
    If `saved` has rows, there is one frame. Its search goes on from there (or starts, if that is all zeros)
    and is saved there again. The same operations give the same factor each time, so it need not be kept.
    """
    frames, levels = digits.shape
    values, slack, starts, tied, free = plan.values, plan.slack, plan.starts, plan.tied, plan.free
    status, best_digits = np.empty(frames, np.int8), digits.copy()
    gaps, leads = np.empty(frames), np.empty(frames, np.float32)
    work = np.empty((channels.shape[2] + received.shape[2], WIDTH))
    features, gram = np.empty((plan.feature_count + 2, WIDTH)), np.zeros((levels, levels + 1, WIDTH))
    width = padded(levels + 1)
    room = np.zeros((levels, width)), np.empty((levels, width)), np.zeros(width)
    factor, order = np.empty((levels, levels + 1)), np.empty(levels, np.uint64)
    path, below, above = np.zeros((3, levels + 1), np.int64)
    point, centre, partial = np.zeros((3, levels + 1))
    density = (free - 1) / (values[free - 1] - values[0]) if values[free - 1] > values[0] else 0.0
    met = 0
    for frame in range(frames):
        lane = frame % WIDTH
        if lane == 0:
            fill_features(channels, received, frame, work, features)
            fill_gram(plan, features, gram)
        z_squared, h_squared = _factor_sorted(gram, lane, 1 + tied, room, order, factor), features[-2, lane]
        tolerance = tolerance_of(plan.reach, plan.error_factor, h_squared, features[-1, lane], z_squared)
        shift, leads[frame], gaps[frame] = plan.shift * h_squared, 0.0, np.nan
        if not tolerance >= 0.0:
            status[frame] = OUT_OF_RANGE
            continue
        # By the same operations as in the search, so that it meets the decision at exactly this cost.
        given = 0.0 if digits[frame, 0] >= 0 else np.inf
        for i in range(levels - 1, -1, -1):
            digit = max(digits[frame, order[i]], 0)
            point[i], error = values[digit], factor[i, levels]
            for j in range(levels - 1, i - 1, -1):
                error -= factor[i, j] * point[j]
            given = given + error * error + shift * slack[digit]
        radius, best, second, nearest = given + tolerance, np.inf, np.inf, np.inf
        level, entering, steps = levels - 1, True, 0
        if len(saved) and saved[7, 0]:
            level, entering, met = int(saved[7, 1]), saved[7, 2] > 0.0, int(saved[7, 3])
            radius, best, second, nearest = saved[7, 4], saved[7, 5], saved[7, 6], saved[7, 7]
            for i in range(levels):
                path[i], below[i], above[i] = int(saved[0, i]), int(saved[1, i]), int(saved[2, i])
                point[i], centre[i], partial[i] = saved[3, i], saved[4, i], saved[5, i]
                best_digits[frame, i] = int(saved[6, i])
        while level < levels and steps < budget:
            steps += 1
            here = np.uint64(level)
            low, high, pivot = 0, free, factor[here, here]
            if tied and level % 2 == 0:
                low, high = starts[path[level + 1]], starts[path[level + 1] + 1]
            if entering:
                target = factor[here, levels]
                for j in range(levels - 1, level, -1):
                    target -= factor[here, np.uint64(j)] * point[np.uint64(j)]
                split = int(min(max(low + (target / pivot - values[low]) * density + 1.0, low), high))
                # Errors grow outwards from the split in float arithmetic too, whatever the guess was.
                while split < high and target - pivot * values[split] > 0.0:
                    split += 1
                while split > low and target - pivot * values[split - 1] < 0.0:
                    split -= 1
                centre[here], below[here], above[here], entering = target, split - 1, split, False
            down = centre[here] - pivot * values[below[here]] if below[here] >= low else np.inf
            up = pivot * values[above[here]] - centre[here] if above[here] < high else np.inf
            error = min(down, up)
            cost = partial[level + 1] + error * error
            # The slack is not monotone along a level, so only the cost without it may end the level.
            if cost > radius or cost == np.inf:
                nearest = min(nearest, cost) if level == 0 else nearest
                level += 1
                continue
            digit = below[here] if down <= up else above[here]
            below[here] -= down <= up
            above[here] += down > up
            cost += shift * slack[digit]
            if cost > radius:
                continue
            path[here], point[here], partial[here] = digit, values[digit], cost
            if level > 0:
                level, entering = level - 1, True
                continue
            for i in range(levels if met < len(survivors) else 0):
                survivors[met, order[i]] = path[i]
            met += 1
            second = min(second, max(best, cost))
            if cost < best:
                best, radius = cost, min(radius, cost + tolerance)
                for i in range(levels):
                    best_digits[frame, order[i]] = path[i]
        if len(saved):
            saved[7, 0], saved[7, 1], saved[7, 2], saved[7, 3] = 1.0, level, entering, met
            saved[7, 4], saved[7, 5], saved[7, 6], saved[7, 7] = radius, best, second, nearest
            for i in range(levels):
                saved[0, i], saved[1, i], saved[2, i] = path[i], below[i], above[i]
                saved[3, i], saved[4, i], saved[5, i] = point[i], centre[i], partial[i]
                saved[6, i] = best_digits[frame, i]
        gaps[frame], leads[frame] = given - best, (min(second, nearest) - best) / tolerance
        if level < levels:
            status[frame] = BEATEN if given > best + tolerance else UNFINISHED
        else:
            status[frame] = UNIQUE if second > best + tolerance else CLOSE
    return status, best_digits, gaps, leads, met
