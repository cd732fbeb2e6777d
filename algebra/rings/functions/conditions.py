"""The values of the parameters at which some expressions all vanish, as a short list of equations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from algebra.deadline import check_time
from algebra.rings.base import Scalar, common_ring
from algebra.rings.functions.function_fields import FunctionField, RationalFunction, variable
from algebra.rings.functions.groebner import groebner_basis
from algebra.rings.functions.lowest_terms import lowest_terms, monic
from algebra.rings.functions.root_zeros import common_denominator, has_denominator, zero_equations
from algebra.rings.functions.square_roots import SquareRootElement


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list({str(value): value for value in values if value}.values())


def _never_vanishes(value: RationalFunction) -> bool:
    used = value.used()
    if not any(each.name for each in used):
        return True
    terms = value.ring.coefficients(value.numerator)
    if all(each.is_angle for each in used) and len(terms) == 1:
        return True
    return not any(min(terms)) and monic(value).is_evidently_non_negative()


def _essential(value: RationalFunction) -> Any:
    """A monic polynomial with the same zeros, without repeated factors and those that have no zeros."""
    field, kept = value.ring, value.ring.one
    for poly, _ in lowest_terms(value)[0].numerator.factor()[1]:
        if not _never_vanishes(factor := RationalFunction(field, poly, field.unit)):
            kept *= factor
    return monic(kept)


def _real_forms(value: RationalFunction) -> list[Any]:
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
    return [(real or imaginary) / (2 if any(each.is_angle for each in value.used()) else 1)]


def _groebner_basis(values: list[RationalFunction]) -> list[RationalFunction] | None:
    field: FunctionField = values[0].ring
    height, count = field.constants.height, len(field.variables)

    def rotated(poly: Any, steps: int) -> dict[tuple[int, ...], Any]:
        return {(*monomial[steps:], *monomial[:steps]): c for monomial, c in poly.terms()}

    generators = (*(value.numerator for value in values), *field.relations)
    if (basis := groebner_basis((rotated(poly, height) for poly in generators), height + count)) is None:
        return None
    polynomials = (field.reduced(field.context.from_dict(rotated(poly, count))) for poly in basis)
    return [RationalFunction(field, poly, field.unit) for poly in polynomials if not poly.is_zero()]


def _cleaned(values: Iterable[Any]) -> list[Any] | None:
    kept = []
    for value in _distinct(values):
        check_time()
        if value.as_number() is not None or (essential := _essential(value)).as_number() is not None:
            return None
        kept.append(essential)
    return _distinct(kept)


def _lowest_ring(value: Scalar) -> Any:
    return value._lowered() or value if isinstance(value, SquareRootElement) else value


def _equations(value: Scalar) -> list[Any]:
    """The value itself, unless it has square roots and a denominator, which may hide a zero."""
    value = _lowest_ring(value)
    if isinstance(value, SquareRootElement) and has_denominator(value):
        if (numerator := _numerator_over_one_sign(value)) is not None:
            return [numerator]
        return list(map(_lowest_ring, zero_equations(value) or [value]))
    return [value]


def _has_one_sign(value: SquareRootElement) -> bool:
    """Whether it is evidently positive or evidently negative, as 1 + sqrt(t^2 + 1) is."""
    terms = [[part, *value.ring.chosen(subset)] for subset, part in value.parts.items()]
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
    return numerator if _has_one_sign(inverse * numerator) else None


def vanishing_conditions(values: Iterable[Any]) -> list[Any] | None:
    """Expressions that are all zero exactly where the values are, as far as those are defined.

    None means that the values are proved never to vanish together.

    >>> from algebra import exact
    >>> vanishing_conditions([exact("(t^2 + 1)*(t - 2)^2"), exact("t^2 - 4")])
    [t - 2]
    """
    with_roots: list[Any] = []
    functions: list[Any] = []
    for value in (equation for each in _distinct(values) for equation in _equations(each)):
        (with_roots if isinstance(value, SquareRootElement) else functions).append(value)
    if any(map(_has_one_sign, with_roots)) or (polynomials := _cleaned(functions)) is None:
        return None
    if (equations := _cleaned(form for each in polynomials for form in _real_forms(each))) is None:
        return None
    if len(equations) > 1:
        field = common_ring(equation.ring for equation in equations)
        if (basis := _groebner_basis([field.lift(equation) for equation in equations])) is not None:
            if (shorter := _cleaned(basis)) is None:
                return None
            equations = min(shorter, equations, key=len)
    return _distinct(form for each in equations for form in _real_forms(each)) + _distinct(with_roots)


def stored_denominators(values: Iterable[Any]) -> list[Any]:
    """The distinct denominators, other than plain exponentials. They are rational, so not the least ones."""
    parts = (y for x in values for y in (x.parts.values() if isinstance(x, SquareRootElement) else [x]))
    return _distinct(
        x.ring.polynomial(x.denominator)
        for x in parts
        if isinstance(x, RationalFunction) and not x.is_entire()
    )


def _poles_with_roots(value: SquareRootElement) -> list[Any]:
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
    if all(radicand.is_evidently_non_negative() for radicand in value.ring.radicands):
        return [sum(x * x.conjugate() for x in conditions)]
    return stored_denominators([value])


def _poles(value: Scalar) -> list[Any]:
    value = _lowest_ring(value)
    if isinstance(value, RationalFunction):
        return [] if value.is_entire() else [lowest_terms(value)[1]]
    if not isinstance(value, SquareRootElement):
        return []
    radicands = [radicand for subset in value.parts for radicand in value.ring.chosen(subset)]
    inside = [pole for radicand in radicands for pole in _poles(radicand)]
    return inside + _poles_with_roots(value) if has_denominator(value) else inside


def denominators(values: Iterable[Any]) -> list[Any]:
    """Expressions that must not vanish for the values to be defined.

    >>> from algebra import exact
    >>> denominators([exact("1/(t - sqrt(2))"), exact("1/(t + I)")])
    [t - sqrt(2)]
    """
    kept = []
    for pole in _distinct(_lowest_ring(pole) for value in values for pole in _poles(value)):
        if isinstance(pole, SquareRootElement):
            kept.append(pole)
        elif (conditions := vanishing_conditions([pole])) is not None:
            kept.append(conditions[0] if len(conditions) == 1 else _essential(pole))
    return _distinct(kept)
