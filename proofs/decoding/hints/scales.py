"""Naming a factor that was fitted to the data, as a gain or as the scale of the decisions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from algebra.codes.constellations import Constellation
from algebra.deadline import check_time
from algebra.errors import LimitError
from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Complexes
from proofs.decoding.codebook import Codebook

_MOST_DISTANCES = 1 << 21
_SYMBOLS_FOR_A_NOTE = 32
_QUARTER_TURNS = ("", "I*", "-", "-I*")
_SIMPLE_SQUARES = sorted(
    {(p, q) for n in range(1, 257) for p, q in ((n, 1), (1, n))} | {(2, 3), (3, 2), (3, 4), (4, 3)}, key=sum
)


class Factor(NamedTuple):
    """A number as an option would give it, and whether that takes a decimal point."""

    text: str
    value: complex
    is_decimal: bool = False

    @property
    def as_gain(self) -> str:
        return f"--gain={self.text}" if self.text.startswith("-") else f"--gain {self.text}"


def _root_text(p: int, q: int) -> str:
    """The square root of p/q."""
    if p != 1 and q != 1:
        return f"sqrt({p}/{q})"
    side = math.isqrt(p * q)
    root = str(side) if side**2 == p * q else f"sqrt({p * q})"
    return root if q == 1 else f"1/{root}"


def factors_near(fitted: complex) -> list[Factor]:
    """Simple exact factors near a fitted one, nearest first, then the fitted one itself."""
    turns = round(np.angle(fitted) / (np.pi / 2)) % 4
    near = []
    for p, q in _SIMPLE_SQUARES:
        value = 1j**turns * np.sqrt(p / q)
        if abs(value / fitted - 1) < 0.12:
            near.append(Factor(_QUARTER_TURNS[turns] + _root_text(p, q), value))
    near.sort(key=lambda factor: abs(factor.value / fitted - 1))
    text = f"{fitted.real:.4g}"
    if abs(fitted.imag) >= 0.02 * abs(fitted):
        text += f"{fitted.imag:+.4g}i"
    return [*near[:5], Factor(text, complex(text.replace("i", "j")), is_decimal="." in text)]


def _fits(codebook: Codebook, symbols: Complexes, scale: complex) -> bool:
    alphabet = codebook.alphabet
    points = alphabet.points
    check_time()
    with np.errstate(all="ignore"):
        unscaled = symbols[: max(100, _MOST_DISTANCES // len(points))] / scale
        distances = np.array([abs(points - z).min() for z in unscaled])
    return bool(np.mean(distances <= alphabet.least_distance / 40) > 0.9)


def _likely_scales(constellation: Constellation, fitted: float) -> Iterator[Factor]:
    yield Factor("1", 1.0)
    # The unit scale may need a field that is too large.
    with suppress(LimitError):
        unit = constellation.unit_scale()
        yield Factor(f"unit, which is {unit} or 1/sqrt({1 / (unit * unit)})", float(unit))
    near = factors_near(complex(fitted))
    yield from near
    for factor in near:
        yield Factor(f"{factor.text}*exp(I*pi/4)", factor.value * np.exp(0.25j * np.pi), factor.is_decimal)


def _fitted_scale(codebook: Codebook, symbols: Complexes) -> float | None:
    """The size at which the largest points match the largest symbols, if floats can work with it."""
    with np.errstate(all="ignore"):
        fitted = float(np.quantile(abs(symbols), 0.99) / np.abs(codebook.alphabet.points).max())
    return fitted if 1e-300 < fitted < 1e300 else None


def _other_scale(codebook: Codebook, symbols: Complexes, fitted: float) -> Factor | None:
    """A scale other than the codebook's, at which the symbols are its points."""
    for scale in _likely_scales(codebook.constellation, fitted):
        is_current = np.isclose(scale.value, codebook.float_scale, atol=0)
        if not is_current and _fits(codebook, symbols, scale.value):
            return scale
    return None


def scale_note(codebook: Codebook, decisions: Numbers) -> str | None:
    """Decisions at one scale may pass for points at another: QPSK of unit energy does so for 1 + i."""
    symbols = decisions.ravel()[:_SYMBOLS_FOR_A_NOTE].astype(complex)
    if not symbols.size or not np.isfinite(symbols).all() or _fits(codebook, symbols, codebook.float_scale):
        return None
    fitted = _fitted_scale(codebook, symbols)
    scale = None if fitted is None else _other_scale(codebook, symbols, fitted)
    if scale is None:
        return None
    return (
        f"The decisions were taken as the nearest points at scale {codebook.scale}, "
        f"but they fit --scale {scale.text}."
    )


def scale_remedy(codebook: Codebook, decisions: Numbers) -> str:
    """What to try when most decisions are not points of the constellation."""
    finite = np.isfinite(decisions)
    symbols = decisions[finite].astype(complex)[:4000]
    # An index or a bit that names no point has become NaN, and no scale mends that.
    if not symbols.any() or (not finite.all() and _fits(codebook, symbols, codebook.float_scale)):
        return "Check --decisions, --index-base and --labels, and that s_hat holds the decisions."
    fitted = _fitted_scale(codebook, symbols)
    if fitted is None:
        return "Check that s_hat holds the decisions: no scale gives numbers of their size."
    if scale := _other_scale(codebook, symbols, fitted):
        return f"They fit --scale {scale.text}."
    if not symbols.imag.any() and np.all(symbols == symbols.real.round()) and symbols.real.min() >= 0:
        return (
            "They look like indices or bits rather than points at another --scale: see --decisions "
            "and --labels."
        )
    return f"Check --constellation and --scale; the largest decisions suggest a scale near {fitted:.4g}."
