"""The report of `certify`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from proofs.decoding.stopping import Cause
from proofs.decoding.totals.certification import Certification, Failure, as_certified
from proofs.decoding.totals.llr_results import SoftOutput
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, counted, formula, joined
from proofs.reports.frames import add_hints, add_layouts, figure, frame_numbers
from proofs.reports.phrases import introduce

_SHOWN_FAILURES = 5
_STOPS = {
    Cause.INTERRUPT: "Interrupted",
    Cause.TIME_LIMIT: "Stopped at the time limit",
    Cause.FAILURE: "Stopped by a failure",
}


def _faults(result: Certification, frames: str) -> list[str]:
    faults = []
    if result.not_ml_frames:
        faults.append(f"Not ML: {len(result.not_ml_frames):,} of {frames} have a better codeword")
    if result.wrong_llr_frames:
        faults.append(f"Wrong LLRs in {len(result.wrong_llr_frames):,} of {frames}")
    return faults


def _proved(result: Certification) -> str:
    """What holds of every frame."""
    kind = result.soft.kind if result.soft else None
    of_decisions = "All decisions are proved ML"
    if result.allowed_frames:
        of_decisions = f"All decisions are proved ML or within {result.allowed_gap:g} of it"
    if not result.has_llrs:
        decoded = f"Proved ML decisions and {kind} LLRs for" if kind else "Proved ML decisions for"
        return decoded if result.decoded else f"{of_decisions}, in"
    if result.decoded:
        return f"All {kind} LLRs are proved right, in"
    return f"{of_decisions}, and all {kind} LLRs right, in"


def _answer(result: Certification) -> str:
    frames = counted(result.frames, "frame")
    if not result.frames:
        return "No frame was finished"
    if result.unread_frames != 0:
        frames = f"the first {frames}"
    if faults := _faults(result, frames):
        return ". ".join(faults)
    if result.undecided_frames:
        others = "; the others are proved" if len(result.undecided_frames) < result.frames else ""
        return f"Undecided: {len(result.undecided_frames):,} of {frames}{others}"
    if result.stopped:
        is_plain = not (result.has_llrs or result.allowed_frames)
        return f"Undecided: proved {'ML' if is_plain else 'to pass'} only in {frames}"
    return f"{_proved(result)} {frames}"


def _stop(result: Certification) -> str:
    if result.stopped is None:
        return ""
    unread = "" if result.unread_frames == 0 else ", with frames left unread"
    return f"{_STOPS[result.stopped]}{unread}. "


def _frame_lists(document: Document, result: Certification) -> None:
    has_only_llrs = result.decoded and result.has_llrs
    if not has_only_llrs:
        document.item("unique ML", f"{result.ml_count:,}")
    lists = (
        ("ML, tied", [] if has_only_llrs else result.tie_frames),
        ("within the gap", result.allowed_frames),
        ("not ML", result.not_ml_frames),
        ("not points", result.invalid_frames),
        ("wrong LLRs", result.wrong_llr_frames),
        ("undecided", result.undecided_frames),
    )
    for label, frames in lists:
        if frames:
            document.item(label, *frame_numbers(frames))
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
        phrase += ["; the metric is less by ", figure(failure.gap)]
    elif failure.gap is not None:
        phrase += ["; the metric is less by under ", formula("1e-323")]
    return phrase


def _failures(document: Document, failures: Sequence[Failure]) -> None:
    rest = " (--output saves all the ML ones)" if len(failures) > _SHOWN_FAILURES else ""
    document.heading(f"The decisions and the ML codewords, as unscaled points{rest}")
    for failure in failures[:_SHOWN_FAILURES]:
        decision = joined(failure.decision) if failure.decision else ["no codeword"]
        document.item(f"frame {failure.frame}", *decision)
        document.item("ML", *_ml_codeword(failure))


def _llr_errors(document: Document, result: Certification) -> None:
    errors, worst = result.llr_errors, result.worst_llr
    if errors is None or worst is None:
        return
    if errors.wrong_bits:
        share = f"{errors.wrong_bits:,} of {errors.bits:,} ({100 * errors.share:.3g}%)"
        document.item("wrong bits", f"{share}, with {counted(errors.sign_errors, 'sign error')}")
        document.item(
            "off by", figure(errors.mean_error), " on average, and ", figure(errors.largest_error), " at most"
        )
    given, right = figure(worst.given, 7), figure(worst.right, 7)
    document.item(
        "worst bit", f"frame {worst.frame}, bit {worst.bit}: ", given, " where ", right, " is right"
    )


def _soft_output(soft: SoftOutput, are_given: bool) -> Phrase:
    phrase: Phrase = [f"{soft.kind}, positive for bit {soft.positive_bit}"]
    if soft.clip is not None:
        phrase += [", clipped at ", figure(soft.clip, 7)]
    if are_given:
        phrase += ["; right within ", figure(soft.tolerance), " times ", formula("max(1, |L|)")]
    return phrase


def certification_report(result: Certification) -> Document:
    book = result.codebook
    code = as_certified(book.code)
    document = introduce(code)
    for note in result.notes[len(code.notes) :]:
        document.line(note)
    document.heading(_stop(result), _answer(result))
    _frame_lists(document, result)
    _llr_errors(document, result)
    add_hints(document, result.hints)
    if rates := result.error_rates:
        if not result.decoded:
            document.item(
                "decoder errors",
                *_rates(rates.decoder_frame_error_rate, rates.decoder_symbol_error_rate),
            )
        document.item("ML errors", *_rates(rates.ml_frame_error_rate, rates.ml_symbol_error_rate))
    document.item("codebook", f"{book.constellation.name} at scale ", book.scale, ", gain ", book.gain)
    if result.soft:
        document.item("LLRs", *_soft_output(result.soft, result.has_llrs))
    add_layouts(document, result.layouts)
    document.item("rests on", f"{result.rests_on} ({counted(result.exact_frames, 'frame')})")
    if result.failures:
        _failures(document, result.failures)
    return document
