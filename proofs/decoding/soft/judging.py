"""The right LLRs of a batch, and verdicts on given ones: the float search, then exact arithmetic."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from functools import partial

import numpy as np
from flint import arb, ctx

from algebra.deadline import OutOfTimeError, time_limited
from proofs.decoding.arrays import Floats, Indices
from proofs.decoding.enclosures import BALL_BITS, Enclosure, compare_balls
from proofs.decoding.input.frames import Chunk
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.exact import EXACT_LOCK, ExactFrame
from proofs.decoding.search.filter.plan import UNFINISHED
from proofs.decoding.search.turns import Allowance, take_turns
from proofs.decoding.soft.exact import ExactLlrs
from proofs.decoding.soft.outcomes import SoftOutcome
from proofs.decoding.soft.rule import ACCURACY, SoftRule
from proofs.decoding.soft.search import SoftSearch
from proofs.decoding.stopping import check_stop, holding, stopping_cause
from proofs.decoding.verdicts import FrameReason

# Seconds past a frame's limit in which its exact metric can still be set up.
_EXACT_GRACE = 0.25


def judge_llrs(engine: Engine, rule: SoftRule, chunk: Chunk) -> SoftOutcome:
    """If the run stops meanwhile, the frames that are still open are undecided."""
    assert chunk.noise is not None
    return _SoftJudging(engine, rule, chunk, chunk.noise).run()


class _SoftJudging:
    """A bit `is_open` until its right value is accurate, and the given one has its verdict."""

    def __init__(self, engine: Engine, rule: SoftRule, chunk: Chunk, noise: Floats) -> None:
        self.codebook = engine.codebook
        self.rule = rule
        self.chunk = chunk
        self.noise = noise
        self.search = SoftSearch(engine.plan(chunk.Y.shape[1]), rule, chunk.H, chunk.Y, noise)
        self.outcome = SoftOutcome.unknown(len(chunk), len(rule.columns))
        self.is_open = np.ones(self.outcome.llr.shape, bool)
        limit = math.inf if engine.time_limit is None else engine.time_limit
        self.new_allowance = partial(Allowance, limit)

    def run(self) -> SoftOutcome:
        allowances: dict[int, Allowance] = {}
        try:
            try:
                self.search.first_pass()
                for frame in np.flatnonzero(self.search.status == UNFINISHED).tolist():
                    allowances[frame] = self.new_allowance()
                take_turns(deque(self._long_search(*each) for each in allowances.items()))
            finally:
                self._accept(self.search.enclosure())
            for frame in self._open_frames().tolist():
                if frame not in self.outcome.reasons:
                    self._decide_exactly(frame, allowances.get(frame) or self.new_allowance())
        except OutOfTimeError:
            self.outcome.cut_short = True
            for frame in self._open_frames().tolist():
                self.outcome.reasons.setdefault(frame, stopping_cause().reason)
        self.outcome.reasons = dict(sorted(self.outcome.reasons.items()))
        return self.outcome

    def _open_frames(self) -> Indices:
        return np.unique(np.flatnonzero(self.is_open) // len(self.rule.columns))

    def _long_search(self, frame: int, allowance: Allowance) -> Iterator[None]:
        turns = self.search.turns(frame)
        while allowance.seconds_left:
            with allowance.charged():
                next(turns, None)
            if self.search.status[frame] != UNFINISHED:
                return
            yield
        self.outcome.reasons[frame] = FrameReason.SEARCH_TIME_LIMIT

    def _accept(self, right: Enclosure) -> None:
        size = Enclosure(np.maximum(1.0, abs(right.middle)), right.radius)
        is_accurate = (right.radius <= ACCURACY / 2 * size.middle) & np.isfinite(size.middle)
        self.outcome.llr = np.where(is_accurate, right.middle, np.nan)
        self.is_open = ~is_accurate
        if self.chunk.llr is not None:
            comparison = right.compare(self.chunk.llr, size, self.rule.tolerance)
            self.outcome.wrong = comparison.wrong & is_accurate
            self.is_open |= ~(comparison.right | comparison.wrong)

    def _decide_exactly(self, frame: int, allowance: Allowance) -> None:
        channel = self.chunk.channels_of(np.array([frame]))[0]
        received = self.chunk.Y[frame]
        if not (np.isfinite(channel).all() and np.isfinite(received).all()):
            self.outcome.reasons[frame] = FrameReason.NOT_FINITE
            return
        columns = np.flatnonzero(self.is_open[frame]).tolist()
        with holding(EXACT_LOCK), ctx.workprec(BALL_BITS):
            check_stop()
            try:
                with time_limited(allowance.seconds_left, _EXACT_GRACE) as deadline:
                    exact_frame = ExactFrame(self.codebook, channel, received)
                    llrs = ExactLlrs(exact_frame, self.rule, float(self.noise[frame]), deadline)
                    for column in columns:
                        self._record(frame, column, llrs.of_column(column))
            except OutOfTimeError:
                check_stop()
                self.outcome.reasons[frame] = FrameReason.EXACT_TIME_LIMIT
                return
        self.outcome.exact_frames.append(frame)

    def _record(self, frame: int, column: int, right: arb) -> None:
        self.outcome.llr[frame, column] = float(right.mid())
        self.is_open[frame, column] = False
        if self.chunk.llr is None:
            return
        given = float(self.chunk.llr[frame, column])
        is_right, is_wrong = compare_balls(given, right, abs(right).max(arb(1)), self.rule.tolerance)
        self.outcome.wrong[frame, column] = is_wrong
        if not (is_right or is_wrong):
            self.outcome.reasons[frame] = FrameReason.TOO_CLOSE
