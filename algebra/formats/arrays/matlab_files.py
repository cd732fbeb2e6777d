"""What the readers of .mat files share: cells, sparse matrices and ranges. Also the writer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.expressions.limits import IMPLIED_ENTRIES
from algebra.formats.arrays.numpy_files import Spool
from algebra.formats.arrays.stored import Array, LoadedArray, Numbers, Shape, StoredArray, as_numbers
from algebra.formats.arrays.variables import Unread
from algebra.formats.files import replacing

# No real data compresses better than this, so a larger declared size is a lie or a bomb.
_MOST_EXPANSION = 2000
_INEXACT_RANGE = Unread(
    "a range whose entries Octave computes only on loading", "Save a range with save -v7, which lists them."
)


class CellArray(LoadedArray):
    """A cell array of equal matrices, which is read as a 3-D array with the cells along the last axis."""


def stacked(cells: Iterable[StoredArray | Unread]) -> Array:
    matrices: list[Array] = []
    for number, cell in enumerate(cells, 1):
        check_time()
        if isinstance(cell, Unread):
            raise InputError(f"cell {number} is {cell.kind}, not a matrix.")
        matrix = np.atleast_2d(as_numbers(cell.whole()))
        if matrix.ndim != 2 or (matrices and matrix.shape != matrices[0].shape):
            raise InputError(
                f"the cells are not matrices of one size: cell {number} has shape {matrix.shape}."
            )
        matrices.append(matrix)
    return np.stack(matrices, axis=-1) if matrices else np.empty((0, 0, 0))


def check_declared(shape: Shape, file_size: int) -> None:
    if math.prod(shape) > _MOST_EXPANSION * file_size:
        raise InputError(f"the file declares an array of shape {shape} but does not hold that much data.")


def scattered(shape: Shape, rows: Numbers, columns: Numbers, values: Numbers) -> Numbers:
    """The matrix that is zero except at these places, which count from 0."""
    IMPLIED_ENTRIES.enforce(math.prod(shape), f"a matrix of shape {shape}")
    matrix = np.zeros(math.prod(shape), values.dtype)
    places = np.ravel_multi_index((rows.astype(np.int64), columns.astype(np.int64)), shape)
    matrix[places] = values.reshape(places.shape)
    return matrix.reshape(shape)


def from_columns(shape: Shape, rows: Numbers, column_starts: Sequence[int], values: Numbers) -> Numbers:
    """A sparse matrix that is stored column by column, perhaps with room to spare."""
    count = column_starts[-1]
    if count > len(rows) or column_starts[0] or list(column_starts) != sorted(column_starts):
        raise InputError("the sparse matrix is damaged.")
    columns = np.repeat(np.arange(shape[1]), np.diff(column_starts))
    return scattered(shape, rows[:count], columns, values[:count])


def octave_range(base: float, limit: float, step: float) -> StoredArray | Unread:
    """Only ranges of whole numbers are read: how the others round depends on Octave's build."""
    is_whole = base.is_integer() and step.is_integer() and limit.is_integer()
    if not is_whole or abs(base) + abs(limit) >= 2**50:
        return _INEXACT_RANGE
    # Older versions store a constant row as a range, with its length in place of the limit.
    count = max(0, int((limit - base) // step + 1 if step else limit))

    def entries() -> Array:
        IMPLIED_ENTRIES.enforce(count, "the range")
        return base + step * np.arange(count)[None, :]

    return LoadedArray((1, count), entries)


def _in_memory(array: Array | Spool) -> Array:
    """MATLAB keeps the frames along the last axis."""
    if isinstance(array, Spool):
        return np.moveaxis(array.rows(0, array.length), 0, -1)
    return array


def write_mat(path: Path, arrays: Mapping[str, Array | Spool]) -> None:
    from scipy import io

    whole = {name: _in_memory(array) for name, array in arrays.items()}
    if any(array.nbytes >= 1 << 31 for array in whole.values()):
        raise InputError("an array is too large for a .mat file.", "Write .npz instead.")
    with replacing(path) as stream:
        io.savemat(stream, whole)
