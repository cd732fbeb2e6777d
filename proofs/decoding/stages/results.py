"""The result of `crosscheck`, and its parts."""

from __future__ import annotations

from algebra.codes.code import Code
from proofs.decoding.stopping import Cause
from proofs.decoding.totals.certification import Hint
from proofs.decoding.verdicts import FrameReason
from proofs.evidence import Evidence, Keyword
from proofs.results import Record, Result, record, witness


class Stage(Keyword):
    """What a receiver computes, in order. Each is named as its variable is.

    >>> list(Stage)
    ['T', 'G', 'R', 'metric']
    """

    CHANNEL = "T"
    GRAM = "G"
    TRIANGLE = "R"
    METRIC = "metric"


@record
class WorstEntry(Record):
    """The entry that is furthest off, beside its frame's largest. `given` is None if it is no number.

    >>> from proofs import crosscheck
    >>> crosscheck("mimo-1", H=[[2]], G=[[4, 0], [0, 5]]).checks[0].worst
    WorstEntry(frame=0, row=1, column=1, given=5.0, right=4.0)
    """

    frame: int
    row: int
    column: int
    given: float | None
    right: float


@record
class StageCheck(Record):
    """Whether the variable of this `name` is right in every frame. None means that some are undecided.

    `reasons` says why they are. For T, `rows` is the order in which its rows were found to be.

    >>> from proofs import crosscheck
    >>> row = crosscheck("mimo-1", H=[[2]], R=[[-2, 0], [0, 2]]).checks[0]
    >>> row.name, row.holds
    ('R', True)
    """

    name: Stage
    holds: bool | None
    wrong_frames: list[int]
    undecided_frames: list[int]
    reasons: dict[int, FrameReason]
    worst: WorstEntry | None
    rows: str | None = None


@record
class Crosscheck(Result):
    """Whether a receiver's intermediate results are right, as `crosscheck` found. Its truth value is `holds`.

    - `checks` has a row for each variable that was found, and `first_wrong` names the first that is wrong.
    - `missing_zeros` lists the entries (row, column) of R that are 0 for every channel, but not as given.
    - `order` names the real symbol of each column, and `hints` what might explain the first wrong stage.
    - `stopped` is set if the time limit left frames unread. `layouts` and `notes` say how the input was read.

    >>> from proofs import crosscheck
    >>> result = crosscheck("mimo-1", H=[[2]], T=[[2, 0], [0, 2]], R=[[2, 1], [0, 2]])
    >>> result, result.missing_zeros
    (<1 frames: T right, R wrong>, [(0, 1)])
    """

    holds: bool | None
    frames: int
    checks: list[StageCheck]
    first_wrong: Stage | None
    missing_zeros: list[tuple[int, int]]
    hints: list[Hint]
    order: list[str]
    tolerance: float
    layouts: list[dict[str, str]]
    stopped: Cause | None
    rests_on: str
    notes: list[str]
    may_be_rounded: bool
    recognized: bool
    code: Code = witness()
    evidence: Evidence = witness(default=Evidence())

    def _key(self) -> tuple[object, ...]:
        return *super()._key(), self.code

    def _truth(self) -> bool | None:
        return self.holds

    def __repr__(self) -> str:
        words = {True: "right", False: "wrong", None: "undecided"}
        verdicts = ", ".join(f"{check.name} {words[check.holds]}" for check in self.checks)
        return f"<{self.frames} frames: {verdicts or 'nothing checked'}>"
