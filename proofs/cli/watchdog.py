"""The last resort behind --time-limit and Ctrl-C.

Our own loops stop by themselves, but nothing interrupts one long call into a compiled library. So the work
goes on in a forked child, and the process that the user started only waits, and ends it if it overruns.
"""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TYPE_CHECKING, NoReturn

from algebra.deadline import GRACE, Deadline, OutOfTimeError, time_limited
from algebra.errors import AzumayaError
from proofs.cli.output import INTERRUPTED
from proofs.cli.progress import erase_progress

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_SECONDS_PAST_THE_LIMIT = GRACE + 0.7
_LEAST_SECONDS = 3.5
_SECONDS_TO_OBEY_A_SIGNAL = 2.0
_SECONDS_TO_SAVE = 10.0
_TICK = 0.1
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class OverrunError(OutOfTimeError):
    """The work ran out of time, or was interrupted. `answer` is what it had ready to print, if anything."""

    def __init__(self, message: str, was_interrupted: bool = False) -> None:
        super().__init__("the time limit was reached.")
        code, _, self.answer = message.partition("\n")
        self.code = INTERRUPTED if was_interrupted else int(code or 0)


class _Parent:
    """Passes signals on, and exits as the child does, unless it has to kill the child."""

    def __init__(self, child: int, line: Connection, end: float, patience: float) -> None:
        self.child = child
        self.line = line
        self.limit = self.end = end
        self.patience = patience
        self.received: int | None = None
        self.handlers = {
            number: signal.signal(number, self._forward)
            for number in _SIGNALS
            if signal.getsignal(number) is not signal.SIG_IGN
        }

    def _forward(self, number: int, frame: FrameType | None) -> None:
        self.received = number
        self.end = min(self.end, time.monotonic() + self.patience)
        with suppress(ProcessLookupError):
            os.kill(self.child, number)

    def watch(self) -> NoReturn:
        message = ""
        while time.monotonic() < self.end:
            if not self.line.poll(_TICK):
                continue
            try:
                message = self.line.recv_bytes().decode()
            except (EOFError, OSError):
                message = ""
            if not message:
                self._exit_as_the_child()
            if self.received is not None:
                # The child has obeyed, and is writing its files.
                self.end = min(self.limit, max(self.end, time.monotonic() + _SECONDS_TO_SAVE))
        os.kill(self.child, signal.SIGKILL)
        self._wait()
        if self.received is not None:
            try:
                signal.raise_signal(self.received)
            except KeyboardInterrupt:
                if not message:
                    raise
        raise OverrunError(message, was_interrupted=self.received is not None)

    def _wait(self) -> int:
        _, status = os.waitpid(self.child, 0)
        if os.WIFSIGNALED(status):
            erase_progress()
        for number, handler in self.handlers.items():
            signal.signal(number, handler)
        return os.waitstatus_to_exitcode(status)

    def _exit_as_the_child(self) -> NoReturn:
        code = self._wait()
        if code >= 0:
            os._exit(code)
        if -code in _SIGNALS:
            signal.raise_signal(-code)
        # That is how the kernel ends a process when memory runs out.
        if -code == signal.SIGKILL:
            raise MemoryError
        raise AzumayaError(f"the computation ended with signal {-code}.")


class _Watchdog:
    def __init__(self) -> None:
        # Only the program may fork. A Python caller of `run` keeps its process to itself.
        self.armed_at: float | None = None
        self.to_parent: Connection | None = None
        self.watched = True
        self.kept = ""

    def start(self, end: float, patience: float) -> None:
        """Returns in the child alone, or if no process can be made."""
        from multiprocessing.connection import Pipe

        to_child, to_parent = Pipe()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        try:
            child = os.fork()
            parent = _Parent(child, to_child, end, patience) if child else None
        except OSError:
            return
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if parent is not None:
            to_parent.close()
            parent.watch()
        to_child.close()
        self.to_parent = to_parent
        threading.Thread(target=_end_with, args=[to_parent], daemon=True).start()

    def tell(self, message: str) -> None:
        """An empty message is the last one that the parent reads."""
        if self.to_parent is not None and self.watched:
            self.watched = bool(message)
            with suppress(OSError):
                self.to_parent.send_bytes(message.encode(errors="backslashreplace"))


_WATCHDOG = _Watchdog()


def _end_with(parent: Connection) -> None:
    """The parent never writes, so its end of the line wakes us only when it has been killed."""
    parent.poll(None)
    os.kill(os.getpid(), signal.SIGKILL)


def arm() -> None:
    """Allow the watchdog to fork, and count the time limit from the start of the program."""
    if sys.platform != "win32":
        # Python's own start has used about as much time as processor time.
        _WATCHDOG.armed_at = time.monotonic() - time.process_time()


@contextmanager
def bounded(seconds: float | None, saves_when_interrupted: bool = False) -> Iterator[None]:
    """Enclose a whole command in its time limit. One that saves its work on Ctrl-C is given the time to."""
    remaining = None if seconds is None else Deadline(seconds).remaining
    start = _WATCHDOG.armed_at
    if remaining is not None and start is not None:
        patience = math.inf if saves_when_interrupted else _SECONDS_TO_OBEY_A_SIGNAL
        _WATCHDOG.start(start + max(remaining + _SECONDS_PAST_THE_LIMIT, _LEAST_SECONDS), patience)
        # A short limit is not used up by loading the program.
        remaining = max(remaining - (time.monotonic() - start), min(remaining, 1.0))
    _WATCHDOG.kept = ""
    try:
        with time_limited(remaining):
            yield
    except OverrunError:
        raise
    except OutOfTimeError:
        raise OverrunError(_WATCHDOG.kept) from None


def give_up_when_interrupted() -> NoReturn:
    """For work that was cut short and has no answer of its own: the one that was kept, if there is one."""
    if _WATCHDOG.kept:
        raise OverrunError(_WATCHDOG.kept, was_interrupted=True) from None
    raise KeyboardInterrupt from None


def keep_answer(text: str, code: int) -> None:
    """Have this printed, with this exit code, if the rest of the work overruns."""
    _WATCHDOG.kept = f"{code}\n{text}"
    _WATCHDOG.tell(_WATCHDOG.kept)


def stand_down() -> None:
    """Only printing is left, and a slow reader must not cut it short."""
    _WATCHDOG.tell("")
