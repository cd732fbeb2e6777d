"""Every det(XX*) over a finite set of vectors, in floats with a proved error bound.

Split the symbols in two halves, so that X = L + R. Then det X is a sum of products of a minor of L and one of
R, and the determinants of all pairs are one matrix product. With more slots than antennas, det(XX*) is the
sum of |det|^2 over the choices of columns (Cauchy and Binet).
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq

from algebra.rings.scalars import Scalar
from proofs.diversity.minors import Places, with_row_above
from proofs.diversity.search import ComplexFloats, Floats, Indices

BALL_BITS = 128
_ROUNDOFF = 2.0**-53
# Entries are scaled to at most 1, so this is far more than all underflows can lose.
_UNDERFLOW = 2.0**-400
_MOST_TERMS = 50_000
_MOST_VECTORS = 1 << 62
_SECONDS_FOR_A_TERM = 3e-10
_SECONDS_FOR_A_SQUARE = 6e-9
_NUMBERS_IN_A_TABLE = 1 << 19
_LEFT_AT_ONCE = 2048
_RIGHT_AT_ONCE = 256


class ScaledFloats(NamedTuple):
    """Numbers divided by 2^exponent. Each is at most its size, and its float is off by 2^-51 of that."""

    floats: ComplexFloats
    sizes: Floats
    exponent: int

    @classmethod
    def of(cls, balls: Sequence[acb], *shape: int) -> ScaledFloats:
        """The balls are finite."""
        with ctx.workprec(BALL_BITS):
            sizes = [(abs(ball).upper() + ball.rad() * 2**53).upper() for ball in balls]
            mantissa, power = max(sizes).man_exp()
            exponent = int(power) + mantissa.bit_length()
            scale = arb(2) ** -exponent
            floats = [complex(ball.mid() * scale) for ball in balls]
            scaled_sizes = [float(size * scale) for size in sizes]
        return cls(np.reshape(floats, shape), np.reshape(scaled_sizes, shape), exponent)

    @classmethod
    def of_exact(cls, numbers: Sequence[Scalar], *shape: int) -> ScaledFloats:
        return cls.of([number.accurate_ball(BALL_BITS) if number else acb(0) for number in numbers], *shape)

    def rows(self, chosen: Sequence[int]) -> ScaledFloats:
        return self._replace(floats=self.floats[list(chosen)], sizes=self.sizes[list(chosen)])


class Batch(NamedTuple):
    """The vectors of a batch that may have the least determinant of all so far, the most promising first.

    `lower` holds for every vector of the batch, and `upper` for `best`, which need not be such a contender.
    A vector has a digit for each symbol: 0 for zero, or 1 more than the index of a step.
    """

    contenders: Indices
    best: Indices
    lower: fmpq
    upper: fmpq
    share_done: float


def terms_for_a_pair(antennas: int, slots: int) -> int:
    return math.comb(slots, antennas) * math.comb(2 * antennas, antennas)


def can_be_halved(antennas: int, slots: int) -> bool:
    return 0 < terms_for_a_pair(antennas, slots) <= _MOST_TERMS


def seconds_for(vectors: int, antennas: int, slots: int) -> float:
    """About how long a search of so many vectors takes. It only decides whether to start one."""
    if vectors >= _MOST_VECTORS:
        return math.inf
    for_a_pair = _SECONDS_FOR_A_TERM * terms_for_a_pair(antennas, slots)
    return vectors / 2 * (for_a_pair + _SECONDS_FOR_A_SQUARE * math.comb(slots, antennas))


def _minors(matrices: ComplexFloats) -> dict[Places, dict[Places, ComplexFloats]]:
    """By their rows and then their columns, with the batch on the last axis."""
    antennas, _, count = matrices.shape
    entries = list(map(list, matrices))
    minors: dict[Places, dict[Places, ComplexFloats]] = {(): {(): np.ones(count, complex)}}
    for size in range(1, antennas + 1):
        for rows in itertools.combinations(range(antennas), size):
            minors[rows] = with_row_above(entries[rows[0]], minors[rows[1:]])
    return minors


def _others(chosen: Places, among: Sequence[int]) -> Places:
    return tuple(k for k in among if k not in chosen)


class _Term(NamedTuple):
    sign: int
    left: tuple[Places, Places]
    right: tuple[Places, Places]


def _terms(columns: Places) -> Iterator[_Term]:
    """Of the determinant of these columns of L + R."""
    everyone = range(len(columns))
    for size in range(len(columns) + 1):
        for rows, places in itertools.product(itertools.combinations(everyone, size), repeat=2):
            own = tuple(columns[k] for k in places)
            sign = (-1) ** (sum(rows) + sum(places))
            yield _Term(sign, (rows, own), (_others(rows, everyone), _others(own, columns)))


class _Table(NamedTuple):
    """Some vectors of one half: their minors for each choice of columns, and bounds on their rows' sums."""

    digits: Indices
    minors: list[ComplexFloats]
    row_sums: Floats


