"""Clocks for calls and for whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

Table = Iterator[Sequence[str]]


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def least_time(
    call: Callable[[], Any], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    times = []
    for _ in range(repeats):
        start = clock()
        call()
        times.append(clock() - start)
    return min(times)


# A child's peak memory starts at its parent's, so a small process stands between us and the command.
_LAUNCHER = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "code = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, code, "
    "file=sys.stderr)"
)


def run_command(*arguments: str | os.PathLike[str], repeats: int = 1) -> Process:
    """One of azumaya's commands, which may also refute or stay undecided."""
    return run_program(sys.executable, "-m", "proofs", *arguments, repeats=repeats, codes=(0, 1, 3))


def run_program(*arguments: str | os.PathLike[str], repeats: int = 1, codes: Sequence[int] = (0,)) -> Process:
    """The quickest of some runs of the command line, with the peak memory of its largest process."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            command = [sys.executable, "-c", _LAUNCHER, *arguments]
            done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=True)
            seconds, kilobytes, code = map(float, done.stderr.split())
            if code not in codes:
                raise RuntimeError(f"{arguments} ended with exit code {code:g}")
            output.seek(0)
            runs.append(Process(seconds, kilobytes / 1024, output.read()))
    return min(runs)
