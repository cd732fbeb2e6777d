"""Arrays and nested lists from Python callers, as floats that equal them."""

from __future__ import annotations

import numbers
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np

from algebra.deadline import check_time
from algebra.errors import InputError, quoted
from algebra.formats.arrays.stored import Array, as_numbers, not_a_float
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix
from algebra.rings.reading.evaluation import exact_number

_PLAIN = frozenset((int, float, complex))
# NumPy refuses more.
_MOST_AXES = 64


def _as_float(entry: NumberLike | np.generic | bytes) -> complex:
    if isinstance(entry, str | bytes):
        raise InputError(f"{quoted(entry)} is text, not a number.")
    if isinstance(entry, np.generic):
        return complex(as_numbers(np.asarray(entry)))
    if isinstance(entry, float | complex):
        return entry
    check_time()
    # All of these compare exactly with a float.
    value = entry if isinstance(entry, numbers.Rational | Decimal) else exact_number(entry)
    with suppress(OverflowError, ValueError):
        nearest = complex(value)
        if value == nearest or np.isnan(nearest):
            return nearest
    is_huge = isinstance(entry, int | Fraction) and max(abs(entry.numerator), entry.denominator) > 10**400
    raise not_a_float("a number of over 400 digits" if is_huge else entry)


def _unwrapped(value: object, depth: int = 0) -> object:
    """Without the wrappers whose meaning NumPy would drop: masks, and our own exact matrices."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise InputError(
            "some entries are masked, so their values are unknown.",
            "Leave those frames out, or fill them in.",
        )
    if isinstance(value, Matrix):
        return value.tolist()
    if isinstance(value, list | tuple) and depth < _MOST_AXES and not _PLAIN.issuperset(map(type, value)):
        return [_unwrapped(item, depth + 1) for item in value]
    return value


def exact_array(value: object) -> Array:
    """An array of the same numbers. What would have to be rounded is refused."""
    value = _unwrapped(value)
    try:
        array = np.asarray(value)
        # In a list that also holds floats, NumPy rounds long integers.
        mixed = not isinstance(value, np.ndarray) and array.dtype.kind in "fc"
        if mixed and any((abs(part) >= np.float64(2**53)).any() for part in (array.real, array.imag)):
            array = np.asarray(value, dtype=object)
    except (ValueError, TypeError) as error:
        raise InputError(f"this is not an array: {quoted(error, 120)}.") from None
    if array.dtype != object:
        return array
    floats = np.array([_as_float(entry) for entry in array.flat], np.complex128).reshape(array.shape)
    return floats if floats.imag.any() else floats.real
