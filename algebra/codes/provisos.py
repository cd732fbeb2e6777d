"""Readings of a text that hold only for some values of an operand, which options can still change."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from algebra.errors import InputError, LimitError
from algebra.expressions import tree
from algebra.rings.reading.evaluation import Intermediate
from algebra.rings.scalars import Scalar


class Unclear(Enum):
    """The values with which a formula has a second reading."""

    CONSTANT = auto()
    REAL_CONSTANT = auto()
    NOT_A_REAL_CONSTANT = auto()
    # These four are about the values of constants, and let a symbol pass.
    NOT_REAL = auto()
    NEGATIVE = auto()
    NOT_NEGATIVE = auto()
    NOT_POSITIVE = auto()
    MATRIX = auto()

    @property
    def needs_sign(self) -> bool:
        return self in (Unclear.NEGATIVE, Unclear.NOT_NEGATIVE, Unclear.NOT_POSITIVE)

    def holds_for_constant(self, value: Callable[[], Intermediate | None]) -> bool:
        """For a scalar without symbols. Its value is computed only if it matters."""
        if self in (Unclear.CONSTANT, Unclear.MATRIX):
            return self is Unclear.CONSTANT
        try:
            number = value()
        except LimitError:
            raise
        except InputError:
            return True
        if not isinstance(number, Scalar):
            return True
        if self in (Unclear.REAL_CONSTANT, Unclear.NOT_A_REAL_CONSTANT, Unclear.NOT_REAL):
            return (number == number.conjugate()) == (self is Unclear.REAL_CONSTANT)
        sign = _real_sign(number)
        if self is Unclear.NOT_POSITIVE:
            return sign != 1
        return (sign == -1) == (self is Unclear.NEGATIVE)


def _real_sign(value: Scalar) -> int | None:
    """None for what is not a real number."""
    number = value.as_number()
    return number.sign() if number is not None and number.is_real() else None


class Proviso(NamedTuple):
    """The text is refused at `place` if the operand turns out to have an unclear value."""

    operand: tree.Node
    unclear: Unclear
    # Counting lines is put off, since few provisos ever fail.
    place: Callable[[], str]
    cause: str
    remedy: str

    def refusal(self) -> InputError:
        error = InputError(self.cause, self.remedy)
        error.place.append(self.place())
        return error
