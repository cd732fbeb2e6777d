"""Balls and signs of exact values that depend on no parameter."""

from __future__ import annotations

from flint import acb

from algebra.rings.base import Scalar


def accurate_ball(value: Scalar, bits: int) -> acb:
    return value.accurate_ball(bits)


def real_sign(value: Scalar) -> int:
    """The sign of a value that is known to be real. Zero is tested exactly."""
    if not value:
        return 0
    return 1 if value.accurate_ball(8).real > 0 else -1
