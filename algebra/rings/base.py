"""What all rings and their elements share: operators, and moving to a ring that holds both operands."""

from __future__ import annotations

import numbers
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, Self, TypeAlias

from flint import fmpq, fmpz

from algebra.errors import InputError, LimitError, NotInvertibleError, quoted
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression, as_node, is_number_like
from algebra.expressions.printing import to_latex, to_text
from algebra.expressions.tree import Node

NumberLike: TypeAlias = "Element | Expression"


class SeparateRingsError(InputError):
    """No ring holds both operands, so they can be neither combined nor equal."""


class Ring(ABC):
    """A ring in which 2 is a unit. Calling it converts a value, as in `field("sqrt(5)")`."""

    # Of two rings, the one with the higher level knows how to take in the other.
    level: int
    is_field = False
    is_commutative = True

    @abstractmethod
    def rational(self, value: fmpq | int) -> Any:
        """A rational number as an element."""

    @abstractmethod
    def _join(self, other: Ring) -> Ring:
        """A ring that contains this one and `other`, whose level is not higher."""

    @abstractmethod
    def _lift(self, element: Any) -> Any:
        """The image of an element of another ring that this one contains."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that elements may depend on."""
        return ()

    @property
    def names(self) -> dict[str, Any]:
        """The elements that have names, such as the y of Q[y]/(y^2)."""
        return {}

    @cached_property
    def zero(self) -> Any:
        return self.rational(0)

    @cached_property
    def one(self) -> Any:
        return self.rational(1)

    def join(self, other: Ring) -> Ring:
        """A ring that contains both."""
        if other is self:
            return self
        return self._join(other) if self.level >= other.level else other._join(self)

    def lift(self, element: Element) -> Any:
        """The same element as a member of this ring."""
        if element.ring is self:
            return element
        if element.ring.level <= self.level:
            return self._lift(element)
        if (lower := element._lowered()) is not None:
            return self.lift(lower)
        raise self._lacks(element)

    def _lacks(self, element: Element) -> InputError:
        return InputError(f"{quoted(str(element))} is not in {self}.")

    def _separate_from(self, other: Ring) -> InputError:
        if type(self) is type(other) and str(self) == str(other):
            # Their elements may well be meant as the same, so they must not pass for unequal.
            return InputError(f"{self} was built twice, and the two cannot be combined.", "Use one of them.")
        return SeparateRingsError(f"elements of {self} and of {other} cannot be combined.")

    def tree_of(self, value: object) -> Node:
        """The tree of a value that meets an element of this ring. What has two readings here is refused."""
        return as_node(value)

    def read(self, value: object) -> Any:
        """The value, in which this ring's names have their meaning. It may lie outside the ring."""
        return value if isinstance(value, Element) else as_element(self.tree_of(value), self.names)

    def _read_exactly(self, value: object) -> Any:
        return self.read(value if isinstance(value, Element | str) else exact_node(value))

    def __call__(self, value: Any) -> Any:
        return self.lift(self._read_exactly(value))

    def __contains__(self, value: Any) -> bool:
        element = self.read(value)
        try:
            self.lift(element)
        except InputError:
            return False
        return True


def common_ring(rings: Iterable[Ring]) -> Ring:
    return reduce(Ring.join, dict.fromkeys(rings))


def as_element(value: Any, names: dict[str, Any] | None = None) -> Any:
    """An element as it is, and anything else that reads as a number, evaluated exactly."""
    if isinstance(value, Element):
        return value
    from algebra.rings.reading.evaluation import Evaluator, exact_values

    return exact_values([value], Evaluator(names))[0]


