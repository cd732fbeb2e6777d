"""Whole commands for receivers: the first run, hard frames, certificates, stages and curves."""

import os
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from algebra import load_code
from benchmarks.measuring import Table, run_command
from proofs import simulate

_EXAMPLE = Path(__file__).parent.parent / "examples" / "golden-k-best.npz"


def _wait_for_compiler(cache: Path) -> None:
    import fcntl

    with next(cache.rglob("compiling.lock")).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)


def _first_and_later(folder: Path, *arguments: Any) -> tuple[float, float, float]:
    """The seconds of a first run, of a later one, and from the start until the search is compiled."""
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder)):
        start = time.perf_counter()
        first = run_command(*arguments).seconds
        _wait_for_compiler(folder)
        compiled = time.perf_counter() - start
        return first, run_command(*arguments, repeats=3).seconds, compiled


def _first_runs(folder: Path) -> Table:
    qam = "--constellation", "16qam", "--scale", "unit"
    times = _first_and_later(folder / "hard", "certify", "golden", _EXAMPLE, *qam)
    yield (
        "`certify` of 200 Golden frames: the first run after installing, and a later one",
        "{:.1f} and {:.1f}".format(*times),
    )
    compiling = times[2]
    simulate("mimo-4", "16qam", scale="unit", receive=4, snr=15, frames=100, output=folder / "soft.npz")
    soft = "--soft", "max-log", "--noise", "0.125", "--positive-bit", "1", "--labels", "sionna", "--decode"
    times = _first_and_later(folder / "soft", "certify", "mimo-4", folder / "soft.npz", *qam, *soft)
    yield "the same for the LLRs of 100 `mimo-4` frames", "{:.1f} and {:.1f}".format(*times)
    yield "compiling the search, which a first run starts in the background", f"{compiling:.0f}"


def _timed(title: str, *arguments: Any) -> tuple[str, str]:
    return title, f"{run_command(*arguments, repeats=2).seconds:.1f}"


def table() -> Table:
    yield "Command", "Seconds"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _first_runs(folder)
        frames, proof = folder / "frames.npz", folder / "proof.json"
        simulate("mimo-4", "256qam", receive=4, snr=-10, frames=1000, output=frames)
        yield _timed(
            "`certify` of 1,000 `mimo-4` frames, 256-QAM, -10 dB",
            "certify",
            "mimo-4",
            frames,
            "--constellation",
            "256qam",
        )
        simulate("mimo-16", "16qam", receive=16, snr=12, frames=20, output=frames)
        options = "--constellation", "16qam", "--certificate", proof
        yield _timed(
            "`certify` of 20 `mimo-16` frames, 16-QAM, 12 dB", "certify", "mimo-16", frames, *options
        )
        yield _timed("`check` of their certificate", "check", proof)
        channels = simulate("golden", "qpsk", receive=2, snr=10, frames=100_000)["H"]
        T = load_code("golden").equivalent_channel(channels).astype(np.float32)
        np.savez(frames, H=channels, T=T, G=T.swapaxes(1, 2) @ T, R=np.linalg.qr(T, mode="r"))
        yield _timed("`crosscheck` of T, G and R in 100,000 Golden frames", "crosscheck", "golden", frames)
        options = (
            "--constellation",
            "16qam",
            "--receive",
            "2",
            "--snr",
            "10:2:26",
            "--plot",
            folder / "rates.pdf",
        )
        yield _timed(
            "`curve silver golden`, 16-QAM, 10:2:26 dB, with a plot", "curve", "silver", "golden", *options
        )
