"""Real numbers as polynomials in a few real roots, each with a relation over the older ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz

from algebra.deadline import check_time
from algebra.expressions.limits import LEAN_REAL_DEGREE
from algebra.rings.base import common_ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.numbers.small_primes import partial_factors
from algebra.rings.rational_linear import pivot_columns
from proofs.lean.frames.balls import Polynomial


@dataclass(frozen=True)
class Root:
    """value ** degree is `side`, which has integer coefficients. Its variables list the newest root first."""

    value: AlgebraicNumber
    degree: int
    side: Polynomial

    @property
    def polynomial(self) -> Polynomial:
        others = len(next(iter(self.side))) - 1
        return {(self.degree, *[0] * others): fmpq(1)} | {m: -c for m, c in self.side.items()}

    @property
    def radicand(self) -> fmpq | None:
        """The integer whose square root it is, if there is one."""
        is_square_root = self.degree == 2 and not any(map(any, self.side))
        return next(iter(self.side.values())) if is_square_root else None


class _Span:
    """The rational combinations of independent numbers of one field."""

    def __init__(self, basis: dict[Monomial, AlgebraicNumber]) -> None:
        self.basis = basis
        self._rows = fmpq_mat([number.coordinates() for number in basis.values()])
        self._pivots = pivot_columns(self._rows)

    @cached_property
    def _inverse(self) -> fmpq_mat:
        return fmpq_mat([[row[k] for k in self._pivots] for row in self._rows.tolist()]).inv()

    def polynomial(self, number: AlgebraicNumber) -> Polynomial | None:
        check_time()
        coordinates = number.coordinates()
        found = fmpq_mat([[coordinates[k] for k in self._pivots]]) * self._inverse
        if (found * self._rows).entries() != coordinates:
            return None
        return {monomial: c for monomial, c in zip(self.basis, found.entries(), strict=True) if c}

    def with_powers(self, number: AlgebraicNumber, degree: int) -> _Span:
        return _Span({(k, *m): x * number**k for k in range(degree) for m, x in self.basis.items()})

    def root(self, number: AlgebraicNumber) -> Root:
        """The number with its least relation over this field. That may have fractions in it."""
        degree, side = 0, None
        while side is None:
            degree += 1
            LEAN_REAL_DEGREE.enforce(degree * len(self.basis), "the field of the code and the points")
            side = self.with_powers(number, degree).polynomial(number**degree)
        return Root(number, degree, side)


def _clearing_factor(root: Root) -> fmpq:
    """A small multiple of the root by which its relation gets integer coefficients."""

    def clears(factor: fmpq) -> bool:
        return all((c * factor ** (root.degree - m[0])).q == 1 for m, c in root.side.items())

    denominator = math.lcm(*(int(c.q) for c in root.side.values()))
    content = math.gcd(*(int(c.p) for c in root.side.values()))
    factor = fmpq(denominator)
    for prime, _ in partial_factors(fmpz(denominator * content)):
        while clears(factor / prime):
            factor /= prime
    return factor


class RealRoots:
    """`roots`, the oldest first, generate the real and imaginary parts of the given numbers."""

    def __init__(self, numbers: Sequence[AlgebraicNumber]) -> None:
        parts = [part.lowest() for number in numbers for part in (number.real, number.imag)]
        field = common_ring([RATIONALS, *(part.ring for part in parts)])
        assert isinstance(field, NumberField)
        self.field = field
        self.roots: list[Root] = []
        self._span = _Span({(): field.one})
        for part in map(field.lift, parts):
            while self._span.polynomial(part) is None:
                self._adjoin(self._towards(part))

    def _towards(self, number: AlgebraicNumber) -> AlgebraicNumber:
        """The next root on the way to a number. Square roots are the easiest to read."""
        root = self._span.root(number)
        if root.degree == 2:
            linear = (self._span.basis[m[1:]] * c for m, c in root.side.items() if m[0])
            return number - sum(linear, self.field.zero) / 2
        if all(monomial[0] % 2 == 0 for monomial in root.polynomial):
            return self._towards(number * number)
        return number

    def _adjoin(self, number: AlgebraicNumber) -> None:
        root = self._span.root(abs(number) * _clearing_factor(self._span.root(number)))
        self.roots.append(root)
        self._span = self._span.with_powers(root.value, root.degree)

    @property
    def monomials(self) -> list[Monomial]:
        return list(self._span.basis)

    def polynomial(self, number: AlgebraicNumber) -> Polynomial:
        """Of a real number that the roots generate."""
        found = self._span.polynomial(self.field.lift(number))
        assert found is not None
        return found
