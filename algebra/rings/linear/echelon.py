"""The reduced echelon form, from which kernels and solutions are read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic, NamedTuple

from flint import fmpq_mat

from algebra.deadline import check_time
from algebra.errors import NotInvertibleError, quoted
from algebra.rings.base import E, Ring
from algebra.rings.linear.slices import Shape, Slices, rational_kronecker
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField


class NoUnitPivotError(NotInvertibleError):
    """Over a ring that is no field, a column has entries that are neither zero nor units."""


class Echelon(NamedTuple, Generic[E]):
    """The rows that are not zero, each under the column of its leading 1."""

    rows: dict[int, list[E]]
    ring: Ring[E]

    def kernel(self, width: int) -> list[list[E]]:
        """A basis for the first `width` columns, with a vector for each of them that has no leading 1."""
        vectors = []
        for free in (j for j in range(width) if j not in self.rows):
            vector = [-self.rows[j][free] if j in self.rows else self.ring.zero for j in range(width)]
            vector[free] = self.ring.one
            vectors.append(vector)
        return vectors

    def solution(self, unknowns: int, sides: int) -> list[list[E]] | None:
        """If the last columns are right sides: the solution whose free unknowns are zero, if there is one."""
        if any(column >= unknowns for column in self.rows):
            return None
        zeros = [self.ring.zero] * sides
        return [self.rows[j][unknowns:] if j in self.rows else zeros for j in range(unknowns)]


def by_unit_pivots(rows: Sequence[Sequence[E]], ring: Ring[E]) -> Echelon[E]:
    """Rows are multiplied from the left only, so the entries need not commute."""
    rest = [list(row) for row in rows]
    done: dict[int, list[E]] = {}
    for column in range(len(rows[0])):
        choices = sorted(
            (k for k, row in enumerate(rest) if row[column]), key=lambda k: rest[k][column].size()
        )
        if not choices:
            continue
        chosen = next((k for k in choices if rest[k][column].is_unit()), None)
        if chosen is None:
            raise NoUnitPivotError(
                f"elimination has to divide by {quoted(rest[choices[0]][column])}, "
                f"which is no unit of {ring}.",
                "It always works over a field or a division algebra.",
            )
        scale = rest[chosen][column].inverse()
        monic = [scale * x if x else x for x in rest.pop(chosen)]
        for row in (*rest, *done.values()):
            check_time()
            if factor := row[column]:
                row[:] = [x - factor * y if y else x for x, y in zip(row, monic, strict=True)]
        done[column] = monic
    return Echelon(done, ring)


def over_number_field(field: NumberField, slices: Slices, shape: Shape) -> Echelon[AlgebraicNumber]:
    """Over Q each entry is the block of its multiplication, and the reduced form is made of such blocks."""
    step = field.degree
    rational = fmpq_mat(shape[0] * step, shape[1] * step)
    for monomial, matrix in slices.items():
        rational += rational_kronecker(matrix, field.from_terms({monomial: 1}).multiplication_matrix())
    reduced, rank = rational.rref()
    rows = {}
    for top in range(0, rank, step):
        check_time()
        # A block's first column has the coordinates of its number.
        blocks = ([reduced[top + k, j * step] for k in range(step)] for j in range(shape[1]))
        row = [field.from_coordinates(block) if any(block) else field.zero for block in blocks]
        rows[next(j for j, x in enumerate(row) if x)] = row
    return Echelon(rows, field)
