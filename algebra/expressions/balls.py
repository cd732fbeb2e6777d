"""Trees as Arb balls."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from flint import acb, arb

from algebra.expressions.functions import PRIMITIVES
from algebra.expressions.tree import PI, Call, Name, Node, Number, Power, Product, RootOf, Sum, fold


class BallEvaluator:
    """Evaluates trees numerically; `values` gives the names and `root` gives each `rootof`.

    A number is as wide as its uncertainty. If `numbers` is given, it is its ball there, or else exact.
    """

    def __init__(
        self,
        values: Mapping[str, acb],
        root: Callable[[RootOf], acb],
        numbers: Mapping[Number, acb] | None = None,
    ) -> None:
        self._numbers = numbers
        self.values = dict(values)
        self._root = root
        self._known: dict[Node, acb] = {}

    def __call__(self, node: Node) -> acb:
        return fold(node, self._combine, self._known)

    def _combine(self, node: Node, parts: list[acb]) -> acb:
        match node:
            case Number() if self._numbers is not None:
                return self._numbers[node] if node in self._numbers else acb(node.value)
            case Number():
                return acb(arb(node.value) + arb(0, arb(node.uncertainty or 0)))
            case Name():
                return self.values.get(node.name, acb(0, 1))
            case Sum():
                return sum(parts, acb(0))
            case Product():
                product = acb(1)
                for part in parts:
                    product *= part
                return product
            case Power():
                return parts[0] ** parts[1]
            case Call():
                return PRIMITIVES[node.function].ball(parts[0])
            case RootOf():
                return self._root(node)
        return acb.pi() if node is PI else acb(0, 1)
