"""The search for PAM and square QAM, which settles most frames along one path."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Digits, Floats, ShortFloats, Statuses
from proofs.decoding.search.filter.breadth_first import MOST_BRANCHES, Spheres, Tree, breadth_first
from proofs.decoding.search.filter.compiled import compiled, compiled_part, heartbeat, inlined_part
from proofs.decoding.search.filter.gram import aligned_rows, fill_features, fill_gram, padded, tolerances_of
from proofs.decoding.search.filter.lanes import (
    WIDTH,
    Lanes,
    floor,
    if_at_most,
    load,
    load_one,
    spread,
    sqrt,
    store,
    store_one,
)
from proofs.decoding.search.filter.plan import UNFINISHED, UNIQUE, Plan

# The frames that go breadth first together.
TILE = 48


# The rows of `columns`, which have an entry for each column of R and are sorted with them.
_DIAGONAL, _PLACE, _DECIDED = range(3)


@inlined_part
def _swap(array: Floats, first: int, second: int, keep_below: Lanes, keep_above: Lanes) -> None:
    """Exchange two vectors, except in the lanes where `keep_below` is at most `keep_above`."""
    x, y = load(array, first * WIDTH), load(array, second * WIDTH)
    store(array, first * WIDTH, if_at_most(keep_below, keep_above, x, y))
    store(array, second * WIDTH, if_at_most(keep_below, keep_above, y, x))


@compiled_part
def _weakest_first(factor: Floats, columns: Floats, levels: int, first: int, step: int) -> None:
    """In each lane, bring to `first` the `step` columns whose diagonal has the least left."""
    row = levels + 1
    for other in range(first + step, levels, step):
        own = load(columns, first * WIDTH)
        rival = load(columns, other * WIDTH)
        for k in range(step):
            a, b = first + k, other + k
            for i in range(a):
                _swap(factor, i * row + a, i * row + b, own, rival)
            _swap(factor, a * row + a, b * row + b, own, rival)
            for i in range(a + 1, b):
                _swap(factor, a * row + i, i * row + b, own, rival)
            for i in range(b + 1, row):
                _swap(factor, a * row + i, b * row + i, own, rival)
            for kind in range(3):
                _swap(columns, kind * row + a, kind * row + b, own, rival)


@compiled_part
def _factor_together(factor: Floats, columns: Floats, levels: int, step: int, inverses: Floats) -> Lanes:
    """Overwrite WIDTH Gram matrices by [R | z], with R'R = G + shift and R'z = b. Returns |z|^2.

    Each frame has its own order of the columns, which `columns` follows.
    """
    row = (levels + 1) * WIDTH
    for i in range(levels):
        store(columns, _DIAGONAL * row + i * WIDTH, load(factor, i * row + i * WIDTH))
        store(columns, _PLACE * row + i * WIDTH, spread(i))
    store(columns, levels * WIDTH, spread(0.0))
    for i in range(levels):
        heartbeat()
        if i & (step - 1) == 0:
            _weakest_first(factor, columns, levels, i, step)
        pivot = sqrt(load(columns, i * WIDTH))
        inverse = 1.0 / pivot
        store(factor, i * row + i * WIDTH, pivot)
        store(inverses, i * WIDTH, inverse)
        for j in range(i + 1, levels + 1):
            entry = load(factor, i * row + j * WIDTH)
            for m in range(i):
                entry -= load(factor, m * row + i * WIDTH) * load(factor, m * row + j * WIDTH)
            entry *= inverse
            store(factor, i * row + j * WIDTH, entry)
            store(columns, j * WIDTH, load(columns, j * WIDTH) - entry * entry)
    return 0.0 - load(columns, levels * WIDTH)


@compiled_part
def _walk(
    factor: Floats, inverses: Floats, levels: int, shift: Lanes, top: float, rounding: bool, path: Floats
) -> None:
    """Cost the codewords in `path`, whose coordinates are odd integers up to `top`; or find some by rounding.

    Three more rows get the cost, the least partial cost of a step aside, and that at the last level.
    Errors grow outwards, so if the steps to both neighbours leave a sphere that holds the path, all do.
    """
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


@compiled_part
def _keep_cheaper(path: Floats, other: Floats, levels: int) -> None:
    cost, other_cost = load(path, levels * WIDTH), load(other, levels * WIDTH)
    for start in range(0, (levels + 3) * WIDTH, WIDTH):
        store(path, start, if_at_most(other_cost, cost, load(other, start), load(path, start)))


@compiled
def confirm(
    plan: Plan, channels: Floats, received: Floats, digits: Digits
) -> tuple[Statuses, Digits, Floats, ShortFloats, Floats]:
    """Each frame's status, best digits, gap and lead, as from `sift`. The status is UNIQUE or UNFINISHED.

    Last comes a guess at N0 for the frames that are unfinished, from the metric of their better path.
    """
    frames, levels = digits.shape
    top = plan.values[-1]
    status = np.full(frames, UNFINISHED, np.int8)
    best = np.empty_like(digits)
    gaps = np.empty(frames)
    leads = np.empty(frames, np.float32)
    noises = np.zeros(frames)
    per_entry = 2.0 / (received.shape[1] * received.shape[2])
    energies = np.empty(WIDTH)

    # For WIDTH frames at a time.
    work = aligned_rows(channels.shape[2] + received.shape[2], WIDTH)
    features = aligned_rows(plan.feature_count + 2, WIDTH)
    factor = aligned_rows(levels * (levels + 1), WIDTH).reshape(levels, levels + 1, WIDTH)
    sorted_along = aligned_rows(3 * (levels + 1) + 2, WIDTH)
    places = sorted_along[_PLACE * (levels + 1) :]
    decided = sorted_along[_DECIDED * (levels + 1) :]
    inverses = aligned_rows(levels, WIDTH)
    path = aligned_rows(levels + 3, WIDTH)
    own_tolerances = np.empty(WIDTH)

    # For the `count` frames that wait to go breadth first.
    tile = min(TILE, frames)
    width = padded(levels)
    columns = aligned_rows(tile * (levels + 1), width).reshape(tile, levels + 1, width)
    columns.fill(0.0)
    # From R to its columns. One loop over a list is quicker than two whose lengths change.
    transposing = [
        ((i * (levels + 1) + j) * WIDTH, j * width + i) for j in range(levels) for i in range(j + 1)
    ]
    shifts = np.empty(tile)
    radii = np.empty(tile)
    numbers = np.empty(tile, np.uint64)
    orders = np.empty((tile, levels), np.uint8)
    tolerances = np.empty(tile)
    found = np.empty((tile, levels + 2))
    most = tile * MOST_BRANCHES
    points = len(plan.lane_values)
    tree = Tree(
        owners=np.empty(2 * most, np.uint32),
        nodes=aligned_rows(2 * most, width),
        costs=aligned_rows(1, 2 * most * points)[0],
        children=np.empty(most + WIDTH, np.uint32),
        inside=np.empty(most * points // WIDTH, np.uint8),
        dropped=np.empty(tile, np.uint8),
    )
    count = 0

    for first in range(0, frames, WIDTH):
        fill_features(channels, received, first, work, features)
        fill_gram(plan, features, factor)
        for lane in range(WIDTH):
            frame = np.uint64(min(first + lane, frames - 1))
            # Without a decision, the cost of this path is NaN.
            offset = -top if digits[frame, 0] >= 0 else np.nan
            for i in range(levels):
                decided[i, lane] = 2.0 * digits[frame, i] + offset
        shift = load(features, plan.feature_count * WIDTH) * plan.shift
        z_squared = _factor_together(factor, sorted_along, levels, plan.width, inverses)
        _walk(factor, inverses, levels, shift, top, False, decided)
        _walk(factor, inverses, levels, shift, top, True, path)
        store(energies, 0, load(features, (plan.feature_count + 1) * WIDTH) - z_squared)
        _keep_cheaper(path, decided, levels)
        store(own_tolerances, 0, tolerances_of(plan, features, z_squared, 0.0))
        for lane in range(min(WIDTH, frames - first)):
            frame = np.uint64(first + lane)
            tolerance = own_tolerances[lane]
            cost = path[levels, lane]
            gaps[frame] = decided[levels, lane] if digits[frame, 0] >= 0 else np.inf
            if path[levels + 1, lane] > cost + tolerance:
                status[frame] = UNIQUE
                gaps[frame] -= cost
                leads[frame] = (path[levels + 2, lane] - cost) / tolerance
                for i in range(levels):
                    best[frame, np.uint64(places[i, lane])] = 0.5 * (path[i, lane] + top)
            elif tolerance >= 0.0:
                waiting = np.uint64(count)
                numbers[waiting] = frame
                noises[frame] = max(0.0, cost + energies[lane]) * per_entry
                tolerances[waiting] = tolerance
                shifts[waiting] = plan.shift * features[-2, lane]
                radii[waiting] = cost + tolerance
                for j in range(levels):
                    orders[waiting, j] = places[j, lane]
                    columns[waiting, levels, j] = -factor[j, levels, lane]
                for entry, place in transposing:
                    store_one(columns, count * (levels + 1) * width + place, load_one(factor, entry + lane))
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
                        best[frame, orders[k, i]] = 0.5 * (found[k, i] + top)
            count = 0
    return status, best, gaps, leads, noises
