"""A result of `prove` as a theorem: the statement for every size, or the counterexample."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from algebra.errors import LimitError, first_few, quoted, shortened
from algebra.expressions.limits import LEAN_WORD_STEPS
from algebra.rings.base import common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from algebra.words.facts import Rule
from algebra.words.formulas import Multiple, parts_of
from algebra.words.reading import Statement
from proofs.identities.results import ProofResult
from proofs.lean import towers
from proofs.lean.document import Export, NothingToExportError, Theorem, fixed, wrapped
from proofs.lean.generators import Generators
from proofs.lean.identities.definite import definite_model
from proofs.lean.identities.derivations import Derivation
from proofs.lean.identities.examples import example_for, is_contradictory
from proofs.lean.identities.formulas import FormulaWriter, inverses_in
from proofs.lean.identities.instances import Instance
from proofs.lean.identities.numbers import Number, Parameters, generator, scalar_of
from proofs.lean.identities.sizes import steps_of_derivation, steps_of_instance
from proofs.lean.identities.tactics import tactics
from proofs.lean.names import Names
from proofs.lean.terms import Term
from proofs.lean.towers import Tower

_RESERVED = (*towers.RESERVED, "I", "Square", "Invertible", "Definite")
_NOTATION = (
    "K may be the complex numbers. I is the identity, Aᴴ the conjugate transpose, and c • A a multiple. "
    "The numbers in a product stand at its front."
)


def _quoted(result: ProofResult) -> str:
    return shortened(result.statement, 300)


def _names(statement: Statement) -> Names:
    names = Names(_RESERVED)
    names.keep(statement.names)
    return names


def _constants(statement: Statement) -> list[Scalar]:
    """Those that are not rational."""
    values = (part.value for part in parts_of(*statement.sides) if isinstance(part, Multiple))
    return [value for value in values if value.as_rational() is None]


def _entries(matrices: Iterable[Matrix]) -> list[Scalar]:
    entries = (scalar_of(entry) for matrix in matrices for entry in matrix.entries())
    return [entry for entry in entries if entry.as_rational() is None]


def _worked_out(statement: Statement, tower: Tower) -> list[str]:
    """A sentence on the constants of which Lean sees only the value, if there are any."""
    generators = tower.generators
    plain = {quoted(x) for x in ("I", "-I", *(member.meaning for member in generators.members))}
    pairs = []
    for text, value in statement.constants.items():
        rational = value.as_rational()
        if text not in plain and (rational is None or text != quoted(rational)):
            pairs.append(f"{text} is {shortened(generators.term(value))}")
    if not pairs:
        return []
    return [f"That {first_few(pairs, ' and {} more')}. Lean has only the values of these constants."]


def _files(wanted: Mapping[str, bool]) -> list[str]:
    return [fixed(name) for name, is_needed in wanted.items() if is_needed]


def _definitions(statement: Statement, tower: Tower, *, definite: bool, explicit: bool) -> list[str]:
    has_inverses = bool(inverses_in(*statement.sides))
    wanted = {"SquareInverses": has_inverses, "SquareRows": explicit, "SquareDefinite": definite}
    return [fixed("Scalars"), fixed("Square"), *_files(wanted), tower.statement()]


def _common_lemmas(statement: Statement, *, explicit: bool) -> list[str]:
    has_inverses = bool(inverses_in(*statement.sides))
    wanted = {
        "SquareLaws": True,
        "SquareTerms": True,
        "SquareInverseLaws": has_inverses,
        "SquareGrids": explicit,
        "SquareGridInverses": explicit and has_inverses,
    }
    return [*towers.lemmas(), *_files(wanted)]


def _of_counterexample(result: ProofResult, matrices: Mapping[str, Matrix]) -> Export:
    statement = result._problem.statement
    LEAN_WORD_STEPS.enforce(steps_of_instance(statement, matrices), "the check of the counterexample")
    names = _names(statement)
    tower = Tower(Generators([*_constants(statement), *_entries(matrices.values())], names))
    instance = Instance(statement, matrices, names, tower)
    instance.deny(statement.goal)
    theorem = Theorem(
        "counterexample",
        "These matrices meet the assumptions, and not the statement.",
        f"{tower.opening}\n{textwrap.indent(instance.claim(), '  ')}",
        tactics([f"intro K _ {tower.plain_arguments} hold", *instance.steps()], tower),
    )
    return Export(
        title=f"That {_quoted(result)} is false for some {result.size} x {result.size} matrices.",
        definitions=_definitions(statement, tower, definite=False, explicit=True),
        theorems=[theorem, towers.model([tower])],
        lemmas=[*_common_lemmas(statement, explicit=True), *towers.in_namespace(tower, tower.definitions())],
        readings=[_NOTATION, *statement.notes, *names.readings],
        omitted=_worked_out(statement, tower),
    )


class _Binder(NamedTuple):
    """A piece of a claim, and the names that its proof gives to what that introduces."""

    text: str
    names: Sequence[str]


def _variables(shown: Sequence[str], kind: str, stem: str) -> list[_Binder]:
    names = [f"{stem}{k}" for k in range(len(shown))]
    return [_Binder(f"∀ ({' '.join(shown)} : {kind}),", names)] if shown else []


def _identity(result: ProofResult, names: Names, parameters: Parameters, definite: bool) -> Theorem:
    statement = result._problem.statement
    tower = parameters.tower
    size = names.fresh("n")
    numbers = {name: Number(Term(names[name]), generator(place)) for name, place in parameters.places.items()}
    formulas = FormulaWriter(statement.sides, names, numbers, tower, size)

    binders = [_Binder("∀ (K : Type) [Scalars K],", ["K", "_"])]
    if tower is not None:
        binders = [_Binder(tower.opening, ["K", "_", tower.plain_arguments, "hold"])]
    if definite:
        binders.append(_Binder("Definite K →", ["definite"]))
    binders += _variables([names[name] for name in numbers], "K", "t")
    for k, (name, is_real) in enumerate(statement.numbers.items()):
        if is_real:
            binders.append(_Binder(f"conj {names[name]} = {names[name]} →", [f"real{k}"]))
    binders.append(_Binder(f"∀ ({size} : Nat),", ["n"]))
    binders += _variables([names[name] for name in formulas.matrices], formulas.type, "m")
    for k, inverse in enumerate(formulas.inverses):
        binders.append(_Binder(f"  {formulas.invertible(inverse)} →", [f"invertible{k}"]))
    for k, equation in enumerate(statement.assumptions):
        binders.append(_Binder(f"  {formulas.equation(equation)} →", [f"assumed{k}"]))

    lines = [*(binder.text for binder in binders), f"  {formulas.equation(statement.goal)}"]
    claim = "\n".join("  " * line.startswith(" ") + wrapped(line, "    ") for line in lines)
    proof = Derivation(result, formulas, parameters).proof([x for binder in binders for x in binder.names])
    return Theorem(
        "identity",
        "The last equation holds for all square matrices, of any size, that meet the lines before it.",
        claim,
        proof,
    )


def _model(tower: Tower, definite: str | None, instance: Instance | None, is_whole: bool) -> Theorem:
    """`definite` proves that the tower has a definite model. It `is_whole` if no hypothesis is left out."""
    plain = towers.model([tower])
    name = plain.name if is_whole else "some_hypotheses_can_be_met"
    claim, proof, parts = plain.statement, plain.proof, "hold"
    if definite is not None:
        claim, proof, parts = f"{claim} ∧ Definite K", wrapped(definite, "  "), "hold, definite"
    if instance is None:
        return Theorem(name, "The hypotheses on the numbers do not contradict each other.", claim, proof)
    witnesses = f"K, scalars, {', '.join(tower.plain_arguments.split())}, {parts}"
    steps = tactics(
        [f"obtain ⟨{witnesses}⟩ := numbers", f"refine ⟨{witnesses}, ?_⟩", *instance.steps()], tower
    )
    return Theorem(
        name,
        "The hypotheses do not contradict each other: here are numbers and matrices that meet them.",
        f"{claim} ∧\n{textwrap.indent(instance.claim(), '  ')}",
        f"have numbers : {claim} :=\n{textwrap.indent(proof, '  ')}\n{steps}",
    )


def _example(statement: Statement, constants: Sequence[Scalar]) -> dict[str, Matrix] | None:
    """If the claim has constants, the example needs no others, so that both have the same hypotheses."""
    ring = Generators(constants, Names()).ring

    def suits(matrix: Matrix) -> bool:
        try:
            wider = Generators([*constants, *_entries([matrix])], Names()).ring
        except LimitError:
            return False
        return not constants or common_ring([ring, wider]) == ring

    found = example_for(statement, suits)
    return (
        found if found is not None and steps_of_instance(statement, found) <= LEAN_WORD_STEPS.most else None
    )


def _of_derivation(result: ProofResult) -> Export:
    statement = result._problem.statement
    LEAN_WORD_STEPS.enforce(steps_of_derivation(result), "the derivation")
    rules = {fact.rule for fact in result._facts}
    is_definite = bool(rules & {Rule.CANCEL, Rule.TRACE})
    has_inverses = bool(inverses_in(*statement.sides))
    has_assumptions = has_inverses or bool(statement.assumptions)

    names = _names(statement)
    constants = _constants(statement)
    example = _example(statement, constants) if has_assumptions else None
    tower = Tower(Generators(constants or _entries((example or {}).values()), names))
    parameters = Parameters(statement.numbers, tower if constants else None)
    identity = _identity(result, names, parameters, is_definite)
    instance = None if example is None else Instance(statement, example, names, tower)
    definite = definite_model(tower) if is_definite else None

    omitted = _worked_out(statement, tower)
    if is_definite and definite is None:
        omitted.append("That some definite scalars have these constants. The complex numbers do.")
    if has_assumptions and example is None and is_contradictory(statement):
        omitted.append(
            "That any matrices meet the assumptions. They contradict each other, so the claim is empty."
        )
    elif has_assumptions and example is None:
        omitted.append(
            "That any matrices meet the assumptions. A short search found none that it could write."
        )
    wanted = {
        "SquareWords": True,
        "SquareSteps": True,
        "SquareInverseSteps": has_inverses,
        "SquareOtherSide": Rule.SWAP in rules,
        "SquareNorms": is_definite,
        "SquareDefiniteModel": definite is not None,
    }
    under = parameters.definitions()
    if not constants:
        under += towers.in_namespace(tower, tower.definitions())
    explicit = instance is not None
    is_whole = (explicit or not has_assumptions) and (definite is not None or not is_definite)
    under_assumptions = ", under the assumptions below" if has_assumptions else ""
    return Export(
        title=f"That {_quoted(result)} for square matrices of every size{under_assumptions}.",
        definitions=_definitions(statement, tower, definite=is_definite, explicit=explicit),
        theorems=[identity, _model(tower, definite, instance, is_whole)],
        lemmas=[*_common_lemmas(statement, explicit=explicit), *_files(wanted), *under],
        readings=[_NOTATION, *statement.notes, *names.readings],
        omitted=omitted,
    )


def of_proof(result: ProofResult) -> Export:
    if result.holds:
        return _of_derivation(result)
    if result.matrices is None:
        raise NothingToExportError(
            "the statement is undecided.",
            "Lean needs a proof or a counterexample. A longer time limit may find one.",
        )
    return _of_counterexample(result, result.matrices)
