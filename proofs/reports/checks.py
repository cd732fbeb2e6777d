"""The report of `check`."""

import re

from proofs.checking import CheckResult
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Prose


def _sentence(text: str | None) -> Prose | str:
    """A variable's name may end in an underscore, which must not become a subscript."""
    return str(text) if re.search(r"_\b", str(text)) else Prose(str(text))


def check_report(result: CheckResult) -> Document:
    document = Document()
    if not result.accepted:
        document.line("Rejected. ", _sentence(result.failing))
        return document
    document.line("Accepted, except for what is taken on trust." if result.trusted else "Accepted.")
    document.item("established", _sentence(result.statement))
    for theorem in result.theorems:
        document.item("using", Prose(theorem))
    for claim in result.trusted or ["nothing"]:
        document.item("on trust", _sentence(claim))
    return document