class Element(ABC):
    """An immutable element. `==` is exact, and an element is true when it is not zero."""

    __slots__ = ()
    ring: Any
    # SymPy and NumPy operands hand the operation to us.
    _op_priority = 20.0
    __array_ufunc__ = None

    @abstractmethod
    def _add(self, other: Self) -> Self: ...

    @abstractmethod
    def _multiply(self, other: Self) -> Self: ...

    @abstractmethod
    def _lowered(self) -> Element | None:
        """The same value in a ring of lower level, if it lies in one."""

    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    @abstractmethod
    def inverse(self) -> Self:
        """The inverse; raises NotInvertibleError if there is none."""

    @abstractmethod
    def star(self) -> Any:
        """The involution that the adjoint of a matrix applies to each entry."""

    @abstractmethod
    def node(self) -> Node:
        """The element as an expression tree."""

    def is_unit(self) -> bool:
        if self.ring.is_field:
            return bool(self)
        try:
            self.inverse()
        except NotInvertibleError:
            return False
        return True

    def components(self) -> list[Any]:
        """Commuting values that are all zero exactly when the element is."""
        return [self]

    def as_rational(self) -> fmpq | None:
        """The value if it is a rational number."""
        lower = self._lowered()
        return None if lower is None else lower.as_rational()

    def _with(self, other: Any) -> tuple[Any, Any] | None:
        if isinstance(other, Element):
            if other.ring is self.ring:
                return self, other
        elif type(other) in (int, fmpz, fmpq):
            return self, self.ring.rational(other)
        elif is_number_like(other) and not isinstance(other, bool):
            other = self.ring.read(other)
        else:
            return None
        ring = self.ring.join(other.ring)
        return ring.lift(self), ring.lift(other)

    def __add__(self, other: Any) -> Any:
        return pair[0]._add(pair[1]) if (pair := self._with(other)) else NotImplemented

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return pair[0]._add(-pair[1]) if (pair := self._with(other)) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return pair[1]._add(-pair[0]) if (pair := self._with(other)) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        return pair[0]._multiply(pair[1]) if (pair := self._with(other)) else NotImplemented

    def __rmul__(self, other: Any) -> Any:
        return pair[1]._multiply(pair[0]) if (pair := self._with(other)) else NotImplemented

    def __truediv__(self, other: Any) -> Any:
        return pair[0]._multiply(pair[1].inverse()) if (pair := self._with(other)) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return pair[1]._multiply(pair[0].inverse()) if (pair := self._with(other)) else NotImplemented

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if not isinstance(exponent, numbers.Integral | fmpz):
            return NotImplemented
        base, result = self if int(exponent) >= 0 else self.inverse(), self.ring.one
        for bit in bin(abs(int(exponent)))[2:]:
            result = result._multiply(result)
            if bit == "1":
                result = result._multiply(base)
        return result

    def __eq__(self, other: object) -> bool:
        try:
            pair = self._with(other)
        except SeparateRingsError:
            return False
        except InputError as error:
            # Two numbers that are too large to compare must not pass for unequal.
            if isinstance(other, str | float | complex) and not isinstance(error, LimitError):
                return False
            raise
        return not pair[0]._add(-pair[1]) if pair else NotImplemented

    def __hash__(self) -> int:
        # Equal values may live in different rings, so only a rational has a hash of its own.
        value = self.as_rational()
        return 0x5CA1A2 if value is None else hash(Fraction(int(value.p), int(value.q)))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __repr__(self) -> str:
        # Most entries of an expanded word are zero.
        return to_text(self.node()) if self else "0"

    def latex(self) -> str:
        return to_latex(self.node()) if self else "0"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> Any:
        from algebra.expressions.sympy_bridge import to_sympy

        return to_sympy(self.node())

    def _sympy_(self) -> Any:
        return self.to_sympy()


class Scalar(Element):
    """An element of a commutative ring."""

    __slots__ = ()

    @abstractmethod
    def conjugate(self) -> Any:
        """The complex conjugate, which may lie in a larger ring."""

    @abstractmethod
    def size(self) -> tuple[int, int, int]:
        """Terms, bits of the largest coefficient and degree in the parameters, for the limits."""

    def star(self) -> Any:
        return self.conjugate()

    def as_number(self) -> Any:
        """The value as an AlgebraicNumber, or None if it is not one."""
        lower: Any = self._lowered()
        return None if lower is None else lower.as_number()

    def is_real(self) -> bool:
        return bool(self == self.conjugate())

    @property
    def real(self) -> Any:
        return (self + self.conjugate()) * fmpq(1, 2)

    @property
    def imag(self) -> Any:
        difference = self.conjugate() - self
        return difference * as_element("I/2") if difference else self.ring.zero

    def __complex__(self) -> complex:
        from algebra.rings.reading.approximation import to_complex

        return to_complex(self)

    def __float__(self) -> float:
        if not self.is_real():
            raise TypeError(f"{self} is not real")
        return complex(self).real
