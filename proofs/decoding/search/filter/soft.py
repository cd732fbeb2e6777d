"""One tree search that finds the least cost for each value of each bit. See docs/soft-output.md.

A level of this tree is a whole symbol, whose points lie side by side in lanes. So it takes any constellation
and any labelling. For log-MAP, a second walk sums over the codewords that are near those least costs.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats, Statuses
from proofs.decoding.search.filter.compiled import compiled, compiled_part, heartbeat
from proofs.decoding.search.filter.gram import (
    fill_features,
    fill_gram,
    padded,
    shift_for_noise,
    tolerances_of,
)
from proofs.decoding.search.filter.lanes import (
    WIDTH,
    first_lane,
    if_at_most,
    lanes_at_most,
    least_lane,
    load,
    load_one,
    spread,
    store,
)
from proofs.decoding.search.filter.plan import FINISHED, OUT_OF_RANGE, UNFINISHED, Plan
from proofs.decoding.search.filter.sorting import Elimination, factor_sorted

# The single numbers of a walk. The stage is 0 before it starts.
_STAGE, _SYMBOL, _BEST, _LEAVES = range(4)
NUMBERS = 4
_MINIMISING, _SUMMING = 1.0, 2.0
# exp(-x) neither underflows nor overflows up to this.
_NEAR = 600.0


class Labels(NamedTuple):
    """The points in label order, padded to whole lanes with points of infinite `slack`.

    A point takes `width` levels, and `numbered` has its label. `ones` has a row for each bit of a label,
    with 1.0 where that bit is set.
    """

    width: int
    reals: Floats
    imaginaries: Floats
    slack: Floats
    numbered: Floats
    ones: Floats


class Reach(NamedTuple):
    """How far the search has to look, in units of N0.

    A least cost that is over `clip` above the best may be given as just that much. A sum takes all codewords
    within `margin` of its least cost, and a margin of 0 asks for no sums.
    """

    clip: float
    margin: float


class Walk(NamedTuple):
    """The state of one frame's search, with a row for each symbol in the order of the sorted columns.

    `residues` has what is left of z, and `costs` the costs of the points still to be visited.
    A codeword matters only if it costs less than the `least` cost of one of its bits. The largest of those is
    in `bars` for each point and in `widest` for each symbol. `above` has the largest for the points that
    were chosen before a symbol, and `below` for the symbols that are still to come.
    """

    numbers: Floats
    path: NDArray[np.int64]
    residues: Floats
    costs: Floats
    least: Floats
    bars: Floats
    widest: Floats
    below: Floats
    above: Floats
    boosts: Floats
    sums: Floats


class SoftFound(NamedTuple):
    """For each frame, symbol, bit and value: the least cost, and the sum of exp((least - cost)/N0).

    Each frame also has twice its error bound, and the number of terms in a sum.
    """

    status: Statuses
    least: Floats
    sums: Floats
    tolerances: Floats
    terms: Floats


@compiled_part
def _walk(
    labels: Labels, columns: Floats, shift: float, noise: float, reach: Reach, budget: int, walk: Walk
) -> int:
    """Go on for at most `budget` steps, and return how many were taken. Here `reach` is in units of cost."""
    width, reals, imaginaries, slack, numbered, ones = labels
    numbers, path, residues, costs, least, bars, widest, below, above, boosts, sums = walk
    symbols, bits, _ = least.shape
    points = len(reals)
    height = columns.shape[1]
    summing = numbers[_STAGE] == _SUMMING
    margin = reach.margin if summing else 0.0
    symbol = int(numbers[_SYMBOL])
    best = numbers[_BEST]
    leaves = numbers[_LEAVES]
    steps = 0
    while symbol < symbols and steps < budget:
        heartbeat()
        steps += 1

        # The cheapest point that may still matter. The root, above all symbols, has one of cost 0.
        cost = 0.0
        if symbol >= 0:
            here = np.uint64(symbol)
            row = symbol * points
            others = max(above[here], below[here])
            cheapest = spread(np.inf)
            for start in range(0, points, WIDTH):
                bar = load(bars, row + start)
                bar = if_at_most(bar, others, others, bar) + margin
                option = load(costs, row + start)
                option = if_at_most(bar, option, np.inf, option)
                # The last point is struck out only now. A single store would stall this load.
                distance = load(numbered, start) - path[here]
                option = if_at_most(distance * distance, 0.0, np.inf, option)
                store(costs, row + start, option)
                cheapest = if_at_most(option, cheapest, option, cheapest)
            cost = least_lane(cheapest)
            if cost == np.inf:
                symbol += 1
                continue
            label = 0
            for start in range(0, points, WIDTH):
                found = lanes_at_most(load(costs, row + start), cost)
                label = start + first_lane(found) if found else label
            path[here] = label
            if symbol > 0:
                above[np.uint64(symbol - 1)] = max(above[here], bars[here, np.uint64(label)])
                real, imaginary = reals[np.uint64(label)], imaginaries[np.uint64(label)]
                for start in range(0, symbol * width, WIDTH):
                    rest = load(residues, symbol * height + start)
                    rest -= load(columns, 2 * symbol * height + start) * real
                    rest -= load(columns, (2 * symbol + 1) * height + start) * imaginary
                    store(residues, (symbol - 1) * height + start, rest)

        if symbol != 0:
            child = symbols - 1 if symbol < 0 else symbol - 1
            first = child * width
            second = first + width - 1
            # A real point has a column of zeros for its imaginary part, and no second row.
            upper_target = load_one(residues, child * height + second) if width == 2 else 0.0
            lower_target = load_one(residues, child * height + first)
            pivot = load_one(columns, 2 * child * height + first)
            coupling = load_one(columns, (2 * child + 1) * height + first)
            upper_pivot = load_one(columns, (2 * child + 1) * height + second)
            others = max(above[np.uint64(child)], below[np.uint64(child)])
            matters = 0
            for start in range(0, points, WIDTH):
                xs, ys = load(reals, start), load(imaginaries, start)
                upper = upper_target - ys * upper_pivot
                lower = lower_target - ys * coupling - xs * pivot
                option = cost + (upper * upper + lower * lower + load(slack, start) * shift)
                store(costs, child * points + start, option)
                bar = load(bars, child * points + start)
                matters |= lanes_at_most(option, if_at_most(bar, others, others, bar) + margin)
            # Most often no point does, and the search stays where it is.
            if matters or symbol < 0:
                path[np.uint64(child)] = -1
                symbol = child
            continue

        if summing:
            leaves += 1.0
            excess = (cost - best) / noise
            weight = math.exp(-excess)
            for k in range(symbols):
                for bit in range(bits):
                    value = np.uint64(ones[bit, np.uint64(path[k])])
                    if excess < _NEAR:
                        sums[k, bit, value] += weight * boosts[k, bit, value]
                    else:
                        sums[k, bit, value] += math.exp((least[k, bit, value] - cost) / noise)
            continue

        best = min(best, cost)
        cap = best + reach.clip
        for k in range(symbols):
            if not (cost < bars[k, np.uint64(path[k])] or cap < widest[k]):
                continue
            largest = 0.0
            for bit in range(bits):
                is_one = path[k] >> (bits - 1 - bit) & 1
                of_zero = min(least[k, bit, 0], cap if is_one else min(cap, cost))
                of_one = min(least[k, bit, 1], min(cap, cost) if is_one else cap)
                least[k, bit, 0], least[k, bit, 1] = of_zero, of_one
                largest = max(largest, max(of_zero, of_one))
            widest[k] = largest
            for start in range(0, points, WIDTH):
                bar = spread(0.0)
                for bit in range(bits):
                    own = if_at_most(
                        load(ones, bit * points + start), 0.0, least[k, bit, 0], least[k, bit, 1]
                    )
                    bar = if_at_most(bar, own, own, bar)
                store(bars, k * points + start, bar)
        for k in range(1, symbols):
            below[k] = max(below[k - 1], widest[k - 1])
            lower_symbol = symbols - 1 - k
            chosen = bars[lower_symbol + 1, np.uint64(path[lower_symbol + 1])]
            above[lower_symbol] = max(above[lower_symbol + 1], chosen)
    numbers[_SYMBOL] = symbol
    numbers[_BEST] = best
    numbers[_LEAVES] = leaves
    return steps


@compiled_part
def _start_minimising(walk: Walk) -> None:
    symbols, bits, _ = walk.least.shape
    for k in range(symbols):
        walk.widest[k] = np.inf
        walk.below[k] = np.inf if k else 0.0
        walk.above[k] = 0.0
        for bit in range(bits):
            walk.least[k, bit, 0] = walk.least[k, bit, 1] = np.inf
        for point in range(walk.bars.shape[1]):
            walk.bars[k, point] = np.inf
    walk.numbers[_STAGE] = _MINIMISING
    walk.numbers[_SYMBOL] = -1.0
    walk.numbers[_BEST] = np.inf
    walk.numbers[_LEAVES] = 0.0


@compiled_part
def _start_summing(walk: Walk, noise: float) -> None:
    """One exponential of a cost above the best serves all bits, once it is multiplied by their `boosts`."""
    symbols, bits, _ = walk.least.shape
    for k in range(symbols):
        for bit in range(bits):
            for value in range(2):
                excess = (walk.least[k, bit, value] - walk.numbers[_BEST]) / noise
                walk.boosts[k, bit, value] = math.exp(min(excess, _NEAR))
                walk.sums[k, bit, value] = 0.0
    walk.numbers[_STAGE] = _SUMMING
    walk.numbers[_SYMBOL] = -1.0


@compiled
def soften(
    plan: Plan,
    labels: Labels,
    channels: Floats,
    received: Floats,
    noises: Floats,
    reach: Reach,
    frame_budget: int,
    budget: int,
    walk: Walk,
    found: SoftFound,
) -> int:
    """Search one frame after another until `budget` steps are used up, and return how many were taken on.

    A frame that needs more than `frame_budget` steps is UNFINISHED. If it is the last, a later call on that
    frame alone goes on with its walk. Otherwise the walk's stage has to be 0.
    """
    levels = plan.levels
    symbols, bits, _ = walk.least.shape
    width = labels.width
    work = np.empty((channels.shape[2] + received.shape[2], WIDTH))
    features = np.empty((plan.feature_count + 2, WIDTH))
    tolerances = np.empty(WIDTH)
    gram = np.zeros((levels, levels + 1, WIDTH))
    room_width = padded(levels + 1)
    room = Elimination(np.zeros((levels, room_width)), np.empty((levels, room_width)), np.zeros(room_width))
    factor = np.empty((levels, levels + 1))
    order = np.empty(levels, np.uint64)
    # For each symbol, the columns of R that its real and its imaginary part multiply.
    columns = np.zeros((2 * symbols, walk.residues.shape[1]))
    steps = 0
    for frame in range(len(received)):
        if steps >= budget:
            return frame
        steps += levels * levels // 4
        lane = frame % WIDTH
        if lane == 0:
            fill_features(channels, received, frame, work, features)
            fill_gram(plan, features, gram)
        h_squared = features[-2, lane]
        extra_shift = shift_for_noise(plan, gram, lane, h_squared, noises[frame])
        z_squared = factor_sorted(gram, lane, width, room, order, factor)
        store(tolerances, 0, tolerances_of(plan, features, z_squared, extra_shift))
        tolerance = tolerances[lane]
        shift = plan.shift * h_squared + extra_shift
        found.tolerances[frame] = tolerance
        if not tolerance >= 0.0:
            found.status[frame] = OUT_OF_RANGE
            continue
        for j in range(levels):
            walk.residues[symbols - 1, j] = factor[j, levels]
            for i in range(j + 1):
                columns[j if width == 2 else 2 * j, i] = factor[i, j]

        noise = noises[frame]
        in_costs = Reach(reach.clip * noise + 2.0 * tolerance, reach.margin * noise + tolerance)
        if frame or not walk.numbers[_STAGE]:
            _start_minimising(walk)
        taken = _walk(labels, columns, shift, noise, in_costs, frame_budget, walk)
        if reach.margin and walk.numbers[_STAGE] == _MINIMISING and walk.numbers[_SYMBOL] == symbols:
            _start_summing(walk, noise)
            taken += _walk(labels, columns, shift, noise, in_costs, frame_budget - taken, walk)
        steps += taken

        found.status[frame] = FINISHED if walk.numbers[_SYMBOL] == symbols else UNFINISHED
        found.terms[frame] = walk.numbers[_LEAVES]
        for k in range(symbols):
            symbol = order[k * width] // np.uint64(width)
            for bit in range(bits):
                for value in range(2):
                    found.least[frame, symbol, bit, value] = walk.least[k, bit, value]
                    if reach.margin:
                        found.sums[frame, symbol, bit, value] = walk.sums[k, bit, value]
    return len(received)
