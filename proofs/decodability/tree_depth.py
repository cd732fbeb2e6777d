"""The nested exponent, which is the tree-depth of the conflict graph.

A connected graph that is not complete has tree-depth min |S| + td(G - S) over its minimal separators S
(Deogun, Kloks, Kratsch and Mueller 1999).
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from algebra.deadline import Deadline, OutOfTimeError
from proofs.decodability.bit_graphs import BitGraph, members

_MOST_REMEMBERED = 2_000_000


class _SeparatorSearch:
    """Proved bounds for connected vertex sets, and the separator behind each upper bound."""

    def __init__(self, graph: BitGraph, deadline: Deadline) -> None:
        self.graph = graph
        self.deadline = deadline
        self.lower: dict[int, int] = {}
        self.upper: dict[int, tuple[int, int]] = {}

    def depth(self, vertices: int) -> int:
        return self.upper[vertices][0] if vertices in self.upper else vertices.bit_count()

    def floor(self, vertices: int) -> int:
        if vertices not in self.lower:
            self.lower[vertices] = self.graph.degeneracy(vertices) + 1
        return self.lower[vertices]

    def record(self, vertices: int, separator: int) -> None:
        depth = separator.bit_count() + max(map(self.depth, self.graph.components(vertices ^ separator)))
        if depth < self.depth(vertices):
            self.upper[vertices] = depth, separator

    def split_greedily(self, vertices: int, separator: int | None = None) -> None:
        if separator is None:
            strangers = max(
                (self.graph.strangers[v] & vertices for v in members(vertices)), key=int.bit_count
            )
            if not strangers:
                return
            separator = self.graph.boundary(strangers) & vertices
        for part in self.graph.components(vertices ^ separator):
            self.split_greedily(part)
        self.record(vertices, separator)

    def separators(self, vertices: int, depth: int) -> Iterator[int]:
        """The minimal separators that could give this depth, each from its smaller full component."""
        neighbours = self.graph.neighbours
        saving = vertices.bit_count() - depth
        earlier = 0
        for start in members(vertices):
            # A state is the side so far, what it is not joined to, and the vertices that may not join it.
            pending = [(1 << start, vertices & self.graph.strangers[start], earlier)]
            earlier |= 1 << start
            while pending:
                self.deadline.check()
                if len(self.lower) > _MOST_REMEMBERED:
                    raise OutOfTimeError("the search ran out of memory.")
                side, rest, barred = pending.pop()
                border = vertices ^ side ^ rest
                # In a minimal separator every vertex has a neighbour on the far side.
                absorbed = border & ~self.graph.boundary(rest)
                side |= absorbed
                border ^= absorbed
                size = rest.bit_count()
                if absorbed & barred or side.bit_count() > size or (border & barred).bit_count() >= depth:
                    continue
                # Neither side can save more levels than the far one's size plus what that one saves.
                far = max(map(self.floor, self.graph.components(rest)))
                if 2 * size - far < saving:
                    continue
                if border.bit_count() + far <= depth:
                    yield border
                for vertex in members(border & ~barred):
                    smaller = rest & ~neighbours[vertex]
                    if smaller.bit_count() > max(side.bit_count(), saving // 2):
                        pending.append((side | (1 << vertex), smaller, barred))
                    barred |= 1 << vertex

    def fits(self, vertices: int, depth: int) -> bool:
        """Whether the tree-depth of a connected set is at most `depth`."""
        if self.depth(vertices) <= depth:
            return True
        if self.floor(vertices) > depth:
            return False
        if vertices not in self.upper:
            self.split_greedily(vertices)
            if self.depth(vertices) <= depth:
                return True
        for separator in self.separators(vertices, depth):
            left = depth - separator.bit_count()
            parts = self.graph.components(vertices ^ separator)
            if all(self.fits(part, left) for part in sorted(parts, key=int.bit_count)):
                self.record(vertices, separator)
                return True
        self.lower[vertices] = depth + 1
        return False

    def close_gap(self, parts: list[int], downwards: bool) -> None:
        """Search until the bounds for the deepest of these components meet."""
        while True:
            lower = max(map(self.floor, parts))
            deepest = max(parts, key=self.depth)
            upper = self.depth(deepest)
            if lower >= upper:
                return
            self.fits(deepest, upper - 1 if downwards else lower)

    def hang(self, vertices: int, parent: int | None, parents: list[int | None]) -> None:
        chain = self.upper[vertices][1] if vertices in self.upper else vertices
        for vertex in reversed(list(members(chain))):
            parents[vertex] = parent
            parent = vertex
        for part in self.graph.components(vertices ^ chain):
            self.hang(part, parent, parents)


def tree_depth(graph: BitGraph, conditioned: int, deadline: Deadline) -> tuple[int, list[int | None]]:
    """A lower bound, and each vertex's parent in the best tree. It is no worse than `conditioned`."""
    search = _SeparatorSearch(graph, deadline)
    parts = graph.components(graph.everyone)
    for part in parts:
        search.split_greedily(part)
        separator = part & conditioned
        if separator not in (0, part):
            search.split_greedily(part, separator)
    # Going down proves an optimum soonest. If that fails, going up still raises the lower bound.
    for limit, downwards in ((deadline.share(0.7), True), (deadline, False)):
        search.deadline = limit
        with suppress(OutOfTimeError, RecursionError):
            search.close_gap(parts, downwards)
    parents: list[int | None] = [None] * graph.order
    for part in parts:
        search.hang(part, None, parents)
    return max(map(search.floor, parts)), parents
