"""How text becomes an element, as in `x + "sqrt(2)"`, and how a parameter takes a value.

Every element needs the evaluator for that, and the evaluator needs every kind of element. So the package
registers these here, and the rings do not import them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from algebra.expressions.inputs import Expression
    from algebra.rings.base import Element, Ring, Values
    from algebra.rings.scalars import Scalar

Evaluation: TypeAlias = "Callable[[Expression, Mapping[str, Element]], Element]"
Substituting: TypeAlias = "Callable[[Values, Ring], Callable[[Scalar], Scalar]]"

_evaluation: Evaluation
_substituting: Substituting


def register_evaluation(evaluation: Evaluation, substituting: Substituting) -> None:
    global _evaluation, _substituting
    _evaluation = evaluation
    _substituting = substituting


def evaluate(expression: Expression, names: Mapping[str, Element]) -> Element:
    """The exact value of an expression in which these names stand for these elements."""
    return _evaluation(expression, names)


def substitution(values: Values, ring: Ring) -> Callable[[Scalar], Scalar]:
    """The map that gives parameters these values, in which text may use the ring's names."""
    return _substituting(values, ring)
