"""Parameters that stand for known angles, whose cosines would need too large a field."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from flint import fmpq

from algebra.codes.descriptions import Description
from algebra.errors import shortened
from algebra.expressions import tree

_MOST_PLACES = 20


@dataclass(frozen=True)
class FixedAngle:
    """The parameter's value is `half_turns` times pi.

    >>> from algebra import load_code
    >>> print(load_code("[x*cosd(31.7175), y]").fixed_angles["theta"])
    31.7175 degrees
    """

    half_turns: fmpq
    # It came from a decimal that may be rounded.
    may_be_rounded: bool = False

    def node(self) -> tree.Node:
        return tree.multiply(tree.Number(self.half_turns), tree.PI)

    def __str__(self) -> str:
        degrees = 180 * self.half_turns
        for places in range(_MOST_PLACES):
            digits = degrees * 10**places
            if digits.q == 1:
                return f"{shortened(format(Decimal(f'{digits}e-{places}'), 'f'))} degrees"
        return f"{shortened(degrees)} degrees"


@dataclass(frozen=True, eq=False)
class AngleRecord:
    """A code's fixed angles, and the code written in their names, with a definition for each."""

    fixed: Mapping[str, FixedAngle]
    description: Description

    def transposed(self) -> AngleRecord:
        return replace(self, description=self.description.transposed())

    def with_free_angles(self) -> Description:
        """With parameters in place of those definitions."""
        named = self.description
        definitions = {name: node for name, node in named.definitions.items() if name not in self.fixed}
        return replace(named, parameters=(*(named.parameters or ()), *self.fixed), definitions=definitions)


def with_true_angles(node: tree.Node, fixed: Mapping[str, FixedAngle]) -> tree.Node:
    def value(part: tree.Node) -> tree.Node | None:
        return fixed[part.name].node() if isinstance(part, tree.Name) and part.name in fixed else None

    return tree.replaced(node, value) if fixed else node


def angles_text(fixed: Mapping[str, FixedAngle]) -> str:
    return ", ".join(f"{name} = {angle}" for name, angle in fixed.items())


def notes_on_angles(fixed: Mapping[str, FixedAngle]) -> list[str]:
    if not fixed:
        return []
    if len(fixed) == 1:
        note = (
            f"The angle {angles_text(fixed)} is kept as a parameter, since its field would be too large. "
            "Conflicts and exponents are those of a generic angle: the decoding plan holds at this angle, "
            "and optimality is for a generic one."
        )
    else:
        note = (
            f"The angles {angles_text(fixed)} are kept as parameters, since their field would be too large. "
            "Conflicts and exponents are those of generic angles: the decoding plan holds at these angles, "
            "and optimality is for generic ones."
        )
    rounded = ", ".join(name for name, angle in fixed.items() if angle.may_be_rounded)
    if not rounded:
        return [note]
    return [note, f"The digits of {rounded} may be rounded; --as-written takes them as exact."]
