"""Basis matrices from .npy, .npz and .mat files."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from algebra.codes.descriptions import Description
from algebra.errors import InputError, first_few, quoted
from algebra.expressions.limits import MATRIX_SIZE, REAL_SYMBOLS
from algebra.formats.arrays.containers import find_array, listing, open_arrays
from algebra.formats.arrays.matlab_files import CellArray
from algebra.formats.arrays.stored import Numbers, StoredArray, as_numbers
from algebra.formats.objects import describe_object

_NUMBERED = re.compile(r"(\D+)([0-9]{1,6})")


def _enforce_limits(count: int, *shape: int) -> None:
    REAL_SYMBOLS.enforce(count, f"a basis of {count} matrices")
    MATRIX_SIZE.enforce(max(shape), "a {} x {} matrix".format(*shape))
    if 0 in (count, *shape):
        raise InputError("the array is empty.")


def _numbered(arrays: Mapping[str, StoredArray]) -> list[Numbers]:
    """Matrices A1, A2, ... that were saved one by one. Arrays of other shapes and names are passed over."""
    names = list(filter(None, map(_NUMBERED.fullmatch, arrays)))
    shapes = {arrays[form[0]].shape for form in names}
    others = [name for name, array in arrays.items() if array.shape in shapes and not name[-1].isdigit()]
    if len(names) < 2 or others or len({form[1] for form in names}) > 1 or list(map(len, shapes)) != [2]:
        remedy = f"{listing(arrays)} Name the 3-D array or the cell array with --matrix."
        if {"H", "Y"} <= set(map(str.upper, arrays)):
            remedy += "\nIf these are frames, name their code first, and this file after it."
        raise InputError("it is not clear which array is the basis.", remedy)
    _enforce_limits(len(names), *shapes.pop())
    return [as_numbers(arrays[x[0]].whole()) for x in sorted(names, key=lambda x: int(x[2]))]


def _stack(
    array: StoredArray, count_last: bool, shape: tuple[int, int] | None
) -> tuple[list[Numbers], list[str]]:
    """The matrices, and a note if the other end of the array might count them."""
    if isinstance(array, CellArray):
        REAL_SYMBOLS.enforce(math.prod(array.shape), "the cell array")
        return list(np.moveaxis(as_numbers(array.whole()), -1, 0)), []
    sizes = array.shape
    if len(sizes) != 3:
        raise InputError(f"the array has shape {sizes}, and a basis has three axes.")
    own, other = (sizes[:2], sizes[1:]) if count_last else (sizes[1:], sizes[:2])
    if shape == other and other != own:
        count_last = not count_last
    _enforce_limits(*(sizes[::-1] if count_last else sizes))
    notes = []
    if shape is None and other[0] == other[1] and own != other:
        notes.append(
            f"The {'last' if count_last else 'first'} axis counts the matrices; for the other end, use "
            f"--shape {other[0]}x{other[1]}."
        )
    return list(np.moveaxis(as_numbers(array.whole()), -1 if count_last else 0, 0)), notes


def _chosen(arrays: Mapping[str, StoredArray], name: str | None) -> tuple[StoredArray | None, list[str]]:
    """The array that holds the basis, if one does, and a note on those that were passed over."""
    array = find_array(arrays, name or "A")
    if name is not None:
        if array is None:
            raise InputError(f"there is no array {quoted(name)}.", listing(arrays))
        return array, []
    stacks = {key: x for key, x in arrays.items() if len(x.shape) == 3 or isinstance(x, CellArray)}
    candidates = list((stacks or arrays).values())
    if len(candidates) == 1 and array not in candidates:
        return candidates[0], []
    others = [key for key, x in stacks.items() if x is not array]
    if array not in candidates or not others:
        return array, []
    return array, [f"The basis was taken from A, not from {first_few(others)}; --matrix picks another."]


def describe_arrays(path: Path, shape: tuple[int, int] | None, matrix: str | None = None) -> Description:
    """The count is the first axis, or in a .mat file the last, unless `shape` says otherwise."""
    with open_arrays(path) as arrays:
        array, notes = _chosen(arrays, matrix)
        if array is None:
            matrices = _numbered(arrays)
        else:
            matrices, axis_notes = _stack(array, path.suffix.lower() == ".mat", shape)
            notes += axis_notes
    description = describe_object([x.astype(int) if x.dtype.kind == "b" else x for x in matrices])
    return replace(description, name=path.stem, notes=tuple(notes))
