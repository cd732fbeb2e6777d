"""The structure of the algebra that given matrices generate."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from flint import ctx, fmpq, fmpq_mat, fmpq_poly, fmpz

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, UndecidedError, VerificationError, at
from algebra.rings.base import Element
from algebra.rings.linear.matrices import Matrix, exact_matrix, in_common_ring
from algebra.rings.numbers.absolute import absolute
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
    short_integral_basis,
    signature,
    with_pair_sums,
)
from algebra.rings.reading.field_names import field_of_polynomial, isolating_precision
from algebra.simple.central import CentralSimple, Invariants
from algebra.simple.closure import closure, combination
from algebra.simple.places import Place, ideals_above, real_places
from algebra.simple.quaternions import QuaternionAlgebra


def square_matrices(items: Iterable[Any]) -> list[Matrix]:
    """Matrices, algebra elements or words, as square matrices of one size over one ring."""
    matrices = []
    for index, item in enumerate(items):
        with at(f"matrix {index + 1}"):
            item = item.element() if hasattr(item, "runs") else item
            matrices.append(exact_matrix([[item]] if isinstance(item, Element) else item))
            if matrices[-1].shape != (matrices[0].shape[0],) * 2:
                raise InputError("the matrices must be square and of one size.")
    if not matrices:
        raise InputError("there are no matrices.")
    return in_common_ring(matrices)


def _plain_field(field: NumberField, deadline: Deadline) -> tuple[NumberField, Any]:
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


class GeneratedAlgebra(CentralSimple):
    """The algebra over Q that square matrices with algebraic entries generate.

    `degree` and the invariants need `is_central_simple`, which means simple, and so central over its centre.

    >>> algebra = GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -1], [1, 0]]])
    >>> algebra.dimension, algebra.centre, algebra.degree, algebra.index()
    (4, Q, 2, 2)
    """

    def __init__(self, matrices: Iterable[Any], time_limit: float | None = DEFAULT_TIME_LIMIT) -> None:
        deadline = Deadline(time_limit)
        self.closure = closure(square_matrices(matrices), deadline)
        self.dimension = self.closure.dimension
        self.is_semisimple = self.closure.trace_form.rank() == self.dimension
        ring, rows = self.closure.centre()
        self._centre: Any = ring
        self._central = ring, rows
        self.is_central_simple = self.is_semisimple and len(ring.fibres) == 1
        if self.is_central_simple:
            self._centre, generator = _plain_field(ring.fibres[0].field, deadline)
            # Multiplication by the centre's generator, which is integral, and so the one that PARI sees.
            self.central_action = self.closure.left((ring.fibres[0].lift(generator).row * rows).entries())

    def __repr__(self) -> str:
        if self.is_central_simple:
            return f"<central simple algebra of degree {self.degree} over {self.centre}>"
        return f"<{'semisimple ' * self.is_semisimple}algebra of dimension {self.dimension}, not simple>"

    def __contains__(self, matrix: Any) -> bool:
        try:
            return self.closure.coordinates(exact_matrix(matrix)) is not None
        except InputError:
            return False

    @property
    def centre(self) -> Any:
        """A number field if the algebra is simple, and otherwise a ring of finite dimension."""
        return self._centre

    @cached_property
    def basis(self) -> list[Matrix]:
        """A basis over Q."""
        return [self.closure.matrix(row) for row in identity(self.dimension).tolist()]

    def coordinates(self, matrix: Matrix) -> list[fmpq]:
        """On `basis`."""
        if (found := self.closure.coordinates(exact_matrix(matrix))) is None:
            raise InputError("the matrix is not in the algebra.")
        return found

    @cached_property
    def central_generator(self) -> Matrix:
        """The matrix of the generator of a simple algebra's centre."""
        return self.closure.matrix((fmpq_mat([self.closure.one]) * self.central_action).entries())

    def from_centre(self, number: Any) -> Matrix:
        return combination(
            self.number_field()(number).coordinates(),
            [self.central_generator**k for k in range(self.centre.degree)],
        )

    def central_idempotents(self) -> list[Matrix]:
        """The identity of each block."""
        ring, rows = self._central
        return [self.closure.matrix((fibre.idempotent.row * rows).entries()) for fibre in ring.fibres]

    def from_quaternion(self, element: Any) -> Matrix:
        """The matrix of an element of `quaternion_form`."""
        e, f = self.quaternion_form[1]
        scalars = map(self.from_centre, self.quaternion_form[0](element).coordinates)
        return combination([1] * 4, [c @ x for c, x in zip(scalars, (e**0, e, f, e @ f), strict=True)])

    def number_field(self) -> NumberField:
        if not self.is_central_simple:
            raise InputError("the algebra is not simple, so it has no degree and no index.")
        return self._centre

    @property
    def degree(self) -> int:
        return math.isqrt(self.dimension // self.number_field().degree)

    def _multiples(self, row: list[fmpq]) -> list[list[fmpq]]:
        """A vector times each power of the centre's generator."""
        return orbit(row, self.central_action, self.centre.degree)

    def _in_centre(self, row: list[fmpq]) -> Any:
        coordinates: Any = Span(self._multiples(self.closure.one)).coordinates([row])
        return self.centre.from_coordinates(coordinates.entries())

    @cached_property
    def _quaternion_rows(self) -> tuple[list[fmpq], list[fmpq]]:
        algebra = self.closure

        def unit_among(rows: list[list[fmpq]]) -> list[fmpq]:
            return next(row for row in with_pair_sums(rows) if algebra.left(row).det())

        pure = short_integral_basis(kernel(fmpq_mat(self._multiples(algebra.one)) * algebra.trace_form))
        e = unit_among(fmpq_mat(pure).tolist())
        partners = short_integral_basis(kernel((algebra.left(e) + algebra.right(e)).transpose()))
        return e, unit_among(fmpq_mat(partners).tolist())

    @cached_property
    def quaternion_form(self) -> tuple[QuaternionAlgebra, list[Matrix]]:
        """In degree 2: an isomorphic (a, b), and the matrices of e and f."""
        if self.degree != 2:
            raise InputError(f"an algebra of degree {self.degree} is not a quaternion algebra.")
        algebra, rows = self.closure, self._quaternion_rows
        a, b = (self._in_centre((fmpq_mat([row]) * algebra.left(row)).entries()) for row in rows)
        return QuaternionAlgebra(a, b, self.centre), list(map(algebra.matrix, rows))

    def _real_ramification(self) -> Iterator[Place]:
        """At a real place the trace form has signature n if the algebra splits there, and -n if not."""
        field, form = absolute(self.centre), self.closure.trace_form
        with ctx.workprec(isolating_precision(field.polynomial)):
            roots = field.real_roots()
            cuts = [((low + high) / 2).mid().fmpq() for low, high in itertools.pairwise(roots)]
        if roots:
            # Twisting by (generator - cut) negates the form at the places below the cut.
            total = signature(form)
            twisted = [total, *(signature(self.central_action * form - form * cut) for cut in cuts), -total]
            steps = zip(real_places(self.centre), itertools.pairwise(twisted), strict=True)
            yield from (place for place, (before, after) in steps if before < after)

    def _table_over_centre(self) -> list[Any]:
        """Left multiplication matrices, with integral entries, on a basis that starts with 1."""
        algebra, step = self.closure, self.centre.degree
        rows = [
            multiple
            for row in (algebra.one, *identity(self.dimension).tolist())
            for multiple in self._multiples(row)
        ]
        kept = [rows[k] for k in independent_rows(rows)]
        basis, inverse = fmpq_mat(kept[::step]), fmpq_mat(kept).inv()
        products = [(basis * algebra.left(row) * inverse) for row in kept[::step]]
        scale = fmpz(1)
        for product in products:
            scale = scale.lcm(product.numer_denom()[1])
        scales = [fmpq(1), *[fmpq(scale)] * (len(products) - 1)]
        indices = range(len(products))
        return [
            [
                [
                    [product[j, k * step + p] * scales[i] * scales[j] / scales[k] for p in range(step)]
                    for j in indices
                ]
                for k in indices
            ]
            for i, product in enumerate(products)
        ]

    def local_indices(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> dict[Place, int]:
        """The index at each place where the algebra does not split."""
        if self.degree <= 2:
            return dict.fromkeys(self.invariants(time_limit), 2)
        if self._local_indices is None:
            deadline, found = Deadline(time_limit), dict.fromkeys(self._real_ramification(), 2)
            for prime, number, square in pari.local_dimensions(
                absolute(self.centre).modulus, self._table_over_centre(), deadline
            ):
                if (index := self.degree // math.isqrt(int(square))) > 1:
                    found[ideals_above(self.centre, prime, deadline)[int(number)]] = index
            # Invariants that add up to zero cannot have a prime power in just one denominator.
            if any(
                math.lcm(*(m for other, m in found.items() if other != place)) % found[place]
                for place in found
            ):
                raise VerificationError("the local indices contradict the reciprocity law.")
            self._local_indices = found
        return dict(self._local_indices)

    _local_indices: dict[Place, int] | None = None

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        if self.degree <= 2:
            return self.quaternion_form[0].invariants(deadline.remaining) if self.degree == 2 else {}
        if self.index(deadline.remaining) > 2:
            raise UndecidedError("for an algebra given by matrices, only the local indices are computed.")
        return dict.fromkeys(self.local_indices(), fmpq(1, 2))

    def index(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        return math.lcm(*self.local_indices(time_limit).values())
