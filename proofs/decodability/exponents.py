"""The three numbers of a conflict graph, each with a witness that is checked before it is returned."""

from __future__ import annotations

import math
from collections.abc import Iterable

from algebra.deadline import Deadline
from algebra.errors import VerificationError
from proofs.decodability.bit_graphs import BitGraph, bit_set, contains, members
from proofs.decodability.integrity import best_partition, largest_independent_set
from proofs.decodability.tree_depth import tree_depth
from proofs.results import Record, record


@record
class Exponent(Record):
    """The decoding complexity |S|^upper, where each real symbol takes |S| values.

    Fix the `conditioned` symbols, then decode the `groups` apart. No such plan has an exponent below `lower`,
    so this one is optimal if `lower` and `upper` are equal. Symbols are given by their indices.
    """

    lower: int
    upper: int
    groups: list[list[int]]
    conditioned: list[int]


@record
class NestedExponent(Record):
    """Bounds on the exponent when the decoder may condition again inside groups.

    `parents` attains `upper`: each symbol is fixed after its parent, and one with None is fixed first.
    """

    lower: int
    upper: int
    parents: list[int | None]


@record
class OrthogonalSet(Record):
    """`symbols` are `lower` mutually orthogonal symbols, and no such set has more than `upper`."""

    lower: int
    upper: int
    symbols: list[int]


def _require(condition: bool, subject: str) -> None:
    if not condition:
        raise VerificationError(f"{subject} failed its check.")


def exponent(graph: BitGraph, at_least: int, deadline: Deadline) -> Exponent:
    lower, kept = best_partition(graph, deadline)
    groups = graph.components(kept)
    if len(groups) < 2:
        kept = graph.everyone
        groups = [kept]
    _require(not any(graph.boundary(group) & kept for group in groups), "the partition")
    conditioned = list(members(graph.everyone ^ kept))
    upper = len(conditioned) + max(map(int.bit_count, groups))
    _require(max(lower, at_least) <= upper, "the lower bound")
    return Exponent(max(lower, at_least), upper, [list(members(group)) for group in groups], conditioned)


def ancestors(parents: list[int | None], vertex: int) -> list[int]:
    """The path from a vertex to its root, both included."""
    path = [vertex]
    while (parent := parents[path[-1]]) is not None:
        path.append(parent)
    return path


def nested_exponent(graph: BitGraph, flat: Exponent, deadline: Deadline) -> NestedExponent:
    lower, parents = tree_depth(graph, bit_set(flat.conditioned), deadline)
    paths = [bit_set(ancestors(parents, vertex)) for vertex in range(graph.order)]
    for vertex, path in enumerate(paths):
        # A neighbour that is no ancestor must be a descendant.
        others = members(graph.neighbours[vertex] & ~path)
        _require(all(contains(paths[other], vertex) for other in others), "the tree")
    upper = max(map(int.bit_count, paths))
    _require(lower <= upper <= flat.upper, "the nested exponent")
    return NestedExponent(lower, upper, parents)


def orthogonal_set(graph: BitGraph, at_most: int, deadline: Deadline) -> OrthogonalSet:
    found, upper = largest_independent_set(graph, deadline)
    _require(not any(graph.neighbours[v] & found for v in members(found)), "the orthogonal set")
    _require(found.bit_count() <= min(upper, at_most), "the number of groups")
    return OrthogonalSet(found.bit_count(), min(upper, at_most), list(members(found)))


def merged_graph(count: int, conflicts: Iterable[tuple[int, int]], width: int) -> BitGraph:
    """With one vertex for each run of `width` real symbols."""
    return BitGraph(
        count // width, ((i // width, j // width) for i, j in conflicts if i // width != j // width)
    )


def best_exponent(count: int, conflicts: Iterable[tuple[int, int]], width: int, deadline: Deadline) -> int:
    return width * exponent(merged_graph(count, conflicts, width), 1, deadline).upper


def solve(
    count: int,
    conflicts: Iterable[tuple[int, int]],
    width: int,
    most_groups: int,
    least_exponent: int,
    deadline: Deadline,
) -> tuple[OrthogonalSet, Exponent, NestedExponent]:
    """All three, when each run of `width` real symbols has to stay together."""
    graph = merged_graph(count, conflicts, width)
    chosen = orthogonal_set(graph, most_groups, deadline.share(0.2))
    flat = exponent(graph, math.ceil(least_exponent / width), deadline.share(0.6))
    nested = nested_exponent(graph, flat, deadline)

    def widened(vertices: list[int]) -> list[int]:
        return [width * vertex + k for vertex in vertices for k in range(width)]

    parents: list[int | None] = []
    for vertex, parent in enumerate(nested.parents):
        # A vertex becomes a chain, whose last symbol hangs from the first of its parent's.
        parents += widened([vertex])[1:]
        parents.append(None if parent is None else width * parent)
    return (
        OrthogonalSet(chosen.lower, chosen.upper, [width * vertex for vertex in chosen.symbols]),
        Exponent(
            width * flat.lower, width * flat.upper, list(map(widened, flat.groups)), widened(flat.conditioned)
        ),
        NestedExponent(width * nested.lower, width * nested.upper, parents),
    )
