"""Totals over chunks, and the few frames that are kept for hints and certificates."""

from __future__ import annotations

from array import array
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from proofs.decoding.input.frames import Chunk
from proofs.decoding.running.runners import Judged
from proofs.decoding.search.engine import Outcome, Verdict

KEPT_OF_EACH_KIND = 100
SAMPLE_FRAMES = 2000
_LISTED_FAILURES = 1000


@dataclass(frozen=True)
class KeptFrame:
    index: int
    channel: Any
    received: Any
    given: Any
    # A better codeword, a tying one, or else the decision itself. Negative if it is unknown.
    rival: Any
    verdict: Verdict
    lead: float


class Tally:
    def __init__(self, width: int, keep: Collection[int] | None = None) -> None:
        self.frames = self.exact_frames = 0
        self.by_verdict: dict[Verdict, array[int]] = {
            verdict: array("q") for verdict in Verdict if verdict is not Verdict.ML
        }
        self.invalid = array("q")
        self.gaps = array("f")
        self.reasons: dict[int, str] = {}
        self.failures: list[tuple[int, Any, float]] = []
        self.kept: dict[Verdict, list[KeptFrame]] = {verdict: [] for verdict in Verdict}
        self.sample: list[tuple[Chunk, Judged]] = []
        self.decoded = self.cut_short = False
        # Frames compared with the sent symbols, then frame and symbol errors of the decoder and of ML.
        self.errors = np.zeros(5, dtype=np.int64)
        self._width = width
        self.selected = None if keep is None else np.array(sorted(keep), dtype=np.int64)

    def add(self, chunk: Chunk, judged: Judged) -> None:
        outcome, start = judged.outcome, self.frames
        others = np.flatnonzero(outcome.verdict)
        frames = {verdict: others[outcome.verdict[others] == verdict] for verdict in self.by_verdict}
        failed = frames[Verdict.NOT_ML]
        self._keep(chunk, judged, frames)
        if judged.sent is not None:
            self._count_errors(judged)
        if (room := SAMPLE_FRAMES - start) > 0 and judged.given is not None:
            first = np.arange(min(room, len(chunk)))
            part = Outcome(outcome.verdict[first], outcome.digits[first], None, None, {}, [])
            self.sample.append((chunk.take(first), Judged(part, judged.given[first], None)))
        listed = failed[: _LISTED_FAILURES - len(self.failures)].tolist()
        self.failures += [(start + k, outcome.digits[k].copy(), float(outcome.gap[k])) for k in listed]
        with np.errstate(over="ignore"):
            self.gaps.frombytes(outcome.gap[failed].astype(np.float32).tobytes())
        for verdict, found in frames.items():
            self.by_verdict[verdict].frombytes((found + start).astype(np.int64).tobytes())
        if judged.given is not None:
            self.invalid.frombytes((failed[judged.given[failed, 0] < 0] + start).astype(np.int64).tobytes())
        self.reasons |= {start + frame: reason for frame, reason in outcome.reasons.items()}
        self.decoded |= judged.given is None
        self.cut_short |= outcome.cut_short
        self.exact_frames += len(outcome.exact_frames)
        self.frames += len(chunk)

    def _keep(self, chunk: Chunk, judged: Judged, frames: dict[Verdict, Any]) -> None:
        outcome, closest = judged.outcome, self.kept[Verdict.ML]
        if self.selected is not None:
            chosen = (
                self.selected[(self.selected >= self.frames) & (self.selected < self.frames + len(chunk))]
                - self.frames
            )
        else:
            bar = closest[-1].lead if len(closest) == KEPT_OF_EACH_KIND else np.inf
            close = np.flatnonzero(
                ~(outcome.lead >= bar) if np.isfinite(bar) else outcome.verdict == Verdict.ML
            )
            close = close[outcome.verdict[close] == Verdict.ML]
            close = close[np.argsort(outcome.lead[close], kind="stable")[:KEPT_OF_EACH_KIND]]
            firsts = (
                frames[v][: KEPT_OF_EACH_KIND - len(self.kept[v])] for v in (Verdict.TIE, Verdict.NOT_ML)
            )
            chosen = np.concatenate([close, *firsts])
        picked, given = chunk.take(chosen), outcome.digits if judged.given is None else judged.given
        for k, channel, received in zip(chosen.tolist(), picked.H, picked.Y, strict=True):
            verdict = Verdict(outcome.verdict[k])
            frame = KeptFrame(
                self.frames + k,
                channel,
                received,
                given[k].copy(),
                outcome.rivals.get(k, outcome.digits[k]).copy(),
                verdict,
                float(outcome.lead[k]),
            )
            self.kept[verdict].append(frame)
        if self.selected is None:
            closest[:] = sorted(closest, key=lambda frame: frame.lead)[:KEPT_OF_EACH_KIND]

    def _count_errors(self, judged: Judged) -> None:
        best = judged.outcome.digits
        known = (judged.sent[:, 0] >= 0) & (best[:, 0] >= 0)
        self.errors[0] += known.sum()
        for place, digits in ((1, best if judged.given is None else judged.given), (3, best)):
            wrong = digits[known] != judged.sent[known]
            wrong = wrong[:, 0::2] | wrong[:, 1::2] if self._width == 2 else wrong
            self.errors[place : place + 2] += wrong.any(axis=1).sum(), wrong.sum()
