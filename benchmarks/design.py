"""Deciding, comparing and tuning codes, as whole commands."""

import json
import shlex
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from algebra import change_basis, exact, load_code, save
from benchmarks.measuring import Table, run_command

_ROOT = Path(__file__).parents[1]
_TURNED = '--set "x3=exp(I*t)*s3" --set "x4=exp(I*t)*s4" --parameters t --parameter t'


def _decimal(text: str) -> str:
    return text if len(text) <= 12 else f"{float(exact(text)):.7g}"


def _on_lattice(keys: Any) -> str:
    bounds = keys["diversity"]["min_det"]
    least = bounds["upper"] if bounds["lower"] == bounds["upper"] else "not settled"
    return f"{'fully diverse' if keys['diversity']['full'] else 'undecided'}; {least}"


def _on_points(keys: Any) -> str:
    return _decimal(keys["diversity"]["on_constellation"])


def _best_value(keys: Any) -> str:
    best = keys["best"]
    return f"{best['value']}; {_decimal(best['lower'])}{'' if keys['optimal'] else ', not shown optimal'}"


def _best_basis(keys: Any) -> str:
    return f"{keys['original_exponent']} to {keys['exponent']}, {keys['energy_db']:+.1f} dB"


def _scrambled(name: str, path: Path) -> None:
    count = load_code(name).real_symbols
    choice = np.random.default_rng(0)
    upper, lower = (
        np.triu(choice.integers(-2, 3, (count, count)), 1) + np.eye(count, dtype=int) for _ in "ul"
    )
    save(change_basis(name, (upper @ lower.T).tolist()).code, path)


def _commands() -> list[tuple[str, Callable[[Any], str]]]:
    decided = ("golden", "srinath-rajan-4x2", "damen-b2", "mido-a4", "iterated-silver-m17")
    angle = 'djabba --set "c=cos(1/2)" --set "d=sin(1/2)"'
    searched = ("djabba", "mimo-3d", "mido-a4", angle)
    rotated = 'srinath-rajan-4x2 --set "rot=exp(I*t)" --parameters t --parameter t'
    return [
        *((f"analyze {name} --diversity --certificate out.json", _on_lattice) for name in decided),
        *((f"analyze {name} --diversity --constellation 4qam", _on_points) for name in searched),
        ("optimize interleaved.toml --parameter theta --constellation 16qam", _best_value),
        *(
            (f"optimize jafarkhani-rotated {_TURNED} --constellation {points}", _best_value)
            for points in ("4qam", "16qam", "8psk")
        ),
        (f"optimize {rotated} --constellation 4qam", _best_value),
        ("optimize mixed-silver.toml --basis", _best_basis),
        ("optimize mixed-srinath-rajan-4x2.toml --basis", _best_basis),
        ("optimize perfect3 --basis", _best_basis),
    ]


def table() -> Table:
    yield "Command", "Answer", "Seconds", "MB"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save(_ROOT / "examples/interleaved.toml", folder / "interleaved.toml")
        for code in ("silver", "srinath-rajan-4x2"):
            _scrambled(code, folder / f"mixed-{code}.toml")
        for command, answer in _commands():
            words = [folder / x if x.endswith((".toml", ".json")) else x for x in shlex.split(command)]
            run = run_command(*words, "--json")
            found = answer(json.loads(run.output))
            if "--certificate" in words:
                trusted = json.loads(run_command("check", folder / "out.json", "--json").output)["trusted"]
                found += f"; {len(trusted) or 'nothing'} on trust"
            label = command.replace(_TURNED, "--parameter t")
            yield f"`{label}`", found, f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
