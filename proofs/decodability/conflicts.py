"""The conflict graph: two real symbols are joined when their matrices are not mutually orthogonal."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from algebra.codes.code import Code
from algebra.deadline import GRACE, Deadline, OutOfTimeError, check_time, time_limited
from algebra.loading import as_code
from algebra.rings.functions.conditions import vanishing_conditions
from algebra.rings.linear.relations import Relation
from proofs.relations.verification import split_rounded
from proofs.results import Record, record

Pair = tuple[int, int]


def conflicting_pairs(code: Code) -> tuple[list[Pair], list[Pair]]:
    """The conflicts, and the pairs that are orthogonal only within the uncertainty of their decimals."""
    return split_rounded(code, Relation.ORTHOGONAL, Relation.ORTHOGONAL.failing_pairs(code.basis))


@record
class ConflictCondition(Record):
    """The pair decouples exactly where all `conditions` are zero. None means for no values."""

    pair: Pair
    conditions: list[Any] | None


def conflict_conditions(code: Code, conflicts: list[Pair], deadline: Deadline) -> list[ConflictCondition]:
    """Those that are reached in time."""
    found = []
    with suppress(OutOfTimeError), time_limited(deadline.remaining, grace=GRACE / 3):
        for i, j in conflicts:
            check_time()
            entries = [x for x in Relation.ORTHOGONAL.defect(code.basis[i], code.basis[j]).entries() if x]
            found.append(ConflictCondition((i, j), vanishing_conditions(entries)))
    return found


def conflict_graph(code: Any) -> Any:
    """The conflict graph for NetworkX. Nodes are the indices of the real symbols, with a `name` attribute.

    Two symbols without an edge decouple for every channel (Theorem 1).

    >>> conflict_graph("alamouti").number_of_edges()
    0
    """
    import networkx

    code = as_code(code)
    graph = networkx.Graph(name=code.name)
    graph.add_nodes_from((index, {"name": name}) for index, name in enumerate(code.real_symbol_names))
    graph.add_edges_from(conflicting_pairs(code)[0])
    return graph
