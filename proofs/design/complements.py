"""The two questions in growing groups of lattice vectors: what is orthogonal, and what extends to a basis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq_mat, fmpz_mat

from algebra.lattices.integer_arrays import Integers, integers, product, to_flint
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.rational_linear import kernel
from proofs.design.short_bases import Vector, reduced, restricted, unit_rows

_REMEMBERED = 512


class Complements:
    """Sublattices on which `forms` vanish against given vectors, with bases that are short for `gram`.

    `work` counts what they cost, so that a search can end at the same point on every machine.
    """

    def __init__(self, forms: Integers, gram: fmpz_mat) -> None:
        self._size = gram.nrows()
        self._forms = forms.reshape(-1, self._size)
        self._gram = gram
        self.whole = unit_rows(self._size)
        self.work = 0
        self._obstacle = lru_cache(_REMEMBERED)(self._new_obstacle)
        self._of_one = lru_cache(_REMEMBERED)(self._new_of_one)

    def _new_obstacle(self, vector: Vector) -> fmpz_mat:
        """A sum of squares that is zero just on the complement. So is a sum of these, for several vectors."""
        self.work += self._size**2 // 4
        images = product(self._forms, integers(vector, self._size, 1))
        equations = to_flint(images.reshape(-1, self._size))
        return equations.transpose() * equations

    def _new_of_one(self, vector: Vector) -> fmpz_mat:
        return self._zeros(self.whole, self._obstacle(vector))

    def _zeros(self, lattice: fmpz_mat, obstacle: fmpz_mat) -> fmpz_mat:
        rank = lattice.nrows()
        self.work += 20 + rank * self._size // 4
        equations = restricted(obstacle, lattice)
        if equations.is_zero():
            return lattice
        self.work += rank**3 // 8
        solutions = kernel(fmpq_mat(equations))
        if not solutions:
            return fmpz_mat(0, self._size)
        self.work += 100 + 4 * len(solutions) * rank
        return reduced(short_integral_basis(solutions) * lattice, self._gram)

    def within(self, lattice: fmpz_mat, vectors: Sequence[Vector]) -> fmpz_mat:
        """The members of a lattice that are mutually orthogonal to all these vectors."""
        if vectors and lattice is self.whole:
            lattice = self._of_one(vectors[0])
            vectors = vectors[1:]
        if not vectors or not lattice.nrows():
            return lattice
        first, *others = map(self._obstacle, vectors)
        return self._zeros(lattice, sum(others, first))


class PartialBasis:
    """Vectors that are part of some basis of Z^n. With those taken so far, `rest` is such a basis.

    >>> basis = PartialBasis(2)
    >>> basis.take((1, 1)), basis.take((1, -1)), basis.take((2, 3))
    (True, False, True)
    """

    def __init__(self, size: int) -> None:
        self.rest = [tuple(int(i == j) for j in range(size)) for i in range(size)]
        # Each gives a vector's coordinate on one of the rest.
        self._duals = list(self.rest)

    def can_take_from(self, lattice: fmpz_mat) -> bool:
        """Whether no prime rules out all of its vectors."""
        if not self.rest or not lattice.nrows():
            return False
        return math.gcd(*map(int, (fmpz_mat(self._duals) * lattice.transpose()).entries())) == 1

    def take(self, vector: Vector) -> bool:
        """Add the vector, unless no basis holds it together with those before."""
        support = [(k, x) for k, x in enumerate(vector) if x]
        coordinates = [sum(dual[k] * x for k, x in support) for dual in self._duals]
        if math.gcd(*coordinates) != 1:
            return False
        # Euclid's algorithm changes the rest until the vector needs only one of them, which it replaces.
        while len(used := [k for k, x in enumerate(coordinates) if x]) > 1:
            pivot = min(used, key=lambda k: abs(coordinates[k]))
            used.remove(pivot)
            for k in used:
                times, coordinates[k] = divmod(coordinates[k], coordinates[pivot])
                self._duals[k] = plus_multiple(self._duals[k], -times, self._duals[pivot])
                self.rest[pivot] = plus_multiple(self.rest[pivot], times, self.rest[k])
        del self.rest[used[0]], self._duals[used[0]]
        return True


def plus_multiple(vector: Vector, times: int, other: Vector) -> Vector:
    return tuple(x + times * y for x, y in zip(vector, other, strict=True))
