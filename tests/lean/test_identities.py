import re

import pytest
import sympy

from algebra import InputError, Integers, IntegersModulo, LimitError, Matrix, QuaternionAlgebra
from proofs import prove, to_lean, verify_identity

ORTHOGONAL = "A*B' + B*A' = 0"
LEMMA_8 = "(A^-1*B)' = -A^-1*B"
OTHER_SIDE = "A'*B + B'*A = 0"
COMMUTATOR = "(A*A' - A'*A)"


def claims(file):
    """What a reader sees after the definitions, on one line."""
    text = file.text[file.text.index("# The claims") : file.text.index("/-! # Proofs")]
    return " ".join(" ".join(line.partition("--")[0] for line in text.splitlines()).split())


def exported(statement, *assumptions, **numbers):
    return to_lean(prove(statement, assumptions, **numbers))


def with_nearly_every_step():
    """It needs `other side` and `zero norm`, and has each kind of inverse and of number."""
    return exported(
        "K*Type - I + sqrt(2)*at*fun'*C + (n')^-1*(2*I)^-1 = (n^-1)'/2",
        "Type*K = I",
        "C'*C = 0",
        parameters=["at"],
        scalars=["fun"],
    )


def by_a_trace():
    return exported("A*A' = A'*A", f"A*{COMMUTATOR} = {COMMUTATOR}*A")


def test_an_argument_by_a_trace_needs_definite_scalars():
    file = by_a_trace()
    assert ":= S.by_zero_trace" in file.text
    assert "Definite K →" in claims(file)


def test_the_claim_is_the_statement_for_every_size():
    file = exported(LEMMA_8, ORTHOGONAL)
    assert file.theorems == ["identity", "hypotheses_can_be_met"]
    assert file.omitted == []
    assert (
        "∀ (K : Type) [Scalars K], ∀ (n : Nat), ∀ (A B : Square K n), "
        "Invertible A → A * Bᴴ + B * Aᴴ = 0 → (A⁻¹ * B)ᴴ = -A⁻¹ * B def"
    ) in claims(file)
    assert "Definite" not in file.text
    assert not re.search(r"sorry|native_decide|^import|^axiom", file.text, re.MULTILINE)


def test_the_model_has_matrices_that_are_not_zero():
    model = claims(exported(LEMMA_8, ORTHOGONAL)).partition("hypotheses_can_be_met")[2]
    assert "Invertible A ∧ A * Bᴴ + B * Aᴴ = 0" in model
    assert len(re.findall(r"\.ofRows \[\[[^0]", model)) == 2


@pytest.mark.parametrize(
    ("side", "shown"),
    [
        ("A*t/2 - 3*B", "(t/2 : K) • A - (3 : K) • B"),
        ("-(A + B)*A + (t + 1)^2", "-(A + B) * A + ((t + 1)^2 : K) • I"),
        ("t'*(A*B)^2 - (A - B)", "(conj t : K) • (A * B) ^ 2 - (A - B)"),
        ("i*A/t", "i • A * (t • I : Square K n)⁻¹"),
        ("t*(A^-2)'", "t • ((A⁻¹) ^ 2)ᴴ"),
        ("t*A + (-B)", "t • A - B"),
    ],
)
def test_a_formula_keeps_its_shape(side, shown):
    assert f" {shown} = {shown} def" in claims(exported(f"{side} = {side}", scalars=["t"]))


def test_a_statement_without_names_has_its_type():
    assert "(I * I : Square K n) = I" in claims(exported("I*I = 1"))


def test_names_stay_names_and_numbers_are_numbers():
    file = with_nearly_every_step()
    assert "Definite K → ∀ («at» «fun» : K), conj «at» = «at» → ∀ (n' : Nat)," in claims(file)
    assert "∀ (C K' «Type» n : Square K n')," in claims(file)
    assert "K is written K'" in file.text
    assert all(
        step in file.text for step in (":= S.by_other_side", ":= S.by_zero_norm", ":= S.known_inverse")
    )
    assert file.omitted == []


def test_sympy_symbols_cannot_hide_our_names():
    conj, square = sympy.symbols("conj Square", commutative=False)
    assert "(Square' conj' : Square K n)" in claims(
        exported(((conj * square).adjoint(), (conj * square).adjoint()))
    )


def test_definite_scalars_have_a_model_only_with_square_roots():
    assert "sqrt3 ∧ Definite K ∧" in claims(exported("i*sqrt(3)*A = 0", "A'*A = 0"))
    file = exported("exp(2*pi*i/5)*A = 0", "A'*A = 0")
    assert file.omitted == ["That some definite scalars have these constants. The complex numbers do."]
    assert "∧ Definite K" not in claims(file)


@pytest.mark.parametrize(
    ("statement", "assumptions", "reason"),
    [
        ("A = B", ["A = I", "A = 2*I"], "contradict each other"),
        ("A^2*B - B*A^2 = 2*A", ["A*B - B*A = I"], "found none"),
        # Its solutions need a square root that the claim does not have.
        ("i*A^4 = 49*i", ["A^2 = 7", "A' = A", "A*B = B*A", "B^3 = 5*B^0"], "found none"),
    ],
)
def test_assumptions_without_an_example_are_listed(statement, assumptions, reason):
    file = exported(statement, *assumptions)
    *_, omission = file.omitted
    assert reason in omission
    assert "ofRows" not in file.text


