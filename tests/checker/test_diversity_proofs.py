"""False proofs of diversity and false minimum determinants, which the checker has to refuse."""

import pytest

from algebra import InputError, load_code
from proofs import analyze, certificate, check
from tests.checker.test_checker import STORED, changed

PART = "claim.diversity.parts.0"
WITNESS = f"{PART}.proof.1"
ZERO, ONE, TWO = [], [["1", 0]], [["2", 0]]
IDENTITY = [[ONE, ZERO], [ZERO, ONE]]


def multiple_of_identity(factor, size=8):
    return [[str(factor * (j == k)) for j in range(size)] for k in range(size)]


@pytest.mark.parametrize(
    ("name", "changes", "step"),
    [
        ("descent", [(f"{WITNESS}.steps", [multiple_of_identity(1)])], "the last lattice lies in 2 times"),
        ("descent", [(f"{WITNESS}.steps", [multiple_of_identity(4)])], "holds 2 times the one before"),
        ("descent", [(f"{WITNESS}.steps", [multiple_of_identity(6)])], "holds 2 times the one before"),
        ("descent", [("claim.diversity.codeword.0", "3")], "attains the upper bound"),
        ("layers", [(f"{WITNESS}.ring", lambda ring: ring[1:])], "D is a ring with 1"),
        ("layers", [(f"{WITNESS}.step", [[ONE, ONE], [TWO, ZERO]])], "eD lies in D + De"),
        ("layers", [(f"{WITNESS}.step", [[ZERO, ONE], [ONE, ZERO]])], "the code lies in the first codeword"),
        ("layers", [(f"{WITNESS}.first", [[ONE, ONE], [ONE, ONE]])], "the first codeword is invertible"),
        ("layers", [(f"{WITNESS}.rank", 3)], "larger than A/AX"),
        ("layers", [(f"{WITNESS}.units.basis", lambda units: units[:2])], "larger than A/AX"),
        ("layers", [(f"{WITNESS}.units.basis", lambda units: [units[0]] * 4)], "the basis is independent"),
        ("layers", [(f"{WITNESS}.units.layers", 2)], "the units lie in the layers"),
        ("layers", [(f"{PART}.group", [TWO, [["1", 1]]])], "coefficients lie in the group"),
        ("layers", [(f"{PART}.group", [ONE, TWO])], "basis is independent"),
        ("layers", [(f"{PART}.group", [[["1", 0], ["1", 1]], ONE])], "basis is reduced"),
        ("layers", [(f"{PART}.group", [ONE, [["1", 0], ["1", 1]]])], "basis is reduced"),
        ("layers", [(f"{PART}.proof", ["form", None])], "XX* is a multiple"),
        ("layers", [("claim.diversity.codeword", ["0"] * 4), ("claim.diversity.min_det", [[], []])], "not 0"),
        ("power", [(f"{WITNESS}.power.exponent", 1)], "the given multiple"),
        ("parts", [("claim.diversity.parts", lambda parts: parts[:1])], "each symbol lies in one part"),
        (
            "parts",
            [(f"{PART}.symbols", [0, 2]), ("claim.diversity.parts.1.symbols", [1, 3])],
            "no conflict joins",
        ),
        ("parts", [("claim.diversity.parts.1.group", [TWO])], "whole multiples"),
        ("parts", [("claim.diversity.parts.1.group", [[["-1", 0]]])], "positive"),
    ],
)
def test_a_false_step_is_named(name, changes, step):
    assert step in check(changed(f"diversity-{name}", *changes)).failing


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("descent", [(f"{WITNESS}.prime", "4")], "a prime"),
        ("descent", [("ring.variables.0.radians", None)], "no parameters"),
        ("layers", [(f"{WITNESS}.units", None)], "either units or a power"),
        ("layers", [(f"{WITNESS}.ring_proof.0", "layers")], "inside layers"),
        ("parts", [(f"{PART}.first_column", None)], "square matrices"),
    ],
)
def test_a_malformed_proof_is_refused(name, changes, cause):
    with pytest.raises(InputError, match=cause):
        check(changed(f"diversity-{name}", *changes))


def borrowed(name, code):
    """The certificate of a singular code, with the proof of diversity of a code that is much like it."""
    data = certificate(analyze(code))
    assert data["ring"] == STORED[f"diversity-{name}"]["ring"]
    data["claim"]["diversity"] = changed(f"diversity-{name}")["claim"]["diversity"] | {"min_det": None}
    return data | {"kind": "diversity"}


def test_a_singular_code_cannot_borrow_a_descent():
    code = load_code("damen-b2", values={"p": "exp(I/4)"})
    assert "the zeros modulo 2 lie in the next lattice" in check(borrowed("descent", code)).failing


def test_a_singular_code_cannot_borrow_a_space_of_units():
    data = borrowed("layers", load_code("[x, 2*y'; y, x']"))
    data["claim"]["diversity"]["parts"][0]["proof"][1]["step"] = [[ZERO, TWO], [ONE, ZERO]]
    assert "the units lie in the layers" in check(data).failing


def test_a_step_with_algebraic_eigenvalues_is_refused():
    data = borrowed("power", load_code("[x, 2*exp(-i)*y'; exp(i)*y, x']"))
    witness = data["claim"]["diversity"]["parts"][0]["proof"][1]
    witness["step"] = data["claim"]["basis"][2]
    witness["power"]["factor"] = [["2", 0, 0, 0]]
    assert "the factor is transcendental" in check(data).failing


@pytest.mark.parametrize("left_out", [f"{WITNESS}.ring_proof", f"{WITNESS}.units.proof", f"{PART}.proof"])
def test_a_proof_that_is_left_out_takes_the_determinant_with_it(left_out):
    verdict = check(changed("diversity-layers", (left_out, None)))
    assert [claim.split(" (")[0] for claim in verdict.trusted] == [
        "The code is fully diverse",
        "The least det(XX*) is 1",
    ]
    assert ("fully diverse" in verdict.statement, "lies between 0 and 1." in verdict.statement) == (
        False,
        True,
    )


def test_a_lower_bound_above_the_groups_is_not_established():
    larger = [("claim.diversity.codeword.0", "2"), ("claim.diversity.min_det", [[["16", 0]]] * 2)]
    for changes in (larger, [(f"{PART}.group", None)]):
        verdict = check(changed("diversity-layers", *changes))
        assert (len(verdict.trusted), "lies between 0 and" in verdict.statement) == (1, True)


def test_an_analysis_certificate_still_speaks_of_diversity():
    """It is the kind that diverse codes were released with."""
    data = certificate(analyze("alamouti"))
    data["claim"]["diversity"] = {"singular_codeword": None, "algebra": None, "min_det": None}
    assert ("is fully diverse" in check(data).statement, check(data).trusted) == (True, [])
    singular = certificate(analyze("[x, 0; 0, y]", constellation="bpsk"))
    singular["claim"]["diversity"] = data["claim"]["diversity"]
    assert "every basis matrix has full rank" in check(singular).failing
    without_places = check(changed("analysis", ("claim.diversity.algebra.places", [])))
    assert "fully diverse (from PARI" in without_places.trusted[0]
