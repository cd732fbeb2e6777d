"""A codeword that attains the lower bound, in a lattice L of full rank in a division algebra.

Such codewords may be far too rare for any search of L. They are common in the larger lattice LM, for a
maximal order M, and multiplying by units of M changes no determinant. One prime at a time, we keep the
products that lie in L at that prime, and the units that preserve L there.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from flint import fmpq_mat, fmpz

from algebra.codes.generated import normalised
from algebra.deadline import Deadline
from algebra.lattices.integer_arrays import Integers, from_flint, largest, whole_stack
from algebra.lattices.lattice import Lattice
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination
from proofs.diversity.codewords import Basis, delta
from proofs.diversity.results import LeastDeterminant
from proofs.diversity.search import ComplexFloats
from proofs.diversity.skewing import short_vectors
from proofs.progress import show_progress

_LARGEST_RANK = 18
_REDUCTIONS = 150
# Each round multiplies by this many random units first. More of them mix better, and make longer codewords.
_MIXINGS = (1, 1, 2, 2, 2, 2)
_MOST_KEPT = 3000
_MOST_PRODUCTS = 60_000
_ROWS_AT_ONCE = 250
_TESTS_FOR_ALL_PAIRS = 4
_LARGEST_MODULUS = 1 << 12
# With entries below these, no product overflows a machine word.
_LARGEST_COORDINATE = 1 << 20
_LARGEST_CONSTANT = 1 << 12


class _Module(NamedTuple):
    """LM or M itself. `table[i, j]` is its basis element i times that of M numbered j.

    A row lies in L, or in the right order of L, if `modulus` divides its product with `tests`.
    """

    floats: ComplexFloats
    table: Integers
    tests: Integers
    modulus: int

    @classmethod
    def of(cls, algebra: GeneratedAlgebra, basis: fmpq_mat, order: fmpq_mat, inside: fmpq_mat) -> _Module:
        inverse = basis.inv()
        table, _ = whole_stack(
            [order * algebra.closure.constants.left(row) * inverse for row in basis.tolist()]
        )
        tests, modulus = (basis * inside.inv()).numer_denom()
        floats = np.array([algebra.closure.matrix(row).to_numpy() for row in basis.tolist()])
        return cls(floats, table, from_flint(tests), int(modulus))

    def with_determinant(self, wanted: float, deadline: Deadline) -> Integers:
        """Rows whose det(XX*) is about this."""
        found = [np.zeros((0, len(self.floats)), np.int64)]
        for short in short_vectors(self.floats, _REDUCTIONS):
            deadline.check()
            matching = short.combinations[abs(short.values / wanted - 1) < 1e-6] @ short.basis
            if largest(matching) < _LARGEST_COORDINATE:
                found.append(matching.astype(np.int64))
        return self._shortest(np.concatenate(found))

    def _shortest(self, rows: Integers) -> Integers:
        rows = rows[abs(rows).max(axis=1) < _LARGEST_COORDINATE]
        leading = rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)]
        rows = np.unique(rows * np.sign(leading)[:, None], axis=0)
        lengths = np.linalg.norm(rows @ self.floats.reshape(len(self.floats), -1), axis=1)
        return rows[lengths.round(6).argsort(kind="stable")[:_MOST_KEPT]]

    def mixed(self, rows: Integers, units: Integers, factors: int, choice: np.random.Generator) -> Integers:
        """Many products of a row and so many units."""
        products = choice.choice(rows, _MOST_KEPT)
        for _ in range(factors):
            actions = np.tensordot(products, self.table, 1)
            products = np.einsum("pj,pjk->pk", choice.choice(units, _MOST_KEPT), actions)
        return self._shortest(products)

    def outside(self, rows: Integers) -> Integers:
        return rows[(rows @ self.tests % self.modulus).any(axis=1)]

    def _passing(self, rows: Integers, units: Integers, modulus: int) -> tuple[Integers, Integers]:
        """The positions of the pairs whose product passes the tests modulo this divisor."""
        forms = [
            form for form in np.moveaxis(self.table @ (self.tests % modulus) % modulus, 2, 0) if form.any()
        ]
        images = [(rows % modulus @ form % modulus).astype(float) for form in forms]
        right = (units % modulus).astype(float)
        passes = np.ones((len(rows), len(units)), bool)
        for image in images[:_TESTS_FOR_ALL_PAIRS]:
            passes &= (image @ right.T).astype(np.int32) % modulus == 0
        firsts, seconds = np.nonzero(passes)
        for image in images[_TESTS_FOR_ALL_PAIRS:]:
            kept = np.einsum("ij,ij->i", image[firsts], right[seconds]) % modulus == 0
            firsts, seconds = firsts[kept], seconds[kept]
        return firsts, seconds

    def products(self, rows: Integers, units: Integers, modulus: int, deadline: Deadline) -> Integers:
        """The shortest of the products that pass the tests modulo this divisor."""
        found = [rows[:0]]
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            deadline.check()
            some = rows[start : start + _ROWS_AT_ONCE]
            firsts, seconds = self._passing(some, units, modulus)
            chosen = slice(None, None, 1 + len(firsts) // _MOST_PRODUCTS)
            actions = np.tensordot(some, self.table, 1)
            found.append(np.einsum("pj,pjk->pk", units[seconds[chosen]], actions[firsts[chosen]]))
            if sum(map(len, found)) > _MOST_PRODUCTS // 2:
                break
        return self._shortest(np.concatenate(found))


def _part_at(prime: int, modulus: int) -> int:
    return math.gcd(modulus, prime ** modulus.bit_length())


def _in_lattice(
    words: _Module, rows: Integers, ring: _Module, units: Integers, deadline: Deadline
) -> Integers:
    """Products of the rows and the units that lie in L."""
    primes = [int(prime) for prime, _ in fmpz(words.modulus).factor()]
    while primes and len(rows):
        # The largest first, since the smallest mostly holds the greater share of the index.
        prime = primes.pop()
        rows = words.products(rows, units, _part_at(prime, words.modulus), deadline)
        if primes:
            # A unit that preserves L everywhere would bring nothing nearer to it.
            units = ring.outside(ring.products(units, units, _part_at(prime, ring.modulus), deadline))
    return rows


def _modules(basis: Basis, algebra: GeneratedAlgebra, deadline: Deadline) -> tuple[_Module, _Module]:
    """LM and M."""
    matrices = normalised(basis)
    lattice = fmpq_mat(list(map(algebra.coordinates, matrices)))
    order = algebra.right_order(matrices, deadline.remaining)
    maximal = order.maximal_order(deadline.remaining)._matrix
    left = algebra.closure.constants.left
    larger = Lattice([row for each in lattice.tolist() for row in (maximal * left(each)).tolist()])
    words = _Module.of(algebra, fmpq_mat(larger.reduced_basis()), maximal, lattice)
    return words, _Module.of(algebra, maximal, maximal, order._matrix)


def attaining(
    basis: Basis, algebra: GeneratedAlgebra, lower: Scalar, deadline: Deadline
) -> LeastDeterminant | None:
    """A codeword whose det(XX*) is `lower`. Finding none proves nothing."""
    if not len(basis) == algebra.dimension <= _LARGEST_RANK:
        return None
    words, ring = modules = _modules(basis, algebra, deadline)
    if any(each.modulus > _LARGEST_MODULUS or largest(each.table) > _LARGEST_CONSTANT for each in modules):
        return None
    first = next(matrix for matrix in basis if matrix.is_invertible())
    rows = words.with_determinant(float(lower / delta(first)), deadline)
    if not len(rows) or not len(units := ring.with_determinant(1, deadline)):
        return None
    choice = np.random.default_rng(0)
    for done, factors in enumerate(_MIXINGS):
        show_progress("seeking a codeword that attains the lower bound", done / len(_MIXINGS))
        mixed_rows = words.mixed(rows, units, factors, choice)
        mixed_units = ring.mixed(units, units, factors, choice)
        for row in _in_lattice(words, mixed_rows, ring, mixed_units, deadline)[:1]:
            vector = list(map(int, row.astype(object) @ words.tests // words.modulus))
            if delta(combination(vector, basis)) == lower:
                return LeastDeterminant(lower, vector, complete=True)
    return None
