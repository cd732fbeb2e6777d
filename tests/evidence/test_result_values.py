"""Results are values: a copy, also from another process, is equal and gives the same outputs."""

import copy
import multiprocessing
import pickle

import pytest

from algebra import (
    CyclicAlgebra,
    QuaternionAlgebra,
    anticommuting_family,
    load_code,
    orthogonal_family,
    quotient_ring,
)
from proofs import (
    analyze,
    analyze_cyclic,
    analyze_quaternion,
    certificate,
    check,
    report,
    verify_anticommuting,
    verify_orthogonal,
    verify_paper,
    verify_skew_hermitian,
)

WITH_CERTIFICATE = {
    "analysis": lambda: analyze("golden", diversity=True, constellation="qpsk", claim="M^2.5"),
    "generic analysis": lambda: analyze(load_code([["x", "t*y"], ["y", "x"]], parameters="t")),
    "relation of a code": lambda: verify_skew_hermitian("silver"),
    "relation with conditions": lambda: verify_anticommuting([[[1, 0], [0, "t"]], [[0, 1], [1, 0]]]),
    "relation of words": lambda: verify_orthogonal(orthogonal_family(30)),
    "relation over an algebra": lambda: verify_anticommuting(anticommuting_family(2)),
    "division algebra": lambda: analyze_quaternion(QuaternionAlgebra("I", 5)),
    "product": lambda: analyze_quaternion(QuaternionAlgebra(2, 7), QuaternionAlgebra(-1, 3)),
    "fibres": lambda: analyze_quaternion(QuaternionAlgebra("y - 1", -1, quotient_ring("y^2"))),
    "residues": lambda: analyze_quaternion(QuaternionAlgebra(2, 7, quotient_ring("Z/15"))),
    "cyclic": lambda: analyze_cyclic(CyclicAlgebra("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2", 2)),
}
RESULTS = WITH_CERTIFICATE | {
    "rounded analysis": lambda: analyze(load_code("golden").to_numpy().round(5)),
    "review": lambda: verify_paper("example-1", "theorem-9"),
    "statement": lambda: verify_paper("corollary-5").statements[0],
    "check": lambda: check(certificate(analyze("silver"))),
}


@pytest.mark.parametrize("name", RESULTS)
def test_copies_are_equal_and_give_the_same_outputs(name):
    result = RESULTS[name]()
    for other in (RESULTS[name](), pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (other, hash(other)) == (result, hash(result))
        assert (other.to_json(), other.evidence) == (result.to_json(), result.evidence)
        assert report(other).text() == report(result).text()
        if name in WITH_CERTIFICATE:
            assert certificate(other) == certificate(result)
    assert len(repr(result)) < 100


def test_different_answers_are_unequal():
    results = [analyze("silver"), analyze("silver", claim="M^3"), verify_orthogonal("silver")]
    assert len(set(results)) == 3


def test_a_pool_of_processes_returns_analyses():
    names = ["golden", "silver"]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.map(analyze, names)
    assert set(results) == set(map(analyze, names))
    assert "The exponent is 5." in check(certificate(results[1])).statement
