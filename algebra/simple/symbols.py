"""Symbols for the coordinates of a generic element."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from algebra.errors import InputError, quoted
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.expressions.parser import parse_name
from algebra.rings.base import Ring
from algebra.rings.functions.function_fields import FunctionField, function_field, variable
from algebra.rings.functions.indeterminates import Indeterminate, Role, merged
from algebra.rings.functions.square_roots import without_roots
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.scalars import Scalar


def takes_symbols(scalars: Ring[Scalar]) -> bool:
    return isinstance(without_roots(scalars), NumberField | FunctionField)


def _is_real(scalars: Ring[Scalar]) -> bool:
    if isinstance(scalars, FunctionField):
        return all(each.role is Role.REAL for each in scalars.indeterminates) and _is_real(scalars.constants)
    return isinstance(scalars, NumberField) and all(each.is_real() for each in scalars.generators)


def coordinate_field(names: Iterable[str], scalars: Ring[Scalar]) -> FunctionField:
    """Coordinates range over the scalars, so they are complex unless those are real."""
    roles = [Role.REAL] if _is_real(scalars) else [Role.COMPLEX, Role.CONJUGATE]
    return function_field(RATIONALS, merged(Indeterminate(name, role) for name in names for role in roles))


def coordinate_symbols(names: Collection[str], scalars: Ring[Scalar]) -> dict[str, Scalar]:
    field = coordinate_field(names, scalars)
    own = {each.name: each for each in field.indeterminates if each.role is not Role.CONJUGATE}
    return {name: variable(own[name], field.indeterminates) for name in names}


def generic_coordinates(name: str, count: int, scalars: Ring[Scalar], taken: Sequence[str]) -> list[Scalar]:
    """The symbols x0, x1 and so on, for the name x. None may be among the `taken` names."""
    ALGEBRA_DIMENSION.enforce(count, "an algebra with a generic element")
    if not takes_symbols(scalars):
        raise InputError(
            f"{scalars} takes no symbols, so there is no generic element.",
            "Work over a number field, with or without parameters.",
        )
    stem = parse_name(name)
    names = [f"{stem}_{k}" if stem[-1].isdigit() else f"{stem}{k}" for k in range(count)]
    if clashes := [each for each in names if each in taken]:
        raise InputError(
            f"{quoted(clashes[0])} already has a meaning in this algebra.", "Choose another name."
        )
    return list(coordinate_symbols(names, scalars).values())
