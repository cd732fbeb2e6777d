"""Expression trees as exact values."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from typing import Generic, TypeAlias, cast, overload

from flint import acb, fmpq, fmpq_poly
from typing_extensions import TypeVar

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.balls import BallEvaluator
from algebra.expressions.inputs import Expression, as_node
from algebra.expressions.limits import DIGITS, DIGITS_PER_BIT, FIELD_DEGREE, PARAMETER_DEGREE, TERMS
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, NumberLike
from algebra.rings.functions.angles import Angle, NotAlgebraicError, unit_factors
from algebra.rings.functions.function_fields import RationalFunction, parameter
from algebra.rings.functions.square_roots import square_root
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, over_rationals
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.numbers.radicals import cosine, imaginary_unit, principal_root, root_of
from algebra.rings.scalars import Scalar

_TERM_PRODUCTS = 250 * TERMS.most

E = TypeVar("E", bound=Element)
Named = TypeVar("Named", bound=Element, default=Scalar)
# The value of a part of an expression. An angle such as pi/4 can stand only inside a function.
Intermediate: TypeAlias = Element | Angle


def _within_limits(value: E) -> E:
    check_time()
    terms, bits, degree = value.size()
    DIGITS.enforce((bits - 1) * DIGITS_PER_BIT, "a number in the expression")
    TERMS.enforce(terms, "the expression")
    PARAMETER_DEGREE.enforce(degree, "the expression")
    return value


def limited_product(left: E, right: E) -> E:
    if not isinstance(left, AlgebraicNumber) and left.size()[0] * right.size()[0] > _TERM_PRODUCTS:
        raise TERMS.exceeded("the expression")
    return _within_limits(left * right)


def limited_power(base: E, exponent: int) -> E:
    if exponent < 0:
        base = _within_limits(base.inverse())
    result = base.ring.one
    for bit in bin(abs(exponent))[2:]:
        result = limited_product(result, result)
        if bit == "1":
            result = limited_product(result, base)
    return result


def _commuting(value: Element) -> Scalar:
    """The argument of a function or of a root, which an element of an algebra cannot be."""
    if isinstance(value, Scalar):
        return value
    scalar = value._lowered()
    if scalar is None:
        raise InputError(
            f"functions and roots apply to scalars, and {quoted(value)} is not one.",
            "Use the element's own methods, such as reduced_norm().",
        )
    return scalar


class Evaluator(Generic[Named]):
    """Evaluates trees in one number field, which grows as it needs to.

    A name is looked up in `values`, then in `parameters`. Without a list of parameters, any name is one.
    """

    def __init__(
        self,
        values: Mapping[str, Named | Angle] | None = None,
        parameters: Collection[str] | None = None,
        field: NumberField = RATIONALS,
    ) -> None:
        self.values: dict[str, Named | Angle] = dict(values or {})
        self.parameters = parameters
        self.field = field
        self._known: dict[tree.Node, Intermediate] = {}

    def prepare(self, roots: Iterable[tree.Node]) -> None:
        """Adjoin I and the roots of integers first, so that the field has the generators people expect."""
        nodes = tree.walk(roots)
        if any(node is tree.IMAGINARY_UNIT or self._is_unit_name(node) for node in nodes):
            self._unit()
        calls = (node.argument for node in nodes if isinstance(node, tree.Call) and node.function == "sqrt")
        radicands = {n.value for n in calls if isinstance(n, tree.Number) and n.value.q == 1 and n.value > 0}
        for radicand in sorted(radicands):
            if 2 * self.field.degree <= FIELD_DEGREE.most:
                self._kept(principal_root(self.field.rational(radicand), 2))

    def __call__(self, node: tree.Node) -> Named | Scalar:
        value = self.intermediate(node)
        if isinstance(value, Angle):
            raise NotAlgebraicError(excerpt(node))
        # Only a name can bring in an element that is no scalar.
        return cast("Named | Scalar", value)

    def intermediate(self, node: tree.Node) -> Intermediate:
        """The value, which may still be an angle."""
        return tree.fold(node, self._named_errors, self._known)

    def _named_errors(self, node: tree.Node, parts: Sequence[Intermediate]) -> Intermediate:
        try:
            return self.combine(node, parts)
        except NotAlgebraicError:
            raise NotAlgebraicError(excerpt(node)) from None
        except NotInvertibleError:
            plain = all(part.ring.is_field for part in parts if isinstance(part, Element))
            raise NotInvertibleError(
                f"{excerpt(node)} divides by {'zero' if plain else 'a non-unit'}."
            ) from None

    def combine(self, node: tree.Node, parts: Sequence[Intermediate]) -> Intermediate:
        match node:
            case tree.Number():
                return _within_limits(RATIONALS.rational(node.value))
            case tree.Name():
                return self._name(node)
            case tree.Sum():
                return reduce(self._add, parts)
            case tree.Product():
                return reduce(self._multiply, parts)
            case tree.Power():
                return self._power(parts[0], parts[1])
            case tree.Call():
                return self._call(node.function, parts[0])
            case tree.RootOf():
                near = exact_number(node.near)
                return self._kept(root_of(rational_polynomial(node.polynomial), near, node, self.field))
        return Angle({tree.PI: RATIONALS.one}) if node is tree.PI else self._unit()

    @overload
    def _kept(self, value: AlgebraicNumber) -> AlgebraicNumber: ...
    @overload
    def _kept(self, value: Scalar) -> Scalar: ...
    def _kept(self, value: Scalar) -> Scalar:
        """The value, in the evaluator's field if it is a number. The field grows to hold it."""
        if not isinstance(value, AlgebraicNumber):
            return value
        self.field = self.field.join(value.ring)
        return self.field.lift(value)

    def _unit(self) -> AlgebraicNumber:
        return self._kept(imaginary_unit(self.field))

    def _is_unit_name(self, node: tree.Node) -> bool:
        if not (isinstance(node, tree.Name) and node.may_be_imaginary_unit):
            return False
        return node.name not in self.values and node.name not in (self.parameters or ())

    def _name(self, node: tree.Name) -> Intermediate:
        if node.name in self.values:
            return self.values[node.name]
        if self._is_unit_name(node):
            return self._unit()
        if self.parameters is None:
            return parameter(node.name, node.real is not False, node.origin)
        if node.name in self.parameters:
            return parameter(node.name, origin=node.origin)
        hint = suggestion(node.name, [*self.values, *self.parameters])
        raise InputError(f"{quoted(node.name)} is not defined.", hint + self.undefined_remedy())

    def undefined_remedy(self) -> str:
        return "Declare it as a parameter, or give a number."

    def _add(self, left: Intermediate, right: Intermediate) -> Intermediate:
        if isinstance(left, Angle) or isinstance(right, Angle):
            return Angle.of(left).plus(Angle.of(right)).simplified()
        return _within_limits(left + right)

    def _multiply(self, left: Intermediate, right: Intermediate) -> Intermediate:
        if isinstance(left, Angle):
            return self._multiple(left, right)
        if isinstance(right, Angle):
            return self._multiple(right, left)
        return limited_product(left, right)

    def _multiple(self, angle: Angle, factor: Intermediate) -> Intermediate:
        if isinstance(factor, Angle):
            raise NotAlgebraicError
        return Angle({key: limited_product(part, factor) for key, part in angle.parts.items()}).simplified()

    def _power(self, base: Intermediate, exponent: Intermediate) -> Element:
        power = None if isinstance(exponent, Angle) else exponent.as_rational()
        if isinstance(base, Angle) or power is None:
            raise NotAlgebraicError
        if power.q != 1:
            base = self._root(_commuting(base), int(power.q))
        return limited_power(base, int(power.p))

    def _root(self, radicand: Scalar, index: int) -> Scalar:
        number = radicand.as_number()
        if number is not None:
            return self._kept(principal_root(self._kept(number), index))
        if index != 2:
            raise NotAlgebraicError
        return square_root(radicand)

    def _call(self, function: str, argument: Intermediate) -> Intermediate:
        value = argument if isinstance(argument, Angle) else _commuting(argument)
        if function == "exp":
            return self._on_circle(Angle.of(value).times(-self._unit()))
        if function in ("cos", "sin", "tan"):
            return self._trigonometric(function, Angle.of(value))
        if function in ("conjugate", "re", "im"):
            if isinstance(value, Scalar):
                return self._part(function, value)
            # What an angle's coefficients multiply is real.
            parts = {key: self._part(function, _commuting(part)) for key, part in value.parts.items()}
            return Angle(parts).simplified()
        if isinstance(value, Angle):
            raise NotAlgebraicError
        if function in ("sqrt", "cbrt"):
            return _within_limits(self._root(value, 2 if function == "sqrt" else 3))
        number = value.as_number()
        if function == "abs":
            if number is None:
                return square_root(value * value.conjugate())
            return self._kept(abs(self._kept(number)))
        if number is None:
            raise NotAlgebraicError
        return self._inverse_function(function, self._kept(number))

    def _part(self, function: str, value: Scalar) -> Scalar:
        if function == "conjugate":
            return self._kept(value.conjugate())
        return self._kept(value.real if function == "re" else value.imag)

    def _on_circle(self, angle: Angle) -> Scalar:
        result: Scalar = self.field.one
        for base, exponent in unit_factors(angle, self.field):
            result = limited_product(result, limited_power(self._kept(base), exponent))
        return result

    def _trigonometric(self, function: str, angle: Angle) -> Scalar:
        if function == "tan":
            return self._trigonometric("sin", angle) / self._trigonometric("cos", angle)
        if (turns := angle.turns()) is not None:
            return self._kept(cosine(turns if function == "cos" else fmpq(1, 4) - turns, self.field))
        unit = self._unit()
        point = self._on_circle(angle)
        return (point + 1 / point) / 2 if function == "cos" else (point - 1 / point) / (2 * unit)

    def _inverse_function(self, function: str, value: AlgebraicNumber) -> Intermediate:
        square = 1 + value * value if function == "atan" else 1 - value * value
        if not value.is_real() or square < 0:
            raise NotAlgebraicError
        unit = self._unit()
        root = self._kept(principal_root(self._kept(square), 2))
        if function == "atan":
            point = (1 + unit * value) / root
        elif function == "asin":
            point = root + unit * value
        else:
            point = value + unit * root
        return RATIONALS.zero if point == 1 else Angle({point: RATIONALS.one})


