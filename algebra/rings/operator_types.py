"""What `+`, `-`, `*` and `/` return, said once for the type checker. Nothing here runs.

An operation takes place in a ring that holds both operands. So a number leaves the other operand's class as
it is, two scalars give a scalar, and a scalar with an element of an algebra gives such an element.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, TypeVar, overload

if TYPE_CHECKING:
    from flint import fmpq, fmpz

    from algebra.expressions.inputs import Expression
    from algebra.rings.base import Element, NumberLike
    from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
    from algebra.rings.scalars import Scalar

E = TypeVar("E", bound="Element")
E_co = TypeVar("E_co", bound="Element", covariant=True)
S = TypeVar("S", bound="Scalar")


class ScalarOperation(Protocol[S]):
    @overload
    def __call__(self, other: S | AlgebraicNumber | int | Fraction | fmpz | fmpq, /) -> S: ...
    @overload
    def __call__(self, other: Scalar | Expression, /) -> Scalar: ...
    @overload
    def __call__(self, other: E, /) -> E: ...


class ElementOperation(Protocol[E_co]):
    def __call__(self, other: NumberLike, /) -> E_co: ...


class Operator(Protocol):
    @overload
    def __get__(self, element: S, owner: type, /) -> ScalarOperation[S]: ...
    @overload
    def __get__(self, element: E, owner: type, /) -> ElementOperation[E]: ...
