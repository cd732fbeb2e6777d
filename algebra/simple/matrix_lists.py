"""Lists of matrices: reading them, their combinations, and their coordinates over Q."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import fmpq

from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.rings.base import E, Element, Rational, Ring
from algebra.rings.linear.matrices import Matrix, MatrixLike, exact_matrix, in_common_ring
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import Scalar, scalars_of


class UnexpandedMatrix(ABC):
    """Something that stands for a matrix, such as a Kronecker word."""

    @abstractmethod
    def element(self) -> Matrix:
        """The matrix."""


SquareLike: TypeAlias = "MatrixLike | Element | UnexpandedMatrix"


def as_square(item: SquareLike) -> Matrix:
    """An element of an algebra is a 1 x 1 matrix over it."""
    if isinstance(item, UnexpandedMatrix):
        return item.element()
    if isinstance(item, Element):
        return Matrix.of_elements(item.ring, [[item]])
    return exact_matrix(item)


def listed(items: Iterable[SquareLike]) -> list[SquareLike]:
    """One or more items."""
    if isinstance(items, str | os.PathLike) or not isinstance(items, Iterable):
        raise InputError(
            f"{quoted(items)} is not a list of matrices.", "For those of a code, give load_code(...).basis."
        )
    given = list(items)
    if not given:
        raise InputError("there are no matrices.")
    return given


def square_matrices(items: Iterable[SquareLike]) -> list[Matrix]:
    """Matrices, algebra elements or words, as square matrices of one size over one ring."""
    matrices: list[Matrix] = []
    for number, item in enumerate(listed(items), 1):
        with at(f"matrix {number}"):
            matrices.append(as_square(item))
            size = matrices[0].shape[0]
            if matrices[-1].shape != (size, size):
                raise InputError("the matrices must be square and of one size.")
    return in_common_ring(matrices)


def rational_vector(matrix: Matrix) -> list[fmpq]:
    """The coordinates over Q of a matrix of algebraic numbers, or of algebra elements over them."""
    field = scalars_of(matrix.ring)
    if not isinstance(field, NumberField):
        raise InputError(
            f"the entries must be algebraic numbers, and these lie in {matrix.ring}.",
            "Give each parameter an algebraic value.",
        )
    if matrix.is_numeric:
        zeros = [fmpq(0)] * (matrix.shape[0] * matrix.shape[1])
        parts = (matrix.slices[m].entries() if m in matrix.slices else zeros for m in field.monomials)
        return [x for part in parts for x in part]
    return [q for entry in matrix.entries() for c in entry.components() for q in field.lift(c).coordinates()]


def combination(coefficients: Sequence[Rational | E], matrices: Sequence[Matrix[E]]) -> Matrix[E]:
    terms = (matrix * c for c, matrix in zip(coefficients, matrices, strict=True) if c)
    return sum(terms, matrices[0] * 0)


def scalar_of(matrix: Matrix) -> Scalar | None:
    """The scalar that the matrix is a multiple of the identity by, if it is one."""
    value = matrix[0, 0].components()[0]
    return value if matrix == matrix**0 * value else None


def independent_columns(columns: Iterable[Sequence[E]], field: Ring[E]) -> Matrix[E]:
    """The matrix of those that are no combinations of earlier ones."""
    kept: list[Sequence[E]] = []
    for column in columns:
        check_time()
        if any(column) and Matrix.of_elements(field, [*kept, column]).rank() > len(kept):
            kept.append(column)
    return Matrix.of_elements(field, kept).transpose()
