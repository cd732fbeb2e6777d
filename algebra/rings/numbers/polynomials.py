"""Polynomials in one variable over a field, as lists of coefficients with the constant first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

Polynomial = Sequence[Any]


def value_at(polynomial: Polynomial, point: Any) -> Any:
    total = polynomial[-1]
    for coefficient in reversed(polynomial[:-1]):
        total = total * point + coefficient
    return total


def divide(dividend: Polynomial, monic_divisor: Polynomial) -> tuple[list[Any], list[Any]]:
    """Quotient and remainder; the remainder has no leading zeros."""
    remainder, quotient = list(dividend), []
    while len(remainder) >= len(monic_divisor):
        leading = remainder.pop()
        quotient.append(leading)
        for index, coefficient in enumerate(monic_divisor[:-1], len(remainder) - len(monic_divisor) + 1):
            remainder[index] -= leading * coefficient
    while remainder and not remainder[-1]:
        remainder.pop()
    return quotient[::-1], remainder
