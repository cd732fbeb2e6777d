"""Lower bounds on det(XX*) over the non-zero integer vectors of a fully diverse square code."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz_mat

from algebra.deadline import Deadline
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS, AlgebraicNumber
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.rational_linear import identity
from algebra.simple.generated import GeneratedAlgebra

_MOST_MONOMIALS = 60_000
_LARGEST_SIZE = 10


def _lattice_basis(rows: Sequence[Sequence[fmpq]]) -> list[list[fmpq]]:
    """A basis of the group that rational vectors generate."""
    whole, denominator = fmpq_mat(list(rows)).numer_denom()
    basis: list[list[Any]] = []
    listed = whole.tolist()
    for start in range(0, len(listed), 64):
        basis = [row for row in fmpz_mat(basis + listed[start : start + 64]).hnf().tolist() if any(row)]
    return [[fmpq(x, denominator) for x in row] for row in basis]


def _coefficients(matrices: Sequence[Matrix], deadline: Deadline) -> list[list[fmpq]]:
    """The distinct coefficients of det(s_1 B_1 + s_2 B_2 + ...), as coordinates in the entries' field."""
    field, count = matrices[0].ring, len(matrices)
    ring = fmpq_mpoly_ctx.get((*field.context.names(), *(f"s{k}" for k in range(count))), "lex")
    relations = [relation.project_to_context(ring) for relation in field.relations]
    symbols, size = ring.gens()[field.height :], matrices[0].shape[0]
    minors: dict[tuple[int, ...], Any] = {(): ring.constant(1)}
    for i in range(size):
        row = [
            sum(m[i, j].poly.project_to_context(ring) * s for m, s in zip(matrices, symbols, strict=True))
            for j in range(size)
        ]
        previous, minors = minors, {}
        for columns in itertools.combinations(range(size), i + 1):
            deadline.check()
            minor = sum(
                (-1) ** (i - k) * row[c] * previous[columns[:k] + columns[k + 1 :]]
                for k, c in enumerate(columns)
            )
            for relation in relations:
                minor %= relation
            minors[columns] = minor
    found: dict[tuple[int, ...], list[fmpq]] = {}
    for monomial, coefficient in next(iter(minors.values())).terms():
        vector = found.setdefault(monomial[field.height :], [fmpq(0)] * field.degree)
        vector[field.monomials[tuple(map(int, monomial[: field.height]))]] = coefficient
    return list(map(list, set(map(tuple, found.values()))))


def _shortest_square(first: AlgebraicNumber, second: AlgebraicNumber) -> AlgebraicNumber:
    """The least non-zero |z|^2 in a plane lattice, by Gauss's reduction."""
    while True:
        first, second = sorted((first, second), key=lambda z: z * z.conjugate())
        ratio = (second / first).real
        if abs(ratio) <= fmpq(1, 2):
            return first * first.conjugate()
        bits = 32 + max(0, int(abs(ratio.accurate_ball(8)).upper().ceil().unique_fmpz()).bit_length())
        second -= first * ((ratio.accurate_ball(bits).real.mid().fmpq() + fmpq(1, 2)).floor() or ratio.sign())


def bound_by_coefficients(matrices: Sequence[Matrix], deadline: Deadline) -> Any:
    """Every determinant lies in the group of the polynomial's coefficients. If that is discrete, use it."""
    size = matrices[0].shape[0]
    if size > _LARGEST_SIZE or math.comb(len(matrices) + size - 1, size) > _MOST_MONOMIALS:
        return RATIONALS.zero
    group = list(map(matrices[0].ring.from_coordinates, _lattice_basis(_coefficients(matrices, deadline))))
    if len(group) == 1:
        return group[0] * group[0].conjugate()
    return (
        _shortest_square(*group)
        if len(group) == 2 and not (group[0] / group[1]).is_real()
        else RATIONALS.zero
    )


def bound_by_order(matrices: Sequence[Matrix], algebra: GeneratedAlgebra, deadline: Deadline) -> Any:
    """For a lattice L of full rank with right order O: xO lies in L, so x has norm at least vol(L)/vol(O).

    That norm is a power of |det x| when the centre is Q or imaginary quadratic.
    """
    centre, dimension = algebra.centre, algebra.dimension
    if len(matrices) != dimension or centre.degree > 2 or any(g.is_real() for g in centre.generators):
        return RATIONALS.zero
    lattice = fmpq_mat(list(map(algebra.coordinates, matrices)))
    inverse, dual = lattice.inv(), identity(dimension)
    # O is where every basis element times x has integer coordinates: the dual of all these columns.
    for row in lattice.tolist():
        deadline.check()
        columns = (lattice * algebra.closure.left(row) * inverse).transpose()
        if (columns * dual.inv()).numer_denom()[1] != 1:
            dual = fmpq_mat(_lattice_basis(dual.tolist() + columns.tolist()))
    power = fmpq(2 * matrices[0].shape[0], dimension)
    norm = abs(dual.det()) ** int(power.p)
    top, bottom = (part.root(int(power.q)) for part in (norm.p, norm.q))
    if fmpq(top, bottom) ** int(power.q) == norm:
        return RATIONALS.rational(fmpq(top, bottom))
    # A rational number just below the root keeps the field small.
    scale = bottom.bit_length() + 40
    return (
        principal_root(RATIONALS.rational(norm), 2)
        if power.q == 2
        else RATIONALS.rational(
            fmpq((norm * 2 ** (scale * int(power.q))).floor().root(int(power.q)), 2**scale)
        )
    )
