"""Calling the filter's kernels, whether or not they have been compiled yet.

The compiler takes many seconds and cannot be stopped part of the way, so it is a process of its own. That
can be killed on Ctrl-C, and otherwise goes on filling Numba's cache after the run. Meanwhile the kernels run
as plain Python, which is enough for a small run. A larger one waits.
"""

from __future__ import annotations

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import numpy as np
from numba import typeof
from numba.core import event
from numpy.typing import NDArray

from algebra.child_processes import module_command, module_environment
from proofs.decoding.search.filter.compiled import Arguments, Compilable, Kernel
from proofs.decoding.search.interpreted import interpreted
from proofs.decoding.stopping import Cause, StoppedError, abandonable, check_stop, current_stop, holding

Entry = TypeVar("Entry", bound=np.generic)
Returned = TypeVar("Returned")

_LOG = logging.getLogger(__name__)
_COMPILER_MODULE = "proofs.decoding.compiler"
# In all, for one process. Past this it is quicker to wait for the compiler.
_SECONDS_TO_INTERPRET = 6.0
_SECONDS_BETWEEN_LOOKS = 0.25


class _NotCachedError(Exception):
    pass


class _TooSlowError(Exception):
    pass


class _RefuseToCompile(event.Listener):  # type: ignore[misc]
    """Numba announces a compilation only after it has looked in its cache."""

    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: event.Event) -> None:
        if threading.current_thread() is self._thread:
            raise _NotCachedError

    def on_end(self, _: event.Event) -> None:
        pass


class _Compiler:
    """The process that fills the cache. A lock on a file lets only one run at a time, whoever started it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def keep_running(self, folder: str | None) -> bool:
        """Start it if need be. False if it has ended, or if there is no cache or no way to start it."""
        if self._process is not None:
            return self._process.poll() is None
        if folder is None or sys.platform == "win32" or not sys.executable:
            return False
        import fcntl

        try:
            with Path(folder, "compiling.lock").open("ab") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                self._start(lock.fileno())
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return True

    def _start(self, lock: int) -> None:
        """It inherits the lock, and none of the streams that a caller may be waiting to see closed."""
        self._process = subprocess.Popen(
            module_command(_COMPILER_MODULE),
            env=module_environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock],
            start_new_session=True,
        )
        threading.Thread(target=self._process.wait, daemon=True).start()

    def kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process = None


class _Delay(threading.local):
    """What the lack of compiled code has cost this thread."""

    seconds = 0.0


_COMPILER = _Compiler()
_DELAY = _Delay()
# Python runs one thread at a time anyway.
_UNCOMPILED_LOCK = threading.RLock()
_seconds_interpreted = 0.0


def read_only(array: NDArray[Entry]) -> NDArray[Entry]:
    """Numba would compile each kernel again for writable arrays."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def working_time() -> float:
    """A clock for the limit on one frame. It stands still while this thread lacks compiled code."""
    return time.monotonic() - _DELAY.seconds


@contextmanager
def _uncompiled() -> Iterator[None]:
    start = time.monotonic()
    try:
        with holding(_UNCOMPILED_LOCK):
            yield
    except StoppedError:
        if current_stop().cause is not Cause.TIME_LIMIT:
            _COMPILER.kill()
        raise
    finally:
        _DELAY.seconds += time.monotonic() - start


def _load_from_cache(kernel: Compilable, arguments: tuple[object, ...]) -> bool:
    with suppress(_NotCachedError), event.install_listener("numba:compile", _RefuseToCompile()):
        kernel.compile(tuple(map(typeof, arguments)))
    return bool(kernel.overloads)


def compile_here(kernel: Compilable, arguments: tuple[object, ...]) -> None:
    # A kernel that a full disk keeps out of the cache is compiled all the same.
    with suppress(OSError):
        kernel.compile(tuple(map(typeof, arguments)))


def _wait_for(kernel: Compilable, arguments: tuple[object, ...]) -> None:
    try:
        while not _load_from_cache(kernel, arguments):
            check_stop()
            if _COMPILER.keep_running(kernel.stats.cache_path):
                time.sleep(_SECONDS_BETWEEN_LOOKS)
            else:
                abandonable(lambda: compile_here(kernel, arguments))
    except StoppedError:
        if current_stop().cause is Cause.TIME_LIMIT:
            _LOG.warning("The search is still being compiled; that goes on, for the next run to use.")
        raise


def load(kernel: Compilable, arguments: tuple[object, ...]) -> None:
    """Have it ready for arguments of these types."""
    if not kernel.overloads:
        with _uncompiled():
            _wait_for(kernel, arguments)


def _interpret(
    kernel: Kernel[Arguments, Returned], *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> Returned:
    global _seconds_interpreted
    start = time.monotonic()
    end = start + _SECONDS_TO_INTERPRET - _seconds_interpreted

    def on_heartbeat() -> None:
        check_stop()
        if time.monotonic() > end:
            raise _TooSlowError

    try:
        on_heartbeat()
        return interpreted(kernel, on_heartbeat)(*arguments, **keywords)
    finally:
        _seconds_interpreted += time.monotonic() - start


def call(
    kernel: Kernel[Arguments, Returned], *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> Returned:
    """For a kernel that can start afresh after being abandoned at a heartbeat."""
    if not kernel.overloads:
        with _uncompiled():
            if not _load_from_cache(kernel, arguments):
                _COMPILER.keep_running(kernel.stats.cache_path)
                with suppress(_TooSlowError):
                    return _interpret(kernel, *arguments, **keywords)
    return call_compiled(kernel, *arguments, **keywords)


def call_compiled(
    kernel: Kernel[Arguments, Returned], *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> Returned:
    """Waits for the compiler if need be."""
    load(kernel, arguments)
    return kernel(*arguments, **keywords)
