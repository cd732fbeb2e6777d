"""The commands for sceptics."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import exit_code
from proofs.cli.progress import share_progress
from proofs.cli.watchdog import bounded


def paper(
    *,
    ids: Annotated[list[str] | None, Argument(metavar="[ID]...", help="Statements to show in full.")] = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Check the statements of the paper by Berhuy, Markin and Sethuraman.

    Example: azumaya paper example-4
    """
    from proofs.reports.paper import working_report

    with bounded(time_limit):
        review = proofs.verify_paper(*(ids or ()))
        if ids:
            answer = Answer(review.to_json, lambda: proofs.Report(working_report(review.statements)))
        else:
            answer = Answer.of(review)
        Delivery("paper", form, lean=lean).finish(answer, exit_code(review.as_recorded), certified=review)


def check(
    *,
    file: Annotated[Path, Argument(metavar="FILE", help="A file that --certificate wrote.")],
    time_limit: o.TimeLimit = 10 * DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Check a certificate, with code that shares nothing with the rest.

    Example: azumaya check silver.json
    """
    with bounded(time_limit):
        with share_progress("checking", "frames") as progress:
            result = proofs.check(file, time_limit=time_limit, progress=progress)
        Delivery("check", form).finish(Answer.of(result), exit_code(result.accepted))
