"""The table of `compare`, and the commands that design codes."""

import json
import signal

import pytest

from algebra import InputError, load_code
from proofs import analyze, compare, report

CIOD = "[real(x*exp(i*t)) + i*imag(y*exp(i*t)), 0; 0, real(y*exp(i*t)) + i*imag(x*exp(i*t))]"


def test_the_table_keeps_the_order_and_has_the_keys(cli):
    run = cli("compare", "silver", "ostbc-rate34", "abba", "golden", "--constellation", "16qam", "--json")
    keys = ("name", "rate", "exponent", "nested_exponent", "full", "normalised_min_det")
    assert [tuple(row[key] for key in keys) for row in run.json["codes"]] == [
        ("silver", "2", 5, 5, True, "4/175"),
        ("ostbc-rate34", "3/4", 1, 1, True, "4096/50625"),
        ("abba", "1", 2, 2, False, "0"),
        ("golden", "2", 6, 6, True, "4/125"),
    ]
    assert (run.code, run.json["notes"]) == (0, [])


def test_the_table_is_typeset_and_names_stay_text(cli, write):
    path = write("a.toml", 'name = "a_b & c"\nmatrix = [["x", "-conj(y)"], ["y", "conj(x)"]]')
    latex = cli("compare", path, "golden", "--constellation", "qpsk", "--latex").out
    assert r"a\_b \& c & $2 \times 2$" in latex
    assert r"\begin{tabular}{llllllll}" in latex
    assert "differ in rate" in latex


def test_tied_points_change_the_exponents_and_may_lose_diversity():
    (row,) = compare(["golden"], "8psk").codes
    assert (row.exponent, row.full, row.normalised_min_det) == (
        analyze("golden", constellation="8psk").exponent.upper,
        True,
        0,
    )


def test_what_is_undecided_stays_so(cli):
    run = cli("compare", CIOD, "[x, 0.7071*y; y, x]", "--constellation", "qpsk", "--json")
    assert [(row["full"], row["normalised_min_det"]) for row in run.json["codes"]] == [(None, None)] * 2
    assert run.code == 3
    fixed = compare([load_code(CIOD, values={"t": "31.7175*pi/180"})], "qpsk")
    assert "3.199 to 3.2" in report(fixed).text()


@pytest.mark.parametrize(
    ("codes", "cause"),
    [
        ("golden", "have to be a list"),
        ([], "no code"),
        (["mimo-1"] * 101, "limit"),
        (["gold"], "no such file"),
    ],
)
def test_bad_lists_are_refused(codes, cause):
    with pytest.raises(InputError, match=cause):
        compare(codes, "qpsk")


def test_a_parameter_is_tuned_and_drawn(cli, tmp_path):
    run = cli("optimize", CIOD, "--parameter", "t", "--constellation", "16qam", "--plot", "a.svg", "--json")
    assert (run.code, run.json["best"]["value"], run.json["best"]["lower"]) == (0, "atan(2)/2", "16/5")
    assert "atan(2)/2" in (tmp_path / "a.svg").read_text()
    line = ("optimize", "[x + t*y, 0; 0, x - t*y]", "--parameter", "t", "--constellation", "bpsk")
    assert "t = -2" in cli(*line, "--between", -3, -1).out


def test_a_basis_is_found_and_saved(cli):
    rows = ";".join(",".join(str(int(j <= k)) for j in range(8)) for k in range(8))
    assert cli("codes", "silver", "--change-basis", rows, "--output", "mixed.toml").code == 0
    run = cli("optimize", "mixed.toml", "--basis", "--output", "best.toml", "--json")
    assert (run.code, run.json["exponent"], run.json["optimal"]) == (0, 5, True)
    assert run.json["energy_db"] < 0
    assert analyze("best.toml").exponent.upper == 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "choose one"),
        ("--basis --parameter t", "choose one"),
        ("--parameter t", "needs --constellation"),
        ("--basis --constellation qpsk", "--constellation does not go"),
        ("--basis --output a.doc", "a.doc"),
        ("--parameter t --constellation qpsk --output a.toml", "--output does not go"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, options, cause):
    run = cli("optimize", "golden", *options.split())
    assert (run.code, cause in run.err) == (2, True)


@pytest.mark.parametrize(
    ("module", "command", "is_partial"),
    [
        (
            "proofs.diversity.constellations",
            ["analyze", "mimo-3d", "--diversity", "--constellation", "qpsk"],
            lambda keys: keys["diversity"]["constellation_min_det"]["lower"] == "0",
        ),
        (
            "proofs.diversity.constellations",
            ["compare", "alamouti", "mimo-3d", "--constellation", "qpsk"],
            lambda keys: [row["normalised_min_det"] for row in keys["codes"]] == ["4", None],
        ),
        (
            "proofs.design.envelopes",
            ["optimize", CIOD, "--parameter", "t", "--constellation", "16qam"],
            lambda keys: keys["optimal"] is None and keys["best"]["upper"] is not None,
        ),
    ],
)
def test_ctrl_c_gives_the_best_found(cli, monkeypatch, module, command, is_partial):
    def interrupt_once(*_):
        monkeypatch.setattr(f"{module}.show_progress", lambda *_: None)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(f"{module}.show_progress", interrupt_once)
    run = cli(*command, "--json")
    keys = json.loads(run.out)
    assert (run.code, keys["interrupted"], is_partial(keys)) == (130, True, True)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert cli("analyze", "golden", "--diversity").code == 0


def test_a_basis_that_cannot_be_saved_is_still_printed(cli, monkeypatch):
    def refuse(*_, **__):
        raise InputError("the disk is full.")

    monkeypatch.setattr("algebra.save", refuse)
    run = cli("optimize", "alamouti", "--basis", "--output", "best.toml", "--json")
    assert (run.code, run.json["exponent"], run.json["error"]) == (2, 1, "the disk is full.")
