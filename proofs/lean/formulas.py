"""The parts of a code's formula that Lean can follow, and the constants among them."""

from __future__ import annotations

from collections import Counter

from algebra.codes.building import form_evaluator
from algebra.codes.descriptions import Description, Entry
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order
from algebra.expressions.functions import REAL_LINEAR
from algebra.rings.scalars import Scalar

# Past these, the multiplied-out matrices are easier on Lean than the formula is.
_MOST_NODES = 3000
_MOST_DEPTH = 60
_MOST_DIVISORS = 12
_MOST_EXPONENT = 16


class UnfitFormulaError(InputError):
    """The formula cannot be shown as it stands."""


class FormulaParts:
    """The parts of a code's formula. Lean follows its arithmetic, and takes any other part as a constant."""

    def __init__(self, description: Description) -> None:
        self.description = description
        self.symbols = () if description.is_basis else description.symbol_names
        self._evaluator = form_evaluator(description)
        self.constants: dict[tree.Node, Scalar] = {}
        self.divisors: dict[tree.Node, Scalar] = {}
        self.uses: Counter[tree.Node] = Counter()
        self._spelled: dict[str, tree.Node] = {}
        self._of_name: dict[str, tree.Node] = {}
        # What each part is made of. It stands after those.
        self.operands: dict[tree.Node, list[tree.Node]] = {}
        self.grids = (
            [description.grids[k] for k in description.kept] if description.is_basis else description.grids
        )
        for entry in self.entries:
            if isinstance(entry, tree.Node):
                self._visit(entry, 0)
        if (
            len({str(value) for value in self.divisors.values() if value.as_rational() is None})
            > _MOST_DIVISORS
        ):
            raise UnfitFormulaError("it has too many divisors.")

    @property
    def entries(self) -> list[Entry]:
        return [entry for grid in self.grids for row in grid for entry in row]

    def _value(self, node: tree.Node) -> Scalar:
        value = self._evaluator.form_or_constant(node)
        if not isinstance(value, Scalar):
            raise UnfitFormulaError("it computes with an angle outside a function.")
        return value

    def _is_arithmetic(self, node: tree.Node) -> bool:
        if isinstance(node, tree.Power):
            exponent = node.exponent
            if not isinstance(exponent, tree.Number) or exponent.value.q != 1:
                return False
            is_in_reach = 0 < abs(exponent.value) <= _MOST_EXPONENT
            return is_in_reach and (exponent.value > 0 or self._value(node.base).as_number() is not None)
        if isinstance(node, tree.Call):
            return node.function in REAL_LINEAR
        return isinstance(node, tree.Number | tree.Sum | tree.Product)

    def _names_a_constant(self, definition: tree.Node) -> bool:
        """As in t = 2*cos(pi/7), which is best given as a whole."""
        factors = definition.factors if isinstance(definition, tree.Product) else [definition]
        others = [factor for factor in factors if not isinstance(factor, tree.Number)]
        return len(others) == 1 and not (isinstance(others[0], tree.Name) or self._is_arithmetic(others[0]))

    def _operands(self, node: tree.Node) -> list[tree.Node]:
        if isinstance(node, tree.Name) and node.name in self.symbols:
            return []
        if isinstance(node, tree.Name) and node.name in self.description.definitions:
            definition = self.description.definitions[node.name]
            if not self._names_a_constant(definition):
                return [definition]
        elif isinstance(node, tree.Power) and self._is_arithmetic(node):
            if exponent_of(node) < 0:
                self.divisors[node] = self._value(node.base) ** -exponent_of(node)
            return [node.base]
        elif self._is_arithmetic(node):
            return list(node.children)
        self.constants[node] = self._value(node)
        return []

    def one_node(self, node: tree.Node) -> tree.Node:
        """Each use of a name is a node of its own. One of them stands for all."""
        return self._of_name.setdefault(node.name, node) if isinstance(node, tree.Name) else node

    def _visit(self, node: tree.Node, depth: int) -> None:
        node = self.one_node(node)
        self.uses[node] += 1
        if node in self.operands:
            return
        if depth > _MOST_DEPTH or len(self.operands) > _MOST_NODES:
            raise UnfitFormulaError("it is too long.")
        operands = self._operands(node)
        for operand in operands:
            self._visit(operand, depth + 1)
        self.operands[node] = list(map(self.one_node, operands))

    def spelled(self, node: tree.Node) -> tree.Node:
        """With definitions in place of names, as the statement lacks those that only a constant uses."""
        definitions = self.description.definitions
        if not self._spelled:
            for name in in_dependency_order(definitions):
                self._spelled[name] = tree.replaced(definitions[name], self._spelling_of)
        return tree.replaced(node, self._spelling_of)

    def _spelling_of(self, node: tree.Node) -> tree.Node | None:
        return self._spelled.get(node.name) if isinstance(node, tree.Name) else None

    def defined_name(self, node: tree.Node) -> str | None:
        return (
            node.name if isinstance(node, tree.Name) and node.name in self.description.definitions else None
        )


def exponent_of(node: tree.Power) -> int:
    assert isinstance(node.exponent, tree.Number)
    return int(node.exponent.value.p)
