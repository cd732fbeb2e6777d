"""Frames as CSV: a header such as H11,H21,...,Y11,...,s1,..., then one frame on each line."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from algebra.errors import InputError, at, quoted
from algebra.formats.arrays.numpy_files import Spool
from algebra.formats.arrays.stored import Numbers, StoredArray, as_numbers, not_a_float
from algebra.formats.arrays.variables import Variables
from algebra.formats.files import open_text
from algebra.formats.tables import cells, check_sign

_PART = r"(re|real|im|imag)"
_INDEXED = re.compile(r"([a-z][a-z_]*?)_?[(\[]?([0-9]{1,6})(?:[_,;x]([0-9]{1,6}))?[)\]]?")
_MATRICES = ("h", "y")
_SPELLINGS = {"h": "H", "y": "Y", "s": "s_hat", "shat": "s_hat", "stx": "s_tx"}
_SINGLE_NUMBERS = {"n0": "N0", "noise": "noise", "metric": "metric"}
# Python would take 1_0 and (1.5) as numbers; those go the careful way.
_FOR_PYTHON = str.maketrans("i_(", "j??")
_ROWS_PER_BATCH = 4096
# Only these whole numbers can lie between two floats. A decimal stands for its nearest float.
_LONG_NUMBER = re.compile(r"(?<![0-9.])[0-9]{16,300}(?![0-9.eE])")
_LINES_ABOVE_HEADER = 50

Column = tuple[str, tuple[int, ...]]
# For each entry of a variable, the place of its column in the table.
Positions = NDArray[np.intp]


class CsvArray(StoredArray):
    """Some columns of the spooled table, arranged as an array with the frames first."""

    frames_first = True

    def __init__(self, spool: Spool, columns: Positions, fault: InputError | None) -> None:
        self._spool = spool
        self._columns = columns
        self._fault = fault
        self.shape = (spool.length, *columns.shape)

    def whole(self) -> Numbers:
        return self._rows(0, self.shape[0])

    def _rows(self, start: int, stop: int) -> Numbers:
        if self._fault:
            raise self._fault
        rows = as_numbers(self._spool.rows(start, stop)[:, self._columns])
        return rows if rows.imag.any() else rows.real

    def slabs(self, axis: int, step: int) -> Iterator[Numbers]:
        if axis:
            raise InputError("in a CSV file the frames are the lines, so the frame axis comes first.")
        return (self._rows(start, start + step) for start in range(0, self.shape[0], step))


def _column(title: str) -> Column | None:
    """The variable and the indices that a title names."""
    text = re.sub(r"\s", "", title.lower())
    suffix = ""
    for pattern in (rf"{_PART}[_(]?(?P<rest>[hys].*?)\)?", rf"(?P<rest>.*[0-9)\]])[_.]?{_PART}"):
        if part := re.fullmatch(pattern, text):
            text = part["rest"]
            suffix = "_re" if {"re", "real"} & set(part.groups()) else "_im"
    if text in _SINGLE_NUMBERS:
        return _SINGLE_NUMBERS[text], (1,)
    form = _INDEXED.fullmatch(text)
    if not form:
        return None
    stem = form[1]
    digits = [form[2], form[3]] if form[3] else [form[2]]
    if inner := re.fullmatch(rf"(.+?)_{_PART}", stem):
        stem = inner[1]
        suffix = "_" + inner[2][:2]
    if stem in _MATRICES and len(digits) == 1 and len(digits[0]) > 2:
        raise InputError(
            f"the title {quoted(title)} does not show where the row ends.", "Write it as in H10_2."
        )
    indices = digits[0] if stem in _MATRICES and len(digits) == 1 else digits
    return _SPELLINGS.get(stem, stem) + suffix, tuple(map(int, indices))


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    for (index, line), delimiter in itertools.product(enumerate(lines), ",;\t"):
        titles = next(cells([line.lstrip("#% ")], delimiter), (0, []))[1]
        if sum(_column(title) is not None for title in titles) >= 2:
            return index, delimiter, titles
    raise InputError(
        "the file has no header, and is in no other known format.",
        "A CSV file starts with H11,H21,...,Y11,...,s1,...; from MATLAB or Octave, use save -v7.",
    )


def _arrangements(titles: list[str]) -> dict[str, Positions]:
    places: dict[str, dict[tuple[int, ...], int]] = {}
    for position, title in enumerate(titles):
        column = _column(title)
        if column is None:
            continue
        name, indices = column
        positions = places.setdefault(name, {})
        if indices in positions:
            raise InputError(f"the column {quoted(title)} appears twice.")
        positions[indices] = position
    arranged = {}
    for name, positions in places.items():
        if len(set(map(len, positions))) > 1:
            raise InputError(f"the titles of {name} do not all have the same number of indices.")
        base = 0 if any(0 in key for key in positions) else 1
        shape = tuple(max(axis) + 1 - base for axis in zip(*positions, strict=True))
        if math.prod(shape) == len(positions):
            arranged[name] = np.array([positions[key] for key in sorted(positions)]).reshape(shape)
        elif _stem(name) in _SPELLINGS.values():
            raise InputError(
                f"{name} has {len(positions)} columns, but its titles call for {math.prod(shape)}."
            )
    return arranged


def _number(cell: str) -> complex:
    check_sign(cell)
    text = re.sub(r"\s+(?=[-+ij*])|(?<=[-+*])\s+", "", cell.lower().replace("−", "-"))
    text = re.sub(r"\*?[ij](?=\)?$)", "j", text.replace("+-", "-"))
    if "_" in text:
        raise ValueError(text)
    return complex(text)


def _stem(name: str) -> str:
    return name.removesuffix("_re").removesuffix("_im")


class _Table:
    """Reads the columns that belong to variables.

    A fault in a variable of another name than ours is kept in `faults`, and counts only if that is asked for.
    """

    def __init__(self, titles: list[str], arranged: Mapping[str, Positions]) -> None:
        self._titles = titles
        self._owners = {int(k): name for name, columns in arranged.items() for k in columns.flat}
        self.used = sorted(self._owners)
        # Decisions are only matched with the nearest points, so their last digits do not matter.
        self._precise = [k for k in self.used if _stem(self._owners[k]) not in ("s_hat", "s_tx")]
        self.faults: dict[str, InputError] = {}

    def _fault(self, error: InputError, line: int, column: int) -> None:
        error.place.insert(0, f"line {line}, column {self._titles[column]}")
        if _stem(self._owners[column]) in _SPELLINGS.values():
            raise error from None
        self.faults.setdefault(self._owners[column], error)

    def _careful_number(self, row: list[str], line: int, column: int) -> complex:
        try:
            return _number(row[column])
        except InputError as error:
            self._fault(error, line, column)
        except ValueError:
            self._fault(InputError(f"{quoted(row[column])} is not a number."), line, column)
        return math.nan

    def _numbers(self, row: list[str], line: int) -> list[complex]:
        if not self.used[-1] < len(row) <= len(self._titles):
            has_too_many = len(row) > len(self._titles)
            remedy = "Decimal commas need semicolons between the cells." if has_too_many else ""
            with at(f"line {line}"):
                raise InputError(f"there are {len(row)} cells under {len(self._titles)} titles.", remedy)
        for text in _LONG_NUMBER.findall(",".join([row[k] for k in self._precise])):
            if float(text) != int(text):
                column = next(k for k in self._precise if text in row[k])
                self._fault(not_a_float(text), line, column)
        try:
            return [complex(row[k].translate(_FOR_PYTHON)) for k in self.used]
        except ValueError:
            return [self._careful_number(row, line, k) for k in self.used]

    def batch(self, rows: Iterable[tuple[int, list[str]]], lines_above: int) -> Numbers:
        numbers = [self._numbers(row, line + lines_above) for line, row in rows]
        return np.array(numbers, dtype=np.complex128).reshape(len(numbers), len(self.used))


def open_csv(path: Path, stack: ExitStack) -> Variables:
    spool = Spool(stack)
    with open_text(path) as lines:
        start = [lines.readline(1 << 24) for _ in range(_LINES_ABOVE_HEADER)]
        index, delimiter, titles = _header([line.replace("\0", "?") for line in start])
        with at(f"line {index + 1}"):
            arranged = _arrangements(titles)
        table = _Table(titles, arranged)
        spool.append(table.batch((), 0))
        rows = cells(itertools.chain(start[index + 1 :], lines), delimiter)
        while table.used:
            batch = table.batch(itertools.islice(rows, _ROWS_PER_BATCH), index + 1)
            if not len(batch):
                break
            spool.append(batch)
    variables = Variables()
    for name, columns in arranged.items():
        variables.add(name, CsvArray(spool, np.searchsorted(table.used, columns), table.faults.get(name)))
    return variables
