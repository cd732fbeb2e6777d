"""Numbers that are known to within proved bounds, and whether a user's numbers are near enough to them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

from proofs.decoding.arrays import Flags, Floats

# It covers the few roundings in one comparison.
_SAFETY = 2.0**-48
_TINY = 2.0**-1000
BALL_BITS = 256


class Comparison(NamedTuple):
    """Which entries are proved to be near enough, and which are proved not to be."""

    right: Flags
    wrong: Flags


class Enclosure(NamedTuple):
    """Each exact number lies within `radius` of its `middle`. Nothing is known where either is NaN."""

    middle: Floats
    radius: Floats

    @classmethod
    def of_balls(cls, rows: Sequence[Sequence[arb]]) -> Enclosure:
        """Of one frame's matrix."""
        middle = np.array([[float(ball.mid()) for ball in row] for row in rows])
        distances = (
            abs(ball - x)
            for row, floats in zip(rows, middle.tolist(), strict=True)
            for ball, x in zip(row, floats, strict=True)
        )
        radius = [
            0.0 if distance.is_zero() else 2 * float(distance.upper()) + _TINY for distance in distances
        ]
        return cls(middle[None], np.reshape(radius, middle.shape)[None])

    def clipped(self, limit: float) -> Enclosure:
        if limit == math.inf:
            return self
        with np.errstate(all="ignore"):
            is_past = (abs(self.middle) - self.radius) * (1 - _SAFETY) > limit
        return Enclosure(np.clip(self.middle, -limit, limit), np.where(is_past, 0.0, self.radius))

    def compare(self, given: Floats, size: Enclosure, tolerance: float) -> Comparison:
        """An entry is right if it is within `tolerance` times `size`. One that is not finite is wrong."""
        with np.errstate(all="ignore"):
            distance = abs(given - self.middle)
            allowed = tolerance * size.middle
            doubt = self.radius + tolerance * size.radius
            doubt = doubt + _SAFETY * (distance + allowed + doubt) + _TINY
            excess = distance - allowed
            is_known = np.isfinite(self.middle + self.radius)
            is_equal = (given == self.middle) & (self.radius == 0) & is_known
            return Comparison(
                (excess < -doubt) | is_equal, (excess > doubt) | (is_known & ~np.isfinite(given))
            )


def compare_balls(given: float, right: arb, size: arb, tolerance: float) -> tuple[bool, bool]:
    """As `Enclosure.compare`, for one entry. Balls without a radius always give an answer."""
    if not math.isfinite(given):
        return False, True
    excess = abs(right - given) - size * tolerance
    return excess <= 0, excess > 0
