"""The search for PAM and square QAM, which settles most frames along one path."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Digits, Flags, Floats, ShortFloats, Statuses
from proofs.decoding.search.filter.breadth_first import MOST_BRANCHES, Spheres, Tree, breadth_first
from proofs.decoding.search.filter.compiled import compiled, compiled_part
from proofs.decoding.search.filter.gram import fill_features, fill_gram, padded, tolerance_of
from proofs.decoding.search.filter.lanes import WIDTH, Lanes, floor, if_at_most, load, spread, sqrt, store
from proofs.decoding.search.filter.plan import UNFINISHED, UNIQUE, Plan

# The frames that go breadth first together.
TILE = 64


@compiled_part
def _factor_together(pattern: Flags, factor: Floats, inverses: Floats) -> Lanes:
    """Overwrite WIDTH Gram matrices by [R | z], with R'R = G + shift and R'z = b. Returns |z|^2."""
    levels = len(factor)
    row = (levels + 1) * WIDTH
    z_squared = spread(0.0)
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
def _walk(factor: Floats, inverses: Floats, shift: Lanes, top: float, rounding: bool, path: Floats) -> None:
    """Cost the codewords in `path`, whose coordinates are odd integers up to `top`; or find some by rounding.

    Three more rows get the cost, the least partial cost of a step aside, and that at the last level.
    Errors grow outwards, so if the steps to both neighbours leave a sphere that holds the path, all do.
    """
    levels = len(factor)
    row = (levels + 1) * WIDTH
    cost = spread(0.0)
    aside = last = spread(np.inf)
    for i in range(levels - 1, -1, -1):
        target = load(factor, i * row + levels * WIDTH)
        pivot = load(factor, i * row + i * WIDTH)
        for j in range(levels - 1, i, -1):
            target -= load(factor, i * row + j * WIDTH) * load(path, j * WIDTH)
        if rounding:
            odd = floor(target * load(inverses, i * WIDTH) * 0.5) * 2.0 + 1.0
            store(path, i * WIDTH, if_at_most(odd, top, if_at_most(odd, -top, -top, odd), top))
        value = load(path, i * WIDTH)
        error = target - pivot * value
        down = target - pivot * (value - 2.0)
        up = target - pivot * (value + 2.0)
        # No step leads out of the constellation.
        down = if_at_most(value, -top, np.inf, down * down)
        up = if_at_most(top, value, np.inf, up * up)
        last = cost + if_at_most(down, up, down, up)
        aside = if_at_most(aside, last, aside, last)
        cost = cost + error * error + shift * (top * top - value * value)
    store(path, levels * WIDTH, cost)
    store(path, (levels + 1) * WIDTH, aside)
    store(path, (levels + 2) * WIDTH, last)


@compiled
def confirm(
    plan: Plan, channels: Floats, received: Floats, digits: Digits
) -> tuple[Statuses, Digits, Floats, ShortFloats]:
    """Each frame's status, best digits, gap and lead, as from `sift`. The status is UNIQUE or UNFINISHED."""
    frames, levels = digits.shape
    top = plan.values[-1]
    status = np.full(frames, UNFINISHED, np.int8)
    best = np.empty_like(digits)
    gaps = np.empty(frames)
    leads = np.empty(frames, np.float32)

    # For WIDTH frames at a time.
    work = np.empty((channels.shape[2] + received.shape[2], WIDTH))
    features = np.empty((plan.feature_count + 2, WIDTH))
    factor = np.zeros((levels, levels + 1, WIDTH))
    inverses = np.empty((levels, WIDTH))
    z_squared = np.empty(WIDTH)
    paths = np.empty((2, levels + 3, WIDTH))
    decided, rounded = paths[0], paths[1]

    # For the `count` frames that wait to go breadth first.
    tile = min(TILE, frames)
    width = padded(levels)
    columns = np.zeros((tile, levels + 1, width))
    shifts = np.empty(tile)
    radii = np.empty(tile)
    numbers = np.empty(tile, np.uint64)
    tolerances = np.empty(tile)
    found = np.empty((tile, levels + 2))
    most = tile * MOST_BRANCHES
    points = len(plan.lane_values)
    tree = Tree(
        owners=np.empty(2 * most, np.uint32),
        nodes=np.empty((2 * most, width)),
        costs=np.empty(2 * most * points),
        children=np.empty(most + WIDTH),
        inside=np.empty(most * points // WIDTH, np.uint8),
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
            frame = np.uint64(first + lane)
            h_squared = features[-2, lane]
            tolerance = tolerance_of(
                plan.reach, plan.error_factor, h_squared, features[-1, lane], z_squared[lane]
            )
            given = decided[levels, lane] if digits[frame, 0] >= 0 else np.inf
            better = np.uint64(rounded[levels, lane] < given)
            cost = paths[better, levels, lane]
            gaps[frame] = given
            if paths[better, levels + 1, lane] > cost + tolerance:
                status[frame] = UNIQUE
                gaps[frame] = given - cost
                leads[frame] = (paths[better, levels + 2, lane] - cost) / tolerance
                for i in range(levels):
                    best[frame, i] = 0.5 * (paths[better, i, lane] + top)
            elif tolerance >= 0.0:
                numbers[count] = frame
                tolerances[count] = tolerance
                shifts[count] = plan.shift * h_squared
                radii[count] = cost + tolerance
                for j in range(levels):
                    columns[count, levels, j] = -factor[j, levels, lane]
                    for i in range(j + 1):
                        columns[count, j, i] = factor[i, j, lane]
                count += 1
        if count > TILE - WIDTH or first + WIDTH >= frames:
            breadth_first(plan, count, Spheres(columns, shifts, radii), tree, found)
            for k in range(count):
                frame = numbers[k]
                cost, second = found[k, levels], found[k, levels + 1]
                if second > cost + tolerances[k]:
                    status[frame] = UNIQUE
                    leads[frame] = (second - cost) / tolerances[k]
                    gaps[frame] -= cost
                    for i in range(levels):
                        best[frame, i] = 0.5 * (found[k, i] + top)
            count = 0
    return status, best, gaps, leads
