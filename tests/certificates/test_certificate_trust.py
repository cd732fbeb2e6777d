"""What a certificate leaves on trust or leaves out: proofs that it cannot hold, decimals, lack of time."""

import json
from types import SimpleNamespace

import pytest

from algebra import CyclicAlgebra, QuaternionAlgebra, UndecidedError, load_code, orthogonal_family
from algebra.deadline import time_limited
from proofs import analyze, analyze_cyclic, analyze_quaternion, certificate, check, verify_orthogonal


@pytest.mark.parametrize(
    "code",
    [
        "[a + sqrt(2)*b, 0, a; 0, a - sqrt(2)*b, b]",
        "[a + sqrt(2)*b, 0; 0, a + sqrt(2)*b + I*sqrt(3)*conj(b) + sqrt(5)*b]",
    ],
    ids=["columns", "blocks"],
)
def test_a_proof_of_diversity_that_is_left_out_names_pari(code):
    result = analyze(code, diversity=True, time_limit=2)
    assert result.diversity.full
    data = certificate(result)
    assert not check(data).trusted
    data["claim"]["diversity"]["parts"][0]["proof"] = None
    without_parts = {"singular_codeword": None, "algebra": None, "min_det": None}
    for each in (data, data | {"kind": "analysis", "claim": data["claim"] | {"diversity": without_parts}}):
        verdict = check(each)
        assert verdict.trusted[0].startswith("The code is fully diverse")
        assert ("PARI" in verdict.trusted[0], "fully diverse" in verdict.statement) == (True, False)


def test_a_division_algebra_without_its_places_names_pari():
    data = certificate(analyze("golden", diversity=True))
    data["claim"]["diversity"]["algebra"]["places"] = []
    verdict = check(data)
    assert "fully diverse" not in verdict.statement
    assert "fully diverse (from PARI" in verdict.trusted[0]


def test_entries_that_may_be_rounded_are_certified_as_written_and_without_diversity():
    code = load_code(load_code("alamouti").to_numpy() * 0.5**0.5)
    assert code.may_be_rounded
    for result in (analyze(code, diversity=True), verify_orthogonal(code)):
        data = certificate(result)
        verdict = check(data)
        assert "as written" in data["label"]
        assert "exactly as written" in verdict.statement
        assert "diverse" not in json.dumps(verdict.to_json())


@pytest.mark.parametrize(
    ("result", "established", "trusted"),
    [
        (lambda: analyze("golden", diversity=True), "The exponent is 6.", "fully diverse"),
        (lambda: analyze_quaternion(QuaternionAlgebra("I", 5)), "central simple", "division algebra"),
        (
            lambda: analyze_cyclic(CyclicAlgebra("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2", 2)),
            "divides 3",
            "index 3",
        ),
        (lambda: orthogonal_family(2, in_algebra=True), "are mutually orthogonal", None),
    ],
)
def test_what_was_proved_is_written_after_the_time_limit(result, established, trusted, monkeypatch):
    found = result()
    # With the clock stopped, every deadline has passed and the grace lasts.
    monkeypatch.setattr("algebra.deadline.time", SimpleNamespace(monotonic=lambda: 0.0))
    with time_limited(0):
        data = certificate(found)
    verdict = check(data)
    assert established in verdict.statement
    assert trusted is None or trusted in verdict.trusted[0]


def test_writing_stops_when_the_grace_is_over(tmp_path):
    result = analyze("silver")
    with pytest.raises(UndecidedError), time_limited(0, grace=0):
        certificate(result, tmp_path / "c.json")
    assert not list(tmp_path.iterdir())
