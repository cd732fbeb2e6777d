"""Orders in a simple algebra: lattices of full rank that hold 1 and are closed under products."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from flint import fmpq, fmpq_mat, fmpz

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, VerificationError, quoted
from algebra.lattices.lattice import Lattice
from algebra.rings.base import NotInRingError, SeparateRingsError
from algebra.rings.finite.structure_constants import RationalConstants
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import identity
from algebra.simple.discriminants import field_discriminant, maximal_discriminant
from algebra.simple.over_centre import OverCentre
from algebra.values import Value

# What needs NumPy is imported where it is used, since every algebra loads this module.
if TYPE_CHECKING:
    from algebra.simple.central import CentralSimple

Member = TypeVar("Member")
Given = TypeVar("Given")


def right_order(algebra: RationalConstants, lattice: Lattice, deadline: Deadline) -> Lattice:
    """The x for which Lx lies in the lattice L. Both are in coordinates on the algebra's basis."""
    if not lattice.rank == lattice.dimension == algebra.dimension:
        raise InputError("only a lattice of full rank in the algebra has a right order.")
    basis = lattice.matrix
    inverse = basis.inv()
    # Write x on the basis of L. For each basis element b, the coordinates of bx are linear forms in x, and
    # all have to be integers. So the order is the dual of the lattice of those forms.
    forms = Lattice([[0] * lattice.rank])
    to_coordinates = None
    for row in lattice.basis:
        deadline.check()
        new_forms = (basis * algebra.left(row) * inverse).transpose()
        # Most add nothing, and one product shows that faster than a Hermite form does.
        if to_coordinates is not None and (new_forms * to_coordinates).numer_denom()[1] == 1:
            continue
        forms = Lattice([*forms.basis, *new_forms.tolist()])
        if forms.rank == lattice.rank:
            to_coordinates = forms.matrix.inv()
    return Lattice((forms.dual().matrix * basis).tolist())


def open_product(form: OverCentre, basis: fmpq_mat) -> tuple[int, int] | None:
    """The positions of two basis elements whose product is not in their lattice, if there are any."""
    from algebra.lattices.integer_arrays import residues
    from algebra.simple.integral_tables import products_on

    firsts, seconds = (residues(*products_on(form, basis)) != 0).any(axis=2).nonzero()
    return (int(firsts[0]), int(seconds[0])) if len(firsts) else None


def _discriminant(form: OverCentre, basis: fmpq_mat) -> fmpz:
    return (basis * form.constants.trace_form * basis.transpose() / form.degree).det().p


def _enlarged(form: OverCentre, basis: fmpq_mat, discriminant: fmpz, deadline: Deadline) -> fmpq_mat:
    """A reduced basis of a maximal order. It is found without the local indices."""
    from algebra.simple.enlargement import maximal_at
    from algebra.simple.integral_tables import IntegralTable

    primes, rest = easy_primes(discriminant)
    if rest != 1:
        primes += pari.prime_factors(rest, deadline)
    table = IntegralTable.of(form, basis).reduced()
    for prime in primes:
        table = maximal_at(table, int(prime), deadline)
    return table.reduced().basis


def of_own_basis(form: OverCentre, deadline: Deadline) -> fmpq_mat:
    """A basis of the right order of the integer rows."""
    lattice = Lattice(identity(form.constants.dimension).tolist())
    return fmpq_mat(right_order(form.constants, lattice, deadline).reduced_basis())


def maximal_rows(form: OverCentre, deadline: Deadline) -> list[list[fmpq]]:
    basis = of_own_basis(form, deadline)
    return _enlarged(form, basis, abs(_discriminant(form, basis)), deadline).tolist()


