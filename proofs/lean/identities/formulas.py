"""A formula in matrices as a claim shows it, and as the `Term` of text/SquareTerms.lean that has that value.

Lean has to see that the two are the same by unfolding alone, so every bracket and sign is chosen for both.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import reduce
from typing import NamedTuple

from algebra.rings.numbers.number_fields import RATIONALS
from algebra.words.formulas import (
    Adjoint,
    Equation,
    Formula,
    Inverse,
    Multiple,
    Named,
    Power,
    Product,
    Sum,
    names_in,
    parts_of,
)
from proofs.lean import terms
from proofs.lean.identities.numbers import Number, constant
from proofs.lean.identities.tactics import chained
from proofs.lean.names import Names
from proofs.lean.towers import Tower

_IDENTITY = Multiple(RATIONALS.one)


class _Binding(IntEnum):
    SUM = 0
    PRODUCT = 1
    POWER = 2
    NAME = 3


class _Text(NamedTuple):
    shown: str
    copy: str
    binding: _Binding = _Binding.NAME

    def operand(self, binding: _Binding) -> str:
        return self.shown if self.binding >= binding else f"({self.shown})"


class Copy(NamedTuple):
    """The `terms` of some formulas. `each` proves what their names stand for, from is0, is1 and so on."""

    each: str
    terms: list[str]

    def __str__(self) -> str:
        return " ".join([self.each, *self.terms])


def inverses_in(*formulas: Formula) -> list[Inverse]:
    """Each once, and after those that it holds."""
    return list(dict.fromkeys(part for part in parts_of(*formulas) if isinstance(part, Inverse)))


def _times(left: _Text, right: _Text) -> _Text:
    shown = f"{left.shown} * {right.operand(_Binding.POWER)}"
    return _Text(shown, f"(.mul {left.copy} {right.copy})", _Binding.PRODUCT)


class FormulaWriter:
    """`numbers` has the names that are numbers. `atoms` are the other names, and then all the inverses."""

    def __init__(
        self,
        sides: Sequence[Formula],
        names: Names,
        numbers: Mapping[str, Number],
        tower: Tower | None,
        size: str,
    ) -> None:
        self.names = names
        self.numbers = numbers
        self.tower = tower
        self.type = f"Square K {size}"
        self.matrices = [name for name in names_in(*sides) if name not in numbers]
        self.inverses = inverses_in(*sides)
        atoms: list[Formula] = [*map(Named, self.matrices), *self.inverses]
        self.atoms = {atom: k for k, atom in enumerate(atoms)}
        # The atoms that the current text has met, each with its place among those.
        self._met: dict[Formula, int] = {}

    def _is_number(self, formula: Formula) -> bool:
        return not any(part in self.atoms for part in parts_of(formula) if isinstance(part, Named | Inverse))

    def _product(self, factors: Sequence[Formula]) -> Number:
        """The denominators of its fractions come last, as in t/2."""
        numbers, divisors = [], []
        for factor in factors:
            if isinstance(factor, Multiple) and (rational := factor.value.as_rational()) is not None:
                divisors.append(terms.Term(str(rational.q)))
                factor = Multiple(factor.value * int(rational.q))
            numbers.append(self._number(factor))
        return Number(*(terms.product(each, divisors) for each in zip(*numbers, strict=True)))

    def _number(self, formula: Formula) -> Number:
        match formula:
            case Named(name):
                return self.numbers[name]
            case Multiple(value):
                return constant(value, self.tower)
            case Sum(inner):
                return Number(*map(terms.total, zip(*map(self._number, inner), strict=True)))
            case Product(inner):
                return self._product(inner)
            case Power(operand, exponent):
                return Number(*(terms.power(term, exponent) for term in self._number(operand)))
        assert isinstance(formula, Adjoint)
        shown, copy = self._number(formula.operand)
        return Number(terms.call("conj", shown), terms.call("Formula.conj", copy))

    def _atom(self, formula: Formula, shown: str) -> _Text:
        return _Text(shown, f"(.name {self._met.setdefault(formula, len(self._met))})")

    def _has_type(self, *formulas: Formula) -> bool:
        """Whether a name tells Lean what kind of matrices they are."""
        return any(name not in self.numbers for name in names_in(*formulas))

    def _argument(self, formula: Formula) -> _Text:
        """As it stands before a mark or after a predicate."""
        text = self._text(formula)
        shown = text.operand(_Binding.NAME) if self._has_type(formula) else f"({text.shown} : {self.type})"
        return _Text(shown, text.copy)

    def _split(self, formula: Formula) -> tuple[Number, list[Formula]]:
        """The numbers among a term's factors, and the others."""
        factors = formula.factors if isinstance(formula, Product) else (formula,)
        numbers = [x for x in factors if x != _IDENTITY and self._is_number(x)]
        others = [x for x in factors if x == _IDENTITY or not self._is_number(x)]
        return self._product(numbers or [_IDENTITY]), others or [_IDENTITY]

    def _scaled(self, number: Number, factors: Sequence[Formula]) -> _Text:
        """Lean binds a sign or a number to the first factor alone."""
        first, *others = map(self._text, factors)
        operand = first.operand(_Binding.POWER)
        if number.shown.text != "1":
            is_name = number.shown in (each.shown for each in self.numbers.values()) or (
                self.tower is not None and str(number.shown) in self.tower.generators.names
            )
            scalar = str(number.shown) if is_name else f"({number.shown} : K)"
            first = _Text(f"{scalar} • {operand}", f"(.scale ({number.copy}) {first.copy})", _Binding.PRODUCT)
        elif number.shown.is_negated:
            first = _Text(f"-{operand}", f"(.neg {first.copy})", _Binding.PRODUCT)
        elif others:
            first = first._replace(shown=operand)
        return reduce(_times, others, first)

    def _sum(self, summands: Sequence[Formula]) -> _Text:
        first = self._text(summands[0])
        shown, copy = first.operand(_Binding.PRODUCT), first.copy
        for summand in summands[1:]:
            number, factors = self._split(summand)
            sign, operation = ("-", "sub") if number.shown.is_negated else ("+", "add")
            text = self._scaled(number.negated() if number.shown.is_negated else number, factors)
            operand = text.operand(_Binding.PRODUCT)
            shown += f" {sign} ({operand})" if operand.startswith("-") else f" {sign} {operand}"
            copy = f"(.{operation} {copy} {text.copy})"
        return _Text(shown, copy, _Binding.SUM)

    def _text(self, formula: Formula) -> _Text:
        match formula:
            case Multiple(value) if not value:
                return _Text("0", ".zero")
            case Multiple(value) if value == 1:
                return _Text("I", ".one")
            case Sum(summands):
                return self._sum(summands)
            case Inverse(operand):
                # The names inside it are no part of its copy.
                met = dict(self._met)
                shown = self._argument(operand).shown
                self._met = met
                return self._atom(formula, f"{shown}⁻¹")._replace(binding=_Binding.POWER)
            case Named(name) if name not in self.numbers:
                return self._atom(formula, self.names[name])
            case Power(operand, exponent) if not self._is_number(operand):
                base = self._text(operand)
                shown = f"{base.operand(_Binding.NAME)} ^ {exponent}"
                return _Text(shown, f"(.pow {base.copy} {exponent})", _Binding.POWER)
            case Adjoint(operand) if not self._is_number(operand):
                base = self._argument(operand)
                return _Text(f"{base.shown}ᴴ", f"(.adjoint {base.copy})", _Binding.POWER)
        return self._scaled(*self._split(formula))

    def equation(self, equation: Equation, relation: str = "=") -> str:
        left = self._text(equation.left) if self._has_type(*equation) else self._argument(equation.left)
        return f"{left.shown} {relation} {self._text(equation.right).shown}"

    def invertible(self, inverse: Inverse) -> str:
        return f"Invertible {self._argument(inverse.operand).shown}"

    def copy(self, *formulas: Formula) -> Copy:
        self._met = {}
        copies = [self._text(formula).copy for formula in formulas]
        return Copy(chained([f"is{self.atoms[atom]}" for atom in self._met]), copies)
