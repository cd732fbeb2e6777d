"""A code with a constellation: the finite set over which the metric is minimised.

A codeword is a row of digits, one for each real coordinate. A digit is an index into the alphabet's values.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from algebra.codes.code import Code
from algebra.codes.constellations import Constellation
from algebra.codes.descriptions import SymbolKind
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.formats.arrays.stored import Array
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.reading.evaluation import exact

# Beside the largest value, the filter's error bound covers far more than this share.
_NEGLIGIBLE = 2.0**-200
# Points that are closer than this share of the largest need care when decisions are matched with them.
_CROWDED = 2.0**-30
# By this share, a decoder's float for a scaled point may differ from ours.
_ROUNDING = 2.0**-50
_SMALLEST_FLOAT = 2.0**-1074
_DISTANCES_AT_ONCE = 1 << 18


def _float(value: Any) -> float:
    check_time()
    return float(value)


def _least_distance(points: Array) -> float:
    """Along the wider axis, compare ever farther neighbours until none can be nearer."""
    wider = points.real if len(np.unique(points.real)) >= len(np.unique(points.imag)) else points.imag
    order = np.argsort(wider)
    points, along, least = points[order], wider[order], np.inf
    for shift in range(1, len(points)):
        check_time()
        if (along[shift:] - along[:-shift]).min() >= least:
            break
        least = min(least, abs(points[shift:] - points[:-shift]).min())
    return float(least)


class Alphabet:
    """The values that coordinates take, as sorted runs of one list.

    A free coordinate ranges over the first `free` values. If the two coordinates of a point are `tied`, the
    imaginary one is free, and its digit d allows the real one the values from starts[d] up to starts[d + 1].

    `values` has the floats for the filter, in which the negligible ones are 0: it divides by their spread,
    which must not overflow. Values that differ may have one float, and only `exact` tells them apart.
    """

    def __init__(self, constellation: Constellation) -> None:
        self.width = 2 if constellation.is_complex else 1
        self.tied = constellation.is_complex and constellation.levels is None
        rows: dict[str, list[Any]] = {}
        for point in constellation.coordinates:
            rows.setdefault(str(point[self.width - 1].poly), []).append(point)
        runs = sorted(rows.values(), key=lambda run: _float(run[0][self.width - 1]))
        self.exact = [run[0][self.width - 1] for run in runs]
        self.free, starts = len(runs), [len(runs)]
        for run in runs if self.tied else ():
            self.exact += sorted((x for x, _ in run), key=_float)
            starts.append(len(self.exact))
        self.starts = np.array(starts, dtype=np.int64)
        self._nearest = np.array(list(map(_float, self.exact)))
        self.largest = float(abs(self._nearest).max())
        self.values = np.where(abs(self._nearest) < _NEGLIGIBLE * self.largest, 0.0, self._nearest)
        if not 1e-30 < self.largest < 1e30:
            raise InputError(
                "the constellation's points are extremely large or small.", "Move the factor into the scale."
            )

    def choices(self, level: int, digits: Sequence[int]) -> range:
        """The digits allowed at a level, given those at the higher levels."""
        if self.tied and level % 2 == 0:
            return range(self.starts[digits[level + 1]], self.starts[digits[level + 1] + 1])
        return range(self.free)

    @cached_property
    def point_digits(self) -> Any:
        """The digits of every point."""
        if self.width == 1:
            return np.arange(self.free, dtype=np.int16)[:, None]
        return np.array([(x, y) for y in range(self.free) for x in self.choices(0, (0, y))], dtype=np.int16)

    def points_of(self, digits: Any) -> Any:
        """Unscaled points from digits along the last axis."""
        values = self._nearest[digits]
        return values[..., 0::2] + 1j * values[..., 1::2] if self.width == 2 else values

    @cached_property
    def points(self) -> Array:
        """All unscaled points, in the order of `point_digits`."""
        return np.ravel(self.points_of(self.point_digits))

    @cached_property
    def least_distance(self) -> float:
        if not self.tied:
            return float(np.diff(self._nearest).min())
        return _least_distance(self.points)


def _factor(value: Any, name: str) -> Any:
    with at(name):
        number = exact(value)
        if number.ring.parameters or not number.ring.is_commutative or not number:
            raise InputError(f"{quoted(value)} is not a non-zero number.")
        return number


def _complex_planes(code: Code) -> list[tuple[Matrix, Matrix]]:
    """The codewords of 1 and of i for each complex symbol, or for each two real ones."""
    pairs = list(zip(code.basis[0::2], code.basis[1::2], strict=True))
    if code.symbol_kind is not SymbolKind.EISENSTEIN:
        return pairs
    return [(one, (one + omega * 2) / exact("sqrt(3)")) for one, omega in pairs]


class Codebook:
    """`basis` has one exact matrix for each coordinate, with the scale and the gain multiplied in."""

    def __init__(self, code: Code, constellation: Constellation, scale: Any = 1, gain: Any = 1) -> None:
        if code.parameters:
            name = code.parameters[0]
            raise InputError(
                f"the parameter {name} of {code.name} has no value.", f"Set it, as in --set {name}=pi/4."
            )
        self.code, self.constellation, self.alphabet = code, constellation, Alphabet(constellation)
        self.scale = (
            constellation.unit_scale()
            if isinstance(scale, str) and scale == "unit"
            else _factor(scale, "scale")
        )
        self.gain = _factor(gain, "gain")
        self.basis = in_common_ring([matrix * self.gain for matrix in self._scaled_basis()])
        self.levels = len(self.basis)
        self.symbols = self.levels // self.alphabet.width
        self.float_scale = complex(self.scale)
        size = max(abs(self.float_scale.real), abs(self.float_scale.imag))
        if not (1e-300 < size < 1e300 and 1e-300 < size * self.alphabet.largest < 1e300):
            raise InputError(
                "the scaled points are outside the range of floats.",
                "Move part of the scale into the gain; the decisions are then the points without that part.",
            )

    def _scaled_basis(self) -> list[Matrix]:
        code, real, imaginary = self.code, self.scale.real, self.scale.imag
        if code.symbol_kind is SymbolKind.REAL and not self.constellation.is_complex and not imaginary:
            return [matrix * real for matrix in code.basis]
        if code.real_symbols % 2:
            raise InputError(
                f"{code.real_symbols} real symbols cannot take complex points in pairs.",
                "Use PAM with a real scale.",
            )
        turned = (
            (one * real + i * imaginary, i * real - one * imaginary) for one, i in _complex_planes(code)
        )
        return [matrix for pair in turned for matrix in pair[: self.alphabet.width]]

    def transposed(self) -> Codebook:
        return Codebook(self.code.transposed(), self.constellation, self.scale, self.gain)

    def symbols_of(self, digits: Any) -> Any:
        """The scaled points, as a decoder writes them."""
        return self.alphabet.points_of(digits) * (
            self.float_scale if self.float_scale.imag else self.float_scale.real
        )

    @cached_property
    def is_crowded(self) -> bool:
        """Whether rounding or underflow may confuse two points, so that only `digits_near` can match them."""
        least = self.alphabet.least_distance
        return least < _CROWDED * self.alphabet.largest or least * abs(self.float_scale) < 1e-290

    def digits_near(self, symbols: Array) -> Array:
        """The digits of the point that each symbol is. A frame's first digit is -1 if one is no point.

        A symbol is a point if it is within a quarter of the least distance, or differs only by rounding.
        """
        flat = np.asarray(symbols, np.complex128).ravel()
        distinct, places = np.unique(flat, return_inverse=True)
        step = max(1, _DISTANCES_AT_ONCE // len(self.constellation))
        found = [self._points_near(distinct[k : k + step]) for k in range(0, len(distinct), step)]
        indices = np.concatenate([np.empty(0, np.int64), *found])[places].reshape(symbols.shape)
        digits = self.alphabet.point_digits[indices].reshape(len(symbols), self.levels)
        digits[(indices < 0).any(axis=1), 0] = -1
        return digits

    def _points_near(self, symbols: Array) -> Array:
        """For each symbol the index of its point, or -1."""
        check_time()
        points = self.symbols_of(self.alphabet.point_digits).ravel()
        # A real scale rounds each part by itself; any other mixes them.
        sizes = (abs(points),) * 2 if self.float_scale.imag else (abs(points.real), abs(points.imag))
        # A point may have underflowed before it was scaled.
        underflow = _SMALLEST_FLOAT * max(1.0, abs(self.float_scale))
        with np.errstate(all="ignore"):
            errors = symbols[:, None] - points
            near = abs(errors) <= self.alphabet.least_distance * abs(self.float_scale) / 4
            real_is_close = abs(errors.real) <= _ROUNDING * sizes[0] + underflow
            near |= real_is_close & (abs(errors.imag) <= _ROUNDING * sizes[1] + underflow)
        if self.scale == 1:
            # No product was rounded, so a point's own float names it.
            equal = errors == 0
            near = np.where(equal.any(axis=1, keepdims=True), equal, near)
        if len(doubtful := np.flatnonzero(near.sum(axis=1) > 1)):
            raise self.confusion(*np.flatnonzero(near[doubtful[0]])[:2])
        return np.where(near.any(axis=1), near.argmax(axis=1), -1)

    def confusion(self, first: int, second: int) -> InputError:
        """The error for two points, by their places in `point_digits`, that floats do not tell apart."""

        def text(index: int) -> str:
            real, *imaginary = (self.alphabet.exact[digit] for digit in self.alphabet.point_digits[index])
            return quoted(real + exact("I") * sum(imaginary))

        return InputError(
            f"floats cannot tell the points {text(first)} and {text(second)} apart in a decision.",
            "Only --decode works with points that are so close.",
        )
