"""Mathematica's definitions of the forms f[x_] and A[1], and which names a definition depends on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from algebra.expressions import tree
from algebra.formats.notations.core.syntax import NAMING_KINDS, Term, number_in, terms_in
from algebra.formats.notations.interpreter.scopes import Function, Rules
from algebra.formats.notations.interpreter.values import Array, Value, as_scalar
from algebra.formats.notations.mathematica.lists import members

# The kind of term, since A[1] is not Subscript[A, 1]; and the whole numbers or symbols in its brackets.
Key = tuple[str, tuple[int | str, ...]]


@dataclass(frozen=True, eq=False)
class Definitions(Rules):
    """The values that a name has for particular arguments, which come first, and its rules for patterns."""

    entries: Mapping[Key, Value] = field(default_factory=dict)
    rules: tuple[tuple[str, Function], ...] = ()

    def with_entry(self, key: Key, value: Value) -> Definitions:
        return Definitions({**self.entries, key: value}, self.rules)

    def with_rule(self, kind: str, rule: Function) -> Definitions:
        """It replaces a rule with the same patterns."""
        form = (kind, _outline(rule.parameters))
        kept = (x for x in self.rules if (x[0], _outline(x[1].parameters)) != form)
        return Definitions(self.entries, (*kept, (kind, rule)))

    def as_code(self) -> Value:
        return self._code

    @cached_property
    def _code(self) -> Value:
        if self.rules:
            return self.rules[-1][1]
        by_index = {index: value for (_, index), value in self.entries.items()}
        if any(isinstance(k, str) for index in by_index for k in index) or () in by_index:
            return list(by_index.values())[-1]
        if not any(isinstance(value, tree.Node) for value in by_index.values()):
            return [by_index[index] for index in sorted(by_index)]
        # Numbers make a matrix only if all its entries are there.
        last = max(by_index)
        height, width = map(int, (1, *last)[-2:])
        if height * width != len(by_index) or not all(isinstance(x, tree.Node) for x in by_index.values()):
            return self
        if set(by_index) != set(product(*(range(1, int(length) + 1) for length in last))):
            return self
        entries = [as_scalar(by_index[index]) for index in sorted(by_index)]
        return Array(tuple(tuple(entries[i * width : (i + 1) * width]) for i in range(height)))


def _outline(patterns: tuple[Term, ...]) -> str:
    """The patterns without their names, such as _{__} for x_, {a_, b_}."""
    return "".join(f"{{{_outline(x.parts)}}}" if x.kind == "braces" else "_" for x in patterns)


def matched(patterns: tuple[Term, ...], values: list[Value]) -> dict[str, Value] | None:
    """The value of each name in the patterns, or None if the values have another structure."""
    if len(patterns) != len(values):
        return None
    found: dict[str, Value] = {}
    for pattern, value in zip(patterns, values, strict=True):
        if pattern.kind != "braces":
            found[pattern.word] = value
            continue
        inner = matched(pattern.parts, list(members(value))) if isinstance(value, Array | list) else None
        if inner is None:
            return None
        found |= inner
    return found


def pattern_names(target: Term) -> list[str]:
    return [x.word for x in terms_in(target) if x.kind == "pattern"]


def assigned_names(target: Term) -> list[str]:
    if target.kind == "braces":
        return [name for part in target.parts for name in assigned_names(part)]
    return [target.word] if target.kind in NAMING_KINDS else []


def are_distinct_entries(targets: list[Term | None]) -> bool:
    """Whether they are like A[1] and A[2], so that none replaces another."""
    indices = set()
    for target in targets:
        if target is None or target.kind not in ("apply", "subscript"):
            return False
        numbers = [number.value for number in map(number_in, target.parts) if number]
        if len(numbers) < len(target.parts):
            return False
        indices.add(tuple(numbers))
    return len(indices) == len(targets)


def local_name(declaration: Term) -> str:
    """From x or x = 1 in the first argument of Module."""
    return (declaration.parts[0] if declaration.kind == "definition" else declaration).word


def free_names(term: Term) -> Counter[str]:
    """How often each name is used in it, but not as a pattern's name or a local variable."""
    found: Counter[str] = Counter()
    pending = [(term, frozenset[str]())]
    while pending:
        term, bound = pending.pop()
        parts = term.parts
        if term.kind in NAMING_KINDS and term.word not in bound:
            found[term.word] += 1
        elif term.kind == "definition":
            bound = bound.union(pattern_names(parts[0]))
            parts = parts[1:] if parts[0].kind == "name" else parts
        elif term.kind == "module":
            declarations = parts[0].parts
            parts = parts[1:]
            pending += ((x.parts[1], bound) for x in declarations if x.kind == "definition")
            bound = bound.union(map(local_name, declarations))
        pending += ((part, bound) for part in parts)
    return found
