"""A statement of the paper, and the working from which its verdict comes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from algebra.deadline import check_time
from algebra.errors import UndecidedError
from algebra.rings.linear.matrices import Matrix
from proofs.results import Record, Result, record

HOLDS, NEEDS_HYPOTHESIS, FALSE_AS_PRINTED, NOT_CHECKED = (
    "holds",
    "needs-hypothesis",
    "false-as-printed",
    "not-checked",
)
UNDECIDED = "undecided"
_STRONGEST_FIRST = SYMBOLIC, GENERIC, INSTANCES, CITED = "symbolic", "generic", "instances", "cited"


class Kind(StrEnum):
    CLAIM = "claim"
    EDGE = "edge case"
    SUPPORT = "support"
    ARGUMENT = "argument on paper"
    MATRIX = "matrix"


@record
class Step(Record):
    kind: Kind
    text: str
    holds: bool | None = None
    matrix: Matrix | None = None


class Working:
    """The steps of one check."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def _computed(self, kind: Kind, text: str, holds: object) -> None:
        # A step that ends after the time limit may have had its searches cut short.
        check_time()
        self.steps.append(Step(kind, text, bool(holds)))

    def claim(self, text: str, holds: object) -> None:
        """Something that the paper asserts. If it fails, the statement is false as printed."""
        self._computed(Kind.CLAIM, text, holds)

    def edge(self, text: str, holds: object) -> None:
        """The statement in a case that its wording admits. If it fails, a hypothesis is missing."""
        self._computed(Kind.EDGE, text, holds)

    def support(self, text: str, holds: object) -> None:
        """Something that we assert, such as a repair. If it fails, the check itself is broken."""
        self._computed(Kind.SUPPORT, text, holds)

    def argue(self, text: str) -> None:
        """A step that is not computed."""
        self.steps.append(Step(Kind.ARGUMENT, text))

    def show(self, name: str, matrix: Matrix) -> None:
        self.steps.append(Step(Kind.MATRIX, name, None, matrix))

    def failed(self, kind: Kind) -> bool:
        return any(step.kind is kind and step.holds is False for step in self.steps)

    def verdict(self) -> str:
        if self.failed(Kind.SUPPORT) or all(step.holds is None for step in self.steps):
            return NOT_CHECKED
        return (
            FALSE_AS_PRINTED
            if self.failed(Kind.CLAIM)
            else NEEDS_HYPOTHESIS
            if self.failed(Kind.EDGE)
            else HOLDS
        )


@record
class StatementResult(Result):
    """`as_recorded` says whether the computed verdict is the one on record, known errors included.

    It is None if the check did not finish. The verdict is then "undecided", with the steps so far.
    """

    id: str
    statement: str
    verdict: str
    evidence: str
    scope: str
    as_recorded: bool | None
    working: list[Step]

    def _truth(self) -> bool | None:
        return None if self.verdict in (NOT_CHECKED, UNDECIDED) else self.verdict == HOLDS


@dataclass(frozen=True)
class Statement:
    id: str
    evidence: str
    scope: str
    recorded: str
    check: Callable[..., None]

    def run(self, **changes: Any) -> StatementResult:
        """`changes` alter the statement through the check's keywords, so that tests can see it fail."""
        working, words = Working(), " ".join((self.check.__doc__ or "").split())
        try:
            if self.evidence != CITED:
                check_time()
            self.check(working, **changes)
        except UndecidedError:
            return StatementResult(self.id, words, UNDECIDED, self.evidence, self.scope, None, working.steps)
        verdict = working.verdict()
        as_recorded = verdict == self.recorded and not working.failed(Kind.SUPPORT)
        return StatementResult(self.id, words, verdict, self.evidence, self.scope, as_recorded, working.steps)


STATEMENTS: dict[str, Statement] = {}
Check = TypeVar("Check", bound=Callable[..., None])


def statement(
    evidence: str, scope: str, recorded: str = HOLDS, given: Sequence[str] = ()
) -> Callable[[Check], Check]:
    """Register a check. The function's name gives the id, and its docstring the statement in our words.

    `given` has the ids of earlier statements that it assumes. Its evidence is no stronger than theirs.
    """
    weakest = max([evidence, *(STATEMENTS[name].evidence for name in given)], key=_STRONGEST_FIRST.index)

    def register(check: Check) -> Check:
        name = check.__name__.replace("_", "-")
        STATEMENTS[name] = Statement(
            name, weakest, scope, NOT_CHECKED if evidence == CITED else recorded, check
        )
        return check

    return register
