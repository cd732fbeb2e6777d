"""The commands for central simple and Azumaya algebras."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import InputError, at
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import DONE, UNDECIDED, note
from proofs.cli.watchdog import bounded

if TYPE_CHECKING:
    from algebra import PresentedAlgebra
    from proofs import MaximalOrder


def _require_order_code(algebra: "PresentedAlgebra") -> None:
    """Before the search."""
    from algebra.codes.order_codes import require_discrete
    from algebra.simple.order_building import require_orders

    require_orders(algebra)
    require_discrete(algebra.number_field())


def _write_order(found: "MaximalOrder | None", gain: str, name: str, delivery: Delivery) -> None:
    from algebra import order_code

    if found is None:
        note(f"no order was found in time, so {delivery.output} was not written")
        return
    delivery.write_output(order_code(found.order, gain, name, time_limit=None))


def quaternion(
    *,
    a: Annotated[str, Option("--a", metavar="EXPR", help="e^2.")],
    b: Annotated[str, Option("--b", metavar="EXPR", help="f^2.")],
    field: Annotated[
        str | None,
        Option(metavar="F", help="A polynomial in y, a form such as Q(sqrt(5)), or R, C, Q_p or GF(q)."),
    ] = None,
    ring: Annotated[
        str | None, Option(metavar="R", help="Z, Z[1/n], Q[t], Z/15, or relations such as y^2 or x^2,y^2.")
    ] = None,
    tensor: Annotated[
        tuple[str, str] | None,
        Option(metavar="A2 B2", help="Write the product with (A2, B2) as M_2 of (c, d)."),
    ] = None,
    root: o.Root = None,
    parameters: o.Parameters = None,
    maximal_order: o.MaximalOrder = False,
    gain: o.Gain = "1",
    output: o.Output = None,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Where the quaternion algebra (a, b) ramifies, or a zero divisor; over a ring, its fibres.

    Example: azumaya quaternion --a y --b 5 --field "y^2 + 1"
    """
    if ring is not None and (field is not None or root is not None):
        raise InputError(
            "--ring goes without --field and --root.", "List the field's polynomial among the relations."
        )
    if output and not maximal_order:
        raise InputError("--output writes the code of a maximal order.", "Add --maximal-order.")
    if not output and gain != "1":
        raise InputError("--gain scales the order's code.", "Add --output FILE to write it.")
    from algebra import QuaternionAlgebra, quotient_ring
    from algebra.expressions.exact_inputs import decimal_notes
    from algebra.rings.named.names import named_ring
    from proofs import analyze_quaternion

    delivery = Delivery("quaternion", form, output=output, certificate=certificate, lean=lean)
    delivery.check_files()
    with bounded(time_limit):
        with at("ring"):
            base = field if ring is None else named_ring(ring) or quotient_ring(ring)
        first = QuaternionAlgebra(a, b, base, root=root, parameters=parameters)
        for relation in (ring or "").split(","):
            first.notes += decimal_notes({"ring": relation})
        second = None
        if tensor:
            with at("tensor"):
                second = QuaternionAlgebra(*tensor, base, root=root, parameters=parameters)
        if output:
            _require_order_code(first)
        seconds = delivery.search_time()
        result = analyze_quaternion(first, second, maximal_order=maximal_order, time_limit=seconds)
        answer = Answer.of(result, result.notes)
        if output:
            delivery.keep(answer)
            _write_order(result.order, gain, output.stem, delivery)
        delivery.finish(answer, UNDECIDED if result.undecided else DONE, certified=result)


def cyclic(
    *,
    extension: Annotated[str, Option(metavar="POLY", help="The polynomial in x that defines L.")],
    sigma: Annotated[
        str, Option(metavar="POLY", help="The image of x under a generator of the Galois group.")
    ],
    gamma: Annotated[str, Option(metavar="EXPR", help="u^n, in the centre.")],
    field: o.Field = None,
    root: o.Root = None,
    basis: Annotated[
        str | None, Option(metavar="B1,...", help="For the code: a basis of L; 1,x,... by default.")
    ] = None,
    maximal_order: o.MaximalOrder = False,
    gain: o.Gain = "1",
    output: o.Output = None,
    certificate: o.Certificate = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """The index and local invariants of a cyclic algebra. --output writes its code.

    Example: azumaya cyclic --field "y^2 + 1" --extension "x^2 - x - 1" --sigma "1 - x" --gamma y
    """
    if not output and (basis is not None or gain != "1"):
        raise InputError("--basis and --gain shape the algebra's code.", "Add --output FILE to write it.")
    if maximal_order and basis is not None:
        raise InputError("--basis goes without --maximal-order, whose code has a basis of its own.")
    from algebra import CyclicAlgebra, cyclic_code
    from proofs import analyze_cyclic

    delivery = Delivery("cyclic", form, output=output, certificate=certificate)
    delivery.check_files()
    with bounded(time_limit):
        algebra = CyclicAlgebra(field, extension, sigma, gamma, root=root)
        if output and maximal_order:
            _require_order_code(algebra)
        result = analyze_cyclic(algebra, maximal_order=maximal_order, time_limit=delivery.search_time())
        answer = Answer.of(result, result.notes)
        if output:
            delivery.keep(answer)
            if maximal_order:
                _write_order(result.order, gain, output.stem, delivery)
            else:
                delivery.write_output(cyclic_code(algebra, basis, gain, output.stem))
        delivery.finish(answer, UNDECIDED if result.undecided else DONE, certified=result)
