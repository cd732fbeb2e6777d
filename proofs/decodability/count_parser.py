"""Counts of operations as papers write them, such as O(M^{5/2}) or 2M^3 sqrt(M)."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from algebra.errors import InputError, quoted
from algebra.expressions.limits import COUNT_LENGTH
from algebra.expressions.parser import FROM_SUPERSCRIPT

_HOW_TO_WRITE = "Write it as in M^4.5 (M complex points) or |S|^9 (real ones)."
_LARGEST_EXPONENT = 10**6
_TOKEN = re.compile(
    r"""(?P<space>\s+|\$|\\[,;! ()]|\\left|\\right|\\[Bb]igg?[lr]?)
    |(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)
    |(?P<superscript>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<S>\|\s*(?:[Ss]|\\mathcal\s*(?:\{S\}|S))\s*\|)
    |(?P<O>\\mathcal\s*(?:\{O\}|O)|O|𝒪)
    |(?P<sqrt>\\?(?i:sqrt)|√)
    |(?P<frac>\\[dt]?frac)
    |(?P<power>\^|\*\*)
    |(?P<times>[*·⋅×]|\\cdot|\\times)
    |(?P<M>[Mm])
    |(?P<sign>[-+/(){}])""",
    re.VERBOSE,
)
_FACTOR_STARTS = ("M", "S", "O", "sqrt", "frac", "(", "{")


@dataclass(frozen=True)
class _Growth:
    """A multiple of |S|^degree, plus smaller terms. `value` is set for a rational constant."""

    degree: Fraction
    value: Fraction | None = None


@dataclass(frozen=True)
class ClaimedCount:
    """The count grows as |S|^exponent. `in_complex_points` says that it speaks of M."""

    exponent: Fraction
    in_complex_points: bool


def _constant(value: Fraction) -> _Growth:
    return _Growth(Fraction(0), value)


class _CountParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[tuple[str, str]] = []
        position = 0
        while position < len(text):
            token = _TOKEN.match(text, position)
            if token is None:
                raise self.error(f"it has an unexpected {quoted(text[position])} at character {position + 1}")
            if token.lastgroup != "space":
                kind = token[0] if token["sign"] else str(token.lastgroup)
                self.tokens.append((kind, token[0]))
            position = token.end()
        if re.search(r"[0-9]·[0-9]", text):
            raise self.error("the dot may be a decimal point or a product", "Write 2.5 or 2*5.")

    def error(self, cause: str, remedy: str = _HOW_TO_WRITE) -> InputError:
        return InputError(f"{quoted(self.text)} is not a count: {cause}.", remedy)

    def two_readings(self, first: str, second: str) -> InputError:
        return self.error("it has two readings", f"Use brackets, as in {first} or {second}.")

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[ahead][0] if ahead < len(self.tokens) else "end"

    def take(self, *kinds: str) -> str:
        if not self.tokens:
            raise self.error("it ends too early")
        if self.peek() not in kinds:
            raise self.error(f"it has an unexpected {quoted(self.tokens[0][1])}")
        return self.tokens.pop(0)[1]

    def skip(self, kind: str) -> bool:
        if self.peek() != kind:
            return False
        self.take(kind)
        return True

    def whole(self) -> _Growth:
        total = self.sum()
        if self.tokens:
            self.take()
        return total

    def sum(self) -> _Growth:
        total = self.product()
        while self.peek() in ("+", "-"):
            sign = 1 if self.take("+", "-") == "+" else -1
            term = self.product()
            if total.value is not None and term.value is not None:
                total = _constant(total.value + sign * term.value)
            elif sign < 0 and term.degree >= total.degree:
                raise self.error("its leading terms may cancel")
            else:
                total = _Growth(max(total.degree, term.degree))
        return total

    def product(self) -> _Growth:
        total = self.power()
        while True:
            if self.skip("/"):
                total = self.times(total, self.raised(self.power(), Fraction(-1)))
                if self.peek() in _FACTOR_STARTS:
                    raise self.two_readings("(M^3/2) M", "M^3/(2 M)")
            elif self.peek() == "frac" and total.value is not None:
                raise self.error("it may hold a mixed number or a product", "Write 2.5 or 2*(1/2).")
            elif self.skip("times") or self.peek() in _FACTOR_STARTS:
                total = self.times(total, self.power())
            else:
                return total

    def times(self, left: _Growth, right: _Growth) -> _Growth:
        if left.value is not None and right.value is not None:
            return _constant(left.value * right.value)
        if any(factor.value is not None and factor.value <= 0 for factor in (left, right)):
            raise self.error("it has a factor that is not positive")
        return _Growth(left.degree + right.degree)

    def raised(self, base: _Growth, exponent: Fraction | None) -> _Growth:
        if exponent is None:
            raise self.error("an exponent is not a rational number")
        if abs(exponent) > _LARGEST_EXPONENT or abs(base.degree * exponent) > _LARGEST_EXPONENT:
            raise self.error("an exponent is above a million")
        if base.value is not None and base.value <= 0:
            raise self.error("it divides by, or takes a power of, a number that is not positive")
        if base.value is not None and exponent == -1:
            return _constant(1 / base.value)
        return _Growth(base.degree * exponent)

    def power(self) -> _Growth:
        base = self.atom()
        if self.peek() == "superscript":
            return self.raised(base, Fraction(self.take("superscript").translate(FROM_SUPERSCRIPT)))
        if not self.skip("power"):
            return base
        bare = self.peek() == "number"
        exponent = self.argument().value
        if bare and (self.peek(), self.peek(1)) == ("/", "number"):
            raise self.two_readings("M^(5/2)", "(M^5)/2")
        return self.raised(base, exponent)

    def argument(self) -> _Growth:
        if not self.skip("{"):
            return self.atom()
        inner = self.sum()
        self.take("}")
        return inner

    def fraction_part(self) -> _Growth:
        """Without braces it is one digit, as in \\frac52."""
        if self.peek() == "number":
            _, digits = self.tokens[0]
            if len(digits) > 1 and digits.isdigit():
                self.tokens[:1] = [("number", digits[0]), ("number", digits[1:])]
        return self.argument()

    def invisible_group(self) -> _Growth:
        """Braces do not show in print, so they may only hold what reads the same without them."""
        single = self.peek(1) == "}"
        inner = self.product()
        if self.peek() in ("+", "-") or (self.peek(1) in ("power", "superscript") and not single):
            raise self.error("braces stand where brackets may be meant", "Use round brackets.")
        self.take("}")
        return inner

    def atom(self) -> _Growth:
        kind = self.peek()
        text = self.take("number", *_FACTOR_STARTS)
        if kind == "number":
            return _constant(Fraction(text))
        if kind in ("M", "S"):
            return _Growth(Fraction(2 if kind == "M" else 1))
        if kind == "sqrt":
            return self.raised(self.argument(), Fraction(1, 2))
        if kind == "frac":
            return self.times(self.fraction_part(), self.raised(self.fraction_part(), Fraction(-1)))
        if kind == "{":
            return self.invisible_group()
        if kind == "O":
            self.take("(")
        inner = self.sum()
        self.take(")")
        return inner


def parse_count(text: str) -> ClaimedCount:
    """Constant factors and smaller terms do not count.

    >>> parse_count("O(M^4 sqrt(M))").exponent, parse_count("M^2 (4M) + M").exponent
    (Fraction(9, 1), Fraction(6, 1))
    """
    COUNT_LENGTH.enforce(len(text), "the count")
    parser = _CountParser(text)
    kinds = {kind for kind, _ in parser.tokens}
    growth = parser.whole()
    if growth.degree < 0:
        raise parser.error("it shrinks as the constellation grows")
    if not kinds & {"M", "S"} and growth.value != 1:
        raise parser.error("it does not say how it grows with the constellation")
    return ClaimedCount(growth.degree, "M" in kinds)
