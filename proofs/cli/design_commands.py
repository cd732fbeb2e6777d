"""The commands that compare codes and tune them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

from typer import Argument, Option

import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT, time_limited
from algebra.errors import InputError, at
from algebra.expressions.limits import COMPARED_CODES
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import DONE, UNDECIDED, Finished, exit_code
from proofs.cli.searches import searching
from proofs.cli.watchdog import bounded

if TYPE_CHECKING:
    from algebra import Code

_SECONDS_TO_DRAW_WHEN_INTERRUPTED = 4


def compare(
    *,
    codes: Annotated[list[str], Argument(metavar="CODE...", help=o.CODE_HELP)],
    constellation: o.ConstellationName,
    reading: o.CodeOptions,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Tabulate rates, exponents, diversity and minimum determinants at equal energy.

    Example: azumaya compare golden silver sezginer-sari --constellation 16qam
    """
    COMPARED_CODES.enforce(len(codes), "the comparison")
    delivery = Delivery("compare", form)
    with bounded(time_limit):
        loaded = list(map(reading.load, codes))
        with searching() as interruption:
            result = proofs.compare(
                loaded, constellation, time_limit=None, progress=lambda table: delivery.keep(Answer.of(table))
            )
        status = interruption.status(DONE if result.decided else UNDECIDED)
        delivery.finish(interruption.answer(Answer.of(result, result.notes)), status)


def _with_parameter(reading: o.CodeOptions, code: str, name: str) -> "Code":
    from proofs.design.tuning_ranges import loaded_with

    def load(parameters: str | None) -> "Code":
        options = reading._replace(parameters=reading.parameters or parameters)
        return options.load(code, allow_dependent=True)

    # Standard input can be read only once.
    return load(None) if code == "-" else loaded_with(name, load)


def _tune_parameter(
    code: "Code", name: str, constellation: str, between: tuple[str, str] | None, delivery: Delivery
) -> NoReturn:
    with searching() as interruption:
        result = proofs.optimize_parameter(
            code,
            name,
            constellation,
            between=between,
            time_limit=delivery.search_time(),
            progress=lambda best: delivery.keep(Answer.of(best)),
        )
    answer = interruption.answer(Answer.of(result, result.notes))
    with time_limited(_SECONDS_TO_DRAW_WHEN_INTERRUPTED if interruption.happened else None):
        status = delivery.deliver(answer, exit_code(result.optimal), plotted=result)
    raise Finished(interruption.status(status))


def _tune_basis(code: "Code", seed: int, delivery: Delivery) -> NoReturn:
    with searching() as interruption:
        result = proofs.optimize_basis(
            code,
            seed=seed,
            time_limit=delivery.search_time(),
            progress=lambda best: delivery.keep(Answer.of(best)),
        )
    answer = interruption.answer(Answer.of(result, result.notes))
    status = UNDECIDED if result.stopped_early else DONE
    raise Finished(interruption.status(delivery.deliver(answer, status, saved=result.code)))


def _check_code_format(output: Path | None) -> None:
    from algebra.formats.files import check_extension
    from algebra.saving import SAVED_FORMATS

    if output is not None:
        with at(str(output)):
            check_extension(output, SAVED_FORMATS)


def _refuse_unused(mode: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} does not go with {mode}.")


def optimize(
    *,
    code: o.CodeName,
    parameter: Annotated[
        str | None, Option(metavar="NAME", help="Maximise the minimum determinant over this parameter.")
    ] = None,
    constellation: Annotated[
        str | None, Option(metavar="C", help="For --parameter: such as 16qam, 8psk or a file of points.")
    ] = None,
    between: Annotated[
        tuple[str, str] | None, Option(metavar="A B", help="Its range; for an angle, one period by default.")
    ] = None,
    plot: o.Plot = None,
    basis: Annotated[
        bool, Option("--basis", help="Seek a basis of the same lattice with a lower exponent.")
    ] = False,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the code in the new basis.")] = None,
    seed: Annotated[
        int | None, Option(metavar="S", help="For --basis: another seed, another search.")
    ] = None,
    reading: o.CodeOptions,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Find the best value of a parameter, with a proof, or a basis that decodes faster.

    Example: azumaya optimize silver --basis
    """
    if basis == (parameter is not None):
        raise InputError("choose one of --parameter NAME and --basis.")
    delivery = Delivery("optimize", form, output=output, plot=plot)
    if parameter is None:
        _refuse_unused("--basis", constellation=constellation, between=between, plot=plot)
        delivery.check_files(code)
        _check_code_format(output)
        with bounded(time_limit):
            _tune_basis(reading.load(code), seed or 0, delivery)
    _refuse_unused("--parameter", output=output, seed=seed)
    if constellation is None:
        raise InputError("--parameter needs --constellation.", "Give one such as 16qam.")
    delivery.check_files(code, constellation)
    with bounded(time_limit):
        _tune_parameter(
            _with_parameter(reading, code, parameter), parameter, constellation, between, delivery
        )
