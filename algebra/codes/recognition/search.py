"""The search for the algebraic number that a rounded one stands for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from algebra.codes.recognition.relations import Known, Relation, Rounded, least_length, short_relation
from algebra.codes.recognition.spans import Span, cosine, spans_of, square_root, square_roots_in
from algebra.expressions import tree
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import pull_out_powers

_LARGEST_ORDER = 128
_LARGEST_COSINE_DEGREE = 6
_MOST_LEARNT = 12
# Codes are normalised by such roots, so they are tried as factors of the numbers in a span.
_SQUAREFREE = [d for d in range(2, 31) if fmpz(d).moebius_mu()]
# With more room than this, two candidates that are both believed do not occur.
_RIVALS_UP_TO = 16


class Guess(NamedTuple):
    """The formula, and what it shows of the code's field: a square root, or the order of a cosine."""

    known: Known
    radicand: int = 1
    order: int = 1


def _split_square(number: int) -> tuple[int, int]:
    """The a and b of a^2 b, with b squarefree as far as is easy."""
    outside, inside = pull_out_powers(fmpq(number), 2)
    return int(outside.p), int(inside)


def _combination(relation: Relation, span: Span) -> tree.Node:
    pairs = zip(relation.coefficients, span, strict=True)
    return tree.add(tree.multiply(tree.number(c, relation.lead), x.node) for c, x in pairs)


