"""What a largest family has to be, without the package."""

import itertools

import numpy as np
import sympy


def most_units(degree, index):
    return 2 * sympy.multiplicity(2, degree // index) + (1 if index % 2 else 3)


def assert_anticommuting_units(matrices, count, size):
    assert matrices.shape == (count, size, size)
    scaled = [x / np.linalg.norm(x, 2) for x in matrices]
    assert all(np.linalg.matrix_rank(x) == size for x in scaled)
    assert all(abs(x @ y + y @ x).max() < 1e-12 for x, y in itertools.combinations(scaled, 2))
