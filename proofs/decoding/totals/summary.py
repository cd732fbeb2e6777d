"""From a tally to the result that users receive."""

from __future__ import annotations

import math

import numpy as np

from algebra.codes.code import Code
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from proofs.decoding.alphabet import Alphabet
from proofs.decoding.arrays import Digits
from proofs.decoding.codebook import Codebook
from proofs.decoding.running.tasks import Task
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.stopping import Cause
from proofs.decoding.totals.certification import (
    Certification,
    ErrorRates,
    Failure,
    FrameVerdicts,
    Hint,
    as_certified,
)
from proofs.decoding.totals.llr_results import SoftOutput
from proofs.decoding.totals.tally import Tally
from proofs.decoding.verdicts import SoftKind, Verdict
from proofs.evidence import Evidence, Method


def code_notes(code: Code) -> list[str]:
    notes = list(as_certified(code).notes)
    if code.may_be_rounded:
        notes.append("The code may be rounded; the results are about its digits as written.")
    return notes


def reading_notes(codebook: Codebook) -> list[str]:
    """Every choice that was made in reading the code and the constellation."""
    return [*code_notes(codebook.code), *codebook.constellation.notes]


def frame_methods(code: Code) -> list[Method]:
    """How frames and the code's entries are taken."""
    if code.description.has_rounded_numbers():
        return [Method.BINARY_FRAMES, Method.ENTRIES_AS_GIVEN]
    return [Method.BINARY_FRAMES]


def _evidence(codebook: Codebook, rule: SoftRule | None) -> Evidence:
    methods = [*frame_methods(codebook.code), Method.BOUNDED_FLOAT_SEARCH]
    if rule is not None and rule.kind is SoftKind.LOG_MAP:
        methods.append(Method.BOUNDED_SUMS)
    return Evidence.of(*methods, Method.EXACT_CLOSE_CALLS)


def _exact_points(alphabet: Alphabet, codewords: Digits) -> list[list[AlgebraicNumber] | None]:
    """None for a row that is no codeword. Each distinct point is built once."""
    is_codeword = codewords[:, 0] >= 0
    digits = np.where(is_codeword[:, None], codewords, 0).reshape(-1, alphabet.width)
    keys = np.ravel_multi_index(tuple(digits.T), (len(alphabet.exact),) * alphabet.width)
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    points = list(map(alphabet.exact_point, digits[firsts].tolist()))
    rows = places.reshape(len(codewords), -1).tolist()
    return [[points[k] for k in row] if known else None for row, known in zip(rows, is_codeword, strict=True)]


def _failures(codebook: Codebook, tally: Tally) -> list[Failure]:
    if not tally.failures:
        return []
    frames, given, best, gaps = map(np.concatenate, zip(*tally.failures, strict=True))
    points = _exact_points(codebook.alphabet, np.concatenate([best, given]))
    known_gaps = [gap if math.isfinite(gap) else None for gap in gaps.tolist()]
    return list(map(Failure, frames.tolist(), points, known_gaps, points[len(frames) :]))


def _error_rates(tally: Tally) -> ErrorRates | None:
    decoder, ml = tally.decoder_errors, tally.ml_errors
    if not ml.frames:
        return None
    return ErrorRates(
        ml.frames,
        decoder.frame_error_rate,
        decoder.symbol_error_rate,
        ml.frame_error_rate,
        ml.symbol_error_rate,
    )


def _all_ml(tally: Tally, stopped: Cause | None) -> bool | None:
    if tally.by_verdict[Verdict.NOT_ML] or tally.allowed:
        return False
    # A detector that gave LLRs alone has made no decision to be ML.
    has_only_llrs = tally.decoded and tally.llrs.was_given
    if tally.by_verdict[Verdict.UNDECIDED] or stopped or not tally.frames or has_only_llrs:
        return None
    return True


def _undecided(tally: Tally) -> list[int]:
    """A frame that is refuted in one way is not undecided in another."""
    of_decisions = tally.by_verdict[Verdict.UNDECIDED].tolist()
    if not (tally.llrs.open_frames or (of_decisions and tally.llrs.was_given)):
        return of_decisions
    refuted = {*tally.llrs.wrong_frames, *tally.by_verdict[Verdict.NOT_ML]}
    return sorted({*of_decisions, *tally.llrs.open_frames} - refuted)


def _holds(tally: Tally, undecided: list[int], stopped: Cause | None) -> bool | None:
    if tally.by_verdict[Verdict.NOT_ML] or tally.llrs.wrong_frames:
        return False
    return None if undecided or stopped or not tally.frames else True


def _soft_output(rule: SoftRule | None) -> SoftOutput | None:
    if rule is None:
        return None
    return SoftOutput(
        rule.kind, rule.positive_bit, None if rule.clip == math.inf else rule.clip, rule.tolerance
    )


def summarise(
    task: Task,
    tally: Tally,
    hints: list[Hint],
    per_frame: FrameVerdicts | None,
    stopped: Cause | None,
    unread: int | None,
) -> Certification:
    codebook = task.engine.codebook
    ties = tally.by_verdict[Verdict.TIE].tolist()
    failed = tally.by_verdict[Verdict.NOT_ML].tolist()
    undecided = _undecided(tally)
    kept = [frame for frames in tally.kept.values() for frame in frames]
    evidence = _evidence(codebook, task.rule)
    return Certification(
        all_ml=_all_ml(tally, stopped),
        frames=tally.frames,
        ml_count=tally.frames - sum(map(len, tally.by_verdict.values())) - len(tally.allowed),
        not_ml_frames=failed,
        tie_frames=ties,
        undecided_frames=undecided,
        invalid_frames=tally.invalid.tolist(),
        reasons=dict(sorted(tally.reasons.items())),
        failures=_failures(codebook, tally),
        error_rates=_error_rates(tally),
        hints=hints,
        layouts=list(map(dict, tally.layouts)),
        exact_frames=tally.exact_frames,
        decoded=tally.decoded,
        interrupted=stopped is Cause.INTERRUPT,
        stopped=stopped,
        unread_frames=unread,
        rests_on=str(evidence),
        notes=[*reading_notes(codebook), *tally.notes],
        may_be_rounded=codebook.code.may_be_rounded,
        recognized=codebook.code.recognized,
        codebook=codebook,
        kept=sorted(kept, key=lambda frame: frame.index),
        failure_gaps=np.array(tally.gaps),
        per_frame=per_frame,
        decoder_errors=tally.decoder_errors,
        ml_errors=tally.ml_errors,
        evidence=evidence,
        holds=_holds(tally, undecided, stopped),
        allowed_gap=task.allowed_gap,
        allowed_frames=tally.allowed.tolist(),
        soft=_soft_output(task.rule),
        wrong_llr_frames=tally.llrs.wrong_frames.tolist(),
        worst_llr=tally.llrs.worst,
        llr_errors=tally.llrs.errors,
        rule=task.rule,
        kept_llrs=tally.llrs.kept,
        llr_pairs=tally.llrs.pairs if tally.llrs.was_given else None,
        kept_are_selected=tally.selected is not None,
    )
