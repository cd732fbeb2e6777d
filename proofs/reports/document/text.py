"""A report as plain text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import assert_never

from proofs.reports.document.blocks import PAGE_WIDTH, Block, Grid, Heading, Item, Line, Table, aligned
from proofs.reports.document.parts import plain

_INDENT = "  "
_LABEL_WIDTH = 15
# The spaces in "Re s1", "X ⊗ Y" and "(1, 2)".
_UNBREAKABLE = re.compile(r"(?<=\bRe) |(?<=\bIm) |(?<=⊗) | (?=⊗)|(?<=\d,) (?=\d+\))")


def _wrapped(text: str, first_margin: str = "", margin: str = "") -> list[str]:
    wrapper = textwrap.TextWrapper(
        PAGE_WIDTH, first_margin, margin, break_long_words=False, break_on_hyphens=False
    )
    lines = wrapper.wrap(_UNBREAKABLE.sub("\0", text))
    if not lines:
        return [first_margin.rstrip()]
    return [line.replace("\0", " ") for line in lines]


def _item(item: Item) -> list[str]:
    label = plain(item.label, " ").ljust(_LABEL_WIDTH)
    return _wrapped(plain(*item.parts), _INDENT + label, _INDENT + " " * _LABEL_WIDTH)


def _grid(grid: Grid) -> Iterator[str]:
    if not grid.fits_as_text:
        for item in grid.listed():
            yield from _item(item)
        return
    margin = f"{_INDENT}{plain(grid.name)} = "
    for row in aligned(grid.texts):
        yield f"{margin}[ {row} ]"
        margin = " " * len(margin)


def _table(table: Table) -> Iterator[str]:
    # The last column is left empty here, and is wrapped beside the others.
    starts = aligned([[*map(plain, row[:-1]), ""] for row in table.rows])
    for start, row in zip(starts, table.rows, strict=True):
        margin = _INDENT + start
        yield from _wrapped(plain(row[-1]), margin, " " * len(margin))


def as_text(blocks: Sequence[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Line():
                lines += _wrapped(plain(*block.parts))
            case Heading():
                if lines:
                    lines.append("")
                lines += _wrapped(plain(*block.parts))
            case Item():
                lines += _item(block)
            case Grid():
                lines += _grid(block)
            case Table():
                lines += _table(block)
            case _:
                assert_never(block)
    return "\n".join(lines)
