"""The checker collects typed facts, and its sentences are made from them."""

import math

from algebra import QuaternionAlgebra, split_product
from proofs import analyze, certificate, check, verify_orthogonal
from proofs.checker import facts, verdicts
from proofs.checker.findings import Source, Theorem, Trusted
from tests.checker.test_checker import STORED, changed


def test_a_fact_is_established_or_trusted_and_never_both():
    shown = verdicts.check(STORED["quaternion-division"]).findings
    assert (facts.Plain.DIVISION_ALGEBRA in shown.established, shown.trusted) == (True, [])
    believed = verdicts.check(changed("quaternion-division", ("claim.places", []))).findings
    assert facts.Plain.DIVISION_ALGEBRA not in believed.established
    assert believed.trusted == [Trusted(facts.Plain.DIVISION_ALGEBRA, Source.PARI_FOR_QUATERNIONS)]


def test_a_theorem_that_is_used_twice_is_cited_once():
    data = certificate(split_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3)))
    one = [["1", 0]]
    claim = data["claim"]
    claim["isomorphism"] = {"a": claim["a"], "b": claim["b"], "e": [[], one, [], []], "f": [[], [], one, []]}
    assert verdicts.check(data).findings.theorems == [Theorem.AZUMAYA_CRITERION, Theorem.EQUAL_RANK]


def test_only_hamiltons_adjoint_is_called_a_conjugate_transpose():
    statements = [
        check(certificate(verify_orthogonal(QuaternionAlgebra(-1, b).generators))).statement for b in (-1, 3)
    ]
    assert all("The adjoint negates" in statement for statement in statements)
    assert ["conjugate transpose" in statement for statement in statements] == [True, False]


def test_a_conflict_inside_a_tied_symbol_joins_no_groups():
    result = analyze([["x + I*conj(x)/2", "0"], ["0", "y"]], constellation="8psk")
    assert result.conflicts == [(0, 1)]
    established = verdicts.check(certificate(result)).findings.established
    assert facts.Bounded(facts.Quantity.GROUPS, 2, 2) in established


def test_a_sign_is_decided_however_close_the_numbers():
    """The two bounds differ only after some 300 bits, beyond the first precision that is tried."""
    data = certificate(analyze("[a + sqrt(2)*b, 0; 0, a - sqrt(2)*b]"))
    root = math.isqrt(2 * 10**200)
    sqrt_2 = data["claim"]["basis"][2][0][0]
    for digits, accepted in ((root, True), (root + 1, False)):
        bounds = [[[f"{digits}/{10**100}", 0]], sqrt_2]
        data["claim"]["diversity"] = {"singular_codeword": None, "algebra": None, "min_det": bounds}
        assert check(data).accepted == accepted
