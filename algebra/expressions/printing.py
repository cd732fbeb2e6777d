"""Trees as text that the parser reads back, and as LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from algebra.errors import quoted
from algebra.expressions.decimals import decimal_text
from algebra.expressions.functions import FUNCTIONS, Primitive
from algebra.expressions.tree import (
    PI,
    Call,
    Constant,
    Name,
    Node,
    Number,
    Power,
    Product,
    RootOf,
    Sum,
    fold,
    is_literally,
)

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class _Printed(NamedTuple):
    """A subexpression, sign apart, with how tightly it binds."""

    body: str
    binding: int
    negative: bool = False


class _TextPrinter:
    def __init__(self, labels: bool = True) -> None:
        self.labels = labels
        self.known: dict[Node, _Printed] = {}

    def __call__(self, node: Node) -> str:
        return self.signed(fold(node, self.combine, self.known))

    def combine(self, node: Node, parts: list[_Printed]) -> _Printed:
        match node:
            case Number():
                return self.product([node])
            case Sum():
                rest = (" - " + self.body(p, _PRODUCT) if p.negative else " + " + p.body for p in parts[1:])
                return _Printed((self.signed(parts[0]) + "".join(rest)).replace("+ -", "- "), _SUM)
            case Product():
                return self.product(list(node.factors))
            case Power() if is_literally(node.exponent, -1):
                return self.product([node])
            case Power():
                return _Printed(self.power(*parts), _POWER)
            case Call():
                return self.call(node.function, self.signed(parts[0]))
            case RootOf() if node.label and self.labels:
                return _Printed(self.name(Name(node.label)), _ATOM)
            case RootOf():
                return self.call("rootof", f"{self(node.polynomial)}, {self(node.near)}")
            case Name() | Constant():
                return _Printed(self.name(node), _ATOM)
        raise TypeError(f"{type(node).__name__} is no kind of node that can be printed")

    def product(self, factors: list[Node]) -> _Printed:
        above: list[_Printed] = []
        below: list[_Printed] = []
        negative = False
        for factor in factors:
            if isinstance(factor, Number) and factor.uncertainty:
                negative ^= factor.value < 0
                above.append(self.decimal(factor))
            elif isinstance(factor, Number):
                negative ^= factor.value < 0
                for side, part in ((above, abs(factor.value.p)), (below, factor.value.q)):
                    if part != 1:
                        side.append(_Printed(str(part), _ATOM))
            else:
                divides = isinstance(factor, Power) and is_literally(factor.exponent, -1)
                printed = self.known[factor.children[0] if divides else factor]
                negative ^= printed.negative
                side = below if divides else above
                side.append(printed._replace(negative=False))
        top = self.join(above) if above else _Printed("1", _ATOM)
        whole = self.fraction(top, self.join(below)) if below else top
        return whole._replace(negative=negative)

    def decimal(self, number: Number) -> _Printed:
        return _Printed(decimal_text(number), _ATOM)

    def join(self, parts: list[_Printed]) -> _Printed:
        if len(parts) == 1:
            return parts[0]
        return _Printed(self.times([self.body(part, _PRODUCT) for part in parts]), _PRODUCT)

    def signed(self, part: _Printed) -> str:
        return "-" + self.body(part, _PRODUCT) if part.negative else part.body

    def body(self, part: _Printed, binding: int) -> str:
        return part.body if part.binding >= binding else self.bracket(part.body)

    def atom(self, part: _Printed) -> str:
        return self.bracket(self.signed(part)) if part.negative else self.body(part, _ATOM)

    def bracket(self, body: str) -> str:
        return f"({body})"

    def times(self, bodies: list[str]) -> str:
        return "*".join(bodies)

    def fraction(self, top: _Printed, bottom: _Printed) -> _Printed:
        return _Printed(f"{self.body(top, _PRODUCT)}/{self.body(bottom, _POWER)}", _PRODUCT)

    def power(self, base: _Printed, exponent: _Printed) -> str:
        return f"{self.atom(base)}^{self.atom(exponent)}"

    def call(self, function: str, argument: str) -> _Printed:
        return _Printed(f"{function}({argument})", _ATOM)

    def name(self, node: Name | Constant) -> str:
        return node.name


GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
).split()


def _latex_character(character: str) -> str:
    """Anything but a letter or a digit is spelled out, so that it cannot act as LaTeX."""
    if character.isascii() and character.isalnum():
        return character
    return r"\_" if character == "_" else f"u{ord(character):04x}"


def _latex_word(word: str) -> str:
    official_name = unicodedata.name(word, "") if len(word) == 1 else ""
    if letter := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", official_name):
        spelled = letter[2].replace("LAMDA", "LAMBDA").lower()
        word = spelled.capitalize() if letter[1] == "CAPITAL" else spelled
    if word in GREEK:
        return "\\" + word
    safe = "".join(map(_latex_character, word))
    return safe if len(safe) == 1 or safe.isdigit() else rf"\mathit{{{safe}}}"


def _latex_subscript(word: str) -> str:
    return word if re.fullmatch("[0-9]+[A-Za-z]", word) else _latex_word(word)


class _LatexPrinter(_TextPrinter):
    def bracket(self, body: str) -> str:
        return rf"\left({body}\right)"

    def times(self, bodies: list[str]) -> str:
        text = [bodies[0]]
        for before, body in pairwise(bodies):
            # Side by side, 2 and 1/2 would look like two and a half.
            is_unclear = body[0].isdigit() or (before[-1].isdigit() and body.startswith(r"\frac"))
            is_word = body.startswith(r"\mathit") or before.startswith(r"\mathit")
            if is_unclear:
                text.append(r" \cdot ")
            else:
                text.append(r" \, " if is_word else " ")
            text.append(body)
        return "".join(text)

    def decimal(self, number: Number) -> _Printed:
        digits, _, exponent = decimal_text(number).partition("e")
        if exponent:
            return _Printed(rf"{digits} \cdot 10^{{{int(exponent)}}}", _PRODUCT)
        return _Printed(digits, _ATOM)

    def fraction(self, top: _Printed, bottom: _Printed) -> _Printed:
        return _Printed(rf"\frac{{{top.body}}}{{{bottom.body}}}", _POWER)

    def power(self, base: _Printed, exponent: _Printed) -> str:
        return f"{self.atom(base)}^{{{self.signed(exponent)}}}"

    def call(self, function: str, argument: str) -> _Printed:
        row = FUNCTIONS[function]
        if isinstance(row, Primitive) and row.typeset:
            return _Printed(row.typeset % argument, _ATOM)
        return _Printed(rf"\operatorname{{{row.latex}}}{self.bracket(argument)}", _ATOM)

    def name(self, node: Name | Constant) -> str:
        if isinstance(node, Constant):
            return r"\pi" if node is PI else "i"
        if indexed := re.fullmatch(r"([^\W\d_]+)(?:_|(?=[0-9]))([^\W_]+(?:_[^\W_]+)*)", node.name):
            subscripts = ",".join(map(_latex_subscript, indexed[2].split("_")))
            return f"{_latex_word(indexed[1])}_{{{subscripts}}}"
        return _latex_word(node.name)


def _is_plainly_positive(node: Node) -> bool:
    return isinstance(node, Number) and node.value > 0


class _SpellingPrinter(_LatexPrinter):
    """For formulas that are read back, in which each name has a spelling of its own."""

    def __init__(self, spellings: Mapping[str, str], starred: Collection[str]) -> None:
        super().__init__(labels=False)
        self.spellings = spellings
        self.starred = starred
        self.unit = r"\imath" if "i" in spellings.values() else "i"

    def combine(self, node: Node, parts: list[_Printed]) -> _Printed:
        match node:
            case Call(function="conjugate", argument=Name(name=name)) if name in self.starred:
                return _Printed(f"{parts[0].body}^{{*}}", _POWER)
            case Call(function="cbrt") if not _is_plainly_positive(node.argument):
                # A root sign is read as the real root, which is not the principal one of a negative number.
                return _Printed(self.power(parts[0], self.product([Number(fmpq(1, 3))])), _POWER)
            case RootOf():
                return _Printed(to_latex(node, labels=False), _ATOM)
        return super().combine(node, parts)

    def power(self, base: _Printed, exponent: _Printed) -> str:
        """A raised letter on its own may be a mark, such as T or H."""
        if re.fullmatch("[HQRTt]", self.signed(exponent)):
            exponent = _Printed(self.bracket(exponent.body), _ATOM)
        return super().power(base, exponent)

    def name(self, node: Name | Constant) -> str:
        if isinstance(node, Constant):
            return r"\pi" if node is PI else self.unit
        if node.name in self.spellings:
            return self.spellings[node.name]
        return self.unit if node.may_be_imaginary_unit and node.name == "i" else super().name(node)


def to_text(node: Node, labels: bool = True) -> str:
    """Without `labels`, the text means the same wherever it is read.

    >>> from algebra.expressions.parser import parse
    >>> to_text(parse("-(1+I)*s**2 / (2*sqrt(7))"))
    '-(1 + I)*s^2/(2*sqrt(7))'
    """
    return _TextPrinter(labels)(node)


def to_latex(node: Node, labels: bool = True) -> str:
    return _LatexPrinter(labels)(node)


def latex_printer(spellings: Mapping[str, str], starred: Collection[str]) -> Callable[[Node], str]:
    """Prints these names as they are spelled here, and the conjugates of the `starred` ones without a bar."""
    return _SpellingPrinter(spellings, starred)


def written_size(roots: Iterable[Node]) -> int:
    """The nodes that printing would visit. Shared subtrees can make them exponentially many."""
    known: dict[Node, int] = {}
    return sum(fold(root, lambda _, sizes: 1 + sum(sizes), known) for root in roots)


class _ShortPrinter(_TextPrinter):
    """Shared subtrees can make the full text exponentially long."""

    def combine(self, node: Node, parts: list[_Printed]) -> _Printed:
        printed = super().combine(node, parts)
        return printed._replace(body=printed.body[:100])


def excerpt(node: Node) -> str:
    """The start of an expression, in quotes, for a message."""
    return quoted(_ShortPrinter()(node))


def matrix_latex(cells: list[list[str]]) -> str:
    body = " \\\\\n".join(" & ".join(row) for row in cells)
    # pmatrix stops at ten columns.
    if len(cells[0]) <= 10:
        return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
    return f"\\left(\\begin{{array}}{{*{{{len(cells[0])}}}{{c}}}}\n{body}\n\\end{{array}}\\right)"
