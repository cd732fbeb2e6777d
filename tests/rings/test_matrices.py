import itertools

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import InputError, Matrix, QuaternionAlgebra, exact
from algebra.rings.linear import elimination
from algebra.rings.linear.relations import Relation

NUMBERS = [0, 0, 1, -2, "1/3", "I", "sqrt(2)", "1 + I*sqrt(2)", "exp(2*pi*I/3)"]


def matrices(rows, columns, entries=NUMBERS):
    row = st.lists(st.sampled_from(entries), min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows).map(Matrix)


SQUARE = st.integers(1, 3).flatmap(
    lambda n: matrices(n, n) | matrices(n, n, [0, 1, "t", "I", "exp(I*u)", "1/t"])
)


@given(st.tuples(*[st.integers(1, 3)] * 3).flatmap(lambda n: st.tuples(matrices(*n[:2]), matrices(*n[1:]))))
def test_flint_slices_agree_with_entrywise_arithmetic_and_numpy(pair):
    a, b = pair
    assert a @ b == Matrix(elimination.product(a.rows, b.rows, exact(0)))
    assert np.allclose(a.kronecker(b).to_numpy(), np.kron(a.to_numpy(), b.to_numpy()))
    assert np.allclose(a.adjoint().to_numpy(), a.to_numpy().conj().T)
    assert a.rank() == len(elimination.pivots(a.rows)) == np.linalg.matrix_rank(a.to_numpy(), 1e-9)


@given(SQUARE)
def test_determinant_inverse_and_rank_agree_with_the_definition(a):
    n = a.shape[0]
    leibniz = sum(
        (
            int(sympy.LeviCivita(*order)) * np.prod([a[k, j] for k, j in enumerate(order)])
            for order in itertools.permutations(range(n))
        ),
        exact(0),
    )
    assert a.det() == leibniz
    assert a.is_invertible() == bool(leibniz)
    assert a.adjoint().trace() == a.trace().conjugate()
    if leibniz:
        assert a @ a.inverse() == a**0 == Matrix.identity(n)
    else:
        with pytest.raises(InputError, match="not invertible"):
            a.inverse()


@given(
    st.lists(matrices(2, 2, [0, 0, 0, 1, -1, "I", "t"]), min_size=2, max_size=5), st.sampled_from(Relation)
)
def test_the_modular_screen_changes_no_answer(items, relation):
    plain = [
        (i, j) for i, j in itertools.combinations(range(len(items)), 2) if relation.defect(items[i], items[j])
    ]
    assert list(relation.failing_pairs(items)) == plain


def test_a_multiple_of_the_screening_prime_is_not_taken_for_zero():
    prime = sympy.nextprime(2**30)
    assert Matrix([[prime]]).rank() == 1
    assert list(Relation.ANTICOMMUTING.failing_pairs([Matrix([[prime]]), Matrix([[1]])])) == [(0, 1)]
    assert Matrix([[sympy.Rational(1, prime), 1], [1, prime]]).rank() == 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Matrix([[1, 2], [3]]), "row 2 has length 1"),
        (lambda: Matrix([[1, "2 +"]]), "row 1, column 2"),
        (lambda: Matrix([[1, 2]]) @ Matrix([[1, 2]]), "cannot multiply"),
        (lambda: Matrix([[1, 2]]).det(), "square"),
        (lambda: Matrix([[0] * 257]), "256"),
        (lambda: Matrix([["t"]]).to_numpy(), "not set"),
        (lambda: QuaternionAlgebra(0, 1), "must not be zero"),
        (lambda: QuaternionAlgebra("t", 1, "Q"), "not defined"),
        (lambda: QuaternionAlgebra("sqrt(2)", 1, "Q(sqrt(5))"), "not in Q"),
        (lambda: (1 + QuaternionAlgebra(1, 1).generators[0]).inverse(), "no inverse"),
        (lambda: QuaternionAlgebra(2, 3).basis[1] * QuaternionAlgebra().basis[1], "cannot be combined"),
    ],
)
def test_errors(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_quaternion_identities_on_generic_elements():
    algebra = QuaternionAlgebra("a", "b")
    x, y, z = (algebra.element(*(f"{name}{k}" for k in range(4))) for name in "xyz")
    assert (x * y) * z == x * (y * z)
    assert x * y != y * x
    assert (x * y).conjugate() == y.conjugate() * x.conjugate()
    assert (x * y).reduced_norm() == x.reduced_norm() * y.reduced_norm()
    assert x * x - x.reduced_trace() * x + x.reduced_norm() == 0
    assert x * x.inverse() == 1
    for size in (2, 4):
        assert (x * y).matrix(size) == x.matrix(size) @ y.matrix(size)
        assert x.matrix(size).det() == x.reduced_norm() ** (size // 2)


def test_matrices_over_quaternions():
    algebra = QuaternionAlgebra(-1, -1)
    e, f = algebra.generators
    matrix = algebra.matrices(2)([[1, e], [f, e * f]])
    assert matrix @ matrix.inverse() == algebra.matrices(2).one
    assert algebra.expand(matrix.adjoint()) == algebra.expand(matrix).adjoint()
    assert not matrix.transpose().is_invertible()
    assert e * matrix != matrix * e


@pytest.mark.parametrize("root", ["2^(1/4)", "sqrt(1/2 + sqrt(5)/3)"])
def test_dense_products_equal_entrywise_ones(root):
    a, b = f"(1 + {root})^3/7", f"(2/3 - {root})^5"
    matrix = Matrix([[a, b], [b, 1]])
    assert (matrix @ matrix).entries() == [
        exact(x) for x in (f"({a})^2 + ({b})^2", *[f"({a} + 1)*{b}"] * 2, f"({b})^2 + 1")
    ]
