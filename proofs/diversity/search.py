"""Small values of det(XX*) over a finite set. Floats only discard what their error bound rules out."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from algebra.deadline import Deadline
from algebra.rings.linear.matrices import Matrix
from algebra.rings.reading.approximation import real_sign
from algebra.simple.closure import combination
from proofs.diversity.lattices import delta

_BATCH_NUMBERS = 1 << 17
_LARGEST_EXPANSION = 8


@dataclass(frozen=True)
class LeastDeterminant:
    """The least exact value met, and its vector. It is the minimum if the search was `complete`."""

    value: Any = None
    vector: list[Any] | None = None
    complete: bool = False


def _expanded_determinants(grams: Any) -> Any:
    """By minors, with the batch on the last axis. No division, so the error has a simple bound."""
    minors: dict[tuple[int, ...], Any] = {(): 1.0}
    for size, row in enumerate(grams, 1):
        minors = {
            columns: sum(
                (-1) ** (size - 1 - k) * row[c] * minors[columns[:k] + columns[k + 1 :]]
                for k, c in enumerate(columns)
            )
            for columns in itertools.combinations(range(len(grams)), size)
        }
    return next(iter(minors.values())).real


def _batches(blocks: int, values: int, size: int) -> Iterator[tuple[Any, Any]]:
    """Rows of blocks and of their values' indices, with the fewest non-zero blocks first."""
    for weight in range(1, blocks + 1):
        if (choices := values**weight) >= 1 << 62:
            raise OverflowError
        supports = itertools.combinations(range(blocks), weight)
        while some := list(itertools.islice(supports, max(1, size // choices))):
            for start in range(0, choices, size):
                numbers = np.arange(start, min(choices, start + size))
                digits = numbers[:, None] // values ** np.arange(weight) % values
                yield np.repeat(some, len(numbers), axis=0), np.tile(digits, (len(some), 1))


class DeterminantSearch:
    """Each run of as many basis matrices as a value has coordinates takes one of the values, or zero.

    `numeric` stands in for a basis with parameters; such a search can only find singular codewords.
    """

    def __init__(self, basis: Sequence[Matrix], values: Sequence[Sequence[Any]], numeric: Any = None) -> None:
        self.basis, self.values, self.singular_only = basis, values, numeric is not None
        matrices = np.array([matrix.to_numpy() for matrix in basis]) if numeric is None else numeric
        factors = np.array([[float(x) for x in value] for value in values])
        blocks = matrices.reshape(-1, factors.shape[1], *matrices.shape[1:])
        self.antennas, slots = matrices.shape[1:]
        with np.errstate(all="ignore"):
            self.terms = np.einsum("vw,bwrt->bvrt", factors, blocks)
            self.sizes = np.einsum("vw,bwrt->bvrt", abs(factors), abs(blocks))
        # Each of the n! terms is a product of n entries of XX*, and docs/evidence.md counts their roundings.
        self.error = 8 * self.antennas * (2 * len(basis) + slots + self.antennas + 10) * 2.0**-53
        self.error *= math.factorial(min(self.antennas, _LARGEST_EXPANSION))
        exact = [*(x for matrix in basis for x in matrix.entries()), *(x for value in values for x in value)]
        sizes, limit = abs(np.concatenate([matrices.ravel(), factors.ravel()])), 2.0 ** (150 / self.antennas)
        in_range = all(1 / limit < size < limit for size, x in zip(sizes.tolist(), exact, strict=True) if x)
        self.is_bounded = in_range and self.antennas <= _LARGEST_EXPANSION and not self.singular_only

    def _estimates(self, supports: Any, digits: Any, by_minors: bool) -> tuple[Any, Any]:
        x: Any
        size: Any
        x, size = (
            sum(array[supports[:, k], digits[:, k]] for k in range(supports.shape[1]))
            for array in (self.terms, self.sizes)
        )
        error = np.prod((size * size).sum(axis=2), axis=1) * self.error
        if not by_minors:
            return np.linalg.det(x @ x.conj().swapaxes(1, 2)).real, error
        rows = np.ascontiguousarray(np.moveaxis(x, 0, -1))
        return _expanded_determinants([[(p * q.conj()).sum(axis=0) for q in rows] for p in rows]), error

    def _vector(self, support: Any, digits: Any) -> list[Any]:
        chosen = dict(zip(support.tolist(), digits.tolist(), strict=True))
        zero = [0] * len(self.values[0])
        return [x for k in range(len(self.terms)) for x in (self.values[chosen[k]] if k in chosen else zero)]

    def least(
        self,
        deadline: Deadline,
        floor: Any = 0,
        best: LeastDeterminant = LeastDeterminant(),
        budget: int | None = None,
    ) -> LeastDeterminant:
        """Stop at `floor`, a proved lower bound. With a `budget` of vectors, only look for good ones."""
        exhaustive = budget is None and self.is_bounded
        left = math.inf if exhaustive else budget or 1 << 20
        ceiling = math.inf if best.value is None else float(best.value)
        size = max(64, _BATCH_NUMBERS // self.terms[0, 0].size)
        try:
            for supports, digits in _batches(len(self.terms), len(self.values), size):
                if best.value is not None and best.value == floor:
                    break
                if left <= 0 or (best.value is not None and not deadline.remaining):
                    return LeastDeterminant(best.value, best.vector)
                left -= len(supports)
                with np.errstate(all="ignore"):
                    estimate, error = self._estimates(supports, digits, exhaustive or self.antennas <= 4)
                    if exhaustive:
                        hopeful = estimate - error <= min(ceiling, (estimate + error).min()) * (1 + 1e-12)
                    else:
                        hopeful = (estimate < ceiling * (1 - 1e-6)) | (best.value is None)
                        hopeful &= (estimate <= error) | (not self.singular_only)
                candidates = np.flatnonzero(hopeful)
                for k in candidates[np.argsort(estimate[candidates], kind="stable")][
                    : None if exhaustive else 2
                ]:
                    value = delta(combination(vector := self._vector(supports[k], digits[k]), self.basis))
                    if value and self.singular_only:
                        continue
                    if best.value is None or real_sign(value - best.value) < 0:
                        best, ceiling = LeastDeterminant(value, vector), float(value)
                    if value == floor:
                        return LeastDeterminant(value, vector, True)
                    if not deadline.remaining:
                        return LeastDeterminant(best.value, best.vector)
        except OverflowError:
            exhaustive = False
        return LeastDeterminant(
            best.value, best.vector, exhaustive or (best.value is not None and best.value == floor)
        )
