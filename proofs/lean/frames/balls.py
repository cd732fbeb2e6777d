"""The ball arithmetic of `text/Balls.lean`, so that we know beforehand what Lean will find."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from algebra.rings.numbers.algebraic_numbers import Monomial

Polynomial: TypeAlias = Mapping[Monomial, fmpq]


@dataclass(frozen=True)
class Ball:
    middle: fmpq
    radius: fmpq

    @classmethod
    def between(cls, low: fmpq, high: fmpq) -> Ball:
        return cls((low + high) / 2, (high - low) / 2)

    @classmethod
    def at(cls, value: fmpq | int) -> Ball:
        return cls(fmpq(value), fmpq(0))

    def __add__(self, other: Ball) -> Ball:
        return Ball(self.middle + other.middle, self.radius + other.radius)

    def __mul__(self, other: Ball) -> Ball:
        radius = abs(self.middle) * other.radius + (abs(other.middle) + other.radius) * self.radius
        return Ball(self.middle * other.middle, radius)

    @property
    def sign(self) -> int:
        """0 if the ball holds 0."""
        if abs(self.middle) <= self.radius:
            return 0
        return 1 if self.middle > 0 else -1


def _coefficients(polynomial: Polynomial, box: Sequence[Ball]) -> list[Ball]:
    """Those of the powers of the first variable, the highest first."""
    degree = max((monomial[0] for monomial in polynomial), default=0)
    parts = ({m[1:]: c for m, c in polynomial.items() if m[0] == k} for k in range(degree, -1, -1))
    return [enclosure(part, box[1:]) for part in parts]


def enclosure(polynomial: Polynomial, box: Sequence[Ball]) -> Ball:
    if not box:
        return Ball.at(polynomial.get((), 0))
    value = Ball.at(0)
    for coefficient in _coefficients(polynomial, box):
        value = coefficient + box[0] * value
    return value


def slope(polynomial: Polynomial, box: Sequence[Ball], end: fmpq) -> Ball:
    """It holds (p(x) - p(end)) / (x - end), where x is the first variable."""
    value = quotient = Ball.at(0)
    for coefficient in _coefficients(polynomial, box):
        quotient = value + Ball.at(end) * quotient
        value = coefficient + box[0] * value
    return quotient
