"""The lists of commands, and the advice after a wrong command line."""

import pytest
import typer

from proofs.cli.main import application

JOBS = [
    "Verify theorems and examples symbolically",
    "Generate sharp constructions",
    "Cross-check numeric results exactly",
]


def test_help_leads_with_the_three_jobs(cli):
    text = cli("--help").out
    landmarks = [
        JOBS[0] + ":",
        "  prove ",
        JOBS[1],
        "  construct largest ",
        JOBS[2],
        "  certify ",
        "Options:",
    ]
    places = list(map(text.index, landmarks))
    assert places == sorted(places)


def test_the_readme_leads_with_the_same_jobs(root):
    first_screen = "\n".join((root / "README.md").read_text("utf-8").splitlines()[:20])
    commands = typer.main.get_command(application()).commands
    assert [job for job in JOBS if job not in first_screen] == []
    assert [name for name in commands if f"`{name}`" not in first_screen] == []


@pytest.mark.parametrize("columns", [50, 80, 200])
def test_every_summary_is_whole(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    commands = dict(typer.main.get_command(application()).commands)
    constructions = commands.pop("construct").commands
    for arguments, listed in ((["--help"], commands | constructions), (["construct", "-h"], constructions)):
        printed = "".join(cli(*arguments).out.split())
        for name, command in listed.items():
            summary = command.help.split("\n\n")[0]
            assert name + "".join(summary.split()) in printed


@pytest.mark.parametrize(
    ("name", "arguments"), [("certify", "CODE FILE..."), ("codes", "[CODE]"), ("paper", "[ID]...")]
)
def test_arguments_are_shown_plainly(cli, name, arguments):
    text = cli(name, "--help").out
    assert text.startswith(f"Usage: azumaya {name} [OPTIONS] {arguments}\n")
    assert [part in text for part in ("Arguments:", "--json", "<str>", "<list")] == [True, True, False, False]


@pytest.mark.parametrize("words", [[], ["analyze"], ["construct", "densest"]])
def test_the_word_help_asks_for_help(cli, words):
    run = cli("help", *words)
    assert (run.code, run.out) == (0, cli(*words, "--help").out)
    assert run.out.startswith(" ".join(["Usage: azumaya", *words]))


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("verify golden", "The commands are analyze, "),
        ("construct", "The commands are anticommuting, densest, largest, orthogonal."),
        ("quaternion -1 -1", "Example: azumaya quaternion --a "),
        ("construct orthogonal 4", "See azumaya construct orthogonal --help."),
        ("analyze [s1 s2]", "double quotes"),
        ("prove A = B", "double quotes"),
    ],
)
def test_a_wrong_command_line_is_shown_a_right_one(cli, arguments, advice):
    run = cli(*arguments.split())
    assert (run.code, run.out, advice in run.err) == (2, "", True)
    assert ("double quotes" in run.err) == (advice == "double quotes")
