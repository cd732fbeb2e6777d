"""The process that runs PARI. It reads one JSON request on each line, and answers on one line.

Numbers arrive as digits that Python converts, so no text reaches PARI's parser.
"""

import ctypes
import faulthandler
import json
import os
import select
import signal
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from cypari import pari
from cypari._pari import Gen

from algebra.rings.pari import class_fields, fields, invariants, norms, slots

Numbers: TypeAlias = "Gen | int | Sequence[Numbers] | None"
Message: TypeAlias = "str | list[Message] | None"

_STACK_BYTES = 1 << 29
_OPERATIONS: dict[str, Callable[..., Numbers]] = {
    function.__name__: function
    for function in (
        fields.prime_factors,
        fields.norm,
        fields.ideals_above,
        fields.common_valuations,
        fields.hilbert_symbols,
        fields.simplified_field,
        fields.padic_roots,
        fields.local_integers,
        fields.integral_basis,
        fields.automorphisms,
        norms.solve_norm,
        norms.relative_norm,
        slots.common_slot,
        invariants.prescribed_slots,
        class_fields.cyclic_extension,
        class_fields.units_outside,
        class_fields.solve_modulo,
        invariants.cyclic_invariants,
        invariants.local_dimensions,
    )
}


def _decoded(value: Message) -> Numbers:
    if value is None:
        return None
    if isinstance(value, list):
        return tuple(map(_decoded, value))
    number = Fraction(value)
    return pari(number.numerator) / pari(number.denominator)


def _encoded(value: Numbers) -> Message:
    if value is None:
        return None
    if isinstance(value, list | tuple):
        return list(map(_encoded, value))
    return str(value)


def _end_with(lifeline: int) -> None:
    """Exit as soon as the other end of this pipe is closed.

    No Python runs while PARI computes, neither a thread nor a signal handler, so the handler is C's _exit.
    """
    import fcntl

    library = ctypes.CDLL(None)
    library.signal(int(signal.SIGIO), library._exit)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    closed_already = select.poll()
    closed_already.register(lifeline, select.POLLIN)
    if closed_already.poll(0):
        sys.exit()


def _serve() -> None:
    sys.set_int_max_str_digits(0)
    # Whatever PARI prints must not reach the pipe of the answers.
    answers = os.fdopen(os.dup(1), "w")
    quiet = os.open(os.devnull, os.O_WRONLY)
    os.dup2(quiet, 1)
    pari.allocatemem(1 << 24, _STACK_BYTES, silent=True)
    pari.default("factor_proven", 1)
    for line in sys.stdin:
        operation, arguments, seconds = json.loads(line)
        if seconds:
            # Nothing interrupts PARI, but this watchdog ends the process.
            faulthandler.dump_traceback_later(seconds, exit=True, file=quiet)
        try:
            pari.setrand(1)
            reply = {"result": _encoded(_OPERATIONS[operation](*map(_decoded, arguments)))}
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        faulthandler.cancel_dump_traceback_later()
        print(json.dumps(reply), file=answers, flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _end_with(int(sys.argv[1]))
    _serve()
