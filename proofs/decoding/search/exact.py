"""The exact decision, for the frames that the filter leaves open."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from typing import Any, TypeVar

from flint import fmpq

from algebra.deadline import Deadline, check_time
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.approximation import real_sign
from proofs.decoding.codebook import Codebook
from proofs.decoding.stopping import check_stop

Digits = tuple[int, ...]
Item = TypeVar("Item")
_PRODUCTS_PER_BLOCK = 1 << 20


def _watched(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        check_stop()
        check_time()
        yield item


def exact_matrix(array: Any) -> Matrix:
    """Floats as the binary fractions that they are."""
    unit = imaginary_unit()

    def entry(z: complex) -> Any:
        return unit * fmpq(*z.imag.as_integer_ratio()) + fmpq(*z.real.as_integer_ratio())

    return Matrix.of_elements(unit.ring, ([entry(complex(z)) for z in row] for row in _watched(array)))


def _plain(value: Any) -> Any:
    # Rationals are much quicker as FLINT's own numbers.
    rational = value.as_rational()
    return value if rational is None else rational


def _sign(value: Any) -> int:
    return int(value > 0) - int(value < 0) if isinstance(value, fmpq) else real_sign(value)


def _by_cost(x: Any, y: Any) -> int:
    check_stop()
    check_time()
    return _sign(x[0] - y[0])


def _inner_products(images: Sequence[Matrix]) -> list[list[Any]]:
    """tr(A B*) for all A and B, in blocks because one large product could not be stopped."""
    rows = [list(image.entries()) for image in _watched(images)]
    step = max(1, math.isqrt(_PRODUCTS_PER_BLOCK // len(rows[0])))
    blocks = [Matrix.of_elements(images[0].ring, rows[k : k + step]) for k in range(0, len(rows), step)]
    adjoints = [block.adjoint() for block in _watched(blocks)]
    products: list[list[Any]] = []
    for block in blocks:
        pieces = [(block @ adjoint).rows for adjoint in _watched(adjoints)]
        products += [[x for piece in parts for x in piece] for parts in zip(*pieces, strict=True)]
    return products


@dataclass(frozen=True)
class Minimum:
    """A codeword of least metric, and another of the same metric if there is one."""

    best: Digits
    tying: Digits | None


class ExactFrame:
    """One frame's metric |Y - HX|^2, less |Y|^2, as the exact quadratic s'Gs - 2b's."""

    def __init__(self, codebook: Codebook, channel: Any, received: Any) -> None:
        self.alphabet, self.levels = codebook.alphabet, codebook.levels
        self.values = list(map(_plain, self.alphabet.exact))
        h = exact_matrix(channel)
        images = in_common_ring(
            [*(h @ matrix for matrix in _watched(codebook.basis)), exact_matrix(received)]
        )
        products = _inner_products(images)
        self.gram = [
            [_plain(products[i][j] + products[j][i]) / 2 for j in range(len(images))]
            for i in _watched(range(self.levels))
        ]

    def metric(self, digits: Sequence[int]) -> Any:
        point = [self.values[digit] for digit in digits]
        total = fmpq(0)
        for i, row in enumerate(self.gram):
            check_stop()
            across = sum((row[j] * point[j] for j in range(i) if row[j]), -row[-1])
            total = point[i] * (row[i] * point[i] + across * 2) + total
        return total

    def excess(self, digits: Sequence[int], other: Sequence[int]) -> Any:
        return self.metric(digits) - self.metric(other)

    def is_worse(self, digits: Sequence[int], other: Sequence[int]) -> bool:
        return _sign(self.excess(digits, other)) > 0

    def least_of(self, candidates: Iterable[Digits], deadline: Deadline) -> Minimum:
        minimum, least = None, None
        for digits in _watched(candidates):
            deadline.check()
            metric = self.metric(digits)
            if minimum is None or (order := _sign(metric - least)) < 0:
                minimum, least = Minimum(digits, None), metric
            elif order == 0:
                minimum = Minimum(minimum.best, digits)
        assert minimum
        return minimum

    def _eliminated(self, deadline: Deadline) -> list[list[Any]]:
        """G = L D L' row by row: the pivot, then the row divided by it. A zero pivot has a zero row."""
        rows = [list(row) for row in self.gram]
        for i, row in enumerate(rows):
            deadline.check()
            if row[i]:
                inverse = 1 / row[i]
                monic = [x * inverse for x in row[i + 1 :]]
                for m in _watched(m for m in range(i + 1, self.levels) if row[m]):
                    rows[m][m:] = [
                        x - row[m] * y for x, y in zip(rows[m][m:], monic[m - i - 1 :], strict=True)
                    ]
                row[i + 1 :] = monic
        return rows

    def search(self, deadline: Deadline) -> Minimum:
        """A sphere search in exact arithmetic. Once a tie is known, equal costs are pruned too."""
        rows, digits = self._eliminated(deadline), [0] * self.levels
        minimum: Minimum | None = None
        least: Any = None

        def branches(level: int, partial: Any) -> list[Any]:
            row = rows[level]
            centre = row[-1] - sum(
                (row[j] * self.values[digits[j]] for j in range(level + 1, self.levels)), fmpq(0)
            )
            costs = [
                (row[level] * (centre - self.values[d]) ** 2 + partial, d)
                for d in _watched(self.alphabet.choices(level, digits))
            ]
            return sorted(costs, key=cmp_to_key(_by_cost), reverse=True)

        stack = [branches(self.levels - 1, fmpq(0))]
        while stack:
            check_stop()
            deadline.check()
            if not stack[-1]:
                stack.pop()
                continue
            level = self.levels - len(stack)
            cost, digits[level] = stack[-1].pop()
            order = -1 if minimum is None else _sign(cost - least)
            if order > 0 or (order == 0 and minimum and minimum.tying):
                stack.pop()
            elif level:
                stack.append(branches(level - 1, cost))
            elif minimum is None or order < 0:
                minimum, least = Minimum(tuple(digits), None), cost
            else:
                minimum = Minimum(minimum.best, tuple(digits))
        assert minimum
        return minimum
