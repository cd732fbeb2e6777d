"""The search for matrices that meet a statement's assumptions and not its conclusion.

The letters get their values one by one. Each is drawn from a stock of small matrices, or solved from the
assumptions that are linear in it. Floats only discard: what is returned was checked exactly.
"""

from __future__ import annotations

import operator
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError, NotInvertibleError
from algebra.expressions.tree import RootOf
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, over_rationals
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import principal_root, root_of_unity
from algebra.rings.reading.evaluation import exact_number
from algebra.rings.reading.field_names import near_preferred_root, polynomial_node
from algebra.words.formulas import value_of
from algebra.words.polynomials import Polynomial, Word, collected, letters_in, number_of
from algebra.words.problems import Problem
from algebra.words.reading import Statement
from proofs.identities.candidates import (
    Candidates,
    Floats,
    combinations,
    from_stock,
    kronecker_words,
    multiples_of_identity,
)
from proofs.identities.linear_equations import solutions


class _Kind(Enum):
    """The matrices that one attempt may use."""

    WORDS = auto()
    INVERTIBLE = auto()
    ANY = auto()


# The kinds and sizes in order, each with its attempts in the first round. A fraction waits for later rounds.
_PLAN = (
    (_Kind.INVERTIBLE, {1: 2}),
    (_Kind.WORDS, {2: 4}),
    (_Kind.INVERTIBLE, {2: 6}),
    (_Kind.WORDS, {4: 4}),
    (_Kind.ANY, {1: 2, 2: 12}),
    (_Kind.INVERTIBLE, {3: 1, 4: 1}),
    (_Kind.ANY, {3: 2, 4: 1}),
    (_Kind.WORDS, {8: 2}),
    (_Kind.INVERTIBLE, {5: 0.25, 6: 0.25}),
    (_Kind.ANY, {5: 0.5, 6: 0.25, 8: 0.25}),
)
_LARGEST_SOLVED = 4
# For one matrix of one entry. More entries get fewer.
_ATTEMPTS_FOR_A_PLAINER_ONE = 240
_MOST_SOLVED_TERMS = 60
_LARGEST_ROOT_DEGREE = 4
# The entries that one sifting may multiply, which bounds its time.
_MOST_PRODUCTS = 3_000_000
_CLOSE = 1e-9


class Counterexample(NamedTuple):
    size: int
    matrices: dict[str, Matrix]


def refutes(found: Counterexample, statement: Statement) -> bool:
    """By exact arithmetic on the formulas as they were written."""
    try:
        values = [value_of(side, found.matrices, found.size) for side in statement.sides]
    except NotInvertibleError:
        return False
    *assumed, concluded = (left == right for left, right in zip(values[::2], values[1::2], strict=True))
    return all(assumed) and not concluded


def _is_invertible(floats: Floats) -> NDArray[np.bool_]:
    return np.abs(np.linalg.det(floats)) > _CLOSE


def _evaluated(
    polynomial: Polynomial, floats: dict[int, Floats], size: int
) -> tuple[Floats, NDArray[np.bool_]]:
    """Its values, and which of them look like zero. A letter has one value, or one for each candidate."""
    total = np.zeros((1, size, size), complex)
    scale = np.zeros(1)
    for word, coefficient in polynomial.items():
        factors = (floats[ord(character)] for character in word)
        term = reduce(np.matmul, factors, np.eye(size) * complex(number_of(coefficient).ball().mid()))
        total = total + term
        scale = scale + np.abs(term).max(axis=(-1, -2))
    return total, np.abs(total).max(axis=(-1, -2)) <= _CLOSE * scale + _CLOSE**2


def _with_adjoint(index: int, floats: Floats) -> dict[int, Floats]:
    return {2 * index: floats, 2 * index + 1: floats.conj().swapaxes(-1, -2)}


def _roots(polynomial: Polynomial) -> list[AlgebraicNumber]:
    """Some numbers that solve an equation in one letter, if it has rational coefficients."""
    powers = collected(("x" * len(word), c) for word, c in polynomial.items())
    coefficients = [
        number_of(powers.get("x" * k, RATIONALS.zero)) for k in range(max(map(len, polynomial)) + 1)
    ]
    if not powers or any(c.as_rational() is None for c in coefficients):
        return []
    roots = []
    for factor, _ in over_rationals(coefficients).factor()[1]:
        order = factor.numer().is_cyclotomic()
        if order and factor.degree() <= 3 * _LARGEST_ROOT_DEGREE:
            roots += [root_of_unity(fmpq(sign, order)) for sign in (1, -1)]
        elif factor.degree() <= _LARGEST_ROOT_DEGREE:
            roots += _roots_of_irreducible(factor / factor.leading_coefficient())
    return roots


