"""Binary .mat files, v4 to v7, after MathWorks' "MAT-File Format".

SciPy reads only v4 for us. In later files it cannot list the variables beside an object, and it gives an
array the type in which its numbers were packed, which rounds complex doubles that were packed as integers.
"""

from __future__ import annotations

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from algebra.deadline import check_time
from algebra.formats.arrays.matlab_files import CellArray, check_declared, from_columns, scattered, stacked
from algebra.formats.arrays.stored import (
    Array,
    LoadedArray,
    Numbers,
    Shape,
    StoredArray,
    as_numbers,
    damaged,
    paired,
)
from algebra.formats.arrays.variables import (
    FUNCTION,
    MIXED_CELLS,
    OBJECT,
    TEXT,
    Unread,
    Variables,
    struct_with,
)

_FILE_HEADER_BYTES = 128
_BLOCK_BYTES = 1 << 22
_MOST_HEADER_BYTES = 1 << 12
_CUT = "it ends inside a variable"
# The types of data elements.
_MATRIX, _COMPRESSED = 14, 15
_PACKINGS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
# The classes of arrays.
_CELL, _STRUCT, _SPARSE, _DOUBLE, _OPAQUE = 1, 2, 5, 6, 17
_NUMERIC = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), _DOUBLE))
_UNREAD = {_STRUCT: Unread("a struct"), 4: TEXT, 16: FUNCTION}
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200


@dataclass(frozen=True)
class _Header:
    name: str
    array_class: int
    flags: int
    shape: Shape

    @property
    def is_numeric(self) -> bool:
        return self.array_class in _NUMERIC or self.array_class == _SPARSE

    @property
    def unread(self) -> Unread:
        return MIXED_CELLS if self.array_class == _CELL else _UNREAD.get(self.array_class, OBJECT)


class _Elements:
    """Reads data elements one after another, from bytes that come in blocks."""

    def __init__(self, blocks: Iterator[bytes], byte_order: str) -> None:
        self._blocks = blocks
        self._order = byte_order
        self._block = b""
        self._position = 0

    def _take(self, count: int) -> bytearray:
        data = bytearray()
        while len(data) < count:
            if self._position == len(self._block):
                check_time()
                self._block = next(self._blocks, b"")
                self._position = 0
                if not self._block:
                    raise ValueError(_CUT)
            piece = self._block[self._position : self._position + count - len(data)]
            self._position += len(piece)
            data += piece
        return data

    def element(self, most: float = math.inf) -> tuple[int, bytearray]:
        """The type and the data of the next element."""
        tag = self._take(8)
        kind, size = struct.unpack(self._order + "II", tag)
        if kind >> 16:
            # Up to four bytes fit into the tag itself.
            return kind & 0xFFFF, tag[4 : 4 + (kind >> 16)]
        if size > most:
            raise ValueError("an element is longer than its array allows")
        data = self._take(size)
        self._take(-size % 8)
        return kind, data

    def numbers(self, most: float = math.inf) -> Numbers:
        kind, data = self.element(most)
        if kind not in _PACKINGS:
            raise ValueError(f"an element of type {kind} stands where numbers belong")
        return np.frombuffer(data, self._order + _PACKINGS[kind])

    def header(self) -> _Header:
        kind, size = struct.unpack(self._order + "II", self._take(8))
        if kind != _MATRIX:
            raise ValueError(f"an element of type {kind} stands where a variable belongs")
        if not size:
            return _Header("", _DOUBLE, 0, ())
        flags = int(self.numbers(_MOST_HEADER_BYTES)[0])
        array_class = flags & 0xFF
        shape = () if array_class == _OPAQUE else tuple(self.numbers(_MOST_HEADER_BYTES).tolist())
        name = self.element(_MOST_HEADER_BYTES)[1].decode(errors="replace")
        return _Header(name, array_class, flags, shape)

    def finish(self) -> None:
        """Compressed data has its checksum at the end."""
        for _ in self._blocks:
            check_time()


def _stored_blocks(stream: BinaryIO, start: int, size: int) -> Iterator[bytes]:
    # Listing a variable needs only its first bytes.
    step = _MOST_HEADER_BYTES
    end = start + size
    while start < end:
        stream.seek(start)
        block = stream.read(min(step, end - start))
        if not block:
            raise ValueError(_CUT)
        yield block
        start += len(block)
        step = _BLOCK_BYTES


