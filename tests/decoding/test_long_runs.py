"""Runs that are interrupted, reach a time limit or cannot write. The signals are real ones."""

import itertools
import json
import os
import resource
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

from algebra import InputError
from proofs import Certifier, certify, certify_files, check, simulate
from proofs.decoding import rayleigh
from proofs.decoding.input import file_sets
from proofs.decoding.search import passes
from proofs.decoding.search.engine import Engine

LIMIT = 1000
HARD = ("mimo-32", "--constellation", "16qam")
# The command, which says when it has entered a function. With a pause, it stays there for a while.
DRIVER = """
import pathlib, pkgutil, sys, time
from proofs.cli.main import main

owner, name, pause = pkgutil.resolve_name(sys.argv[1]), sys.argv[2], float(sys.argv[3])
function = getattr(owner, name)

def marked(*arguments, **options):
    pathlib.Path("entered").touch()
    time.sleep(pause)
    return function(*arguments, **options)

setattr(owner, name, marked)
del sys.argv[1:4]
main()
"""
SEARCH = ("proofs.decoding.search.passes:LongSearch", "advance", 0)


@pytest.fixture(scope="module")
def mixed():
    """Four frames that are proved at once, and then two that no search finishes, with wrong decisions."""
    easy = simulate("mimo-32", "16qam", receive=32, snr=60, frames=4)
    hard = simulate("mimo-32", "16qam", receive=32, snr=5, frames=2, decoder="zf")
    return {name: np.concatenate([easy[name], hard[name]]) for name in easy}


@pytest.fixture
def signalled(tmp_path, root, mixed):
    np.savez(tmp_path / "run.npz", **mixed)

    def run(place, arguments, number=signal.SIGINT, again=False, **environment):
        process = subprocess.Popen(
            [sys.executable, "-c", DRIVER, *map(str, (*place, *arguments)), "--json"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(root)} | environment,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        try:
            while not (tmp_path / "entered").exists():
                assert process.poll() is None
                time.sleep(0.02)
            os.killpg(process.pid, number)
            for _ in range(40 * again):
                time.sleep(0.05)
                process.send_signal(number)
            printed = process.communicate(timeout=50)[0]
        finally:
            process.kill()
        return process.returncode, json.loads(printed)

    return run


def test_ctrl_c_in_the_compiled_search_saves_everything_however_often_it_comes(signalled, tmp_path):
    files = ("--output", "out.npz", "--certificate", "proof.json", "--plot", "gaps.svg")
    arguments = ("certify", *HARD, "run.npz", *files, "--certificate-frames", "4-5")
    status, report = signalled(SEARCH, arguments, again=True)
    assert (status, report["interrupted"], report["ml_count"], report["not_ml_frames"]) == (
        130,
        True,
        4,
        [4, 5],
    )
    assert np.load(tmp_path / "out.npz")["verdict"].tolist() == [0, 0, 0, 0, 2, 2]
    assert check(tmp_path / "proof.json")
    assert "</svg>" in (tmp_path / "gaps.svg").read_text()


def test_sigterm_in_threads_keeps_the_frames_after_a_hard_one(signalled, tmp_path):
    arguments = ("certify", *HARD, "run.npz", "run.npz", "--decode", "--output", "out.npz", "--workers", 2)
    status, report = signalled(SEARCH, (*arguments, "--total-time-limit", 100), signal.SIGTERM)
    assert (status, report["all_ml"], report["stopped"]) == (143, None, "interrupt")
    verdicts = np.load(tmp_path / "out.npz")["verdict"].tolist()
    assert (len(verdicts), verdicts.count(0)) == (report["frames"], report["ml_count"])
    assert verdicts[4:6] == [3, 3] and report["ml_count"] >= 4


def test_ctrl_c_lets_a_write_finish(signalled, tmp_path):
    arguments = ("certify", *HARD, "run.npz", "--time-limit", 0, "--output", "out.npz")
    status, report = signalled(("proofs.decoding.running.saving", "write_arrays", 0.5), arguments)
    assert (status, len(np.load(tmp_path / "out.npz")["verdict"]), report["stopped"]) == (130, 6, None)


def test_ctrl_c_does_not_wait_for_a_pipe_without_a_reader(signalled, tmp_path):
    os.mkfifo(tmp_path / "out.npz")
    arguments = ("certify", *HARD, "run.npz", "--time-limit", 0, "--output", "out.npz")
    status, report = signalled(("proofs.decoding.running.saving", "write_arrays", 0), arguments)
    assert (status, report["ml_count"], (tmp_path / "out.npz").is_fifo()) == (130, 4, True)


def test_ctrl_c_ends_the_compiler(signalled, tmp_path):
    import fcntl

    place, cache = ("proofs.decoding.search.compilation", "_interpret", 0.5), tmp_path / "cache"
    status, report = signalled(place, ("certify", *HARD, "run.npz"), NUMBA_CACHE_DIR=str(cache))
    assert (status, report["all_ml"], report["frames"], report["unread_frames"]) == (130, None, 0, 6)
    with next(cache.rglob("compiling.lock")).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
    assert not list(cache.rglob("*sift*"))


def test_simulate_saves_its_first_frames_on_sigterm(signalled, tmp_path):
    arguments = ("simulate", "golden", "--constellation", "qpsk", "--receive", 2, "--snr", 9)
    place = ("proofs.decoding.running.saving:GrowingFile", "append", 0.1)
    status, report = signalled(place, (*arguments, "--frames", 10**7, "--output", "out.npz"), signal.SIGTERM)
    assert (status, report["frames"]) == (143, len(np.load(tmp_path / "out.npz")["Y"]))
    assert certify_files("golden", tmp_path / "out.npz", "qpsk").all_ml


def on_entry(monkeypatch, owner, name, action):
    function = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: (action(), function(*arguments))[1])


