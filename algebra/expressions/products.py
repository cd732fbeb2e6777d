"""Products without a sign in an expression, as in 2(1+I) or 3sqrt(5).

The factors have to touch. Where such a product has a second reading, it is refused with both.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from lark import Token

from algebra.errors import InputError, quoted
from algebra.expressions.functions import function_named

_NUMBERS = ("DECIMAL", "IMAGINARY")
_ENDS_OF_OPERANDS = (*_NUMBERS, "FRACTION", "NAME", "RPAR", "SUPERSCRIPT", "_CONJUGATE")
# Before a bracket, any other name is taken for a function.
_CONSTANTS = ("I", "i", "j", "pi", "π")
# What is one number elsewhere: 0x1F, 1d3, 2J, the 2I of 2I^2, and 1.25(3) with uncertain or repeating digits.
_FOREIGN_NUMBER = re.compile(
    r"0[xXbBoO][0-9A-Fa-f]+"
    r"|[0-9.]+(?:[eE][-+]?[0-9]+)?(?:[dD][-+]?[0-9]+|J\b|I(?=\s*(?:\^(?!\*)|\*\*)))"
    r"|[0-9]*\.[0-9]*\([0-9]+\)"
)
# The first factor of a name that print would show as a product, as in js2 and πt.
_GREEK = "\u0370-\u03ff"
_LEADING_FACTOR = re.compile(rf"[ijI](?=[^\W_])|[{_GREEK}](?=[^\W\d_])|[^\W_]+?(?=[{_GREEK}])")

# To the grammar 3i is one number, also in √3i. In print, that i is a factor of its own.
_ROOTED_IMAGINARY = re.compile(r"√([0-9.]+[ij])\b")


@dataclass
class _Reach:
    """Inside one pair of brackets: where a denominator or an exponent starts, until an operator ends it."""

    denominator: int | None = None
    exponent: int | None = None


def _shown_near(text: str, position: int) -> str:
    """A long text is cut, but not where its readings differ."""
    return quoted(text if position < 30 else "..." + text[position - 20 :])


def _end_of_factors(text: str, start: int) -> int:
    """Where the factors end that touch each other from `start` on."""
    depth = 0
    for position in range(start, len(text)):
        character = text[position]
        depth += (character == "(") - (character == ")")
        is_raised = text[position - 1] == "^"
        if depth < 0 or (depth == 0 and character in "+-*/, " and not is_raised):
            return position
    return len(text)


class UnwrittenProducts:
    """Follows the tokens of a text, and says before which of them a * is left out."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens: list[Token] = []
        self._reaches = [_Reach()]

    def stands_before(self, token: Token) -> bool:
        """Give it each token once, in order."""
        is_product = bool(self._tokens) and self._multiplies(self._tokens[-1], token)
        if is_product:
            self._refuse_unclear_factors(self._tokens[-1], token)
            self._refuse_unclear_reach(self._tokens[-1], token)
            self._reaches[-1].exponent = None
        self._follow(token)
        return is_product

    def _multiplies(self, left: Token, right: Token) -> bool:
        if left.type not in _ENDS_OF_OPERANDS or _end(left) != _start(right):
            return False
        if right.type == "LPAR":
            return left.type != "NAME" or left in _CONSTANTS
        if right.type in _NUMBERS:
            return left.type == "RPAR"
        return right == "√" or (right.type == "NAME" and right[0] != "_")

    def _follow(self, token: Token) -> None:
        follows_operand = bool(self._tokens) and self._tokens[-1].type in _ENDS_OF_OPERANDS
        self._tokens.append(token)
        if token.type == "LPAR":
            self._reaches.append(_Reach())
        elif token.type == "RPAR" and len(self._reaches) > 1:
            self._reaches.pop()
        elif token.type == "_POWER":
            self._reaches[-1].exponent = _end(token)
        elif token == "/":
            self._reaches[-1] = _Reach(denominator=_end(token))
        elif token.type in ("ADD", "MULTIPLY", "COMMA") and follows_operand:
            self._reaches[-1] = _Reach()

    def _two_readings(self, position: int, first: str, second: str) -> InputError:
        return InputError(
            f"{quoted(self._text)} has two readings at character {position + 1}: {first} and {second}.",
            "Write a product with *, and add brackets where they are needed.",
        )

    def _with_sign_at(self, *positions: int) -> str:
        edges = (0, *positions, len(self._text))
        signed = "*".join(self._text[start:end] for start, end in pairwise(edges))
        return _shown_near(signed, positions[0])

    def refuse_rooted_imaginary(self) -> None:
        if found := _ROOTED_IMAGINARY.search(self._text):
            unit = found.end() - 1
            together = f"{self._text[: found.start()]}√({found[1]}){self._text[found.end() :]}"
            raise self._two_readings(unit, self._with_sign_at(unit), _shown_near(together, unit))

    def _refuse_unclear_factors(self, left: Token, right: Token) -> None:
        middle = _start(right)
        number = _FOREIGN_NUMBER.match(self._text, _start(left))
        if number and left.type == "DECIMAL":
            raise self._two_readings(
                middle, self._with_sign_at(middle), f"the one number {quoted(number[0])}"
            )
        is_call = self._text.startswith("(", _end(right)) and function_named(right) is not None
        factor = _LEADING_FACTOR.match(right)
        if factor and right.type == "NAME" and not is_call:
            split = self._with_sign_at(middle, middle + factor.end())
            raise self._two_readings(middle, self._with_sign_at(middle), split)

    def _refuse_unclear_reach(self, left: Token, right: Token) -> None:
        """In 1/2x, e^2x and √2x, the second factor may or may not go with the first."""
        reach = self._reaches[-1]
        is_under_root = self._tokens[-2:-1] == ["√"]
        if reach.denominator is not None:
            start = reach.denominator
        elif reach.exponent is not None and left.type != "RPAR":
            start = reach.exponent
        elif is_under_root and "NAME" in (left.type, right.type) and right != "√":
            start = _start(left)
        else:
            return
        text = self._text
        middle = _start(right)
        end = _end_of_factors(text, middle)
        together = f"{text[:start]}({text[start:middle].lstrip()}*{text[middle:end]}){text[end:]}"
        raise self._two_readings(middle, self._with_sign_at(middle), _shown_near(together, middle))


def _start(token: Token) -> int:
    return token.start_pos or 0


def _end(token: Token) -> int:
    return _start(token) + len(token)
