"""From frames to verdicts, without totals. Everything that needs proved decisions goes through a `Judge`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TypedDict

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.loading import CodeSource, ConstellationSource, as_code, load_constellation
from algebra.rings.base import NumberLike
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.decisions import LabelSource, decision_reader
from proofs.decoding.input.frames import Chunk, Frames
from proofs.decoding.input.layouts import NamedAxes
from proofs.decoding.input.reader import FrameReader
from proofs.decoding.running.runners import Judged, Results, run_locally, until_stopped, worker_count
from proofs.decoding.search.engine import Engine
from proofs.decoding.stopping import current_stop

_CHUNK_LEVELS_SQUARED = 1 << 20


class JudgeOptions(TypedDict, total=False):
    """The keywords of `Judge`. `Certifier` says what they mean."""

    scale: NumberLike
    gain: NumberLike
    decisions: str
    index_base: int | None
    labels: LabelSource | None
    axes: NamedAxes | None
    conjugate: Collection[str]
    workers: int | None
    scheduler: str | None
    time_limit: float | None


class Judge:
    """A `codebook`, the `reader` of frames for it, the `engine` that searches it, and where that runs.

    Get frames from the reader, cut them with `chunks`, and pass those to `stream` or `whole`, inside a
    `stoppable` block. A chunk without decisions is decoded.

    >>> from proofs.decoding.stopping import stoppable
    >>> judge = Judge("mimo-1", "bpsk")
    >>> frames = judge.reader.in_memory([[1]], [0.5, 0.5], [1, -1])
    >>> with stoppable():
    ...     [judged.outcome.verdict.tolist() for _, judged in judge.stream(judge.chunks(frames))]
    [[0, 2]]
    """

    def __init__(
        self,
        code: CodeSource,
        constellation: ConstellationSource,
        *,
        scale: NumberLike = 1,
        gain: NumberLike = 1,
        decisions: str = "points",
        index_base: int | None = None,
        labels: LabelSource | None = None,
        axes: NamedAxes | None = None,
        conjugate: Collection[str] = (),
        workers: int | None = None,
        scheduler: str | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
    ) -> None:
        # This refuses a bad limit now, and not at the first hard frame.
        Deadline(time_limit)
        self.codebook = Codebook(as_code(code), load_constellation(constellation), scale, gain)
        self.engine = Engine(self.codebook, time_limit)
        read_decisions = decision_reader(self.codebook, decisions, index_base, labels)
        self.reader = FrameReader(self.codebook, read_decisions, axes, conjugate)
        self._workers = worker_count(workers)
        self._scheduler = scheduler

    def chunks(self, frames: Frames) -> Iterator[Chunk]:
        """Small enough that each worker gets several, and that none takes long."""
        share = -(-len(frames) // (4 * self._workers)) + 256
        most = max(8, min(_CHUNK_LEVELS_SQUARED // self.codebook.levels**2, share))
        return self.reader.chunks(frames, most)

    def stream(self, chunks: Iterator[Chunk]) -> Results:
        """Each chunk with its result, in order. They end early if the run stops. Close them after use."""
        return self._run(chunks, self._workers)

    def whole(self, chunks: Iterator[Chunk]) -> list[tuple[Chunk, Judged]]:
        """The results for all chunks, or an exception."""
        listed = list(until_stopped(chunks))
        workers = self._workers if len(listed) > 1 else 1
        results = list(self._run(iter(listed), workers))
        stop = current_stop()
        if stop.failure:
            raise stop.failure
        stop.check()
        return results

    def _run(self, chunks: Iterator[Chunk], workers: int) -> Results:
        if self._scheduler is None:
            return run_locally(self.engine, until_stopped(chunks), workers)
        from proofs.decoding.running.cluster import run_on_cluster

        return run_on_cluster(self.engine, until_stopped(chunks), self._scheduler)
