"""Certificates that are well formed and false, and statements that must say no more than was checked."""

import json
import os
import subprocess
import sys

import pytest

from algebra import InputError, Matrix, QuaternionAlgebra, UndecidedError, anticommuting_family, quotient_ring
from proofs import certificate, check, verify_orthogonal, verify_skew_hermitian
from proofs.checker import clock, verdicts
from tests.checker.test_checker import STORED, changed

X = {"name": "x", "kind": "real", "radians": None}
ANGLE = {"name": "z", "kind": "unit", "radians": "1"}
RATIONAL_EMBEDDING = {"near": ["0", "0"], "radius": "1", "conjugate": []}


def made(kind, claim, **ring):
    plain = {"polynomial": ["0", "1"], "embedding": None, "variables": [], "relations": [], "modulus": None}
    return STORED["matrices"] | {"kind": kind, "ring": plain | ring, "claim": claim}


def in_x(*coefficients):
    return [[str(c), 0, k] for k, c in enumerate(coefficients) if c]


def cyclic(relation, sigma, variable=X):
    claim = {"sigma": sigma, "gamma": in_x(1), "places": [], "index": 1, "norm": in_x(1)}
    return made("cyclic", claim, variables=[variable], relations=[relation])


def matrices(relation, entries, failing=None, algebra=None, **ring):
    claim = {
        "relation": relation,
        "algebra": algebra,
        "matrices": [[[x]] for x in entries],
        "failing": failing,
    }
    return made("matrices", claim, **ring)


# Q(i) x Q(2 cos(2 pi/7)) x Q, where sigma has order 6 and orbits of 2, 3 and 1 roots.
THREE_FIELDS = (
    in_x(5, 9, -2, 5, -6, -4, 1),
    in_x("-2910/1807", "-121/1807", "-12/13", "1399/1807", "1242/1807", "-287/1807"),
)
EQUALS_ONE = [[["1", 0, 1, 0], ["-1", 0, 0, 0]], [["1", 0, 0, 1], ["-1", 0, 0, 0]]]
# (z - 1) x = 0, although exp(i) - 1 is a number that has an inverse.
KILLS_X = [[["1", 0, 1, 0, 1], ["-1", 0, 0, 0, 1]], [["1", 0, 0, 1, 1], ["-1", 0, 0, 0, 1]]]
TIE = ("claim.frames", lambda frames: [frames[0] | {"verdict": "tie", "other": [2, 1]}])
FALSE = {
    "sigma fixes a factor": (cyclic(*THREE_FIELDS), "differ by units"),
    "sigma fixes a nilpotent's root": (cyclic(in_x(0, 0, 1), in_x(0, -1)), "differ by units"),
    "exp(i) is 1": (
        matrices("anticommuting", [[["1", 0, 0, 0]]], variables=[ANGLE], relations=EQUALS_ONE),
        "leave exp(1 i) free",
    ),
    "exp(i) - 1 is a zero divisor": (
        matrices("anticommuting", [[["1", 0, 0, 0, 1]]], variables=[ANGLE, X], relations=KILLS_X),
        "leave exp(1 i) free",
    ),
    "a real square root of -1": (
        matrices(
            "skew-hermitian",
            [in_x(0, 1)],
            [0],
            variables=[X],
            relations=[in_x(1, 0, 1)],
            embedding=RATIONAL_EMBEDDING,
        ),
        "let x be real",
    ),
    "the zero ring": (
        matrices("anticommuting", [[], []], variables=[X], relations=[in_x(3)]),
        "more than one element",
    ),
    "a tie with a copy of the point": (
        changed("frames", ("claim.points", lambda x: [*x, x[1]]), TIE),
        "the points are distinct",
    ),
    "a tie with the same codeword": (
        changed(
            "frames",
            ("claim.basis", lambda x: [x[0], x[0]]),
            ("claim.frames", lambda x: [x[1] | {"Y": [[["0", "0"]]], "decision": [0, 1], "other": [1, 0]}]),
        ),
        "the other codeword",
    ),
    "a negative determinant": (changed("analysis", ("claim.diversity.min_det.0", [["-1", 0]])), "in order"),
    "an empty interval": (changed("analysis", ("claim.diversity.min_det.0", [["1", 0]])), "in order"),
    "a complex determinant": (changed("analysis", ("claim.diversity.min_det.1", [["1", 1]])), "are real"),
}


