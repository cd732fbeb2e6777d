"""A simple algebra over Q, seen as a central simple algebra over its centre."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz

from algebra.deadline import Deadline
from algebra.errors import VerificationError
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.finite.structure_constants import (
    Coordinates,
    RationalConstants,
    StructureConstants,
    terms_of,
)
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import (
    Span,
    identity,
    independent_rows,
    kernel,
    orbit,
    signature,
    with_pair_sums,
)
from algebra.rings.reading.field_names import field_of_polynomial, isolating_precision
from algebra.rings.scalars import Scalar
from algebra.simple.places import Place, ideals_above, real_places
from algebra.simple.table import TableAlgebra
from algebra.values import without_caches

if TYPE_CHECKING:
    from algebra.lattices.integer_arrays import Integers


def plain_field(field: NumberField, deadline: Deadline) -> tuple[NumberField, AlgebraicNumber]:
    """An isomorphic field with a small generator, and an element of the old field that plays its part."""
    old = absolute(field)
    if field.degree == 1:
        return RATIONALS, field.zero
    if field.degree == 2:
        constant, linear, _ = old.modulus
        root = principal_root(RATIONALS.rational(linear**2 - 4 * constant), 2).lowest()
        return root.ring, (2 * old.generator + linear) / root.coordinates()[1]
    polynomial, image = pari.simplified_field(old.modulus, deadline)
    new = field_of_polynomial(fmpq_poly(polynomial), "y")
    powers = fmpq_mat([(value_at(image, new) ** k).coordinates() for k in range(field.degree)])
    return new.ring, old.element((fmpq_mat([new.coordinates()]) * powers.inv()).entries())


@dataclass(frozen=True, eq=False)
class OverCentre:
    """`generator` is the row of the one integral generator of `field`, which is what PARI sees.

    A row is an element's coordinates on the basis of `constants`.
    """

    constants: RationalConstants
    field: NumberField
    generator: list[fmpq]

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)

    @cached_property
    def action(self) -> fmpq_mat:
        """Multiplication by the centre's generator."""
        return self.constants.left(self.generator)

    @cached_property
    def whole_table(self) -> tuple[Integers, int]:
        """The structure constants in NumPy, times a denominator, and that denominator."""
        from algebra.lattices.integer_arrays import whole_stack

        return whole_stack(self.constants.matrices)

    @property
    def degree(self) -> int:
        return math.isqrt(self.constants.dimension // self.field.degree)

    def multiples(self, row: Sequence[fmpq]) -> list[list[fmpq]]:
        """A row times each power of the centre's generator."""
        return orbit(row, self.action, self.field.degree)

    @cached_property
    def _scalars(self) -> Span:
        return Span(self.multiples(self.constants.one_row))

    def is_central(self, row: Sequence[fmpq]) -> bool:
        return self._scalars.coordinates([row]) is not None

    def scalar(self, row: Sequence[fmpq]) -> AlgebraicNumber:
        """The number that a central element stands for."""
        return absolute(self.field).element(self._scalars.express([row]).entries())

    def row_of(self, number: Scalar) -> list[fmpq]:
        """The central element that a number stands for."""
        return (fmpq_mat([absolute(self.field).coefficients(number)]) * self._scalars.rows).entries()

    def numbers(self, rationals: Sequence[fmpq]) -> list[AlgebraicNumber]:
        """Coordinates over Q on the multiples of some elements, as coordinates over the centre."""
        step = self.field.degree
        return [absolute(self.field).element(rationals[k : k + step]) for k in range(0, len(rationals), step)]

    @cached_property
    def _basis_multiples(self) -> list[list[fmpq]]:
        """A basis over Q: the multiples of a basis over the centre that starts with 1."""
        spanning = [self.constants.one_row, *identity(self.constants.dimension).tolist()]
        rows = [multiple for row in spanning for multiple in self.multiples(row)]
        return [rows[k] for k in independent_rows(rows)]

    @property
    def basis_over_centre(self) -> list[list[fmpq]]:
        """It starts with 1."""
        return self._basis_multiples[:: self.field.degree]

    def traceless(self, row: Sequence[fmpq]) -> list[fmpq]:
        """The element less the scalar that has the same reduced trace."""
        scalars = self._scalars.rows
        pairing = self.constants.trace_form * scalars.transpose()
        element = fmpq_mat([list(row)])
        return (element - element * pairing * (scalars * pairing).inv() * scalars).entries()

    @cached_property
    def _to_multiples(self) -> fmpq_mat:
        return fmpq_mat(self._basis_multiples).inv()

    def _products(self) -> list[fmpq_mat]:
        """Row j of matrix i is the product of elements i and j of the basis over the centre."""
        basis = self.basis_over_centre
        rows = fmpq_mat(basis)
        return [rows * self.constants.left(row) * self._to_multiples for row in basis]

    def coordinates(self, row: Sequence[fmpq]) -> Coordinates:
        """On the basis of `table`."""
        return tuple(self.numbers((fmpq_mat([list(row)]) * self._to_multiples).entries()))

    @cached_property
    def table(self) -> TableAlgebra:
        products = [[terms_of(self.numbers(row)) for row in matrix.tolist()] for matrix in self._products()]
        constants = StructureConstants(self.field, products, self.coordinates(self.constants.one_row))
        return TableAlgebra(constants, self.degree)

    def _integral_table(self) -> list[list[list[list[fmpq]]]]:
        """Left multiplication matrices for PARI. Basis elements but 1 are scaled to clear denominators."""
        products = self._products()
        scale = fmpz(1)
        for product in products:
            scale = scale.lcm(product.numer_denom()[1])
        indices = range(len(products))
        scales = [fmpq(scale) if k else fmpq(1) for k in indices]
        step = self.field.degree

        def constant(i: int, j: int, k: int) -> list[fmpq]:
            factor = scales[i] * scales[j] / scales[k]
            return [products[i][j, k * step + power] * factor for power in range(step)]

        return [[[constant(i, j, k) for j in indices] for k in indices] for i in indices]

    def quaternion_generators(self) -> tuple[list[fmpq], list[fmpq]]:
        """In degree 2: two anticommuting units of trace zero."""
        constants = self.constants

        def unit_in_kernel(conditions: fmpq_mat) -> list[fmpq]:
            rows = fmpq_mat(short_integral_basis(kernel(conditions))).tolist()
            return next(row for row in with_pair_sums(rows) if constants.left(row).det())

        e = unit_in_kernel(fmpq_mat(self.multiples(self.constants.one_row)) * constants.trace_form)
        f = unit_in_kernel((constants.left(e) + constants.right(e)).transpose())
        return e, f

    def _real_ramification(self) -> Iterator[Place]:
        """At a real place the trace form has signature n if the algebra splits there, and -n if not."""
        field = absolute(self.field)
        form = self.constants.trace_form
        with ctx.workprec(isolating_precision(field.polynomial)):
            roots = field.real_roots()
            cuts = [((low + high) / 2).mid().fmpq() for low, high in itertools.pairwise(roots)]
        if not roots:
            return
        # Twisting by (generator - cut) negates the form at the places below the cut.
        total = signature(form)
        twisted = [total, *(signature(self.action * form - form * cut) for cut in cuts), -total]
        steps = zip(real_places(self.field), itertools.pairwise(twisted), strict=True)
        yield from (place for place, (before, after) in steps if before < after)

    def local_indices(self, deadline: Deadline) -> dict[Place, int]:
        """The index at each place where the algebra does not split."""
        found = dict.fromkeys(self._real_ramification(), 2)
        for local in pari.local_dimensions(absolute(self.field).modulus, self._integral_table(), deadline):
            index = self.degree // math.isqrt(local.matrix_dimension)
            if index > 1:
                found[ideals_above(self.field, local.prime, deadline)[local.ideal_number]] = index
        # Invariants that add up to zero cannot have a prime power in just one denominator.
        for place, index in found.items():
            if math.lcm(*(m for other, m in found.items() if other != place)) % index:
                raise VerificationError("the local indices contradict the reciprocity law.")
        return found
