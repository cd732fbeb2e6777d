"""The rows and columns of a constellation file, before any cell is read as a number."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, field

from algebra.deadline import check_time
from algebra.errors import InputError, at, first_few, quoted
from algebra.expressions.limits import POINT_FILE_LINES, POINTS
from algebra.formats.tables import cells, is_comment

_HEADERS = (
    ("re", "im"),
    ("real", "imag"),
    ("real", "imaginary"),
    ("i", "q"),
    ("x", "y"),
    ("point",),
    ("points",),
)
_HEADER_ROWS = 5
_REMARK = re.compile(r"\s[#%] .*")
_OCTAVE_TYPE = re.compile(r"[#%] (type|ndims): (.*)")
_OCTAVE_MATRIX = re.compile(r"(global )?(float )?(complex )?matrix")
# As in MATLAB's brackets: a space between two operands, the second perhaps with a sign right before it.
_BRACKET_OR_GAP = re.compile(r"[()]|(?<=[\w.)'])\s+(?=[-+−–]*[\w.(√])")
_FUNCTION_NAME = re.compile(r"[A-Za-z]{2}")
_PAIR = re.compile(r"\(([^(),]+),([^(),]+)\)")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass
class PointTable:
    """With a header, the rows hold only the columns that it names: the point, or its two parts."""

    rows: list[Row]
    lines: list[str]
    has_header: bool = False
    notes: list[str] = field(default_factory=list)

    def text_of(self, row: Row) -> str:
        return self.lines[row.line - 1].strip(' \t;,"')


def pieces(cell: str) -> list[str]:
    """The cell cut at each space that could lie between two columns.

    >>> pieces("1 -2"), pieces("1 - 2"), pieces("sqrt (1 +2) 3")
    (['1', '-2'], ['1 - 2'], ['sqrt (1 +2)', '3'])
    """
    found = []
    start = depth = 0
    for mark in _BRACKET_OR_GAP.finditer(cell):
        if mark[0] in "()":
            depth += 1 if mark[0] == "(" else -1
            continue
        before = cell[max(0, mark.start() - 2) : mark.start()]
        is_call = cell[mark.end()] == "(" and _FUNCTION_NAME.fullmatch(before) and before != "pi"
        if depth == 0 and not is_call:
            found.append(cell[start : mark.start()])
            start = mark.end()
            POINTS.enforce(len(found), "a line")
    return [*found, cell[start:]]


def _without_remark(line: str) -> str:
    check_time()
    return line if is_comment(line) else _REMARK.sub("", line)


def _check_one_matrix(lines: list[str]) -> None:
    """Octave's text format passes for a table with comments only if it holds one plain matrix."""
    described = [found for line in lines if (found := _OCTAVE_TYPE.fullmatch(line.strip()))]
    if not described or not any(line.startswith(("# name: ", "% name: ")) for line in lines):
        return
    if len(described) > 1 or not _OCTAVE_MATRIX.fullmatch(described[0][2]):
        raise InputError(
            "the file holds Octave variables other than one plain matrix.",
            "Write the points with csvwrite(file, points(:)).",
        )


def _rejoined(row: list[str]) -> list[str]:
    """A comma inside brackets ends no cell. A row such as (1,2) is a pair, as C++ and Octave print it."""
    joined: list[list[str]] = []
    depth = 0
    POINTS.enforce(len(row), "a line")
    for cell in row:
        if depth > 0:
            joined[-1].append(cell)
        else:
            joined.append([cell])
        depth += cell.count("(") - cell.count(")")
    whole = [",".join(parts) for parts in joined]
    was_cut = len(row) > len(whole) == 1
    pair = _PAIR.fullmatch(whole[0]) if was_cut else None
    return list(pair.groups()) if pair else whole


def _delimiter(lines: list[str]) -> str:
    if declared := re.fullmatch(r"sep=([,;\t])", lines[0].strip(" ")):
        return declared[1]
    data = "\n".join(line.strip().rstrip(";") for line in lines if line and not is_comment(line))
    if ";" in data:
        return ";"
    return "\t" if re.search(r"(?<!,)\t", data) else ","


def _delimited_rows(lines: list[str]) -> list[Row]:
    delimiter = _delimiter(lines)
    trimmed = ("" if line.startswith("sep=") else line.rstrip("; \t") for line in lines)
    found = itertools.islice(cells(trimmed, delimiter), POINTS.most + _HEADER_ROWS + 1)
    rows = [Row(line, _rejoined(row)) for line, row in found]
    margin = min((next(k for k, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.line, row.cells[margin:]) for row in rows]


def _named_columns(titles: list[str]) -> list[int]:
    lowered = [title.lower() for title in titles]
    header = next((names for names in _HEADERS if set(names) <= set(lowered)), ())
    return list(map(lowered.index, header))


def _spaced(row: Row) -> list[str]:
    return pieces(row.cells[0]) if len(row.cells) == 1 else row.cells


def _under_header(table: PointTable, titles: list[str], rows: list[Row]) -> PointTable:
    columns = _named_columns(titles)
    selected = []
    for row in rows:
        with at(f"line {row.line}"):
            own = _spaced(row) if len(titles) > 1 else row.cells
            if len(own) > len(titles):
                raise InputError(f"the line has {len(own)} cells under {len(titles)} titles.")
        # A missing cell is an empty expression.
        selected.append(Row(row.line, [own[k] if k < len(own) else "" for k in columns]))
    notes = table.notes
    if others := [quoted(title) for k, title in enumerate(titles) if title and k not in columns]:
        notes = [*notes, f"These columns of the constellation were passed over: {first_few(others)}."]
    return PointTable(selected, table.lines, True, notes)


def _titles_in_comment(table: PointTable) -> list[str]:
    """NumPy writes a header as a comment. It counts if it has a title for each cell below it."""
    above = [line for line in table.lines[: table.rows[0].line - 1] if is_comment(line)]
    titles = re.findall(r"[^#%,;\s]+", above[-1]) if above else []
    fits = len(titles) == len(_spaced(table.rows[0])) and len(_named_columns(titles)) == 2
    return titles if fits else []


def point_table(text: str) -> PointTable:
    # A spreadsheet may save all its empty rows.
    text = text.rstrip(" \t\n,;")
    POINT_FILE_LINES.enforce(text.count("\n") + 1, "the file")
    lines = text.split("\n")
    _check_one_matrix([line for line in lines if line.startswith(("#", "%"))])
    lines = list(map(_without_remark, lines))
    table = PointTable(_delimited_rows(lines), lines)
    for index, row in reversed(list(enumerate(table.rows[:_HEADER_ROWS]))):
        # Words with spaces between them may be a title, such as "My points".
        words = _spaced(row)
        titles = words if len(_named_columns(words)) == 2 or words[0].lower() == "index" else row.cells
        if _named_columns(titles):
            if index:
                table.notes.append(
                    f"What stands above the constellation's header in line {row.line} was skipped."
                )
            return _under_header(table, titles, table.rows[index + 1 :])
    titles = _titles_in_comment(table) if table.rows else []
    return _under_header(table, titles, table.rows) if titles else table
