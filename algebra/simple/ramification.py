"""Where a quaternion algebra over a number field ramifies, and the norm equations that split it."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq, fmpq_poly, fmpz

from algebra.deadline import Deadline
from algebra.errors import UndecidedError, VerificationError
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari import requests as pari
from algebra.simple.places import Place, ideals_above, real_places

# A larger norm is computed where it can be stopped.
_QUICK_NORM_BITS = 50_000


def _bad_primes(slots: list[list[fmpq]], modulus: fmpq_poly, deadline: Deadline) -> Iterator[list[fmpz]]:
    """The quickest first, so that a hard factorisation or a slow symbol above 2 loses nothing easy."""
    known = {fmpz(2)}
    cofactors = set()
    for slot in map(fmpq_poly, slots):
        for number in (slot.denom(), _integral_norm(slot, modulus, deadline)):
            primes, rest = easy_primes(number)
            known.update(primes)
            cofactors.add(rest)
    if odd := sorted(known - {2}):
        yield odd
    yield [fmpz(2)]
    for cofactor in sorted(cofactors - {1}):
        new = set(pari.prime_factors(cofactor, deadline)) - known
        yield sorted(new)
        known.update(new)


def _integral_norm(slot: fmpq_poly, modulus: fmpq_poly, deadline: Deadline) -> fmpz:
    """A number with the prime factors of the norm of the slot's numerator."""
    numerator = slot.numer()
    content = numerator.content()
    primitive = numerator // content
    bits = modulus.degree() * primitive.height_bits() + primitive.degree() * modulus.numer().height_bits()
    if bits < _QUICK_NORM_BITS:
        return abs(content * modulus.numer().resultant(primitive))
    return abs(content * pari.norm(modulus.coeffs(), primitive.coeffs(), deadline).p)


def ramified_places(a: AlgebraicNumber, b: AlgebraicNumber, deadline: Deadline) -> Iterator[Place]:
    """The places as they are found. Real ones rest on exact signs, and the others on PARI's local symbols."""
    field = absolute(a.ring)
    both_negative = field.negative_at(a) & field.negative_at(b)
    yield from (place for place in real_places(a.ring) if place.number in both_negative)
    slots = [field.coefficients(a), field.coefficients(b)]
    for primes in _bad_primes(slots, field.polynomial, deadline):
        symbols = pari.hilbert_symbols(field.modulus, slots[0], slots[1], primes, deadline)
        for prime, above in zip(primes, symbols, strict=True):
            for number, symbol in enumerate(above):
                if symbol == -1:
                    yield ideals_above(a.ring, int(prime), deadline)[number]


def solve_norm(
    a: AlgebraicNumber, target: AlgebraicNumber, deadline: Deadline
) -> tuple[AlgebraicNumber, AlgebraicNumber]:
    """u and v with u^2 - a v^2 = target, when the local symbols say that there are some."""
    field = absolute(a.ring)
    found = pari.solve_norm(field.modulus, field.coefficients(a), field.coefficients(target), deadline)
    if found is None:
        raise UndecidedError("PARI found no solution of a norm equation that should have one.")
    u, v = map(field.element, found)
    if u * u - a * v * v != target:
        raise VerificationError("the solution of a norm equation is wrong.")
    return u, v
