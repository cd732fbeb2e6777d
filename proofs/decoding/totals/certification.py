"""The result of certifying frames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from algebra.codes.code import Code
from algebra.errors import InputError
from algebra.rings.numbers.radicals import imaginary_unit
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.engine import Outcome, Verdict
from proofs.decoding.stopping import Cause
from proofs.decoding.totals.conventions import Hint
from proofs.decoding.totals.tally import KeptFrame, Tally
from proofs.results import Record, Result, record, witness

VERDICT_NAMES = ("ml", "tie", "not-ml", "undecided")


@record
class Failure(Record):
    """An ML codeword as exact unscaled points, and by how much the decision's metric exceeds its metric."""

    frame: int
    points: list[Any] | None
    gap: float | None


@record
class ErrorRates(Record):
    """Against the sent symbols, over the frames whose ML codeword is known."""

    frames: int
    decoder_frame_error_rate: float
    decoder_symbol_error_rate: float
    ml_frame_error_rate: float
    ml_symbol_error_rate: float


class FrameVerdicts:
    """Arrays with a row for each frame.

    `verdict` indexes `verdict_names`; unknown symbols and gaps are NaN.
    """

    verdict_names = VERDICT_NAMES

    def __init__(self, codebook: Codebook, outcomes: Sequence[Outcome]) -> None:
        digits = np.empty((0, codebook.levels), np.int16)
        no_frames = Outcome(np.empty(0, np.int8), digits, np.empty(0), None, {}, [])
        self._codebook, self._outcomes = codebook, outcomes or [no_frames]

    @cached_property
    def verdict(self) -> Any:
        return np.concatenate([outcome.verdict for outcome in self._outcomes])

    @cached_property
    def gap(self) -> Any:
        return np.concatenate([outcome.gap for outcome in self._outcomes])

    @cached_property
    def s_ml(self) -> Any:
        digits = np.concatenate([outcome.digits for outcome in self._outcomes])
        return np.where(digits[:, :1] >= 0, self._codebook.symbols_of(digits), np.nan)

    @property
    def is_ml(self) -> Any:
        """True where the decision is proved to be a minimiser."""
        return self.verdict <= Verdict.TIE


@record
class Certification(Result):
    """`all_ml` counts ties as ML, and is None if nothing is refuted but something is undecided or unread.

    `ml_count` leaves ties out. `failures` describes the first thousand frames that are not ML.
    `stopped` says what ended the run early, if anything did. Then `frames` counts those that were reached,
    and `unread_frames` the others; that is None if a file was not even opened.
    """

    all_ml: bool | None
    frames: int
    ml_count: int
    not_ml_frames: list[int]
    tie_frames: list[int]
    undecided_frames: list[int]
    invalid_frames: list[int]
    reasons: dict[int, str]
    failures: list[Failure]
    error_rates: ErrorRates | None
    hints: list[Hint]
    layouts: list[dict[str, str]]
    exact_frames: int
    decoded: bool
    interrupted: bool
    stopped: Cause | None
    unread_frames: int | None
    rests_on: str
    notes: list[str]
    may_be_rounded: bool
    codebook: Codebook = witness()
    kept: Sequence[KeptFrame] = witness()
    failure_gaps: Any = witness()
    per_frame: FrameVerdicts | None = witness()

    def _truth(self) -> bool | None:
        return self.all_ml

    def __repr__(self) -> str:
        counts = map(len, (self.tie_frames, self.not_ml_frames, self.undecided_frames))
        text = "{} frames: {} ML, {} tied, {} not ML, {} undecided".format(
            self.frames, self.ml_count, *counts
        )
        return f"<{text}; {self.stopped.reason}>" if self.stopped else f"<{text}>"

    def _arrays(self) -> FrameVerdicts:
        if self.per_frame is None:
            raise InputError(
                "these frames were not kept in memory.", "Pass output= to save each frame's verdict."
            )
        return self.per_frame

    @property
    def verdict(self) -> Any:
        """For each frame: 0 ML, 1 tie, 2 not ML, 3 undecided."""
        return self._arrays().verdict

    @property
    def s_ml(self) -> Any:
        return self._arrays().s_ml

    @property
    def gap(self) -> Any:
        return self._arrays().gap


@record
class CertificationWithError(Certification):
    """What was proved by a run that also failed, as when its output cannot be written."""

    error: str = field(kw_only=True)

    @classmethod
    def of(cls, result: Certification, error: InputError) -> CertificationWithError:
        return cls(**{each.name: getattr(result, each.name) for each in fields(result)}, error=str(error))


def as_certified(code: Code) -> Code:
    """Frames are judged against the code's digits as they stand."""
    return replace(code, rounding=None, description=replace(code.description, tolerance=None))


def reading_notes(codebook: Codebook) -> list[str]:
    """Every choice that was made in reading the code and the constellation."""
    notes = as_certified(codebook.code).notes
    if codebook.code.may_be_rounded:
        notes.append("The code may be rounded; the results are about its digits as written.")
    return [*notes, *codebook.constellation.notes]


def _failures(codebook: Codebook, tally: Tally) -> list[Failure]:
    exact, width, unit = codebook.alphabet.exact, codebook.alphabet.width, imaginary_unit()
    points: dict[tuple[int, ...], Any] = {}

    def point(digits: tuple[int, ...]) -> Any:
        if digits not in points:
            points[digits] = exact[digits[0]] + unit * exact[digits[1]] if width == 2 else exact[digits[0]]
        return points[digits]

    return [
        Failure(
            frame,
            [point(tuple(x)) for x in digits.reshape(-1, width).tolist()] if digits[0] >= 0 else None,
            gap if np.isfinite(gap) else None,
        )
        for frame, digits, gap in tally.failures
    ]


def summarise(
    codebook: Codebook,
    tally: Tally,
    hints: list[Hint],
    layouts: Sequence[Mapping[str, str]],
    per_frame: FrameVerdicts | None,
    stopped: Cause | None,
    unread: int | None,
) -> Certification:
    ties, failed, undecided = (
        tally.by_verdict[v].tolist() for v in (Verdict.TIE, Verdict.NOT_ML, Verdict.UNDECIDED)
    )
    compared, *errors = tally.errors.tolist()
    totals = (compared, compared * codebook.symbols) * 2
    floats = codebook.code.description.has_rounded_numbers()
    return Certification(
        all_ml=False if failed else None if undecided or stopped or not tally.frames else True,
        frames=tally.frames,
        ml_count=tally.frames - len(ties) - len(failed) - len(undecided),
        not_ml_frames=failed,
        tie_frames=ties,
        undecided_frames=undecided,
        invalid_frames=tally.invalid.tolist(),
        reasons=dict(tally.reasons),
        failures=_failures(codebook, tally),
        error_rates=ErrorRates(compared, *(x / total for x, total in zip(errors, totals, strict=True)))
        if compared
        else None,
        hints=hints,
        layouts=list(map(dict, layouts)),
        exact_frames=tally.exact_frames,
        decoded=tally.decoded,
        interrupted=stopped is Cause.INTERRUPT,
        stopped=stopped,
        unread_frames=unread,
        rests_on="H and Y as the binary fractions that they are, "
        + "the code's floats or decimals exactly as given, " * floats
        + "a float search with a proved error bound, and exact arithmetic for close calls",
        notes=reading_notes(codebook),
        may_be_rounded=codebook.code.may_be_rounded,
        codebook=codebook,
        kept=sorted(
            (frame for frames in tally.kept.values() for frame in frames), key=lambda frame: frame.index
        ),
        failure_gaps=np.array(tally.gaps),
        per_frame=per_frame,
    )