def signal_on_entry(monkeypatch, owner, name, number=signal.SIGINT):
    on_entry(monkeypatch, owner, name, lambda: os.kill(os.getpid(), number))


@pytest.fixture
def time_runs_out(monkeypatch):
    """Moves the clock of all deadlines on by LIMIT."""
    skipped = []
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + (LIMIT if skipped else 0))
    monkeypatch.setattr("algebra.deadline.time", clock)
    return lambda *_: skipped.append(True)


def test_ctrl_c_in_the_exact_search(monkeypatch):
    from proofs.decoding.search.exact import ExactFrame

    signal_on_entry(monkeypatch, ExactFrame, "search")
    channels = np.array([np.zeros((8, 8)), np.eye(8)])
    with pytest.raises(KeyboardInterrupt) as stopped:
        certify("mimo-8", channels, np.full((2, 8, 1), 1 + 1j), np.full((2, 8), 1 + 1j), "64qam", workers=1)
    report = stopped.value.report
    assert (report.all_ml, report.verdict.tolist(), report.interrupted) == (None, [3, 0], True)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_interrupted_batch_leaves_the_totals_alone(monkeypatch, mixed):
    certifier = Certifier("mimo-32", "16qam")
    certifier.add(mixed["H"][:4], mixed["Y"][:4], mixed["s_hat"][:4])
    signal_on_entry(monkeypatch, passes.LongSearch, "advance")
    with pytest.raises(KeyboardInterrupt):
        certifier.add(mixed["H"], mixed["Y"], mixed["s_hat"])
    assert (certifier.report().frames, certifier.report().all_ml) == (4, True)


def test_a_handler_that_raises_nothing_stops_nothing(monkeypatch, mixed):
    signal_on_entry(monkeypatch, passes.LongSearch, "advance", signal.SIGTERM)
    heard = []
    previous = signal.signal(signal.SIGTERM, lambda number, _: heard.append(number))
    try:
        report = certify("mimo-32", mixed["H"], mixed["Y"], mixed["s_hat"], "16qam", time_limit=0.05)
    finally:
        signal.signal(signal.SIGTERM, previous)
    assert (report.stopped, set(heard)) == (None, {signal.SIGTERM})
    assert set(report.reasons.values()) == {"the search reached the time limit"}


@pytest.mark.parametrize("workers", [1, 2])
def test_a_slow_file_does_not_lose_the_files_before_it(cli, monkeypatch, mixed, workers, time_runs_out):
    np.savez("first.npz", **{name: array[:4] for name, array in mixed.items()})
    opened, judge, judged, over = file_sets.open_arrays, Engine.judge, threading.Event(), threading.Event()
    monkeypatch.setattr(Engine, "judge", lambda *arguments: (judge(*arguments), judged.set())[0])

    def slowly(path):
        if path.name == "slow.npz":
            judged.wait(50)
            time_runs_out()
            over.wait(50)
        return opened(path)

    monkeypatch.setattr(file_sets, "open_arrays", slowly)
    run = cli("certify", *HARD, "first.npz", "slow.npz", "--total-time-limit", LIMIT, "--workers", workers)
    over.set()
    assert run.code == 3
    assert "Stopped at the time limit, with frames left unread" in run.out
    assert "proved ML only in the first 4 frames" in run.out


def test_frames_that_are_not_reached_are_not_proved(cli, mixed, monkeypatch, time_runs_out):
    on_entry(monkeypatch, passes.LongSearch, "advance", time_runs_out)
    np.savez("run.npz", **mixed)
    run = cli(
        "certify", *HARD, "run.npz", "--decode", "--total-time-limit", LIMIT, "--output", "o.npz", "--json"
    )
    assert (run.code, run.json["all_ml"], run.json["stopped"]) == (3, None, "time limit")
    assert np.load("o.npz")["verdict"].tolist() == [0, 0, 0, 0, 3, 3]
    nothing = certify("mimo-32", mixed["H"], mixed["Y"], mixed["s_hat"], "16qam", total_time_limit=0)
    assert (nothing.all_ml, nothing.frames, nothing.unread_frames, len(nothing.verdict)) == (None, 0, 6, 0)


