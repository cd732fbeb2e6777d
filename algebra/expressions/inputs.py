"""Whatever Python callers give for a number, as a tree."""

from __future__ import annotations

import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, SupportsFloat, TypeAlias, TypeGuard

from flint import fmpq, fmpz

from algebra.errors import InputError, quoted
from algebra.expressions.decimals import DOUBLE_BITS, binary_float
from algebra.expressions.parser import parse
from algebra.expressions.tree import IMAGINARY_UNIT, Node, Number, add, multiply

if TYPE_CHECKING:
    import numpy as np
    import sympy


class SympyExpression(Protocol):
    """SymPy has no types, so its expressions are known by this member."""

    @property
    def free_symbols(self) -> set[SympyExpression]: ...


# What reads as a number or an expression, apart from the elements of our own rings.
Expression: TypeAlias = (
    "str | complex | Fraction | Decimal | fmpz | fmpq | np.number | SympyExpression | Node"
)


def is_sympy(value: object, kind: str = "Basic") -> TypeGuard[sympy.Basic]:
    """Whether a value is of a SymPy class, without importing SymPy to find out."""
    return "sympy" in sys.modules and isinstance(value, getattr(sys.modules["sympy"], kind))


def is_number_like(value: object) -> TypeGuard[Expression]:
    plain = isinstance(value, str | numbers.Number | fmpz | fmpq | Node)
    return plain or (is_sympy(value, "Expr") and not is_sympy(value, "MatrixBase"))


def _float(value: SupportsFloat) -> Number:
    if value == value and float(value) != value:
        raise InputError(
            f"{value} has more precision than a float64.", "Convert it, or give it as a fraction."
        )
    # NumPy's narrower floats are the only ones that are not Python's own.
    bits = {"float16": 11, "float32": 24}.get(type(value).__name__, DOUBLE_BITS)
    return binary_float(float(value), str(value), bits)


def as_node(value: object) -> Node:
    """The tree of an `Expression`. Any other value is refused."""
    if isinstance(value, Node):
        return value
    if isinstance(value, str | Decimal):
        return parse(str(value))
    if is_sympy(value, "Expr") and not is_sympy(value, "MatrixBase"):
        from algebra.expressions.sympy_bridge import from_sympy

        return from_sympy(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | fmpz | fmpq):
        raise InputError(f"{quoted(value)} is not a number or an expression.")
    if isinstance(value, numbers.Rational | fmpz | fmpq):
        return Number(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Real):
        return _float(value)
    return add([_float(value.real), multiply(_float(value.imag), IMAGINARY_UNIT)])
