"""The proofs of Lemma 15 and Theorem 7, run on given anticommuting units."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mat

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, VerificationError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.rational_linear import Span
from algebra.simple.closure import closure
from algebra.simple.generated import square_matrices
from algebra.simple.quaternion_products import are_matrix_units, split_product
from algebra.simple.quaternions import QuaternionAlgebra


@dataclass(frozen=True)
class QuaternionPairs:
    """Pair p generates a copy of algebras[p] over `ring`, and commutes with the other pairs.

    `embed` gives the matrix of an element of the ring.
    """

    ring: Any
    algebras: list[QuaternionAlgebra]
    pairs: list[tuple[Matrix, Matrix]]
    embed: Callable[[Any], Matrix]

    def __post_init__(self) -> None:
        for algebra, (e, f) in zip(self.algebras, self.pairs, strict=True):
            if (e @ e, f @ f, e @ f) != (self.embed(algebra.a), self.embed(algebra.b), -(f @ e)):
                raise VerificationError("a quaternion pair is wrong.")
        for first, second in itertools.combinations(self.pairs, 2):
            if any(x @ y != y @ x for x in first for y in second):
                raise VerificationError("two quaternion pairs do not commute.")


def _scalar_of(matrix: Matrix) -> Any:
    value = matrix[0, 0].components()[0]
    return value if matrix == matrix**0 * value else None


def _ring_of_squares(
    squares: list[Matrix], deadline: Deadline
) -> tuple[Any, Callable[[Matrix], Any], Callable[[Any], Matrix]]:
    one = squares[0] ** 0
    if all(_scalar_of(square) is not None for square in squares):
        return getattr(one.ring, "centre", one.ring), _scalar_of, lambda value: one * value
    algebra = closure(squares, deadline)
    ring, rows = algebra.centre("Q[the squares]")
    span: Any = Span(rows.tolist())
    return (
        ring,
        lambda matrix: ring.from_coordinates(span.coordinates([algebra.coordinates(matrix)]).entries()),
        lambda value: algebra.matrix((fmpq_mat([ring(value).coordinates()]) * rows).entries()),
    )


def quaternion_pairs(units: Iterable[Any], time_limit: float | None = DEFAULT_TIME_LIMIT) -> QuaternionPairs:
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
        if not (square.is_invertible() if (scalar := _scalar_of(square)) is None else scalar.is_unit()):
            raise InputError(f"matrix {index + 1} is not invertible.")
    ring, read, embed = _ring_of_squares(squares, Deadline(time_limit))
    pairs, product = [], matrices[0] ** 0
    for first, second in zip(matrices[0::2], matrices[1::2], strict=False):
        pairs.append((product @ first, product @ second))
        product = product @ first @ second
    return QuaternionPairs(
        ring, [QuaternionAlgebra(read(e @ e), read(f @ f), ring) for e, f in pairs], pairs, embed
    )


def matrix_units(units: Iterable[Any], time_limit: float | None = DEFAULT_TIME_LIMIT) -> list[list[Matrix]]:
    """Theorem 7: the matrix units E[i][j] of size 2^(s-1), from 2s or 2s + 1 anticommuting units.

    >>> from algebra import anticommuting_family
    >>> len(matrix_units(anticommuting_family(2)))
    4
    """
    deadline = Deadline(time_limit)
    found = quaternion_pairs(units, time_limit)
    algebra, (e, f) = found.algebras[0], found.pairs[0]
    result = [[e**0]]
    for other, (g, h) in zip(found.algebras[1:], found.pairs[1:], strict=True):
        split = split_product(algebra, other, deadline.remaining)
        basis = [x @ y for x in (e**0, e, f, e @ f) for y in (g**0, g, h, g @ h)]

        def image(element: Any, basis: list[Matrix] = basis) -> Matrix:
            terms = [found.embed(c) @ x for c, x in zip(element.coordinates, basis, strict=True) if c]
            return sum(terms[1:], terms[0])

        new = [list(map(image, row)) for row in split.matrix_units]
        result = [[x @ y for x in old_row for y in new_row] for old_row in result for new_row in new]
        algebra, (e, f) = split.algebra, map(image, split.generators)
    if not are_matrix_units(result):
        raise VerificationError("the matrix units are wrong.")
    return result
