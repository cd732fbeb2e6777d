"""Angles: sums of multiples of pi and of arguments of algebraic numbers, and their exponentials."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from algebra.errors import InputError
from algebra.expressions.tree import PI, Constant
from algebra.rings.base import Element
from algebra.rings.functions.function_fields import RationalFunction, variable
from algebra.rings.functions.indeterminates import Indeterminate, Role
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.numbers.radicals import principal_root, root_of_unity
from algebra.rings.scalars import Scalar


class NotAlgebraicError(InputError):
    """A value for which there is no exact zero test. The evaluator names the expression."""

    def __init__(self, subject: str = "a value") -> None:
        super().__init__(
            f"{subject} is not an algebraic number or a function of the parameters that can be "
            "handled exactly.",
            "pi and inverse trigonometric values belong inside exp(I*...), cos, sin or tan, "
            "with rational multipliers.",
        )


# What a coefficient of an angle multiplies: 1 (None), pi (PI), or Arg(w) for a number w of modulus one (w).
Measure: TypeAlias = Constant | AlgebraicNumber | None


@dataclass(frozen=True)
class Angle:
    """A sum of measures, with their coefficients."""

    parts: Mapping[Measure, Element]

    @staticmethod
    def of(value: Angle | Element) -> Angle:
        return value if isinstance(value, Angle) else Angle({None: value})

    def plus(self, other: Angle) -> Angle:
        parts = dict(self.parts)
        for key, coefficient in other.parts.items():
            parts[key] = parts[key] + coefficient if key in parts else coefficient
        return Angle(parts)

    def times(self, factor: Element) -> Angle:
        return Angle({key: coefficient * factor for key, coefficient in self.parts.items()})

    def simplified(self) -> Angle | Element:
        """The plain value, if nothing transcendental is left."""
        parts = {key: coefficient for key, coefficient in self.parts.items() if coefficient}
        if any(key is not None for key in parts):
            return Angle(parts)
        return parts.get(None, RATIONALS.zero)

    def turns(self) -> fmpq | None:
        """The angle over 2*pi, if that is rational."""
        if len(self.parts) != 1 or PI not in self.parts:
            return None
        half_turns = self.parts[PI].as_rational()
        return None if half_turns is None else half_turns / 2


def _rational(value: Element) -> fmpq:
    rational = value.as_rational()
    if rational is None:
        raise NotAlgebraicError
    return rational


def _linear_terms(value: Element) -> list[tuple[Indeterminate | None, fmpq]]:
    """A value as a rational combination of 1 (None) and parameters."""
    if isinstance(value, AlgebraicNumber):
        return [(None, _rational(value))] if value else []
    if not isinstance(value, RationalFunction):
        lower = value._lowered()
        if lower is None:
            raise NotAlgebraicError
        return _linear_terms(lower)
    is_linear = value.denominator.is_one() and value.numerator.total_degree() <= 1
    if not is_linear or any(each.is_angle for each in value.used()):
        raise NotAlgebraicError
    terms = []
    for exponents, coefficient in value.ring.coefficients(value.numerator).items():
        parameter = value.ring.indeterminates[exponents.index(1)] if any(exponents) else None
        terms.append((parameter, _rational(coefficient)))
    return terms


def _exponential(parameter: Indeterminate | None, role: Role, multiple: fmpq) -> tuple[Scalar, int]:
    """A new indeterminate exp(I*|multiple|*parameter), and the sign of the multiple."""
    if parameter is None:
        angle = Indeterminate("", role, abs(multiple))
    else:
        angle = Indeterminate(parameter.name, role, abs(multiple), parameter.origin)
    return variable(angle), 1 if multiple > 0 else -1


def unit_factors(angle: Angle, field: NumberField) -> list[tuple[Scalar, int]]:
    """exp(I*angle) as a product of powers. A parameter inside an angle is real."""
    factors: list[tuple[Scalar, int]] = []
    for measure, coefficient in angle.parts.items():
        for parameter, multiple in _linear_terms(coefficient):
            if isinstance(measure, AlgebraicNumber):
                if parameter is not None:
                    raise NotAlgebraicError
                root = principal_root(field.join(measure.ring).lift(measure), int(multiple.q))
                factors.append((root, int(multiple.p)))
                field = root.ring
            elif measure is PI and parameter is None:
                root = root_of_unity(multiple / 2, field)
                factors.append((root, 1))
                field = root.ring
            else:
                role = Role.RADIANS if measure is None else Role.HALF_TURNS
                factors.append(_exponential(parameter, role, multiple))
    return factors
