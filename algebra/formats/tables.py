"""Delimited text as spreadsheets and scripts save it."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from algebra.deadline import check_time
from algebra.errors import InputError, quoted

# A spreadsheet's #N/A or #DIV/0! is a broken cell, and must not hide its row.
COMMENT = r"(?:%|```|#(?![A-Z][A-Z/0]+[!?]|N/?[AV]\b))"
_BRACKETED = re.compile(r"\(\s*[0-9.]+(?:[eE][-+]?[0-9]+)?\s*\)")


def is_comment(line: str) -> bool:
    return bool(re.match(COMMENT, line.lstrip()))


def check_sign(cell: str) -> None:
    if _BRACKETED.fullmatch(cell):
        raise InputError(
            f"{quoted(cell)} may be a spreadsheet's way of writing a negative number.",
            "Use a sign, without brackets.",
        )


def cells(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and stripped cells of each row that is neither blank nor a comment.

    With semicolons or tabs between the cells, a comma between digits is a decimal point.
    """
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            check_time()
            row = [cell.strip() for cell in row]
            while row and not row[-1]:
                row.pop()
            if not row or is_comment(row[0]):
                continue
            if delimiter != ",":
                row = [re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in row]
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} cannot be read: {error}.") from None
