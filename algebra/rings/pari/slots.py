"""A square that pure quaternions of two algebras have in common.

In (r, s) the pure squares are r y^2 + s N, with N a norm from K(sqrt(r)). So for a pure square q of the other
algebra, we look for a y that makes (q - r y^2)/s a norm at every place. The caller checks what is found.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence

from cypari import pari
from cypari._pari import Gen

from algebra.rings.pari.fields import (
    Coefficients,
    Field,
    coefficients_of,
    denominator_of,
    element_of,
    generators,
    local_symbol,
    maximal_order,
    polynomial,
    prime_factors,
    support,
)
from algebra.rings.pari.norms import norm_solution

_PLAIN_DRAWS = 24
_TRIAL_BOUND = 1 << 12


class _PureSquares:
    """The algebra (r, s), as a source of pure squares."""

    def __init__(self, field: Field, r: Gen, s: Gen) -> None:
        self.field = field
        self.r, self.s = r, s
        self.order = maximal_order(field)
        self.primes = sorted({pari(2), *support(r, s)})
        ideals = (ideal for prime in self.primes for ideal in self.order.idealprimedec(prime))
        self.bad = [x for x in ideals if x[0] == 2 or self.order.idealval(r, x) or self.order.idealval(s, x)]
        self.ramified = [x for x in self.bad if not self._is_norm_at(s, x)]
        roots = polynomial(field).polrootsreal(precision=512)
        self.negative = [root for root in roots if r.lift().subst("y", root) < 0]
        self.choice = random.Random(0)

    def _is_norm_at(self, value: Gen, ideal: Gen) -> bool:
        return bool(local_symbol(self.order, self.r, value, ideal) == 1)

    def _small(self, size: int) -> Gen:
        return element_of(self.field, [self.choice.randint(-size, size) for _ in self.field[1:]])

    def _rest(self, square: Gen, y: Gen) -> Gen:
        return (square - self.r * y * y) / self.s

    def _is_positive(self, rest: Gen) -> bool:
        return all(rest.lift().subst("y", root) > 0 for root in self.negative)

    def completed(self, square: Gen, y: Gen) -> tuple[Gen, ...] | None:
        """The pure quaternion with this square and first coordinate, if it is there and easy to factor."""
        rest = self._rest(square, y)
        if not rest:
            return y, rest, rest
        if not self._is_positive(rest) or not all(self._is_norm_at(rest, ideal) for ideal in self.bad):
            return None
        denominator = denominator_of(rest)
        whole = rest * denominator
        primes = {p for number in (whole.norm(), denominator) for p in abs(number).factor(_TRIAL_BOUND)[0]}
        if not all(p < 1 << 64 or p.ispseudoprime() for p in primes):
            return None
        primes = {q for p in primes for q in (prime_factors(p) if p < 1 << 64 else [p])}
        if not all(self._is_norm_at(rest, ideal) for p in primes for ideal in self.order.idealprimedec(p)):
            return None
        found = norm_solution(self.field, self.r, rest)
        return None if found is None else (y, *found)

    def _local_class(self, square: Gen, ideal: Gen) -> tuple[Gen, int] | None:
        """A y that works at one ideal, and to how many digits it has to be matched."""
        order = self.order
        one = self.r**0

        def valuation(value: Gen) -> int:
            return int(order.idealval(value, ideal))

        second = order.nfbasistoalg(ideal[1]) * one
        uniformiser = second if second and valuation(second) == 1 else ideal[0] * one
        middle = valuation(square / self.r) // 2
        twos = valuation(2)
        residues = order.nfmodprinit(ideal)
        residue = order.nfmodpr(square / self.r / uniformiser ** (2 * middle), residues)
        root = order.nfbasistoalg(order.nfmodprlift(residue.sqrt(), residues)) if residue.issquare() else 0
        for attempt in range(40 + 200 * twos):
            lowest = -twos - 1 if attempt > 8 else -twos
            shift = uniformiser ** self.choice.randint(lowest, 1 + twos + attempt // 20)
            y = uniformiser**middle * (root * self.choice.randint(0, 1) + shift * self._small(attempt))
            rest = self._rest(square, y)
            if rest and self._is_norm_at(rest, ideal):
                needed = valuation(rest * self.s / self.r) + 2 * twos + 1
                # A change d in y changes its square by d^2 + 2yd.
                for_square = -(-needed // 2)
                for_product = needed - valuation(2 * y) if y else 0
                return y, max(for_square, for_product, 0)
        return None

    def by_congruences(self, square: Gen) -> tuple[Gen, ...] | None:
        """Draw y from a class that works at the bad ideals, near a value that works at the real places."""
        order = self.order
        if any(order.nfislocalpower(ideal, square, 2) for ideal in self.ramified):
            return None
        guides = (
            self._small(1 + k // 8) * pari(2) ** self.choice.randint(-k // 4, k // 4) for k in range(200)
        )
        guide = next((z for z in guides if self._is_positive(self._rest(square, z))), None)
        if guide is None:
            return None
        classes = [self._local_class(square, ideal) for ideal in self.bad]
        known = [each for each in classes if each is not None]
        if len(known) < len(classes):
            return None
        factors = [x for ideal, (_, depth) in zip(self.bad, known, strict=True) for x in (ideal, depth)]
        moduli = pari.matrix(len(known), 2, factors)
        start = order.nfbasistoalg(order.idealchinese(moduli, [y for y, _ in known]))
        lattice = order.idealhnf(order.idealfactorback(moduli))
        steps = [order.nfbasistoalg(column) for column in lattice * lattice.qflll()]
        for attempt in range(600):
            # A denominator that is 1 in every class lets y approach the guide.
            size = 2 + attempt // 10
            denominator = pari(1)
            if self.negative and attempt % 4:
                denominator += lattice[0, 0] * size ** (2 + attempt // 100)
            near = guide * denominator
            near -= order.nfbasistoalg(order.nfeltreduce(near - start * denominator, lattice))
            y = (near + sum(step * self.choice.randint(-size, size) for step in steps)) / denominator
            if found := self.completed(square, y):
                return found
        return None


def _draws(field: Field, scales: Sequence[Gen]) -> Iterator[list[Gen]]:
    """Four elements at a time: simple ones first, then larger ones, some multiplied by the scales."""
    for simple in itertools.product((0, 1), repeat=4):
        yield [element_of(field, [k]) for k in simple[::-1]]
    choice = random.Random(0)
    for attempt in itertools.count():
        size = 1 + int(attempt**0.5) // 3
        drawn = [element_of(field, [choice.randint(-size, size) for _ in field[1:]]) for _ in range(4)]
        for k in range(4):
            while attempt > 10 and choice.random() < 0.3:
                drawn[k] *= choice.choice(scales) if choice.random() < 0.7 else 0
        yield drawn


def common_slot(field: Field, *slots: Coefficients) -> Sequence[Sequence[Coefficients]]:
    """Pure quaternions of (a, b) and of (c, d) with one non-zero square."""
    a, b, c, d = (element_of(field, slot) for slot in slots)
    first, second = _PureSquares(field, a, b), _PureSquares(field, c, d)
    scales = [a, b, c, d]
    for prime in sorted({*first.primes, *second.primes}):
        scales += [generator if generator else prime for generator in generators(field, prime)]
    for attempt, (x1, x2, x3, y) in enumerate(_draws(field, scales)):
        for source, target in ((first, second), (second, first)):
            square = source.r * x1**2 + source.s * (x2**2 - source.r * x3**2)
            if not square:
                continue
            found = target.completed(square, y) if attempt < _PLAIN_DRAWS else target.by_congruences(square)
            if found is not None:
                pair = [[coefficients_of(field, z) for z in pure] for pure in ((x1, x2, x3), found)]
                return pair if source is first else pair[::-1]
    raise AssertionError
