"""Expansion by minors, against NumPy's and FLINT's determinants."""

import itertools

import numpy as np
import pytest
from flint import fmpq_mpoly_ctx, fmpz_mat

from proofs.diversity.minors import by_minors, with_row_above


@pytest.mark.parametrize("size", range(1, 7))
def test_floats_and_polynomials_get_their_determinant_with_its_sign(size):
    entries = np.random.default_rng(size).integers(-9, 10, (size, size, 2))
    batch = entries * (1 + 2j)
    untouched = batch.copy()
    assert np.allclose(by_minors(batch), np.linalg.det(np.moveaxis(batch, 2, 0)))
    assert (batch == untouched).all()

    (x,) = fmpq_mpoly_ctx.get(("x",), "lex").gens()
    whole = entries[..., 0].tolist()
    rows = [[x * int(i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(whole)]
    assert by_minors(rows).coeffs() == [c for c in reversed(fmpz_mat(whole).charpoly().coeffs()) if c]


def test_a_row_on_top_gives_the_minors_of_all_columns():
    top, bottom = np.random.default_rng(0).integers(-9, 10, (2, 4, 1)) + 0j
    minors = with_row_above(top, {(k,): entry for k, entry in enumerate(bottom)})
    assert minors == {
        (j, k): top[j] * bottom[k] - top[k] * bottom[j] for j, k in itertools.combinations(range(4), 2)
    }
