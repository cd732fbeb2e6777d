"""What the algebra of the matrices A_1^-1 A_i says about singular codewords."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq, fmpq_mat

from algebra.codes.generated import normalised
from algebra.deadline import Deadline
from algebra.errors import LimitError, UndecidedError
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.rational_linear import identity, kernel, with_pair_sums
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import independent_columns
from algebra.simple.zero_divisors import by_factoring
from proofs.diversity.codewords import Basis

_SHORT_ELEMENTS = 200


def algebra_of(basis: Basis, deadline: Deadline) -> GeneratedAlgebra | None:
    """The algebra of the normalised basis, if there is one and it is found in time."""
    with suppress(UndecidedError, LimitError):
        if matrices := normalised(basis):
            return GeneratedAlgebra(matrices, deadline.remaining)
    return None


def index_of(algebra: GeneratedAlgebra | None, deadline: Deadline) -> int | None:
    if algebra is None or not algebra.is_central_simple:
        return None
    with suppress(UndecidedError):
        return algebra.index(deadline.remaining)
    return None


def _zero_divisors(algebra: GeneratedAlgebra, deadline: Deadline) -> Iterator[list[fmpq]]:
    if algebra.is_central_simple and algebra.degree == 2:
        divisor = algebra.quaternion_form[0].zero_divisor(deadline.remaining)
        if divisor is not None:
            yield algebra.coordinates(algebra.from_quaternion(divisor))
        return
    for row in itertools.islice(with_pair_sums(identity(algebra.dimension).tolist()), _SHORT_ELEMENTS):
        deadline.check()
        yield from by_factoring(algebra.closure.constants, [row])


def singular_vector(basis: Basis, algebra: GeneratedAlgebra, deadline: Deadline) -> list[int] | None:
    """A lattice vector that some zero divisor annihilates. Finding none proves nothing."""
    lattice = [algebra.coordinates(matrix) for matrix in normalised(basis)]
    constants = algebra.closure.constants
    sides = [list(map(side, lattice)) for side in (constants.right, constants.left)]
    with suppress(UndecidedError):
        for divisor in _zero_divisors(algebra, deadline):
            row = fmpq_mat([divisor])
            for actions in sides:
                products = fmpq_mat([(row * action).entries() for action in actions])
                if annihilated := kernel(products.transpose()):
                    return list(map(int, short_integral_basis(annihilated).tolist()[0]))
    return None


def diagonal_blocks(basis: Basis, algebra: GeneratedAlgebra) -> list[Basis]:
    """For a product of simple algebras: the code in each factor. The determinant is the product of theirs."""
    matrices = normalised(basis)
    field = basis[0].ring
    blocks: list[Basis] = []
    for idempotent in algebra.central_idempotents():
        image = independent_columns(idempotent.over(field).transpose().rows, field)
        back = (image.adjoint() @ image).inverse() @ image.adjoint()
        blocks.append([back @ matrix @ image for matrix in matrices])
    return blocks
