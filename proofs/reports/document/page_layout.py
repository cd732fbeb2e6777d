"""Fitting a table to the page of a plain article. Without graphicx or longtable, LaTeX does not do it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from proofs.reports.document.parts import Part, plain

Rows = Sequence[Sequence[Part]]

_LINE_POINTS = 345
_LINES_IN_A_PIECE = 30
_LONGEST_CELL = 30
_LEAST_SHARE_FOR_SENTENCES = 0.3
_NARROW = " .,:;()[]-/'fijlrt"


class Size(NamedTuple):
    """The points in an em, and those between two columns."""

    em: float
    gap: int


NORMAL = Size(10, 12)
SMALL = Size(8.5, 6)


class Piece(NamedTuple):
    """Rows under their titles. Sentences in the last column wrap at `share` of the line."""

    rows: Rows
    size: Size
    share: float | None


def _character_ems(character: str) -> float:
    if character in _NARROW:
        return 0.35
    return 0.85 if character in "mw" or character.isupper() or not character.isalnum() else 0.53


def _ems(cell: Part) -> float:
    """An estimate from the plain text. A power of ten is wider when it is typeset."""
    text = plain(cell)
    return sum(map(_character_ems, text)) + 1.5 * len(re.findall(r"[0-9]e[-+][0-9]", text))


def _points(rows: Rows, columns: Sequence[int], size: Size) -> float:
    return sum(size.em * max(_ems(row[k]) for row in rows) + size.gap for k in columns)


def _column_groups(rows: Rows) -> list[list[int]]:
    """The fewest even groups that fit in the small size. The first column is in each, to name the rows."""
    others = range(1, len(rows[0]))
    groups = [[0]]
    for count in others:
        step = math.ceil(len(others) / count)
        groups = [[0, *others[start : start + step]] for start in range(0, len(others), step)]
        if all(_points(rows, group, SMALL) <= _LINE_POINTS for group in groups):
            break
    return groups


def _side_by_side(rows: Rows) -> list[Piece]:
    columns = range(len(rows[0]))
    if any(len(plain(row[-1])) > _LONGEST_CELL for row in rows):
        share = 1 - (_points(rows, columns[:-1], SMALL) + SMALL.gap) / _LINE_POINTS
        if share >= _LEAST_SHARE_FOR_SENTENCES:
            return [Piece(rows, SMALL, math.floor(100 * share) / 100)]
    if _points(rows, columns, NORMAL) <= _LINE_POINTS:
        return [Piece(rows, NORMAL, None)]
    return [Piece([[row[k] for k in group] for row in rows], SMALL, None) for group in _column_groups(rows)]


def _lines(row: Sequence[Part], piece: Piece) -> int:
    if piece.share is None:
        return 1
    return math.ceil(_ems(row[-1]) * piece.size.em / (piece.share * _LINE_POINTS))


def _one_below_another(piece: Piece) -> Iterator[Piece]:
    """A page can break only between two tables."""
    titles, *body = piece.rows
    rows, lines = [titles], 0
    for row in body:
        if lines >= _LINES_IN_A_PIECE:
            yield piece._replace(rows=rows)
            rows, lines = [titles], 0
        rows.append(row)
        lines += _lines(row, piece)
    yield piece._replace(rows=rows)


def fitted(rows: Rows) -> list[Piece]:
    """The table whole if it fits, and otherwise in pieces that do. Its first row has the titles."""
    return [short for narrow in _side_by_side(rows) for short in _one_below_another(narrow)]
