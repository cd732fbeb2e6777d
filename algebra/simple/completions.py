"""Quaternion algebras over R, C, Q_p and finite fields: their one invariant, and their norm equations."""

from __future__ import annotations

from flint import fmpq

from algebra.deadline import Deadline
from algebra.errors import UndecidedError, VerificationError
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants
from algebra.simple.hilbert_symbols import symbol_at
from algebra.simple.places import ideals_above, real_places
from algebra.simple.ramification import ramified_places, solve_norm


def _numbers(*values: Scalar) -> list[AlgebraicNumber]:
    return [number for value in values if (number := value.as_number()) is not None]


def local_invariants(field: LocalField, a: Scalar, b: Scalar, deadline: Deadline) -> Invariants:
    """Over R or Q_p. The key is the place of Q that the field belongs to."""
    first, second = _numbers(a, b)
    if field.prime:
        (place,) = ideals_above(RATIONALS, field.prime, deadline)
        is_division = symbol_at(place, first, second, deadline) == -1
    else:
        (place,) = real_places(RATIONALS)
        is_division = first < 0 and second < 0
    return {place: fmpq(1, 2)} if is_division else {}


def _over_finite_field(field: FiniteField, a: Scalar, b: Scalar, deadline: Deadline) -> tuple[Scalar, Scalar]:
    for v in field._elements():
        deadline.check()
        u = field.lift(b + a * v * v)._square_root()
        if u is not None:
            return u, v
    raise VerificationError("a norm equation over a finite field has no solution.")


def norm_solution(
    field: LocalField | FiniteField, a: Scalar, b: Scalar, deadline: Deadline
) -> tuple[Scalar, Scalar]:
    """u and v with u^2 - a v^2 = b, given that (a, b) splits over the field."""
    if isinstance(field, FiniteField):
        return _over_finite_field(field, a, b, deadline)
    first, second = _numbers(a, b)
    if field.prime:
        first, second = RATIONALS.lift(first), RATIONALS.lift(second)
        if next(ramified_places(first, second, deadline), None) is not None:
            raise UndecidedError(
                f"it splits over {field} but not over Q, so a splitting has no exact entries."
            )
        u, v = solve_norm(first, second, deadline)
    elif field.prime is None or second > 0:
        u, v = principal_root(second, 2), RATIONALS.zero
    else:
        u, v = RATIONALS.zero, principal_root(-second / first, 2)
    return field.lift(u), field.lift(v)
