"""Linear algebra over Q on FLINT. Vectors are rows."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz, nmod_mat

from algebra.errors import VerificationError

Vector = Sequence[int | fmpz | fmpq]
_QUICK_INVERSE_SIZE = 64
_PRIME = 2**61 - 1


def identity(size: int) -> fmpq_mat:
    return fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def kernel(matrix: fmpq_mat) -> list[list[fmpq]]:
    """A basis of the vectors v with matrix * v = 0."""
    columns, nullity = matrix.numer_denom()[0].nullspace()
    return [[fmpq(x) for x in row] for row in columns.transpose().tolist()[:nullity]]


def pivot_columns(matrix: fmpq_mat) -> list[int]:
    reduced, rank = matrix.rref()
    found: list[int] = []
    for row in range(rank):
        start = found[-1] + 1 if found else 0
        found.append(next(j for j in itertools.count(start) if reduced[row, j]))
    return found


def independent_rows(rows: Sequence[Vector]) -> list[int]:
    """The indices of the rows that are not combinations of earlier ones."""
    matrix = fmpq_mat(list(rows)).numer_denom()[0]
    # Rows that are independent modulo a prime are independent, and that needs no long numbers.
    most = min(matrix.nrows(), matrix.ncols())
    if most and nmod_mat(matrix.tolist()[:most], _PRIME).rank() == most:
        return list(range(most))
    # The Gram matrix has the same relations, and is much smaller for long rows.
    return pivot_columns(fmpq_mat(matrix * matrix.transpose()))


def orbit(row: Vector, action: fmpq_mat, count: int) -> list[list[fmpq]]:
    """The row times the first `count` powers of the action, from the power 0 on."""
    rows = itertools.accumulate([action] * (count - 1), fmpq_mat.__mul__, initial=fmpq_mat([row]))
    return [each.entries() for each in rows]


def with_pair_sums(rows: Sequence[list[fmpq]]) -> Iterator[list[fmpq]]:
    """The rows, and then the sums of two of them."""
    yield from rows
    for pair in itertools.combinations(rows, 2):
        yield [x + y for x, y in zip(*pair, strict=True)]


class Span:
    """The span of independent rows, with coordinates on them."""

    def __init__(self, rows: Sequence[Vector]) -> None:
        self.rows = fmpq_mat(list(rows))
        self._columns = pivot_columns(self.rows)
        self._square = fmpq_mat([[row[j] for j in self._columns] for row in rows])

    @cached_property
    def _inverse(self) -> fmpq_mat:
        return self._square.inv()

    def coordinates(self, vectors: Sequence[Vector]) -> fmpq_mat | None:
        """A row of coordinates for each vector, or None if one lies outside."""
        picked = fmpq_mat([[vector[j] for j in self._columns] for vector in vectors])
        # A large inverse takes many seconds that nothing can interrupt, and one vector does not need it.
        if len(vectors) == 1 and len(self._columns) > _QUICK_INVERSE_SIZE:
            found = self._square.transpose().solve(picked.transpose()).transpose()
        else:
            found = picked * self._inverse
        return found if found * self.rows == fmpq_mat(list(vectors)) else None

    def express(self, vectors: Sequence[Vector]) -> fmpq_mat:
        """The coordinates of vectors that are known to lie in the span."""
        found = self.coordinates(vectors)
        if found is None:
            raise VerificationError("a vector lies outside a span that should hold it.")
        return found


def signature(symmetric: fmpq_mat) -> int:
    """Positive less negative eigenvalues. All are real, so Descartes' rule of signs counts them exactly."""
    coefficients = symmetric.charpoly().coeffs()

    def changes(flip: int) -> int:
        signs = [c * flip**k > 0 for k, c in enumerate(coefficients) if c]
        return sum(x != y for x, y in itertools.pairwise(signs))

    return changes(1) - changes(-1)
