"""A finitely generated subgroup of Q^n, as a value."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.rings.rational_linear import Span
from algebra.values import Value

RationalVector = Sequence[int | fmpz | fmpq]

# One Hermite form of very many rows is slower than several of a few.
_ROWS_AT_ONCE = 64


def _hermite_basis(generators: fmpq_mat) -> list[list[fmpq]]:
    whole, denominator = generators.numer_denom()
    rows = whole.tolist()
    basis: list[list[fmpz]] = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        check_time()
        hermite = fmpz_mat(basis + rows[start : start + _ROWS_AT_ONCE]).hnf()
        basis = [row for row in hermite.tolist() if any(row)]
    return [[fmpq(x, denominator) for x in row] for row in basis]


class Lattice(Value):
    """The integer combinations of some rational vectors, which may be dependent.

    The vectors have `dimension` coordinates. `basis` is the Hermite normal form, so equal lattices have the
    same one. Lengths and duals are those of the dot product.

    >>> even = Lattice([[2, 0], [0, 2], [1, 1]])
    >>> even.basis, [3, 5] in even, even.index_in(Lattice([[1, 0], [0, 1]]))
    (((1, 1), (0, 2)), True, 2)
    >>> even.dual().basis
    ((1/2, 1/2), (0, 1))
    """

    def __init__(self, generators: Sequence[RationalVector]) -> None:
        lengths = set(map(len, generators))
        if len(lengths) != 1 or 0 in lengths:
            raise InputError("a lattice needs one or more vectors, all with the same number of coordinates.")
        self.dimension = lengths.pop()
        self.basis = tuple(map(tuple, _hermite_basis(fmpq_mat(list(generators)))))

    def _key(self) -> tuple[object, ...]:
        return self.dimension, self.basis

    def __repr__(self) -> str:
        return f"<lattice of rank {self.rank} in Q^{self.dimension}>"

    @property
    def rank(self) -> int:
        """The number of vectors in a basis."""
        return len(self.basis)

    @property
    def matrix(self) -> fmpq_mat:
        """The basis, as the rows of a matrix."""
        return fmpq_mat(self.rank, self.dimension, [x for row in self.basis for x in row])

    @cached_property
    def _span(self) -> Span:
        return Span(self.basis)

    def _require_dimension(self, dimension: int) -> None:
        if dimension != self.dimension:
            raise InputError(f"the lattice has vectors of {self.dimension} coordinates, not {dimension}.")

    def coordinates(self, vector: RationalVector) -> list[int] | None:
        """The vector's coefficients on `basis`, or None if it is not in the lattice."""
        self._require_dimension(len(vector))
        if not any(vector):
            return [0] * self.rank
        found = self._span.coordinates([list(map(fmpq, vector))]) if self.basis else None
        if found is None or any(x.q != 1 for x in found.entries()):
            return None
        return list(map(int, found.entries()))

    def __contains__(self, vector: RationalVector) -> bool:
        return self.coordinates(vector) is not None

    def index_in(self, larger: Lattice) -> int:
        """The number of cosets of this lattice in one of the same rank that contains it."""
        larger._require_dimension(self.dimension)
        rows = [row for row in map(larger.coordinates, self.basis) if row is not None]
        if len(rows) < self.rank:
            raise InputError("the lattice is not contained in the other, so it has no index there.")
        if self.rank < larger.rank:
            raise InputError("the lattice has a lower rank than the other, so its index is infinite.")
        return abs(int(fmpz_mat(rows).det()))

    def covolume(self) -> fmpq:
        """The volume of a cell, for a lattice of full rank."""
        if self.rank < self.dimension:
            raise InputError("the lattice does not have full rank, so its cells have no volume.")
        volume = fmpq(1)
        for k, row in enumerate(self.basis):
            volume *= row[k]
        return volume

    def dual(self) -> Lattice:
        """The vectors in this lattice's span whose products with all of its vectors are integers."""
        if not self.basis:
            return self
        rows = self.matrix
        if self.rank == self.dimension:
            return Lattice(rows.inv().transpose().tolist())
        return Lattice((rows * rows.transpose()).solve(rows).tolist())

    def reduced_basis(self) -> list[list[fmpq]]:
        """A basis of short vectors, by LLL."""
        if not self.basis:
            return []
        whole, denominator = self.matrix.numer_denom()
        return (fmpq_mat(whole.lll()) / denominator).tolist()
