"""The values that a constellation gives to a code's real symbols."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from algebra.codes.building import build_code
from algebra.codes.code import Code
from algebra.codes.constellations import Constellation
from algebra.codes.descriptions import SymbolKind
from algebra.errors import InputError
from algebra.rings.base import common_ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.reading.evaluation import exact_number

Values = tuple[AlgebraicNumber, ...]


def _key(values: Values) -> tuple[str, ...]:
    """Tells numbers of one field apart, and is quicker than their hashes."""
    return tuple(str(x.poly) for x in values)


@dataclass(frozen=True)
class SymbolValues:
    """Each run of `width` real symbols takes one of the `points`, whose coordinates share a field."""

    name: str
    points: list[Values]

    @property
    def width(self) -> int:
        """The number of real symbols that one point gives values to."""
        return len(self.points[0])

    def coordinate(self, index: int) -> list[Values]:
        """The distinct values of one coordinate, each as a point of width 1."""
        values = (point[index : index + 1] for point in self.points)
        return list({_key(value): value for value in values}.values())

    @property
    def tied(self) -> bool:
        """Whether one coordinate of a point restricts the other."""
        return len(self.points) != math.prod(len(self.coordinate(k)) for k in range(self.width))


def differences(points: list[Values]) -> list[Values]:
    """The distinct non-zero differences, shortest first."""
    found: dict[tuple[str, ...], Values] = {}
    for p in points:
        for q in points:
            difference = tuple(x - y for x, y in zip(p, q, strict=True))
            if any(difference):
                found[_key(difference)] = difference
    return sorted(found.values(), key=lambda difference: sum(float(x) ** 2 for x in difference))


def with_real_symbols(code: Code) -> Code:
    """The code that is left when every symbol is real."""
    if code.symbol_kind is SymbolKind.REAL:
        return code
    written = code.description
    notes = (*written.notes, "The constellation is real, so each symbol counts as one real symbol.")
    grids = written.grids[0::2] if written.is_basis else written.grids
    return build_code(replace(written, grids=grids, kind=SymbolKind.REAL, notes=notes), code._is_as_written)


def for_points(code: Code, constellation: Constellation) -> Code:
    """The code as it takes these points: real ones leave it only real symbols."""
    return code if constellation.is_complex else with_real_symbols(code)


def notes_for_determinants(constellation: Constellation) -> list[str]:
    """Its own notes, and one if it has decimals, on whose last digits a determinant depends."""
    if constellation.may_be_rounded:
        return [*constellation.notes, "The constellation's decimals were taken as exact."]
    return list(constellation.notes)


def _for_single_coordinates(values: SymbolValues) -> SymbolValues:
    """Where the pairs are broken, it must not matter which coordinate a real symbol was."""
    levels = values.coordinate(0)
    if values.tied or set(levels) != set(values.coordinate(1)):
        fault = "are tied" if values.tied else "take different values"
        raise InputError(
            f"half of a complex point was dropped, and the two coordinates of {values.name} {fault}.",
            "Drop both halves, or use PAM, or points whose coordinates are independent and alike.",
        )
    return SymbolValues(values.name, levels)


def symbol_values(code: Code, constellation: Constellation) -> SymbolValues:
    """For a real constellation, the code's symbols have to be real."""
    if not constellation.is_complex:
        return SymbolValues(constellation.name, [(x,) for x, _ in constellation.coordinates])
    breaks_pairs = code.description.breaks_pairs
    if code.real_symbols % 2 and not breaks_pairs:
        raise InputError(f"{code.real_symbols} real symbols cannot take complex points in pairs.", "Use PAM.")
    points = list(constellation.coordinates)
    if code.description.symbol_kind is SymbolKind.EISENSTEIN:
        slope = exact_number("1/sqrt(3)")
        points = [(x + y * slope, 2 * y * slope) for x, y in points]
    field = common_ring(x.ring for point in points for x in point)
    values = SymbolValues(constellation.name, [tuple(map(field.lift, point)) for point in points])
    return _for_single_coordinates(values) if breaks_pairs else values
