"""Rational functions of parameters and angles, with algebraic coefficients.

An element is a reduced polynomial in the number field's generators and the indeterminates, over a monic
rational polynomial in the indeterminates that is coprime to it. That form is unique.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from algebra.deadline import check_time
from algebra.errors import NotInvertibleError
from algebra.expressions import tree
from algebra.expressions.printing import to_text
from algebra.rings.base import Ring, Scalar
from algebra.rings.functions.function_printing import quotient_node
from algebra.rings.functions.indeterminates import Indeterminate, Role, locate, merged
from algebra.rings.numbers.number_fields import (
    RATIONALS,
    AlgebraicNumber,
    Homomorphism,
    Monomial,
    NumberField,
)


class FunctionField(Ring):
    """A number field with indeterminates. Two elements are equal when they agree for all values."""

    level = 1
    is_field = True

    def __init__(self, constants: NumberField, indeterminates: tuple[Indeterminate, ...]) -> None:
        self.constants, self.indeterminates = constants, indeterminates
        names = (*constants.context.names(), *(f"t{k}" for k in range(len(indeterminates))))
        self.context: Any = fmpq_mpoly_ctx.get(names, "lex")
        self.relations = [relation.project_to_context(self.context) for relation in constants.relations]
        self.variables: Sequence[Any] = self.context.gens()[constants.height :]
        self.unit: Any = self.context.constant(1)

    def __repr__(self) -> str:
        def shown(each: Indeterminate) -> tree.Node:
            node = each.node()
            return tree.Call("exp", tree.multiply(tree.IMAGINARY_UNIT, node)) if each.is_angle else node

        return f"{self.constants}({', '.join(to_text(shown(each)) for each in self.indeterminates)})"

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.name for each in self.indeterminates if each.name))

    @property
    def names(self) -> dict[str, Any]:
        return {name: x for name, x in self.constants.names.items() if name not in self.parameters}

    def rational(self, value: fmpq | int) -> RationalFunction:
        return RationalFunction(self, self.context.constant(value), self.unit)

    def reduced(self, poly: Any) -> Any:
        for relation in self.relations:
            poly %= relation
        return poly

    def polynomial(self, reduced: Any) -> RationalFunction:
        return RationalFunction(self, reduced, self.unit)

    def fraction(self, numerator: Any, denominator: Any) -> RationalFunction:
        """The quotient of a reduced polynomial by a rational one."""
        if denominator.is_zero():
            raise NotInvertibleError("division by zero.")
        check_time()
        if not denominator.is_one():
            # The gcd with a monomial needs no work that grows with the degree.
            single = len(denominator) == 1 and not numerator.is_zero()
            common = denominator.gcd(numerator.term_content() if single else numerator)
            common *= denominator.leading_coefficient() / common.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        return RationalFunction(self, numerator, denominator)

    def _join(self, other: Any) -> Ring:
        if isinstance(other, NumberField):
            return function_field(self.constants.join(other), self.indeterminates)
        indeterminates = merged(self.indeterminates + other.indeterminates)
        return function_field(self.constants.join(other.constants), indeterminates)

    def _lift(self, element: Any) -> RationalFunction:
        if isinstance(element, AlgebraicNumber):
            poly = self.constants.lift(element).poly
            return RationalFunction(self, poly.project_to_context(self.context), self.unit)
        source: FunctionField = element.ring
        inclusion = self.constants.embedding_of(source.constants)
        places = [locate(each, self.indeterminates) for each in source.indeterminates]
        if inclusion.target is not self.constants or None in places:
            return self._lift_by_terms(element)
        images = [self.variables[place[0]] ** place[1] for place in places if place]
        return self.fraction(*(self.substituted(part, inclusion, images) for part in element.parts))

    def _lift_by_terms(self, element: RationalFunction) -> RationalFunction:
        """From a field that is not contained in this one, of which the element uses only a part."""
        source = element.ring

        def image(poly: Any) -> Any:
            total = self.zero
            for exponents, coefficient in source.coefficients(poly).items():
                term = self._lift(coefficient)
                for each, exponent in zip(source.indeterminates, exponents, strict=True):
                    if exponent:
                        term *= self._power_of(each, exponent, element)
                total += term
            return total

        return image(element.numerator) / image(element.denominator)

    def _power_of(self, each: Indeterminate, exponent: int, element: RationalFunction) -> RationalFunction:
        if each.is_angle:
            each, exponent = Indeterminate(each.name, each.role, each.step * exponent), 1
        if (place := locate(each, self.indeterminates)) is None:
            raise self._lacks(element)
        return RationalFunction(self, self.variables[place[0]] ** (place[1] * exponent), self.unit)

    def substituted(self, poly: Any, on_constants: Homomorphism, images: Sequence[Any]) -> Any:
        generators = [image.poly.project_to_context(self.context) for image in reversed(on_constants.images)]
        return self.reduced(poly.compose(*generators, *images, ctx=self.context))

    def coefficients(self, poly: Any) -> dict[Monomial, AlgebraicNumber]:
        """The algebraic coefficient of each monomial in the indeterminates."""
        height = self.constants.height
        grouped: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
        for monomial, coefficient in poly.terms():
            exponents = tuple(map(int, monomial))
            grouped[exponents[height:]][exponents[:height]] = coefficient
        return {key: self.constants.from_terms(grouped[key]) for key in sorted(grouped, reverse=True)}

    def rationalised(self, poly: Any) -> tuple[Any, Any]:
        """A cofactor, and its product with `poly`, which has rational coefficients."""
        cofactor = self.unit
        for position, field in enumerate(reversed(self.constants.tower[1:])):
            if poly.degrees()[position] <= 0:
                continue
            # Faddeev and LeVerrier's recurrence ends at the adjugate, one step down the tower.
            adjugate = self.unit
            for step in range(1, len(field.minimal) - 1):
                check_time()
                product = self.reduced(poly * adjugate)
                adjugate = product - self._trace(product, position, field) / step
            cofactor, poly = self.reduced(cofactor * adjugate), self.reduced(poly * adjugate)
        return cofactor, poly

    def _trace(self, poly: Any, position: int, field: NumberField) -> Any:
        total = self.context.constant(0)
        for power_sum in _power_sums(field):
            poly, coefficient = divmod(poly, self.context.gen(position))
            total += coefficient * power_sum.poly.project_to_context(self.context)
        return self.reduced(total)


@cache
def _power_sums(field: NumberField) -> list[AlgebraicNumber]:
    """The traces of the powers of the newest generator, by Newton's identities."""
    falling = field.minimal[::-1]
    sums = [falling[0] * (len(falling) - 1)]
    for k in range(1, len(falling) - 1):
        sums.append(-sum((falling[j] * sums[k - j] for j in range(1, k)), falling[k] * k))
    return sums


