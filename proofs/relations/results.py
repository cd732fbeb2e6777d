"""The answer to whether a relation holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field
from typing import Any

from algebra.rings.linear.matrices import Matrix
from proofs.results import Result, record, witness

SKEW_HERMITIAN = "skew-hermitian"


@record
class RelationResult(Result):
    """`holds` means for all values of the parameters.

    `failing` is the first pair (or matrix) that fails, and `failures` has them all. The relation holds
    exactly where all `conditions` are zero, provided that nothing in `nonzero` is; `conditions` is None if
    no values can make it hold. `exact` is false if those in `rounded` pass only within their decimals.
    `may_be_rounded` says that the entries may be rounded, and `notes` lists the choices made in reading them.
    """

    relation: str
    holds: bool
    count: int
    failing: Any
    failures: list[Any]
    conditions: list[Any] | None
    nonzero: list[Any]
    parameters: list[str]
    exact: bool
    rounded: list[Any]
    rests_on: str
    items: Sequence[Any] = witness()
    names: Sequence[str] = witness()
    defect: Matrix | None = witness()
    may_be_rounded: bool = False
    notes: list[str] = field(default_factory=list)

    def _truth(self) -> bool:
        return self.holds
