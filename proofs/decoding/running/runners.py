"""Judging chunks in order, in this thread, in several threads or on a Dask cluster."""

from __future__ import annotations

import contextvars
import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from algebra.deadline import OutOfTimeError
from algebra.errors import whole_number
from proofs.decoding.input.frames import Chunk
from proofs.decoding.running.tasks import Judged, Task
from proofs.decoding.stopping import Cause, awaited, check_stop, current_stop

Results = Generator[tuple[Chunk, Judged], None, None]
# How long a run that stops waits for what its workers have proved.
PATIENCE = 1.0


def until_stopped(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    try:
        check_stop()
        for chunk in chunks:
            yield chunk
            check_stop()
    except OutOfTimeError:
        current_stop().request(Cause.TIME_LIMIT)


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
    task: Task,
    submit: Callable[[Chunk], Callable[[], Judged]],
    chunks: Iterable[Chunk],
    ahead: Callable[[], int],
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
        yield from ((other, task.unjudged(other)) for other in skipped)
        skipped.clear()
        yield chunk, judged


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return min(whole_number(workers, "the number of workers", least=1), 256)
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(task: Task, chunks: Iterator[Chunk], workers: int) -> Results:
    if workers == 1:
        yield from in_order(task, lambda chunk: partial(task.judge, chunk), chunks, lambda: 0)
        return
    # Threads suffice: the compiled filter releases the interpreter lock.
    pool = ThreadPoolExecutor(workers)
    stop = current_stop()

    def submit(chunk: Chunk) -> Callable[[], Judged]:
        future = pool.submit(contextvars.copy_context().run, task.judge, chunk)
        return lambda: awaited(future, PATIENCE)

    try:
        yield from in_order(task, submit, chunks, lambda: min(2 * workers, workers + 8))
    except BaseException:
        stop.request(Cause.FAILURE)
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
