"""Local invariants of central simple algebras."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cypari import pari
from cypari._pari import Gen

from algebra.rings.pari.fields import (
    Coefficients,
    Field,
    coefficients_of,
    denominator_of,
    element_of,
    generators,
    ideals_in,
    maximal_order,
    polynomial,
    power_depth,
    prime_factors,
    support,
    without_local_powers,
)


class InvariantRow(NamedTuple):
    """A sum of invariants at an ideal, and an element whose real invariants are still to be added."""

    prime: Gen
    ideal_number: int
    finite_part: Gen
    stand_in: Coefficients | None


def prescribed_slots(
    field: Field, finite: Sequence[tuple[Gen, Gen]], real: Sequence[Gen]
) -> list[Coefficients]:
    """The parameters of a quaternion algebra that ramifies at these places."""
    order = maximal_order(field)
    ideals = [ideals_in(order, field, prime)[int(number)] for prime, number in finite]
    halves = [pari(1) / 2] * len(ideals)
    algebra = order.alginit([2, [ideals, halves], [flag / 2 for flag in real]], "x", 0)
    a = algebra.algsplittingfield()[0].poldisc()
    return [coefficients_of(field, a), coefficients_of(field, algebra.algb())]


def _unramified_invariant(
    order: Gen, ideal: Gen, extension: Sequence[Gen], images: Sequence[Sequence[Gen]], gamma: Gen
) -> Gen:
    """k v(gamma)/n, where the k-th power of sigma is the Frobenius automorphism."""
    degree = len(images)
    valuation = order.idealval(gamma, ideal) % degree
    if not valuation:
        return pari(0)
    residues = order.nfmodprinit(ideal)

    def reduced(coefficients: Sequence[Gen]) -> Gen:
        return polynomial([order.nfmodpr(c, residues) for c in coefficients], "x")

    modulus = reduced(extension)
    conjugates = [reduced(image).Mod(modulus) for image in images]
    frobenius = conjugates[0] ** (ideal[0] ** ideal[3])
    return conjugates.index(frobenius) * valuation / degree


def _stand_in(order: Gen, gamma: Gen, ideal: Gen, doubtful: Sequence[Gen], degree: int) -> Gen:
    """Up to local n-th powers, which are norms: gamma at the ideal, and 1 at the other doubtful ones."""
    # It has to be factored, so it should be small.
    whole = without_local_powers(order, gamma, ideal, degree)
    factors = []
    residues = []
    for other in doubtful:
        depth = power_depth(other, degree)
        if other == ideal:
            depth += order.idealval(whole, ideal)
        factors += [other, depth]
        residues.append(whole if other == ideal else 1)
    modulus = pari.matrix(len(doubtful), 2, factors)
    return order.nfbasistoalg(order.idealchinese(modulus, residues)) * gamma**0


def cyclic_invariants(
    field: Field,
    given_extension: Sequence[Coefficients],
    given_images: Sequence[Sequence[Coefficients]],
    given_gamma: Coefficients,
) -> list[InvariantRow]:
    """A row for each ideal at which the invariant may not be zero.

    At an ideal that may ramify, gamma is replaced by an element that is close to it there and close to 1 at
    the other such ideals. By reciprocity, the invariant is minus the sum of that element's other ones.
    """
    extension = [element_of(field, c) for c in given_extension]
    images = [[element_of(field, c) for c in image] for image in given_images]
    gamma = element_of(field, given_gamma)
    one = gamma**0
    denominators = [denominator_of(c) * one for each in (extension, *images) for c in each]
    bad_primes = support(polynomial(extension, "x").poldisc() * one, *denominators)
    order = maximal_order(field)

    def unramified(element: Gen) -> list[InvariantRow]:
        return [
            InvariantRow(prime, number, _unramified_invariant(order, ideal, extension, images, element), None)
            for prime in support(element)
            if prime not in bad_primes
            for number, ideal in enumerate(ideals_in(order, field, prime))
        ]

    above = {prime: ideals_in(order, field, prime) for prime in bad_primes}
    doubtful = [ideal for ideals in above.values() for ideal in ideals]
    rows = unramified(gamma)
    for prime, ideals in above.items():
        for number, ideal in enumerate(ideals):
            stand_in = _stand_in(order, gamma, ideal, doubtful, len(images))
            elsewhere = sum(row.finite_part for row in unramified(stand_in))
            rows.append(InvariantRow(prime, number, -elsewhere, coefficients_of(field, stand_in)))
    return rows


def local_dimensions(
    field: Field, table: Sequence[Sequence[Sequence[Coefficients]]]
) -> list[tuple[Gen, int, int]]:
    """Rows of prime, ideal number and squared local degree, from the simple quotients of a maximal order."""
    size = len(table)
    order = maximal_order(field)
    matrices = [pari.matrix(size, size, [polynomial(c) for row in matrix for c in row]) for matrix in table]
    algebra = order.alginit(matrices, "x")
    rows = []
    for prime in prime_factors(algebra.algdisc()):
        factors = algebra.algmultable().algtableinit(prime).algsimpledec(1)[1]
        for number, generator in enumerate(generators(field, prime)):
            central = algebra.algalgtobasis(pari([generator.lift(), *[0] * (size - 1)]).Col())
            (simple,) = (factor for factor, project, _ in factors if not (project * central) % prime)
            rows.append((prime, number, int(simple.algdim()) // len(simple.algcenter())))
    return rows
