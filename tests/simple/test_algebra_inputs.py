from fractions import Fraction

import numpy as np
import pytest
import sympy

from algebra import (
    CyclicAlgebra,
    GeneratedAlgebra,
    InputError,
    Matrix,
    QuaternionAlgebra,
    exact,
    load_code,
    number_field,
    quotient_ring,
    tensor_product,
)
from proofs import verify_anticommuting

HAMILTON = QuaternionAlgebra(-1, -1)
E, F = HAMILTON.generators
GOLDEN = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")
X, U = GOLDEN.generators
x, y = sympy.symbols("x y")

WAYS_IN = {
    "a": lambda v: QuaternionAlgebra(v, -1).a,
    "b": lambda v: QuaternionAlgebra(-1, v, "Q(i)").b,
    "gamma": lambda v: CyclicAlgebra(None, "x^2 + 1", "-x", v).gamma,
    "call": HAMILTON,
    "coordinate": lambda v: HAMILTON.element(v, 0, 0, 0),
    "product": lambda v: (E * v) / E,
    "entry": lambda v: HAMILTON.matrices(1)([[v]])[0, 0],
    "matrix": lambda v: (Matrix([[v]]) * E)[0, 0] / E,
    "tensor": lambda v: HAMILTON.matrices(1).tensor([[v]], 1)[0, 0],
    "number": GOLDEN.number,
    "field element": number_field("Q(i)"),
    "ring element": lambda v: quotient_ring("y^2")(v).as_number(),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_a_short_float_is_its_decimal_and_a_long_one_is_refused(way):
    for short in (0.04, np.float64(0.04), np.float32(0.04), 0.04 + 0j, sympy.Float(0.04)):
        assert WAYS_IN[way](short) == Fraction(1, 25)
    ninth = sympy.Rational(1, 9)
    for long in (1 / 9, np.float32(1 / 9), 1 + 1j / 9, sympy.Float(1 / 9), sympy.N(ninth, 30)):
        with pytest.raises(InputError, match='"1/9"'):
            WAYS_IN[way](long)


def test_floats_in_polynomials():
    assert number_field(y**2 - 0.1)("y^2") == Fraction(1, 10)
    for call in (
        lambda: number_field(y**2 - 1 / 9),
        lambda: quotient_ring(y**2 - 1 / 9),
        lambda: CyclicAlgebra("Q", x**2 + 1 / 9, -x, -1),
    ):
        with pytest.raises(InputError, match='1/9"'):
            call()


def test_the_refusal_names_a_square_root_and_a_root_may_be_a_float():
    with pytest.raises(InputError, match=r"-sqrt\(2\)"):
        QuaternionAlgebra(-(2**0.5), -1)
    assert QuaternionAlgebra("y", -1, "y^2 - 2", root=-(2**0.5)).a < 0


def test_a_tiny_sympy_float_is_not_zero():
    assert exact(sympy.Float("1e-400")) == exact("10^-400")


@pytest.mark.parametrize("wrap", [list, Matrix, np.array])
def test_floats_do_not_make_a_matrix_algebra_a_division_algebra(wrap):
    def generated(square):
        return GeneratedAlgebra([wrap([[0, square], [1, 0]]), [[1j, 0], [0, -1j]]])

    assert generated(0.04).index() == 1
    with pytest.raises(InputError, match='"1/9"'):
        generated(1 / 9)


def test_a_matrix_of_floats_is_rounded_as_a_code_too():
    basis = [np.array([[1, 1], [1, -1]]) / np.sqrt(2), np.array([[0, 1], [-1, 0]]) / np.sqrt(3)]
    assert load_code(list(map(Matrix, basis))).may_be_rounded


def test_a_long_decimal_in_text_is_exact_and_noted(cli):
    run = cli("quaternion", "--a", "0.1111111111111111", "--b=-1", "--json")
    assert run.json["a"] == "1111111111111111/10000000000000000"
    assert "stands for 1/9" in run.json["notes"][0]
    assert "stands for 1/3" in cli("cyclic", "--extension", "x^2 + 1", "--sigma=-x", "--gamma", "0.3333").out
    assert cli("quaternion", "--a", "0.04", "--b", "0.125", "--json").json["notes"] == []


def test_text_names_the_generators():
    matrices, z = HAMILTON.matrices(2), [[1, 0], [0, -1]]
    assert (HAMILTON("1 + e*f - fe"), E * "f", "f" * E, E / "f") == (1 + 2 * E * F, E * F, F * E, E / F)
    assert matrices([["e", 0], [0, "-e"]]) == matrices.tensor(z, "e") == Matrix(z) * E
    assert verify_anticommuting([matrices.tensor(z, "e"), matrices.tensor(z, "f")]).holds
    assert Matrix([[E, "f"]]) * "ef" == Matrix([[-F, E]])
    assert tensor_product(HAMILTON, HAMILTON).tensor("e", "f") ** 2 == 1
    assert (GOLDEN("x*u"), Matrix([[X]]) * "u") == (X * U, Matrix([[X * U]]))
    element = HAMILTON.element(1, "2/3", -4, 5)
    assert HAMILTON(str(element)) == element


@pytest.mark.parametrize(
    "call",
    [
        lambda: E * "i",
        lambda: HAMILTON.matrices(1)([["1 + k"]]),
        lambda: QuaternionAlgebra(2, 3, "Q(i)")("j"),
        lambda: E * sympy.Symbol("f"),
        lambda: E * exact("f"),
        lambda: HAMILTON.element("e", 0, 0, 0),
        lambda: HAMILTON("sqrt(e)"),
        lambda: verify_anticommuting([E, "f"]),
        lambda: QuaternionAlgebra("e", "f"),
        lambda: QuaternionAlgebra("y", 2, "y^2 + 1", parameters="y"),
        lambda: QuaternionAlgebra(number_field("y^2 + 1")("y"), "y + 1"),
        lambda: QuaternionAlgebra("e", 2, "e^2 + 1")("e"),
        lambda: CyclicAlgebra("u^2 + 1", "x^2 - 5", "-x", "u")("u"),
        lambda: GOLDEN(x * sympy.Symbol("u")),
        lambda: tensor_product(HAMILTON, HAMILTON)("e"),
        lambda: number_field("y^2 + 1")("y") * number_field("y^2 - 2")("y") + "y",
    ],
)
def test_a_name_with_two_readings_is_refused(call):
    with pytest.raises(InputError) as refusal:
        call()
    assert refusal.value.remedy


def test_scalars_keep_their_names():
    assert (E * "I") ** 2 == (HAMILTON.element("i", 0, 0, 0) * E) ** 2 == 1
    assert HAMILTON.matrices(1).tensor([["i"]], "e") ** 2 == Matrix([[1]])
    assert QuaternionAlgebra(2, 3, "Q(i)")("i") ** 2 == -1
    assert QuaternionAlgebra("k", 3)("k") == exact("k")
    assert QuaternionAlgebra("t", "y", "y^2 + 1", parameters="t").element("y^2", 0, 0, 0) == -1
    assert QuaternionAlgebra("y", 2, "y - 3")("y") == 3
    assert Matrix([[number_field("y^2 - 2")("y")]]) * "y" == Matrix([[2]])


@pytest.mark.parametrize("row", [0, -1, np.int64(1), slice(None), slice(1, None), slice(None, None, -2)])
@pytest.mark.parametrize("column", [2, -4, slice(None), slice(1, 3), slice(-1, 0, -1), slice(2, 99)])
def test_indices_select_what_sympy_selects(row, column):
    rows = np.arange(12).reshape(3, 4).tolist()
    found, expected = Matrix(rows)[row, column], sympy.Matrix(rows)[row, column]
    assert found == expected


def test_a_row_is_a_tuple_and_a_column_is_a_matrix():
    matrix = Matrix([[1, 2], [3, 4]])
    row, column = matrix[1, :], matrix[:, 0]
    assert (row, row + matrix[0, 1:], matrix[0, 2:]) == ((3, 4), (3, 4, 2), ())
    assert row == Matrix([[3, 4]]) and Matrix([row, matrix[0, :]]) == [[3, 4], [1, 2]] != matrix
    assert (column == [1, 3], list(column), column[-1], column.shape) == (True, [1, 3], 3, (2, 1))
    assert column @ matrix[1:, :] == Matrix([[3, 4], [9, 12]])


def test_elements_of_a_ring_that_was_built_twice_do_not_pass_for_unequal():
    assert quotient_ring("y^2")("y") == quotient_ring("y^2")("y")


@pytest.mark.parametrize("text", ["1+2e+3*f", "2e+1", "2e-1*f"])
def test_an_exponent_may_be_the_generator(text):
    with pytest.raises(InputError, match="generator e"):
        HAMILTON(text)
    with pytest.raises(InputError, match="generator e"):
        HAMILTON.matrices(1)([[text]])


def test_floats_stay_floats_in_a_transpose_or_a_negative():
    matrix = Matrix([[0, 1 / 9], [1, 0]])
    for changed in (-matrix, matrix.transpose(), matrix.adjoint()):
        with pytest.raises(InputError, match="1/9"):
            GeneratedAlgebra([changed])


@pytest.mark.parametrize(
    ("index", "kind"),
    [
        *((index, IndexError) for index in [(2, 0), (0, -3), (slice(None), 2), (slice(2, None), 0)]),
        *((index, TypeError) for index in [0, (0, 0, 0), (0.0, 1), ([0, 1], 0), (slice(0, 2, 0), 0)]),
    ],
)
def test_bad_indices_are_refused(index, kind):
    with pytest.raises(kind) as refusal:
        Matrix([[1, 2], [3, 4]])[index]
    assert isinstance(refusal.value, InputError)


@pytest.mark.parametrize("entry", [1, "sqrt(2)", "t", E, U, quotient_ring("Z/15")(2)], ids=str)
def test_a_zero_matrix_equals_zero(entry):
    matrix = Matrix([[entry, 0]])
    for zero in (0, 0.0, Fraction(0), sympy.S.Zero, exact(0)):
        assert matrix - matrix == zero and zero == matrix - matrix and matrix != zero
        assert (matrix - matrix != zero) is False
    assert matrix - matrix != 1 and 0 - matrix == -(matrix - 0)


def test_elements_of_different_algebras_are_unequal():
    other = QuaternionAlgebra(2, 3).generators[0]
    assert other != E and U != E and Matrix([[E]]) != Matrix([[other]])


def test_extending_the_scalars():
    larger = GOLDEN.extended(number_field("Q(sqrt(2))"))
    assert (larger.centre.degree, larger.index(), GOLDEN.extended(number_field("Q"))) == (4, 1, GOLDEN)
    assert larger(X) * U == U * larger("1 - x") and (larger("sqrt(2)*u")) ** 2 == "2*I"
    assert GOLDEN.extended(number_field("Q(sqrt(11))")).index() == 2
    product = tensor_product(HAMILTON, QuaternionAlgebra(-1, 3))
    assert (product.index(), product.extended(number_field("Q(i)")).index()) == (2, 1)
    for scalars in (number_field("Q(sqrt(5))"), quotient_ring("y^2"), "Q(i)"):
        with pytest.raises(InputError):
            GOLDEN.extended(scalars)


def test_a_generated_algebra_checks_what_it_is_given():
    algebra = GeneratedAlgebra([[["I", 0], [0, "-I"]], [[0, -1], [1, 0]]])
    assert [[1, 0], [0, 1]] in algebra and [[1, 0, 0, 1]] not in algebra
    with pytest.raises(InputError):
        algebra.from_quaternion(QuaternionAlgebra(2, 3).generators[0])


def test_the_quaternion_form_maps_onto_the_matrices():
    algebra = GeneratedAlgebra([[["sqrt(5)", 0], [0, "-sqrt(5)"]], [[0, "I"], [1, 0]]])
    quaternions, generators = algebra.quaternion_form
    image = algebra.from_quaternion
    assert list(map(image, quaternions.generators)) == generators
    x, y = quaternions("1 + I*e + 2*e*f"), quaternions("f - I/3 + e")
    assert image(x * y) == image(x) @ image(y) != image(y) @ image(x)
    assert image("I") == algebra.from_centre("I")
