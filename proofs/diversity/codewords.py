"""A code as a lattice of matrices: the determinants of its codewords, and their lengths."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key

import numpy as np

from algebra.codes.code import Code
from algebra.lattices.reduction import shortening_floats
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar, real_sign

Basis = Sequence[Matrix[Scalar]]


def _compare(x: Scalar, y: Scalar) -> int:
    return real_sign(x - y)


by_size = cmp_to_key(_compare)


def delta(codeword: Matrix[Scalar]) -> Scalar:
    """det(XX*)."""
    if codeword.shape[0] > codeword.shape[1]:
        return RATIONALS.zero
    if not codeword.is_square:
        return (codeword @ codeword.adjoint()).det()
    determinant = codeword.det()
    return determinant * determinant.conjugate()


def gram_matrix(basis: Basis) -> Matrix[Scalar]:
    """Re tr(A_i A_j*)."""
    rows = Matrix.of_elements(basis[0].ring, (matrix.entries() for matrix in basis))
    products = rows @ rows.adjoint()
    gram = (products + products.transpose()) / 2
    if all(x.as_rational() is not None for x in gram.entries()):
        return gram.over(RATIONALS)
    return gram


def has_cubic_shaping(code: Code, gram: Matrix[Scalar]) -> bool:
    """Whether a codeword's energy is a constant times that of its symbols."""
    own = gram_matrix(in_common_ring([Matrix([[unit]]) for unit in code.symbol_kind.units]))
    return gram == Matrix.identity(len(code.symbols)).kronecker(own) * gram[0, 0]


def reducing_rows(basis: Basis) -> list[list[int]]:
    """A unimodular matrix whose rows give short codewords."""
    with np.errstate(all="ignore"):
        return shortening_floats(np.array([matrix.to_numpy().ravel() for matrix in basis]))
