"""From an order to one that is maximal at a prime p, as in Ivanyos and Rónyai, "Finding maximal orders in
semisimple algebras over Q" (1993).

The left order of an ideal that holds p contains the order. If the order is not maximal at p, that is larger
for the radical, or else for an ideal that sets some simple quotients apart from the others.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from flint import fmpz_mod_poly_ctx

from algebra.deadline import Deadline
from algebra.lattices.integer_arrays import (
    Integers,
    kernel_modulo,
    modular_matrix,
    product,
    projector,
    quotient,
    residues,
    scalar_matrix,
)
from algebra.simple.integral_tables import IntegralTable

# Past this, a reduction costs less than the long numbers would.
_MOST_BITS = 24


def _powers(table: IntegralTable, elements: Integers, exponent: int, modulus: int) -> Integers:
    powers = elements
    for digit in f"{exponent:b}"[1:]:
        powers = residues(table.pairwise(powers, powers), modulus)
        if digit == "1":
            powers = residues(table.pairwise(powers, elements), modulus)
    return powers


def radical_of(table: IntegralTable, prime: int) -> Integers:
    """The projector onto the radical modulo p, by the method of Cohen, Ivanyos and Wales (1997).

    It is the end of a chain of ideals. On each, Tr(x^q)/q is a linear form for the next power q of p, and
    the next ideal has the x for which that vanishes at all xy.
    """
    ideal = scalar_matrix(1, table.size)
    power = 1
    while power <= table.size and len(pivots := np.flatnonzero(ideal.diagonal())):
        basis = ideal[pivots]
        traces = product(_powers(table, basis, power, power * prime), table.traces)
        form = quotient(residues(traces, power * prime), power)
        # An element of the ideal has its coordinates at the pivots.
        pairing = product(table.left(basis)[:, :, pivots], form)[:, :, 0]
        ideal = projector(product(kernel_modulo(pairing, prime), basis), prime)
        power *= prime
    return ideal


def _with_multiples(span: Integers, prime: int) -> tuple[Integers, Integers]:
    """For a projector: a basis of the lattice of its rows and the multiples of p, and p times its inverse."""
    is_pivot = span.diagonal() != 0
    multiples = scalar_matrix(prime, len(span))
    return span + multiples * ~is_pivot, multiples * is_pivot + scalar_matrix(1, len(span)) - span


def _left_order(table: IntegralTable, ideal: Integers, prime: int) -> IntegralTable | None:
    """None if it is no larger. It has the x/p for which x times the ideal lies in p times the ideal."""
    basis, inverse = _with_multiples(ideal, prime)
    actions = quotient(product(product(basis, table.products), inverse), prime)
    new = kernel_modulo(actions.reshape(table.size, -1), prime)
    if not len(new):
        return None
    rows, _ = _with_multiples(projector(new, prime), prime)
    return table.on_basis(rows, prime)


def _separating_ideals(table: IntegralTable, radical: Integers, prime: int) -> Iterator[Integers]:
    """For any two simple quotients, one of these vanishes in the first and not in the second.

    Modulo the radical, the central z with z^p = z are a number modulo p in each quotient (Berlekamp).
    """
    one = scalar_matrix(1, table.size)
    to_quotient = one - radical
    kept = radical.diagonal() == 0
    commutators = (table.products - table.products.transpose(1, 0, 2))[kept][:, kept]
    conditions = product(commutators, to_quotient).reshape(len(commutators), -1)
    centre = product(kernel_modulo(conditions, prime), one[kept])
    moved = product(_powers(table, centre, prime, prime) - centre, to_quotient)
    fixed = product(kernel_modulo(moved, prime), centre)
    for action in table.left(fixed):
        in_quotient = product(action, to_quotient)[kept][:, kept]
        coefficients = modular_matrix(in_quotient, prime).minpoly().coeffs()
        roots = fmpz_mod_poly_ctx(prime)(list(map(int, coefficients))).roots()
        for root in sorted(int(root) for root, _ in roots)[1:]:
            yield projector(np.vstack([radical, action - scalar_matrix(root, table.size)]), prime)


def _larger(table: IntegralTable, prime: int) -> IntegralTable | None:
    radical = radical_of(table, prime)
    if not radical.any():
        return None
    if larger := _left_order(table, radical, prime):
        return larger
    orders = (_left_order(table, ideal, prime) for ideal in _separating_ideals(table, radical, prime))
    return next(filter(None, orders), None)


def maximal_at(table: IntegralTable, prime: int, deadline: Deadline) -> IntegralTable:
    """An order above this one that is maximal at the prime, and the same at all others."""
    while larger := _larger(table, prime):
        deadline.check()
        table = larger.reduced() if larger.bits > _MOST_BITS else larger
    return table
