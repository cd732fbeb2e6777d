"""Numbers, rings and matrices behave as Python's own values do."""

import gc
import math
import pickle
import weakref
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, Matrix, QuaternionAlgebra, exact, number_field, quotient_ring
from algebra.rings.numbers.absolute import absolute

SAME = [
    ["sqrt(2) + sqrt(3)", "sqrt(5 + 2*sqrt(6))", "rootof(x^4 - 10*x^2 + 1, 3)", "1/(sqrt(3) - sqrt(2))"],
    ["sqrt(2)", "exp(pi*I/4) + exp(-pi*I/4)", "2*cos(pi/4)", "2^(1/4)*2^(1/4)"],
    ["(1 + sqrt(5))/2", "2*cos(pi/5)", "1 + exp(2*pi*I/5) + exp(-2*pi*I/5)"],
    ["sqrt(-3)", "I*sqrt(3)", "1 + 2*exp(2*pi*I/3)"],
    ["I/3 + 1", "1 + sqrt(-2)/sqrt(18)", "1 + exp(pi*I/4)^2/3"],
    ["t + sqrt(2)", "(t^2 - 2)/(t - sqrt(2))", "t + sqrt(2) + I*s - I*s"],
    ["1/(t - I)", "(t + I)/(t^2 + 1)", "sqrt(3)/(sqrt(3)*t - sqrt(-3))"],
    ["exp(I*t)", "exp(I*t/2)^2", "cos(t) + I*sin(t)"],
    ["cos(t)/(2 + sin(t))", "(2*cos(t/2)^2 - 1)/(2 + 2*sin(t/2)*cos(t/2))"],
    ["sqrt(1 + t^2)", "(1 + t^2)/sqrt(1 + t^2)", "sqrt(4 + 4*t^2)/2", "sqrt(1 + t^2) + sqrt(s) - sqrt(s)"],
    ["3/4", "sqrt(9/16)", "t + 3/4 - t", "sqrt(1 + t^2)^2 - t^2 - 1/4"],
]


@pytest.mark.parametrize("texts", SAME, ids=lambda texts: texts[0])
def test_one_value_written_in_several_ways_is_one_member_of_a_set(texts):
    values = list(map(exact, texts))
    assert all(value == values[0] for value in values)
    assert len(set(map(hash, values))) == 1


def test_different_values_have_different_hashes():
    values = [exact(texts[0]) for texts in SAME]
    values += [-value for value in values]
    values += [exact(f"10^60 + {k}*sqrt(2)") for k in range(1, 50)]
    values += [exact(f"{k}*2^(1/7)") for k in range(1, 50)]
    values += [exact(f"exp(2*pi*I*{k}/17)") for k in range(1, 17)]
    assert len(set(map(hash, values))) == len(values)


@given(st.complex_numbers(allow_nan=False, allow_infinity=False), st.sampled_from(["Q(i)", "y^4 + 1"]))
def test_a_number_hashes_as_the_python_number_that_it_equals(value, field):
    number = number_field(field)(exact(value))
    assert number == value and hash(number) == hash(value)


def test_a_complex_parameter_hashes_as_the_real_one_that_it_equals():
    complex_parameter = exact(sympy.Symbol("z"))
    for value in (complex_parameter, complex_parameter.conjugate()):
        assert value == exact("z") and hash(value) == hash(exact("z"))


def test_numbers_compare_although_no_field_within_the_limit_holds_both():
    first, second = exact("exp(2*pi*I/29)"), exact("exp(2*pi*I/31)")
    assert first != second
    left = number_field("y^26 - 2")("y^13")
    right = number_field("y^22 - 2")("y^11")
    assert left == right and left != -right and left != right + exact("1/10^40")


def test_elements_of_rings_that_have_nothing_in_common_are_unequal():
    residue = quotient_ring("Z/15")(7)
    for other in (quotient_ring("Z/17")(7), exact("sqrt(2)"), exact("1/3"), quotient_ring("y^2")("y"), None):
        assert residue != other and other != residue
    assert Matrix([[residue]]) != Matrix([["sqrt(2)"]])


