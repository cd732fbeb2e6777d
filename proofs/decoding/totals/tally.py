"""Totals over chunks, and the few frames that are kept for hints and certificates."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Digits, Indices, Statuses
from proofs.decoding.input.frames import Chunk
from proofs.decoding.running.runners import Judged
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.totals.certification import KeptFrame
from proofs.decoding.totals.error_counts import ErrorCounts, count_errors
from proofs.decoding.verdicts import FrameReason, Verdict

KEPT_OF_EACH_KIND = 100
SAMPLE_FRAMES = 2000
_LISTED_FAILURES = 1000


@dataclass(frozen=True)
class Sample:
    """Some of a run's first frames, with their decisions both as `symbols` and as `digits`."""

    channels: Numbers
    received: Numbers
    symbols: Numbers
    digits: Digits
    verdicts: Statuses


class FailedFrame(NamedTuple):
    frame: int
    best: Digits
    gap: float


class Tally:
    """A symbol has `width` digits. Unless some frames are `selected`, the most telling ones are `kept`."""

    def __init__(self, width: int, selected: Collection[int] | None = None) -> None:
        self.frames = self.exact_frames = 0
        # These may grow to millions of entries, so they are packed.
        self.by_verdict: dict[Verdict, array[int]] = {
            verdict: array("q") for verdict in Verdict if verdict is not Verdict.ML
        }
        self.invalid = array("q")
        self.gaps = array("f")
        self.reasons: dict[int, FrameReason] = {}
        self.failures: list[FailedFrame] = []
        self.kept: dict[Verdict, list[KeptFrame]] = {verdict: [] for verdict in Verdict}
        self.samples: list[Sample] = []
        self.layouts: list[dict[str, str]] = []
        self.decoded = self.cut_short = False
        self.decoder_errors = self.ml_errors = ErrorCounts()
        self.selected = None if selected is None else np.array(sorted(selected), dtype=np.int64)
        self._width = width

    def note_layout(self, layout: dict[str, str]) -> None:
        if layout not in self.layouts:
            self.layouts.append(layout)

    def add(self, chunk: Chunk, judged: Judged) -> None:
        outcome = judged.outcome
        others = np.flatnonzero(outcome.verdict)
        by_verdict = {verdict: others[outcome.verdict[others] == verdict] for verdict in self.by_verdict}
        self._keep(chunk, judged, by_verdict)
        self._count_errors(judged)
        self._sample(chunk, judged)
        self._list_failures(judged, by_verdict[Verdict.NOT_ML])
        for verdict, frames in by_verdict.items():
            self.by_verdict[verdict].frombytes(self._numbered(frames))
        self.reasons |= {self.frames + frame: reason for frame, reason in outcome.reasons.items()}
        self.decoded |= judged.given is None
        self.cut_short |= outcome.cut_short
        self.exact_frames += len(outcome.exact_frames)
        self.frames += len(chunk)

    def _numbered(self, frames: Indices) -> bytes:
        """The packed numbers, in the whole run, of frames of the chunk that is being added."""
        return (frames + self.frames).astype(np.int64).tobytes()

    def _list_failures(self, judged: Judged, failed: Indices) -> None:
        outcome = judged.outcome
        room = _LISTED_FAILURES - len(self.failures)
        for k in failed[:room].tolist():
            self.failures.append(
                FailedFrame(self.frames + k, outcome.digits[k].copy(), float(outcome.gap[k]))
            )
        with np.errstate(over="ignore"):
            self.gaps.frombytes(outcome.gap[failed].astype(np.float32).tobytes())
        if judged.given is not None:
            self.invalid.frombytes(self._numbered(failed[judged.given[failed, 0] < 0]))

    def _sample(self, chunk: Chunk, judged: Judged) -> None:
        room = SAMPLE_FRAMES - self.frames
        if room <= 0 or chunk.s_hat is None or judged.given is None:
            return
        first = np.arange(min(room, len(chunk)))
        self.samples.append(
            Sample(
                channels=chunk.channels_of(first),
                received=chunk.Y[first],
                symbols=chunk.s_hat[first],
                digits=judged.given[first],
                verdicts=judged.outcome.verdict[first],
            )
        )

    def _closest_calls(self, outcome: Outcome) -> Indices:
        """The ML frames whose leads may be among the least of the run."""
        closest = self.kept[Verdict.ML]
        bar = closest[-1].lead if len(closest) == KEPT_OF_EACH_KIND else np.inf
        may_be_closer = ~(outcome.lead >= bar) if np.isfinite(bar) else outcome.verdict == Verdict.ML
        close = np.flatnonzero(may_be_closer)
        close = close[outcome.verdict[close] == Verdict.ML]
        return close[np.argsort(outcome.lead[close], kind="stable")[:KEPT_OF_EACH_KIND]]

    def _to_keep(self, outcome: Outcome, by_verdict: Mapping[Verdict, Indices]) -> Indices:
        if self.selected is not None:
            places = self.selected - self.frames
            return places[(places >= 0) & (places < len(outcome.verdict))]
        chosen = [self._closest_calls(outcome)]
        for verdict in (Verdict.TIE, Verdict.NOT_ML):
            room = KEPT_OF_EACH_KIND - len(self.kept[verdict])
            chosen.append(by_verdict[verdict][:room])
        return np.concatenate(chosen)

    def _keep(self, chunk: Chunk, judged: Judged, by_verdict: Mapping[Verdict, Indices]) -> None:
        outcome = judged.outcome
        chosen = self._to_keep(outcome, by_verdict)
        for k, channel, received in zip(
            chosen.tolist(), chunk.channels_of(chosen), chunk.Y[chosen], strict=True
        ):
            frame = KeptFrame(
                index=self.frames + k,
                channel=channel,
                received=received,
                given=judged.decided[k].copy(),
                rival=outcome.rivals.get(k, outcome.digits[k]).copy(),
                verdict=Verdict(outcome.verdict[k]),
                lead=float(outcome.lead[k]),
            )
            self.kept[frame.verdict].append(frame)
        if self.selected is None:
            closest = sorted(self.kept[Verdict.ML], key=lambda frame: frame.lead)
            self.kept[Verdict.ML] = closest[:KEPT_OF_EACH_KIND]

    def _count_errors(self, judged: Judged) -> None:
        """Only over the frames whose sent symbols and ML codeword are both known."""
        if judged.sent is None:
            return
        best = judged.outcome.digits
        known = (judged.sent[:, 0] >= 0) & (best[:, 0] >= 0)
        sent = judged.sent[known]
        self.decoder_errors += count_errors(judged.decided[known], sent, self._width)
        self.ml_errors += count_errors(best[known], sent, self._width)
