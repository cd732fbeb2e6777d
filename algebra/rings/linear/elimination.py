"""Linear algebra on lists of ring elements."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from algebra.deadline import check_time
from algebra.rings.base import Element

E = TypeVar("E", bound=Element)
Rows = Sequence[Sequence[E]]


def product(left: Rows[E], right: Rows[E], zero: E) -> list[list[E]]:
    supports = [[(j, y) for j, y in enumerate(row) if y] for row in right]
    result = [[zero] * len(right[0]) for _ in left]
    for row, out in zip(left, result, strict=True):
        check_time()
        for x, support in zip(row, supports, strict=True):
            if not x:
                continue
            for j, y in support:
                out[j] += x * y
    return result


def _subtract(row: dict[int, E], factor: E, other: dict[int, E]) -> None:
    """Take a multiple of one sparse row from another, in place."""
    for j, y in other.items():
        value = row.pop(j) - factor * y if j in row else -factor * y
        if value:
            row[j] = value


def pivots(rows: Rows[E]) -> list[tuple[int, int, E]]:
    """Over a field: each row that is independent of those above, with its pivot's column and value."""
    echelon: list[tuple[int, dict[int, E]]] = []
    found = []
    for index, row in enumerate(rows):
        check_time()
        rest = {j: x for j, x in enumerate(row) if x}
        for column, monic in echelon:
            if column in rest:
                _subtract(rest, rest[column], monic)
        if rest:
            column = min(rest, key=lambda j: rest[j].size())
            scale = rest[column].inverse()
            found.append((index, column, rest[column]))
            echelon.append((column, {j: x * scale for j, x in rest.items()}))
    return found


def determinant_by_pivots(rows: Rows[E], one: E) -> E:
    found = pivots(rows)
    if len(found) < len(rows):
        return one * 0
    result = one
    for index, column, value in found:
        inversions = sum(earlier > column for _, earlier, _ in found[:index])
        result *= -value if inversions % 2 else value
    return result


def characteristic_coefficients(rows: Rows[E], one: E) -> list[E]:
    """The characteristic polynomial, leading coefficient first, without division (Berkowitz 1984)."""
    zero = one * 0
    coefficients = [one]
    for size in range(len(rows)):
        block = [row[:size] for row in rows[: size + 1]]
        column = [[row[size]] for row in rows[:size]]
        toeplitz = [one, -rows[size][size]]
        for _ in range(size):
            *column, (last,) = product(block, column, zero)
            toeplitz.append(-last)
        coefficients = [
            sum((toeplitz[k - j] * c for j, c in enumerate(coefficients[: k + 1]) if c), zero)
            for k in range(size + 2)
        ]
    return coefficients
