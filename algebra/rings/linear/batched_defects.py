"""Many defects A B' + B A' at once, for matrices of small numbers over a small field.

The entries are integers so small that every sum of their products is a float64, so the arithmetic is exact.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from algebra.deadline import check_time
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import Monomial
from algebra.rings.numbers.number_fields import NumberField

_EXACT_BELOW = 2**53
_MOST_MONOMIALS = 8
_MOST_NUMBERS = 1 << 23

Integers = NDArray[np.float64]


@dataclass(frozen=True)
class BatchedDefects:
    """The axes of `plain` and `primed` are the matrix, the monomial, the row and the column.

    `table` gives the product of two monomials in the field's basis, up to one factor.
    """

    plain: Integers
    primed: Integers
    table: Integers

    def nonzero(self, first: int, others: Sequence[int]) -> list[int]:
        """Those of the others whose defect with the first is not zero."""
        a, a_primed = self.plain[first], self.primed[first]
        # Where no column of one meets a row of the other, both products are zero.
        meet = self.rows_used[others] @ self.columns_used[first]
        meet |= self.columns_used[others] @ self.rows_used[first]
        chosen = np.asarray(others, dtype=int)[meet]
        b, b_primed = self.plain[chosen], self.primed[chosen]
        products = a[:, None] @ b_primed[:, None] + b[:, :, None] @ a_primed
        defects = self.table @ products.reshape(
            len(chosen), self.table.shape[1], a.shape[1] * a_primed.shape[2]
        )
        return chosen[defects.any(axis=(1, 2))].tolist()

    @cached_property
    def columns_used(self) -> NDArray[np.bool_]:
        return np.asarray(self.plain.any(axis=(1, 2)))

    @cached_property
    def rows_used(self) -> NDArray[np.bool_]:
        return np.asarray(self.primed.any(axis=(1, 3)))


def _product_table(field: NumberField, monomials: Sequence[Monomial]) -> list[list[int]]:
    elements = [field.from_terms({monomial: 1}) for monomial in monomials]
    products = [(x * y).coordinates() for x in elements for y in elements]
    scale = math.lcm(*(int(x.q) for product in products for x in product))
    return [[int(x * scale) for x in row] for row in zip(*products, strict=True) if any(row)]


def _integers(matrix: Matrix, scale: int, monomials: Sequence[Monomial]) -> Integers:
    """Raises OverflowError for an entry that is no float."""
    check_time()
    found = np.zeros((len(monomials), *matrix.shape))
    for monomial, part in matrix.slices.items():
        whole = (part * scale).numer_denom()[0]
        found[monomials.index(monomial)].flat = [float(int(x)) for x in whole.entries()]
    return found


def batched_defects(plain: Sequence[Matrix], primed: Sequence[Matrix]) -> BatchedDefects | None:
    """For matrices over one ring. None if floats would not be exact, or the arrays too large."""
    field = plain[0].ring
    if not isinstance(field, NumberField):
        return None
    monomials = sorted({monomial for matrix in (*plain, *primed) for monomial in matrix.slices})
    size = len(plain) * (len(monomials) * max(plain[0].shape)) ** 2
    if not 0 < len(monomials) <= _MOST_MONOMIALS or size > _MOST_NUMBERS:
        return None
    # A matrix and its prime are scaled alike, which only scales their defects.
    scales = [
        math.lcm(*(int(part.numer_denom()[1]) for matrix in pair for part in matrix.slices.values()))
        for pair in zip(plain, primed, strict=True)
    ]
    table = _product_table(field, monomials)
    try:
        left, right = (
            np.array(
                [_integers(matrix, scale, monomials) for matrix, scale in zip(side, scales, strict=True)]
            )
            for side in (plain, primed)
        )
    except OverflowError:
        return None
    largest_product = 2 * left.shape[3] * int(abs(left).max()) * int(abs(right).max())
    if largest_product * max(sum(map(abs, row)) for row in table) >= _EXACT_BELOW:
        return None
    return BatchedDefects(left, right, np.array(table, dtype=float))
