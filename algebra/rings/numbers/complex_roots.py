"""Balls round the roots of a rational polynomial. Finding them can take seconds, so they are kept."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import acb, ctx, fmpq_poly, fmpz, fmpz_poly

from algebra.rings.precision import rising_precision

# Requests for similar precisions share one answer.
_LEAST_BITS = 256


@lru_cache(maxsize=64)
def _roots(coefficients: tuple[fmpz, ...], bits: int) -> tuple[acb, ...]:
    with ctx.workprec(bits):
        # FLINT's stub leaves the multiplicities out.
        found: list[tuple[acb, int]] = fmpz_poly(list(coefficients)).complex_roots()  # type: ignore[assignment]
    return tuple(root for root, _ in found)


def complex_roots(polynomial: fmpq_poly) -> tuple[acb, ...]:
    """Disjoint balls, accurate to the working precision. A real root's imaginary part is exactly zero."""
    bits = max(_LEAST_BITS, 1 << (ctx.prec - 1).bit_length())
    return _roots(tuple(polynomial.numer().coeffs()), bits)


def are_one_root(polynomial: fmpq_poly, first: Callable[[], acb], second: Callable[[], acb]) -> bool:
    """Whether two roots of the polynomial, each given by its balls, are the same."""
    for precision in rising_precision():
        with ctx.workprec(precision):
            balls = first(), second()
            if not balls[0].overlaps(balls[1]):
                return False
            near = [root for root in complex_roots(polynomial) if any(map(root.overlaps, balls))]
        if len(near) == 1:
            break
    return True
