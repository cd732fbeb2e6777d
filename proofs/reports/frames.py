"""What the reports about frames share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from proofs.decoding.totals.certification import Hint, HintSubject
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Part, Phrase, formula, joined

_SHOWN_FRAME_NUMBERS = 12
_FAILINGS = {
    HintSubject.DECISIONS: "are not ML",
    HintSubject.LLRS: "have a wrong LLR",
    HintSubject.SIGNS: "have signs that are not the ML codeword's",
    HintSubject.STAGES: "are wrong there",
}


def figure(number: float | None, digits: int = 4) -> Part:
    return "no finite number" if number is None else formula(f"{number:.{digits}g}")


def frame_numbers(frames: Sequence[int]) -> Phrase:
    hidden = len(frames) - _SHOWN_FRAME_NUMBERS
    more = f" and {hidden:,} more" if hidden > 0 else ""
    return [f"{len(frames):,} (counting from 0: ", *joined(frames[:_SHOWN_FRAME_NUMBERS]), f"{more})"]


def add_hints(document: Document, hints: Sequence[Hint]) -> None:
    for hint in hints:
        effect = f"{hint.after} of {hint.sampled} sampled frames {_FAILINGS[hint.about]}"
        if not hint.options:
            document.item("it seems", f"{hint.cause}; allowing for that, {effect}, instead of {hint.before}")
            continue
        cause = f" ({hint.cause})" if hint.cause else ""
        document.item("try", f"{hint.options}: then {effect}, instead of {hint.before}{cause}")


def add_layouts(document: Document, layouts: Sequence[Mapping[str, str]]) -> None:
    for layout in layouts:
        document.item("layout", " ".join(f"{name}={axes}" for name, axes in layout.items() if axes))
