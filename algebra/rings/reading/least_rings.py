"""A value without the numbers that only served to compute it, as i does for exp(2*pi*I/3)."""

from __future__ import annotations

from algebra.rings.functions.function_fields import RationalFunction, function_field
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.reading.field_names import generated_field
from algebra.rings.scalars import Scalar


def _holding(numbers: list[AlgebraicNumber], constants: NumberField) -> NumberField:
    return constants.join(generated_field([number for number in numbers if number not in constants]))


def in_least_ring(value: Scalar, constants: NumberField) -> Scalar:
    """Over these constants and its own coefficients. A function of angles keeps the i of its exponentials."""
    if isinstance(value, AlgebraicNumber):
        return _holding([value], constants).lift(value)
    if not isinstance(value, RationalFunction) or any(each.is_angle for each in value.ring.indeterminates):
        return value
    if constants.is_built_on(value.ring.constants):
        return value
    coefficients = list(value.ring.coefficients(value.numerator).values())
    return function_field(_holding(coefficients, constants), value.ring.indeterminates).lift(value)
