"""All that is done with one chunk, wherever that happens."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from proofs.decoding.arrays import Digits, Indices
from proofs.decoding.input.frames import Chunk
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.gaps import within_gap
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.soft.judging import judge_llrs
from proofs.decoding.soft.outcomes import SoftOutcome
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.stopping import check_stop, stopping_cause
from proofs.decoding.verdicts import Verdict


def _no_frames() -> Indices:
    return np.empty(0, np.intp)


@dataclass(frozen=True)
class Judged:
    """A chunk's outcome, with its decisions and sent symbols as digits.

    In the frames that are `allowed`, the decision is not ML, but within the allowed gap of it.
    """

    outcome: Outcome
    given: Digits | None
    sent: Digits | None
    soft: SoftOutcome | None = None
    allowed: Indices = field(default_factory=_no_frames)

    @property
    def decided(self) -> Digits:
        """The decisions, which are the ML codewords if none were given."""
        return self.outcome.digits if self.given is None else self.given


@dataclass(frozen=True)
class Task:
    """With a `rule`, the LLRs of chunks that have an N0 are found too."""

    engine: Engine
    rule: SoftRule | None = None
    allowed_gap: float | None = None

    def judge(self, chunk: Chunk) -> Judged:
        """The chunk's symbols are scaled points."""
        check_stop()
        engine = self.engine.suited_to(chunk.H)
        receive = chunk.Y.shape[1]
        given = None if chunk.s_hat is None else engine.digits_of(chunk.s_hat, receive)
        sent = None if chunk.s_tx is None else engine.digits_of(chunk.s_tx, receive)
        outcome = engine.judge(chunk.H, chunk.Y, given)
        allowed = self._allowed(engine, chunk, given, outcome)
        soft = None if self.rule is None or chunk.noise is None else judge_llrs(engine, self.rule, chunk)
        return Judged(outcome, given, sent, soft, allowed)

    def _allowed(self, engine: Engine, chunk: Chunk, given: Digits | None, outcome: Outcome) -> Indices:
        if self.allowed_gap is None or given is None:
            return _no_frames()
        are_codewords = (given[:, 0] >= 0) & (outcome.digits[:, 0] >= 0)
        frames = np.flatnonzero((outcome.verdict == Verdict.NOT_ML) & are_codewords)
        channels, received = chunk.channels_of(frames), chunk.Y[frames]
        best = outcome.digits[frames]
        return frames[within_gap(engine.codebook, channels, received, given[frames], best, self.allowed_gap)]

    def unjudged(self, chunk: Chunk) -> Judged:
        """For a chunk that a stop left without a result."""
        outcome = Outcome.undecided(len(chunk), self.engine.codebook.levels)
        outcome.reasons = dict.fromkeys(range(len(chunk)), stopping_cause().reason)
        outcome.cut_short = True
        given = None if chunk.s_hat is None else np.zeros_like(outcome.digits)
        if self.rule is None or chunk.noise is None:
            return Judged(outcome, given, None)
        soft = SoftOutcome.unknown(len(chunk), len(self.rule.columns))
        soft.reasons = dict(outcome.reasons)
        return Judged(outcome, given, None, soft)
