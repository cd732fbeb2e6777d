"""A judge's verdicts, added up and reported. `Certifier`, `certify` and `certify_files` share this."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator
from contextlib import closing, suppress

import numpy as np

from algebra.deadline import OutOfTimeError
from algebra.errors import InputError, whole_number
from proofs.decoding.hints.advice import advise
from proofs.decoding.hints.scales import scale_note, scale_remedy
from proofs.decoding.input.frames import Chunk, Frames
from proofs.decoding.judge import Judge
from proofs.decoding.running.tasks import Judged
from proofs.decoding.stopping import Cause, abandonable, current_stop, stopping_cause, without_time_limit
from proofs.decoding.totals.certification import Certification, FrameVerdicts, Hint
from proofs.decoding.totals.summary import summarise
from proofs.decoding.totals.tally import Tally
from proofs.decoding.verdicts import Verdict

_SECONDS_FOR_ADVICE = 0.5
_SECONDS_TO_LIST_A_FRAME = 4e-7


class Ledger:
    """`keep` lists the frames that a certificate will hold. The methods belong inside `stoppable`."""

    def __init__(self, judge: Judge, keep: Collection[int] | None = None) -> None:
        self.judge = judge
        selected = None if keep is None else {whole_number(frame, "a frame's number") for frame in keep}
        self.tally = Tally(judge.codebook.alphabet.width, selected)

    def chunks(self, frames: Frames) -> Iterator[Chunk]:
        """The judge's chunks. The frames' layout is noted for the report."""
        self.tally.note_reading(frames)
        return self.judge.chunks(frames)

    def add_each(self, chunks: Iterator[Chunk]) -> Generator[Judged, None, None]:
        """Add the chunks one by one, until they end or the run stops."""
        with closing(self.judge.stream(chunks)) as results:
            for chunk, judged in results:
                self.tally.add(chunk, judged)
                listed = sum(map(len, self.tally.by_verdict.values())) + len(self.tally.llrs.wrong_frames)
                current_stop().keep_back("report", listed * _SECONDS_TO_LIST_A_FRAME)
                yield judged

    def add_all(self, chunks: Iterator[Chunk]) -> list[Judged]:
        """Add all the chunks, or none if the run stops."""
        results = self.judge.whole(chunks)
        for chunk, judged in results:
            self.tally.add(chunk, judged)
        return [judged for _, judged in results]

    def report(self) -> Certification:
        """The totals so far, to which more may be added."""
        return self._summary(None, stopped=None, unread=0)

    def conclude(self, unread: int | None, per_frame: FrameVerdicts | None = None) -> Certification:
        """The result of a run that has ended with `unread` frames left, or None if that is not known."""
        # A stop that comes after the last frame takes nothing away.
        is_complete = unread == 0 and not self.tally.cut_short
        stopped = None if is_complete else stopping_cause()
        if stopped is None:
            self._refuse_missing_selection()
        if stopped is not Cause.INTERRUPT:
            self._refuse_other_points()
        return self._summary(per_frame, stopped, unread)

    def _summary(
        self, per_frame: FrameVerdicts | None, stopped: Cause | None, unread: int | None
    ) -> Certification:
        self._note_another_scale()
        hints = self._hints()
        return without_time_limit(
            lambda: summarise(self.judge.task, self.tally, hints, per_frame, stopped, unread)
        )

    def _note_another_scale(self) -> None:
        if current_stop().cause or not self.tally.samples:
            return
        first = self.tally.samples[0]
        # Decisions that are no points at all are refused, or listed as invalid.
        taken_as_points = first.symbols[first.digits[:, 0] >= 0]
        with suppress(OutOfTimeError):
            if note := scale_note(self.judge.codebook, taken_as_points):
                self.tally.note(note)

    def _hints(self) -> list[Hint]:
        """They prove nothing, so a run that is stopping does without them."""
        tally = self.tally
        if current_stop().cause or not (tally.by_verdict[Verdict.NOT_ML] or tally.llrs.wrong_frames):
            return []
        try:
            return abandonable(lambda: advise(self.judge, tally), _SECONDS_FOR_ADVICE)
        except OutOfTimeError:
            return []

    def _refuse_missing_selection(self) -> None:
        if self.tally.selected is None:
            return
        last = self.tally.selected.max(initial=0)
        if last >= self.tally.frames:
            raise InputError(f"frame {last} was selected, but the frames end at {self.tally.frames - 1}.")

    def _refuse_other_points(self) -> None:
        """If most decisions are no points of the constellation, the fault is not the decoder's."""
        tally = self.tally
        codebook = self.judge.codebook
        if 2 * len(tally.invalid) <= tally.frames:
            return
        symbols = np.concatenate([sample.symbols.ravel() for sample in tally.samples])
        remedy = "Check --constellation and --scale."
        with suppress(OutOfTimeError):
            remedy = abandonable(lambda: scale_remedy(codebook, symbols), _SECONDS_FOR_ADVICE)
        raise InputError(
            f"in {len(tally.invalid)} of {tally.frames} frames, the decisions are not points of "
            f"{codebook.constellation.name} at scale {codebook.scale}.",
            remedy,
        )
