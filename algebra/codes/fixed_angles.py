"""Parameters that stand for known angles, whose cosines would need too large a field."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq


@dataclass(frozen=True)
class FixedAngle:
    """The parameter's value is `half_turns` times pi."""

    half_turns: fmpq
    # It came from a decimal that may be rounded.
    may_be_rounded: bool = False
