"""Angles: sums of multiples of pi and of arguments of algebraic numbers, and their exponentials."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from algebra.errors import InputError
from algebra.expressions.tree import PI
from algebra.rings.functions.function_fields import RationalFunction, variable
from algebra.rings.functions.indeterminates import Indeterminate, Role
from algebra.rings.numbers.number_fields import AlgebraicNumber, NumberField
from algebra.rings.numbers.radicals import principal_root, root_of_unity


class NotAlgebraicError(InputError):
    """A value for which there is no exact zero test. The evaluator names the expression."""

    def __init__(self, subject: str = "a value") -> None:
        super().__init__(
            f"{subject} is not an algebraic number or a function of the parameters that can be "
            "handled exactly.",
            "pi and inverse trigonometric values belong inside exp(I*...), cos, sin or tan, "
            "with rational multipliers.",
        )


@dataclass(frozen=True)
class Angle:
    """Coefficients of 1 (key None), of pi (key PI), and of Arg(w) for numbers w of modulus one (key w)."""

    parts: Mapping[Any, Any]

    @staticmethod
    def of(value: Any) -> Angle:
        return value if isinstance(value, Angle) else Angle({None: value})

    def plus(self, other: Angle) -> Angle:
        parts = dict(self.parts)
        for key, coefficient in other.parts.items():
            parts[key] = parts[key] + coefficient if key in parts else coefficient
        return Angle(parts)

    def times(self, factor: Any) -> Angle:
        return Angle({key: coefficient * factor for key, coefficient in self.parts.items()})

    def simplified(self, zero: Any) -> Any:
        """The plain value, if nothing transcendental is left."""
        parts = {key: coefficient for key, coefficient in self.parts.items() if coefficient}
        return Angle(parts) if parts.keys() - {None} else parts.get(None, zero)

    def turns(self) -> fmpq | None:
        """The angle over 2*pi, if that is rational."""
        half_turns = self.parts[PI].as_rational() if len(self.parts) == 1 and PI in self.parts else None
        return None if half_turns is None else half_turns / 2


def _linear_terms(value: Any) -> list[tuple[Indeterminate | None, fmpq]]:
    """A value as a rational combination of 1 and parameters."""
    while not isinstance(value, RationalFunction | AlgebraicNumber):
        if (value := value._lowered()) is None:
            raise NotAlgebraicError
    if isinstance(value, AlgebraicNumber):
        terms: list[tuple[list[Any], Any]] = [([], value)]
    elif value.denominator.is_one() and value.numerator.total_degree() <= 1:
        listed = value.ring.indeterminates
        terms = [
            ([each for each, k in zip(listed, exponents, strict=True) if k], coefficient)
            for exponents, coefficient in value.ring.coefficients(value.numerator).items()
        ]
    else:
        raise NotAlgebraicError
    if any(c.as_rational() is None or any(each.is_angle for each in used) for used, c in terms):
        raise NotAlgebraicError
    return [(used[0] if used else None, c.as_rational()) for used, c in terms if c]


def unit_factors(angle: Angle, field: NumberField) -> list[tuple[Any, int]]:
    """exp(I*angle) as a product of powers. A parameter inside an angle is real."""
    factors: list[tuple[Any, int]] = []
    for key, coefficient in angle.parts.items():
        for each, multiple in _linear_terms(coefficient):
            if key is PI and each is None:
                number, power = root_of_unity(multiple / 2, field), 1
            elif key is None or key is PI:
                role = Role.RADIANS if key is None else Role.HALF_TURNS
                name, origin = (each.name, each.origin) if each else ("", None)
                unit = variable(Indeterminate(name, role, abs(multiple), origin))
                factors.append((unit, 1 if multiple > 0 else -1))
                continue
            elif each is None:
                number = principal_root(field.join(key.ring).lift(key), int(multiple.q))
                power = int(multiple.p)
            else:
                raise NotAlgebraicError
            factors.append((number, power))
            field = number.ring
    return factors
