"""A new basis for a code, from an integer matrix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.descriptions import Description
from algebra.errors import InputError, at
from algebra.rings.linear.matrices import as_matrix


@dataclass(frozen=True)
class BasisChange:
    """The new code's lattice has this `index` in the old one."""

    code: Code
    index: int

    @property
    def same_lattice(self) -> bool:
        return self.index == 1


def change_basis(code: Code, matrix: Any) -> BasisChange:
    """Row i of the integer matrix gives the new real symbol i's matrix in the old basis.

    >>> from algebra import load_code
    >>> change_basis(load_code("mimo-1"), [[1, 1], [1, -1]]).index
    2
    """
    if code.rounding:
        remedy = "Leave out the tolerance." if code.description.tolerance else "Use --as-written."
        raise InputError("the entries may be rounded, and their uncertainty would be lost.", remedy)
    with at("change of basis"):
        change, count = as_matrix(matrix), code.real_symbols
        if change.shape != (count, count):
            raise InputError("it is {} x {}, but the code has {} real symbols.".format(*change.shape, count))
        if any((value := x.as_rational()) is None or value.q != 1 for x in change.entries()):
            raise InputError("its entries must be integers.")
        if not (determinant := change.det()):
            raise InputError("its determinant is zero, so the new matrices would be dependent.")
    grids = tuple(code.codeword(row).rows for row in change.rows)
    written = Description(
        f"{code.name} in a new basis",
        grids,
        True,
        code.symbols,
        code.symbol_kind,
        code.parameters,
        notes=tuple(code.notes),
    )
    return BasisChange(build_code(written), abs(int(determinant.as_rational().p)))