def test_a_counterexample_names_its_matrices_and_numbers():
    file = exported("t*A^-1*z' = z*A^-1*t", "A^2 + A + I = 0", parameters=["t"], scalars=["z"])
    assert file.theorems == ["counterexample", "hypotheses_can_be_met"]
    assert re.search(r"let t : K := .* let z : K := .* let A : Square K 1 := \.ofRows", claims(file))
    assert "conj t = t ∧ Invertible A ∧ A ^ 2 + A + I = 0 ∧ (t*conj z : K) • A⁻¹ ≠ (z*t : K) • A⁻¹" in claims(
        file
    )


def test_the_command_writes_the_file_whatever_the_verdict(cli, tmp_path):
    for statement, code, theorem in ((LEMMA_8, 0, "identity"), (OTHER_SIDE, 1, "counterexample")):
        assert cli("prove", statement, "--assume", ORTHOGONAL, "--lean", "P.lean").code == code
        assert f"#print axioms {theorem}" in (tmp_path / "P.lean").read_text(encoding="utf-8")


def test_an_undecided_statement_is_refused():
    with pytest.raises(InputError, match="undecided"):
        to_lean(prove("A = B", ["A*B - B*A = I"], time_limit=0))


@pytest.mark.parametrize(
    ("statement", "assumptions"),
    [("A^500 = I", ["A^2 = I"]), ("(A + B)^12*(A + B) = (A + B)^13", [])],
)
def test_a_derivation_that_lean_cannot_finish_is_refused(statement, assumptions):
    with pytest.raises(LimitError, match="steps of arithmetic on a statement for Lean"):
        exported(statement, *assumptions)


def test_an_identity_of_numbers_keeps_its_formulas():
    file = to_lean(
        verify_identity("conj(1 + I)*(t + 1)^2/2/(1 + sqrt(2))", "(1 - I)*(sqrt(2) - 1)*(t + 1)^2/2")
    )
    assert "[[conj (1 + i)*(t + 1)^2/2/(1 + sqrt2)]]" in file.text
    assert file.theorems == ["identity", "hypotheses_can_be_met"]
    assert file.omitted == []


def test_what_lean_does_not_compute_is_listed():
    rotation = Matrix([["cos(t)", "-sin(t)"], ["sin(t)", "cos(t)"]])
    file = to_lean(verify_identity(rotation @ rotation, "cos(2*t) + 2^(1/3)*exp(I*t)^-1"))
    computed, evaluated, sampled = file.omitted
    assert "left side was computed" in computed
    assert "cos(2*t)" in evaluated
    assert "one sample" in sampled
    assert re.search(r"Sample [^→]* → left [^≠]* ≠ right", claims(file))


def test_whole_numbers_are_exported_as_numbers():
    assert "[[2*3]]" in to_lean(verify_identity("2*3", Integers().one * 6)).text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("1/(t + 1)", "1/(1 + t)"), "divides by a function"),
        (("(e + f)^2", "a + b", QuaternionAlgebra("a", "b")), "the identity is in"),
        (("2*3", "1", IntegersModulo(5)), "the entries lie in"),
    ],
)
def test_other_identities_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        to_lean(verify_identity(*arguments))


def test_lean_accepts_derivations(lean):
    assert lean.accepts(with_nearly_every_step().text)
    assert lean.accepts(by_a_trace().text)


def test_lean_rejects_the_wrong_sign_even_if_the_proof_has_it_too(lean, changed):
    text = changed(exported("(A*B)' = -B'*(-A')").text, "= -Bᴴ * (-Aᴴ)", "= Bᴴ * (-Aᴴ)")
    text, count = re.subn(r"\(\.neg\s+(\(\.adjoint\s+\(\.name\s+1\)\))\)", r"\1", text)
    assert count == 1
    assert lean.rejects(text, "identity")


def test_lean_accepts_a_counterexample_and_no_true_equation_in_its_place(lean, changed):
    text = exported("t*A^-1*B = t*B*A^-1", ORTHOGONAL, parameters=["t"]).text
    assert lean.accepts(text)
    assert lean.rejects(changed(text, "≠ t • B * A⁻¹", "≠ t • A⁻¹ * B"), "counterexample")


def test_lean_rejects_a_changed_identity_of_numbers(lean, changed):
    text = to_lean(verify_identity("(t + 1)^2/(1 + sqrt(2))", "(sqrt(2) - 1)*(t^2 + 2*t + 1)")).text
    assert lean.accepts(text)
    assert lean.rejects(changed(text, "(t + 1)^2", "(t + 1)^3", in_proofs_too=True), "identity")


@pytest.mark.parametrize(
    ("statement", "pair"),
    [
        ("(1+i)^2*A = 2*i*A", '"(1 + I)^2" is 2*i'),
        ("sqrt(2)*sqrt(3)*A = sqrt(6)*A", '"sqrt(6)" is sqrt2*sqrt3'),
        ("2^3*A = 9*A", '"2^3" is 8'),
    ],
)
def test_constants_that_lean_does_not_work_out_are_listed(statement, pair):
    assert pair in to_lean(prove(statement)).omitted[0]


def test_plain_constants_are_not_listed():
    assert to_lean(prove("(i*A/2 - 3*B)' = -i*A'/2 - 3*B'")).omitted == []


def test_a_model_that_lacks_the_assumptions_is_named_so():
    written = to_lean(prove("A*B = B*A", ["A*A = I", "A*A = 2*I"]))
    assert written.theorems == ["identity", "some_hypotheses_can_be_met"]
