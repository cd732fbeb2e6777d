"""A rational function in lowest terms over its number field.

It is stored over a rational denominator, so 1/(t - sqrt(2)) is (t + sqrt(2))/(t^2 - 2). That numerator has a
zero, and that denominator a second one, which the function does not have.
"""

from __future__ import annotations

from collections import defaultdict
from functools import reduce

from flint import fmpq

from algebra.rings.functions.function_fields import RationalFunction


def monic(polynomial: RationalFunction) -> RationalFunction:
    leading = next(iter(polynomial.ring.coefficients(polynomial.numerator).values()))
    return polynomial * leading.inverse()


def _degree(polynomial: RationalFunction, variable: int) -> int:
    return int(polynomial.numerator.degrees()[polynomial.ring.constants.height + variable])


def _coefficients(polynomial: RationalFunction, variable: int) -> list[RationalFunction]:
    """The non-zero coefficients of the powers of one variable, the leading one first."""
    field = polynomial.ring
    position = field.constants.height + variable
    by_power: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for monomial, coefficient in polynomial.numerator.terms():
        by_power[int(monomial[position])][(*monomial[:position], 0, *monomial[position + 1 :])] = coefficient
    return [field.polynomial(field.context.from_dict(by_power[k])) for k in sorted(by_power, reverse=True)]


def _content(polynomial: RationalFunction, variable: int) -> RationalFunction:
    return reduce(gcd, sorted(_coefficients(polynomial, variable), key=RationalFunction.size))


def _pseudo_remainder(
    dividend: RationalFunction, divisor: RationalFunction, variable: int
) -> RationalFunction:
    field = divisor.ring
    leading = _coefficients(divisor, variable)[0]
    while dividend and (excess := _degree(dividend, variable) - _degree(divisor, variable)) >= 0:
        term = _coefficients(dividend, variable)[0] * field.polynomial(field.variables[variable] ** excess)
        dividend = dividend * leading - divisor * term
    return dividend


def gcd(first: RationalFunction, second: RationalFunction) -> RationalFunction:
    """Of two non-zero polynomials over one field, by Euclid's algorithm on their primitive parts."""
    field = first.ring
    if first.as_number() is not None or second.as_number() is not None:
        return field.one
    variable = next(k for k in range(len(field.variables)) if _degree(second, k) > 0)
    contents = _content(first, variable), _content(second, variable)
    first, second = first / contents[0], monic(second / contents[1])
    while remainder := _pseudo_remainder(first, second, variable):
        first, second = second, monic(remainder / _content(remainder, variable))
    return second * gcd(*contents)


def lowest_terms(value: RationalFunction) -> tuple[RationalFunction, RationalFunction]:
    """A numerator and a denominator without a common factor.

    >>> from algebra import exact
    >>> lowest_terms(exact("t/(t - sqrt(2))"))
    (t, t - sqrt(2))
    """
    field = value.ring
    numerator, denominator = map(field.polynomial, value.parts)
    if max(value.numerator.degrees()[: field.constants.height], default=0) <= 0:
        return numerator, denominator
    # Only a factor that splits over the field can cancel in part, and a single variable does not split.
    for factor, multiplicity in value.denominator.factor()[1]:
        if factor.total_degree() <= 1:
            continue
        rest = field.polynomial(factor)
        for _ in range(multiplicity):
            rest = gcd(numerator, rest)
            if rest.as_number() is not None:
                break
            numerator, denominator = numerator / rest, denominator / rest
    return numerator, denominator
