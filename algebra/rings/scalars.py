"""Elements of commutative rings: their conjugates, and their values as balls and as Python's numbers."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Self, overload

from flint import acb, fmpq

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.balls import BallEvaluator
from algebra.rings.base import Element, Ring, as_element
from algebra.rings.formatting import formatted
from algebra.rings.precision import refined, settled_floor

if TYPE_CHECKING:
    from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber


class Scalar(Element):
    """An element of a commutative ring. One without parameters converts as Python's numbers do.

    >>> from algebra import exact
    >>> golden = exact("(1 + sqrt(5))/2")
    >>> int(golden), round(golden), float(golden), f"{golden:.25f}"
    (1, 2, 1.618033988749895, '1.6180339887498948482045868')
    """

    __slots__ = ()

    @abstractmethod
    def conjugate(self) -> Self:
        """The complex conjugate, which may lie in a larger ring."""

    def star(self) -> Self:
        """The complex conjugate."""
        return self.conjugate()

    def components(self) -> Sequence[Scalar]:
        """The value itself, in a list."""
        return [self]

    def as_number(self) -> AlgebraicNumber | None:
        """The value as an AlgebraicNumber, or None if it is not one."""
        lower = self._lowered()
        return None if lower is None else lower.as_number()

    def is_real(self) -> bool:
        """Whether it equals its conjugate."""
        return self == self.conjugate()

    @property
    def real(self) -> Self:
        """The real part."""
        return (self + self.conjugate()) * fmpq(1, 2)

    @property
    def imag(self) -> Self:
        """The imaginary part."""
        difference = self.conjugate() - self
        if not difference:
            return self.ring.zero
        half_i = as_element("I/2").as_number()
        assert half_i is not None
        return difference * half_i

    def ball(self) -> acb:
        """A ball that contains the value, at FLINT's working precision."""
        node = self.node()
        if unset := tree.names([node]):
            raise InputError(
                f"{quoted(self)} has no numeric value while the parameter {unset[0].name} is not set.",
                f"Give {unset[0].name} a value.",
            )
        return BallEvaluator({}, lambda root: as_element(root).ball())(node)

    def accurate_ball(self, bits: int) -> acb:
        """A ball that contains the value, and whose radius is at most 2**-bits of its modulus."""
        return refined(self.ball, bits)

    def __complex__(self) -> complex:
        enclosure = self.accurate_ball(120)
        real, imaginary = (0.0 if x.contains(0) else float(x.mid()) for x in (enclosure.real, enclosure.imag))
        return complex(real, imaginary)

    def _require_real(self) -> None:
        if not self.is_real():
            raise TypeError(f"{self} is not real")

    def __float__(self) -> float:
        self._require_real()
        return complex(self).real

    def __floor__(self) -> int:
        self._require_real()
        rational = self.as_rational()
        if rational is not None:
            return int(rational.floor())
        return settled_floor(lambda: self.ball().real)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        floor = math.floor(self)
        return floor if floor >= 0 else math.ceil(self)

    def __int__(self) -> int:
        return math.trunc(self)

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Self: ...
    def __round__(self, places: int | None = None) -> int | Self:
        if places is not None:
            step = fmpq(10) ** -places
            return self.ring.rational(round(self / step) * step)
        rational = self.as_rational()
        if rational is not None:
            return round(Fraction(int(rational.p), int(rational.q)))
        return math.floor(self + fmpq(1, 2))

    def __format__(self, specification: str) -> str:
        return formatted(self, specification)


def real_sign(value: Scalar) -> int:
    """The sign of a value that is known to be real. Zero is tested exactly."""
    if not value:
        return 0
    return 1 if value.accurate_ball(8).real > 0 else -1


def commutative(ring: Ring) -> Ring[Scalar]:
    """The ring, which has to be one of scalars."""
    zero = ring.zero
    if not isinstance(zero, Scalar):
        raise InputError(f"{ring} is not commutative.")
    return zero.ring


def scalars_of(ring: Ring) -> Ring[Scalar]:
    """A commutative ring itself, and the centre of an algebra."""
    return ring.zero.components()[0].ring
