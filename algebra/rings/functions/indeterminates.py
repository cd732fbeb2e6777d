"""The quantities that a function field treats as algebraically independent.

A real parameter t, a complex one z with its conjugate, exp(I*t) and exp(I*pi*t) are independent as
functions. The number exp(I) is transcendental (Lindemann), so it joins them as an angle with no name.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

from flint import fmpq

from algebra.expressions import tree
from algebra.expressions.inputs import SympyExpression
from algebra.expressions.limits import PARAMETER_DEGREE


class Role(IntEnum):
    REAL = 0
    COMPLEX = 1
    CONJUGATE = 2
    RADIANS = 3
    HALF_TURNS = 4


@dataclass(frozen=True)
class Indeterminate:
    """A parameter, its conjugate, or exp(I*step*angle). `origin` is the SymPy symbol that it came from."""

    name: str
    role: Role = Role.REAL
    step: fmpq = fmpq(1)
    origin: SympyExpression | None = None

    @property
    def is_angle(self) -> bool:
        return self.role >= Role.RADIANS

    @property
    def is_complex(self) -> bool:
        return self.role in (Role.COMPLEX, Role.CONJUGATE)

    @property
    def meaning(self) -> tuple[str, Role, fmpq]:
        """All but where it came from."""
        return self.name, self.role, self.step

    def node(self) -> tree.Node:
        """The parameter, its conjugate, or one step of the angle."""
        name = tree.Name(self.name, not self.is_complex, self.origin) if self.name else tree.number(1)
        if not self.is_angle:
            return tree.Call("conjugate", name) if self.role is Role.CONJUGATE else name
        unit = tree.PI if self.role is Role.HALF_TURNS else tree.number(1)
        return tree.multiply(tree.Number(self.step), unit, name)


def merged(indeterminates: Iterable[Indeterminate]) -> tuple[Indeterminate, ...]:
    """One sorted list that expresses them all. A name that is real or an angle anywhere is real."""
    listed = list(indeterminates)
    real_names = {each.name for each in listed if not each.is_complex}
    origins = {each.name: each.origin for each in reversed(listed) if each.origin is not None}
    kept: dict[tuple[str, Role], Indeterminate] = {}
    for each in listed:
        role = Role.REAL if each.is_complex and each.name in real_names else each.role
        step = each.step.gcd(kept[each.name, role].step) if (each.name, role) in kept else each.step
        kept[each.name, role] = replace(each, role=role, step=step, origin=origins.get(each.name))
    return tuple(kept[key] for key in sorted(kept))


def locate(wanted: Indeterminate, among: tuple[Indeterminate, ...]) -> tuple[int, int] | None:
    """The position of the indeterminate that has `wanted` as a power, and that power."""
    for position, each in enumerate(among):
        same_role = each.role is wanted.role or (wanted.is_complex and each.role is Role.REAL)
        if each.name == wanted.name and same_role and (ratio := wanted.step / each.step).q == 1:
            PARAMETER_DEGREE.enforce(int(ratio.p), "the common measure of the angles")
            return position, int(ratio.p)
    return None
