"""Hasse invariants as users prescribe them, and the makings of a cyclic algebra that has them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import TypeAlias

from flint import fmpq, fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, UndecidedError, at, quoted, whole_number
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import ALGEBRA_DIMENSION, FIELD_DEGREE
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.reading.evaluation import exact
from algebra.simple.central import Invariants, added_invariants
from algebra.simple.place_names import PlaceName, PlaceReader
from algebra.simple.places import Place, real_places

# The keys of a mapping cannot vary in type, so the usual kinds are listed.
GivenInvariants: TypeAlias = (
    "Mapping[Place, Expression] | Mapping[str, Expression] | Mapping[int, Expression] "
    "| Mapping[PlaceName, Expression] | Iterable[tuple[PlaceName, Expression]]"
)


def read_invariants(given: GivenInvariants, reader: PlaceReader) -> Invariants:
    pairs = list(
        given.items() if isinstance(given, Mapping) else given if isinstance(given, Iterable) else [given]
    )
    invariants: Invariants = {}
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(
                f"{quoted(pair)} is not a place with its invariant.", 'Write {7: "1/3", 13: "2/3"}.'
            )
        with at(f"place {quoted(pair[0])}"):
            place = reader(pair[0])
            value = exact(exact_node(pair[1])).as_rational()
            if value is None or (place.is_real and value.q > 2):
                raise InputError("an invariant is a fraction, and at a real place it is 0 or 1/2.")
            if place in invariants:
                raise InputError(f"{place} is given twice.")
        invariants[place] = value
    total = sum(invariants.values(), fmpq(0))
    if total.q != 1:
        raise InputError(f"the invariants add up to {total}, and those of an algebra to a whole number.")
    return added_invariants(invariants)


def degree_for(invariants: Invariants, degree: int | None, field: NumberField) -> int:
    index = math.lcm(*(int(value.q) for value in invariants.values()))
    degree = index if degree is None else whole_number(degree, "the degree", least=1)
    if degree % index:
        raise InputError(f"the degree {degree} is no multiple of the index, which is {index}.")
    ALGEBRA_DIMENSION.enforce(degree**2, "the algebra")
    FIELD_DEGREE.enforce(degree * field.degree, "the extension")
    return degree


def splitting_field(
    field: NumberField, degree: int, invariants: Invariants, deadline: Deadline
) -> list[list[AlgebraicNumber]]:
    """The polynomial and the sigma of a cyclic extension whose local degrees are large enough."""
    plain = absolute(field)
    finite = [(place.prime, place.number, int(x.q)) for place, x in invariants.items() if not place.is_real]
    real = [place in invariants for place in real_places(field)]
    found = pari.cyclic_extension(plain.modulus, degree, finite, real, deadline)
    if found is None:
        raise UndecidedError("no cyclic extension with these local degrees was found.")
    return [list(map(plain.element, polynomial)) for polynomial in found]


def gamma_for(
    wanted: Invariants,
    field: NumberField,
    degree: int,
    invariants_of: Callable[[AlgebraicNumber], Invariants],
    deadline: Deadline,
) -> AlgebraicNumber:
    """The invariants are a homomorphism in gamma, so its exponents on some units solve linear congruences."""
    if not wanted:
        return field.one
    plain = absolute(field)
    known = cache(invariants_of)
    primes = {place.prime for place in wanted if not place.is_real}
    # Other primes may be needed, such as those that generate the class group.
    spare = (number for number in itertools.count(2) if fmpz(number).is_prime())
    while True:
        units = list(map(plain.element, pari.units_outside(plain.modulus, sorted(primes), deadline)))
        places = sorted({*wanted, *(place for unit in units for place in known(unit))})
        rows = [[int(known(unit).get(place, 0) * degree) for unit in units] for place in places]
        right = [int(wanted.get(place, 0) * degree) for place in places]
        exponents = pari.solve_modulo(rows, right, degree, deadline)
        if exponents is not None:
            return math.prod(
                (x ** (k % degree) for x, k in zip(units, exponents, strict=True)), start=field.one
            )
        primes.update(itertools.islice(spare, 1 + len(primes) // 2))
