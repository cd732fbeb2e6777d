"""The maximal order that `quaternion` and `cyclic` add to their answers."""

from __future__ import annotations

from flint import fmpz

from algebra.codes.order_codes import short_basis
from algebra.deadline import Deadline, time_limited
from algebra.errors import UndecidedError
from algebra.rings.base import NumberLike
from algebra.simple.discriminants import has_discrete_integers
from algebra.simple.orders import Order
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from proofs.results import Record, record, witness


@record
class MaximalOrder(Record):
    """A maximal `order`, with its `basis` over Z. The algebra's natural order has `natural_index` in it.

    >>> from algebra import QuaternionAlgebra
    >>> from proofs import analyze_quaternion
    >>> found = analyze_quaternion(QuaternionAlgebra(-1, -1), maximal_order=True).order
    >>> found.discriminant_norm, found.natural_index, len(found.basis)
    (4, 2, 4)
    """

    discriminant_norm: fmpz
    natural_index: int
    basis: list[AlgebraElement]
    order: Order[AlgebraElement, NumberLike] = witness()


def _maximal_order(algebra: PresentedAlgebra, deadline: Deadline) -> MaximalOrder:
    natural = algebra.natural_order(deadline.remaining)
    order = natural.maximal_order(deadline.remaining)
    if has_discrete_integers(algebra.number_field()):
        order = short_basis(order).order
    return MaximalOrder(
        order.discriminant_norm(deadline.remaining), natural.index_in(order), order.basis, order
    )


def sought_order(algebra: PresentedAlgebra, deadline: Deadline) -> tuple[MaximalOrder | None, list[str]]:
    """The order, or else what is left undecided."""
    try:
        with time_limited(deadline.remaining, grace=0):
            return _maximal_order(algebra, deadline), []
    except UndecidedError as error:
        return None, [f"a maximal order: {error}"]
