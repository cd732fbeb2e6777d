"""MATLAB's rules for reading and assigning parts of matrices, arrays of three axes, and cell arrays."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import MATRIX_SIZE, REAL_SYMBOLS
from algebra.formats.notations.interpreter.values import (
    EMPTY,
    ZERO,
    Array,
    Calculator,
    Cells,
    Pages,
    Shape,
    Value,
    as_array,
    as_scalar,
    entry_at,
    is_list,
    pages_of,
    shape_of,
    shape_text,
    three_axes,
)


class Index(NamedTuple):
    """Positions that count from 1, in the order of the columns of the array that held them."""

    positions: Sequence[int]
    shape: Shape


# None is a colon.
Indices = Sequence[Index | None]
Places = list[Sequence[int]]


def not_a_cell_array() -> InputError:
    return InputError("braces index only a cell array.", "Use round brackets.")


def _folded(shape: Shape, count: int) -> list[int]:
    lengths = [*shape, *[1] * count]
    return [*lengths[: count - 1], math.prod(lengths[count - 1 :])][:count]


def axis_lengths(value: Value | None, count: int) -> list[int]:
    """The length that each of `count` indices runs over. The last index takes all the axes that are left."""
    return _folded((0, 0) if value is None else shape_of(value), count)


def _places(indices: Indices, lengths: Sequence[int], grow: bool = False) -> Places:
    """For each index, the positions from 0."""
    if not indices:
        raise InputError("an index is missing.")
    places: Places = []
    for index, length in zip(indices, lengths, strict=True):
        positions = range(1, length + 1) if index is None else index.positions
        if not positions:
            raise InputError("the matrix is empty.")
        if min(positions) < 1 or (max(positions) > length and not grow):
            raise InputError(
                f"the index is outside 1 to {length}." if length else "the index is not positive."
            )
        places.append([k - 1 for k in positions])
    return places


def _offsets(places: Places, lengths: Sequence[int], calculator: Calculator) -> list[int]:
    """Where the chosen entries are among all, both counted down the columns."""
    calculator.spend(math.prod(map(len, places)) // 16)
    offsets = [0]
    stride = 1
    for positions, length in zip(places, lengths, strict=True):
        offsets = [offset + stride * k for k in positions for offset in offsets]
        stride *= length
    return offsets


def _shape_from_one_index(source: Shape, index: Index | None) -> Shape:
    """The index gives the shape, except that a vector of a vector's entries lies as its source does."""
    if index is None:
        return math.prod(source), 1
    long_axes = [axis for axis, length in enumerate(source) if length != 1]
    if len(long_axes) != 1 or 1 not in index.shape:
        return index.shape
    return tuple(len(index.positions) if axis in long_axes else 1 for axis in range(len(source)))


def _is_whole_page(indices: Indices) -> bool:
    last = indices[-1] if len(indices) == 3 else None
    return last is not None and len(last.positions) == 1 and indices[0] is None and indices[1] is None


def part_of(value: Value, indices: Indices, calculator: Calculator) -> Value:
    """What value(indices) is. A part of a cell array is a cell array."""
    lengths = axis_lengths(value, len(indices))
    places = _places(indices, lengths)
    if isinstance(value, Pages) and _is_whole_page(indices):
        return value[places[2][0]]
    shape = tuple(map(len, places)) if indices[1:] else _shape_from_one_index(shape_of(value), indices[0])
    chosen = [entry_at(value, offset) for offset in _offsets(places, lengths, calculator)]
    if is_list(value):
        return Cells(chosen, shape)
    if len(chosen) == 1:
        return chosen[0]
    return calculator.shaped(shape, lambda k: as_scalar(chosen[k]))


def member_of(value: Value, indices: Indices, calculator: Calculator) -> Value:
    """What value{indices} is."""
    cells = part_of(value, indices, calculator)
    if not isinstance(cells, Cells):
        raise not_a_cell_array()
    if cells.shape != (1, 1):
        raise InputError("braces are read only with the index of one cell.")
    return entry_at(cells, 0)


def _grown(old: Shape, places: Places, lengths: Sequence[int]) -> Shape:
    """The shape that holds the places."""
    needed = tuple(max(max(positions) + 1, length) for positions, length in zip(places, lengths, strict=True))
    if list(needed) == list(lengths):
        return old
    if len(places) >= len(old):
        return needed
    if len(old) == 2 and old[0] <= 1:
        return 1, needed[0]
    if len(old) == 2 and old[1] == 1:
        return needed[0], 1
    raise InputError("only a vector grows by a single index.", "Give an index for each axis.")


