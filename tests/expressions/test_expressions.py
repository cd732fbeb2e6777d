import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, exact, number_field
from algebra.errors import LimitError
from algebra.expressions.parser import parse
from algebra.expressions.printing import to_text
from algebra.rings.functions.conditions import vanishing_conditions


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(7 + 4*sqrt(3))", "2 + sqrt(3)"),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2"),
        ("cbrt(sqrt(5) + 2) - cbrt(sqrt(5) - 2)", "1"),
        ("sqrt(-2)*sqrt(-3)", "-sqrt(6)"),
        ("(-8)^(1/3)", "1 + I*sqrt(3)"),
        ("sqrt(I)", "exp(I*pi/4)"),
        ("sqrt(-I)", "(1 - I)/sqrt(2)"),
        ("tan(atan(2)/2)", "(sqrt(5) - 1)/2"),
        ("cos(asin(3/5)) + sin(acos(-3/5))", "8/5"),
        ("abs(3 + 4i) + abs(1 - sqrt(2))", "4 + sqrt(2)"),
        ("conj(cbrt(2)*exp(2*pi*I/3))", "cbrt(2)*exp(-2*pi*I/3)"),
        ("exp(I/2)", "exp(I/4)^2"),
        ("sin(2*t)", "2*sin(t)*cos(t)"),
        ("exp(I*(t + pi/2))", "I*cos(t) - sin(t)"),
        ("conj(exp(I*pi*t))", "1/exp(I*pi*t)"),
        ("1/(t - sqrt(2) - I)*(t - sqrt(2) - I)", "1"),
        ("re(1/(1 + I*t)) + I*im(1/(1 + I*t))", "1/(1 + I*t)"),
        ("conj(I/sqrt(1 + t^2))*(1 + t^2)", "-I*sqrt(t^2 + 1)"),
        ("sqrt(a)*sqrt(b)/(sqrt(a) + sqrt(b))*(a - b)", "a*sqrt(b) - b*sqrt(a)"),
        ("2^3^2 - -2^2", "516"),
        ("√5·2²−1", "4*sqrt(5) - 1"),
        ("rootof(y^2 - y - 1, -1)", "(1 - sqrt(5))/2"),
    ],
)
def test_identities_hold_and_near_misses_do_not(left, right):
    assert exact(left) == exact(right) == exact(str(exact(left)))
    assert exact(left) != exact(f"{right} + 1/10^60")


def test_signs_are_exact_far_below_float_precision():
    assert exact("sqrt(10^80 + 1) - 10^40 - 1/(2*10^40)").sign() == -1
    assert exact("sqrt(2)*sqrt(3) - sqrt(6)").sign() == 0
    assert exact("sqrt(2)") < Fraction(1414213562373095049, 10**18)
    with pytest.raises(InputError, match="not real"):
        exact("1 + I/10^50").sign()


ATOMS = ["2", "3", "(-1)", "(1/2)", "I", "sqrt(2)", "sqrt(-3)", "cbrt(2)", "exp(2*pi*I/3)", "cos(pi/5)"]
EXPRESSIONS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sqrt", "conj", "re"]), inner)
    ),
    max_leaves=4,
)


@given(EXPRESSIONS)
def test_values_agree_with_sympy_at_high_precision(text):
    from algebra.expressions.sympy_bridge import to_sympy

    try:
        value = exact(text)
        conjugate = value.conjugate()
    except LimitError:
        return
    expected = complex(to_sympy(parse(text)).evalf(40, chop=1e-35))
    assert mpmath.almosteq(complex(value), expected, 1e-13, 1e-13)
    assert mpmath.almosteq(complex(conjugate), expected.conjugate(), 1e-13, 1e-13)
    assert not value or value * value.inverse() == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "unexpected"),
        ("open(1)", "not a function"),
        ("2 x", "Write a product"),
        ("(1 + 2", "missing"),
        ("", "empty"),
        ("1/(sqrt(2)^2 - 2)", "divides by zero"),
        ("tan(pi/2)", "divides by zero"),
        ("pi", "not an algebraic number"),
        ("exp(1)", "not an algebraic number"),
        ("exp(I*sqrt(2))", "not an algebraic number"),
        ("2^sqrt(2)", "not an algebraic number"),
        ("sqrt(t^2)", "for all values"),
        ("sqrt(a)*sqrt(-a)", "for all values"),
        ("conj(sqrt(a))", "depends on the parameters"),
        ("9^9^9^9", "10,000 digits"),
        ("1e99999999999", "10,000 digits"),
        ("exp(2*pi*I/1000003)", "field degree 128"),
        ("2^(1/1009)", "field degree 128"),
        ("(a + b + c + d)^500", "terms"),
        ("t^99999999", "degree"),
        ("(" * 300 + "1" + ")" * 300, "nesting"),
    ],
)
def test_bad_expressions_are_refused_with_their_cause(text, message):
    with pytest.raises(InputError, match=message):
        exact(text)


