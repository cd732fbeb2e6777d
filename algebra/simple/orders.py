"""Orders in an algebra over Q: lattices of full rank that hold 1 and are closed under products."""

from __future__ import annotations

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
    forms = Lattice([[0] * lattice.rank])
    to_coordinates = None
    for row in lattice.basis:
        deadline.check()
        new_forms = (basis * algebra.left(row) * inverse).transpose()
        # Most add nothing, and one product shows that faster than a Hermite form does.
        if to_coordinates is not None and (new_forms * to_coordinates).numer_denom()[1] == 1:
            continue
        forms = Lattice([*forms.basis, *new_forms.tolist()])
        if forms.rank == lattice.rank:
            to_coordinates = forms.matrix.inv()
    return Lattice((forms.dual().matrix * basis).tolist())
