"""The search for a derivation of a statement from its assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from algebra.deadline import Deadline, OutOfTimeError
from algebra.words.completion import Completion, Order
from algebra.words.facts import (
    Fact,
    Rule,
    Use,
    less_identity,
    mirrored,
    needed_for,
    shortened,
    swapped,
    verify,
)
from algebra.words.formulas import Product
from algebra.words.polynomials import ONE, Polynomial, adjoint, letter, product, scaled
from algebra.words.problems import Problem
from algebra.words.traces import with_the_trace_of

# A polynomial p is tried through p'p only if that has no more terms than this.
_MOST_SQUARED_TERMS = 2_500
_WORK_AFTER_A_PROOF = 20_000
# This also bounds the memory of the search for a trace.
_MOST_WORK_ON_A_TRACE = 100_000


class Given(NamedTuple):
    """The facts that a proof starts from. Each inverse has two. A certificate has this order."""

    assumed: list[Fact]
    of_numbers: list[Fact]
    of_inverses: list[Fact]

    @classmethod
    def of(cls, problem: Problem) -> Given:
        of_inverses = []
        for index, (_, polynomial) in enumerate(problem.inverted, len(problem.names)):
            inverse: Polynomial = {letter(index): ONE}
            of_inverses += [
                Fact(less_identity(polynomial, inverse)),
                Fact(less_identity(inverse, polynomial)),
            ]
        of_numbers = [Fact(problem.difference(equation)) for equation in problem.of_numbers]
        return cls(list(map(Fact, problem.assumptions)), of_numbers, of_inverses)

    @property
    def facts(self) -> list[Fact]:
        return [*self.assumed, *self.of_numbers, *self.of_inverses]


class _Route(NamedTuple):
    """`start` is zero if the last of the `steps` is, and each step follows from the next by its rule."""

    steps: list[tuple[Polynomial, Rule]]
    start: Polynomial

    def fact(self, uses: list[Use]) -> Fact:
        """The first step, given that the uses add up to `start`."""
        for polynomial, rule in reversed(self.steps):
            fact = Fact(polynomial, rule, uses)
            uses = fact.alone()
        return fact


def _routes_by_squares(goal: Polynomial) -> Iterator[_Route]:
    """p is zero if p'p is, or pp', or the square of one of those."""
    for steps, polynomial in (([], goal), ([(goal, Rule.ADJOINT)], adjoint(goal))):
        for _ in range(2):
            if len(polynomial) ** 2 > _MOST_SQUARED_TERMS:
                break
            steps = [*steps, (polynomial, Rule.CANCEL)]
            polynomial = product(adjoint(polynomial), polynomial)
            yield _Route(steps, polynomial)


def _swapped_products(problem: Problem, given: Given) -> Iterator[Fact]:
    """An assumption that a product is a multiple of the identity, with its factors rotated."""
    for equation, fact in zip(problem.statement.assumptions, given.assumed, strict=True):
        for side, other, sign in (
            (equation.left, equation.right, ONE),
            (equation.right, equation.left, -ONE),
        ):
            if not isinstance(side, Product) or len(side.factors) != 2:
                continue
            constant = problem.expanded(other)
            if constant.keys() == {""}:
                first, second = map(problem.expanded, side.factors)
                scale = 1 / constant[""]
                yield swapped(scaled(first, scale), second, fact.alone(sign * scale))


def _first_proof(completion: Completion, routes: Sequence[_Route]) -> Fact:
    done = [
        (route, target)
        for route, target in zip(routes, completion.targets, strict=True)
        if not target.remainder
    ]
    route, target = min(done, key=lambda pair: len(pair[0].steps))
    return route.fact(list(target.uses))


def _finished(proof: Fact) -> Fact:
    goal = shortened(proof)
    verify(needed_for(goal))
    return goal


def _later_letters_first(problem: Problem) -> Order:
    count = 2 * (len(problem.names) + len(problem.inverted))
    table = {k: count - 1 - k for k in range(count)}
    return lambda word: word.translate(table)


def _from_the_right(word: str) -> str:
    return word[::-1]


class Derivations:
    """Three completions take turns. The first uses algebra alone, and the others what holds for matrices."""

    def __init__(self, problem: Problem) -> None:
        self.given = Given.of(problem)
        facts = self.given.facts
        direct = [_Route([(problem.goal, Rule.SUM)], problem.goal)]
        routes = list(direct)
        if problem.has_adjoints:
            facts += list(map(mirrored, facts))
            routes += _routes_by_squares(problem.goal)
        more_facts = [*facts, *_swapped_products(problem, self.given)]
        starts = [route.start for route in routes]
        order = _later_letters_first(problem)
        self._searches = [
            (Completion(facts, [problem.goal], order), direct),
            (Completion(more_facts, starts, order, swapping=True), routes),
            (Completion(more_facts, starts, _from_the_right, swapping=True), routes),
        ]
        self._by_square = routes[1:2]
        self.is_contradictory = False

    @property
    def is_over(self) -> bool:
        return all(completion.is_over for completion, _ in self._searches)

    @property
    def cannot_follow_by_algebra(self) -> bool:
        """Whether the first completion has ended with a whole basis, which decides that."""
        completion, _ = self._searches[0]
        return completion.is_over and not completion.has_gaps

    def advance(self, work: int, deadline: Deadline) -> Fact | None:
        """The goal as a fact, with every step verified, if this much more work finds it."""
        for completion, routes in self._searches:
            completion.advance(work, deadline)
            if not completion.is_done:
                continue
            # A little more work may find a more direct route, or that the assumptions cannot be met.
            first = _first_proof(completion, routes)
            with suppress(OutOfTimeError):
                completion.advance(_WORK_AFTER_A_PROOF, deadline, past_the_targets=True)
            self.is_contradictory = completion.is_contradictory
            return _finished(first if self.is_contradictory else _first_proof(completion, routes))
        return self._by_trace(min(work // 4, _MOST_WORK_ON_A_TRACE), deadline)

    def _by_trace(self, work: int, deadline: Deadline) -> Fact | None:
        """p is zero if p'p has trace zero."""
        completion, _ = self._searches[1]
        for route in self._by_square:
            uses = with_the_trace_of(route.start, completion, work, deadline)
            if uses is not None:
                return _finished(Fact(route.steps[0][0], Rule.TRACE, uses))
        return None
