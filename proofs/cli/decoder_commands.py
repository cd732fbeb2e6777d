"""The commands for decoders."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.long_runs import ending, limited, try_to_save
from proofs.cli.output import (
    BAD_INPUT,
    DONE,
    UNDECIDED,
    exit_code,
    note,
    note_error,
)
from proofs.cli.progress import frame_progress
from proofs.cli.watchdog import stand_down

if TYPE_CHECKING:
    from proofs.decoding.runs import FileRun
    from proofs.decoding.simulation import Simulation
    from proofs.decoding.stopping import Stop
    from proofs.decoding.totals.certification import Certification
    from proofs.results import Json

# Saving that is likely to take longer than this is not left to the watchdog, which would lose it all.
_SECONDS_SAVING_UNDER_WATCH = 1.5
_SECONDS_FOR_FILES = 2.0

_NOTHING_CERTIFIED: "dict[str, Json]" = {
    "all_ml": None,
    "error_rates": None,
    "unread_frames": None,
    "may_be_rounded": None,
    "recognized": None,
    "not_ml_frames": [],
    "tie_frames": [],
    "undecided_frames": [],
    "invalid_frames": [],
    "failures": [],
    "hints": [],
    "layouts": [],
    "notes": [],
    "ml_count": 0,
    "exact_frames": 0,
    "reasons": {},
    "holds": None,
    "allowed_frames": [],
    "wrong_llr_frames": [],
    "worst_llr": None,
    "llr_errors": None,
}
_NOTHING_SIMULATED: "dict[str, Json]" = {"output": None}


def _print_certification(delivery: Delivery, result: "Certification", failure: InputError | None) -> int:
    from proofs.decoding.stopping import writing_to

    answer = Answer.of(result, result.notes)
    status = exit_code(result.holds)
    if failure:
        answer = answer._replace(keys=lambda: result.to_json() | {"error": str(failure)})
        status = BAD_INPUT
    with writing_to(delivery.certificate, delivery.lean, delivery.plot):
        return delivery.deliver(answer, status, certified=result, plotted=result)


def _conclude(delivery: Delivery, run: "FileRun", result: "Certification", stop: "Stop") -> int:
    """Save the frames' verdicts and print the answer, in the order that risks the least."""
    if stop.failure:
        note_error(str(stop.failure))
    if run.output and not result.frames:
        note(f"{run.output.path} was not written, as no frame was finished.")
    if not run.output or run.output.seconds_to_save < _SECONDS_SAVING_UNDER_WATCH:
        failure = try_to_save(run.save, stop)
        return _print_certification(delivery, result, failure or stop.failure)
    # Printing ends the watch.
    try:
        status = _print_certification(delivery, result, stop.failure)
    finally:
        failure = try_to_save(run.save, stop)
    return BAD_INPUT if failure else status


class SoftOptions(NamedTuple):
    """Which LLRs are meant."""

    soft: Annotated[str | None, Option(metavar="max-log|log-map", help="Check the LLRs in llr.")] = None
    noise: Annotated[
        str | None,
        Option(metavar="N0", help="The variance of one complex noise entry: a number or a variable."),
    ] = None
    positive_bit: Annotated[
        int | None, Option(metavar="0|1", help="The bit that a positive LLR favours.")
    ] = None
    clip: Annotated[str | None, Option(metavar="X", help="Clip the right LLRs at X and -X.")] = None
    llr_tolerance: Annotated[
        str | None, Option(metavar="T", help="An LLR may be off by T max(1, |right|); T is 0.001 by default.")
    ] = None
    llr_scale: Annotated[str | None, Option(metavar="EXPR", help="Multiplies the given LLRs.")] = None


