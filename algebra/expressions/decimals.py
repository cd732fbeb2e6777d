"""Decimals and floats as exact numbers, with how far each one, seen alone, may have been rounded."""

from __future__ import annotations

import math
from decimal import Decimal

from flint import fmpq, fmpz

from algebra.errors import InputError, quoted
from algebra.expressions.limits import DIGITS
from algebra.expressions.tree import Number

DOUBLE_BITS = 53
# Nobody types this many significant digits of an exact number: a machine printed them.
MACHINE_DIGITS = 13
_SHORT_BITS = 8


def decimal(text: str) -> Number:
    """Read an unsigned decimal. 0.3 and 2.75 are exact, but longer ones may be off in the last place.

    >>> decimal("0.707").uncertainty, decimal("2.75").uncertainty, decimal("7.071e4").uncertainty
    (1/1000, None, 10)
    """
    mantissa, _, exponent = text.lower().partition("e")
    whole, point, fraction = mantissa.partition(".")
    shift = fmpz(exponent.lstrip("+") or "0")
    DIGITS.enforce(len(whole + fraction) + int(abs(shift)), quoted(text))
    places = len(fraction) - int(shift)
    last_place = fmpq(10) ** -places
    value = fmpz(whole + fraction) * last_place
    digits = len((whole + fraction).strip("0"))
    if places > 1:
        exact = places == 2 and value.q == 4
    elif not point or digits < 4:
        exact = True
    else:
        # 707.1 and 7.071e4 are multiples of 0.7071, but 4096.0 and 1024.5 are just what they show.
        exact = not exponent and value.q <= 2 and digits < MACHINE_DIGITS
    return Number(value, None if exact else last_place)


def odd_part(number: fmpz) -> int:
    size = abs(int(number))
    return size // (size & -size) if size else 0


def is_short_binary(value: fmpq, bits: int = DOUBLE_BITS) -> bool:
    """Whether it is a number such as 1000, 2.75 or 1/64, which a float holds with many bits to spare."""
    if value.q <= 4 and value.q != 3 and abs(value) < 2 ** min(bits - 10, 40):
        return True
    return odd_part(value.q) == 1 and odd_part(value.p).bit_length() <= min(_SHORT_BITS, bits // 2)


def binary_float(value: float, digits: str | None = None, bits: int = DOUBLE_BITS) -> Number:
    """A float as the binary fraction that it is, as uncertain as the shortest `digits` that print it."""
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number.")
    exact = fmpq(*value.as_integer_ratio())
    if is_short_binary(exact, bits):
        return Number(exact)
    printed = decimal((digits or repr(value)).lstrip("-"))
    return Number(exact, printed.uncertainty or abs(exact) / 2**bits, is_float=True)


def decimal_text(number: Number) -> str:
    """The digits of a rounded number, without its sign, so that it is as uncertain when read again."""
    size = abs(number.value)
    last_place = number.uncertainty or fmpq(1)
    places = len(str(last_place.q)) - len(str(last_place.p))
    if number.is_float or last_place != fmpq(10) ** -places or (size / last_place).q != 1:
        shortest = Decimal(repr(float(size)))
        return f"{shortest:f}" if size < 10**16 else f"{shortest:f}.0"
    digits = str(size / last_place)
    if places < 1:
        return f"{digits[0]}.{digits[1:]}e{len(digits) - 1 - places}"
    digits = digits.rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}"
