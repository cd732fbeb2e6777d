"""A family of matrices can do all that a family of words can."""

import numpy
import pytest

from algebra import (
    CyclicAlgebra,
    Family,
    InputError,
    Letter,
    Matrix,
    QuaternionAlgebra,
    anticommuting_family,
    load_code,
    matrix_units,
    orthogonal_family,
    save,
)
from algebra.kronecker.families import X, Z
from algebra.kronecker.words import Word
from proofs import certificate, check, report, verify_anticommuting, verify_orthogonal

VERIFIERS = {"anticommuting": verify_anticommuting, "orthogonal": verify_orthogonal}
CYCLIC = CyclicAlgebra("Q", "x^2 - 2", "-x", 3)
FAMILIES = {
    "lists": lambda: Family("anticommuting", [[[1, 0], [0, -1]], [[0, "sqrt(2)"], [1, 0]]]),
    "a code": lambda: Family("orthogonal", load_code("alamouti").basis),
    "arrays": lambda: Family("orthogonal", orthogonal_family(1).to_numpy()),
    "quaternions": lambda: Family("anticommuting", QuaternionAlgebra(2, 5).basis[1:]),
    "over quaternions": lambda: Family("orthogonal", orthogonal_family(1, in_algebra=True).matrices()),
    "cyclic": lambda: Family("anticommuting", [*CYCLIC.generators, CYCLIC("x*u")]),
    "mixed": lambda: Family("anticommuting", [Word.of([(Z, 1)]), X.matrix]),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_it_is_verified_certified_reported_and_saved(name, tmp_path):
    family = FAMILIES[name]()
    expanded = family.expand()
    assert (family.words, family.letters, family.ell, family.matrices()) == (None, [], None, list(family))
    assert family.to_numpy().shape == (family.count, family.size, family.size)
    verify = VERIFIERS[family.relation]
    assert verify(family).holds and verify(expanded).holds
    assert check(certificate(family)).accepted
    shown = report(family)
    assert shown.text().startswith(f"{family.count} invertible") and "by their products" in shown.text()
    assert "None" not in shown.text() + shown.latex() + shown.markdown()
    save(family, tmp_path / "family.toml")
    assert list(load_code(tmp_path / "family.toml").basis) == expanded
    save(family, tmp_path / "family.tex")
    assert family[1].latex() in (tmp_path / "family.tex").read_text()
    save(family, tmp_path / "family.npz")
    assert load_code(tmp_path / "family.npz").real_symbols == family.count
    save(family, tmp_path / "family.gp")
    assert f"{family.relation} family" in (tmp_path / "family.gp").read_text()


def test_it_has_the_members_of_the_words_that_it_came_from():
    words = anticommuting_family(2, QuaternionAlgebra("a", "b"))
    family = Family(words.relation, words.matrices())
    for member in ("relation", "count", "size", "algebra", "parameters", "verified"):
        assert getattr(family, member) == getattr(words, member)
    assert (family.expand(), repr(family), family[1:3]) == (words.expand(), repr(words), family.elements[1:3])
    assert family != words and "generic values" in report(family).text()
    assert len(matrix_units(Family("anticommuting", anticommuting_family(1).expand()))) == 2


def test_a_given_algebra_holds_the_entries():
    hamilton = QuaternionAlgebra(-1, -1)
    family = Family("anticommuting", [X.matrix, Z.matrix], algebra=hamilton)
    assert (family.algebra, family.size) == (hamilton, 4)
    with pytest.raises(InputError, match="cannot be combined"):
        Family("anticommuting", QuaternionAlgebra(2, 5).generators, algebra=hamilton)


@pytest.mark.parametrize(
    ("relation", "elements", "words"),
    [
        ("anticommuting", [Z.matrix, X.matrix, [[1, "10^-30"], [0, -1]]], "elements 0 and 2"),
        ("orthogonal", [Z.matrix, [[1, 0], [0, 1]]], "elements 0 and 1"),
        ("anticommuting", [Z.matrix, [[0, 1], [0, 0]]], "not invertible"),
        ("anticommuting", [QuaternionAlgebra(1, -1)("e + f")], "not invertible"),
    ],
)
def test_a_false_family_is_rejected(relation, elements, words):
    with pytest.raises(InputError, match=words):
        Family(relation, elements)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("commuting", [Z.matrix]), "not a relation"),
        (("orthogonal", []), "no matrices"),
        (("orthogonal", [Z.matrix, [[1]]]), "matrix 2"),
        (("orthogonal", [Matrix([[1, 0]])]), "square"),
        (("orthogonal", [[[2**-0.5]]]), "sqrt"),
        (("orthogonal", [Z.matrix], 1), "ell"),
        (("orthogonal", [Z.matrix], None, "Q"), "QuaternionAlgebra"),
        (("orthogonal", QuaternionAlgebra(2, 5).basis), "not in its complex model"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(InputError, match=words):
        Family(*arguments)


def test_words_compare_by_their_letters():
    assert Word.of([(Z, 1), (Z, 1)], "I") == Word.of([(Z, 2)], "sqrt(-1)") != Word.of([(Z, 2)])
    assert hash(Word.of([(Z, 1), (Z, 1)])) == hash(Word.of([(Z, 2)]))
    assert anticommuting_family(1)[0] != anticommuting_family(1, QuaternionAlgebra(2, 5))[0]


def quaternion_letters(a, b):
    return [Letter(name, Matrix([[QuaternionAlgebra(a, b)(name)]])) for name in "1ef"]


def test_words_are_a_family_only_if_their_expansions_are():
    one, e, f = quaternion_letters(-1, -1)
    unit = Letter("I2", Matrix.identity(2))
    for first, second in (((e, one), (one, f)), ((e, unit), (unit, f))):
        words = [Word.of([(letter, 1) for letter in letters]) for letters in (first, second)]
        assert "mixed-product" not in verify_anticommuting(words).rests_on
        with pytest.raises(InputError, match="not once they are expanded"):
            Family("anticommuting", words)
    with pytest.raises(InputError, match="not once they are expanded"):
        Family("orthogonal", [Word.of([(letter, 1)]) for letter in quaternion_letters(-1, 3)])


def test_a_family_of_words_has_the_ell_and_the_algebra_of_its_words():
    words = list(anticommuting_family(1))
    assert Family("anticommuting", words, ell=1) == anticommuting_family(1)
    with pytest.raises(InputError, match="ell = 5"):
        Family("anticommuting", words, ell=5)
    with pytest.raises(InputError, match="do not lie over"):
        Family("anticommuting", words, algebra=QuaternionAlgebra(2, 5))


def test_ell_may_be_any_kind_of_integer():
    words = list(anticommuting_family(1))
    assert type(Family("anticommuting", words, ell=numpy.int64(1)).ell) is int
    for huge in (10**5000, -(10**5000)):
        with pytest.raises(InputError, match=r"10{50,}\.\.\."):
            Family("anticommuting", words, ell=huge)
