"""Where an operand without brackets ends in LaTeX: a number, or the argument of a function."""

from __future__ import annotations

import re

from algebra.codes.provisos import Unclear
from algebra.expressions.functions import REAL_LINEAR
from algebra.formats.notations.core.doubts import Doubt, doubtful
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import ProductTerm, Term, Token, product_of
from algebra.formats.notations.latex.tokens import LETTERS
from algebra.formats.notations.latex.words import FRACTIONS, FUNCTIONS, macro_name

_UNCLEAR = "it is not clear where the function's argument ends."
_REMEDY = "Add brackets."
_IN_ANGLE = Doubt(Unclear.REAL_CONSTANT, _UNCLEAR, _REMEDY)
_IN_EXPONENT = Doubt(Unclear.CONSTANT, _UNCLEAR, _REMEDY)
_IN_PART = Doubt(Unclear.NOT_A_REAL_CONSTANT, _UNCLEAR, _REMEDY)
_COUNTERS = ("k", "l", "m", "n")
_UNITS = ("i", "j", "iota", r"\imath", r"\jmath")


def _is_coefficient(term: Term) -> bool:
    """What is hardly ever a whole angle when a Greek letter follows: 2, 1/2, pi, k, or the j of exp."""
    if isinstance(term, ProductTerm):
        numbers = all(x.kind == "node" for x in _leaves(term))
        return numbers or (set(term.operators) == {"*"} and all(map(_is_coefficient, term.parts)))
    return term.kind == "node" or (term.kind == "name" and term.word in ("pi", *_COUNTERS, *_UNITS))


def _leaves(term: Term) -> list[Term]:
    return [leaf for part in term.parts for leaf in _leaves(part)] or [term]


class OperandParser(Parser):
    """A token is `spaced` if a gap shows before it."""

    # The depth at which a function's argument without brackets is being read.
    bare_depth = -1
    # The place of the next token, if it may still be part of a function's argument; and that function.
    open_argument = (-1, "")

    def _starts_angle(self, steps: int, function: str) -> bool:
        token = self.ahead(steps)
        if token.text in _COUNTERS or (
            function == "exp" and (token.text in _UNITS or token.kind == "number")
        ):
            return steps < 4 and self._starts_angle(steps + 1, function)
        return token.kind == "name" and token.text in LETTERS and token.text not in _UNITS

    def bare_argument(self, function: str) -> Term:
        """One factor, or coefficients and a Greek letter, as in \\cos 2\\pi k\\theta."""
        braced = self.next.kind == "{"
        bracketed = braced and self.ahead().kind in ("(", "[", r"\{")
        with self.inside():
            outer = self.bare_depth
            self.bare_depth = self.depth
            factors = [self.power()]
            while (
                function not in REAL_LINEAR
                and _is_coefficient(factors[-1])
                and self._starts_angle(0, function)
            ):
                if bracketed:
                    break
                # A gap after a bare number, or before pi, is only for the eye.
                is_parted = self.next.spaced and self.next.text != "pi" and factors[-1].kind != "node"
                if braced or is_parted:
                    raise self.source.error(self.next.position, _UNCLEAR, _REMEDY)
                factors.append(self.power())
            self.bare_depth = outer
        if not bracketed:
            self._check_end(function, factors[-1], braced)
        return product_of(factors[0].position, ["*"] * len(factors[1:]), factors)

    def _check_end(self, function: str, last: Term, braced: bool) -> None:
        """Braces, a gap or a dot end an argument, unless its `last` factor calls for another."""
        if self.next.kind == "/":
            raise self.source.error(self.next.position, _UNCLEAR, _REMEDY)
        dotted = self.next.kind == "*"
        steps = 1 if dotted else 0
        following = self.ahead(steps)
        is_frequency = last.kind == "name" and last.word.startswith(("omega", "Omega"))
        incomplete = _is_coefficient(last) or (is_frequency and following.text == "t")
        if incomplete or not (braced or dotted or following.spaced):
            self.open_argument = (self.index + steps, function)

    def unary(self) -> Term:
        place, function = self.open_argument
        if place != self.index or self.next.kind in ("+", "-"):
            return super().unary()
        self.open_argument = (-1, "")
        first = self.next
        raised = self.ahead().kind == "^"
        term = super().unary()
        if macro_name(first) in FUNCTIONS:
            return term
        if function == "exp":
            return doubtful(term, _IN_EXPONENT)
        if function not in REAL_LINEAR:
            # An angle is real.
            is_complex = first.text in _UNITS or (first.text == "e" and raised)
            return term if is_complex else doubtful(term, _IN_ANGLE)
        if self.starts_operand():
            self.open_argument = (self.index, function)
        return term if first.text in _UNITS else doubtful(term, _IN_PART)

    def power(self) -> Term:
        if self.next.kind == "number":
            self._join_digit_groups()
            self._refuse_mixed_number()
        return super().power()

    def _join_digit_groups(self) -> None:
        """1\\,000 and 0.707\\,106 are numbers. Other digits side by side may be one number or two."""
        while self.ahead().kind == "number":
            group = self.ahead()
            whole, point, fraction = self.next.text.partition(".")
            if point:
                is_group = len(fraction) % 3 == 0 or len(fraction) % 5 == 0
                is_group &= "." not in group.text
            else:
                is_group = bool(re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", group.text)) and whole != "0"
            if not is_group or len(self.next.text) > 200:
                raise self.source.error(
                    group.position,
                    "these digits may be one number or a product.",
                    "Close them up, or put \\cdot between them.",
                )
            self.tokens[self.index + 1] = self.next._replace(text=self.next.text + group.text)
            self.index += 1

    def _refuse_mixed_number(self) -> None:
        following = "".join(self.ahead(k).text for k in range(2, 8))
        fraction = re.match(r"\{([0-9]{1,9})\}\{([0-9]{1,9})\}|([0-9])([0-9])", following)
        if macro_name(self.ahead()) not in FRACTIONS or not fraction or not self.next.text.isdigit():
            return
        top, bottom = (int(x) for x in fraction.groups() if x)
        # Our own exports, which say the kind of their symbols, have only products.
        if top < bottom and "symbol_kind" not in self.options:
            raise self.source.error(
                self.next.position,
                "a whole number before a fraction may be added to it or multiply it.",
                "Put + or \\cdot between them.",
            )

    def one_digit(self, alone: bool = False) -> None:
        """Without braces an argument is one digit, as in \\frac12. `alone` refuses more digits."""
        token = self.next
        if token.kind != "number" or len(token.text) == 1:
            return
        if alone or "." in token.text[:2]:
            raise self.source.error(
                token.position,
                f"without braces, LaTeX takes only the first character of {token.text[:20]}.",
                "Put braces round the digits that belong here.",
            )
        self.tokens[self.index] = Token("number", token.text[1:], token.position + 1)
        self.tokens[self.index - 1] = token._replace(text=token.text[0])
        self.index -= 1
