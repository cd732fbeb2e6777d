"""The kernels as plain Python, and runs that find no compiled code."""

import fcntl
import os
import subprocess
import sys

import numpy as np
import pytest

from proofs import certify, simulate
from proofs.decoding.search import engine, passes
from proofs.decoding.search.compilation import call_compiled
from proofs.decoding.search.interpreted import interpreted
from proofs.decoding.soft import search

# It fails if the run waits, and ends the compiler that the run leaves behind.
NEVER_WAITING = """
import atexit
from proofs.decoding.search import compilation
from proofs.cli.main import main
compilation._SECONDS_TO_INTERPRET = 1000
compilation._wait_for = None
atexit.register(compilation._COMPILER.kill)
main()
"""


@pytest.mark.parametrize(
    ("code", "points", "receive", "snr", "soft"),
    [
        ("golden", "64qam", 2, 20, None),
        ("mimo-3", "20pam", 2, 20, None),
        ("mimo-5", "qpsk", 5, 5, None),
        ("mimo-2", "8psk", 1, 10, "max-log"),
        ("mimo-2", "16qam", 2, 10, "max-log"),
        ("mimo-3", "bpsk", 2, 3, "log-map"),
    ],
)
def test_plain_python_gives_what_compiled_code_does(monkeypatch, code, points, receive, snr, soft):
    run = simulate(code, points, receive=receive, snr=snr, frames=21, decoder="zf")
    run["H"][1, 0, 0], run["s_hat"][3, 0], run["s_hat"][4, 0], run["Y"][5] = np.nan, np.nan, 1e300, 0
    run["H"][2] *= 1e-200
    run["Y"][2] *= 1e-200
    labels = "commpy" if points == "8psk" else "sionna"
    options = {"soft": soft, "noise": 1.5, "labels": labels, "positive_bit": 0} if soft else {}
    if soft:
        options["llr"] = certify(code, run["H"], run["Y"], constellation=points, decode=True, **options).llr
    results = []
    for call in (call_compiled, lambda kernel, *arguments: interpreted(kernel, lambda: None)(*arguments)):
        for module in (engine, passes, search):
            monkeypatch.setattr(module, "call", call)
        results.append(certify(code, **run, constellation=points, **options))
    compiled, plain = results
    assert plain.to_json() == compiled.to_json() and plain.per_frame == compiled.per_frame


def test_a_small_run_does_not_wait_for_the_compiler(cli, root, tmp_path):
    arguments = ["certify", "golden", root / "examples/golden-k-best.npz", "--constellation", "16qam"]
    arguments += ["--scale", "unit", "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(root)}
    cold = subprocess.run(
        [sys.executable, "-c", NEVER_WAITING, *arguments], env=environment, capture_output=True
    )
    assert (cold.returncode, cold.stdout.decode()) == (1, cli(*arguments).out), cold.stderr
    with next(tmp_path.rglob("compiling.lock")).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
