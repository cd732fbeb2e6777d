"""Commutative algebras of finite dimension over Q, which may have nilpotents and idempotents."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpq_poly

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.rings.base import Element, NumberLike, Rational
from algebra.rings.finite.base import ClosedRing
from algebra.rings.finite.structure_constants import RationalConstants
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.rational_linear import Span, identity, independent_rows, kernel, orbit
from algebra.rings.reading.field_names import field_of_polynomial
from algebra.rings.scalars import Scalar
from algebra.values import Value

_SMALL_DIMENSION = 32


class ArtinRing(ClosedRing["ArtinElement"]):
    """A commutative ring of finite `dimension` over Q. Build one with `quotient_ring`.

    Two are equal when their fields of `constants` are, and the same `variables` obey the same relations.

    >>> from algebra import quotient_ring
    >>> ring = quotient_ring("y^2")
    >>> ring.basis, ring("1/(1 + y)"), ring == quotient_ring("3*y^2")
    ([1, y], 1 - y, True)
    """

    def __init__(
        self,
        table: Sequence[fmpq_mat],
        nodes: Sequence[tree.Node],
        title: str,
        constants: NumberField = RATIONALS,
        variables: Mapping[str, Sequence[fmpq]] | None = None,
    ) -> None:
        """The basis is that of `constants` times 1, and then times each further basis element over them."""
        self.dimension = len(table)
        self._structure = RationalConstants(table, [fmpq(int(k == 0)) for k in range(self.dimension)])
        self.nodes = tuple(nodes)
        self.title = title
        self.constants = constants
        self._variable_rows = dict(variables or {})

    def __repr__(self) -> str:
        return self.title

    def _key(self) -> tuple[object, ...]:
        """Only what does not depend on the generators of the constants."""
        return self.dimension, sorted(self._variable_rows), self.constants

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ArtinRing):
            return NotImplemented
        return other is self or self._change_from(other) is not None

    __hash__ = Value.__hash__

    def _change_from(self, other: ArtinRing) -> fmpq_mat | None:
        """The matrix that takes an equal ring's coordinates to ours, or None if the rings differ."""
        if self._key() != other._key():
            return None
        block = [self.constants.lift(number).coordinates() for number in other.constants.basis]
        change = fmpq_mat(self.dimension, self.dimension)
        for start in range(0, self.dimension, len(block)):
            for i, j in itertools.product(range(len(block)), repeat=2):
                change[start + i, start + j] = block[i][j]
        if any(other.variables[name].row * change != x.row for name, x in self.variables.items()):
            return None
        if fmpq_mat(block) == identity(len(block)):
            has_same_products = self.table == other.table
        else:
            pairs = zip(other.table, change.tolist(), strict=True)
            has_same_products = all(own * change == change * self._structure.left(row) for own, row in pairs)
        return change if has_same_products else None

    @cached_property
    def variables(self) -> dict[str, ArtinElement]:
        """The variables of the relations, by name."""
        return {name: self.from_coordinates(row) for name, row in self._variable_rows.items()}

    @property
    def names(self) -> dict[str, Scalar]:
        """The variables, and the names of the constants' generators."""
        return {**self.constants.names, **self.variables}

    @property
    def table(self) -> tuple[fmpq_mat, ...]:
        """Row j of matrix i is the product of basis elements i and j."""
        return self._structure.matrices

    @property
    def flat_table(self) -> fmpq_mat:
        """Row i has the entries of `table[i]`."""
        return self._structure.flat

    def action_of(self, row: fmpq_mat) -> fmpq_mat:
        """The combination of the table's matrices with these coefficients."""
        return self._structure.left(row.entries())

    def from_coordinates(self, coordinates: Sequence[Rational]) -> ArtinElement:
        """The element with these coefficients on the `basis`. Missing ones at the end are zero."""
        zeros = [0] * (self.dimension - len(coordinates))
        return ArtinElement(self, fmpq_mat(1, self.dimension, [*coordinates, *zeros]))

    @property
    def _numbers(self) -> NumberField:
        return self.constants

    def rational(self, value: Rational) -> ArtinElement:
        return self.from_coordinates([value])

    def _lift(self, element: Element) -> ArtinElement:
        if isinstance(element, ArtinElement):
            change = self._change_from(element.ring)
            if change is not None:
                return ArtinElement(self, element.row * change)
        number = element.as_number() if isinstance(element, Scalar) else None
        if number is None or number not in self.constants:
            raise self._lacks(element)
        return self.from_coordinates(self.constants.lift(number).coordinates())

    @cached_property
    def basis(self) -> list[ArtinElement]:
        """A basis over Q. It starts with 1."""
        return list(map(self.from_coordinates, identity(self.dimension).tolist()))

    @cached_property
    def radical(self) -> list[ArtinElement]:
        """A basis over Q of the nilpotent elements: in characteristic 0, the kernel of the trace form."""
        vectors = kernel(self._structure.trace_form)
        if not vectors:
            return []
        return list(map(self.from_coordinates, fmpq_mat(vectors).rref()[0].tolist()))

    def _candidates(self) -> Iterator[tuple[str, ArtinElement]]:
        yield from self.variables.items()
        if self.dimension <= _SMALL_DIMENSION:
            yield from (("t", element) for element in self.basis)
        else:
            # Trying the whole basis is too slow, and the powers of a random element are too large.
            for spread in (1, 2, 3):
                yield "t", sum((x * spread**k for k, x in enumerate(self.variables.values())), self.zero)
        choice = random.Random(0)
        for spread in itertools.count(1):
            yield "t", self.from_coordinates([choice.randint(-spread, spread) for _ in self.table])

    @cached_property
    def fibres(self) -> list[Fibre]:
        """One for each maximal ideal. The ring is the product of their local rings."""
        reduced = self.dimension - len(self.radical)
        for name, element in self._candidates():  # noqa: B007
            check_time()
            minimal = element.multiplication_matrix().minpoly()
            factors = [(each / each.leading_coefficient(), power) for each, power in minimal.factor()[1]]
            if sum(factor.degree() for factor, _ in factors) == reduced:
                break
        # Modulo the radical, everything is a polynomial in this element.
        rows = orbit(self.one.coordinates(), element.multiplication_matrix(), minimal.degree())
        powers = Span([*rows[:reduced], *(x.coordinates() for x in self.radical)])
        all_powers = fmpq_mat(rows)
        fibres = []
        for factor, power in sorted(factors, key=lambda pair: (pair[0].degree(), pair[0].coeffs())):
            # The selector is 1 modulo this factor's power, and 0 modulo the others.
            others = minimal // factor**power
            common, inverse, _ = others.xgcd(factor**power)
            selector = others * inverse / common[0]
            idempotent = ArtinElement(self, fmpq_mat([[selector[k] for k in range(len(rows))]]) * all_powers)
            root = field_of_polynomial(factor, name)
            fibres.append(Fibre(self, root, factor, element, idempotent, powers, reduced))
        return fibres

    @property
    def residue_fields(self) -> list[NumberField]:
        """The quotient by each maximal ideal."""
        return [fibre.field for fibre in self.fibres]

    @property
    def local_rings(self) -> list[ArtinRing]:
        """The localisation at each maximal ideal."""
        return [fibre.local_ring() for fibre in self.fibres]


