"""Parts of the formulas that are written for the codes of algebras."""

from __future__ import annotations

from algebra.errors import InputError, at
from algebra.expressions import tree
from algebra.expressions.inputs import as_node
from algebra.rings.base import Element, NumberLike
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.reading.evaluation import exact_number


def root_definitions(field: NumberField) -> dict[str, tree.Node]:
    """The generators that have names, such as x and y. A code file defines each once."""
    roots = [root.node for root in reversed(field.roots) if isinstance(root.node, tree.RootOf)]
    labels = [root.label for root in roots]
    return {root.label: root for root in roots if root.label and labels.count(root.label) == 1}


def named(number: Element, definitions: dict[str, tree.Node]) -> tree.Node:
    """The number in those names."""

    def label_of(node: tree.Node) -> tree.Node | None:
        return tree.Name(node.label) if isinstance(node, tree.RootOf) and node.label in definitions else None

    return tree.replaced(number.node(), label_of)


def gain_node(gain: NumberLike) -> tree.Node:
    with at("gain"):
        if not exact_number(gain):
            raise InputError("it must not be zero.")
    return gain.node() if isinstance(gain, Element) else as_node(gain)
