"""Short bases of lattices over Z[w], for w = i or a cube root of 1. Floats only steer the choice."""

from __future__ import annotations

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from algebra.deadline import check_time
from algebra.lattices.lattice import Lattice
from algebra.lattices.reduction import shortening_gram
from algebra.rings.rational_linear import identity, independent_rows

Vectors = NDArray[np.complex128]

_SWAP_BELOW = 0.99
_MOST_STEPS = 100_000
_NEGLIGIBLE = 1e-6


def _free_basis(action: fmpz_mat, unit: complex) -> list[fmpz_mat]:
    """Rows that, with their multiples by w, are a basis of all integer rows. `action` multiplies by w.

    In a triangular form over Q(w), each leading coordinate ranges over an ideal. Its shortest number
    generates it.
    """
    size = action.nrows()
    pairs = [row for pair in zip(identity(size).tolist(), action.tolist(), strict=True) for row in pair]
    frame = fmpq_mat([pairs[k] for k in independent_rows(pairs)][::-1])
    triangular = Lattice(frame.inv().tolist()).basis
    trace = round(2 * unit.real)
    basis = []
    for k in range(size - 2, -1, -2):
        rows = fmpq_mat(triangular[k : k + 2])
        leading, _ = fmpq_mat([row[k : k + 2] for row in rows.tolist()]).numer_denom()
        gram = leading * fmpz_mat([[2, trace], [trace, 2]]) * leading.transpose()
        shortest = fmpz_mat(shortening_gram(gram).tolist()[:1])
        basis.append((shortest * rows * frame).numer_denom()[0])
    return basis


def leading_entry(vector: Vectors) -> complex:
    """The first that is more than rounding."""
    return complex(vector[np.argmax(abs(vector) > _NEGLIGIBLE * abs(vector).max())])


class _Reduction:
    """Integer rows, and the complex vectors that they stand for."""

    def __init__(self, vectors: Vectors, action: fmpz_mat, unit: complex) -> None:
        self.action = action
        self.unit = unit
        self.rows = _free_basis(action, unit)
        self.vectors = np.array([list(map(float, row.entries())) for row in self.rows]) @ vectors

    def _subtract(self, target: int, source: int, ratio: complex) -> complex:
        """Take away the multiple whose factor is nearest to the ratio, and return that factor."""
        second = round(ratio.imag / self.unit.imag)
        near = [(round(ratio.real - b * self.unit.real), b) for b in (second, second - 1, second + 1)]
        # At a tie, doing nothing keeps the steps from going round in a circle.
        a, b = min([(0, 0), *near], key=lambda pair: round(abs(pair[0] + pair[1] * self.unit - ratio), 9))
        factor = a + b * self.unit
        if factor:
            self.rows[target] -= self.rows[source] * a + self.rows[source] * self.action * b
            self.vectors[target] -= factor * self.vectors[source]
        return factor

    def apply_lll(self) -> None:
        k = 1
        for _ in range(_MOST_STEPS):
            if k == len(self.rows):
                return
            check_time()
            triangle = np.linalg.qr(self.vectors[: k + 1].T).R
            for j in reversed(range(k)):
                triangle[:, k] -= self._subtract(k, j, triangle[j, k] / triangle[j, j]) * triangle[:, j]
            if np.linalg.norm(triangle[k - 1 :, k]) ** 2 >= _SWAP_BELOW * abs(triangle[k - 1, k - 1]) ** 2:
                k += 1
                continue
            self.rows[k - 1], self.rows[k] = self.rows[k], self.rows[k - 1]
            self.vectors[[k - 1, k]] = self.vectors[[k, k - 1]]
            k = max(k - 1, 1)

    def shorten_pairs(self) -> bool:
        """LLL shortens projections, and this the vectors themselves. Whether it changed any."""
        check_time()
        indices = range(len(self.rows))
        factors = []
        for target, source in ((j, k) for j in indices for k in indices if j != k):
            along = self.vectors[source]
            ratio = np.vdot(along, self.vectors[target]) / np.vdot(along, along)
            factors.append(self._subtract(target, source, ratio))
        return any(factors)

    def turn_leading_entries(self) -> None:
        """Towards the positive reals, by a unit of Z[w]. So the identity is not written -i times it."""
        units = [(a, b) for a in (1, 0, -1) for b in (0, 1, -1) if np.isclose(abs(a + b * self.unit), 1)]
        for k, vector in enumerate(self.vectors):
            turned = [((a + b * self.unit) * leading_entry(vector)).real for a, b in units]
            a, b = units[np.argmax(np.round(turned, 9))]
            self.rows[k] = self.rows[k] * a + self.rows[k] * self.action * b
            vector *= a + b * self.unit


def short_complex_basis(vectors: Vectors, action: fmpz_mat, unit: complex) -> fmpz_mat:
    """A unimodular matrix whose rows are short combinations of the vectors, each followed by w times it.

    The vectors are a fairly short basis over Z, on which `action` is multiplication by w, the `unit`.
    """
    reduction = _Reduction(vectors, action, unit)
    reduction.apply_lll()
    while reduction.shorten_pairs():
        pass
    reduction.turn_leading_entries()
    return fmpz_mat([each.entries() for row in reduction.rows for each in (row, row * action)])
