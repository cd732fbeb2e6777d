"""Linear independence of complex matrices over the real numbers."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_mat

from algebra.rings.linear.elimination import pivots
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.modular import residue_matrices
from algebra.rings.scalars import Scalar


def first_dependent(matrices: Sequence[Matrix[Scalar]]) -> int | None:
    """The index of a matrix that is a real combination of those before it, or None if there is none."""
    count = len(matrices)
    # A real relation holds for the adjoints too, and a complex relation among the pairs yields a real one.
    both = in_common_ring([*matrices, *(matrix.adjoint() for matrix in matrices)])

    def exactly(indices: Sequence[int]) -> int | None:
        kept = {row for row, _, _ in pivots([both[k].entries() + both[count + k].entries() for k in indices])}
        return next((k for row, k in enumerate(indices) if row not in kept), None)

    if residues := residue_matrices(both):
        rows = [residues[k].entries() + residues[count + k].entries() for k in range(count)]
        kernel, nullity = nmod_mat(rows, residues[0].modulus()).transpose().nullspace()
        if not nullity:
            return None
        index = exactly([k for k in range(count) if kernel[k, 0]])
        if index is not None:
            return index
    return exactly(range(count))
