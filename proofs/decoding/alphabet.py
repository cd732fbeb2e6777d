"""A constellation as the values that real coordinates take. A digit is an index into them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from algebra.codes.constellations import Constellation, Point, coordinate_key
from algebra.codes.point_distances import least_distance
from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.values import Value
from proofs.decoding.arrays import Digits, Floats, Points

# Beside the largest value, the filter's error bound covers far more than this share.
_NEGLIGIBLE = 2.0**-200


def _float(value: AlgebraicNumber) -> float:
    check_time()
    return float(value)


class Alphabet(Value):
    """The values that coordinates take, as sorted runs of one list.

    A free coordinate ranges over the first `free` values. If the two coordinates of a point are `tied`, the
    imaginary one is free, and its digit d allows the real one the values from starts[d] up to starts[d + 1].

    `values` has the floats for the filter, in which the negligible ones are 0: it divides by their spread,
    which must not overflow. Values that differ may have one float, and only `exact` tells them apart.
    """

    def __init__(self, constellation: Constellation) -> None:
        self.width = 2 if constellation.is_complex else 1
        self.tied = constellation.is_complex and constellation.levels is None
        last = self.width - 1
        rows: dict[str, list[Point]] = {}
        for point in constellation.coordinates:
            rows.setdefault(coordinate_key(point[last]), []).append(point)
        runs = sorted(rows.values(), key=lambda run: _float(run[0][last]))
        self.exact = [run[0][last] for run in runs]
        self.free = len(runs)
        starts = [self.free]
        if self.tied:
            for run in runs:
                self.exact += sorted((real for real, _ in run), key=_float)
                starts.append(len(self.exact))
        self.starts = np.array(starts, dtype=np.int64)
        self._exact_points: dict[tuple[int, int], AlgebraicNumber] = {}
        self._coordinates = constellation.coordinates
        self.nearest: Floats = np.array(list(map(_float, self.exact)))
        self.largest = float(abs(self.nearest).max())
        self.values: Floats = np.where(abs(self.nearest) < _NEGLIGIBLE * self.largest, 0.0, self.nearest)
        if not 1e-30 < self.largest < 1e30:
            raise InputError(
                "the constellation's points are extremely large or small.", "Move the factor into the scale."
            )

    def _key(self) -> tuple[int, list[int], list[AlgebraicNumber]]:
        return self.width, self.starts.tolist(), self.exact

    def choices(self, level: int, digits: Sequence[int]) -> range:
        """The digits allowed at a level, given those at the higher levels."""
        if self.tied and level % 2 == 0:
            return range(self.starts[digits[level + 1]], self.starts[digits[level + 1] + 1])
        return range(self.free)

    @cached_property
    def point_digits(self) -> Digits:
        """The digits of every point."""
        if self.width == 1:
            return np.arange(self.free, dtype=np.int16)[:, None]
        return np.array([(x, y) for y in range(self.free) for x in self.choices(0, (0, y))], dtype=np.int16)

    @cached_property
    def digits_of_place(self) -> list[tuple[int, ...]]:
        """The digits of each point, in the constellation's own order."""
        keys = list(map(coordinate_key, self.exact))
        by_keys = {tuple(keys[k] for k in digits): tuple(digits) for digits in self.point_digits.tolist()}
        return [by_keys[tuple(map(coordinate_key, point[: self.width]))] for point in self._coordinates]

    def exact_point(self, digits: Sequence[int]) -> AlgebraicNumber:
        """The unscaled point with these one or two digits."""
        if self.width == 1:
            return self.exact[digits[0]]
        real, imaginary = digits
        if (real, imaginary) not in self._exact_points:
            self._exact_points[real, imaginary] = self.exact[real] + imaginary_unit() * self.exact[imaginary]
        return self._exact_points[real, imaginary]

    def points_of(self, digits: Digits) -> Points:
        """Unscaled points from digits along the last axis."""
        values = self.nearest[digits]
        return values[..., 0::2] + 1j * values[..., 1::2] if self.width == 2 else values

    @cached_property
    def points(self) -> Points:
        """All unscaled points, in the order of `point_digits`."""
        return np.ravel(self.points_of(self.point_digits))

    @cached_property
    def least_distance(self) -> float:
        if not self.tied:
            return float(np.diff(self.nearest).min())
        return least_distance(self.points)
