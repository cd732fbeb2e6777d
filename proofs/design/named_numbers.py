"""The numbers that a best value may turn out to be, such as pi/4 and atan(2)/2, from the simplest on."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

_LARGEST_DENOMINATOR = 48
_LARGEST_TERM = 12
_LARGEST_RADICAND = 30
_LARGEST_COST_INSIDE_A_SINE = 24
_MOST_TURNS = 8


class Named(NamedTuple):
    """Tuples sort by `cost`, and then by their distance from zero."""

    cost: int
    size: float
    is_negative: bool
    text: str

    @property
    def value(self) -> float:
        return -self.size if self.is_negative else self.size


def _named(cost: int, value: float, text: str) -> Named:
    return Named(cost, abs(value), value < 0, text)


def _cost(denominator: int) -> int:
    """Halving is what symmetry does, so pi/4 comes before pi/3."""
    return denominator if denominator.bit_count() == 1 else 2 * denominator


def _times(factor: Fraction, text: str) -> str:
    if not factor:
        return "0"
    above = {1: "", -1: "-"}.get(factor.numerator, f"{factor.numerator}*")
    return f"{above}{text}" if factor.denominator == 1 else f"{above}{text}/{factor.denominator}"


def _fractions(low: float, high: float, largest: int = _LARGEST_DENOMINATOR) -> Iterator[Fraction]:
    """For each denominator, the first few that lie in the range, counted from the end nearer to zero."""
    for denominator in range(1, largest + 1):
        numerators = range(math.ceil(low * denominator), math.floor(high * denominator) + 1)
        for numerator in (numerators if low + high >= 0 else numerators[::-1])[: _MOST_TURNS * denominator]:
            if math.gcd(numerator, denominator) == 1:
                yield Fraction(numerator, denominator)


def _tangents() -> Iterator[tuple[int, float, str]]:
    for above, below in itertools.product(range(1, _LARGEST_TERM + 1), repeat=2):
        if math.gcd(above, below) == 1 and above != below:
            yield above + 2 * below, above / below, str(Fraction(above, below))
    for radicand in (2, 5, 6, 7, 11, 15):
        yield 3 * radicand, math.sqrt(radicand), f"sqrt({radicand})"
        yield 4 * radicand, 1 / math.sqrt(radicand), f"1/sqrt({radicand})"


def angles(low: float, high: float) -> Iterator[Named]:
    """Multiples of pi; and simple multiples of arctangents, moved by multiples of pi/4."""
    for factor in _fractions(low / math.pi, high / math.pi):
        yield _named(_cost(factor.denominator), math.pi * factor, _times(factor, "pi"))
    factors = [Fraction(text) * sign for text in ("1", "1/2", "1/3", "1/4", "2") for sign in (1, -1)]
    for (cost, tangent, text), factor in itertools.product(_tangents(), factors):
        angle = math.atan(tangent) * factor
        own = _times(factor, f"atan({text})")
        for shift in _fractions((low - angle) / math.pi * 4, (high - angle) / math.pi * 4, largest=1):
            moved = f"{_times(shift / 4, 'pi')} + {own}".replace("+ -", "- ") if shift else own
            yield _named(
                10 + cost + factor.denominator + 30 * bool(shift), angle + math.pi * shift / 4, moved
            )


def parts_of(half_turn: fmpq, low: float, high: float) -> Iterator[Named]:
    """For an angle in another unit, such as degrees."""
    unit = Fraction(int(half_turn.p), int(half_turn.q))
    for factor in _fractions(low / unit, high / unit):
        yield _named(_cost(factor.denominator), float(factor * unit), str(factor * unit))


def numbers(low: float, high: float) -> Iterator[Named]:
    """Fractions, square roots of them, the golden ratio and its inverse, and sines of simple angles."""
    for fraction in _fractions(low, high):
        yield _named(_cost(fraction.denominator), float(fraction), str(fraction))
    roots = [(12, (math.sqrt(5) + sign) / 2, f"(sqrt(5) {mark} 1)/2") for sign, mark in ((1, "+"), (-1, "-"))]
    for above, below in itertools.product(range(1, _LARGEST_RADICAND + 1), repeat=2):
        if math.gcd(above, below) == 1:
            roots.append((10 + above + below, math.sqrt(above / below), f"sqrt({Fraction(above, below)})"))
    for angle in angles(0, math.pi / 4):
        if angle.cost <= _LARGEST_COST_INSIDE_A_SINE:
            roots.append((30 + angle.cost, math.sin(angle.value), f"sin({angle.text})"))
            roots.append((30 + angle.cost, math.cos(angle.value), f"cos({angle.text})"))
    for cost, value, text in roots:
        yield from (
            _named(cost, *each) for each in ((value, text), (-value, f"-{text}")) if low <= each[0] <= high
        )
