"""Constructed families, and users' own."""

import pytest

from algebra import (
    CyclicAlgebra,
    Family,
    InputError,
    IntegersModulo,
    Matrix,
    QuaternionAlgebra,
    anticommuting_family,
    orthogonal_family,
)
from algebra.errors import LimitError
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.words import Letter, Word
from proofs import largest_family, to_lean

MODEL = "hypotheses_can_be_met"
WRITTEN_OUT = ["relation", "invertible", MODEL]
WITH_BLOCKS = ["relation", "invertible", "family_anticommutes", "family_is_invertible", MODEL]


def members(written):
    """The lines of the list `family`."""
    body = written.text.partition("\ndef family ")[2].partition(":=\n")[2].partition("\n\n")[0]
    return [line.strip(" [],") for line in body.splitlines()]


def prose(written):
    return " ".join(written.text.replace("\n-- ", " ").split())


def scaled(family, factors):
    return Family(family.relation, [word.scaled(x) for word, x in zip(family, factors, strict=True)])


def test_the_members_are_those_that_are_printed():
    assert members(to_lean(anticommuting_family(1))) == ["X ⊗ 1", "Y ⊗ 1", "-Z ⊗ e", "-Z ⊗ f", "-Z ⊗ ef"]
    assert members(to_lean(orthogonal_family(size=12))) == [
        "(I 2)^⊙2 ⊙ I 3",
        "i • (X ⊙ I 2 ⊙ I 3)",
        "Y ⊙ I 2 ⊙ I 3",
        "-(i • (Z ⊙ Z ⊙ I 3))",
        "-(Z ⊙ Y ⊙ I 3)",
        "-(i • (Z ⊙ X ⊙ I 3))",
    ]
    assert members(to_lean(orthogonal_family(size=1))) == ["I 1", "i • (I 1)"]


def test_long_words_stay_words():
    written = to_lean(orthogonal_family(64))
    assert members(written)[-1] == "i • (Z^⊙64 ⊙ X)"
    assert "HasShape (family K i) 132 (2 ^ 65)" in written.text


def test_rational_slots_get_a_claim_of_their_own():
    written = to_lean(anticommuting_family(0, QuaternionAlgebra("-2/3", 5)))
    assert written.theorems == ["anticommuting", "invertible", "over_the_rationals", MODEL]
    assert "family Rat (-2/3) (5)" in written.text


@pytest.mark.parametrize(
    ("algebra", "binder", "reading"),
    [
        (("alpha", "sqrt(2)"), "(alpha b : K)", "yours are b = sqrt(2)."),
        (("b", "b"), "(b b' : K)", "yours are b' = b."),
        (("fun", "K"), "(«fun» K' : K)", "K is written K'"),
        ((2, 7, IntegersModulo(15)), "(a b : K)", "yours are a = 2, b = 7."),
    ],
)
def test_the_slots_keep_their_names(algebra, binder, reading):
    written = to_lean(anticommuting_family(0, QuaternionAlgebra(*algebra)))
    assert f"def family (K : Type) [CommRing K] {binder}" in written.text
    assert reading in prose(written)
    assert written.theorems == ["anticommuting", "invertible", MODEL]


def test_the_family_in_an_algebra_names_its_root():
    written = to_lean(orthogonal_family(1, in_algebra=True))
    assert "r * r = -7 → conj r = -r → IsUnit r →" in written.text
    assert written.omitted == [
        "That the matrices stay orthogonal when their quaternions are written as complex matrices."
    ]


def test_real_and_imaginary_scalars_become_variables():
    written = to_lean(scaled(orthogonal_family(0), [-2, "1/3", 2, "t"]))
    assert members(written) == ["-(c1 • (I 2))", "c2 • Z", "c1 • Y", "c3 • X"]
    assert "conj c1 = c1 → IsUnit c1 →\n    conj c2 = -c2 → IsUnit c2 →" in written.text


def _quaternion_words(*texts):
    algebra = QuaternionAlgebra(2, 3)
    return [Word.of([(Letter(text, Matrix([[algebra(text)]])), 1)]) for text in texts]


OWN = Letter("X", Matrix([[0, 2], [1, 0]]))
OTHER_FAMILIES = {
    "matrices": lambda: Family("anticommuting", [Z.matrix, X.matrix]),
    "quaternion matrices": lambda: Family("anticommuting", anticommuting_family(0).matrices()),
    "other quaternions": lambda: Family("anticommuting", _quaternion_words("e + f", "e*f")),
    "a complex phase": lambda: scaled(orthogonal_family(0), ["1 + I"] * 4),
    "a letter of one's own": lambda: Family("anticommuting", [Word.of([(OWN, 1)]), Word.of([(Z, 1)])]),
    "an own letter first": lambda: Family("anticommuting", [Word.of([(x, 1), (Z, 1)]) for x in (OWN, Z)]),
    "a run of own letters": lambda: Family("anticommuting", [Word.of([(x, 1), (OWN, 2)]) for x in (X, Z)]),
    "the same own letter": lambda: Family("anticommuting", [Word.of([(x, 1), (OWN, 1)]) for x in (X, Z)]),
    "unlike ends": lambda: Family(
        "anticommuting",
        [Word.of([(X, 1), (OWN, 1)]), Word.of([(X, 1), (Z, 1)]), Word.of([(Y, 1), (IDENTITY, 1)])],
    ),
    "unlike layouts": lambda: Family("anticommuting", [Word.of([(X, 1)], 1, 2), Word.of([(Y, 1), (Z, 1)])]),
}