@pytest.mark.parametrize("name", FALSE)
def test_false_certificates_are_rejected(name):
    data, step = FALSE[name]
    verdict = check(data)
    assert not verdict.accepted
    assert step in verdict.failing


def test_a_frame_counts_once():
    with pytest.raises(InputError, match="appears twice"):
        check(changed("frames", ("claim.frames", lambda x: [x[0], x[0]])))


def nilpotent_zero():
    return certificate(verify_skew_hermitian([Matrix([[quotient_ring("x^2", "Q(i)").zero]])]))


def residues():
    ring = quotient_ring("Z/15")
    return certificate(verify_orthogonal([Matrix([[ring(3)]]), Matrix([[ring(5)]])]))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lambda: cyclic(in_x(-1, 0, 1), in_x(0, -1)), "R is a Galois algebra. It has index 1"),
        (lambda: cyclic(in_x(-2, 0, 1), in_x(0, -1), X | {"name": "t"}), "sigma(t) = -t"),
        (lambda: certificate(verify_orthogonal([[["sqrt(1 + t^2)*exp(I)"]], [["I"]]])), "z = exp(1 i)"),
        (nilpotent_zero, "Conjugation on R is formal"),
        (residues, "Conjugation on R is the identity"),
        (
            lambda: certificate(anticommuting_family(1, QuaternionAlgebra("a", "b"))),
            "over the fractions of R",
        ),
        (
            lambda: matrices("anticommuting", [[[]] * 4], algebra={"a": [], "b": [], "places": None}),
            "degenerate",
        ),
        (lambda: STORED["matrices-parameters"], "complex z and its conjugate z_bar"),
        (lambda: STORED["analysis-singular"], "the integer combinations"),
        (
            lambda: changed(
                "matrices-parameters", ("ring.variables.0.name", "i"), ("ring.variables.2.name", "i_")
            ),
            "generic real i__,",
        ),
    ],
)
def test_true_certificates_say_what_their_words_mean(data, words):
    assert words in check(data()).statement


@pytest.mark.parametrize("name", STORED)
def test_no_time_is_no_verdict(name):
    with pytest.raises(UndecidedError, match="neither accepted nor rejected"):
        check(STORED[name], time_limit=0)


def test_reading_and_products_of_zeros_consult_the_clock(write, monkeypatch):
    """The clock runs out at its thousandth reading, which the ring alone does not reach."""
    numbers = write("numbers.json", json.dumps([1] * 2000))
    zeros = matrices("anticommuting", [[]] * 100)
    for data in (numbers, zeros):
        monkeypatch.setattr(clock, "monotonic", iter(range(10**6)).__next__)
        with pytest.raises(UndecidedError):
            check(data, time_limit=1000)
    assert check(matrices("anticommuting", [[]] * 2), time_limit=1000)


def test_the_time_limit_exits_3(cli, write, monkeypatch):
    path = write("c.json", json.dumps(STORED["analysis"]))
    assert cli("check", path, "--time-limit", 0).code == 3
    monkeypatch.setattr(verdicts, "TIME_LIMIT", 0)
    assert verdicts.main([str(path)]) == 3


def test_the_program_on_files_that_it_cannot_read(tmp_path, write, capsys, monkeypatch):
    for path in (tmp_path, tmp_path / "missing.json", write("bytes.json", b"\xff\xfe\xfd")):
        assert verdicts.main([str(path)]) == 2
        assert capsys.readouterr().err.startswith("error: ")

    def exhausted(path):
        raise MemoryError

    monkeypatch.setattr(verdicts, "read", exhausted)
    assert verdicts.main(["c.json"]) == 2


def test_a_closed_pipe_leaves_the_exit_code_alone(root, monkeypatch):
    path = str(root / "tests/certificates/matrices.json")
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        command = [sys.executable, "-m", "checker", path]
        done = subprocess.run(command, cwd=root / "proofs", stdout=pipe, stderr=subprocess.PIPE, check=False)
        assert (done.returncode, done.stderr) == (0, b"")
        monkeypatch.setattr(sys, "stdout", pipe)
        assert verdicts.main([path]) == 0


def test_a_verdict_that_cannot_be_written_exits_2(root, write, monkeypatch, capsys):
    with write("read-only.txt", "").open() as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        assert verdicts.main([str(root / "tests/certificates/matrices.json")]) == 2
    assert "cannot be written" in capsys.readouterr().err
