"""The interface that all algebras share."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Generic, Self, TypeVar

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, UndecidedError, VerificationError, at, quoted
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.rings.base import Ring
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.finite.structure_constants import Coordinates, StructureConstants
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.rings.scalars import Scalar
from algebra.simple import order_building
from algebra.simple.orders import Order
from algebra.simple.over_centre import OverCentre
from algebra.simple.places import Place
from algebra.simple.rational_forms import coordinates_of, rational_form, rational_row
from algebra.simple.table import TableAlgebra
from algebra.values import Value

if TYPE_CHECKING:
    from sympy.printing.latex import LatexPrinter

Invariants = dict[Place, fmpq]
# An algebra's elements, and what it accepts for one.
Member_co = TypeVar("Member_co", covariant=True)
Given_contra = TypeVar("Given_contra", contravariant=True)


def added_invariants(*parts: Invariants) -> Invariants:
    """Those of a tensor product: the non-zero sums, modulo 1 and in order."""
    places = sorted({place for part in parts for place in part})
    sums = {place: sum((part.get(place, fmpq(0)) for part in parts), fmpq(0)) for place in places}
    return {place: x - x.floor() for place, x in sums.items() if x.q != 1}


def normalised(invariants: Invariants) -> Invariants:
    """The same for one algebra over a number field, whose invariants add up to a whole number."""
    if sum(invariants.values(), fmpq(0)).q != 1:
        raise VerificationError("the local invariants do not add up to zero.")
    return added_invariants(invariants)


class CentralSimple(Value, Generic[Member_co, Given_contra]):
    """What all the algebras can do.

    Algebras are equal when they have the same definition; isomorphic ones need not be. The methods that
    search raise UndecidedError at the time limit. With parameters, answers hold for their generic values.

    >>> from algebra import QuaternionAlgebra
    >>> algebra = QuaternionAlgebra(-1, -1)
    >>> algebra.centralizer(["e"]), algebra.conjugator("e", "f"), algebra.conjugator("e", "2*f")
    ([1, e], e + f, None)
    >>> algebra.matrices(2).reduced_charpoly([["e", 0], [0, 1]])
    [1, -2, 2, -2, 1]
    """

    _invariants: Invariants | None = None

    # A kind of algebra defines the abstract members, and `_key`. The rest follows from them.

    @property
    @abstractmethod
    def centre(self) -> Ring[Scalar]:
        """The commutative ring of the scalars."""

    @property
    @abstractmethod
    def degree(self) -> int:
        """The square root of the dimension over the centre."""

    @property
    @abstractmethod
    def dimension(self) -> int:
        """The length of `basis`: over the centre, but over Q for a `GeneratedAlgebra`."""

    @property
    @abstractmethod
    def basis(self) -> Sequence[Member_co]:
        """A basis over the centre, but over Q for a `GeneratedAlgebra`."""

    @abstractmethod
    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""

    @abstractmethod
    def generic_element(self, name: str = "x") -> Member_co:
        """The element whose coordinates on `basis` are new symbols: x0, x1 and so on, for the name x.

        They are real if the scalars are, and otherwise complex. What holds for it holds for every element.
        """

    @property
    @abstractmethod
    def _constants(self) -> StructureConstants:
        """The products of the basis elements."""

    @abstractmethod
    def _to_table(self, element: Given_contra) -> Coordinates:
        """An element's coordinates on the basis."""

    @abstractmethod
    def _from_table(self, coordinates: Coordinates) -> Member_co:
        """The element with these coordinates."""

    @abstractmethod
    def _find_invariants(self, deadline: Deadline) -> Invariants:
        """The Hasse invariants over a number field, where zeros may be among them, or over R or Q_p."""

    def _latex(self, printer: LatexPrinter) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    @property
    def dimension_over_centre(self) -> int:
        """The square of the degree."""
        return self.degree**2

    @property
    def dimension_over_q(self) -> int:
        """The dimension over the rational numbers. With parameters, or modulo n, there is none."""
        if isinstance(self.centre, NumberField):
            return self.dimension_over_centre * self.centre.degree
        if isinstance(self.centre, ArtinRing):
            return self.dimension_over_centre * self.centre.dimension
        raise InputError(f"the centre {self.centre} has no finite dimension over Q.")

    # On the multiplication table.

    @cached_property
    def table(self) -> TableAlgebra:
        """The same algebra by its structure constants on `basis`."""
        ALGEBRA_DIMENSION.enforce(self.dimension, "an algebra whose multiplication table is formed")
        return TableAlgebra(self._constants, self.degree if self._is_central else None)

    @property
    def _is_central(self) -> bool:
        """Whether the scalars of `basis` are the whole centre."""
        return self.dimension == self.degree**2

    def _holding(self, elements: Sequence[object]) -> Self:
        """The algebra with the parameters of these elements among its scalars."""
        return self

    def _over_centre(self, element: Given_contra) -> tuple[TableAlgebra, Coordinates]:
        """A table whose scalars are the centre, and the element's coordinates there."""
        return self.table, self._to_table(element)

    def reduced_trace(self, element: Given_contra) -> Scalar:
        """The trace of the element as a matrix of size `degree`. It lies in the centre."""
        table, coordinates = self._holding([element])._over_centre(element)
        return table.reduced_trace(coordinates)

    def reduced_norm(self, element: Given_contra) -> Scalar:
        """The determinant of the element as a matrix of size `degree`. It lies in the centre."""
        table, coordinates = self._holding([element])._over_centre(element)
        return table.reduced_norm(coordinates)

    def reduced_charpoly(self, element: Given_contra) -> list[Scalar]:
        """The coefficients of that matrix's characteristic polynomial, the leading 1 first."""
        table, coordinates = self._holding([element])._over_centre(element)
        return table.reduced_charpoly(coordinates)

    def centralizer(
        self, elements: Iterable[Given_contra], time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> list[Member_co]:
        """A basis of what commutes with all these elements, over the same field as `basis`."""
        if isinstance(elements, str) or not isinstance(elements, Iterable):
            raise InputError(f"{quoted(elements)} is not a list of elements.", "Put one element in brackets.")
        with time_limited(time_limit):
            listed = list(elements)
            algebra = self._holding(listed)
            given = []
            for number, element in enumerate(listed, 1):
                with at(f"element {number}"):
                    given.append(algebra._to_table(element))
            return list(map(algebra._from_table, algebra.table.centralizer(given)))

    def conjugator(
        self, x: Given_contra, y: Given_contra, time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> Member_co | None:
        """A unit c with c x c^-1 = y, checked exactly, or None if it is proved that there is none."""
        with time_limited(time_limit):
            algebra = self._holding([x, y])
            with at("x"):
                source = algebra._to_table(x)
            with at("y"):
                target = algebra._to_table(y)
            found = algebra.table.conjugator(source, target)
            return None if found is None else algebra._from_table(found)

    # Over Q, where an element is a row of rational coordinates.

    def _require_number_field(self, purpose: str) -> None:
        if not self._is_central:
            raise InputError(
                f"the centre of {self} is larger than its scalars, so it has no {purpose} here.",
                "Leave out the last generator, and take the centre as the field.",
            )
        if not isinstance(self.centre, NumberField):
            raise InputError(
                f"{self} is not central simple over a number field, so it has no {purpose} here.",
                "Give a number field as its scalars, and each parameter a value.",
            )

    @property
    def _one_coordinates(self) -> Coordinates:
        return self._constants.one

    def _basis_products(self, position: int) -> Iterable[Coordinates]:
        """One basis element times each."""
        table = self.table
        return (table.product(table.basis[position], each) for each in table.basis)

    @cached_property
    def _over_q(self) -> OverCentre:
        ALGEBRA_DIMENSION.enforce(self.dimension_over_q, "an algebra whose table over Q is formed")
        return rational_form(self.number_field(), self._one_coordinates, self._basis_products)

    def _to_row(self, element: Given_contra) -> list[fmpq]:
        return rational_row(self._to_table(element), self.number_field())

    def _from_row(self, row: Sequence[fmpq]) -> Member_co:
        return self._from_table(coordinates_of(row, self.number_field()))

    # Orders.

    def _natural_basis(self, deadline: Deadline) -> Sequence[Member_co] | None:
        """For the kinds of algebra that have a natural order."""
        return None

    def order_with_basis(
        self, basis: Iterable[Given_contra], time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> Order[Member_co, Given_contra]:
        """The order with this basis: over Z, or with degree^2 elements over the integers of the centre."""
        with time_limited(time_limit) as deadline:
            return order_building.with_basis(self, basis, deadline)

    def order_generated_by(
        self, elements: Iterable[Given_contra], time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> Order[Member_co, Given_contra]:
        """The least order that holds these elements and the integers of the centre."""
        with time_limited(time_limit) as deadline:
            return order_building.generated_by(self, elements, deadline)

    def right_order(
        self, lattice: Iterable[Given_contra], time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> Order[Member_co, Given_contra]:
        """The x for which Lx lies in L, where L has the integer combinations of these elements."""
        with time_limited(time_limit) as deadline:
            return order_building.of_lattice(self, lattice, deadline)

    def natural_order(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Order[Member_co, Given_contra]:
        """That of e, f and the centre's integers; in a cyclic algebra, of u and the extension's integers.

        A generator that is not integral is multiplied by an integer that makes it so.
        """
        with time_limited(time_limit) as deadline:
            order = order_building.natural(self, deadline)
        if order is None:
            raise InputError("only a quaternion or cyclic algebra has a natural order.")
        return order

    def maximal_order(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Order[Member_co, Given_contra]:
        """A maximal order, in a reduced basis. It contains the natural order, if there is one."""
        with time_limited(time_limit) as deadline:
            return order_building.any_order(self, deadline).maximal_order(deadline.remaining)

    # From the local invariants (Albert, Brauer, Hasse and Noether).

    def number_field(self) -> NumberField:
        """The centre, for the questions that are decided over number fields only."""
        if not isinstance(self.centre, NumberField):
            raise UndecidedError(f"the centre {self.centre} is not a number field.")
        return self.centre

    def invariants(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Invariants:
        """The Hasse invariant at each place where it is not zero. R and Q_p have one place each."""
        centre = self.centre
        if isinstance(centre, FiniteField) or centre == LocalField(None):
            return {}
        if isinstance(centre, LocalField):
            return self._find_invariants(Deadline(time_limit))
        self.number_field()
        if self._invariants is None:
            self._invariants = normalised(self._find_invariants(Deadline(time_limit)))
        return dict(self._invariants)

    def local_indices(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> dict[Place, int]:
        """The index at each place where the algebra does not split."""
        return {place: int(invariant.q) for place, invariant in self.invariants(time_limit).items()}

    def ramified_places(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> list[Place]:
        """The places of the centre at which the algebra does not split."""
        return sorted(self.local_indices(time_limit))

    def index(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """The degree of the division algebra over which this is a matrix algebra."""
        return math.lcm(*self.local_indices(time_limit).values())

    def is_division(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> bool:
        """Whether every non-zero element has an inverse."""
        return self.index(time_limit) == self.degree

    def anticommuting_bound(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """Theorem 7: no more units than this anticommute pairwise."""
        return 2 * two_adic_valuation(self.degree // self.index(time_limit)) + 3

    def orthogonal_bound(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """Corollary 16: no more units than this are mutually orthogonal, in any complex model."""
        return self.anticommuting_bound(time_limit) + 1
