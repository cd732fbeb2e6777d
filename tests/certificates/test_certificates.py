"""Results become certificates that the checker accepts."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from algebra import (
    CyclicAlgebra,
    InputError,
    QuaternionAlgebra,
    UndecidedError,
    anticommuting_family,
    load_code,
    orthogonal_family,
    quotient_ring,
    split_product,
)
from proofs import (
    analyze,
    analyze_cyclic,
    certificate,
    certify,
    check,
    simulate,
    verify_anticommuting,
    verify_orthogonal,
    verify_skew_hermitian,
)

NILPOTENT = quotient_ring("x^2, z^2", "Q(i)")
GOLDEN = ("Q(i)", "x^2 - x - 1", "1 - x")
CASES = [
    (lambda: analyze("silver"), "The exponent is 5."),
    (lambda: analyze("golden"), "The exponent is 6."),
    (lambda: analyze("silver", constellation="8psk"), "The exponent is 6."),
    (lambda: analyze("damen-b2"), "z = exp(1/4 i)"),
    (lambda: analyze("mimo-3"), "The exponent is 5."),
    (lambda: analyze("abba", diversity=True), "not fully diverse"),
    (
        lambda: analyze(load_code([["x*exp(I*t)/(1 + u^2)", "y"], ["y/(u + I)", "x"]], parameters="t u")),
        "generic real u",
    ),
    (
        lambda: anticommuting_family(50, QuaternionAlgebra("a", "b")),
        "103 given invertible matrices of size 2^50",
    ),
    (lambda: verify_anticommuting(anticommuting_family(2, QuaternionAlgebra("a", "b"))), "are anticommuting"),
    (
        lambda: orthogonal_family(50),
        "104 given invertible matrices of size 2^51 over R are mutually orthogonal",
    ),
    (lambda: orthogonal_family(50, in_algebra=True), "D is a division algebra. The 104"),
    (lambda: orthogonal_family(size=12), "2^2 * 3"),
    (lambda: verify_anticommuting(orthogonal_family(1)), "[0, 1] fails"),
    (
        lambda: verify_anticommuting(anticommuting_family(1, QuaternionAlgebra("a", "b")).expand()),
        "root^2 - a",
    ),
    (lambda: anticommuting_family(1, QuaternionAlgebra("x - 1", 3, NILPOTENT)), "2 x 2 matrices over D"),
    (lambda: verify_anticommuting(CyclicAlgebra(*GOLDEN, "I").generators), "are not anticommuting"),
    (lambda: verify_skew_hermitian("alamouti"), "[0] fails"),
    (lambda: verify_orthogonal([[["2^(1/3)*exp(2*pi*I/3)"]], [[1]]]), "not mutually orthogonal"),
    (lambda: QuaternionAlgebra("I", 5), "division"),
    (lambda: QuaternionAlgebra(2, 7).splitting(), "split"),
    (lambda: QuaternionAlgebra("a", "-a"), "split"),
    (lambda: QuaternionAlgebra("x", 3, NILPOTENT), "not an Azumaya"),
    (lambda: QuaternionAlgebra(3, 7, quotient_ring("Z/15")), "not an Azumaya"),
    (
        lambda: split_product(
            QuaternionAlgebra("2 + x + I", 3, NILPOTENT), QuaternionAlgebra(-1, "z + 5", NILPOTENT)
        ),
        "M_2 of",
    ),
    (lambda: CyclicAlgebra(*GOLDEN, "I"), "index 2, so it is a division algebra"),
    (lambda: CyclicAlgebra(*GOLDEN, -1), "index 1"),
    (lambda: CyclicAlgebra("Q", "x^6 + x^3 + 1", "x^2", -1), "index 2, so it is not"),
    (
        lambda: certify("mimo-8", np.zeros((8, 8)), np.ones(8), np.full(8, 1 + 1j), "64qam"),
        "several minimisers in 1",
    ),
    (
        lambda: certify(
            "damen-b2", **simulate("damen-b2", "8psk", receive=1, snr=9, frames=5), constellation="8psk"
        ),
        "only minimiser in 5",
    ),
]


@pytest.mark.parametrize(
    ("result", "established"), CASES, ids=[f"{k}: {words}" for k, (_, words) in enumerate(CASES)]
)
def test_accepted_with_nothing_on_trust(result, established):
    verdict = check(json.loads(json.dumps(certificate(result()))))
    assert (bool(verdict), verdict.trusted) == (True, [])
    assert established in verdict.statement


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("alamouti", "is 1."),
        ("silver", "is 4/7."),
        ("golden", "is 1/5."),
        ("perfect3", "is 1/49."),
        ("perfect4", "is 1/1125."),
        ("srinath-rajan-4x2", "is 1/25."),
        ("damen-b2", "lies between 0 and"),
        ("tarokh-g4", "is 16."),
    ],
)
def test_diversity_and_the_least_determinant_have_nothing_on_trust(name, least):
    verdict = check(certificate(analyze(name, diversity=True)))
    assert "is fully diverse" in verdict.statement
    assert f"The least det(XX*) {least}" in verdict.statement
    assert (verdict.trusted, verdict.evidence.is_proof) == ([], True)


@pytest.mark.parametrize(
    ("result", "claim"),
    [
        (lambda: QuaternionAlgebra(3, "1 + I"), "division algebra"),
        (lambda: CyclicAlgebra("Q(i)", "x^2 - 3", "-x", "1 + I"), "has index 2"),
        (lambda: analyze(load_code("[2*a + b, 3*b]", kind="real"), diversity=True), "det(XX*) is 4 ("),
    ],
)
def test_what_is_not_checked_is_only_listed_as_trusted(result, claim):
    verdict = check(certificate(result()))
    assert (claim in verdict.trusted[0], claim in verdict.statement) == (True, False)


@pytest.mark.parametrize(
    "result",
    [
        lambda: analyze(load_code("golden").to_numpy().round(5)),
        lambda: verify_orthogonal([[[0.707, 0.707]], [[0.707, -0.708]]]),
        lambda: analyze(load_code([["x*sqrt(1 + t^2)", "x"]], parameters="t")),
        lambda: QuaternionAlgebra("1/t", 2),
        lambda: analyze_cyclic(CyclicAlgebra(*GOLDEN, "I"), time_limit=0),
        lambda: certify("mimo-1", [[np.nan]], [[1]], [1], "bpsk"),
    ],
)
def test_no_certificate_without_a_proof(result):
    with pytest.raises(UndecidedError):
        certificate(result())


def test_only_results_have_certificates():
    with pytest.raises(InputError, match="no certificate"):
        certificate("silver")


@pytest.mark.parametrize(
    "command",
    [
        "relations silver --orthogonal",
        "analyze golden",
        "construct anticommuting --ell 3",
        "construct orthogonal --ell 3 --in-algebra --latex",
        "quaternion --a 1+y --b 3 --ring y^2 --tensor -1 y+2",
        "cyclic --field y^2+1 --extension x^2-5 --sigma=-x --gamma y",
    ],
)
def test_commands_write_certificates(cli, command):
    assert cli(*command.split(), "--certificate", "c.json").code == command.startswith("relations")
    run = cli("check", "c.json", "--json")
    assert (run.code, run.json["accepted"], run.json["trusted"]) == (0, True, [])
    assert "on trust       nothing" in cli("check", "c.json").out


def test_the_frames_in_a_certificate(cli, root):
    command = (
        "certify",
        "golden",
        root / "examples/golden-k-best.npz",
        "--constellation",
        "16qam",
        "--scale",
        "unit",
        "--certificate",
        "c.json",
    )
    cli(*command)
    assert "among the 108 given frames only" in check("c.json").statement
    cli(*command, "--certificate-frames", "8-10,62")
    assert (
        "only minimiser in 2, one of several minimisers in 0, not a minimiser in 2"
        in check("c.json").statement
    )
    assert [cli(*command, "--certificate-frames", text).code for text in ("200", "3-1", "x")] == [2, 2, 2]


def test_rounded_decimals_give_an_answer_and_no_file(cli, write, tmp_path):
    write("near.toml", "basis = [[[0.707, 0.707]], [[0.707, -0.7072]]]")
    run = cli("analyze", "near.toml", "--certificate", "c.json", "--json")
    assert (run.code, run.json["exact"], "no certificate" in run.err, (tmp_path / "c.json").exists()) == (
        3,
        False,
        True,
        False,
    )


def test_the_checker_runs_alone(root, tmp_path):
    shutil.copytree(root / "proofs/checker", tmp_path / "checker")
    certificate(analyze("silver"), tmp_path / "c.json")
    command = [sys.executable, "-X", "importtime", "-m", "checker", "c.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert json.loads(done.stdout)["accepted"]
    assert not loaded & {"algebra", "proofs", "numpy", "sympy", "cypari"}


@pytest.mark.parametrize("code", ["ciod2", "mimo-1", "[a + sqrt(2)*b, 0; 0, a - sqrt(2)*b]"])
def test_a_code_in_a_number_field_is_fully_diverse_without_trust(code):
    verdict = check(certificate(analyze(code, diversity=True)))
    assert "degree 1 over a field" in verdict.statement
    assert "so the code is fully diverse" in verdict.statement
    assert not any("fully diverse" in claim for claim in verdict.trusted)


def test_a_certificate_may_leave_out_the_minimum_determinant():
    data = certificate(analyze("golden", diversity=True))
    data["claim"]["diversity"]["min_det"] = None
    verdict = check(data)
    assert ("is fully diverse" in verdict.statement, verdict.trusted) == (True, [])
