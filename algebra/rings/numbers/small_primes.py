"""The easy part of a factorisation. The rest is for PARI, since nothing interrupts FLINT's factoring."""

from __future__ import annotations

from functools import cache

from flint import fmpq, fmpz

_TRIAL_BOUND = 1 << 16
_WORD_BITS = 64
_SMOOTH_BITS = 15
_MOST_BITS_TRIED = 512


@cache
def _primorial() -> fmpz:
    return fmpz.primorial_ui(fmpz(_TRIAL_BOUND))


def easy_primes(number: fmpz | int) -> tuple[list[fmpz], fmpz]:
    """The prime factors of a positive integer that are found at once, and what is left without them.

    >>> easy_primes(12 * 65537), easy_primes(9 * (2**89 - 1))
    (([2, 3, 65537], 1), ([3], 618970019642690137449562111))
    """
    rest = fmpz(number)
    primes: list[fmpz] = []
    if rest.bit_length() > _WORD_BITS:
        common = rest.gcd(_primorial())
        primes = [prime for prime, _ in common.factor()]
        while common != 1:
            rest //= common
            # Squaring removes a high power in few steps.
            common = rest.gcd(common * common)
    if rest.bit_length() <= _WORD_BITS:
        return sorted(primes + [prime for prime, _ in rest.factor()]), fmpz(1)
    return sorted(primes), rest


def partial_factors(number: fmpz) -> list[tuple[fmpz, int]]:
    """Factors of a positive integer with their exponents. Only the small ones need be primes."""
    if number.bit_length() >= _MOST_BITS_TRIED:
        return [(number, 1)]
    return [(factor, int(exponent)) for factor, exponent in number.factor_smooth(_SMOOTH_BITS)]


def pull_out_powers(value: fmpq, prime: int) -> tuple[fmpq, fmpz]:
    """A positive rational as outside**prime * inside, with a small integer inside if that is easy."""
    outside, inside = fmpq(1, value.q), fmpz(1)
    for whole, weight in ((value.p, 1), (value.q, prime - 1)):
        for factor, exponent in partial_factors(whole):
            outside *= factor ** (exponent * weight // prime)
            inside *= factor ** (exponent * weight % prime)
    return outside, inside


def two_adic_valuation(number: int) -> int:
    return (number & -number).bit_length() - 1
