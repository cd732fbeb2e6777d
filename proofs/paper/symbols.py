"""Three ways to speak of all cases at once: free identities, generic entries and linear inequalities."""

from typing import Any

from algebra.rings.functions.function_fields import RationalFunction, function_field
from algebra.rings.functions.indeterminates import Indeterminate
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import exact

SIZES = range(1, 7)


def free(names: str) -> Any:
    """Generators of the free *-algebra. An identity among them holds for matrices of every size."""
    import sympy

    return sympy.symbols(names, commutative=False)


def defect(a: Any, b: Any) -> Any:
    """AB* + BA*, which the working calls D(A, B)."""
    return a * b.adjoint() + b * a.adjoint()


def identical(left: Any, right: Any) -> bool:
    return bool((left - right).expand() == 0)


def generic(n: int, count: int, real: bool = False) -> list[Matrix]:
    """Matrices whose entries, or the two parts of each, are independent indeterminates."""
    unit, total = imaginary_unit(), count * n * n * (1 if real else 2)
    field = function_field(unit.ring, tuple(Indeterminate(f"t{k:03}") for k in range(total)))
    parts, i = (RationalFunction(field, x, field.unit) for x in field.variables), field.lift(unit)
    return [
        Matrix.of_elements(
            field, ([next(parts) + (0 if real else i * next(parts)) for _ in range(n)] for _ in range(n))
        )
        for _ in range(count)
    ]


def real_dot(a: Matrix, b: Matrix) -> Any:
    """The dot product of the vectors that list each entry's real and imaginary part."""
    return sum(x.real * y.real + x.imag * y.imag for x, y in zip(a.entries(), b.entries(), strict=True))


def follows(goal: str, *facts: str) -> bool:
    """Whether goal >= 0 is the sum of the facts, each of which is >= 0, and a constant that is too."""
    rest = (exact(goal) - sum(map(exact, facts))).as_rational()
    return rest is not None and bool(rest >= 0)
