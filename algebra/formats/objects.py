"""Descriptions of codes from Python objects: SymPy matrices, arrays, lists and families."""

from __future__ import annotations

from typing import Protocol, TypeGuard, runtime_checkable

from algebra.codes.descriptions import Description, GridReader
from algebra.errors import InputError, quoted
from algebra.expressions.inputs import is_sympy
from algebra.formats.code_files import basis_grids
from algebra.kronecker.family import Family
from algebra.kronecker.words import Word
from algebra.rings.linear.matrices import Matrix, MatrixLike, is_sequence


@runtime_checkable
class _Algebra(Protocol):
    """A ring that is not commutative, whose elements stand for blocks of numbers."""

    def expand(self, matrix: Matrix) -> Matrix: ...


def _is_matrix(value: object) -> TypeGuard[MatrixLike | Word]:
    if isinstance(value, Matrix | Word) or is_sympy(value, "MatrixBase"):
        return True
    return is_sequence(value) and len(value) > 0 and is_sequence(value[0])


def _with_commuting_entries(matrix: MatrixLike | Word) -> MatrixLike:
    if isinstance(matrix, Word):
        return matrix.expand()
    if isinstance(matrix, Matrix) and not matrix.ring.is_commutative and isinstance(matrix.ring, _Algebra):
        return matrix.ring.expand(matrix)
    return matrix


def describe_object(value: object) -> Description:
    """A general codeword, or a sequence of basis matrices."""
    if isinstance(value, Family):
        return Description(f"{value.relation} family", basis_grids(value._complex_matrices()), is_basis=True)
    if is_sequence(value) and len(value) and _is_matrix(value[0]):
        return Description("code", basis_grids(list(map(_with_commuting_entries, value))), is_basis=True)
    if not _is_matrix(value) or isinstance(value, Word):
        raise InputError(
            f"{quoted(value)} is not a code.",
            "Give a name, a file, a matrix in symbols or a list of basis matrices.",
        )
    if isinstance(value, Matrix):
        value = [[entry.node() for entry in row] for row in value.rows]
    return Description("code", (GridReader()(value, "matrix"),), is_basis=False)
