"""Buchberger's procedure for words, degree by degree, keeping the cofactors.

Each fact rewrites its leading word. Where two leading words overlap, the two ways to rewrite give a new
fact. This is the method of Hofstadler, Raab and Regensburger's OperatorGB. It need not end.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from algebra.deadline import Deadline
from algebra.expressions.limits import COEFFICIENT_BITS, WORD_LENGTH
from algebra.words.facts import Fact, Rule, Use, expanded, swapped
from algebra.words.polynomials import (
    ONE,
    ZERO,
    Coefficient,
    Polynomial,
    Word,
    bits_of,
    collected,
    difference,
    number_of,
    product,
    scaled,
)

# Of two words of one length, the one with the lesser key leads.
Order: TypeAlias = Callable[[Word], str]

# Memory is estimated, so that the same input stops at the same step on every machine.
_BYTES_FOR_A_TERM = 250
_BYTES_FOR_AN_OVERLAP = 220
_MOST_BYTES = 150_000_000
_MOST_BYTES_FOR_ONE_FACT = 60_000_000
_MOST_BITS = 8 * COEFFICIENT_BITS.most
_LONGEST_LEAD = 2 * WORD_LENGTH.most


class _TooLargeError(Exception):
    """One polynomial has outgrown its share of the memory."""


class _Overlap(NamedTuple):
    """The last `length` letters of one leading word start another."""

    first: Word
    second: Word
    length: int


@dataclass
class Target:
    """A polynomial that is to be shown zero. At any time it is `remainder` plus the sum of the `uses`."""

    remainder: Polynomial
    uses: list[Use] = field(default_factory=list)


def _bytes_of(word: Word, coefficient: Coefficient) -> int:
    return _BYTES_FOR_A_TERM + len(word) + bits_of(coefficient) // 4


def _backwards(polynomial: Polynomial) -> Polynomial:
    return {word[::-1]: c for word, c in polynomial.items()}


def _factored(polynomial: Polynomial) -> tuple[Polynomial, Polynomial, Coefficient] | None:
    """P, Q and c for which c times the polynomial is PQ - I, if P can be a letter plus a number."""
    start = next(iter(polynomial))[:1]
    quotient = {word[1:]: c for word, c in polynomial.items() if word[:1] == start}
    longest = max(quotient, key=len)
    if not longest:
        return None
    factor = collected([(start, ONE), ("", polynomial.get(longest, ZERO) / quotient[longest])])
    rest = difference(product(factor, quotient), polynomial)
    if rest.keys() != {""}:
        return None
    scale = 1 / rest[""]
    return factor, scaled(quotient, scale), scale


def _swaps(fact: Fact) -> Iterator[Fact]:
    """If the fact says that something has an inverse on one side, the facts for the other side."""
    if found := _factored(fact.polynomial):
        yield swapped(found[0], found[1], fact.alone(found[2]))
    if found := _factored(_backwards(fact.polynomial)):
        yield swapped(_backwards(found[1]), found[0], fact.alone(found[2]))


class Completion:
    """Derives facts from the given ones, and rewrites the targets with them.

    With `swapping`, an inverse on one side is one on the other too.
    """

    def __init__(
        self, facts: Iterable[Fact], targets: Sequence[Polynomial], order: Order, swapping: bool = False
    ) -> None:
        self.targets = [Target(polynomial) for polynomial in targets]
        # Whether anything was left out for its size. If not, and nothing waits, the basis is complete.
        self.has_gaps = False
        self._order = order
        self._swapping = swapping
        self._rules: dict[Word, Fact] = {}
        self._lengths: list[int] = []
        self._by_first: dict[str, list[Word]] = defaultdict(list)
        self._by_last: dict[str, list[Word]] = defaultdict(list)
        self._waiting: list[tuple[int, int, Fact | _Overlap]] = []
        self._arrivals = itertools.count()
        self._work = 0
        self._bytes = 0
        for fact in facts:
            self._queue_fact(fact)

    @property
    def is_over(self) -> bool:
        return not self._waiting

    @property
    def is_contradictory(self) -> bool:
        """Whether the identity was shown to be zero."""
        return "" in self._rules

    @property
    def is_done(self) -> bool:
        return any(not target.remainder for target in self.targets)

    def _queue_fact(self, fact: Fact) -> None:
        degree = max(map(len, fact.polynomial), default=0)
        heapq.heappush(self._waiting, (degree, next(self._arrivals), fact))

    def advance(self, work: int, deadline: Deadline, past_the_targets: bool = False) -> None:
        """Go on for about this many operations on terms, or until a target is zero."""
        end = self._work + work
        while self._waiting and self._work < end and (past_the_targets or not self.is_done):
            deadline.check()
            self._work += 1
            *_, item = heapq.heappop(self._waiting)
            try:
                self._take(item.alone() if isinstance(item, Fact) else self._two_ways(item), deadline)
            except _TooLargeError:
                self.has_gaps = True
            if self._bytes + len(self._waiting) * _BYTES_FOR_AN_OVERLAP > _MOST_BYTES:
                self.has_gaps = True
                self._waiting.clear()

    def rewritten(self, polynomial: Polynomial, deadline: Deadline) -> Target | None:
        """By the rules found so far. None if it outgrows its share of the memory."""
        try:
            return Target(*self._reduced(polynomial, deadline)[:2])
        except _TooLargeError:
            return None

    def _two_ways(self, overlap: _Overlap) -> list[Use]:
        first, second, length = overlap
        if first not in self._rules or second not in self._rules:
            return []
        # With a third leading word inside, this follows from two shorter overlaps.
        if self._divisor((first + second[length:])[1:-1]) is not None:
            return []
        return [
            Use(ONE, "", self._rules[first], second[length:]),
            Use(-ONE, first[:-length], self._rules[second], ""),
        ]

    def _divisor(self, word: Word) -> tuple[int, Word] | None:
        """Where a leading word stands in this one, and which."""
        rules = self._rules
        for length in self._lengths:
            if length > len(word):
                break
            self._work += 1 + (len(word) - length) // 16
            for start in range(len(word) - length + 1):
                if word[start : start + length] in rules:
                    return start, word[start : start + length]
        return None

    def _reduced(self, polynomial: Polynomial, deadline: Deadline) -> tuple[Polynomial, list[Use], int]:
        """What is left, the leading word first; what was taken away; and the bytes of both."""
        order = self._order
        pending = dict(polynomial)
        words = [(-len(word), order(word), word) for word in pending]
        heapq.heapify(words)
        remainder: Polynomial = {}
        uses = []
        size = 0
        while words:
            word = heapq.heappop(words)[2]
            coefficient = pending.pop(word)
            if not coefficient:
                continue
            deadline.check()
            own_size = _bytes_of(word, coefficient)
            size += own_size
            if size + len(words) * own_size > _MOST_BYTES_FOR_ONE_FACT:
                raise _TooLargeError
            found = self._divisor(word)
            if found is None:
                remainder[word] = coefficient
                continue
            start, lead = found
            left, rule, right = word[:start], self._rules[lead], word[start + len(lead) :]
            uses.append(Use(coefficient, left, rule, right))
            self._work += len(rule.polynomial)
            for middle, c in itertools.islice(rule.polynomial.items(), 1, None):
                other = left + middle + right
                if other in pending:
                    pending[other] -= coefficient * c
                else:
                    pending[other] = -coefficient * c
                    heapq.heappush(words, (-len(other), order(other), other))
        return remainder, uses, size

    def _take(self, uses: list[Use], deadline: Deadline) -> None:
        """Make a rule of what the rules leave of this sum."""
        remainder, taken, size = self._reduced(expanded(uses), deadline)
        if not remainder:
            return
        lead = next(iter(remainder))
        scale = 1 / remainder[lead]
        monic = scaled(remainder, scale)
        if len(lead) > _LONGEST_LEAD or any(number_of(c).size()[1] > _MOST_BITS for c in monic.values()):
            raise _TooLargeError
        sum_of_uses = [use._replace(coefficient=use.coefficient * scale) for use in uses]
        sum_of_uses += (use._replace(coefficient=-use.coefficient * scale) for use in taken)
        fact = Fact(monic, Rule.SUM, sum_of_uses)
        self._bytes += size + len(sum_of_uses) * bits_of(scale) // 4
        self._add_rule(lead, fact)
        if self._swapping:
            for other_side in _swaps(fact):
                self._bytes += 2 * size
                self._queue_fact(other_side)
        for target in self.targets:
            if any(lead in word for word in target.remainder):
                target.remainder, taken, size = self._reduced(target.remainder, deadline)
                target.uses += taken
                self._bytes += size * len(taken) // (len(taken) + len(target.remainder))

    def _add_rule(self, lead: Word, fact: Fact) -> None:
        self._work += len(self._rules) // 16
        for longer in [word for word in self._rules if lead in word]:
            self._queue_fact(self._rules.pop(longer))
        self._rules[lead] = fact
        if len(lead) not in self._lengths:
            self._lengths = sorted([*self._lengths, len(lead)])
        for overlap in self._overlaps(lead):
            degree = len(overlap.first) + len(overlap.second) - overlap.length
            heapq.heappush(self._waiting, (degree, next(self._arrivals), overlap))
            self._work += 1

    def _overlaps(self, lead: Word) -> Iterator[_Overlap]:
        """Those of a new leading word with itself and the others. It joins the tables of starts and ends."""
        lengths = range(1, len(lead))
        self._bytes += len(lead) * (_BYTES_FOR_A_TERM + len(lead))
        for length in lengths:
            self._by_first[lead[:length]].append(lead)
        for length in lengths:
            starting = self._by_first.get(lead[-length:], ())
            yield from (_Overlap(lead, other, length) for other in starting if other in self._rules)
            ending = self._by_last.get(lead[:length], ())
            yield from (_Overlap(other, lead, length) for other in ending if other in self._rules)
        for length in lengths:
            self._by_last[lead[-length:]].append(lead)
