"""Arithmetic in machine words and in FLINT, against Python's integers; and bases over Z[w]."""

import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st
from sympy import GF, ZZ
from sympy.polys.matrices import DomainMatrix

from algebra.lattices.complex_bases import short_complex_basis
from algebra.lattices.integer_arrays import integers, kernel_modulo, product, projector, quotient, residues

PRIMES = st.sampled_from([2, 3, 2**31 - 1, 2**53 - 111, 2**61 - 1, 2**89 - 1])


@st.composite
def arrays(draw, *shape):
    bound = 2 ** draw(st.sampled_from([1, 25, 26, 52, 53, 62, 90]))
    size = int(np.prod(shape))
    numbers = st.integers(-bound, bound) | st.sampled_from([bound - 1, 1 - bound])
    return integers(draw(st.lists(numbers, min_size=size, max_size=size)), *shape)


def rank(matrix, prime):
    return DomainMatrix.from_list(matrix.tolist(), ZZ).convert_to(GF(prime)).rank() if len(matrix) else 0


@given(arrays(2, 3) | arrays(2, 2, 3), arrays(3, 4) | arrays(2, 3, 4))
def test_products_are_exact(left, right):
    assert product(left, right).tolist() == (left.astype(object) @ right.astype(object)).tolist()


@given(arrays(2, 3), PRIMES)
def test_division(array, prime):
    whole = quotient(array, prime).astype(object) * prime + residues(array, prime).astype(object)
    assert whole.tolist() == array.tolist() and residues(array, prime).min() >= 0


@given(arrays(4, 2), arrays(2, 30), PRIMES)
def test_kernels_and_projectors(left, right, prime):
    matrix = product(left, right)
    kernel = kernel_modulo(matrix, prime)
    assert not residues(product(kernel, matrix), prime).any()
    assert len(kernel) == rank(kernel, prime) == 4 - rank(matrix, prime)
    onto = projector(kernel, prime)
    assert not residues(product(kernel, onto) - kernel, prime).any() and rank(onto, prime) == len(kernel)


@pytest.mark.parametrize(
    ("unit", "block"), [(1j, [[0, 1], [-1, 0]]), (np.exp(2j * np.pi / 3), [[0, 1], [-1, -1]])]
)
@given(seed=st.integers(0, 1000))
def test_a_scrambled_cubic_lattice_gets_its_basis_back(unit, block, seed):
    choice = np.random.default_rng(seed)
    change = np.eye(6, dtype=int)
    for _ in range(15):
        target, source = choice.choice(6, 2, replace=False)
        change[target] += choice.choice([-1, 1]) * change[source]
    vectors = change @ np.kron(np.eye(3), [[1], [unit]])
    scrambling = fmpz_mat(change.tolist())
    action, _ = (
        scrambling * fmpz_mat(np.kron(np.eye(3, dtype=int), block).tolist()) * scrambling.inv()
    ).numer_denom()
    found = short_complex_basis(vectors, action, unit)
    short = np.array(found.tolist(), float) @ vectors
    assert abs(found.det()) == 1 and np.allclose(short[1::2], unit * short[::2])
    assert np.allclose(np.linalg.norm(short, axis=1), 1)
