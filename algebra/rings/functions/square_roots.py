"""Square roots of functions of the parameters.

The roots are formal, so an identity holds for either sign of each. When no product of radicands is a
square the ring is a field, and then an element that is not zero here is not zero as a function either.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from algebra.errors import InputError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.rings.base import Element, Rational, Ring
from algebra.rings.functions.function_fields import FunctionField, RationalFunction
from algebra.rings.functions.indeterminates import Indeterminate
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.scalars import Scalar, commutative
from algebra.values import Value, stable_hash

_REMEDY = "Give the parameter a value, or name the root: write t for sqrt(a) and t^2 for a."


class SquareRootRing(Ring["SquareRootElement"], Value):
    """A commutative `base`, usually a function field, with the square roots of its `radicands`.

    >>> from algebra import exact
    >>> exact("sqrt(1 + t^2)").ring
    Q(t)(sqrt(t^2 + 1))
    """

    level = 3

    def __init__(self, base: Ring[Scalar], radicands: tuple[Scalar, ...]) -> None:
        self.base = base
        self.radicands = radicands
        self.is_field = isinstance(base, FunctionField) and _independent(base, radicands)

    def _key(self) -> tuple[object, ...]:
        return self.base, set(self.radicands)

    def __reduce__(self) -> tuple[Callable[..., SquareRootRing], tuple[object, ...]]:
        return _square_root_ring, (self.base, self.radicands)

    def __repr__(self) -> str:
        return f"{self.base}({', '.join(f'sqrt({radicand})' for radicand in self.radicands)})"

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.base.parameters

    @property
    def names(self) -> Mapping[str, Element]:
        return self.base.names

    @property
    def _numbers(self) -> NumberField:
        return self.base._numbers

    def rational(self, value: Rational) -> SquareRootElement:
        return SquareRootElement(self, {0: self.base.rational(value)})

    @cached_property
    def roots(self) -> list[SquareRootElement]:
        """The square root of each radicand."""
        return [SquareRootElement(self, {1 << k: self.base.one}) for k in range(len(self.radicands))]

    def _join(self, other: Ring) -> SquareRootRing:
        other_base = other.base if isinstance(other, SquareRootRing) else commutative(other)
        base = self.base.join(other_base)
        if self.is_field and not isinstance(base, FunctionField):
            raise self._separate_from(other)
        radicands = [base.lift(radicand) for radicand in self.radicands]
        if isinstance(other, SquareRootRing):
            radicands += [base.lift(r) for r in other.radicands if r not in radicands]
        joined = _square_root_ring(base, tuple(radicands))
        if self.is_field and not joined.is_field:
            raise _undetermined(radicands)
        return joined

    def _lift(self, element: Element) -> SquareRootElement:
        if not isinstance(element, SquareRootElement):
            return SquareRootElement(self, {0: self.base.lift(element)})
        parts = {}
        for subset, coefficient in element.parts.items():
            radicands = element.ring.chosen(subset)
            if any(radicand not in self.radicands for radicand in radicands):
                raise self._lacks(element)
            parts[sum(1 << self.radicands.index(r) for r in radicands)] = self.base.lift(coefficient)
        return SquareRootElement(self, parts)

    def chosen(self, subset: int) -> list[Scalar]:
        """The radicands whose positions are the bits of `subset`."""
        return [radicand for k, radicand in enumerate(self.radicands) if subset >> k & 1]


def _square_root_ring(base: Ring[Scalar], radicands: tuple[Scalar, ...]) -> SquareRootRing:
    return base._extensions.shared(SquareRootRing, radicands, lambda: SquareRootRing(base, radicands))


def _independent(base: FunctionField, radicands: Sequence[Scalar]) -> bool:
    """True proves that no product of the radicands is a constant times a square."""
    numbering: dict[str, int] = {}
    echelon: list[int] = []
    for radicand in map(base.lift, radicands):
        if max(radicand.numerator.degrees()[: base.constants.height], default=0) > 0:
            return False
        factors = (radicand.numerator * radicand.denominator).factor()[1]
        vector = sum(1 << numbering.setdefault(str(f), len(numbering)) for f, count in factors if count % 2)
        for row in echelon:
            vector = min(vector, vector ^ row)
        if not vector:
            return False
        echelon.append(vector)
    return True


def is_evidently_non_negative(value: Scalar) -> bool:
    return isinstance(value, RationalFunction) and value.is_evidently_non_negative()


def functions_under(ring: SquareRootRing) -> FunctionField:
    """The base of a ring whose radicands are functions of parameters."""
    if not isinstance(ring.base, FunctionField):
        raise InputError(f"{ring} has no parameters.")
    return ring.base


def function_parts(value: SquareRootElement) -> dict[int, RationalFunction]:
    field = functions_under(value.ring)
    return {subset: field.lift(part) for subset, part in value.parts.items()}


def _undetermined(radicands: Sequence[Scalar]) -> InputError:
    roots = ", ".join(f"sqrt({radicand})" for radicand in radicands)
    return InputError(f"{quoted(roots)} cannot be handled for all values of the parameters at once.", _REMEDY)


def formal_square_root(value: Scalar) -> SquareRootElement:
    """The s of R[s]/(s^2 - value), for any commutative ring R."""
    return _square_root_ring(value.ring, (value,)).roots[0]


def square_root(value: Scalar, formal: bool = False) -> Scalar:
    """The principal root of a number, or a root of a function. `formal` allows a ring with zero divisors."""
    if (number := value.as_number()) is not None:
        return principal_root(number, 2)
    if isinstance(value, SquareRootElement):
        lower = value._lowered()
        if lower is None:
            raise InputError("a square root of parameters stands inside another.", _REMEDY)
        value = lower
    if not isinstance(value, RationalFunction):
        raise InputError(f"{value.ring} has no principal square root of {quoted(value)}.")
    content = abs(value.numerator.leading_coefficient())
    ring = _square_root_ring(value.ring, (value / content,))
    if not (ring.is_field or formal):
        raise _undetermined([value])
    return ring.roots[0] * principal_root(value.ring.constants.rational(content), 2)


class SquareRootElement(Scalar):
    """A sum of functions times products of roots; a product is the bit set of its radicands.

    >>> from algebra import exact
    >>> exact("1/sqrt(1 + t^2)") ** 2
    1/(t^2 + 1)
    """

    __slots__ = ("parts", "ring")
    ring: SquareRootRing

    def __init__(self, ring: SquareRootRing, parts: Mapping[int, Scalar]) -> None:
        self.ring = ring
        self.parts = {subset: coefficient for subset, coefficient in parts.items() if coefficient}

    def __reduce__(self) -> tuple[Callable[..., SquareRootElement], tuple[object, ...]]:
        return SquareRootElement, (self.ring, self.parts)

    def _own_hash(self) -> int:
        terms = ((set(self.ring.chosen(subset)), x) for subset, x in self.parts.items())
        return stable_hash(set(map(stable_hash, terms)))

    def _add(self, other: SquareRootElement) -> SquareRootElement:
        parts = dict(self.parts)
        for subset, coefficient in other.parts.items():
            parts[subset] = parts[subset] + coefficient if subset in parts else coefficient
        return SquareRootElement(self.ring, parts)

    def _multiply(self, other: SquareRootElement) -> SquareRootElement:
        total = self.ring.zero
        for left, x in self.parts.items():
            for right, y in other.parts.items():
                product = x * y
                for radicand in self.ring.chosen(left & right):
                    product *= radicand
                total += SquareRootElement(self.ring, {left ^ right: product})
        return total

    def __neg__(self) -> SquareRootElement:
        return SquareRootElement(self.ring, {subset: -x for subset, x in self.parts.items()})

    def __bool__(self) -> bool:
        return bool(self.parts)

    def _lowered(self) -> Scalar | None:
        return None if any(self.parts) else self.parts.get(0, self.ring.base.zero)

    def size(self) -> tuple[int, int, int]:
        terms, bits, degrees = zip((0, 0, 0), *(x.size() for x in self.parts.values()), strict=True)
        return sum(terms), max(bits), max(degrees)

    def inverse(self) -> SquareRootElement:
        cofactor = self.ring.one
        norm = self
        for k in range(len(self.ring.radicands)):
            flipped = SquareRootElement(
                self.ring, {s: -x if s >> k & 1 else x for s, x in norm.parts.items()}
            )
            cofactor *= flipped
            norm *= flipped
        if not norm:
            raise NotInvertibleError("division by zero or by a zero divisor.")
        return cofactor * self.ring.lift(norm.parts[0].inverse())

    def conjugate(self) -> SquareRootElement:
        total = self.ring.zero
        for subset, coefficient in self.parts.items():
            for radicand in self.ring.chosen(subset):
                if not is_evidently_non_negative(radicand):
                    root = quoted(f"sqrt({radicand})")
                    raise InputError(f"the conjugate of {root} depends on the parameters' values.", _REMEDY)
            conjugate = coefficient.conjugate()
            ring = self.ring._join(conjugate.ring)
            total += SquareRootElement(ring, {subset: ring.base.lift(conjugate)})
        return total

    def node(self) -> tree.Node:
        return tree.add(
            tree.multiply(x.node(), *(tree.Call("sqrt", r.node()) for r in self.ring.chosen(subset)))
            for subset, x in sorted(self.parts.items())
        )


def without_roots(ring: Ring) -> Ring:
    """The ring to which any square roots were adjoined."""
    while isinstance(ring, SquareRootRing):
        ring = ring.base
    return ring


def indeterminates_of(ring: Ring) -> tuple[Indeterminate, ...]:
    base = without_roots(ring)
    return base.indeterminates if isinstance(base, FunctionField) else ()
