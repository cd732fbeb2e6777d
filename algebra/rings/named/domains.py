"""Principal ideal domains: the integers with some primes inverted, and the polynomials over Q."""

from __future__ import annotations

import math
from abc import abstractmethod

from flint import fmpq, fmpq_poly, fmpz

from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.expressions.printing import to_latex
from algebra.rings.base import Element
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.functions.indeterminates import Role
from algebra.rings.named.base import NamedElement, NamedRing
from algebra.rings.numbers.small_primes import easy_primes
from algebra.rings.pari.requests import prime_factors
from algebra.rings.reading.evaluation import exact, rational_polynomial
from algebra.rings.reading.field_names import polynomial_node
from algebra.rings.scalars import Scalar


class Domain(NamedRing):
    """Z, Z[1/n] or Q[t], in which every element is a product of primes.

    >>> from algebra import QuaternionAlgebra
    >>> ring = QuaternionAlgebra(-1, 3, "Z[1/2]").base
    >>> isinstance(ring, Domain), ring("3/2").is_unit()
    (True, False)
    """

    @abstractmethod
    def _primes_of(self, element: Element, deadline: Deadline | None) -> list[NamedElement]:
        """Those that divide an element that is not zero. Without a deadline, those that need no search."""

    @abstractmethod
    def _remainder(self, element: Element, prime: NamedElement) -> Scalar:
        """The least representative of the element modulo the prime."""

    @abstractmethod
    def _residue_field(self, prime: NamedElement) -> str:
        """Its name."""


class Integers(Domain):
    """Z with the `inverted` primes as units."""

    def __init__(self, inverted: tuple[int, ...] = ()) -> None:
        self.inverted = inverted

    def __repr__(self) -> str:
        return f"Z[1/{math.prod(self.inverted)}]" if self.inverted else "Z"

    def _latex(self, printer: object = None) -> str:
        return rf"\mathbb{{Z}}{repr(self)[1:]}"

    def _without_units(self, number: fmpz) -> fmpz:
        for prime in self.inverted:
            while number % prime == 0:
                number //= prime
        return abs(number)

    def _holds(self, value: Scalar) -> bool:
        rational = value.as_rational()
        return rational is not None and self._without_units(rational.q) == 1

    def _rational(self, element: Element) -> fmpq:
        rational = self.lift(element).as_rational()
        assert rational is not None
        return rational

    def _primes_of(self, element: Element, deadline: Deadline | None) -> list[NamedElement]:
        primes, rest = easy_primes(self._without_units(self._rational(element).p))
        if rest > 1 and deadline is not None:
            primes = [*primes, *prime_factors(rest, deadline)]
        return list(map(self.rational, sorted(primes)))

    def _remainder(self, element: Element, prime: NamedElement) -> Scalar:
        value, modulus = self._rational(element), int(prime)
        return self.rational(int(value.p) * pow(int(value.q), -1, modulus) % modulus)

    def _residue_field(self, prime: NamedElement) -> str:
        return f"Z/{prime}"


class Polynomials(Domain):
    """Those over Q in one `variable`."""

    def __init__(self, variable: str) -> None:
        self.variable = variable

    def __repr__(self) -> str:
        return f"Q[{self.variable}]"

    def _latex(self, printer: object = None) -> str:
        return rf"\mathbb{{Q}}[{to_latex(tree.Name(self.variable))}]"

    @property
    def parameters(self) -> tuple[str, ...]:
        return (self.variable,)

    def _holds(self, value: Scalar) -> bool:
        if value.as_rational() is not None:
            return True
        if not isinstance(value, RationalFunction) or not value.denominator.is_one():
            return False
        is_rational = max(value.numerator.degrees()[: value.ring.constants.height], default=0) <= 0
        return is_rational and all(x.name == self.variable and x.role is Role.REAL for x in value.used())

    def _polynomial(self, element: Element) -> fmpq_poly:
        value = self.lift(element).value
        rational = value.as_rational()
        return rational_polynomial(value.node(), value) if rational is None else fmpq_poly([rational])

    def _element(self, polynomial: fmpq_poly) -> NamedElement:
        return self.lift(exact(polynomial_node(polynomial, self.variable)))

    def _primes_of(self, element: Element, deadline: Deadline | None) -> list[NamedElement]:
        monic = (factor / factor.leading_coefficient() for factor, _ in self._polynomial(element).factor()[1])
        return list(map(self._element, sorted(monic, key=lambda each: (each.degree(), each.coeffs()))))

    def _remainder(self, element: Element, prime: NamedElement) -> Scalar:
        return self._element(self._polynomial(element) % self._polynomial(prime))

    def _residue_field(self, prime: NamedElement) -> str:
        return str(prime) if self._polynomial(prime).degree() > 1 else "Q"
