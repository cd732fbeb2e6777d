"""The batched test of a relation, against one exact product at a time."""

import pytest

from algebra import Matrix, load_code
from algebra.rings.linear.batched_defects import batched_defects
from algebra.rings.linear.matrices import in_common_ring
from algebra.rings.linear.relations import Relation


def batch_of(matrices, relation):
    both = in_common_ring([*matrices, *map(relation.primed, matrices)])
    return batched_defects(both[: len(matrices)], both[len(matrices) :])


@pytest.mark.parametrize("name", ["silver", "golden", "tarokh-h4", "mimo-3", "ren-fgd", "abba"])
@pytest.mark.parametrize("relation", list(Relation))
def test_batches_agree_with_single_products(name, relation):
    basis = load_code(name).basis
    if relation is Relation.ANTICOMMUTING and not basis[0].is_square:
        basis = [matrix @ basis[-1].adjoint() for matrix in basis]
    batch, everyone = batch_of(basis, relation), range(len(basis))
    for i in everyone:
        assert batch.nonzero(i, everyone) == [j for j in everyone if relation.defect(basis[i], basis[j])]
    assert batch.nonzero(0, []) == []


@pytest.mark.parametrize("entry", [2**27, 10**400, "1 + 1/10^20", "t"])
def test_what_floats_would_round_is_left_to_exact_products(entry):
    assert batch_of([Matrix([[entry, 1]]), Matrix([[1, entry]])], Relation.ORTHOGONAL) is None


def test_a_large_code_goes_through_the_batch():
    basis = load_code("mimo-40").basis
    expected = [(i, j) for i in range(80) for j in range(i + 1, 80) if i // 2 != j // 2]
    assert list(Relation.ORTHOGONAL.failing_pairs(basis)) == expected
    rows = [matrix.transpose() for matrix in basis]
    assert list(Relation.ORTHOGONAL.failing_pairs([*rows, rows[3] + rows[8]])) == [(3, 80), (8, 80)]
