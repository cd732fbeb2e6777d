"""How often decisions differ from the symbols that were sent."""

from __future__ import annotations

import math

from proofs.decoding.arrays import Digits
from proofs.results import Record, record


@record
class ErrorCounts(Record):
    """How many `frames` and `symbols` were compared with those sent, and how many of each were wrong.

    Counts add up, so those of several runs give the rates of all of them together.

    >>> first = ErrorCounts(frames=10, symbols=40, frame_errors=1, symbol_errors=2)
    >>> total = first + ErrorCounts(frames=30, symbols=120)
    >>> total.frames, total.frame_error_rate, total.symbol_error_rate
    (40, 0.025, 0.0125)
    """

    frames: int = 0
    symbols: int = 0
    frame_errors: int = 0
    symbol_errors: int = 0

    def __add__(self, other: ErrorCounts) -> ErrorCounts:
        if not isinstance(other, ErrorCounts):
            return NotImplemented
        return ErrorCounts(
            self.frames + other.frames,
            self.symbols + other.symbols,
            self.frame_errors + other.frame_errors,
            self.symbol_errors + other.symbol_errors,
        )

    def __radd__(self, other: int) -> ErrorCounts:
        # `sum` starts from 0.
        return self if other == 0 else NotImplemented

    @property
    def frame_error_rate(self) -> float:
        """The share of the frames that have a wrong symbol, or NaN if there are none."""
        return self.frame_errors / self.frames if self.frames else math.nan

    @property
    def symbol_error_rate(self) -> float:
        """The share of the symbols that are wrong, or NaN if there are none."""
        return self.symbol_errors / self.symbols if self.symbols else math.nan


def count_errors(decided: Digits, sent: Digits, width: int) -> ErrorCounts:
    """A symbol has `width` digits."""
    wrong = decided != sent
    if width == 2:
        wrong = wrong[:, 0::2] | wrong[:, 1::2]
    return ErrorCounts(len(wrong), wrong.size, int(wrong.any(axis=1).sum()), int(wrong.sum()))