def test_a_run_with_a_large_output_stops_in_time_to_save_it(cli, monkeypatch):
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 400)
    monkeypatch.setattr("proofs.decoding.running.saving._BYTES_SAVED_PER_SECOND", 5)
    simulate("mimo-1", "qpsk", receive=1, snr=9, frames=5000, output="run.npz")
    options = ("--constellation", "qpsk", "--output", "out.npz", "--total-time-limit", LIMIT, "--json")
    run = cli("certify", "mimo-1", "run.npz", *options)
    assert (run.code, run.json["frames"]) == (3, len(np.load("out.npz")["verdict"]))
    assert 0 < run.json["unread_frames"] == 5000 - run.json["frames"]


def test_a_limit_that_is_not_reached_changes_nothing(mixed):
    frames = [mixed[name][:4] for name in ("H", "Y", "s_hat")]
    limited = certify("mimo-32", *frames, "16qam", total_time_limit=1000)
    assert limited.all_ml and limited.to_json() == certify("mimo-32", *frames, "16qam").to_json()


@pytest.mark.parametrize("decoder", ["ml", "zf"])
def test_a_simulation_that_stops_holds_the_first_frames_of_its_seed(monkeypatch, decoder, time_runs_out):
    draws = itertools.count()
    on_entry(monkeypatch, rayleigh, "_gaussian", lambda: next(draws) == 6 and time_runs_out())
    monkeypatch.setattr("proofs.decoding.rayleigh._BATCH_NUMBERS", 4000)
    options = {"receive": 2, "snr": 9, "decoder": decoder, "seed": 4}
    short = simulate("golden", "16qam", frames=10**9, time_limit=LIMIT, **options)
    whole = simulate("golden", "16qam", frames=short.frames + 500, **options)
    assert (short.stopped, whole.stopped, short.frames > 0) == ("time limit", None, True)
    assert all(np.array_equal(short[name], whole[name][: short.frames]) for name in whole)


def test_a_simulation_of_one_hard_frame_writes_nothing(cli, tmp_path):
    options = ("--receive", 32, "--snr", 5, "--frames", 1, "--output", "out.npz", "--time-limit", 0.3)
    run = cli("simulate", *HARD, *options, "--json")
    assert (run.code, run.json["frames"], run.json["output"], list(tmp_path.iterdir())) == (3, 0, None, [])


def test_outputs_never_replace_inputs(cli, tmp_path):
    np.savez("code.npz", basis=np.array([[[1]], [[1j]]]))
    simulate("mimo-1", "qpsk", receive=1, snr=9, frames=3, output="run.npz")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match="also an input"):
        simulate("code.npz", "qpsk", receive=1, snr=9, frames=3, output="code.npz")
    with pytest.raises(InputError, match="also an input"):
        certify_files("code.npz", "run.npz", "qpsk", output="code.npz")
    run = cli("certify", "code.npz", "run.npz", "--constellation", "qpsk", "--certificate", "run.npz")
    assert (run.code, "also an input" in run.err) == (2, True)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


@pytest.mark.parametrize(("most_bytes", "failing"), [(2_000, "a temporary file"), (17_000, "the file")])
def test_a_full_disk_loses_neither_the_answer_nor_the_old_output(cli, write, most_bytes, failing):
    simulate("mimo-1", "qpsk", receive=1, snr=9, frames=1000, output="run.npz")
    old, limits = write("out.npz", b"old"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
    try:
        run = cli("certify", "mimo-1", "run.npz", "--constellation", "qpsk", "--output", old, "--json")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (run.code, run.json["all_ml"], run.json["frames"], old.read_bytes()) == (2, True, 1000, b"old")
    assert failing in run.json["error"]


def test_both_commands_say_that_decimals_were_taken_as_written(cli, write):
    code = write("code.m", "X = [0.7071*s1];")
    options = ("--constellation", "qpsk", "--json")
    made = cli("simulate", code, *options, "--receive", 1, "--snr", 9, "--frames", 3, "--output", "run.npz")
    for run in (made, cli("certify", code, "run.npz", *options)):
        assert (run.code, run.json["may_be_rounded"]) == (0, True)
        assert "as written" in run.json["notes"][-1] and run.json["notes"][-1] in run.err
    exact = simulate("golden", "qpsk", receive=1, snr=9, frames=1)
    assert (exact.may_be_rounded, exact.notes) == (False, [])


def test_ctrl_c_works_during_and_after_a_run_when_cypari_is_imported(root):
    program = """
import os, signal, time
import cypari
from proofs.decoding.stopping import stoppable
for block in (stoppable(), open(os.devnull)):
    try:
        with block:
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.2)
    except KeyboardInterrupt:
        print("interrupted")
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.stdout.split() == ["interrupted"] * 2, done.stderr
