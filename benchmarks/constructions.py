"""Largest families and densest codes, as whole commands."""

import json
import shlex
import tempfile
from pathlib import Path

from benchmarks.measuring import Table, run_command

_REAL_QUARTIC = '--field "y^2 - 17" --extension "x^4 - x^3 - 4*x^2 + 4*x + 1" --sigma "x^2 - 2" --gamma 3'
_REAL_OCTIC = '--extension "x^8 - 8*x^6 + 20*x^4 - 16*x^2 + 2" --sigma "x^3 - 3*x" --gamma 16'
_COMMANDS = {
    "`largest`, cyclic of degree 4 and index 2, `--size 12`": f"largest {_REAL_QUARTIC} --size 12",
    "`largest`, cyclic of degree 8 and split, `--size 12`": f"largest {_REAL_OCTIC} --size 12",
    **{f"`largest --code {name}`": f"largest --code {name}" for name in ("perfect4", "mido-a4", "perfect6")},
    **{f"`densest --size {size}`": f"densest --size {size}" for size in (2, 3, 4, 6, 8)},
}


def table() -> Table:
    yield "`construct`, with a code file and a certificate", "Seconds", "`check`, seconds", "On trust"
    with tempfile.TemporaryDirectory() as folder:
        code, certificate = Path(folder, "code.toml"), Path(folder, "certificate.json")
        for label, command in _COMMANDS.items():
            files = ("--output", code, "--certificate", certificate, "--time-limit", "600")
            built = run_command("construct", *shlex.split(command), *files)
            checked = run_command("check", certificate, "--json")
            trusted = json.loads(checked.output)["trusted"]
            yield label, f"{built.seconds:.1f}", f"{checked.seconds:.1f}", str(len(trusted) or "nothing")
