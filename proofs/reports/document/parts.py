"""What the lines, labels and cells of a report are made of.

The kind of a part changes nothing in plain text, and decides how it is typeset:

| Part | For | LaTeX |
|---|---|---|
| a string or an integer | words, counts, and all that users wrote | escaped text |
| an exact number or a matrix | anything with a `latex` method | mathematics |
| `formula("det(XX*)")` | a formula, a symbol or a float, as the text report prints it | `$\\det(XX^*)$` |
| `ring_name(field)` | a ring or a field | `$\\mathbb{Q}(i,\\sqrt{7})$` |
| `Prose(bound.reason)` | a sentence of ours that has formulas in it | `so at least $n^2 + 1$` |
| `Math(text, typeset)` | what the others cannot say | `typeset`, which is not escaped |

Pass a number as a part of its own: inside an f-string it is text.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from algebra.errors import printable
from proofs.reports.document.typesetting import latex_formula, split_prose

_RING_LETTERS = {"I": "i", "Q": r"\mathbb{Q}", "Z": r"\mathbb{Z}"}


class Mathematics(Protocol):
    """Anything that can be typeset. Its `str` is its plain text."""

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


Part: TypeAlias = str | int | Prose | Mathematics
Phrase: TypeAlias = list[Part]


def formula(text: str) -> Math:
    return Math(text, latex_formula(text))


def ring_name(ring: object) -> Math:
    """Also for the text of a number, a place or an ideal: I is the imaginary unit."""
    return Math(str(ring), latex_formula(str(ring), _RING_LETTERS))


def joined(items: Iterable[Part | Phrase], separator: str = ", ", most: int | None = None) -> Phrase:
    """The items with a separator between them. Those past the first `most` are only counted."""
    listed = list(items)
    phrase: Phrase = []
    for index, item in enumerate(listed[:most]):
        if index:
            phrase.append(separator)
        phrase += item if isinstance(item, list) else [item]
    if most is not None and len(listed) > most:
        phrase.append(f" and {len(listed) - most} more")
    return phrase


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def plain(*parts: Part) -> str:
    """The parts as text, on one line."""
    return printable("".join(map(str, parts)))


def pieces(parts: Iterable[Part]) -> Iterator[str | Mathematics]:
    """The parts as a typesetter needs them: text to escape, and mathematics."""
    for part in parts:
        if isinstance(part, str | int):
            yield str(part)
        elif isinstance(part, Prose):
            for text, is_formula in split_prose(part.text):
                yield formula(text) if is_formula else text
        else:
            yield part
