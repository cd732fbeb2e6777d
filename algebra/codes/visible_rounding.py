"""What an array of floats shows of how it was rounded."""

from __future__ import annotations

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

DOUBLE_NOISE = 1e-14
_MOST_HALF_BITS = 16
_MOST_SINGLE_BITS = 24
_LARGEST_SMALL_INTEGER = 32


def _sizes(entries: Complexes) -> Floats:
    parts = abs(np.stack([entries.real, entries.imag]))
    return np.unique(parts[parts > 0])


def _bits_used(sizes: Floats) -> int:
    mantissas = np.ldexp(np.frexp(sizes)[0], 53).astype(np.int64)
    in_any = int(np.bitwise_or.reduce(mantissas))
    return 54 - (in_any & -in_any).bit_length()


def noise_level(entries: Complexes) -> float:
    """What a computation in the floats' own precision leaves, whatever type holds them now."""
    bits = _bits_used(_sizes(entries))
    if bits <= _MOST_HALF_BITS:
        return 2.0 ** -max(bits, 10)
    return 2.0 ** (4 - bits) if bits <= _MOST_SINGLE_BITS else DOUBLE_NOISE


def _short_decimals(sizes: Floats) -> list[Decimal] | None:
    """The decimals that all the floats stand for, if each is shorter than chance would have it."""
    single = _bits_used(sizes) <= _MOST_SINGLE_BITS
    digits, slack = (6, 2.0**-22) if single else (14, 2.0**-51)
    found = []
    for size in sizes.tolist():
        text = f"{size:.{digits - 1}e}"
        if abs(float(text) - size) > slack * size:
            return None
        found.append(Decimal(text).normalize())
    return found


def decimal_radii(entries: Complexes) -> Floats:
    """If all entries were rounded to some places or to some digits, how far each may have moved."""
    sizes = _sizes(entries)
    decimals = _short_decimals(sizes)
    if decimals is None:
        return np.zeros(entries.shape)
    lengths = np.array([len(x.as_tuple().digits) for x in decimals])
    leading = np.array([x.adjusted() for x in decimals])
    in_places = 10.0 ** (leading - lengths + 1).min()
    # A trailing zero does not show, so a number may be one digit short of the others.
    full_length = lengths >= max(2, lengths.max() - 1)
    units = np.maximum(in_places, full_length * 10.0 ** (leading - lengths.max() + 1))

    def of_part(part: Floats) -> Floats:
        return np.where(part == 0, in_places, units[np.searchsorted(sizes, abs(part))])

    # Digits may have been cut off. But of only two, a whole unit would excuse pairs that plainly conflict.
    share = 1 if lengths.max() > 2 else 0.55
    return share * np.hypot(of_part(entries.real), of_part(entries.imag))


def has_small_ratios(matrix: Complexes, noise: float) -> bool:
    """Whether it is a real multiple of a matrix of small Gaussian integers. Rounding seldom gives one."""
    sizes = _sizes(matrix)
    if not len(sizes):
        return True
    if len(sizes) > 10 * _LARGEST_SMALL_INTEGER:
        return False
    multiples = np.arange(1, _LARGEST_SMALL_INTEGER + 1)[:, None] * (sizes / sizes[-1])
    errors = abs(multiples - multiples.round())
    return bool((errors <= _LARGEST_SMALL_INTEGER * min(noise, 1e-6)).all(axis=1).any())
