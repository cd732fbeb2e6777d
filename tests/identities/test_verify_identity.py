import json

import numpy as np
import pytest
import sympy

from algebra import (
    CyclicAlgebra,
    InputError,
    Matrix,
    QuaternionAlgebra,
    UndecidedError,
    anticommuting_family,
    clifford_algebra,
    exact,
    quotient_ring,
    symbol_algebra,
    tensor_product,
)
from proofs import (
    Scope,
    certificate,
    check,
    report,
    verify_identity,
    verify_orthogonal,
    verify_skew_hermitian,
)

Q = QuaternionAlgebra("a", "b")
E, F = Q.generators
X, Y = Q.generic_element("x"), Q.generic_element("y")
GOLDEN = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "g", parameters="g")
ROTATION = Matrix([["cos(t)", "-sin(t)"], ["sin(t)", "cos(t)"]])
CASES = [
    (("sqrt(5 + 2*sqrt(6))", "sqrt(2) + sqrt(3)"), []),
    (("sqrt(2)", "1.41421356237309504880"), None),
    (("cos(t)^2 + sin(t)^2", 1), []),
    (("(t + 1)^2", "t^2 + 1"), ["t"]),
    (("t^2", -1), None),
    (("1/(t - 1)", "1/(t + 1) + 2/3"), ["t^2 - 4"]),
    (("sqrt(1 + t^2)^2", "1 + t^2"), []),
    ((sympy.Symbol("z") * sympy.Symbol("z").conjugate(), sympy.Symbol("z") ** 2), ["z^2 - z*conjugate(z)"]),
    ((ROTATION @ ROTATION.adjoint(), 1), []),
    ((ROTATION, np.eye(2)), ["sin(t/2)"]),
    (([[1, "s", 0]], "Matrix([[1, 2, 0]])"), ["s - 2"]),
    (([[0, "s", 0]], 0), ["s"]),
    (("(e + f)^2", "a + b", Q), []),
    ((E * F, "-f*e"), []),
    ((E * F, F * E), None),
    ((E**4, -1), ["a^2 + 1"]),
    (("(1 + e)^-1", "(1 - e)/(1 - a)", Q), []),
    (("(1 + e)^-1*2", "1 - e", QuaternionAlgebra()), []),
    (((X * Y).reduced_norm(), X.reduced_norm() * Y.reduced_norm()), []),
    ((X * E, E * X), ["a*x3", "x2"]),
    (("conj(I*t)*e", "e", Q), None),
    (("(t^2 - 1)/(t - 1)", 2), None),
    (("[[(t^2 - 1)/(t - 1)*t, 0], [0, 2]]", 2), ["t + 2"]),
    (("u^2", "I", GOLDEN), ["g - I"]),
    (("u*x + x*u", "u", GOLDEN), []),
    (("(e + f)^3", "a + b", symbol_algebra("a", "b", 3)), []),
    (("(e1*e2*e3)^2", 1, clifford_algebra([1, 1, "c"])), ["c + 1"]),
    (("(e1 + e6)^2", 2, clifford_algebra([1] * 6)), []),
    (("(e ⊗ e)*(f ⊗ f)", "(f ⊗ f)*(e ⊗ e)", tensor_product(Q, Q)), []),
    ((Q.matrices(2)([[0, "e"], ["f", 0]]) ** 2, [["e*f", 0], [0, "-e*f"]]), []),
    ((anticommuting_family(1)[0], anticommuting_family(1)[1]), None),
    (("(1 + y)^2", "1 + 2*y", quotient_ring("y^2")), []),
    (("(e + f)^2", 0, QuaternionAlgebra(2, 3, "GF(5)")), []),
    (("(e + f)^2", 0, QuaternionAlgebra(2, 3, "Z")), None),
    (("e^2", 1, QuaternionAlgebra("t", 3, "Q[t]")), ["t - 1"]),
]


