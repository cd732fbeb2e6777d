"""The conflict graph: two real symbols are joined when their matrices are not mutually orthogonal."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from algebra.codes.code import Code
from algebra.deadline import GRACE, Deadline, OutOfTimeError, check_time, time_limited
from algebra.loading import CodeSource, as_code
from algebra.rings.functions.conditions import vanishing_conditions
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.relations.tolerances import split_rounded
from proofs.relations.zero_tests import theorems_about
from proofs.results import Record, record

if TYPE_CHECKING:
    import networkx

Pair = tuple[int, int]


def conflicting_pairs(code: Code) -> tuple[list[Pair], list[Pair]]:
    """The conflicts, and the pairs that are orthogonal only within the uncertainty of their decimals."""
    return split_rounded(code, Relation.ORTHOGONAL, Relation.ORTHOGONAL.failing_pairs(code.basis))


def graph_evidence(code: Code, exact: bool) -> Evidence:
    """Of what is read off the conflict graph. It is `exact` if rounding excused no pair."""
    return Evidence.of(
        Method.GRAPH_SEARCH,
        Method.EXACT_ARITHMETIC if exact else Method.ROUNDED_DECIMALS,
        theorems=(Theorem.THEOREM_1, *theorems_about([code.basis[0].ring])),
        scope=Scope.GENERIC if code.parameters else Scope.INPUT,
    )


@record
class ConflictCondition(Record):
    """The values of the parameters at which a conflict goes away.

    The `pair` of real symbols decouples exactly where all `conditions` are zero. None means for no values.
    """

    pair: Pair
    conditions: list[Scalar] | None


def conflict_conditions(code: Code, conflicts: list[Pair], deadline: Deadline) -> list[ConflictCondition]:
    """Those that are reached in time."""
    found = []
    with suppress(OutOfTimeError), time_limited(deadline.remaining, grace=GRACE / 3):
        for i, j in conflicts:
            check_time()
            entries = [x for x in Relation.ORTHOGONAL.defect(code.basis[i], code.basis[j]).entries() if x]
            found.append(ConflictCondition((i, j), vanishing_conditions(entries)))
    return found


def conflict_graph(code: CodeSource) -> networkx.Graph:
    """The conflict graph for NetworkX. Nodes are the indices of the real symbols, with a `name` attribute.

    `code` is anything that `load_code` takes. Two symbols without an edge decouple for every channel
    (Theorem 1).

    >>> conflict_graph("alamouti").number_of_edges()
    0
    """
    import networkx

    code = as_code(code)
    graph = networkx.Graph(name=code.name)
    graph.add_nodes_from((index, {"name": name}) for index, name in enumerate(code.real_symbol_names))
    conflicts, _ = conflicting_pairs(code)
    graph.add_edges_from(conflicts)
    return graph
