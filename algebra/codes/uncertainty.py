"""Which of a code's decimals may be rounded. One number does not show that; all of them together do."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from algebra.codes.descriptions import Description
from algebra.expressions import tree
from algebra.expressions.decimals import DOUBLE_BITS, MACHINE_DIGITS, is_short_binary

Radii = dict[tree.Number, fmpq]


def _last_place(number: tree.Number) -> fmpq:
    """Only numbers that have an uncertainty come here."""
    return number.uncertainty or fmpq(0)


def _units(number: tree.Number) -> fmpq:
    """Its digits as a whole number: 707 for 0.707."""
    return abs(number.value) / _last_place(number)


def _has_one_digit(number: tree.Number) -> bool:
    return _units(number) < fmpq(19, 2)


def _is_long(number: tree.Number) -> bool:
    return _units(number) >= 10 ** (MACHINE_DIGITS - 1)


def _shows_rounding(number: tree.Number) -> bool:
    """0.01, 0.125 and 1.000 do not, any more than 0.1 and 1 do."""
    return number.is_float or not (_has_one_digit(number) or is_short_binary(number.value))


def _is_bare(node: tree.Node) -> bool:
    """Whether it can be part of one complex number that is written out."""
    if isinstance(node, tree.Product):
        return sum(not _is_unit(factor) for factor in node.factors) <= 1
    return isinstance(node, tree.Number | tree.Sum) or _is_unit(node)


def _is_unit(node: tree.Node) -> bool:
    if isinstance(node, tree.Name):
        return node.may_be_imaginary_unit
    return node is tree.IMAGINARY_UNIT or tree.is_literally(node, 1) or tree.is_literally(node, -1)


def is_table(description: Description) -> bool:
    """Whether the code is basis matrices of bare numbers, with no formula in them."""
    if not description.is_basis or description.definitions or description.parameters:
        return False
    return all(map(_is_bare, description.all_nodes))


def is_machine_printed(numbers: Iterable[tree.Number]) -> bool:
    """Whether most decimals have a float's full length. Then the others are short by chance."""
    distinct = {abs(x.value): _is_long(x) for x in numbers if _shows_rounding(x)}
    return 2 * sum(distinct.values()) >= len(distinct)


def radii_of(description: Description) -> Radii:
    """How far each number may be from the one that was meant. Empty if the code is exact."""
    numbers = description.decimals
    rounded = [x for x in numbers if _shows_rounding(x)]
    if not rounded:
        return {}
    # Among floats of full length, 0.12 is as precise as the others.
    precise_floats = any(x.is_float and _is_long(x) for x in rounded)
    in_table = is_table(description)
    coarsest = max(map(_last_place, rounded))
    radii: Radii = {}
    for number in numbers:
        if number.is_float and (precise_floats or _has_one_digit(number)):
            radii[number] = abs(number.value) / 2**DOUBLE_BITS
        elif not _has_one_digit(number):
            radii[number] = _last_place(number)
        elif in_table:
            # The 0.01 in a table of two places is as rounded as its 0.71.
            radii[number] = min(_last_place(number), coarsest)
    return radii
