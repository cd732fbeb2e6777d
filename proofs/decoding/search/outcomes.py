"""What the search has found out about a batch of frames."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from proofs.decoding.arrays import Digits, Floats, Indices, ShortFloats, Statuses
from proofs.decoding.verdicts import FrameReason, Verdict


@dataclass
class Outcome:
    """For each frame: the verdict, the digits of an ML codeword (negative if unknown), and the metric gap.

    `lead` says how far that codeword is ahead of the others, in units of twice the error bound.
    """

    verdict: Statuses
    digits: Digits
    gap: Floats
    lead: ShortFloats
    reasons: dict[int, FrameReason] = field(default_factory=dict)
    exact_frames: list[int] = field(default_factory=list)
    # Another minimiser for each decision that ties, and a better codeword where the best is unknown.
    rivals: dict[int, Digits] = field(default_factory=dict)
    # Whether the run stopped before every frame had had its time.
    cut_short: bool = False

    @classmethod
    def undecided(cls, frames: int, levels: int) -> Outcome:
        return cls(
            verdict=np.full(frames, Verdict.UNDECIDED, np.int8),
            digits=np.full((frames, levels), -1, np.int16),
            gap=np.full(frames, np.nan),
            lead=np.zeros(frames, np.float32),
        )

    def give_up(self, frames: Indices, reason: FrameReason, refuted: Indices) -> None:
        """The better codewords in `digits` refute some decisions, even though the best are not found."""
        self.verdict[frames] = Verdict.UNDECIDED
        self.verdict[refuted] = Verdict.NOT_ML
        self.rivals.update(zip(refuted.tolist(), self.digits[refuted], strict=True))
        self.digits[frames] = -1
        self.gap[frames] = np.nan
        self.reasons |= dict.fromkeys(frames.tolist(), reason)
