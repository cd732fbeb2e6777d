"""Stopping a run early, at a point where what it has proved is intact.

An exception from a signal handler could land inside compiled code, or between two totals. So the exception
is held, and the work asks `check_stop` at points of its own choice.
"""

from __future__ import annotations

import contextvars
import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from types import FrameType
from typing import TypeVar

from algebra.deadline import Deadline, OutOfTimeError, time_limited
from algebra.errors import InputError
from proofs.decoding.verdicts import FrameReason

Returned = TypeVar("Returned")
POLL_SECONDS = 0.05
# A signal this long after the first gives up the saving too.
_SECONDS_TO_SAVE = 10.0
_SECONDS_PAST_THE_LIMIT = 0.75
# More than any system's struct sigaction takes.
_SIGACTION_BYTES = 1024


class Cause(StrEnum):
    """What ended a run early: Ctrl-C or SIGTERM, its time limit, or a failure such as a cluster's.

    >>> Cause.TIME_LIMIT == "time limit"
    True
    """

    INTERRUPT = "interrupt"
    TIME_LIMIT = "time limit"
    FAILURE = "failure"

    @property
    def reason(self) -> FrameReason:
        """What is said of the frames that the run left open."""
        return {
            Cause.INTERRUPT: FrameReason.RUN_INTERRUPTED,
            Cause.TIME_LIMIT: FrameReason.RUN_TIME_LIMIT,
            Cause.FAILURE: FrameReason.RUN_FAILED,
        }[self]


class StoppedError(OutOfTimeError):
    """The run is stopping, and this piece of work has no result."""


class Stop:
    """Whether a run has to stop, and why. The first cause counts. All threads of a run share one.

    A part of a run that has its own time limit has its own, which also stops with that of the `whole`.
    """

    def __init__(self, whole: Stop | None = None) -> None:
        self._whole = whole
        self.interruption: BaseException | None = None
        self.failure: InputError | None = None
        self.report: object = None
        self._needed: dict[str, float] = {}
        self._kept_back = 0.0
        self.holds_signals = True
        self._deadline = Deadline(None)
        self._cause: Cause | None = None
        self._since = self._interrupted_at = math.inf

    @property
    def cause(self) -> Cause | None:
        if self._whole is not None and self._whole.cause:
            self.request(self._whole.cause)
        if self._cause is None and self._deadline.remaining <= self._kept_back:
            self.request(Cause.TIME_LIMIT)
        return self._cause

    def keep_back(self, purpose: str, seconds: float) -> None:
        """Stop early enough for work that will follow, of which a little may come after the time limit."""
        self._needed[purpose] = seconds
        self._kept_back = max(0.0, sum(self._needed.values()) - _SECONDS_PAST_THE_LIMIT)

    def request(self, cause: Cause) -> None:
        if self._cause is None:
            self._cause = cause
            self._since = time.monotonic()

    def fail(self, error: InputError) -> None:
        if self.failure is None:
            self.failure = error
        self.request(Cause.FAILURE)

    def interrupt(self, exception: BaseException) -> None:
        if self.interruption is None:
            self.interruption = exception
            self._interrupted_at = time.monotonic()
        self.request(Cause.INTERRUPT)

    def is_insisting(self) -> bool:
        return time.monotonic() - self._interrupted_at > _SECONDS_TO_SAVE

    def check(self, patience: float = 0.0) -> None:
        """Raise once the run has been stopping for `patience` seconds."""
        cause = self.cause
        if cause and time.monotonic() - self._since >= patience:
            raise StoppedError(f"{cause.reason}.")


_CURRENT: contextvars.ContextVar[Stop | None] = contextvars.ContextVar("stop", default=None)


def current_stop() -> Stop:
    return _CURRENT.get() or Stop()


def stopping_cause() -> Cause:
    """For work that was cut short. Unless the run was told to stop, a deadline did it."""
    return current_stop().cause or Cause.TIME_LIMIT


def check_stop() -> None:
    if stop := _CURRENT.get():
        stop.check()


@contextmanager
def governed_by(stop: Stop) -> Iterator[Stop]:
    token = _CURRENT.set(stop)
    try:
        yield stop
    finally:
        _CURRENT.reset(token)


