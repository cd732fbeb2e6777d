"""Exact scalars and the matrices over them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from algebra.rings.coercion import register_evaluation

if TYPE_CHECKING:
    from algebra.expressions.inputs import Expression
    from algebra.rings.base import Element, Ring, Values
    from algebra.rings.scalars import Scalar


def _evaluate(expression: Expression, names: Mapping[str, Element]) -> Element:
    # PARI's process imports this package too, and must start without the rest of it.
    from algebra.rings.reading.evaluation import Evaluator, exact_values

    return exact_values([expression], Evaluator(names))[0]


def _substituting(values: Values, ring: Ring) -> Callable[[Scalar], Scalar]:
    from algebra.rings.reading.substitution import Substitution

    return Substitution(values, ring)


register_evaluation(_evaluate, _substituting)
