"""What all rings and their elements share: operators, and moving to a ring that holds both operands."""

from __future__ import annotations

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, reduce, wraps
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, Self, TypeAlias, cast, overload

from flint import fmpq, fmpz
from typing_extensions import TypeVar

from algebra.errors import InputError, LimitError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression, SympyExpression, as_node, is_number_like
from algebra.expressions.printing import to_latex, to_text
from algebra.rings.coercion import evaluate, substitution
from algebra.rings.extensions import Extensions
from algebra.values import stable_hash, without_caches

if TYPE_CHECKING:
    from sympy import Expr
    from sympy.printing.latex import LatexPrinter

    from algebra.rings.numbers.number_fields import NumberField
    from algebra.rings.operator_types import Operator
    from algebra.rings.scalars import Scalar

NumberLike: TypeAlias = "Element | Expression"
Rational: TypeAlias = int | fmpz | fmpq
# For each parameter, by its name or its SymPy symbol, a value. A mapping's keys cannot vary in type.
Values: TypeAlias = "Mapping[str, NumberLike] | Mapping[SympyExpression, NumberLike]"

E = TypeVar("E", bound="Element")
E_co = TypeVar("E_co", bound="Element", covariant=True, default="Element")
R = TypeVar("R", bound="Ring")
T = TypeVar("T")
Arguments = ParamSpec("Arguments")


class SeparateRingsError(InputError):
    """No ring holds both operands, so they can be neither combined nor equal."""


class NotInRingError(InputError):
    """A value does not lie in the ring that it was to be moved to."""


