"""Format specifications for exact scalars, such as `f"{x:.40f}"`. Every digit that is printed is right."""

from __future__ import annotations

import math
import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import TYPE_CHECKING

from flint import fmpz

from algebra.errors import InputError, quoted
from algebra.expressions.limits import DIGITS

if TYPE_CHECKING:
    from algebra.rings.scalars import Scalar

_SPECIFICATION = re.compile(
    r"(?P<alignment>.?[<>=^])?(?P<sign>[-+ ]?z?#?)(?P<width>[0-9]*)"
    r"(?P<digits>[,_]?(?:\.(?P<precision>[0-9]{1,9}))?(?P<kind>[a-zA-Z%]?))",
    re.DOTALL,
)
_INTEGER_KINDS = ("b", "c", "d", "o", "x", "X")
_FIXED_KINDS = ("f", "F", "%")
_DEFAULT_PRECISION = 6
_FLOAT_DIGITS = 15
_FLOAT_EXPONENT = 300


def formatted(value: Scalar, specification: str) -> str:
    """As exact text if no more than a width and an alignment are given, and otherwise numerically."""
    form = _SPECIFICATION.fullmatch(specification)
    if form is None or form["kind"] == "s" or not (form["sign"] or form["digits"]):
        return format(str(value), specification)
    if form["kind"] in _INTEGER_KINDS or not (form["kind"] or form["precision"]):
        if not value.is_real() or value != int(value):
            raise InputError(
                f"{quoted(value)} is not an integer, so it has no format {quoted(specification)}."
            )
        return format(int(value), specification)
    if value.is_real():
        return format(_approximation(value, form), specification)
    real = formatted(value.real, form["sign"] + form["digits"])
    imaginary = formatted(value.imag, "+" + form["digits"])
    return format(f"{real}{imaginary}j", (form["alignment"] or ">") + form["width"])


def _approximation(real: Scalar, form: re.Match[str]) -> float | Decimal:
    """A float where that can hold the digits that are asked for, and otherwise a decimal that has more."""
    if not real:
        return 0.0
    precision = int(form["precision"] or _DEFAULT_PRECISION)
    DIGITS.enforce(precision, "the format")
    exponent = math.floor(float(abs(real.accurate_ball(32).real).log()) / math.log(10))
    is_fixed = form["kind"] in _FIXED_KINDS
    # A percentage takes two more places, and the exponent may be off by one.
    places = precision + 2 if is_fixed else precision - exponent + 1
    decimal = _truncated(real, max(places + 2, 0))
    if places + exponent >= _FLOAT_DIGITS or abs(exponent) >= _FLOAT_EXPONENT:
        return decimal
    # Rounded first, since the nearest float may lie on the other side of a tie.
    if is_fixed:
        step = Decimal(1).scaleb(-places if form["kind"] == "%" else -precision)
        return float(decimal.quantize(step, context=Context(2 * _FLOAT_DIGITS, ROUND_HALF_EVEN)))
    digits = precision + 1 if form["kind"] in ("e", "E") else max(precision, 1)
    return float(Context(digits, ROUND_HALF_EVEN).plus(decimal))


def _truncated(real: Scalar, places: int) -> Decimal:
    """A decimal that rounds to fewer places as the number does."""
    scaled = real * 10**places
    whole = math.floor(scaled)
    # A last digit stands for whatever was cut off, so that a rounding cannot mistake it for a tie.
    digits = 10 * whole + (0 if scaled == whole else 5)
    return Decimal(f"{fmpz(digits)}e-{places + 1}")
