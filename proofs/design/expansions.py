"""A code in integers: the coordinates of its entries over Q, and forms that vanish on orthogonal pairs."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat, fmpz_mat

from algebra.codes.code import Code
from algebra.deadline import check_time
from algebra.expressions.limits import TERMS
from algebra.lattices.integer_arrays import Integers, from_flint, integers, product
from algebra.rings.base import common_ring
from algebra.rings.functions.rational_terms import rational_terms
from algebra.rings.rational_linear import pivot_columns
from algebra.rings.scalars import Scalar

_LARGEST_WEIGHT = 30
# With this many forms more than unknowns, a common zero is most unlikely to be an accident.
_SPARE_FORMS = 6


def _coordinates(values: Sequence[Scalar]) -> fmpz_mat:
    """A row for each value, with the same relations over Q as the values. The columns are independent."""
    ring = common_ring(x.ring for x in values)
    terms = rational_terms([ring.lift(x) for x in values])
    monomials = dict.fromkeys(monomial for each in terms for monomial in each)
    rows = []
    for each in terms:
        check_time()
        rows.append([each.get(monomial, 0) for monomial in monomials])
    whole, _ = fmpq_mat(rows).numer_denom()
    kept = pivot_columns(fmpq_mat(whole.transpose() * whole))
    return fmpz_mat([[row[j] for j in kept] for row in whole.tolist()])


@dataclass(frozen=True)
class Expansion:
    """Each entry of a code as an integer combination of `numbers`, which are independent over Q.

    The axes of `coefficients` are the basis matrix, the slot, the antenna and the number.
    """

    numbers: list[Scalar]
    coefficients: Integers

    def in_basis(self, rows: fmpz_mat) -> Expansion:
        flat = self.coefficients.reshape(len(self.coefficients), -1)
        return Expansion(self.numbers, product(from_flint(rows), flat).reshape(self.coefficients.shape))


def expansion(code: Code) -> Expansion:
    entries = [x for matrix in code.basis for x in matrix.transpose().entries()]
    coordinates = _coordinates(entries)
    TERMS.enforce(coordinates.ncols() ** 2, "the table of products of the entries")
    rows = coordinates.tolist()
    nonzero = [k for k, x in enumerate(entries) if x]
    chosen = [nonzero[k] for k in pivot_columns(fmpq_mat([rows[k] for k in nonzero]).transpose())]
    numbers = []
    for weights in fmpq_mat([rows[k] for k in chosen]).inv().tolist():
        check_time()
        terms = (entries[k] * weight for k, weight in zip(chosen, weights, strict=True) if weight)
        numbers.append(sum(terms, code.ring.zero))
    shape = (code.real_symbols, code.slots, code.antennas, len(numbers))
    return Expansion(numbers, from_flint(coordinates).reshape(shape))


def _product_table(numbers: Sequence[Scalar]) -> Integers:
    """A column of coordinates for each number times each conjugate."""
    conjugates = [x.conjugate() for x in numbers]
    products = []
    for x in numbers:
        check_time()
        products += [x * y for y in conjugates]
    return from_flint(_coordinates(products).transpose())


def defect_forms(code: Expansion, choice: random.Random) -> Integers:
    """A stack of symmetric matrices F: random rational functionals of XY* + YX*, as forms xFy.

    All vanish if X and Y are mutually orthogonal. The converse is only likely, so they prove nothing.
    """
    count, _, antennas, width = code.coefficients.shape
    table = _product_table(code.numbers)
    columns = code.coefficients.reshape(-1, antennas * width)
    whole = code.coefficients.reshape(count, -1)
    forms = []
    for _ in range(count + _SPARE_FORMS):
        draws = (choice.randint(-_LARGEST_WEIGHT, _LARGEST_WEIGHT) for _ in range(antennas**2 * len(table)))
        weights = product(integers(draws, antennas**2, len(table)), table)
        functional = weights.reshape(antennas, antennas, width, width).transpose(0, 2, 1, 3)
        images = product(columns, functional.reshape(antennas * width, -1))
        form = product(images.reshape(count, -1), whole.T)
        forms.append(form + form.T)
    return np.stack(forms)
