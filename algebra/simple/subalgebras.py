"""Subfields and centralisers in a central simple algebra, on rows of rational coordinates."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from algebra.deadline import Deadline, check_time
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.finite.structure_constants import RationalConstants
from algebra.rings.numbers.absolute import absolute, integral_multiplier
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import Span, independent_rows, kernel, orbit, with_pair_sums
from algebra.rings.reading.field_names import field_of_polynomial
from algebra.simple.over_centre import OverCentre, plain_field

Row = list[fmpq]

_SHORT_SOLUTIONS = 40


def times(row: Sequence[int | fmpq], matrix: fmpq_mat) -> Row:
    return (fmpq_mat([list(row)]) * matrix).entries()


def _short_solutions(*conditions: fmpq_mat) -> list[Row]:
    """A reduced basis of the integer rows that all these matrices send to zero."""
    check_time()
    solutions = kernel(fmpq_mat([row for each in conditions for row in each.transpose().tolist()]))
    return fmpq_mat(short_integral_basis(solutions)).tolist() if solutions else []


def twisting_units(algebra: OverCentre, x: Row, image: Row, deadline: Deadline) -> Iterator[Row]:
    """Short units u for which x u is u times the image."""
    constants = algebra.constants
    solutions = _short_solutions(constants.left(x) - constants.right(image))
    # In a matrix algebra the short solutions may all be singular, while most others are not.
    weights = ([(k + 1) ** power for k in range(len(solutions))] for power in range(4))
    mixed = (times(each, fmpq_mat(solutions)) for each in weights if solutions)
    for row in itertools.chain(itertools.islice(with_pair_sums(solutions), _SHORT_SOLUTIONS), mixed):
        deadline.check()
        if constants.is_unit(row):
            yield row


class Subfield(NamedTuple):
    """A field that holds the centre: the `modulus` of an integral generator over Q, and its `powers`."""

    modulus: fmpq_poly
    powers: Span

    @classmethod
    def of(cls, algebra: OverCentre, x: Sequence[fmpq]) -> Subfield | None:
        """What an element generates with the centre, if that is a field."""
        left = algebra.constants.left(x)
        own_powers = orbit(algebra.constants.one_row, left, algebra.degree)
        degree = len(independent_rows([row for power in own_powers for row in algebra.multiples(power)]))
        for shift in itertools.count():
            check_time()
            action = left + algebra.action * shift
            modulus = action.minpoly()
            if [count for _, count in modulus.factor()[1]] != [1]:
                return None
            if modulus.degree() == degree:
                break
        action *= integral_multiplier(modulus)
        return cls(action.minpoly(), Span(orbit(algebra.constants.one_row, action, degree)))

    def row(self, polynomial: fmpq_poly) -> Row:
        return times([polynomial[k] for k in range(self.modulus.degree())], self.powers.rows)

    def orbits(self, algebra: OverCentre, x: Sequence[fmpq], deadline: Deadline) -> Iterator[list[Row]]:
        """For each automorphism that fixes the centre: x, its image, that one's image, and so on."""
        own, central = map(fmpq_poly, self.powers.express([x, algebra.generator]).tolist())
        for image in map(fmpq_poly, pari.automorphisms(self.modulus.coeffs(), deadline)):
            if central(image) % self.modulus != central:
                continue
            cycle = [own]
            while (following := cycle[-1](image) % self.modulus) != own:
                cycle.append(following)
            yield list(map(self.row, cycle))


class Subalgebra(NamedTuple):
    """A simple subalgebra with the same 1. `basis` has the rows of its basis in the larger algebra."""

    algebra: OverCentre
    basis: fmpq_mat

    @classmethod
    def on(cls, larger: OverCentre, rows: Sequence[Row], centre: NumberField, generator: Row) -> Subalgebra:
        span = Span(rows)
        matrices = []
        for row in rows:
            check_time()
            matrices.append(span.express((span.rows * larger.constants.left(row)).tolist()))
        one, own_generator = span.express([larger.constants.one_row, generator]).tolist()
        return cls(OverCentre(RationalConstants(matrices, one), centre, own_generator), span.rows)

    def lifted(self, row: Sequence[fmpq]) -> Row:
        return times(row, self.basis)


def commuting_with(algebra: OverCentre, elements: Sequence[Row]) -> list[Row]:
    return _short_solutions(*(algebra.constants.left(x) - algebra.constants.right(x) for x in elements))


def complement(algebra: OverCentre, generators: Sequence[Row]) -> Subalgebra:
    """The centraliser of a central simple subalgebra. The whole is the tensor product of the two."""
    return Subalgebra.on(algebra, commuting_with(algebra, generators), algebra.field, algebra.generator)


def centraliser(algebra: OverCentre, subfield: Subfield, deadline: Deadline) -> Subalgebra:
    """It has the subfield as its centre."""
    given = field_of_polynomial(subfield.modulus, "y").ring
    field, generator = plain_field(given, deadline)
    row = subfield.row(fmpq_poly(absolute(given).coefficients(generator)))
    return Subalgebra.on(algebra, commuting_with(algebra, [row]), field, row)
