"""The search for any constellation, one frame at a time."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Digits, Floats, ShortFloats, Statuses
from proofs.decoding.search.filter.compiled import compiled, heartbeat, inlined_part
from proofs.decoding.search.filter.gram import (
    fill_features,
    fill_gram,
    padded,
    shift_for_noise,
    tolerances_of,
)
from proofs.decoding.search.filter.lanes import WIDTH, load, store
from proofs.decoding.search.filter.plan import BEATEN, CLOSE, OUT_OF_RANGE, UNFINISHED, UNIQUE, Plan
from proofs.decoding.search.filter.sorting import Elimination, factor_sorted

# A saved search has a row for each of its arrays, and its single numbers in a last row.
_PATH, _BELOW, _ABOVE, _POINT, _CENTRE, _PARTIAL, _BEST, _NUMBERS = range(8)
SAVED_ROWS = 8
SAVED_NUMBERS = 8


@inlined_part
def _take_point(columns: Floats, level: int, value: float, residues: Floats) -> None:
    """From what is left of z at a level, to what is left at the next."""
    row = level * residues.shape[1]
    for start in range(0, level, WIDTH):
        rest = load(residues, row + start) - load(columns, row + start) * value
        store(residues, row - residues.shape[1] + start, rest)


@compiled
def sift(
    plan: Plan,
    channels: Floats,
    received: Floats,
    digits: Digits,
    budget: int,
    survivors: Digits,
    saved: Floats,
    noises: Floats,
) -> tuple[Statuses, Digits, Floats, ShortFloats, int]:
    """Search every frame depth first, starting from its row of `digits` (negative if there is no decision).

    Returns each frame's status, its best digits, the decision's cost less the best, and the lead of the best
    over the other codewords that were met, in units of twice the error bound.
    The codewords that were within the radius when met go to `survivors` while there is room; the last value
    returned counts them.
    `noises` has a guess at each frame's N0, or 0. It changes only the time that the search takes.
    If `saved` has rows, there is one frame. Its search goes on from there (or starts, if that is all zeros)
    and is saved there again. The same operations give the same factor each time, so it need not be kept.
    """
    frames, levels = digits.shape
    values, slack, starts, tied, free = plan.values, plan.slack, plan.starts, plan.tied, plan.free
    status = np.empty(frames, np.int8)
    best_digits = digits.copy()
    gaps = np.empty(frames)
    leads = np.empty(frames, np.float32)
    work = np.empty((channels.shape[2] + received.shape[2], WIDTH))
    features = np.empty((plan.feature_count + 2, WIDTH))
    tolerances = np.empty(WIDTH)
    gram = np.zeros((levels, levels + 1, WIDTH))
    width = padded(levels + 1)
    room = Elimination(np.zeros((levels, width)), np.empty((levels, width)), np.zeros(width))
    factor = np.empty((levels, levels + 1))
    columns = np.zeros((levels, width))
    residues = np.zeros((levels, width))
    inverses = np.empty(levels)
    order = np.empty(levels, np.uint64)
    # The two coordinates of a tied point stay together.
    columns_at_once = 2 if tied else 1
    path, below, above = np.zeros((3, levels + 1), np.int64)
    point, centre, partial = np.zeros((3, levels + 1))
    density = (free - 1) / (values[free - 1] - values[0]) if values[free - 1] > values[0] else 0.0
    met = 0
    for frame in range(frames):
        lane = frame % WIDTH
        if lane == 0:
            fill_features(channels, received, frame, work, features)
            fill_gram(plan, features, gram)
        h_squared = features[-2, lane]
        extra_shift = shift_for_noise(plan, gram, lane, h_squared, noises[frame])
        z_squared = factor_sorted(gram, lane, columns_at_once, room, order, factor)
        store(tolerances, 0, tolerances_of(plan, features, z_squared, extra_shift))
        tolerance = tolerances[lane]
        shift = plan.shift * h_squared + extra_shift
        leads[frame] = 0.0
        gaps[frame] = np.nan
        if not tolerance >= 0.0:
            status[frame] = OUT_OF_RANGE
            continue
        # By the same operations as in the search, so that it meets the decision at exactly this cost.
        given = 0.0 if digits[frame, 0] >= 0 else np.inf
        for i in range(levels - 1, -1, -1):
            digit = max(digits[frame, order[i]], 0)
            point[i] = values[digit]
            error = factor[i, levels]
            for j in range(levels - 1, i - 1, -1):
                error -= factor[i, j] * point[j]
            given = given + error * error + shift * slack[digit]
        radius = given + tolerance
        best = second = nearest = np.inf
        level = levels - 1
        entering = True
        steps = 0
        if len(saved) and saved[_NUMBERS, 0]:
            level = int(saved[_NUMBERS, 1])
            entering = saved[_NUMBERS, 2] > 0.0
            met = int(saved[_NUMBERS, 3])
            radius = saved[_NUMBERS, 4]
            best = saved[_NUMBERS, 5]
            second = saved[_NUMBERS, 6]
            nearest = saved[_NUMBERS, 7]
            for i in range(levels):
                path[i] = int(saved[_PATH, i])
                below[i] = int(saved[_BELOW, i])
                above[i] = int(saved[_ABOVE, i])
                point[i] = saved[_POINT, i]
                centre[i] = saved[_CENTRE, i]
                partial[i] = saved[_PARTIAL, i]
                best_digits[frame, i] = int(saved[_BEST, i])
        for j in range(levels):
            inverses[j] = 1.0 / factor[j, j]
            residues[levels - 1, j] = factor[j, levels]
            for i in range(j):
                columns[j, i] = factor[i, j]
        for j in range(levels - 1, level, -1):
            _take_point(columns, j, point[j], residues)
        while level < levels and steps < budget:
            heartbeat()
            steps += 1
            here = np.uint64(level)
            pivot = factor[here, here]
            low, high = 0, free
            if tied and level % 2 == 0:
                low, high = starts[path[level + 1]], starts[path[level + 1] + 1]
            if entering:
                target = residues[here, here]
                split = int(
                    min(max(low + (target * inverses[here] - values[low]) * density + 1.0, low), high)
                )
                # Errors grow outwards from the split in float arithmetic too, whatever the guess was.
                while split < high and target - pivot * values[split] > 0.0:
                    split += 1
                while split > low and target - pivot * values[split - 1] < 0.0:
                    split -= 1
                centre[here] = target
                below[here], above[here] = split - 1, split
                entering = False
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
            # Step past it on its own side, without a branch.
            below[here] -= down <= up
            above[here] += down > up
            cost += shift * slack[digit]
            if cost > radius:
                continue
            path[here] = digit
            point[here] = values[digit]
            partial[here] = cost
            if level > 0:
                _take_point(columns, level, values[digit], residues)
                level -= 1
                entering = True
                continue
            if met < len(survivors):
                for i in range(levels):
                    survivors[met, order[i]] = path[i]
            met += 1
            second = min(second, max(best, cost))
            if cost < best:
                best = cost
                radius = min(radius, cost + tolerance)
                for i in range(levels):
                    best_digits[frame, order[i]] = path[i]
        if len(saved):
            saved[_NUMBERS, 0] = 1.0
            saved[_NUMBERS, 1] = level
            saved[_NUMBERS, 2] = entering
            saved[_NUMBERS, 3] = met
            saved[_NUMBERS, 4] = radius
            saved[_NUMBERS, 5] = best
            saved[_NUMBERS, 6] = second
            saved[_NUMBERS, 7] = nearest
            for i in range(levels):
                saved[_PATH, i] = path[i]
                saved[_BELOW, i] = below[i]
                saved[_ABOVE, i] = above[i]
                saved[_POINT, i] = point[i]
                saved[_CENTRE, i] = centre[i]
                saved[_PARTIAL, i] = partial[i]
                saved[_BEST, i] = best_digits[frame, i]
        gaps[frame] = given - best
        leads[frame] = (min(second, nearest) - best) / tolerance
        if level < levels:
            status[frame] = BEATEN if given > best + tolerance else UNFINISHED
        else:
            status[frame] = UNIQUE if second > best + tolerance else CLOSE
    return status, best_digits, gaps, leads, met
