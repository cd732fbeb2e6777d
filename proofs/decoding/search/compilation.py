"""Getting the filter compiled, in a process of its own.

The compiler cannot be stopped part of the way. Another process can be killed on Ctrl-C, and can go on
filling Numba's cache after a run that has reached its time limit.
"""

from __future__ import annotations

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numba.core import event

from algebra.child_processes import module_command, module_environment
from algebra.loading import load_code, load_constellation
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.filter.decisions import refute, snap
from proofs.decoding.search.filter.plan import Plan, make_plan
from proofs.decoding.search.filter.quick import confirm
from proofs.decoding.search.passes import read_only, sift
from proofs.decoding.stopping import POLL_SECONDS, Cause, StoppedError, abandonable, check_stop, current_stop

_LOG = logging.getLogger(__name__)
_LOADED = threading.Event()


class _NotCachedError(Exception):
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


def _empty_calls(plan: Plan) -> list[Callable[[], object]]:
    """Each kernel on no frames, with the types of a real call."""
    digits = np.empty((0, len(plan.pattern)), np.int16)
    floats = read_only(np.empty((0, 1, 2)))
    symbols = read_only(np.empty((0, 1), complex))
    points = np.empty(0, complex)
    return [
        lambda: snap(plan, symbols, 1j, points, digits, 1.0),
        lambda: refute(digits, digits, np.empty(0, np.int8), np.empty(0), 0),
        lambda: confirm(plan, floats, floats, read_only(digits)),
        lambda: sift(plan, floats, floats, digits, 0),
    ]


def _load_from_cache(plan: Plan) -> bool:
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            for call in _empty_calls(plan):
                call()
    except _NotCachedError:
        return False
    return True


def _compile_here(plan: Plan) -> None:
    for call in _empty_calls(plan):
        check_stop()
        # A kernel that a full disk keeps out of the cache is compiled all the same.
        with suppress(OSError):
            call()


def _take_turn(lock: BinaryIO) -> None:
    """Wait for the compiler that an earlier run left behind."""
    import fcntl

    while True:
        check_stop()
        with suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(POLL_SECONDS)


def _run_compiler(lock: BinaryIO) -> None:
    """The process inherits the lock, and none of the streams that a caller may be waiting to see closed."""
    process = subprocess.Popen(
        module_command(__name__),
        env=module_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        pass_fds=[lock.fileno()],
        start_new_session=True,
    )
    try:
        abandonable(process.wait)
    finally:
        if current_stop().cause is not Cause.TIME_LIMIT:
            process.kill()


def _compile_apart(plan: Plan) -> None:
    """Fill the cache, where there is one and the system allows it."""
    folder = confirm.stats.cache_path
    if folder is None or sys.platform == "win32" or not sys.executable:
        return
    try:
        with suppress(OSError), Path(folder, "compiling.lock").open("ab") as lock:
            _take_turn(lock)
            if not _load_from_cache(plan):
                _run_compiler(lock)
    except StoppedError:
        if current_stop().cause is Cause.TIME_LIMIT:
            _LOG.warning("The search is still being compiled; that goes on, for the next run to use.")
        raise


def load_kernels(plan: Plan) -> None:
    """After this no call of the filter compiles anything."""
    if _LOADED.is_set():
        return
    if not _load_from_cache(plan):
        _compile_apart(plan)
        abandonable(lambda: _compile_here(plan))
    _LOADED.set()


if __name__ == "__main__":
    _compile_here(make_plan(Codebook(load_code("mimo-1"), load_constellation("qpsk")), 1))
