"""The local invariants and the index of one cyclic algebra."""

from __future__ import annotations

import dataclasses
import math

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, UndecidedError, quoted
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.order_building import require_orders
from algebra.simple.places import Place
from proofs.algebras.embeddings import embedding_of
from proofs.algebras.orders import MaximalOrder, sought_order
from proofs.evidence import Evidence, Method, Theorem
from proofs.results import Record, Result, record, witness

_EVIDENCE = Evidence.of(Method.REAL_SIGNS, Method.LOCAL_INVARIANTS, theorems=(Theorem.BRAUER_HASSE_NOETHER,))


@record
class Invariant(Record):
    """The Hasse `invariant` of an algebra at one `place`. Its denominator is the local index."""

    place: Place
    invariant: fmpq


@record
class CyclicAnalysis(Result):
    """The `index` of a cyclic algebra, and whether it is a `division` algebra. None means undecided.

    `invariants` has the non-zero Hasse invariants. Out of time, `invariants_so_far` has the real ones.
    `order` is a maximal order, if one was asked for and found.

    >>> analyze_cyclic(CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", -1))
    <cyclic algebra of degree 2: index 1, split>
    """

    field: str
    embedding: dict[str, str]
    gamma: Scalar
    degree: int
    index: int | None
    division: bool | None
    invariants: list[Invariant] | None
    invariants_so_far: list[Invariant] | None
    undecided: list[str]
    rests_on: str
    algebra: CyclicAlgebra = witness()
    notes: list[str] = dataclasses.field(default_factory=list)
    evidence: Evidence = witness(default=Evidence())
    order: MaximalOrder | None = None

    def __repr__(self) -> str:
        if self.index is None:
            answer = "index undecided"
        elif self.division:
            answer = f"index {self.index}, a division algebra"
        elif self.index == 1:
            answer = "index 1, split"
        else:
            answer = f"index {self.index}, not a division algebra"
        return f"<cyclic algebra of degree {self.degree}: {answer}>"


def _listed(invariants: Invariants) -> list[Invariant]:
    return [Invariant(*item) for item in invariants.items()]


def analyze_cyclic(
    algebra: CyclicAlgebra, *, maximal_order: bool = False, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> CyclicAnalysis:
    """The local invariants and the index of a cyclic algebra; with `maximal_order`, one of those too.

    >>> analyze_cyclic(CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")).division
    True
    """
    if not isinstance(algebra, CyclicAlgebra):
        raise InputError(f"{quoted(algebra)} is not a CyclicAlgebra.")
    if maximal_order:
        require_orders(algebra)
    deadline = Deadline(time_limit)
    embedding = embedding_of(algebra.extension)
    known: Invariants = {}
    undecided = []
    try:
        algebra.number_field()
        known = algebra.real_invariants()
        known = algebra.invariants(deadline.remaining)
    except UndecidedError as error:
        undecided.append(f"the full list of invariants: {error}")
    is_complete = not undecided
    least = math.lcm(*(int(x.q) for x in known.values()))
    index = least if is_complete or least == algebra.degree else None
    order, open_questions = sought_order(algebra, deadline) if maximal_order else (None, [])
    return CyclicAnalysis(
        field=algebra._field.name,
        embedding=embedding,
        gamma=algebra.gamma,
        degree=algebra.degree,
        index=index,
        division=None if index is None else index == algebra.degree,
        invariants=_listed(known) if is_complete else None,
        invariants_so_far=None if is_complete else _listed(known),
        undecided=undecided + open_questions,
        rests_on=str(_EVIDENCE),
        algebra=algebra,
        notes=list(algebra.notes),
        evidence=_EVIDENCE,
        order=order,
    )
