"""Showing that a trace is zero. A word has the trace of each of its rotations, and a fact has trace zero."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from algebra.deadline import Deadline
from algebra.words.completion import Completion
from algebra.words.facts import Use, merged
from algebra.words.polynomials import (
    ONE,
    Coefficient,
    Polynomial,
    Word,
    difference,
    rotations,
    scaled,
    up_to_rotation,
)


class _Row(NamedTuple):
    """The `terms` have the same trace as the sum of the `uses`."""

    terms: Polynomial
    uses: list[Use]

    def less(self, other: _Row, factor: Coefficient) -> _Row:
        taken = (use._replace(coefficient=-factor * use.coefficient) for use in other.uses)
        return _Row(difference(self.terms, scaled(other.terms, factor)), merged([*self.uses, *taken]))

    @property
    def lead(self) -> Word:
        return max(self.terms, key=lambda word: (len(word), word))


class _Elimination:
    """Gauss's, on rows that are added one by one."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.work = 0
        self._pivots: dict[Word, _Row] = {}

    def reduced(self, row: _Row) -> _Row:
        while row.terms and (lead := row.lead) in self._pivots:
            self.deadline.check()
            pivot = self._pivots[lead]
            row = row.less(pivot, row.terms[lead] / pivot.terms[lead])
            self.work += len(row.terms) + len(row.uses)
        return row

    def add(self, row: _Row) -> None:
        row = self.reduced(row)
        if row.terms:
            self._pivots[row.lead] = row


def with_the_trace_of(
    polynomial: Polynomial, completion: Completion, work: int, deadline: Deadline
) -> list[Use] | None:
    """Facts whose sum is the polynomial up to rotations of words, if about this much work finds them."""
    # Here the terms are those of the polynomial plus the uses, which are negated at the end.
    rest = _Row(up_to_rotation(polynomial), [])
    elimination = _Elimination(deadline)
    seen = set(rest.terms)
    waiting = deque(rotation for word in rest.terms for rotation in rotations(word))
    while rest.terms and waiting and elimination.work < work:
        word = waiting.popleft()
        rewritten = completion.rewritten({word: ONE}, deadline)
        if rewritten is None:
            return None
        terms = up_to_rotation(difference({word: ONE}, rewritten.remainder))
        elimination.work += (1 + len(word)) * (1 + len(terms)) + len(rewritten.uses)
        waiting += (rotation for new in terms if new not in seen for rotation in rotations(new))
        seen.update(terms)
        elimination.add(_Row(terms, rewritten.uses))
        rest = elimination.reduced(rest)
    return None if rest.terms else [use._replace(coefficient=-use.coefficient) for use in rest.uses]
