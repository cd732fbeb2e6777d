"""The matrices X that solve equations in which each term holds X or X' at most once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from algebra.errors import NotInvertibleError
from algebra.rings.base import Element, common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.words.polynomials import ONE, Polynomial, Word, adjoint, letter


class Solutions(NamedTuple):
    """The solution of least norm, and matrices whose real combinations may be added to it."""

    least: Matrix
    directions: list[Matrix]


def _stacked(grid: Sequence[Sequence[Matrix]]) -> Matrix:
    """As `Matrix.block`, without its limit on users' sizes."""
    ring = common_ring(block.ring for row in grid for block in row)
    lines = (zip(*(block.over(ring).rows for block in row), strict=True) for row in grid)
    return Matrix.of_elements(ring, (sum(parts, ()) for line in lines for parts in line))


def _as_square(entries: Sequence[Element], size: int) -> Matrix:
    return Matrix.of_elements(entries[0].ring, (entries[k : k + size] for k in range(0, size * size, size)))


def solutions(
    equations: Sequence[Polynomial], unknown: int, value_of: Callable[[Word], Matrix], size: int
) -> Solutions | None:
    """X' counts as a second unknown Y, beside the adjoint equations. Then (X + Y')/2 is a true solution."""
    own = letter(unknown)
    (mirrored,) = adjoint({own: ONE})
    has_adjoint = any(mirrored in word for equation in equations for word in equation)
    unknowns = (own, mirrored) if has_adjoint else (own,)
    if has_adjoint:
        equations = [*equations, *map(adjoint, equations)]
    rows = []
    sides = []
    for equation in equations:
        parts: dict[Word, Matrix] = dict.fromkeys(unknowns, Matrix.identity(size * size) * 0)
        constant = value_of("") * 0
        for word, coefficient in equation.items():
            found = next((each for each in unknowns if each in word), None)
            if found is None:
                constant -= value_of(word) * coefficient
            else:
                # With the entries row by row, X -> UXV is this Kronecker product.
                before, _, after = word.partition(found)
                parts[found] += (value_of(before) * coefficient).kronecker(value_of(after).transpose())
        rows.append(list(parts.values()))
        sides.append([Matrix.of_elements(constant.ring, ([x] for x in constant.entries()))])
    system, side = _stacked(rows), _stacked(sides)

    def matrix_of(vector: Matrix) -> Matrix:
        entries = vector.entries()
        first = _as_square(entries, size)
        return (first + _as_square(entries[size * size :], size).adjoint()) / 2 if has_adjoint else first

    least = value_of("") * 0
    if side:
        try:
            least = matrix_of(system.adjoint() @ (system @ system.adjoint()).solve(side))
        except NotInvertibleError:
            return None
    doubled = (vector * unit * len(unknowns) for vector in system.kernel() for unit in (1, imaginary_unit()))
    return Solutions(least, [matrix for matrix in map(matrix_of, doubled) if matrix])
