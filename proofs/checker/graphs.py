"""Plain exhaustive searches on a graph. Vertex sets are bit sets."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from .clock import check_time

MOST_STEPS = 300_000


class TooLongError(Exception):
    """The search is not quick."""


def members(vertices: int) -> Iterator[int]:
    while vertices:
        yield (vertices & -vertices).bit_length() - 1
        vertices &= vertices - 1


class Graph:
    def __init__(self, order: int, edges: Iterable[tuple[int, int]]) -> None:
        self.everyone = (1 << order) - 1
        self.near = [0] * order
        self.steps = 0
        for i, j in edges:
            if i != j:
                self.near[i] |= 1 << j
                self.near[j] |= 1 << i

    def joins(self, i: int, j: int) -> bool:
        return bool(self.near[i] & (1 << j))

    def _step(self, vertices: int) -> None:
        check_time()
        self.steps += 1 + vertices.bit_count() // 16
        if self.steps > MOST_STEPS:
            raise TooLongError

    def components(self, vertices: int) -> Iterator[int]:
        while vertices:
            part = frontier = vertices & -vertices
            while frontier:
                vertex = next(members(frontier))
                reached = self.near[vertex] & vertices & ~part
                part |= reached
                frontier = (frontier ^ (1 << vertex)) | reached
            yield part
            vertices ^= part

    def _is_too_dense(self, vertices: int, most: int) -> bool:
        """Both exponents exceed the least degree."""
        self._step(vertices)
        return all((self.near[v] & vertices).bit_count() >= most for v in members(vertices))

    def has_exponent(self, most: int) -> bool:
        """Either the largest component is small enough, or one of its vertices is conditioned on."""

        @cache
        def fits(vertices: int, most: int) -> bool:
            largest = max(self.components(vertices), key=int.bit_count)
            if largest.bit_count() <= most:
                return True
            if self._is_too_dense(largest, most):
                return False
            return any(fits(vertices ^ (1 << v), most - 1) for v in members(largest))

        return fits(self.everyone, most)

    def has_tree_depth(self, most: int) -> bool:
        """Each component is small enough, or has a root below which the rest fits."""

        @cache
        def fits(part: int, most: int) -> bool:
            if part.bit_count() <= most:
                return True
            if self._is_too_dense(part, most):
                return False
            rests = (self.components(part ^ (1 << root)) for root in members(part))
            return any(all(fits(x, most - 1) for x in rest) for rest in rests)

        return all(fits(part, most) for part in self.components(self.everyone))

    def has_independent_set(self, size: int) -> bool:
        def extends(vertices: int, size: int) -> bool:
            self._step(vertices)
            if size == 0:
                return True
            if vertices.bit_count() < size:
                return False
            for v in members(vertices):
                later = (vertices >> (v + 1)) << (v + 1)
                if extends(later & ~self.near[v], size - 1):
                    return True
            return False

        return extends(self.everyone, size)

    def answer(self, question: Callable[[], bool]) -> bool | None:
        """None if the search is not quick."""
        self.steps = 0
        try:
            return question()
        except (TooLongError, RecursionError):
            return None