@pytest.mark.parametrize(
    "names",
    [
        ["Q", "y - 3"],
        ["Q(i)", "y^2 + 1", "x^2 + 2*x + 5"],
        ["Q(i, sqrt(2))", "Q(sqrt(2), i)", "y^4 + 1", "Q(sqrt(-2), sqrt(18))"],
        ["Q(2^(1/3), sqrt(5))", "Q(sqrt(5), 4^(1/3))", "Q(sqrt(5)*2^(1/3))"],
        ["Q(exp(2*pi*I/5))", "Q(sqrt(5), exp(2*pi*I/5))"],
    ],
)
def test_a_field_is_the_same_whatever_generates_it(names):
    assert len({number_field(name) for name in names}) == 1


def test_fields_with_one_polynomial_may_differ():
    assert number_field("y^3 - 2") != number_field("y^3 - 2", root="-0.6 + I")
    assert len({hash(number_field(f"Q(sqrt({prime}))")) for prime in sympy.primerange(100)}) == 25


def test_a_row_and_a_column_hash_as_all_that_they_equal():
    matrix = Matrix([["sqrt(2)", 1], ["I", "t"]])
    assert len({matrix[0, :], Matrix([["sqrt(2)", 1]]), (exact("sqrt(2)"), 1)}) == 1
    assert len({matrix[:, 1], Matrix([[1], ["t"]])}) == 1
    assert hash(matrix) != hash(matrix.transpose())


def test_a_pickled_matrix_remembers_its_floats():
    restored = pickle.loads(pickle.dumps(Matrix([[0.1, "sqrt(2)"]])))
    assert restored.float_rows[0][0] == 0.1


def test_numbers_that_are_unpickled_one_by_one_share_a_field():
    stored = [pickle.dumps(exact(f"{k} + (3 + sqrt(1009))^(1/3)")) for k in range(2)]
    gc.collect()
    first, second = map(pickle.loads, stored)
    assert first.ring is second.ring and second - first == 1
    assert (first**3 - 3) ** 2 == 1009 and abs(first * "I") == first


def test_conjugate_fields_stay_apart_in_a_pickle():
    roots = [number_field("y^3 - 2", root=near)("y") for near in ("1", "-0.6 + I", "-0.6 - I")]
    stored = pickle.dumps(roots)
    expected = list(map(complex, roots))
    del roots
    gc.collect()
    assert list(map(complex, pickle.loads(stored))) == expected


@pytest.mark.parametrize(
    "text", ["sqrt(1013)", "sqrt(1019)*t", "sqrt(1021)*sqrt(1 + t^2)", "rootof(x^3 - 1031, 10)"]
)
def test_a_discarded_field_is_freed(text):
    lasting = number_field("Q(i)")("I")
    value = exact(text)
    matrix = Matrix([[value, lasting], [1, value]])
    assert matrix.rank() == 2 and matrix.adjoint() @ matrix.inverse() and hash(matrix)
    field = exact(text.split("*")[0]).ring
    assert absolute(field).real_places and pickle.dumps(value)
    references = [weakref.ref(ring) for ring in (value.ring, matrix.ring, field)]
    del value, matrix, field
    # The join with the lasting field goes once the collector has freed the other.
    gc.collect()
    gc.collect()
    assert [reference() for reference in references] == [None] * 3


@given(st.fractions(max_denominator=40), st.integers(-2, 3))
def test_a_rational_rounds_as_a_fraction_does(value, places):
    number = number_field("Q(sqrt(2))")(value)
    for convert in (int, round, math.floor, math.ceil, float):
        assert convert(number) == convert(value) and type(convert(number)) is type(convert(value))
    assert round(number, places) == round(value, places)


@given(st.integers(-(10**30), 10**30).filter(bool))
def test_the_floor_of_an_irrational_is_exact(k):
    below = math.isqrt(2 * k * k)
    assert int(k * exact("sqrt(2)")) == (below if k > 0 else -below)
    assert math.floor(k * exact("sqrt(2)")) == (below if k > 0 else -below - 1)


