"""Standard output, standard error and the exit codes."""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from algebra.errors import InputError, printable

if TYPE_CHECKING:
    from proofs.results import Json

DONE = 0
REFUTED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130
TERMINATED = 143

SCHEMA_VERSION = 1
# A command prints one answer, and then has little left to do but exit.
ANSWERED = threading.Event()


class Finished(Exception):
    """A command has printed its answer. Typer's own Exit also stands for Ctrl-C."""

    def __init__(self, code: int) -> None:
        self.code = code


def discard(stream: TextIO) -> None:
    """Or Python would try the same write again as it exits, and change the exit code."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def show(text: str) -> None:
    """A reader that has left, as `head` does, is no failure. A full disk is one."""
    try:
        print(text, flush=True)
        ANSWERED.set()
    except OSError as error:
        discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {str(error.strerror).lower()}.") from None


def note(message: str) -> None:
    try:
        if sys.stderr is not None:
            print(message, file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def note_error(message: str) -> None:
    note("error: " + "\n       ".join(map(printable, message.split("\n"))))


def json_text(schema: str, keys: Mapping[str, Json]) -> str:
    return json.dumps({"schema": f"azumaya.{schema}/{SCHEMA_VERSION}", **keys}, allow_nan=False)


def exit_code(truth: bool | None) -> int:
    if truth is None:
        return UNDECIDED
    return DONE if truth else REFUTED
