"""Linear algebra over Q on lists of matrices."""

from flint import fmpq_mat, fmpz_mat

from .clock import check_time
from .matrices import Matrix
from .reading import require


def _rows(matrices: list[Matrix]) -> fmpz_mat:
    """The coefficients of all entries, times one common denominator."""
    vectors = []
    for m in matrices:
        check_time()
        vectors.append(
            {(i, j, e): c for i, row in enumerate(m) for j, x in enumerate(row) for e, c in x.terms()}
        )
    keys = list({key for vector in vectors for key in vector})
    entries = []
    for vector in vectors:
        check_time()
        entries += [vector.get(key, 0) for key in keys]
    whole, _ = fmpq_mat(len(vectors), len(keys), entries).numer_denom()
    return whole


def rank(matrices: list[Matrix]) -> int:
    rows = _rows(matrices)
    # The Gram matrix has the same rank, and is far smaller.
    return int((rows * rows.transpose()).rank())


def spans(spanning: list[Matrix], others: list[Matrix]) -> bool:
    return rank(spanning + others) == rank(spanning)


def integer_coordinates(basis: list[Matrix], others: list[Matrix], step: str) -> fmpz_mat:
    """A row for each of the others, which have to lie in the lattice of these independent matrices."""
    listed = _rows(basis + others).tolist()
    own, rows = fmpq_mat(listed[: len(basis)]), fmpq_mat(listed[len(basis) :])
    found = rows * own.transpose() * (own * own.transpose()).inv()
    whole, denominator = found.numer_denom()
    require(denominator == 1 and found * own == rows, step)
    return whole
