"""The simplest way to write the best value of a parameter: by a name if one is as good, or in few digits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import arb, fmpq

from algebra.deadline import Deadline
from proofs.design import named_numbers
from proofs.design.envelopes import Maximisation, short_decimal
from proofs.design.tuning_ranges import Range, ball_of
from proofs.diversity.differences import rough

# A short decimal may cost this share of the best determinant, and a name only what floats cannot see.
_LOSS_BY_ROUNDING = 1e-6
_LOSS_BY_NAMING = 1e-9
# The error bound of a search is far above its error.
_LOSS_BY_BOUNDING = 1e-4
_PEAKS_CLIMBED = 4
_ZOOMS = 18
_POINTS_IN_A_ZOOM = 4
_MOST_NAMES = 500
_MOST_SEARCHES = 12

Stretch = tuple[fmpq, fmpq]


def _hopeful_stretches(search: Maximisation) -> list[Stretch]:
    """The parts of the range where the bounds allow a value as good as the best, in order."""
    stretches: list[Stretch] = []
    for low, high in sorted((each.low, each.high) for each in search.intervals if each.allows(search.lower)):
        if stretches and stretches[-1][1] == low:
            low, _ = stretches.pop()
        stretches.append((low, high))
    return stretches


def _height(search: Maximisation, value: arb) -> float:
    return float(np.nan_to_num(search.landscape.estimate(value)[0]))


def _peak(search: Maximisation, stretch: Stretch) -> fmpq:
    """A high point inside, by looking ever more closely."""
    low, high = stretch
    centre = search.value if low < search.value < high else (low + high) / 2
    step = (high - low) / 2
    for _ in range(_ZOOMS):
        step /= _POINTS_IN_A_ZOOM
        tried = (centre + k * step for k in sorted(range(-_POINTS_IN_A_ZOOM, _POINTS_IN_A_ZOOM + 1), key=abs))
        inside = [value for value in tried if value == centre or low + step < value < high - step]
        centre = max(inside, key=lambda value: _height(search, arb(value)))
    return centre


def _names(stretches: list[Stretch], allowed: Range) -> Iterator[str]:
    starts, ends = np.array([[float(end) for end in stretch] for stretch in stretches]).T
    if allowed.in_radians:
        listed = named_numbers.angles(starts[0], ends[-1])
    elif allowed.half_turn is not None:
        listed = named_numbers.parts_of(allowed.half_turn, starts[0], ends[-1])
    else:
        listed = named_numbers.numbers(starts[0], ends[-1])
    inside = (
        each
        for each in sorted(listed)
        if each.value <= ends[np.searchsorted(starts, each.value, "right") - 1]
    )
    yield from (each.text for each in islice(inside, _MOST_NAMES))
    yield from allowed.ends


def _candidates(search: Maximisation, allowed: Range) -> Iterator[tuple[str, float]]:
    """Texts for the best value, the simplest first, each with the share that it may lose."""
    stretches = _hopeful_stretches(search)
    # Symmetry makes many peaks equal, and the one nearest to zero is the one to give.
    climbed = sorted(stretches, key=lambda stretch: abs(stretch[0] + stretch[1]))[:_PEAKS_CLIMBED]
    climbed += [each for each in stretches if each[0] <= search.value <= each[1] and each not in climbed]
    peaks = [_peak(search, stretch) for stretch in climbed]
    search.consider(max(peaks, key=lambda peak: _height(search, arb(peak))))
    yield from ((text, _LOSS_BY_NAMING) for text in _names(stretches, allowed))
    for peak in [*peaks, search.value]:
        for digits in range(3, 14):
            margin = (allowed.high - allowed.low) / 10**digits
            yield str(short_decimal(peak - margin, peak + margin)), _LOSS_BY_ROUNDING


def simplest_value(search: Maximisation, allowed: Range, deadline: Deadline) -> tuple[str, fmpq]:
    """A value that is as good as the best, and a proved lower bound there."""
    if not deadline.remaining:
        return str(search.value), search.lower
    search.deadline = deadline
    low, high = map(ball_of, allowed.ends)
    searches = 0
    for text, loss in _candidates(search, allowed):
        if not deadline.remaining or searches == _MOST_SEARCHES:
            break
        value = ball_of(text)
        needed = _height(search, arb(search.value)) * (1 - loss) if search.lower else 0
        if (text in allowed.ends or low < value < high) and _height(search, value) >= needed:
            searches += 1
            lower = search.landscape.at_least(value, deadline)
            if rough(lower) >= needed * (1 - _LOSS_BY_BOUNDING) and _height(search, value) >= needed:
                return text, lower
    return str(search.value), search.lower
