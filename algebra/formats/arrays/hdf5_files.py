"""HDF5 files: MATLAB's v7.3, Octave's, and plain ones. Links and data in other files are never followed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import h5py
import numpy as np

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.formats.arrays.matlab_files import CellArray, check_declared, from_columns, octave_range, stacked
from algebra.formats.arrays.octave_text import DENSE_TYPE, RANGE_TYPES, STRUCT_TYPES, unread_type
from algebra.formats.arrays.stored import (
    Array,
    LoadedArray,
    StoredArray,
    as_numbers,
    damaged,
    holds_numbers,
    slab,
)
from algebra.formats.arrays.variables import (
    FUNCTION,
    MIXED_CELLS,
    OBJECT,
    TEXT,
    Struct,
    Unread,
    Variables,
    struct_with,
)

_MATLAB_NUMBERS = {"", "double", "single", "logical", "canonical empty"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_MATLAB_UNREAD = {
    "char": TEXT,
    "struct": Unread("a struct"),
    "function_handle": FUNCTION,
    "cell": MIXED_CELLS,
}
_GROUP = Unread("a group", "Save the arrays at the top of the file, outside any group.")
_UNWRITTEN = Unread("an array that Octave failed to write", "Save it with save -v7.")
_BLOCK_ENTRIES = 1 << 22


class Hdf5Array(StoredArray):
    """MATLAB and Octave store the axes in reverse."""

    def __init__(self, dataset: h5py.Dataset, reverse: bool) -> None:
        self._dataset = dataset
        self._reverse = reverse
        stored_shape = tuple(dataset.shape or ())
        self.shape = stored_shape[::-1] if reverse else stored_shape

    def _check_stored(self) -> None:
        check_declared(self.shape, self._dataset.file.id.get_filesize())
        if self._dataset.external or self._dataset.is_virtual:
            raise InputError("the array's data is in another file, which is never opened.")

    def _oriented(self, index: tuple[slice, ...]) -> Array:
        check_time()
        with damaged("HDF5"):
            array = np.asarray(self._dataset[index])
        return array.T if self._reverse else array

    def whole(self) -> Array:
        if self._dataset.size and self._dataset.size > _BLOCK_ENTRIES:
            # In pieces, between which the time limit is consulted.
            axis = len(self.shape) - 1 if self._reverse else 0
            step = max(1, _BLOCK_ENTRIES * self.shape[axis] // self._dataset.size)
            return np.concatenate(list(self.slabs(axis, step)), axis)
        self._check_stored()
        return self._oriented(())

    def slabs(self, axis: int, step: int) -> Iterator[Array]:
        self._check_stored()
        stored = len(self.shape) - 1 - axis if self._reverse else axis
        for start in range(0, self.shape[axis], step):
            yield self._oriented(slab(stored, start, start + step))


def _child(group: h5py.Group, name: str) -> h5py.HLObject | None:
    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def _data(group: h5py.Group, name: str) -> Array:
    """The entries of one part of a variable. A part without entries may be missing."""
    part = _child(group, name)
    return np.empty(0) if part is None else Hdf5Array(part, reverse=False).whole().ravel()


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _empty() -> StoredArray:
    return LoadedArray.of(np.empty((0, 0)))


def _sparse(group: h5py.Group, height: int, rows: str, starts: str) -> StoredArray:
    shape = (height, group[starts].size - 1)

    def load() -> Array:
        with damaged("HDF5"):
            values = as_numbers(_data(group, "data"))
            return from_columns(shape, as_numbers(_data(group, rows)), _data(group, starts).tolist(), values)

    return LoadedArray(shape, load)


def _cell_array(count: int, cells: Callable[[], Iterator[StoredArray | Unread]]) -> StoredArray | Unread:
    def load() -> Array:
        with damaged("HDF5"):
            return stacked(cells())

    return MIXED_CELLS if isinstance(next(cells(), None), Unread) else CellArray((count,), load)


def _plain_array(item: h5py.HLObject, reverse: bool) -> StoredArray | Unread:
    if not isinstance(item, h5py.Dataset):
        return _GROUP
    if item.shape is None:
        return _empty()
    return Hdf5Array(item, reverse) if holds_numbers(item.dtype) else Unread(f"an array of {item.dtype}")


def _matlab_matrix(item: h5py.HLObject) -> StoredArray | Unread:
    array_class = _text(item.attrs.get("MATLAB_class", ""))
    if array_class not in _MATLAB_NUMBERS:
        return _MATLAB_UNREAD.get(array_class, OBJECT)
    if item.attrs.get("MATLAB_empty"):
        return _empty()
    if "MATLAB_sparse" in item.attrs:
        return _sparse(item, int(item.attrs["MATLAB_sparse"]), "ir", "jc")
    return _plain_array(item, reverse=True)


def _matlab_variable(item: h5py.HLObject) -> StoredArray | Unread:
    array_class = _text(item.attrs.get("MATLAB_class", ""))
    if array_class == "struct" and isinstance(item, h5py.Group):
        return struct_with(lambda: _variables(item, from_matlab=True))
    # So is a field in an array of structs.
    is_unnamed_cell = not array_class and isinstance(item, h5py.Dataset) and item.dtype == h5py.ref_dtype
    if array_class != "cell" and not is_unnamed_cell:
        return _matlab_matrix(item)
    if item.attrs.get("MATLAB_empty"):
        return _empty()
    references = Hdf5Array(item, reverse=False).whole().ravel()
    return _cell_array(len(references), lambda: (_matlab_matrix(item.file[x]) for x in references))


def _octave_type(group: h5py.Group) -> str:
    return "".join(map(_text, _data(group, "type")))


def _octave_matrix(group: h5py.Group) -> StoredArray | Unread:
    kind = _octave_type(group)
    value = _child(group, "value")
    is_sparse = kind.startswith("sparse ")
    if value is None or not (is_sparse or kind in RANGE_TYPES or DENSE_TYPE.fullmatch(kind)):
        return unread_type(kind)
    if "OCTAVE_EMPTY_MATRIX" in group.attrs:
        return _empty()
    if is_sparse:
        return _sparse(value, int(_data(value, "nr")[0]), "ridx", "cidx")
    if kind in RANGE_TYPES:
        return octave_range(*map(float, _data(group, "value")[0].tolist()))
    return _plain_array(value, reverse=True) if value.id.get_storage_size() else _UNWRITTEN


def _octave_variable(group: h5py.Group) -> StoredArray | Unread:
    cells = _child(group, "value")
    if _octave_type(group) in STRUCT_TYPES and isinstance(cells, h5py.Group):
        return struct_with(lambda: _variables(cells, from_matlab=False))
    if _octave_type(group) != "cell":
        return _octave_matrix(group)
    if cells is None or "OCTAVE_EMPTY_MATRIX" in group.attrs:
        return _empty()
    names = sorted((name for name in cells if name != "dims"), key=lambda name: int(name.lstrip("_")))
    return _cell_array(len(names), lambda: (_octave_matrix(_child(cells, name)) for name in names))


def _variables(group: h5py.Group, from_matlab: bool) -> Variables:
    variables = Variables()
    with damaged("HDF5"):
        for name in group:
            check_time()
            item = _child(group, name)
            # MATLAB keeps the contents of cells and objects in groups such as #refs#.
            if item is None or name.startswith("#"):
                continue
            if isinstance(item, h5py.Group) and "OCTAVE_NEW_FORMAT" in item.attrs:
                variables.add(name, _octave_variable(item))
            elif from_matlab or "MATLAB_class" in item.attrs:
                variables.add(name, _matlab_variable(item))
            elif isinstance(item, h5py.Group):
                read_fields = partial(_variables, item, from_matlab)
                variables.add(name, Struct(_GROUP.kind, _GROUP.remedy, read_fields=read_fields))
            else:
                variables.add(name, _plain_array(item, reverse=False))
    return variables


def open_hdf5(path: Path, stack: ExitStack, from_matlab: bool) -> Variables:
    with damaged("HDF5"):
        return _variables(stack.enter_context(h5py.File(path, "r")), from_matlab)