def _roots_of_irreducible(monic: fmpq_poly) -> list[AlgebraicNumber]:
    if monic.degree() == 1:
        return [RATIONALS.rational(-monic[0])]
    if monic.degree() == 2:
        root = principal_root(RATIONALS.rational(monic[1] ** 2 - 4 * monic[0]), 2)
        return [(sign * root - monic[1]) / 2 for sign in (1, -1)]
    return [exact_number(RootOf(polynomial_node(monic, "y"), near_preferred_root(monic)))]


class Search:
    """Seeded, so the same statement gets the same counterexample."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.choice = random.Random(0)
        count = len(problem.names)
        # For each letter, the named ones that its value depends on.
        self._sources = [{index} for index in range(count)]
        for _, polynomial in problem.inverted:
            self._sources.append(self.sources_of(polynomial))
        self.assumptions = [(each, self.sources_of(each)) for each in problem.assumptions if each]

    def sources_of(self, polynomial: Polynomial) -> set[int]:
        return {source for index in letters_in(polynomial) for source in self._sources[index]}

    def inverses_due(self, index: int, known: set[int]) -> list[tuple[int, Polynomial]]:
        """Those that get their values when this letter does."""
        numbered = enumerate(self.problem.inverted, len(self.problem.names))
        return [(k, each) for k, (_, each) in numbered if index in self._sources[k] <= known | {index}]

    def is_linear(self, polynomial: Polynomial, index: int) -> bool:
        inverses = letters_in(polynomial) - {index}
        if any(index in self._sources[other] for other in inverses):
            return False
        return all(sum(ord(character) // 2 == index for character in word) <= 1 for word in polynomial)

    @cached_property
    def special_numbers(self) -> list[AlgebraicNumber]:
        """The roots of the assumptions in one letter, and the coefficients of all."""
        roots = [x for each, _ in self.assumptions if len(letters_in(each)) == 1 for x in _roots(each)]
        coefficients = [number_of(c) for each, _ in self.assumptions for c in each.values()]
        return list({str(number): number for number in roots or coefficients}.values())

    def _order(self) -> list[int]:
        """Numbers come first. A letter comes late if the assumptions are mostly linear in it."""
        names = self.problem.names
        numbers = [k for k, name in enumerate(names) if name in self.problem.statement.numbers]
        rest = set(range(len(names))) - set(numbers)
        backwards: list[int] = []
        noise = self.choice.choice((0.5, 0.5, 3))
        while rest:
            open_ones = [
                (each, sources) for each, sources in self.assumptions if sources.isdisjoint(backwards)
            ]
            costs = {k: noise * self.choice.random() for k in sorted(rest)}
            for polynomial, sources in open_ones:
                for k in sources & rest if len(sources) > 1 else ():
                    costs[k] += -0.4 if self.is_linear(polynomial, k) else 1
            backwards.append(min(costs, key=costs.__getitem__))
            rest.remove(backwards[-1])
        return [*numbers, *reversed(backwards)]

    def _attempts(self, count: int, size: int, kind: _Kind, deadline: Deadline) -> Iterator[Counterexample]:
        for _ in range(count):
            found = None
            # Numbers from several fields may need a larger one than we allow.
            with suppress(InputError), np.errstate(all="ignore"):
                found = _Attempt(self, size, kind, deadline).completed(self._order())
            if found is not None and refutes(found, self.problem.statement):
                yield found

    def _plainest(self, first: Counterexample, kind: _Kind, deadline: Deadline) -> Counterexample:
        """People will copy it, so a few more attempts look for a shorter one."""
        found = [first]
        count = _ATTEMPTS_FOR_A_PLAINER_ONE // (first.size**2 * max(1, len(first.matrices)))
        with suppress(OutOfTimeError):
            for each in self._attempts(min(count, 30), first.size, kind, deadline):
                found.append(each)
        return min(found, key=lambda each: len(str(each.matrices)) + 3 * str(each.matrices).count("I"))

    def round(self, number: int, deadline: Deadline) -> Counterexample | None:
        """Each round has twice the attempts of the one before. Invertible matrices are tried first."""
        for kind, sizes in _PLAN:
            for size, count in sizes.items():
                for found in self._attempts(int(count * 2**number), size, kind, deadline):
                    return self._plainest(found, kind, deadline)
        return None


class _Attempt:
    def __init__(self, search: Search, size: int, kind: _Kind, deadline: Deadline) -> None:
        self.search = search
        self.problem = search.problem
        self.choice = search.choice
        self.size = size
        self.kind = kind
        self.deadline = deadline
        # How strongly the simpler candidates are favoured.
        self.bias = self.choice.choice((1, 2, 3, 5))
        self.known: set[int] = set()
        # Both are by the code of a letter's character.
        self.exact: dict[int, Matrix] = {}
        self.floats: dict[int, Floats] = {}
        self._words: dict[Word, Matrix] = {}

    def completed(self, order: Sequence[int]) -> Counterexample | None:
        for index in order:
            self.deadline.check()
            matrix = self._chosen(index)
            if matrix is None:
                return None
            self._set(index, matrix)
            for inverse, polynomial in self.search.inverses_due(index, self.known):
                terms = [self._word(word) * c for word, c in polynomial.items()]
                self._set(inverse, sum(terms[1:], terms[0]).inverse())
            self.known.add(index)
        return Counterexample(
            self.size, {name: self.exact[2 * k] for k, name in enumerate(self.problem.names)}
        )

    def _set(self, index: int, matrix: Matrix) -> None:
        self.exact |= {2 * index: matrix, 2 * index + 1: matrix.adjoint()}
        self.floats |= _with_adjoint(index, matrix.to_numpy())

    def _word(self, word: Word) -> Matrix:
        if word not in self._words:
            identity: Matrix = Matrix.identity(self.size)
            self._words[word] = reduce(operator.matmul, (self.exact[ord(x)] for x in word), identity)
        return self._words[word]

    def _chosen(self, index: int) -> Matrix | None:
        known = self.known | {index}
        due = [each for each, sources in self.search.assumptions if index in sources <= known]
        for candidates in self._candidates(index, due):
            passed = self._sifted(index, candidates.floats, due)
            if len(passed):
                passed = self._most_telling(candidates.floats, passed)
                return candidates.exact(int(passed[int(len(passed) * self.choice.random() ** self.bias)]))
        return None

    def _most_telling(self, floats: Floats, passed: NDArray[np.intp]) -> NDArray[np.intp]:
        """Most often not the multiples of the identity; and singular ones, if invertible ones were tried."""
        matrices = floats[passed]
        is_telling = np.abs(matrices - matrices[:, :1, :1] * np.eye(self.size)).max(axis=(1, 2)) > _CLOSE
        if self.kind is _Kind.ANY and self.choice.random() < 0.5:
            is_telling &= ~_is_invertible(matrices)
        return passed[is_telling] if is_telling.any() and self.choice.random() < 0.9 else passed

    def _candidates(self, index: int, due: Sequence[Polynomial]) -> Iterator[Candidates]:
        name = self.problem.names[index]
        statement = self.problem.statement
        special = self.search.special_numbers
        if name in statement.numbers:
            yield multiples_of_identity(self.size, special, partial(statement.allows, name))
            return
        if self.kind is _Kind.WORDS:
            yield kronecker_words(self.size)
            return
        linear = [each for each in due if self.search.is_linear(each, index)]
        can_solve = self.size <= _LARGEST_SOLVED and 0 < sum(map(len, linear)) <= _MOST_SOLVED_TERMS
        if not can_solve or self.choice.random() < 0.6:
            yield from_stock(self.size, RATIONALS.one, RATIONALS.zero)
        if can_solve:
            found = solutions(linear, index, self._word, self.size)
            if found is None:
                return
            yield combinations(*found, self.choice)
        if special and len(linear) < len(due):
            # These move a projection's eigenvalues, a nilpotent matrix's or a unitary one's to the numbers.
            first, second = self.choice.choices(special, k=2)
            moves = [(first - second, second), (RATIONALS.one, first), (first, RATIONALS.zero)]
            yield from (from_stock(self.size, *move) for move in self.choice.sample(moves, len(moves)))

    def _sifted(self, index: int, floats: Floats, due: Sequence[Polynomial]) -> NDArray[np.intp]:
        """The positions of the candidates that seem to meet what is due, and to refute the goal if it is."""
        goal = self.problem.goal
        sources = self.search.sources_of(goal)
        tests = [(polynomial, True) for polynomial in due]
        if index in sources <= self.known | {index}:
            tests.append((goal, False))
        inverses = self.search.inverses_due(index, self.known)
        kept = (
            np.flatnonzero(_is_invertible(floats))
            if self.kind is _Kind.INVERTIBLE
            else np.arange(len(floats))
        )
        for polynomial, should_vanish in [*tests, ({}, True)]:
            self.deadline.check()
            most = 1 + _MOST_PRODUCTS // (1 + sum(map(len, polynomial))) // self.size**2
            if len(kept) > most:
                kept = kept[sorted(self.choice.sample(range(len(kept)), most))]
            values = self.floats | _with_adjoint(index, floats[kept])
            passes = np.ones(len(kept), bool)
            for inverse, inverted in inverses:
                matrices, _ = _evaluated(inverted, values, self.size)
                passes &= _is_invertible(matrices)
                safe = np.where(passes[:, None, None], matrices, np.eye(self.size))
                values |= _with_adjoint(inverse, np.linalg.inv(safe).astype(complex))
            _, vanishes = _evaluated(polynomial, values, self.size)
            kept = kept[passes & (vanishes == should_vanish)]
            if not len(kept):
                break
        return kept
