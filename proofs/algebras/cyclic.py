"""The local invariants and the index of one cyclic algebra."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, UndecidedError, quoted
from algebra.simple.central import Invariants
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.places import Place
from proofs.algebras.embeddings import embedding_of
from proofs.results import Record, Result, record, witness


@record
class Invariant(Record):
    place: Place
    invariant: fmpq


@record
class CyclicAnalysis(Result):
    """`invariants` has the non-zero Hasse invariants. Out of time, `invariants_so_far` has the real ones."""

    field: str
    embedding: dict[str, str]
    gamma: Any
    degree: int
    index: int | None
    division: bool | None
    invariants: list[Invariant] | None
    invariants_so_far: list[Invariant] | None
    undecided: list[str]
    rests_on: str
    algebra: CyclicAlgebra = witness()
    notes: list[str] = dataclasses.field(default_factory=list)


def _listed(invariants: Invariants) -> list[Invariant]:
    return [Invariant(*item) for item in invariants.items()]


def analyze_cyclic(
    algebra: CyclicAlgebra, *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> CyclicAnalysis:
    """The local invariants and the index of a cyclic algebra.

    >>> analyze_cyclic(CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")).division
    True
    """
    if not isinstance(algebra, CyclicAlgebra):
        raise InputError(f"{quoted(algebra)} is not a CyclicAlgebra.")
    deadline, embedding = Deadline(time_limit), embedding_of(algebra.extension)
    known: Invariants = {}
    invariants, undecided = None, []
    try:
        known = algebra.real_invariants()
        known = invariants = algebra.invariants(deadline.remaining)
    except UndecidedError as error:
        undecided.append(f"the full list of invariants: {error}")
    least = math.lcm(*(int(x.q) for x in known.values()))
    index = least if invariants is not None or least == algebra.degree else None
    return CyclicAnalysis(
        field=algebra.base.name,
        embedding=embedding,
        gamma=algebra.gamma,
        degree=algebra.degree,
        index=index,
        division=None if index is None else index == algebra.degree,
        invariants=None if invariants is None else _listed(invariants),
        invariants_so_far=_listed(known) if invariants is None else None,
        undecided=undecided,
        rests_on="exact signs at the real places, and PARI at the primes, checked by the reciprocity law",
        algebra=algebra,
        notes=list(algebra.notes),
    )
