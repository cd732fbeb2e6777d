"""Hashes that depend on a number or a field alone, and not on the generators that it is written in."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq, fmpz

from algebra.rings.precision import rising_precision

_ROUNDED_BITS = 96
_SMALL_PRIMES = [prime for prime in range(3, 200) if fmpz(prime).is_prime()]


class Bits(NamedTuple):
    exponent: int
    mantissa: int


def leading_bits(enclosure: Callable[[], acb]) -> tuple[Bits, bool]:
    """Bits that any balls round one non-zero algebraic number agree on, and whether its real part may be 0.

    The bits are those of pi*Re(x) + pi^2*Im(x). That is transcendental, so it lies on no boundary between two
    roundings, and a small enough ball decides.
    """
    for precision in rising_precision():
        with ctx.workprec(_ROUNDED_BITS + precision):
            ball = enclosure()
            pi = arb.pi()
            value = pi * (ball.real + pi * ball.imag)
            if not value.is_finite() or value.contains(0):
                continue
            exponent = _binary_exponent(value.abs_lower())
            if exponent != _binary_exponent(value.abs_upper()):
                continue
            mantissa = (value * arb((1, _ROUNDED_BITS - exponent))).floor().unique_fmpz()
        if mantissa is not None:
            return Bits(exponent, int(mantissa)), ball.real.contains(0)
    raise AssertionError("the precision rises without end")


def _binary_exponent(exact: arb) -> int:
    mantissa, exponent = exact.man_exp()
    return int(exponent) + mantissa.bit_length()


def square_class(value: fmpq) -> tuple[int, ...]:
    """What small primes see of a non-zero rational, once squares and its sign are left out."""
    whole = abs(value.p * value.q)
    symbols = []
    for prime in _SMALL_PRIMES:
        unit = whole
        while unit % prime**2 == 0:
            unit //= prime**2
        symbols.append(int(unit.jacobi(prime)))
    return tuple(symbols)
