"""The report of `crosscheck`."""

from __future__ import annotations

from collections import Counter

from proofs.decoding.stages.results import Crosscheck, Stage, StageCheck
from proofs.decoding.totals.certification import as_certified
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, counted, formula, joined
from proofs.reports.frames import add_hints, add_layouts, figure, frame_numbers
from proofs.reports.phrases import introduce

_MOST_ZEROS = 12
_MOST_SYMBOLS = 16
_NOUNS = {
    Stage.CHANNEL: "the equivalent channel T",
    Stage.GRAM: "the Gram matrix G",
    Stage.TRIANGLE: "R",
    Stage.METRIC: "the metric",
}


def _worst(check: StageCheck) -> Phrase:
    worst = check.worst
    if worst is None:
        return []
    entry = "" if check.name is Stage.METRIC else f", row {worst.row}, column {worst.column}"
    return [
        f"frame {worst.frame}{entry}: ",
        figure(worst.given, 7),
        " where ",
        figure(worst.right, 7),
        " is right",
    ]


def _answer(result: Crosscheck) -> Phrase:
    frames = counted(result.frames, "frame")
    if result.stopped:
        frames = f"the {frames} that the time limit allowed"
    for check in result.checks:
        if check.name is result.first_wrong:
            return [f"The first wrong stage is {_NOUNS[check.name]}, at ", *_worst(check)]
    return [
        f"Every stage is right, in {frames}"
        if result.holds
        else f"Undecided: nothing is proved wrong in {frames}"
    ]


def _check(document: Document, check: StageCheck) -> None:
    if check.wrong_frames:
        document.item(check.name, "wrong frames: ", *frame_numbers(check.wrong_frames))
    elif check.holds:
        document.item(check.name, "right")
    else:
        document.item(check.name, "undecided")
    if check.undecided_frames:
        document.item("", "undecided frames: ", *frame_numbers(check.undecided_frames))
    for reason, count in Counter(check.reasons.values()).items():
        document.item("", f"{reason} ({counted(count, 'frame')})")
    if check.worst:
        document.item("", "furthest off in ", *_worst(check))
    if check.rows:
        document.item("", f"its rows are taken as {check.rows}")


def crosscheck_report(result: Crosscheck) -> Document:
    code = as_certified(result.code)
    document = introduce(code)
    for note in result.notes[len(code.notes) :]:
        document.line(note)
    document.heading(*_answer(result))
    for check in result.checks:
        _check(document, check)
    if result.missing_zeros:
        places = [f"({i}, {j})" for i, j in result.missing_zeros]
        document.item(
            "missing zeros",
            "for every channel R is 0 at ",
            *joined(places, most=_MOST_ZEROS),
            "; yours is not",
        )
    add_hints(document, result.hints)
    document.item("columns", *joined(map(formula, result.order), most=_MOST_SYMBOLS))
    document.item("tolerance", figure(result.tolerance), " times each frame's largest entry")
    document.item(
        "frames", f"{result.frames:,}", "; the time limit left others unread" if result.stopped else ""
    )
    add_layouts(document, result.layouts)
    document.item("rests on", result.rests_on)
    return document
