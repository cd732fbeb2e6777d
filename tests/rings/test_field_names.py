from contextlib import suppress

import pytest
import sympy

from algebra import (
    CyclicAlgebra,
    InputError,
    NumberField,
    QuaternionAlgebra,
    number_field,
    places,
    quotient_ring,
)

NOT_NUMBER_FIELDS = [
    *"C R F5 Qi Z/5 RR CC ZZ GF(5) F_5 Q_5 Qp K k c omega Z[i] Q[t] Q(t) Z/5Z Z5 2*C Q(5) Q(-7)".split(),
    *"ℂ ℝ ℤ/5 𝔽₅ ℚ₅".split(),
    *(sympy.RR, sympy.GF(5), sympy.S.Reals, sympy.Symbol("C"), sympy.Symbol("Z") / 5, complex),
]
ENTRIES = [
    number_field,
    lambda field: QuaternionAlgebra.ramified_at([2, 3], field),
    lambda field: CyclicAlgebra(field, "x^2 + 1", "-x", -1),
    lambda field: quotient_ring("s^2", field),
    lambda field: places(field, 5),
]


@pytest.mark.parametrize("name", NOT_NUMBER_FIELDS, ids=str)
def test_the_name_of_another_field_is_not_taken_for_a_polynomial(name):
    for entry in ENTRIES:
        with pytest.raises(InputError) as refusal:
            entry(name)
        assert refusal.value.remedy
    # A quaternion algebra may be over the ring that is meant, but never over Q.
    with suppress(InputError):
        assert not isinstance(QuaternionAlgebra(-1, -1, name).base, NumberField)


@pytest.mark.parametrize(
    ("name", "degree"),
    [
        *((name, 1) for name in ("y", "x", "y - 3", "a - 3", "Q", "QQ", "ℚ", sympy.QQ, sympy.Symbol("y"))),
        *((name, 2) for name in ("y^2+1", "x^2+1", "Z^2 + 1", "Q(sqrt(5))", "α^2 - 2")),
    ],
    ids=str,
)
def test_polynomials_and_forms_are_fields(name, degree):
    assert number_field(name).degree == degree


@pytest.mark.parametrize(
    "name",
    [
        *"Z C K F5 GF(5) Z^2 Q*Q Q+Q*i Z/3*Z/5 Z/(3*5) Z/p Z/15,y^2 Z[i] Z[x]/(x^2) Q[t] Q(i) ℤ".split(),
        *("Q[x, y]/(x^2)", sympy.ZZ, sympy.Symbol("Z")),
    ],
    ids=str,
)
def test_the_name_of_another_ring_is_not_taken_for_a_relation(name):
    with pytest.raises(InputError) as refusal:
        quotient_ring(name)
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("name", "dimension"),
    [("Q", 1), ("y", 1), ("eps^2", 2), ("Z^2 - Z", 2), ("Q[Z]/(Z^2)", 2), ("X^2, Y^2, Z^2", 8)],
)
def test_relations_are_rings(name, dimension):
    assert quotient_ring(name).dimension == dimension


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["quaternion", "--field", "Qp"], "with its prime"),
        (["quaternion", "--field", "Z/5"], "--ring Z/n"),
        (["quaternion", "--field", "Qi"], "Q(i)"),
        (["quaternion", "--ring", "Z[i]"], "ring of integers"),
        (["construct", "anticommuting", "--ell", 1, "--field", "Z_5"], "ring of residues"),
    ],
)
def test_the_commands_name_the_cause(cli, arguments, words):
    run = cli(*arguments, "--a=-1", "--b=-1")
    assert run.code == 2 and words in run.err


def test_no_argument_is_ignored():
    field = number_field("y^2 + 1")
    assert QuaternionAlgebra(2, 3, field, root="I").base is field
    for call in (
        lambda: QuaternionAlgebra(2, 3, field, root="-I"),
        lambda: number_field(field, "-I"),
        lambda: CyclicAlgebra(None, "x^2 + 1", "-x", -1, root=1),
        lambda: quotient_ring("Z/15", "Q(i)"),
        lambda: quotient_ring("Q[x]/(x^2, y^2)"),
    ):
        with pytest.raises(InputError):
            call()
    assert QuaternionAlgebra("i", "j", parameters="i j").parameters == ("i", "j")


def test_places_of_different_fields_differ():
    gaussian, other = places("Q(i)", 5), places("Q(sqrt(-11))", 5)
    assert len({*gaussian, *other, *places("Q", 5)}) == 5
    assert places("Q(sqrt(2))", "real") != places("Q(sqrt(3))", "real")
    with pytest.raises(InputError, match="does not belong"):
        QuaternionAlgebra.ramified_at(gaussian, "Q(sqrt(-11))")


@pytest.mark.parametrize("a", ["4 + sqrt(5)", "4 - sqrt(5)", "sqrt(5)", "-sqrt(5)", "1 + 2*sqrt(5)"])
def test_a_place_is_the_same_whichever_generator_describes_its_field(a):
    fields = ["Q(sqrt(5))", number_field("y^2 + y - 1"), number_field("y^2 - 5", root=-2)]
    first, *others = (QuaternionAlgebra(a, -1, field).ramified_places() for field in fields)
    assert first and all(set(each) == set(first) for each in others)
    assert set(QuaternionAlgebra.ramified_at(first, fields[2]).ramified_places()) == set(first)


def test_a_large_ring_has_the_right_fibres():
    ring = quotient_ring("x^9 - x, y^9 - y")
    assert sum(fibre.field.degree for fibre in ring.fibres) == ring.dimension == 81
    assert sum(fibre.idempotent for fibre in ring.fibres) == 1
    last = ring.fibres[-1]
    assert last.reduce("x^2*y + 1") == last.reduce("x") ** 2 * last.reduce("y") + 1
    assert last.reduce(last.idempotent) == 1 and last.reduce("x^9") == last.reduce("x")
