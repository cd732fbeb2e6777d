"""The kinds of array that decoding passes round."""

from __future__ import annotations

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
# Real where the constellation and its scale are.
Points = NDArray[np.float64 | np.complex128]
# A row for each codeword, with an index into the alphabet for each real coordinate. A row that starts with a
# negative digit is no codeword.
Digits = NDArray[np.int16]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool]
# For each frame, a `Verdict` or what the filter says of it.
Statuses = NDArray[np.int8]
# For figures that are only ranked or drawn.
ShortFloats = NDArray[np.float32]

UNIT_ROUNDOFF = 2.0**-53


def content_key(array: NDArray[np.number | np.bool]) -> tuple[tuple[int, ...], str]:
    """Equal for arrays of the same shape and numbers, whatever their types. Here NaN equals NaN."""
    parts = np.ascontiguousarray(array, np.complex128).view(np.float64)
    # NaN has many bit patterns, and zero has two.
    canonical = np.where(np.isnan(parts), np.nan, parts + 0.0)
    return array.shape, hashlib.sha256(canonical.tobytes()).hexdigest()
