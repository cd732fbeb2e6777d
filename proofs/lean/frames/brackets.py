"""Rational bounds on real roots: wide ones for the statement, and narrow ones that Lean derives from them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from algebra.deadline import check_time
from proofs.lean.frames.balls import Ball, Polynomial, enclosure, slope
from proofs.lean.frames.roots import RealRoots, Root


@dataclass(frozen=True)
class Bracket:
    """low <= lower < root < upper <= high. The outer two have `places` decimal places."""

    is_rising: bool
    places: int
    low: fmpq
    high: fmpq
    lower: fmpq
    upper: fmpq

    @property
    def ball(self) -> Ball:
        return Ball.between(self.lower, self.upper)


def _bracket(root: Root, older: Sequence[Ball], bits: int) -> Bracket | None:
    """One that `Root.IsRight` accepts, or None if that needs more bits, here or in the older roots."""
    floor = math.floor(root.value * 2**bits)
    lower, upper = fmpq(floor - 1, 2**bits), fmpq(floor + 2, 2**bits)
    before, after = (enclosure(root.polynomial, [Ball.at(end), *older]).sign for end in (lower, upper))
    if before * after != -1 or lower < 0:
        return None
    for places in range(bits // 4):
        check_time()
        low = fmpq((lower * 10**places).floor(), 10**places)
        high = fmpq((upper * 10**places).ceil(), 10**places)
        box = [Ball.between(low, high), *older]
        if all(slope(root.polynomial, box, end).sign == after for end in (lower, upper)):
            return Bracket(after > 0, places, low, high, lower, upper)
    return None


def _all_brackets(roots: Sequence[Root], bits: int, guard: int) -> list[Bracket] | None:
    found: list[Bracket] = []
    for index, root in enumerate(roots):
        older = [bracket.ball for bracket in reversed(found)]
        bracket = _bracket(root, older, bits + guard * (len(roots) - index))
        if bracket is None:
            return None
        found.append(bracket)
    return found


class Brackets:
    """`brackets` has one for each root, so narrow that each monomial is known to within 2**-bits."""

    def __init__(self, roots: RealRoots, bits: int) -> None:
        for doubling in itertools.count():
            brackets = _all_brackets(roots.roots, bits, guard=16 << doubling)
            if brackets is None:
                continue
            box = [bracket.ball for bracket in reversed(brackets)]
            balls = {monomial: enclosure({monomial: fmpq(1)}, box) for monomial in roots.monomials}
            if all(ball.radius * 2**bits <= 1 for ball in balls.values()):
                break
        self.brackets = brackets or []
        self._balls = balls

    def rounded(self, polynomial: Polynomial, unit: int) -> int:
        value = sum((c * self._balls[monomial].middle for monomial, c in polynomial.items()), fmpq(0))
        return int((value * unit + fmpq(1, 2)).floor())
