"""Matrices that anticommute, are mutually orthogonal or are skew-Hermitian, or fail to."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from flint import fmpq_mpoly

from algebra.errors import shortened
from algebra.expressions.limits import LEAN_MATRICES, LEAN_STEPS
from algebra.kronecker.words import in_model
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar, commutative
from algebra.simple.presented import PresentedAlgebra
from proofs.certificates.bodies import ROUNDED
from proofs.lean import towers, written
from proofs.lean.codes import only_at_sample, setting_of
from proofs.lean.document import Export, NothingToExportError, Theorem, comment, fixed, listed
from proofs.lean.generators import DenominatorError
from proofs.lean.subjects import subject_of
from proofs.lean.tables import (
    PairTable,
    Setting,
    first_unit,
    matrix_definition,
    require_in_reach,
    steps_of_product,
)
from proofs.lean.towers import Tower
from proofs.relations.items import Words, gathered
from proofs.relations.results import SKEW_HERMITIAN, Case, RelationResult

_ALWAYS = "For all values of the constants: "
_AT_SAMPLE = "At the sample: "
_VERBS = {Relation.ANTICOMMUTING: "anticommute", Relation.ORTHOGONAL: "are mutually orthogonal"}


def _of_pairs(
    setting: Setting, relation: Relation, failures: Sequence[Case], labels: Sequence[str]
) -> tuple[list[str], list[Theorem]]:
    """The definitions and the theorems."""
    pairs = [case for case in failures if isinstance(case, tuple)]
    table = PairTable(setting, relation, pairs, "failing" if pairs else "")
    verb = _VERBS[relation]
    if not failures:
        return [], [table.all_hold("relation", f"Any two of the matrices {verb}.")]
    definition = table.definition("For each matrix, those with which the relation fails.", labels)
    exactly = f"Two of the matrices {verb} exactly if they are not listed as failing."
    if not setting.has_parameters:
        return [definition], [table.exactly_unlisted_hold("relation", exactly)]
    return [definition], [
        table.unlisted_hold("other_pairs", f"{_ALWAYS}Pairs that are not listed {verb}."),
        table.exactly_unlisted_hold("relation", _AT_SAMPLE + exactly),
    ]


def _skew_witnesses(setting: Setting, tower: Tower, failing: Sequence[int]) -> list[str]:
    def defect(k: int) -> Iterator[tuple[int, int, fmpq_mpoly]]:
        rows = setting.written.entries[k]
        for p, q in itertools.product(range(len(rows)), repeat=2):
            yield p, q, rows[p][q] + tower.conjugate(rows[q][p])

    witnesses = ["(0, 0, .zero)"] * setting.count
    for k in failing:
        unit = first_unit(tower, defect(k))
        witnesses[k] = f"({unit.p}, {unit.q}, {unit.cofactor})"
    return witnesses


def _of_single_matrices(setting: Setting, failures: Sequence[Case]) -> tuple[list[str], list[Theorem]]:
    failing = [case for case in failures if isinstance(case, int)]
    entries = [x for rows in setting.written.entries for row in rows for x in row]
    require_in_reach(
        [sum(10 + 100 * len(x) for x in entries)], f"the proof for {setting.count} such matrices"
    )
    witnesses = setting.choose_sample(lambda tower: _skew_witnesses(setting, tower, failing))
    k, count = setting.k, setting.count
    is_skew = f"SkewHermitian ({setting.matrix} {k})"
    given = f"(fits hold) (copy {setting.general.plain_arguments})"
    if not failing:
        checked = f"skew_of_check {given} (n := {count}) (failing := []) (by decide +kernel)"
        proof = f"fun k hk =>\n  {checked} k hk nofun"
        words = "Each of the matrices is skew-Hermitian."
        return [], [setting.theorem(setting.general, "relation", words, f"∀ {k} < {count}, {is_skew}", proof)]
    definition = (
        f"{comment('The matrices that fail.')}\ndef failing : List Nat := {listed(map(str, failing))}"
    )
    setting.add(setting.sample, f"def witnesses : List Witness := {listed(witnesses)}")
    always, at_sample = (_ALWAYS, _AT_SAMPLE) if setting.has_parameters else ("", "")
    fails = setting.theorem(
        setting.sample,
        "relation",
        f"{at_sample}Those that are listed as failing are not skew-Hermitian.",
        f"∀ {k} ∈ failing, ¬{is_skew}",
        f"not_skew_of_check {given} (witnesses := witnesses) (by decide +kernel)",
    )
    others = setting.theorem(
        setting.general,
        "other_matrices",
        f"{always}The others are skew-Hermitian.",
        f"∀ {k} < {count}, {k} ∉ failing → {is_skew}",
        f"skew_of_check {given} (by decide +kernel)",
    )
    return [definition], [fails, others] if len(failing) < count else [fails]


def _invertibility(setting: Setting, matrices: Sequence[Matrix[Scalar]]) -> Theorem:
    """Raises DenominatorError if an inverse does not exist for all values of the parameters."""
    if setting.written.scale is not None:
        raise DenominatorError("the matrices themselves do not exist for all values.")
    tower = setting.general
    polynomial = setting.written.generators.polynomial
    inverses = [[list(map(polynomial, row)) for row in matrix.inverse().rows] for matrix in matrices]
    pairs = zip(setting.written.entries, inverses, strict=True)
    steps = [2 * steps_of_product(rows, list(zip(*inverse, strict=True))) for rows, inverse in pairs]
    require_in_reach(steps, f"the proof that {setting.count} such matrices are invertible")
    setting.add(tower, "theorem inverted0 : Inverted tower.context written 0 := Inverted.start")
    for k, rows in enumerate(inverses):
        setting.add(
            tower,
            matrix_definition(f"inverse{k}", tower, rows),
            f"theorem inverted{k + 1} : Inverted tower.context written {k + 1} :=\n"
            f"  inverted{k}.next inverse{k} (by decide +kernel)",
        )
    return setting.theorem(
        tower,
        "invertible",
        "Each of the matrices is invertible.",
        f"∀ {setting.k} < {setting.count}, Invertible ({setting.matrix} {setting.k})",
        f"inverted{setting.count}.invertible (fits hold) (copy {tower.plain_arguments})",
    )


def _export(
    title: str,
    setting: Setting,
    parts: tuple[list[str], list[Theorem]],
    readings: Sequence[str],
    omitted: Sequence[str],
) -> Export:
    definitions, theorems = parts
    return Export(
        title=title,
        definitions=[*map(fixed, ("Scalars", "Matrices", "Relations")), *setting.definitions(), *definitions],
        theorems=[*theorems, towers.model(setting.towers)],
        lemmas=setting.lemmas("RelationChecks"),
        readings=[*readings, *setting.readings],
        omitted=omitted,
    )


def _setting(matrices: Sequence[Matrix[Scalar]], labels: Sequence[str]) -> Setting:
    LEAN_MATRICES.enforce(len(matrices), f"a list of {len(matrices)} matrices")
    # Writing out large matrices takes a while, so those that are sure to be refused are not begun.
    height, width = matrices[0].shape
    LEAN_STEPS.enforce(10 * len(matrices) * height * width, f"the proof for {len(matrices)} such matrices")
    return Setting(written.of_matrices(matrices, labels))


def of_matrices(
    title: str,
    relation: Relation,
    matrices: Sequence[Matrix[Scalar]],
    *,
    invertible: bool = False,
    readings: Sequence[str] = (),
    omitted: Sequence[str] = (),
    stem: str = "A",
) -> Export:
    """For matrices that are known to be in the relation, two by two, and perhaps to be invertible.

    Comments call them by the `stem` and a number.
    """
    matrices = in_common_ring(matrices)
    labels = [f"{stem}{k + 1}" for k in range(len(matrices))]
    setting = _setting(matrices, labels)
    definitions, theorems = _of_pairs(setting, relation, (), labels)
    if invertible:
        try:
            theorems.append(_invertibility(setting, matrices))
        except DenominatorError:
            omitted = [*omitted, "That the matrices are invertible, which holds for generic values only."]
    return _export(title, setting, (definitions, theorems), readings, omitted)


def _with_commuting_entries(result: RelationResult) -> tuple[list[Matrix[Scalar]], list[str]]:
    """The result's matrices, in a model if they lie over an algebra; and a reading that says so."""
    items = gathered(result.items, as_written=True)
    if isinstance(items, Words):
        size = items.elements[0].size
        LEAN_STEPS.enforce(10 * len(items.elements) * size**2, "the proof for words of this size")
    matrices = in_common_ring(items.written_out().elements)
    ring = matrices[0].ring
    if not isinstance(ring, PresentedAlgebra):
        return [matrix.over(commutative(ring)) for matrix in matrices], []
    if result.relation == Relation.ANTICOMMUTING:
        reading = f"Each element of {shortened(ring)} is written as the matrix by which it multiplies."
        return [ring.in_model(matrix, ring.regular_model) for matrix in matrices], [reading]
    if any(in_model(matrix.adjoint()) != in_model(matrix).adjoint() for matrix in matrices):
        raise NothingToExportError(f"the adjoint over {shortened(ring)} is not that of its complex matrices.")
    return in_common_ring(list(map(in_model, matrices))), [
        f"Elements of {shortened(ring)} are written as complex matrices."
    ]


def of_result(result: RelationResult) -> Export:
    if not result.exact:
        raise NothingToExportError(ROUNDED)
    code = result.code
    labels = list(result.names)
    if code is None:
        matrices, readings = _with_commuting_entries(result)
        setting = _setting(matrices, labels)
        subject = "the matrices below"
    else:
        setting, readings = setting_of(code, labels), code.notes
        subject = f"the basis matrices of {subject_of(code)}"
    if result.relation == SKEW_HERMITIAN:
        parts = _of_single_matrices(setting, result.failures)
    else:
        parts = _of_pairs(setting, Relation(result.relation), result.failures, labels)
    omitted = []
    if setting.has_parameters and result.failures:
        omitted.append(only_at_sample(code, "The failures"))
    if result.conditions:
        omitted.append("The values of the parameters at which the relation holds.")
    adjective = {"orthogonal": "mutually orthogonal", SKEW_HERMITIAN: "skew-Hermitian"}.get(result.relation)
    verdict = f"are {'' if result.holds else 'not '}{adjective or result.relation}"
    return _export(f"That {subject} {verdict}.", setting, parts, readings, omitted)