class HalvesSearch:
    """Each run of as many basis matrices as a step has coordinates takes one of the steps, or zero.

    Steps 2k and 2k + 1 are each other's negatives.
    """

    def __init__(self, basis: ScaledFloats, steps: ScaledFloats) -> None:
        count, self.antennas, slots = basis.floats.shape
        width = steps.floats.shape[1]
        shape = (count // width, width, self.antennas, slots)
        zero = np.zeros((1, width))
        self.values = np.einsum(
            "vw,bwrt->brtv", np.vstack([zero, steps.floats.real]), basis.floats.reshape(shape)
        )
        self.row_sums = np.einsum("vw,bwrt->bvr", np.vstack([zero, steps.sizes]), basis.sizes.reshape(shape))
        self.base = len(steps.floats) + 1
        self.blocks = count // width
        self.middle = (self.blocks + 1) // 2
        choices = itertools.combinations(range(slots), self.antennas)
        self.expansions = [list(_terms(columns)) for columns in choices]
        self.scale = fmpq(2) ** (self.antennas * (basis.exponent + steps.exponent))
        # docs/evidence.md counts these roundings.
        roundings = self.antennas * (count + self.antennas + 12) + terms_for_a_pair(self.antennas, slots)
        self.error = 8 * roundings * _ROUNDOFF

    def _chunks(self, blocks: range, most: int) -> Iterator[Indices]:
        """The digits of all vectors of a half, from zero on."""
        total = self.base ** len(blocks)
        size = min(most, max(16, _NUMBERS_IN_A_TABLE // sum(map(len, self.expansions))))
        for start in range(0, total, size):
            numbers = np.arange(start, min(total, start + size))
            yield numbers[:, None] // self.base ** np.arange(len(blocks)) % self.base

    def _table(self, digits: Indices, blocks: range, is_left: bool) -> _Table:
        matrices = np.zeros((*self.values.shape[1:3], len(digits)), complex)
        row_sums = np.zeros((len(digits), self.antennas))
        for block, column in zip(blocks, digits.T, strict=True):
            matrices += self.values[block][..., column]
            row_sums += self.row_sums[block][column]
        minors = _minors(matrices)

        def factor(term: _Term) -> ComplexFloats:
            rows, columns = term.left if is_left else term.right
            return term.sign * minors[rows][columns] if is_left else minors[rows][columns]

        tables = [np.array(list(map(factor, terms))) for terms in self.expansions]
        return _Table(digits, tables, row_sums)

    def _left_tables(self) -> Iterator[_Table]:
        """Of a vector and its negative, only that whose last non-zero digit is odd."""
        blocks = range(self.middle)
        for digits in self._chunks(blocks, _LEFT_AT_ONCE):
            last = digits[np.arange(len(digits)), self.middle - 1 - (digits[:, ::-1] != 0).argmax(axis=1)]
            kept = digits[(last % 2 == 1) | (last == 0)]
            if len(kept):
                yield self._table(kept, blocks, is_left=True)

    def _squares(self, left: _Table, right: _Table) -> Floats:
        """det(XX*) for each pair. That of the zero vector is infinite."""
        squares = np.zeros((len(left.digits), len(right.digits)))
        for own, other in zip(left.minors, right.minors, strict=True):
            parts = (own.T @ other).view(float)
            parts *= parts
            squares += parts[:, ::2]
            squares += parts[:, 1::2]
        if not (left.digits[0].any() or right.digits[0].any()):
            squares[0, 0] = math.inf
        return squares

    def _exact_square(self, root: float) -> fmpq:
        return (fmpq(*max(root, 0.0).as_integer_ratio()) * self.scale) ** 2

    def batches(self) -> Iterator[Batch]:
        blocks = range(self.middle, self.blocks)
        pairs = (self.base**self.middle + 1) // 2 * self.base ** len(blocks)
        done = 0
        # The least upper bound so far on the root of a determinant.
        ceiling = math.inf
        for left in self._left_tables():
            for digits in self._chunks(blocks, _RIGHT_AT_ONCE):
                right = self._table(digits, blocks, is_left=False)
                squares = self._squares(left, right)
                done += squares.size
                errors = (left.row_sums + right.row_sums.max(axis=0)).prod(axis=1) * self.error + _UNDERFLOW
                least = np.sqrt(squares.min(axis=1))
                row = (least + errors).argmin()
                if math.isinf(upper := least[row] + errors[row]):
                    continue
                ceiling = min(ceiling, upper)
                near = np.flatnonzero(least - errors <= ceiling)
                rows, columns = np.nonzero(np.sqrt(squares[near]) - errors[near, None] <= ceiling)
                order = squares[near[rows], columns].argsort(kind="stable")
                yield Batch(
                    np.hstack([left.digits[near[rows]], right.digits[columns]])[order],
                    np.hstack([left.digits[row], right.digits[squares[row].argmin()]]),
                    self._exact_square((least - errors).min()),
                    self._exact_square(upper),
                    done / pairs,
                )
