"""The two sides of an identity between numbers, matrices or elements of an algebra."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from algebra.errors import InputError, at, first_few, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression, is_number_like
from algebra.rings.base import Element, Ring, common_ring
from algebra.rings.functions.angles import Angle
from algebra.rings.linear.entries import rows_in_text
from algebra.rings.linear.matrices import Matrix, exact_matrix, from_text
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator
from algebra.simple.matrix_algebras import MatrixAlgebra
from algebra.simple.matrix_lists import SquareLike, UnexpandedMatrix

SideLike: TypeAlias = "SquareLike | Expression"


@dataclass(frozen=True)
class Side:
    """A `value`. If it was given as a formula, that is `node`, and `parts` has the value of each part."""

    value: Element | Matrix
    node: tree.Node | None = None
    parts: dict[tree.Node, Element] = field(default_factory=dict)

    @property
    def matrix(self) -> Matrix:
        value = self.value
        return value if isinstance(value, Matrix) else Matrix.of_elements(value.ring, [[value]])


@dataclass(frozen=True)
class Sides:
    """`left` and `right` as matrices of one shape over one ring, and the choices that were made."""

    given: tuple[Side, Side]
    left: Matrix
    right: Matrix
    notes: list[str]


def _naming_ring(algebra: Ring | MatrixAlgebra | None, sides: tuple[SideLike, SideLike]) -> Ring:
    """The ring whose names text may use."""
    if not isinstance(algebra, Ring | MatrixAlgebra | None):
        raise InputError(f"{quoted(algebra)} is not an algebra or a ring.")
    rings = [side.ring for side in sides if isinstance(side, Element | Matrix)]
    if algebra is not None:
        rings.insert(0, algebra.ring if isinstance(algebra, MatrixAlgebra) else algebra)
    return common_ring([*rings, RATIONALS])


def _side(given: SideLike, ring: Ring, evaluator: Evaluator[Element]) -> Side:
    if isinstance(given, Element):
        return Side(given)
    if isinstance(given, UnexpandedMatrix):
        return Side(given.element())
    if isinstance(given, str) and "=" in given:
        raise InputError(f"{quoted(given)} is an equation.", "Give its two sides, or use prove for matrices.")
    if not is_number_like(given) or (isinstance(given, str) and rows_in_text(given)):
        return Side(exact_matrix(from_text(given), ring))  # type: ignore[arg-type]
    node = ring.tree_of(given if isinstance(given, str) else exact_node(given))
    evaluator.prepare([node])
    value = evaluator(node)
    values = ((part, evaluator.intermediate(part)) for part in tree.walk([node]))
    return Side(value, node, {part: x for part, x in values if not isinstance(x, Angle)})


def _new_names(sides: tuple[Side, Side], ring: Ring) -> list[str]:
    """Those in text that became real parameters. Those that look as if they do not commute are refused."""
    names = tree.names(side.node for side in sides if side.node is not None)
    written = {each.name for each in names if each.real is None and not each.may_be_imaginary_unit}
    new = sorted(written - {*ring.names, *ring.parameters})
    capitals = [name for name in new if name[0].isupper()]
    has_adjoint = any(
        isinstance(part, tree.Call)
        and part.function == "conjugate"
        and set(capitals) & {*tree.unknown_names([part])}
        for side in sides
        for part in side.parts
    )
    if len(capitals) > 1 or has_adjoint:
        raise InputError(
            f"{first_few(capitals, ' and {} more')} may be matrices or numbers.",
            "For matrices of every size, use prove. For numbers, write small letters, or give exact(...).",
        )
    if ring.is_commutative and any({*pair} <= {*new} for pair in ("ef", "xu", ("e1", "e2"))):
        raise InputError(
            f"{first_few(new, ' and {} more')} may be the generators of an algebra, or numbers.",
            "Give algebra=A. For numbers, choose other names, or give exact(...).",
        )
    return new


def _of_one_shape(left: Side, right: Side, notes: list[str]) -> tuple[Matrix, Matrix]:
    def shaped(side: Side, other: Matrix) -> Matrix:
        if isinstance(side.value, Matrix) or other.shape == (1, 1):
            return side.matrix
        if not side.value:
            return other * 0
        if not other.is_square:
            raise InputError(f"{quoted(side.value)} is compared with a matrix that is not square.")
        notes.append(f"{side.value} is read as that multiple of the identity matrix.")
        return Matrix.identity(other.shape[0]) * side.value

    first, second = shaped(left, right.matrix), shaped(right, left.matrix)
    if first.shape != second.shape:
        raise InputError(
            "the left side is {} x {}, and the right {} x {}.".format(*first.shape, *second.shape)
        )
    return first, second


def read_sides(left: SideLike, right: SideLike, algebra: Ring | MatrixAlgebra | None) -> Sides:
    ring = _naming_ring(algebra, (left, right))
    evaluator = Evaluator(ring.names)
    with at("left"):
        first = _side(left, ring, evaluator)
    with at("right"):
        second = _side(right, ring, evaluator)
    notes = decimal_notes({"left": left, "right": right})
    if new := _new_names((first, second), ring):
        notes.append(
            f"Read as real parameters, which commute with everything: {first_few(new, ' and {} more')}."
        )
    matrices = _of_one_shape(first, second, notes)
    common = common_ring([ring, *(matrix.ring for matrix in matrices)])
    return Sides((first, second), matrices[0].over(common), matrices[1].over(common), notes)
