"""The largest value that the least det(XX*) takes as a parameter varies, by branch and bound.

On an interval, any one difference bounds that least determinant from above, and Arb bounds the difference.
At a point, a search of all differences bounds it from below, and meets the differences that matter nearby.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq

from algebra.deadline import Deadline
from algebra.expressions.limits import TUNED_DETERMINANTS
from algebra.rings.functions.function_fields import FunctionField, RationalFunction
from algebra.rings.functions.indeterminates import Role
from algebra.simple.matrix_lists import combination
from proofs.diversity.codewords import delta
from proofs.diversity.differences import BallFunctions, Differences, enclosed_minimum, rough
from proofs.diversity.fixed_angles import true_angles
from proofs.diversity.halves import BALL_BITS
from proofs.diversity.results import SymbolVector
from proofs.progress import show_progress, watched_by

# The bounds have to come this close, and are then brought closer if that is quick.
TOLERANCE = fmpq(1, 1000)
_FINE_TOLERANCE = fmpq(1, 10**7)
_FINE_STEPS = 400
_MOST_HALVINGS = 50
_VECTORS_FROM_A_SEARCH = 24
# An interval is worth a search once its bound is within this factor of the value inside it.
_LOCATED = 2

# Bounds a function from above between a centre less a radius and the centre plus it.
Bounder = Callable[[arb, arb], arb]


def _trigonometric_bounder(function: RationalFunction, name: str) -> Bounder | None:
    """By Taylor's formula, for a polynomial in one angle. Plain balls would lose its cancellations."""
    ring = function.ring
    if not function.is_entire() or any(
        not each.is_angle or each.name not in ("", name) for each in function.used()
    ):
        return None
    (below,) = ring.coefficients(function.denominator)
    waves = []
    for above, coefficient in ring.coefficients(function.numerator).items():
        amplitude = coefficient.ball()
        frequency = arb(0)
        for each, up, down in zip(ring.indeterminates, above, below, strict=True):
            rate = arb(each.step * (up - down)) * (arb.pi() if each.role is Role.HALF_TURNS else 1)
            if each.name:
                frequency += rate
            else:
                amplitude *= acb(0, rate).exp()
        waves.append((amplitude, frequency))
    curvature = sum((abs(amplitude) * frequency**2 for amplitude, frequency in waves), arb(0))

    def bound(centre: arb, radius: arb) -> arb:
        value = slope = acb(0)
        for amplitude, frequency in waves:
            wave = amplitude * acb(0, frequency * centre).exp()
            value += wave
            slope += wave * frequency
        return value.real + abs(slope) * radius + curvature * radius**2 / 2

    return bound


def short_decimal(low: fmpq, high: fmpq) -> fmpq:
    """One with few digits between two different numbers."""
    unit = fmpq(10) ** len(str(int((high - low).ceil())))
    while (rounded := (low / unit).ceil() * unit) > high:
        unit /= 10
    return rounded


class Landscape:
    """The least det(XX*) over a code's differences, as a function of one of its parameters.

    `known` has the differences that were small somewhere. They give estimates, and upper bounds.
    """

    def __init__(self, searched: Differences, name: str) -> None:
        code = searched.code
        self.searched = searched
        self.name = name
        self.known: list[SymbolVector] = []
        self._floats = np.zeros((0, code.real_symbols))
        self._seen: set[tuple[float, ...]] = set()
        self._bounders: dict[int, Bounder] = {}
        self._others = true_angles(code)
        self._entries = BallFunctions([entry for matrix in code.basis for entry in matrix.entries()])

    def point(self, value: arb) -> dict[str, acb]:
        return {**self._others, self.name: acb(value)}

    def require_float_range(self, value: arb) -> None:
        """The bounds hold at any scale, but the estimates that steer the search are floats."""
        sizes = [abs(entry).mid() for entry in self._entries(self.point(value)) if entry.is_finite()]
        size = max(sizes, default=arb(1)) * arb(2) ** self.searched.step_floats.exponent
        if size and not abs(size.log()) * 2 * self.searched.code.antennas < math.log(TUNED_DETERMINANTS.most):
            raise TUNED_DETERMINANTS.exceeded("the scale of the code and the points")

    def learn(self, vectors: list[SymbolVector]) -> None:
        for vector in vectors:
            floats = tuple(float(x) if x else 0.0 for x in vector)
            if floats not in self._seen:
                self._seen.add(floats)
                self.known.append(vector)
                self._floats = np.vstack([self._floats, floats])

    def estimate(self, value: arb) -> tuple[float, int | None]:
        """The least determinant of the known differences, in floats, and which has it."""
        code = self.searched.code
        entries = np.array(list(map(complex, self._entries(self.point(value)))))
        if not self.known or not np.isfinite(entries).all():
            return math.nan, None
        codewords = (self._floats @ entries.reshape(code.real_symbols, -1)).reshape(
            -1, code.antennas, code.slots
        )
        with np.errstate(all="ignore"):
            if code.antennas == code.slots:
                determinants = abs(np.linalg.det(codewords)) ** 2
            else:
                determinants = abs(np.linalg.det(codewords @ codewords.conj().swapaxes(1, 2)))
        least = int(determinants.argmin())
        return float(determinants[least]), least

    def at_least(self, value: arb, deadline: Deadline, to_beat: fmpq | None = None) -> fmpq:
        """A proved lower bound at one value. It is 0 once a difference is met that is below `to_beat`."""
        entries = self._entries(self.point(value))
        if not all(entry.is_finite() for entry in entries):
            return fmpq(0)
        with watched_by(None):
            found = enclosed_minimum(entries, self.searched, deadline, _VECTORS_FROM_A_SEARCH, to_beat)
        self.learn(found.vectors)
        return found.lower

    def _bounder(self, vector: SymbolVector) -> Bounder:
        codeword = combination(vector, self.searched.code.basis)
        if isinstance(codeword.ring, FunctionField):
            bounder = _trigonometric_bounder(codeword.ring.lift(delta(codeword)), self.name)
            if bounder is not None:
                return bounder
        # A root such as sqrt(1 - t^2) has no conjugate that holds for every t, and det X needs none.
        function, power = (codeword.det(), 2) if codeword.is_square else (delta(codeword), 1)
        balls = BallFunctions([function])
        return lambda centre, radius: abs(balls(self.point(centre + arb(0, 1) * radius))[0]).upper() ** power

    def at_most(self, index: int, low: fmpq, high: fmpq) -> fmpq | None:
        """A proved upper bound on an interval, from one of the known differences."""
        if index not in self._bounders:
            self._bounders[index] = self._bounder(self.known[index])
        bound = self._bounders[index](arb((low + high) / 2), arb((high - low) / 2))
        return bound.upper().fmpq() if bound.is_finite() else None


