"""Constellation files: one point on each line, as an expression or as its real and imaginary parts.

A file that could also mean other points is refused. A header settles what the columns are.
"""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from algebra.codes.constellations import Constellation, from_points
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.limits import POINTS
from algebra.expressions.parser import DECIMAL, parse
from algebra.formats.files import read_text
from algebra.formats.point_tables import PointTable, Row, pieces, point_table
from algebra.formats.tables import check_sign
from algebra.rings.reading.evaluation import exact_number

_RATIONAL = re.compile(rf"[-+−–]?{DECIMAL}(?:/[0-9]+)?")
_COMPLEX = re.compile(rf"\(?[-+]?{DECIMAL} ?[-+]+ ?{DECIMAL}[ij]\)?")
_DECIMAL_COMMA = re.compile(r"[-+−–]?[0-9]+,([0-9]+(?:[eE][-+]?[0-9]+)?)")
_UNIT = re.compile(r"(?<![A-Za-z_])[ijI](?!\w)")
_SIGNS = ("+", "-", "−", "–")
_ONE_ON_A_LINE = "Give every point on a line of its own: one expression, or its real and imaginary parts."
_IF_PARTS = 'If they are real and imaginary parts, put the header "re,im" above them.'


def _is_one_sum(parts: list[str]) -> bool:
    """In `1 -2i` the second piece is no imaginary part, which would be real. So it is a term."""
    with_unit = [part for part in parts if _UNIT.search(part)]
    signed = all(part.startswith(_SIGNS) for part in parts[1:])
    return signed and len(with_unit) == 1 and not isinstance(parse(with_unit[0]), tree.Sum)


def _spaced_columns(row: Row) -> Row:
    with at(f"line {row.line}"):
        check_time()
        parts = pieces(row.cells[0])
        return row if len(parts) == 1 or _is_one_sum(parts) else Row(row.line, parts)


def _split_at_spaces(table: PointTable) -> list[Row]:
    rows = list(map(_spaced_columns, table.rows))
    pairs = [row for row in rows if len(row.cells) == 2]
    if pairs and all(row.cells[1][0].isalpha() or row.cells[1][0] in "(√" for row in pairs):
        with at(f"line {pairs[0].line}"):
            raise InputError(
                f"{quoted(table.text_of(pairs[0]))} may be a product or two columns.",
                "Write a product with *, and put a comma between columns.",
            )
    if not pairs or any(not row.cells[1].startswith(_SIGNS) for row in pairs):
        return rows
    # Every pair is also a sum. But nobody writes a rational as the sum of two.
    first = quoted(table.text_of(pairs[0]))
    if len(pairs) < len(rows) or not any(all(map(_RATIONAL.fullmatch, row.cells)) for row in pairs):
        with at(f"line {pairs[0].line}"):
            raise InputError(
                f"{first} may be one sum or two columns.",
                "Put a comma between columns, and spaces on both sides of a sum's sign.",
            )
    table.notes.append(
        f"A line of the constellation such as {first} is a real and an imaginary part, not a sum."
    )
    return rows


def _one_row(table: PointTable, row: Row) -> list[Row]:
    """A single point is no constellation, so the row holds several."""
    if not all(map(_COMPLEX.fullmatch, row.cells)):
        with at(f"line {row.line}"):
            raise InputError(
                f"the file has one row of {len(row.cells)} numbers, which may be points or their parts.",
                _ONE_ON_A_LINE,
            )
    table.notes.append("The constellation's one row is a list of complex points.")
    return [Row(row.line, [cell]) for cell in row.cells]


def _check_decimal_commas(table: PointTable, rows: list[Row]) -> None:
    forms = [_DECIMAL_COMMA.fullmatch(table.text_of(row)) for row in rows]
    if not all(forms):
        return
    seconds = {form[1] for form in forms if form}
    # A patch of a lattice, such as 0,0 and 1,0 and 0,1.
    firsts = {row.cells[0] for row in rows}
    is_grid = min(len(firsts), len(seconds)) > 1 and len(firsts) * len(seconds) == len(rows)
    if ("0" in seconds or is_grid) and seconds <= set("01234"):
        table.notes.append("The commas in the constellation stand between real and imaginary parts.")
        return
    with at(f"line {rows[0].line}"):
        raise InputError(
            f"{quoted(table.text_of(rows[0]))} may be two numbers, or one with a decimal comma.",
            f"{_IF_PARTS} Otherwise write decimal points.",
        )


