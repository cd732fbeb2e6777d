"""The exact decision, for the frames that the filter leaves open."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cmp_to_key
from typing import NamedTuple, TypeAlias, TypeVar

from flint import arb, ctx, fmpq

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
# FLINT's working precision is global.
EXACT_LOCK = threading.RLock()


def _watched(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        check_stop()
        check_time()
        yield item


def exact_matrix(array: Numbers) -> Matrix[Scalar]:
    """Floats as the binary fractions that they are."""
    unit = imaginary_unit()

    def entry(z: complex) -> Scalar:
        return unit * fraction_of(z.imag) + fraction_of(z.real)

    return Matrix.of_elements(unit.ring, ([entry(complex(z)) for z in row] for row in _watched(array)))


def plain(value: Scalar) -> Real:
    rational = value.as_rational()
    return value if rational is None else rational


def sign_of(value: Real) -> int:
    return int(value > 0) - int(value < 0) if isinstance(value, fmpq) else real_sign(value)


def ball_of(value: Real) -> arb:
    """At the working precision. A binary fraction that fits has no radius."""
    rational = value if isinstance(value, fmpq) else value.as_rational()
    if rational is not None:
        return arb(rational)
    assert isinstance(value, Scalar)
    return value.accurate_ball(ctx.prec).real


def fraction_of(number: float) -> fmpq:
    return fmpq(*number.as_integer_ratio())


class Branching(Enum):
    """What a search does with a branch. After one that is too costly, so are the rest of its level."""

    TAKEN = auto()
    SKIPPED = auto()
    TOO_COSTLY = auto()


Admission: TypeAlias = Callable[[Real, int, Sequence[int]], Branching]


class _Branch(NamedTuple):
    cost: Real
    digit: int


def _by_cost(x: _Branch, y: _Branch) -> int:
    check_stop()
    check_time()
    return sign_of(x.cost - y.cost)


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


def exact_gram(images: Sequence[Matrix[Scalar]], rows: int) -> list[list[Real]]:
    """The first rows of the Gram matrix of these matrices, taken as real vectors."""
    products = _inner_products(in_common_ring(images))
    return [
        [plain(products[i][j] + products[j][i]) / 2 for j in range(len(images))]
        for i in _watched(range(rows))
    ]


def eliminated(gram: Sequence[Sequence[Real]], deadline: Deadline) -> list[list[Real]]:
    """G = L D L' row by row: the pivot, then the row divided by it. A zero pivot has a zero row."""
    rows = [list(row) for row in gram]
    for i, row in enumerate(rows):
        deadline.check()
        if row[i]:
            inverse = 1 / row[i]
            monic = [x * inverse for x in row[i + 1 :]]
            for m in _watched(m for m in range(i + 1, len(rows)) if row[m]):
                rows[m][m:] = [x - row[m] * y for x, y in zip(rows[m][m:], monic[m - i - 1 :], strict=True)]
            row[i + 1 :] = monic
    return rows


class ExactFrame:
    """One frame's metric |Y - HX|^2, less |Y|^2, as the exact quadratic s'Gs - 2b's."""

    def __init__(self, codebook: Codebook, channel: Numbers, received: Numbers) -> None:
        self.alphabet = codebook.alphabet
        self.levels = codebook.levels
        self.values = list(map(plain, self.alphabet.exact))
        h = exact_matrix(channel)
        images = [*(h @ matrix for matrix in _watched(codebook.basis)), exact_matrix(received)]
        # The rows of [G | b].
        self.gram = exact_gram(images, self.levels)
        self._rows: list[list[Real]] = []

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
        return sign_of(self.excess(digits, other)) > 0

    def least_of(self, candidates: Iterable[Codeword], deadline: Deadline) -> Minimisers:
        """There is at least one candidate."""
        minimum: Minimisers | None = None
        least: Real = fmpq(0)
        for digits in _watched(candidates):
            deadline.check()
            metric = self.metric(digits)
            order = -1 if minimum is None else sign_of(metric - least)
            if minimum is None or order < 0:
                minimum = Minimisers(digits, None)
                least = metric
            elif order == 0:
                minimum = Minimisers(minimum.best, digits)
        assert minimum
        return minimum

    def sphere(self, deadline: Deadline, admits: Admission) -> Iterator[tuple[Real, Codeword]]:
        """The codewords whose every partial cost `admits` takes, each with its metric less a constant.

        It is asked with the cost, the level and the digits from there up, the cheapest branch first.
        """
        if not self._rows:
            self._rows = eliminated(self.gram, deadline)
        digits = [0] * self.levels

        def branches(level: int, partial: Real) -> list[_Branch]:
            """The cheapest comes last."""
            row = self._rows[level]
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
            answer = admits(cost, level, digits)
            if answer is Branching.TOO_COSTLY:
                stack.pop()
            elif answer is Branching.TAKEN and level:
                stack.append(branches(level - 1, cost))
            elif answer is Branching.TAKEN:
                yield cost, tuple(digits)

    def search(self, deadline: Deadline) -> Minimisers:
        """Once a tie is known, equal costs are pruned too."""
        minimum: Minimisers | None = None
        least: Real = fmpq(0)

        def admits(cost: Real, _level: int, _digits: Sequence[int]) -> Branching:
            order = -1 if minimum is None else sign_of(cost - least)
            is_useless = order > 0 or (order == 0 and minimum is not None and minimum.tying is not None)
            return Branching.TOO_COSTLY if is_useless else Branching.TAKEN

        for cost, digits in self.sphere(deadline, admits):
            if minimum is None or cost != least:
                minimum = Minimisers(digits, None)
                least = cost
            else:
                minimum = Minimisers(minimum.best, digits)
        assert minimum
        return minimum
