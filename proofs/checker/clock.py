"""The time limit of a check, and its progress."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
# It is called with the number of frames that are checked, and the number of all.
Progress = Callable[[int, int], None]

_END: ContextVar[float] = ContextVar("end of the check", default=math.inf)
_PROGRESS: ContextVar[Progress | None] = ContextVar("progress of the check", default=None)


class TimeLimitError(Exception):
    """The certificate was neither accepted nor rejected in time."""


@contextmanager
def limited(seconds: float, progress: Progress | None = None) -> Iterator[None]:
    token = _END.set(min(_END.get(), monotonic() + seconds))
    earlier = _PROGRESS.set(progress)
    try:
        yield
    finally:
        _PROGRESS.reset(earlier)
        _END.reset(token)


def check_time() -> None:
    if monotonic() >= _END.get():
        raise TimeLimitError(
            "the time limit was reached, so the certificate is neither accepted nor rejected."
        )


def count_frames(frames: Sequence[Item]) -> Iterator[Item]:
    progress = _PROGRESS.get()
    for done, frame in enumerate(frames):
        if progress:
            progress(done, len(frames))
        yield frame