def _inflated(blocks: Iterator[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    step = _MOST_HEADER_BYTES
    for block in blocks:
        while not inflater.eof and (data := inflater.decompress(block, step)):
            yield data
            block = inflater.unconsumed_tail
            step = _BLOCK_BYTES


def _in_class(packed: Numbers, header: _Header) -> Numbers:
    """MATLAB packs whole numbers in the smallest type that holds them, whatever the array's class."""
    own_type = np.dtype(_NUMERIC.get(header.array_class, "f8"))
    with np.errstate(all="ignore"):
        values = as_numbers(packed).astype(own_type, copy=False)
    if packed.dtype != own_type and not np.array_equal(values, packed, equal_nan=True):
        raise ValueError("an array holds numbers that its class cannot")
    return values


def _values(elements: _Elements, header: _Header, most: float) -> Numbers:
    real = _in_class(elements.numbers(most), header)
    if header.flags & _COMPLEX_FLAG:
        return paired(real, _in_class(elements.numbers(most), header).reshape(real.shape))
    return real


def _matrix(elements: _Elements, header: _Header) -> Array:
    if not header.shape:
        return np.empty((0, 0))
    if header.array_class != _SPARSE:
        return _values(elements, header, 8 * math.prod(header.shape)).reshape(header.shape, order="F")
    rows = elements.numbers()
    starts = elements.numbers().tolist()
    if header.flags & _LOGICAL_FLAG:
        # MATLAB labels these bytes as doubles. Whatever is listed is true.
        elements.element()
        return from_columns(header.shape, rows, starts, np.ones(len(rows), bool))
    return from_columns(header.shape, rows, starts, _values(elements, header, math.inf))


def _cells(elements: _Elements, count: int) -> Iterator[StoredArray | Unread]:
    for _ in range(count):
        header = elements.header()
        yield LoadedArray.of(_matrix(elements, header)) if header.is_numeric else header.unread


@dataclass(frozen=True)
class _Place:
    """Where one variable lies in the file."""

    stream: BinaryIO
    byte_order: str
    start: int
    size: int
    compressed: bool

    def elements(self) -> _Elements:
        if self.compressed:
            return _Elements(
                _inflated(_stored_blocks(self.stream, self.start + 8, self.size)), self.byte_order
            )
        return _Elements(_stored_blocks(self.stream, self.start, self.size + 8), self.byte_order)

    def load(self) -> Array:
        with damaged("MATLAB"):
            elements = self.elements()
            header = elements.header()
            if header.array_class != _SPARSE:
                check_declared(header.shape, self.size)
            if header.array_class == _CELL:
                array = stacked(_cells(elements, math.prod(header.shape)))
            else:
                array = _matrix(elements, header)
            elements.finish()
            return array

    def _field(self, elements: _Elements) -> StoredArray | Unread:
        kind, data = elements.element()
        copy = io.BytesIO(struct.pack(self.byte_order + "II", kind, len(data)) + data)
        return _Place(copy, self.byte_order, 0, len(data), compressed=False).variable()[1]

    def fields(self) -> Variables:
        """In an array of structs, each field is read as a cell array."""
        with damaged("MATLAB"):
            elements = self.elements()
            count = math.prod(elements.header().shape)
            length = int(elements.numbers(_MOST_HEADER_BYTES)[0])
            padded = elements.element()[1]
            starts = range(0, len(padded), max(1, length))
            names = [padded[k : k + length].partition(b"\0")[0].decode(errors="replace") for k in starts]
            values = [self._field(elements) for _ in range(count * len(names))]
            elements.finish()
        if count == 1:
            return Variables.of(zip(names, values, strict=True))
        columns = (values[k :: len(names)] for k in range(len(names)))
        return Variables.of(zip(names, map(_as_cells, columns), strict=True))

    def variable(self) -> tuple[str, StoredArray | Unread]:
        elements = self.elements()
        header = elements.header()
        if header.is_numeric:
            return header.name, LoadedArray(header.shape, self.load)
        if header.array_class == _CELL and (0 in header.shape or elements.header().is_numeric):
            return header.name, CellArray(header.shape, self.load)
        if header.array_class == _STRUCT:
            return header.name, struct_with(self.fields)
        return header.name, header.unread


def _as_cells(values: list[StoredArray | Unread]) -> StoredArray | Unread:
    if values and isinstance(values[0], Unread):
        return Unread(f"{values[0].kind} inside an array of structs")
    return CellArray((len(values),), partial(stacked, values))


def _places(stream: BinaryIO, file_size: int) -> Iterator[_Place]:
    header = stream.read(_FILE_HEADER_BYTES)
    byte_order = {b"IM": "<", b"MI": ">"}.get(header[_FILE_HEADER_BYTES - 2 :])
    if byte_order is None:
        raise ValueError("its header is incomplete")
    start = _FILE_HEADER_BYTES
    while start + 8 <= file_size:
        stream.seek(start)
        kind, size = struct.unpack(byte_order + "II", stream.read(8))
        yield _Place(stream, byte_order, start, size, kind == _COMPRESSED)
        start += 8 + size


def _version_4(path: Path) -> Variables:
    from scipy.io import loadmat, whosmat

    def load(name: str, shape: Shape, is_sparse: bool) -> Array:
        if not is_sparse:
            check_declared(shape, path.stat().st_size)
        with damaged("MATLAB"), warnings.catch_warnings(action="error"), np.errstate(invalid="ignore"):
            value = loadmat(path, appendmat=False, variable_names=[name])[name]
            return scattered(shape, value.row, value.col, value.data) if is_sparse else value

    # Octave writes a broken v4 file when it meets a cell, a struct or a third axis.
    with damaged("MATLAB", "Format v4 holds only plain matrices; for anything else, use save -v7."):
        listed = whosmat(path, appendmat=False)
    variables = Variables()
    for name, shape, kind in listed:
        if name in variables or name in variables.unread:
            variables.add(name, Unread("saved twice", "Save the variables once, without -append."))
        elif kind == "char":
            variables.add(name, TEXT)
        else:
            variables.add(name, LoadedArray(shape, partial(load, name, shape, kind == "sparse")))
    return variables


def open_binary(path: Path, stack: ExitStack) -> Variables:
    stream = stack.enter_context(path.open("rb"))
    variables = Variables()
    with damaged("MATLAB"):
        if 0 in stream.read(4):
            return _version_4(path)
        stream.seek(0)
        for place in _places(stream, path.stat().st_size):
            name, variable = place.variable()
            # The contents of all objects come last, without a name.
            if name:
                variables.add(name, variable)
    return variables
