"""Short bases, by LLL."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mat, fmpz_mat

from algebra.rings.rational_linear import identity

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_ROUNDING_SCALE = 2.0**44


def short_integral_basis(rows: Sequence[Sequence[fmpq]]) -> fmpz_mat:
    """An LLL-reduced basis of all integer vectors in the span of independent rows.

    It depends only on the span.
    """
    reduced, denominator = fmpq_mat(list(rows)).rref()[0].numer_denom()
    size = len(rows)
    columns = {tuple(x % denominator for x in column) for column in reduced.transpose().tolist()}
    generators = [*(identity(size) * denominator).numer_denom()[0].tolist(), *map(list, sorted(columns))]
    # The combinations that give integer vectors are the dual of the lattice of the columns.
    dual = fmpq_mat(fmpz_mat(generators).hnf().tolist()[:size]).inv().transpose()
    return (dual * reduced).numer_denom()[0].lll()


def shortening_transform(vectors: Sequence[Sequence[int]]) -> list[list[int]]:
    """A unimodular matrix whose rows are short combinations of the vectors, which may be dependent."""
    count = len(vectors)
    # The identity beside the vectors keeps them independent, and records the transformation.
    extended = [[*vector, *(int(j == k) for j in range(count))] for k, vector in enumerate(vectors)]
    return [list(map(int, row[-count:])) for row in fmpz_mat(extended).lll().tolist()]


def shortening_gram(gram: fmpz_mat) -> fmpz_mat:
    """A unimodular matrix whose rows are short for a positive definite form."""
    _, transform = gram.lll(True, 0.99, 0.51, "gram", "exact")
    return transform


def shortening_floats(vectors: NDArray[np.complex128]) -> list[list[int]]:
    """As `shortening_transform`, for complex vectors. Their rounding only steers it."""
    import numpy as np

    with np.errstate(all="ignore"):
        parts = vectors.view(float)
        scaled = np.nan_to_num(parts / abs(parts).max() * _ROUNDING_SCALE, posinf=0, neginf=0)
    return shortening_transform(scaled.round().astype(np.int64).tolist())