def test_what_has_no_integer_value_says_so():
    assert (int(exact("10*cos(1)")), int(quotient_ring("Z/15")(-1))) == (5, 14)
    with pytest.raises(TypeError, match="not real"):
        int(exact("I"))
    with pytest.raises(InputError, match="parameter t"):
        int(exact("t"))
    with pytest.raises(TypeError, match="no order"):
        round(quotient_ring("Z/15")(7))


@pytest.mark.parametrize("specification", [".3f", "10.2e", "+g", ".1%", "*^12,.1f", ".4", "08.2f"])
@pytest.mark.parametrize("text", ["1000*sqrt(2)", "-1/3", "0", "cos(1)"])
def test_few_digits_are_formatted_as_a_float_is(text, specification):
    assert format(exact(text), specification) == format(float(exact(text)), specification)


@pytest.mark.parametrize(
    ("text", "specification", "expected"),
    [
        ("sqrt(2)", ".40f", "1.4142135623730950488016887242096980785697"),
        ("-sqrt(2)", ".20f", "-1.41421356237309504880"),
        ("1/10", ".25f", "0.1000000000000000000000000"),
        ("10^20*sqrt(2)", ".1f", "141421356237309504880.2"),
        ("sqrt(2)*10^400", ".3e", "1.414e+400"),
        ("sqrt(2)/10^400", ".3e", "1.414e-400"),
        ("1/4 + 1/10^30", ".1f", "0.3"),
        ("5/2 + sqrt(2)/10^20", ".0f", "3"),
        ("2.675", ".2f", "2.68"),
        ("0.125 + 1/10^30", ".0%", "13%"),
        ("-1.25 - 1/10^30", ".1e", "-1.3e+00"),
        ("1250 + 1/10^30", ".2g", "1.3e+03"),
        ("-sqrt(2)/10^9", ".2f", "-0.00"),
        ("10^17 + 1/2", ".0f", "100000000000000000"),
        ("10^17 + 1/2 + 1/10^40", ".0f", "100000000000000001"),
        ("1/2 - sqrt(-3)/2", ">16.3f", "    0.500-0.866j"),
        ("sqrt(2)^2*128", "#x", "0x100"),
        ("sqrt(2)^2*1000", "+,", "+2,000"),
        ("sqrt(2)", ">9", "  sqrt(2)"),
        ("t/2", "", "t/2"),
    ],
)
def test_every_formatted_digit_is_right(text, specification, expected):
    assert format(exact(text), specification) == expected


@pytest.mark.parametrize(
    ("text", "specification"), [("1/2", "d"), ("t", ".2f"), ("2", ".999999f"), ("2", "q")]
)
def test_a_format_that_does_not_fit_is_refused(text, specification):
    with pytest.raises(ValueError):
        format(exact(text), specification)


def test_an_element_of_an_algebra_converts_if_it_is_a_scalar():
    algebra = QuaternionAlgebra(-1, -7)
    assert (int(algebra("f^2/2")), float(algebra("1/2")), complex(algebra(2))) == (-3, 0.5, 2)
    with pytest.raises(TypeError, match="not a scalar"):
        float(algebra("e"))


def test_rings_and_algebras_take_a_width():
    assert f"{number_field('Q(i)'):>6}|{QuaternionAlgebra(-1, -7):<16}|" == "  Q(i)|(-1, -7) over Q |"


def test_a_matrix_formats_its_entries():
    assert f"{Matrix([['sqrt(2)', Fraction(1, 3)]]):.2f}" == "[[1.41, 0.33]]"


def test_sympy_typesets_our_values():
    assert sympy.latex(exact("sqrt(2)/2")) == r"\frac{\sqrt{2}}{2}"
    assert sympy.latex(number_field("Q(i, sqrt(5))")) == r"\mathbb{Q}\left(i, \sqrt{5}\right)"
    assert sympy.latex(quotient_ring("Z/15")) == r"\mathbb{Z}/15"
    assert sympy.latex(exact("theta").ring) == r"\mathbb{Q}\left(\theta\right)"
    matrix = Matrix([["t", 1]])
    assert matrix.latex() in sympy.latex([matrix])
