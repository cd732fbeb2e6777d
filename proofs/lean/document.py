"""The layout of an exported file: what a reader has to believe comes first, and the proofs after it."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from algebra.errors import InputError, printable

LEAN_VERSION = "4.33.0"
WIDTH = 110
# A space inside a quoted name is part of it, and a tactic has to stay on one line.
_WORD = re.compile(r"(?:«[^»]*»|by decide \+kernel|\S)+")


class NothingToExportError(InputError):
    """The result holds no statement that can be proved in Lean."""


@dataclass(frozen=True)
class Theorem:
    """A closed proposition, as `Claim.name` at the top of the file. At the end, `name` proves it.

    `proof` is a term, in which the namespace of the lemmas is open. `words` may hold users' text.
    """

    name: str
    words: str
    statement: str
    proof: str


@dataclass(frozen=True)
class Export:
    """`title`, `readings` and `omitted` are plain sentences, which may hold users' text. The rest is Lean.

    `definitions` are all that the statements use. `readings` say how they stand for the user's input.
    `omitted` names each thing that the result holds and the theorems do not prove.
    """

    title: str
    definitions: Sequence[str]
    theorems: Sequence[Theorem]
    lemmas: Sequence[str]
    readings: Sequence[str] = ()
    omitted: Sequence[str] = ()


@cache
def fixed(name: str) -> str:
    """One of the files in the folder `text`."""
    return files(__package__).joinpath("text", f"{name}.lean").read_text(encoding="utf-8").strip()


def comment(text: str, indent: str = "", hanging: str = "") -> str:
    """Any text as line comments, which it cannot end. Neither does it hold the marks of a block comment."""
    harmless = printable(text).replace("-/", "- /").replace("/-", "/ -")
    first = f"{indent}-- "
    lines = textwrap.wrap(
        harmless, WIDTH, initial_indent=first, subsequent_indent=first + hanging, break_on_hyphens=False
    )
    return "\n".join(lines)


def wrapped(text: str, indent: str) -> str:
    """A long term, broken at its spaces. Lines after the first start with `indent`."""
    lines = [""]
    for word in _WORD.findall(text):
        if lines[-1] and len(indent) + len(lines[-1]) + len(word) >= WIDTH:
            lines.append("")
        lines[-1] += f"{word} "
    return f"\n{indent}".join(line.rstrip() for line in lines)


def listed(items: Iterable[str], indent: str = "  ") -> str:
    """A Lean list, on as many lines as it needs. Lines after the first start with `indent`."""
    lines = [""]
    for item in items:
        if lines[-1] and len(indent) + len(lines[-1]) + len(item) + 3 > WIDTH:
            lines.append("")
        lines[-1] += f"{item}, "
    joined = f"\n{indent} ".join(line.rstrip() for line in lines)
    return f"[{joined.removesuffix(',')}]"


def _header(export: Export) -> str:
    paragraphs = [
        comment(export.title),
        comment(
            f"Written by azumaya. Check it with Lean {LEAN_VERSION}, as `lean FILE`. The claims hold if "
            "Lean prints no error, and each theorem depends on no more than propext, Classical.choice and "
            "Quot.sound. Read the claims and the definitions above them. Lean checks the proofs, but no "
            "comment, such as one that says which number a constant is."
        ),
        *map(comment, export.readings),
    ]
    if export.omitted:
        items = (comment(f"* {each}", hanging="  ") for each in export.omitted)
        paragraphs.append("\n".join([comment("Not proved here:"), *items]))
    return "\n--\n".join(paragraphs)


def _claim(theorem: Theorem) -> str:
    statement = textwrap.indent(theorem.statement, "  ")
    return f"{comment(theorem.words)}\ndef Claim.{theorem.name} : Prop :=\n{statement}"


def _proof(theorem: Theorem) -> str:
    proof = textwrap.indent(theorem.proof, "  ")
    return f"open Proof in\ntheorem {theorem.name} : _root_.Claim.{theorem.name} :=\n{proof}"


def rendered(export: Export) -> str:
    blocks = [
        _header(export),
        fixed("Opening"),
        *export.definitions,
        "/-! # The claims -/",
        *map(_claim, export.theorems),
        fixed("OpeningOfProofs"),
        *export.lemmas,
        "end Proof",
        "/-! # The claims are true -/",
        *map(_proof, export.theorems),
        "\n".join(f"#print axioms {theorem.name}" for theorem in export.theorems),
    ]
    return "\n\n".join(blocks) + "\n"
