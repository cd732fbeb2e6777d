"""Certificates of `prove`: a derivation, or a counterexample."""

from __future__ import annotations

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.rings.base import common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.words.facts import Fact, Rule
from algebra.words.formulas import Inverse, Multiple, parts_of
from algebra.words.polynomials import Polynomial, Word, number_of
from proofs.certificates.bodies import Body
from proofs.certificates.formulas import FormulaWriter, of_instance, plain_names
from proofs.certificates.rings import writer_for
from proofs.identities.results import ProofResult
from proofs.results import Json

_RULES = {
    Rule.SUM: "sum",
    Rule.ADJOINT: "adjoint",
    Rule.SWAP: "other side",
    Rule.CANCEL: "zero norm",
    Rule.TRACE: "zero trace",
}


def _word(word: Word) -> Json:
    return [ord(character) for character in word]


def _of_derivation(result: ProofResult) -> Body:
    problem = result._problem
    statement = problem.statement
    *lemmas, goal = [fact for fact in result._facts if fact.rule is not Rule.GIVEN]
    numbers = {fact: number for number, fact in enumerate([*result._given, *lemmas])}
    rings = [part.value.ring for part in parts_of(*statement.sides) if isinstance(part, Multiple)]
    scalars = writer_for(common_ring([RATIONALS, *rings]), embedded=True)

    def constant(inverse: Inverse) -> Scalar | None:
        value = problem.expanded(inverse).get("")
        return None if value is None else number_of(value)

    def polynomial(terms: Polynomial) -> Json:
        return [[scalars.scalar(number_of(c)), _word(word)] for word, c in terms.items()]

    def cofactors(fact: Fact) -> Json:
        return [
            [scalars.scalar(number_of(c)), _word(u), numbers[used], _word(v)] for c, u, used, v in fact.uses
        ]

    def lemma(fact: Fact) -> Json:
        operands = list(map(polynomial, fact.factors or [fact.polynomial]))
        return {"rule": _RULES[fact.rule], "polynomials": operands, "cofactors": cofactors(fact)}

    formulas = FormulaWriter(scalars, problem.names, constant)
    claim: dict[str, Json] = {
        "names": plain_names(problem.names),
        "invertible": [formulas(formula) for formula, _ in problem.inverted],
        "assumptions": [formulas.equation(each) for each in (*statement.assumptions, *problem.of_numbers)],
        "statement": formulas.equation(statement.goal),
        "lemmas": list(map(lemma, lemmas)),
        "cofactors": cofactors(goal),
    }
    return Body("identity", result.statement, scalars.presentation(embedded=True), claim)


def of_proof(result: ProofResult, deadline: Deadline) -> Body:
    if result.holds:
        return _of_derivation(result)
    matrices = result.matrices
    if matrices is None:
        raise UndecidedError("the statement is undecided.")
    problem = result._problem
    assumptions = [*problem.statement.assumptions, *problem.of_numbers]
    label = f"a counterexample to {result.statement}"
    return of_instance(label, matrices, assumptions, problem.statement.goal, holds=False)
