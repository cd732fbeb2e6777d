"""Arithmetic as Lean text, with no more brackets than it needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly


class Binding(IntEnum):
    SUM = 0
    PRODUCT = 1
    POWER = 2
    CALL = 3
    NAME = 4


class Term(NamedTuple):
    """The sign is kept apart from the `text`, so that a sum can subtract."""

    text: str
    binding: Binding = Binding.NAME
    is_negated: bool = False

    def __str__(self) -> str:
        return f"-{self.unsigned(Binding.PRODUCT)}" if self.is_negated else self.text

    def unsigned(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def operand(self, binding: Binding) -> str:
        """As the operand of something that binds so tightly."""
        return f"({self})" if self.is_negated else self.unsigned(binding)


ZERO = Term("0")
ONE = Term("1")


def total(terms: Sequence[Term]) -> Term:
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    rest = (f" {'-' if term.is_negated else '+'} {term.unsigned(Binding.PRODUCT)}" for term in terms[1:])
    return Term(str(terms[0]) + "".join(rest), Binding.SUM)


def product(factors: Iterable[Term], divisors: Iterable[Term] = ()) -> Term:
    factors, divisors = list(factors), list(divisors)
    is_negated = sum(term.is_negated for term in factors + divisors) % 2 == 1
    above = [term for term in factors if term.text != "1"] or [ONE]
    below = [term for term in divisors if term.text != "1"]
    if len(above) == 1 and not below:
        return above[0]._replace(is_negated=is_negated)
    text = "*".join(term.unsigned(Binding.PRODUCT) for term in above)
    text += "".join(f"/{term.unsigned(Binding.POWER)}" for term in below)
    return Term(text, Binding.PRODUCT, is_negated)


def power(base: Term, exponent: int) -> Term:
    return base if exponent == 1 else Term(f"{base.operand(Binding.NAME)}^{exponent}", Binding.POWER)


def call(function: str, *arguments: Term) -> Term:
    return Term(" ".join([function, *(term.operand(Binding.NAME) for term in arguments)]), Binding.CALL)


def multiple(coefficient: fmpq, factors: Iterable[Term] = (), divisors: Iterable[Term] = ()) -> Term:
    numerator = Term(str(abs(coefficient.p)), is_negated=coefficient < 0)
    return product([numerator, *factors], [Term(str(coefficient.q)), *divisors])


def polynomial(poly: fmpq_mpoly, variables: Sequence[Term]) -> Term:
    """From its constant term upwards, over one denominator.

    >>> from flint import fmpq_mpoly_ctx
    >>> (x,) = fmpq_mpoly_ctx.get(("x",), "lex").gens()
    >>> print(polynomial(x**2 / 2 - x + 3, [Term("r")]))
    (6 - 2*r + r^2)/2
    """
    denominator = common_denominator(poly)
    summands = []
    for exponents, coefficient in reversed(list(poly.terms())):
        powers = [power(x, int(k)) for x, k in zip(variables, exponents, strict=True) if k]
        summands.append(multiple(coefficient * denominator, reversed(powers)))
    return multiple(1 / denominator, [total(summands)])


def common_denominator(poly: fmpq_mpoly) -> fmpq:
    denominator = fmpq(1).q
    for coefficient in poly.coeffs():
        denominator = denominator.lcm(coefficient.q)
    return fmpq(denominator)
