"""From the numbers, text and trees in a matrix's rows to elements of a ring."""

from collections.abc import Callable
from typing import Any

from algebra.deadline import check_time
from algebra.errors import at
from algebra.expressions.exact_inputs import holds_float
from algebra.expressions.tree import Node
from algebra.rings.base import Element, Ring, common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator


def is_float(entry: object) -> bool:
    return type(entry) is not int and not isinstance(entry, Element | Node) and holds_float(entry)


def evaluated(rows: list[list[Any]], ring: Ring | None) -> list[list[Any]]:
    """Text is read with the names of the ring, or else of the entries that are elements already."""
    if ring is None:
        rings = [entry.ring for row in rows for entry in row if isinstance(entry, Element)]
        has_text = any(type(x) is not int and not isinstance(x, Element) for row in rows for x in row)
        ring = common_ring(rings) if rings and has_text else RATIONALS
    convert_entries(rows, ring.tree_of)
    evaluator = Evaluator(ring.names)
    evaluator.prepare(entry for row in rows for entry in row if not isinstance(entry, Element))
    convert_entries(rows, evaluator)
    return rows


def convert_entries(rows: list[list[Any]], convert: Callable[[Any], object]) -> None:
    for i, row in enumerate(rows):
        check_time()
        for j, entry in enumerate(row):
            if not isinstance(entry, Element):
                with at(f"row {i + 1}, column {j + 1}"):
                    row[j] = RATIONALS.rational(entry) if type(entry) is int else convert(entry)
