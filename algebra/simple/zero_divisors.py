"""Zero divisors in a central simple algebra, and the matrix units that one gives. Elements are rows."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from flint import fmpq_mat

from algebra.deadline import Deadline, check_time
from algebra.errors import UndecidedError, VerificationError
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.finite.structure_constants import RationalConstants
from algebra.rings.rational_linear import Span, identity, independent_rows, kernel
from algebra.simple.isomorphisms import common_slot
from algebra.simple.over_centre import OverCentre
from algebra.simple.quaternion_subalgebras import QuaternionSubalgebra
from algebra.simple.subalgebras import Row, Subfield, centraliser, complement, times
from algebra.simple.unit_pairs import candidates, quaternion_pair

_SUBFIELDS = 12


def by_factoring(constants: RationalConstants, elements: Iterable[Row]) -> Iterator[Row]:
    """A proper factor of an element's minimal polynomial takes it to a zero divisor."""
    one = fmpq_mat([constants.one_row])
    for row in elements:
        left = constants.left(row)
        factors = left.minpoly().factor()[1]
        if sum(count for _, count in factors) == 1:
            continue
        for factor, _ in factors:
            value = fmpq_mat(1, constants.dimension)
            for coefficient in reversed(factor.coeffs()):
                value = value * left + one * coefficient
            yield value.entries()


def _in_degree_2(algebra: OverCentre, deadline: Deadline) -> Row | None:
    quaternions = QuaternionSubalgebra(algebra, algebra.quaternion_generators())
    divisor = quaternions.abstract.zero_divisor(deadline.remaining)
    return None if divisor is None else quaternions.image(divisor).entries()


def _in_degree_4(algebra: OverCentre, deadline: Deadline) -> Row | None:
    """Two commuting quaternion algebras have elements x and y with one square, and (x - y)(x + y) = 0."""
    pair = quaternion_pair(algebra, deadline)
    if pair is None:
        return None
    rest = complement(algebra, pair)
    e, f = map(rest.lifted, rest.algebra.quaternion_generators())
    first, second = QuaternionSubalgebra(algebra, pair), QuaternionSubalgebra(algebra, (e, f))
    x, y = common_slot(first.abstract, second.abstract, deadline)
    return (first.image(x) - second.image(y)).entries()


def _proper_subfields(algebra: OverCentre, deadline: Deadline) -> Iterator[Subfield]:
    """Between the centre and a maximal subfield, each with another polynomial."""
    whole_degree = algebra.degree * algebra.field.degree
    seen = []
    for x in candidates(algebra, deadline):
        own = Subfield.of(algebra, x)
        if own is None:
            continue
        orbits = sorted(own.orbits(algebra, x, deadline), key=len, reverse=True)
        for trace in (times([1] * len(orbit), fmpq_mat(orbit)) for orbit in orbits):
            found = Subfield.of(algebra, algebra.traceless(trace))
            if found is None or found.modulus in seen:
                continue
            seen.append(found.modulus)
            if algebra.field.degree < found.modulus.degree() < whole_degree:
                yield found


def zero_divisor(algebra: OverCentre, deadline: Deadline) -> Row | None:
    """None proves nothing."""
    if algebra.degree == 2:
        return _in_degree_2(algebra, deadline)
    if found := next(by_factoring(algebra.constants, candidates(algebra, deadline)), None):
        return found
    return _in_degree_4(algebra, deadline) if algebra.degree == 4 else from_subfields(algebra, deadline)


def from_subfields(algebra: OverCentre, deadline: Deadline) -> Row | None:
    """A subfield's centraliser has a lower degree, and may have a zero divisor."""
    for subfield in itertools.islice(_proper_subfields(algebra, deadline), _SUBFIELDS):
        # One hard norm equation must leave time for the other subfields.
        with suppress(UndecidedError):
            smaller = centraliser(algebra, subfield, deadline)
            if found := zero_divisor(smaller.algebra, deadline.share(0.4)):
                return smaller.lifted(found)
    return None


def _basis_of(rows: Sequence[Row]) -> fmpq_mat:
    return fmpq_mat(short_integral_basis([rows[k] for k in independent_rows(rows)]))


def _copies(constants: RationalConstants, ideal: fmpq_mat) -> tuple[fmpq_mat, list[Row]]:
    """A left ideal I inside this one, and a_1 = 1, a_2, ... that make the algebra the direct sum of I a_k.

    If a new copy meets the sum so far, what goes there is a smaller ideal, and we start again with that.
    """
    factors: list[Row] = []
    total: list[Row] = []
    for factor in [constants.one_row, *identity(constants.dimension).tolist()]:
        check_time()
        copy = (ideal * constants.right(factor)).tolist()
        relations = kernel(fmpq_mat(copy + total).transpose())
        if not relations:
            factors.append(factor)
            total += copy
        elif len(relations) < len(copy):
            return _copies(constants, _basis_of([times(each[: len(copy)], ideal) for each in relations]))
        if len(total) == constants.dimension:
            return ideal, factors
    raise VerificationError("the copies of a left ideal do not fill the algebra.")


def matrix_units_from(constants: RationalConstants, divisor: Row) -> list[list[Row]]:
    """Matrix units E[i][j] of size 2 or more, whose diagonal adds up to 1.

    With 1 as the sum of the y_k a_k, for y_k in the ideal, they are the y_i a_j.
    """
    ideal, factors = _copies(constants, _basis_of(constants.right(divisor).tolist()))
    copies = [row for factor in factors for row in (ideal * constants.right(factor)).tolist()]
    coordinates = Span(copies).express([constants.one_row]).entries()
    rank = ideal.nrows()
    parts = [times(coordinates[k : k + rank], ideal) for k in range(0, len(coordinates), rank)]
    return [[constants.times(part, factor) for factor in factors] for part in parts]
