"""The exact decision, for the frames that the filter leaves open."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from typing import NamedTuple, TypeAlias, TypeVar

from flint import fmpq

from algebra.deadline import Deadline, check_time
from algebra.formats.arrays.stored import Numbers
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.scalars import Scalar, real_sign
from proofs.decoding.codebook import Codebook
from proofs.decoding.stopping import check_stop

# As its digits.
Codeword = tuple[int, ...]
# Rationals are much quicker as FLINT's own numbers.
Real: TypeAlias = fmpq | Scalar
Item = TypeVar("Item")
_PRODUCTS_PER_BLOCK = 1 << 20


def _watched(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        check_stop()
        check_time()
        yield item


def exact_matrix(array: Numbers) -> Matrix[Scalar]:
    """Floats as the binary fractions that they are."""
    unit = imaginary_unit()

    def entry(z: complex) -> Scalar:
        return unit * fmpq(*z.imag.as_integer_ratio()) + fmpq(*z.real.as_integer_ratio())

    return Matrix.of_elements(unit.ring, ([entry(complex(z)) for z in row] for row in _watched(array)))


def _plain(value: Scalar) -> Real:
    rational = value.as_rational()
    return value if rational is None else rational


def _sign(value: Real) -> int:
    return int(value > 0) - int(value < 0) if isinstance(value, fmpq) else real_sign(value)


class _Branch(NamedTuple):
    cost: Real
    digit: int


def _by_cost(x: _Branch, y: _Branch) -> int:
    check_stop()
    check_time()
    return _sign(x.cost - y.cost)


def _inner_products(images: Sequence[Matrix[Scalar]]) -> list[list[Scalar]]:
    """tr(A B*) for all A and B, in blocks because one large product could not be stopped."""
    rows = [list(image.entries()) for image in _watched(images)]
    step = max(1, math.isqrt(_PRODUCTS_PER_BLOCK // len(rows[0])))
    blocks = [Matrix.of_elements(images[0].ring, rows[k : k + step]) for k in range(0, len(rows), step)]
    adjoints = [block.adjoint() for block in _watched(blocks)]
    products: list[list[Scalar]] = []
    for block in blocks:
        pieces = [(block @ adjoint).rows for adjoint in _watched(adjoints)]
        products += [[x for piece in parts for x in piece] for parts in zip(*pieces, strict=True)]
    return products


@dataclass(frozen=True)
class Minimisers:
    """A codeword of least metric, and another of the same metric if there is one."""

    best: Codeword
    tying: Codeword | None


class ExactFrame:
    """One frame's metric |Y - HX|^2, less |Y|^2, as the exact quadratic s'Gs - 2b's."""

    def __init__(self, codebook: Codebook, channel: Numbers, received: Numbers) -> None:
        self.alphabet = codebook.alphabet
        self.levels = codebook.levels
        self.values = list(map(_plain, self.alphabet.exact))
        h = exact_matrix(channel)
        images = in_common_ring(
            [*(h @ matrix for matrix in _watched(codebook.basis)), exact_matrix(received)]
        )
        products = _inner_products(images)
        # The rows of [G | b].
        self.gram = [
            [_plain(products[i][j] + products[j][i]) / 2 for j in range(len(images))]
            for i in _watched(range(self.levels))
        ]

    def metric(self, digits: Sequence[int]) -> Real:
        point = [self.values[digit] for digit in digits]
        total: Real = fmpq(0)
        for i, row in enumerate(self.gram):
            check_stop()
            across = sum((row[j] * point[j] for j in range(i) if row[j]), -row[-1])
            total = point[i] * (row[i] * point[i] + across * 2) + total
        return total

    def excess(self, digits: Sequence[int], other: Sequence[int]) -> Real:
        return self.metric(digits) - self.metric(other)

    def is_worse(self, digits: Sequence[int], other: Sequence[int]) -> bool:
        return _sign(self.excess(digits, other)) > 0

    def least_of(self, candidates: Iterable[Codeword], deadline: Deadline) -> Minimisers:
        """There is at least one candidate."""
        minimum: Minimisers | None = None
        least: Real = fmpq(0)
        for digits in _watched(candidates):
            deadline.check()
            metric = self.metric(digits)
            order = -1 if minimum is None else _sign(metric - least)
            if minimum is None or order < 0:
                minimum = Minimisers(digits, None)
                least = metric
            elif order == 0:
                minimum = Minimisers(minimum.best, digits)
        assert minimum
        return minimum

    def _eliminated(self, deadline: Deadline) -> list[list[Real]]:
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

    def search(self, deadline: Deadline) -> Minimisers:
        """A sphere search in exact arithmetic. Once a tie is known, equal costs are pruned too."""
        rows = self._eliminated(deadline)
        digits = [0] * self.levels
        minimum: Minimisers | None = None
        least: Real = fmpq(0)

        def branches(level: int, partial: Real) -> list[_Branch]:
            """The cheapest comes last."""
            row = rows[level]
            above = sum((row[j] * self.values[digits[j]] for j in range(level + 1, self.levels)), fmpq(0))
            centre = row[-1] - above
            found = [
                _Branch(row[level] * (centre - self.values[digit]) ** 2 + partial, digit)
                for digit in _watched(self.alphabet.choices(level, digits))
            ]
            return sorted(found, key=cmp_to_key(_by_cost), reverse=True)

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
                minimum = Minimisers(tuple(digits), None)
                least = cost
            else:
                minimum = Minimisers(minimum.best, tuple(digits))
        assert minimum
        return minimum
