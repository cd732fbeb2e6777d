"""The algebra that given matrices generate."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from flint import fmpq, fmpq_mat

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, LimitError, UndecidedError
from algebra.rings.base import NotInRingError, NumberLike
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.structure_constants import Coordinates, RationalConstants
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.rational_linear import identity
from algebra.rings.reading.field_names import field_of_polynomial
from algebra.simple.central import CentralSimple, Invariants
from algebra.simple.closure import closure
from algebra.simple.matrix_lists import SquareLike, as_square, combination, square_matrices
from algebra.simple.over_centre import OverCentre, plain_field
from algebra.simple.places import Place
from algebra.simple.quaternion_subalgebras import QuaternionSubalgebra
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.symbols import generic_coordinates
from algebra.simple.table import TableAlgebra, rational_coordinates


class GeneratedAlgebra(CentralSimple[Matrix, SquareLike]):
    """The algebra over Q that square matrices with algebraic entries generate. Its elements are matrices.

    Two are equal when they hold the same matrices. `degree`, the invariants and the reduced trace, norm and
    characteristic polynomial need `is_central_simple`, which means simple, and so central over its centre.

    >>> algebra = GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -1], [1, 0]]])
    >>> algebra.dimension, algebra.centre, algebra.degree, algebra.index()
    (4, Q, 2, 2)
    >>> algebra.reduced_charpoly([["1 + I", 0], [0, "1 - I"]])
    [1, -2, 2]
    """

    def __init__(self, matrices: Iterable[SquareLike], time_limit: float | None = DEFAULT_TIME_LIMIT) -> None:
        deadline = Deadline(time_limit)
        self.closure = closure(square_matrices(matrices), deadline)
        self.is_semisimple = self._constants.trace_form.rank() == self.dimension
        self.is_central_simple = self.is_semisimple and len(self._central[0].fibres) == 1
        self._simple = self._found_over_centre(deadline) if self.is_central_simple else None
        self._local_indices: dict[Place, int] | None = None

    @cached_property
    def _central(self) -> tuple[ArtinRing, fmpq_mat]:
        """The centre as a ring, and the coordinates here of its basis."""
        return self.closure.centre()

    def _found_over_centre(self, deadline: Deadline) -> OverCentre:
        ring, rows = self._central
        field, generator = plain_field(ring.fibres[0].field, deadline)
        row = (ring.fibres[0].lift(generator).row * rows).entries()
        # A number stands for its own scalar matrix where it can, or a reduced norm could be the conjugate
        # of the determinant.
        if field.degree > 1:
            generator = field.generators[0]
            scalar = self._scalar_of(row)
            if scalar is not None and scalar not in field:
                field = field_of_polynomial(generator.minimal_polynomial(), "y", scalar.node()).ring
            else:
                with suppress(InputError):
                    row = self.coordinates(self.one * generator)
        return OverCentre(self._constants, field, row)

    def _scalar_of(self, row: Sequence[fmpq]) -> AlgebraicNumber | None:
        """The number that an element is a multiple of the identity by, if it is one."""
        matrix = self.closure.matrix(row)
        number = matrix[0, 0].components()[0].as_number()
        return number if number is not None and matrix == self.one * number else None

    def _key(self) -> tuple[object, ...]:
        """Only what all equal algebras share, since their bases may differ."""
        return self.one.shape, self.dimension

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GeneratedAlgebra):
            return NotImplemented
        if other is self:
            return True
        if self._key() != other._key() or self.one.ring.is_commutative != other.one.ring.is_commutative:
            return False
        return all(other.closure.matrix(row) in self for row in other.closure.generators)

    __hash__ = CentralSimple.__hash__

    def __repr__(self) -> str:
        if self.is_central_simple:
            return f"<central simple algebra of degree {self.degree} over {self.centre}>"
        kind = "semisimple algebra" if self.is_semisimple else "algebra"
        return f"<{kind} of dimension {self.dimension}, not simple>"

    def latex(self) -> str:
        """Q with the matrices of some generators adjoined, without dollar signs."""
        generators = ", ".join(self.closure.matrix(row).latex() for row in self.closure.generators)
        return rf"\mathbb{{Q}}\left[{generators}\right]"

    def __contains__(self, matrix: SquareLike) -> bool:
        try:
            return self.closure.coordinates(as_square(matrix)) is not None
        except LimitError:
            raise
        except InputError:
            return False

    @property
    def _over_q(self) -> OverCentre:
        if self._simple is None:
            raise InputError("the algebra is not simple, so it has no degree and no index.")
        return self._simple

    def _require_number_field(self, purpose: str) -> None:
        if self._simple is None:
            raise InputError(
                f"the algebra is not simple: {self._why_not_simple()}.", f"Only a simple one has {purpose}."
            )

    def _why_not_simple(self) -> str:
        if not self.is_semisimple:
            return "it has a nilpotent ideal"
        return f"it is a product of {len(self._central[0].fibres)} simple algebras"

    def _to_row(self, element: SquareLike) -> list[fmpq]:
        return self.coordinates(self(element) if isinstance(element, str) else element)

    def _from_row(self, row: Sequence[fmpq]) -> Matrix:
        return self.closure.matrix(row)

    @property
    def centre(self) -> NumberField | ArtinRing:
        """A number field if the algebra is simple, and otherwise a ring of finite dimension.

        It is a copy of the central matrices; `from_centre` gives the matrix of a number.
        """
        return self._central[0] if self._simple is None else self._simple.field

    def number_field(self) -> NumberField:
        """The centre of a simple algebra."""
        return self._over_q.field

    @property
    def degree(self) -> int:
        """The square root of a simple algebra's dimension over its centre."""
        return self._over_q.degree

    @property
    def dimension(self) -> int:
        """The dimension over Q."""
        return self.closure.dimension

    @property
    def dimension_over_q(self) -> int:
        """The dimension over the rational numbers."""
        return self.dimension

    @property
    def one(self) -> Matrix:
        """The identity matrix."""
        return self.closure.words[0]

    @cached_property
    def basis(self) -> list[Matrix]:
        """A basis over Q."""
        return [self.closure.matrix(row) for row in identity(self.dimension).tolist()]

    def __call__(self, matrix: SquareLike | str) -> Matrix:
        """A matrix or its text, which has to lie in the algebra."""
        square = as_square(Matrix(matrix, self.one.ring) if isinstance(matrix, str) else matrix)
        self.coordinates(square)
        return square

    def generic_element(self, name: str = "x") -> Matrix:
        """The matrix whose coordinates on `basis` are new real symbols: x0, x1 and so on, for the name x."""
        symbols = generic_coordinates(name, self.dimension, RATIONALS, list(self.one.ring.names))
        return combination(symbols, self.basis)

    def coordinates(self, matrix: SquareLike) -> list[fmpq]:
        """The coefficients of a matrix on `basis`."""
        found = self.closure.coordinates(as_square(matrix))
        if found is None:
            raise NotInRingError("the matrix is not in the algebra.")
        return found

    @property
    def _constants(self) -> RationalConstants:
        return self.closure.constants

    @cached_property
    def table(self) -> TableAlgebra:
        """The same algebra by its structure constants on `basis`, so over Q."""
        is_central = self.is_central_simple and self.number_field().degree == 1
        return TableAlgebra(self._constants, self.degree if is_central else None)

    def _to_table(self, element: SquareLike) -> Coordinates:
        return tuple(map(RATIONALS.rational, self.coordinates(element)))

    def _from_table(self, coordinates: Coordinates) -> Matrix:
        return self.closure.matrix(rational_coordinates(coordinates))

    def _over_centre(self, element: SquareLike) -> tuple[TableAlgebra, Coordinates]:
        return self._over_q.table, self._over_q.coordinates(self.coordinates(element))

    @property
    def central_action(self) -> fmpq_mat:
        """Multiplication by the generator of a simple algebra's centre, on rows of coordinates."""
        return self._over_q.action

    @cached_property
    def central_generator(self) -> Matrix:
        """The matrix of the generator of a simple algebra's centre."""
        return self.closure.matrix(self._over_q.generator)

    def from_centre(self, number: NumberLike) -> Matrix:
        """The matrix of a number in a simple algebra's centre."""
        field = self.number_field()
        powers = [self.central_generator**k for k in range(field.degree)]
        return combination(field(number).coordinates(), powers)

    def central_idempotents(self) -> list[Matrix]:
        """The identity of each block."""
        ring, rows = self._central
        return [self.closure.matrix((fibre.idempotent.row * rows).entries()) for fibre in ring.fibres]

    @cached_property
    def _quaternions(self) -> QuaternionSubalgebra:
        if self.degree != 2:
            raise InputError(f"an algebra of degree {self.degree} is not a quaternion algebra.")
        return QuaternionSubalgebra(self._over_q, self._over_q.quaternion_generators())

    @cached_property
    def quaternion_form(self) -> tuple[QuaternionAlgebra, list[Matrix]]:
        """In degree 2: an isomorphic (a, b), and the matrices of e and f."""
        return self._quaternions.abstract, list(map(self.closure.matrix, self._quaternions.generators))

    def from_quaternion(self, element: NumberLike) -> Matrix:
        """The matrix of an element of `quaternion_form`."""
        quaternion = self._quaternions.abstract(element)
        return self.closure.matrix(self._quaternions.image(quaternion).entries())

    def _is_all_matrices(self) -> bool:
        """Whether it holds every matrix over the field of its entries, and so is split."""
        field = self.one.ring
        return isinstance(field, NumberField) and self.dimension == field.degree * self.one.shape[0] ** 2

    def local_indices(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> dict[Place, int]:
        """The index at each place where the algebra does not split."""
        if self.degree <= 2:
            return dict.fromkeys(self.invariants(time_limit), 2)
        if self._is_all_matrices():
            return {}
        if self._local_indices is None:
            self._local_indices = self._over_q.local_indices(Deadline(time_limit))
        return dict(self._local_indices)

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        if self.degree == 1:
            return {}
        if self.degree == 2:
            return self.quaternion_form[0].invariants(deadline.remaining)
        if self.index(deadline.remaining) > 2:
            raise UndecidedError("for an algebra given by matrices, only the local indices are computed.")
        return dict.fromkeys(self.local_indices(), fmpq(1, 2))