class Ring(ABC, Generic[E_co]):
    """A ring in which 2 is no zero divisor. Calling it converts a value, and `in` tests whether it could.

    >>> from algebra import number_field
    >>> field = number_field("Q(sqrt(5))")
    >>> field("1/sqrt(5)"), "sqrt(2)" in field
    (sqrt(5)/5, False)
    """

    # Of two rings, the one with the higher level knows how to take in the other.
    level: int
    is_field = False
    is_commutative = True

    @abstractmethod
    def rational(self, value: Rational) -> E_co:
        """A rational number as an element."""

    @abstractmethod
    def _join(self, other: Ring) -> Ring:
        """A ring that contains this one and `other`, whose level is not higher."""

    @abstractmethod
    def _lift(self, element: Element) -> E_co:
        """The image of an element of another ring, whose level is not higher."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that elements may depend on."""
        return ()

    @property
    def names(self) -> Mapping[str, Element]:
        """The elements that have names, such as the y of Q[y]/(y^2)."""
        return {}

    @property
    def _numbers(self) -> NumberField:
        """The number field that it is built on. Without one, that is Q."""
        return cast("NumberField", evaluate(0, {}).ring)

    @cached_property
    def zero(self) -> E_co:
        """The element 0."""
        return self.rational(0)

    @cached_property
    def one(self) -> E_co:
        """The element 1."""
        return self.rational(1)

    @overload
    def join(self, other: Self | NumberField) -> Self: ...
    @overload
    def join(self: Ring[Scalar], other: Ring[Scalar]) -> Ring[Scalar]: ...
    @overload
    def join(self, other: Ring) -> Ring: ...
    def join(self, other: Ring) -> Ring:
        """A ring that contains both."""
        if other is self:
            return self
        return self._join(other) if self.level >= other.level else other._join(self)

    def lift(self, element: Element) -> E_co:
        """The same element as a member of this ring."""
        if element.ring is self:
            return element  # type: ignore[return-value]
        if element.ring.level <= self.level:
            return self._lift(element)
        lower = element._lowered()
        if lower is None:
            raise self._lacks(element)
        return self.lift(lower)

    def _lacks(self, element: Element) -> InputError:
        return NotInRingError(f"{quoted(str(element))} is not in {self}.")

    def _separate_from(self, other: Ring) -> InputError:
        return SeparateRingsError(f"elements of {self} and of {other} cannot be combined.")

    def tree_of(self, value: Expression) -> tree.Node:
        """The tree of a value that meets an element of this ring. What has two readings here is refused."""
        return as_node(value)

    @overload
    def read(self, value: Expression) -> E_co | Scalar: ...
    @overload
    def read(self, value: E) -> E: ...
    def read(self, value: NumberLike) -> Element:
        """The value, in which this ring's names have their meaning. It may lie outside the ring."""
        return value if isinstance(value, Element) else evaluate(self.tree_of(value), self.names)

    def _read_exactly(self, value: NumberLike) -> Element:
        """As `read`, but a float is the decimal that was typed."""
        return self.read(value if isinstance(value, Element | str) else exact_node(value))

    def __call__(self, value: NumberLike) -> E_co:
        return self.lift(self._read_exactly(value))

    def __contains__(self, value: NumberLike) -> bool:
        element = self.read(value)
        try:
            self.lift(element)
        except InputError:
            return False
        return True

    def _substitution(self, values: Values) -> Callable[[Element], Element]:
        """The map that gives the parameters of this ring's elements these values."""
        on_scalars = substitution(values, self)
        return lambda element: on_scalars(element.components()[0])

    @cached_property
    def _results(self) -> dict[Hashable, Any]:
        return {}

    @cached_property
    def _extensions(self) -> Extensions:
        return Extensions()

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __getstate__(self) -> dict[str, object]:
        return without_caches(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self


def cached_on_ring(compute: Callable[Concatenate[R, Arguments], T]) -> Callable[Concatenate[R, Arguments], T]:
    """As `functools.cache`, but the results neither keep the ring alive nor serve its equals."""

    @wraps(compute)
    def cached(ring: R, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> T:
        key = (compute, arguments, *options.items())
        if key not in ring._results:
            ring._results[key] = compute(ring, *arguments, **options)
        return ring._results[key]

    return cached


def common_ring(rings: Iterable[R]) -> R:
    """A ring that contains them all."""
    distinct = {id(ring): ring for ring in rings}
    return reduce(lambda joined, ring: joined.join(ring), distinct.values())


@overload
def as_element(value: Expression, names: Mapping[str, Scalar] | None = None) -> Scalar: ...
@overload
def as_element(value: E, names: Mapping[str, Element] | None = None) -> E: ...
@overload
def as_element(value: NumberLike, names: Mapping[str, Element] | None = None) -> Element: ...
def as_element(value: NumberLike, names: Mapping[str, Element] | None = None) -> Element:
    """An element as it is, and anything else that reads as a number, evaluated exactly."""
    return value if isinstance(value, Element) else evaluate(value, names or {})


def _operator(method: Callable[[Element, NumberLike], Element]) -> Operator:
    """Give an arithmetic method the precise types that all of them share."""
    return cast("Operator", method)


class Element(ABC):
    """An immutable element of its `ring`. `==` is exact, and an element is true when it is not zero.

    In arithmetic the other operand may be an element of another ring, a Python number, text or a SymPy
    expression. The result lies in a ring that holds both.

    >>> from algebra import exact
    >>> exact("sqrt(2)") * "sqrt(3)" == "sqrt(6)"
    True
    """

    __slots__ = ()
    ring: Ring[Self]
    # SymPy and NumPy operands hand the operation to us.
    _op_priority = 20.0
    __array_ufunc__ = None

    @abstractmethod
    def _add(self, other: Self) -> Self: ...

    @abstractmethod
    def _multiply(self, other: Self) -> Self: ...

    @abstractmethod
    def _lowered(self) -> Scalar | None:
        """The same value in a ring of lower level, if it lies in one."""

    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    @abstractmethod
    def inverse(self) -> Self:
        """The inverse; raises NotInvertibleError if there is none."""

    @abstractmethod
    def star(self) -> Self:
        """The involution that the adjoint of a matrix applies to each entry."""

    @abstractmethod
    def size(self) -> tuple[int, int, int]:
        """Terms, bits of the largest coefficient and degree in the parameters, for the limits."""

    @abstractmethod
    def node(self) -> tree.Node:
        """The element as an expression tree."""

    @abstractmethod
    def components(self) -> Sequence[Scalar]:
        """Commuting values that are all zero exactly when the element is."""

    def is_unit(self) -> bool:
        """Whether it has an inverse."""
        if self.ring.is_field:
            return bool(self)
        try:
            self.inverse()
        except NotInvertibleError:
            return False
        return True

    def subs(self, values: Values) -> Element:
        """With these values for its parameters, all at once. A name that does not occur changes nothing.

        >>> from algebra import exact
        >>> exact("a*cos(t)").subs({"t": "pi/3", "a": "2*b"})
        b
        """
        return self.ring._substitution(values)(self)

    def as_rational(self) -> fmpq | None:
        """The value if it is a rational number."""
        lower = self._lowered()
        return None if lower is None else lower.as_rational()

    def _with(self, other: object) -> tuple[Element, Element] | None:
        """Both operands in one ring, or None if the other is no number."""
        # The first test settles most cases, several times sooner than that of an abstract class does.
        if type(other) is type(self) or isinstance(other, Element):
            if other.ring is self.ring:
                return self, other
            operand = other
        elif type(other) is int or type(other) is fmpq or type(other) is fmpz:
            return self, self.ring.rational(other)
        elif is_number_like(other) and not isinstance(other, bool):
            operand = self.ring.read(other)
        else:
            return None
        ring = self.ring.join(operand.ring)
        return ring.lift(self), ring.lift(operand)

    @_operator
    def __add__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[0]._add(pair[1]) if pair else NotImplemented

    __radd__ = __add__

    @_operator
    def __sub__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[0]._add(-pair[1]) if pair else NotImplemented

    @_operator
    def __rsub__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[1]._add(-pair[0]) if pair else NotImplemented

    @_operator
    def __mul__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[0]._multiply(pair[1]) if pair else NotImplemented

    @_operator
    def __rmul__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[1]._multiply(pair[0]) if pair else NotImplemented

    @_operator
    def __truediv__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[0]._multiply(pair[1].inverse()) if pair else NotImplemented

    @_operator
    def __rtruediv__(self, other: NumberLike) -> Element:
        pair = self._with(other)
        return pair[1]._multiply(pair[0].inverse()) if pair else NotImplemented

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: int | fmpz) -> Self:
        if not isinstance(exponent, int | numbers.Integral | fmpz):
            return NotImplemented
        base = self if int(exponent) >= 0 else self.inverse()
        result = self.ring.one
        for bit in bin(abs(int(exponent)))[2:]:
            result = result._multiply(result)
            if bit == "1":
                result = result._multiply(base)
        return result

    def __eq__(self, other: object) -> bool:
        try:
            pair = self._with(other)
        except (SeparateRingsError, NotInRingError, NotInvertibleError):
            return False
        except InputError as error:
            # Two numbers that are too large to compare must not pass for unequal.
            if isinstance(other, str | float | complex) and not isinstance(error, LimitError):
                return False
            raise
        return not pair[0]._add(-pair[1]) if pair else NotImplemented

    def __hash__(self) -> int:
        # Equal values may live in different rings, so the lowest ring that holds the value decides.
        lower = self._lowered()
        return self._own_hash() if lower is None else hash(lower)

    def _own_hash(self) -> int:
        """The hash of a value that lies in no lower ring. Every ring that holds the value gives the same."""
        return stable_hash(self.components())

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def __repr__(self) -> str:
        # Most entries of an expanded word are zero.
        return to_text(self.node()) if self else "0"

    def _as_scalar(self) -> Scalar:
        lower = self._lowered()
        if lower is None:
            raise TypeError(f"{self} is not a scalar")
        return lower

    def __complex__(self) -> complex:
        return complex(self._as_scalar())

    def __float__(self) -> float:
        return float(self._as_scalar())

    def __int__(self) -> int:
        return int(self._as_scalar())

    def __format__(self, specification: str) -> str:
        lower = self._lowered()
        return format(str(self) if lower is None or not specification else lower, specification)

    def latex(self) -> str:
        """The element in LaTeX, without dollar signs."""
        return to_latex(self.node()) if self else "0"

    def _latex(self, printer: LatexPrinter) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> Expr:
        """The element as a SymPy expression."""
        from algebra.expressions.sympy_bridge import to_sympy

        return to_sympy(self.node())

    def _sympy_(self) -> Expr:
        return self.to_sympy()
