"""The macros that a LaTeX file defines for itself."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from algebra.errors import quoted
from algebra.expressions.limits import OPERATIONS
from algebra.formats.notations.core.syntax import Source, Token
from algebra.formats.notations.latex.words import ACCENTS, ARGUMENTS, FONTS, FRACTIONS, macro_name

_DEFINITION = re.compile(
    r"\\[\\%]|%.*|\\(?P<kind>(?:re)?newcommand|providecommand|def|let|DeclareMathOperator)\*?\s*\{?\\(?P<name>[A-Za-z]+)\}?"
    r"\s*(?P<arguments>\[[0-9]\]|(?:#[0-9])*)\s*"
)
# \sqrt and \overline, like ^ and _, expand what follows them and then take its first token.
_TAKEN_WHOLE = {*FRACTIONS, *ACCENTS, *FONTS, "bar"}


class Macro(NamedTuple):
    """`body` is a span of the text, or None for a kind of definition that is not expanded."""

    arguments: int
    body: tuple[int, int] | None


def _group_end(text: str, start: int) -> int | None:
    depth = 0
    for brace in re.compile(r"\\.|%.*|([{}])").finditer(text, start, start + 10_000):
        if brace[1] and not (depth := depth + (1 if brace[1] == "{" else -1)):
            return brace.end()
    return None


def own_macros(text: str) -> tuple[dict[str, Macro], str]:
    """The macros, and the text with spaces in place of their definitions."""
    macros, pieces, done = {}, [], 0
    for found in (x for x in _DEFINITION.finditer(text) if x["name"]):
        if found.start() < done:
            continue
        end = _group_end(text, found.end()) if text.startswith("{", found.end()) else None
        count = int(found["arguments"][-2 if "[" in found["arguments"] else -1]) if found["arguments"] else 0
        plain = (
            end and found["kind"] not in ("let", "DeclareMathOperator") and f"\\{found['name']}" not in macros
        )
        if not (found["kind"] == "DeclareMathOperator" and text[found.end() : end] == f"{{{found['name']}}}"):
            macros[f"\\{found['name']}"] = Macro(count, (found.end() + 1, end - 1) if end and plain else None)
        end = end or re.compile(r".*").match(text, found.end()).end()  # type: ignore[union-attr]
        pieces += [text[done : found.start()], re.sub(r"[^\n]", " ", text[found.start() : end])]
        done = end
    return macros, "".join(pieces) + text[done:]


def _argument(pending: list[Token], macro: Token, source: Source) -> list[Token]:
    taken, depth = list[Token](), 0
    while pending:
        if not taken and (number := pending[-1]).kind == "number" and number.text[1:].isdigit():
            # Without braces an argument is one digit.
            pending[-1:] = [number._replace(text=number.text[1:]), number._replace(text=number.text[0])]
        if not taken and pending[-1].text == "\n":
            pending.pop()
            continue
        taken.append(pending.pop())
        if (depth := depth + (taken[-1].kind == "{") - (taken[-1].kind == "}")) <= 0:
            return taken[1:-1] if taken[1:] else taken
    raise source.error(macro.position, f"an argument of {quoted(macro.text)} is missing.")


def _brace_own_macros(pending: list[Token], count: int, macros: dict[str, Macro]) -> None:
    """In \\frac\\a\\b the arguments are taken first and expanded later, so each stays whole."""
    index = len(pending) - 1
    while count > 0 and index >= 0:
        token = pending[index]
        if token.kind == "macro" and token.text in macros and not macros[token.text].arguments:
            closing, opening = (token._replace(kind=brace, text=brace) for brace in "}{")
            pending[index : index + 1] = [closing, token, opening]
        depth = int(token.kind == "{")
        while depth and index:
            index -= 1
            depth += (pending[index].kind == "{") - (pending[index].kind == "}")
        index -= 1
        count -= len(token.text) if token.kind == "number" else 1


def expanded(
    tokens: list[Token], macros: dict[str, Macro], scan: Callable[[int, int], Iterator[Token]], source: Source
) -> Iterator[Token]:
    pending, work = tokens[::-1], 0
    while pending:
        if (token := pending.pop()).kind != "macro" or token.text not in macros:
            if macros and (name := macro_name(token)) in _TAKEN_WHOLE:
                _brace_own_macros(pending, ARGUMENTS.get(name, 1), macros)
            yield token
            continue
        count, span = macros[token.text]
        if span is None:
            raise source.error(
                token.position, f"the definition of {quoted(token.text)} cannot be expanded.", "Write it out."
            )
        arguments = {f"#{k + 1}": _argument(pending, token, source) for k in range(count)}
        body = [
            x
            for part in scan(*span)
            for x in arguments.get(part.text, [part._replace(position=token.position)])
        ]
        if body and token.spaced:
            body[0] = body[0]._replace(spaced=True)
        if (work := work + 4 + len(body)) > OPERATIONS.most:
            raise source.placed(OPERATIONS.exceeded("the macro"), token.position)
        pending += body[::-1]
