"""SymPy's AlgebraicNumber, compared with SymPy's own numerical value of it."""

import pytest
import sympy
from sympy import AlgebraicNumber, CRootOf, I, Rational, sqrt

from algebra import InputError, Matrix, exact, load_code

x, s = sympy.symbols("x s")
NUMBERS = {
    "generator": AlgebraicNumber(sqrt(2) + sqrt(3)),
    "rational": AlgebraicNumber(Rational(3, 4)),
    "coefficients": AlgebraicNumber(sqrt(2) + I, [Rational(1, 2), 0, -3, 5]),
    "too many coefficients": AlgebraicNumber(sqrt(5), [1, 2, 3, 4]),
    "alias": AlgebraicNumber(sqrt(5), [2, 1], alias="s"),
    "root of unity": AlgebraicNumber(sympy.exp(2 * sympy.pi * I / 5), [1, 1, 0]),
    "real root": AlgebraicNumber(CRootOf(x**3 - x - 1, 0), [1, 0, -2]),
    "lower complex root": AlgebraicNumber(CRootOf(x**3 - x - 1, 1), [1, 3], alias="alpha"),
    "upper complex root": AlgebraicNumber(CRootOf(x**3 - x - 1, 2), [1, 3]),
    "polynomial and root": AlgebraicNumber((x**2 - 2, -sqrt(2)), [1, 1]),
    "nested": AlgebraicNumber(AlgebraicNumber(sqrt(2), [1, 1]), [1, 0, 1]),
    "in a larger field": sympy.to_number_field(sqrt(2), sqrt(2) + sqrt(3)),
}


@pytest.mark.parametrize("name", NUMBERS)
def test_an_algebraic_number_is_read_wherever_an_expression_is(name):
    number = NUMBERS[name]
    value = exact(number)
    assert complex(value) == pytest.approx(complex(number.evalf(17)), rel=1e-13)
    assert exact(2 * number + 1) == 2 * value + 1 == value + number + 1
    assert Matrix([[number]])[0, 0] == Matrix(sympy.Matrix([[number]]))[0, 0] == value
    code = load_code(sympy.Matrix([[number * s]]))
    assert (code.symbols, code.basis[0][0, 0], code.may_be_rounded) == (("s",), value, False)
    assert load_code([[[number]]]).basis[0][0, 0] == value


def test_zero_and_a_generator_outside_the_syntax():
    assert exact(AlgebraicNumber(sqrt(2), [0])) == 0
    with pytest.raises(InputError, match="outside the expression syntax"):
        exact(AlgebraicNumber(sympy.TribonacciConstant))
