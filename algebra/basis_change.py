"""A new basis for a code, from an integer matrix."""

from __future__ import annotations

from dataclasses import dataclass, replace

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.descriptions import Description, Grid, mapped_entries, node_of
from algebra.errors import InputError, at
from algebra.loading import CodeSource, load_code
from algebra.rings.linear.matrices import Matrix, MatrixLike, as_matrix
from algebra.rings.numbers.number_fields import RATIONALS


@dataclass(frozen=True)
class BasisChange:
    """The new code's lattice has this `index` in the old one.

    >>> change = change_basis("mimo-1", [[1, 1], [0, 1]])
    >>> change.code.codeword([1, 0]), change.same_lattice
    (Matrix([[1 + I]]), True)
    """

    code: Code
    index: int

    @property
    def same_lattice(self) -> bool:
        """Whether integer symbols give the same codewords in both bases."""
        return self.index == 1


def _absolute_determinant(change: Matrix) -> int:
    entries = [entry.as_rational() for entry in change.entries()]
    if any(entry is None or entry.q != 1 for entry in entries):
        raise InputError("its entries must be integers.")
    determinant = change.det().as_rational()
    if not determinant:
        raise InputError("its determinant is zero, so the new matrices would be dependent.")
    return abs(int(determinant.p))


def _described(changed: Code) -> Description:
    """Its basis as a list, with the names, the dropped symbols and the angles that it had."""
    grids: tuple[Grid, ...] = tuple(matrix.rows for matrix in changed._written_basis())
    definitions = {}
    if changed.angles is not None and changed.fixed_angles:
        # Only a formula can say what an angle is.
        grids = tuple(mapped_entries(grid, node_of, "matrix") for grid in grids)
        definitions = {name: changed.angles.description.definitions[name] for name in changed.fixed_angles}
    standing = changed._standing_notes()
    return Description(
        f"{changed.name} in a new basis",
        grids,
        is_basis=True,
        symbols=changed.description.symbols,
        kind=changed.description.symbol_kind,
        parameters=tuple(name for name in changed.parameters if name not in definitions),
        definitions=definitions,
        notes=tuple(note for note in changed.notes if note not in standing),
        dropped=changed.description.dropped,
        guessed_parameters=changed.description.guessed_parameters,
    )


def change_basis(code: CodeSource, matrix: MatrixLike) -> BasisChange:
    """Row i of the integer matrix gives the new real symbol i's matrix in the old basis.

    The code may be anything that `load_code` reads, such as a name or a file.

    >>> change_basis("mimo-1", [[1, 1], [1, -1]]).index
    2
    """
    if not isinstance(code, Code):
        code = load_code(code)
    if code.rounding:
        remedy = "Leave out the tolerance." if code.description.tolerance else "Use --as-written."
        raise InputError("the entries may be rounded, and their uncertainty would be lost.", remedy)
    with at("change of basis"):
        change = as_matrix(matrix)
        height, width = change.shape
        if not height == width == code.real_symbols:
            raise InputError(f"it is {height} x {width}, but the code has {code.real_symbols} real symbols.")
        index = _absolute_determinant(change)
    basis = tuple(code.codeword(row) for row in change.over(RATIONALS).rows)
    return BasisChange(build_code(_described(replace(code, basis=basis))), index)