@pytest.mark.parametrize("name", OTHER_FAMILIES)
def test_other_families_are_written_out(name):
    written = to_lean(OTHER_FAMILIES[name]())
    assert written.theorems == WRITTEN_OUT
    assert ("written as its matrix" in prose(written)) == ("quaternion" in name)


def test_words_that_anticommute_only_in_their_ring_are_not_stated_for_all_rings():
    word = Word.of([(IDENTITY, 1)], IntegersModulo(2).one)
    with pytest.raises(InputError, match="the entries lie in"):
        to_lean(Family("anticommuting", [word, word]))


def test_a_largest_family_keeps_its_words():
    written = to_lean(largest_family("golden", 6))
    assert written.theorems == WITH_BLOCKS
    assert members(written) == [
        "X ⊙ I 2 ⊙ I 3",
        "Y ⊙ I 2 ⊙ I 3",
        *(f"(-Z) ⊙ ofRows (A {k}) ⊙ I 3" for k in range(3)),
    ]
    assert written.omitted[:2] == [
        "That no family has more than 5 members.",
        "That the last letters of the words lie in the algebra, and are units of it.",
    ]
    assert "over the algebra of golden" in prose(written)


def test_a_largest_family_of_quaternions_needs_no_model():
    written = to_lean(largest_family(QuaternionAlgebra(1, 5), 6))
    assert members(written)[-1] == "-(Z ⊙ I 3) ⊗ ef"
    assert written.omitted == ["That no family has more than 5 members.", "The degree and the index."]


def test_in_odd_degree_the_algebra_gives_only_its_identity():
    assert members(to_lean(largest_family("perfect3", 2))) == ["X ⊙ I 3", "Y ⊙ I 3", "-(Z ⊙ I 3)"]


@pytest.mark.parametrize(
    ("name", "theorems"), [("t", ["relation", "family_anticommutes", MODEL]), ("family", ["relation", MODEL])]
)
def test_with_a_parameter_invertibility_is_left_out(name, theorems):
    written = to_lean(largest_family(CyclicAlgebra("Q", "x^2 - 5", "-x", name, parameters=[name]), 2))
    assert written.theorems == theorems
    assert "generic values only" in written.omitted[-1]


def test_limits():
    with pytest.raises(InputError, match=r"(?s)limit of 516 matrices.*example-3"):
        to_lean(anticommuting_family(257))
    with pytest.raises(LimitError, match="64 different scalars"):
        to_lean(scaled(anticommuting_family(31), range(2, 67)))
    with pytest.raises(LimitError, match="5,000 letters"):
        to_lean(Family("anticommuting", [Word.of([(Z, 5001)])]))
    with pytest.raises(LimitError, match="steps"):
        to_lean(Family("anticommuting", [Word.of([(OWN, 40)])]))


@pytest.mark.parametrize(
    "arguments",
    [("anticommuting", "--ell", 1), ("orthogonal", "--size", 6), ("largest", "--code", "alamouti")],
)
def test_the_commands(cli, tmp_path, arguments):
    assert cli("construct", *arguments, "--lean", "out.lean").code == 0
    assert "#print axioms invertible" in (tmp_path / "out.lean").read_text(encoding="utf-8")


def test_a_densest_code_points_to_analyze(cli, tmp_path):
    run = cli("construct", "densest", "--size", 2, "--lean", "out.lean")
    assert run.code == 2
    assert "azumaya analyze FILE --lean" in " ".join(run.err.split())
    assert not (tmp_path / "out.lean").exists()


def test_lean_accepts_words_over_quaternions(lean):
    assert lean.accepts(to_lean(anticommuting_family(2, QuaternionAlgebra("-2/3", 5))).text)


def test_lean_accepts_orthogonal_words(lean):
    long = orthogonal_family(size=3 << 300)
    words = [long[0], long[7].scaled(2), long[8].scaled("fun"), *long[-3:]]
    assert lean.accepts(to_lean(Family("orthogonal", words)).text)


def test_lean_accepts_a_largest_family(lean):
    assert lean.accepts(to_lean(largest_family("golden", 6)).text)


def test_lean_rejects_a_false_family_even_with_a_proof_to_match(lean, changed):
    """The list as data is changed with the statement, so it is the sign rule that has to notice."""
    text = to_lean(Family("anticommuting", [Word.of([(Z, 40), (x, 1)]) for x in (X, Y)])).text
    text = changed(text, "Z^⊙40 ⊙ Y", "Z^⊙40 ⊙ X").replace("(.Z, 40), (.Y, 1)", "(.Z, 40), (.X, 1)")
    assert lean.rejects(text, "anticommuting")
