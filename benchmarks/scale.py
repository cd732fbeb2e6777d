"""Long runs from a file. The larger file takes 2.6 GB of temporary disk space, and twice that while
written.
"""

import tempfile
import zipfile
from pathlib import Path

from benchmarks.measuring import Process, Table, run_command
from proofs import simulate

_SOFT = ("--soft", "max-log", "--noise", "0.125", "--positive-bit", "1", "--labels", "sionna")


def _decisions(path: Path, frames: int) -> Process:
    simulate("golden", "16qam", receive=2, snr=18, frames=frames, output=path)
    run = run_command("certify", "golden", path, "--constellation", "16qam")
    assert f"proved ML, in {frames:,} frames" in run.output
    return run


def _llrs(path: Path, frames: int) -> Process:
    """The right LLRs are saved by one run, and checked by the next."""
    simulate("mimo-4", "16qam", scale="unit", receive=4, snr=15, frames=frames, output=path)
    options = "--constellation", "16qam", "--scale", "unit", *_SOFT
    right, llrs = path.with_name("right.npz"), path.with_name("llr.npy")
    run_command("certify", "mimo-4", path, *options, "--decode", "--output", right)
    with zipfile.ZipFile(right) as archive:
        archive.extract(llrs.name, llrs.parent)
    run = run_command("certify", "mimo-4", path, llrs, *options, "--output", right)
    assert f"LLRs right, in {frames:,} frames" in run.output
    return run


def table() -> Table:
    yield "16-QAM frames in a .npz file", "Seconds", "MB"
    for title, measure, frames in (
        ("Golden decisions", _decisions, 10**6),
        ("Golden decisions", _decisions, 10**7),
        ("`mimo-4` max-log LLRs, with `--output`", _llrs, 10**6),
    ):
        with tempfile.TemporaryDirectory() as folder:
            run = measure(Path(folder, "run.npz"), frames)
        yield f"{frames:,} {title}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
