"""Rings whose elements are exact scalars that meet a condition, such as being whole or real."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from algebra.errors import NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.rings.base import Element, Rational, Ring, common_ring
from algebra.rings.functions.function_fields import parameter
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.values import Value


class NamedRing(Ring["NamedElement"], Value):
    """Z, Z[1/n], Q[t], R, C or Q_p, as the `base` of an algebra. In Z, 2 is no unit.

    Of R and C it has the algebraic numbers, and of Q_p the rational ones. Answers speak of the whole field.

    >>> from algebra import QuaternionAlgebra
    >>> ring = QuaternionAlgebra(-1, 3, "Z[1/6]").base
    >>> "1/4" in ring, "1/5" in ring
    (True, False)
    """

    level = 2

    @abstractmethod
    def _holds(self, value: Scalar) -> bool:
        """Whether a number, or a function of parameters, is an element."""

    @abstractmethod
    def _latex(self, printer: object = None) -> str:
        """For `sympy.latex`."""

    @property
    def _fractions(self) -> Ring[Scalar]:
        """For a ring that is no field: the field in which its elements are computed."""
        return common_ring([RATIONALS, *(parameter(name).ring for name in self.parameters)])

    def _plain(self, element: Element) -> Scalar:
        return self.lift(element).value

    def _key(self) -> tuple[object, ...]:
        return (repr(self),)

    def rational(self, value: Rational) -> NamedElement:
        return self._lift(RATIONALS.rational(value))

    def _join(self, other: Ring) -> Ring:
        if other.level == self.level and other != self:
            raise self._separate_from(other)
        return self

    def tree_of(self, value: Expression) -> tree.Node:
        return exact_node(value)

    def _lift(self, element: Element) -> NamedElement:
        value = element._lowered() if element.ring.level == self.level else element
        if not isinstance(value, Scalar) or not self._holds(value):
            raise self._lacks(element)
        return NamedElement(self, value)


class NamedElement(Scalar):
    """An element of a `NamedRing`. It equals its `value`, which is a number or a polynomial.

    >>> from algebra import QuaternionAlgebra
    >>> QuaternionAlgebra(-1, 3, "Z").b.is_unit()
    False
    """

    __slots__ = ("ring", "value")
    ring: NamedRing

    def __init__(self, ring: NamedRing, value: Scalar) -> None:
        self.ring = ring
        self.value = value

    def _add(self, other: NamedElement) -> NamedElement:
        return NamedElement(self.ring, self.value + other.value)

    def _multiply(self, other: NamedElement) -> NamedElement:
        return NamedElement(self.ring, self.value * other.value)

    def __neg__(self) -> NamedElement:
        return NamedElement(self.ring, -self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def _lowered(self) -> Scalar:
        return self.value

    def size(self) -> tuple[int, int, int]:
        return self.value.size()

    def inverse(self) -> NamedElement:
        inverse = self.value.inverse()
        if not self.ring._holds(inverse):
            raise NotInvertibleError(f"{quoted(self)} is not a unit of {self.ring}.")
        return NamedElement(self.ring, inverse)

    def conjugate(self) -> NamedElement:
        return NamedElement(self.ring, self.value.conjugate())

    def node(self) -> tree.Node:
        return self.value.node()


def common_centre(rings: Sequence[Ring[Scalar]]) -> Ring[Scalar]:
    """For algebras over these. In arithmetic a number moves into Z, but beside an algebra over Q, Z moves."""
    if any(ring.level < NamedRing.level for ring in rings):
        rings = [x._fractions if isinstance(x, NamedRing) and not x.is_field else x for x in rings]
    return common_ring(rings)
