"""The result of certifying frames, and its parts. Loading this module does not load the compiler."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from algebra.codes.code import Code
from algebra.errors import InputError
from algebra.formats.arrays.stored import Numbers
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.values import Value
from proofs.decoding.arrays import Digits, Flags, Floats, Points, ShortFloats, Statuses, content_key
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.soft.outcomes import SoftOutcome
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.stopping import Cause
from proofs.decoding.totals.error_counts import ErrorCounts
from proofs.decoding.totals.llr_results import KeptLlrs, LlrErrors, SoftOutput, WorstLlr
from proofs.decoding.verdicts import VERDICT_NAMES, FrameReason, Verdict
from proofs.evidence import Evidence, Keyword
from proofs.results import Record, Result, record, witness

if TYPE_CHECKING:
    from proofs.decoding.running.tasks import Judged


@record
class Failure(Record):
    """A `frame` whose decision is not ML.

    `points` is an ML codeword as exact unscaled points, and `gap` says by how much the decision's metric
    exceeds its metric. Either is None if it is not known, and so is a gap that no float holds. `decision` is
    the decoder's codeword in the same form, or None if it gave no codeword.

    >>> from proofs import certify
    >>> certify("mimo-1", [[1]], [0.5], [-1], "bpsk").failures
    [Failure(frame=0, points=[1], gap=2.0..., decision=[-1])]
    """

    frame: int
    points: list[AlgebraicNumber] | None
    gap: float | None
    decision: list[AlgebraicNumber] | None = None


@record
class ErrorRates(Record):
    """How often the decoder, and ML decoding, miss the sent symbols, over the `frames` where ML's are known.

    >>> from proofs import certify
    >>> rates = certify("mimo-1", [[1]], [0.5, 0.5], [1, -1], "bpsk", s_tx=[1, 1]).error_rates
    >>> rates.decoder_frame_error_rate, rates.ml_frame_error_rate
    (0.5, 0.0)
    """

    frames: int
    decoder_frame_error_rate: float
    decoder_symbol_error_rate: float
    ml_frame_error_rate: float
    ml_symbol_error_rate: float


class HintSubject(Keyword):
    """What a `Hint` counts: decisions that are not ML, wrong LLRs, LLRs of the wrong sign, or wrong stages.

    >>> HintSubject.LLRS
    'llrs'
    """

    DECISIONS = "decisions"
    LLRS = "llrs"
    SIGNS = "signs"
    STAGES = "stages"


@record
class Hint(Record):
    """A convention that would explain failures. It rests on a sample, and proves nothing.

    With these command-line `options`, `after` of the `sampled` frames fail, instead of `before`. What they
    fail in is `about`. `cause` is the mistake in words, where the options do not say it all.

    >>> from proofs import certify, simulate
    >>> run = simulate("golden", "qpsk", receive=2, snr=20, frames=100)
    >>> certify("golden", run["H"].conj(), run["Y"], run["s_hat"], "qpsk").hints[0].options
    '--conjugate H'
    """

    options: str
    sampled: int
    before: int
    after: int
    about: HintSubject = HintSubject.DECISIONS
    cause: str = ""


@dataclass(frozen=True, eq=False)
class KeptFrame(Value):
    """A frame that a certificate can hold, with the decision that was `given`."""

    index: int
    channel: Numbers
    received: Numbers
    given: Digits
    # A better codeword, a tying one, or else the decision itself. Negative if it is unknown.
    rival: Digits
    verdict: Verdict
    # It only ranks the frames, and is not compared.
    lead: float

    def _key(self) -> tuple[Hashable, ...]:
        arrays = (self.channel, self.received, self.given, self.rival)
        return self.index, self.verdict, *map(content_key, arrays)


class FrameVerdicts(Value):
    """What `Certifier.add` found, as arrays with a row for each frame.

    >>> from proofs import Certifier
    >>> found = Certifier("mimo-1", "bpsk").add([[1]], [0.5, 0.5], [1, -1])
    >>> [found.verdict_names[verdict] for verdict in found.verdict], found.s_ml.tolist()
    (['ml', 'not-ml'], [[1.0], [1.0]])
    """

    verdict_names = VERDICT_NAMES

    def __init__(
        self, codebook: Codebook, outcomes: Sequence[Outcome], soft: Sequence[SoftOutcome] = ()
    ) -> None:
        self._codebook = codebook
        self._outcomes = outcomes if outcomes else [Outcome.undecided(0, codebook.levels)]
        self._soft = soft

    def _key(self) -> tuple[Hashable, ...]:
        of_llrs = (self.llr, self.wrong_llr) if self._soft else ()
        return self._codebook, *map(content_key, (self.verdict, self.s_ml, self.gap, *of_llrs))

    def __repr__(self) -> str:
        return f"<verdicts on {len(self.verdict)} frames>"

    @cached_property
    def verdict(self) -> Statuses:
        """An index into `verdict_names`: 0 ML, 1 tie, 2 not ML, 3 undecided."""
        return np.concatenate([outcome.verdict for outcome in self._outcomes])

    @cached_property
    def gap(self) -> Floats:
        """By how much the decision's metric exceeds the least one, or NaN if that is not known."""
        return np.concatenate([outcome.gap for outcome in self._outcomes])

    @cached_property
    def s_ml(self) -> Points:
        """The scaled points of an ML codeword, or NaN if none is known."""
        digits = np.concatenate([outcome.digits for outcome in self._outcomes])
        return np.where(digits[:, :1] >= 0, self._codebook.symbols_of(digits), np.nan)

    @property
    def is_ml(self) -> Flags:
        """True where the decision is proved to be a minimiser."""
        return self.verdict <= Verdict.TIE

    def _soft_outcomes(self) -> Sequence[SoftOutcome]:
        if not self._soft:
            raise InputError("no LLRs were asked for.", 'Pass soft="max-log" or soft="log-map".')
        return self._soft

    @property
    def llr(self) -> Floats:
        """The right LLRs, clipped, with a column for each bit. They are NaN where they are not known."""
        return np.concatenate([outcome.llr for outcome in self._soft_outcomes()])

    @property
    def wrong_llr(self) -> Flags:
        """True for each given LLR that is proved to be wrong."""
        return np.concatenate([outcome.wrong for outcome in self._soft_outcomes()])


