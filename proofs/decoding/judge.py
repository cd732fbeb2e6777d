"""From frames to verdicts, without totals. Everything that needs proved decisions goes through a `Judge`."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from typing import TypedDict

from algebra.codes.symbol_lists import SymbolOrder
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, UndecidedError
from algebra.loading import CodeSource, ConstellationSource
from algebra.rings.base import NumberLike
from proofs.decoding.arrays import Digits
from proofs.decoding.codebook import load_codebook
from proofs.decoding.input.decisions import (
    BitOrder,
    LabelSource,
    label_reader,
    labels_misused,
    read_labelling,
    symbol_layout,
)
from proofs.decoding.input.frames import ArraySource, Chunk, Frames
from proofs.decoding.input.layouts import NamedAxes
from proofs.decoding.input.numbers import NoiseSource, nearest_float
from proofs.decoding.input.reader import FrameReader, SoftInput
from proofs.decoding.running.runners import Results, run_locally, until_stopped, worker_count
from proofs.decoding.running.tasks import Judged, Task
from proofs.decoding.search.engine import Engine
from proofs.decoding.soft.options import refuse_without_soft, soft_rule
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
    order: SymbolOrder | None
    bit_order: BitOrder | None
    allow_gap: NumberLike | None
    soft: str | None
    noise: NoiseSource | None
    positive_bit: int | None
    clip: NumberLike | None
    llr_tolerance: NumberLike | None
    llr_scale: NumberLike | None


class Judge:
    """A `codebook`, the `reader` of frames for it, the `engine` that searches it, and where that runs.

    Get frames from the reader, cut them with `chunks`, and pass those to `stream` or `whole`, inside a
    `stoppable` block. A chunk without decisions is decoded. With a `rule`, its LLRs are found too.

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
        order: SymbolOrder | None = None,
        bit_order: BitOrder | None = None,
        allow_gap: NumberLike | None = None,
        soft: str | None = None,
        noise: NoiseSource | None = None,
        positive_bit: int | None = None,
        clip: NumberLike | None = None,
        llr_tolerance: NumberLike | None = None,
        llr_scale: NumberLike | None = None,
    ) -> None:
        # This refuses a bad limit now, and not at the first hard frame.
        Deadline(time_limit)
        self.codebook = load_codebook(code, constellation, scale, gain)
        self.engine = Engine(self.codebook, time_limit)
        self.labelling = read_labelling(labels, self.codebook)
        layout = symbol_layout(self.codebook, order)
        read_labels = label_reader(self.codebook, decisions, index_base, self.labelling, bit_order)
        if soft is None:
            refuse_without_soft(
                noise=noise,
                positive_bit=positive_bit,
                clip=clip,
                llr_tolerance=llr_tolerance,
                llr_scale=llr_scale,
            )
            if labels is not None and read_labels is None:
                raise labels_misused()
            if bit_order is not None and decisions != "bits":
                raise InputError(
                    "only bits and LLRs have an order of bits.", "Use --decisions bits, or --soft."
                )
            self.rule = soft_input = None
        else:
            self.rule = soft_rule(
                self.codebook,
                soft,
                self.labelling,
                layout,
                positive_bit=positive_bit,
                bit_order=bit_order,
                clip=clip,
                tolerance=llr_tolerance,
            )
            factor = nearest_float(1 if llr_scale is None else llr_scale, "the LLRs' scale")
            soft_input = SoftInput(self.rule.bits_per_point, factor, noise)
        self.reader = FrameReader(self.codebook, layout, read_labels, soft_input, axes, conjugate)
        gap = None if allow_gap is None else nearest_float(allow_gap, "the allowed gap", allow_zero=True)
        self.task = Task(self.engine, self.rule, gap)
        self._workers = worker_count(workers)
        self._scheduler = scheduler

    def given_frames(
        self,
        H: ArraySource,
        Y: ArraySource,
        s_hat: ArraySource | None,
        s_tx: ArraySource | None,
        llr: ArraySource | None,
        noise: NoiseSource | None,
        decode: bool,
    ) -> Frames:
        """A caller's arrays. With `decode`, the answers among them are passed over."""
        if decode:
            return self.reader.in_memory(H, Y, s_tx=s_tx, noise=noise)
        if self.rule is not None and llr is None:
            raise InputError("there are no LLRs.", "Pass llr, or decode=True for the right ones.")
        if s_hat is None and llr is None:
            raise InputError("there are no decisions.", "Pass s_hat, or decode=True for ML decisions.")
        return self.reader.in_memory(H, Y, s_hat, s_tx, llr, noise)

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

    def ml_digits(self, frames: Frames) -> Generator[Digits, None, None]:
        """The ML decisions, chunk by chunk. Close them after use.

        They end at the first frame that a stop leaves open, since later ones would favour the easy frames.
        """
        with closing(self.stream(self.chunks(frames))) as results:
            for _, judged in results:
                outcome = judged.outcome
                if not outcome.reasons:
                    yield outcome.digits
                    continue
                first_open = min(outcome.reasons)
                if not outcome.cut_short:
                    raise UndecidedError(f"a frame cannot be decoded: {outcome.reasons[first_open]}.")
                yield outcome.digits[:first_open]
                return

    def _run(self, chunks: Iterator[Chunk], workers: int) -> Results:
        if self._scheduler is None:
            return run_locally(self.task, until_stopped(chunks), workers)
        from proofs.decoding.running.cluster import run_on_cluster

        return run_on_cluster(self.task, until_stopped(chunks), self._scheduler)
