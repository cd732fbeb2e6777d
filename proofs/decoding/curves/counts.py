"""The errors at one SNR, and confidence intervals for their rates. See docs/curves.md."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from proofs.decoding.arrays import Indices
from proofs.decoding.curves.results import CurvePoint

_TAIL = 0.025


def _lower(successes: float, trials: float) -> float:
    """Clopper and Pearson's limit."""
    return float(betaincinv(successes, trials - successes + 1, _TAIL)) if successes > 0 else 0.0


def _upper(successes: float, trials: float) -> float:
    return 1.0 if successes >= trials else float(betaincinv(successes + 1, trials - successes, 1 - _TAIL))


@dataclass
class ErrorCounter:
    """It takes frames until `wanted` of them are wrong. A frame has `bits` bits, or 0 without labels."""

    wanted: int
    bits: int
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    squares: int = 0

    @property
    def is_complete(self) -> bool:
        return self.frame_errors >= self.wanted

    def add(self, errors: Indices) -> None:
        """`errors` counts each frame's wrong bits, or is just not 0 for a wrong frame."""
        if self.is_complete:
            return
        wrong = np.flatnonzero(errors)[: self.wanted - self.frame_errors]
        self.frame_errors += len(wrong)
        self.frames += int(wrong[-1]) + 1 if self.is_complete else len(errors)
        self.bit_errors += int(errors[wrong].sum())
        self.squares += int((errors[wrong] ** 2).sum())

    def _bits_in_a_burst(self) -> float:
        """The variance of the count of wrong bits, over what it would be if they were independent.

        One more wrong frame is imagined, since a few errors say little about how large a burst can be.
        """
        imagined = self.bits / (1 + self.frame_errors)
        errors, squares, frames = self.bit_errors + imagined, self.squares + imagined**2, self.frames + 1
        if errors >= self.bits * frames:
            return self.bits
        burst = (squares - errors**2 / frames) / (errors * (1 - errors / (self.bits * frames)))
        return min(self.bits, max(1.0, burst, imagined))

    def _ber_interval(self) -> list[float]:
        burst = self._bits_in_a_burst()
        successes, trials = self.bit_errors / burst, self.frames * self.bits / burst
        return [_lower(successes, trials), _upper(successes, trials)]

    def point(self, snr: float) -> CurvePoint:
        frames = self.frames
        return CurvePoint(
            snr=snr,
            frames=frames,
            frame_errors=self.frame_errors,
            bit_errors=self.bit_errors if self.bits else None,
            fer=self.frame_errors / frames if frames else None,
            ber=self.bit_errors / (frames * self.bits) if frames and self.bits else None,
            fer_interval=[_lower(self.frame_errors, frames), _upper(self.frame_errors, frames)],
            ber_interval=self._ber_interval() if self.bits else None,
            is_complete=self.is_complete,
        )
