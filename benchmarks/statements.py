"""`prove` as a whole command, with its certificate written."""

import itertools
import json
import tempfile
from pathlib import Path

from benchmarks.measuring import Table, run_command


def _pseudoinverse(a: str, x: str) -> list[str]:
    return [f"{a}*{x}*{a} = {a}", f"{x}*{a}*{x} = {x}", f"({a}*{x})' = {a}*{x}", f"({x}*{a})' = {x}*{a}"]


def _braids(names: list[str]) -> list[str]:
    return [f"{a}*{b}*{a} = {b}*{a}*{b}" for a, b in itertools.pairwise(names)]


_ORTHOGONAL = "A*B' + B*A' = 0"
_CASES = {
    "Lemma 8": ("(A^-1*B)' = -A^-1*B", [_ORTHOGONAL]),
    "Woodbury's identity": ("(A + U*C*V)^-1 = A^-1 - A^-1*U*(C^-1 + V*A^-1*U)^-1*V*A^-1", []),
    "The pseudoinverse is unique": ("B = C", _pseudoinverse("A", "B") + _pseudoinverse("A", "C")),
    "Orthogonality on the other side": ("A'*B + B'*A = 0", [_ORTHOGONAL]),
    "The pseudoinverse reverses products": (
        "Z = Y*X",
        _pseudoinverse("A", "X") + _pseudoinverse("B", "Y") + _pseudoinverse("(A*B)", "Z"),
    ),
    "A commutator that is I, beside 40 braid relations": (
        "A = B",
        ["A*B - B*A = I", *_braids([f"X{k}" for k in range(41)])],
    ),
    "Two cubic relations with no finite basis": (
        "A*B*C = C*B*A",
        ["A*B - B*A = I + C*A*C - A*C^2", "A*C*A = C*A*C + B*C - C*B"],
    ),
}
_VERDICTS = {True: "proved", False: "false", None: "undecided"}


def table() -> Table:
    yield "Statement", "Answer", "Seconds", "MB"
    with tempfile.TemporaryDirectory() as folder:
        for name, (statement, assuming) in _CASES.items():
            assumed = [f"--assume={equation}" for equation in assuming]
            run = run_command("prove", statement, *assumed, "--json", "--certificate", Path(folder, "c.json"))
            verdict = _VERDICTS[json.loads(run.output)["holds"]]
            yield name, verdict, f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
