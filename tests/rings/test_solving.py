"""Kernels, solutions, characteristic polynomials, blocks and substitution."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import (
    InputError,
    LimitError,
    Matrix,
    NotInvertibleError,
    QuaternionAlgebra,
    exact,
    quotient_ring,
)
from algebra.rings.linear.echelon import by_unit_pivots

HAMILTON = QuaternionAlgebra()
ENTRIES = {
    "Q": ([0, 0, 1, -1, 2, "1/2"], None),
    "numbers": ([0, 0, 1, "I", "sqrt(2)", "1 - I*sqrt(2)"], None),
    "functions": ([0, 0, 1, "t", "1/(t - I)"], None),
    "quaternions": ([0, 0, 1, "e", "f", "1 + e*f"], HAMILTON),
    "finite": ([0, 1, 2, "y"], QuaternionAlgebra(1, 1, "GF(9)").base),
}


def matrices(name, height, width):
    entries, ring = ENTRIES[name]
    rows = st.lists(st.sampled_from(entries), min_size=width, max_size=width)
    return st.lists(rows, min_size=height, max_size=height).map(lambda x: Matrix(x, ring))


@pytest.mark.parametrize("name", ENTRIES)
@given(data=st.data(), sizes=st.tuples(*[st.integers(1, 3)] * 3))
def test_kernels_and_solutions(name, data, sizes):
    height, inner, width = sizes
    matrix = data.draw(matrices(name, height, inner)) @ data.draw(matrices(name, inner, width))
    kernel = matrix.kernel()
    assert all(v.shape == (width, 1) and matrix @ v == 0 for v in kernel)
    assert not kernel or Matrix.block([kernel]).kernel() == []
    rank = HAMILTON.expand(matrix).rank() // 2 if name == "quaternions" else matrix.rank()
    assert len(kernel) == width - rank
    right = matrix @ data.draw(matrices(name, width, 2))
    assert matrix @ matrix.solve(right) == right
    assert matrix._echelon() == by_unit_pivots(matrix.rows, matrix.ring)


@pytest.mark.parametrize("name", ["Q", "numbers", "functions"])
@given(data=st.data())
def test_the_characteristic_polynomial_is_the_determinant(name, data):
    matrix = data.draw(matrices(name, 3, 3))
    at_s = sum(c * exact("s") ** k for k, c in enumerate(reversed(matrix.charpoly())))
    assert at_s == (Matrix.identity(3) * "s" - matrix).det()
    assert (matrix.reduced_norm(), matrix.reduced_trace()) == (matrix.det(), matrix.trace())


def test_solving_over_rings():
    ring = quotient_ring("Z/15")
    assert Matrix([[3, 5], [5, 3]], ring).solve([8, 8]) == Matrix([[1], [1]])
    with pytest.raises(NotInvertibleError, match="no unit"):
        Matrix([[3, 6]], ring).kernel()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Matrix([[1, 1], [1, 1]]).solve([1, 2]), "no solution"),
        (lambda: Matrix([[1], [1]]).solve(["s", "t"]), "generic values"),
        (lambda: Matrix([[1, 1]]).solve([1, 2]), "2 rows"),
        (lambda: Matrix([[1, 1]]).charpoly(), "square"),
        (lambda: Matrix([["e"]], HAMILTON).charpoly(), "reduced_charpoly"),
        (lambda: Matrix.block([[Matrix([[1]]), Matrix([[1], [2]])]]), r"block \(1, 2\) is 2 x 1"),
        (lambda: Matrix.block([[Matrix([[1]]), 0]]), "not known"),
        (lambda: Matrix.block([[[[1]], 1], [0, [[1, 2]]]]), "times the identity"),
        (lambda: Matrix.block([[[[1]]], [[[1]], [[1]]]]), "length"),
        (lambda: Matrix.block(Matrix([[1]])), "rows of blocks"),
        (lambda: exact("1/t").subs({"t": 0}), "divides by zero"),
        (lambda: exact("t").subs([("t", 0)]), "not a dictionary"),
        (lambda: exact("t").subs({"t + 1": 0}), "not a name"),
        (lambda: exact("t").subs({"t": 1 / 3}), "may be rounded"),
        (lambda: exact("t").subs({"t": 1, sympy.Symbol("t"): 2}), "two values"),
        (lambda: exact("t").subs({"t": HAMILTON("e")}), "not a scalar"),
        (lambda: HAMILTON("e").subs({"e": 1}), "is a generator"),
        (lambda: Matrix("[1, 2]"), "not a matrix"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_blocks():
    a = Matrix([[1, 2], [3, 4]])
    whole = Matrix.block([[a, -1], [0, a.transpose()]])
    assert (whole[:2, :2], whole[:2, 2:], whole[2:, :2], whole[2:, 2:]) == (
        a,
        -Matrix.identity(2),
        0,
        a.transpose(),
    )
    assert Matrix.block([[a, a[:, 0]]]) == Matrix([[1, 2, 1], [3, 4, 3]])
    assert Matrix.block([[Matrix([["e"]], HAMILTON), "f"]]) == Matrix([["e", "f"]], HAMILTON)
    with pytest.raises(LimitError):
        Matrix.block([[Matrix.identity(200), 1]])


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("s - t", {"s": "t", "t": "s"}, "t - s"),
        ("cos(t) + t^0", {"t": "pi/3"}, "3/2"),
        ("exp(I*t)", {"t": "2*s"}, "exp(2*I*s)"),
        ("1/(t - sqrt(2))", {"t": "-sqrt(2)"}, "-sqrt(2)/4"),
        ("sqrt(1 + t^2)", {"t": "3/4"}, "5/4"),
        ("t", {"other": 1}, "t"),
        ("t", {sympy.Symbol("t"): 0.25}, "1/4"),
        ("t^2", {exact("t"): exact("sqrt(3)")}, "3"),
        (sympy.Symbol("z").conjugate(), {"z": "1 + I"}, "1 - I"),
    ],
)
def test_substitution(text, values, expected):
    assert exact(text).subs(values) == expected
    assert Matrix([[text, 0]]).subs(values) == Matrix([[expected, 0]])


def test_a_matrix_reads_back_from_its_text():
    matrix = Matrix([["rootof(y^3 - y - 1, 1.3)", "t/2"], [0, "I"]])
    assert Matrix(str(matrix), matrix.ring) == matrix
    assert Matrix(str(matrix[1:, :])) == matrix[1:, :]
    with pytest.raises(InputError, match="a parameter or a generator"):
        Matrix("Matrix([[e, 1]])")


def test_a_real_parameter_warns_of_a_value_that_is_not():
    with pytest.warns(UserWarning, match="taken to be real"):
        assert exact("t^2").subs({"t": "I"}) == -1
