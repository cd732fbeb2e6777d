"""Formulas in matrices, as they were written. Factors keep their order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import add, matmul
from typing import NamedTuple, TypeAlias, assert_never

from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar


@dataclass(frozen=True)
class Named:
    """A matrix, by its name."""

    name: str


@dataclass(frozen=True)
class Multiple:
    """A multiple of the identity."""

    value: Scalar


@dataclass(frozen=True)
class Sum:
    terms: tuple[Formula, ...]


@dataclass(frozen=True)
class Product:
    factors: tuple[Formula, ...]


@dataclass(frozen=True)
class Power:
    """The exponent is not negative."""

    operand: Formula
    exponent: int


@dataclass(frozen=True)
class Adjoint:
    operand: Formula


@dataclass(frozen=True)
class Inverse:
    operand: Formula


Formula: TypeAlias = Named | Multiple | Sum | Product | Power | Adjoint | Inverse


class Equation(NamedTuple):
    left: Formula
    right: Formula


def whole_power(base: Formula, exponent: int) -> Formula:
    if exponent < 0:
        base = Inverse(base)
    return base if abs(exponent) == 1 else Power(base, abs(exponent))


def parts_of(*formulas: Formula) -> Iterator[Formula]:
    """The formulas and all that is inside them, inner ones first."""
    for formula in formulas:
        match formula:
            case Sum(inner) | Product(inner):
                yield from parts_of(*inner)
            case Power(operand) | Adjoint(operand) | Inverse(operand):
                yield from parts_of(operand)
        yield formula


def names_in(*formulas: Formula) -> list[str]:
    return sorted({part.name for part in parts_of(*formulas) if isinstance(part, Named)})


def value_of(formula: Formula, matrices: Mapping[str, Matrix], size: int) -> Matrix:
    """With these square matrices for the names. Raises NotInvertibleError if an inverse is missing."""
    match formula:
        case Named(name):
            return matrices[name]
        case Multiple(value):
            return Matrix.identity(size) * value
        case Sum(terms):
            return reduce(add, (value_of(term, matrices, size) for term in terms))
        case Product(factors):
            return reduce(matmul, (value_of(factor, matrices, size) for factor in factors))
        case Power(operand, exponent):
            return value_of(operand, matrices, size) ** exponent
        case Adjoint(operand):
            return value_of(operand, matrices, size).adjoint()
        case Inverse(operand):
            return value_of(operand, matrices, size).inverse()
    assert_never(formula)
