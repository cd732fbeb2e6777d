"""An algebra by structure constants. Every algebra converts to one, so what all share is written here."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat

from algebra.errors import InputError, UndecidedError, VerificationError
from algebra.expressions.limits import CHARPOLY_TERMS
from algebra.rings.base import Ring
from algebra.rings.finite.structure_constants import (
    Coordinates,
    RationalConstants,
    StructureConstants,
    terms_of,
)
from algebra.rings.linear.echelon import by_unit_pivots
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.rational_linear import kernel
from algebra.rings.scalars import Scalar
from algebra.values import Value

# Some basis elements are tried first, since they make the shortest conjugators.
_PLAIN_TRIES = 4
_RANDOM_TRIES = 100


def rational_coordinates(element: Sequence[Scalar]) -> list[fmpq]:
    """Coordinates that are known to be rational."""
    return [RATIONALS.lift(x).coordinates()[0] for x in element]


def _rational_relations(rows: fmpq_mat, field: Ring[Scalar]) -> list[Coordinates]:
    relations = []
    for relation in kernel(rows.transpose()):
        last = next(x for x in reversed(relation) if x)
        relations.append(tuple(field.rational(x / last) for x in relation))
    return relations


def _relations(rows: Sequence[Coordinates], field: Ring[Scalar]) -> list[Coordinates]:
    """For each row that depends on earlier ones, the vanishing combination that ends in 1 times it."""
    if all(x.as_rational() is not None for row in rows for x in row):
        return _rational_relations(fmpq_mat(list(map(rational_coordinates, rows))), field)
    vectors = by_unit_pivots(list(zip(*rows, strict=True)), field).kernel(len(rows))
    return list(map(tuple, vectors))


def _reciprocal(number: int, degree: int, scalars: Ring[Scalar]) -> Scalar:
    scalar = scalars.rational(number)
    if not scalar.is_unit():
        raise InputError(
            f"in degree {degree} this divides by {number}, which is no unit of {scalars}.",
            "Take the trace or the determinant in a matrix model.",
        )
    return scalar.inverse()


def refuse_long_charpoly(coordinates: Sequence[Scalar], degree: int) -> None:
    """Its last coefficient is a form of this degree in the coordinates that are different symbols."""
    names = coordinates[0].ring.parameters
    count = len({*names} & {str(x) for x in coordinates if names and x.size()[0] <= 2})
    CHARPOLY_TERMS.enforce(math.comb(count + degree - 1, degree), "the reduced characteristic polynomial")


def from_power_sums(power_sums: Sequence[Scalar], scalars: Ring[Scalar]) -> list[Scalar]:
    """The monic polynomial whose roots have these sums of powers, by Newton's identities."""
    coefficients = [scalars.one]
    for k in range(1, len(power_sums) + 1):
        terms = (c * p for c, p in zip(reversed(coefficients), power_sums, strict=False))
        coefficients.append(-sum(terms, scalars.zero) * _reciprocal(k, len(power_sums), scalars))
    return coefficients


