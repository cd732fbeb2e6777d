"""The report of `paper`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from proofs.paper.review import PaperReview
from proofs.paper.statements import StatementResult, Step, StepKind
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, Prose, formula

_SUMMARIES = {
    True: "Every check came out as recorded.",
    False: "The checks marked ! did not come out as recorded.",
    None: "The checks that finished came out as recorded; --time-limit gives the others more time.",
}


def _label(step: Step) -> str:
    if step.kind is StepKind.ARGUMENT:
        return "on paper"
    if step.holds:
        return "checked"
    return "FAILS" if step.kind is StepKind.SUPPORT else "false"


def _working(document: Document, result: StatementResult) -> None:
    surprise = " (NOT AS RECORDED)" if result.as_recorded is False else ""
    document.heading(f"{result.id}: {result.verdict}{surprise}")
    document.item("statement", Prose(result.statement))
    document.item("evidence", f"{result.evidence}: ", Prose(result.scope))
    for step in result.working:
        if step.matrix is None:
            document.item(_label(step), Prose(step.text))
        else:
            document.matrix(formula(step.text), step.matrix)
    if result.as_recorded is None:
        document.item("unfinished", "The time limit was reached; --time-limit allows more.")


def working_report(results: Iterable[StatementResult]) -> Document:
    """Each statement in full, with the steps of its check."""
    document = Document()
    for result in results:
        _working(document, result)
    return document


def statement_report(result: StatementResult) -> Document:
    return working_report([result])


def _row(result: StatementResult) -> Phrase:
    mark = "!" if result.as_recorded is False else ""
    return [result.id, result.verdict + mark, result.evidence, Prose(result.scope)]


def paper_report(review: PaperReview) -> Document:
    """A row for each statement."""
    document = Document()
    verdicts = Counter(result.verdict for result in review.statements)
    totals = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    document.line(f"Berhuy, Markin and Sethuraman, on fast decodability: {totals}")
    document.table([["id", "verdict", "evidence", "scope"], *map(_row, review.statements)])
    document.heading(_SUMMARIES[review.as_recorded], " azumaya paper ID shows the working.")
    return document
