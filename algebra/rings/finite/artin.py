"""Commutative algebras of finite dimension over Q, which may have nilpotents and idempotents."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.rings.base import Ring, Scalar
from algebra.rings.numbers.number_fields import RATIONALS, AlgebraicNumber, NumberField
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.rational_linear import Span, independent_rows, kernel, orbit
from algebra.rings.reading.field_names import field_of_polynomial

_SMALL_DIMENSION = 32


class ArtinRing(Ring):
    """Row j of table[i] is the product of basis elements i and j. The basis starts with that of `constants`.

    Build one with `quotient_ring`.
    """

    level = 2

    def __init__(
        self,
        table: Sequence[fmpq_mat],
        nodes: Sequence[tree.Node],
        title: str,
        constants: NumberField = RATIONALS,
        variables: Mapping[str, Sequence[fmpq]] | None = None,
    ) -> None:
        self.table, self.nodes, self.title, self.constants = tuple(table), tuple(nodes), title, constants
        self.dimension = len(self.table)
        self.variables = {name: self.from_coordinates(vector) for name, vector in (variables or {}).items()}

    def __repr__(self) -> str:
        return self.title

    @property
    def names(self) -> dict[str, Any]:
        return self.constants.names | self.variables

    @cached_property
    def flat_table(self) -> fmpq_mat:
        return fmpq_mat([matrix.entries() for matrix in self.table])

    def action_of(self, row: fmpq_mat) -> fmpq_mat:
        """The combination of the table's matrices with these coefficients."""
        size = self.dimension
        # Flattening a large table costs more than it saves.
        if size <= _SMALL_DIMENSION:
            return fmpq_mat(size, size, (row * self.flat_table).entries())
        terms = (matrix * c for matrix, c in zip(self.table, row.entries(), strict=True) if c)
        return sum(terms, fmpq_mat(size, size))

    def from_coordinates(self, coordinates: Sequence[Any]) -> ArtinElement:
        return ArtinElement(
            self, fmpq_mat(1, self.dimension, [*coordinates, *[0] * (self.dimension - len(coordinates))])
        )

    def rational(self, value: fmpq | int) -> ArtinElement:
        return self.from_coordinates([value])

    def _join(self, other: Ring) -> Ring:
        if not isinstance(other, NumberField):
            raise self._separate_from(other)
        return self

    def tree_of(self, value: object) -> tree.Node:
        return exact_node(value)

    def _lift(self, element: Any) -> ArtinElement:
        if (number := element.as_number()) is None or number not in self.constants:
            raise self._lacks(element)
        return self.from_coordinates(self.constants.lift(number).coordinates())

    @cached_property
    def basis(self) -> list[ArtinElement]:
        return [self.from_coordinates([0] * k + [1]) for k in range(self.dimension)]

    @cached_property
    def radical(self) -> list[ArtinElement]:
        """A basis over Q of the nilpotent elements: in characteristic 0, the kernel of the trace form."""
        traces = fmpq_mat([[sum(matrix[k, k] for k in range(self.dimension))] for matrix in self.table])
        vectors = kernel(fmpq_mat([(matrix * traces).entries() for matrix in self.table]))
        return list(map(self.from_coordinates, fmpq_mat(vectors).rref()[0].tolist())) if vectors else []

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
            factors = [
                (factor / factor.leading_coefficient(), power) for factor, power in minimal.factor()[1]
            ]
            if sum(factor.degree() for factor, _ in factors) == reduced:
                break
        # Modulo the radical, everything is a polynomial in this element.
        rows = orbit(self.one.coordinates(), element.multiplication_matrix(), minimal.degree())
        powers, all_powers = Span([*rows[:reduced], *(x.coordinates() for x in self.radical)]), fmpq_mat(rows)
        fibres = []
        for factor, power in sorted(factors, key=lambda pair: (pair[0].degree(), pair[0].coeffs())):
            others = minimal // factor**power
            common, inverse, _ = others.xgcd(factor**power)
            selector = others * inverse / common[0]
            idempotent = ArtinElement(self, fmpq_mat([[selector[k] for k in range(len(rows))]]) * all_powers)
            fibres.append(
                Fibre(self, field_of_polynomial(factor, name), factor, element, idempotent, powers, reduced)
            )
        return fibres

    @property
    def residue_fields(self) -> list[NumberField]:
        return [fibre.field for fibre in self.fibres]

    @property
    def local_rings(self) -> list[ArtinRing]:
        return [fibre.local_ring() for fibre in self.fibres]