@cache
def function_field(constants: Any, indeterminates: tuple[Indeterminate, ...]) -> FunctionField:
    return FunctionField(constants, indeterminates)


def variable(indeterminate: Indeterminate, others: Iterable[Indeterminate] = ()) -> RationalFunction:
    """An indeterminate as an element of the least field that holds it and the others."""
    field = function_field(RATIONALS, merged([indeterminate, *others]))
    position, power = locate(indeterminate, field.indeterminates) or (0, 0)
    return RationalFunction(field, field.variables[position] ** power, field.unit)


def parameter(name: str, real: bool = True, origin: Any = None) -> RationalFunction:
    if real:
        return variable(Indeterminate(name, origin=origin))
    return variable(
        Indeterminate(name, Role.COMPLEX, origin=origin), [Indeterminate(name, Role.CONJUGATE, origin=origin)]
    )


class RationalFunction(Scalar):
    """A function of parameters. It is false only when it vanishes identically."""

    __slots__ = ("denominator", "numerator", "ring")
    ring: FunctionField

    def __init__(self, field: FunctionField, numerator: Any, denominator: Any) -> None:
        self.ring, self.numerator, self.denominator = field, numerator, denominator

    @property
    def parts(self) -> tuple[Any, Any]:
        return self.numerator, self.denominator

    def _add(self, other: RationalFunction) -> Any:
        if self.denominator == other.denominator:
            return self.ring.fraction(self.numerator + other.numerator, self.denominator)
        numerator = self.numerator * other.denominator + other.numerator * self.denominator
        return self.ring.fraction(numerator, self.denominator * other.denominator)

    def _multiply(self, other: RationalFunction) -> Any:
        numerator = self.ring.reduced(self.numerator * other.numerator)
        return self.ring.fraction(numerator, self.denominator * other.denominator)

    def __neg__(self) -> Any:
        return RationalFunction(self.ring, -self.numerator, self.denominator)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def _lowered(self) -> AlgebraicNumber | None:
        constants = self.ring.constants
        if self.denominator.is_one() and max(self.numerator.degrees()[constants.height :]) <= 0:
            return AlgebraicNumber(constants, self.numerator.project_to_context(constants.context))
        return None

    def used(self) -> list[Indeterminate]:
        """The indeterminates that occur."""
        above, below = (part.degrees()[self.ring.constants.height :] for part in self.parts)
        degrees = zip(self.ring.indeterminates, above, below, strict=True)
        return [each for each, up, down in degrees if max(up, down) > 0]

    def is_entire(self) -> bool:
        """Whether the denominator is at most a plain exponential, which has no zeros."""
        below = self.ring.polynomial(self.denominator)
        return len(self.denominator) == 1 and all(each.is_angle for each in below.used())

    def is_evidently_non_negative(self) -> bool:
        """Whether it is made of even powers of real parameters with positive coefficients."""
        return all(each.role is Role.REAL for each in self.used()) and all(
            coefficient.is_real() and coefficient > 0 and not any(k % 2 for k in exponents)
            for part in self.parts
            for exponents, coefficient in self.ring.coefficients(part).items()
        )

    def size(self) -> tuple[int, int, int]:
        bits = max(c.height_bits() for part in self.parts for c in part.coeffs())
        return max(map(len, self.parts)), bits, max(int(part.total_degree()) for part in self.parts)

    def inverse(self) -> Any:
        cofactor, norm = self.ring.rationalised(self.numerator)
        return self.ring.fraction(cofactor * self.denominator, norm)

    def conjugate(self) -> Any:
        source = self.ring
        conjugation = source.constants.conjugation
        target = function_field(conjugation.target, source.indeterminates)
        partner = {Role.COMPLEX: 1, Role.CONJUGATE: -1}
        images = [target.variables[k + partner.get(t.role, 0)] for k, t in enumerate(source.indeterminates)]
        parts = self._angles_inverted() if self and any(t.is_angle for t in self.used()) else self.parts
        return target.fraction(*(target.substituted(part, conjugation, images) for part in parts))

    def _angles_inverted(self) -> list[Any]:
        is_angle = [False] * self.ring.constants.height + [t.is_angle for t in self.ring.indeterminates]
        tops = list(map(max, self.numerator.degrees(), self.denominator.degrees()))

        def flipped(monomial: Monomial) -> Monomial:
            return tuple(
                top - k if flip else k for k, top, flip in zip(monomial, tops, is_angle, strict=True)
            )

        return [self.ring.context.from_dict({flipped(m): c for m, c in part.terms()}) for part in self.parts]

    def node(self) -> tree.Node:
        return quotient_node(self.ring.indeterminates, *map(self.ring.coefficients, self.parts))
