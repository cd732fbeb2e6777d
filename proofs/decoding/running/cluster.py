"""Chunks on Dask distributed.

Workers get the exact problem as integers, and rebuild it with our own parser. A result counts only if it
comes with the fingerprint of the code that runs here.
"""

from __future__ import annotations

import itertools
import json
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import astuple, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from algebra.codes.building import build_code
from algebra.codes.constellations import from_points, named_constellation
from algebra.deadline import OutOfTimeError
from algebra.errors import InputError, quoted
from algebra.formats.arrays.stored import Numbers
from algebra.formats.code_files import format_code_file, parse_code_file
from algebra.formats.objects import describe_object
from proofs.decoding.arrays import Floats
from proofs.decoding.codebook import Codebook
from proofs.decoding.fingerprint import fingerprint
from proofs.decoding.input.frames import Chunk
from proofs.decoding.running.runners import PATIENCE, Results, in_order
from proofs.decoding.running.tasks import Judged, Task
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.exact import EXACT_LOCK
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.stopping import (
    POLL_SECONDS,
    Cause,
    Stop,
    StoppedError,
    abandonable,
    current_stop,
    governed_by,
    holding,
)
from proofs.decoding.verdicts import SoftKind

if TYPE_CHECKING:
    from distributed import Client, Future

_LOG = logging.getLogger(__name__)
_CONNECT_SECONDS = 10
_WAIT_SECONDS = 30.0
_SECONDS_BETWEEN_COUNTS = 0.5
# A scheduler is silent while it imports azumaya, to read the first task.
_SECONDS_TO_ANSWER = 8.0
_SECONDS_TO_CLOSE = 3.0
_SECONDS_TO_LEAVE = 0.5
_SAME_CODE = "Install the same azumaya and libraries on every machine, and restart the workers."


def _encoded(task: Task) -> NDArray[np.uint8]:
    """Only canonical text that we printed from exact values; names and files stay here."""
    engine = task.engine
    book = engine.codebook
    symbols = tuple(f"s{k}" for k in range(len(book.code.symbols)))
    description = replace(describe_object(list(book.code.basis)), symbols=symbols, kind=book.code.symbol_kind)
    constellation = book.constellation
    points = constellation.name if constellation.levels else list(map(str, constellation.points))
    limit = None if engine.time_limit is None else float(engine.time_limit)
    problem = [format_code_file(description), points, str(book.scale), str(book.gain), limit]
    rule = None if task.rule is None else astuple(task.rule)
    return np.frombuffer(json.dumps([*problem, rule, task.allowed_gap]).encode(), np.uint8)


@lru_cache(maxsize=4)
def _task(problem: bytes) -> Task:
    text, points, scale, gain, time_limit, rule, allowed_gap = json.loads(problem)
    constellation = named_constellation(points) if isinstance(points, str) else from_points(points)
    assert constellation is not None
    codebook = Codebook(build_code(parse_code_file(text, "code")), constellation, scale, gain)
    if rule is not None:
        kind, digits, columns, *numbers = rule
        rule = SoftRule(SoftKind(kind), tuple(map(tuple, digits)), tuple(columns), *numbers)
    return Task(Engine(codebook, time_limit), rule, allowed_gap)


_STOPS_LOCK = threading.Lock()


@lru_cache(maxsize=256)
def _stop_of(run: str) -> Stop:
    return Stop()


def _stop_remotely(run: str, cause: str) -> None:
    with _STOPS_LOCK:
        _stop_of(run).request(Cause(cause))


def _judge_remotely(
    problem: NDArray[np.uint8],
    H: Numbers,
    Y: Numbers,
    s_hat: Numbers | None,
    s_tx: Numbers | None,
    *soft: Floats | None,
    run: str,
    expected: str,
) -> tuple[dict[str, str], Judged | None]:
    """This worker's fingerprint, and the result unless the run stopped first or has another fingerprint."""
    with _STOPS_LOCK:
        stop = _stop_of(run)
    judged = None
    if fingerprint() == json.loads(expected):
        with governed_by(stop), suppress(StoppedError):
            with holding(EXACT_LOCK):
                task = _task(problem.tobytes())
            judged = task.judge(Chunk(H, Y, s_hat, s_tx, *soft))
    return fingerprint(), judged


def _connect(address: str) -> Client:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask distributed.", 'Install it with pip install "azumaya[cluster]".'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)}.",
            "Start one with dask scheduler, then dask worker ADDRESS.",
        ) from None