@dataclass(frozen=True, eq=False)
class Fibre:
    """A maximal ideal: the radical together with polynomial(element).

    In the residue field, element is `root`.
    """

    ring: ArtinRing
    root: AlgebraicNumber
    polynomial: fmpq_poly
    element: ArtinElement
    idempotent: ArtinElement
    _powers: Span
    _reduced_dimension: int

    @property
    def field(self) -> NumberField:
        return self.root.ring

    def __repr__(self) -> str:
        values = ((name, self.reduce(x)) for name, x in self.ring.variables.items())
        where = [f"{name} = {value}" for name, value in values if str(value) != name]
        if not self.ring.variables and self.ring.dimension == 1:
            return "(0)"
        return (
            ", ".join(where + [f"{self.field.name} = 0"] * (self.field.degree > 1))
            or f"{self.element} = {self.root}"
        )

    def reduce(self, value: Any) -> AlgebraicNumber:
        coefficients = self._powers.coordinates([self.ring(value).coordinates()])
        assert coefficients is not None
        return self.field.one * value_at(coefficients.entries()[: self._reduced_dimension], self.root)

    def lift(self, number: AlgebraicNumber) -> ArtinElement:
        """An element that reduces to the number here, and to zero at every other fibre."""
        return self.idempotent * value_at(self.field.lift(number).coordinates(), self.element)

    def local_ring(self) -> ArtinRing:
        """The localisation, which is the multiples of the idempotent."""
        images = [x * self.idempotent for x in self.ring.basis]
        kept = independent_rows([x.coordinates() for x in images])
        span = Span([images[k].coordinates() for k in kept])

        def coordinates(elements: Sequence[ArtinElement]) -> Any:
            return span.coordinates([(x * self.idempotent).coordinates() for x in elements])

        table = [coordinates([images[i] * images[j] for j in kept]) for i in kept]
        variables = {name: coordinates([x]).entries() for name, x in self.ring.variables.items()}
        return ArtinRing(
            table,
            [self.ring.nodes[k] for k in kept],
            f"{self.ring} at {self}",
            self.ring.constants,
            variables,
        )


class ArtinElement(Scalar):
    __slots__ = ("_matrix", "ring", "row")
    ring: ArtinRing

    def __init__(self, ring: ArtinRing, row: fmpq_mat) -> None:
        self.ring, self.row = ring, row
        self._matrix: fmpq_mat | None = None

    def coordinates(self) -> list[fmpq]:
        return self.row.entries()

    def _add(self, other: ArtinElement) -> Any:
        return ArtinElement(self.ring, self.row + other.row)

    def _multiply(self, other: ArtinElement) -> Any:
        check_time()
        if self._matrix is None and other._matrix is not None:
            return ArtinElement(self.ring, self.row * other._matrix)
        return ArtinElement(self.ring, other.row * self.multiplication_matrix())

    def __neg__(self) -> Any:
        return ArtinElement(self.ring, -self.row)

    def __bool__(self) -> bool:
        return bool(self.row != self.ring.zero.row)

    def _lowered(self) -> AlgebraicNumber | None:
        entries, constants = self.row.entries(), self.ring.constants
        return (
            None
            if any(entries[constants.degree :])
            else constants.from_coordinates(entries[: constants.degree])
        )

    def size(self) -> tuple[int, int, int]:
        return 1, max(c.height_bits() for c in self.row.entries()), 0

    def multiplication_matrix(self) -> fmpq_mat:
        if self._matrix is None:
            self._matrix = self.ring.action_of(self.row)
        return self._matrix

    def inverse(self) -> Any:
        try:
            return ArtinElement(
                self.ring,
                self.multiplication_matrix().transpose().solve(self.ring.one.row.transpose()).transpose(),
            )
        except ZeroDivisionError:
            raise NotInvertibleError(f"{quoted(self)} is not a unit of {self.ring}.") from None

    def conjugate(self) -> Any:
        if self.as_rational() is None:
            raise InputError(f"{self.ring} has no complex conjugation.")
        return self

    def node(self) -> tree.Node:
        return tree.add(
            tree.multiply(tree.Number(c), x) for c, x in zip(self.row.entries(), self.ring.nodes, strict=True)
        )
