"""Real linear algebra on spaces of complex matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.scalars import Scalar


def unit_matrix(n: int, row: int, column: int) -> Matrix[Scalar]:
    return Matrix([[int((i, j) == (row, column)) for j in range(n)] for i in range(n)])


def real_basis(n: int) -> list[Matrix[Scalar]]:
    """The matrices E_jk and i E_jk, row by row."""
    return [unit_matrix(n, j, k) * unit for j in range(n) for k in range(n) for unit in (1, imaginary_unit())]


def complex_rank(vectors: Sequence[Sequence[Matrix]]) -> int:
    """The rank of vectors, each of which is a list of matrices."""
    width = len(vectors[0])
    flat = in_common_ring([matrix for vector in vectors for matrix in vector])
    rows = (
        [x for matrix in flat[k : k + width] for x in matrix.entries()] for k in range(0, len(flat), width)
    )
    return Matrix.of_elements(flat[0].ring, rows).rank()


def real_rank(vectors: Sequence[Sequence[Matrix]]) -> int:
    return complex_rank([[*vector, *(matrix.conjugate() for matrix in vector)] for vector in vectors])


def solution_dimension(n: int, equations: Callable[[Matrix], Sequence[Matrix]]) -> int:
    """The real dimension of the n x n matrices at which some real-linear expressions all vanish."""
    return 2 * n**2 - real_rank([equations(matrix) for matrix in real_basis(n)])


def hermitian_part(matrix: Matrix) -> list[Matrix]:
    """Zero exactly for skew-Hermitian matrices."""
    return [matrix + matrix.adjoint()]
