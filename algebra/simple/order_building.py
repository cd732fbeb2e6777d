"""An order from what a user gives: a basis, generators, a lattice, or only the algebra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline, check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions.limits import RING_DIMENSION
from algebra.lattices.lattice import Lattice
from algebra.simple.discriminants import integers_of
from algebra.simple.orders import Given, Member, Order, of_own_basis, open_product, right_order
from algebra.simple.over_centre import OverCentre

if TYPE_CHECKING:
    from algebra.simple.central import CentralSimple


def _listed_rows(algebra: CentralSimple[Member, Given], elements: Iterable[Given]) -> list[list[fmpq]]:
    if isinstance(elements, str) or not isinstance(elements, Iterable):
        raise InputError(f"{quoted(elements)} is not a list of elements.", "Put them in brackets.")
    rows = []
    for number, element in enumerate(elements, 1):
        check_time()
        with at(f"element {number}"):
            rows.append(algebra._to_row(element))
    return rows


def require_orders(algebra: CentralSimple[Member, Given]) -> None:
    algebra._require_number_field("orders")
    RING_DIMENSION.enforce(algebra.dimension_over_q, "an algebra whose orders are formed")


def _form_for_orders(algebra: CentralSimple[Member, Given]) -> OverCentre:
    require_orders(algebra)
    return algebra._over_q


def _with_integers(form: OverCentre, rows: Sequence[Sequence[fmpq]], deadline: Deadline) -> fmpq_mat:
    """Each row times each element of a basis of the centre's integers."""
    given = fmpq_mat(list(rows))
    actions = (form.constants.left(form.row_of(x)) for x in integers_of(form.field, deadline))
    by_integer = [(given * action).tolist() for action in actions]
    return fmpq_mat([row for multiples in zip(*by_integer, strict=True) for row in multiples])


def with_basis(
    algebra: CentralSimple[Member, Given], elements: Iterable[Given], deadline: Deadline
) -> Order[Member, Given]:
    form = _form_for_orders(algebra)
    rows = _listed_rows(algebra, elements)
    size = form.constants.dimension
    if len(rows) not in (size, form.degree**2):
        over_centre = (
            f", or {form.degree**2} over the integers of the centre" if form.field.degree > 1 else ""
        )
        raise InputError(
            f"a basis of an order has {size} elements over Z{over_centre}, and not {len(rows)}.",
            "For generators, use order_generated_by.",
        )
    basis = fmpq_mat(rows) if len(rows) == size else _with_integers(form, rows, deadline)
    if basis.rank() < size:
        raise InputError("the elements are linearly dependent, so they are no basis.")
    if positions := open_product(form, basis):
        first, second = (k * len(rows) // size + 1 for k in positions)
        raise InputError(
            f"the basis is not closed under products: element {first} times element {second} is not an "
            "integral combination of it.",
            "order_generated_by adds the products.",
        )
    if (fmpq_mat([form.constants.one_row]) * basis.inv()).numer_denom()[1] != 1:
        raise InputError("1 is not an integral combination of the basis, and an order holds 1.")
    return Order(algebra, basis)


def generated_by(
    algebra: CentralSimple[Member, Given], elements: Iterable[Given], deadline: Deadline
) -> Order[Member, Given]:
    form = _form_for_orders(algebra)
    constants = form.constants
    actions = list(map(constants.left, _listed_rows(algebra, elements)))
    traces = constants.trace_form * fmpq_mat([constants.one_row]).transpose() / form.degree
    lattice = Lattice(_with_integers(form, [constants.one_row], deadline).tolist())
    while True:
        deadline.check()
        products = [row for action in actions for row in (lattice.matrix * action).tolist()]
        larger = Lattice([*lattice.basis, *products])
        # If the ring is no lattice, then some product has a trace that shows it.
        if (larger.matrix * traces).numer_denom()[1] != 1:
            raise InputError(
                "the elements lie in no order, since one of them, or a product of them, is not integral.",
                "Multiply them by their denominators.",
            )
        if larger == lattice:
            break
        lattice = larger
    if lattice.rank < constants.dimension:
        raise InputError(
            f"the elements generate a ring of rank {lattice.rank}, and an order has rank {lattice.dimension}."
        )
    return Order(algebra, fmpq_mat(lattice.reduced_basis()))


def of_lattice(
    algebra: CentralSimple[Member, Given], elements: Iterable[Given], deadline: Deadline
) -> Order[Member, Given]:
    form = _form_for_orders(algebra)
    rows = _listed_rows(algebra, elements) or [[fmpq(0)] * form.constants.dimension]
    return Order(algebra, fmpq_mat(right_order(form.constants, Lattice(rows), deadline).reduced_basis()))


def natural(algebra: CentralSimple[Member, Given], deadline: Deadline) -> Order[Member, Given] | None:
    form = _form_for_orders(algebra)
    basis = algebra._natural_basis(deadline)
    if basis is None:
        return None
    rows = _listed_rows(algebra, cast("list[Given]", basis))
    is_over_z = len(rows) == form.constants.dimension
    return Order(algebra, fmpq_mat(rows) if is_over_z else _with_integers(form, rows, deadline))


def any_order(algebra: CentralSimple[Member, Given], deadline: Deadline) -> Order[Member, Given]:
    """The natural order if there is one, and else the right order of the lattice of the algebra's basis."""
    return natural(algebra, deadline) or Order(algebra, of_own_basis(algebra._over_q, deadline))
