"""A statement of the paper, and the working from which its verdict comes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

from algebra.deadline import check_time
from algebra.errors import UndecidedError
from algebra.rings.linear.matrices import Matrix
from proofs.evidence import Evidence, Keyword, Method, Scope, Theorem
from proofs.results import Record, Result, record, witness


class StatementVerdict(Keyword):
    """What the checks of a statement show, within its scope."""

    HOLDS = "holds"
    NEEDS_HYPOTHESIS = "needs-hypothesis"
    FALSE_AS_PRINTED = "false-as-printed"
    NOT_CHECKED = "not-checked"
    UNDECIDED = "undecided"


class Strength(Keyword):
    """How much the checks of a statement cover, from the most to the least.

    `SYMBOLIC` is all parameters, `GENERIC` all entries for some sizes, `INSTANCES` some examples, and `CITED`
    nothing.
    """

    SYMBOLIC = "symbolic"
    GENERIC = "generic"
    INSTANCES = "instances"
    CITED = "cited"


class StepKind(StrEnum):
    """The paper's assertion, an edge case of it, our own assertion, an argument, or a matrix to show."""

    CLAIM = "claim"
    EDGE = "edge case"
    SUPPORT = "support"
    ARGUMENT = "argument on paper"
    MATRIX = "matrix"


@record
class Step(Record):
    """One line of the working. `holds` is None if nothing was computed, and `matrix` is one to show."""

    kind: StepKind
    text: str
    holds: bool | None = None
    matrix: Matrix | None = None


