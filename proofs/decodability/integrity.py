"""The exponent and the number of groups, by branch and bound.

Both ask for a largest vertex set whose components have at most k vertices. The exponent is the order minus
the most that such a set can exceed k by; the number of groups is the case k = 1.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from algebra.deadline import GRACE, Deadline, OutOfTimeError, check_time, time_limited
from proofs.decodability.bit_graphs import BitGraph, bit_set, members

_MOST_REMEMBERED = 2_000_000


def _first(vertices: int, count: int) -> int:
    return bit_set(islice(members(vertices), count))


class _SmallComponents:
    """Largest sets with components of at most `cap` vertices."""

    def __init__(self, graph: BitGraph, cap: int, deadline: Deadline) -> None:
        self.graph = graph
        self.cap = cap
        self.deadline = deadline
        self.solved: dict[int, int] = {}
        self.at_most: dict[int, int] = {}

    def largest(self, vertices: int, beat: int) -> int | None:
        """A largest such subset, or None if none has more than `beat` vertices."""
        if vertices.bit_count() <= beat:
            return None
        parts = sorted(self.graph.components(vertices), key=int.bit_count)
        kept = 0
        for part in parts:
            wanted = beat - kept.bit_count() if part == parts[-1] else -1
            found = part if part.bit_count() <= self.cap else self._connected(part, wanted)
            if found is None:
                return None
            kept |= found
        return kept if kept.bit_count() > beat else None

    def _connected(self, vertices: int, beat: int) -> int | None:
        if vertices not in self.solved and self.at_most.get(vertices, beat + 1) > beat:
            if len(self.at_most) > _MOST_REMEMBERED:
                self.at_most.clear()
            found = self._search(vertices, beat)
            if found is None:
                self.at_most[vertices] = beat
            else:
                self.solved[vertices] = found
        found = self.solved.get(vertices)
        return found if found is not None and found.bit_count() > beat else None

    def clique_bound(self, vertices: int) -> int:
        """A clique holds at most `cap` vertices of a solution."""
        neighbours = self.graph.neighbours
        bound = 0
        while vertices:
            size = 0
            candidates = vertices
            while candidates:
                lowest = candidates & -candidates
                candidates &= neighbours[lowest.bit_length() - 1]
                vertices ^= lowest
                size += 1
            bound += min(size, self.cap)
        return bound

    def _search(self, vertices: int, beat: int) -> int | None:
        best = _first(vertices, self.cap) if self.cap > beat else None
        beat = max(beat, self.cap)
        strangers = self.graph.strangers
        while vertices.bit_count() > beat:
            self.deadline.check()
            # A vertex of a better solution is not joined to anything outside its own component.
            counts = {v: (strangers[v] & vertices).bit_count() for v in members(vertices)}
            hopeless = bit_set(v for v, count in counts.items() if count <= beat - self.cap)
            if hopeless:
                vertices ^= hopeless
            elif self.clique_bound(vertices) <= beat:
                break
            elif len(self.graph.components(vertices)) > 1:
                return self.largest(vertices, beat) or best
            else:
                v = min(counts, key=counts.__getitem__)
                border = self.graph.neighbours[v] & vertices
                found = self._grown(1 << v, border, strangers[v] & vertices, beat)
                if found:
                    best = found
                    beat = found.bit_count()
                vertices ^= 1 << v
        return best

    def _grown(self, component: int, border: int, rest: int, beat: int) -> int | None:
        """The best solution in which `component` grows only through `border`; `rest` is not joined to it."""
        self.deadline.check()
        neighbours = self.graph.neighbours
        room = self.cap - component.bit_count()
        spare = self.cap + rest.bit_count() - beat
        losses = {u: (neighbours[u] & rest).bit_count() for u in members(border)} if room else {}
        free = bit_set(islice((u for u, loss in losses.items() if not loss), room))
        component |= free
        room -= free.bit_count()
        others = self.largest(rest, beat - component.bit_count())
        best = None if others is None else others | component
        choices = [u for u, loss in losses.items() if 0 < loss < spare] if room else []
        border = bit_set(choices)
        for u in choices:
            if best:
                beat = best.bit_count()
            if component.bit_count() + border.bit_count() + rest.bit_count() <= beat:
                break
            border ^= 1 << u
            if self.cap + rest.bit_count() - losses[u] > beat:
                reached = neighbours[u] & rest
                found = self._grown(component | (1 << u), border | reached, rest ^ reached, beat)
                if found:
                    best = found
        return best


def _greedy(graph: BitGraph, cap: int) -> int:
    """A set with small components, grown from the vertices with the fewest neighbours."""
    kept = 0
    rest = graph.everyone
    while rest:
        component = 0
        border = 0
        choices = rest
        while choices and component.bit_count() < cap:
            v = min(members(choices), key=lambda u: (graph.neighbours[u] & rest).bit_count())
            component |= 1 << v
            border = (border | (graph.neighbours[v] & rest)) & ~component
            rest &= graph.strangers[v]
            choices = border
        kept |= component
    return kept


def partition_cost(graph: BitGraph, kept: int) -> int:
    return graph.order - kept.bit_count() + max(map(int.bit_count, graph.components(kept)))


def _with_twins(graph: BitGraph, kept: int) -> int:
    """Returning a vertex to its twin's group never costs more, and keeps tied coordinates together."""
    strangers = {graph.strangers[v] for v in members(kept)}
    return kept | bit_set(v for v in range(graph.order) if graph.strangers[v] in strangers)


def _good_start(graph: BitGraph, deadline: Deadline) -> int:
    """The best greedy partition. A small graph gets all of them even when no time is left."""
    small_caps = range(1, min(graph.order, 17))
    caps_up_to_half = (graph.order * k // 32 + 1 for k in range(17))
    caps = sorted({*small_caps, *caps_up_to_half})
    starts = [graph.everyone]
    with suppress(OutOfTimeError), time_limited(deadline.remaining, grace=GRACE / 10):
        for cap in caps:
            starts.append(_with_twins(graph, _greedy(graph, cap)))
            check_time()
    return min(starts, key=lambda chosen: partition_cost(graph, chosen))


def best_partition(graph: BitGraph, deadline: Deadline) -> tuple[int, int]:
    """A proved lower bound on the exponent, and the symbols in the groups of the best partition found."""
    order = graph.order
    kept = _good_start(graph, deadline)
    floor = graph.degeneracy(graph.everyone) + 1
    try:
        for cap in range(1, order):
            cost = partition_cost(graph, kept)
            if max(cap, floor) >= cost:
                break
            kept = _SmallComponents(graph, cap, deadline).largest(graph.everyone, order - cost + cap) or kept
    except (OutOfTimeError, RecursionError):
        # Every partition whose largest group is below `cap` has been excluded.
        return min(max(floor, cap), partition_cost(graph, kept)), _with_twins(graph, kept)
    return partition_cost(graph, kept), _with_twins(graph, kept)


def largest_independent_set(graph: BitGraph, deadline: Deadline) -> tuple[int, int]:
    """The best set found, and a proved upper bound on the size of any."""
    found = _greedy(graph, 1)
    search = _SmallComponents(graph, 1, deadline)
    try:
        found = search.largest(graph.everyone, found.bit_count()) or found
    except (OutOfTimeError, RecursionError):
        return found, search.clique_bound(graph.everyone)
    return found, found.bit_count()
