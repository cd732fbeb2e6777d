"""The algebra of square matrices over a ring."""

from __future__ import annotations

from typing import Any

from algebra.deadline import Deadline
from algebra.errors import InputError, whole_number
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.limits import MATRIX_SIZE
from algebra.rings.base import Ring
from algebra.rings.linear.matrices import Matrix, exact_matrix
from algebra.simple.central import CentralSimple, Invariants


class MatrixAlgebra(CentralSimple):
    """M_n(R). Its elements are plain `Matrix` objects; calling it on rows makes one."""

    def __init__(self, ring: Ring, size: int) -> None:
        self.ring, self.size = ring, whole_number(size, "the size", least=1)

    def __repr__(self) -> str:
        return f"M_{self.size}({self.ring})"

    @property
    def centre(self) -> Any:
        return self.ring.centre if isinstance(self.ring, CentralSimple) else self.ring

    @property
    def degree(self) -> int:
        return self.size * (self.ring.degree if isinstance(self.ring, CentralSimple) else 1)

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        return self.ring.invariants(deadline.remaining) if isinstance(self.ring, CentralSimple) else {}

    def __call__(self, rows: Any) -> Matrix:
        return self._checked(exact_matrix(rows, self.ring))

    def _checked(self, matrix: Matrix) -> Matrix:
        if matrix.shape != (self.size, self.size):
            raise InputError("a {} x {} matrix is not in {}.".format(*matrix.shape, self))
        return matrix.over(self.ring.join(matrix.ring))

    @property
    def one(self) -> Matrix:
        MATRIX_SIZE.enforce(self.size, f"size {self.size}")
        return Matrix.identity(self.size, self.ring)

    def tensor(self, rows: Any, element: Any) -> Matrix:
        """A matrix of scalars tensored with an element of the ring."""
        return self._checked(exact_matrix(rows, self.ring, self._scalar_tree)) * self.ring.read(element)

    def _scalar_tree(self, value: object) -> tree.Node:
        """Among scalars, i and j are the imaginary unit and k is a symbol, and none is a quaternion."""
        taken = (*self.ring.names, *self.ring.parameters)

        def settled(node: tree.Node) -> tree.Node | None:
            if not isinstance(node, tree.Name) or node.real is not None or node.name in taken:
                return None
            return tree.IMAGINARY_UNIT if node.may_be_imaginary_unit else tree.Name(node.name, real=True)

        return tree.replaced(exact_node(value), settled)