@pytest.mark.parametrize(("arguments", "conditions"), CASES, ids=range(len(CASES)))
def test_verdicts_conditions_and_certificates(arguments, conditions):
    result = verify_identity(*arguments)
    assert bool(result) is result.holds is (conditions == [])
    assert (result.conditions is None) == (conditions is None)
    assert sorted(map(str, result.conditions or ())) == sorted(conditions or ())
    verdict = check(json.loads(json.dumps(certificate(result))))
    assert (verdict.accepted, verdict.trusted) == (True, [])
    assert f"it is {'true' if result.holds else 'false'} that" in verdict.statement
    assert ("are equal" in report(result).text()) == result.holds


def test_the_checker_multiplies_a_formula_out_itself():
    data = certificate(verify_identity("(e + f)^2", "a + b", Q))
    assert "it is true that (e + f)^2 = a + b" in check(data).statement
    data["claim"]["statement"][0][1][1] = 3
    assert not check(data).accepted


def test_a_cancelled_denominator_is_still_named():
    result = verify_identity("(t^2 - 1)/(t - 1)", "t + 1")
    assert (result.holds, result.nonzero) == (True, [exact("t - 1")])
    assert verify_identity("[[t/t, 0], [0, 1]]", 1).nonzero == [exact("t")]
    assert verify_identity("1/(e*e*e*e + 1)", 0, Q).nonzero == [exact("a^2 + 1")]


def test_a_failure_speaks_of_generic_values():
    assert verify_identity("t", 0).evidence.scope is Scope.GENERIC
    assert verify_identity("t", "t").evidence.scope is Scope.INPUT


def test_a_generic_element_over_a_complex_centre_has_complex_coordinates():
    real, gaussian = (QuaternionAlgebra(-1, -1, field).generic_element() for field in ("Q", "Q(i)"))
    assert verify_identity(real.star(), real.conjugate())
    assert not verify_identity(gaussian.star(), gaussian.conjugate())
    assert not verify_identity((gaussian * "x0").star(), gaussian.star() * "x0")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("A*B", "B*A"), "use prove"),
        (("A'", "A"), "use prove"),
        (("e*f", "f*e"), "algebra=A"),
        (("[[A*B, 0], [0, 1]]", "[[B*A, 0], [0, 1]]"), "use prove"),
        (([["e*f"]], [["f*e"]]), "algebra=A"),
        (("i*j", "j*i"), "algebra=A"),
        (([["conj(z)", 0]], [["z", 0]]), "z is not real"),
        (("re(t)*e", "I*e", Q), "t is not real"),
        (("t = 1", 1), "is an equation"),
        ((0.1 + 0.2, 0.3), "may be rounded"),
        (([[1, 2]], [[1], [2]]), "1 x 2"),
        (([[1, 2]], 1), "not square"),
        ((E, GOLDEN("u")), "cannot be combined"),
        (("i*j", "k", Q), "could be a quaternion"),
        ((None, 1), "left: "),
        ((1, 1, "Q"), "not an algebra"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        verify_identity(*arguments)


def test_what_a_certificate_cannot_hold():
    many = QuaternionAlgebra().matrices(5).generic_element()
    for result in (verify_identity("y", "y", QuaternionAlgebra(1, 1, "GF(9)")), verify_identity(many, many)):
        with pytest.raises(UndecidedError):
            certificate(result)


def test_the_involution_of_quaternions_is_named():
    algebra = QuaternionAlgebra(-1, -7)
    result = verify_orthogonal([algebra.one, algebra("f")])
    assert result.holds and not verify_orthogonal([algebra.one.matrix(), algebra("f").matrix()]).holds
    assert "not the conjugate transpose" in result.notes[0] and "conjugate transpose" in report(result).text()
    algebra = QuaternionAlgebra(-7, -1)
    assert all(x.star().matrix() == x.matrix().adjoint() for x in algebra.basis)
    assert "that is the conjugate transpose" in verify_skew_hermitian(algebra.generators).notes[0]
