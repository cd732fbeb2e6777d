"""A report as a LaTeX fragment that needs only amsmath."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.expressions.printing import matrix_latex
from proofs.reports.document.blocks import Block, Grid, Heading, Item, Line, Table
from proofs.reports.document.parts import Part, pieces, plain
from proofs.reports.document.typesetting import latex_text

_LONGEST_CELL = 30
_MANY_COLUMNS = 8
# amsmath has no blackboard letters.
_BLACKBOARD = r"\providecommand{\mathbb}{\mathbf}"


def _inline(*parts: Part) -> str:
    return "".join(latex_text(x) if isinstance(x, str) else f"${x.latex()}$" for x in pieces(parts))


def _grid(grid: Grid) -> str:
    if not grid.fits_when_typeset:
        return "\n".join(map(_block, grid.listed()))
    body = matrix_latex([[cell.latex() for cell in row] for row in grid.cells])
    return rf"\[ {grid.name.latex()} = {body} \]"


def _table(table: Table) -> str:
    rows = [" & ".join(map(_inline, row)) + r" \\" for row in table.rows]
    rows[0] += r" \hline"
    has_sentences = any(len(plain(row[-1])) > _LONGEST_CELL for row in table.rows)
    columns = "l" * (len(table.rows[0]) - 1) + (r"p{0.4\linewidth}" if has_sentences else "l")
    typeset = "\n".join([rf"\par\noindent\begin{{tabular}}{{{columns}}}", *rows, r"\end{tabular}"])
    if len(table.rows[0]) < _MANY_COLUMNS:
        return typeset
    return rf"\par{{\footnotesize\setlength{{\tabcolsep}}{{3pt}}{typeset}\par}}"


def _block(block: Block) -> str:
    match block:
        case Line():
            return rf"\par\noindent {_inline(*block.parts)}"
        case Heading():
            return "\\par\\medskip\n" + _block(Line(block.parts))
        case Item():
            return rf"\par\noindent\quad\emph{{{_inline(block.label)}}}\quad {_inline(*block.parts)}"
        case Grid():
            return _grid(block)
        case Table():
            return _table(block)


def as_latex(blocks: Sequence[Block]) -> str:
    body = "\n".join(map(_block, blocks))
    return f"{_BLACKBOARD}\n{body}" if r"\mathbb{" in body else body
