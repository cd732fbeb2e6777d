"""Bases of little energy: of a whole lattice, and with some groups of vectors prescribed."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat

from algebra.deadline import check_time
from algebra.lattices.reduction import shortening_gram, shortening_transform
from algebra.rings.rational_linear import identity

Vector: TypeAlias = tuple[int, ...]

# Nothing interrupts LLL, so it is given this many leading bits at a time.
_BITS_AT_ONCE = 40
_IDLE_PASSES = 4
# Among long vectors that are nearly parallel, the steps can be very many.
_MOST_SWEEPS = 6


def vectors_of(matrix: fmpz_mat) -> list[Vector]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def unit_rows(size: int) -> fmpz_mat:
    return identity(size).numer_denom()[0]


def restricted(form: fmpz_mat, rows: fmpz_mat) -> fmpz_mat:
    return rows * form * rows.transpose()


def energy(rows: fmpz_mat, gram: fmpz_mat) -> int:
    """The sum of the squared lengths."""
    products = restricted(gram, rows)
    return int(sum(products[k, k] for k in range(rows.nrows())))


def reduced(rows: fmpz_mat, gram: fmpz_mat) -> fmpz_mat:
    """A short basis of the lattice of these rows."""
    return rows if rows.nrows() < 2 else shortening_gram(restricted(gram, rows)) * rows


def _bits(vectors: fmpz_mat) -> list[int]:
    return [max(x.bit_length() for x in row) for row in vectors.tolist()]


def _by_leading_bits(vectors: fmpz_mat) -> fmpz_mat:
    """A transform that does most of the reduction, in short steps."""
    transform = unit_rows(vectors.nrows())
    sizes = _bits(vectors)
    while max(sizes) > _BITS_AT_ONCE:
        check_time()
        shift = max(sizes) - _BITS_AT_ONCE
        step = fmpz_mat(shortening_transform([[x >> shift for x in row] for row in vectors_of(vectors)]))
        vectors = step * vectors
        smaller = _bits(vectors)
        if sum(smaller) >= sum(sizes):
            break
        transform = step * transform
        sizes = smaller
    return transform


def _pair_steps(gram: fmpz_mat, fixed: int = 0) -> fmpz_mat:
    """Take multiples of one vector from another where that shortens it. The first `fixed` vectors stay."""
    size = gram.nrows()
    products = list(map(list, vectors_of(gram)))
    rows = [[int(i == j) for j in range(size)] for i in range(size)]
    for _ in range(_MOST_SWEEPS):
        check_time()
        has_moved = False
        for i, j in itertools.product(range(fixed, size), range(size)):
            length = products[j][j]
            if i == j or 2 * abs(products[i][j]) <= length:
                continue
            times = (2 * products[i][j] + length) // (2 * length)
            rows[i] = [x - times * y for x, y in zip(rows[i], rows[j], strict=True)]
            products[i] = [x - times * y for x, y in zip(products[i], products[j], strict=True)]
            for row in products:
                row[i] -= times * row[j]
            has_moved = True
        if not has_moved:
            break
    return fmpz_mat(rows)


def reducing_transform(vectors: fmpz_mat) -> fmpz_mat:
    """A unimodular matrix whose rows are short combinations of independent vectors.

    In many dimensions one pass of LLL stops well short of the best basis, so it is sorted and reduced again.
    """
    gram = vectors * vectors.transpose()
    best = current = _by_leading_bits(vectors)
    idle = 0
    while idle < _IDLE_PASSES:
        check_time()
        _, step = (current * vectors).lll(True, 0.999, 0.501)
        current = step * current
        current = _pair_steps(restricted(gram, current)) * current
        products = restricted(gram, current)
        rows = current.tolist()
        current = fmpz_mat([rows[k] for k in sorted(range(len(rows)), key=lambda k: products[k, k])])
        idle += 1
        if energy(current, gram) < energy(best, gram):
            best = current
            idle = 0
    return best


def completed(fixed: Sequence[Vector], others: Sequence[Vector], gram: fmpz_mat) -> fmpz_mat:
    """A basis of the same lattice, in which the `others` are replaced by short vectors."""
    if not fixed or not others:
        return fmpz_mat([*fixed, *others])
    kept = fmpz_mat(list(fixed))
    rest = fmpz_mat(list(others))
    # The shadow of a vector is its orthogonal projection on the span of the fixed ones.
    across = kept * gram * rest.transpose()
    shadows = fmpq_mat(restricted(gram, kept)).solve(fmpq_mat(across)).transpose()
    beyond = fmpq_mat(restricted(gram, rest)) - shadows * across
    size = len(others)
    rounded = fmpz_mat(size, size, [x.floor() for x in beyond.entries()]) + unit_rows(size) * size
    step = shortening_gram(rounded)
    nearest = fmpz_mat(size, len(fixed), [(x + fmpq(1, 2)).floor() for x in (step * shadows).entries()])
    rows = fmpz_mat([*fixed, *vectors_of(step * rest - nearest * kept)])
    return _pair_steps(restricted(gram, rows), len(fixed)) * rows
