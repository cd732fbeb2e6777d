"""The rational multiples of pi in the arguments of exp, cos, sin and tan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from algebra.codes.descriptions import Description
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order, needed_definitions
from algebra.expressions.functions import is_angle_function
from algebra.rings.base import Element
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import Evaluator, limited_product


class Multiple(NamedTuple):
    """An angle that is `half_turns` times pi, plus a `rest` if there is one."""

    half_turns: fmpq
    rest: tree.Node | None
    # The numbers that went into the half turns and may be rounded, as far as each one alone shows.
    decimals: frozenset[tree.Number]


class _Split(NamedTuple):
    """The same for a part of an argument, in which the coefficient of pi may be complex."""

    coefficient: Element
    rest: tree.Node | None
    decimals: frozenset[tree.Number] = frozenset()


class Multiples:
    """Those of a completed description: in its `calls`, and the definitions that are `named` angles."""

    def __init__(self, description: Description) -> None:
        calls = [x for x in description.all_nodes if isinstance(x, tree.Call) and is_angle_function(x)]
        definitions = needed_definitions(description.definitions, calls)
        variables = (*description.symbol_names, *(description.parameters or ()))
        self._evaluator: Evaluator[Element] = Evaluator(parameters=variables)
        self._written_out: dict[tree.Node, tree.Node] = {}
        self._meanings: dict[str, tree.Node] = {}
        self._splits: dict[tree.Node, _Split | None] = {}
        self._named_splits: dict[str, _Split | None] = {}
        for name in in_dependency_order(definitions):
            self._named_splits[name] = self._split(definitions[name])
            self._meanings[name] = self.written_out(definitions[name])
        self.calls = {call: found for call in calls if (found := self._of_call(call))}
        named = {name: _real(split) for name, split in self._named_splits.items()}
        self.named = {name: found for name, found in named.items() if found and found.rest is None}

    def written_out(self, node: tree.Node) -> tree.Node:
        """A part of an argument, with each definition in place of its name."""

        def meaning(part: tree.Node) -> tree.Node | None:
            return self._meanings.get(part.name) if isinstance(part, tree.Name) else None

        return tree.replaced(node, meaning, self._written_out)

    def _of_call(self, call: tree.Call) -> Multiple | None:
        split = self._split(call.argument)
        if split is not None and call.function == "exp":
            split = split._replace(coefficient=split.coefficient * -imaginary_unit())
        return _real(split)

    def _split(self, node: tree.Node) -> _Split | None:
        """None if no constant multiple of pi can be taken out."""
        return tree.fold(node, self._combined, self._splits)

    def _combined(self, node: tree.Node, parts: list[_Split | None]) -> _Split | None:
        if node is tree.PI:
            return _Split(RATIONALS.one, None)
        if isinstance(node, tree.Name):
            return self._named_splits.get(node.name)
        if isinstance(node, tree.Sum) and any(parts):
            return _sum(
                [part or _Split(RATIONALS.zero, x) for x, part in zip(node.terms, parts, strict=True)]
            )
        angles = [part for part in parts if part]
        if isinstance(node, tree.Product) and len(angles) == 1:
            others = [x for x, part in zip(node.factors, parts, strict=True) if not part]
            return self._scaled(angles[0], others)
        return None

    def _scaled(self, angle: _Split, factors: Sequence[tree.Node]) -> _Split | None:
        written_out = list(map(self.written_out, factors))
        nodes = tree.walk(written_out)
        if any(map(is_angle_function, nodes)):
            return None
        coefficient = angle.coefficient
        for factor in written_out:
            try:
                value = self._evaluator.intermediate(factor)
            except InputError:
                # The building of the code reports it, with its place.
                return None
            if not isinstance(value, AlgebraicNumber):
                return None
            coefficient = limited_product(coefficient, value)
        rest = None if angle.rest is None else tree.Product((*factors, angle.rest))
        decimals = {x for x in nodes if isinstance(x, tree.Number) and x.uncertainty is not None}
        return _Split(coefficient, rest, angle.decimals | decimals)


def _sum(terms: Sequence[_Split]) -> _Split:
    coefficient = sum((term.coefficient for term in terms[1:]), terms[0].coefficient)
    rests = [term.rest for term in terms if term.rest is not None]
    decimals = frozenset(x for term in terms for x in term.decimals)
    return _Split(coefficient, tree.sum_of(rests) if rests else None, decimals)


def _real(split: _Split | None) -> Multiple | None:
    half_turns = None if split is None else split.coefficient.as_rational()
    if split is None or half_turns is None:
        return None
    return Multiple(half_turns, split.rest, split.decimals)
