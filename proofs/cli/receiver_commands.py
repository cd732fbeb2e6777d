"""The commands for a receiver's stages and its error rates."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.long_runs import ending, limited, try_to_save
from proofs.cli.output import BAD_INPUT, DONE, UNDECIDED, exit_code, note
from proofs.cli.progress import STARTING, share_progress
from proofs.cli.watchdog import bounded

if TYPE_CHECKING:
    from proofs.decoding.curves.results import Curves
    from proofs.decoding.stopping import Stop

# Drawing takes about this long.
_SECONDS_FOR_FILES = 2.5


def crosscheck(
    *,
    code: o.CodeName,
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Frames with H, and any of T, G, R and metric.")
    ],
    order: o.Order = None,
    check_tolerance: Annotated[
        str, Option(metavar="T", help="An entry may be off by T times its frame's largest.")
    ] = "0.0001",
    gain: o.Gain = "1",
    var: o.Variables = None,
    axes: o.Axes = None,
    conjugate: o.Conjugate = None,
    reading: o.CodeOptions,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Compare a receiver's equivalent channel, Gram matrix, R and metrics with the exact ones.

    Example: azumaya crosscheck golden stages.npz
    """
    variables = o.assignments(var, "--var")
    layouts = o.assignments(axes, "--axes")
    with bounded(time_limit):
        result = proofs.crosscheck(
            reading.load(code),
            files,
            order=order,
            check_tolerance=check_tolerance,
            gain=gain,
            variables=variables,
            axes=layouts,
            conjugate=conjugate or (),
            time_limit=None,
        )
        Delivery("crosscheck", form).finish(Answer.of(result, result.notes), exit_code(result.holds))


def _deliver_curves(delivery: Delivery, result: "Curves", stop: "Stop") -> int:
    from proofs.decoding.curves.runs import write_table
    from proofs.decoding.stopping import writing_to

    answer = Answer.of(result, result.notes)
    status = UNDECIDED if result.stopped else DONE
    output = delivery.output
    if not any(point.frames for curve in result.curves for point in curve.points):
        note("no file was written, as no frame was finished.")
        return delivery.deliver(answer, status)
    if output is not None and (failure := try_to_save(lambda: write_table(result, output), stop)):
        answer = answer._replace(keys=lambda: result.to_json() | {"error": str(failure)})
        status = BAD_INPUT
    with writing_to(delivery.plot):
        return delivery.deliver(answer, status, plotted=result)


def curve(
    *,
    codes: Annotated[list[str], Argument(metavar="CODE...", help=o.CODE_HELP)],
    constellation: o.ConstellationName,
    receive: Annotated[int, Option(metavar="N", help="Receive antennas.")],
    snr: Annotated[str, Option(metavar="FROM:STEP:TO", help="The mean of |HX|^2 over that of |N|^2, in dB.")],
    errors: Annotated[int, Option(metavar="N", help="Stop a point at this many frame errors.")] = 200,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same frames.")] = 0,
    labels: Annotated[
        str | None, Option(metavar="SYSTEM|FILE", help="Other labels than Gray's, as for certify.")
    ] = None,
    plot: o.Plot = None,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the points (.csv).")] = None,
    workers: o.Workers = None,
    reading: o.CodeOptions,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """Frame and bit error rates under proved ML decoding, with confidence intervals.

    Example: azumaya curve silver golden --constellation 16qam --receive 2 --snr 10:2:26 --plot rates.pdf
    """
    delivery = Delivery("curve", form, output=output, plot=plot)
    delivery.check_files(*codes, constellation, labels)
    from proofs.decoding.stopping import stoppable, without_time_limit

    with limited(delivery, time_limit, {"curves": [], "notes": []}):
        with stoppable():
            from proofs.decoding.curves.runs import CurveRun, check_table_output
        if output is not None:
            check_table_output(output)
        run = CurveRun(
            list(map(reading.load, codes)),
            constellation,
            receive=receive,
            snr=snr,
            errors=errors,
            seed=seed,
            labels=labels,
            workers=workers,
        )
        with stoppable(reraise=False) as stop:
            remaining = Deadline(None).remaining
            seconds = max(remaining - _SECONDS_FOR_FILES, remaining / 2) if plot else remaining
            with time_limited(seconds), share_progress(STARTING, "points") as progress:
                result = run.measure(progress)
            status = without_time_limit(lambda: _deliver_curves(delivery, result, stop))
    raise ending(status, stop)
