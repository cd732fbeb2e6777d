"""The search for PAM and square QAM, which settles most frames along one path."""

from __future__ import annotations

from typing import Any

import numpy as np

from proofs.decoding.search.filter.breadth_first import MOST_BRANCHES, breadth_first
from proofs.decoding.search.filter.compiled import compiled, compiled_part
from proofs.decoding.search.filter.gram import fill_features, fill_gram, padded, tolerance_of
from proofs.decoding.search.filter.lanes import WIDTH, floor, if_at_most, load, spread, sqrt, store
from proofs.decoding.search.filter.plan import UNFINISHED, UNIQUE, Plan

# The frames that go breadth first together.
TILE = 64


@compiled_part
def _factor_together(pattern: Any, factor: Any, inverses: Any) -> Any:
    """Overwrite WIDTH Gram matrices by [R | z], with R'R = G + shift and R'z = b. Returns |z|^2."""
    levels, z_squared = len(factor), spread(0.0)
    row = (levels + 1) * WIDTH
    for i in range(levels):
        inverse = spread(0.0)
        for j in range(i, levels + 1):
            if not pattern[i, np.uint64(j)]:
                continue
            entry = load(factor, i * row + j * WIDTH)
            for m in range(i):
                entry -= load(factor, m * row + i * WIDTH) * load(factor, m * row + j * WIDTH)
            if i == j:
                entry = sqrt(entry)
                inverse = 1.0 / entry
            else:
                entry *= inverse
            store(factor, i * row + j * WIDTH, entry)
        store(inverses, i * WIDTH, inverse)
        z_squared += load(factor, i * row + levels * WIDTH) * load(factor, i * row + levels * WIDTH)
    return z_squared


@compiled_part
def _walk(factor: Any, inverses: Any, shift: Any, top: float, rounding: bool, path: Any) -> None:
    """Cost the codewords in `path`, whose coordinates are odd integers up to `top`; or find some by rounding.

    Three more rows get the cost, the least partial cost of a step aside, and that at the last level.
    Errors grow outwards, so if the steps to both neighbours leave a sphere that holds the path, all do.
    """
    levels = len(factor)
    row, cost, aside, last = (levels + 1) * WIDTH, spread(0.0), spread(np.inf), spread(np.inf)
    for i in range(levels - 1, -1, -1):
        target, pivot = load(factor, i * row + levels * WIDTH), load(factor, i * row + i * WIDTH)
        for j in range(levels - 1, i, -1):
            target -= load(factor, i * row + j * WIDTH) * load(path, j * WIDTH)
        if rounding:
            odd = floor(target * load(inverses, i * WIDTH) * 0.5) * 2.0 + 1.0
            store(path, i * WIDTH, if_at_most(odd, top, if_at_most(odd, -top, -top, odd), top))
        value = load(path, i * WIDTH)
        down, error, up = (
            target - pivot * (value - 2.0),
            target - pivot * value,
            target - pivot * (value + 2.0),
        )
        down, up = if_at_most(value, -top, np.inf, down * down), if_at_most(top, value, np.inf, up * up)
        last = cost + if_at_most(down, up, down, up)
        aside = if_at_most(aside, last, aside, last)
        cost = cost + error * error + shift * (top * top - value * value)
    store(path, levels * WIDTH, cost)
    store(path, (levels + 1) * WIDTH, aside)
    store(path, (levels + 2) * WIDTH, last)


@compiled
def confirm(plan: Plan, channels: Any, received: Any, digits: Any) -> tuple[Any, Any, Any, Any]:
    """Each frame's status, best digits, gap and lead, as from `sift`. The status is UNIQUE or UNFINISHED."""
    frames, levels = digits.shape
    parts, top, width = channels.shape[2] + received.shape[2], plan.values[-1], padded(levels)
    status, best = np.full(frames, UNFINISHED, np.int8), np.empty_like(digits)
    gaps, leads = np.empty(frames), np.empty(frames, np.float32)
    work, features = np.empty((parts, WIDTH)), np.empty((plan.feature_count + 2, WIDTH))
    factor, inverses = np.zeros((levels, levels + 1, WIDTH)), np.empty((levels, WIDTH))
    paths, z_squared = np.empty((2, levels + 3, WIDTH)), np.empty(WIDTH)
    decided, rounded = paths[0], paths[1]
    tile = min(TILE, frames)
    columns, shifts, radii = np.zeros((tile, levels + 1, width)), np.empty(tile), np.empty(tile)
    numbers, tolerances, found = np.empty(tile, np.uint64), np.empty(tile), np.empty((tile, levels + 2))
    most, points = tile * MOST_BRANCHES, len(plan.lane_values)
    room = (
        np.empty(2 * most, np.uint32),
        np.empty((2 * most, width)),
        np.empty(2 * most * points),
        np.empty(most + WIDTH),
        np.empty(most * points // WIDTH, np.uint8),
    )
    count = 0
    for first in range(0, frames, WIDTH):
        fill_features(channels, received, first, work, features)
        fill_gram(plan, features, factor)
        store(z_squared, 0, _factor_together(plan.pattern, factor, inverses))
        for lane in range(WIDTH):
            frame = np.uint64(min(first + lane, frames - 1))
            for i in range(levels):
                decided[i, lane] = 2.0 * digits[frame, i] - top
        shift = load(features, plan.feature_count * WIDTH) * plan.shift
        _walk(factor, inverses, shift, top, False, decided)
        _walk(factor, inverses, shift, top, True, rounded)
        for lane in range(min(WIDTH, frames - first)):
            frame, h_squared = np.uint64(first + lane), features[-2, lane]
            tolerance = tolerance_of(
                plan.reach, plan.error_factor, h_squared, features[-1, lane], z_squared[lane]
            )
            given = decided[levels, lane] if digits[frame, 0] >= 0 else np.inf
            better = np.uint64(rounded[levels, lane] < given)
            cost, gaps[frame] = paths[better, levels, lane], given
            if paths[better, levels + 1, lane] > cost + tolerance:
                status[frame], gaps[frame] = UNIQUE, given - cost
                leads[frame] = (paths[better, levels + 2, lane] - cost) / tolerance
                for i in range(levels):
                    best[frame, i] = 0.5 * (paths[better, i, lane] + top)
            elif tolerance >= 0.0:
                numbers[count], tolerances[count] = frame, tolerance
                shifts[count], radii[count] = plan.shift * h_squared, cost + tolerance
                for j in range(levels):
                    columns[count, levels, j] = -factor[j, levels, lane]
                    for i in range(j + 1):
                        columns[count, j, i] = factor[i, j, lane]
                count += 1
        if count > TILE - WIDTH or first + WIDTH >= frames:
            breadth_first(plan, count, (columns, shifts, radii), room, found)
            for k in range(count):
                frame, cost, second = numbers[k], found[k, levels], found[k, levels + 1]
                if second > cost + tolerances[k]:
                    status[frame], leads[frame] = UNIQUE, (second - cost) / tolerances[k]
                    gaps[frame] -= cost
                    for i in range(levels):
                        best[frame, i] = 0.5 * (found[k, i] + top)
            count = 0
    return status, best, gaps, leads
