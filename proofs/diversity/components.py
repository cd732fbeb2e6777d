"""The connected parts of a code's conflict graph, which can be searched one at a time."""

from __future__ import annotations

from collections.abc import Sequence

from proofs.decodability.bit_graphs import BitGraph, members
from proofs.decodability.conflicts import Pair
from proofs.diversity.results import SymbolVector


def connected_parts(count: int, edges: Sequence[Pair]) -> list[list[int]]:
    graph = BitGraph(count, edges)
    return [list(members(part)) for part in graph.components(graph.everyone)]


def spread(vector: SymbolVector, symbols: Sequence[int], count: int) -> SymbolVector:
    """A vector on some of the symbols, with zero for the others."""
    values = dict(zip(symbols, vector, strict=True))
    return [values.get(k, 0) for k in range(count)]
