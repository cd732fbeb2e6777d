"""Numbers and functions as vectors over Q."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from flint import fmpq, fmpq_mpoly

from algebra.deadline import check_time
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.functions.square_roots import SquareRootElement, function_parts
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.scalars import Scalar


def common_denominator(fractions: Iterable[RationalFunction]) -> fmpq_mpoly:
    """Of one or more fractions in one field."""
    common, *others = (fraction.denominator for fraction in fractions)
    for denominator in others:
        check_time()
        common *= denominator / common.gcd(denominator)
    return common


def _parts(value: Scalar) -> dict[int, RationalFunction]:
    if isinstance(value, SquareRootElement):
        return function_parts(value)
    assert isinstance(value, RationalFunction)
    return {0: value}


def rational_terms(values: Sequence[Scalar]) -> list[dict[Hashable, fmpq]]:
    """For values in one ring: the coefficients on monomials that are independent over Q.

    Fractions get one denominator, so these have the values' relations over Q.
    """
    if isinstance(values[0], AlgebraicNumber):
        return [dict(x.terms()) for x in values if isinstance(x, AlgebraicNumber)]
    split = list(map(_parts, values))
    common = common_denominator(part for parts in split for part in parts.values())
    found: list[dict[Hashable, fmpq]] = []
    for parts in split:
        check_time()
        cleared = {roots: x.numerator * (common / x.denominator) for roots, x in parts.items()}
        found.append({(roots, monomial): c for roots, x in cleared.items() for monomial, c in x.terms()})
    return found
