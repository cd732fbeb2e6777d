"""A report as Markdown for a notebook, with mathematics that both MathJax and KaTeX can typeset.

Text passes through a Markdown parser and then a typesetter, and must be markup to neither.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from algebra.errors import printable
from proofs.reports.document.blocks import Block, Grid, Heading, Item, Line, Table
from proofs.reports.document.parts import Mathematics, Part, pieces

# Inline markup, and what makes a bare address into a link.
_MARKUP = re.compile(r"[\\$`*_\[\]<>&|~#@]|:(?=/)|(?<=www)\.|(?<=/)/", re.IGNORECASE)
# What would make a line into a list or a rule.
_MARKUP_AT_START = re.compile(r"^([0-9]*)([-+=.)])")
# LaTeX's text mode, which notebooks do not have. It comes from odd characters in a formula.
_TEXT_MODE = re.compile(r"[$`]|\\text[a-z]|\\text\{[^}]*[\\{]")
# In mathematics too, these would end a table's cell, open a tag or start emphasis.
_MATH_SIGNS = str.maketrans({"|": r"\vert ", "<": r"\lt ", ">": r"\gt ", "*": r"\ast ", "\n": " "})


def _entity(character: str) -> str:
    entity = f"&#{ord(character)};"
    # MathJax searches the finished page for $ and \(, but pairs no delimiters across elements.
    return f"<span>{entity}</span>" if character in "$\\" else entity


def _escaped(text: str) -> str:
    return _MARKUP.sub(lambda match: _entity(match[0]), printable(text))


def _typeset(mathematics: Mathematics) -> str | None:
    """What stands between the dollars, if a notebook can typeset it."""
    latex = mathematics.latex()
    if not latex.strip() or _TEXT_MODE.search(latex):
        return None
    return latex.translate(_MATH_SIGNS).strip()


def _runs(parts: Iterable[Part]) -> list[tuple[str, bool]]:
    """Text and LaTeX in turn, and whether it is LaTeX. Two formulas side by side would make a $$."""
    marked = []
    for piece in pieces(parts):
        latex = None if isinstance(piece, str) else _typeset(piece)
        if latex is not None:
            marked.append((latex, True))
        elif str(piece):
            marked.append((str(piece), False))
    runs = []
    for is_latex, group in groupby(marked, key=lambda pair: pair[1]):
        separator = " " if is_latex else ""
        runs.append((separator.join(text for text, _ in group), is_latex))
    return runs


def _inline(*parts: Part) -> str:
    line = "".join(f"${text}$" if is_latex else _escaped(text) for text, is_latex in _runs(parts))
    return _MARKUP_AT_START.sub(lambda match: match[1] + _entity(match[2]), line.strip())


def _item(item: Item) -> str:
    label = _inline(item.label)
    return f"- *{label}*: {_inline(*item.parts)}" if label else f"- {_inline(*item.parts)}"


def _grid(grid: Grid) -> str:
    name = _typeset(grid.name)
    rows = [[_typeset(cell) or "" for cell in row] for row in grid.cells]
    if name is None or not all(map(all, rows)) or not grid.fits_when_typeset:
        return "\n".join(map(_item, grid.listed()))
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"$${name} = \begin{{pmatrix}} {body} \end{{pmatrix}}$$"


def _table(table: Table) -> str:
    titles, *rows = [[_inline(cell) for cell in row] for row in table.rows]
    left_aligned = [":--"] * len(titles)
    return "\n".join(f"| {' | '.join(row)} |" for row in (titles, left_aligned, *rows))


def _block(block: Block) -> str:
    match block:
        case Line():
            return _inline(*block.parts)
        case Heading():
            return f"**{_inline(*block.parts)}**"
        case Item():
            return _item(block)
        case Grid():
            return _grid(block)
        case Table():
            return _table(block)


def as_markdown(blocks: Sequence[Block]) -> str:
    paragraphs = []
    for are_items, group in groupby(blocks, key=lambda block: isinstance(block, Item)):
        separator = "\n" if are_items else "\n\n"
        paragraphs.append(separator.join(map(_block, group)))
    return "\n\n".join(paragraphs)
