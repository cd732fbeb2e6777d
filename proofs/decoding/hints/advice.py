"""The hints for a run, from its first frames."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Flags
from proofs.decoding.hints.conventions import explain
from proofs.decoding.hints.decisions import explain_decisions
from proofs.decoding.hints.llrs import explain_llrs
from proofs.decoding.input.frames import Chunk
from proofs.decoding.judge import Judge
from proofs.decoding.soft.rule import SoftRule
from proofs.decoding.totals.certification import Hint, HintSubject
from proofs.decoding.totals.tally import Tally
from proofs.decoding.verdicts import Verdict

_FEWEST_FRAMES = 8
_SHARE_OF_ORDINARY_LOSS = 0.2
# Each convention may take a search of these.
_FRAMES_FOR_LLRS = 32


def _on_decisions(judge: Judge, tally: Tally) -> list[Hint]:
    """The sample is the decided frames whose channels have the shape of the first."""
    samples = [x for x in tally.samples if x.channels.shape[1:] == tally.samples[0].channels.shape[1:]]
    if not samples:
        return []
    channels = np.concatenate([sample.channels for sample in samples])
    received = np.concatenate([sample.received for sample in samples])
    digits = np.concatenate([sample.digits for sample in samples])
    best = np.concatenate([sample.best for sample in samples])
    verdicts = np.concatenate([sample.verdicts for sample in samples])
    usable: Flags = (digits[:, 0] >= 0) & (verdicts != Verdict.UNDECIDED)
    if usable.sum() < _FEWEST_FRAMES:
        return []
    reader = judge.reader
    frames = channels[usable], received[usable], digits[usable]
    engine = judge.engine.suited_to(channels)
    # With a transpose or a conjugate missing, hardly any decision is ML.
    only_gain = bool(np.mean(verdicts[usable] == Verdict.NOT_ML) < _SHARE_OF_ORDINARY_LOSS)
    of_frames = explain(engine, frames, tally.layouts[0], reader.conjugated, HintSubject.DECISIONS, only_gain)
    usable &= best[:, 0] >= 0
    if usable.sum() < _FEWEST_FRAMES:
        return of_frames
    of_decisions = explain_decisions(
        judge.codebook, reader.layout, reader.labels, judge.labelling, digits[usable], best[usable]
    )
    # A conjugate and a gain can imitate another order, and less often the other way round.
    return sorted(of_decisions + of_frames, key=lambda hint: (hint.after / hint.sampled, bool(hint.cause)))[
        :1
    ]


def _joined(chunks: list[Chunk]) -> Chunk:
    alike = [chunk for chunk in chunks if chunk.H.shape[1:] == chunks[0].H.shape[1:]]
    return Chunk(
        H=np.concatenate([chunk.H for chunk in alike]),
        Y=np.concatenate([chunk.Y for chunk in alike]),
        llr=np.concatenate([chunk.llr for chunk in alike if chunk.llr is not None]),
        noise=np.concatenate([chunk.noise for chunk in alike if chunk.noise is not None]),
    )


def _on_llrs(judge: Judge, rule: SoftRule, tally: Tally, spare_decisions: bool) -> list[Hint]:
    sample = _joined(tally.llrs.samples)
    assert sample.llr is not None and tally.noise is not None
    finite = np.flatnonzero(np.isfinite(sample.H).all(axis=(1, 2)) & np.isfinite(sample.Y).all(axis=(1, 2)))
    if not len(finite):
        return []
    # A clip shows only in some frames, so the sample leans towards the wrong ones.
    is_wrong = np.isin(finite, tally.llrs.wrong_frames[: len(sample)])
    chosen = np.sort(finite[np.argsort(~is_wrong, kind="stable")[:_FRAMES_FOR_LLRS]])
    hints = explain_llrs(judge, rule, sample.take(chosen), tally.noise, spare_decisions)
    if hints or len(finite) < _FEWEST_FRAMES:
        return hints
    frames = sample.H[finite], sample.Y[finite], rule.hard_decisions(sample.llr[finite])
    engine = judge.engine.suited_to(sample.H)
    return explain(engine, frames, tally.layouts[0], judge.reader.conjugated, HintSubject.SIGNS)


def advise(judge: Judge, tally: Tally) -> list[Hint]:
    """At most one hint on the decisions, and one on the LLRs."""
    hints = _on_decisions(judge, tally) if tally.by_verdict[Verdict.NOT_ML] else []
    if judge.rule is not None and tally.llrs.wrong_frames:
        known = {hint.options for hint in hints}
        of_llrs = _on_llrs(judge, judge.rule, tally, spare_decisions=bool(tally.samples) and not hints)
        hints += [hint for hint in of_llrs if hint.options not in known]
    return hints