def _fibre(ring: ArtinRing, position: int) -> Fibre:
    return ring.fibres[position]


@dataclass(frozen=True, eq=False)
class Fibre(Value):
    """A maximal ideal of an Artin ring: the radical together with polynomial(element).

    In the residue `field`, element is `root`.

    >>> from algebra import quotient_ring
    >>> [fibre.reduce("1 + y") for fibre in quotient_ring("y^2*(y - 1)").fibres]
    [2, 1]
    """

    ring: ArtinRing
    root: AlgebraicNumber
    polynomial: fmpq_poly
    element: ArtinElement
    idempotent: ArtinElement
    _powers: Span
    _reduced_dimension: int

    def _key(self) -> tuple[object, ...]:
        return self.ring, self.idempotent

    def __reduce__(self) -> tuple[Callable[..., Fibre], tuple[object, ...]]:
        return _fibre, (self.ring, self.ring.fibres.index(self))

    @property
    def field(self) -> NumberField:
        """The residue field."""
        return self.root.ring

    def __repr__(self) -> str:
        if not self.ring.variables and self.ring.dimension == 1:
            return "(0)"
        values = ((name, self.reduce(x)) for name, x in self.ring.variables.items())
        equations = [f"{name} = {value}" for name, value in values if str(value) != name]
        if self.field.degree > 1:
            equations.append(f"{self.field.name} = 0")
        return ", ".join(equations) if equations else f"{self.element} = {self.root}"

    def reduce(self, value: NumberLike) -> AlgebraicNumber:
        """The image of an element in the residue field."""
        coefficients = self._powers.express([self.ring(value).coordinates()]).entries()
        return value_at(coefficients[: self._reduced_dimension], self.root)

    def lift(self, number: AlgebraicNumber) -> ArtinElement:
        """An element that reduces to the number here, and to zero at every other fibre."""
        return self.idempotent * value_at(self.field.lift(number).coordinates(), self.element)

    def local_ring(self) -> ArtinRing:
        """The localisation, which is the multiples of the idempotent."""
        images = [x * self.idempotent for x in self.ring.basis]
        kept = independent_rows([x.coordinates() for x in images])
        span = Span([images[k].coordinates() for k in kept])

        def coordinates(elements: Sequence[ArtinElement]) -> fmpq_mat:
            return span.express([(x * self.idempotent).coordinates() for x in elements])

        table = [coordinates([images[i] * images[j] for j in kept]) for i in kept]
        variables = {name: coordinates([x]).entries() for name, x in self.ring.variables.items()}
        nodes = [self.ring.nodes[k] for k in kept]
        return ArtinRing(table, nodes, f"{self.ring} at {self}", self.ring.constants, variables)


