"""An argument by cases that no decoding plan is cheap, in the form of `Cases` in text/ExponentChecks.lean."""

from __future__ import annotations

from algebra.deadline import check_time
from algebra.expressions.limits import LEAN_CASES
from proofs.decodability.bit_graphs import BitGraph, contains, members


class _NoArgumentError(Exception):
    """The bound is false, or has too many cases."""


class _CaseSearch:
    def __init__(self, graph: BitGraph, exponent: int) -> None:
        self.graph = graph
        self.exponent = exponent
        self.cases_left = LEAN_CASES.most // graph.order

    def _connected(self, part: int) -> str:
        """Each symbol is listed before one that it conflicts with, or conflicts with the root."""
        root = next(members(part))
        reached = 1 << root
        others: list[int] = []
        while reached != part:
            nearest = next(members(self.graph.boundary(reached) & part))
            others.insert(0, nearest)
            reached |= 1 << nearest
        return f"(.connected {root} {others})"

    def argument(self, conditioned: int, kept: int) -> str:
        """For the plans that condition on the first of these sets, and on none of the second."""
        check_time()
        graph = self.graph
        self.cases_left -= 1
        if conditioned.bit_count() >= self.exponent:
            return ".many"
        # A neighbour of a connected set that is kept is either in its group or conditioned on.
        reaches = {part: part | graph.boundary(part) | conditioned for part in graph.components(kept)}
        for part, reach in reaches.items():
            if reach.bit_count() >= self.exponent:
                return self._connected(part)
        open_symbols = graph.everyone & ~(conditioned | kept)
        if self.cases_left < 0 or not open_symbols:
            raise _NoArgumentError

        def cost_if_kept(symbol: int) -> int:
            reach = graph.neighbours[symbol] | 1 << symbol | conditioned
            for part, of_part in reaches.items():
                if graph.neighbours[symbol] & part:
                    reach |= of_part
            return reach.bit_count()

        def promise(symbol: int) -> tuple[bool, int, int]:
            """Best is a symbol that cannot be kept, and that adds to each part's cost when it is not."""
            cost = cost_if_kept(symbol)
            return cost >= self.exponent, cost, sum(not contains(x, symbol) for x in reaches.values())

        symbol = max(members(open_symbols), key=promise)
        if_conditioned = self.argument(conditioned | 1 << symbol, kept)
        if_kept = self.argument(conditioned, kept | 1 << symbol)
        return f"(.split {symbol} {if_conditioned} {if_kept})"


def _argument(graph: BitGraph, exponent: int) -> str | None:
    try:
        return _CaseSearch(graph, exponent).argument(0, 0)
    except _NoArgumentError:
        return None


def lower_bound(graph: BitGraph, wanted: int) -> tuple[int, str]:
    """The wanted bound on the exponent, or else a lesser one that is within the limit; and its argument.

    >>> lower_bound(BitGraph(2, [(0, 1)]), 2)
    (2, '(.split 0 (.split 1 .many (.connected 1 [])) (.connected 0 []))')
    """
    proved, argument = 0, ".many"
    attempt = wanted
    while proved < wanted:
        if (found := _argument(graph, attempt)) is None:
            wanted = attempt - 1
        else:
            proved, argument = attempt, found
        attempt = (proved + wanted + 1) // 2
    return proved, argument
