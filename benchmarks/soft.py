"""Max-log LLRs against IT++'s full enumeration, on the same frames and one core."""

import subprocess
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.decoding import build_itpp
from benchmarks.measuring import Table, least_time
from proofs import certify, simulate

_NOISE = 0.125
_FRAMES = 20_000
_ITPP_FRAMES = 200
_COMMON = {"constellation": "16qam", "scale": "unit", "noise": _NOISE, "positive_bit": 0, "workers": 1}


def _itpp_timer(program: Path, frames: dict[str, Any]) -> Callable[[], float]:
    """Seconds for one frame. Its LLRs are first checked against ours, as far as its fixed point allows."""
    channels, received = frames["H"][:_ITPP_FRAMES], frames["Y"][:_ITPP_FRAMES]
    data = program.with_suffix(".bin")
    np.hstack([channels.swapaxes(1, 2).reshape(_ITPP_FRAMES, -1), received[..., 0]]).tofile(data)

    def run() -> Any:
        arguments = list(map(str, (program, data, _ITPP_FRAMES, 4, 16, _NOISE)))
        return np.array(subprocess.run(arguments, capture_output=True, check=True).stdout.split(), float)

    _, points, llrs = np.split(run(), [1, 33])
    options = {"soft": "max-log", "labels": points.view(complex), "llr_tolerance": 0.01}
    assert certify("mimo-4", channels, received, llr=llrs.reshape(-1, 16), **options, **_COMMON)
    return lambda: run()[0] / _ITPP_FRAMES


def _row(
    title: str, frames: dict[str, Any], itpp: Callable[[], float] | None, **options: Any
) -> Sequence[str]:
    run = partial(certify, "mimo-4", frames["H"], frames["Y"], labels="sionna", **_COMMON, **options)
    if "decode" not in options:
        run = partial(run, llr=run(decode=True).llr.astype(np.float32))
    assert run()
    # The programs take turns, because a shared machine changes its speed.
    rounds = [(least_time(run, 2) / _FRAMES, itpp() if itpp else np.inf) for _ in range(5)]
    ours, theirs = 1 / np.min(rounds, axis=0)
    return title, f"{ours:,.0f}", f"{theirs:,.0f}" if theirs else "", f"{ours / theirs:.0f}" if theirs else ""


def table() -> Table:
    yield "Frames a second", "azumaya", "IT++", "Over IT++"
    frames: Any = simulate(
        "mimo-4", "16qam", scale="unit", receive=4, snr=10 * np.log10(4 / _NOISE), frames=_FRAMES
    )
    with tempfile.TemporaryDirectory() as folder:
        program = build_itpp(Path(folder), "itpp_soft")
        itpp = program and _itpp_timer(program, frames)
        yield _row("max-log, computing", frames, itpp, soft="max-log", decode=True)
        yield _row("max-log, checking", frames, itpp, soft="max-log")
        yield _row("max-log clipped at 8, checking", frames, None, soft="max-log", clip=8)
        yield _row("log-MAP, checking", frames, None, soft="log-map")