class ArtinElement(Scalar):
    """An element of an `ArtinRing`. `row` has its coordinates over Q, as a FLINT matrix.

    >>> from algebra import quotient_ring
    >>> y = quotient_ring("y^3")("y")
    >>> (1 + y).inverse(), y.is_unit(), (y * y).coordinates()
    (1 - y + y^2, False, [0, 0, 1])
    """

    __slots__ = ("_matrix", "ring", "row")
    ring: ArtinRing

    def __init__(self, ring: ArtinRing, row: fmpq_mat) -> None:
        self.ring = ring
        self.row = row
        self._matrix: fmpq_mat | None = None

    def __reduce__(self) -> tuple[Callable[..., ArtinElement], tuple[object, ...]]:
        return ArtinRing.from_coordinates, (self.ring, self.coordinates())

    def _own_hash(self) -> int:
        # An equal ring may have other coordinates over Q, but it has the same ones over the constants.
        entries = self.coordinates()
        field = self.ring.constants
        starts = range(0, len(entries), field.degree)
        return hash(tuple(field.from_coordinates(entries[k : k + field.degree]) for k in starts))

    def coordinates(self) -> list[fmpq]:
        """The rational coefficients on the ring's basis."""
        return self.row.entries()

    def _add(self, other: ArtinElement) -> ArtinElement:
        return ArtinElement(self.ring, self.row + other.row)

    def _multiply(self, other: ArtinElement) -> ArtinElement:
        check_time()
        if self._matrix is None and other._matrix is not None:
            return ArtinElement(self.ring, self.row * other._matrix)
        return ArtinElement(self.ring, other.row * self.multiplication_matrix())

    def __neg__(self) -> ArtinElement:
        return ArtinElement(self.ring, -self.row)

    def __bool__(self) -> bool:
        return self.row != self.ring.zero.row

    def _lowered(self) -> AlgebraicNumber | None:
        entries = self.row.entries()
        field = self.ring.constants
        if any(entries[field.degree :]):
            return None
        return field.from_coordinates(entries[: field.degree])

    def size(self) -> tuple[int, int, int]:
        return 1, max(c.height_bits() for c in self.row.entries()), 0

    def multiplication_matrix(self) -> fmpq_mat:
        """The rational matrix that multiplies a row of coordinates by this element."""
        if self._matrix is None:
            self._matrix = self.ring.action_of(self.row)
        return self._matrix

    def inverse(self) -> ArtinElement:
        try:
            column = self.multiplication_matrix().transpose().solve(self.ring.one.row.transpose())
        except ZeroDivisionError:
            raise NotInvertibleError(f"{quoted(self)} is not a unit of {self.ring}.") from None
        return ArtinElement(self.ring, column.transpose())

    def conjugate(self) -> ArtinElement:
        """A rational number itself. The ring has no other complex conjugation."""
        if self.as_rational() is None:
            raise InputError(f"{self.ring} has no complex conjugation.")
        return self

    def node(self) -> tree.Node:
        pairs = zip(self.row.entries(), self.ring.nodes, strict=True)
        return tree.add(tree.multiply(tree.Number(c), name) for c, name in pairs)
