"""A statement as polynomials, with one new letter for each inverse."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from functools import reduce
from typing import assert_never

from algebra.errors import NotInvertibleError, at, quoted
from algebra.expressions.limits import COEFFICIENT_BITS, EXPANDED_TERMS, LETTERS, WORD_LENGTH
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.words import polynomials
from algebra.words.facts import Fact, Use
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
    whole_power,
)
from algebra.words.polynomials import ONE, Coefficient, Polynomial, Word, letter, number_of
from algebra.words.printing import formula_text
from algebra.words.reading import Statement

# A product may form this many terms before like ones are collected.
_MOST_PAIRS = 10 * EXPANDED_TERMS.most
# And all the products of a statement together, this many.
_MOST_PAIRS_IN_ALL = 50 * EXPANDED_TERMS.most


def _within_limits(polynomial: Polynomial) -> Polynomial:
    EXPANDED_TERMS.enforce(len(polynomial), "the formula")
    WORD_LENGTH.enforce(max(map(len, polynomial), default=0), "a term")
    COEFFICIENT_BITS.enforce(max((number_of(c).size()[1] for c in polynomial.values()), default=0), "a term")
    return polynomial


def _term(coefficient: Coefficient, factors: list[Formula]) -> Formula:
    if coefficient != 1 or not factors:
        factors = [Multiple(number_of(coefficient)), *factors]
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def _sum(terms: list[Formula]) -> Formula:
    if not terms:
        return Multiple(RATIONALS.zero)
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0]


class Problem:
    """The letters are the statement's `names`, and then the inverses of the `inverted` formulas.

    `goal` and `assumptions` are the left sides less the right ones. `of_numbers` has the equations that make
    some letters behave as numbers do.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.names = statement.names
        self.inverted: list[tuple[Formula, Polynomial]] = []
        self._pairs = 0
        self.assumptions = []
        for equation in statement.assumptions:
            with at(f"assumption {quoted(formula_text(equation))}"):
                self.assumptions.append(self.difference(equation))
        with at("statement"):
            self.goal = self.difference(statement.goal)
        everything = [self.goal, *self.assumptions, *(polynomial for _, polynomial in self.inverted)]
        self.has_adjoints = any(map(polynomials.has_adjoints, everything))
        self.of_numbers = self._equations_of_numbers()

    def _equations_of_numbers(self) -> list[Equation]:
        equations = []
        done = []
        for name, is_real in self.statement.numbers.items():
            number = Named(name)
            done.append(name)
            others: list[Formula] = [Named(other) for other in self.names if other not in done]
            if self.has_adjoints:
                others += map(Adjoint, list(others))
                if is_real:
                    equations.append(Equation(Adjoint(number), number))
                else:
                    others.append(Adjoint(number))
            equations += [Equation(Product((other, number)), Product((number, other))) for other in others]
        return equations

    def difference(self, equation: Equation) -> Polynomial:
        return polynomials.difference(self.expanded(equation.left), self.expanded(equation.right))

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        pairs = len(left) * len(right)
        self._pairs += pairs
        if pairs > _MOST_PAIRS or self._pairs > _MOST_PAIRS_IN_ALL:
            raise EXPANDED_TERMS.exceeded("the formula")
        return _within_limits(polynomials.product(left, right))

    def _inverse(self, formula: Formula) -> Polynomial:
        polynomial = self.expanded(formula)
        if not polynomial:
            raise NotInvertibleError(f"{quoted(formula_text(formula))} is zero, so it has no inverse.")
        if polynomial.keys() == {""}:
            return {"": 1 / polynomial[""]}
        mirrored = polynomials.adjoint(polynomial)
        for index, (_, known) in enumerate(self.inverted, len(self.names)):
            if known == polynomial:
                return {letter(index): ONE}
            if known == mirrored:
                return polynomials.adjoint({letter(index): ONE})
        self.inverted.append((formula, polynomial))
        count = len(self.names) + len(self.inverted)
        LETTERS.enforce(count, "the statement")
        return {letter(count - 1): ONE}

    def expanded(self, formula: Formula) -> Polynomial:
        match formula:
            case Named(name):
                return {letter(self.names.index(name)): ONE}
            case Multiple(value):
                number = value.as_number()
                return _within_limits({"": polynomials.coefficient_of(number)}) if number else {}
            case Sum(terms):
                parts = (term for each in terms for term in self.expanded(each).items())
                return _within_limits(polynomials.collected(parts))
            case Product(factors):
                return reduce(self._product, map(self.expanded, factors))
            case Power(operand, exponent):
                return reduce(self._product, [self.expanded(operand)] * exponent, {"": ONE})
            case Adjoint(operand):
                return polynomials.adjoint(self.expanded(operand))
            case Inverse(operand):
                return self._inverse(operand)
        assert_never(formula)

    def factors_of(self, word: Word) -> list[Formula]:
        factors = []
        for character, run in itertools.groupby(word):
            index, is_adjoint = divmod(ord(character), 2)
            factor: Formula
            if index < len(self.names):
                factor = Named(self.names[index])
            else:
                factor = Inverse(self.inverted[index - len(self.names)][0])
            factors.append(whole_power(Adjoint(factor) if is_adjoint else factor, len(list(run))))
        return factors

    def formula_of(self, polynomial: Polynomial) -> Formula:
        return _sum([_term(c, self.factors_of(word)) for word, c in polynomial.items()])

    def sum_of(self, uses: Iterable[Use], written: Callable[[Fact], Formula]) -> Formula:
        """With each fact as `written` gives it."""
        words = self.factors_of
        return _sum([_term(c, [*words(u), written(fact), *words(v)]) for c, u, fact, v in uses])
