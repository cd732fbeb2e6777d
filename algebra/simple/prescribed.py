"""Hasse invariants as users prescribe them, and the polynomials of a cyclic algebra that has them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from flint import fmpq

from algebra.deadline import Deadline
from algebra.errors import InputError, at, quoted, whole_number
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


def cyclic_data(
    field: NumberField, degree: int, invariants: Invariants, deadline: Deadline
) -> list[list[AlgebraicNumber]]:
    """PARI's extension, sigma and gamma, as polynomials in x. The caller checks their invariants."""
    plain = absolute(field)
    finite = [(place.prime, place.number, x) for place, x in invariants.items() if not place.is_real]
    real = [invariants.get(place, fmpq(0)) for place in real_places(field)]
    found = pari.prescribed_cyclic(plain.modulus, degree, finite, real, deadline)
    return [list(map(plain.element, polynomial)) for polynomial in found]