def _rational_or_root(number: Rounded, power: int) -> Iterator[Guess]:
    """The number, or its square, is rational."""
    relation = short_relation(number.ball**power, [arb(1)], power * number.relative_radius)
    if relation is None or relation.coefficients[0] < 0 or relation.length > number.longest:
        return
    above, below = relation.coefficients[0], relation.lead
    outside, radicand = (above, 1) if power == 1 else _split_square(above * below)
    known = Known.of(tree.multiply(tree.number(outside, below), square_root(radicand)))
    # A square root counts by the shorter of its forms, sqrt(3/4) or sqrt(3)/2.
    common = math.gcd(outside, below)
    length = min(relation.length, math.log2(outside * below * radicand // common**2))
    if number.is_explained_by(known.ball, length + power - 1):
        yield Guess(known, radicand)


def _quadratic(number: Rounded, power: int) -> Iterator[Guess]:
    """The number, or its square, lies in a quadratic field."""
    x = number.ball**power
    relation = short_relation(x * x, [x, arb(1)], 2 * power * number.relative_radius)
    if relation is None or relation.length + power > number.longest:
        return
    a, (b, c) = relation
    if b * b + 4 * a * c <= 0:
        return
    outside, radicand = _split_square(b * b + 4 * a * c)
    sign = 1 if 2 * a * x > b else -1
    root = tree.multiply(tree.number(sign * outside, 2 * a), square_root(radicand))
    node = tree.add([tree.number(b, 2 * a), root])
    known = Known.of(node if power == 1 else tree.Call("sqrt", node))
    if radicand > 1 and number.is_explained_by(known.ball, relation.length + power):
        yield Guess(known, radicand)


def _in_span(number: Rounded, span: Span, factor: Known, length: float, power: int = 1) -> Known | None:
    """This power of the number is the factor times a combination. `length` is that of choosing them."""
    if length + least_length(len(span)) > number.longest:
        return None
    target = number.ball**power / factor.ball
    relation = short_relation(target, [x.ball for x in span], power * number.relative_radius)
    if relation is None or length + relation.length > number.longest:
        return None
    node = tree.multiply(factor.node, _combination(relation, span))
    known = Known.of(node if power == 1 else tree.Call("sqrt", node))
    return known if number.is_explained_by(known.ball, length + relation.length) else None


def _cosines(number: Rounded) -> Iterator[Guess]:
    """A cosine of a rational angle, or twice one, over a square root: an entry of a rotation or a DFT."""
    for divisor in range(1, 33):
        for multiple in (1, 2):
            size = float(number.ball) * math.sqrt(divisor) / multiple
            if not 0 < size < 1:
                continue
            turns = Fraction(math.acos(size) / math.tau).limit_denominator(_LARGEST_ORDER)
            length = math.log2(multiple * divisor * turns.denominator**2 / 4)
            if length > number.longest or abs(math.cos(math.tau * turns) - size) > 1e-3:
                continue
            factor = tree.multiply(tree.number(multiple, divisor), square_root(divisor))
            known = Known.of(tree.multiply(factor, cosine(turns.numerator, turns.denominator)))
            if number.is_explained_by(known.ball, length):
                yield Guess(known, order=turns.denominator)


@cache
def _normalisers() -> list[tuple[float, tree.Node]]:
    """Each with the length that it adds."""
    return [
        (math.log2(4 * d), tree.multiply(tree.number(1, divisor), square_root(d)))
        for d in _SQUAREFREE
        for divisor in (d, 1)
    ]


class Search:
    """What is found for one number of a code helps with the next. Use it at a high working precision."""

    def __init__(self, field: NumberField | None = None) -> None:
        one = Known.of(tree.number(1))
        self._given = [] if field is None else spans_of(field)
        self._learnt: list[Span] = []
        self._radicands: list[int] = []
        self._orders: list[int] = []
        # Numbers that the code may have as a common factor.
        self._factors = [one]
        self._roots = {d: Known.of(square_root(d)) for d in _SQUAREFREE}
        self._normalisers = [(length, Known.of(node)) for length, node in _normalisers()]
        for radicand in [] if field is None else square_roots_in(field):
            self._learn_root(_split_square(radicand)[1])

    @property
    def knowledge(self) -> int:
        """Grows whenever another try at a number could end differently."""
        return len(self._learnt) + len(self._factors)

    def _add_factor(self, factor: Known) -> None:
        is_new = not any(factor.ball.overlaps(other.ball) for other in self._factors)
        if is_new and len(self._factors) < _MOST_LEARNT:
            self._factors.append(factor)

    def _learn_root(self, radicand: int) -> None:
        if radicand == 1 or radicand in self._radicands or len(self._learnt) >= _MOST_LEARNT:
            return
        self._learnt.append(tuple(Known.of(square_root(d)) for d in (1, radicand)))
        for other in self._radicands[:2]:
            product = _split_square(radicand * other)[1]
            self._learnt.append(tuple(Known.of(square_root(d)) for d in (1, other, radicand, product)))
        self._radicands.append(radicand)
        self._add_factor(Known.of(tree.multiply(tree.number(1, radicand), square_root(radicand))))

    def _learn_cosine(self, order: int) -> None:
        degree = int(fmpz(order).euler_phi()) // 2
        if 2 < degree <= _LARGEST_COSINE_DEGREE and order not in self._orders:
            self._orders.append(order)
            twice = (tree.multiply(tree.number(2), cosine(k, order)) for k in range(1, degree))
            self._learnt.append(tuple(map(Known.of, (tree.number(1), *twice))))

    def _in_field(self, number: Rounded) -> Iterator[Guess]:
        """In the field that was given or found so far, perhaps after a factor is taken out."""
        spans = [(self._factors[0],), *self._given, *self._learnt]
        factors = [(math.log2(k), factor) for k, factor in enumerate(self._factors, 1)]
        if self._given or self._orders:
            factors += self._normalisers
        for length, factor in factors:
            for k, span in enumerate(spans):
                # The spans count together, as the one field that they are parts of.
                if known := _in_span(number, span, factor, length + bool(k)):
                    yield Guess(known)

    def _scaled_quadratics(self, number: Rounded) -> Iterator[Guess]:
        """A factor such as 1/sqrt(42) makes the minimal polynomial long, but not the square's coordinates."""
        one = self._factors[0]
        for radicand, root in self._roots.items():
            if known := _in_span(number, (one, root), one, math.log2(2 * radicand), power=2):
                yield Guess(known, radicand)

    def _guesses(self, number: Rounded) -> Iterator[Guess]:
        return chain(
            _rational_or_root(number, 1),
            _rational_or_root(number, 2),
            _quadratic(number, 1),
            _quadratic(number, 2),
            self._scaled_quadratics(number),
            _cosines(number),
            self._in_field(number),
        )

    def value_of(self, number: Rounded) -> tree.Node | None:
        """None unless exactly one candidate is believed."""
        guesses = self._guesses(number)
        found = next(guesses, None)
        if found is None:
            return None
        rivals = (x for x in guesses if not x.known.ball.overlaps(found.known.ball))
        if number.longest < _RIVALS_UP_TO and any(rivals):
            return None
        self._learn_root(found.radicand)
        self._learn_cosine(found.order)
        if not isinstance(found.known.node, tree.Number):
            self._add_factor(found.known)
        return found.known.node


def angle_value(number: Rounded) -> tree.Node | None:
    """A number in an angle is rational, or a rational multiple of pi."""
    for unit in map(Known.of, (tree.number(1), tree.PI)):
        relation = short_relation(number.ball, [unit.ball], number.relative_radius)
        if relation is not None:
            known = Known.of(_combination(relation, (unit,)))
            if number.is_explained_by(known.ball, relation.length + 1):
                return known.node
    return None
