"""A quaternion algebra inside a central simple algebra, on rows of rational coordinates."""

from __future__ import annotations

from flint import fmpq, fmpq_mat

from algebra.simple.over_centre import OverCentre
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra


class QuaternionSubalgebra:
    """That of two anticommuting units with central squares. `abstract` is an isomorphic (a, b)."""

    def __init__(self, algebra: OverCentre, generators: tuple[list[fmpq], list[fmpq]]) -> None:
        self.algebra = algebra
        self.generators = generators
        a, b = (algebra.scalar(algebra.constants.times(x, x)) for x in generators)
        self.abstract = QuaternionAlgebra(a, b, algebra.field)

    def image(self, element: Quaternion) -> fmpq_mat:
        """The row of an element of `abstract`."""
        constants = self.algebra.constants
        basis = [constants.one_row, *self.generators, constants.times(*self.generators)]
        scalars = map(self.algebra.row_of, element.coordinates)
        terms = (fmpq_mat([row]) for row in map(constants.times, scalars, basis))
        return sum(terms, fmpq_mat(1, constants.dimension))
