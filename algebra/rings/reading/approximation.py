"""Balls and floats for exact values that depend on no parameter."""

from __future__ import annotations

from typing import Any

from flint import acb

from algebra.errors import InputError, quoted
from algebra.expressions.balls import BallEvaluator
from algebra.expressions.tree import names
from algebra.rings.numbers.number_fields import AlgebraicNumber, refined
from algebra.rings.reading.evaluation import exact_number


def ball(value: Any) -> acb:
    """A ball round the value at the working precision."""
    if isinstance(value, AlgebraicNumber):
        return value.ball()
    node = value.node()
    if unset := names([node]):
        raise InputError(
            f"{quoted(value)} has no numeric value while the parameter {unset[0].name} is not set.",
            f"Give {unset[0].name} a value.",
        )
    return BallEvaluator({}, lambda root: exact_number(root).ball())(node)


def accurate_ball(value: Any, bits: int) -> acb:
    return refined(lambda: ball(value), bits)


def real_sign(value: Any) -> int:
    """The sign of a value that is known to be real. Zero is tested exactly."""
    return 0 if not value else 1 if accurate_ball(value, 8).real > 0 else -1


def to_complex(value: Any) -> complex:
    enclosure = accurate_ball(value, 120)
    real, imaginary = (0.0 if x.contains(0) else float(x.mid()) for x in (enclosure.real, enclosure.imag))
    return complex(real, imaginary)
