"""A number field as Q[y]/(p) for one monic integral p, with its real embeddings."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz

from algebra.rings.base import cached_on_ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.complex_roots import complex_roots
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import partial_factors
from algebra.rings.rational_linear import Span
from algebra.rings.scalars import Scalar


def integral_multiplier(monic: fmpq_poly) -> fmpz:
    """A small integer that makes the roots of a polynomial algebraic integers."""
    multiplier = fmpz(1)
    for power, coefficient in enumerate(reversed(monic.coeffs()[:-1]), 1):
        missing = (coefficient * multiplier**power).q
        for prime, exponent in partial_factors(missing):
            multiplier *= prime ** -(-int(exponent) // power)
    return multiplier


def multiplier_of_root(number: AlgebraicNumber, degree: int) -> fmpz:
    """The same for a root of this degree of a number."""
    return integral_multiplier(number.minimal_polynomial()(fmpq_poly([0, 1]) ** degree))


class AbsoluteField:
    def __init__(self, field: NumberField) -> None:
        self.field = field
        for spread in itertools.count(1):
            generator = sum((g * spread**k for k, g in enumerate(field.generators)), field.zero)
            minimal = generator.minimal_polynomial()
            if minimal.degree() == field.degree:
                break
        multiplier = integral_multiplier(minimal)
        self.generator: AlgebraicNumber = generator * multiplier
        self.polynomial = fmpq_poly(
            [c * multiplier ** (field.degree - k) for k, c in enumerate(minimal.coeffs())]
        )
        powers = itertools.accumulate(
            [self.generator] * (field.degree - 1), AlgebraicNumber._multiply, initial=field.one
        )
        self._powers = Span([power.coordinates() for power in powers])

    @property
    def modulus(self) -> list[fmpq]:
        return self.polynomial.coeffs()

    def coefficients(self, number: Scalar) -> list[fmpq]:
        return self._powers.express([self.field.lift(number).coordinates()]).entries()

    def element(self, coefficients: Sequence[fmpq]) -> AlgebraicNumber:
        return self.field.from_coordinates((fmpq_mat([list(coefficients)]) * self._powers.rows).entries())

    def real_roots(self) -> list[arb]:
        """In increasing order, at the working precision."""
        roots = [root.real for root in complex_roots(self.polynomial) if root.imag.is_zero()]
        return sorted(roots, key=arb.mid)

    @cached_property
    def real_places(self) -> int:
        return len(self.real_roots())

    def real_values(self, number: Scalar, bits: int = 8) -> list[arb]:
        """A non-zero number under each real embedding, with this many correct bits."""
        coefficients = fmpq_poly(self.coefficients(number)).coeffs()
        # Places print through this, so it must work after the time limit too.
        for doublings in itertools.count():
            with ctx.workprec(64 << doublings):
                values = list(map(arb_poly(coefficients), self.real_roots()))
            if all(value.rel_accuracy_bits() > bits for value in values):
                break
        return values

    @cached_property
    def real_images(self) -> list[list[float]]:
        """For each real place, the values of the field's generators."""
        by_generator = [self.real_values(generator, 64) for generator in self.field.generators]
        return [[float(values[k]) for values in by_generator] for k in range(self.real_places)]

    def negative_at(self, number: Scalar) -> set[int]:
        if not self.real_places:
            return set()
        return {index for index, value in enumerate(self.real_values(number)) if value < 0}


@cached_on_ring
def absolute(field: NumberField) -> AbsoluteField:
    return AbsoluteField(field)
