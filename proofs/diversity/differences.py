"""The differences of a code's codewords on a constellation, and enclosures of their least det(XX*)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues, Values, differences
from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.expressions.balls import BallEvaluator
from algebra.expressions.limits import DIGITS_PER_BIT
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import exact_number
from algebra.rings.scalars import Scalar
from proofs.decodability.conflicts import Pair
from proofs.diversity.components import connected_parts, spread
from proofs.diversity.halves import BALL_BITS, HalvesSearch, ScaledFloats, seconds_for
from proofs.diversity.results import DeterminantBounds, SymbolVector
from proofs.progress import show_progress

MOST_POINTS = 256
_DIGITS_KEPT = 10


def _has_separate_coordinates(values: SymbolValues) -> bool:
    """Whether each real symbol takes the same values, whatever the others are."""
    if values.tied:
        return False
    first = set(values.coordinate(0))
    return all(set(values.coordinate(k)) == first for k in range(1, values.width))


def _beside_negatives(steps: Sequence[Values]) -> list[Values]:
    positive = (step for step in steps if next(x for x in step if x).sign() > 0)
    return [signed for step in positive for signed in (step, tuple(-x for x in step))]


@dataclass(frozen=True)
class Differences:
    """Each run of `width` real symbols is zero or one of the `steps`, which go from short to long in pairs.

    XX* is the sum of that matrix over the `parts`, so the least determinant is met inside one of them.
    """

    code: Code
    steps: list[Values]
    parts: list[list[int]]

    @classmethod
    def of(cls, code: Code, conflicts: Sequence[Pair], values: SymbolValues) -> Differences | None:
        """None if the constellation has too many points."""
        points = values.coordinate(0) if _has_separate_coordinates(values) else values.points
        if len(points) > MOST_POINTS:
            return None
        ties = [(k, k + 1) for k in range(0, code.real_symbols, 2)] if len(points[0]) == 2 else []
        parts = connected_parts(code.real_symbols, [*conflicts, *ties])
        return cls(code, _beside_negatives(differences(points)), parts)

    @property
    def width(self) -> int:
        return len(self.steps[0])

    @cached_property
    def step_floats(self) -> ScaledFloats:
        return ScaledFloats.of_exact([x for step in self.steps for x in step], -1, self.width)

    def vectors_in(self, symbols: Sequence[int]) -> int:
        return int((len(self.steps) + 1) ** (len(symbols) // self.width))

    @property
    def seconds(self) -> float:
        """About how long it takes to go through them all."""
        return sum(seconds_for(self.vectors_in(part), *self.code.basis[0].shape) for part in self.parts)

    def shortest(self, seconds: float) -> Differences:
        """Those with only so many of the shortest steps as can be searched in about this time."""
        fewer = replace(self, steps=self.steps[:2])
        for count in range(4, len(self.steps) + 1, 2):
            more = replace(self, steps=self.steps[:count])
            if more.seconds > seconds:
                break
            fewer = more
        return fewer

    def vector(self, digits: Iterable[int], symbols: Sequence[int]) -> SymbolVector:
        """On all real symbols, from the digits of a `Batch` on some."""
        runs: list[SymbolVector] = [self.steps[digit - 1] if digit else [0] * self.width for digit in digits]
        return spread([x for run in runs for x in run], symbols, self.code.real_symbols)


class BallFunctions:
    """Values that may depend on parameters, ready to be evaluated at many points."""

    def __init__(self, values: Sequence[Scalar]) -> None:
        nodes = {value: value.node() for value in dict.fromkeys(values)}
        self._nodes = [nodes[value] for value in values]
        self._root = cache(self._ball_of_root)

    @staticmethod
    def _ball_of_root(root: tree.RootOf) -> acb:
        return exact_number(root).accurate_ball(BALL_BITS)

    def __call__(self, point: Mapping[str, acb]) -> list[acb]:
        with ctx.workprec(BALL_BITS):
            return list(map(BallEvaluator(point, self._root), self._nodes))


def rough(value: fmpq) -> float:
    """Infinite where `float` would raise."""
    return float(arb(value))


class Enclosure(NamedTuple):
    """The least det(XX*) is at least `lower`. That of the first of the `vectors` is at most `upper`.

    The others have small determinants too. `lower` is 0 unless all differences were gone through.
    """

    lower: fmpq
    upper: fmpq
    vectors: list[SymbolVector]


def enclosed_minimum(
    entries: Sequence[acb],
    searched: Differences,
    deadline: Deadline,
    most_vectors: int = 1,
    enough: fmpq | None = None,
) -> Enclosure:
    """`entries` are finite balls round those of the basis, matrix by matrix.

    The search ends early once it has met a determinant that is below `enough`.
    """
    code = searched.code
    basis = ScaledFloats.of(entries, code.real_symbols, code.antennas, code.slots)
    lowers = []
    found = []
    for symbols in searched.parts:
        for batch in HalvesSearch(basis.rows(symbols), searched.step_floats).batches():
            lowers.append(batch.lower)
            found.append((batch.upper, batch.best, symbols))
            found.sort(key=lambda item: item[0])
            del found[most_vectors:]
            show_progress(f"min det(XX*) is at most {rough(found[0][0]):.6g}", batch.share_done)
            is_settled = enough is not None and found[0][0] < enough
            if batch.share_done < 1 and (is_settled or not deadline.remaining):
                lowers.append(fmpq(0))
                break
    vectors = [searched.vector(digits.tolist(), symbols) for _, digits, symbols in found]
    return Enclosure(min(lowers), found[0][0], vectors)


def outwards(lower: fmpq, upper: fmpq) -> DeterminantBounds[Scalar]:
    """Bounds of a few decimal digits that hold wherever these do."""
    if not upper:
        return DeterminantBounds(RATIONALS.zero, RATIONALS.zero)
    magnitude = math.floor((upper.p.bit_length() - upper.q.bit_length()) * DIGITS_PER_BIT)
    unit = fmpq(10) ** (magnitude - _DIGITS_KEPT)
    return DeterminantBounds(
        RATIONALS.rational((lower / unit).floor() * unit), RATIONALS.rational((upper / unit).ceil() * unit)
    )