class TableAlgebra(Value):
    """An algebra given by its structure constants. An element is the tuple of its coordinates on `basis`.

    Get one as the `table` of any algebra. `degree` is None unless the scalars are the algebra's centre.

    >>> from algebra import QuaternionAlgebra
    >>> table = QuaternionAlgebra(-1, -7).table
    >>> one, e, f, ef = table.basis
    >>> table.product(f, e), table.reduced_charpoly(f), table.centre_basis()
    ((0, 0, 0, -1), [1, 0, 7], [(1, 0, 0, 0)])
    """

    def __init__(self, constants: StructureConstants, degree: int | None) -> None:
        self._constants = constants
        self.degree = degree

    def _key(self) -> tuple[object, ...]:
        return self._constants, self.degree

    def __repr__(self) -> str:
        return f"<table of an algebra of dimension {self.dimension} over {self.scalars}>"

    @property
    def scalars(self) -> Ring[Scalar]:
        """The commutative ring in which the coordinates lie."""
        return self._constants.scalars

    @property
    def dimension(self) -> int:
        """The number of basis elements."""
        return self._constants.dimension

    @property
    def one(self) -> Coordinates:
        """The identity."""
        return self._constants.one

    @cached_property
    def basis(self) -> list[Coordinates]:
        """The unit vectors."""
        indices = range(self.dimension)
        return [tuple(self.scalars.one if j == k else self.scalars.zero for j in indices) for k in indices]

    def _checked(self, element: Sequence[Scalar | int]) -> Coordinates:
        if len(element) != self.dimension:
            raise InputError(
                f"an element of this algebra has {self.dimension} coordinates, not {len(element)}."
            )
        return tuple(self.scalars.rational(x) if type(x) is int else self.scalars(x) for x in element)

    def product(self, left: Sequence[Scalar | int], right: Sequence[Scalar | int]) -> Coordinates:
        """The product of two elements."""
        return self._constants.multiply(self._checked(left), self._checked(right))

    def _combination(self, coefficients: Sequence[Scalar], elements: Sequence[Coordinates]) -> Coordinates:
        total = [self.scalars.zero] * self.dimension
        for index, coefficient in terms_of(coefficients):
            for k, x in terms_of(elements[index]):
                total[k] += coefficient * x
        return tuple(total)

    def _known_degree(self) -> int:
        if self.degree is None:
            raise InputError(f"the algebra is not central simple over {self.scalars}, so it has no degree.")
        return self.degree

    @cached_property
    def _reduced_traces(self) -> list[Scalar]:
        """Multiplying from the left is `degree` copies of the algebra's matrix model."""
        share = _reciprocal(self._known_degree(), self._known_degree(), self.scalars)
        traces = []
        for row in self._constants.products:
            diagonal = (constant for j, terms in enumerate(row) for k, constant in terms if k == j)
            traces.append(sum(diagonal, self.scalars.zero) * share)
        return traces

    def reduced_trace(self, element: Sequence[Scalar | int]) -> Scalar:
        """The trace of the element's matrix of size `degree`, in any model."""
        traces = self._reduced_traces
        return sum((x * traces[k] for k, x in terms_of(self._checked(element))), self.scalars.zero)

    def reduced_charpoly(self, element: Sequence[Scalar | int]) -> list[Scalar]:
        """The characteristic polynomial of that matrix, leading coefficient first, by Newton's identities."""
        x = self._checked(element)
        refuse_long_charpoly(x, self._known_degree())
        powers = [self.one]
        for _ in range(self._known_degree()):
            powers.append(self._constants.multiply(powers[-1], x))
        coefficients = from_power_sums(list(map(self.reduced_trace, powers[1:])), self.scalars)
        if any(self._combination(coefficients, powers[::-1])):
            raise VerificationError("an element is not a root of its reduced characteristic polynomial.")
        return coefficients

    def reduced_norm(self, element: Sequence[Scalar | int]) -> Scalar:
        """The determinant of that matrix."""
        constant = self.reduced_charpoly(element)[-1]
        return -constant if self._known_degree() % 2 else constant

    def _intertwiners(self, pairs: Sequence[tuple[Coordinates, Coordinates]]) -> list[Coordinates]:
        """A basis of the c with c x = y c for each pair x, y."""
        constants = self._constants
        if not self.scalars.is_field:
            raise InputError(
                f"this needs linear algebra over a field, and {self.scalars} is not known to be one.",
                "It works over number fields, with or without parameters.",
            )
        if pairs and isinstance(constants, RationalConstants):
            conditions = []
            for x, y in pairs:
                defects = constants.right(rational_coordinates(x)) - constants.left(rational_coordinates(y))
                conditions += defects.transpose().tolist()
            return _rational_relations(fmpq_mat(conditions).transpose(), self.scalars)
        space = list(self.basis)
        for x, y in pairs:
            if not space:
                break
            rows = [self._difference(constants.multiply(c, x), constants.multiply(y, c)) for c in space]
            space = [self._combination(relation, space) for relation in _relations(rows, self.scalars)]
        return space

    @staticmethod
    def _difference(left: Coordinates, right: Coordinates) -> Coordinates:
        return tuple(x - y if y else x for x, y in zip(left, right, strict=True))

    def centralizer(self, elements: Sequence[Sequence[Scalar | int]]) -> list[Coordinates]:
        """A basis of the elements that commute with all of these. The scalars have to be a field."""
        return self._intertwiners([(x, x) for x in map(self._checked, elements)])

    def centre_basis(self) -> list[Coordinates]:
        """A basis of the elements that commute with everything."""
        return self.centralizer(self.basis)

    def _inverse(self, element: Coordinates) -> Coordinates | None:
        multiples = [self._constants.multiply(element, each) for each in self.basis]
        relations = _relations([*multiples, self.one], self.scalars)
        if not relations or not relations[-1][-1]:
            return None
        return tuple(-x for x in relations[-1][:-1])

    def _candidates(self, space: Sequence[Coordinates]) -> Iterator[Coordinates]:
        """If the space holds a unit, then most of its elements are units."""
        yield from itertools.islice(space, _PLAIN_TRIES)
        choice = random.Random(0)
        for attempt in range(_RANDOM_TRIES):
            spread = 1 + attempt * math.isqrt(attempt)
            coefficients = [self.scalars.rational(choice.randint(-spread, spread)) for _ in space]
            yield self._combination(coefficients, space)

    def conjugator(self, x: Sequence[Scalar | int], y: Sequence[Scalar | int]) -> Coordinates | None:
        """A unit c with c x c^-1 = y, or None if there is provably none. The scalars have to be a field.

        If c exists, the solutions of z x = y z are c times the centraliser of x, and the centraliser of y
        times c. So a dimension that differs proves that it does not. Otherwise the solutions are searched for
        a unit. In a semisimple algebra there is one; in another, the search may end with UndecidedError.
        """
        source, target = self._checked(x), self._checked(y)
        solutions = self._intertwiners([(source, target)])
        if source == target:
            return self.one
        if any(len(self.centralizer([each])) != len(solutions) for each in (source, target)):
            return None
        for unit in self._candidates(solutions):
            inverse = self._inverse(unit)
            if inverse is None:
                continue
            is_inverse = self.product(unit, inverse) == self.one == self.product(inverse, unit)
            if not is_inverse or self.product(self.product(unit, source), inverse) != target:
                raise VerificationError("the conjugator is wrong.")
            return unit
        raise UndecidedError("no conjugator was found, and it is not proved that there is none.")
