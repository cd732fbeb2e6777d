"""Codewords of small determinant far from the origin.

A matrix g of determinant 1 changes no determinant, but it changes which codewords gX are short. So reducing
the lattice after one random g after another reaches codewords that no search of a box would.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from algebra.deadline import Deadline
from algebra.lattices.reduction import shortening_floats
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.matrix_lists import combination
from proofs.diversity.codewords import Basis, delta
from proofs.diversity.results import LeastDeterminant
from proofs.diversity.search import ComplexFloats, Floats, Indices
from proofs.progress import show_progress

# A reduction takes about the cube of the number of symbols.
_MOST_WORK = 3_000_000
_MOST_REDUCTIONS = 800
# After more, the floats have lost the lattice.
_STEPS_IN_A_WALK = 6


def _short_combinations(count: int) -> Indices:
    units = np.eye(count, dtype=np.int64)
    pairs = itertools.product(itertools.combinations(units, 2), (1, -1))
    return np.array([*units, *(first + sign * second for (first, second), sign in pairs)])


class ShortVectors(NamedTuple):
    """Some `combinations` of a reduced `basis`, whose entries are Python's integers, and their det(XX*)."""

    combinations: Indices
    basis: Indices
    values: Floats


def short_vectors(matrices: ComplexFloats, reductions: int) -> Iterator[ShortVectors]:
    """For one random g after another."""
    choice = np.random.default_rng(0)
    count, size, _ = matrices.shape
    combinations = _short_combinations(count)
    for step in range(reductions):
        if step % _STEPS_IN_A_WALK == 0:
            skewed = matrices
            rows = np.eye(count, dtype=np.int64).astype(object)
        with np.errstate(all="ignore"):
            # Dividing by a real combination stays inside the code's own algebra, where the walk mixes best.
            divisor = np.tensordot(choice.normal(size=count), skewed, 1)
            determinant = abs(np.linalg.det(divisor))
            if not 0 < determinant < np.inf:
                continue
            skewed = np.linalg.solve(divisor, skewed) * determinant ** (1 / size)
            reducing = np.array(shortening_floats(skewed.reshape(count, -1)), dtype=object)
            skewed = np.tensordot(reducing.astype(float), skewed, 1)
            values = abs(np.linalg.det(np.tensordot(combinations, skewed, 1))) ** 2
        rows = reducing @ rows
        yield ShortVectors(combinations, rows, values)


def improve_by_skewing(
    basis: Basis, best: LeastDeterminant, floor: Scalar, deadline: Deadline
) -> LeastDeterminant:
    """For a square code. Floats only propose, and the search stops at `floor`, a proved lower bound."""
    reductions = min(_MOST_REDUCTIONS, _MOST_WORK // len(basis) ** 3)
    with np.errstate(all="ignore"):
        matrices = np.array([matrix.to_numpy() for matrix in basis])
    ceiling = float(best.value)
    for done, short in enumerate(short_vectors(matrices, reductions)):
        if best.value == floor or not deadline.remaining:
            break
        show_progress(f"min det(XX*) over integers is at most {ceiling:.6g}", done / reductions)
        least = short.values.argmin()
        if short.values[least] < ceiling * (1 - 1e-4):
            vector = list(map(int, short.combinations[least] @ short.basis))
            value = delta(combination(vector, basis))
            if real_sign(value - best.value) < 0:
                best = LeastDeterminant(value, vector)
                ceiling = float(value)
    return best
