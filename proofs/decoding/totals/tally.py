"""Totals over chunks, and the few frames that are kept for hints and certificates."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algebra.errors import InputError
from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Digits, Floats, Indices, Statuses
from proofs.decoding.input.frames import Chunk, Frames
from proofs.decoding.input.numbers import Noise
from proofs.decoding.running.tasks import Judged
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.soft.outcomes import SoftOutcome
from proofs.decoding.totals.certification import KeptFrame
from proofs.decoding.totals.error_counts import ErrorCounts, count_errors
from proofs.decoding.totals.llr_tally import LlrTally
from proofs.decoding.verdicts import FrameReason, Verdict

KEPT_OF_EACH_KIND = 100
SAMPLE_FRAMES = 2000
_LISTED_FAILURES = 1000


@dataclass(frozen=True)
class Sample:
    """Some of a run's first frames, with their decisions both as `symbols` and as `digits`.

    `best` has the digits of ML codewords.
    """

    channels: Numbers
    received: Numbers
    symbols: Numbers
    digits: Digits
    verdicts: Statuses
    best: Digits


class FailedFrames(NamedTuple):
    """Frames that are not ML, with their decisions and ML codewords."""

    frames: Indices
    given: Digits
    best: Digits
    gaps: Floats


def _answers(layout: Mapping[str, str]) -> str:
    return " and ".join(name for name in ("s_hat", "llr") if name in layout) or "nothing"


class Tally:
    """A symbol has `width` digits. Unless some frames are `selected`, the most telling ones are `kept`."""

    def __init__(self, width: int, selected: Collection[int] | None = None) -> None:
        self.frames = self.exact_frames = 0
        # These may grow to millions of entries, so they are packed.
        self.by_verdict: dict[Verdict, array[int]] = {
            verdict: array("q") for verdict in Verdict if verdict is not Verdict.ML
        }
        self.invalid = array("q")
        # These are not ML, but within the allowed gap. `by_verdict` leaves them out.
        self.allowed = array("q")
        self.llrs = LlrTally()
        self.gaps = array("f")
        self.reasons: dict[int, FrameReason] = {}
        self.failures: list[FailedFrames] = []
        self.kept: dict[Verdict, list[KeptFrame]] = {verdict: [] for verdict in Verdict}
        self.samples: list[Sample] = []
        self.notes: list[str] = []
        self.layouts: list[dict[str, str]] = []
        # How the first frames got their N0.
        self.noise: Noise | None = None
        self.decoded = self.cut_short = False
        self.decoder_errors = self.ml_errors = ErrorCounts()
        self.selected = None if selected is None else np.array(sorted(selected), dtype=np.int64)
        self._width = width

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_reading(self, frames: Frames) -> None:
        """The totals speak of all frames, so all need the same kinds of answers."""
        if self.layouts and _answers(frames.layout) != _answers(self.layouts[-1]):
            raise InputError(
                f"these frames have {_answers(frames.layout)} to check, "
                f"but those before them have {_answers(self.layouts[-1])}.",
                "Check them in a run of their own.",
            )
        self.noise = self.noise or frames.noise
        if frames.layout not in self.layouts:
            self.layouts.append(frames.layout)

    def add(self, chunk: Chunk, judged: Judged) -> None:
        outcome = judged.outcome
        others = np.flatnonzero(outcome.verdict)
        by_verdict = {verdict: others[outcome.verdict[others] == verdict] for verdict in self.by_verdict}
        self._keep(chunk, judged, by_verdict)
        if len(judged.allowed):
            by_verdict[Verdict.NOT_ML] = np.setdiff1d(by_verdict[Verdict.NOT_ML], judged.allowed)
            self.allowed.frombytes(self._numbered(judged.allowed))
        self._count_errors(judged)
        self._sample(chunk, judged)
        self._list_failures(judged, by_verdict[Verdict.NOT_ML])
        for verdict, frames in by_verdict.items():
            self.by_verdict[verdict].frombytes(self._numbered(frames))
        self.reasons |= {self.frames + frame: reason for frame, reason in outcome.reasons.items()}
        self.decoded |= judged.given is None
        self.cut_short |= outcome.cut_short
        self.exact_frames += len(outcome.exact_frames)
        if judged.soft is not None:
            self._add_llrs(chunk, outcome, judged.soft)
        self.frames += len(chunk)

    def _add_llrs(self, chunk: Chunk, outcome: Outcome, soft: SoftOutcome) -> None:
        self.llrs.add(self.frames, chunk, soft, self._selected_of(len(chunk)))
        self.reasons |= {self.frames + frame: reason for frame, reason in soft.reasons.items()}
        self.cut_short |= soft.cut_short
        self.exact_frames += len(set(soft.exact_frames) - set(outcome.exact_frames))

    def _selected_of(self, frames: int) -> Indices | None:
        """Their places in the chunk that is being added."""
        if self.selected is None:
            return None
        places = self.selected - self.frames
        return places[(places >= 0) & (places < frames)]

    def _numbered(self, frames: Indices) -> bytes:
        """The packed numbers, in the whole run, of frames of the chunk that is being added."""
        return (frames + self.frames).astype(np.int64).tobytes()

    def _list_failures(self, judged: Judged, failed: Indices) -> None:
        outcome = judged.outcome
        listed = failed[: max(0, _LISTED_FAILURES - len(self.by_verdict[Verdict.NOT_ML]))]
        if len(listed):
            codewords = judged.decided[listed], outcome.digits[listed]
            self.failures.append(FailedFrames(listed + self.frames, *codewords, outcome.gap[listed]))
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
                best=judged.outcome.digits[first],
            )
        )

    def _closest_calls(self, outcome: Outcome) -> Indices:
        """The ML frames whose leads may be among the least of the run."""
        closest = self.kept[Verdict.ML]
        bar = closest[-1].lead if len(closest) == KEPT_OF_EACH_KIND else np.inf
        may_be_closer = ~(outcome.lead >= bar) if np.isfinite(bar) else outcome.verdict == Verdict.ML
        close = np.flatnonzero(may_be_closer)
        close = close[outcome.verdict[close] == Verdict.ML]
        leads = outcome.lead[close]
        if len(close) > KEPT_OF_EACH_KIND:
            # Most need not be sorted. A NaN stays, and comes last.
            is_near = ~(leads > np.partition(leads, KEPT_OF_EACH_KIND)[KEPT_OF_EACH_KIND])
            close, leads = close[is_near], leads[is_near]
        return close[np.argsort(leads, kind="stable")[:KEPT_OF_EACH_KIND]]

    def _to_keep(self, outcome: Outcome, by_verdict: Mapping[Verdict, Indices]) -> Indices:
        selected = self._selected_of(len(outcome.verdict))
        if selected is not None:
            return selected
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
