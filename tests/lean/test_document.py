import re
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs.lean.document import WIDTH, comment, listed, wrapped
from proofs.lean.names import Names, identifier

FIXED = sorted(files("proofs.lean").joinpath("text").iterdir(), key=lambda path: path.name)
ODD_NAMES = [
    "fun",
    "-/",
    "/- a",
    "a.b",
    "»",
    "_",
    "",
    "λ",
    "Σx",
    "θ",
    "x₁",
    "1st",
    "a\nb",
    "é",
    "#eval",
    "conj",
]


@pytest.mark.parametrize("path", FIXED, ids=lambda path: path.name)
def test_the_fixed_text_is_laid_out_and_takes_nothing_on_trust(path):
    text = path.read_text(encoding="utf-8")
    assert [line for line in text.splitlines() if len(line) > WIDTH] == []
    assert not re.search(r"sorry|native|axiom|unsafe|implemented_by|extern|^import", text, re.MULTILINE)


@given(st.text(st.sampled_from("-/ \n\r\u2028\u202eax"), min_size=1))
def test_no_text_gets_out_of_a_comment(text):
    written = comment(f"x{text}")
    assert all(line.startswith("-- ") and line.isprintable() for line in written.split("\n"))
    assert "-/" not in written
    assert "/-" not in written


@given(st.lists(st.text(max_size=3), unique=True))
def test_different_names_stay_different(given_names):
    names = Names(["K"])
    written = [names[name] for name in given_names]
    assert len({name.strip("«»") for name in [*written, "K", names.numbered("x")]}) == len(written) + 2


def test_lines_are_not_broken_inside_a_name_or_a_tactic():
    text = wrapped(" + ".join(["«a b»", "(by decide +kernel)"] * 40), "  ")
    assert text.count("«a b»") == text.count("(by decide +kernel)") == 40
    assert max(map(len, [*text.splitlines(), *listed(map(str, range(500))).splitlines()])) <= WIDTH


def test_lean_reads_each_of_its_own_words_as_a_name(lean):
    tokens = lean.run(
        "import Lean\nopen Lean\n#eval show CoreM Unit from do\n"
        "  for token in (Parser.getTokenTable (← getEnv)).values do IO.println token\n"
    ).output.split()
    assert "theorem" in tokens
    names = Names(["conj"])
    written = [
        *map(identifier, filter(str.isidentifier, set(tokens) - {"_"})),
        *(names[x] for x in ODD_NAMES),
    ]
    examples = (f"example ({name} : Nat) : {name} + 0 = {name} := rfl" for name in written)
    verdict = lean.run("\n".join(["import Lean", "set_option autoImplicit false", *examples]))
    assert (verdict.code, verdict.output) == (0, "")
