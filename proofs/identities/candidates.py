"""Matrices to try in a counterexample. Floats sift them, and only the chosen one is made exact."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import exact_number

Floats: TypeAlias = NDArray[np.complex128]

# The entries of the stock's matrices are Gaussian integers over this.
_DENOMINATOR = 3600
_PHASES = (1, -1, 1j, -1j)
_SMALL = (0, 1, -1, 2, -2, 3, 0.5, 1j, -1j, 1 + 1j, 1 - 1j, 2j, 0.6 + 0.8j)
_DRAWS = 120
_COMBINATIONS = 48
_PAULI = (((1, 0), (0, 1)), ((1, 0), (0, -1)), ((0, 1), (1, 0)), ((0, -1), (1, 0)))


class Candidates(NamedTuple):
    """Matrices as floats along the first axis, the simplest first, and the exact one at each position."""

    floats: Floats
    exact: Callable[[int], Matrix]


def _words(size: int) -> Iterator[Floats]:
    """Kronecker words, which commute or anticommute with each other."""
    if size & (size - 1) == 0:
        for letters in itertools.product(_PAULI, repeat=size.bit_length() - 1):
            word = reduce(np.kron, map(np.array, letters), np.ones((1, 1), complex))
            yield from (phase * word for phase in _PHASES)


def _random_matrix(size: int, entries: Sequence[complex], choice: random.Random) -> Floats:
    return np.array([choice.choices(entries, k=size) for _ in range(size)], complex)


def _projection(size: int, choice: random.Random) -> Floats:
    """Onto a line, and most often an orthogonal one."""
    column, row = _random_matrix(max(size, 2), (0, 0, 1, 1, -1, 1j, 2), choice)[:2, :size]
    if choice.random() < 0.7:
        row = column.conj()
    return np.outer(column, row) / (row @ column or 1)


def _drawn(size: int, choice: random.Random) -> Iterator[Floats]:
    identity = np.eye(size, dtype=complex)
    permutation = identity[choice.sample(range(size), size)]
    yield permutation
    yield permutation * choice.choices(choice.choice((_PHASES[:2], _PHASES, (0, 1), (0, 1, 1, 2))), k=size)
    yield np.diag(np.array(choice.choices(choice.choice(((0, 1), (1, -1), _SMALL)), k=size), complex))
    projection = _projection(size, choice)
    yield projection
    yield from (np.asarray(identity + (eigenvalue - 1) * projection, complex) for eigenvalue in (0, -1, 1j))
    sparse = _random_matrix(size, (0,) * size + (1, 1, -1), choice)
    dense = _random_matrix(size, choice.choice(((0, 1, -1, 2), (0, 1, -1, 1j, -1j, 1 + 1j))), choice)
    for matrix in (sparse, dense):
        yield from (matrix, matrix + matrix.conj().T, matrix - matrix.conj().T, np.triu(matrix, 1))
    yield identity + np.triu(sparse, 1)
    companion = np.eye(size, k=-1, dtype=complex)
    companion[:, -1] = choice.choices((0, 1, -1, -1), k=size)
    yield companion
    if size > 2:
        split = choice.randint(1, size - 1)
        blocks = np.zeros((size, size), complex)
        blocks[:split, :split] = choice.choice(_stock(split)[:200])
        blocks[split:, split:] = choice.choice(_stock(size - split)[:200])
        yield blocks


def _structured(size: int) -> Iterator[Floats]:
    identity = np.eye(size, dtype=complex)
    yield from (np.asarray(number * identity, complex) for number in _SMALL)
    # Anticommuting words times 3/5 and 4/5 have squares that add up to a word.
    yield from (scale * word for word in _words(size) for scale in ((1, 0.6, 0.8) if size == 2 else (1,)))
    for shift in (np.eye(size, k=1, dtype=complex), np.roll(identity, 1, axis=0)):
        yield from (shift, shift.T, identity + shift)
    if size == 2:
        yield from (np.reshape(x, (2, 2)) + 0j for x in itertools.product((0, 1, -1, 1j, -1j), repeat=4))
        yield from (np.array(x) / 5 + 0j for x in (((3, 4), (-4, 3)), ((3, 4), (4, -3))))


@cache
def _stock(size: int) -> Floats:
    choice = random.Random(size)
    drawn = (matrix for _ in range(_DRAWS) for matrix in _drawn(size, choice))
    scaled = np.array([*_structured(size), *drawn]) * _DENOMINATOR
    whole = scaled[np.abs(scaled - scaled.round()).max(axis=(1, 2)) < 1e-6].round()
    matrices = np.array(list({(x + 0).tobytes(): x for x in whole}.values())) / _DENOMINATOR
    cost = np.abs(matrices) + (matrices != matrices.real.round()) * 2 + (matrices.real < 0) / 4
    return matrices[np.argsort(cost.sum(axis=(1, 2)), kind="stable")]


def _exact(floats: Floats) -> Matrix:
    def part(entries: NDArray[np.float64]) -> Matrix:
        return Matrix((entries * _DENOMINATOR).round().astype(int).tolist()) * fmpq(1, _DENOMINATOR)

    real = part(floats.real)
    return real + part(floats.imag) * imaginary_unit() if floats.imag.any() else real


def from_stock(size: int, scale: AlgebraicNumber, shift: AlgebraicNumber) -> Candidates:
    """Small matrices of many kinds, each times `scale` and plus `shift`."""
    stock = _stock(size)
    floats = stock * complex(scale) + np.eye(size) * complex(shift)
    return Candidates(floats, lambda k: _exact(stock[k]) * scale + Matrix.identity(size) * shift)


@cache
def kronecker_words(size: int) -> Candidates:
    words = np.array(list(_words(size)))
    return Candidates(words, lambda k: _exact(words[k]))


def multiples_of_identity(
    size: int, further: Sequence[AlgebraicNumber], allows: Callable[[AlgebraicNumber], bool]
) -> Candidates:
    # The last two are a cosine and a sine.
    small = [*_stock(1)[: 2 * len(_SMALL)], *np.array([[[0.6]], [[0.8]]], complex)]
    numbers = [*further, *(exact_number(_exact(x)[0, 0]) for x in small)]
    kept = list(filter(allows, numbers))
    floats = np.array([np.eye(size) * complex(number) for number in kept], complex).reshape(-1, size, size)
    return Candidates(floats, lambda k: Matrix.identity(size) * kept[k])


def combinations(start: Matrix, directions: Sequence[Matrix], choice: random.Random) -> Candidates:
    """`start` itself, and with whole multiples of ever more of the directions added."""
    weights = np.zeros((_COMBINATIONS if directions else 1, len(directions)), int)
    for number, row in enumerate(weights[1:]):
        count = 1 + number * len(directions) // _COMBINATIONS
        row[choice.sample(range(len(directions)), count)] = choice.choices((1, 1, -1, 2), k=count)
    steps = np.array([x.to_numpy() for x in directions]).reshape(len(directions), *start.shape)
    floats = start.to_numpy() + np.tensordot(weights, steps, 1)

    def exact(k: int) -> Matrix:
        return sum(
            (x * int(weight) for x, weight in zip(directions, weights[k], strict=True) if weight), start
        )

    return Candidates(floats, exact)
