"""A code as a lattice of matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat

from algebra.codes.code import Code
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.number_fields import RATIONALS


def delta(codeword: Matrix) -> Any:
    """det(XX*)."""
    if codeword.shape[0] > codeword.shape[1]:
        return RATIONALS.zero
    if not codeword.is_square:
        return (codeword @ codeword.adjoint()).det()
    determinant = codeword.det()
    return determinant * determinant.conjugate()


def gram_matrix(basis: Sequence[Matrix]) -> Matrix:
    """Re tr(A_i A_j*)."""
    rows = Matrix.of_elements(basis[0].ring, (matrix.entries() for matrix in basis))
    products = rows @ rows.adjoint()
    gram = (products + products.transpose()) / 2
    return gram.over(RATIONALS) if all(x.as_rational() is not None for x in gram.entries()) else gram


def has_cubic_shaping(code: Code, gram: Matrix) -> bool:
    """Whether a codeword's energy is a constant times that of its symbols."""
    own = gram_matrix(in_common_ring([Matrix([[unit]]) for unit in code.symbol_kind.units]))
    return gram == Matrix.identity(len(code.symbols)).kronecker(own) * gram[0, 0]


def reducing_rows(basis: Sequence[Matrix]) -> list[list[int]]:
    """A unimodular matrix whose rows give short codewords. Floats choose it, and any choice is correct."""
    with np.errstate(all="ignore"):
        vectors = np.array([matrix.to_numpy().ravel() for matrix in basis]).view(float)
        scaled = (
            np.nan_to_num(vectors / abs(vectors).max() * 2.0**44, posinf=0, neginf=0).round().astype(np.int64)
        )
    # The identity beside the vectors keeps them independent, and records the transformation.
    reduced = fmpz_mat(np.hstack([scaled, np.eye(len(basis), dtype=np.int64)]).tolist()).lll()
    return [list(map(int, row[-len(basis) :])) for row in reduced.tolist()]
