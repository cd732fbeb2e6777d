"""The integers modulo an odd number."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from flint import fmpq, fmpz

from algebra.deadline import Deadline
from algebra.errors import InputError, NotInvertibleError, quoted, whole_number
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.rings.base import Ring, Scalar
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari.requests import prime_factors


class IntegersModulo(Ring):
    level = 2

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus

    def __repr__(self) -> str:
        return f"Z/{fmpz(self.modulus)}"

    def rational(self, value: fmpq | int) -> Residue:
        value = fmpq(value)
        return Residue(self, int(value.p))._multiply(Residue(self, int(value.q)).inverse())

    def _join(self, other: Ring) -> Ring:
        if not isinstance(other, NumberField):
            raise self._separate_from(other)
        return self

    def tree_of(self, value: object) -> tree.Node:
        return exact_node(value)

    def _lift(self, element: Any) -> Residue:
        if (value := element.as_rational()) is None:
            raise self._lacks(element)
        return self.rational(value)

    def easy_fibres(self) -> list[PrimeFibre]:
        """Those that need no search."""
        return [PrimeFibre(self, int(prime)) for prime in easy_primes(self.modulus)[0]]

    def find_fibres(self, deadline: Deadline) -> list[PrimeFibre]:
        rest = easy_primes(self.modulus)[1]
        hard = prime_factors(rest, deadline) if rest > 1 else []
        return self.easy_fibres() + [PrimeFibre(self, int(prime)) for prime in hard]

    @cached_property
    def fibres(self) -> list[PrimeFibre]:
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
        return [fibre.field for fibre in self.fibres]

    @property
    def local_rings(self) -> list[IntegersModulo]:
        return [
            integers_modulo(
                int(fmpz(self.modulus).gcd(pow(x.prime, self.modulus.bit_length(), self.modulus)))
            )
            for x in self.fibres
        ]


@dataclass(frozen=True)
class PrimeFibre:
    ring: IntegersModulo
    prime: int

    @property
    def field(self) -> IntegersModulo:
        return integers_modulo(self.prime)

    def __repr__(self) -> str:
        return f"p = {fmpz(self.prime)}"

    def reduce(self, value: Any) -> Residue:
        return Residue(self.field, self.ring(value).value)


@cache
def integers_modulo(modulus: int) -> IntegersModulo:
    if whole_number(modulus, "the modulus", least=3) % 2 == 0:
        raise InputError(
            f"the modulus {quoted(fmpz(modulus))} is even.", "Quaternion algebras (a, b) need 2 to be a unit."
        )
    return IntegersModulo(modulus)


class Residue(Scalar):
    __slots__ = ("ring", "value")
    ring: IntegersModulo

    def __init__(self, ring: IntegersModulo, value: int) -> None:
        self.ring, self.value = ring, value % ring.modulus

    def _add(self, other: Residue) -> Any:
        return Residue(self.ring, self.value + other.value)

    def _multiply(self, other: Residue) -> Any:
        return Residue(self.ring, self.value * other.value)

    def __neg__(self) -> Any:
        return Residue(self.ring, -self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def _lowered(self) -> None:
        return None

    def size(self) -> tuple[int, int, int]:
        return 1, self.value.bit_length(), 0

    def inverse(self) -> Any:
        try:
            return Residue(self.ring, pow(self.value, -1, self.ring.modulus))
        except ValueError:
            raise NotInvertibleError(f"{quoted(self)} is not a unit of {self.ring}.") from None

    def conjugate(self) -> Any:
        return self

    def node(self) -> tree.Node:
        return tree.number(self.value)
