"""The report of `certify`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from proofs.decoding.stopping import Cause
from proofs.decoding.totals.certification import Certification, Failure, as_certified
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, counted, formula, joined
from proofs.reports.phrases import introduce

_SHOWN_FAILURES = 5
_SHOWN_FRAME_NUMBERS = 12
_STOPS = {
    Cause.INTERRUPT: "Interrupted",
    Cause.TIME_LIMIT: "Stopped at the time limit",
    Cause.FAILURE: "Stopped by a failure",
}


def _answer(result: Certification) -> str:
    frames = counted(result.frames, "frame")
    if not result.frames:
        return "No frame was finished"
    if result.unread_frames != 0:
        frames = f"the first {frames}"
    if result.not_ml_frames:
        return f"Not ML: {len(result.not_ml_frames):,} of {frames} have a better codeword"
    if result.undecided_frames:
        others = "; the others are proved" if len(result.undecided_frames) < result.frames else ""
        return f"Undecided: {len(result.undecided_frames):,} of {frames}{others}"
    if result.stopped:
        return f"Undecided: proved ML only in {frames}"
    if result.decoded:
        return f"Proved ML decisions for {frames}"
    return f"All decisions are proved ML, in {frames}"


def _stop(result: Certification) -> str:
    if result.stopped is None:
        return ""
    unread = "" if result.unread_frames == 0 else ", with frames left unread"
    return f"{_STOPS[result.stopped]}{unread}. "


def _frame_numbers(frames: Sequence[int]) -> Phrase:
    hidden = len(frames) - _SHOWN_FRAME_NUMBERS
    more = f" and {hidden:,} more" if hidden > 0 else ""
    return [f"{len(frames):,} (counting from 0: ", *joined(frames[:_SHOWN_FRAME_NUMBERS]), f"{more})"]


def _frame_lists(document: Document, result: Certification) -> None:
    document.item("unique ML", f"{result.ml_count:,}")
    lists = (
        ("ML, tied", result.tie_frames),
        ("not ML", result.not_ml_frames),
        ("not points", result.invalid_frames),
        ("undecided", result.undecided_frames),
    )
    for label, frames in lists:
        if frames:
            document.item(label, *_frame_numbers(frames))
    if result.unread_frames != 0:
        unread = "an unknown number" if result.unread_frames is None else f"{result.unread_frames:,}"
        document.item("not reached", f"{unread}; nothing is proved about them")
    for reason, count in Counter(result.reasons.values()).items():
        document.item("why", f"{reason} ({counted(count, 'frame')})")


def _rates(of_frames: float, of_symbols: float) -> Phrase:
    return [formula(f"{of_frames:.4g}"), " of frames, ", formula(f"{of_symbols:.4g}"), " of symbols"]


def _ml_codeword(failure: Failure) -> Phrase:
    phrase: Phrase = joined(failure.points) if failure.points else ["not found in time"]
    if failure.gap:
        phrase += ["; the metric is less by ", formula(f"{failure.gap:.4g}")]
    elif failure.gap is not None:
        phrase += ["; the metric is less by under ", formula("1e-323")]
    return phrase


def _failures(document: Document, failures: Sequence[Failure]) -> None:
    rest = " (--output saves them all)" if len(failures) > _SHOWN_FAILURES else ""
    document.heading(f"ML codewords, as unscaled points{rest}")
    for failure in failures[:_SHOWN_FAILURES]:
        document.item(f"frame {failure.frame}", *_ml_codeword(failure))


def certification_report(result: Certification) -> Document:
    book = result.codebook
    code = as_certified(book.code)
    document = introduce(code)
    for note in result.notes[len(code.notes) :]:
        document.line(note)
    document.heading(_stop(result), _answer(result))
    _frame_lists(document, result)
    for hint in result.hints:
        document.item(
            "try",
            f"{hint.options}: then {hint.after} of {hint.sampled} sampled frames are not ML, instead of "
            f"{hint.before}",
        )
    if rates := result.error_rates:
        if not result.decoded:
            document.item(
                "decoder errors",
                *_rates(rates.decoder_frame_error_rate, rates.decoder_symbol_error_rate),
            )
        document.item("ML errors", *_rates(rates.ml_frame_error_rate, rates.ml_symbol_error_rate))
    document.item("codebook", f"{book.constellation.name} at scale ", book.scale, ", gain ", book.gain)
    for layout in result.layouts:
        document.item("layout", " ".join(f"{name}={axes}" for name, axes in layout.items()))
    document.item("rests on", f"{result.rests_on} ({counted(result.exact_frames, 'frame')})")
    if result.failures:
        _failures(document, result.failures)
    return document
