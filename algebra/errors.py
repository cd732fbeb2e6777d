"""The errors that azumaya raises."""

from __future__ import annotations

import errno
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import SupportsIndex, TypeGuard, TypeVar

MOST_NAMED = 8
Item = TypeVar("Item")


class AzumayaError(Exception):
    """The base class of every error that azumaya raises. Errors pickle, so they can cross processes.

    >>> from algebra import exact
    >>> try:
    ...     exact("1/0")
    ... except AzumayaError as error:
    ...     print(error)
    "1/0" divides by zero.
    """

    def __reduce__(self) -> tuple[object, ...]:
        # Python would call the class on `args`, which a subclass's own __init__ may not take.
        return _restored, (type(self), self.args), vars(self)


def _restored(kind: type[AzumayaError], args: tuple[object, ...]) -> AzumayaError:
    return kind.__new__(kind, *args)


class InputError(AzumayaError, ValueError):
    """Bad input: its `cause`, the `remedy`, and its `place` from the outside in.

    >>> from algebra import load_code
    >>> try:
    ...     load_code([["a", "a*b"]])
    ... except InputError as error:
    ...     print(error.place, error.cause)
    ['matrix row 1, column 2'] "a*b" is not linear in the symbols.
    """

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.place: list[str] = []

    def __copy__(self) -> InputError:
        """An error that is kept is raised as a copy, since each handler may add to its place."""
        copied = type(self).__new__(type(self), *self.args)
        vars(copied).update(vars(self), place=list(self.place))
        return copied

    def __str__(self) -> str:
        message = self.cause
        if self.place:
            message = f"{', '.join(self.place)}: {message}"
        if self.remedy:
            message += f"\n{self.remedy}"
        return message


class LimitError(InputError):
    """The input is past a documented limit.

    >>> from algebra import exact
    >>> exact("10^20000")
    Traceback (most recent call last):
    algebra.errors.LimitError: a number in the expression is past the limit of 10,000 digits.
    """

    # Which limit, for a caller that has another way round one of them.
    _limit: object = None


class NotInvertibleError(InputError, ZeroDivisionError):
    """A division by zero, by a zero divisor or by a singular matrix.

    >>> from algebra import exact
    >>> exact("1/(sqrt(4) - 2)")
    Traceback (most recent call last):
    algebra.errors.NotInvertibleError: "1/(sqrt(4) - 2)" divides by zero.
    """


class SteeringError(InputError):
    """Bad input whose kind tells a reader what to try next. It leaves the reader as a plain `InputError`."""


class UndecidedError(AzumayaError):
    """A question has no proved answer: a search gave up, or a result without a verdict was used as one."""


class VerificationError(AzumayaError):
    """An answer failed its own exact check and was withheld. This is a bug in azumaya."""


def is_full_disk(error: BaseException) -> TypeGuard[OSError]:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place of any bad input that is found inside the block."""
    try:
        yield
    except InputError as error:
        error.place.insert(0, place)
        raise


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def shortened(text: object, width: int = 60) -> str:
    """Users' text for a message: on one line, and short."""
    if type(text) is int:
        from flint import fmpz

        # Python refuses to print an integer of thousands of digits.
        text = fmpz(text)
    line = printable(str(text)[: width + 1])
    return line if len(line) <= width else f"{line[: width - 3]}..."


def quoted(text: object, width: int = 60) -> str:
    """As `shortened`, in quotes."""
    return f'"{shortened(text, width)}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that proposes the nearest known word, or nothing."""
    from difflib import get_close_matches

    by_spelling = {name.lower(): name for name in known}
    close = get_close_matches(word[:100].lower(), by_spelling, n=1, cutoff=0.7)
    return f"Did you mean {quoted(by_spelling[close[0]])}? " if close else ""


def first_few(items: Sequence[Item], rest: str = "", name: Callable[[Item], str] = str) -> str:
    """The names of the first items, for a message. If there are more, `rest` follows, with {} for how many.

    >>> first_few(range(10), " and {} more")
    '0, 1, 2, 3, 4, 5, 6, 7 and 2 more'
    """
    shown = ", ".join(map(name, items[:MOST_NAMED]))
    left_out = len(items) - MOST_NAMED
    return shown + rest.format(left_out) if left_out > 0 else shown


def whole_number(value: object, subject: str, least: int = 0) -> int:
    """An argument that has to be an integer."""
    # Asking a protocol is slow, so `int` comes first.
    if isinstance(value, bool) or not isinstance(value, (int, SupportsIndex)) or int(value) < least:
        raise InputError(f"{subject} must be a whole number, {least} or more, not {quoted(value)}.")
    return int(value)
