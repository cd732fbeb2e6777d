"""What has been found out about the LLRs of a batch of frames."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from proofs.decoding.arrays import Flags, Floats
from proofs.decoding.verdicts import FrameReason


@dataclass
class SoftOutcome:
    """For each frame and bit: the right LLR (NaN if unknown), and whether the given one is proved wrong.

    `reasons` has the frames in which some bit has no right value, or no verdict.
    """

    llr: Floats
    wrong: Flags
    reasons: dict[int, FrameReason] = field(default_factory=dict)
    exact_frames: list[int] = field(default_factory=list)
    cut_short: bool = False

    @classmethod
    def unknown(cls, frames: int, bits: int) -> SoftOutcome:
        return cls(np.full((frames, bits), np.nan), np.zeros((frames, bits), bool))
