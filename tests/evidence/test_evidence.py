"""Each result says what it rests on, and calls nothing a proof that is not one."""

from dataclasses import replace

import pytest

from algebra import CyclicAlgebra, QuaternionAlgebra, load_code, orthogonal_family, quotient_ring
from proofs import (
    Evidence,
    Method,
    Scope,
    Theorem,
    Tool,
    analyze,
    analyze_cyclic,
    analyze_quaternion,
    certificate,
    check,
    conflict_graph,
    verify_anticommuting,
    verify_orthogonal,
    verify_paper,
    verify_skew_hermitian,
)
from proofs.checker import findings, graphs

NEARLY_ORTHOGONAL = [[[0.707, 0.707]], [[0.707, -0.708]]]
GOLDEN = ("Q(i)", "x^2 - x - 1", "1 - x")


def test_what_may_mislead_is_no_proof():
    exact = Evidence.of(Method.EXACT_ARITHMETIC)
    assert exact.is_proof
    assert not Evidence().is_proof
    assert not exact.joined(Evidence.of(Method.RANDOM_CHANNELS)).is_proof
    assert not exact.joined(Evidence(scope=Scope.INSTANCES)).is_proof


def test_joined_evidence_has_everything_once_and_the_weakest_scope():
    first = Evidence.of(Method.EXACT_ARITHMETIC, theorems=(Theorem.THEOREM_1,), scope=Scope.GENERIC)
    second = Evidence.of(Method.EXACT_ARITHMETIC, Method.LOCAL_INDICES, scope=Scope.EVERY_SIZE)
    assert first.joined(second, first) == Evidence(second.methods, first.theorems, Scope.GENERIC)


@pytest.mark.parametrize(
    ("result", "sentence", "uses_pari"),
    [
        (lambda: verify_orthogonal("alamouti"), "exact arithmetic", False),
        (
            lambda: verify_orthogonal(orthogonal_family(1)),
            "exact products of the Kronecker factors, and the mixed-product rule",
            False,
        ),
        (
            lambda: verify_skew_hermitian(QuaternionAlgebra().generators),
            "exact arithmetic; the adjoint negates e, f and ef, conjugates scalars and transposes",
            False,
        ),
        (lambda: analyze_quaternion(QuaternionAlgebra(2, 7)), "exact multiplication", False),
        (
            lambda: analyze_quaternion(QuaternionAlgebra("I", 5)),
            "exact signs at the real places, and PARI's local symbols checked by the product formula",
            True,
        ),
        (
            lambda: analyze_cyclic(CyclicAlgebra(*GOLDEN, "I")),
            "exact signs at the real places, and PARI at the primes, checked by the reciprocity law",
            True,
        ),
    ],
)
def test_the_sentence_is_made_from_the_evidence(result, sentence, uses_pari):
    found = result()
    assert found.rests_on == str(found.evidence) == sentence
    assert (Tool.PARI in found.evidence.tools) == uses_pari
    assert found.evidence.is_proof
    assert "evidence" not in found.to_json()


def test_rounded_decimals_prove_nothing():
    analysis = analyze(load_code("golden").to_numpy().round(5), claim="M^3")
    relation = verify_orthogonal(NEARLY_ORTHOGONAL)
    for part in (analysis, analysis.claim, analysis.r_pattern, relation):
        assert not part.evidence.is_proof
    assert repr(analysis) == "<analysis of code: exponent 6; claim holds (rounded, not proved)>"
    assert repr(relation) == "<2 matrices: mutually orthogonal within the rounding, not proved>"
    assert verify_orthogonal(NEARLY_ORTHOGONAL, as_written=True).evidence.is_proof


def test_an_analysis_cites_only_the_bounds_that_apply():
    silver = analyze("silver")
    assert Theorem.THEOREM_5 in silver.evidence.theorems
    assert Theorem.THEOREM_5 not in analyze("alamouti").evidence.theorems
    assert (silver.evidence.is_proof, Tool.PARI in silver.evidence.tools) == (True, False)
    assert (silver.r_pattern.evidence.is_proof, silver.r_pattern.evidence.scope) == (False, Scope.SAMPLE)


def test_an_index_brings_in_pari():
    result = analyze("golden", diversity=True)
    with_pari = {bound.statement for bound in result.bounds if Tool.PARI in bound.evidence.tools}
    assert with_pari == {"corollary-16", "corollary-17"}
    # Here the division algebras are diagonal blocks, so only the diversity knows of them.
    blocks = analyze("[a + sqrt(2)*b, 0, a; 0, a - sqrt(2)*b, b]", diversity=True)
    assert Tool.PARI in blocks.evidence.tools


