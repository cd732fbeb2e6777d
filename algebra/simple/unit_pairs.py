"""Two anticommuting units in a central simple algebra, on rows of rational coordinates.

An element that is conjugate to its negative anticommutes with the conjugator (Skolem and Noether).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from flint import fmpq_mat

from algebra.deadline import Deadline
from algebra.rings.rational_linear import with_pair_sums
from algebra.simple.over_centre import OverCentre
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.ramification import solve_norm
from algebra.simple.subalgebras import Row, Subfield, times, twisting_units

Pair = tuple[Row, Row]

_CANDIDATES = 300


def candidates(algebra: OverCentre, deadline: Deadline) -> Iterator[Row]:
    """Short elements outside the centre."""
    for row in itertools.islice(with_pair_sums(algebra.basis_over_centre[1:]), _CANDIDATES):
        deadline.check()
        yield row


def _sum(*terms: tuple[int, Row]) -> Row:
    factors, rows = zip(*terms, strict=True)
    return times(factors, fmpq_mat(rows))


def _primitive(row: Row) -> Row:
    """A rational multiple with coprime integer coordinates."""
    whole, _ = fmpq_mat([row]).numer_denom()
    content = whole.transpose().hnf()[0, 0]
    return (fmpq_mat(whole) / (content or 1)).entries()


def _partners(algebra: OverCentre, x: Row, deadline: Deadline) -> Iterator[Row]:
    """Short units that anticommute with x."""
    return twisting_units(algebra, x, _sum((-1, x)), deadline)


def _from_automorphisms(algebra: OverCentre, x: Row, deadline: Deadline) -> Iterator[Row]:
    """x less its image under an automorphism of order 2."""
    subfield = Subfield.of(algebra, x)
    for orbit in subfield.orbits(algebra, x, deadline) if subfield else ():
        if len(orbit) == 2:
            yield _sum((1, orbit[0]), (-1, orbit[1]))


def _from_conjugates(algebra: OverCentre, x: Row) -> Iterator[Row]:
    """In degree 4, for x of trace zero and a conjugate y: (x^2 - y^2)/(x - y) has an even polynomial.

    It is a coefficient of a quadratic factor of the polynomial of x (Rowen, "Central simple algebras", 1978).
    """
    constants = algebra.constants
    for conjugator in filter(constants.is_unit, algebra.basis_over_centre[1:]):
        y = constants.quotient(constants.times(conjugator, x), conjugator)
        difference = _sum((1, x), (-1, y))
        if constants.is_unit(difference):
            squares = _sum((1, constants.times(x, x)), (-1, constants.times(y, y)))
            yield constants.quotient(squares, difference)


def _odd_elements(algebra: OverCentre, deadline: Deadline) -> Iterator[Row]:
    """Elements that may be conjugate to their negatives, the plainest first."""
    for x in itertools.islice(candidates(algebra, deadline), algebra.degree**2):
        yield algebra.traceless(x)
    for x in candidates(algebra, deadline):
        yield from _from_automorphisms(algebra, x, deadline)
    if algebra.degree == 4:
        for x in candidates(algebra, deadline):
            yield from _from_conjugates(algebra, algebra.traceless(x))


def unit_pairs(algebra: OverCentre, deadline: Deadline) -> Iterator[Pair]:
    """Pairs of anticommuting units. Above degree 4 there may be some that are not found."""
    for x in map(_primitive, filter(algebra.constants.is_unit, _odd_elements(algebra, deadline))):
        if partner := next(_partners(algebra, x, deadline), None):
            yield x, partner


def _with_central_square(algebra: OverCentre, root: Row, u: Row, deadline: Deadline) -> Iterator[Row]:
    """For u that anticommutes with the root m of a scalar: multiples of u whose squares are central too.

    w = u^2 has w(t - w) = N for some t and N in the centre. If c in K(m) has the norm N, then u(c + t - w)
    squares to (Tr c + t)N. Such a c exists exactly when the algebra's index is 1 or 2.
    """
    constants = algebra.constants
    square = constants.times(u, u)
    other = _sum((1, square), (-2, algebra.traceless(square)))
    a = algebra.scalar(constants.times(root, root))
    norm = algebra.scalar(constants.times(square, other))
    if QuaternionAlgebra(a, norm, algebra.field).is_division(deadline.remaining):
        return
    real, imaginary = map(algebra.row_of, solve_norm(a, norm, deadline))
    for sign in (1, -1):
        factor = _sum((sign, real), (1, constants.times(imaginary, root)), (1, other))
        yield _primitive(constants.times(u, factor))


def quaternion_pair(algebra: OverCentre, deadline: Deadline) -> Pair | None:
    """In degree 4: the generators of a quaternion subalgebra. Index 4 allows none."""
    constants = algebra.constants
    for x, _ in unit_pairs(algebra, deadline):
        square = constants.times(x, x)
        root = x if algebra.is_central(square) else _primitive(algebra.traceless(square))
        if not constants.is_unit(root):
            continue
        partners = list(_partners(algebra, root, deadline))
        for u in partners:
            if algebra.is_central(constants.times(u, u)):
                return root, u
        for u in partners:
            found = list(_with_central_square(algebra, root, u, deadline))
            if not found:
                return None
            if units := list(filter(constants.is_unit, found)):
                return root, units[0]
    return None