class _Cluster:
    """One run's use of a cluster. A thread watches for the loss of all workers, and passes a stop on."""

    def __init__(self, task: Task, address: str, stop: Stop) -> None:
        self._problem = _encoded(task)
        self._fingerprint = fingerprint()
        self._name = f"the cluster at {quoted(address)}"
        self._stop = stop
        self._run = secrets.token_hex(16)
        self._client = _connect(address)
        self._threads = 0
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def ahead(self) -> int:
        return 2 * max(2, self._threads)

    def _count_threads(self) -> str:
        """What keeps the run from going on, if anything."""
        try:
            self._threads = sum(self._client.nthreads(callback_timeout=_SECONDS_TO_ANSWER).values())
        except Exception:
            # Dask raises all sorts of errors while it tries to connect again.
            return "does not answer"
        return "" if self._threads else "has no worker"

    def _wait_for_end(self, seconds: float) -> bool:
        end = time.monotonic() + seconds
        while not (self._closing.wait(POLL_SECONDS) or self._stop.cause):
            if time.monotonic() > end:
                return False
        return True

    def _watch_workers(self) -> None:
        lost_at = None
        while not self._wait_for_end(_SECONDS_BETWEEN_COUNTS if self._threads or lost_at else 0):
            trouble = self._count_threads()
            if not trouble:
                lost_at = None
            elif lost_at is None:
                lost_at = time.monotonic()
                _LOG.warning("%s %s; waiting up to %g seconds.", self._name, trouble, _WAIT_SECONDS)
            elif time.monotonic() - lost_at > _WAIT_SECONDS:
                cause = f"{self._name} still {trouble} after {_WAIT_SECONDS:g} seconds."
                self._stop.fail(InputError(cause, "Check that its scheduler and workers run."))

    def _watch(self) -> None:
        self._watch_workers()
        if cause := self._stop.cause:
            # Dask cannot end a task that has begun. A cluster that is gone has none to end.
            with suppress(Exception):
                self._client.run(
                    _stop_remotely, self._run, cause.value, on_error="ignore", callback_timeout=PATIENCE
                )
        self._closing.wait()
        with suppress(Exception):
            self._client.close(timeout=_SECONDS_TO_CLOSE)

    def close(self) -> None:
        self._closing.set()
        self._watcher.join(_SECONDS_TO_LEAVE if self._stop.cause else _SECONDS_TO_CLOSE)

    def _failed(self, error: InputError) -> StoppedError:
        self._stop.fail(error)
        return StoppedError(error.cause)

    def _broken(self, error: Exception) -> StoppedError:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        detail = quoted(f"{type(error).__name__}: {error}", 200)
        if isinstance(error, OSError | FutureCancelledError) or self._client.status != "running":
            cause = f"the connection to {self._name} was lost: {detail}."
            return self._failed(InputError(cause, "Check that its scheduler and workers run."))
        if isinstance(error, KilledWorker):
            cause = f"the workers of {self._name} die on these frames: {detail}."
            return self._failed(InputError(cause, "Check that they have azumaya and enough memory."))
        cause = f"{self._name} failed, and may run other code than this machine: {detail}."
        return self._failed(InputError(cause, _SAME_CODE))

    def submit(self, chunk: Chunk) -> Callable[[], Judged]:
        # The data travels inside the task, so the scheduler can run it again if a worker dies.
        arrays = (chunk.H, chunk.Y, chunk.s_hat, chunk.s_tx, chunk.llr, chunk.noise)
        expected = json.dumps(self._fingerprint)
        try:
            future = self._client.submit(
                _judge_remotely, self._problem, *arrays, run=self._run, expected=expected, pure=False
            )
        except Exception as error:
            self._broken(error)
            future = None
        return lambda: self._result(future)

    def _result(self, future: Future | None) -> Judged:
        if future is None:
            raise StoppedError("the chunk was not sent.")
        # What is ready gets a moment more, to be fetched.
        patience = PATIENCE * (1.25 if future.done() else 1)
        self._stop.check(patience)
        try:
            reply = abandonable(future.result, patience)
        except OutOfTimeError:
            raise
        except Exception as error:
            raise self._broken(error) from None
        return self._believed(reply)

    def _believed(self, reply: object) -> Judged:
        match reply:
            case (self._fingerprint, Judged() as judged):
                return judged
            case (self._fingerprint, None) if self._stop.cause:
                raise StoppedError("the worker stopped first.")
            case (dict() as theirs, _) if theirs != self._fingerprint:
                differences = "; ".join(
                    f"{part} {quoted(theirs.get(part))} there, {quoted(ours)} here"
                    for part, ours in self._fingerprint.items()
                    if theirs.get(part) != ours
                )
            case _:
                differences = "its result has no fingerprint"
        cause = f"a worker of {self._name} runs different code, and is not believed: {differences}."
        raise self._failed(InputError(cause, _SAME_CODE))


def run_on_cluster(task: Task, chunks: Iterator[Chunk], address: str) -> Results:
    """A failure on the way stops the run, and waits in its Stop."""
    stop = current_stop()
    # A file that cannot be read is refused before any waiting.
    first = next(chunks, None)
    if first is None:
        return
    try:
        cluster = abandonable(lambda: _Cluster(task, address, stop))
    except OutOfTimeError:
        return
    try:
        yield from in_order(task, cluster.submit, itertools.chain([first], chunks), cluster.ahead)
    except BaseException:
        stop.request(Cause.FAILURE)
        raise
    finally:
        cluster.close()
