"""What the algebra of the matrices A_1^-1 A_i says about singular codewords."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline
from algebra.errors import LimitError, UndecidedError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.rational_linear import identity, kernel, short_integral_basis, with_pair_sums
from algebra.simple.generated import GeneratedAlgebra

_SHORT_ELEMENTS = 200


def normalised(basis: Sequence[Matrix]) -> list[Matrix] | None:
    """The basis with an invertible member divided out, if it is square and algebraic and has one."""
    unit = next((matrix for matrix in basis if matrix.is_numeric and matrix.is_invertible()), None)
    inverse = unit and unit.inverse()
    return None if inverse is None else [inverse @ matrix for matrix in basis]


def algebra_of(basis: Sequence[Matrix], deadline: Deadline) -> GeneratedAlgebra | None:
    with suppress(UndecidedError, LimitError):
        matrices = normalised(basis)
        return GeneratedAlgebra(matrices, deadline.remaining) if matrices else None
    return None


def index_of(algebra: GeneratedAlgebra | None, deadline: Deadline) -> int | None:
    with suppress(UndecidedError):
        return algebra.index(deadline.remaining) if algebra and algebra.is_central_simple else None
    return None


def _zero_divisors(algebra: GeneratedAlgebra, deadline: Deadline) -> Iterator[list[fmpq]]:
    table = algebra.closure
    if algebra.is_central_simple and algebra.degree == 2:
        if (divisor := algebra.quaternion_form[0].zero_divisor(deadline.remaining)) is not None:
            yield algebra.coordinates(algebra.from_quaternion(divisor))
        return
    for row in itertools.islice(with_pair_sums(identity(table.dimension).tolist()), _SHORT_ELEMENTS):
        deadline.check()
        left = table.left(row)
        factors = left.minpoly().factor()[1]
        for factor, _ in factors if sum(count for _, count in factors) > 1 else ():
            value = fmpq_mat(1, table.dimension)
            for coefficient in reversed(factor.coeffs()):
                value = value * left + fmpq_mat([table.one]) * coefficient
            yield value.entries()


def singular_vector(
    basis: Sequence[Matrix], algebra: GeneratedAlgebra, deadline: Deadline
) -> list[int] | None:
    """A lattice vector that some zero divisor annihilates. Finding none proves nothing."""
    lattice = fmpq_mat([algebra.coordinates(matrix) for matrix in normalised(basis) or ()])
    with suppress(UndecidedError):
        for divisor in _zero_divisors(algebra, deadline):
            for action in (algebra.closure.left(divisor), algebra.closure.right(divisor)):
                if found := kernel((lattice * action).transpose()):
                    return list(map(int, short_integral_basis(found).tolist()[0]))
    return None


def diagonal_blocks(basis: Sequence[Matrix], algebra: GeneratedAlgebra) -> list[list[Matrix]]:
    """For a product of simple algebras: the code in each factor. The determinant is the product of theirs."""
    matrices, blocks = normalised(basis) or [], []
    for idempotent in algebra.central_idempotents():
        columns: list[Sequence[object]] = []
        for column in idempotent.transpose().rows:
            if any(column) and Matrix([*columns, column]).rank() > len(columns):
                columns.append(column)
        image = Matrix(columns).transpose()
        back = (image.adjoint() @ image).inverse() @ image.adjoint()
        blocks.append([back @ matrix @ image for matrix in matrices])
    return blocks
