"""The degrees of an expression's terms in some of its names, as far as its form shows them."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.functions import REAL_LINEAR

# Stands for any degree but 0 and 1.
HIGHER = 2
_CONSTANT = frozenset({0})


class Degrees:
    """Zero has no terms, and so no degrees."""

    def __init__(self, variables: Collection[str], definitions: Mapping[str, tree.Node]) -> None:
        self._known: dict[tree.Node, frozenset[int]] = {}
        self._of_names = dict.fromkeys(variables, frozenset({1}))
        for name in in_dependency_order(definitions):
            self._of_names[name] = self(definitions[name])

    def __call__(self, node: tree.Node) -> frozenset[int]:
        return tree.fold(node, self._combined, self._known)

    def _combined(self, node: tree.Node, parts: list[frozenset[int]]) -> frozenset[int]:
        match node:
            case tree.Name():
                return self._of_names.get(node.name, _CONSTANT)
            case tree.Number() if node.value == 0:
                return frozenset()
            case tree.Sum():
                return frozenset().union(*parts)
            case tree.Product():
                degrees = _CONSTANT
                for part in parts:
                    degrees = frozenset(min(a + b, HIGHER) for a in degrees for b in part)
                return degrees
            case tree.Call() if node.function in REAL_LINEAR:
                return parts[0]
            case tree.Power() if tree.is_literally(node.exponent, 1):
                return parts[0]
        return _CONSTANT if all(part <= _CONSTANT for part in parts) else frozenset({HIGHER})
