"""Finite fields of odd order, on FLINT's."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz_poly, fq_default, fq_default_ctx

from algebra.errors import InputError, NotInvertibleError
from algebra.expressions import tree
from algebra.expressions.printing import to_text
from algebra.rings.base import Element, Rational
from algebra.rings.finite.base import ClosedRing
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.field_names import polynomial_node
from algebra.rings.scalars import Scalar

_GENERATOR = "y"


class FiniteField(ClosedRing["FiniteFieldElement"]):
    """The field with `prime` ** `degree` elements. Past degree 1, y is a root of `polynomial`.

    >>> from algebra import QuaternionAlgebra
    >>> field = QuaternionAlgebra(-1, -1, "GF(9)").base
    >>> field.polynomial, field("y^4")
    ('y^2 + 2*y + 2', 2)
    """

    is_field = True

    def __init__(self, prime: int, degree: int) -> None:
        self.prime = prime
        self.degree = degree

    @cached_property
    def _context(self) -> fq_default_ctx:
        return fq_default_ctx(self.prime, self.degree)

    def _key(self) -> tuple[object, ...]:
        return self.prime, self.degree

    def __reduce__(self) -> tuple[Callable[..., FiniteField], tuple[object, ...]]:
        return finite_field, (self.prime, self.degree)

    def __repr__(self) -> str:
        return f"GF({self.prime**self.degree})"

    def _latex(self, printer: object = None) -> str:
        """For `sympy.latex`."""
        return rf"\mathbb{{F}}_{{{self.prime**self.degree}}}"

    @property
    def polynomial(self) -> str | None:
        """The minimal polynomial of y. It is Conway's, where FLINT has that."""
        if self.degree == 1:
            return None
        modulus = fmpq_poly(list(map(int, self._context.modulus().coeffs())))
        return to_text(polynomial_node(modulus, _GENERATOR))

    @property
    def names(self) -> dict[str, FiniteFieldElement]:
        return {_GENERATOR: self._of_coefficients([0, 1])} if self.degree > 1 else {}

    def _of_coefficients(self, coefficients: Sequence[int]) -> FiniteFieldElement:
        return FiniteFieldElement(self, self._context(fmpz_poly(list(coefficients))))

    def _elements(self) -> Iterator[FiniteFieldElement]:
        """All of them. Those outside the prime field come early, however large it is."""
        for number in range(self.prime**self.degree):
            digits = [number // self.prime**k % self.prime for k in range(self.degree)]
            yield self._of_coefficients(digits[::-1])

    def rational(self, value: Rational) -> FiniteFieldElement:
        value = fmpq(value)
        above, below = (
            FiniteFieldElement(self, self._context(int(x % self.prime))) for x in (value.p, value.q)
        )
        return above._multiply(below.inverse())

    def _lift(self, element: Element) -> FiniteFieldElement:
        value = element.as_rational()
        if value is None:
            raise self._lacks(element)
        return self.rational(value)


def finite_field(prime: int, degree: int) -> FiniteField:
    return RATIONALS._extensions.shared(FiniteField, (prime, degree), lambda: FiniteField(prime, degree))


class FiniteFieldElement(Scalar):
    """An element of a `FiniteField`, with its `coefficients` on the powers of y.

    >>> from algebra import QuaternionAlgebra
    >>> QuaternionAlgebra("1/2", "y", "GF(25)").a.coefficients
    [3, 0]
    """

    __slots__ = ("_value", "ring")
    ring: FiniteField

    def __init__(self, ring: FiniteField, value: fq_default) -> None:
        self.ring = ring
        self._value = value

    @property
    def coefficients(self) -> list[int]:
        """From 0 to p - 1, the constant first."""
        listed = list(map(int, self._value.to_list()))
        return listed + [0] * (self.ring.degree - len(listed))

    def __reduce__(self) -> tuple[Callable[..., FiniteFieldElement], tuple[object, ...]]:
        return self.ring._of_coefficients, (self.coefficients,)

    def __int__(self) -> int:
        constant, *others = self.coefficients
        if any(others):
            raise TypeError(f"{self} is not in the prime field")
        return constant

    def __floor__(self) -> int:
        raise TypeError(f"the elements of {self.ring} have no order")

    def _own_hash(self) -> int:
        constant, *others = self.coefficients
        return hash((constant, *others) if any(others) else constant)

    def _add(self, other: FiniteFieldElement) -> FiniteFieldElement:
        return FiniteFieldElement(self.ring, self._value + other._value)

    def _multiply(self, other: FiniteFieldElement) -> FiniteFieldElement:
        return FiniteFieldElement(self.ring, self._value * other._value)

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self.ring, -self._value)

    def __bool__(self) -> bool:
        return not self._value.is_zero()

    def _lowered(self) -> None:
        return None

    def size(self) -> tuple[int, int, int]:
        return 1, self.ring.prime.bit_length(), 0

    def inverse(self) -> FiniteFieldElement:
        if not self:
            raise NotInvertibleError(f"division by a number that is zero in {self.ring}.")
        return FiniteFieldElement(self.ring, self._value.inverse())

    def _square_root(self) -> FiniteFieldElement | None:
        return FiniteFieldElement(self.ring, self._value.sqrt()) if self._value.is_square() else None

    def conjugate(self) -> FiniteFieldElement:
        """An element of the prime field itself. The field has no complex conjugation."""
        if any(self.coefficients[1:]):
            raise InputError(f"{self.ring} has no complex conjugation.")
        return self

    def node(self) -> tree.Node:
        return polynomial_node(fmpq_poly(self.coefficients), _GENERATOR)
