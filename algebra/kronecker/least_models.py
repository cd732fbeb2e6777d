"""A simple algebra of matrices, written in matrices whose size is its degree."""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence

from flint import fmpq_mat, fmpq_poly

from algebra.deadline import Deadline
from algebra.errors import UndecidedError, VerificationError
from algebra.kronecker.words import in_model
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.reading.field_names import field_of_polynomial
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import independent_columns
from algebra.simple.subalgebras import Subfield, times
from algebra.simple.unit_pairs import candidates

_MIXED = 200


def _eigenvalue(matrix: Matrix, subfield: Subfield) -> AlgebraicNumber:
    """Floats only pick the root; that it is an eigenvalue shows in the exact kernel."""
    import numpy as np

    near = complex(max(np.linalg.eigvals(matrix.to_numpy()), key=lambda z: (round(z.imag, 6), z.real)))
    return field_of_polynomial(subfield.modulus, "z", near)


def _eigenvector(algebra: GeneratedAlgebra, deadline: Deadline) -> Matrix:
    """Of a maximal subfield. The algebra's multiples of it are a simple module over the complex numbers."""
    form = algebra._over_q
    # In a matrix algebra the short elements may all be singular, while most others generate such a field.
    basis = fmpq_mat(form.basis_over_centre)
    choice = random.Random(0)
    mixed = (times(choice.choices((-1, 0, 1), k=basis.nrows()), basis) for _ in range(_MIXED))
    for row in itertools.chain([form.generator], candidates(form, deadline), mixed):
        subfield = Subfield.of(form, row)
        if subfield and subfield.modulus.degree() == form.degree * form.field.degree:
            matrix = in_model(algebra._from_row(subfield.row(fmpq_poly([0, 1]) % subfield.modulus)))
            for vector in (matrix - matrix**0 * _eigenvalue(matrix, subfield)).kernel():
                return vector
    raise UndecidedError("no maximal subfield was found for a model of the algebra.")


def in_least_model(algebra: GeneratedAlgebra, elements: Sequence[Matrix], deadline: Deadline) -> list[Matrix]:
    """The images of some elements under one homomorphism."""
    vector = _eigenvector(algebra, deadline)
    multiples = in_common_ring([in_model(member) @ vector for member in algebra.basis])
    module = independent_columns((list(each.entries()) for each in multiples), multiples[0].ring)
    if module.shape[1] != algebra.degree:
        raise VerificationError("a simple module has the wrong dimension.")
    return [module.solve(in_model(element) @ module) for element in elements]
