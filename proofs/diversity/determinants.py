"""Lower bounds on det(XX*) over the non-zero integer vectors of a fully diverse square code."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from algebra.deadline import Deadline
from algebra.lattices.lattice import Lattice
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import principal_root
from algebra.simple.discriminants import has_discrete_integers
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.orders import right_order

_MOST_MONOMIALS = 60_000
_LARGEST_SIZE = 10
_ROOT_BITS = 40


def _determinant_polynomial(matrices: Sequence[Matrix[AlgebraicNumber]], deadline: Deadline) -> fmpq_mpoly:
    """det(s_1 B_1 + s_2 B_2 + ...), by minors, in the field's generators and then the symbols."""
    field = matrices[0][0, 0].ring
    size = matrices[0].shape[0]
    ring = fmpq_mpoly_ctx.get((*field.context.names(), *(f"s{k}" for k in range(len(matrices)))), "lex")
    relations = [relation.project_to_context(ring) for relation in field.relations]
    symbols = ring.gens()[field.height :]
    zero = ring.constant(0)

    def entry(i: int, j: int) -> fmpq_mpoly:
        terms = (m[i, j].poly.project_to_context(ring) * s for m, s in zip(matrices, symbols, strict=True))
        return sum(terms, zero)

    minors: dict[tuple[int, ...], fmpq_mpoly] = {(): ring.constant(1)}
    for i in range(size):
        row = [entry(i, j) for j in range(size)]
        smaller = minors
        minors = {}
        for columns in itertools.combinations(range(size), i + 1):
            deadline.check()
            minor = zero
            for k, column in enumerate(columns):
                signed = -row[column] if (i - k) % 2 else row[column]
                minor += signed * smaller[columns[:k] + columns[k + 1 :]]
            for relation in relations:
                minor %= relation
            minors[columns] = minor
    return minors[tuple(range(size))]


def _coefficient_group(
    matrices: Sequence[Matrix[AlgebraicNumber]], deadline: Deadline
) -> list[AlgebraicNumber]:
    """A basis of the group that the coefficients of the determinant polynomial generate."""
    field = matrices[0][0, 0].ring
    by_monomial: dict[tuple[int, ...], list[fmpq]] = {}
    for exponents, coefficient in _determinant_polynomial(matrices, deadline).terms():
        coordinates = by_monomial.setdefault(exponents[field.height :], [fmpq(0)] * field.degree)
        coordinates[field.monomials[tuple(map(int, exponents[: field.height]))]] = coefficient
    distinct = set(map(tuple, by_monomial.values()))
    return list(map(field.from_coordinates, Lattice(list(distinct)).basis))


def _shortest_square(first: AlgebraicNumber, second: AlgebraicNumber) -> AlgebraicNumber:
    """The least non-zero |z|^2 in a plane lattice, by Gauss's reduction."""
    while True:
        first, second = sorted((first, second), key=lambda z: z * z.conjugate())
        ratio = (second / first).real
        if abs(ratio) <= fmpq(1, 2):
            return first * first.conjugate()
        whole_bits = abs(ratio.accurate_ball(8)).upper().fmpq().ceil().bit_length()
        nearest = (ratio.accurate_ball(32 + whole_bits).real.mid().fmpq() + fmpq(1, 2)).floor()
        # A ratio just past 1/2 may round to zero, which would make no progress.
        second -= first * (nearest if nearest else ratio.sign())


def bound_by_coefficients(matrices: Sequence[Matrix[AlgebraicNumber]], deadline: Deadline) -> AlgebraicNumber:
    """Every determinant lies in the group of the polynomial's coefficients. If that is discrete, use it."""
    size = matrices[0].shape[0]
    if size > _LARGEST_SIZE or math.comb(len(matrices) + size - 1, size) > _MOST_MONOMIALS:
        return RATIONALS.zero
    group = _coefficient_group(matrices, deadline)
    if len(group) == 1:
        return group[0] * group[0].conjugate()
    if len(group) == 2 and not (group[0] / group[1]).is_real():
        return _shortest_square(*group)
    return RATIONALS.zero


def _root_or_just_below(value: fmpq, degree: int) -> AlgebraicNumber:
    """A rational or a square root exactly. Otherwise a rational number, which keeps the field small."""
    root = fmpq(value.p.root(degree), value.q.root(degree))
    if root**degree == value:
        return RATIONALS.rational(root)
    if degree == 2:
        return principal_root(RATIONALS.rational(value), 2)
    scale = 2 ** (value.q.root(degree).bit_length() + _ROOT_BITS)
    return RATIONALS.rational(fmpq((value * scale**degree).floor().root(degree), scale))


def bound_by_order(
    matrices: Sequence[Matrix[AlgebraicNumber]], algebra: GeneratedAlgebra, deadline: Deadline
) -> AlgebraicNumber:
    """For a lattice L of full rank with right order O: xO lies in L, so x has norm at least vol(L)/vol(O).

    That norm is a power of |det x| when the centre is Q or imaginary quadratic.
    """
    if len(matrices) != algebra.dimension or not has_discrete_integers(algebra.number_field()):
        return RATIONALS.zero
    lattice = Lattice(list(map(algebra.coordinates, matrices)))
    order = right_order(algebra.closure.constants, lattice, deadline)
    least_norm = lattice.covolume() / order.covolume()
    power = fmpq(2 * matrices[0].shape[0], algebra.dimension)
    return _root_or_just_below(least_norm ** int(power.p), int(power.q))
