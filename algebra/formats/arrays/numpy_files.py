"""NumPy's .npy and .npz files. Nothing is unpickled, and a size is believed only if the data is there."""

from __future__ import annotations

import math
import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.formats.arrays.stored import Array, Shape, StoredArray, damaged, holds_numbers
from algebra.formats.arrays.variables import TEXT, Unread, Variables
from algebra.formats.files import replacing

_BLOCK_BYTES = 1 << 22
_PICKLED = Unread(
    "an array of Python objects, which is never loaded",
    "Save numeric arrays, each under its own name, as np.savez(file, **arrays) does.",
)


class NpyArray(StoredArray):
    def __init__(self, opener: Callable[[], IO[bytes]], size: int) -> None:
        self._open = opener
        with damaged("NumPy"), opener() as stream:
            is_old = npy.read_magic(stream) == (1, 0)
            read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
            self.shape, self._fortran, self._dtype = read_header(stream)
            self._offset = stream.tell()
        declared_bytes = math.prod(self.shape) * self._dtype.itemsize
        is_complete = min(self.shape, default=0) >= 0 and size - self._offset >= declared_bytes
        if not is_complete and not self._dtype.hasobject:
            raise InputError(
                f"the file declares an array of shape {self.shape} but does not hold that much data."
            )

    def variable(self) -> StoredArray | Unread:
        if self._dtype.hasobject:
            return _PICKLED
        if holds_numbers(self._dtype):
            return self
        if self._dtype.names:
            return Unread("a structured array", "Save a structured array's fields as arrays of their own.")
        return TEXT if self._dtype.kind in "SU" else Unread(f"an array of {self._dtype}")

    def _data(self) -> IO[bytes]:
        stream = self._open()
        stream.read(self._offset)
        return stream

    def _from_bytes(self, data: bytes | bytearray, shape: Shape) -> Array:
        return np.frombuffer(data, self._dtype).reshape(shape, order="F" if self._fortran else "C")

    def _next(self, stream: IO[bytes], shape: Shape) -> Array:
        size = math.prod(shape) * self._dtype.itemsize
        data = bytearray()
        while block := stream.read(min(_BLOCK_BYTES, size - len(data))):
            check_time()
            data += block
        return self._from_bytes(data, shape)

    def whole(self) -> Array:
        with damaged("NumPy"), self._data() as stream:
            return self._next(stream, self.shape)

    def slabs(self, axis: int, step: int) -> Iterator[Array]:
        slower = self.shape[axis + 1 :] if self._fortran else self.shape[:axis]
        runs = math.prod(slower)
        length = self.shape[axis]
        is_scattered = runs > 1 and step < length
        with damaged("NumPy"), self._data() as stream, ExitStack() as stack:
            if is_scattered:
                # A slab is then many runs, and a zip member cannot seek cheaply.
                spool = stack.enter_context(tempfile.TemporaryFile())
                while block := stream.read(_BLOCK_BYTES):
                    check_time()
                    spool.write(block)
            for start in range(0, length, step):
                shape = (*self.shape[:axis], min(step, length - start), *self.shape[axis + 1 :])
                if is_scattered:
                    yield self._gathered(spool, axis, start, shape, runs)
                else:
                    yield self._next(stream, shape)

    def _gathered(self, spool: IO[bytes], axis: int, start: int, shape: Shape, runs: int) -> Array:
        unit = math.prod(shape) // runs // shape[axis] * self._dtype.itemsize
        pieces = []
        for run in range(runs):
            spool.seek((run * self.shape[axis] + start) * unit)
            pieces.append(spool.read(shape[axis] * unit))
        return self._from_bytes(b"".join(pieces), shape)


def open_npy(path: Path) -> Variables:
    variables = Variables()
    variables.add(path.stem, NpyArray(lambda: path.open("rb"), path.stat().st_size).variable())
    return variables


def open_npz(path: Path, stack: ExitStack) -> Variables:
    with damaged("NumPy .npz"):
        archive = stack.enter_context(zipfile.ZipFile(path))
    variables = Variables()
    for member in archive.infolist():
        check_time()
        if member.filename.endswith(".npy"):
            array = NpyArray(partial(archive.open, member), member.file_size)
            variables.add(member.filename.removesuffix(".npy"), array.variable())
    return variables


class Spool:
    """An array that grows along its first axis in a temporary file."""

    def __init__(self, stack: ExitStack) -> None:
        self.file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self.length = 0
        # It has the type and the shape of the rows.
        self.empty: Array = np.empty(0)

    def append(self, rows: Array) -> None:
        self.file.seek(0, os.SEEK_END)
        self.file.write(np.ascontiguousarray(rows).tobytes())
        self.length += len(rows)
        self.empty = rows[:0].copy()

    def rows(self, start: int, stop: int) -> Array:
        size = math.prod(self.empty.shape[1:]) * self.empty.itemsize
        self.file.seek(start * size)
        data = self.file.read((min(stop, self.length) - start) * size)
        return np.frombuffer(data, self.empty.dtype).reshape(-1, *self.empty.shape[1:])


def _write_spool(member: IO[bytes], spool: Spool) -> None:
    header = npy.header_data_from_array_1_0(spool.empty)
    header["shape"] = (spool.length, *spool.empty.shape[1:])
    header["fortran_order"] = False
    npy.write_array_header_1_0(member, header)
    spool.file.seek(0)
    shutil.copyfileobj(spool.file, member, _BLOCK_BYTES)


def write_npz(path: Path, arrays: Mapping[str, Array | Spool]) -> None:
    """Write arrays and spools without holding a spool in memory."""
    with replacing(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                if isinstance(array, Spool):
                    _write_spool(member, array)
                else:
                    npy.write_array(member, array, allow_pickle=False)
