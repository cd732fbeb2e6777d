"""The command for users' own lemmas."""

from typing import Annotated

from typer import Argument, Option

import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import exit_code
from proofs.cli.watchdog import bounded


def prove(
    *,
    statement: Annotated[
        str,
        Argument(metavar="STATEMENT", help="An equation. A' is the adjoint, I the identity and i^2 = -1."),
    ],
    assume: Annotated[
        list[str] | None, Option(metavar="EQUATION", help="A hypothesis. Repeat the option for each.")
    ] = None,
    parameters: o.Parameters = None,
    scalars: Annotated[str | None, Option(metavar="NAMES", help="Names that are complex numbers.")] = None,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Prove an identity for complex square matrices of every size, or find a counterexample.

    Example: azumaya prove "(A^-1*B)' = -A^-1*B" --assume "A*B' + B*A' = 0"
    """
    delivery = Delivery("prove", form, certificate=certificate, lean=lean)
    with bounded(time_limit):
        result = proofs.prove(
            statement, assume, parameters=parameters, scalars=scalars, time_limit=delivery.search_time()
        )
        delivery.finish(Answer.of(result, result.notes), exit_code(result.holds), certified=result)
