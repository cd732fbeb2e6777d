"""Graphs whose vertex sets are the bits of an integer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator


def members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


def bit_set(vertices: Iterable[int]) -> int:
    return sum(1 << vertex for vertex in set(vertices))


def contains(vertices: int, vertex: int) -> bool:
    return bool(vertices & (1 << vertex))


class BitGraph:
    def __init__(self, order: int, edges: Iterable[tuple[int, int]]) -> None:
        self.order = order
        self.everyone = (1 << order) - 1
        self.neighbours = [0] * order
        for i, j in edges:
            self.neighbours[i] |= 1 << j
            self.neighbours[j] |= 1 << i
        # The other vertices that each one is not joined to.
        self.strangers = [self.everyone & ~(near | (1 << v)) for v, near in enumerate(self.neighbours)]

    def components(self, vertices: int) -> list[int]:
        """The connected components of the induced subgraph, by lowest vertex."""
        neighbours = self.neighbours
        found = []
        while vertices:
            frontier = vertices & -vertices
            rest = vertices ^ frontier
            while frontier and rest:
                lowest = frontier & -frontier
                reached = neighbours[lowest.bit_length() - 1] & rest
                rest ^= reached
                frontier ^= lowest | reached
            found.append(vertices ^ rest)
            vertices = rest
        return found

    def boundary(self, vertices: int) -> int:
        """The vertices outside the set that are joined to it."""
        neighbours = self.neighbours
        reached = 0
        rest = vertices
        while rest:
            lowest = rest & -rest
            reached |= neighbours[lowest.bit_length() - 1]
            rest ^= lowest
        return reached & ~vertices

    def degeneracy(self, vertices: int) -> int:
        """The largest minimum degree of an induced subgraph."""
        best = 0
        left = list(members(vertices))
        while len(left) > best + 1:
            degrees = [(self.neighbours[v] & vertices).bit_count() for v in left]
            best = max(best, min(degrees))
            left = [v for v, degree in zip(left, degrees, strict=True) if degree > best]
            vertices = bit_set(left)
        return best
