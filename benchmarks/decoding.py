"""Certifying against decoding without a proof, on the same frames and one core."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from algebra import load_code
from benchmarks.measuring import Table, least_time
from proofs import certify, simulate

# Code, side of the QAM, receive antennas, SNR in dB, frames, and whether the sent symbols are the decisions.
_CASES = (
    ("golden", 4, 2, 18, 100_000, True),
    ("golden", 8, 2, 24, 100_000, True),
    ("golden", 4, 2, 18, 400_000, False),
    ("golden", 8, 2, 24, 400_000, False),
    ("srinath-rajan-4x2", 4, 2, 18, 100_000, False),
    ("mimo-8", 4, 8, 18, 100_000, False),
)
_RADII = (0.5, 0.7, 1, 1.2, 1.4, 2, 3, 5, 10, 1000)


def build_itpp(folder: Path, name: str) -> Path | None:
    source, program = Path(__file__).with_name(f"{name}.cpp"), folder / name
    command = ["g++", "-O2", str(source), "-o", str(program), "-litpp"]
    return (
        program
        if shutil.which("g++") and not subprocess.run(command, capture_output=True).returncode
        else None
    )


def _real_frames(basis: Any, frames: dict[str, Any], count: int) -> tuple[Any, Any]:
    columns = (frames["H"][:count, None] @ basis).reshape(count, len(basis), -1).view(float)
    return columns, frames["Y"][:count].reshape(count, -1).view(float)


def _itpp_timer(program: Path, basis: Any, frames: dict[str, Any], side: int) -> Callable[[], float]:
    """Seconds for all frames, with the real lattice given for free and the best of ten start radii."""
    count, unit = len(frames["Y"]), np.sqrt((side**2 - 1) / 3)
    columns, received = _real_frames(basis, frames, count)
    best = frames["s_hat"].view(float)
    noise = np.median(np.linalg.norm(received - np.einsum("fk,fkr->fr", best, columns), axis=1))
    np.hstack([columns.reshape(count, -1) * unit, received]).tofile(data := program.with_suffix(".bin"))

    def seconds(radius: float, used: int) -> float:
        arguments = map(str, (program, data, used, received.shape[1], len(basis), side, radius * noise))
        timed, *decided = subprocess.run(list(arguments), capture_output=True, check=True).stdout.split()
        assert np.mean(np.round(np.array(decided, float) * unit) == best[:used].ravel()) > 0.999
        return float(timed)

    trials = [(seconds(radius, count // 20), radius) for _ in range(3) for radius in _RADII]
    return partial(seconds, min(trials)[1], count)


def _commpy_rate(basis: Any, frames: dict[str, Any], side: int) -> float | None:
    """Its K-best decoder with K = 16, which is not ML; its ML decoder is brute force."""
    try:
        from commpy.modulation import kbest
    except ImportError:
        return None
    cases, levels = list(zip(*_real_frames(basis, frames, 300), strict=True)), np.arange(1.0 - side, side, 2)
    return len(cases) / least_time(lambda: [kbest(y, columns.T, levels, 16) for columns, y in cases])


def _case(
    program: Path | None, name: str, side: int, receive: int, snr: int, count: int, as_sent: bool
) -> Sequence[str]:
    code, points = load_code(name), f"{side**2}qam"
    frames: Any = simulate(code, points, receive=receive, snr=snr, frames=count)
    decided = frames["s_hat"].copy()
    # A tenth of the decisions move to a neighbouring point.
    decided[::10, 0] -= 2 * np.sign(decided[::10, 0].real)
    if as_sent:
        decided = frames["s_tx"]
    wrong = int((decided != frames["s_hat"]).any(axis=1).sum())

    def run(workers: int) -> None:
        report = certify(name, frames["H"], frames["Y"], decided, points, workers=workers)
        assert (len(report.not_ml_frames), report.undecided_frames) == (wrong, [])

    itpp_seconds = program and _itpp_timer(program, code.to_numpy(), frames, side)
    # The programs take turns, because a shared machine changes its speed.
    rounds = [
        (
            least_time(partial(run, 1)),
            itpp_seconds() if itpp_seconds else np.inf,
            *(least_time(partial(run, workers), clock=time.perf_counter) for workers in (1, 2)),
        )
        for _ in range(7)
    ]
    ours, itpp, one, two = count / np.min(rounds, axis=0)
    commpy = _commpy_rate(code.to_numpy(), frames, side)
    rates = [f"{rate:,.0f}" if rate else "not installed" for rate in (ours, itpp, commpy)]
    return (
        f"`{name}`, {side**2}-QAM, {snr} dB",
        "sent" if as_sent else "moved",
        *rates,
        f"{ours / itpp:.1f}" if itpp else "",
        f"{two / one:.2f}",
    )


def table() -> Table:
    yield "Frames a second", "Decisions", "azumaya", "IT++", "CommPy", "Over IT++", "Two workers over one"
    with tempfile.TemporaryDirectory() as folder:
        program = build_itpp(Path(folder), "itpp_decoder")
        yield from (_case(program, *case) for case in _CASES)
