"""The irreducible factor, over a number field, that a given complex root belongs to."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Sequence

from flint import ctx, fmpq_mat, fmpq_poly, nmod_poly

from algebra.deadline import check_time
from algebra.errors import VerificationError
from algebra.expressions.limits import FIELD_DEGREE
from algebra.expressions.printing import to_text
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, over_rationals
from algebra.rings.numbers.number_fields import RATIONALS, NumberField, Root
from algebra.rings.numbers.polynomials import Polynomial, divide, may_vanish_at
from algebra.rings.numbers.residues import reductions
from algebra.rings.precision import rising_precision

SIEVE_PRIMES = 24


def vanishing_factor(
    factors: Sequence[Polynomial], root: Root, shift: AlgebraicNumber | None = None
) -> Polynomial:
    """Of coprime polynomials whose product vanishes at root + shift, the one that does."""
    for precision in rising_precision():
        with ctx.workprec(precision):
            point = root.ball() + (shift.ball() if shift else 0)
            factors = [f for f in factors if may_vanish_at(f, point)]
        if len(factors) <= 1:
            break
    return factors[0]


def _least_factor_degree(polynomial: Polynomial) -> int:
    """A lower bound on the degree of any factor, from the degrees of the factors modulo primes."""
    degree = len(polynomial) - 1
    possible = (1 << degree + 1) - 2
    by_prime = itertools.groupby(reductions(polynomial[0].ring), lambda reduction: reduction.prime)
    for reduction in itertools.islice((next(group) for _, group in by_prime), SIEVE_PRIMES):
        try:
            residue = nmod_poly([reduction(c) for c in polynomial], reduction.prime)
        except ZeroDivisionError:
            continue
        sums = 1
        for factor, multiplicity in residue.factor()[1]:
            for _ in range(multiplicity):
                sums |= sums << factor.degree()
        possible &= sums
        if possible == 1 << degree:
            break
    return (possible & -possible).bit_length() - 1


def _rational_factors(polynomial: fmpq_poly) -> list[Polynomial]:
    factors = [factor / factor.leading_coefficient() for factor, _ in polynomial.factor()[1]]
    return [[RATIONALS.rational(c) for c in factor.coeffs()] for factor in factors]


def _factor_by_norm(polynomial: Polynomial, root: Root) -> Polynomial:
    """Trager's method (1976): factor the norm of a shifted polynomial over Q."""
    field = polynomial[0].ring
    # K[x]/(p) is not a field yet, but its ring operations are those of a tower.
    algebra = NumberField(polynomial, root)
    choice = random.Random(0)
    for spread in itertools.count(2):
        check_time()
        shift = sum((g * choice.randint(1, spread) for g in field.generators), field.zero)
        multiplication = (algebra.generators[-1] + algebra.lift(shift)).multiplication_matrix()
        norm = multiplication.charpoly()
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    factors = _rational_factors(norm)
    if len(factors) == 1:
        return polynomial
    own = over_rationals(vanishing_factor(factors, root, shift))
    one = fmpq_mat(algebra.degree, 1, algebra.one.coordinates())
    value = one * 0
    for coefficient in reversed((norm // own).coeffs()):
        check_time()
        value = multiplication * value + one * coefficient
    # The factor is the least polynomial that kills this cofactor. A gcd would find it too, but its
    # remainders grow far larger than the answer.
    cofactor = algebra.from_coordinates(value.entries())
    size = own.degree()
    multiples = fmpq_mat([(cofactor * x).coordinates() for x in algebra.basis[: size + 1]])
    reduced = multiples.transpose().rref()[0]
    lower = [-reduced[k, size] for k in range(size)]
    factor = [
        *(field.from_coordinates(lower[k : k + field.degree]) for k in range(0, size, field.degree)),
        field.one,
    ]
    if divide(polynomial, factor)[1]:
        raise VerificationError("a factor does not divide its polynomial.")
    return factor


def _factor_over_own_field(polynomial: Polynomial, root: Root) -> Polynomial:
    field = polynomial[0].ring
    if not field.height:
        return vanishing_factor(_rational_factors(over_rationals(polynomial)), root)
    least = _least_factor_degree(polynomial)
    if least == len(polynomial) - 1:
        return polynomial
    _enforce_degree(field.degree * least, root)
    return _factor_by_norm(polynomial, root)


def minimal_factor(field: NumberField, polynomial: Polynomial, root: Root) -> Polynomial:
    """The minimal polynomial of `root` over `field`, from a monic squarefree one that it satisfies."""
    start = max(coefficient.lowest().ring.height for coefficient in polynomial)
    # Going up one field at a time keeps each norm small.
    for level in field.tower[start:]:
        check_time()
        polynomial = [level.lift(coefficient) for coefficient in polynomial]
        degree = len(polynomial) - 1
        # What is irreducible stays so in an extension of coprime degree.
        stays_irreducible = level.height > start and math.gcd(degree, len(level.minimal) - 1) == 1
        if degree > 1 and not stays_irreducible:
            polynomial = _factor_over_own_field(polynomial, root)
        _enforce_degree(level.degree * (len(polynomial) - 1), root)
    return polynomial


def _enforce_degree(degree: int, root: Root) -> None:
    if degree > FIELD_DEGREE.most:
        raise FIELD_DEGREE.exceeded(f"the field that {to_text(root.node)[:60]} needs")
