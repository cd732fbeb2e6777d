"""The commands that read one code."""

from typing import Annotated, NoReturn

from typer import Argument, Option

import algebra
import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import InputError
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import DONE, REFUTED, UNDECIDED, Finished, exit_code, note
from proofs.cli.searches import searching
from proofs.cli.watchdog import bounded


def _list_catalogue(form: o.Form) -> NoReturn:
    from algebra.catalogue import catalogue_rows
    from proofs.reports.codes import catalogue_report

    rows = catalogue_rows()
    answer = Answer(lambda: {"codes": rows}, lambda: proofs.Report(catalogue_report(rows)))
    Delivery("catalogue", form).finish(answer)


def _matrix_rows(text: str) -> list[list[str]]:
    return [row.replace(",", " ").split() for row in text.strip("[] ").split(";")]


def codes(
    *,
    code: Annotated[str | None, Argument(metavar="[CODE]", help=o.CODE_HELP)] = None,
    output: o.Output = None,
    change_basis: Annotated[
        str | None, Option(metavar="ROWS", help='Integers, as in "1,1;0,1": each row is a new basis matrix.')
    ] = None,
    reading: o.CodeOptions,
    tolerance: o.Tolerance = None,
    time_limit: o.OptionalTimeLimit = None,
    form: o.Form,
) -> None:
    """List the catalogue, or print or convert one code.

    Example: azumaya codes silver --output silver.toml
    """
    if code is None:
        if output or change_basis:
            raise InputError("--output and --change-basis need a code.")
        _list_catalogue(form)
    from proofs.reports.codes import code_json

    delivery = Delivery("code", form, output=output)
    delivery.check_files(code)
    with bounded(time_limit):
        loaded = reading.load(code, tolerance=tolerance)
        change = None
        if change_basis is not None:
            change = algebra.change_basis(loaded, _matrix_rows(change_basis))
            loaded = change.code
        if output:
            algebra.save(loaded, output)
            note(f"wrote {output}")
        shown = loaded if change is None else change
        delivery.finish(Answer(lambda: code_json(loaded, change), lambda: proofs.report(shown), loaded.notes))


def relations(
    *,
    code: o.CodeName,
    anticommuting: Annotated[bool, Option("--anticommuting", help="AB + BA = 0 for every pair.")] = False,
    orthogonal: Annotated[bool, Option("--orthogonal", help="AB* + BA* = 0 for every pair.")] = False,
    skew_hermitian: Annotated[bool, Option("--skew-hermitian", help="A* = -A for every matrix.")] = False,
    reading: o.CodeOptions,
    tolerance: o.Tolerance = None,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Check a relation among a code's basis matrices, exactly.

    Example: azumaya relations alamouti --orthogonal
    """
    if [anticommuting, orthogonal, skew_hermitian].count(True) != 1:
        raise InputError("choose one of --anticommuting, --orthogonal and --skew-hermitian.")
    if anticommuting:
        verify = proofs.verify_anticommuting
    elif orthogonal:
        verify = proofs.verify_orthogonal
    else:
        verify = proofs.verify_skew_hermitian

    delivery = Delivery("relations", form, certificate=certificate, lean=lean)
    delivery.check_files(code)
    with bounded(time_limit):
        result = verify(reading.load(code, tolerance=tolerance, allow_dependent=True))
        delivery.finish(Answer.of(result, result.notes), exit_code(result.holds), certified=result)


def _analysis_status(result: "proofs.Analysis") -> int:
    if result.claim is not None and result.claim.failing:
        return REFUTED
    return DONE if result.decided else UNDECIDED


def analyze(
    *,
    code: o.CodeName,
    constellation: Annotated[
        str | None, Option(metavar="C", help="Such as 16qam, 8psk or a file of points.")
    ] = None,
    groups: Annotated[
        str | None, Option(metavar="s1,s2|Re s3", help="Test a partition; the rest is conditioned on.")
    ] = None,
    claim: Annotated[str | None, Option(metavar="M^4.5", help="Test a published count.")] = None,
    diversity: Annotated[
        bool, Option("--diversity", help="Add full diversity and the minimum determinant.")
    ] = False,
    receive: Annotated[int | None, Option(metavar="N", help="Receive antennas for the pattern of R.")] = None,
    plot: o.Plot = None,
    reading: o.CodeOptions,
    tolerance: o.Tolerance = None,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Prove a code's decoding complexity, and cite the bounds that apply.

    Example: azumaya analyze silver --certificate silver.json
    """
    delivery = Delivery("analyze", form, certificate=certificate, lean=lean, plot=plot)
    delivery.check_files(code, constellation)
    with bounded(time_limit):
        loaded = reading.load(code, tolerance=tolerance)
        with searching() as interruption:
            result = proofs.analyze(
                loaded,
                constellation=constellation,
                groups=groups,
                claim=claim,
                diversity=diversity,
                receive=receive,
                time_limit=delivery.search_time(),
                progress=lambda partial: delivery.keep(Answer.of(partial)),
            )
        answer = interruption.answer(Answer.of(result, result.notes))
        status = delivery.deliver(answer, _analysis_status(result), certified=result, plotted=result)
        raise Finished(interruption.status(status))
