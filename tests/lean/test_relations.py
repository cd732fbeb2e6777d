import pytest

from algebra import (
    InputError,
    IntegersModulo,
    LimitError,
    Matrix,
    QuaternionAlgebra,
    load_code,
    orthogonal_family,
)
from algebra.rings.linear.relations import Relation
from proofs import to_lean, verify_anticommuting, verify_orthogonal, verify_skew_hermitian
from proofs.lean.document import rendered
from proofs.lean.relations import of_matrices

PAULI = [[[0, 1], [1, 0]], [[0, "-I"], ["I", 0]], [[1, 0], [0, -1]]]
WITH_ROOT = [[["sqrt(t)", 0], [0, "-sqrt(t)"]], [[0, "t"], [1, 0]], [[1, 0], [0, "t"]]]
SKEW = [[["I*t", "1 + I*sqrt(2)"], ["-1 + I*sqrt(2)", 0]], [[0, "t"], [1, 0]]]


def test_a_relation_that_holds_is_stated_for_all_pairs(cli, tmp_path):
    run = cli("relations", "alamouti", "--orthogonal", "--lean", "Alamouti.lean")
    assert run.code == 0
    assert "not proved" not in run.err
    text = (tmp_path / "Alamouti.lean").read_text(encoding="utf-8")
    assert "∀ j < 4, ∀ k < 4, j ≠ k → Orthogonal (A j) (A k)" in text


def test_a_relation_that_fails_is_exported_with_its_failures(cli, tmp_path):
    assert cli("relations", "alamouti", "--anticommuting", "--lean", "Alamouti.lean").code == 1
    text = (tmp_path / "Alamouti.lean").read_text(encoding="utf-8")
    assert "[1, 2, 3],  -- 0: Re s1" in text
    assert "(Anticommute (A j) (A k) ↔ k ∉ row failing j)" in text


@pytest.mark.parametrize(
    ("matrices", "theorems"),
    [
        ([[["I"]]], ["relation"]),
        ([[[1]]], ["relation"]),
        (SKEW, ["relation", "other_matrices"]),
    ],
)
def test_skew_hermitian_matrices(matrices, theorems):
    assert to_lean(verify_skew_hermitian(matrices)).theorems == [*theorems, "hypotheses_can_be_met"]


def test_a_failure_with_parameters_is_shown_at_a_sample():
    written = to_lean(verify_anticommuting(WITH_ROOT))
    assert written.theorems == ["other_pairs", "relation", "hypotheses_can_be_met"]
    assert "generic values" in written.omitted[0]
    assert "-- r1 is the conjugate of that" in written.text


def test_quaternions_are_written_as_matrices():
    hamilton = QuaternionAlgebra(-1, -1)
    assert "by which it multiplies" in to_lean(verify_anticommuting([hamilton("e"), hamilton("f")])).text
    assert "as complex matrices" in to_lean(verify_orthogonal([hamilton(1), hamilton("f")])).text


def test_an_adjoint_that_the_model_lacks_is_refused():
    split = QuaternionAlgebra(2, 3)
    with pytest.raises(InputError, match="not that of its complex matrices"):
        to_lean(verify_orthogonal([split(1), split("f")]))


def test_a_ring_that_is_not_in_the_complex_numbers_is_refused():
    ring = IntegersModulo(15)
    with pytest.raises(InputError, match="the entries lie in Z/15"):
        to_lean(verify_anticommuting([Matrix([[ring(3)]]), Matrix([[ring(5)]])]))


def test_rounded_decimals_are_refused_unless_taken_as_written():
    formula = "[0.7071*a, -0.70711*b'; 0.70710678*b, 0.707107*a']"
    with pytest.raises(InputError, match="rounded decimals"):
        to_lean(verify_orthogonal(formula))
    assert "7071*a/10000" in to_lean(verify_orthogonal(load_code(formula, as_written=True))).text


def test_words_are_expanded_up_to_a_limit():
    assert to_lean(verify_anticommuting(orthogonal_family(1))).theorems[0] == "relation"
    with pytest.raises(LimitError, match="steps of arithmetic for Lean"):
        to_lean(verify_anticommuting(orthogonal_family(20)))


def test_invertibility_for_some_values_only_is_left_out():
    matrices = [Matrix(rows) for rows in WITH_ROOT[:2]]
    export = of_matrices("Two matrices.", Relation.ANTICOMMUTING, matrices, invertible=True)
    assert [theorem.name for theorem in export.theorems] == ["relation", "hypotheses_can_be_met"]
    assert "invertible" in export.omitted[0]


def pauli():
    matrices = [Matrix(rows) for rows in PAULI]
    return rendered(of_matrices("Pauli's matrices.", Relation.ANTICOMMUTING, matrices, invertible=True))


def test_lean_accepts_anticommuting_invertible_matrices(lean):
    assert lean.accepts(pauli())


def test_lean_rejects_them_with_a_sign_changed(lean, changed):
    assert lean.rejects(changed(pauli(), "[0, -1]]", "[0, 1]]", in_proofs_too=True), "relation")


def test_lean_accepts_failures_with_a_root_of_a_parameter(lean):
    assert lean.accepts(to_lean(verify_anticommuting(WITH_ROOT)).text)


def test_lean_accepts_which_matrices_are_skew_hermitian(lean):
    assert lean.accepts(to_lean(verify_skew_hermitian(SKEW)).text)


def test_lean_rejects_a_failure_that_is_none(lean, changed):
    text = to_lean(verify_skew_hermitian([[[1]], [["I"]]])).text
    assert lean.rejects(changed(text, "List Nat := [0]", "List Nat := [0, 1]"), "relation")
