"""Number fields in PARI. A field is a monic integral polynomial in y, and an element is its coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from cypari import pari
from cypari._pari import Gen

Field = tuple[Gen, ...]
Coefficients = Sequence[Gen]


def polynomial(coefficients: Sequence[Gen | int], variable: str = "y") -> Gen:
    return pari(list(coefficients)).Polrev(variable)


def element_of(field: Field, coefficients: Sequence[Gen | int]) -> Gen:
    return polynomial(coefficients).Mod(polynomial(field))


def coefficients_of(field: Field, element: Gen) -> list[Gen]:
    return [element.liftall().polcoef(k, "y") for k in range(len(field) - 1)]


@lru_cache(maxsize=256)
def _order(field: Field, primes: tuple[Gen, ...]) -> Gen:
    """An order that is maximal at the given primes, which spares factoring the discriminant."""
    pari.setrand(1)
    return pari([polynomial(field), list(primes)]).nfinit()


@lru_cache(maxsize=64)
def maximal_order(field: Field) -> Gen:
    return polynomial(field).nfinit()


@lru_cache(maxsize=4096)
def _ideals(field: Field, prime: Gen) -> list[Gen]:
    order = _order(field, (prime,))
    pari.setrand(1)
    return list(order.idealprimedec(prime))


def generators(field: Field, prime: Gen) -> list[Gen]:
    return [_order(field, (prime,)).nfbasistoalg(ideal[1]) for ideal in _ideals(field, prime)]


def ideals_in(order: Gen, field: Field, prime: Gen) -> list[Gen]:
    """Another order's ideals above a prime, in our numbering."""
    ideals = order.idealprimedec(prime)
    numbered = []
    for generator in generators(field, prime):
        holding = (ideal for ideal in ideals if not generator or order.idealval(generator, ideal) > 0)
        numbered.append(next(holding))
    return numbered


def prime_factors(number: Gen) -> list[Gen]:
    return list(abs(number).factor()[0])


def norm(field: Field, coefficients: Coefficients) -> Gen:
    return element_of(field, coefficients).norm()


def denominator_of(element: Gen) -> Gen:
    """The common denominator of the element's coefficients."""
    return element.lift().content().denominator()


def support(*elements: Gen) -> list[Gen]:
    """The rational primes below every ideal at which one of the elements is not a unit."""
    primes = set()
    for element in elements:
        primes.update(prime_factors(element.norm().numerator()))
        primes.update(prime_factors(denominator_of(element)))
    return sorted(primes)


def ideals_above(field: Field, prime: Gen) -> list[tuple[Coefficients, Gen, Gen]]:
    """Each one's second generator, ramification index and residue degree."""
    pairs = zip(generators(field, prime), _ideals(field, prime), strict=True)
    return [(coefficients_of(field, generator), ideal[2], ideal[3]) for generator, ideal in pairs]


def common_valuations(field: Field, elements: Sequence[Coefficients], prime: Gen) -> list[Gen]:
    """At each ideal above the prime, the least valuation of the elements."""
    order = _order(field, (prime,))
    return [
        min(order.idealval(element_of(field, x), ideal) for x in elements) for ideal in _ideals(field, prime)
    ]


def power_depth(ideal: Gen, exponent: int) -> Gen:
    """A unit that is 1 modulo this power of the ideal is a local power with that exponent."""
    prime = ideal[0]
    ramification = ideal[2]
    if exponent % prime:
        return 1
    return 1 + ramification * pari(exponent).valuation(prime) + (ramification / (prime - 1)).floor()


def without_local_powers(order: Gen, element: Gen, ideal: Gen, exponent: int) -> Gen:
    """A small integer of valuation below n, the exponent, that is the element times a local n-th power."""
    prime = ideal[0]
    one = element**0
    content = order.nfalgtobasis(element).content()
    rational_powers = int(content.numerator().valuation(prime)) // exponent
    element *= (content.denominator() / prime**rational_powers) ** exponent
    powers = int(order.idealval(element, ideal)) // exponent
    # PARI keeps with each ideal an element that has a simple pole there, and no other, once divided by p.
    pole = order.nfbasistoalg(ideal[4][0] if ideal[4].type() == "t_MAT" else ideal[4]) * one / prime
    coordinates = order.nfalgtobasis(element * pole ** (powers * exponent))
    modulus = prime ** (exponent + power_depth(ideal, exponent))
    return order.nfbasistoalg(coordinates.Mod(modulus).centerlift()) * one


def local_symbol(order: Gen, a: Gen, b: Gen, ideal: Gen) -> Gen:
    """Above 2, nfhilbert takes time that is exponential in the valuations of its arguments."""
    return order.nfhilbert(*(without_local_powers(order, x, ideal, 2) for x in (a, b)), ideal)


def _symbols(field: Field, a: Gen, b: Gen, prime: Gen) -> list[Gen]:
    return [local_symbol(_order(field, (prime,)), a, b, ideal) for ideal in _ideals(field, prime)]


def hilbert_symbols(field: Field, a: Coefficients, b: Coefficients, primes: Sequence[Gen]) -> list[list[Gen]]:
    return [_symbols(field, element_of(field, a), element_of(field, b), prime) for prime in primes]


def simplified_field(field: Field) -> list[Coefficients]:
    """A smaller polynomial for the field, and the old generator in terms of the new one."""
    smaller, generator = polynomial(field).polredbest(1)
    return [list(smaller.Vecrev()), coefficients_of(field, generator)]


def padic_roots(field: Field, prime: Gen, digits: Gen) -> list[Gen]:
    return [root.lift() for root in polynomial(field).polrootspadic(prime, int(digits))]


def local_integers(field: Field, prime: Gen) -> list[Coefficients]:
    """A basis of an order that is maximal at the prime."""
    return [coefficients_of(field, x) for x in _order(field, (prime,)).nf_get_zk()]


def integral_basis(field: Field) -> list[Coefficients]:
    return [coefficients_of(field, x) for x in maximal_order(field).nf_get_zk()]


def automorphisms(field: Field) -> list[Coefficients]:
    return [coefficients_of(field, x) for x in polynomial(field).nfgaloisconj()]
