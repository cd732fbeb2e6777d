"""Expression trees as exact values."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_poly

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.inputs import as_node
from algebra.expressions.limits import DIGITS, DIGITS_PER_BIT, FIELD_DEGREE, PARAMETER_DEGREE, TERMS
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element
from algebra.rings.functions.angles import Angle, NotAlgebraicError, unit_factors
from algebra.rings.functions.function_fields import RationalFunction, parameter
from algebra.rings.functions.square_roots import square_root
from algebra.rings.numbers.number_fields import RATIONALS, AlgebraicNumber, NumberField
from algebra.rings.numbers.radicals import cosine, imaginary_unit, principal_root, root_of

_TERM_PRODUCTS = 250 * TERMS.most


def _within_limits(value: Any) -> Any:
    check_time()
    terms, bits, degree = value.size()
    DIGITS.enforce((bits - 1) * DIGITS_PER_BIT, "a number in the expression")
    TERMS.enforce(terms, "the expression")
    PARAMETER_DEGREE.enforce(degree, "the expression")
    return value


def limited_product(left: Any, right: Any) -> Any:
    if not isinstance(left, AlgebraicNumber) and left.size()[0] * right.size()[0] > _TERM_PRODUCTS:
        raise TERMS.exceeded("the expression")
    return _within_limits(left * right)


def limited_power(base: Any, exponent: int) -> Any:
    if exponent < 0:
        base = _within_limits(base.inverse())
    result = base.ring.one
    for bit in bin(abs(exponent))[2:]:
        result = limited_product(result, result)
        if bit == "1":
            result = limited_product(result, base)
    return result


def _commuting(value: Any) -> Any:
    """The argument of a function or of a root, which an element of an algebra cannot be."""
    if isinstance(value, Angle) or value.ring.is_commutative:
        return value
    if (scalar := value._lowered()) is None:
        raise InputError(
            f"functions and roots apply to scalars, and {quoted(value)} is not one.",
            "Use the element's own methods, such as reduced_norm().",
        )
    return scalar


class Evaluator:
    """Evaluates trees in one number field, which grows as it needs to.

    A name is looked up in `values`, then in `parameters`. Without a list of parameters, any name is one.
    """

    def __init__(
        self,
        values: Mapping[str, Any] | None = None,
        parameters: Collection[str] | None = None,
        field: NumberField = RATIONALS,
    ) -> None:
        self.values = dict(values or {})
        self.parameters = parameters
        self.field = field
        self._known: dict[tree.Node, Any] = {}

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

    def __call__(self, node: tree.Node) -> Any:
        value = self.intermediate(node)
        if isinstance(value, Angle):
            raise NotAlgebraicError(excerpt(node))
        return value

    def intermediate(self, node: tree.Node) -> Any:
        """The value, which may still be an angle."""
        return tree.fold(node, self._named_errors, self._known)

    def _named_errors(self, node: tree.Node, parts: list[Any]) -> Any:
        try:
            return self.combine(node, parts)
        except NotAlgebraicError:
            raise NotAlgebraicError(excerpt(node)) from None
        except NotInvertibleError:
            plain = all(part.ring.is_field for part in parts if isinstance(part, Element))
            raise NotInvertibleError(
                f"{excerpt(node)} divides by {'zero' if plain else 'a non-unit'}."
            ) from None

    def combine(self, node: tree.Node, parts: list[Any]) -> Any:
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
                return self._power(*parts)
            case tree.Call():
                return self._call(node.function, _commuting(parts[0]))
            case tree.RootOf():
                near = exact_number(node.near)
                return self._kept(root_of(rational_polynomial(node.polynomial), near, node, self.field))
        return Angle({tree.PI: RATIONALS.one}) if node is tree.PI else self._unit()

    def _kept(self, value: Any) -> Any:
        if not isinstance(value, AlgebraicNumber):
            return value
        self.field = self.field.join(value.ring)  # type: ignore[assignment]
        return self.field.lift(value)

    def _unit(self) -> Any:
        return self._kept(imaginary_unit(self.field))

    def _is_unit_name(self, node: tree.Node) -> bool:
        if not (isinstance(node, tree.Name) and node.may_be_imaginary_unit):
            return False
        return node.name not in self.values and node.name not in (self.parameters or ())

    def _name(self, node: tree.Name) -> Any:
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

    def _add(self, left: Any, right: Any) -> Any:
        if isinstance(left, Angle) or isinstance(right, Angle):
            return Angle.of(left).plus(Angle.of(right)).simplified(RATIONALS.zero)
        return _within_limits(left + right)

    def _multiply(self, left: Any, right: Any) -> Any:
        angle, factor = (right, left) if isinstance(right, Angle) else (left, right)
        if isinstance(factor, Angle):
            raise NotAlgebraicError
        if isinstance(angle, Angle):
            parts = {key: limited_product(part, factor) for key, part in angle.parts.items()}
            return Angle(parts).simplified(RATIONALS.zero)
        return limited_product(left, right)

    def _power(self, base: Any, exponent: Any) -> Any:
        if isinstance(base, Angle) or isinstance(exponent, Angle) or exponent.as_rational() is None:
            raise NotAlgebraicError
        power = exponent.as_rational()
        if power.q != 1:
            base = _commuting(base)
        if power.q != 1 and (number := base.as_number()) is not None:
            base = self._kept(principal_root(self._kept(number), int(power.q)))
        elif power.q == 2:
            base = square_root(base)
        elif power.q != 1:
            raise NotAlgebraicError
        return limited_power(base, int(power.p))

    def _call(self, function: str, value: Any) -> Any:
        if function in ("sqrt", "cbrt"):
            return self._power(value, RATIONALS.rational(fmpq(1, 2 if function == "sqrt" else 3)))
        if function == "exp":
            return self._on_circle(Angle.of(value).times(-self._unit()))
        if function in ("cos", "sin", "tan"):
            return self._trigonometric(function, Angle.of(value))
        if isinstance(value, Angle) and function in ("conjugate", "re", "im"):
            # What an angle's coefficients multiply is real.
            parts = {key: self._call(function, part) for key, part in value.parts.items()}
            return Angle(parts).simplified(RATIONALS.zero)
        if isinstance(value, Angle):
            raise NotAlgebraicError
        if function in ("conjugate", "re"):
            return self._kept(value.conjugate() if function == "conjugate" else value.real)
        if function == "im":
            return self._kept(value.imag)
        if (number := value.as_number()) is not None:
            number = self._kept(number)
            return self._kept(abs(number)) if function == "abs" else self._inverse_function(function, number)
        if function == "abs":
            return square_root(value * value.conjugate())
        raise NotAlgebraicError

    def _on_circle(self, angle: Angle) -> Any:
        result = self.field.one
        for base, exponent in unit_factors(angle, self.field):
            result = limited_product(result, limited_power(self._kept(base), exponent))
        return result

    def _trigonometric(self, function: str, angle: Angle) -> Any:
        if function == "tan":
            return self._trigonometric("sin", angle) / self._trigonometric("cos", angle)
        if (turns := angle.turns()) is not None:
            return self._kept(cosine(turns if function == "cos" else fmpq(1, 4) - turns, self.field))
        unit, point = self._unit(), self._on_circle(angle)
        return (point + 1 / point) / 2 if function == "cos" else (point - 1 / point) / (2 * unit)

    def _inverse_function(self, function: str, value: Any) -> Any:
        square = 1 + value * value if function == "atan" else 1 - value * value
        if not value.is_real() or square < 0:
            raise NotAlgebraicError
        unit = self._unit()
        root = self._kept(principal_root(self._kept(square), 2))
        if function == "atan":
            point = (1 + unit * value) / root
        else:
            point = root + unit * value if function == "asin" else value + unit * root
        return RATIONALS.zero if point == 1 else Angle({point: RATIONALS.one})


def exact(value: Any) -> Any:
    """The exact value of an integer, a fraction, a string or a SymPy expression.

    Names in a string are real parameters. A SymPy symbol is complex unless it is declared real or is an
    angle. A float is its binary fraction.

    >>> exact("sqrt(7 + 4*sqrt(3))"), exact("cos(t)^2 + sin(t)^2")
    (2 + sqrt(3), 1)
    """
    return exact_values([value])[0]


def exact_values(values: Iterable[Any], evaluator: Evaluator | None = None) -> list[Any]:
    """Several values at once, which share one number field. Elements pass through."""
    evaluator = evaluator or Evaluator()
    items = [value if isinstance(value, Element) else as_node(value) for value in values]
    evaluator.prepare(item for item in items if isinstance(item, tree.Node))
    return [evaluator(item) if isinstance(item, tree.Node) else item for item in items]


def exact_number(value: Any) -> AlgebraicNumber:
    """A value that has to be an algebraic number."""
    element = exact(value)
    number: AlgebraicNumber | None = getattr(element, "as_number", lambda: None)()
    if number is None:
        raise InputError(f"{quoted(element)} is not an algebraic number.")
    return number


def rational_polynomial(node: tree.Node, value: object = None) -> fmpq_poly:
    """A non-constant polynomial in one name, with rational coefficients. `value` spares evaluating it."""
    value = exact(node) if value is None else value
    if isinstance(value, RationalFunction) and value.denominator.is_one():
        terms = {sum(k): c.as_rational() for k, c in value.ring.coefficients(value.numerator).items()}
        if len(used := value.used()) == 1 and not used[0].is_angle and None not in terms.values():
            return fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)])
    raise InputError(f"{excerpt(node)} is not a polynomial in one variable with rational coefficients.")
