"""Polynomials in one variable over a field, as lists of coefficients with the constant first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from flint import acb, fmpq

if TYPE_CHECKING:
    from algebra.rings.base import Element
    from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber

Polynomial: TypeAlias = "Sequence[AlgebraicNumber]"
Point = TypeVar("Point", bound="Element")


def value_at(polynomial: Sequence[AlgebraicNumber | fmpq], point: Point) -> Point:
    total = point.ring.zero
    for coefficient in reversed(polynomial):
        total = total * point + coefficient
    return total


def may_vanish_at(polynomial: Polynomial, point: acb) -> bool:
    """False proves that the polynomial has no root in the ball."""
    total = acb(0)
    for coefficient in reversed(polynomial):
        total = total * point + coefficient.ball()
    return total.contains(0)


def divide(dividend: Polynomial, monic_divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder; the remainder has no leading zeros."""
    remainder = list(dividend)
    quotient = []
    while len(remainder) >= len(monic_divisor):
        leading = remainder.pop()
        quotient.append(leading)
        for index, coefficient in enumerate(monic_divisor[:-1], len(remainder) - len(monic_divisor) + 1):
            remainder[index] -= leading * coefficient
    while remainder and not remainder[-1]:
        remainder.pop()
    return quotient[::-1], remainder
