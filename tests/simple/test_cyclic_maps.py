"""Splittings, isomorphisms and prescribed invariants of cyclic algebras."""

import itertools
from fractions import Fraction

import pytest

from algebra import CyclicAlgebra, CyclicMap, InputError, Matrix, UndecidedError, VerificationError, places
from proofs import certificate, check

CUBIC = ("Q", "x^3 + x^2 - 2*x - 1", "x^2 - 2")
FIFTH_ROOTS = "x^4 + x^3 + x^2 + x + 1"


def assert_is_an_isomorphism(found):
    basis = found.source.basis
    images = list(map(found, basis))
    for (x, first), (y, second) in itertools.islice(
        itertools.product(zip(basis, images, strict=True), repeat=2), 0, None, 7
    ):
        assert found(x * y) == first * second
    rows = [x.entries() if isinstance(x, Matrix) else x.coordinates for x in images]
    assert Matrix(rows).is_invertible()


@pytest.mark.parametrize(
    "arguments",
    [
        ("Q", "x^2 + x + 1", "x^2", 7),
        (*CUBIC, "13/8"),
        ("Q(i)", FIFTH_ROOTS, "x^2", 5),
        ("Q(i)", "2*x - I", "x", 3),
    ],
)
def test_splittings(arguments):
    algebra = CyclicAlgebra(*arguments)
    found = algebra.splitting()
    assert_is_an_isomorphism(found)
    assert all(entry in algebra.centre for entry in found("1 + x*u").entries())
    assert found("1 + x*u").det() == algebra("1 + x*u").reduced_norm()
    assert algebra.ramified_places() == []


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("Q(i)", "x^2 - 5", "-x", "I"), ("y^2 + 1", "x^2 - y", "-x", 5)),
        ((*CUBIC, 2), (*CUBIC[:2], "1 - x - x^2", 4)),
        (
            ("Q", "x^3 + 3*x^2 - 1", "-x^2 - 3*x - 1", -30),
            ("Q", "x^3 + 15*x^2 + 14*x + 3", "-3*x^2 - 44*x - 28", -60),
        ),
        # The two fields share a quadratic one.
        (("Q", FIFTH_ROOTS, "x^2", 1), ("Q", "x^4 - x^3 - 4*x^2 + 4*x + 1", "x^2 - 2", 1)),
        (("Q", "x", 0, 2), ("Q", "x - 1", 1, 3)),
    ],
)
def test_isomorphisms(first, second):
    assert_is_an_isomorphism(CyclicAlgebra(*first).isomorphism(CyclicAlgebra(*second)))


def test_what_has_no_map():
    division = CyclicAlgebra(*CUBIC, 2)
    assert division.splitting() is None and [place.prime for place in division.ramified_places()] == [2, 7]
    # This is the opposite algebra, which ramifies at the same places.
    assert division.isomorphism(CyclicAlgebra(*CUBIC, 4)) is None
    assert CyclicAlgebra(*CUBIC, 1).isomorphism(CyclicAlgebra("Q", "x^2 + 1", "-x", 1)) is None
    with pytest.raises(InputError, match="different centres"):
        division.isomorphism(CyclicAlgebra("Q(i)", *CUBIC[1:], 2))
    with pytest.raises(UndecidedError):
        CyclicAlgebra(*CUBIC, 13).splitting(time_limit=0)


def test_a_false_map_is_rejected():
    algebra = CyclicAlgebra(*CUBIC, 2)
    x, u = algebra.generators
    assert CyclicMap(algebra, x, u * x)("u") == u * x
    for images in ((x + 1, u), (x, 2 * u), (x, u * u)):
        with pytest.raises(VerificationError):
            CyclicMap(algebra, *images)


@pytest.mark.parametrize(
    ("invariants", "field", "degree"),
    [
        ({2: "1/2", "real": "1/2"}, "Q", 2),
        ({2: "1/4", 3: "3/4"}, "Q", 4),
        ({2: "1/6", 3: "1/3", "real": "1/2"}, "Q", 6),
        ({2: "1/8", 3: "7/8"}, "Q", 8),
        ({3: "1/4", "1 + I": "3/4"}, "Q(i)", 4),
        ({2: "1/3", "3, 1 + y": "2/3"}, "y^2 + 5", 3),
        ({1.4: "1/2", "y": "1/4", 3: "1/4"}, "y^2 - 2", 4),
        ({}, "Q(i)", 1),
    ],
)
def test_prescribed_invariants(invariants, field, degree):
    algebra = CyclicAlgebra.with_invariants(invariants, field)
    assert algebra.degree == algebra.index() == degree
    assert sorted(map(str, algebra.invariants().values())) == sorted(invariants.values())
    assert check(certificate(algebra)).accepted


def test_each_invariant_is_at_its_own_place():
    first, second = places("Q(i)", 5)
    found = CyclicAlgebra.with_invariants([(first, Fraction(1, 3)), (second, "-1/3")], "Q(i)", degree=6)
    assert (found.degree, {k: str(x) for k, x in found.invariants().items()}) == (
        6,
        {first: "1/3", second: "2/3"},
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (({2: "1/3"},), "add up to 1/3"),
        (({2: "2/3", "real": "1/3"},), "0 or 1/2"),
        (({2: "1/2", "2": "1/2"},), "given twice"),
        (({5: "1/2", 3: "1/2"}, "Q(i)"), "more than one place"),
        (({2: "1/3", 3: "2/3"}, "Q", 4), "no multiple"),
        (({2: "1/17", 3: "16/17"},), "past the limit"),
        (([2, 3],), "not a place with"),
    ],
)
def test_impossible_invariants(arguments, words):
    with pytest.raises(InputError, match=words):
        CyclicAlgebra.with_invariants(*arguments)
