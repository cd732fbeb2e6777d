"""A line on standard error that shows how far a run is, if that is a terminal. Only then is Rich imported."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from algebra.errors import printable
from proofs.progress import Watcher

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

STARTING = "starting (the first run compiles the search)"
_REFRESHES_PER_SECOND = 5
_SECONDS_BEFORE_A_BAR = 0.5


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _console() -> Console:
    from rich.console import Console

    class ConsoleWithCursor(Console):
        """It never hides the cursor, since a process that is killed could not show it again."""

        def show_cursor(self, show: bool = True) -> bool:
            return False

    return ConsoleWithCursor(file=sys.stderr)


def _line(with_bar: bool) -> Progress:
    """It is erased at the end. The thread that redraws it would not survive the fork in `bounded`."""
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    return Progress(
        BarColumn(20) if with_bar else SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        TimeElapsedColumn(),
        console=_console(),
        refresh_per_second=_REFRESHES_PER_SECOND,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )


@contextmanager
def frame_progress() -> Iterator[Callable[[int], None] | None]:
    """Gives a function to call with the number of frames so far."""
    if not _on_terminal():
        yield None
        return
    progress = _line(with_bar=False)
    task = progress.add_task(STARTING, total=None)

    def count(frames: int) -> None:
        progress.update(task, completed=frames)
        speed = progress.tasks[0].speed
        rate = f", {speed:,.0f} a second" if speed else ""
        progress.update(task, description=f"{frames:,} frames{rate}")

    with progress:
        yield count


@contextmanager
def share_progress(start: str, noun: str) -> Iterator[Callable[[float, int], None] | None]:
    """A bar. Gives a function to call with how many things are done, and how many there are."""
    if not _on_terminal():
        yield None
        return
    progress = _line(with_bar=True)
    task = progress.add_task(start, total=None)

    def show(done: float, total: int) -> None:
        progress.update(task, completed=done, total=total, description=f"{int(done):,} of {total:,} {noun}")

    with progress:
        yield show


@contextmanager
def search_progress() -> Iterator[Watcher | None]:
    """A bar for what `show_progress` is told. It appears only once the work has taken a moment."""
    if not _on_terminal():
        yield None
        return
    first_shown = time.monotonic() + _SECONDS_BEFORE_A_BAR
    lines: list[Progress] = []
    with ExitStack() as stack:

        def show(words: str, share: float | None) -> None:
            if not lines and time.monotonic() >= first_shown:
                lines.append(stack.enter_context(_line(with_bar=True)))
                lines[0].add_task("", total=None)
            for line in lines:
                line.tasks[0].total = None if share is None else 1
                # A full bar would stop the clock, though other searches may follow.
                line.update(line.task_ids[0], description=printable(words), completed=min(share or 0, 0.999))

        yield show


def erase_progress() -> None:
    """Clear the line that a killed process may have left, so that the answer starts on an empty one."""
    if not _on_terminal():
        return
    from rich.control import Control
    from rich.segment import ControlType

    whole_line = 2
    with suppress(OSError):
        _console().control(Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, whole_line)))
