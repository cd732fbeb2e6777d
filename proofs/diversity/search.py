"""Small values of det(XX*) over a finite set. Floats only discard what their error bound rules out."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from algebra.deadline import Deadline
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.matrix_lists import combination
from proofs.diversity.codewords import Basis, delta
from proofs.diversity.minors import by_minors
from proofs.diversity.results import LeastDeterminant, SymbolVector

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]
ComplexFloats = NDArray[np.complex128]
Entry = TypeVar("Entry", np.float64, np.complex128)

_BATCH_NUMBERS = 1 << 17
_PIECE_NUMBERS = 1 << 14
_LARGEST_EXPANSION = 8
# Up to this size, expanding by minors is also the quicker way.
_QUICK_EXPANSION = 4
_DEFAULT_BUDGET = 1 << 20
_EXACT_TRIES_IN_A_BATCH = 2


def _batches(blocks: int, values: int, size: int) -> Iterator[tuple[Indices, Indices]]:
    """Rows of blocks and of their values' indices, with the fewest non-zero blocks first."""
    for weight in range(1, blocks + 1):
        choices = values**weight
        if choices >= 1 << 62:
            raise OverflowError
        supports = itertools.combinations(range(blocks), weight)
        while some := list(itertools.islice(supports, max(1, size // choices))):
            for start in range(0, choices, size):
                numbers = np.arange(start, min(choices, start + size))
                digits = numbers[:, None] // values ** np.arange(weight) % values
                yield np.repeat(some, len(numbers), axis=0), np.tile(digits, (len(some), 1))


def _reaches(best: LeastDeterminant | None, floor: Scalar | int) -> bool:
    return best is not None and best.value == floor


def _sum_of_chosen(terms: NDArray[Entry], chosen: Indices) -> NDArray[Entry]:
    """For each row, the sum of the matrices that it numbers. They are numbered along two axes of `terms`."""
    matrices = terms.reshape(-1, *terms.shape[2:])
    total = matrices.take(chosen[:, 0], axis=0)
    for column in chosen.T[1:]:
        total += matrices.take(column, axis=0)
    return total


def _marked(best: LeastDeterminant | None, complete: bool) -> LeastDeterminant | None:
    return None if best is None else replace(best, complete=complete)


class DeterminantSearch:
    """Each run of as many basis matrices as a value has coordinates takes one of the values, or zero.

    `numeric` stands in for a basis with parameters; such a search can only find singular codewords.
    """

    def __init__(
        self, basis: Basis, values: Sequence[SymbolVector], numeric: ComplexFloats | None = None
    ) -> None:
        self.basis = basis
        self.values = values
        self.singular_only = numeric is not None
        matrices = np.array([matrix.to_numpy() for matrix in basis]) if numeric is None else numeric
        factors = np.array([[float(x) for x in value] for value in values])
        blocks = matrices.reshape(-1, factors.shape[1], *matrices.shape[1:])
        self.antennas, slots = matrices.shape[1:]
        with np.errstate(all="ignore"):
            self.terms: ComplexFloats = np.einsum("vw,bwrt->bvrt", factors, blocks)
            self.sizes: Floats = np.einsum("vw,bwrt->bvrt", abs(factors), abs(blocks))
        # Each of the n! terms is a product of n entries of XX*, and docs/evidence.md counts their roundings.
        self.error = 8 * self.antennas * (2 * len(basis) + slots + self.antennas + 10) * 2.0**-53
        self.error *= math.factorial(min(self.antennas, _LARGEST_EXPANSION))
        in_range = self._is_in_range(abs(np.concatenate([matrices.ravel(), factors.ravel()])))
        self.is_bounded = in_range and self.antennas <= _LARGEST_EXPANSION and not self.singular_only

    def _is_in_range(self, magnitudes: Floats) -> bool:
        """Whether no entry or value is so large or small that an overflow or underflow voids the bound."""
        entries = [x for matrix in self.basis for x in matrix.entries()]
        coordinates = [x for value in self.values for x in value]
        limit = 2.0 ** (150 / self.antennas)
        pairs = zip(magnitudes.tolist(), [*entries, *coordinates], strict=True)
        return all(1 / limit < magnitude < limit for magnitude, exact in pairs if exact)

    def _estimates(self, supports: Indices, digits: Indices, expand: bool) -> tuple[Floats, Floats]:
        """det(XX*) for each vector of a batch, and a bound on its error if it was expanded by minors."""
        # In pieces that fit the cache. Larger arrays go back to the system each time that they are freed.
        step = max(64, _PIECE_NUMBERS // self.terms[0, 0].size)
        pieces = [slice(start, start + step) for start in range(0, len(supports), step)]
        found = [self._piece(supports[k], digits[k], expand) for k in pieces]
        estimates, errors = zip(*found, strict=True)
        return np.concatenate(estimates), np.concatenate(errors)

    def _piece(self, supports: Indices, digits: Indices, expand: bool) -> tuple[Floats, Floats]:
        chosen = supports * self.terms.shape[1] + digits
        codewords = _sum_of_chosen(self.terms, chosen)
        sizes = _sum_of_chosen(self.sizes, chosen)
        error = np.prod((sizes * sizes).sum(axis=2), axis=1) * self.error
        if not expand:
            return np.linalg.det(codewords @ codewords.conj().swapaxes(1, 2)).real, error
        rows = np.ascontiguousarray(np.moveaxis(codewords, 0, -1))
        grams: list[list[ComplexFloats]] = [[(p * q.conj()).sum(axis=0) for q in rows] for p in rows]
        return by_minors(grams).real, error

    def _hopeful(
        self, supports: Indices, digits: Indices, ceiling: float | None, exhaustive: bool
    ) -> Indices:
        """The rows of a batch that are worth exact arithmetic, the most promising first."""
        with np.errstate(all="ignore"):
            estimate, error = self._estimates(
                supports, digits, exhaustive or self.antennas <= _QUICK_EXPANSION
            )
            if exhaustive:
                least_upper = min(math.inf if ceiling is None else ceiling, (estimate + error).min())
                hopeful = estimate - error <= least_upper * (1 + 1e-12)
            elif ceiling is None:
                hopeful = np.ones(len(estimate), dtype=bool)
            else:
                hopeful = estimate < ceiling * (1 - 1e-6)
            if self.singular_only:
                hopeful &= estimate <= error
        rows = np.flatnonzero(hopeful)
        ranked = rows[np.argsort(estimate[rows], kind="stable")]
        return ranked if exhaustive else ranked[:_EXACT_TRIES_IN_A_BATCH]

    def _vector(self, support: Indices, digits: Indices) -> SymbolVector:
        runs: list[SymbolVector] = [[0] * len(self.values[0])] * len(self.terms)
        for block, digit in zip(support.tolist(), digits.tolist(), strict=True):
            runs[block] = self.values[digit]
        return [x for run in runs for x in run]

    def least(
        self,
        deadline: Deadline,
        floor: Scalar | int = 0,
        best: LeastDeterminant | None = None,
        budget: int | None = None,
    ) -> LeastDeterminant | None:
        """Stop at `floor`, a proved lower bound. With a `budget` of vectors, only look for good ones.

        None says that nothing was met, which happens only in a search for singular codewords.
        """
        exhaustive = budget is None and self.is_bounded
        vectors_left = math.inf if exhaustive else budget or _DEFAULT_BUDGET
        ceiling = None if best is None else float(best.value)
        size = max(64, _BATCH_NUMBERS // self.terms[0, 0].size)
        try:
            for supports, digits in _batches(len(self.terms), len(self.values), size):
                if _reaches(best, floor):
                    break
                if vectors_left <= 0 or (best is not None and not deadline.remaining):
                    return _marked(best, complete=False)
                vectors_left -= len(supports)
                for k in self._hopeful(supports, digits, ceiling, exhaustive):
                    vector = self._vector(supports[k], digits[k])
                    value = delta(combination(vector, self.basis))
                    if value and self.singular_only:
                        continue
                    if value == floor:
                        return LeastDeterminant(value, vector, complete=True)
                    if best is None or real_sign(value - best.value) < 0:
                        best = LeastDeterminant(value, vector)
                        ceiling = float(value)
                    if not deadline.remaining:
                        return _marked(best, complete=False)
        except OverflowError:
            exhaustive = False
        return _marked(best, complete=exhaustive or _reaches(best, floor))

    def improve(
        self, best: LeastDeterminant, deadline: Deadline, floor: Scalar | int, budget: int | None = None
    ) -> LeastDeterminant:
        """As `least`, from a codeword that is known already."""
        found = self.least(deadline, floor, best, budget)
        return best if found is None else found
