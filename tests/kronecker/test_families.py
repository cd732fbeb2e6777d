import itertools

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from algebra import Family, InputError, Matrix, QuaternionAlgebra, anticommuting_family, orthogonal_family
from algebra.errors import VerificationError
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.signs import failing_word_pairs
from algebra.kronecker.words import Letter, Word
from algebra.rings.linear.relations import Relation
from proofs import verify_anticommuting, verify_orthogonal, verify_skew_hermitian


def families(ell):
    yield anticommuting_family(ell), 2 * ell + 3
    yield anticommuting_family(ell, QuaternionAlgebra("a", "b")), 2 * ell + 3
    yield anticommuting_family(ell, QuaternionAlgebra("y", "1 + y", "y^2 - 5")), 2 * ell + 3
    yield orthogonal_family(ell), 2 * ell + 4
    yield orthogonal_family(ell, in_algebra=True), 2 * ell + 4


@pytest.mark.parametrize("ell", range(5))
def test_words_agree_with_expanded_matrices(ell):
    for family, count in families(ell):
        matrices = family.expand()
        assert [matrix.shape for matrix in matrices] == [(2 ** (ell + 1),) * 2] * count
        assert not any(family.relation.defect(a, b) for a, b in itertools.combinations(matrices, 2))
        assert all((square := a @ a)[0, 0] and square == a**0 * square[0, 0] for a in matrices)


@pytest.mark.parametrize("ell", range(3))
def test_words_agree_with_sympy(ell):
    for family, _ in itertools.islice(families(ell), 0, 5):
        if family.algebra and family.algebra.base.level == 0 and family.algebra.a != -1:
            continue
        prime = sympy.Matrix.adjoint if family.relation is Relation.ORTHOGONAL else sympy.Matrix.copy
        for a, b in itertools.combinations(family.to_sympy(), 2):
            assert (a * prime(b) + b * prime(a)).expand().is_zero_matrix


def test_expansion_is_the_kronecker_product_in_the_order_printed():
    word = orthogonal_family(2)[3]
    assert str(word) == "I*Z ⊗ X ⊗ I2"
    assert np.array_equal(
        word.to_numpy(), 1j * np.kron(np.kron(Z.matrix.to_numpy(), X.matrix.to_numpy()), np.eye(2))
    )


UNSIGNED = Letter("N", Matrix([[1, 1], [0, 2]]))


@given(
    st.lists(
        st.tuples(
            st.lists(st.sampled_from([IDENTITY, X, Y, Z] * 8 + [UNSIGNED]), min_size=3, max_size=3),
            st.sampled_from([1, -1, "I", "1+I", 0]),
        ),
        min_size=2,
        max_size=6,
    ),
    st.sampled_from(Relation),
)
def test_signs_agree_with_products_on_arbitrary_words(spelled, relation):
    words = [
        Word.of([(x, len(list(run))) for x, run in itertools.groupby(letters)], scalar)
        for letters, scalar in spelled
    ]
    assert list(failing_word_pairs(words, relation)) == list(
        relation.failing_pairs([word.expand() for word in words])
    )


def test_one_wrong_word_among_thousands_is_found():
    words = list(orthogonal_family(1000))
    assert verify_orthogonal(words).holds
    words[1500] = words[1500].scaled("I")
    assert len(verify_orthogonal(words).failures) == 2003
    with pytest.raises(VerificationError):
        Family(Relation.ORTHOGONAL, tuple(words))


@pytest.mark.parametrize(("size", "count"), [(1, 2), (3, 2), (2, 4), (6, 4), (12, 6), (16, 10)])
def test_any_size(size, count):
    matrices = orthogonal_family(size=size).expand()
    assert (len(matrices), matrices[0].shape, verify_orthogonal(matrices).holds) == (
        count,
        (size, size),
        True,
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: orthogonal_family(-1),
        lambda: orthogonal_family(4097),
        lambda: orthogonal_family(size=0),
        lambda: orthogonal_family(1, size=4),
        lambda: orthogonal_family(size=4, in_algebra=True),
        lambda: orthogonal_family(8).expand(),
        lambda: orthogonal_family(size=10**9 + 7).expand(),
        lambda: anticommuting_family(1.5),
    ],
)
def test_refusals(build):
    with pytest.raises(InputError):
        build()


def test_algebra_elements_with_a_failing_pair_and_conditions():
    algebra = QuaternionAlgebra("a", "b")
    (e, f), ring = algebra.generators, algebra.matrices(2)
    good = [
        ring.tensor([[1, 0], [0, -1]], e),
        ring.tensor([[1, 0], [0, -1]], f),
        ring.tensor([[0, 1], [1, 0]], 1),
    ]
    assert verify_anticommuting(good)
    assert verify_anticommuting(good).conditions == []
    result = verify_anticommuting([*good, ring.tensor([[0, 1], [1, 0]], e)])
    assert (result.holds, result.failing) == (False, (1, 3))
    result = verify_anticommuting([e + f, e - f])
    assert (result.failing, result.conditions) == ((0, 1), ["a - b"])
    assert verify_skew_hermitian([e, f, e * f]).holds
    assert verify_skew_hermitian([e, f + 1]).failing == 1


def test_a_sympy_symbol_is_complex_unless_it_is_declared_real():
    for symbol, holds in ((sympy.Symbol("t"), False), (sympy.Symbol("t", real=True), True)):
        assert verify_skew_hermitian([sympy.Matrix([[0, symbol], [-symbol, 0]])]).holds is holds


def test_denominators_are_named():
    result = verify_anticommuting([[["1/(t - 1)", 0], [0, "-1/(t - 1)"]], [[0, 1], [1, 0]]])
    assert (result.holds, result.nonzero) == (True, ["t - 1"])


def test_rounded_matrices_are_never_called_exact():
    turn = np.array([[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]])
    matrices = [np.array([[1.1, 0.3], [0.7, 1.9]]) @ a @ turn for a in orthogonal_family(0).to_numpy()]
    result = verify_orthogonal(matrices)
    assert (result.holds, result.exact) == (True, False)
    assert not verify_orthogonal(matrices, as_written=True).holds
    assert not verify_orthogonal([matrices[0], matrices[1] + 1.2345e-9]).holds
