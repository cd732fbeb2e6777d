import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from algebra import InputError, Matrix, QuaternionAlgebra, number_field, places, quotient_ring
from algebra.errors import VerificationError
from algebra.simple.isomorphisms import QuaternionMap
from proofs import analyze_quaternion

FIELDS = ["y", "y^2 + 1", "y^2 - 5", "y^2 + y + 2", "y^3 - 2", "3*y^2 - 2"]


@st.composite
def numbers(draw, count):
    field = number_field(draw(st.sampled_from(FIELDS)))
    coordinates = st.lists(st.integers(-9, 9), min_size=field.degree, max_size=field.degree).filter(any)
    return field, *(field.from_coordinates(draw(coordinates)) / draw(st.integers(1, 4)) for _ in range(count))


def hilbert_symbol(a, b, p):
    """By searching for a primitive solution of a x^2 + b y^2 = z^2, for squarefree a and b."""
    modulus = 32 if p == 2 else p * p
    squares = {z * z % modulus for z in range(modulus)}
    pairs = [(1, y) for y in range(modulus)] + [(x, 1) for x in range(modulus)]
    return any((a * x * x + b * y * y) % modulus in squares for x, y in pairs)


@given(*[st.sampled_from([s * n for n in (1, 2, 3, 5, 6, 7, 10, 15, 21, 35) for s in (1, -1)])] * 2)
def test_ramification_over_q_matches_a_search_for_solutions(a, b):
    result = analyze_quaternion(QuaternionAlgebra(a, b))
    assert result.ramified_norms == [p for p in (2, 3, 5, 7) if not hilbert_symbol(a, b, p)]
    assert result.ramified_real == (a < 0 and b < 0)


@given(numbers(2))
def test_ramified_places_are_even_in_number_or_there_is_a_zero_divisor(drawn):
    field, a, b = drawn
    algebra = QuaternionAlgebra(a, b, field)
    result = analyze_quaternion(algebra)
    assert len(result.ramified_places) % 2 == 0
    if not result.division:
        divisor = algebra.element(*result.zero_divisor)
        assert divisor and not divisor * divisor.conjugate()


@given(numbers(3), st.integers(0, 2))
def test_the_usual_moves_give_isomorphic_algebras(drawn, move):
    field, a, b, c = drawn
    first, second = (
        QuaternionAlgebra(*x, field) for x in ((a, b), [(b, a), (a, -a * b), (a * c * c, b)][move])
    )
    image = first.isomorphism(second)
    assert (image.e**2, image.f**2, image.e * image.f + image.f * image.e) == (a, b, 0)


@given(numbers(1))
def test_a_and_one_minus_a_split(drawn):
    field, a = drawn
    assume(a != 1)
    split = QuaternionAlgebra(a, 1 - a, field).splitting()
    assert split.f @ split.f == Matrix.identity(2) * (1 - a)


@given(st.lists(st.integers(-9, 9), min_size=4, max_size=4), st.integers(1, 6), st.integers(-3, 3))
def test_ramification_ignores_the_defining_polynomial(c, scale, shift):
    assume(any(c[:2]) and any(c[2:]))
    found = [
        analyze_quaternion(QuaternionAlgebra(f"{c[0]} + {c[1]}*{y}", f"{c[2]} + {c[3]}*{y}", f"{y}^3 - 2"))
        for y in ("y", f"({scale}*y/5 + {shift})")
    ]
    assert len({(x.ramified_real, *x.ramified_norms) for x in found}) == 1


def test_algebras_with_other_ramification_are_not_isomorphic():
    assert QuaternionAlgebra(-1, -1).isomorphism(QuaternionAlgebra(-1, -3)) is None


def test_a_false_map_is_rejected():
    e, f = QuaternionAlgebra(-1, -1).generators
    with pytest.raises(VerificationError):
        QuaternionMap(QuaternionAlgebra(-1, -3), e, f)


@pytest.mark.parametrize(
    ("field", "below"), [("Q", [2, 3]), ("Q(i)", [5]), ("y^2 - 2", ["real", 7]), ("Q", [])]
)
def test_prescribed_ramification(field, below):
    wanted = sorted(place for each in below for place in places(field, each))
    assert QuaternionAlgebra.ramified_at(wanted, field).ramified_places() == wanted


def test_an_odd_number_of_places_is_refused():
    with pytest.raises(InputError, match="even in number"):
        QuaternionAlgebra.ramified_at([2])


def test_fractions_do_not_mislead_the_hilbert_symbol():
    assert analyze_quaternion(QuaternionAlgebra(3, "1/3")).ramified_norms == [2, 3]


