"""The integers of `text/Spheres.lean` and `text/Decisions.lean`, and a rehearsal of Lean's search in them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from algebra.deadline import check_time

# An index into the constellation for each point that is sent.
Choice: TypeAlias = tuple[int, ...]
Rows: TypeAlias = Sequence[Sequence[int]]


def _gram(rows: Rows, size: int) -> list[list[int]]:
    """Its lower half. Short rows end in zeros."""
    check_time()
    return [[sum(row[j] * row[k] for row in rows if j < len(row)) for k in range(j + 1)] for j in range(size)]


@dataclass(frozen=True)
class Rounded:
    """Each row has a residual's coefficients on 1 and on the points' coordinates. All are times `unit`."""

    unit: int
    points: Sequence[tuple[int, int]]
    rows: Rows

    @cached_property
    def most(self) -> int:
        return max(self.unit, *(abs(x) for point in self.points for x in point))

    @cached_property
    def error(self) -> int:
        """By how much an estimate may differ from the metric times unit^4."""
        total = 0
        for row in self.rows:
            weight = sum(map(abs, row))
            row_error = weight + len(row) * (self.most + 1)
            total += (2 * weight * self.most + row_error) * row_error
        return total

    def coordinates(self, choice: Choice) -> list[int]:
        return [self.unit, *(x for index in choice for x in self.points[index])]

    def estimate(self, choice: Choice) -> int:
        coordinates = self.coordinates(choice)
        return sum(sum(a * x for a, x in zip(row, coordinates, strict=True)) ** 2 for row in self.rows)

    def tells_apart(self, first: Choice, second: Choice) -> bool:
        pairs = zip(self.coordinates(first), self.coordinates(second), strict=True)
        return any(abs(x - y) > 2 for x, y in pairs)

    def shows_better(self, better: Choice, decision: Choice) -> bool:
        return self.estimate(better) + 2 * self.error < self.estimate(decision)

    @cached_property
    def triangle(self) -> list[list[int]]:
        """Rows of length 1, 2, … with nearly the same sum of squares, by Cholesky's method."""
        size = len(self.rows[0])
        gram = _gram(self.rows, size)
        # This is more than the roundings below can take away, so each pivot is positive at any rank.
        ridge = 4 * size**2 * (math.isqrt(max(row[-1] for row in gram)) + 4 * size**2)
        rows = []
        while gram:
            *others, diagonal = gram.pop()
            pivot = math.isqrt(diagonal + ridge)
            row = [x // pivot for x in others]
            gram = [[x - row[j] * row[k] for k, x in enumerate(line)] for j, line in enumerate(gram)]
            rows.append([*row, pivot])
        return rows[::-1]

    def budget(self, decision: Choice) -> int:
        """A choice whose squares in the triangle add up to more has a larger metric than the decision."""
        size = len(self.triangle)
        first, second = _gram(self.rows, size), _gram(self.triangle, size)
        weight = sum(
            abs(first[j][k] - second[j][k]) * (1 + (k < j)) for j in range(size) for k in range(j + 1)
        )
        return self.estimate(decision) + 2 * self.error + weight * self.most**2

    def visited(self, decision: Choice) -> Iterator[Choice]:
        """Each beginning of a choice that the search cannot rule out, and each such whole choice."""
        constants = [row[0] * self.unit for row in self.triangle]
        return self._visited((), constants[1:], self.budget(decision) - constants[0] ** 2)

    def _visited(self, start: Choice, sums: Sequence[int], budget: int) -> Iterator[Choice]:
        check_time()
        yield start
        if not sums:
            return
        column = 2 * len(start) + 1
        first, second, *later = self.triangle[column:]
        for index, (x, y) in enumerate(self.points):
            left = budget - (sums[0] + first[column] * x) ** 2
            left -= (sums[1] + second[column] * x + second[column + 1] * y) ** 2
            if left >= 0:
                pairs = zip(sums[2:], later, strict=True)
                moved = [total + row[column] * x + row[column + 1] * y for total, row in pairs]
                yield from self._visited((*start, index), moved, left)
