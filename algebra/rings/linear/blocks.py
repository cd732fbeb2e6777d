"""The rows of a matrix that is given in blocks."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.errors import InputError, quoted
from algebra.expressions.limits import MATRIX_SIZE
from algebra.rings.base import Element, Ring

# The rows of a matrix, or one element that stands for that multiple of the identity.
Block = Sequence[Sequence[Element]] | Element


def _sizes(grid: Sequence[Sequence[Block]]) -> tuple[list[int], list[int]]:
    """The height of each row of blocks, and the width of each column."""
    heights: dict[int, int] = {}
    widths: dict[int, int] = {}
    squares = []
    for i, row in enumerate(grid):
        for j, block in enumerate(row):
            if isinstance(block, Element):
                squares += [(i, j)] if block else []
                continue
            shape = len(block), len(block[0])
            wanted = heights.setdefault(i, shape[0]), widths.setdefault(j, shape[1])
            if shape != wanted:
                raise InputError(
                    "block ({}, {}) is {} x {}, but its place is {} x {}.".format(
                        i + 1, j + 1, *shape, *wanted
                    )
                )
    # A multiple of the identity is square, so it passes a size from its row to its column, or back.
    for _ in squares:
        for i, j in squares:
            size = heights.get(i) or widths.get(j)
            if size and (heights.setdefault(i, size), widths.setdefault(j, size)) != (size, size):
                raise InputError(
                    f"block ({i + 1}, {j + 1}) is {quoted(grid[i][j])} times the identity, "
                    f"but its place is {heights[i]} x {widths[j]}."
                )
    if len(heights) < len(grid) or len(widths) < len(grid[0]):
        raise InputError("the size of a block is not known.", "Give a matrix in each row and each column.")
    return [heights[i] for i in range(len(heights))], [widths[j] for j in range(len(widths))]


def assembled(grid: Sequence[Sequence[Block]], ring: Ring) -> list[list[Element]]:
    heights, widths = _sizes(grid)
    MATRIX_SIZE.enforce(max(sum(heights), sum(widths)), f"a {sum(heights)} x {sum(widths)} matrix")

    def line(block: Block, i: int, width: int) -> Sequence[Element]:
        if isinstance(block, Element):
            return [block if i == j else ring.zero for j in range(width)]
        return block[i]

    return [
        [ring.lift(x) for block, width in zip(row, widths, strict=True) for x in line(block, i, width)]
        for row, height in zip(grid, heights, strict=True)
        for i in range(height)
    ]
