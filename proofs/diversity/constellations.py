"""The least det(XX*) over the differences of a constellation's points."""

from __future__ import annotations

import math
from collections.abc import Sequence

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues, differences
from algebra.deadline import Deadline
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from proofs.decodability.conflicts import Pair
from proofs.diversity.components import connected_parts, spread
from proofs.diversity.parts import by_size
from proofs.diversity.results import DeterminantBounds
from proofs.diversity.search import DeterminantSearch

_MOST_POINTS = 256
# Past this many vectors, the search only looks for good ones.
_MOST_VECTORS = 10**9
_BUDGET = 1 << 21


def _has_separate_coordinates(values: SymbolValues) -> bool:
    """Whether each real symbol takes the same values, whatever the others are."""
    if values.tied:
        return False
    first = set(values.coordinate(0))
    return all(set(values.coordinate(k)) == first for k in range(1, values.width))


def _inherited_bound(
    steps: Sequence[Sequence[Scalar]], lattice_bound: Scalar | None, antennas: int
) -> Scalar:
    """Differences that lie in a multiple of the lattice inherit its bound."""
    if lattice_bound is None or not lattice_bound:
        return RATIONALS.zero
    unit = next(x for x in steps[0] if x)
    denominator = 1
    for step in steps:
        for coordinate in step:
            ratio = (coordinate / unit).as_rational()
            if ratio is None:
                return RATIONALS.zero
            denominator = math.lcm(denominator, int(ratio.q))
    return lattice_bound * (unit / denominator) ** (2 * antennas)


def bounds_on_constellation(
    code: Code,
    conflicts: Sequence[Pair],
    values: SymbolValues,
    lattice_bound: Scalar | None,
    deadline: Deadline,
) -> DeterminantBounds[Scalar]:
    """`lattice_bound` is a lower bound over the non-zero integer vectors."""
    points = values.coordinate(0) if _has_separate_coordinates(values) else values.points
    if len(points) > _MOST_POINTS:
        return DeterminantBounds(RATIONALS.zero, None)
    steps = differences(points)
    width = len(steps[0])
    floor = _inherited_bound(steps, lattice_bound, code.antennas)
    ties = [(k, k + 1) for k in range(0, code.real_symbols, 2)] if width == 2 else []
    parts = connected_parts(code.real_symbols, [*conflicts, *ties])

    found = []
    for k, symbols in enumerate(parts):
        vectors = (len(steps) + 1) ** (len(symbols) // width)
        budget = None if vectors <= _MOST_VECTORS else _BUDGET
        search = DeterminantSearch([code.basis[j] for j in symbols], steps)
        least = search.least(deadline.share(1 / (len(parts) - k)), floor, budget=budget)
        if least is None:
            return DeterminantBounds(floor, None)
        found.append((least, symbols))
        if least.value == floor:
            break

    best, symbols = min(found, key=lambda pair: by_size(pair[0].value))
    complete = best.value == floor or all(least.complete for least, _ in found)
    lower = best.value if complete else floor
    return DeterminantBounds(lower, best.value, spread(best.vector, symbols, code.real_symbols))
