"""The proofs of Lemma 15 and Theorem 7, run on given anticommuting units."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, VerificationError
from algebra.rings.base import NumberLike, Ring
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.rational_linear import Span
from algebra.rings.scalars import Scalar, scalars_of
from algebra.simple.closure import closure
from algebra.simple.matrix_lists import SquareLike, combination, rational_vector, scalar_of, square_matrices
from algebra.simple.presented import AlgebraElement
from algebra.simple.quaternion_products import are_matrix_units, split_product
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.values import Value


@dataclass(frozen=True)
class _ScalarMatrices:
    """The multiples of the identity, as a copy of the ring of their entries."""

    one: Matrix

    @property
    def ring(self) -> Ring[Scalar]:
        return scalars_of(self.one.ring)

    def __call__(self, value: NumberLike) -> Matrix:
        return self.one * value

    def read(self, matrix: Matrix) -> Scalar:
        return matrix[0, 0].components()[0]


@dataclass(frozen=True)
class _CommutingMatrices:
    """A copy of `ring` in which its basis is these matrices."""

    ring: ArtinRing
    images: tuple[Matrix, ...]

    def __call__(self, value: NumberLike) -> Matrix:
        return combination(self.ring(value).coordinates(), self.images)

    def read(self, matrix: Matrix) -> Scalar:
        span = Span(list(map(rational_vector, self.images)))
        return self.ring.from_coordinates(span.express([rational_vector(matrix)]).entries())


@dataclass(frozen=True, eq=False)
class QuaternionPairs(Value):
    """Pair p generates a copy of algebras[p] over `ring`, and commutes with the other pairs.

    `embed` gives the matrix of an element of the ring.

    >>> from algebra import anticommuting_family
    >>> found = quaternion_pairs(anticommuting_family(1))
    >>> e, f = found.pairs[1]
    >>> e @ e == found.embed(found.algebras[1].a)
    True
    """

    ring: Ring[Scalar]
    algebras: list[QuaternionAlgebra]
    pairs: list[tuple[Matrix, Matrix]]
    embed: Callable[[NumberLike], Matrix]

    def _key(self) -> tuple[object, ...]:
        return self.algebras, self.pairs

    def __post_init__(self) -> None:
        for algebra, (e, f) in zip(self.algebras, self.pairs, strict=True):
            if (e @ e, f @ f, e @ f) != (self.embed(algebra.a), self.embed(algebra.b), -(f @ e)):
                raise VerificationError("a quaternion pair is wrong.")
        for first, second in itertools.combinations(self.pairs, 2):
            if any(x @ y != y @ x for x in first for y in second):
                raise VerificationError("two quaternion pairs do not commute.")


def _is_invertible(matrix: Matrix) -> bool:
    scalar = scalar_of(matrix)
    return matrix.is_invertible() if scalar is None else scalar.is_unit()


def _ring_of_squares(squares: Sequence[Matrix], deadline: Deadline) -> _ScalarMatrices | _CommutingMatrices:
    if all(scalar_of(square) is not None for square in squares):
        return _ScalarMatrices(squares[0] ** 0)
    algebra = closure(squares, deadline)
    ring, rows = algebra.centre("Q[the squares]")
    return _CommutingMatrices(ring, tuple(map(algebra.matrix, rows.tolist())))


def quaternion_pairs(
    units: Iterable[SquareLike], time_limit: float | None = DEFAULT_TIME_LIMIT
) -> QuaternionPairs:
    """Lemma 15: 2s or 2s + 1 anticommuting units give s commuting quaternion pairs over their squares' ring.

    >>> from algebra import anticommuting_family
    >>> quaternion_pairs(anticommuting_family(1)).algebras
    [(1, -1) over Q, (-1, -1) over Q]
    """
    matrices = square_matrices(units)
    if len(matrices) < 2:
        raise InputError("at least two units are needed.")
    if failing := next(Relation.ANTICOMMUTING.failing_pairs(matrices), None):
        raise InputError(f"matrices {failing[0] + 1} and {failing[1] + 1} do not anticommute.")
    squares = [matrix @ matrix for matrix in matrices]
    for index, square in enumerate(squares):
        if not _is_invertible(square):
            raise InputError(f"matrix {index + 1} is not invertible.")
    scalars = _ring_of_squares(squares, Deadline(time_limit))
    pairs = []
    product = matrices[0] ** 0
    for first, second in zip(matrices[0::2], matrices[1::2], strict=False):
        pairs.append((product @ first, product @ second))
        product = product @ first @ second
    algebras = [QuaternionAlgebra(scalars.read(e @ e), scalars.read(f @ f), scalars.ring) for e, f in pairs]
    return QuaternionPairs(scalars.ring, algebras, pairs, scalars)


def _image(element: AlgebraElement, basis: Sequence[Matrix], found: QuaternionPairs) -> Matrix:
    """The matrix of a non-zero element, given those of the basis."""
    terms = [found.embed(c) @ x for c, x in zip(element.coordinates, basis, strict=True) if c]
    return sum(terms[1:], terms[0])


def matrix_units(
    units: Iterable[SquareLike], time_limit: float | None = DEFAULT_TIME_LIMIT
) -> list[list[Matrix]]:
    """Theorem 7: the matrix units E[i][j] of size 2^(s-1), from 2s or 2s + 1 anticommuting units.

    >>> from algebra import anticommuting_family
    >>> len(matrix_units(anticommuting_family(2)))
    4
    """
    deadline = Deadline(time_limit)
    found = quaternion_pairs(units, time_limit)
    algebra = found.algebras[0]
    e, f = found.pairs[0]
    result = [[e**0]]
    # Each step splits off a factor M_2, and leaves one quaternion pair that commutes with it.
    for other, (g, h) in zip(found.algebras[1:], found.pairs[1:], strict=True):
        split = split_product(algebra, other, deadline.remaining)
        basis = [x @ y for x in (e**0, e, f, e @ f) for y in (g**0, g, h, g @ h)]
        new = [[_image(unit, basis, found) for unit in row] for row in split.matrix_units]
        result = [[x @ y for x in old_row for y in new_row] for old_row in result for new_row in new]
        algebra = split.algebra
        e, f = (_image(generator, basis, found) for generator in split.generators)
    if not are_matrix_units(result):
        raise VerificationError("the matrix units are wrong.")
    return result