@contextmanager
def part_of_run(seconds: float) -> Iterator[Stop]:
    """Inside `stoppable`, work that stops after this long without stopping the run."""
    whole = current_stop()
    with time_limited(seconds), governed_by(Stop(whole)) as stop, suppress(OutOfTimeError):
        yield stop


@contextmanager
def _native_handler_kept(number: int) -> Iterator[None]:
    """cypari and Sage put a handler of their own below Python's, which `signal.signal` would wipe out."""
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    saved = ctypes.create_string_buffer(_SIGACTION_BYTES)
    sigaction(number, None, saved)
    try:
        yield
    finally:
        sigaction(number, saved, None)


def _needs_native_handler(handler: Callable[[int, FrameType | None], None]) -> bool:
    """Theirs raises nothing unless the one below it has seen the signal."""
    # Each bundles its own copy of cysignals, so only the name is common to them.
    return getattr(handler, "__name__", "") == "python_check_interrupt"


@contextmanager
def _signals_held(stop: Stop) -> Iterator[None]:
    """The previous handlers still run at once; only what they raise waits. So does death by the signal."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    found = {int(number): signal.getsignal(number) for number in numbers}
    previous = {number: handler for number, handler in found.items() if handler not in (None, signal.SIG_IGN)}
    fatal: list[int] = []

    def hold(number: int, frame: FrameType | None) -> None:
        try:
            handler = previous[number]
            if not callable(handler):
                fatal.append(number)
                raise KeyboardInterrupt
            if _needs_native_handler(handler):
                raise KeyboardInterrupt
            handler(number, frame)
        except BaseException as exception:
            stop.interrupt(exception)
            if stop.is_insisting() or not stop.holds_signals:
                raise

    try:
        with ExitStack() as restoring:
            for number, handler in previous.items():
                restoring.enter_context(_native_handler_kept(number))
                restoring.callback(signal.signal, number, handler)
                signal.signal(number, hold)
            yield
    finally:
        if fatal:
            signal.raise_signal(fatal[0])


@contextmanager
def stoppable(reraise: bool = True) -> Iterator[Stop]:
    """A block that Ctrl-C, SIGTERM and the enclosing time limit only ask to stop.

    The interruption is raised when the block ends; without `reraise` it is left in the Stop.
    """
    stop = Stop()
    try:
        with _signals_held(stop), governed_by(stop):
            yield stop
    except StoppedError:
        if stop.interruption is None:
            raise
        raise stop.interruption from None
    if stop.interruption is not None and reraise:
        if stop.report is not None:
            vars(stop.interruption).update(report=stop.report)
        raise stop.interruption


@contextmanager
def reporting(report: object) -> Iterator[None]:
    """The last steps of a `stoppable` block. Whatever ends the run badly carries the result as `report`."""
    stop = current_stop()
    stop.report = report
    try:
        yield
        if stop.failure:
            raise stop.failure
    except (InputError, KeyboardInterrupt) as error:
        vars(error).update(report=report)
        raise


@contextmanager
def writing_to(*paths: Path | None) -> Iterator[None]:
    """A pipe may have no reader, so a signal does not wait for a write into one."""
    stop = current_stop()
    stop.holds_signals = not any(path.is_fifo() for path in paths if path is not None)
    try:
        yield
    finally:
        stop.holds_signals = True


@contextmanager
def holding(lock: threading.RLock) -> Iterator[None]:
    while not lock.acquire(timeout=POLL_SECONDS):
        check_stop()
    try:
        yield
    finally:
        lock.release()


def without_time_limit(work: Callable[[], Returned]) -> Returned:
    """For putting together what was proved, which a limit that has passed must not take away."""
    context = contextvars.Context()
    context.run(_CURRENT.set, _CURRENT.get())
    return context.run(work)


def awaited(future: Future[Returned], patience: float) -> Returned:
    """The result, unless the run has been stopping for `patience` seconds before there is one."""
    while not wait([future], POLL_SECONDS).done:
        current_stop().check(patience)
    return future.result()


def abandonable(work: Callable[[], Returned], patience: float = 0.0) -> Returned:
    """Do work that may not call `check_stop` for long in a thread, which a stop leaves behind."""
    future: Future[Returned] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True).start()
    return awaited(future, patience)
