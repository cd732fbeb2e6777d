"""Outputs never cost an input or an answer, and every command ends at its time limit."""

import json
import os
import signal
import stat
import threading

import numpy as np
import pytest

from algebra import UndecidedError, load_code
from algebra.deadline import Deadline, check_time, time_limited
from proofs import analyze

CODE = "X = [s1 -s2'; s2 s1'];"
needs_full_device = pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="there is no /dev/full")


@pytest.mark.parametrize(
    "arguments",
    [
        "analyze a.tex --certificate a.tex",
        "analyze a.tex --certificate link.json",
        "analyze ./a.tex --certificate hard.json",
        "analyze alamouti --constellation a.tex --certificate a.tex",
        "relations a.tex --orthogonal --certificate a.tex",
        "codes a.tex --output a.tex",
    ],
)
def test_an_input_is_never_overwritten(cli, write, arguments):
    path = write("a.tex", text := r"\[ X = \begin{pmatrix} s_1 & s_2 \end{pmatrix} \] % precious")
    path.with_name("link.json").symlink_to(path)
    path.with_name("hard.json").hardlink_to(path)
    run = cli(*arguments.split())
    assert (run.code, path.read_text()) == (2, text) and "also an input" in run.err


def test_standard_input_is_an_input_too(start, write):
    with write("a.m", CODE).open() as source:
        process = start("analyze", "-", "--certificate", "a.m", stdin=source)
    assert "also an input" in process.communicate()[1] and process.returncode == 2


def test_two_outputs_do_not_share_a_file(cli):
    run = cli("construct", "orthogonal", "--ell", 1, "--output", "a.toml", "--certificate", "./a.toml")
    assert run.code == 2 and "two outputs" in run.err


@pytest.mark.parametrize("name", ["pipe.toml", "pipe.npz", "pipe.mat"])
def test_a_pipe_is_written_to(cli, tmp_path, name):
    os.mkfifo(pipe := tmp_path / name)
    copy = tmp_path / f"copy{pipe.suffix}"
    reader = threading.Thread(target=lambda: copy.write_bytes(pipe.read_bytes()), daemon=True)
    reader.start()
    assert cli("codes", "alamouti", "--output", name).code == 0
    reader.join()
    assert stat.S_ISFIFO(pipe.stat().st_mode) and load_code(copy) == load_code("alamouti")


def test_a_certificate_can_go_to_redirected_standard_output(start, tmp_path):
    with (tmp_path / "log").open("w") as log:
        start("analyze", "alamouti", "--certificate", "/dev/stdout", "--json", stdout=log).communicate()
    certificate, answer = map(json.loads, (tmp_path / "log").read_text().splitlines())
    assert (certificate["kind"], answer["name"]) == ("analysis", "alamouti")


@needs_full_device
def test_a_failed_write_exits_2_and_keeps_the_answer(cli):
    run = cli("analyze", "alamouti", "--certificate", "/dev/full", "--json")
    assert (run.code, run.json["exponent"]["upper"]) == (2, 1) and "no space" in run.json["error"]


@needs_full_device
@pytest.mark.parametrize("arguments", ["analyze alamouti", "analyze nothing --json", "--help", "--version"])
def test_a_full_standard_output_exits_2(start, arguments):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        process = start(*arguments.split(), stdout=full)
    message = process.communicate()[1]
    assert process.returncode == 2 and "bug" not in message and "Traceback" not in message


@pytest.mark.parametrize("arguments", ["codes perfect4 --json", "--help", "analyze a.m"])
def test_a_closed_pipe_is_no_refutation(start, write, arguments):
    write("a.m", CODE)
    reading, writing = os.pipe()
    os.close(reading)
    process = start(*arguments.split(), stdout=writing, stderr=writing)
    os.close(writing)
    assert process.wait() == 0


def test_notes_are_in_the_json_and_on_standard_error(cli, write):
    write("a.m", CODE)
    for command in ("codes", "analyze", "relations --orthogonal"):
        run = cli(*command.split(), "a.m", "--json")
        assert "The symbols were taken to be s1, s2." in run.json["notes"]
        assert all(note in run.err for note in run.json["notes"]) and run.json["may_be_rounded"] is False


