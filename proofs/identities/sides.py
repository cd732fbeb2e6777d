"""The two sides of an identity between numbers, matrices or elements of an algebra."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TypeAlias

from algebra.errors import InputError, at, first_few, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression, is_number_like
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, Ring, common_ring
from algebra.rings.functions.angles import Angle
from algebra.rings.linear.entries import converted, rows_in_text
from algebra.rings.linear.matrices import Matrix, exact_matrix, from_text, table
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.scalars import Scalar
from algebra.simple.matrix_algebras import MatrixAlgebra
from algebra.simple.matrix_lists import SquareLike, UnexpandedMatrix

SideLike: TypeAlias = "SquareLike | Expression"

_USUAL_GENERATORS = (("e", "f"), ("x", "u"), ("e1", "e2"), ("i", "j"))


@dataclass(frozen=True)
class Side:
    """A `value`. If it was given as one formula, that is `node`.

    `parts` has the value of each part of that formula, or of the formulas in a matrix.
    """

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
    def tree_of(formula: Expression) -> tree.Node:
        return ring.tree_of(formula if isinstance(formula, str) else exact_node(formula))

    def parts_of(nodes: list[tree.Node]) -> dict[tree.Node, Element]:
        values = ((part, evaluator.intermediate(part)) for part in tree.walk(nodes))
        return {part: x for part, x in values if not isinstance(x, Angle)}

    if isinstance(given, Element):
        return Side(given)
    if isinstance(given, UnexpandedMatrix):
        return Side(given.element())
    if isinstance(given, Matrix):
        return Side(exact_matrix(given))
    if isinstance(given, str) and "=" in given:
        raise InputError(f"{quoted(given)} is an equation.", "Give its two sides, or use prove for matrices.")
    if not is_number_like(given) or (isinstance(given, str) and rows_in_text(given)):
        rows = converted(table(from_text(given)), tree_of)  # type: ignore[arg-type]
        nodes = [entry for row in rows for entry in row if isinstance(entry, tree.Node)]
        evaluator.prepare(nodes)
        return Side(Matrix(converted(rows, evaluator)), None, parts_of(nodes))
    node = tree_of(given)
    evaluator.prepare([node])
    return Side(evaluator(node), node, parts_of([node]))


def _refuse_idle_conjugates(side: Side, new: Collection[str]) -> None:
    """Nobody writes conj(z) of a z that is meant to be real."""
    for part in side.parts:
        if not (isinstance(part, tree.Call) and part.function in ("conjugate", "re", "im")):
            continue
        argument = side.parts.get(part.argument)
        names = sorted({*tree.unknown_names([part])} & {*new})
        if names and isinstance(argument, Scalar) and argument.is_real():
            raise InputError(
                f"{excerpt(part)} suggests that {names[0]} is not real, but a name in text is.",
                "For a complex number, write x + I*y or give a SymPy symbol. For matrices, use prove.",
            )


def _new_names(sides: tuple[Side, Side], ring: Ring) -> list[str]:
    """Those in text that became real parameters. Those that look like something else are refused."""
    names = [each for each in tree.names(part for side in sides for part in side.parts) if each.real is None]
    known = {*ring.names, *ring.parameters}
    units = {each.name for each in names if each.may_be_imaginary_unit} - known
    new = sorted({each.name for each in names} - units - known)
    capitals = [name for name in new if name[0].isupper()]
    if len(capitals) > 1:
        raise InputError(
            f"{first_few(capitals, ' and {} more')} may be matrices or numbers.",
            "For matrices of every size, use prove. For numbers, write small letters, or give exact(...).",
        )
    for side in sides:
        _refuse_idle_conjugates(side, new)
    for pair in _USUAL_GENERATORS if ring.is_commutative else ():
        if {*pair} <= {*new, *units}:
            raise InputError(
                "{} and {} may be the generators of an algebra, or numbers.".format(*pair),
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