def test_parameters_are_generic_and_fixed_angles_transcendental():
    generic = analyze(load_code([["x", "t*y"], ["y", "x"]], parameters="t"))
    fixed = analyze("damen-b2")
    assert (generic.evidence.scope, Theorem.LINDEMANN in generic.evidence.theorems) == (Scope.GENERIC, False)
    assert (fixed.evidence.scope, Theorem.LINDEMANN in fixed.evidence.theorems) == (Scope.INPUT, True)
    assert repr(generic).endswith("(generic values)>")


def test_the_paper_is_proved_only_where_nothing_is_sampled_or_argued():
    review = verify_paper("lemma-7", "lemma-1", "theorem-4", "theorem-9", "corollary-17")
    assert [each.grounds.is_proof for each in review.statements] == [True, False, False, False, False]
    assumes_theorem_8 = review.statements[-1].grounds
    assert (assumes_theorem_8.theorems, Tool.PARI in assumes_theorem_8.tools) == (("theorem-8",), True)
    assert not review.evidence.is_proof
    assert repr(review.statements[0].evidence) == "'symbolic'"


def test_a_statement_that_is_checked_in_part_or_refuted_does_not_claim_every_size():
    in_part, refuted = (verify_paper(name).statements[0].grounds for name in ("example-6", "theorem-11"))
    assert (in_part.scope, in_part.is_proof) == (Scope.INSTANCES, False)
    assert refuted.scope is Scope.INPUT


def test_a_check_with_something_on_trust_is_no_proof(monkeypatch):
    silver = check(certificate(analyze("silver")))
    assert (silver.evidence.is_proof, Theorem.THEOREM_5 in silver.evidence.theorems) == (True, True)
    from_pari = check(certificate(QuaternionAlgebra(3, "1 + I")))
    assert (from_pari.evidence.is_proof, Tool.PARI in from_pari.evidence.tools) == (False, True)
    monkeypatch.setattr(graphs, "MOST_STEPS", 0)
    assert not check(certificate(analyze("golden"))).evidence.is_proof


def test_a_rejected_certificate_cites_nothing():
    data = certificate(verify_orthogonal(orthogonal_family(1)))
    data["claim"]["failing"] = [0, 1]
    verdict = check(data)
    assert (repr(verdict), verdict.evidence) == ("<certificate rejected>", Evidence())


def test_the_checkers_theorems_have_names_in_the_package():
    assert set(findings.Theorem.__members__) <= set(Theorem.__members__)


@pytest.mark.parametrize(
    ("result", "line"),
    [
        (
            lambda: analyze("golden", claim="M", diversity=True),
            "<analysis of golden: exponent 6, optimal; claim not explained; fully diverse>",
        ),
        (
            lambda: verify_anticommuting([[[1, 0], [0, "t"]], [[0, 1], [1, 0]]]),
            "<2 matrices: not anticommuting in general; (0, 1) fails>",
        ),
        (lambda: analyze_quaternion(QuaternionAlgebra("a", "b")), "<quaternion algebra: division undecided>"),
        (
            lambda: analyze_quaternion(QuaternionAlgebra(3, 7, quotient_ring("Z/15"))),
            "<quaternion algebra: not Azumaya>",
        ),
        (
            lambda: analyze_cyclic(CyclicAlgebra(*GOLDEN, "I"), time_limit=0),
            "<cyclic algebra of degree 2: index undecided>",
        ),
        (lambda: verify_paper("theorem-10").statements[0], "<theorem-10: holds, on instances only>"),
        (lambda: verify_paper("lemma-1", time_limit=0), "<paper, unfinished: 1 undecided>"),
    ],
)
def test_a_repr_claims_only_what_was_proved(result, line):
    assert repr(result()) == line


def test_an_exponent_that_is_not_settled_is_not_called_optimal():
    result = analyze("golden")
    unfinished = replace(result, exponent=replace(result.exponent, lower=5))
    assert repr(unfinished) == "<analysis of golden: exponent between 5 and 6>"


@pytest.mark.parametrize(
    "call",
    [
        lambda code: analyze(code).conflicts,
        lambda code: list(conflict_graph(code).edges),
        lambda code: verify_anticommuting(code).failures,
        lambda code: verify_orthogonal(code).failures,
        lambda code: verify_skew_hermitian(code).failures,
    ],
)
def test_a_code_may_be_given_by_name_file_or_stream(call, root):
    path = root / "algebra/catalogue/silver.toml"
    expected = call(load_code("silver"))
    assert expected
    with path.open() as stream:
        assert [call(source) for source in ("silver", path, str(path), stream)] == [expected] * 4


def test_a_checked_certificate_with_a_parameter_speaks_of_generic_values():
    for corner, scope in (("t", Scope.GENERIC), ("exp(I)", Scope.INPUT), (2, Scope.INPUT)):
        result = verify_orthogonal([[[1, 0], [0, 1]], [[corner, 0], [0, 1]]])
        assert check(certificate(result)).evidence.scope is scope
