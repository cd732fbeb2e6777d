"""Formulas in named matrices: reading them, printing them, and working them out."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import reduce
from typing import Generic, TypeVar

from .clock import check_time
from .reading import Data
from .rings import Ring, Scalar
from .variables import slot_names

MOST_NAMES = 64
_DEEPEST = 100
_MOST_PARTS = 20_000
Value = TypeVar("Value")


class Operation(StrEnum):
    NAME = "name"
    NUMBER = "number"
    SUM = "sum"
    PRODUCT = "product"
    POWER = "power"
    ADJOINT = "adjoint"
    INVERSE = "inverse"


@dataclass(frozen=True)
class Formula:
    """`whole` is the index of a name, or an exponent. `text` has a bracket wherever one could matter."""

    operation: Operation
    text: str
    parts: Sequence[Formula] = ()
    whole: int = 0
    number: Scalar | None = None

    @property
    def as_factor(self) -> str:
        return f"({self.text})" if self.operation is Operation.SUM else self.text

    @property
    def as_base(self) -> str:
        return self.text if self.operation is Operation.NAME else f"({self.text})"


@dataclass(frozen=True)
class Equation:
    left: Formula
    right: Formula

    def __str__(self) -> str:
        return f"{self.left.text} = {self.right.text}"


def read_names(data: Data, ring: Ring) -> list[str]:
    """One that the statement uses for something else gets an underscore."""
    names = []
    for item in data.items(0, MOST_NAMES):
        name = item.value
        if not (isinstance(name, str) and name.isascii() and name.isidentifier() and len(name) <= 60):
            raise item.malformed("a short name is expected")
        item.expect(name not in names, "a name appears twice")
        names.append(name)
    slots = slot_names(ring.variables)
    fixed = {"I", "i", "R", *(slots if ring.polynomial.degree() > 1 else slots[1:])}
    for k, name in enumerate(names):
        while names[k] in fixed or (names[k] != name and names.count(names[k]) > 1):
            names[k] += "_"
    return names


class FormulaReader:
    def __init__(self, ring: Ring, names: Sequence[str]) -> None:
        self.ring = ring
        self.names = names

    def formula(self, data: Data, depth: int = 0) -> Formula:
        data.expect(depth <= _DEEPEST, f"it is past the limit of {_DEEPEST} levels")
        named, operand = data.items(2)
        operation = named.member(*Operation)
        if operation is Operation.NAME:
            index = operand.integer(0, len(self.names) - 1)
            return Formula(operation, self.names[index], whole=index)
        if operation is Operation.NUMBER:
            number = self.ring.scalar(operand)
            # In full, however long: the reader has to see which statement this is.
            text = str(number.poly)
            return Formula(operation, text if text.isalnum() else f"({text})", number=number)
        if operation is Operation.POWER:
            base, raised = operand.items(2)
            part, exponent = self.formula(base, depth + 1), raised.integer(0, 1000)
            return Formula(operation, f"{part.as_base}^{exponent}", [part], exponent)
        if operation in (Operation.ADJOINT, Operation.INVERSE):
            part = self.formula(operand, depth + 1)
            return Formula(
                operation, part.as_base + ("'" if operation is Operation.ADJOINT else "^-1"), [part]
            )
        parts = [self.formula(item, depth + 1) for item in operand.items(1, _MOST_PARTS)]
        sign = " + " if operation is Operation.SUM else "*"
        return Formula(operation, sign.join(part.as_factor for part in parts), parts)

    def equation(self, data: Data) -> Equation:
        return Equation(*map(self.formula, data.items(2)))


class Arithmetic(ABC, Generic[Value]):
    """The meaning of each operation."""

    def __init__(self, ring: Ring, named: Sequence[Value]) -> None:
        self.ring = ring
        self.named = named

    @abstractmethod
    def multiple(self, number: Scalar) -> Value:
        """Of the identity."""

    @abstractmethod
    def sum(self, terms: Sequence[Value]) -> Value:
        """Of one or more."""

    @abstractmethod
    def product(self, left: Value, right: Value) -> Value:
        """In this order."""

    @abstractmethod
    def adjoint(self, value: Value) -> Value:
        """The conjugate transpose."""

    @abstractmethod
    def inverse(self, value: Value) -> Value:
        """It has to be among those that the certificate lists."""

    def value(self, formula: Formula) -> Value:
        check_time()
        if formula.number is not None:
            return self.multiple(formula.number)
        if formula.operation is Operation.NAME:
            return self.named[formula.whole]
        parts = list(map(self.value, formula.parts))
        if formula.operation is Operation.SUM:
            return self.sum(parts)
        if formula.operation is Operation.PRODUCT:
            return reduce(self.product, parts)
        if formula.operation is Operation.POWER:
            return reduce(self.product, parts * formula.whole, self.multiple(self.ring.one))
        return self.adjoint(parts[0]) if formula.operation is Operation.ADJOINT else self.inverse(parts[0])