def _check_numbering(rows: list[Row]) -> None:
    """Refuse a column that may number or label real points in the other."""
    firsts, seconds = ([row.cells[k] for row in rows] for k in (0, 1))
    # No number is written 01.
    is_padded = any(cell.startswith("0") for cell in seconds)
    if is_padded and len(set(firsts)) == len(rows) and all(re.fullmatch("[01]{2,}", x) for x in seconds):
        raise InputError(
            "the second column may label the points, or hold their imaginary parts.",
            'Say which with the header "point,index" or "re,im".',
        )
    if len(set(seconds)) < len(rows) or not all(map(_RATIONAL.fullmatch, firsts)):
        return
    start = exact_number(firsts[0])
    counts = start in (0, 1) and all(exact_number(cell) == start + k for k, cell in enumerate(firsts))
    is_antipodal = seconds[0].lstrip("+-") == seconds[1].lstrip("+-")
    bits = all(re.fullmatch("[01]{2,}", cell) for cell in firsts)
    if bits or (counts and (len(rows) > 2 or is_antipodal)):
        raise InputError(
            "the first column may number the points, or hold their real parts.",
            'Say which with the header "index,point" or "re,im".',
        )


def _is_count(rows: list[Row]) -> bool:
    """Whether the first line gives the size of the table below it."""
    if len(rows) < 3:
        return False
    count = str(len(rows) - 1)
    return rows[0].cells in ([count], [count, str(len(rows[1].cells))])


def _is_regular(constellation: Constellation) -> bool:
    """Whether the points have mean zero or lie evenly on a line, as they would hardly do with a count."""
    real, imaginary = zip(*constellation.coordinates, strict=True)
    if not (sum(real) or sum(imaginary)):
        return True
    ordered = sorted(real, key=float)
    step = ordered[1] - ordered[0]
    return not constellation.is_complex and all(x == ordered[0] + k * step for k, x in enumerate(ordered))


def _count_error(row: Row) -> InputError:
    error = InputError(
        "this may be a point, or the number of points below it.",
        'Delete a count. To keep a point, put the header "point" or "re,im" above it.',
    )
    error.place.append(f"line {row.line}")
    return error


def _check_widths(rows: list[Row]) -> None:
    for row in rows:
        if len(row.cells) > 2 or len(row.cells) != len(rows[0].cells):
            if _is_count(rows) and len(rows[0].cells) < len(rows[1].cells):
                raise _count_error(rows[0])
            remedy = _ONE_ON_A_LINE
            if all(len(other.cells) == len(row.cells) for other in rows):
                remedy += ' A header such as "index,re,im" lets other columns stay.'
            noun = "cells" if len(row.cells) > 1 else "cell"
            with at(f"line {row.line}"):
                raise InputError(f"the line has {len(row.cells)} {noun}.", remedy)


def _rows_without_header(table: PointTable) -> list[Row]:
    rows = table.rows
    if all(len(row.cells) == 1 for row in rows):
        rows = _split_at_spaces(table)
    if len(rows) == 1 and len(rows[0].cells) > 1:
        return _one_row(table, rows[0])
    _check_widths(rows)
    return rows


def _number(cell: str) -> tree.Node:
    check_sign(cell)
    parts = pieces(cell)
    if len(parts) > 1 and all(map(_RATIONAL.fullmatch, parts)):
        raise InputError(
            f"the cell {quoted(cell)} holds several numbers.",
            "Separate all columns in one way, and write decimal points.",
        )
    node = parse(cell)
    if names := tree.unknown_names([node]):
        raise InputError(f"{names[0]} is not a number.")
    return node


def _part(cell: str) -> tree.Node:
    node = _number(cell)
    if not isinstance(node, tree.Number) and not exact_number(node).is_real():
        raise InputError(
            f"{quoted(cell)} is not real, so it is no real or imaginary part.",
            'Give one point on each line. The header "index,point" lets a first column of labels stay.',
        )
    return node


def _point(row: Row) -> tree.Node:
    check_time()
    with at(f"line {row.line}"):
        if len(row.cells) == 1:
            return _number(row.cells[0])
        real, imaginary = map(_part, row.cells)
        return tree.Sum((real, tree.Product((tree.IMAGINARY_UNIT, imaginary))))


def read_points(path: Path) -> Constellation:
    table = point_table(read_text(path))
    POINTS.enforce(len(table.rows), "the file")
    rows = table.rows if table.has_header else _rows_without_header(table)
    POINTS.enforce(len(rows), "the file")
    points = list(map(_point, rows))
    if not table.has_header and len(rows) > 1 and len(rows[0].cells) == 2:
        _check_decimal_commas(table, rows)
        _check_numbering(rows)
    constellation = from_points(points, path.name, table.notes)
    if not table.has_header and _is_count(rows) and not _is_regular(constellation):
        raise _count_error(rows[0])
    # A file may be named as the constellation that it lists, and then has its default labellings.
    return replace(constellation, is_psk=path.name.endswith("psk"))
