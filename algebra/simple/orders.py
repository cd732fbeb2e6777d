"""Orders in an algebra over Q: lattices of full rank that hold 1 and are closed under products."""

from __future__ import annotations

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline
from algebra.errors import InputError
from algebra.lattices.lattice import Lattice
from algebra.rings.finite.structure_constants import RationalConstants


def right_order(algebra: RationalConstants, lattice: Lattice, deadline: Deadline) -> Lattice:
    """The x for which Lx lies in the lattice L. Both are in coordinates on the algebra's basis."""
    if not lattice.rank == lattice.dimension == algebra.dimension:
        raise InputError("only a lattice of full rank in the algebra has a right order.")
    basis = lattice.matrix
    inverse = basis.inv()
    # Write x on the basis of L. For each basis element b, the coordinates of bx are linear forms in x, and
    # all have to be integers. So the order is the dual of the lattice of those forms.
    forms: list[list[fmpq]] = []
    forms_inverse = None
    for row in lattice.basis:
        deadline.check()
        new_forms = (basis * algebra.left(row) * inverse).transpose()
        if forms_inverse is None or (new_forms * forms_inverse).numer_denom()[1] != 1:
            forms = Lattice(forms + new_forms.tolist()).matrix.tolist()
            forms_inverse = fmpq_mat(forms).inv() if len(forms) == algebra.dimension else None
    return Lattice((fmpq_mat(forms).inv().transpose() * basis).tolist())