@overload
def exact(value: E) -> E: ...
@overload
def exact(value: Expression) -> Scalar: ...
def exact(value: NumberLike) -> Element:
    """The exact value of an integer, a fraction, a string or a SymPy expression.

    Names in a string are real parameters. A SymPy symbol is complex unless it is declared real or is an
    angle. A float is its binary fraction.

    >>> exact("sqrt(7 + 4*sqrt(3))"), exact("cos(t)^2 + sin(t)^2")
    (2 + sqrt(3), 1)
    """
    return exact_values([value])[0]


def exact_values(
    values: Iterable[Named | Expression], evaluator: Evaluator[Named] | None = None
) -> list[Named | Scalar]:
    """Several values at once, which share one number field. Elements pass through."""
    evaluator = evaluator or Evaluator()
    items = [value if isinstance(value, Element) else as_node(value) for value in values]
    evaluator.prepare(item for item in items if isinstance(item, tree.Node))
    return [evaluator(item) if isinstance(item, tree.Node) else item for item in items]


def exact_number(value: NumberLike) -> AlgebraicNumber:
    """A value that has to be an algebraic number."""
    element = exact(value)
    number = element.as_number() if isinstance(element, Scalar) else None
    if number is None:
        raise InputError(f"{quoted(element)} is not an algebraic number.")
    return number


def ball_evaluator(
    values: Mapping[str, acb] | None = None, numbers: Mapping[tree.Number, acb] | None = None
) -> BallEvaluator:
    """At the working precision. A decimal is taken as written, unless `numbers` has a ball for it."""
    return BallEvaluator(values or {}, lambda root: exact_number(root).ball(), numbers or {})


def rational_polynomial(node: tree.Node, value: Element | None = None) -> fmpq_poly:
    """A non-constant polynomial in one name, with rational coefficients. `value` spares evaluating it."""
    value = exact(node) if value is None else value
    if isinstance(value, RationalFunction) and value.denominator.is_one():
        used = value.used()
        terms = {sum(k): c for k, c in value.ring.coefficients(value.numerator).items()}
        is_rational = all(c.as_rational() is not None for c in terms.values())
        if len(used) == 1 and not used[0].is_angle and is_rational:
            return over_rationals([terms.get(k, RATIONALS.zero) for k in range(max(terms) + 1)])
    raise InputError(f"{excerpt(node)} is not a polynomial in one variable with rational coefficients.")
