"""Tokens, terms and statements, each with its place in the text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from algebra.errors import InputError

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_LOOKALIKES: dict[int, Any] = {
    **str.maketrans("₀₁₂₃₄₅₆₇₈₉−–‐·⋅×∗’′\u00a0\u2009\u202f", "0123456789---****''   "),
    # The pieces of a tall bracket.
    **str.maketrans("⎡⎛⎦⎠⎢⎜⎣⎝⎤⎞⎥⎟", "[[]]        "),
    # The italic and bold letters that come out of a PDF.
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x1D400, 0x1D800)},
}


def plain_characters(text: str) -> str:
    """One character for one, so that columns stay true."""
    return text.translate(_LOOKALIKES)


def spelled(name: str) -> str:
    """A Greek letter has the same name however it is typed."""
    letter = re.fullmatch(
        r"GREEK (?:(SMALL|CAPITAL) LETTER (\w+)|(\w+) SYMBOL)", unicodedata.name(name[0], "")
    )
    if not letter or name[1:2].isalpha():
        return name
    word = (letter[2] or letter[3]).replace("LAMDA", "LAMBDA").lower()
    return (word.capitalize() if letter[1] == "CAPITAL" else word) + name[1:]


def indexed_name(name: str, index: int | str) -> str:
    """s and 1 give s1, but s2 and 1 give s2_1."""
    return f"{name}{'_' * name[-1].isdigit()}{index}"


class Token(NamedTuple):
    """`kind` is number, imaginary, name, macro or end, or else the mark itself."""

    kind: str
    text: str
    position: int
    spaced: bool = False


class Term(NamedTuple):
    """An operation on `parts`. `value` is a name, a tree, or the operators between the parts."""

    kind: str
    position: int
    value: Any = None
    parts: tuple[Term, ...] = ()


# The kinds of term whose value is a name.
NAMING_KINDS = ("name", "apply", "member", "part", "subscript")


def terms_in(root: Term) -> Iterator[Term]:
    pending = [root]
    while pending:
        yield (term := pending.pop())
        pending += term.parts


class Statement(NamedTuple):
    """`target` is what stands left of the equals sign, if anything does."""

    target: Term | None
    value: Term


def block(position: int, statements: Sequence[Statement], result: Term, sealed: bool) -> Term:
    """A result after some local definitions. A `sealed` block does not see the variables round it."""
    definitions = (
        Term("definition", value.position, None, (target, value)) if target else value
        for target, value in statements
    )
    return Term("block", position, sealed, (*definitions, result))


@dataclass(frozen=True)
class Source:
    text: str
    # The text before its look-alikes became plain characters.
    typed: str = ""

    def line(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def place(self, position: int) -> str:
        return f"line {self.line(position)}, column {position - self.text.rfind(chr(10), 0, position)}"

    def placed(self, error: InputError, position: int) -> InputError:
        if not error.place:
            error.place.append(self.place(position))
        return error

    def error(self, position: int, cause: str, remedy: str = "") -> InputError:
        return self.placed(InputError(cause, remedy), position)
