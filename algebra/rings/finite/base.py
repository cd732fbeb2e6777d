"""What Artin rings, Z/n and finite fields share."""

from __future__ import annotations

from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.rings.base import E_co, Ring
from algebra.rings.numbers.number_fields import NumberField
from algebra.values import Value


class ClosedRing(Ring[E_co], Value):
    """It never grows: numbers move into it, and it combines with no other ring. A float is its decimal."""

    level = 2

    def _join(self, other: Ring) -> Ring:
        if not isinstance(other, NumberField) and other != self:
            raise self._separate_from(other)
        return self

    def tree_of(self, value: Expression) -> tree.Node:
        return exact_node(value)
