"""Examples 3 and 4, for every ell."""

import re
from dataclasses import replace

import pytest

from algebra import InputError, QuaternionAlgebra, anticommuting_family, orthogonal_family
from proofs import to_lean, verify_paper
from proofs.lean.document import rendered
from proofs.lean.paper import of_review
from proofs.paper.examples import printed_example_4

OF_EXAMPLE_3 = ["example_3_anticommutes", "example_3_is_invertible"]
OF_EXAMPLE_4 = ["example_4_fails_as_printed", "example_4_corrected", "example_4_repaired"]
SHARED = ["closed_form_of_the_product", "hypotheses_can_be_met"]

# Lists of matrices as plain numbers, so that Lean can compare its families with ours.
ENTRIES = """
open Proof
def entries {α : Type} [OfNat α 0] (parts : α → List Rat) (family : List (Mat α)) : List (List (Rat × Nat)) :=
  family.map fun A =>
    let all := (List.range (A.size ^ 2)).flatMap fun k => parts (A.get (k / A.size) (k % A.size))
    all.zipIdx.filter (·.1 != 0)
def ofQuaternion {K : Type} {a b : K} (q : Quaternion a b) := [q.w, q.x, q.y, q.z]
def ofQuadratic {d : Nat} (p : Quadratic d) := [p.x, p.y]
"""


@pytest.fixture(scope="module")
def review():
    return verify_paper("example-4", "example-3", "theorem-9")


def test_both_examples_are_stated_and_the_rest_is_listed(review):
    written = to_lean(review)
    assert written.theorems == OF_EXAMPLE_3 + OF_EXAMPLE_4 + SHARED
    assert written.omitted[-1] == "The other statements that were checked: theorem-9."


def test_one_statement_brings_only_its_own_definitions(review):
    fourth, third = map(to_lean, review.statements[:2])
    assert third.theorems == OF_EXAMPLE_3 + SHARED
    assert fourth.theorems == OF_EXAMPLE_4 + SHARED
    assert "ConjRing" not in third.text
    assert "example3" not in fourth.text


def test_another_statement_is_refused(review):
    with pytest.raises(InputError, match="only example-3 and example-4"):
        to_lean(review.statements[2])


def test_the_command_writes_an_example_once(cli, tmp_path):
    run = cli("paper", "example-3", "Example 3", "--lean", "out.lean")
    assert run.code == 0
    assert "not proved in Lean: example-3: the closing remark" in run.err
    assert (tmp_path / "out.lean").read_text(encoding="utf-8").count("def example3") == 1


def test_the_command_refuses_other_statements(cli, tmp_path):
    assert cli("paper", "theorem-9", "--lean", "out.lean").code == 2
    assert not (tmp_path / "out.lean").exists()


def _in_quadratic(root):
    def parts(number):
        rational = (number + number.conjugate()) / 2
        return [rational, (number - rational) / root]

    return parts


def _comparison(family, parts, words, our_parts):
    rows = ([x for entry in word.element().entries() for x in our_parts(entry)] for word in words)
    # Lean reads one long list of numbers slowly, so only the places that are not 0 are given.
    ours = [[(int(str(x)), place) for place, x in enumerate(row) if x] for row in rows]
    # The product W is slow to multiply out, and the file has proved its closed form.
    proof = f"by simp only [{family.split()[0]}, W_closed]; decide +kernel"
    return f"example : entries ({parts}) ({family}) = {ours} := {proof}"


def _comparisons(ell):
    gaussian, seventh = _in_quadratic("I"), _in_quadratic("sqrt(-7)")
    third = anticommuting_family(ell, QuaternionAlgebra(2, 3))
    yield _comparison(f"example3 (2 : Rat) 3 {ell}", "ofQuaternion", third, lambda q: q.coordinates)
    if ell == 2:
        return
    i, r = "(.root : Quadratic 1)", "(.root : Quadratic 7)"
    yield _comparison(f"printed {i} {ell}", "ofQuadratic", printed_example_4(ell), gaussian)
    yield _comparison(f"corrected {i} {ell}", "ofQuadratic", orthogonal_family(ell), gaussian)
    yield _comparison(
        f"repaired {r} {ell}",
        "fun q => (ofQuaternion q).flatMap ofQuadratic",
        orthogonal_family(ell, in_algebra=True),
        lambda q: [part for x in q.coordinates for part in seventh(x)],
    )


FALSIFIED = {
    "example_3_anticommutes": ("2 * ℓ + 3", "2 * ℓ + 4"),
    "example_3_is_invertible": ("IsUnit b →", ""),
    "example_4_fails_as_printed": ("printed i", "corrected i"),
    "example_4_corrected": ("MutuallyOrthogonal (corrected", "MutuallyOrthogonal (printed"),
    "closed_form_of_the_product": ("^ ℓ •", "^ (ℓ + 1) •"),
}


def test_lean_accepts_the_examples_with_our_matrices_and_rejects_false_copies(lean, review):
    """One run does it all, since the lemmas take most of the time."""
    export = of_review(review)
    false = [
        replace(each, name=f"false_{each.name}", statement=each.statement.replace(*FALSIFIED[each.name]))
        for each in export.theorems
        if each.name in FALSIFIED
    ]
    text = rendered(replace(export, theorems=[*export.theorems, *false]))
    comparisons = [line for ell in (1, 2) for line in _comparisons(ell)]
    verdict = lean.run("\n".join([text, ENTRIES, *comparisons]))

    start = text[: text.index("theorem false_")].count("\n")
    errors = [int(line) for line in re.findall(r"\.lean:(\d+):\d+: (?:error|warning)", verdict.output)]
    assert all(start < line < text.count("\n") for line in errors), verdict.output[:3000]
    standard = {"propext", "Classical.choice", "Quot.sound"}
    proved = {name for name, axioms in verdict.axioms.items() if axioms <= standard}
    assert proved == {each.name for each in export.theorems}
    assert len(verdict.axioms) == len(proved) + len(FALSIFIED)
