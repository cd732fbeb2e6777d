"""Ball computations that are repeated with more bits until they settle."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

from flint import acb, arb, ctx

from algebra.deadline import check_time


def rising_precision() -> Iterator[int]:
    """Bit counts for a ball computation that is known to settle."""
    for step in itertools.count():
        check_time()
        yield 64 << step


def refined(enclosure: Callable[[], acb], bits: int) -> acb:
    """A ball whose radius is at most 2**-bits of its modulus."""
    for precision in rising_precision():
        with ctx.workprec(bits + precision):
            ball = enclosure()
            if ball.is_finite() and ball.rel_accuracy_bits() > bits:
                break
    return ball


def settled_floor(enclosure: Callable[[], arb]) -> int:
    """The floor of a real number that is known not to be an integer."""
    for precision in rising_precision():
        with ctx.workprec(precision):
            floor = enclosure().floor().unique_fmpz()
        if floor is not None:
            break
    return int(floor or 0)
