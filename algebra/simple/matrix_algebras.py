"""The algebra of square matrices over a ring."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Self, cast

from algebra.deadline import Deadline
from algebra.errors import InputError, whole_number
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import MATRIX_SIZE
from algebra.rings.base import E_co, Element, NumberLike, Ring, Values
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.finite.structure_constants import Coordinates, StructureConstants
from algebra.rings.functions.function_fields import FunctionField, function_field
from algebra.rings.functions.indeterminates import merged
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import Matrix, MatrixLike, exact_matrix, from_text
from algebra.rings.named.base import NamedRing
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.scalars import Scalar, scalars_of
from algebra.simple.central import CentralSimple, Invariants
from algebra.simple.symbols import generic_coordinates, takes_symbols


def require_central(ring: Ring) -> None:
    if isinstance(ring, CentralSimple) and not ring._is_central:
        raise InputError(
            f"the centre of {ring} is larger than its scalars, and this needs a central algebra.",
            "Leave out the last generator, and take the centre as the field.",
        )


def ring_latex(ring: Ring) -> str:
    if isinstance(ring, CentralSimple):
        return ring.latex()
    if isinstance(ring, NumberField | FunctionField | NamedRing | FiniteField):
        return ring._latex()
    # The name of a SymPy symbol can be any text, so only what is harmless is kept.
    plain = re.sub(r"[^A-Za-z0-9_^ ()\[\]/,.+*=-]", "?", str(ring))
    escaped = plain.replace("_", r"\_").replace("^", r"\^{}")
    return rf"\text{{{escaped}}}"


class MatrixAlgebra(CentralSimple[Matrix[E_co], MatrixLike]):
    """M_n(R). Its elements are plain `Matrix` objects; calling it on rows, or on their text, makes one.

    >>> from algebra import QuaternionAlgebra
    >>> algebra = QuaternionAlgebra(-1, -1).matrices(2)
    >>> algebra.degree, algebra.index(), algebra.reduced_norm([["e", 1], [0, "1 + f"]])
    (4, 2, 2)
    """

    def __init__(self, ring: Ring[E_co], size: int) -> None:
        require_central(ring)
        self.ring = ring
        self.size = whole_number(size, "the size", least=1)

    def _key(self) -> tuple[object, ...]:
        return self.size, self.ring

    def __repr__(self) -> str:
        return f"M_{self.size}({self.ring})"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        return rf"M_{{{self.size}}}\left({ring_latex(self.ring)}\right)"

    @property
    def centre(self) -> Ring[Scalar]:
        """The commutative ring of the scalars."""
        return scalars_of(self.ring)

    @property
    def degree(self) -> int:
        """The size times the degree of the entries' algebra."""
        return self.size * self.ring.degree if isinstance(self.ring, CentralSimple) else self.size

    @property
    def dimension(self) -> int:
        """The dimension over the centre."""
        return self.dimension_over_centre

    @cached_property
    def basis(self) -> list[Matrix[E_co]]:
        """For each entry, row by row, the matrices with a basis element there and zero elsewhere."""
        return list(map(self._from_table, self.table.basis))

    @property
    def one(self) -> Matrix[E_co]:
        """The identity matrix."""
        MATRIX_SIZE.enforce(self.size, f"size {self.size}")
        return Matrix.identity(self.size, self.ring)

    @property
    def _constants(self) -> StructureConstants:
        units = StructureConstants.of_matrix_units(self.centre, self.size)
        return units.tensor(self.ring._constants) if isinstance(self.ring, CentralSimple) else units

    def _to_table(self, element: MatrixLike) -> Coordinates:
        return tuple(x for entry in self(element).over(self.ring).entries() for x in entry.components())

    def _from_table(self, coordinates: Coordinates) -> Matrix[E_co]:
        if isinstance(self.ring, CentralSimple):
            step = self.ring.dimension
            entries = [
                self.ring._from_table(coordinates[k : k + step]) for k in range(0, self.dimension, step)
            ]
        else:
            entries = list(map(self.ring.lift, coordinates))
        starts = range(0, len(entries), self.size)
        return Matrix.of_elements(self.ring, (entries[k : k + self.size] for k in starts))

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        return self.ring.invariants(deadline.remaining) if isinstance(self.ring, CentralSimple) else {}

    def _holding(self, elements: Sequence[object]) -> Self:
        rings = [scalars_of(x.ring) for x in elements if isinstance(x, Matrix | Element)]
        indeterminates = merged(each for ring in rings for each in indeterminates_of(ring))
        if not indeterminates or not takes_symbols(self.centre):
            return self
        ring = self.ring.join(function_field(RATIONALS, indeterminates))
        return type(self)(cast("Ring[E_co]", ring), self.size)

    def generic_element(self, name: str = "x") -> Matrix[E_co]:
        """The matrix whose coordinates on `basis` are new symbols: x0, x1 and so on, for the name x."""
        taken = [*self.ring.names, *self.ring.parameters]
        symbols = generic_coordinates(name, self.dimension, self.centre, taken)
        algebra = self._holding(symbols)
        return algebra._from_table(tuple(map(algebra.centre.lift, symbols)))

    def subs(self, values: Values) -> MatrixAlgebra:
        """The algebra with these values for its parameters, as `Element.subs` gives them."""
        return MatrixAlgebra(self.ring.one.subs(values).ring, self.size)

    def _member(self, element: MatrixLike) -> Matrix[E_co]:
        return self(element).over(self._holding([element]).ring)

    def reduced_charpoly(self, element: MatrixLike) -> list[Scalar]:
        """The characteristic polynomial in a model of size `degree`, with the leading 1 first."""
        return self._member(element).reduced_charpoly()

    def reduced_trace(self, element: MatrixLike) -> Scalar:
        """The trace in that model."""
        return self._member(element).reduced_trace()

    def reduced_norm(self, element: MatrixLike) -> Scalar:
        """The determinant in that model."""
        return self._member(element).reduced_norm()

    def __call__(self, rows: MatrixLike | str) -> Matrix:
        return self._checked(exact_matrix(from_text(rows), self.ring))

    def _checked(self, matrix: Matrix) -> Matrix:
        if matrix.shape != (self.size, self.size):
            raise InputError("a {} x {} matrix is not in {}.".format(*matrix.shape, self))
        return matrix.over(self.ring.join(matrix.ring))

    def tensor(self, rows: MatrixLike, element: NumberLike) -> Matrix:
        """A matrix of scalars tensored with an element of the ring."""
        return self._checked(exact_matrix(rows, self.ring, self._scalar_tree)) * self.ring.read(element)

    def _scalar_tree(self, value: Expression) -> tree.Node:
        """Among scalars, i and j are the imaginary unit and k is a symbol, and none is a quaternion."""
        taken = (*self.ring.names, *self.ring.parameters)

        def settled(node: tree.Node) -> tree.Node | None:
            if not isinstance(node, tree.Name) or node.real is not None or node.name in taken:
                return None
            return tree.IMAGINARY_UNIT if node.may_be_imaginary_unit else tree.Name(node.name, real=True)

        return tree.replaced(exact_node(value), settled)
