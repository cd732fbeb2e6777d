"""The values of the parameters at which some expressions all vanish, as a short list of equations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from flint import fmpq, fmpq_mpoly

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.rings.base import common_ring
from algebra.rings.functions.function_fields import FunctionField, RationalFunction, variable
from algebra.rings.functions.groebner import groebner_basis
from algebra.rings.functions.lowest_terms import lowest_terms, monic
from algebra.rings.functions.root_zeros import common_denominator, has_denominator, zero_equations
from algebra.rings.functions.square_roots import (
    SquareRootElement,
    function_parts,
    functions_under,
    is_evidently_non_negative,
)
from algebra.rings.scalars import Scalar

S = TypeVar("S", bound=Scalar)


def _distinct(values: Iterable[S]) -> list[S]:
    return list({str(value): value for value in values if value}.values())


def _never_vanishes(value: RationalFunction) -> bool:
    used = value.used()
    if not any(each.name for each in used):
        return True
    terms = value.ring.coefficients(value.numerator)
    if all(each.is_angle for each in used) and len(terms) == 1:
        return True
    return not any(min(terms)) and monic(value).is_evidently_non_negative()


def _essential(value: RationalFunction) -> RationalFunction:
    """A monic polynomial with the same zeros, without repeated factors and those that have no zeros."""
    field = value.ring
    kept = field.one
    for poly, _ in lowest_terms(value)[0].numerator.factor()[1]:
        factor = field.polynomial(poly)
        if not _never_vanishes(factor):
            kept *= factor
    return monic(kept)


def _real_forms(value: RationalFunction) -> list[RationalFunction]:
    """The real and imaginary parts, or one real multiple if there is one. The value is a polynomial."""
    if any(each.is_complex for each in value.used()):
        return [value]
    degrees = value.numerator.degrees()[value.ring.constants.height :]
    for each, degree in zip(value.ring.indeterminates, degrees, strict=True):
        if each.is_angle and degree > 0:
            value = value / variable(replace(each, step=each.step * degree / 2))
    real, imaginary = value.real, value.imag
    if real and imaginary and (real / imaginary).as_number() is None:
        return [real, imaginary]
    multiple = real if real else imaginary
    has_angles = any(each.is_angle for each in value.used())
    return [multiple / 2 if has_angles else multiple]


def _groebner_basis(values: list[RationalFunction]) -> list[RationalFunction] | None:
    field = values[0].ring
    height = field.constants.height
    count = len(field.variables)

    def rotated(poly: fmpq_mpoly, steps: int) -> dict[tuple[int, ...], fmpq]:
        return {(*monomial[steps:], *monomial[:steps]): c for monomial, c in poly.terms()}

    generators = (*(value.numerator for value in values), *field.relations)
    basis = groebner_basis((rotated(poly, height) for poly in generators), height + count)
    if basis is None:
        return None
    polynomials = (field.reduced(field.context.from_dict(rotated(poly, count))) for poly in basis)
    return [field.polynomial(poly) for poly in polynomials if not poly.is_zero()]


def _cleaned(values: Iterable[Scalar]) -> list[RationalFunction] | None:
    """The essential part of each, or None if one of them has no zero."""
    kept = []
    for value in _distinct(values):
        check_time()
        if value.as_number() is not None:
            return None
        if not isinstance(value, RationalFunction):
            raise InputError(f"{value.ring} has no parameters.")
        essential = _essential(value)
        if essential.as_number() is not None:
            return None
        kept.append(essential)
    return _distinct(kept)


def _lowest_ring(value: Scalar) -> Scalar:
    lower = value._lowered() if value.ring.level > FunctionField.level else None
    return value if lower is None else lower


def _equations(value: Scalar) -> list[Scalar]:
    """The value itself, unless it has square roots and a denominator, which may hide a zero."""
    value = _lowest_ring(value)
    if isinstance(value, SquareRootElement) and has_denominator(value):
        if (numerator := _numerator_over_one_sign(value)) is not None:
            return [numerator]
        return list(map(_lowest_ring, zero_equations(value) or [value]))
    return [value]


def _has_one_sign(value: SquareRootElement) -> bool:
    """Whether it is evidently positive or evidently negative, as 1 + sqrt(t^2 + 1) is."""
    field = functions_under(value.ring)
    terms = [
        [part, *map(field.lift, value.ring.chosen(subset))] for subset, part in function_parts(value).items()
    ]
    if not all(radicand.is_evidently_non_negative() for term in terms for radicand in term[1:]):
        return False
    same_sign = any(all((sign * term[0]).is_evidently_non_negative() for term in terms) for sign in (1, -1))
    return same_sign and any(all(map(_never_vanishes, term)) for term in terms)


def _numerator_over_one_sign(value: SquareRootElement) -> RationalFunction | None:
    """The t of t/(1 + sqrt(t^2 + 1)), or of any such quotient that has no poles."""
    if not value.ring.is_field:
        return None
    inverse = value.inverse()
    numerator = common_denominator(inverse)
    return numerator if _has_one_sign(inverse * inverse.ring.lift(numerator)) else None


def vanishing_conditions(values: Iterable[Scalar]) -> list[Scalar] | None:
    """Expressions that are all zero exactly where the values are, as far as those are defined.

    None means that the values are proved never to vanish together.

    >>> from algebra import exact
    >>> vanishing_conditions([exact("(t^2 + 1)*(t - 2)^2"), exact("t^2 - 4")])
    [t - 2]
    """
    given = [equation for each in _distinct(values) for equation in _equations(each)]
    with_roots = [each for each in given if isinstance(each, SquareRootElement)]
    if any(map(_has_one_sign, with_roots)):
        return None
    polynomials = _cleaned(each for each in given if not isinstance(each, SquareRootElement))
    if polynomials is None:
        return None
    equations = _cleaned(form for each in polynomials for form in _real_forms(each))
    if equations is not None and len(equations) > 1:
        equations = _fewest(equations)
    if equations is None:
        return None
    real_forms = _distinct(form for each in equations for form in _real_forms(each))
    return [*real_forms, *_distinct(with_roots)]


def _fewest(equations: list[RationalFunction]) -> list[RationalFunction] | None:
    """The equations or their Groebner basis, whichever is shorter. None if they have no common zero."""
    field = common_ring(equation.ring for equation in equations)
    basis = _groebner_basis([field.lift(equation) for equation in equations])
    if basis is None:
        return equations
    shorter = _cleaned(basis)
    return None if shorter is None else min(shorter, equations, key=len)


def stored_denominators(values: Iterable[Scalar]) -> list[RationalFunction]:
    """The distinct denominators, other than plain exponentials. They are rational, so not the least ones."""
    parts: list[Scalar] = []
    for value in values:
        parts += value.parts.values() if isinstance(value, SquareRootElement) else [value]
    functions = (part for part in parts if isinstance(part, RationalFunction))
    return _distinct(x.ring.polynomial(x.denominator) for x in functions if not x.is_entire())


def _poles_with_roots(value: SquareRootElement) -> Sequence[Scalar]:
    """One expression that vanishes at the poles alone, or failing that the stored denominators."""
    if _numerator_over_one_sign(value) is not None:
        return []
    equations = zero_equations(value.inverse()) if value.ring.is_field else None
    if equations is None:
        return stored_denominators([value])
    if (conditions := vanishing_conditions(equations)) is None:
        return []
    if len(conditions) == 1:
        return conditions
    if all(map(is_evidently_non_negative, value.ring.radicands)):
        return [sum((x * x.conjugate() for x in conditions), conditions[0].ring.zero)]
    return stored_denominators([value])


def _poles(value: Scalar) -> list[Scalar]:
    value = _lowest_ring(value)
    if isinstance(value, RationalFunction):
        return [] if value.is_entire() else [lowest_terms(value)[1]]
    if not isinstance(value, SquareRootElement):
        return []
    radicands = [radicand for subset in value.parts for radicand in value.ring.chosen(subset)]
    inside = [pole for radicand in radicands for pole in _poles(radicand)]
    return [*inside, *_poles_with_roots(value)] if has_denominator(value) else inside


def denominators(values: Iterable[Scalar]) -> list[Scalar]:
    """Expressions that must not vanish for the values to be defined.

    >>> from algebra import exact
    >>> denominators([exact("1/(t - sqrt(2))"), exact("1/(t + I)")])
    [t - sqrt(2)]
    """
    kept: list[Scalar] = []
    for pole in _distinct(_lowest_ring(pole) for value in values for pole in _poles(value)):
        if isinstance(pole, SquareRootElement):
            kept.append(pole)
        elif isinstance(pole, RationalFunction) and (conditions := vanishing_conditions([pole])) is not None:
            kept.append(conditions[0] if len(conditions) == 1 else _essential(pole))
    return _distinct(kept)
