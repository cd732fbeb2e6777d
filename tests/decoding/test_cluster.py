"""Against a real scheduler and real workers on 127.0.0.1."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from algebra import InputError
from proofs import certify, certify_files, simulate
from proofs.decoding import fingerprint
from proofs.decoding.search.passes import LongSearch

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
FRAMES = 3000


@pytest.fixture
def cluster(tmp_path, root):
    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(command, cwd=root, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )

    processes, contact = [], tmp_path / "scheduler.json"
    try:
        start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        for _ in range(600):
            if contact.exists() and contact.read_text().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path))
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_identical_results_when_a_worker_dies(cluster, tmp_path, monkeypatch):
    (address, workers), code, points = cluster, "damen-b2", "8psk"
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 2000)
    arrays = simulate(code, points, receive=2, snr=14, frames=3000, decoder="zf", scale="1/sqrt(2)")
    arrays["H"][5] = 0
    np.savez(path := tmp_path / "run.npz", **arrays)

    def kill_one(frames):
        if frames > 500:
            workers[0].kill()

    here = certify_files(code, path, points, scale="1/sqrt(2)")
    there = certify_files(code, path, points, scale="1/sqrt(2)", scheduler=address, progress=kill_one)
    assert there.to_json() == here.to_json()
    assert (here.tie_frames, bool(here.not_ml_frames), workers[0].wait() != 0) == ([5], True, True)


@pytest.fixture
def local(tmp_path, monkeypatch):
    """A scheduler and one worker inside this process, and many small chunks for them."""
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 200)
    monkeypatch.setattr("proofs.decoding.running.cluster._WAIT_SECONDS", 0.5)
    monkeypatch.chdir(tmp_path)
    simulate("mimo-2", "qpsk", receive=2, snr=9, frames=FRAMES, output="run.npz")
    options = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=1, processes=False, local_directory=str(tmp_path), **options
        ) as cluster,
    ):
        yield cluster


def failure_after(cluster, action):
    """The error of a run in which something happens after the first chunk."""
    actions = [action]

    def progress(_):
        while actions:
            actions.pop()()

    with pytest.raises(InputError) as failed:
        certify_files(
            "mimo-2",
            "run.npz",
            "qpsk",
            scheduler=cluster.scheduler_address,
            progress=progress,
            output="out.npz",
        )
    report = failed.value.report
    assert (report.all_ml, report.stopped, report.frames + report.unread_frames) == (None, "failure", FRAMES)
    assert 0 < report.ml_count == np.sum(np.load("out.npz")["verdict"] == 0) < FRAMES
    return str(failed.value)


def test_a_run_says_that_its_workers_are_gone_and_stops(local, caplog):
    assert "still has no worker after 0.5 seconds" in failure_after(local, lambda: local.scale(0))
    assert "has no worker; waiting up to 0.5 seconds" in caplog.text


def test_a_run_stops_when_its_scheduler_is_gone(local):
    assert "scheduler and workers run" in failure_after(local, lambda: local.sync(local.scheduler.close))


def test_a_cluster_that_never_has_a_worker(local, cli):
    local.scale(0)
    while local.scheduler.workers:
        time.sleep(0.02)
    run = cli(
        "certify",
        "mimo-2",
        "run.npz",
        "--constellation",
        "qpsk",
        "--scheduler",
        local.scheduler_address,
        "--json",
    )
    assert (run.code, run.json["all_ml"], run.json["frames"]) == (2, None, 0)
    assert "has no worker" in run.json["error"]


def test_a_late_worker_with_other_sources_is_refused(local, tmp_path, root, monkeypatch):
    monkeypatch.setattr("proofs.decoding.running.cluster._WAIT_SECONDS", 60)
    for package in ("algebra", "proofs"):
        shutil.copytree(
            root / package, tmp_path / "other" / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    with (tmp_path / "other/proofs/decoding/search/filter/plan.py").open("a") as source:
        source.write("UNIT_ROUNDOFF = 0.0\n")
    command = [sys.executable, "-m", "dask", "worker", local.scheduler_address, "--host", "127.0.0.1"]
    command += [
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--local-directory",
        ".",
    ]
    workers = []

    def replace_the_worker():
        local.scale(0)
        workers.append(subprocess.Popen(command, cwd=tmp_path / "other", stderr=subprocess.DEVNULL))

    try:
        assert "runs different code, and is not believed: azumaya sources" in failure_after(
            local, replace_the_worker
        )
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()


def test_a_worker_with_another_library_is_refused(local, monkeypatch):
    message = failure_after(local, lambda: monkeypatch.setattr("flint.__version__", "0.1"))
    assert 'python-flint "0.1" there' in message


def test_a_fingerprint_is_of_the_sources_that_were_loaded(tmp_path, monkeypatch):
    (tmp_path / "proofs").mkdir()
    loaded, later = tmp_path / "proofs/results.py", tmp_path / "proofs/later.py"
    monkeypatch.setattr(fingerprint, "_ROOT", tmp_path)
    for path in (loaded, later):
        path.write_text("x = 1")
    running = fingerprint._Sources()
    before = running.digest()
    for path in (loaded, later):
        path.write_text("x = 2")
    fresh = fingerprint._Sources().digest()
    assert running.digest() == before != fresh
    monkeypatch.setitem(sys.modules, "proofs.later", fingerprint)
    assert running.digest() not in (before, fresh)


def test_ctrl_c_fetches_what_a_busy_worker_has_proved(local, monkeypatch):
    easy, hard = (
        simulate("mimo-32", "16qam", receive=32, snr=snr, frames=1, decoder="zf") for snr in (70, 5)
    )
    channels, received = (np.concatenate([easy[name], hard[name]]) for name in "HY")
    monkeypatch.setattr("proofs.decoding.input.frames._CHUNK_NUMBERS", 1 << 18)
    advance = LongSearch.advance
    monkeypatch.setattr(
        LongSearch, "advance", lambda search: (os.kill(os.getpid(), signal.SIGINT), advance(search))
    )
    with pytest.raises(KeyboardInterrupt) as stopped:
        certify("mimo-32", channels, received, None, "16qam", decode=True, scheduler=local.scheduler_address)
    assert stopped.value.report.verdict.tolist() == [0, 3]


def test_llrs_and_an_allowed_gap_on_a_cluster(local):
    run = simulate("mimo-2", "qpsk", receive=2, snr=5, frames=100, decoder="zf")
    options = {"constellation": "qpsk", "soft": "log-map", "labels": "matlab", "positive_bit": 0, "clip": 9}
    options |= {"noise": np.linspace(1, 2, 100), "bit_order": "lsb-first", "allow_gap": 1}
    llr = certify("mimo-2", run["H"], run["Y"], decode=True, **options).llr
    llr[60, 1] += 1
    here = certify("mimo-2", **run, llr=llr, **options)
    assert certify("mimo-2", **run, llr=llr, scheduler=local.scheduler_address, **options) == here
    assert (here.wrong_llr_frames, bool(here.allowed_frames)) == ([60], True)
