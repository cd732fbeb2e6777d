"""Quaternion algebras over Z, Z[1/n], Q[t], R, C, Q_p and GF(q), and Hilbert symbols."""

import itertools
import math

import pytest
import sympy

from algebra import (
    InputError,
    LimitError,
    NotInvertibleError,
    QuaternionAlgebra,
    UndecidedError,
    anticommuting_family,
    exact,
    hilbert_symbol,
    load_code,
    number_field,
    places,
    quotient_ring,
    save,
    tensor_product,
)
from proofs import analyze_quaternion, certificate, report


@pytest.mark.parametrize(
    ("spellings", "name"),
    [
        (["R", "RR", "ℝ", " R ", sympy.RR, sympy.S.Reals], "R"),
        (["C", "CC", "ℂ"], "C"),
        (["Q_5", "Q_{5}", "ℚ₅", "Qp(5)"], "Q_5"),
        (["GF(25)", "GF(5^2)", "GF(5**2)", "GF(5²)", "F_25", "F_{25}", "𝔽₂₅"], "GF(25)"),
        (["GF(5)", sympy.GF(5)], "GF(5)"),
        (["GF(729)", "GF(27^2)"], "GF(729)"),
        (["Z", "ZZ", "ℤ", "Z[1/1]", sympy.ZZ], "Z"),
        (["Z[1/6]", "Z[1/12]", "Z[1/2, 1/3]"], "Z[1/6]"),
        (["Q[t]", "QQ[t]", "ℚ[t]"], "Q[t]"),
    ],
)
def test_names(spellings, name):
    assert {str(QuaternionAlgebra(-1, -1, each).base) for each in spellings} == {name}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1, 1, "GF(4)"), "characteristic 2"),
        ((1, 1, "GF(15)"), "not a power of a prime"),
        ((1, 1, "GF(1)"), "not a power of a prime"),
        ((1, 1, "GF(2 5)"), "finite field"),
        ((1, 1, "Q_6"), "not a prime"),
        ((1, 1, "Q_p"), "with its prime"),
        ((1, 1, "Z[1/0]"), "divides by zero"),
        ((1, 1, "Q[i]"), "Q.i."),
        ((1, 1, "Q[e]"), "generators"),
        ((5, 1, "GF(5)"), r"zero in GF\(5\)"),
        (("1/5", 1, "GF(5)"), r"zero in GF\(5\)"),
        ((0, 1, "Z"), "must not be zero"),
        (("1/2", 1, "Z"), "not in Z"),
        (("1/3", 1, "Z[1/2]"), "not in Z"),
        (("1/t", 1, "Q[t]"), "not in Q"),
        (("I*t", 1, "Q[t]"), "not in Q"),
        (("I", 1, "R"), "not in R"),
        (("sqrt(2)", 1, "Q_7"), "no one element"),
        (("a", 1, "R"), "not defined"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        QuaternionAlgebra(*arguments)


@pytest.mark.parametrize("name", ["GF(3^999)", f"GF({'7' * 200})", f"Q_{'7' * 200}", "Q(zeta_99999)"])
def test_limits(name):
    with pytest.raises(LimitError):
        QuaternionAlgebra(1, 1, name)


@pytest.mark.parametrize(
    ("a", "b", "ring", "primes"),
    [
        (-1, -1, "Z", [2]),
        (-15, 49, "Z", [2, 3, 5, 7]),
        (-1, 11 * (2**89 - 1), "Z", [2, 11, 2**89 - 1]),
        ("1/2", -1, "Z[1/2]", []),
        (3, 5, "Z[1/3]", [2, 5]),
        ("t^2 + 1", "3*(t - 1)^2", "Q[t]", ["t - 1", "t^2 + 1"]),
        (2, 3, "Q[t]", []),
    ],
)
def test_where_it_fails_to_be_azumaya(cli, a, b, ring, primes):
    keys = cli("quaternion", f"--a={a}", f"--b={b}", "--ring", ring, "--json").json
    assert (keys["azumaya"], keys["non_azumaya_primes"]) == (not primes, list(map(str, primes)))
    assert [fibre["central_simple"] for fibre in keys["fibres"]] == [False] * len(primes)
    assert (keys["division"], keys["ring"]) == (None, ring)


def test_out_of_time_the_easy_primes_are_kept():
    result = analyze_quaternion(QuaternionAlgebra(3, (2**89 - 1) * (2**107 - 1), "Z"), time_limit=0)
    assert (result.non_azumaya_primes, [x.name for x in result.fibres_so_far]) == (None, ["p = 2", "p = 3"])
    assert "2ab is not a unit" in report(result).text()


def test_arithmetic_stays_in_the_ring():
    lipschitz = QuaternionAlgebra(-1, -1, "Z")
    x = lipschitz("1 + e")
    assert (x.is_unit(), lipschitz("e").inverse(), x.reduced_charpoly()) == (
        False,
        -lipschitz("e"),
        [1, -2, 2],
    )
    with pytest.raises(NotInvertibleError):
        x.inverse()
    with pytest.raises(UndecidedError):
        lipschitz.is_division()
    assert lipschitz != QuaternionAlgebra() == lipschitz.extended(number_field("Q"))
    assert QuaternionAlgebra(-1, -1, "Z[1/2]")("1 + e").inverse() == "(1 - e)/2"
    assert QuaternionAlgebra("t", 3, "Q[t]").subs({"t": 2}) == QuaternionAlgebra(2, 3)
    assert QuaternionAlgebra(-1, -1, "R")("sqrt(2)*e") ** 2 == -2


@pytest.mark.parametrize("order", [3, 5, 9, 27, 1000003**2])
def test_every_algebra_over_a_finite_field_splits(order):
    field = QuaternionAlgebra(1, 1, f"GF({order})").base
    for a, b in itertools.product(filter(None, itertools.islice(field._elements(), 6)), repeat=2):
        algebra = QuaternionAlgebra(a, b, field)
        result = analyze_quaternion(algebra)
        e, f = result.matrix_images
        assert (e @ e, f @ f, e @ f) == (e**0 * a, f**0 * b, -(f @ e)) and e.ring is field
        divisor = algebra(result.zero_divisor)
        assert divisor and not divisor * divisor and result.division is algebra.is_division() is False


def test_the_real_and_complex_numbers():
    for a, b in itertools.product((2, "sqrt(2) - 2", -3), repeat=2):
        real = QuaternionAlgebra(a, b, "R")
        assert real.is_division() == (exact(a) < 0 and exact(b) < 0) == (real.splitting() is None)
        assert real.is_division() or all(x.is_real() for x in real.splitting()("e + f").entries())
        assert QuaternionAlgebra(a, b, "C").zero_divisor() ** 2 == 0
    hamilton = QuaternionAlgebra(-1, -1, "R")
    assert (hamilton.matrices(3).index(), tensor_product(hamilton, hamilton).index()) == (2, 1)


def has_primitive_zero(a, b, p):
    """For squarefree a and b, a solution to this precision lifts."""
    modulus = 16 if p == 2 else p**2
    squares = {(z * z % modulus, z % p > 0) for z in range(modulus)}
    return any(
        (a * x + b * y - z) % modulus == 0 and (i or j or k)
        for (x, i), (y, j), (z, k) in itertools.product(squares, repeat=3)
    )


@pytest.mark.parametrize("p", [2, 3, 5])
def test_p_adic_fields_against_counting(p):
    for a, b in itertools.product((-1, 2, 3, -5, 6, 10), repeat=2):
        splits = has_primitive_zero(a, b, p)
        assert hilbert_symbol(a, b, p) == (1 if splits else -1)
        assert analyze_quaternion(QuaternionAlgebra(a, b, f"Q_{p}")).division is (not splits)


def test_a_p_adic_splitting_is_given_only_with_exact_entries(cli):
    assert QuaternionAlgebra(2, 7, "Q_5").zero_divisor() ** 2 == 0
    with pytest.raises(UndecidedError, match="no exact entries"):
        QuaternionAlgebra(-1, -1, "Q_5").splitting()
    run = cli("quaternion", "--a=-1", "--b=-1", "--field", "Q_5", "--json")
    assert (run.code, run.json["division"], run.json["zero_divisor"]) == (0, False, None)


@pytest.mark.parametrize("ring", ["Z", "R", "Q_2", "GF(9)", "Q[t]"])
def test_no_certificate_speaks_of_another_ring(ring):
    with pytest.raises(UndecidedError):
        certificate(QuaternionAlgebra(-1, -1, ring))


def test_roots_of_unity_by_name():
    assert number_field("Q(zeta_8)") == number_field("Q(ζ₈)") == number_field("Q(i, sqrt(2))")
    assert QuaternionAlgebra("zeta_5", 2, "Q(zeta_5)").a == exact("exp(2*pi*I/5)")
    assert [QuaternionAlgebra(-1, -1, f"Q(zeta_{n})").is_division() for n in (2, 3, 5, 7)] == [
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("field", "a", "b"), [("y^2 - 23", "y", "y + 5"), ("y^3 - 2", "-y", "y - 3"), ("y^2 + 1", "y", 10)]
)
def test_symbols_agree_with_the_ramified_places_under_every_name(field, a, b):
    ramified = QuaternionAlgebra(a, b, field).ramified_places()
    for place in (place for below in ("real", 2, 3, 5, 23) for place in places(field, below)):
        names = [place] if place.is_real else [place, str(place), [place.prime, place.generator]]
        assert {hilbert_symbol(a, b, name, field) for name in names} == {-1 if place in ramified else 1}


def test_real_places_by_their_roots():
    for root in (-4.8, "-4.796", {"real": -5}, {"real": "-sqrt(23)"}):
        assert hilbert_symbol("y", -1, root, "y^2 - 23") == -1
    assert [hilbert_symbol("sqrt(5)", -1, root, "Q(sqrt(5))") for root in (-2.2, 2.2)] == [-1, 1]
    assert {hilbert_symbol(-1, -3, name) for name in ("real", "oo", math.inf, sympy.oo, 0, 0.0, -1)} == {-1}


@pytest.mark.parametrize(
    ("place", "field", "words"),
    [
        (5, "Q(i)", "more than one place above"),
        ("real", "y^2 - 2", "more than one real place"),
        ("real", "Q(i)", "no real place"),
        (1.0, "Q(i)", "no real root"),
        (4, "Q", "not a prime ideal"),
        (1, "Q", "not a prime ideal"),
        ("1/2", "Q", "not a prime ideal"),
        ("3 + 4*I", "Q(i)", "not a prime ideal"),
        (["2 + I", "2 - I"], "Q(i)", "not a prime ideal"),
        ([], "Q", "not a prime ideal"),
        (2.0, "Q", "a prime or a real root"),
        (0.1, "y^2 - 2", "not clearly near"),
        (40.5, "y^2 - 2", "not clearly near"),
        ("sqrt(23)", "y^2 - 23", "a real root or the generator"),
        (1.4, "Q(sqrt(2), sqrt(3))", "several generators"),
        ({"prime": 2}, "Q", "does not name a place"),
        (None, "Q", "not a number"),
    ],
)
def test_unclear_places(place, field, words):
    with pytest.raises(InputError, match=f"^place: .*{words}"):
        hilbert_symbol(2, 3, place, field)


@pytest.mark.parametrize("extension", ["toml", "gp", "npz", "mat"])
@pytest.mark.parametrize(("a", "ring"), [(1, "GF(9)"), (1, "Z/15"), ("1 + y", "y^2")])
def test_a_family_that_is_not_complex_is_not_saved_as_one(tmp_path, a, ring, extension):
    algebra = QuaternionAlgebra(a, 1, ring if ring[0] == "G" else quotient_ring(ring))
    with pytest.raises(InputError, match="not complex numbers"):
        save(anticommuting_family(1, algebra), tmp_path / f"family.{extension}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ring", ["Z", "R", "C", "Q[t]"])
def test_the_model_has_plain_numbers(tmp_path, ring):
    algebra = QuaternionAlgebra(-1, -1, ring)
    assert algebra("1 + e + f").matrix().adjoint() == QuaternionAlgebra()("1 - e - f").matrix()
    save(anticommuting_family(1, algebra), tmp_path / "family.toml")
    assert list(load_code(tmp_path / "family.toml").basis) == anticommuting_family(1).expand()


def test_a_family_needs_units():
    with pytest.raises(InputError, match="not a unit of Z"):
        anticommuting_family(1, QuaternionAlgebra(2, 1, "Z"))


def test_beside_an_algebra_over_q_the_integers_move():
    whole, rational = QuaternionAlgebra(-1, -1, "Z"), QuaternionAlgebra(-1, -1)
    assert whole("e") * rational("f/2") == rational("e*f/2")
    assert tensor_product(whole, rational) == tensor_product(rational, rational)


def test_slots_keep_their_ring():
    finite, local = QuaternionAlgebra(1, 2, "GF(3)"), QuaternionAlgebra(-1, -1, "Q_2")
    assert QuaternionAlgebra(local.a, local.b) == local
    with pytest.raises(InputError, match="lies in GF"):
        QuaternionAlgebra(finite.a, finite.b, "Q")


@pytest.mark.parametrize(("place", "words"), [("-sqrt(2)", "a real root or"), ("-.", "unexpected")])
def test_a_place_with_two_readings_or_none(place, words):
    with pytest.raises(InputError, match=words):
        hilbert_symbol(-1, -1, place, "Q(sqrt(2))")


def test_a_denominator_too_long_to_factor():
    with pytest.raises(LimitError):
        QuaternionAlgebra(-1, -1, f"Z[1/{'7' * 31}]")
