"""A report that is built once and printed as plain text or as LaTeX.

A line, a label or a cell is made of parts. The kind of a part changes only the LaTeX:

| Part | For | LaTeX |
|---|---|---|
| a string | words, and all that users wrote | escaped text |
| an exact number or a matrix | anything with a `latex` method | mathematics |
| `formula("det(XX*)")` | a formula, a symbol or a float, as the text report prints it | `$\\det(XX^*)$` |
| `ring_name(field)` | a ring or a field | `$\\mathbb{Q}(i,\\sqrt{7})$` |
| `prose(bound.reason)` | a sentence of ours that has formulas in it | `so at least $n^2 + 1$` |
| `Math(text, typeset)` | what the others cannot say | `typeset`, which is not escaped |

Pass a number as a part of its own: inside an f-string it is text.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from algebra.errors import printable
from algebra.expressions.printing import matrix_latex
from algebra.rings.linear.matrices import Matrix
from proofs.reports.typesetting import latex_formula, latex_prose, latex_text

_WIDTH = 110
_LABEL_WIDTH = 15
_LONGEST_IN_GRID = 30
_UNBREAKABLE = re.compile(r"(?<=\bRe) |(?<=\bIm) |(?<=⊗) | (?=⊗)|(?<=\d,) (?=\d+\))")
_RING_LETTERS = {"I": "i", **{letter: rf"\mathbb{{{letter}}}" for letter in "QZ"}}
# amsmath has no blackboard letters.
_BLACKBOARD = r"\providecommand{\mathbb}{\mathbf}"


@runtime_checkable
class Mathematics(Protocol):
    def latex(self) -> str: ...


@dataclass(frozen=True)
class Math:
    text: str
    typeset: str

    def __str__(self) -> str:
        return self.text

    def latex(self) -> str:
        return self.typeset


@dataclass(frozen=True)
class Prose:
    text: str

    def __str__(self) -> str:
        return self.text


def formula(text: object) -> Math:
    return Math(str(text), latex_formula(str(text)))


def ring_name(ring: object) -> Math:
    """Also for the text of a number, a place or an ideal: I is the imaginary unit."""
    return Math(str(ring), latex_formula(str(ring), _RING_LETTERS))


def prose(sentence: str) -> Prose:
    return Prose(sentence)


def joined(items: Iterable[Any], separator: str = ", ", most: int | None = None) -> list[Any]:
    listed = list(items)
    parts = [part for item in listed[:most] for part in (separator, item)][1:]
    return parts + [f" and {len(listed) - most} more"] * (len(listed) > most) if most else parts


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + "s" * (number != 1)


def _text(parts: Sequence[Any]) -> str:
    return printable("".join(map(str, parts)))


def _typeset(part: object) -> str:
    if isinstance(part, Mathematics):
        return f"${part.latex()}$"
    return latex_prose(part.text) if isinstance(part, Prose) else latex_text(str(part))


def _latex(parts: Sequence[Any]) -> str:
    return "".join(map(_typeset, parts))


def _aligned(cells: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in cells]


@dataclass
class Document:
    _text_lines: list[str] = field(default_factory=list)
    _latex_blocks: list[Callable[[], str]] = field(default_factory=list)

    def _wrapped(self, text: str, first: str, rest: str) -> None:
        glued = _UNBREAKABLE.sub("\0", text)
        wrapper = textwrap.TextWrapper(_WIDTH, first, rest, break_long_words=False, break_on_hyphens=False)
        self._text_lines += [line.replace("\0", " ") for line in wrapper.wrap(glued) or [first.rstrip()]]

    def line(self, *parts: Any) -> None:
        self._wrapped(_text(parts), "", "")
        self._latex_blocks.append(lambda: rf"\par\noindent {_latex(parts)}")

    def heading(self, *parts: Any) -> None:
        """A line after some space."""
        self._text_lines += [""] * bool(self._text_lines)
        self._latex_blocks.append(lambda: r"\par\medskip")
        self.line(*parts)

    def item(self, label: object, *parts: Any) -> None:
        self._wrapped(_text(parts), f"  {_text([label]) + ' ':<{_LABEL_WIDTH}}", " " * (_LABEL_WIDTH + 2))
        self._latex_blocks.append(
            lambda: rf"\par\noindent\quad\emph{{{_typeset(label)}}}\quad {_latex(parts)}"
        )

    def grid(self, name: object, cells: Sequence[Sequence[Any]]) -> None:
        """Entries that are too long to stand side by side are listed instead."""
        texts = [[_text([cell]) for cell in row] for row in cells]
        rows = _aligned(texts)
        width = len(rows[0]) if max(len(x) for row in texts for x in row) > _LONGEST_IN_GRID else 0
        listed = _listed_entries(name, cells) if width > _WIDTH else None
        if listed:
            self._text_lines += listed._text_lines
        else:
            prefix = f"  {_text([name])} = "
            margins = [prefix, *[" " * len(prefix)] * len(rows[1:])]
            self._text_lines += [f"{margin}[ {row} ]" for margin, row in zip(margins, rows, strict=True)]

        def typeset() -> str:
            # Typeset formulas take about half the room.
            if listed and width > 2 * _WIDTH:
                return listed.latex()
            body = matrix_latex([[cell.latex() for cell in row] for row in cells])
            left = name.latex() if isinstance(name, Mathematics) else rf"\text{{{_typeset(name)}}}"
            return rf"\[ {left} = {body} \]"

        self._latex_blocks.append(typeset)

    def matrix(self, name: object, matrix: Matrix) -> None:
        self.grid(name, matrix.rows)

    def table(self, rows: Sequence[Sequence[Any]]) -> None:
        """The first row holds the titles. The last column may be long."""
        lines = _aligned([[*(_text([cell]) for cell in row[:-1]), ""] for row in rows])
        for start, row in zip(lines, rows, strict=True):
            self._wrapped(_text(row[-1:]), "  " + start, " " * (len(start) + 2))

        def typeset() -> str:
            body = "".join(
                " & ".join(_latex([cell]) for cell in row) + " \\\\" + " \\hline" * (k == 0) + "\n"
                for k, row in enumerate(rows)
            )
            columns = "l" * (len(rows[0]) - 1) + r"p{0.4\linewidth}"
            return f"\\par\\noindent\\begin{{tabular}}{{{columns}}}\n{body}\\end{{tabular}}"

        self._latex_blocks.append(typeset)

    def text(self) -> str:
        return "\n".join(self._text_lines)

    def latex(self) -> str:
        """A fragment that needs only amsmath."""
        body = "\n".join(block() for block in self._latex_blocks)
        return f"{_BLACKBOARD}\n{body}" if r"\mathbb{" in body else body


def _listed_entries(name: object, cells: Sequence[Sequence[Any]]) -> Document:
    document = Document()
    document.item(name, "by row and column")
    for i, row in enumerate(cells, 1):
        for j, cell in enumerate(row, 1):
            document.item(formula(f"({i}, {j})"), cell)
    return document