def test_a_non_monic_polynomial_keeps_its_generator():
    # With y = sqrt(2)/3 > 0 and its conjugate, 1 - 2y is positive twice; with 3y it would be negative once.
    assert analyze_quaternion(QuaternionAlgebra("1 - 2*y", -1, "9*y^2 - 2")).ramified_real == 0


def test_signs_of_huge_numbers():
    assert analyze_quaternion(QuaternionAlgebra("(1 - y)^401", -1, "y^2 - 2")).ramified_real == 1


@pytest.mark.parametrize(
    ("relations", "dimension", "nilpotent", "degrees"),
    [
        ("y^2", 2, 1, [1]),
        ("(y^2 + 1)^2*(y - 1)", 5, 2, [1, 2]),
        ("x^2, y^2", 4, 3, [1]),
        ("x^2 - 2, y^2 - 2", 4, 0, [2, 2]),
    ],
)
def test_rings_split_into_local_rings(relations, dimension, nilpotent, degrees):
    ring = quotient_ring(relations)
    assert (ring.dimension, len(ring.radical)) == (dimension, nilpotent)
    assert [field.degree for field in ring.residue_fields] == degrees
    assert sum(local.dimension for local in ring.local_rings) == dimension
    assert all(len(local.fibres) == 1 for local in ring.local_rings)
    assert not any(x**dimension for x in ring.radical)
    assert all((1 + x) * (1 + x).inverse() == 1 and not x.is_unit() for x in ring.radical)


def test_a_ring_over_a_number_field():
    ring = quotient_ring("x^2 + 1", "Q(i)")
    assert [field.degree for field in ring.residue_fields] == [2, 2]
    assert not ring("x - I").is_unit()


@pytest.mark.parametrize(
    ("ring", "a", "good"), [("y^2*(y - 1)", "y", [False, True]), ("Z/45", 10, [True, False])]
)
def test_a_non_unit_names_its_fibre(ring, a, good):
    result = analyze_quaternion(QuaternionAlgebra(a, -1, quotient_ring(ring)))
    assert not result.azumaya
    assert sorted(
        zip(map(str, result.algebra.base.fibres), (x.central_simple for x in result.fibres), strict=True)
    ) == list(zip(sorted(x.name for x in result.fibres), good, strict=True))


def test_arithmetic_modulo_n():
    e, f = QuaternionAlgebra(2, 7, quotient_ring("Z/45")).generators
    x = 1 + e + f
    assert (x * x.inverse(), (e * f) ** 2) == (1, 31)


def test_the_command(cli):
    run = cli("quaternion", "--a", "y", "--b", 5, "--field", "y^2 + 1", "--json")
    assert (run.code, run.json["division"], run.json["ramified_norms"]) == (0, True, [5, 5])
    assert len({place["name"] for place in run.json["ramified_places"]}) == 2
    run = cli("quaternion", "--a", "1 + y", "--b", -1, "--ring", "y^2", "--tensor", -1, "3 - y", "--json")
    assert (run.code, run.json["azumaya"], len(run.json["matrix_units"][1][0])) == (0, True, 16)
    assert "Not Azumaya" in cli("quaternion", "--a", "y", "--b", 1, "--ring", "y^2").out
    assert "E21" in cli("quaternion", "--a", -1, "--b", -1, "--tensor", "sqrt(2)", 3).out


def test_symbols_are_undecided_unless_a_zero_divisor_is_evident(cli):
    assert cli("quaternion", "--a", "a", "--b", "b").code == 3
    assert cli("quaternion", "--a", "a", "--b", "1 - a", "--json").json["zero_divisor"] == [
        "1",
        "1",
        "1",
        "0",
    ]


def test_a_hard_factorisation_keeps_what_was_proved(cli):
    hard = "-(2^521 - 1)*(2^607 - 1)*(10^60 + 7)"
    run = cli("quaternion", "--a", -1, "--b", hard, "--time-limit", 0.5, "--json")
    assert (run.code, run.json["division"], run.json["ramified_real"], run.json["ramified_norms"]) == (
        3,
        True,
        1,
        None,
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--a", 0, "--b", 1], "must not be zero"),
        (["--a", 1, "--b", 1, "--field", "y^2 - 1"], "reducible"),
        (["--a", "t", "--b", 1, "--field", "y"], "not defined"),
        (["--a", 1, "--b", 1, "--ring", "Z/4"], "is even"),
        (["--a", 1, "--b", 1, "--ring", "x*y"], "infinite"),
        (["--a", "y", "--b", 1, "--ring", "y^2", "--tensor", 1, 1], "units"),
    ],
)
def test_bad_input(cli, arguments, words):
    run = cli("quaternion", *arguments)
    assert run.code == 2 and words in run.err
