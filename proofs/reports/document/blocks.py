"""The kinds of block in a report. Each rendering says how it prints each kind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from proofs.reports.document.parts import Mathematics, Part, formula, plain

PAGE_WIDTH = 110
# A grid whose entries are all this short stays a grid, however many columns it has.
_LONGEST_SHORT_ENTRY = 30


@dataclass(frozen=True)
class Line:
    parts: Sequence[Part]


@dataclass(frozen=True)
class Heading:
    """A line that gives an answer, or starts a section."""

    parts: Sequence[Part]


@dataclass(frozen=True)
class Item:
    label: Part
    parts: Sequence[Part]


@dataclass(frozen=True)
class Table:
    """The first row holds the titles. The last column may be long."""

    rows: Sequence[Sequence[Part]]


@dataclass(frozen=True)
class Grid:
    """A matrix with its name. Entries that are too long to stand side by side are listed instead."""

    name: Mathematics
    cells: Sequence[Sequence[Mathematics]]

    @cached_property
    def texts(self) -> list[list[str]]:
        return [[plain(cell) for cell in row] for row in self.cells]

    def _fits(self, width: int) -> bool:
        if all(len(text) <= _LONGEST_SHORT_ENTRY for row in self.texts for text in row):
            return True
        return len(aligned(self.texts)[0]) <= width

    @property
    def fits_as_text(self) -> bool:
        return self._fits(PAGE_WIDTH)

    @property
    def fits_when_typeset(self) -> bool:
        """Typeset formulas take about half the room."""
        return self._fits(2 * PAGE_WIDTH)

    def listed(self) -> list[Item]:
        items = [Item(self.name, ["by row and column"])]
        for i, row in enumerate(self.cells, 1):
            items += [Item(formula(f"({i}, {j})"), [cell]) for j, cell in enumerate(row, 1)]
        return items


Block: TypeAlias = Line | Heading | Item | Table | Grid


def aligned(cells: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with the columns padded to one width."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in cells]
