"""What the local indices of an algebra say about the discriminants of its orders."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping

from flint import fmpq, fmpq_mat, fmpz

from algebra.deadline import Deadline
from algebra.rings.base import cached_on_ring
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.simple.places import Place, ideals_above, real_places


@cached_on_ring
def _known_integers(field: NumberField) -> list[AlgebraicNumber]:
    return [field.one] if field.degree == 1 else []


def integers_of(field: NumberField, deadline: Deadline) -> list[AlgebraicNumber]:
    """A basis of the ring of integers."""
    known = _known_integers(field)
    if not known:
        plain = absolute(field)
        known[:] = list(map(plain.element, pari.integral_basis(plain.modulus, deadline)))
    return list(known)


def field_discriminant(field: NumberField, deadline: Deadline) -> fmpz:
    plain = absolute(field)
    change = fmpq_mat(list(map(plain.coefficients, integers_of(field, deadline))))
    return (fmpq(plain.polynomial.discriminant()) * change.det() ** 2).p


def has_discrete_integers(field: NumberField) -> bool:
    """Whether they are a lattice of complex numbers. Those of other fields come arbitrarily close to 0."""
    return field.degree == 1 or (field.degree == 2 and not absolute(field).real_places)


def maximal_discriminant(local_indices: Mapping[Place, int], degree: int) -> fmpz:
    """The norm of the discriminant of every maximal order (Reiner, Maximal Orders)."""
    dimension = degree**2
    factors = (fmpz(place.norm or 1) ** (dimension - dimension // m) for place, m in local_indices.items())
    return math.prod(factors, start=fmpz(1))


def smallest_ideals(field: NumberField, count: int, deadline: Deadline) -> list[Place]:
    """So many prime ideals, in the order of their norms."""
    found: list[Place] = []
    for prime in (number for number in itertools.count(2) if fmpz(number).is_prime()):
        if len(found) == count and prime > (found[-1].norm or 0):
            break
        found = sorted(found + ideals_above(field, prime, deadline), key=lambda x: x.norm or 0)[:count]
    return found


def least_discriminant(field: NumberField, degree: int, deadline: Deadline) -> fmpz:
    """The least of those norms among the division algebras of this degree over the field.

    The invariants add up to zero, so each full power of a prime in the degree divides two local indices at
    least. Two suffice, and the smallest places cost least.
    """
    powers = [int(prime) ** int(exponent) for prime, exponent in fmpz(degree).factor()]
    finite = smallest_ideals(field, 2 * len(powers), deadline) if powers else []
    # A real place has no index above 2.
    with_real = finite + real_places(field)
    choices = [itertools.combinations(with_real if power == 2 else finite, 2) for power in powers]

    def discriminant(pairs: tuple[tuple[Place, Place], ...]) -> fmpz:
        indices: dict[Place, int] = {}
        for power, pair in zip(powers, pairs, strict=True):
            indices |= {place: indices.get(place, 1) * power for place in pair}
        return maximal_discriminant(indices, degree)

    return min(map(discriminant, itertools.product(*choices)))
