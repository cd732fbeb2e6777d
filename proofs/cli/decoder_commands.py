"""The commands for decoders."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError
from algebra.errors import InputError
from proofs.cli import options as o
from proofs.cli.output import (
    BAD_INPUT,
    DONE,
    INTERRUPTED,
    UNDECIDED,
    Finished,
    exit_code,
    finish,
    json_text,
    note,
    note_error,
    show,
)
from proofs.cli.watchdog import bounded, keep_answer, stand_down

if TYPE_CHECKING:
    from proofs.decoding.runs import FileRun
    from proofs.decoding.simulation import Simulation
    from proofs.decoding.stopping import Stop
    from proofs.decoding.totals.certification import Certification

# Saving that is likely to take longer than this is not left to the watchdog, which would lose it all.
_SECONDS_SAVING_UNDER_WATCH = 1.5
_SECONDS_FOR_FILES = 2.0

_EMPTY_LISTS = "not_ml_frames tie_frames undecided_frames invalid_frames failures hints layouts notes".split()
_NOTHING_CERTIFIED: dict[str, object] = {
    **dict.fromkeys(("all_ml", "error_rates", "unread_frames", "may_be_rounded")),
    **{key: [] for key in _EMPTY_LISTS},
    "ml_count": 0,
    "exact_frames": 0,
    "reasons": {},
}


@contextmanager
def _progress() -> Iterator[Callable[[int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    start = shown = time.monotonic()

    def show(frames: int) -> None:
        nonlocal shown
        if (now := time.monotonic()) - shown > 0.2:
            shown = now
            print(
                f"\r\x1b[K{frames:,} frames, {frames / (now - start):,.0f} a second",
                end="",
                file=sys.stderr,
                flush=True,
            )

    print("starting (the first run compiles the search)", end="", file=sys.stderr, flush=True)
    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def _limited(kind: str, seconds: float | None, as_json: bool, **keys: object) -> Iterator[None]:
    """The time limit, with the answer for a run that never gets as far as an answer of its own."""
    data = {**keys, "frames": 0, "interrupted": False, "stopped": "time limit"}
    answer = json_text(kind, data) if as_json else "Stopped at the time limit, with 0 frames finished."
    with bounded(seconds, saves_when_interrupted=True):
        keep_answer(answer, UNDECIDED)
        try:
            yield
        except OutOfTimeError:
            if Deadline(None).remaining:
                raise
            stand_down()
            show(answer)
            raise Finished(UNDECIDED) from None


def _save(save: Callable[[], None], stop: "Stop") -> InputError | None:
    """The failure, if there is one. It must not take the printed answer with it."""
    try:
        save()
    except InputError as error:
        note_error(str(error))
        return error
    except KeyboardInterrupt as interruption:
        stop.interrupt(interruption)
        note("the output was not written in full.")
    return None


def _print_certification(
    arguments: dict[str, Any], result: "Certification", failure: InputError | None
) -> int:
    from proofs.decoding.stopping import writing_to
    from proofs.decoding.totals.certification import CertificationWithError
    from proofs.reports.decoding import certification_report

    data = CertificationWithError.of(result, failure) if failure else result
    status = BAD_INPUT if failure else exit_code(result.all_ml)
    try:
        with writing_to(arguments["certificate"], arguments["plot"]):
            finish("certify", arguments, data, lambda: certification_report(result), status)
    except Finished as finished:
        return finished.code


def _conclude(arguments: dict[str, Any], run: "FileRun", result: "Certification", stop: "Stop") -> int:
    if stop.failure:
        note_error(str(stop.failure))
    if run.output and not result.frames:
        note(f"{run.output.path} was not written, as no frame was finished.")
    if not run.output or run.output.seconds_to_save < _SECONDS_SAVING_UNDER_WATCH:
        return _print_certification(arguments, result, _save(run.save, stop) or stop.failure)
    # Printing ends the watch.
    try:
        status = _print_certification(arguments, result, stop.failure)
    finally:
        failure = _save(run.save, stop)
    return BAD_INPUT if failure else status


def _exit(status: int, stop: "Stop") -> Finished:
    """Exit code 130 says that what was proved is saved, so a failure comes before it."""
    if stop.interruption is None:
        return Finished(status)
    return Finished(status if status == BAD_INPUT else INTERRUPTED)


def certify(
    code: o.CodeName,
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Frames: .npz, .mat or CSV with H, Y and s_hat.")
    ],
    constellation: o.ConstellationName,
    scale: o.Scale = "1",
    gain: o.Gain = "1",
    var: Annotated[
        list[str] | None, Option(metavar="H=NAME", help="Where a variable has another name.")
    ] = None,
    axes: Annotated[list[str] | None, Option(metavar="H=frame,tx,rx", help="An array's layout.")] = None,
    conjugate: Annotated[list[str] | None, Option(metavar="H|Y|s_hat", help="Conjugate a variable.")] = None,
    decisions: Annotated[str, Option(metavar="points|indices|bits", help="What s_hat holds.")] = "points",
    index_base: Annotated[int | None, Option(metavar="0|1", help="The first index.")] = None,
    labels: Annotated[
        str | None,
        Option(
            metavar="SYSTEM|FILE",
            help="matlab, octave, sionna, commpy, or a file or variable with the points in order.",
        ),
    ] = None,
    decode: Annotated[bool, Option("--decode", help="Find ML decisions instead of checking any.")] = False,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Save each frame's verdict, s_ml and gap (.npz or .mat).")
    ] = None,
    plot: o.Plot = None,
    workers: o.Workers = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
    transpose: o.Transpose = False,
    shape: o.Shape = None,
    symbols: o.Symbols = None,
    kind: o.Kind = None,
    parameters: o.Parameters = None,
    values: o.Values = None,
    as_written: o.AsWritten = False,
    matrix: o.MatrixName = None,
    certificate: o.Certificate = None,
    keep: Annotated[
        str | None,
        Option("--certificate-frames", metavar="3,7,10-19", help="The frames that the certificate holds."),
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Bound the search for one frame.")
    ] = DEFAULT_TIME_LIMIT,
    total_time_limit: o.OptionalTimeLimit = None,
    as_json: o.Json = False,
    latex: o.Latex = False,
) -> None:
    """Prove or refute that each decision in a simulation is maximum-likelihood.

    Example: azumaya certify golden run.npz --constellation 16qam
    """
    arguments = dict(locals())
    o.protect_inputs([code, *files, constellation, labels], [output, certificate, plot])
    passed = (
        "scale",
        "gain",
        "decisions",
        "index_base",
        "labels",
        "decode",
        "output",
        "workers",
        "scheduler",
        "time_limit",
    )
    options: dict[str, Any] = {key: arguments[key] for key in passed} | {
        "conjugate": conjugate or (),
        "keep": o.frame_numbers(keep),
    }
    options |= {"variables": o.assignments(var, "--var"), "axes": o.assignments(axes, "--axes")}
    from proofs.decoding.stopping import stoppable, without_time_limit

    with _limited("certify", total_time_limit, as_json, **_NOTHING_CERTIFIED):
        # An interrupt inside the import of a compiled library can come out as an ImportError.
        with stoppable():
            from proofs.decoding.runs import FileRun
        run = FileRun(o.code_from(arguments), files, constellation, **options)
        with stoppable(reraise=False) as stop, closing(run):
            if plot or certificate:
                stop.keep_back("plot and certificate", min(_SECONDS_FOR_FILES, Deadline(None).remaining / 2))
            with _progress() as progress:
                result = run.judge(progress)
            status = without_time_limit(lambda: _conclude(arguments, run, result, stop))
    raise _exit(status, stop)


def _print_simulation(arguments: dict[str, Any], result: "Simulation") -> int:
    from proofs.decoding.stopping import Cause
    from proofs.reports.document import Document, counted

    output, decoder, report = arguments["output"], arguments["decoder"], Document()
    if result.frames:
        report.line(f"wrote {counted(result.frames, 'frame')} with {decoder} decisions to {output}")
    else:
        report.line(f"0 frames were finished, so {output} was not written")
    if result.stopped:
        report.line(
            f"{counted(arguments['frames'], 'frame')} had been asked for, but {result.stopped.reason}"
        )
    data = {
        "frames": result.frames,
        "output": output if result.frames else None,
        "decoder": decoder,
        "seed": arguments["seed"],
        "interrupted": result.stopped is Cause.INTERRUPT,
        "stopped": result.stopped,
        "notes": result.notes,
        "may_be_rounded": result.may_be_rounded,
    }
    try:
        finish("simulate", arguments, data, lambda: report, UNDECIDED if result.stopped else DONE)
    except Finished as finished:
        return finished.code


def simulate(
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
    transpose: o.Transpose = False,
    shape: o.Shape = None,
    symbols: o.Symbols = None,
    kind: o.Kind = None,
    parameters: o.Parameters = None,
    values: o.Values = None,
    as_written: o.AsWritten = False,
    matrix: o.MatrixName = None,
    time_limit: o.OptionalTimeLimit = None,
    as_json: o.Json = False,
    latex: o.Latex = False,
) -> None:
    """Write frames over a Rayleigh channel, with a decoder's decisions, for certify.

    Example: azumaya simulate golden --constellation 16qam --receive 2 --snr 18 --frames 1000 --output run.npz
    """
    arguments = dict(locals())
    o.protect_inputs([code, constellation], [output])
    passed = ("receive", "snr", "frames", "seed", "decoder", "scale", "gain", "workers", "output")
    from proofs.decoding.stopping import stoppable

    with _limited("simulate", time_limit, as_json, output=None):
        with stoppable():
            from proofs.decoding.simulation import SimulationRun
        run = SimulationRun(o.code_from(arguments), constellation, **{key: arguments[key] for key in passed})
        with stoppable(reraise=False) as stop, closing(run):
            result = run.generate()
            if run.output and run.output.seconds_to_save >= _SECONDS_SAVING_UNDER_WATCH:
                stand_down()
            run.save()
            status = _print_simulation(arguments, result)
    raise _exit(status, stop)
