"""Formulas in two forms at once: as a reader sees them, and as the syntax that the proofs compute with."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

from flint import fmpq, fmpz


class Binding(IntEnum):
    """Lean's precedences."""

    SUM = 65
    PRODUCT = 70
    SIGN = 75
    POWER = 80
    APPLICATION = 1000
    NAME = 1024


@dataclass(frozen=True)
class Term:
    """Lean evaluates `syntax`, a `Term` or a `Side` of the fixed text, to just what `text` stands for.

    `opposite` is there if the text starts with a minus sign, so that adding it can be written as subtracting.
    """

    text: str
    syntax: str
    binding: Binding = Binding.NAME
    opposite: Term | None = None

    def inside(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def _joined(self, sign: str, constructor: str, binding: Binding, other: Term, more: str = "") -> Term:
        right = other.inside(Binding.NAME if other.opposite else binding + 1)
        syntax = f"(.{constructor} {self.syntax} {other.syntax}{more})"
        return Term(f"{self.inside(binding)} {sign} {right}", syntax, binding)

    def __add__(self, other: Term) -> Term:
        if other.opposite:
            return self._joined("-", "sub", Binding.SUM, other.opposite)
        return self._joined("+", "add", Binding.SUM, other)

    def __neg__(self) -> Term:
        return Term(f"-{self.inside(Binding.POWER)}", f"(.neg {self.syntax})", Binding.SIGN, self)

    def __mul__(self, other: Term) -> Term:
        if self.text in ("1", "-1"):
            return -other if self.opposite else other
        product = self._joined("*", "mul", Binding.PRODUCT, other)
        return Term(product.text, product.syntax, product.binding, self.opposite and self.opposite * other)

    def over(self, other: Term, inverse: Term) -> Term:
        quotient = self._joined("/", "div", Binding.PRODUCT, other, f" {inverse.syntax}")
        opposite = self.opposite and self.opposite.over(other, inverse)
        return Term(quotient.text, quotient.syntax, quotient.binding, opposite)

    def divided(self, denominator: fmpz | int) -> Term:
        inverse = Term("", f"(.parts (1 / {fmpz(denominator)}) 0)")
        return self if denominator == 1 else self.over(integer(denominator), inverse)

    def __pow__(self, exponent: int) -> Term:
        if exponent == 1:
            return self
        text = f"{self.inside(Binding.APPLICATION)} ^ {exponent}"
        return Term(text, f"(.pow {self.syntax} {exponent})", Binding.POWER)

    def applied(self, function: str) -> Term:
        """`conj`, `Re` or `Im` of it. Without the type, Lean could take a root in the argument for a real."""
        argument = self.text if self.text == self.syntax else f"({self.text} : Complex K)"
        return Term(f"{function} {argument}", f"(.{function.lower()} {self.syntax})", Binding.APPLICATION)


IMAGINARY_UNIT = Term("I", ".i")


def local(name: str) -> Term:
    """A name that is bound alike in the statement and in its copy."""
    return Term(name, name)


def integer(value: fmpz | int) -> Term:
    size = abs(fmpz(value))
    term = Term(str(size), f"(.num {size})")
    return -term if value < 0 else term


def rational(value: fmpq) -> Term:
    return integer(value.p).divided(value.q)


def total(terms: Iterable[Term]) -> Term:
    listed = list(terms)
    return reduce(Term.__add__, listed) if listed else integer(0)