def certify(
    *,
    code: o.CodeName,
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE...", help="Frames: .npz, .mat, CSV or .npy files with H, Y, and s_hat or llr."
        ),
    ],
    constellation: o.ConstellationName,
    scale: o.Scale = "1",
    gain: o.Gain = "1",
    var: o.Variables = None,
    axes: o.Axes = None,
    conjugate: o.Conjugate = None,
    decisions: Annotated[str, Option(metavar="points|indices|bits", help="What s_hat holds.")] = "points",
    index_base: Annotated[int | None, Option(metavar="0|1", help="The first index.")] = None,
    labels: Annotated[
        str | None,
        Option(
            metavar="SYSTEM|FILE",
            help="matlab, octave, sionna, commpy, or a file or variable with the points in order.",
        ),
    ] = None,
    order: o.Order = None,
    bit_order: Annotated[
        str | None, Option(metavar="lsb-first|0,2,1,3", help="The order of bits and of LLRs.")
    ] = None,
    allow_gap: Annotated[
        str | None, Option(metavar="G", help="Pass decisions whose metric is within G of the least.")
    ] = None,
    soft: SoftOptions,
    decode: Annotated[
        bool, Option("--decode", help="Find ML decisions and LLRs instead of checking any.")
    ] = False,
    output: Annotated[
        Path | None,
        Option(metavar="FILE", help="Save each frame's verdict, s_ml, gap and llr (.npz or .mat)."),
    ] = None,
    plot: o.Plot = None,
    workers: o.Workers = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
    reading: o.CodeOptions,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    keep: Annotated[
        str | None,
        Option("--certificate-frames", metavar="3,7,10-19", help="Frames for --certificate and --lean."),
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Bound the search for one frame.")
    ] = DEFAULT_TIME_LIMIT,
    total_time_limit: o.OptionalTimeLimit = None,
    form: o.Form,
) -> None:
    """Prove or refute that each decision in a simulation is maximum-likelihood, and each LLR right.

    Example: azumaya certify golden run.npz --constellation 16qam
    """
    delivery = Delivery("certify", form, output=output, certificate=certificate, lean=lean, plot=plot)
    delivery.check_files(code, *files, constellation, labels)
    kept_frames = o.frame_numbers(keep)
    variables = o.assignments(var, "--var")
    layouts = o.assignments(axes, "--axes")
    from proofs.decoding.stopping import stoppable, without_time_limit

    with limited(delivery, total_time_limit, _NOTHING_CERTIFIED):
        # An interrupt inside the import of a compiled library can come out as an ImportError.
        with stoppable():
            from proofs.decoding.runs import FileRun
        run = FileRun(
            reading.load(code),
            files,
            constellation,
            scale=scale,
            gain=gain,
            variables=variables,
            axes=layouts,
            conjugate=conjugate or (),
            decisions=decisions,
            index_base=index_base,
            labels=labels,
            order=order,
            bit_order=bit_order,
            allow_gap=allow_gap,
            soft=soft.soft,
            noise=soft.noise,
            positive_bit=soft.positive_bit,
            clip=soft.clip,
            llr_tolerance=soft.llr_tolerance,
            llr_scale=soft.llr_scale,
            decode=decode,
            output=output,
            keep=kept_frames,
            workers=workers,
            scheduler=scheduler,
            time_limit=time_limit,
        )
        with stoppable(reraise=False) as stop, closing(run):
            if plot or certificate or lean:
                stop.keep_back("plot and certificate", min(_SECONDS_FOR_FILES, Deadline(None).remaining / 2))
            with frame_progress() as progress:
                result = run.judge(progress)
            status = without_time_limit(lambda: _conclude(delivery, run, result, stop))
    raise ending(status, stop)


def _simulation_answer(result: "Simulation", frames: int, seed: int, decoder: str, output: Path) -> Answer:
    """The other arguments are what was asked for."""
    from proofs import Report
    from proofs.decoding.stopping import Cause
    from proofs.reports.simulation import simulation_report

    keys = {
        "frames": result.frames,
        "output": output if result.frames else None,
        "decoder": decoder,
        "seed": seed,
        "interrupted": result.stopped is Cause.INTERRUPT,
        "stopped": result.stopped,
        "notes": result.notes,
        "may_be_rounded": result.may_be_rounded,
        "recognized": result.recognized,
    }
    report = Report(simulation_report(result, frames, decoder, output))
    return Answer(lambda: keys, lambda: report, result.notes)


def simulate(
    *,
    code: o.CodeName,
    constellation: o.ConstellationName,
    receive: Annotated[int, Option(metavar="N", help="Receive antennas.")],
    snr: Annotated[float, Option(metavar="DB", help="The mean of |HX|^2 over that of |N|^2.")],
    frames: Annotated[int, Option(metavar="N", help="How many frames.")],
    output: Annotated[Path, Option(metavar="FILE", help="The frames file (.npz or .mat).")],
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same frames.")] = 0,
    decoder: Annotated[str, Option(metavar="ml|zf", help="Exact ML, or zero forcing.")] = "ml",
    scale: o.Scale = "1",
    gain: o.Gain = "1",
    workers: o.Workers = None,
    reading: o.CodeOptions,
    time_limit: o.OptionalTimeLimit = None,
    form: o.Form,
) -> None:
    """Write frames over a Rayleigh channel, with a decoder's decisions, for certify.

    Example: azumaya simulate golden --constellation 16qam --receive 2 --snr 18 --frames 1000 --output run.npz
    """
    delivery = Delivery("simulate", form, output=output)
    delivery.check_files(code, constellation)
    from proofs.decoding.stopping import stoppable

    with limited(delivery, time_limit, _NOTHING_SIMULATED):
        with stoppable():
            from proofs.decoding.simulation import SimulationRun
        run = SimulationRun(
            reading.load(code),
            constellation,
            receive=receive,
            snr=snr,
            frames=frames,
            seed=seed,
            decoder=decoder,
            scale=scale,
            gain=gain,
            workers=workers,
            output=output,
        )
        with stoppable(reraise=False) as stop, closing(run):
            result = run.generate()
            if run.output and run.output.seconds_to_save >= _SECONDS_SAVING_UNDER_WATCH:
                stand_down()
            run.save()
            answer = _simulation_answer(result, frames, seed, decoder, output)
            status = delivery.deliver(answer, UNDECIDED if result.stopped else DONE)
    raise ending(status, stop)