class Order(Value, Generic[Member, Given]):
    """A subring of a simple `algebra` over a number field that is a lattice of full rank.

    Get one from an algebra's `order_with_basis`, `order_generated_by`, `right_order`, `natural_order` or
    `maximal_order`. Two are equal when they hold the same elements of equal algebras, and `<=` is inclusion.

    >>> from algebra import QuaternionAlgebra
    >>> lipschitz = QuaternionAlgebra(-1, -1).order_with_basis([1, "e", "f", "e*f"])
    >>> hurwitz = lipschitz.maximal_order()
    >>> "(1 + e + f + e*f)/2" in hurwitz, lipschitz.index_in(hurwitz), hurwitz.discriminant_norm()
    (True, 2, 4)
    """

    # Its basis is that of its code already, and a second reduction would shuffle it.
    _has_short_codewords = False

    def __init__(self, algebra: CentralSimple[Member, Given], rows: fmpq_mat) -> None:
        self.algebra = algebra
        self._rows = tuple(map(tuple, rows.tolist()))

    @cached_property
    def _matrix(self) -> fmpq_mat:
        return fmpq_mat(self._rows)

    @cached_property
    def _inverse(self) -> fmpq_mat:
        return self._matrix.inv()

    def _key(self) -> tuple[object, ...]:
        """Only what all equal orders share, since their bases may differ."""
        return self.rank, int(self.absolute_discriminant)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Order):
            return NotImplemented
        return self.algebra == other.algebra and self._key() == other._key() and self <= other

    __hash__ = Value.__hash__

    def __le__(self, other: Order[Member, Given]) -> bool:
        if not isinstance(other, Order):
            return NotImplemented
        return self.algebra == other.algebra and self._on_basis_of(other).numer_denom()[1] == 1

    def __lt__(self, other: Order[Member, Given]) -> bool:
        if not isinstance(other, Order):
            return NotImplemented
        return self <= other and self._key() != other._key()

    def __repr__(self) -> str:
        return f"<order of rank {self.rank} in {self.algebra}>"

    @property
    def rank(self) -> int:
        """The length of `basis`, which is the algebra's dimension over Q."""
        return len(self._rows)

    @cached_property
    def basis(self) -> list[Member]:
        """A basis over the rational integers."""
        return list(map(self.algebra._from_row, self._rows))

    def coordinates(self, element: Given) -> list[int] | None:
        """The coefficients on `basis` of an element of the algebra, or None if it is not in the order."""
        whole, denominator = (fmpq_mat([self.algebra._to_row(element)]) * self._inverse).numer_denom()
        return list(map(int, whole.entries())) if denominator == 1 else None

    def __contains__(self, element: Given) -> bool:
        try:
            return self.coordinates(element) is not None
        except (NotInRingError, SeparateRingsError):
            # Text that is no element of the algebra is most likely mistyped.
            if isinstance(element, str):
                raise
            return False

    def _on_basis_of(self, other: Order[Member, Given]) -> fmpq_mat:
        if self.algebra is other.algebra:
            return self._matrix * other._inverse
        # Equal algebras may have different bases over Q.
        return fmpq_mat([other.algebra._to_row(cast("Given", x)) for x in self.basis]) * other._inverse

    def index_in(self, larger: Order[Member, Given]) -> int:
        """The number of cosets of this order in one that contains it."""
        if not isinstance(larger, Order):
            raise InputError(f"{quoted(larger)} is not an order.")
        if not self <= larger:
            raise InputError("the order is not contained in the other, so it has no index there.")
        return int(abs(self._on_basis_of(larger).det()))

    @cached_property
    def absolute_discriminant(self) -> fmpz:
        """det(Tr(Trd(x_i x_j))) over `basis`, where Trd is the reduced trace and Tr goes from there to Q."""
        return _discriminant(self.algebra._over_q, self._matrix)

    def discriminant_norm(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> fmpz:
        """The norm of the ideal of all det(Trd(x_i x_j)), for degree^2 elements. It is computed on `basis`.

        For an order that lacks some integers of the centre, it is that of a maximal order times the square
        of the index. For quaternions it is the square of the norm of the reduced discriminant.
        """
        of_centre = field_discriminant(self.algebra.number_field(), Deadline(time_limit))
        return abs(self.absolute_discriminant // of_centre**self.algebra.dimension_over_centre)

    def index_in_maximal(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> int:
        """The index in every maximal order above it. It comes from the algebra's local indices."""
        with time_limited(time_limit) as deadline:
            least = maximal_discriminant(self.algebra.local_indices(deadline.remaining), self.algebra.degree)
            square, remainder = divmod(self.discriminant_norm(deadline.remaining), least)
        if remainder or not square.is_square():
            raise VerificationError("the discriminant of an order contradicts the local indices.")
        return int(square.isqrt())

    def is_maximal(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> bool:
        """Whether no other order contains it."""
        return self.index_in_maximal(time_limit) == 1

    def maximal_order(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Order[Member, Given]:
        """A maximal order that contains this one, in a reduced basis.

        It is checked to be closed under products, and to have the discriminant that the local indices give.
        """
        with time_limited(time_limit) as deadline:
            form = self.algebra._over_q
            rows = _enlarged(form, self._matrix, self.discriminant_norm(deadline.remaining), deadline)
            found = Order(self.algebra, rows)
            is_closed = open_product(form, rows) is None
            if not (is_closed and self <= found and found.is_maximal(deadline.remaining)):
                raise VerificationError("the order that was found is not maximal.")
        return found
