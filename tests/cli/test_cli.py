import subprocess
import sys

import numpy as np
import pytest

from algebra import UndecidedError


def test_analyze(cli):
    run = cli("analyze", "silver", "--json")
    assert (run.code, run.err, run.json["schema"]) == (0, "", "azumaya.analyze/1")
    assert run.json["exponent"] == {
        "lower": 5,
        "upper": 5,
        "groups": [[0], [1], [2], [3]],
        "conditioned": [4, 5, 6, 7],
    }
    assert "Theorem 5: full rate and invertible, so at least n^2 + 1 = 5" in cli("analyze", "silver").out


def test_singular_matrices_cite_no_theorem(cli, write):
    write("plain.toml", 'matrix = [["s1", "s2"], ["s3", "s4"]]')
    run = cli("analyze", "plain.toml")
    assert (
        "|S|^4" in run.out,
        "Theorem 5" in run.out,
        "symbols were taken to be s1, s2, s3, s4" in run.out,
    ) == (True, False, True)


def test_relations_with_conditions(cli, write):
    write("pair.toml", 'parameters = ["t"]\nbasis = [[[1, 0], [0, 1]], [["exp(I*t)", 0], [0, "I"]]]')
    run = cli("relations", "pair.toml", "--orthogonal", "--json")
    assert (run.code, run.json["holds"], run.json["failing"], run.json["conditions"]) == (
        1,
        False,
        [0, 1],
        ["cos(t)"],
    )
    assert "cos(t) = 0" in cli("relations", "pair.toml", "--orthogonal").out
    assert "never" in cli("relations", "pair.toml", "--anticommuting").out
    assert cli("relations", "pair.toml", "--orthogonal", "--set", "t=pi/2").code == 0
    assert cli("relations", "pair.toml", "--skew-hermitian", "--json").json["failing"] == 0


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("anticommuting --ell 2", 7),
        ("anticommuting --ell 1 --a a --b b", 5),
        ("anticommuting --ell 1 --a y --b t --field y^2-5 --root -2 --parameters t", 5),
        ("orthogonal --ell 2 --in-algebra", 8),
        ("orthogonal --size 12", 6),
    ],
)
def test_constructions_can_be_saved_and_checked_again(cli, arguments, count):
    run = cli("construct", *arguments.split(), "--output", "family.toml", "--json")
    assert (run.code, run.json["count"], run.json["verified"], len(run.json["elements"])) == (
        0,
        count,
        True,
        count,
    )
    again = cli("relations", "family.toml", "--" + arguments.split()[0], "--json")
    assert (again.code, again.json["count"], again.json["exact"]) == (0, count, True)


def test_numeric_and_latex_output(cli, tmp_path):
    assert cli("construct", "orthogonal", "--ell", 1, "--output", "a.npz").code == 0
    assert np.load("a.npz")["A"].shape == (6, 4, 4)
    cli("construct", "anticommuting", "--ell", 30, "--output", "a.tex")
    assert r"Z^{\otimes 30} \otimes e" in (tmp_path / "a.tex").read_text()
    assert r"\sqrt{a}" in cli("construct", "anticommuting", "--ell", 0, "--a", "a", "--latex", "--expand").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("analyze silvr", 'Did you mean "silver"'),
        ("analyze [a,b;-b',a'", '"]" is missing'),
        ("analyze X=[a,b;c,d", '"]" is missing'),
        ("analyze a,b;c,d", "put the matrix in brackets"),
        ("analyze .", "cannot be read"),
        ("analyze mimo-257", "256"),
        ("analyze silver --set t", "NAME=VALUE"),
        ("analyze silver --time-limit -1", "time limit"),
        ("analyze silver --transpos", "--transpose"),
        ("relations silver", "choose one"),
        ("relations mimo-2 --anticommuting", "square"),
        ("construct orthogonal", "--ell"),
        ("construct orthogonal --ell 4097", "4,096"),
        ("construct orthogonal --ell 8 --output a.npz", "ell = 7"),
        ("construct orthogonal --ell 1 --output a.doc", "extension"),
        ("construct orthogonal --ell 1 --output missing/a.toml", "cannot be written"),
        ("construct anticommuting --ell 1 --a a --output a.npz", "not set"),
        ("construct anticommuting --ell 1 --a 0", "zero"),
        ("construct anticommuting --ell 1 --a t --field y", "not defined"),
        ("paper exampel-4", 'Did you mean "example-4"'),
        ("cyclic --extension x^2-5 --sigma x->-x --gamma 2", "sigma: "),
        ("cyclic --extension x^2-5 --sigma -x --gamma 2+", "gamma: "),
        ("codes --output a.toml", "need a code"),
        ("certify golden nothing.npz --constellation 16qam", "nothing.npz"),
        ("certify golden nothing.npz --constellation 17qam", "no constellation"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, tmp_path, arguments, message):
    run = cli(*arguments.split(), "--json")
    assert (run.code, run.err.count("error: "), sorted(run.json)) == (2, 1, ["error", "schema"])
    assert message in run.json["error"]
    assert not list(tmp_path.iterdir())


def test_a_crash_is_not_reported_as_a_refutation(cli, monkeypatch):
    monkeypatch.setattr("proofs.analyze", lambda *_, **__: 1 / 0, raising=False)
    assert cli("analyze", "silver").code == 70


def test_the_catalogue_and_the_paper(cli):
    assert {"alamouti", "golden", "silver", "mimo-N"} <= {
        row["name"] for row in cli("codes", "--json").json["codes"]
    }
    assert "-conjugate(s2)" in cli("codes", "alamouti").out
    run = cli("paper", "example-4")
    assert (run.code, "3 pairs fail: (1, 3), (2, 3), (3, 4)" in run.out) == (0, True)


def test_the_examples(cli, root):
    options = ("--constellation", "16qam", "--scale", "unit")
    assert cli("certify", "golden", root / "examples/golden-sphere-decoder.npz", *options).code == 0
    run = cli("certify", "golden", root / "examples/golden-k-best.npz", *options)
    assert (run.code, "H=frame,rx,tx" in run.out, "ML errors" in run.out) == (1, True, True)


def test_help_loads_no_heavy_library(root):
    script = "import sys; from proofs.cli.main import run; run(['--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=root
    ).stdout.split()
    assert "Commands:" in loaded
    assert not {"sympy", "numba", "numpy", "flint", "cypari"} & set(loaded)


def test_a_search_that_gives_up_is_undecided_and_not_a_bug(cli, monkeypatch):
    def give_up(*_, **__):
        raise UndecidedError("the time limit was reached.")

    monkeypatch.setattr("proofs.analyze", give_up)
    run = cli("analyze", "silver", "--json")
    assert (run.code, "bug" in run.err, run.json["error"]) == (3, False, "the time limit was reached.")


def test_ctrl_c_still_gives_one_json_object(cli, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("proofs.analyze", interrupt)
    run = cli("analyze", "silver", "--json")
    assert (run.code, run.json["error"]) == (130, "interrupted.")