def test_sympy_symbols_keep_their_identity_and_their_domain():
    z, x = sympy.Symbol("z"), sympy.Symbol("x", real=True)
    assert not exact(z).is_real()
    assert exact(x).is_real()
    assert exact(z * sympy.conjugate(z)).is_real()
    assert exact((x + z) * sympy.sqrt(2)).to_sympy().expand() == (sympy.sqrt(2) * (x + z)).expand()


def test_decimals_print_as_written():
    assert to_text(parse("0.7070*s - 1.5e-3")) == "0.7070*s - 0.0015"


@pytest.mark.parametrize(
    ("name", "degree", "member", "stranger"),
    [
        ("Q(sqrt(2)*sqrt(3))", 2, "sqrt(6)", "sqrt(2)"),
        ("Q(i, sqrt(5))", 4, "sqrt(-5)", "sqrt(3)"),
        ("Q(exp(2*pi*I/3))", 2, "sqrt(-3)", "I"),
        ("3*y^3 - 6", 3, "cbrt(4)", "cbrt(2)*exp(2*pi*I/3)"),
        ("y", 1, "1/2", "I"),
    ],
)
def test_named_fields_hold_what_they_should(name, degree, member, stranger):
    field = number_field(name)
    assert (field.degree, member in field, stranger in field) == (degree, True, False)


def test_a_root_picks_the_embedding_and_the_closure_adds_conjugates():
    assert number_field("y^3 - 2", root="-0.6 + 1.1i").closure.degree == 6
    with pytest.raises(InputError, match="reducible"):
        number_field("y^2 - 1")


@pytest.mark.parametrize(
    ("values", "conditions"),
    [
        (["a + I*b"], ["a", "b"]),
        (["exp(I*t) + exp(-I*t)"], ["cos(t)"]),
        (["t - sqrt(2)", "t^2 - 2"], ["t - sqrt(2)"]),
        (["cos(t)", "sin(t)"], None),
        (["a*b - 1", "a"], None),
        (["t^2 + 1"], None),
        (["exp(I) - 1"], None),
        (["0"], []),
    ],
)
def test_conditions(values, conditions):
    assert vanishing_conditions(map(exact, values)) == (conditions and list(map(exact, conditions)))


def test_sympy_floats_roots_and_constants_keep_their_values():
    x = sympy.Symbol("x")
    root = sympy.CRootOf(x**5 - x - 1, 1)
    assert exact(root) ** 5 == exact(root) + 1
    assert exact(root).to_sympy() == root
    assert exact(sympy.GoldenRatio) == exact("(1 + sqrt(5))/2")
    assert (exact(sympy.Float(0.375)), exact(sympy.Float("-0.1", 30))) == (exact("3/8"), exact("-1/10"))
    for outside in (sympy.log(2), sympy.Symbol("z", imaginary=True)):
        with pytest.raises(InputError):
            exact(outside)


def test_a_cubic_that_splits_over_a_large_field():
    others = exact("sqrt(1 - sqrt(5)) + exp(2*pi*I/3)")
    root = (others + exact("(1 + I)^(1/3)")) - others
    assert root * root.conjugate() == exact("cbrt(2)")


def test_a_root_of_unity_does_not_depend_on_what_was_read_before(root):
    program = (
        "from algebra import load_code\n"
        "for factor in ('cos(pi/4)', '1/sqrt(2)', 'exp(I*pi/4)'):\n"
        "    code = load_code([[f'a*{factor}']])\n"
        "print(code.basis[0][0, 0] ** 4)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.stdout == "-1\n", done.stderr
