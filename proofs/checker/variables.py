"""The variables of a certificate's ring."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from flint import acb, arb, fmpq

from .reading import Data

# What these mean in a statement is fixed, so a variable with such a name is printed under another.
_RESERVED = {*"iIefADHQRXYZ", "ef", "exp", "pi", "sigma", "gamma", "A_1", "M_2"}


class VariableKind(StrEnum):
    REAL = "real"
    COMPLEX = "complex"
    UNIT = "unit"


@dataclass(frozen=True)
class Variable:
    """`radians` is r if it is the number exp(ri), and 0 if it is free."""

    kind: VariableKind
    name: str
    radians: fmpq

    @property
    def is_angle(self) -> bool:
        return self.radians != 0

    @property
    def slots(self) -> list[str]:
        """The names of its exponents in a monomial: its own, then its conjugate's unless it is real."""
        if self.kind is VariableKind.REAL:
            return [self.name]
        return [self.name, f"{self.name}_bar"]

    def sample(self, position: int) -> list[acb]:
        """A value for each slot. Any will do for a free variable, so they only differ by `position`."""
        t = arb(self.radians) if self.is_angle else arb(position + 2).log()
        if self.kind is VariableKind.REAL:
            return [acb(t)]
        value = acb(0, t).exp() if self.kind is VariableKind.UNIT else acb(t, t.exp() / 7)
        return [value, value.conjugate()]


def slot_names(variables: Sequence[Variable]) -> list[str]:
    return ["y", *(slot for variable in variables for slot in variable.slots)]


def _read_variable(data: Data) -> Variable:
    name, kind, radians = data.fields("name", "kind", "radians")
    text = name.value
    if not (isinstance(text, str) and text.isascii() and text.isidentifier() and len(text) <= 60):
        raise name.malformed("a short name is expected")
    angle = fmpq(0)
    if radians:
        is_valid = kind.value == VariableKind.UNIT and radians.rational() != 0
        radians.expect(is_valid, "only a unit has an angle, which is not 0")
        angle = radians.rational()
    return Variable(kind.member(*VariableKind), text, angle)


def _unreserved(name: str, taken: Sequence[str]) -> str:
    if name not in _RESERVED:
        return name
    while name in taken or f"{name}_bar" in taken:
        name += "_"
    return name


def read_variables(data: Data) -> list[Variable]:
    given = list(map(_read_variable, data.items(0, 64)))
    taken = slot_names(given)
    data.expect(len(set(taken)) == len(taken), "a name appears twice")
    data.expect(sum(variable.is_angle for variable in given) <= 1, "only one angle may be fixed")
    return [replace(variable, name=_unreserved(variable.name, taken)) for variable in given]
