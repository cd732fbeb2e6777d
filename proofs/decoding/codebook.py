"""A code with a constellation: the finite set over which the metric is minimised.

A codeword is a row of digits, one for each real coordinate. A digit is an index into the alphabet's values.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np

from algebra.catalogue import is_named
from algebra.codes.code import Code
from algebra.codes.constellations import Constellation, exact_factor, exact_scale, is_constellation_name
from algebra.codes.descriptions import SymbolKind
from algebra.codes.fixed_angles import angles_text
from algebra.codes.point_distances import too_close
from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.expressions.limits import MATRIX_SIZE
from algebra.formats.arrays.stored import Numbers
from algebra.loading import CodeSource, ConstellationSource, as_code, load_constellation
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.reading.evaluation import exact
from algebra.rings.scalars import Scalar
from algebra.values import Value
from proofs.decoding.alphabet import Alphabet
from proofs.decoding.arrays import Complexes, Digits, Indices, Points
from proofs.decoding.stopping import check_stop

# Points that are closer than this share of the largest need care when decisions are matched with them.
_CROWDED = 2.0**-30
# By this share, a decoder's float for a scaled point may differ from ours.
_ROUNDING = 2.0**-50
_SMALLEST_FLOAT = 2.0**-1074
_DISTANCES_AT_ONCE = 1 << 18
_PARTS_OF_A_RADIAN = 1_000_000


def complex_planes(code: Code) -> list[tuple[Matrix[Scalar], Matrix[Scalar]]]:
    """The codewords of 1 and of i for each complex symbol, or for each two real ones."""
    pairs = list(zip(code.basis[0::2], code.basis[1::2], strict=True))
    if code.symbol_kind is not SymbolKind.EISENSTEIN:
        return pairs
    return [(one, (one + omega * 2) / exact("sqrt(3)")) for one, omega in pairs]


def _refuse_fixed_angles(code: Code) -> None:
    if not code.fixed_angles:
        return
    name, angle = next(iter(code.fixed_angles.items()))
    radians = f"{round(float(angle.half_turns) * math.pi * _PARTS_OF_A_RADIAN)}/{_PARTS_OF_A_RADIAN}"
    how = f"--set {name}={radians}" if name in code.description.definitions else f"{radians} for {angle}"
    raise InputError(
        f"decoding needs exact entries, and {code.name} has {angles_text(code.fixed_angles)}, "
        "whose field is too large.",
        f"Give the angle in radians as a fraction, which is exact here, as in {how}.",
    )


def refuse_parameters(code: Code) -> None:
    _refuse_fixed_angles(code)
    if code.parameters:
        name = code.parameters[0]
        raise InputError(
            f"the parameter {name} of {code.name} has no value.", f"Set it, as in --set {name}=pi/4."
        )


def float_matrices(matrices: Iterable[Matrix[Scalar]]) -> Complexes:
    arrays = []
    for matrix in matrices:
        check_stop()
        with np.errstate(all="ignore"):
            arrays.append(matrix.to_numpy())
    return np.array(arrays)


def spread_over_slots(matrix: Matrix[Scalar]) -> Matrix[Scalar]:
    """Each column in rows of its own. Then [H_1 ... H_T] times it has H_t times column t."""
    antennas, slots = matrix.shape
    MATRIX_SIZE.enforce(antennas * slots, "a channel for each slot, side by side,")
    zero = matrix.ring.zero
    rows = (
        [matrix[antenna, slot] if slot == own else zero for slot in range(slots)]
        for own in range(slots)
        for antenna in range(antennas)
    )
    return Matrix.of_elements(matrix.ring, rows)


class Codebook(Value):
    """`basis` has one exact matrix for each coordinate, with the scale and the gain multiplied in.

    With `per_slot`, a frame has a channel for each slot, and they stand side by side in one matrix.
    """

    def __init__(
        self,
        code: Code,
        constellation: Constellation,
        scale: NumberLike = 1,
        gain: NumberLike = 1,
        per_slot: bool = False,
    ) -> None:
        refuse_parameters(code)
        self.code = code
        self.constellation = constellation
        self.alphabet = Alphabet(constellation)
        self.scale = exact_scale(constellation, scale)
        self.gain = exact_factor(gain, "gain")
        self.basis = in_common_ring([matrix * self.gain for matrix in self._scaled_basis()])
        self.per_slot = per_slot
        if per_slot:
            self.basis = list(map(spread_over_slots, self.basis))
        self.levels = len(self.basis)
        self.symbols = self.levels // self.alphabet.width
        self.float_scale = complex(self.scale)
        size = max(abs(self.float_scale.real), abs(self.float_scale.imag))
        if not (1e-300 < size < 1e300 and 1e-300 < size * self.alphabet.largest < 1e300):
            raise InputError(
                "the scaled points are outside the range of floats.",
                "Move part of the scale into the gain; the decisions are then the points without that part.",
            )

    def _key(self) -> tuple[Code, SymbolKind, Constellation, Scalar, Scalar, bool]:
        # Codes with the same matrices are equal, but the kind says how points meet them.
        return self.code, self.code.symbol_kind, self.constellation, self.scale, self.gain, self.per_slot

    def _scaled_basis(self) -> list[Matrix[Scalar]]:
        code = self.code
        real, imaginary = self.scale.real, self.scale.imag
        if code.symbol_kind is SymbolKind.REAL and not self.constellation.is_complex and not imaginary:
            return [matrix * real for matrix in code.basis]
        if code.description.breaks_pairs:
            raise InputError(
                "half of a complex point was dropped, so the real symbols cannot take points in pairs.",
                "Drop both halves, or use PAM with a real scale: 4pam gives each the levels of 16qam.",
            )
        if code.real_symbols % 2:
            raise InputError(
                f"{code.real_symbols} real symbols cannot take complex points in pairs.",
                "Use PAM with a real scale.",
            )
        turned = ((one * real + i * imaginary, i * real - one * imaginary) for one, i in complex_planes(code))
        return [matrix for pair in turned for matrix in pair[: self.alphabet.width]]

    def transposed(self) -> Codebook:
        return Codebook(self.code.transposed(), self.constellation, self.scale, self.gain, self.per_slot)

    def for_each_slot(self) -> Codebook:
        return Codebook(self.code, self.constellation, self.scale, self.gain, per_slot=True)

    @cached_property
    def float_basis(self) -> Complexes:
        return float_matrices(self.basis)

    def symbols_of(self, digits: Digits) -> Points:
        """The scaled points, as a decoder writes them."""
        scale = self.float_scale if self.float_scale.imag else self.float_scale.real
        return np.multiply(self.alphabet.points_of(digits), scale)

    @cached_property
    def is_crowded(self) -> bool:
        """Whether rounding or underflow may confuse two points, so that only `digits_near` can match them."""
        least = self.alphabet.least_distance
        return least < _CROWDED * self.alphabet.largest or least * abs(self.float_scale) < 1e-290

    def digits_near(self, symbols: Numbers) -> Digits:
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

    def _points_near(self, symbols: Complexes) -> Indices:
        """For each symbol the index of its point, or -1."""
        check_time()
        points = self.symbols_of(self.alphabet.point_digits).ravel()
        # A real scale rounds each part by itself; any other mixes them.
        if self.float_scale.imag:
            real_size = imaginary_size = np.abs(points)
        else:
            real_size, imaginary_size = np.abs(points.real), np.abs(points.imag)
        # A point may have underflowed before it was scaled.
        underflow = _SMALLEST_FLOAT * max(1.0, abs(self.float_scale))
        with np.errstate(all="ignore"):
            errors = symbols[:, None] - points
            near = abs(errors) <= self.alphabet.least_distance * abs(self.float_scale) / 4
            real_is_close = abs(errors.real) <= _ROUNDING * real_size + underflow
            near |= real_is_close & (abs(errors.imag) <= _ROUNDING * imaginary_size + underflow)
        if self.scale == 1:
            # No product was rounded, so a point's own float names it.
            equal = errors == 0
            near = np.where(equal.any(axis=1, keepdims=True), equal, near)
        doubtful = np.flatnonzero(near.sum(axis=1) > 1)
        if len(doubtful):
            first, second = self.alphabet.point_digits[near[doubtful[0]]][:2].tolist()
            raise too_close(self.alphabet.exact_point(first), self.alphabet.exact_point(second))
        return np.where(near.any(axis=1), near.argmax(axis=1), -1)


@lru_cache(maxsize=2, typed=True)
def _named_codebook(code: str, constellation: str, scale: str | int, gain: str | int) -> Codebook:
    return Codebook(as_code(code), load_constellation(constellation), scale, gain)


def load_codebook(
    code: CodeSource, constellation: ConstellationSource, scale: NumberLike, gain: NumberLike
) -> Codebook:
    """A simulation asks for the same one again and again. Only names are sure to mean the same each time."""
    if (
        isinstance(code, str)
        and isinstance(constellation, str)
        and isinstance(scale, str | int)
        and isinstance(gain, str | int)
        and is_named(code)
        and is_constellation_name(constellation)
    ):
        return _named_codebook(code, constellation, scale, gain)
    return Codebook(as_code(code), load_constellation(constellation), scale, gain)
