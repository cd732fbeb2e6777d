"""What the hints about orders and labels share."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress

from algebra.codes.code import Code
from algebra.codes.labellings import SYSTEMS, Labelling
from algebra.codes.symbol_lists import order_text
from algebra.errors import InputError
from proofs.decoding.arrays import Floats


def best_match(agreement: Floats) -> list[int] | None:
    """For each row the column that agrees most, if that uses each column once."""
    match = agreement.argmax(axis=1).tolist()
    return match if len(set(match)) == len(match) else None


def other_labellings(current: Labelling) -> Iterator[tuple[str, Labelling]]:
    """The option for each system whose labels are new, with those labels."""
    seen = {current.order}
    for system in SYSTEMS:
        with suppress(InputError):
            labelling = current.constellation.labelling(system)
            if labelling.order not in seen:
                seen.add(labelling.order)
                yield f"--labels {system}", labelling


def order_option(order: Sequence[int], code: Code) -> str:
    if list(order) == sorted(order):
        return "(without --order)"
    text = order_text(order, code)
    return f'--order "{text}"' if set(text).isdisjoint('"$`\\!') else f"--order {shlex.quote(text)}"


def bit_order_option(columns: Sequence[int], bits: int) -> str:
    """In its shortest form."""
    pattern = list(columns[:bits])
    if list(columns) != [first + bit for first in range(0, len(columns), bits) for bit in pattern]:
        return f"--bit-order {','.join(map(str, columns))}"
    if pattern == sorted(pattern):
        return "(without --bit-order)"
    return f"--bit-order {'lsb-first' if pattern[::-1] == sorted(pattern) else ','.join(map(str, pattern))}"
