"""Three ways to speak of all cases at once: free identities, generic entries and linear inequalities."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, Self, TypeVar

from algebra.rings.functions.function_fields import RationalFunction, function_field
from algebra.rings.functions.indeterminates import Indeterminate
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import exact
from algebra.rings.scalars import Scalar

if TYPE_CHECKING:
    import sympy

SIZES = range(1, 7)


class _HasAdjoint(Protocol):
    def adjoint(self) -> Self: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


# A matrix, or an element of the free *-algebra.
Operator = TypeVar("Operator", bound=_HasAdjoint)


def free(names: str) -> tuple[sympy.Expr, ...]:
    """Generators of the free *-algebra. An identity among them holds for matrices of every size."""
    import sympy

    return sympy.symbols(names, commutative=False)


def defect(a: Operator, b: Operator) -> Operator:
    """AB* + BA*, which the working calls D(A, B)."""
    return a * b.adjoint() + b * a.adjoint()


def identical(left: sympy.Expr, right: sympy.Expr) -> bool:
    return bool((left - right).expand() == 0)


def generic(n: int, count: int, real: bool = False) -> list[Matrix[Scalar]]:
    """Matrices whose entries, or the two parts of each, are independent indeterminates."""
    unit = imaginary_unit()
    total = count * n * n * (1 if real else 2)
    field = function_field(unit.ring, tuple(Indeterminate(f"t{k:03}") for k in range(total)))
    i = field.lift(unit)
    unused = (RationalFunction(field, x, field.unit) for x in field.variables)

    def entry() -> Scalar:
        return next(unused) if real else next(unused) + i * next(unused)

    return [Matrix.of_elements(field, [[entry() for _ in range(n)] for _ in range(n)]) for _ in range(count)]


def real_dot(a: Matrix[Scalar], b: Matrix[Scalar]) -> Scalar:
    """The dot product of the vectors that list each entry's real and imaginary part."""
    pairs = zip(a.entries(), b.entries(), strict=True)
    return sum((x.real * y.real + x.imag * y.imag for x, y in pairs), a.ring.zero)


def follows(goal: str, *facts: str) -> bool:
    """Whether goal >= 0 is the sum of the facts, each of which is >= 0, and a constant that is too."""
    rest = (exact(goal) - sum(map(exact, facts))).as_rational()
    return rest is not None and bool(rest >= 0)
