"""Matrices over a number field as one rational FLINT matrix for each basis monomial. Zeros are left out."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from algebra.deadline import check_time
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.number_fields import Homomorphism, NumberField

Slices = dict[Monomial, fmpq_mat]
Slice = TypeVar("Slice", fmpq_mat, fmpz_mat)
Factor = TypeVar("Factor")
Shape = tuple[int, int]
_MANY_PRODUCTS = 9


def _packed(monomial: Monomial) -> int:
    """One byte for each exponent, so that monomials multiply by one addition. Degrees are at most 128."""
    return int.from_bytes(bytes(monomial))


def collected(terms: Iterable[tuple[Monomial, Slice]]) -> dict[Monomial, Slice]:
    total: dict[Monomial, Slice] = {}
    for monomial, matrix in terms:
        check_time()
        total[monomial] = total[monomial] + matrix if monomial in total else matrix
    return {key: part for key, part in total.items() if part != type(part)(part.nrows(), part.ncols())}


def from_rows(rows: Sequence[Sequence[AlgebraicNumber]], shape: Shape) -> Slices:
    slices: Slices = defaultdict(lambda: fmpq_mat(*shape))
    for i, row in enumerate(rows):
        check_time()
        for j, entry in enumerate(row):
            if not entry:
                continue
            for monomial, coefficient in entry.terms():
                slices[monomial][i, j] = coefficient
    return dict(slices)


def _nonzero(matrix: fmpq_mat) -> list[tuple[int, int, fmpq]]:
    check_time()
    width = matrix.ncols()
    return [(*divmod(index, width), value) for index, value in enumerate(matrix.entries()) if value]


def to_rows(field: NumberField, slices: Slices, shape: Shape) -> list[list[AlgebraicNumber]]:
    terms: dict[tuple[int, int], dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, matrix in slices.items():
        for i, j, value in _nonzero(matrix):
            terms[i, j][monomial] = value
    rows = [[field.zero] * shape[1] for _ in range(shape[0])]
    for (i, j), entry in terms.items():
        rows[i][j] = field.from_terms(entry)
    return rows


def mapped(homomorphism: Homomorphism, slices: Slices) -> Slices:
    return collected(
        (image, matrix * coefficient)
        for monomial, matrix in slices.items()
        for image, coefficient in homomorphism.of_monomial(monomial).terms()
    )


def _cleared(slices: Slices) -> tuple[dict[Monomial, fmpz_mat], fmpz]:
    """Integer matrices, and their common denominator."""
    parts = {monomial: matrix.numer_denom() for monomial, matrix in slices.items()}
    scale = reduce(fmpz.lcm, (denominator for _, denominator in parts.values()), fmpz(1))
    return {key: x if below == scale else x * (scale // below) for key, (x, below) in parts.items()}, scale


def product(field: NumberField, left: Slices, right: Slices) -> Slices:
    """The matrix product. Many small products are several times quicker over the integers."""
    if len(left) * len(right) < _MANY_PRODUCTS or not field.has_integral_relations:
        return bilinear(field, left, right, operator.mul)
    whole_left, left_scale = _cleared(left)
    whole_right, right_scale = _cleared(right)
    whole = bilinear(field, whole_left, whole_right, operator.mul)
    scale = left_scale * right_scale
    return {key: fmpq_mat(x) if scale == 1 else fmpq_mat(x) / scale for key, x in whole.items()}


def _multiple(matrix: Slice, factor: int | fmpq) -> Slice:
    """An integer matrix meets only whole factors. Most factors are 1 or -1, which need no product."""
    if factor == 1:
        return matrix
    if factor == -1:
        return -matrix
    return matrix * factor  # type: ignore[return-value]


def bilinear(
    field: NumberField,
    left: Mapping[Monomial, Slice],
    right: Mapping[Monomial, Factor],
    times: Callable[[Slice, Factor], Slice],
) -> dict[Monomial, Slice]:
    """Extend a product of rational matrices to the field, reducing each monomial only once."""
    raw: dict[int, Slice] = {}
    others = [(_packed(monomial), y) for monomial, y in right.items()]
    for monomial, x in left.items():
        check_time()
        first = _packed(monomial)
        for second, y in others:
            key = first + second
            raw[key] = raw[key] + times(x, y) if key in raw else times(x, y)
    return collected(
        (monomial, _multiple(matrix, factor))
        for key, matrix in raw.items()
        for monomial, factor in field.reduced_monomial(tuple(key.to_bytes(field.height)))
    )


def rational_kronecker(left: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    height, width = right.nrows(), right.ncols()
    result = fmpq_mat(left.nrows() * height, left.ncols() * width)
    inner = _nonzero(right)
    for i, j, x in _nonzero(left):
        check_time()
        for k, l, y in inner:
            result[i * height + k, j * width + l] = x * y
    return result


def over_rationals(field: NumberField, slices: Slices, shape: Shape) -> fmpq_mat:
    """The matrix as a linear map over Q, with the coordinates on each monomial in one block."""
    total = fmpq_mat(shape[0] * field.degree, shape[1] * field.degree)
    for monomial, matrix in slices.items():
        total += rational_kronecker(field.from_terms({monomial: 1}).multiplication_matrix(), matrix)
    return total


def inverse(field: NumberField, slices: Slices, size: int) -> Slices:
    """Raises ZeroDivisionError if the matrix is singular."""
    identity = fmpq_mat(size * field.degree, size)
    for index in range(size):
        identity[index, index] = 1
    entries = over_rationals(field, slices, (size, size)).solve(identity).entries()
    return collected(
        (monomial, fmpq_mat(size, size, entries[index * size**2 : (index + 1) * size**2]))
        for monomial, index in field.monomials.items()
    )
