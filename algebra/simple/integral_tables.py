"""A ring that is a lattice, by its multiplication table in integers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq_mat

from algebra.deadline import check_time
from algebra.errors import VerificationError
from algebra.lattices.integer_arrays import (
    Integers,
    from_flint,
    largest,
    product,
    quotient,
    residues,
    to_flint,
    whole_stack,
)
from algebra.lattices.reduction import shortening_gram
from algebra.simple.over_centre import OverCentre

_MOST_REDUCTIONS = 30


def _left(table: Integers, elements: Integers) -> Integers:
    # One long product would start BLAS's threads, which costs more than these short ones on a busy machine.
    return product(elements, table.transpose(1, 0, 2)).transpose(1, 0, 2)


def _on_other_basis(table: Integers, rows: Integers, inverse: Integers) -> Integers:
    """The products of every two rows, each times `inverse`."""
    return product(product(rows, _left(table, rows)), inverse)


def products_on(algebra: OverCentre, basis: fmpq_mat) -> tuple[Integers, int]:
    """The table of a basis of the algebra, times a denominator, and that denominator."""
    table, below_table = algebra.whole_table
    rows, below_rows = whole_stack([basis])
    inverse, below_inverse = whole_stack([basis.inv()])
    products = _on_other_basis(table, rows[0], inverse[0])
    return products, below_table * below_rows**2 * below_inverse


@dataclass(frozen=True, eq=False)
class IntegralTable:
    """`products[i, j]` is the product of basis elements i and j. `basis` has their rows in an algebra."""

    products: Integers
    basis: fmpq_mat

    @classmethod
    def of(cls, algebra: OverCentre, basis: fmpq_mat) -> IntegralTable:
        return cls._divided(*products_on(algebra, basis), basis)

    @classmethod
    def _divided(cls, products: Integers, denominator: int, basis: fmpq_mat) -> IntegralTable:
        if residues(products, denominator).any():
            raise VerificationError("a lattice that should be an order is not closed under products.")
        return cls(quotient(products, denominator), basis)

    @property
    def size(self) -> int:
        return len(self.products)

    @cached_property
    def traces(self) -> Integers:
        """A column with the trace of multiplying by each basis element."""
        diagonals = self.products.diagonal(axis1=1, axis2=2)
        return product(diagonals, np.ones((self.size, 1), np.int64))

    def left(self, elements: Integers) -> Integers:
        """For each element, the matrix whose row j is the element times basis element j."""
        return _left(self.products, elements)

    def pairwise(self, left: Integers, right: Integers) -> Integers:
        """Each row of the first times the same row of the second."""
        return product(right[:, None], self.left(left))[:, 0]

    def on_basis(self, rows: Integers, denominator: int = 1) -> IntegralTable:
        """The ring that has the rows, divided by a number, as its basis."""
        change = fmpq_mat(to_flint(rows)) / denominator
        inverse, below_inverse = change.inv().numer_denom()
        products = _on_other_basis(self.products, rows, from_flint(inverse))
        return self._divided(products, denominator**2 * int(below_inverse), change * self.basis)

    def reduced(self) -> IntegralTable:
        """On a basis whose matrices are short, by LLL. Those depend on the basis, so it takes some rounds."""
        table = self
        shortest = None
        for _ in range(_MOST_REDUCTIONS):
            check_time()
            flat = table.products.reshape(self.size, -1)
            gram = product(flat, flat.T)
            length = sum(map(int, gram.diagonal()))
            if shortest is not None and 2 * length > shortest:
                break
            shortest = length
            table = table.on_basis(from_flint(shortening_gram(to_flint(gram))))
        return table

    @property
    def bits(self) -> int:
        return largest(self.products).bit_length()
