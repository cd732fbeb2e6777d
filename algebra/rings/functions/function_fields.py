"""Rational functions of parameters and angles, with algebraic coefficients.

An element is a reduced polynomial in the number field's generators and the indeterminates, over a monic
rational polynomial in the indeterminates that is coprime to it. That form is unique.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from algebra.deadline import check_time
from algebra.errors import NotInvertibleError
from algebra.expressions import tree
from algebra.expressions.inputs import SympyExpression
from algebra.expressions.printing import to_latex, to_text
from algebra.rings.base import Element, Rational, Ring
from algebra.rings.functions.function_printing import quotient_node
from algebra.rings.functions.indeterminates import Indeterminate, Role, locate, merged
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.number_fields import RATIONALS, Homomorphism, NumberField
from algebra.rings.scalars import Scalar
from algebra.values import Value, stable_hash

if TYPE_CHECKING:
    from sympy.printing.latex import LatexPrinter


class FunctionField(Ring["RationalFunction"], Value):
    """A number field of `constants` with indeterminates. Elements are equal when they agree for all values.

    >>> from algebra import exact
    >>> exact("sqrt(2)*t").ring
    Q(sqrt(2))(t)
    """

    level = 1
    is_field = True

    def __init__(self, constants: NumberField, indeterminates: tuple[Indeterminate, ...]) -> None:
        self.constants = constants
        self.indeterminates = indeterminates
        names = (*constants.context.names(), *(f"t{k}" for k in range(len(indeterminates))))
        self.context = fmpq_mpoly_ctx.get(names, "lex")
        self.relations = [relation.project_to_context(self.context) for relation in constants.relations]
        self.variables = self.context.gens()[constants.height :]
        self.unit = self.context.constant(1)

    def _key(self) -> tuple[object, ...]:
        return self.constants, {each.meaning for each in self.indeterminates}

    def __reduce__(self) -> tuple[Callable[..., FunctionField], tuple[object, ...]]:
        return function_field, (self.constants, self.indeterminates)

    def _generator_nodes(self) -> Iterator[tree.Node]:
        for each in self.indeterminates:
            node = each.node()
            yield tree.Call("exp", tree.multiply(tree.IMAGINARY_UNIT, node)) if each.is_angle else node

    def __repr__(self) -> str:
        return f"{self.constants}({', '.join(map(to_text, self._generator_nodes()))})"

    def _latex(self, printer: LatexPrinter | None = None) -> str:
        """For `sympy.latex`."""
        return rf"{self.constants._latex()}\left({', '.join(map(to_latex, self._generator_nodes()))}\right)"

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.name for each in self.indeterminates if each.name))

    @property
    def names(self) -> dict[str, AlgebraicNumber]:
        return {name: x for name, x in self.constants.names.items() if name not in self.parameters}

    @property
    def _numbers(self) -> NumberField:
        return self.constants

    def rational(self, value: Rational) -> RationalFunction:
        return RationalFunction(self, self.context.constant(value), self.unit)

    def reduced(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        """Modulo the minimal polynomials of the constants' generators."""
        for relation in self.relations:
            poly %= relation
        return poly

    def polynomial(self, reduced: fmpq_mpoly) -> RationalFunction:
        """A reduced FLINT polynomial as an element."""
        return RationalFunction(self, reduced, self.unit)

    def fraction(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> RationalFunction:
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

    def _join(self, other: Ring) -> FunctionField:
        if isinstance(other, NumberField):
            return function_field(self.constants.join(other), self.indeterminates)
        assert isinstance(other, FunctionField)
        indeterminates = merged(self.indeterminates + other.indeterminates)
        return function_field(self.constants.join(other.constants), indeterminates)

    def _lift(self, element: Element) -> RationalFunction:
        if isinstance(element, AlgebraicNumber):
            poly = self.constants.lift(element).poly
            return RationalFunction(self, poly.project_to_context(self.context), self.unit)
        assert isinstance(element, RationalFunction)
        source = element.ring
        inclusion = self.constants.embedding_of(source.constants)
        places = [locate(each, self.indeterminates) for each in source.indeterminates]
        if inclusion.target is not self.constants or None in places:
            return self._lift_by_terms(element)
        images = [self.variables[place[0]] ** place[1] for place in places if place]
        return self.fraction(*(self.substituted(part, inclusion, images) for part in element.parts))

    def _lift_by_terms(self, element: RationalFunction) -> RationalFunction:
        """From a field that is not contained in this one, of which the element uses only a part."""
        source = element.ring

        def image(poly: fmpq_mpoly) -> RationalFunction:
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
            each = Indeterminate(each.name, each.role, each.step * exponent)
            exponent = 1
        place = locate(each, self.indeterminates)
        if place is None:
            raise self._lacks(element)
        return RationalFunction(self, self.variables[place[0]] ** (place[1] * exponent), self.unit)

    def substituted(
        self, poly: fmpq_mpoly, on_constants: Homomorphism, images: Sequence[fmpq_mpoly]
    ) -> fmpq_mpoly:
        """A polynomial of another function field, with its constants and its indeterminates mapped."""
        generators = [image.poly.project_to_context(self.context) for image in reversed(on_constants.images)]
        return self.reduced(poly.compose(*generators, *images, ctx=self.context))

    def coefficients(self, poly: fmpq_mpoly) -> dict[Monomial, AlgebraicNumber]:
        """The algebraic coefficient of each monomial in the indeterminates."""
        height = self.constants.height
        grouped: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
        for monomial, coefficient in poly.terms():
            exponents = tuple(map(int, monomial))
            grouped[exponents[height:]][exponents[:height]] = coefficient
        return {key: self.constants.from_terms(grouped[key]) for key in sorted(grouped, reverse=True)}

    def rationalised(self, poly: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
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

    def _trace(self, poly: fmpq_mpoly, position: int, field: NumberField) -> fmpq_mpoly:
        total = self.context.constant(0)
        for power_sum in field._power_sums:
            poly, coefficient = divmod(poly, self.context.gen(position))
            total += coefficient * power_sum.poly.project_to_context(self.context)
        return self.reduced(total)


def function_field(constants: NumberField, indeterminates: tuple[Indeterminate, ...]) -> FunctionField:
    return constants._extensions.shared(
        FunctionField, indeterminates, lambda: FunctionField(constants, indeterminates)
    )


def variable(indeterminate: Indeterminate, others: Iterable[Indeterminate] = ()) -> RationalFunction:
    """An indeterminate as an element of the least field that holds it and the others."""
    field = function_field(RATIONALS, merged([indeterminate, *others]))
    position, power = locate(indeterminate, field.indeterminates) or (0, 0)
    return RationalFunction(field, field.variables[position] ** power, field.unit)


def parameter(name: str, real: bool = True, origin: SympyExpression | None = None) -> RationalFunction:
    if real:
        return variable(Indeterminate(name, origin=origin))
    return variable(
        Indeterminate(name, Role.COMPLEX, origin=origin), [Indeterminate(name, Role.CONJUGATE, origin=origin)]
    )


def _restored(
    field: FunctionField, numerator: Mapping[Monomial, fmpq], denominator: Mapping[Monomial, fmpq]
) -> RationalFunction:
    return RationalFunction(field, field.context.from_dict(numerator), field.context.from_dict(denominator))


class RationalFunction(Scalar):
    """A function of parameters. It is false only when it vanishes identically.

    >>> from algebra import exact
    >>> exact("(t^2 - 1)/(t + 1)"), bool(exact("sin(2*t) - 2*sin(t)*cos(t)"))
    (t - 1, False)
    """

    __slots__ = ("denominator", "numerator", "ring")
    ring: FunctionField

    def __init__(self, field: FunctionField, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.ring = field
        self.numerator = numerator
        self.denominator = denominator

    def __reduce__(self) -> tuple[Callable[..., RationalFunction], tuple[object, ...]]:
        return _restored, (self.ring, self.numerator.to_dict(), self.denominator.to_dict())

    @property
    def parts(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The numerator and the denominator, as FLINT polynomials."""
        return self.numerator, self.denominator

    def _add(self, other: RationalFunction) -> RationalFunction:
        if self.denominator == other.denominator:
            return self.ring.fraction(self.numerator + other.numerator, self.denominator)
        numerator = self.numerator * other.denominator + other.numerator * self.denominator
        return self.ring.fraction(numerator, self.denominator * other.denominator)

    def _multiply(self, other: RationalFunction) -> RationalFunction:
        numerator = self.ring.reduced(self.numerator * other.numerator)
        return self.ring.fraction(numerator, self.denominator * other.denominator)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.ring, -self.numerator, self.denominator)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def _lowered(self) -> AlgebraicNumber | None:
        constants = self.ring.constants
        if self.denominator.is_one() and max(self.numerator.degrees()[constants.height :]) <= 0:
            return AlgebraicNumber(constants, self.numerator.project_to_context(constants.context))
        return None

    def _own_hash(self) -> int:
        # A complex parameter is real beside a real one of its name, so its two forms have to hash alike.
        as_real = (
            replace(each, role=Role.REAL) if each.is_complex else each for each in self.ring.indeterminates
        )
        field = function_field(self.ring.constants, merged(as_real))
        try:
            value = field.lift(self)
        except NotInvertibleError:
            return 0
        if (number := value._lowered()) is not None:
            return hash(number)

        def powers(exponents: Monomial) -> set[tuple[str, Role, fmpq]]:
            pairs = zip(field.indeterminates, exponents, strict=True)
            return {(each.name, each.role, each.step * k) for each, k in pairs if k}

        terms = (field.coefficients(part).items() for part in value.parts)
        return stable_hash([{stable_hash((powers(key), c)) for key, c in part} for part in terms])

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

    def inverse(self) -> RationalFunction:
        cofactor, norm = self.ring.rationalised(self.numerator)
        return self.ring.fraction(cofactor * self.denominator, norm)

    def conjugate(self) -> RationalFunction:
        source = self.ring
        conjugation = source.constants.conjugation
        target = function_field(conjugation.target, source.indeterminates)
        partner = {Role.COMPLEX: 1, Role.CONJUGATE: -1}
        images = [target.variables[k + partner.get(t.role, 0)] for k, t in enumerate(source.indeterminates)]
        has_angles = bool(self) and any(t.is_angle for t in self.used())
        parts = self._angles_inverted() if has_angles else self.parts
        return target.fraction(*(target.substituted(part, conjugation, images) for part in parts))

    def _angles_inverted(self) -> list[fmpq_mpoly]:
        is_angle = [False] * self.ring.constants.height + [t.is_angle for t in self.ring.indeterminates]
        tops = list(map(max, self.numerator.degrees(), self.denominator.degrees()))

        def flipped(monomial: Monomial) -> Monomial:
            return tuple(
                top - k if flip else k for k, top, flip in zip(monomial, tops, is_angle, strict=True)
            )

        return [self.ring.context.from_dict({flipped(m): c for m, c in part.terms()}) for part in self.parts]

    def node(self) -> tree.Node:
        above, below = map(self.ring.coefficients, self.parts)
        return quotient_node(self.ring.indeterminates, above, below)