def frame_verdicts(codebook: Codebook, rule: SoftRule | None, results: Sequence[Judged]) -> FrameVerdicts:
    soft = [] if rule is None else [SoftOutcome.unknown(0, len(rule.columns))]
    soft += [judged.soft for judged in results if judged.soft is not None]
    return FrameVerdicts(codebook, [judged.outcome for judged in results], soft)


@record
class Certification(Result):
    """Whether a decoder's decisions are maximum-likelihood (ML), as `certify` found. Frames count from 0.

    - `holds`, the truth value, says that all decisions and LLRs pass. It is None if nothing is refuted but
      something is undecided or unread. `all_ml` says that of the decisions alone, and counts ties as ML.
    - With an `allowed_gap`, the `allowed_frames` pass though they are not ML, and no other list has them.
    - With `soft` output, some LLR is wrong in each of the `wrong_llr_frames`. `worst_llr` and `llr_errors`
      say how far off they are. If there are LLRs but no decisions, `all_ml` is None.
    - `ml_count` leaves ties out; the others are in `tie_frames`, `not_ml_frames` and `undecided_frames`.
      In `invalid_frames` the decision is no codeword, and `reasons` says why no ML codeword is known.
    - `failures` describes the first thousand frames that are not ML, and `hints` what might explain them.
    - With sent symbols there are `error_rates`. Their counts, `decoder_errors` and `ml_errors`, add up.
    - `stopped` says what ended the run early, if anything did. Then `frames` counts those that were reached,
      and `unread_frames` the others; that is None if a file was not even opened.
    - `layouts` and `notes` say how the input was read, and `decoded` that it held no decisions.
    - `rests_on` is `evidence` in words, and `exact_frames` counts the frames that needed exact arithmetic.

    Two are equal if they say the same about the same codebook and kept frames, whether or not they hold the
    arrays `verdict`, `s_ml` and `gap`.

    >>> from proofs import certify
    >>> certify("mimo-1", [[1]], [0.5, 0.5, 0], [1, -1, 1], "bpsk")
    <3 frames: 1 ML, 1 tied, 1 not ML, 0 undecided>
    """

    all_ml: bool | None
    frames: int
    ml_count: int
    not_ml_frames: list[int]
    tie_frames: list[int]
    undecided_frames: list[int]
    invalid_frames: list[int]
    reasons: dict[int, FrameReason]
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
    failure_gaps: ShortFloats = witness()
    per_frame: FrameVerdicts | None = witness()
    decoder_errors: ErrorCounts = witness(default=ErrorCounts())
    ml_errors: ErrorCounts = witness(default=ErrorCounts())
    evidence: Evidence = witness(default=Evidence())
    recognized: bool = False
    holds: bool | None = None
    allowed_gap: float | None = None
    allowed_frames: list[int] = field(default_factory=list)
    soft: SoftOutput | None = None
    wrong_llr_frames: list[int] = field(default_factory=list)
    worst_llr: WorstLlr | None = None
    llr_errors: LlrErrors | None = None
    rule: SoftRule | None = witness(default=None)
    kept_llrs: Sequence[KeptLlrs] = witness(default=())
    llr_pairs: ShortFloats | None = witness(default=None)
    # Whether the user chose the kept frames.
    kept_are_selected: bool = witness(default=False)

    def _key(self) -> tuple[object, ...]:
        return (
            *super()._key(),
            self.codebook,
            self.kept,
            content_key(self.failure_gaps),
            self.rule,
            self.kept_llrs,
        )

    def _truth(self) -> bool | None:
        return self.holds

    def __repr__(self) -> str:
        counts = []
        if not (self.decoded and self.has_llrs):
            counts += [
                f"{self.ml_count} ML",
                f"{len(self.tie_frames)} tied",
                f"{len(self.not_ml_frames)} not ML",
            ]
        if self.allowed_gap is not None:
            counts.append(f"{len(self.allowed_frames)} within the gap")
        if self.has_llrs:
            counts.append(f"{len(self.wrong_llr_frames)} with a wrong LLR")
        text = f"{self.frames} frames: {', '.join(counts)}, {len(self.undecided_frames)} undecided"
        return f"<{text}; {self.stopped.reason}>" if self.stopped else f"<{text}>"

    @property
    def has_llrs(self) -> bool:
        """Whether LLRs were given to be checked."""
        return self.llr_pairs is not None

    def _arrays(self) -> FrameVerdicts:
        if self.per_frame is None:
            raise InputError(
                "these frames were not kept in memory.", "Pass output= to save each frame's verdict."
            )
        return self.per_frame

    @property
    def verdict(self) -> Statuses:
        """For each frame: 0 ML, 1 tie, 2 not ML, 3 undecided. Only `certify` keeps such arrays."""
        return self._arrays().verdict

    @property
    def s_ml(self) -> Points:
        """For each frame, the scaled points of an ML codeword, or NaN if none is known."""
        return self._arrays().s_ml

    @property
    def gap(self) -> Floats:
        """For each frame, by how much the decision's metric exceeds the least one; NaN if unknown."""
        return self._arrays().gap

    @property
    def llr(self) -> Floats:
        """For each frame and bit, the right LLR, clipped; NaN if unknown. It needs `soft`."""
        return self._arrays().llr

    @property
    def wrong_llr(self) -> Flags:
        """For each frame and bit, whether the given LLR is proved to be wrong."""
        return self._arrays().wrong_llr


def as_certified(code: Code) -> Code:
    """Frames are judged against the code's digits as they stand."""
    return replace(code, rounding=None, description=replace(code.description, tolerance=None))
