"""Time limits.

A search consults its `Deadline`, and keeps what it has proved when that passes. Work that has no partial
answer, such as reading a file, calls `check_time`, which lets it overrun the limit by a moment.
"""

from __future__ import annotations

import math
import numbers
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from algebra.errors import InputError, UndecidedError, quoted

DEFAULT_TIME_LIMIT = 60.0
# Seconds past the limit in which what was proved can still be put together.
GRACE = 1.5

# When the innermost `time_limited` block ends, and when its grace does.
_END: ContextVar[float] = ContextVar("end", default=math.inf)
_LAST_MOMENT: ContextVar[float] = ContextVar("last moment", default=math.inf)
# The least grace of the blocks round here.
_LEAST_GRACE: ContextVar[float] = ContextVar("least grace", default=GRACE)


class _Cut:
    """When the user ended all searches. A signal's handler sets it, which cannot set a context's variable."""

    at = math.inf


class OutOfTimeError(UndecidedError):
    """A search reached its time limit. Results report this as undecided."""


class Deadline:
    """A moment this many seconds away, or the end of the enclosing `time_limited` block if that is sooner."""

    def __init__(self, seconds: float | None = DEFAULT_TIME_LIMIT) -> None:
        if seconds is not None and not (isinstance(seconds, numbers.Real) and float(seconds) >= 0):
            raise InputError(f"the time limit must be a number of seconds, 0 or more, not {quoted(seconds)}.")
        own_end = math.inf if seconds is None else time.monotonic() + seconds
        self._end = min(own_end, _END.get())

    @property
    def remaining(self) -> float:
        return max(0.0, min(self._end, _Cut.at) - time.monotonic())

    def share(self, fraction: float) -> Deadline:
        """A deadline after this part of the remaining time."""
        return Deadline(self.remaining * fraction)

    def check(self) -> None:
        if time.monotonic() >= min(self._end, _Cut.at):
            raise OutOfTimeError("the time limit was reached.")


@contextmanager
def time_limited(seconds: float | None, grace: float = GRACE) -> Iterator[Deadline]:
    """Bound every deadline and every `check_time` that this thread meets inside the block."""
    deadline = Deadline(seconds)
    end = _END.set(deadline._end)
    last_moment = _LAST_MOMENT.set(min(deadline._end + grace, _LAST_MOMENT.get()))
    least_grace = _LEAST_GRACE.set(min(grace, _LEAST_GRACE.get()))
    try:
        yield deadline
    finally:
        _LEAST_GRACE.reset(least_grace)
        _END.reset(end)
        _LAST_MOMENT.reset(last_moment)


@contextmanager
def can_be_cut_short() -> Iterator[Callable[[], None]]:
    """Gives a function after which, until the block ends, it is as if every time limit had been reached."""

    def cut_short() -> None:
        _Cut.at = time.monotonic()

    try:
        yield cut_short
    finally:
        _Cut.at = math.inf


def check_time() -> None:
    """Stop if the enclosing `time_limited` block and its grace are over."""
    if time.monotonic() >= min(_LAST_MOMENT.get(), _Cut.at + _LEAST_GRACE.get()):
        raise OutOfTimeError("the time limit was reached.")
