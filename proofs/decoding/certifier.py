"""A certifier that takes frames as they come and keeps totals."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError
from algebra.errors import InputError, UndecidedError, whole_number
from algebra.loading import as_code, load_constellation
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.decisions import decision_reader
from proofs.decoding.input.frames import Chunk, Frames, views_in_memory
from proofs.decoding.input.layouts import parse_axes, variable_name
from proofs.decoding.running.runners import Judged, Results, run_locally, until_stopped, worker_count
from proofs.decoding.search.engine import Engine, Outcome, Verdict
from proofs.decoding.stopping import Cause, abandonable, current_stop, stoppable, without_time_limit
from proofs.decoding.totals.certification import Certification, FrameVerdicts, summarise
from proofs.decoding.totals.conventions import Hint, explain, scale_remedy
from proofs.decoding.totals.tally import Tally

_CHUNK_LEVELS_SQUARED = 1 << 20
_SECONDS_FOR_ADVICE = 0.5
_SECONDS_TO_LIST_A_FRAME = 4e-7


class Certifier:
    """Proves or refutes that decisions minimise |Y - HX|^2 over the whole codebook, inside a simulation loop.

    `scale` multiplies the points ("unit" gives unit mean energy) and `gain` the codeword; both are exact.
    `time_limit` bounds the search for one frame. `keep` lists the frames that a certificate will hold.

    >>> certifier = Certifier("mimo-1", "qpsk")
    >>> certifier.add([[1]], [[0.9 + 2j]], [1 + 1j]).is_ml.tolist()
    [True]
    >>> certifier.decode([[1]], [[-3 + 1j]]).tolist()
    [[(-1+1j)]]
    >>> certifier.report()
    <1 frames: 1 ML, 0 tied, 0 not ML, 0 undecided>
    """

    def __init__(
        self,
        code: Any,
        constellation: Any,
        *,
        scale: Any = 1,
        gain: Any = 1,
        decisions: str = "points",
        index_base: int | None = None,
        labels: Any = None,
        axes: Mapping[str, Any] | None = None,
        conjugate: Collection[str] = (),
        workers: int | None = None,
        scheduler: str | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        keep: Collection[int] | None = None,
    ) -> None:
        Deadline(time_limit)
        self._codebook = Codebook(as_code(code), load_constellation(constellation), scale, gain)
        self._engine = Engine(self._codebook, time_limit)
        self._read = decision_reader(self._codebook, decisions, index_base, labels)
        self._expected, self._axes = self._read.expected(self._codebook), parse_axes(axes)
        self._conjugated = {
            variable_name(name) for name in ([conjugate] if isinstance(conjugate, str) else conjugate)
        }
        self._workers, self._scheduler = worker_count(workers), scheduler
        self._tally = Tally(
            self._codebook.alphabet.width,
            None if keep is None else {whole_number(k, "a frame's number") for k in keep},
        )
        self._layouts: list[dict[str, str]] = []

    def _as_points(self, chunk: Chunk) -> Chunk:
        symbols = {
            name: self._read(x) for name in ("s_hat", "s_tx") if (x := getattr(chunk, name)) is not None
        }
        chunk = replace(chunk, **symbols) if symbols else chunk
        return replace(
            chunk, **{name: x.conj() for name in self._conjugated if (x := getattr(chunk, name)) is not None}
        )

    def _chunks(self, frames: Frames) -> Iterator[Chunk]:
        if frames.layout not in self._layouts:
            self._layouts.append(frames.layout)
        return self._pieces(frames)

    def _pieces(self, frames: Frames) -> Iterator[Chunk]:
        share = -(-len(frames) // (4 * self._workers)) + 256
        most = max(8, min(_CHUNK_LEVELS_SQUARED // self._codebook.levels**2, share))
        for chunk in frames.chunks(most):
            if len(chunk) <= most:
                yield self._as_points(chunk)
                continue
            # An array with several frame axes comes in slabs of any size.
            for start in range(0, len(chunk), most):
                yield self._as_points(chunk.take(np.arange(start, min(start + most, len(chunk)))))

    def _judged(self, chunks: Iterator[Chunk], threads: bool = True) -> Results:
        """These end early if the run stops."""
        if self._scheduler is None:
            return run_locally(self._engine, until_stopped(chunks), self._workers if threads else 1)
        from proofs.decoding.running.cluster import run_on_cluster

        return run_on_cluster(self._engine, until_stopped(chunks), self._scheduler)

    def _counted(self, chunks: Iterator[Chunk]) -> Generator[Outcome, None, None]:
        with closing(self._judged(chunks)) as results:
            for chunk, judged in results:
                self._tally.add(chunk, judged)
                listed = sum(map(len, self._tally.by_verdict.values()))
                current_stop().keep_back("report", listed * _SECONDS_TO_LIST_A_FRAME)
                yield judged.outcome

    def _whole(self, chunks: Iterator[Chunk]) -> list[tuple[Chunk, Judged]]:
        """The results for all chunks, or an exception."""
        listed = list(until_stopped(chunks))
        results = list(self._judged(iter(listed), threads=len(listed) > 1))
        stop = current_stop()
        if stop.failure:
            raise stop.failure
        stop.check()
        return results

    def _in_memory(self, **values: Any) -> Frames:
        given = {name: value for name, value in values.items() if value is not None or name in ("H", "Y")}
        return Frames(views_in_memory(given, self._axes, self._expected))

    def add(self, H: Any, Y: Any, s_hat: Any, s_tx: Any = None) -> FrameVerdicts:
        """Certify a batch or a single frame, and add it to the totals. On Ctrl-C none of it is added."""
        if s_hat is None:
            raise InputError("there are no decisions.", "Call decode for ML decisions.")
        frames = self._in_memory(H=H, Y=Y, s_hat=s_hat, s_tx=s_tx)
        with stoppable():
            results = self._whole(self._chunks(frames))
            for chunk, judged in results:
                self._tally.add(chunk, judged)
        return FrameVerdicts(self._codebook, [judged.outcome for _, judged in results])

    def decode(self, H: Any, Y: Any) -> Any:
        """Proved ML decisions as scaled points, one row for each frame. The totals do not change."""
        frames = self._in_memory(H=H, Y=Y)
        with stoppable():
            outcomes = [judged.outcome for _, judged in self._whole(self._pieces(frames))]
        if reasons := [reason for outcome in outcomes for reason in outcome.reasons.values()]:
            raise UndecidedError(f"{len(reasons)} of the frames cannot be decoded: {reasons[0]}.")
        return FrameVerdicts(self._codebook, outcomes).s_ml

    def report(self) -> Certification:
        """The totals so far."""
        with stoppable():
            return self._report(None, None, 0)

    def _hints(self) -> list[Hint]:
        """They prove nothing, so a run that is stopping does without them."""
        if current_stop().cause or not self._tally.by_verdict[Verdict.NOT_ML]:
            return []
        try:
            return abandonable(
                lambda: explain(self._engine, self._tally, self._layouts[0], self._conjugated),
                _SECONDS_FOR_ADVICE,
            )
        except OutOfTimeError:
            return []

    def _report(
        self, per_frame: FrameVerdicts | None, stopped: Cause | None, unread: int | None
    ) -> Certification:
        arguments = self._codebook, self._tally, self._hints(), self._layouts, per_frame, stopped, unread
        return without_time_limit(lambda: summarise(*arguments))

    def _refuse_unlikely_run(self, stopped: Cause | None) -> None:
        tally = self._tally
        if (
            not stopped
            and tally.selected is not None
            and (last := tally.selected.max(initial=0)) >= tally.frames
        ):
            raise InputError(f"frame {last} was selected, but the frames end at {tally.frames - 1}.")
        if stopped is Cause.INTERRUPT or 2 * len(tally.invalid) <= tally.frames:
            return
        symbols = np.concatenate([chunk.s_hat.ravel() for chunk, _ in tally.sample])
        remedy = "Check --constellation and --scale."
        with suppress(OutOfTimeError):
            remedy = abandonable(lambda: scale_remedy(self._engine, symbols), _SECONDS_FOR_ADVICE)
        raise InputError(
            f"in {len(tally.invalid)} of {tally.frames} frames, the decisions are not points of "
            f"{self._codebook.constellation.name} at scale {self._codebook.scale}.",
            remedy,
        )
