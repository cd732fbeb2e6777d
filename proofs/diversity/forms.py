"""The determinant of a square code as a polynomial in its symbols, split into integer forms."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from algebra.deadline import Deadline
from algebra.lattices.lattice import Lattice
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.rational_terms import common_denominator
from algebra.rings.numbers.algebraic_numbers import Monomial
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.rational_linear import Span
from algebra.rings.scalars import Scalar
from proofs.diversity.codewords import Basis
from proofs.diversity.minors import by_minors

_MOST_MONOMIALS = 60_000
_LARGEST_SIZE = 10

PolynomialRing: TypeAlias = NumberField | FunctionField


class DeterminantForms(NamedTuple):
    """det(s_1 A_1 + s_2 A_2 + ...) is the sum of each factor times its form in s.

    The factors are independent over Q, so a codeword is singular exactly where all forms are zero.
    """

    forms: list[fmpz_mpoly]
    factors: list[Scalar]

    def values(self, vector: Sequence[int]) -> tuple[int, ...]:
        return tuple(int(form(*vector)) for form in self.forms)

    def determinant(self, values: Sequence[int]) -> Scalar:
        """Where the forms have these values."""
        terms = [factor * value for factor, value in zip(self.factors, values, strict=True)]
        return sum(terms[1:], terms[0])


def numerators(ring: PolynomialRing, values: Sequence[Scalar]) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    """The values over one denominator, and that. These polynomials have the values' relations over Q."""
    if isinstance(ring, NumberField):
        return [ring.lift(value).poly for value in values], ring.context.constant(1)
    fractions = list(map(ring.lift, values))
    common = common_denominator(fractions)
    return [fraction.numerator * (common / fraction.denominator) for fraction in fractions], common


def _quotient(ring: PolynomialRing, terms: dict[Monomial, fmpq], denominator: fmpq_mpoly) -> Scalar:
    if isinstance(ring, NumberField):
        return ring.from_terms(terms)
    return ring.fraction(ring.context.from_dict(terms), denominator)


def _expanded(basis: Basis, ring: PolynomialRing, deadline: Deadline) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The determinant's numerator, in the ring's generators and then the symbols, and its denominator."""
    size = basis[0].shape[0]
    context = fmpq_mpoly_ctx.get((*ring.context.names(), *(f"s{k}" for k in range(len(basis)))), "lex")
    relations = [relation.project_to_context(context) for relation in ring.relations]
    symbols = context.gens()[ring.context.nvars() :]
    listed, denominator = numerators(ring, [entry for matrix in basis for entry in matrix.entries()])

    def entry(position: int) -> fmpq_mpoly:
        pairs = zip(listed[position :: size**2], symbols, strict=True)
        return sum((x.project_to_context(context) * symbol for x, symbol in pairs), context.constant(0))

    def reduced(poly: fmpq_mpoly) -> fmpq_mpoly:
        for relation in relations:
            poly %= relation
        return poly

    rows = [[entry(i * size + j) for j in range(size)] for i in range(size)]
    return by_minors(rows, reduced, deadline.check), denominator**size


def can_be_expanded(size: int, symbols: int) -> bool:
    return size <= _LARGEST_SIZE and math.comb(symbols + size - 1, size) <= _MOST_MONOMIALS


def determinant_forms(basis: Basis, deadline: Deadline) -> DeterminantForms | None:
    """None if the polynomial is too large or is zero, or if the entries hold roots of functions."""
    ring = basis[0].ring
    if not isinstance(ring, PolynomialRing) or not can_be_expanded(basis[0].shape[0], len(basis)):
        return None
    numerator, denominator = _expanded(basis, ring, deadline)
    if numerator.is_zero():
        return None
    height = ring.context.nvars()
    by_monomial: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for exponents, coefficient in numerator.terms():
        whole = tuple(map(int, exponents))
        by_monomial[whole[height:]][whole[:height]] = coefficient
    deadline.check()

    # The factors are a basis of the group that the coefficients generate.
    places = sorted({place for terms in by_monomial.values() for place in terms})
    coefficients = [tuple(terms.get(place, 0) for place in places) for terms in by_monomial.values()]
    group = Lattice(list(set(coefficients))).reduced_basis()
    factors = [_quotient(ring, dict(zip(places, row, strict=True)), denominator) for row in group]
    on_factors: fmpq_mat = Span(group).express(coefficients)
    context = fmpz_mpoly_ctx.get(("s", len(basis)), "lex")
    columns = on_factors.numer_denom()[0].transpose().tolist()
    forms = [context.from_dict(dict(zip(by_monomial, column, strict=True))) for column in columns]
    return DeterminantForms(forms, factors)
