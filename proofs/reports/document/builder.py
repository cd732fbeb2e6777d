"""A report that is built once, and printed as plain text, LaTeX or Markdown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from proofs.reports.document.blocks import Block, Grid, Heading, Item, Line, Table
from proofs.reports.document.latex import as_latex
from proofs.reports.document.markdown import as_markdown
from proofs.reports.document.parts import Mathematics, Part
from proofs.reports.document.text import as_text

if TYPE_CHECKING:
    from algebra.rings.linear.matrices import Matrix


@dataclass
class Document:
    blocks: list[Block] = field(default_factory=list)

    def line(self, *parts: Part) -> None:
        self.blocks.append(Line(parts))

    def heading(self, *parts: Part) -> None:
        self.blocks.append(Heading(parts))

    def item(self, label: Part, *parts: Part) -> None:
        self.blocks.append(Item(label, parts))

    def grid(self, name: Mathematics, cells: Sequence[Sequence[Mathematics]]) -> None:
        self.blocks.append(Grid(name, cells))

    def matrix(self, name: Mathematics, matrix: Matrix) -> None:
        self.grid(name, matrix.rows)

    def table(self, rows: Sequence[Sequence[Part]]) -> None:
        self.blocks.append(Table(rows))

    def text(self) -> str:
        return as_text(self.blocks)

    def latex(self) -> str:
        return as_latex(self.blocks)

    def markdown(self) -> str:
        return as_markdown(self.blocks)