class Interval(NamedTuple):
    """On it the least determinant is at most `upper`, by the known difference `witness`. None is no bound."""

    low: fmpq
    high: fmpq
    upper: fmpq | None
    witness: int | None

    @property
    def inside(self) -> fmpq:
        margin = (self.high - self.low) * fmpq(2, 5)
        return short_decimal(self.low + margin, self.high - margin)

    def allows(self, value: fmpq) -> bool:
        return self.upper is None or self.upper >= value


class Maximisation:
    """The least determinant at `value` is at least `lower`, and on the whole range it is at most `upper`.

    Call its methods at the working precision `BALL_BITS`.
    """

    def __init__(self, landscape: Landscape, low: fmpq, high: fmpq, deadline: Deadline) -> None:
        assert ctx.prec >= BALL_BITS
        self.landscape = landscape
        self.deadline = deadline
        self.narrowest = (high - low) / 2**_MOST_HALVINGS
        self._order = itertools.count()
        self._heap: list[tuple[bool, fmpq, int, Interval]] = []
        # Not the middle, where a symmetry may make many differences singular.
        self.value = Interval(low, low + (high - low) / 7, None, None).inside
        landscape.require_float_range(arb(self.value))
        self.lower = landscape.at_least(arb(self.value), deadline)
        self._push(self._bounded(Interval(low, high, None, None)))

    @property
    def intervals(self) -> list[Interval]:
        return [interval for *_, interval in self._heap]

    @property
    def upper(self) -> fmpq | None:
        return self._heap[0][-1].upper

    def is_within(self, tolerance: fmpq) -> bool:
        return self.upper is not None and self.upper <= self.lower * (1 + tolerance)

    def _tightened(self, interval: Interval, witness: int | None) -> Interval:
        upper = None if witness is None else self.landscape.at_most(witness, interval.low, interval.high)
        if upper is None or (interval.upper is not None and interval.upper <= upper):
            return interval
        return interval._replace(upper=upper, witness=witness)

    def _bounded(self, interval: Interval) -> Interval:
        interval = self._tightened(interval, interval.witness)
        if interval.allows(self.lower):
            _, smallest = self.landscape.estimate(arb(interval.inside))
            interval = self._tightened(interval, smallest)
        return interval

    def _push(self, interval: Interval) -> None:
        """The highest bound comes first, and before that the intervals without one, the latest first."""
        has_bound = interval.upper is not None
        heapq.heappush(self._heap, (has_bound, -(interval.upper or fmpq(0)), -next(self._order), interval))

    def consider(self, value: fmpq) -> bool:
        """Search all differences at this value. Says whether it is the best so far."""
        lower = self.landscape.at_least(arb(value), self.deadline, to_beat=self.lower)
        if lower <= self.lower:
            return False
        self.value = value
        self.lower = lower
        return True

    def _split_highest(self, tolerance: fmpq) -> None:
        interval = self._heap[0][-1]
        inside = interval.inside
        estimate, _ = self.landscape.estimate(arb(inside))
        is_located = interval.upper is None or rough(interval.upper) <= _LOCATED * estimate
        if not self.landscape.known or (is_located and estimate > rough(self.lower * (1 + tolerance / 4))):
            self.consider(inside)
        # Both halves are bounded first, so that the range stays covered if time runs out.
        halves = [self._bounded(interval._replace(high=inside)), self._bounded(interval._replace(low=inside))]
        heapq.heappop(self._heap)
        for half in halves:
            self._push(half)

    def _can_go_on(self, tolerance: fmpq) -> bool:
        highest = self._heap[0][-1]
        is_wide = highest.high - highest.low > self.narrowest
        return is_wide and bool(self.deadline.remaining) and not self.is_within(tolerance)

    def improvements(self) -> Iterator[None]:
        """Works until the bounds are close or time is up, and pauses whenever the lower one has risen."""
        # Half the tolerance leaves room for rounding the bounds and the value.
        for tolerance, steps in ((TOLERANCE / 2, itertools.count()), (_FINE_TOLERANCE, range(_FINE_STEPS))):
            for _ in steps:
                if not self._can_go_on(tolerance):
                    break
                before = self.lower
                self._split_highest(tolerance)
                bound = "no bound yet" if self.upper is None else f"at most {rough(self.upper):.6g}"
                show_progress(f"best {rough(self.lower):.6g}, {bound}")
                if self.lower != before:
                    yield
