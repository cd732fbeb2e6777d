"""Numbers for an algebra, where the last digit matters: (1/9, -1) splits, and its float does not.

A short float is the decimal that was typed. A long one was computed, and is refused.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, SupportsFloat

from flint import fmpq

from algebra.errors import InputError, quoted, shortened
from algebra.expressions import tree
from algebra.expressions.decimals import DOUBLE_BITS, MACHINE_DIGITS
from algebra.expressions.inputs import Expression, as_node, is_sympy
from algebra.expressions.limits import DIGITS

if TYPE_CHECKING:
    import sympy

# NumPy's narrower floats: the digits from which one counts as computed, and its relative error.
_NARROW = {"float16": (2, 1e-3), "float32": (5, 2e-7)}
_DOUBLE = (MACHINE_DIGITS, 1e-15)
# A fraction is named only if it is this much closer than fractions of its size are by chance.
_UNLIKELY = 50
_NOTED_DIGITS = 3


def _short_fraction(value: Fraction, tolerance: Fraction) -> Fraction | None:
    largest_denominator = math.isqrt(int(1 / (_UNLIKELY * tolerance)))
    if not largest_denominator:
        return None
    near = value.limit_denominator(largest_denominator)
    return near if near and abs(near - value) <= tolerance else None


def _likely_meaning(value: Fraction, tolerance: Fraction) -> str | None:
    """A fraction, or the square root of one, that would round to this value."""
    near = _short_fraction(value, tolerance)
    if near is not None:
        return str(fmpq(near.numerator, near.denominator))
    square = _short_fraction(value * value, 2 * abs(value) * tolerance)
    if square is not None:
        return f"{'-' if value < 0 else ''}sqrt({fmpq(square.numerator, square.denominator)})"
    return None


def _significant_digits(typed: Decimal) -> int:
    return len("".join(map(str, typed.as_tuple().digits)).strip("0"))


def _rounded_error(typed: Decimal, relative_error: float) -> InputError:
    value = Fraction(typed)
    meaning = _likely_meaning(value, abs(value) * Fraction(relative_error))
    if meaning is None and value.denominator == 1:
        remedy = "Give a whole number as an integer."
    elif meaning is None:
        remedy = 'Give the exact value as text, such as "1/9" or "sqrt(2)", or as a Fraction.'
    else:
        remedy = f"If it stands for {meaning}, give that as text: {quoted(meaning)}."
    return InputError(f"the float {shortened(typed)} may be rounded, so it is no exact number.", remedy)


def _typed_value(typed: Decimal, precision: tuple[int, float] = _DOUBLE) -> Fraction:
    if not typed.is_finite():
        raise InputError(f"{typed} is not a finite number.")
    DIGITS.enforce(abs(typed.adjusted()), quoted(typed))
    computed_digits, relative_error = precision
    if _significant_digits(typed) >= computed_digits:
        raise _rounded_error(typed, relative_error)
    return Fraction(typed)


def _machine_float(value: SupportsFloat) -> tree.Node:
    if value == value and float(value) != value:
        raise _rounded_error(Decimal(str(value)), _DOUBLE[1])
    precision = _NARROW.get(type(value).__name__)
    if precision is None:
        return as_node(_typed_value(Decimal(repr(float(value)))))
    typed = Decimal(str(value))
    # A narrow float that is just what it prints, such as 2.5, has lost nothing.
    return as_node(_typed_value(typed, _DOUBLE if typed == Decimal(float(value)) else precision))


def _sympy_float(value: sympy.Float) -> Fraction:
    # SymPy prints a double with 15 digits, which hides that 0.1 + 0.2 is not 0.3.
    is_double = value._prec <= DOUBLE_BITS and 0 < abs(float(value)) < math.inf
    return _typed_value(Decimal(repr(float(value)) if is_double else str(value)))


def holds_float(value: object) -> bool:
    """Whether it is a real or complex float, or a SymPy expression with one."""
    if is_sympy(value):
        from algebra.expressions.sympy_bridge import floats_in

        return bool(floats_in(value))
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Rational)


def exact_node(value: Expression) -> tree.Node:
    """The tree of a value in which each float is the decimal that was typed.

    >>> exact_node(0.04).value
    1/25
    """
    if not holds_float(value):
        return as_node(value)
    if isinstance(value, numbers.Real) and not is_sympy(value):
        return _machine_float(value)
    if isinstance(value, numbers.Complex) and not is_sympy(value):
        real, imaginary = _machine_float(value.real), _machine_float(value.imag)
        return tree.add([real, tree.multiply(imaginary, tree.IMAGINARY_UNIT)])
    from algebra.expressions.sympy_bridge import with_floats_replaced

    return as_node(with_floats_replaced(value, _sympy_float))


def decimal_note(number: tree.Node) -> str | None:
    if not isinstance(number, tree.Number) or not number.uncertainty:
        return None
    value, last_place = (Fraction(int(x.p), int(x.q)) for x in (number.value, number.uncertainty))
    if abs(value) < last_place * 10 ** (_NOTED_DIGITS - 1):
        return None
    # A decimal such as 0.125 is a short fraction itself.
    if value.denominator**2 * last_place < 1:
        return None
    meaning = _likely_meaning(value, last_place)
    read = f"a decimal was read as exactly {shortened(number.value)}"
    if meaning is None:
        return f"{read}; a number that it only rounds may have another answer."
    return f"{read}; if it stands for {meaning}, write that, since the answer may differ."


def decimal_notes(given: Mapping[str, object]) -> list[str]:
    """What was read for each decimal that may be rounded, in values that have been read without an error."""
    notes = []
    for place, value in given.items():
        # A form such as Q(i) is no expression.
        with suppress(InputError):
            if isinstance(value, str | Decimal | float) and "." in str(value):
                found = map(decimal_note, tree.walk([as_node(str(value))]))
                notes += [f"{place}: {note}" for note in found if note]
    return list(dict.fromkeys(notes))
