"""The `azumaya` command."""

import gc
import io
import math
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import FrameType
from typing import Annotated

import typer

from algebra.deadline import OutOfTimeError
from algebra.errors import AzumayaError, InputError, UndecidedError, is_full_disk
from proofs.cli import (
    algebra_commands,
    code_commands,
    construct_commands,
    decoder_commands,
    design_commands,
    paper_commands,
    receiver_commands,
    statement_commands,
    watchdog,
)
from proofs.cli.help_pages import CommandList, PlainCommand, usage_advice, with_help_option
from proofs.cli.option_groups import FlatCommand
from proofs.cli.output import (
    ANSWERED,
    BAD_INPUT,
    DONE,
    INTERNAL_ERROR,
    INTERRUPTED,
    TERMINATED,
    UNDECIDED,
    Finished,
    discard,
    json_text,
    note,
    note_error,
    show,
)

_GENERATE = "Generate sharp constructions"
# Under the headings of --help, and in its order.
_COMMANDS = {
    "Verify theorems and examples symbolically": (
        statement_commands.prove,
        code_commands.relations,
        code_commands.analyze,
        design_commands.compare,
        algebra_commands.quaternion,
        algebra_commands.cyclic,
        paper_commands.paper,
    ),
    _GENERATE: (design_commands.optimize,),
    "Cross-check numeric results exactly": (
        decoder_commands.certify,
        receiver_commands.crosscheck,
        receiver_commands.curve,
        decoder_commands.simulate,
    ),
    "For all three jobs": (code_commands.codes, paper_commands.check),
}
_CONSTRUCTIONS = (
    construct_commands.anticommuting,
    construct_commands.orthogonal,
    construct_commands.largest,
    construct_commands.densest,
)

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_ECHO_SECONDS = 0.25
_SECONDS_TO_EXIT = 10.0


def _group(summary: str, epilog: str | None = None) -> typer.Typer:
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 120}
    return typer.Typer(
        cls=CommandList,
        help=summary,
        epilog=epilog,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings=settings,
    )


def _add_commands(
    group: typer.Typer, commands: Sequence[Callable[..., None]], heading: str | None = None
) -> None:
    for command in commands:
        # A statement may start with a minus sign, which is then no option.
        settings = {"ignore_unknown_options": command is statement_commands.prove}
        register = group.command(cls=PlainCommand, context_settings=settings, rich_help_panel=heading)
        register(FlatCommand(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"azumaya {version('azumaya')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Verify theorems and examples symbolically, generate sharp constructions, and cross-check numeric
    results exactly, for space-time codes and central simple algebras.
    """


def application() -> typer.Typer:
    app = _group(
        _root.__doc__ or "",
        epilog="azumaya COMMAND --help has a command's options and an example.\n\n"
        "Exit codes: 0 done, 1 a claim is refuted, 2 bad input, 3 undecided.",
    )
    app.callback()(_root)
    for heading, commands in _COMMANDS.items():
        _add_commands(app, commands, heading)
    construct = _group(
        "Build the sharp families and the densest codes, verified.\n\n"
        "Example: azumaya construct orthogonal --ell 1"
    )
    _add_commands(construct, _CONSTRUCTIONS)
    app.add_typer(construct, name="construct", rich_help_panel=_GENERATE)
    return app


def _fail(message: str, arguments: Sequence[str], code: int) -> int:
    watchdog.stand_down()
    note_error(message)
    if "--json" in arguments:
        with suppress(InputError):
            show(json_text("error", {"error": message}))
    return code


def _dispatch(arguments: Sequence[str]) -> int:
    try:
        command = typer.main.get_command(application())
        status = command.main(with_help_option(arguments), "azumaya", standalone_mode=False)
        if status == INTERRUPTED:
            raise KeyboardInterrupt
    except Finished as finished:
        return finished.code
    except watchdog.OverrunError as overrun:
        if not overrun.answer:
            raise
        watchdog.stand_down()
        cause = "interrupted" if overrun.code == INTERRUPTED else "the time limit was reached"
        note(f"{cause} before all was done or written; this much is proved.")
        show(overrun.answer)
        return overrun.code
    except SystemExit as leaving:
        # Typer answers a closed pipe with exit code 1, which here means "refuted".
        if not isinstance(leaving.__context__, BrokenPipeError):
            raise
    return DONE


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        return _dispatch(arguments)
    except InputError as error:
        return _fail(str(error), arguments, BAD_INPUT)
    except typer.TyperException as error:
        advice = usage_advice(typer.main.get_command(application()), arguments)
        return _fail(f"{error.format_message()}\n{advice}", arguments, BAD_INPUT)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("interrupted.", arguments, INTERRUPTED)
    except OutOfTimeError as error:
        return _fail(f"{error}\nThere is no answer yet; allow more time.", arguments, UNDECIDED)
    except UndecidedError as error:
        return _fail(str(error), arguments, UNDECIDED)
    except MemoryError:
        return _fail("the input needs more memory than there is.", arguments, BAD_INPUT)
    except Exception as error:
        if is_full_disk(error):
            discard(sys.stdout)
            return _fail(f"a write failed: {str(error.strerror).lower()}.", arguments, BAD_INPUT)
        # Python's own exit code for a crash is 1, which scripts would read as "refuted".
        if not isinstance(error, AzumayaError):
            sys.excepthook(type(error), error, error.__traceback__)
        return _fail(f"{error}\nThis is a bug in azumaya; no answer was given.", arguments, INTERNAL_ERROR)


class _Interrupts:
    """SIGTERM stops the work as Ctrl-C does, so that what was proved is saved."""

    def __init__(self) -> None:
        self.terminated = False
        self._last = -math.inf
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, self._interrupt)

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if number == signal.SIGTERM:
            self.terminated = True
        # A signal to the process group comes twice, since the watchdog passes its own copy on.
        # And once the answer to the first is printed, a second must not replace it.
        deaf_seconds = _SECONDS_TO_EXIT if ANSWERED.is_set() else _ECHO_SECONDS
        if time.monotonic() - self._last > deaf_seconds:
            self._last = time.monotonic()
            raise KeyboardInterrupt

    def ignore(self) -> None:
        """Python takes a while to exit, and one more signal would replace the exit code."""
        self._last = math.inf
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)


def main() -> None:
    watchdog.arm()
    interrupts = _Interrupts()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Our matrices are small, and idle BLAS threads cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large code is millions of small objects, which the collector would walk again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = INTERRUPTED
    with suppress(KeyboardInterrupt):
        code = run(sys.argv[1:])
        interrupts.ignore()
    sys.exit(TERMINATED if code == INTERRUPTED and interrupts.terminated else code)
