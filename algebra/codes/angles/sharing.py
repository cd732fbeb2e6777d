"""Which angles share a parameter. All angles here are in half turns.

Any two rational angles are related somehow, so only relations as short as people write count.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flint import fmpq

from algebra.codes.angles.field_sizes import root_degree
from algebra.deadline import check_time

# Angles whose roots of unity have at most this degree, such as 15 or 72 degrees, are always exact.
SMALL_DEGREE = 8

# The numerator times the denominator, for a plain ratio, and for one beside right angles.
_LONGEST_RATIO = 64
_SHORT_RATIOS = [
    fmpq(sign * p, q)
    for q in range(1, 5)
    for p in range(1, 5)
    for sign in (1, -1)
    if fmpq(p, q).q == q  # In lowest terms.
]
_WEIGHTS = [sign * size for size in (fmpq(1), fmpq(2), fmpq(1, 2)) for sign in (1, -1)]


class Combination(NamedTuple):
    """An angle as a sum of multiples of the parameters, plus an exact `offset`."""

    weights: Mapping[str, fmpq]
    offset: fmpq


def _is_right_angles(half_turns: fmpq) -> bool:
    return half_turns.q <= 2


def _through_one(angle: fmpq, name: str, value: fmpq) -> Iterator[Combination]:
    """Such as its double, its complement, or itself turned by 120 degrees."""
    ratio = angle / value
    if abs(ratio.p) * ratio.q <= _LONGEST_RATIO:
        yield Combination({name: ratio}, fmpq(0))
    for weight in _SHORT_RATIOS:
        offset = angle - weight * value
        is_turned = abs(weight) == 1 and root_degree(offset) <= SMALL_DEGREE
        if is_turned or _is_right_angles(offset * weight.q):
            yield Combination({name: weight}, offset)


def _through_two(angle: fmpq, values: Mapping[str, fmpq]) -> Iterator[Combination]:
    """Such as their sum or their mean."""
    for first, second in itertools.combinations(values, 2):
        for x, y in itertools.product(_WEIGHTS, repeat=2):
            offset = angle - x * values[first] - y * values[second]
            if _is_right_angles(offset):
                yield Combination({first: x, second: y}, offset)


def combination_of(angle: fmpq, values: Mapping[str, fmpq]) -> Combination | None:
    """The angle in the parameters that have these values, if it is related to them."""
    check_time()
    found = [x for name, value in values.items() for x in _through_one(angle, name, value)]
    if found:
        return min(found, key=lambda x: (bool(x.offset), x.offset.q))
    return next(_through_two(angle, values), None)