def _without_ones(shape: Sequence[int]) -> list[int]:
    return [length for length in shape if length != 1]


def _lengths_for_new(indices: Indices, part: Shape) -> list[int]:
    """In a new array, the colons take their lengths from what is assigned."""
    if len(indices) == 1:
        return [0]
    wide = [axis for axis, index in enumerate(indices) if index is None or len(index.positions) != 1]
    in_order = len(wide) == len(part) or all(index is None for index in indices)
    if not in_order and len(indices) > 2 and math.prod(part) != 1:
        # Octave gives such a colon the length that belongs to the list before it.
        is_colon = [indices[axis] is None for axis in wide]
        if (False, True) in itertools.pairwise(is_colon):
            raise InputError(
                "a colon after a list of indices has no clear length in a new array.",
                "Make the array with zeros first.",
            )
    given = dict(zip(wide, part if in_order else _without_ones(part), strict=False))
    return [given.get(axis, 1) if index is None else 0 for axis, index in enumerate(indices)]


def _check_fit(part: Shape, places: Places) -> None:
    counts = tuple(map(len, places))
    fits = _without_ones(part) == _without_ones(counts) if places[1:] else math.prod(part) == counts[0]
    if not fits and math.prod(part) != 1:
        raise InputError(f"{shape_text(part)} entries do not fit into {shape_text(counts)}.")


def _changed_page(
    old: Array | None, size: tuple[int, int], changes: dict[int, tree.Node], calculator: Calculator
) -> Array:
    if old is not None and old.shape == size and not changes:
        return old

    def entry(i: int, j: int) -> tree.Node:
        offset = j * size[0] + i
        if offset in changes:
            return changes[offset]
        return old.rows[i][j] if old is not None and i < old.shape[0] and j < old.shape[1] else ZERO

    return calculator.built(*size, entry)


def with_part(value: Value | None, indices: Indices, part: Value, calculator: Calculator) -> Array | Pages:
    """The result of value(indices) = part. An array grows with zeros."""
    pages = [] if value is None else pages_of(value)
    if not isinstance(part, Pages):
        part = as_array(part)
    given = shape_of(part)
    lengths = _lengths_for_new(indices, given) if value is None else axis_lengths(value, len(indices))
    places = _places(indices, lengths, grow=True)
    _check_fit(given, places)
    if value is None and indices[1:]:
        shape = tuple(max(positions) + 1 for positions in places)
    else:
        shape = _grown((0, 0) if value is None else shape_of(value), places, lengths)
    height, width, count = three_axes(shape)
    MATRIX_SIZE.enforce(max(height, width), "the matrix")
    REAL_SYMBOLS.enforce(count, "the list")
    result = dict(enumerate(pages))
    changes: list[dict[int, tree.Node]] = [{} for _ in range(count)]
    if _is_whole_page(indices) and given == (height, width):
        result[places[2][0]] = as_array(part)
    else:
        offsets = _offsets(places, _folded(shape, len(places)), calculator)
        for offset, k in zip(offsets, itertools.cycle(range(math.prod(given))), strict=False):
            page, place = divmod(offset, height * width)
            changes[page][place] = as_scalar(entry_at(part, k))
    found = [_changed_page(result.get(k), (height, width), changes[k], calculator) for k in range(count)]
    return Pages(found, (height, width)) if count > 1 or len(indices) == 3 else found[0]


def with_member(value: Value | None, indices: Indices, member: Value, calculator: Calculator) -> Cells:
    """The result of value{indices} = member. A cell array grows with empty cells."""
    old = Cells([], (0, 0)) if value is None else value
    if not is_list(old):
        raise not_a_cell_array()
    if any(index is None or len(index.positions) != 1 for index in indices):
        raise InputError("cells are read as assigned only one at a time.")
    lengths = axis_lengths(old, len(indices))
    places = _places(indices, lengths, grow=True)
    before = shape_of(old)
    shape = Cells([], _grown(before, places, lengths)).shape
    members: list[Value] = [EMPTY] * math.prod(shape)
    calculator.spend(len(members) // 16)
    for offset, kept in enumerate(old):
        column, row = divmod(offset, before[0])
        members[column * shape[0] + row] = kept
    column = places[1][0] if len(places) > 1 else 0
    members[column * shape[0] + places[0][0]] = member
    return Cells(members, shape)
