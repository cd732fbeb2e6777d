"""Octave's text format. A variable is a block of header lines and data, then the blocks that it owns."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from algebra.deadline import check_time
from algebra.errors import quoted
from algebra.formats.arrays.matlab_files import CellArray, octave_range, scattered, stacked
from algebra.formats.arrays.stored import Array, LoadedArray, Numbers, Shape, StoredArray, damaged, paired
from algebra.formats.arrays.variables import (
    FUNCTION,
    MIXED_CELLS,
    OBJECT,
    TEXT,
    Unread,
    Variables,
    struct_with,
)

BLOCK_START = re.compile(rb"[#%] name: ([^\r\n]*)[\r\n]+[#%] type: (?:global )?([^\r\n]*)")
DENSE_TYPE = re.compile(r"(float |complex |u?int\d+ |bool |null_)*(matrix|scalar|bool)")
STRUCT_TYPES = ("struct", "scalar struct")
RANGE_TYPES = ("range", "double_range")
_COMPACT_TYPE = re.compile(r"(sparse |float |complex |bool |diagonal |permutation )+matrix")
_STRING_TYPES = ("string", "sq_string", "null_string", "null_sq_string")
_UNREAD = dict.fromkeys(_STRING_TYPES, TEXT) | {
    "struct": Unread("a struct"),
    "scalar struct": Unread("a struct"),
    "cell": MIXED_CELLS,
    "class": OBJECT,
    "object": OBJECT,
    "function handle": FUNCTION,
    "inline function": FUNCTION,
}
_HEADER_LINE = re.compile(rb"\s*[#%] (?!name: )(?:(\w+): )?([^\n]*)")
_LENGTH_LINE = re.compile(rb"\n[#%] length: ([0-9]+)")
_WITHOUT_BRACKETS = bytes.maketrans(b"(),", b"   ")
_SPACE = re.compile(rb"\s")
_PIECE_BYTES = 1 << 20


def unread_type(kind: str) -> Unread:
    return _UNREAD.get(kind) or Unread(f"of Octave's type {quoted(kind)}")


@dataclass(frozen=True)
class _Block:
    """`sizes` is the shape, however the header gives it, and `body` is the text after that."""

    name: str
    kind: str
    fields: dict[str, str]
    sizes: Shape
    body: memoryview

    @property
    def owned(self) -> int:
        """How many of the following variables are its cells, its fields or its captured values."""
        if self.kind == "cell":
            return math.prod(self.sizes)
        if self.kind == "lazy_index":
            return 1
        if self.kind == "function handle":
            # Here the count comes after the function's text.
            captured = _LENGTH_LINE.search(self.body)
            return int(captured[1]) if captured else 0
        return 0 if self.kind in _STRING_TYPES else int(self.fields.get("length", 0))


def _header(text: bytes, position: int, kind: str) -> tuple[dict[str, str], Shape, int]:
    """The fields and the shape of a block, and where its data begins."""
    fields: dict[str, str] = {}
    sizes: Shape | None = None
    while line := _HEADER_LINE.match(text, position):
        key = (line[1] or b"").decode()
        position = line.end()
        fields[key] = line[2].decode(errors="replace").strip()
        if key == "ndims":
            end = text.index(b"\n", position + 1)
            sizes = tuple(map(int, text[position:end].split()))
            position = end
        if kind in _STRING_TYPES and key in ("ndims", "length"):
            # Any text may follow, even what looks like a header.
            position += 1 + (int(fields[key]) if sizes is None else math.prod(sizes))
            check_time()
    if sizes is None:
        side = fields.get("size", 1)
        sizes = (int(fields.get("rows", side)), int(fields.get("columns", side)))
    return fields, sizes, position


def _blocks(text: bytes) -> Iterator[_Block]:
    def next_start(position: int) -> re.Match[bytes] | None:
        while (position := text.find(b" name: ", position + 1)) >= 0:
            check_time()
            at_line_start = position == 1 or text[position - 2 : position - 1] == b"\n"
            if at_line_start and (found := BLOCK_START.match(text, position - 1)):
                return found
        return None

    start = next_start(0)
    while start:
        name, kind = (part.decode(errors="replace").strip() for part in start.groups())
        fields, sizes, position = _header(text, start.end(), kind)
        start = next_start(position)
        end = start.start() if start else len(text)
        yield _Block(name, kind, fields, sizes, memoryview(text)[position:end])


def _numbers(block: _Block) -> Numbers:
    """All numbers of the body in a row, with a complex one as two."""
    is_integer = block.kind.startswith(("int", "uint"))
    dtype = np.dtype(block.kind.split()[0] if is_integer else np.float64)
    pieces = [np.empty(0, dtype)]
    start = 0
    while start < len(block.body):
        check_time()
        space = _SPACE.search(block.body, start + _PIECE_BYTES)
        end = space.start() if space else len(block.body)
        piece = re.sub(rb"\n[#%].*", b"", bytes(block.body[start:end]))
        words = piece.translate(_WITHOUT_BRACKETS).replace(b"NA", b"nan").split()
        pieces.append(np.array(list(map(int if is_integer else float, words)), dtype))
        start = end
    return np.concatenate(pieces)


def _entries(numbers: Numbers, kind: str) -> Numbers:
    if "float" in kind:
        numbers = numbers.astype(np.float32)
    return paired(*numbers.reshape(-1, 2).T) if "complex" in kind else numbers


def _matrix(block: _Block) -> Array:
    with damaged("Octave text"):
        numbers = _numbers(block)
        kind = block.kind
        shape = block.sizes
        if "sparse" in kind:
            lines = numbers.reshape(int(block.fields["nnz"]), 4 if "complex" in kind else 3)
            return scattered(shape, lines[:, 0] - 1, lines[:, 1] - 1, _entries(lines[:, 2:], kind))
        if "diagonal" in kind:
            values = _entries(numbers, kind).reshape(min(shape))
            return scattered(shape, np.arange(len(values)), np.arange(len(values)), values)
        if "permutation" in kind:
            images = numbers.reshape(shape[0]) - 1
            matrix = scattered(shape, images, np.arange(len(images)), np.ones(len(images)))
            return matrix if block.fields["orient"] == "c" else matrix.T
        return _entries(numbers, kind).reshape(shape, order="F" if "ndims" in block.fields else "C")


def _without_cells(block: _Block) -> StoredArray | Unread:
    if block.kind in RANGE_TYPES:
        return octave_range(*_numbers(block).tolist())
    if DENSE_TYPE.fullmatch(block.kind) or _COMPACT_TYPE.fullmatch(block.kind):
        return LoadedArray(block.sizes, partial(_matrix, block))
    return unread_type(block.kind)


def _members(blocks: Iterator[_Block]) -> Iterator[_Block]:
    """Of the descendants of a block, those that belong to it directly."""
    for block in blocks:
        # A lazy index only wraps the block after it, which stands in its place.
        if block.kind != "lazy_index":
            _descendants(block, blocks)
            yield block


def _descendants(owner: _Block, blocks: Iterator[_Block]) -> list[_Block]:
    """All the blocks that belong to one, at any depth."""
    found = []
    left = owner.owned
    while left > 0:
        block = next(blocks, None)
        if block is None:
            raise ValueError(f"it ends inside {owner.name}")
        found.append(block)
        left += block.owned - 1
    return found


def _variables(blocks: Iterator[_Block]) -> Variables:
    with damaged("Octave text"):
        return Variables.of((block.name, _variable(block, _descendants(block, blocks))) for block in blocks)


def _variable(block: _Block, descendants: list[_Block]) -> StoredArray | Unread:
    if block.kind in STRUCT_TYPES:
        return struct_with(lambda: _variables(iter(descendants)))
    members = list(_members(iter(descendants)))
    if block.kind == "lazy_index":
        return _without_cells(members[0])
    if block.kind != "cell":
        return _without_cells(block)
    if members and isinstance(_without_cells(members[0]), Unread):
        return MIXED_CELLS

    def load() -> Array:
        with damaged("Octave text"):
            return stacked(map(_without_cells, members))

    return CellArray(block.sizes, load)


def open_octave_text(path: Path) -> Variables:
    pieces = []
    with path.open("rb") as stream:
        while piece := stream.read(16 * _PIECE_BYTES):
            check_time()
            pieces.append(piece)
    text = b"".join(pieces).removeprefix(codecs.BOM_UTF8)
    pieces.clear()
    # An editor may have changed every line end. The lengths of strings count the original ones.
    line_end = re.search(rb"\r\n?|\n", text)
    if line_end and line_end[0] != b"\n":
        text = text.replace(line_end[0], b"\n")
    return _variables(_blocks(text))
