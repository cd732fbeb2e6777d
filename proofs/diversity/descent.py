"""Descent at a prime p: integer forms have no common zero but 0.

If their zeros modulo p lie in a proper subspace, every integer zero lies in a sublattice. There the forms are
made independent modulo p again. Once the sublattice lies in p times the original, no zero is primitive.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_mpoly, nmod_mat, nmod_mpoly, nmod_mpoly_ctx

from algebra.deadline import Deadline
from algebra.lattices.integer_arrays import Integers
from algebra.rings.numbers.small_primes import partial_factors
from proofs.decodability.bit_graphs import BitGraph, contains, members

Rows: TypeAlias = list[list[int]]

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)
_MOST_TERMS_FOR_ANY_PRIME = 4_000
_MOST_STEPS = 32
_MOST_POINTS = 1 << 20
# The work at one prime, counted in the terms that are handled.
_MOST_WORK = 60_000
_POINTS_FOR_A_TERM = 100


class Descent(NamedTuple):
    """The rows of each step are a basis of the next lattice, on that of the one before."""

    prime: int
    steps: list[Rows]


class _HopelessError(Exception):
    """This prime gives no proof, or none within the budget."""


def _coefficients(forms: Sequence[fmpz_mpoly | nmod_mpoly]) -> tuple[list[tuple[int, ...]], fmpz_mat]:
    """The monomials, with those in the last variables first, and a row for each form."""
    listed = [form.to_dict() for form in forms]
    monomials = sorted(
        {monomial for terms in listed for monomial in terms}, key=lambda m: m[::-1], reverse=True
    )
    entries = [int(terms.get(monomial, 0)) for terms in listed for monomial in monomials]
    return monomials, fmpz_mat(len(forms), len(monomials), entries)


def _echelon(rows: nmod_mat) -> dict[int, list[int]]:
    """The reduced rows, under the positions of their leading ones."""
    reduced, rank = rows.rref()
    listed = [list(map(int, row)) for row in reduced.tolist()[:rank]]
    return {row.index(1): row for row in listed}


def _kernel(rows: nmod_mat) -> dict[int, list[int]]:
    """The vectors that are orthogonal to all rows, in that form."""
    columns, _ = rows.nullspace()
    return _echelon(columns.transpose())


def _completed(echelon: dict[int, list[int]], count: int, others: int) -> fmpz_mat:
    """A square matrix with these rows, and with this multiple of a unit vector in each other place."""
    return fmpz_mat([echelon.get(k, [others * (j == k) for j in range(count)]) for k in range(count)])


def _derivatives(forms: Sequence[fmpz_mpoly | nmod_mpoly], count: int) -> fmpz_mat:
    """A column for each variable. The forms do not change along a vector of its kernel."""
    blocks = (_coefficients([form.derivative(k) for k in range(count)])[1] for form in forms)
    rows = [row for block in blocks for row in block.transpose().tolist()]
    return fmpz_mat(rows or [[fmpz(0)] * count])


def _combination(factors: Sequence[int | fmpz], forms: Sequence[fmpz_mpoly]) -> fmpz_mpoly:
    return sum((form * factor for factor, form in zip(factors, forms, strict=True)), forms[0] * 0)


def _separate_groups(
    residues: Sequence[nmod_mpoly], count: int
) -> Iterator[tuple[list[int], list[nmod_mpoly]]]:
    """Sets of variables that no form joins to the others, each with its forms."""
    supports = [[k for k, degree in enumerate(residue.degrees()) if degree > 0] for residue in residues]
    graph = BitGraph(count, [edge for support in supports for edge in itertools.pairwise(support)])
    for group in graph.components(graph.everyone):
        pairs = zip(residues, supports, strict=True)
        yield list(members(group)), [residue for residue, support in pairs if contains(group, support[0])]


def _common_zeros(residues: Sequence[nmod_mpoly], variables: Sequence[int], prime: int) -> Integers:
    """A row for each. A form's values everywhere come from its coefficients, one variable at a time."""
    is_zero = np.ones([prime] * len(variables), bool)
    for residue in residues:
        degrees = [int(residue.degrees()[k]) for k in variables]
        values = np.zeros([degree + 1 for degree in degrees], np.int64)
        for monomial, coefficient in residue.terms():
            values[tuple(int(monomial[k]) for k in variables)] = int(coefficient)
        for degree in degrees:
            powers = np.ones((degree + 1, prime), np.int64)
            for power in range(degree):
                powers[power + 1] = powers[power] * np.arange(prime) % prime
            values = np.tensordot(values, powers, (0, 0)) % prime
        is_zero &= values == 0
    return np.argwhere(is_zero)


