"""Names that stand for expressions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from algebra.errors import InputError, quoted
from algebra.expressions.tree import Node, names


def in_dependency_order(definitions: Mapping[str, Node]) -> list[str]:
    """The defined names, each after those that it uses."""
    uses = {
        name: [used.name for used in names([node]) if used.name in definitions]
        for name, node in definitions.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1]
        raise InputError(
            f"{quoted(cycle[0])} is defined through itself: {quoted(' -> '.join(reversed(cycle)))}."
        ) from None


def needed_definitions(definitions: Mapping[str, Node], roots: Iterable[Node]) -> dict[str, Node]:
    """Those that the roots depend on, in their order."""
    needed = set()
    pending = [x.name for x in names(roots)]
    while pending:
        name = pending.pop()
        if name in definitions and name not in needed:
            needed.add(name)
            pending += [x.name for x in names([definitions[name]])]
    return {name: node for name, node in definitions.items() if name in needed}
