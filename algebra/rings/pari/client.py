"""The one door to PARI. Requests and answers are nested lists of rationals, sent as JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq, fmpz

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import UndecidedError, VerificationError
from algebra.rings.pari.processes import exchange

Argument: TypeAlias = "int | fmpz | fmpq | Sequence[Argument]"
# On the wire a rational is its digits. None says that a search found nothing.
Message: TypeAlias = "str | list[Message] | None"

_LONGEST_WATCH = 1e8


def _encoded(value: Argument) -> Message:
    if isinstance(value, int | fmpz | fmpq):
        return str(fmpq(value))
    return list(map(_encoded, value))


def ask_pari(operation: str, *arguments: Argument, deadline: Deadline) -> Message:
    """Run one of the server's operations. Raises UndecidedError if there is no answer."""
    deadline.check()
    seconds = deadline.remaining + 0.01 if deadline.remaining < _LONGEST_WATCH else None
    line = exchange(json.dumps([operation, _encoded(arguments), seconds]))
    if not line:
        if not deadline.remaining:
            raise OutOfTimeError("the time limit was reached.")
        raise UndecidedError("PARI stopped without an answer; check that cypari is installed and has memory.")
    reply = json.loads(line)
    if "error" in reply:
        raise UndecidedError(f"PARI gave no answer ({reply['error'][:200]}).")
    return reply["result"]


def as_list(answer: Message) -> list[Message]:
    if not isinstance(answer, list):
        raise VerificationError("PARI's answer is not a list.")
    return answer


def as_rational(answer: Message) -> fmpq:
    if not isinstance(answer, str):
        raise VerificationError("PARI's answer is not a number.")
    return fmpq(answer)


def as_integer(answer: Message) -> int:
    value = as_rational(answer)
    if value.q != 1:
        raise VerificationError("PARI's answer is not a whole number.")
    return int(value)


def as_vector(answer: Message) -> list[fmpq]:
    return list(map(as_rational, as_list(answer)))


def as_vectors(answer: Message) -> list[list[fmpq]]:
    return list(map(as_vector, as_list(answer)))
