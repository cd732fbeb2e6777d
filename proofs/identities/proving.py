"""Proving or refuting a statement about matrices of every size."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError, time_limited
from algebra.words.facts import Fact, Rule, needed_for
from algebra.words.polynomials import ONE, Word, number_of
from algebra.words.printing import formula_text
from algebra.words.problems import Problem
from algebra.words.reading import EquationLike, read_statement
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.identities.derivations import Derivations, Given
from proofs.identities.results import Cofactor, LineReason, ProofLine, ProofResult

_FIRST_WORK = 30_000
# After this many rounds, more of the same would hardly find a counterexample.
_ROUNDS_OF_REFUTING = 6
_REASONS = {
    Rule.SUM: LineReason.SUM,
    Rule.ADJOINT: LineReason.ADJOINT,
    Rule.SWAP: LineReason.OTHER_SIDE,
    Rule.CANCEL: LineReason.ZERO_NORM,
    Rule.TRACE: LineReason.ZERO_TRACE,
}
_THEOREMS = {
    Rule.SWAP: Theorem.ONE_SIDED_INVERSES,
    Rule.CANCEL: Theorem.ZERO_NORM,
    Rule.TRACE: Theorem.ZERO_TRACE,
}
_CONTRADICTION = "The assumptions contradict each other: no matrices meet them, so any statement follows."


def _as_read(problem: Problem) -> ProofResult:
    statement = problem.statement
    assumptions = list(map(formula_text, statement.assumptions))
    assumptions += [f"{formula_text(formula)} is invertible" for formula, _ in problem.inverted]
    assumptions += [
        f"{name} is a {'real' if is_real else 'complex'} number"
        for name, is_real in statement.numbers.items()
    ]
    return ProofResult(
        statement=formula_text(statement.goal),
        holds=None,
        assumptions=assumptions,
        numbers=list(statement.numbers),
        cofactors=None,
        lines=None,
        counterexample=None,
        undecided=[],
        notes=list(statement.notes),
        rests_on=str(Evidence()),
        evidence=Evidence(),
        _problem=problem,
        _given=[],
        _facts=[],
    )


def _proved(result: ProofResult, goal: Fact, given: Given) -> ProofResult:
    problem = result._problem
    if goal.rule is not Rule.SUM:
        goal = Fact(goal.polynomial, Rule.SUM, goal.alone())
    needed = dict.fromkeys(needed_for(goal))
    facts = [fact for fact in given.facts if fact in needed]
    facts += [fact for fact in needed if fact.rule is not Rule.GIVEN]
    numbers = {fact: number for number, fact in enumerate(facts)}
    kinds = (LineReason.ASSUMED, LineReason.NUMBER, LineReason.INVERSE)
    reasons = {fact: reason for listed, reason in zip(given, kinds, strict=True) for fact in listed}

    def text(word: Word) -> str:
        return formula_text(problem.formula_of({word: ONE}))

    def cofactors(fact: Fact) -> list[Cofactor]:
        return [Cofactor(number_of(c), text(u), numbers[used], text(v)) for c, u, used, v in fact.uses]

    def line(fact: Fact) -> ProofLine:
        zero = formula_text(problem.formula_of(fact.polynomial))
        return ProofLine(zero, reasons.get(fact) or _REASONS[fact.rule], cofactors(fact))

    theorems = tuple(theorem for rule, theorem in _THEOREMS.items() if any(x.rule is rule for x in facts))
    evidence = Evidence.of(Method.COFACTORS, theorems=theorems, scope=Scope.EVERY_SIZE)
    return replace(
        result,
        holds=True,
        cofactors=cofactors(goal),
        lines=list(map(line, facts[:-1])),
        rests_on=str(evidence),
        evidence=evidence,
        _given=given.facts,
        _facts=facts,
    )


def _decided(result: ProofResult, derivations: Derivations, deadline: Deadline) -> ProofResult | None:
    """The two searches take turns by work done, and not by the clock, so every machine finds the same."""
    search = None
    for number in itertools.count():
        goal = derivations.advance(_FIRST_WORK << number, deadline)
        if goal is not None:
            notes = [*result.notes, _CONTRADICTION] if derivations.is_contradictory else result.notes
            return _proved(replace(result, notes=notes), goal, derivations.given)
        if number < _ROUNDS_OF_REFUTING:
            # Most true statements are proved before NumPy has to be loaded.
            from proofs.identities.counterexamples import Search

            search = search or Search(result._problem)
            found = search.round(number, deadline)
            if found is not None:
                evidence = Evidence.of(Method.MULTIPLICATION)
                rows = {
                    name: [[x.components()[0] for x in row] for row in m.rows]
                    for name, m in found.matrices.items()
                }
                return replace(
                    result, holds=False, counterexample=rows, rests_on=str(evidence), evidence=evidence
                )
        elif derivations.is_over:
            break
    return None


def prove(
    statement: EquationLike,
    assuming: Iterable[EquationLike] | EquationLike | None = (),
    *,
    parameters: Sequence[str] | None = None,
    scalars: Sequence[str] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> ProofResult:
    """Prove an equation for complex square matrices of one size, any size, or find a counterexample.

    `A'`, `A^*` and `A^H` are the adjoint, `I` and 1 the identity, and `i` the imaginary unit. Whatever is
    inverted is assumed invertible. The names in `parameters` are real numbers, and those in `scalars` complex
    ones. An equation may also be SymPy's Eq, a pair of sides, or a SymPy expression that is to be zero.

    >>> prove("(A^-1*B)' = -A^-1*B", assuming=["A*B' + B*A' = 0"])
    <(A^-1*B)' = -A^-1*B: proved for every size>
    >>> prove("A'*B + B'*A = 0", assuming=["A*B' + B*A' = 0"]).holds
    False
    """
    with time_limited(time_limit) as deadline:
        problem = Problem(read_statement(statement, assuming, parameters, scalars))
        result = _as_read(problem)
        derivations = Derivations(problem)
        ending = "the searches ended"
        try:
            decided = _decided(result, derivations, deadline)
        except OutOfTimeError:
            decided = None
            ending = "the time limit was reached"
    if decided is not None:
        return decided
    undecided = [f"{ending} without a proof or a counterexample."]
    if derivations.cannot_follow_by_algebra:
        undecided.append("It does not follow by algebra alone, but it may still hold for matrices.")
    return replace(result, undecided=undecided)
