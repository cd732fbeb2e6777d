"""An array that need not be in memory."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeGuard

import numpy as np
from numpy.typing import NDArray

from algebra.errors import AzumayaError, InputError, is_full_disk, quoted

# As a file holds it: perhaps text, or records of a real and an imaginary part.
Array = NDArray[np.generic]
# In a type that converts to complex128 without rounding.
Numbers = NDArray[np.number | np.bool]
Shape = tuple[int, ...]

_NUMBER_KINDS = "biufc"
_PART_NAMES = (("real", "imag"), ("real", "imaginary"), ("r", "i"))


@contextmanager
def damaged(kind: str, remedy: str = "") -> Iterator[None]:
    """Readers of binary formats raise all sorts of errors on a broken file."""
    try:
        yield
    except AzumayaError:
        raise
    except Exception as error:
        if is_full_disk(error):
            raise InputError("there is no room for a temporary copy.", "Free some, or set TMPDIR.") from None
        raise InputError(f"the file is not a valid {kind} file: {quoted(error, 120)}.", remedy) from None


def slab(axis: int, start: int, stop: int) -> tuple[slice, ...]:
    """The index of a range along one axis."""
    return (slice(None),) * axis + (slice(start, stop),)


def holds_numbers(dtype: np.dtype[np.generic]) -> bool:
    return dtype.kind in _NUMBER_KINDS or dtype.names in _PART_NAMES


def _is_pairs(array: Array) -> TypeGuard[NDArray[np.void]]:
    return array.dtype.names in _PART_NAMES


def _is_numbers(array: Array) -> TypeGuard[Numbers]:
    return array.dtype.kind in _NUMBER_KINDS


def not_a_float(value: object) -> InputError:
    """Frames are certified as the floats that a decoder saw, so nothing is rounded on the way in."""
    return InputError(
        f"{quoted(value)} has more precision or range than a float64, which would round it.",
        "If that does no harm, convert the numbers to float64 or complex128 first.",
    )


def _narrowed(array: Numbers) -> Numbers:
    """Long floats or long integers as float64 or complex128, if that changes none."""
    with np.errstate(all="ignore"):
        narrow = array.astype(np.complex128 if array.dtype.kind == "c" else np.float64)
        changed = (narrow.astype(array.dtype) != array) & ~np.isnan(narrow)
    if array.dtype.kind in "iu":
        # The largest integers round up to a float that does not convert back.
        changed |= narrow >= float(np.iinfo(array.dtype.name).max)
    if changed.any():
        raise not_a_float(array[changed][0])
    return narrow


def as_numbers(array: Array) -> Numbers:
    """The same values in a type that converts to complex128 without rounding."""
    dtype = array.dtype
    if _is_pairs(array):
        return paired(*(as_numbers(array[name]) for name in dtype.names or ()))
    if not _is_numbers(array):
        content = "text" if dtype.kind in "SUT" else dtype
        raise InputError(f"the array holds {content}, not numbers.")
    most_bytes = 16 if dtype.kind == "c" else 8
    if dtype.itemsize > most_bytes:
        return _narrowed(array)
    if dtype.kind in "iu" and array.size and max(int(array.max()), -int(array.min())) > 2**53:
        return _narrowed(array)
    return array


def paired(real: Numbers, imaginary: Numbers) -> Numbers:
    """Complex numbers, which are of single precision only if both parts are."""
    if "c" in (real.dtype.kind, imaginary.dtype.kind):
        raise InputError("a real or imaginary part holds complex numbers.")
    single = all(part.dtype.kind == "f" and part.dtype.itemsize <= 4 for part in (real, imaginary))
    # Arithmetic would turn an infinite imaginary part into a NaN in the real one.
    result: Numbers = np.empty_like(real, np.complex64 if single else np.complex128)
    result.real[...] = real
    result.imag[...] = imaginary
    return result


class StoredArray(ABC):
    shape: Shape
    # Whether the format itself puts the frames along the first axis.
    frames_first = False

    @abstractmethod
    def whole(self) -> Array: ...

    def slabs(self, axis: int, step: int) -> Iterator[Array]:
        """Consecutive pieces along an axis."""
        array = self.whole()
        return (array[slab(axis, start, start + step)] for start in range(0, self.shape[axis], step))


class LoadedArray(StoredArray):
    """An array that is read all at once, when it is first needed."""

    def __init__(self, shape: Shape, load: Callable[[], Array]) -> None:
        self.shape = tuple(shape)
        self._load = load

    @classmethod
    def of(cls, array: Array) -> LoadedArray:
        return cls(array.shape, lambda: array)

    @cached_property
    def _array(self) -> Array:
        return self._load()

    def whole(self) -> Array:
        return self._array


class PairedArray(StoredArray):
    def __init__(self, real: StoredArray, imaginary: StoredArray) -> None:
        if real.shape != imaginary.shape:
            raise InputError(
                f"the real part has shape {real.shape}, but the imaginary part {imaginary.shape}."
            )
        self.shape = real.shape
        self._parts = (real, imaginary)

    def whole(self) -> Array:
        return paired(*(as_numbers(part.whole()) for part in self._parts))

    def slabs(self, axis: int, step: int) -> Iterator[Array]:
        for real, imaginary in zip(*(part.slabs(axis, step) for part in self._parts), strict=True):
            yield paired(as_numbers(real), as_numbers(imaginary))
