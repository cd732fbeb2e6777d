"""Tests that ask for the fixture `lean` run under `make lean`, and only there."""

import re
import shutil
import subprocess
from dataclasses import dataclass

import pytest

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
START_OF_PROOFS = "\nnamespace Proof\n"


@dataclass
class Verdict:
    code: int
    output: str

    @property
    def axioms(self):
        found = re.findall(r"'(.+)' (?:depends on axioms: \[([^\]]*)\]|does not depend)", self.output)
        return {name: set(re.findall(r"[\w.]+", listed)) for name, listed in found}


class Lean:
    def __init__(self, folder):
        self.path = folder / "Export.lean"

    def run(self, text):
        self.path.write_text(text, encoding="utf-8")
        # One thread leaves a core for the other tests, which CI runs at the same time.
        command = ["lean", "--threads=1", "--memory=4096", self.path]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
        return Verdict(done.returncode, done.stdout + done.stderr)

    def accepts(self, text):
        """An empty file exits 0, and one with errors can print clean axioms. So both are checked."""
        claims = re.findall(r"^def Claim\.(\w+) : Prop", text, re.MULTILINE)
        verdict = self.run(text)
        assert verdict.code == 0, verdict.output[:3000]
        assert "warning" not in verdict.output, verdict.output[:3000]
        assert claims and list(verdict.axioms) == claims
        assert all(axioms <= STANDARD_AXIOMS for axioms in verdict.axioms.values()), verdict.output
        return True

    def rejects(self, text, theorem):
        """The theorem is left without a proof, and not because the file's statements cannot be read."""
        verdict = self.run(text)
        lines_of_statements = text[: text.index(START_OF_PROOFS)].count("\n")
        errors = [int(line) for line in re.findall(r"\.lean:(\d+):\d+: error", verdict.output)]
        assert verdict.code != 0 and min(errors) > lines_of_statements, verdict.output[:3000]
        assert not verdict.axioms.get(theorem, {"none"}) <= STANDARD_AXIOMS, verdict.output[:3000]
        return True


@pytest.fixture
def lean(tmp_path):
    assert shutil.which("lean"), "there is no lean on the PATH; `make lean` says how to get it"
    return Lean(tmp_path)


@pytest.fixture
def changed():
    def in_statement(text, old, new, *, in_proofs_too=False):
        """With `old` replaced above the proofs, where it has to stand outside the comments."""
        top, proofs = text.split(START_OF_PROOFS)
        assert any(old in line.partition("--")[0] for line in top.splitlines()) or "\n" in old
        assert old in top
        return (
            top.replace(old, new) + START_OF_PROOFS + (proofs.replace(old, new) if in_proofs_too else proofs)
        )

    return in_statement


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "lean" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.lean)
