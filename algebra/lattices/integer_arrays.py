"""Exact arithmetic on NumPy arrays of integers: in machine words while they fit, and else in FLINT."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import SupportsInt, TypeAlias

import numpy as np
from flint import fmpq_mat, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat
from numpy.typing import NDArray

from algebra.deadline import check_time

# An array of machine words has entries below 2^53. Larger ones are Python's integers.
Integers: TypeAlias = NDArray[np.int64]

_EXACT_BELOW = 2**53


def largest(array: Integers) -> int:
    return int(abs(array).max(initial=0))


def _narrowed(array: Integers) -> Integers:
    return array.astype(np.int64) if largest(array) < _EXACT_BELOW else array


def integers(values: Iterable[SupportsInt], *shape: int) -> Integers:
    return _narrowed(np.array(list(map(int, values)), dtype=object)).reshape(shape)


def from_flint(matrix: fmpz_mat) -> Integers:
    return integers(matrix.entries(), matrix.nrows(), matrix.ncols())


def whole_stack(matrices: Sequence[fmpq_mat]) -> tuple[Integers, int]:
    """A stack of the matrices times their least common denominator, and that."""
    parts = [matrix.numer_denom() for matrix in matrices]
    common = math.lcm(*(int(denominator) for _, denominator in parts))
    return np.stack([from_flint(whole * (common // denominator)) for whole, denominator in parts]), common


def to_flint(matrix: Integers) -> fmpz_mat:
    rows, columns = matrix.shape
    return fmpz_mat(rows, columns, matrix.ravel().tolist())


def scalar_matrix(value: int, size: int) -> Integers:
    return np.diag(integers([value] * size, size))


def product(left: Integers, right: Integers) -> Integers:
    """As `left @ right`, for matrices or stacks of them."""
    check_time()
    if max(largest(left), 1) * max(largest(right), 1) * left.shape[-1] < _EXACT_BELOW:
        # No partial sum is rounded, and floats multiply far faster than integers do.
        return (left.astype(float) @ right.astype(float)).astype(np.int64)
    if left.ndim == right.ndim == 2:
        return from_flint(to_flint(left) * to_flint(right))
    count = len(left) if left.ndim == 3 else len(right)
    lefts, rights = (each if each.ndim == 3 else [each] * count for each in (left, right))
    return np.stack(list(map(product, lefts, rights)))


def _fit_for(array: Integers, number: int) -> Integers:
    return array if number < _EXACT_BELOW else array.astype(object)


def residues(array: Integers, modulus: int) -> Integers:
    return _narrowed(_fit_for(array, modulus) % modulus)


def quotient(array: Integers, divisor: int) -> Integers:
    """Rounded down."""
    return _narrowed(_fit_for(array, divisor) // divisor)


def modular_matrix(matrix: Integers, prime: int) -> nmod_mat | fmpz_mod_mat:
    if prime < _EXACT_BELOW:
        return nmod_mat(to_flint(matrix), prime)
    return fmpz_mod_mat(to_flint(matrix), fmpz_mod_ctx(prime))


def projector(rows: Integers, prime: int) -> Integers:
    """The reduced echelon form modulo a prime, as a square matrix with each row's pivot on the diagonal.

    Multiplying by it projects onto the span of the rows.
    """
    size = rows.shape[1]
    if not len(rows):
        return scalar_matrix(0, size)
    reduced, rank = modular_matrix(rows, prime).rref()
    echelon = integers(reduced.entries()[: rank * size], rank, size)
    square = np.zeros((size, size), echelon.dtype)
    square[(echelon != 0).argmax(axis=1)] = echelon
    return square


def kernel_modulo(matrix: Integers, prime: int) -> Integers:
    """A basis of the rows that the matrix sends to zero modulo a prime."""
    size = len(matrix)
    basis = scalar_matrix(1, size)
    images = residues(matrix, prime)
    # Of very many columns, a few cut the kernel down so far that most others vanish on it.
    while len(columns := np.flatnonzero((images != 0).any(axis=0))):
        chosen = columns[:: 1 + len(columns) // (2 * size)]
        onto_columns = projector(images[:, chosen].T, prime)
        complement = scalar_matrix(1, len(basis)) - onto_columns.T
        combinations = complement[onto_columns.diagonal() == 0]
        basis = residues(product(combinations, basis), prime)
        images = residues(product(combinations, images[:, columns]), prime)
    return basis
