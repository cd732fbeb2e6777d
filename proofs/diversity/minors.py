"""Expansion by minors, of polynomials or of whole batches of floats.

There is no division, so the rounding of floats has a simple bound.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np
from flint import fmpq_mpoly
from numpy.typing import NDArray

Places: TypeAlias = tuple[int, ...]
Entry = TypeVar("Entry", fmpq_mpoly, NDArray[np.complex128])


def with_row_above(
    row: Sequence[Entry],
    minors: dict[Places, Entry],
    reduced: Callable[[Entry], Entry] = lambda minor: minor,
    check: Callable[[], None] = lambda: None,
) -> dict[Places, Entry]:
    """From the largest minors of some rows, by their columns, those with one more row on top.

    Each new minor goes through `reduced`, and `check` is called before each product.
    """
    size = len(next(iter(minors))) + 1
    larger = {}
    for columns in itertools.combinations(range(len(row)), size):
        check()
        minor = row[columns[0]] * minors[columns[1:]]
        for k in range(1, size):
            check()
            term = row[columns[k]] * minors[columns[:k] + columns[k + 1 :]]
            if k % 2:
                minor -= term
            else:
                minor += term
        larger[columns] = reduced(minor)
    return larger


def by_minors(
    rows: Sequence[Sequence[Entry]],
    reduced: Callable[[Entry], Entry] = lambda minor: minor,
    check: Callable[[], None] = lambda: None,
) -> Entry:
    """The determinant of a square matrix."""
    minors: dict[Places, Entry] = {(k,): entry for k, entry in enumerate(rows[0])}
    for row in rows[1:]:
        minors = with_row_above(row, minors, reduced, check)
    (upside_down,) = minors.values()
    swaps = len(rows) // 2
    return -upside_down if swaps % 2 else upside_down
