"""The integers modulo an odd number."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, NotInvertibleError, quoted, whole_number
from algebra.expressions import tree
from algebra.rings.base import Element, NumberLike, Rational
from algebra.rings.finite.base import ClosedRing
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari.requests import prime_factors
from algebra.rings.scalars import Scalar

if TYPE_CHECKING:
    from sympy.printing.latex import LatexPrinter


class IntegersModulo(ClosedRing["Residue"]):
    """Z/n for an odd `modulus` n. Build one with `quotient_ring`.

    >>> from algebra import quotient_ring
    >>> ring = quotient_ring("Z/45")
    >>> ring("1/2"), ring.residue_fields
    (23, [Z/3, Z/5])
    """

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus

    def _key(self) -> tuple[object, ...]:
        return (self.modulus,)

    def __reduce__(self) -> tuple[Callable[..., IntegersModulo], tuple[object, ...]]:
        return integers_modulo, (self.modulus,)

    def __repr__(self) -> str:
        return f"Z/{fmpz(self.modulus)}"

    def _latex(self, printer: LatexPrinter | None = None) -> str:
        """For `sympy.latex`."""
        return rf"\mathbb{{Z}}/{fmpz(self.modulus)}"

    def rational(self, value: Rational) -> Residue:
        value = fmpq(value)
        return Residue(self, int(value.p))._multiply(Residue(self, int(value.q)).inverse())

    def _lift(self, element: Element) -> Residue:
        if isinstance(element, Residue) and element.ring == self:
            return Residue(self, element.value)
        value = element.as_rational()
        if value is None:
            raise self._lacks(element)
        return self.rational(value)

    def easy_fibres(self) -> list[PrimeFibre]:
        """The fibres that need no search."""
        return [PrimeFibre(self, int(prime)) for prime in easy_primes(self.modulus)[0]]

    def find_fibres(self, deadline: Deadline) -> list[PrimeFibre]:
        """The fibres, if the modulus is factored in time."""
        rest = easy_primes(self.modulus)[1]
        hard = prime_factors(rest, deadline) if rest > 1 else []
        return self.easy_fibres() + [PrimeFibre(self, int(prime)) for prime in hard]

    @cached_property
    def fibres(self) -> list[PrimeFibre]:
        """One for each prime factor of the modulus."""
        return self.find_fibres(Deadline())

    @property
    def radical(self) -> list[Residue]:
        """A generator of the nilpotent elements, unless there are none but zero."""
        generator = self.one
        for fibre in self.fibres:
            generator *= fibre.prime
        return [generator] if generator else []

    @property
    def residue_fields(self) -> list[IntegersModulo]:
        """Z/p for each prime factor p."""
        return [fibre.field for fibre in self.fibres]

    @property
    def local_rings(self) -> list[IntegersModulo]:
        """Z/p^k for each prime factor p, with its full exponent k."""
        high_powers = (pow(x.prime, self.modulus.bit_length(), self.modulus) for x in self.fibres)
        return [integers_modulo(int(fmpz(self.modulus).gcd(power))) for power in high_powers]


@dataclass(frozen=True)
class PrimeFibre:
    """A maximal ideal of Z/n, which a `prime` generates."""

    ring: IntegersModulo
    prime: int

    @property
    def field(self) -> IntegersModulo:
        """The residue field."""
        return integers_modulo(self.prime)

    def __repr__(self) -> str:
        return f"p = {fmpz(self.prime)}"

    def reduce(self, value: NumberLike) -> Residue:
        """The image of an element in the residue field."""
        return Residue(self.field, self.ring(value).value)


def integers_modulo(modulus: int) -> IntegersModulo:
    if whole_number(modulus, "the modulus", least=3) % 2 == 0:
        raise InputError(
            f"the modulus {quoted(fmpz(modulus))} is even.", "Quaternion algebras (a, b) need 2 to be a unit."
        )
    return RATIONALS._extensions.shared(IntegersModulo, modulus, lambda: IntegersModulo(modulus))


class Residue(Scalar):
    """An element of Z/n. Its `value`, which is also its `int`, lies from 0 to n - 1."""

    __slots__ = ("ring", "value")
    ring: IntegersModulo

    def __init__(self, ring: IntegersModulo, value: int) -> None:
        self.ring = ring
        self.value = value % ring.modulus

    def __int__(self) -> int:
        return self.value

    def __floor__(self) -> int:
        raise TypeError(f"the elements of {self.ring} have no order")

    def _own_hash(self) -> int:
        # It equals every integer of its class, and can share the hash of only one.
        return hash(self.value)

    def _add(self, other: Residue) -> Residue:
        return Residue(self.ring, self.value + other.value)

    def _multiply(self, other: Residue) -> Residue:
        return Residue(self.ring, self.value * other.value)

    def __neg__(self) -> Residue:
        return Residue(self.ring, -self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def _lowered(self) -> None:
        return None

    def size(self) -> tuple[int, int, int]:
        return 1, self.value.bit_length(), 0

    def inverse(self) -> Residue:
        try:
            return Residue(self.ring, pow(self.value, -1, self.ring.modulus))
        except ValueError:
            raise NotInvertibleError(f"{quoted(self)} is not a unit of {self.ring}.") from None

    def conjugate(self) -> Residue:
        return self

    def node(self) -> tree.Node:
        return tree.number(self.value)
