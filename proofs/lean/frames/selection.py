"""Which of the kept frames go into a Lean file, and the sentences on all that does not."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from algebra.errors import LimitError
from algebra.expressions.limits import LEAN_FILE_STEPS, LEAN_FRAMES
from proofs.decoding.totals.certification import Certification, KeptFrame
from proofs.decoding.verdicts import Verdict
from proofs.lean.frames.witnesses import Witness

_OF_EACH_VERDICT = 2
_TRIED_OF_EACH_VERDICT = 5
_LISTED_RUNS = 20


def _numbers(frames: Iterable[int]) -> str:
    """As --certificate-frames takes them."""
    runs: list[list[int]] = []
    for frame in sorted(frames):
        if runs and runs[-1][-1] == frame - 1:
            runs[-1][1:] = [frame]
        else:
            runs.append([frame])
    text = ", ".join("-".join(map(str, run)) for run in runs[:_LISTED_RUNS])
    more = sum(run[-1] - run[0] + 1 for run in runs[_LISTED_RUNS:])
    return f"{text} and {more} more" if more else text


def _frames(numbers: Sequence[int]) -> str:
    return f"Frame{'s' * (len(numbers) > 1)} {_numbers(numbers)}"


def _obstacle(frame: KeptFrame) -> str | None:
    if frame.verdict is Verdict.UNDECIDED:
        return "the verdict is undecided."
    if frame.given[0] < 0:
        return "the decision is no codeword."
    return "no codeword to compare with was found." if frame.rival[0] < 0 else None


class Selection:
    """`witnesses` are those of the frames that go in. `left_out` lists other frames under their reasons."""

    def __init__(self, result: Certification, witness_of: Callable[[KeptFrame], Witness]) -> None:
        self._result = result
        self._witness_of = witness_of
        self.witnesses: list[Witness] = []
        self.left_out: dict[str, list[int]] = {}
        if result.kept_are_selected:
            for frame in result.kept:
                self._take(frame)
        else:
            self._take_some()
        self.witnesses.sort(key=lambda witness: witness.frame.index)

    def _take_some(self) -> None:
        """The first failures and ties, and the closest calls."""
        usable = [frame for frame in self._result.kept if _obstacle(frame) is None]
        for verdict in (Verdict.NOT_ML, Verdict.TIE, Verdict.ML):
            frames = [frame for frame in usable if frame.verdict is verdict]
            if verdict is Verdict.ML:
                frames.sort(key=lambda frame: frame.lead)
            enough = len(self.witnesses) + _OF_EACH_VERDICT
            for frame in frames[:_TRIED_OF_EACH_VERDICT]:
                if len(self.witnesses) < enough:
                    self._take(frame)

    def _take(self, frame: KeptFrame) -> None:
        reason = _obstacle(frame)
        if reason is None:
            try:
                self.witnesses.append(self._within_limits(frame))
                return
            except LimitError as error:
                reason = error.cause
        self.left_out.setdefault(reason, []).append(frame.index)

    def _within_limits(self, frame: KeptFrame) -> Witness:
        LEAN_FRAMES.enforce(len(self.witnesses) + 1, "the selection")
        witness = self._witness_of(frame)
        LEAN_FILE_STEPS.enforce(sum(each.steps for each in [*self.witnesses, witness]), "the selection")
        return witness

    @property
    def reasons(self) -> list[str]:
        """A sentence for each reason that kept some frame out."""
        left_out = dict(self.left_out)
        if not self._result.kept_are_selected:
            left_out["the verdict is undecided."] = self._result.undecided_frames
            left_out["the decision is no codeword."] = self._result.invalid_frames
        taken = {witness.frame.index for witness in self.witnesses}
        # A frame with a proved decision is also called undecided if one of its LLRs is.
        listed = {reason: sorted(set(frames) - taken) for reason, frames in left_out.items()}
        return [f"{_frames(frames)}: {reason}" for reason, frames in listed.items() if frames]

    @property
    def omitted(self) -> list[str]:
        result = self._result
        sentences = self.reasons
        if result.frames > len(self.witnesses):
            how = (
                "Only selected frames are exported."
                if result.kept_are_selected
                else f"Up to {_OF_EACH_VERDICT} of each verdict go in; --certificate-frames selects others."
            )
            sentences.append(
                f"The totals: the file has {len(self.witnesses)} of the {result.frames} frames. {how}"
            )
        if result.stopped is not None:
            sentences.append("Frames that the run did not reach, since it stopped early.")
        if any(witness.frame.verdict is Verdict.NOT_ML for witness in self.witnesses):
            sentences.append("That a better codeword is itself ML, and the size of the gap.")
        if result.error_rates is not None:
            sentences.append("The error rates.")
        if result.soft is not None:
            sentences.append("The LLRs.")
        return sentences
