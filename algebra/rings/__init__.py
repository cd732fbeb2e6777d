"""Exact scalars and the matrices over them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from algebra.rings.coercion import register_evaluation

if TYPE_CHECKING:
    from algebra.expressions.inputs import Expression
    from algebra.rings.base import Element


def _evaluate(expression: Expression, names: Mapping[str, Element]) -> Element:
    # PARI's process imports this package too, and must start without the rest of it.
    from algebra.rings.reading.evaluation import Evaluator, exact_values

    return exact_values([expression], Evaluator(names))[0]


register_evaluation(_evaluate)
