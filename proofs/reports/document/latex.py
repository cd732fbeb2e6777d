"""A report as a LaTeX fragment that needs only amsmath."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.expressions.printing import matrix_latex
from proofs.reports.document.blocks import Block, Grid, Heading, Item, Line, Table
from proofs.reports.document.page_layout import NORMAL, Piece, fitted
from proofs.reports.document.parts import Part, pieces
from proofs.reports.document.typesetting import latex_text

# amsmath has no blackboard letters.
_BLACKBOARD = r"\providecommand{\mathbb}{\mathbf}"


def _inline(*parts: Part) -> str:
    return "".join(latex_text(x) if isinstance(x, str) else f"${x.latex()}$" for x in pieces(parts))


def _grid(grid: Grid) -> str:
    if not grid.fits_when_typeset:
        return "\n".join(map(_block, grid.listed()))
    body = matrix_latex([[cell.latex() for cell in row] for row in grid.cells])
    return rf"\[ {grid.name.latex()} = {body} \]"


def _tabular(piece: Piece) -> str:
    rows = [" & ".join(map(_inline, row)) + r" \\" for row in piece.rows]
    rows[0] += r" \hline"
    last = "l" if piece.share is None else rf"p{{{piece.share}\linewidth}}"
    columns = "l" * (len(piece.rows[0]) - 1) + last
    typeset = "\n".join([rf"\par\noindent\begin{{tabular}}{{{columns}}}", *rows, r"\end{tabular}"])
    if piece.size == NORMAL:
        return typeset
    return rf"\par{{\footnotesize\setlength{{\tabcolsep}}{{{piece.size.gap // 2}pt}}{typeset}\par}}"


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
            return "\n\\par\\medskip\n".join(map(_tabular, fitted(block.rows)))


def as_latex(blocks: Sequence[Block]) -> str:
    body = "\n".join(map(_block, blocks))
    return f"{_BLACKBOARD}\n{body}" if r"\mathbb{" in body else body