class Working:
    """The steps of one check."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def _computed(self, kind: StepKind, text: str, holds: object) -> None:
        # A step that ends after the time limit may have had its searches cut short.
        check_time()
        self.steps.append(Step(kind, text, bool(holds)))

    def claim(self, text: str, holds: object) -> None:
        """Something that the paper asserts. If it fails, the statement is false as printed."""
        self._computed(StepKind.CLAIM, text, holds)

    def edge(self, text: str, holds: object) -> None:
        """The statement in a case that its wording admits. If it fails, a hypothesis is missing."""
        self._computed(StepKind.EDGE, text, holds)

    def support(self, text: str, holds: object) -> None:
        """Something that we assert, such as a repair. If it fails, the check itself is broken."""
        self._computed(StepKind.SUPPORT, text, holds)

    def argue(self, text: str) -> None:
        """A step that is not computed."""
        self.steps.append(Step(StepKind.ARGUMENT, text))

    def show(self, name: str, matrix: Matrix) -> None:
        self.steps.append(Step(StepKind.MATRIX, name, None, matrix))

    def failed(self, kind: StepKind) -> bool:
        return any(step.kind is kind and step.holds is False for step in self.steps)

    def verdict(self) -> StatementVerdict:
        if self.failed(StepKind.SUPPORT) or all(step.holds is None for step in self.steps):
            return StatementVerdict.NOT_CHECKED
        if self.failed(StepKind.CLAIM):
            return StatementVerdict.FALSE_AS_PRINTED
        if self.failed(StepKind.EDGE):
            return StatementVerdict.NEEDS_HYPOTHESIS
        return StatementVerdict.HOLDS


_NO_VERDICT = (StatementVerdict.NOT_CHECKED, StatementVerdict.UNDECIDED)


@record
class StatementResult(Result):
    """The `verdict` on one statement of the paper, with its `working`. It is true if the statement holds.

    `evidence` and `scope` say in words how much the checks cover, and `grounds` says it as an `Evidence`.
    `as_recorded` says whether the computed verdict is the one on record, known errors included. It is None
    if the check did not finish. The verdict is then "undecided", with the steps so far.

    >>> from proofs import verify_paper
    >>> verify_paper("lemma-1").statements
    [<lemma-1: holds, on generic entries of some sizes>]
    """

    id: str
    statement: str
    verdict: StatementVerdict
    evidence: Strength
    scope: str
    as_recorded: bool | None
    working: list[Step]
    grounds: Evidence = witness(default=Evidence())

    def _truth(self) -> bool | None:
        return None if self.verdict in _NO_VERDICT else self.verdict == StatementVerdict.HOLDS

    def __repr__(self) -> str:
        answer = str(self.verdict)
        if self.verdict == StatementVerdict.HOLDS:
            answer += {
                Strength.SYMBOLIC: ", symbolically within its scope",
                Strength.GENERIC: ", on generic entries of some sizes",
            }.get(self.evidence, ", on instances only")
        if self.as_recorded is False:
            answer += "; not as recorded"
        return f"<{self.id}: {answer}>"


@dataclass(frozen=True)
class Statement:
    id: str
    evidence: Strength
    scope: str
    recorded: StatementVerdict
    check: Callable[..., None]
    given: tuple[Theorem, ...]
    uses_pari: bool
    is_partial: bool

    def run(self, **changes: object) -> StatementResult:
        """`changes` alter the statement through the check's keywords, so that tests can see it fail."""
        working = Working()
        try:
            if self.evidence is not Strength.CITED:
                check_time()
            self.check(working, **changes)
        except UndecidedError:
            verdict = StatementVerdict.UNDECIDED
            as_recorded = None
        else:
            verdict = working.verdict()
            as_recorded = verdict == self.recorded and not working.failed(StepKind.SUPPORT)
        return StatementResult(
            id=self.id,
            statement=" ".join((self.check.__doc__ or "").split()),
            verdict=verdict,
            evidence=self.evidence,
            scope=self.scope,
            as_recorded=as_recorded,
            working=working.steps,
            grounds=Evidence() if verdict in _NO_VERDICT else self._grounds(working),
        )

    def _grounds(self, working: Working) -> Evidence:
        methods = [Method.EXACT_ARITHMETIC]
        if self.uses_pari:
            methods.append(Method.LOCAL_INDICES)
        if any(step.kind is StepKind.ARGUMENT for step in working.steps):
            methods.append(Method.ARGUMENT_ON_PAPER)
        return Evidence.of(*methods, theorems=self.given, scope=self._cases_examined(working))

    def _cases_examined(self, working: Working) -> Scope:
        # Generic entries of a few sizes are still only instances of a statement about every size.
        if self.evidence is not Strength.SYMBOLIC or self.is_partial:
            return Scope.INSTANCES
        # A refutation speaks of its counterexample alone.
        return Scope.INPUT if working.failed(StepKind.CLAIM) else Scope.EVERY_SIZE


STATEMENTS: dict[str, Statement] = {}
Check = TypeVar("Check", bound=Callable[..., None])


def statement(
    evidence: Strength,
    scope: str,
    recorded: StatementVerdict = StatementVerdict.HOLDS,
    given: Sequence[Theorem] = (),
    uses_pari: bool = False,
    is_partial: bool = False,
) -> Callable[[Check], Check]:
    """Register a check. The function's name gives the id, and its docstring the statement in our words.

    `given` has the earlier statements that it assumes. Its evidence is no stronger than theirs.
    `uses_pari` says that it believes an index, which comes from PARI. `is_partial` says that it leaves out
    some of what the statement asserts.
    """
    assumed = [STATEMENTS[theorem] for theorem in given]
    weakest = max([evidence, *(each.evidence for each in assumed)], key=list(Strength).index)

    def register(check: Check) -> Check:
        name = check.__name__.replace("_", "-")
        STATEMENTS[name] = Statement(
            id=name,
            evidence=weakest,
            scope=scope,
            recorded=StatementVerdict.NOT_CHECKED if evidence is Strength.CITED else recorded,
            check=check,
            given=tuple(given),
            uses_pari=uses_pari or any(each.uses_pari for each in assumed),
            is_partial=is_partial,
        )
        return check

    return register
