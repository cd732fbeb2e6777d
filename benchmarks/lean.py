"""`lean FILE` on each kind of export, and on the catalogue. Without Lean on the PATH there are no rows."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from algebra import catalogue_names, load_code
from algebra.catalogue import is_named
from benchmarks.measuring import Table, run_command, run_program

_EXAMPLES = Path(__file__).parent.parent / "examples"
_STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
_MOST_SYMBOLS = 16
_SHOWN_CODES = ("silver", "perfect4")
_FRAMES = ["certify", "golden", str(_EXAMPLES / "golden-k-best.npz"), "--constellation=16qam", "--scale=unit"]
_CASES = {
    "Example 3, for every ℓ": ["paper", "example-3"],
    "Example 4, for every ℓ": ["paper", "example-4"],
    "`construct orthogonal --ell 16`": ["construct", "orthogonal", "--ell=16"],
    "`construct largest --code golden --size 2`": ["construct", "largest", "--code=golden", "--size=2"],
    "`relations tarokh-g4 --orthogonal`": ["relations", "tarokh-g4", "--orthogonal"],
    "Woodbury's identity": ["prove", "(A + U*C*V)^-1 = A^-1 - A^-1*U*(C^-1 + V*A^-1*U)^-1*V*A^-1"],
    "The division algebra (-1, 1000003)": ["quaternion", "--a=-1", "--b=1000003"],
    "Ten Golden 16-QAM frames": [*_FRAMES, "--certificate-frames=0-9"],
}


class _Timing(NamedTuple):
    checking: float
    megabytes: float
    writing: float


def _timing(arguments: Sequence[str]) -> _Timing:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Export.lean")
        writing = run_command(*arguments, "--lean", path)
        checking = run_program("lean", path)
    listed = re.findall(r"depends on axioms: \[([^\]]*)\]", checking.output)
    if not listed or not set(re.findall(r"[\w.]+", " ".join(listed))) <= _STANDARD_AXIOMS:
        raise RuntimeError(f"Lean does not accept {arguments}")
    return _Timing(checking.seconds, checking.megabytes, writing.seconds)


def _row(name: str, timing: _Timing) -> Sequence[str]:
    return name, f"{timing.writing:.1f}", f"{timing.checking:.0f}", f"{timing.megabytes:.0f}"


def table() -> Table:
    yield "Export", "Seconds to write", "Seconds in Lean", "Lean's MB"
    if shutil.which("lean") is None:
        return
    single_codes = filter(is_named, catalogue_names())
    names = [name for name in single_codes if len(load_code(name).symbols) <= _MOST_SYMBOLS]
    timings = {name: _timing(["analyze", name]) for name in names}
    for name in _SHOWN_CODES:
        yield _row(f"`analyze {name}`", timings.pop(name))
    worst = _Timing(*map(max, zip(*timings.values(), strict=True)))
    yield _row(
        f"The most over the other {len(timings)} catalogue codes of up to {_MOST_SYMBOLS} symbols", worst
    )
    for name, arguments in _CASES.items():
        yield _row(name, _timing(arguments))
