"""How text becomes an element, as in `x + "sqrt(2)"`.

Every element needs the evaluator for that, and the evaluator needs every kind of element. So the package
registers it here, and the rings do not import it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from algebra.expressions.inputs import Expression
    from algebra.rings.base import Element

Evaluation: TypeAlias = "Callable[[Expression, Mapping[str, Element]], Element]"

_evaluation: Evaluation


def register_evaluation(evaluation: Evaluation) -> None:
    global _evaluation
    _evaluation = evaluation


def evaluate(expression: Expression, names: Mapping[str, Element]) -> Element:
    """The exact value of an expression in which these names stand for these elements."""
    return _evaluation(expression, names)
