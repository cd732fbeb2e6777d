"""From the numbers, text and trees in a matrix's rows to elements of a ring."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted
from algebra.expressions.exact_inputs import holds_float
from algebra.expressions.inputs import Expression
from algebra.expressions.tree import Node, unknown_names
from algebra.rings.base import Element, NumberLike, Ring, common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator
from algebra.rings.reading.field_names import split_arguments

Given = TypeVar("Given", bound="Expression")
Converted = TypeVar("Converted")


def is_float(entry: NumberLike) -> bool:
    return type(entry) is not int and not isinstance(entry, Element | Node) and holds_float(entry)


def rows_in_text(text: str) -> list[list[str]] | None:
    """The entries of text such as `Matrix([[1, e], [0, 2]])`, which is how a matrix prints."""
    whole = re.fullmatch(r"Matrix\(\[(.*)\]\)|\[(.*)\]", text.strip(), re.DOTALL)
    if whole is None:
        return None
    rows = [row.strip() for row in split_arguments(whole[1] or whole[2] or "")]
    if not all(row.startswith("[") and row.endswith("]") for row in rows):
        return None
    return [split_arguments(row[1:-1]) for row in rows]


def refuse_names(rows: Sequence[Sequence[NumberLike]]) -> None:
    """A printed matrix does not say whether its e is a parameter or a quaternion."""
    trees = (x for row in converted(rows, RATIONALS.tree_of) for x in row if isinstance(x, Node))
    if names := unknown_names(trees):
        raise InputError(
            f"{quoted(names[0])} may be a parameter or a generator.",
            "Give the ring too, as in Matrix(text, M.ring), or a list of rows for parameters.",
        )


def _ring_that_names(rows: Sequence[Sequence[NumberLike]]) -> Ring:
    """The ring of the entries that are elements already, if there is text to read beside them."""
    rings = [entry.ring for row in rows for entry in row if isinstance(entry, Element)]
    has_text = any(type(x) is not int and not isinstance(x, Element) for row in rows for x in row)
    return common_ring(rings) if rings and has_text else RATIONALS


def evaluated(rows: Sequence[Sequence[NumberLike]], ring: Ring | None) -> list[list[Element]]:
    """Text is read with the names of the ring, or else of the entries that are elements already."""
    ring = ring or _ring_that_names(rows)
    trees = converted(rows, ring.tree_of)
    evaluator = Evaluator(ring.names)
    evaluator.prepare(entry for row in trees for entry in row if not isinstance(entry, Element))
    return converted(trees, evaluator)


def converted(
    rows: Sequence[Sequence[Element | Given]], convert: Callable[[Given], Converted]
) -> list[list[Element | Converted]]:
    """With integers as elements, and `convert` applied to the other entries that are not elements."""

    def entry_at(entry: Element | Given, i: int, j: int) -> Element | Converted:
        if isinstance(entry, Element):
            return entry
        if isinstance(entry, int) and not isinstance(entry, bool):
            return RATIONALS.rational(entry)
        with at(f"row {i + 1}, column {j + 1}"):
            return convert(entry)

    result = []
    for i, row in enumerate(rows):
        check_time()
        result.append([entry_at(entry, i, j) for j, entry in enumerate(row)])
    return result
