"""Roots of unity, cosines of rational angles, principal radicals and roots of rational polynomials.

Each function returns an element of the given field, or of the least extension that it could find.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from algebra.deadline import check_time
from algebra.errors import InputError, quoted, shortened
from algebra.expressions import tree
from algebra.expressions.limits import FIELD_DEGREE
from algebra.rings.numbers.adjoining import adjoin
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.complex_roots import complex_roots
from algebra.rings.numbers.number_fields import RATIONALS, NumberField, Root
from algebra.rings.numbers.small_primes import easy_primes, pull_out_powers
from algebra.rings.precision import rising_precision


def _remembered(field: NumberField, key: Hashable, find: Callable[[], AlgebraicNumber]) -> AlgebraicNumber:
    number = field.recall(key)
    if number is None:
        number = find()
        field._remember(key, number)
    return number


def _as_numbers(polynomial: fmpz_poly | fmpq_poly) -> list[AlgebraicNumber]:
    return [RATIONALS.rational(coefficient) for coefficient in polynomial.coeffs()]


def _prime_powers(order: int, subject: str, index: int = 1) -> list[tuple[int, int]]:
    """The factors of an order whose cyclotomic field, or its subfield of this index, is within the limit."""
    most = FIELD_DEGREE.most * index
    # phi(n) is at least sqrt(n/2), which spares factoring a huge order.
    if order > 2 * most**2 or fmpz(order).euler_phi() > most:
        raise FIELD_DEGREE.exceeded(f"the field that {subject} needs")
    return [(int(prime), int(exponent)) for prime, exponent in fmpz(order).factor()]


def _unity_ball(order: int) -> acb:
    return acb(0, 1) if order == 4 else acb(fmpq(2, order)).exp_pi_i()


def _prime_power_root(field: NumberField, prime: int, exponent: int) -> AlgebraicNumber:
    order = prime**exponent

    def find() -> AlgebraicNumber:
        angle = tree.multiply(tree.number(2, order), tree.PI, tree.IMAGINARY_UNIT)
        root = Root(
            tree.IMAGINARY_UNIT if order == 4 else tree.Call("exp", angle),
            partial(_unity_ball, order),
            partial(_prime_power_root, prime=prime, exponent=exponent),
        )
        trace = field.recall(("cosine", order))
        # A cosine is also remembered when it lies in a larger field, and then it is of no use here.
        if trace is not None and trace.ring.height <= field.height:
            return adjoin(field, [field.one, -trace, field.one], root)
        return adjoin(field, _as_numbers(fmpz_poly.cyclotomic(order)), root)

    if order == 2:
        return field.rational(-1)
    for higher in range(exponent + 1, 9):
        known = field.recall(("unity", prime**higher))
        if known is not None and known.ring is field:
            return known ** (prime ** (higher - exponent))
    return _remembered(field, ("unity", order), find)


def imaginary_unit(field: NumberField = RATIONALS) -> AlgebraicNumber:
    return _prime_power_root(field, 2, 2)


def root_of_unity(turns: fmpq, field: NumberField = RATIONALS) -> AlgebraicNumber:
    """exp(2*pi*I*turns)."""
    numerator, order = int(turns.p), int(turns.q)
    result = field.one
    for prime, exponent in _prime_powers(order, f"a root of unity of order {shortened(order)}"):
        part = prime**exponent
        root = _prime_power_root(result.ring, prime, exponent)
        result = root ** (numerator * pow(order // part, -1, part) % part) * result
    return result


def _twice_cosine_ball(order: int) -> acb:
    return acb(2 * arb.cos_pi_fmpq(fmpq(2, order)))


def _twice_cosine(field: NumberField, order: int) -> AlgebraicNumber:
    """2*cos(2*pi/order)."""

    def find() -> AlgebraicNumber:
        parts = _prime_powers(order, f"cos(2*pi/{shortened(order)})", index=2)
        roots = [field.recall(("unity", p**k)) if p**k > 2 else field.one for p, k in parts]
        if all(root is not None and root.ring is field for root in roots):
            unit = root_of_unity(fmpq(1, order), field)
            return unit + unit.inverse()
        if order in (8, 12):
            return principal_root(field.rational(order // 4), 2)
        cosine = tree.Call("cos", tree.multiply(tree.number(2, order), tree.PI))
        root = Root(
            tree.multiply(tree.number(2), cosine),
            partial(_twice_cosine_ball, order),
            partial(_twice_cosine, order=order),
        )
        return adjoin(field, _as_numbers(fmpz_poly.cos_minpoly(order)), root)

    return _remembered(field, ("cosine", order), find)


def cosine(turns: fmpq, field: NumberField = RATIONALS) -> AlgebraicNumber:
    """cos(2*pi*turns), without leaving the real numbers."""
    if turns.q % 4 == 2:
        return -cosine(turns + fmpq(1, 2), field)
    first = _twice_cosine(field, int(turns.q))
    previous, current = first, first.ring.rational(2)
    for _ in range(int(turns.p % turns.q)):
        previous, current = current, current * first - previous
    return current * fmpq(1, 2)


def _radical_ball(radicand: AlgebraicNumber, prime: int, sign: int) -> acb:
    """`sign` is that of a real radicand, and 0 for any other."""
    near = radicand.accurate_ball(ctx.prec)
    if not sign:
        return near.root(prime)
    # A ball round a negative number straddles the branch cut, so the exact sign picks the side.
    modulus = (near.real * sign).root(prime)
    return acb(modulus) if sign > 0 else acb(0, modulus)


def _radical_over(radicand: AlgebraicNumber, prime: int, field: NumberField) -> AlgebraicNumber:
    return _prime_root(field.embedding_of(radicand.ring)(radicand), prime)


def _prime_root(radicand: AlgebraicNumber, prime: int) -> AlgebraicNumber:
    field = radicand.ring
    low = radicand.lowest()
    sign = low.sign() if low.is_real() else 0
    value = low.as_rational()
    if value is not None:
        outside, inside = pull_out_powers(abs(value), prime)
        if outside != 1:
            return _prime_root(field.rational(inside * sign), prime) * outside
        if value == 1:
            return radicand

    # Taken apart, the field is closed under conjugation without any factoring.
    if sign < 0 and (prime > 2 or value == -1):
        modulus = _prime_root(-radicand, prime)
        return root_of_unity(fmpq(1, 2 * prime), modulus.ring) * modulus

    def find() -> AlgebraicNumber:
        inner = low.node()
        node = tree.Call("sqrt", inner) if prime == 2 else tree.Power(inner, tree.number(1, prime))
        root = Root(node, partial(_radical_ball, low, prime, sign), partial(_radical_over, low, prime))
        return adjoin(field, [-low, *[field.zero] * (prime - 1), field.one], root)

    if prime == 2 and sign < 0:
        unit = field.recall(("unity", 4))
        if unit is not None and unit.ring is field:
            return unit * _prime_root(-radicand, 2)
    return _remembered(field, ("radical", prime, low.ring.height, tuple(low.terms())), find)


def principal_root(radicand: AlgebraicNumber, index: int) -> AlgebraicNumber:
    """The root of this index whose argument lies in (-pi/index, pi/index]."""
    if not radicand or radicand == 1:
        return radicand
    primes, rest = easy_primes(index)
    if rest != 1 or any(prime > FIELD_DEGREE.most for prime in primes):
        raise FIELD_DEGREE.exceeded(f"a root of index {shortened(index)}")
    for prime in map(int, primes):
        while index % prime == 0:
            check_time()
            radicand = _prime_root(radicand, prime)
            index //= prime
    return radicand


def _nearest_candidates(polynomial: fmpq_poly, near: AlgebraicNumber, precision: int) -> list[acb]:
    """The roots that, at this precision, may be the nearest to the point."""
    with ctx.workprec(precision):
        roots = complex_roots(polynomial)
        point = near.ball()
        distances = [abs(root - point) for root in roots]
        least = min(distance.upper() for distance in distances)
        return [root for root, distance in zip(roots, distances, strict=True) if not distance > least]


def _nearest_ball(coefficients: list[fmpq], near: AlgebraicNumber, enough: int) -> acb:
    for extra in rising_precision():
        candidates = _nearest_candidates(fmpq_poly(coefficients), near, ctx.prec + enough + extra)
        if len(candidates) == 1:
            break
    return candidates[0]


def nearest_root(polynomial: fmpq_poly, near: AlgebraicNumber, node: tree.Node) -> Root:
    """The root of a squarefree polynomial that is nearest to a point; a tie is an error."""
    for enough in rising_precision():
        if len(_nearest_candidates(polynomial, near, enough)) == 1:
            break
        if enough >= 1024:
            raise InputError(
                f"two roots of the polynomial are equally near {quoted(str(near))}.", "Give a closer value."
            )
    return Root(node, partial(_nearest_ball, polynomial.coeffs(), near, enough))


def root_of(
    polynomial: fmpq_poly, near: AlgebraicNumber, node: tree.RootOf, field: NumberField = RATIONALS
) -> AlgebraicNumber:
    """The root of a rational polynomial that is nearest to a point, printed as `node`."""
    FIELD_DEGREE.enforce(polynomial.degree(), f"a polynomial of degree {polynomial.degree()}")
    squarefree = polynomial // polynomial.gcd(polynomial.derivative())
    monic = squarefree / squarefree.leading_coefficient()
    return _remembered(
        field,
        ("root", tuple(monic.coeffs()), str(near), node.label),
        lambda: adjoin(field, _as_numbers(monic), nearest_root(monic, near, node)),
    )
