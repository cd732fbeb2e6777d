"""Polynomials that are zero under a statement's assumptions, each with the reason."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from algebra.deadline import check_time
from algebra.errors import VerificationError
from algebra.words.polynomials import (
    ONE,
    Coefficient,
    Polynomial,
    Word,
    adjoint,
    collected,
    difference,
    product,
    up_to_rotation,
)

# A step with this many terms is still easy to follow, so shorter ones are merged into it.
_SHORT_STEP = 8


class Rule(Enum):
    """How a fact p comes from a sum of multiples of earlier ones."""

    GIVEN = auto()
    # The sum is p.
    SUM = auto()
    # The sum is p'.
    ADJOINT = auto()
    # The sum is PQ - I, and p is QP - I. This needs square matrices.
    SWAP = auto()
    # The sum is p'p. This needs the conjugate transpose, and no other involution.
    CANCEL = auto()
    # The sum is p'p up to rotations of words, so it has the same trace.
    TRACE = auto()


class Use(NamedTuple):
    """A fact between two words, times a number."""

    coefficient: Coefficient
    left: Word
    fact: Fact
    right: Word


@dataclass(frozen=True, eq=False)
class Fact:
    """`factors` has P and Q, for the rule SWAP."""

    polynomial: Polynomial
    rule: Rule = Rule.GIVEN
    uses: Sequence[Use] = ()
    factors: tuple[Polynomial, ...] = ()

    def alone(self, coefficient: Coefficient = ONE) -> list[Use]:
        return [Use(coefficient, "", self, "")]


def less_identity(left: Polynomial, right: Polynomial) -> Polynomial:
    """Their product, less the identity."""
    return collected([*product(left, right).items(), ("", -ONE)])


def mirrored(fact: Fact) -> Fact:
    return Fact(adjoint(fact.polynomial), Rule.ADJOINT, fact.alone())


def swapped(first: Polynomial, second: Polynomial, uses: Sequence[Use]) -> Fact:
    """The uses add up to first * second - I."""
    return Fact(less_identity(second, first), Rule.SWAP, uses, (first, second))


def expanded(uses: Iterable[Use]) -> Polynomial:
    return collected(
        (left + word + right, coefficient * c)
        for coefficient, left, fact, right in uses
        for word, c in fact.polynomial.items()
    )


def premise(fact: Fact) -> Polynomial:
    """What the uses of a derived fact have to add up to."""
    if fact.rule is Rule.ADJOINT:
        return adjoint(fact.polynomial)
    if fact.rule is Rule.SWAP:
        return less_identity(*fact.factors)
    if fact.rule in (Rule.CANCEL, Rule.TRACE):
        return product(adjoint(fact.polynomial), fact.polynomial)
    return fact.polynomial


def verify(facts: Iterable[Fact]) -> None:
    for fact in facts:
        check_time()
        if fact.rule is Rule.GIVEN:
            continue
        rest = difference(expanded(fact.uses), premise(fact))
        if up_to_rotation(rest) if fact.rule is Rule.TRACE else rest:
            raise VerificationError("a step of the proof is wrong.")


def needed_for(goal: Fact) -> list[Fact]:
    """The facts that it rests on, each after those that it uses. The goal is the last."""
    ordered: dict[Fact, None] = {}
    pending = [(goal, iter(goal.uses))]
    while pending:
        fact, uses = pending[-1]
        missing = next((use.fact for use in uses if use.fact not in ordered), None)
        if missing is None:
            ordered[fact] = None
            pending.pop()
        else:
            pending.append((missing, iter(missing.uses)))
    return list(ordered)


def merged(uses: Iterable[Use]) -> list[Use]:
    total: dict[tuple[Word, Fact, Word], Coefficient] = {}
    for coefficient, left, fact, right in uses:
        key = left, fact, right
        total[key] = total[key] + coefficient if key in total else coefficient
    return [Use(coefficient, *key) for key, coefficient in total.items() if coefficient]


def _opened(use: Use) -> list[Use]:
    """With the fact's own sum in its place."""
    return [
        Use(use.coefficient * inner.coefficient, use.left + inner.left, inner.fact, inner.right + use.right)
        for inner in use.fact.uses
    ]


def shortened(goal: Fact) -> Fact:
    """The same proof in fewer steps: a sum is written out where it is used, if that stays short."""
    facts = needed_for(goal)
    users = Counter(used for fact in facts for used in {use.fact for use in fact.uses})
    rewritten: dict[Fact, Fact] = {}
    for fact in facts:
        check_time()
        uses = merged(use._replace(fact=rewritten[use.fact]) for use in fact.uses)
        counts = Counter(use.fact for use in uses)
        length = len(uses)
        opened = set()
        for old in dict.fromkeys(use.fact for use in fact.uses):
            new = rewritten[old]
            growth = counts[new] * (len(new.uses) - 1)
            fits = users[old] == 1 and length + growth <= _SHORT_STEP
            if new.rule is Rule.SUM and (growth <= 0 or fits):
                opened.add(new)
                length += growth
        uses = merged(x for use in uses for x in (_opened(use) if use.fact in opened else [use]))
        rewritten[fact] = fact if fact.rule is Rule.GIVEN else replace(fact, uses=uses)
    return rewritten[goal]
