"""Estimates of Lean's work on a statement, so that what it cannot finish is refused at once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy

from flint import fmpq

from algebra.rings.linear.matrices import Matrix
from algebra.words.facts import Rule
from algebra.words.formulas import Formula, Power, Product, Sum, parts_of
from algebra.words.polynomials import ONE, Coefficient, Polynomial, Word, product
from algebra.words.problems import Problem
from algebra.words.reading import Statement
from proofs.identities.results import ProofResult
from proofs.lean.identities.formulas import inverses_in

# The unit is one letter of a product. These were measured: a term of a coefficient, and reading a letter.
_COEFFICIENT = 8
_READING = 3
# In a word of this length, each letter costs twice as much.
_LONG_WORD = 100
# For each name, number and sign of the claim.
_PART_OF_A_CLAIM = 50


def _size_of_term(word: Word, coefficient: Coefficient) -> int:
    parts = 1 if isinstance(coefficient, fmpq) else len(coefficient.poly)
    return len(word) + len(word) ** 2 // _LONG_WORD + _COEFFICIENT * parts**2


def _size(polynomial: Polynomial) -> int:
    return sum(_size_of_term(*term) for term in polynomial.items())


def _steps_of_product(left: Polynomial, right: Polynomial) -> int:
    return _size(left) * len(right) + len(left) * _size(right)


def _steps_of_expanding(problem: Problem, formulas: Iterable[Formula]) -> int:
    total = 0
    for part in parts_of(*formulas):
        factors = []
        if isinstance(part, Power):
            factors = [problem.expanded(part.operand)] * part.exponent
        elif isinstance(part, Product):
            factors = list(map(problem.expanded, part.factors))
        so_far: Polynomial = {"": ONE}
        for factor in factors:
            total += _steps_of_product(so_far, factor)
            so_far = product(so_far, factor)
    return total


def _steps_of_reading(statement: Statement) -> int:
    """Each inverse is written again in its hypothesis, and compared once for each inverse inside it."""
    count = len(list(parts_of(*statement.sides)))
    for inverse in inverses_in(*statement.sides):
        count += len(list(parts_of(inverse))) * len(inverses_in(inverse))
    return _PART_OF_A_CLAIM * count


def steps_of_derivation(result: ProofResult) -> int:
    problem = copy(result._problem)
    statement = problem.statement
    assumed = zip(result._given, statement.assumptions, strict=False)
    # Lean multiplies an assumption out again in each step that uses it.
    expansions = {fact: _steps_of_expanding(problem, equation) for fact, equation in assumed}
    total = _steps_of_reading(statement) + _steps_of_expanding(problem, statement.goal)
    for fact in result._facts:
        total += _READING * _size(fact.polynomial) if fact.rule is not Rule.GIVEN else 0
        total += sum(expansions.get(used, 0) for used in {use.fact for use in fact.uses})
        for coefficient, left, used, right in fact.uses:
            cofactor = {left + right: coefficient}
            total += _READING * _size(cofactor) + _steps_of_product(cofactor, used.polynomial)
    return total


def steps_of_instance(statement: Statement, matrices: Mapping[str, Matrix]) -> int:
    size = max((matrix.shape[0] for matrix in matrices.values()), default=1)
    products = 0
    sums = 0
    for part in parts_of(*statement.sides):
        if isinstance(part, Power):
            products += part.exponent
        elif isinstance(part, Product):
            products += len(part.factors) - 1
        sums += len(part.terms) if isinstance(part, Sum) else 1
    return _steps_of_reading(statement) + 2 * (products * size + sums) * (size + 2) ** 2