def _spanning_rows(rows: Integers, prime: int) -> Rows:
    """Some of very many rows that span them all modulo the prime."""
    chosen = [[0] * rows.shape[1]]
    while tests := list(_kernel(nmod_mat(chosen, prime)).values()):
        outside = rows[(rows @ np.array(tests).T % prime).any(axis=1)]
        if not len(outside):
            break
        chosen += outside[:: 1 + len(outside) // 8].tolist()
        rows = outside
    return chosen[1:]


class _AtPrime:
    def __init__(self, forms: Sequence[fmpz_mpoly], prime: int, deadline: Deadline) -> None:
        self.forms = list(forms)
        self.prime = prime
        self.deadline = deadline
        self.context = forms[0].context()
        self.count = self.context.nvars()
        self.modular = nmod_mpoly_ctx.get(self.context.names(), ordering="lex", modulus=prime)
        self.work_left = _MOST_WORK

    def _spend(self, terms: int) -> None:
        self.deadline.check()
        self.work_left -= terms
        if self.work_left < 0:
            raise _HopelessError

    def _pass_to(self, rows: fmpz_mat) -> None:
        """Write the forms on a new basis, and divide by p whatever combination of them allows it."""
        variables = self.context.gens()
        images = [_combination(column, variables) for column in rows.transpose().tolist()]
        self.forms = [form.compose(*images) for form in self.forms]
        while True:
            self._spend(sum(map(len, self.forms)))
            relations = _kernel(nmod_mat(_coefficients(self.forms)[1].transpose(), self.prime))
            if not relations:
                return
            old = list(self.forms)
            for position, relation in relations.items():
                self.forms[position] = _combination(relation, old) / self.prime

    def _residues(self) -> list[nmod_mpoly]:
        """The forms as functions modulo p. In echelon form, some may have only the first few variables."""
        residues = [self.modular.from_dict(form.to_dict()) for form in self.forms]
        if self.prime <= self.forms[0].total_degree():
            for variable in self.modular.gens():
                residues = [residue % (variable**self.prime - variable) for residue in residues]
        monomials, coefficients = _coefficients(residues)
        rows = _echelon(nmod_mat(coefficients, self.prime)).values()
        return [self.modular.from_dict(dict(zip(monomials, row, strict=True))) for row in rows]

    def _to_fewest_variables(self) -> fmpz_mat:
        idle = _kernel(nmod_mat(_derivatives(self._residues(), self.count), self.prime))
        rows = _completed(idle, self.count, 1)
        if idle:
            self._pass_to(rows)
        return rows

    def _lifts(self, zero: list[int]) -> bool:
        """By Hensel's lemma, a smooth zero modulo p comes from a p-adic one, which no descent removes."""
        jacobian = [[form.derivative(k)(*zero) for k in range(self.count)] for form in self.forms]
        return nmod_mat(jacobian, self.prime).rank() == len(self.forms)

    def _to_span_of_zeros(self) -> fmpz_mat:
        spanning = [[0] * self.count]
        for variables, residues in _separate_groups(self._residues(), self.count):
            points = self.prime ** len(variables)
            if residues and points > _MOST_POINTS:
                raise _HopelessError
            self._spend(points * len(residues) // _POINTS_FOR_A_TERM)
            zeros = _common_zeros(residues, variables, self.prime) if residues else np.ones((1, 1), np.int64)
            for zero in _spanning_rows(zeros, self.prime):
                values = dict(zip(variables, zero, strict=True))
                spanning.append([values.get(k, 0) for k in range(self.count)])
        span = _echelon(nmod_mat(spanning, self.prime))
        if len(span) == self.count or any(map(self._lifts, spanning[1:])):
            raise _HopelessError
        rows = _completed(span, self.count, self.prime)
        self._pass_to(rows)
        return rows

    def descend(self) -> Descent:
        steps = [self._to_fewest_variables()]
        total = steps[0]
        for _ in range(_MOST_STEPS):
            step = self._to_span_of_zeros()
            step = self._to_fewest_variables() * step
            steps.append(step)
            total = step * total
            if not nmod_mat(total, self.prime).rank():
                return Descent(self.prime, [[list(map(int, row)) for row in each.tolist()] for each in steps])
        raise _HopelessError


def _primes(forms: Sequence[fmpz_mpoly]) -> Iterator[int]:
    """Those modulo which the forms lose variables, and the smallest."""
    count = forms[0].context().nvars()
    derivatives = _derivatives(forms, count)
    # A few combinations of the rows have the same rank modulo nearly every prime.
    index = fmpz(0)
    for shift in range(3):
        weights = itertools.product(range(count), range(derivatives.nrows()))
        mixing = fmpz_mat(count, derivatives.nrows(), [pow(j + 2, 3 + k + shift, 1009) for k, j in weights])
        index = index.gcd((mixing * derivatives).det())
    degenerate = (
        [int(p) for p, _ in partial_factors(index) if p < _MOST_POINTS and p.is_prime()] if index else []
    )
    is_short = sum(map(len, forms)) <= _MOST_TERMS_FOR_ANY_PRIME
    yield from sorted({2, *degenerate, *(_SMALL_PRIMES if is_short else ())})


def find_descent(forms: Sequence[fmpz_mpoly], deadline: Deadline) -> Descent | None:
    """For forms of one degree that are independent modulo every prime. Finding none proves nothing."""
    for prime in _primes(forms):
        try:
            return _AtPrime(forms, prime, deadline).descend()
        except _HopelessError:
            continue
    return None
