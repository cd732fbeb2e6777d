"""Quaternion algebras over Q."""

import itertools
import re
from dataclasses import replace
from fractions import Fraction
from math import gcd

import pytest

from algebra import InputError, QuaternionAlgebra, UndecidedError
from algebra.errors import LimitError, VerificationError
from proofs import analyze_quaternion, to_lean

LARGE_PRIME = 10**29 + 319


@pytest.mark.parametrize(
    ("a", "b", "theorem", "step"),
    [
        (2, 7, "zero_divisor", "p * q = 0"),
        (-2, "-1/7", "division_algebra", "exact definite"),
        (-1, 3, "division_algebra", "ramified (-1) (1) 3 0 1"),
        (3, -1, "division_algebra", "Anisotropic.swap"),
        (3, 3, "division_algebra", "Anisotropic.twist"),
        (-1, LARGE_PRIME, "division_algebra", f"ramified (-1) (1) {LARGE_PRIME} 0"),
    ],
)
def test_each_algebra_gets_its_argument(a, b, theorem, step):
    written = to_lean(QuaternionAlgebra(a, b))
    assert written.theorems == [theorem]
    assert f"def a : Rat := {a}\ndef b : Rat := {b}\n" in written.text
    assert step in written.text
    assert written.omitted == []


def test_the_witnesses_of_ramification_meet_what_lean_checks():
    values = [Fraction(n, d) for n, d in ((-1, 1), (3, 1), (-27, 5), (10, 9), (17, 4), (-21, 125))]
    checked = 0
    for a, b in itertools.product(values, repeat=2):
        text = to_lean(QuaternionAlgebra(str(a), str(b))).text
        found = re.search(
            r":= ramified \((\S+)\) \((\S+)\) (\d+) (\d+) (\d+)\n.*scale \((\S+)\) \((\S+)\)", text
        )
        if found is None:
            continue
        unit, cofactor, n, s, t = map(int, found.groups()[:5])
        root_of_a, root_of_b = map(Fraction, found.groups()[5:])
        slots = (b, a) if "apply Anisotropic.swap" in text else (a, b)
        slots = (-a * b, b) if "apply Anisotropic.twist" in text else slots
        assert slots == (unit * root_of_a**2, n * cofactor * root_of_b**2)
        assert (gcd(n, cofactor), pow(unit, t << s, n), t % 2, t << (s + 1)) == (1, n - 1, 1, n - 1)
        checked += 1
    assert checked > 10


def test_a_zero_divisor_whose_square_is_not_zero_gets_its_conjugate():
    text = to_lean(QuaternionAlgebra(1, 5)).text
    assert "let p : Quaternion a b := ⟨1, 1, 0, 0⟩\n  let q : Quaternion a b := ⟨1, -1, 0, 0⟩" in text


def test_what_else_the_analysis_holds_is_listed():
    result = analyze_quaternion(QuaternionAlgebra(-1, 3), QuaternionAlgebra(2, 5), maximal_order=True)
    places, product, order = to_lean(result).omitted
    assert "ramifies" in places and "product" in product and "maximal order" in order


def test_a_search_that_did_not_end_serves_if_it_found_an_odd_prime():
    result = analyze_quaternion(QuaternionAlgebra(-1, 3))
    even, odd = result.ramified_places
    assert to_lean(replace(result, ramified_places=None, ramified_so_far=[odd])).theorems == [
        "division_algebra"
    ]
    with pytest.raises(UndecidedError, match="odd ramified prime"):
        to_lean(replace(result, ramified_places=None, ramified_so_far=[even]))


def test_a_wrong_place_gives_no_file():
    result = analyze_quaternion(QuaternionAlgebra(-1, 3))
    wrong = [replace(result.ramified_places[1], prime=5)]
    with pytest.raises(VerificationError):
        to_lean(replace(result, ramified_places=wrong))


def test_a_prime_past_the_limit_is_refused():
    result = analyze_quaternion(QuaternionAlgebra(-1, 3))
    huge = [replace(result.ramified_places[1], prime=2**2203 - 1)]
    with pytest.raises(LimitError, match="500 digits"):
        to_lean(replace(result, ramified_places=huge))


@pytest.mark.parametrize("arguments", [("I", 5), (-1, -1, "R"), (-1, 3, "Z"), ("a", "b")])
def test_other_rings_are_refused(arguments):
    with pytest.raises(InputError, match="over Q, and this one is over"):
        to_lean(QuaternionAlgebra(*arguments))


def test_the_command(cli, tmp_path):
    run = cli("quaternion", "--a", "2/9", "--b", "7", "--lean", "out.lean")
    assert run.code == 0
    assert "not proved in Lean: That the algebra ramifies nowhere." in run.err
    assert "theorem zero_divisor" in (tmp_path / "out.lean").read_text(encoding="utf-8")
    assert cli("quaternion", "--a", "I", "--b", "5", "--lean", "other.lean").code == 2


def test_lean_on_a_zero_divisor(lean, changed):
    text = to_lean(QuaternionAlgebra("2/9", 7)).text
    assert lean.accepts(text)
    assert lean.rejects(changed(text, "def b : Rat := 7", "def b : Rat := -7"), "zero_divisor")


def test_lean_on_a_definite_algebra(lean, changed):
    text = to_lean(QuaternionAlgebra(-1, "-1/4")).text
    assert lean.accepts(text)
    assert lean.rejects(changed(text, ":= -1/4", ":= 1/4"), "division_algebra")


def test_lean_on_a_large_prime_that_divides_both(lean, changed):
    prime = 10**6 + 3
    text = to_lean(QuaternionAlgebra(f"{prime}^3/4", prime)).text
    assert lean.accepts(text)
    assert lean.rejects(changed(text, "def b : Rat := ", "def b : Rat := -"), "division_algebra")
