"""Judging chunks in order, in this thread, in several threads or on a Dask cluster."""

from __future__ import annotations

import contextvars
import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from algebra.deadline import OutOfTimeError
from algebra.errors import whole_number
from proofs.decoding.arrays import Digits
from proofs.decoding.input.frames import Chunk
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.stopping import Cause, awaited, check_stop, current_stop, stopping_cause


@dataclass(frozen=True)
class Judged:
    """A chunk's outcome, with its decisions and sent symbols as digits."""

    outcome: Outcome
    given: Digits | None
    sent: Digits | None

    @property
    def decided(self) -> Digits:
        """The decisions, which are the ML codewords if none were given."""
        return self.outcome.digits if self.given is None else self.given


Results = Generator[tuple[Chunk, Judged], None, None]
# How long a run that stops waits for what its workers have proved.
PATIENCE = 1.0


def judge_chunk(engine: Engine, chunk: Chunk) -> Judged:
    """The chunk's symbols are scaled points."""
    check_stop()
    receive = chunk.Y.shape[1]
    given = None if chunk.s_hat is None else engine.digits_of(chunk.s_hat, receive)
    sent = None if chunk.s_tx is None else engine.digits_of(chunk.s_tx, receive)
    return Judged(engine.judge(chunk.H, chunk.Y, given), given, sent)


def until_stopped(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    try:
        check_stop()
        for chunk in chunks:
            yield chunk
            check_stop()
    except OutOfTimeError:
        current_stop().request(Cause.TIME_LIMIT)


def _unjudged(chunk: Chunk, levels: int) -> Judged:
    outcome = Outcome.undecided(len(chunk), levels)
    outcome.reasons = dict.fromkeys(range(len(chunk)), stopping_cause().reason)
    outcome.cut_short = True
    given = None if chunk.s_hat is None else np.zeros_like(outcome.digits)
    return Judged(outcome, given, None)


def _ahead_of_time(
    submit: Callable[[Chunk], Callable[[], Judged]], chunks: Iterable[Chunk], ahead: Callable[[], int]
) -> Iterator[tuple[Chunk, Callable[[], Judged]]]:
    waiting: deque[tuple[Chunk, Callable[[], Judged]]] = deque()
    for chunk in chunks:
        waiting.append((chunk, submit(chunk)))
        if len(waiting) > ahead():
            yield waiting.popleft()
    yield from waiting


def in_order(
    submit: Callable[[Chunk], Callable[[], Judged]], chunks: Iterable[Chunk], ahead: Callable[[], int]
) -> Results:
    """`submit` starts a chunk and gives the call that waits for it. About `ahead` chunks wait in memory.

    A chunk that a stop left without a result counts as undecided if a later one has a result, so that the
    frames keep their numbers.
    """
    skipped: list[Chunk] = []
    for chunk, result in _ahead_of_time(submit, chunks, ahead):
        try:
            judged = result()
        except OutOfTimeError:
            current_stop().request(Cause.TIME_LIMIT)
            skipped.append(chunk)
            continue
        yield from ((other, _unjudged(other, judged.outcome.digits.shape[1])) for other in skipped)
        skipped.clear()
        yield chunk, judged


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return min(whole_number(workers, "the number of workers", least=1), 256)
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(engine: Engine, chunks: Iterator[Chunk], workers: int) -> Results:
    if workers == 1:
        yield from in_order(lambda chunk: partial(judge_chunk, engine, chunk), chunks, lambda: 0)
        return
    # Threads suffice: the compiled filter releases the interpreter lock.
    pool = ThreadPoolExecutor(workers)
    stop = current_stop()

    def submit(chunk: Chunk) -> Callable[[], Judged]:
        future = pool.submit(contextvars.copy_context().run, judge_chunk, engine, chunk)
        return lambda: awaited(future, PATIENCE)

    try:
        yield from in_order(submit, chunks, lambda: min(2 * workers, workers + 8))
    except BaseException:
        stop.request(Cause.FAILURE)
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
