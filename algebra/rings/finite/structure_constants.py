"""The multiplication table of an algebra with a finite basis. Elements are their coordinates on it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat

from algebra.deadline import check_time
from algebra.rings.base import Ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.values import Value

Coordinates = tuple[Scalar, ...]
# The non-zero coordinates of an element, each after its position.
Terms = list[tuple[int, Scalar]]

# Flattening a larger table costs more than it saves.
_MOST_FLATTENED = 32


def terms_of(coordinates: Sequence[Scalar]) -> Terms:
    return [(k, c) for k, c in enumerate(coordinates) if c]


class StructureConstants(Value):
    """An associative algebra over the commutative ring `scalars`, with the identity `one`.

    `products[i][j]` is the product of basis elements i and j.
    """

    def __init__(self, scalars: Ring[Scalar], products: list[list[Terms]], one: Sequence[Scalar]) -> None:
        self.scalars = scalars
        self.one: Coordinates = tuple(one)
        self._products = products

    @classmethod
    def of_matrix_units(cls, scalars: Ring[Scalar], size: int) -> StructureConstants:
        """The size x size matrices, with their entries row by row as coordinates."""
        cells = list(itertools.product(range(size), repeat=2))
        products = [[[(i * size + l, scalars.one)] if j == k else [] for k, l in cells] for i, j in cells]
        return StructureConstants(scalars, products, [scalars.rational(int(i == j)) for i, j in cells])

    @property
    def products(self) -> list[list[Terms]]:
        return self._products

    @property
    def dimension(self) -> int:
        return len(self.one)

    def _key(self) -> tuple[object, ...]:
        return self.scalars, self.products

    def __hash__(self) -> int:
        # Hashing every constant would cost a numerical evaluation for each.
        return hash((self.scalars, self.dimension))

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Coordinates:
        check_time()
        result = [self.scalars.zero] * self.dimension
        for (i, x), (j, y) in itertools.product(terms_of(left), terms_of(right)):
            for k, constant in self.products[i][j]:
                result[k] += x * y * constant
        return tuple(result)

    def tensor(self, other: StructureConstants) -> StructureConstants:
        """The tensor product with an algebra over the same ring, whose basis varies fastest."""

        def combined(first: Terms, second: Terms) -> Terms:
            terms = ((k * other.dimension + l, x * y) for k, x in first for l, y in second)
            return [(position, constant) for position, constant in terms if constant]

        products = []
        for own_row, other_row in itertools.product(self.products, other.products):
            check_time()
            products.append([combined(first, second) for first in own_row for second in other_row])
        return StructureConstants(self.scalars, products, [x * y for x in self.one for y in other.one])


class RationalConstants(StructureConstants):
    """The same over Q, kept in FLINT's matrices for speed. Row j of `matrices[i]` is `products[i][j]`."""

    def __init__(self, matrices: Sequence[fmpq_mat], one: Sequence[fmpq]) -> None:
        self.scalars = RATIONALS
        self.one = tuple(map(RATIONALS.rational, one))
        self.one_row = list(one)
        self.matrices = tuple(matrices)

    @cached_property
    def products(self) -> list[list[Terms]]:
        def terms(row: Sequence[fmpq]) -> Terms:
            return [(k, RATIONALS.rational(c)) for k, c in enumerate(row) if c]

        return [list(map(terms, matrix.tolist())) for matrix in self.matrices]

    def _key(self) -> tuple[object, ...]:
        return (self.matrices,)

    def __reduce__(self) -> tuple[Callable[..., RationalConstants], tuple[object, ...]]:
        return _restored, ([matrix.tolist() for matrix in self.matrices], self.one_row)

    @cached_property
    def flat(self) -> fmpq_mat:
        """Row i has the entries of `matrices[i]`."""
        return fmpq_mat([matrix.entries() for matrix in self.matrices])

    def left(self, element: Sequence[fmpq]) -> fmpq_mat:
        """Row j is the element times basis element j."""
        size = self.dimension
        if size <= _MOST_FLATTENED:
            return fmpq_mat(size, size, (fmpq_mat(1, size, element) * self.flat).entries())
        terms = (matrix * c for matrix, c in zip(self.matrices, element, strict=True) if c)
        return sum(terms, fmpq_mat(size, size))

    def right(self, element: Sequence[fmpq]) -> fmpq_mat:
        """Row j is basis element j times the element."""
        row = fmpq_mat(1, self.dimension, element)
        return fmpq_mat([(row * matrix).entries() for matrix in self.matrices])

    def times(self, left: Sequence[fmpq], right: Sequence[fmpq]) -> list[fmpq]:
        row = fmpq_mat(1, self.dimension, right)
        terms = (row * matrix * c for matrix, c in zip(self.matrices, left, strict=True) if c)
        return sum(terms, fmpq_mat(1, self.dimension)).entries()

    def is_unit(self, element: Sequence[fmpq]) -> bool:
        return self.left(element).rank() == self.dimension

    def quotient(self, element: Sequence[fmpq], unit: Sequence[fmpq]) -> list[fmpq]:
        """The element times the unit's inverse."""
        return self.right(unit).transpose().solve(fmpq_mat(self.dimension, 1, element)).entries()

    @cached_property
    def trace_form(self) -> fmpq_mat:
        """The traces of the products of two basis elements. Its kernel is the algebra's radical."""
        traces = fmpq_mat([[sum(matrix[k, k] for k in range(self.dimension))] for matrix in self.matrices])
        return fmpq_mat([(matrix * traces).entries() for matrix in self.matrices])


def _restored(matrices: Sequence[Sequence[Sequence[fmpq]]], one: Sequence[fmpq]) -> RationalConstants:
    """FLINT's matrices do not pickle, so they travel as lists."""
    return RationalConstants([fmpq_mat(rows) for rows in matrices], one)
