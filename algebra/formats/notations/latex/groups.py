"""Braces that are no macro's argument do not show on the page, so they are not brackets.

They are kept only where the page has two readings and they choose one, as in 1/{2\\sqrt3}.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from algebra.deadline import check_time
from algebra.formats.notations.core.parsing import nesting_step
from algebra.formats.notations.core.syntax import Source, Token
from algebra.formats.notations.latex.words import (
    ARGUMENTS,
    FONTS,
    FRAMES,
    FUNCTIONS,
    SWITCHES,
    font_word,
    macro_name,
    word_at,
)

_SCRIPTS = ("^", "_", "'", "superscript")
_BEFORE_A_SUM = ("=", "+", ",", ";", "&", "row", "(", "[", "{", r"\{", "begin")
_AFTER_A_SUM = ("=", "+", "-", ",", ";", ".", "&", "row", ")", "]", "}", r"\}", "close")


@dataclass
class _Group:
    """An open bracket. `holds` has the kinds of the tokens that a reader sees directly inside it."""

    start: int
    # The token before it, and before its font.
    before: Token
    invisible: bool = False
    # The function or frame to which it belongs.
    owner: str = ""
    holds: set[str] = field(default_factory=set)
    operands: int = 0
    # The arguments that macros inside it are still waiting for.
    owed: int = 0
    # The function whose argument may come next.
    function: str = ""

    @property
    def has_sign(self) -> bool:
        return bool(self.holds & {"+", "-"})


def _with_spelled_functions(tokens: list[Token]) -> Iterator[Token]:
    """{\\rm Re} and \\operatorname{Re} are \\Re, and other changes of font by a switch mean nothing."""
    index = 0
    while index < len(tokens):
        token = tokens[index]
        switched = token.kind == "{" and any(macro_name(x) in SWITCHES for x in tokens[index + 1 : index + 2])
        found = word_at(tokens, index) if switched else font_word(tokens, index)
        if found and found[0] in FUNCTIONS and not (index and tokens[index - 1].kind == "_"):
            yield token._replace(kind="macro", text="\\" + found[0])
            index = found[1]
            continue
        if macro_name(token) not in SWITCHES:
            yield token
        index += 1


class _Braces:
    def __init__(self, tokens: list[Token], source: Source, notes: list[str]) -> None:
        self.tokens = list(_with_spelled_functions(tokens))
        self.source = source
        self.notes = notes
        self.start = Token(";", "", 0)
        self.open = [_Group(-1, self.start)]
        self.dropped: set[int] = set()
        self.noted = False

    def _at(self, index: int) -> Token:
        return self.tokens[index] if 0 <= index < len(self.tokens) else self.start

    def _before(self, index: int) -> Token:
        index -= 1
        while macro_name(self._at(index)) in FONTS:
            index -= 1
        return self._at(index)

    def _opens(self, index: int) -> None:
        outer = self.open[-1]
        token = self.tokens[index]
        before = self._before(index)
        group = _Group(index, before)
        if token.kind == "{" and outer.owed:
            outer.owed -= 1
            group.owner = macro_name(before) if macro_name(before) in FRAMES else ""
        elif token.kind == "{":
            group.owner = outer.function
            outer.function = ""
            group.invisible = not group.owner
        elif not outer.owed:
            outer.operands += 1
            outer.function = ""
        # The first argument of an array describes its columns.
        group.owed = int(token.kind == "begin" and token.text.endswith("{array}"))
        self.open.append(group)

    def _chooses_a_reading(self, group: _Group, after: Token) -> bool:
        if group.has_sign or after.kind in _SCRIPTS or not group.operands:
            return False
        if group.before.kind == "/":
            return not group.holds & {"/", "*"} and after.kind != "number"
        return bool(group.holds & {"/", "function"}) and group.operands > 1

    def _closes(self, index: int) -> None:
        group = self.open.pop()
        after = self._at(index + 1)
        if "over" in group.holds:
            self.open[-1].operands += 1
        elif group.owner:
            self._check_owned(group, after)
        elif group.invisible and not self._chooses_a_reading(group, after):
            self._dissolve(group, index)

    def _check_owned(self, group: _Group, after: Token) -> None:
        if group.owner in FRAMES:
            labelled = after.kind in ("_", "^") and group.owner != "boxed"
            alone = group.before.kind == "macro" and self._before(group.start - 1).kind in _BEFORE_A_SUM
            unclear = group.has_sign and not (alone and (labelled or after.kind in _AFTER_A_SUM))
        else:
            unclear = "infix" in group.holds
        if unclear:
            raise self.source.error(
                self.tokens[group.start].position,
                f"it is not clear on the page that \\{group.owner} applies to the sum as a whole.",
                "Add round brackets.",
            )

    def _dissolve(self, group: _Group, end: int) -> None:
        after = self._at(end + 1)
        outer = self.open[-1]
        if group.start + 1 == end and after.kind in ("^", "_") and self._at(end + 2).text != "*":
            raise self.source.error(
                after.position, "this mark may belong to what follows it.", "Write it after its name."
            )
        if self._at(group.start + 1).kind == "," and group.before.kind == after.kind == "number":
            raise self.source.error(
                after.position,
                "the comma in this number may mark thousands or decimals.",
                "Leave it out, or write a point.",
            )
        self.dropped |= {group.start, end}
        outer.holds |= group.holds
        outer.operands += group.operands
        apart = group.before.kind in _BEFORE_A_SUM and after.kind in _AFTER_A_SUM
        marked = after.kind in ("^", "superscript") and group.operands > 1
        divides = group.before.kind == "/" and group.operands > 1
        if (marked or divides or (group.has_sign and group.operands and not apart)) and not self.noted:
            self.noted = True
            line = self.source.line(self.tokens[group.start].position)
            self.notes.append(f"Line {line}: braces do not show on the page, and were not read as brackets.")

    def _passes(self, index: int) -> None:
        group = self.open[-1]
        token = self.tokens[index]
        name = macro_name(token)
        if name in FONTS:
            if font_word(self.tokens, index) and not group.owed:
                group.owed = 1
                group.operands += 1
                group.function = ""
            elif not group.owed:
                self.dropped.add(index)
            return
        if group.owed:
            group.owed = max(0, group.owed - (len(token.text) if token.kind == "number" else 1))
        else:
            if token.kind in ("+", "-") and group.operands:
                group.holds.add("infix")
            group.holds.add("function" if name in FUNCTIONS else token.kind)
            group.operands += token.kind in ("name", "number", "macro")
            if token.kind != "^":
                group.function = name if name in FUNCTIONS else ""
        group.owed += ARGUMENTS.get(name, 0) + (token.kind in ("^", "_"))

    def visible(self) -> Iterator[Token]:
        for index, token in enumerate(self.tokens):
            if not index % 4096:
                check_time()
            step = nesting_step(token)
            if step > 0:
                self._opens(index)
            elif step < 0 and self.open[1:]:
                matches = (self.tokens[self.open[-1].start].kind == "{") == (token.kind == "}")
                # A bracket may open inside braces and close outside; the parser then says so.
                if matches:
                    self._closes(index)
                else:
                    self.open.pop()
            else:
                self._passes(index)
        spaced = False
        for index, token in enumerate(self.tokens):
            spaced |= token.spaced
            if index not in self.dropped:
                yield token._replace(spaced=spaced)
                spaced = False


def as_typeset(tokens: list[Token], source: Source, notes: list[str]) -> Iterator[Token]:
    """Without the braces and the changes of font that group nothing on the page."""
    return _Braces(tokens, source, notes).visible()