def test_a_matrix_can_be_named(cli, write):
    np.savez("two.npz", A=load_code("alamouti").to_numpy(), B=load_code("abba").to_numpy())
    assert "not from B" in cli("codes", "two.npz", "--json").json["notes"][0]
    assert cli("codes", "two.npz", "--matrix", "B", "--json").json["antennas"] == 4
    assert [cli("codes", code, "--matrix", "C").code for code in ("two.npz", "alamouti")] == [2, 2]


def stuck_in(function):
    """Makes a call hang where no signal handler runs, as a long one in a compiled library does."""
    return (
        "import proofs, sys\n"
        "def stuck(*_, **__):\n"
        "    print('stuck', file=sys.stderr, flush=True)\n"
        "    sum(range(10**15))\n"
        f"proofs.{function} = stuck"
    )


def test_the_watchdog_ends_what_cannot_be_interrupted(start):
    process = start("analyze", "alamouti", "--time-limit", 0, "--json", before=stuck_in("analyze"))
    assert "time limit" in json.loads(process.communicate()[0])["error"] and process.returncode == 3


def test_the_answer_outlives_a_file_that_overruns(start):
    arguments = (
        "relations",
        "alamouti",
        "--orthogonal",
        "--certificate",
        "c.json",
        "--time-limit",
        3,
        "--json",
    )
    process = start(*arguments, before=stuck_in("certificate"))
    assert json.loads(process.communicate()[0])["holds"] and process.returncode == 3


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_signals_end_even_what_cannot_be_interrupted(start, number, status):
    process = start("analyze", "alamouti", "--json", before=stuck_in("analyze"))
    assert process.stderr.readline() == "stuck\n"
    process.send_signal(number)
    assert (json.loads(process.communicate()[0])["error"], process.returncode) == ("interrupted.", status)


def test_an_enclosing_limit_bounds_deadlines_and_reading():
    with time_limited(0, grace=0):
        assert Deadline(100).remaining == 0
        with pytest.raises(UndecidedError), time_limited(100):
            load_code(CODE)
    check_time()
    assert Deadline(100).remaining > 0


def test_analyze_answers_a_small_code_with_no_time_at_all():
    result = analyze("silver", time_limit=0)
    assert result.exponent.lower <= 5 <= result.exponent.upper


def test_the_graph_outlives_a_determinant_that_overruns(start):
    before = "import proofs.diversity.verdict\n" + stuck_in("diversity.verdict.decide_diversity")
    process = start("analyze", "silver", "--diversity", "--time-limit", 3, "--json", before=before)
    answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["exponent"]["upper"], answer["diversity"]["full"]) == (3, 5, None)


def test_an_answer_outlives_an_export_that_runs_out_of_time(cli, monkeypatch):
    def slow(*_, **__):
        Deadline(0).check()

    monkeypatch.setattr("algebra.save", slow)
    run = cli("construct", "orthogonal", "--ell", 1, "--output", "a.toml", "--json")
    assert (run.code, run.json["count"]) == (3, 6) and "time limit" in run.err


def test_numbered_matrices_are_read_beside_unrelated_arrays(cli):
    basis = load_code("alamouti").to_numpy()
    np.savez("a.npz", k=np.arange(4), **{f"A{k + 1}": matrix for k, matrix in enumerate(basis)})
    assert load_code("a.npz") == load_code("alamouti")
    np.savez("b.npz", B=basis[2], A1=basis[0], A2=basis[1])
    assert "not clear" in cli("codes", "b.npz").err


def test_the_graph_outlives_a_determinant_that_does_not_obey_ctrl_c(start):
    before = """
import os, signal, time, proofs.diversity.verdict

def deaf(*_):
    time.sleep(0.5)
    os.kill(os.getppid(), signal.SIGINT)
    time.sleep(60)

proofs.diversity.verdict.decide_diversity = deaf
"""
    process = start("analyze", "silver", "--diversity", "--json", before=before)
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["exponent"]["upper"], "interrupted" in err) == (130, 5, True)
