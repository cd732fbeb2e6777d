"""What each name in a formula stands for."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.limits import REAL_SYMBOLS
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import NAMING_KINDS, Statement, Term, terms_in
from algebra.formats.notations.interpreter.values import Opaque, Value, as_array
from algebra.rings.reading.evaluation import Evaluator


@dataclass(frozen=True)
class Scope:
    """The statement that is being evaluated, and the arguments of the function that is being applied."""

    statement: int
    arguments: Mapping[str, Any] = field(default_factory=dict)
    # Parameters without values, which are symbols whatever the file defines.
    hidden: frozenset[str] = frozenset()
    # Inside a MATLAB helper, which sees the file's other functions but none of its variables.
    sealed: bool = False
    # The values of Mathematica's Block, which hold in everything that it calls.
    dynamic: Mapping[str, Value] = field(default_factory=dict)

    def extended(self, values: Mapping[Any, Any]) -> Scope:
        return replace(self, arguments={**self.arguments, **values})


@dataclass(frozen=True)
class Function(Opaque):
    """A parameter is a name, or a list of names. A `late` body sees the definitions that hold at the call."""

    parameters: tuple[Term, ...]
    body: Term
    scope: Scope
    late: bool = False

    def scope_at(self, caller: Scope) -> Scope:
        if not self.late:
            return self.scope
        return replace(self.scope, statement=caller.statement, dynamic=caller.dynamic)


def closure(parameters: tuple[Term, ...], body: Term, scope: Scope, late: bool = False) -> Function:
    """A function whose body keeps its meaning when it is evaluated on its own, as the code."""
    names = frozenset(x.value for term in parameters for x in terms_in(term) if x.kind == "name")
    enclosed = Term("closure", body.position, (names, None if late else scope.statement), (body,))
    return Function(parameters, enclosed, scope, late)


class Rules(Opaque, ABC):
    """Several definitions that share a name."""

    @abstractmethod
    def as_code(self) -> Value:
        """The matrix, list or function that they amount to."""


def is_helper(term: Term) -> bool:
    """Whether it is a MATLAB function with a name of its own."""
    return term.kind == "function" and term.parts[0].kind == "block"


class Names(ABC):
    """A name means its latest earlier definition, or else its only later one, or else it is a symbol.

    Scalar definitions keep their names, unless those are `reserved` for symbols.
    """

    def __init__(self, parser: Parser, statements: list[Statement], reserved: Collection[str] = ()) -> None:
        self.parser, self.statements, self.reserved = parser, statements, {*reserved, *tree.CONSTANTS}
        self.definitions: dict[str, tree.Node] = {}
        # The name in the text of each definition.
        self.written_names: dict[str, str] = {}
        self.free: dict[str, tree.Name] = {}
        self.used: set[int] = set()
        # Undefined names that stand for vectors of symbols.
        self.vectors: dict[str, Any] = {}
        self._values: dict[int, dict[str | None, Any]] = {}
        self._open: list[int] = []
        self._numbers = Evaluator(parameters=())
        self._varies: dict[tree.Node, tuple[bool, bool, bool]] = {}
        self._plain = {s.target.value for s in statements if s.target and s.target.kind == "name"}
        self._defining: dict[str, list[int]] = defaultdict(list)
        for number, statement in enumerate(statements):
            for name in self._targets(statement.target) if statement.target else ():
                self._defining[name].append(number)

    @abstractmethod
    def evaluate(self, term: Term, scope: Scope) -> Any: ...

    @abstractmethod
    def _assigned(self, target: Term, term: Term, scope: Scope) -> dict[str | None, Any]:
        """The value that an equation gives to each name on its left side."""

    def _key(self, term: Term) -> str | None:
        """Papers define barred names and values such as sigma(theta) as names of their own."""
        inner = term.parts[0].value if len(term.parts) == 1 and term.parts[0].kind == "name" else None
        if term.kind == "call" and term.value == "bar" and inner:
            return f"{inner}bar"
        if term.kind == "apply" and inner in self._plain and self.parser.multiplies_brackets:
            return f"{term.value}_of_{inner}"
        return term.value if term.kind == "name" else None

    def _targets(self, target: Term) -> list[str]:
        if (key := self._key(target)) or target.kind in ("apply", "member", "part", "subscript"):
            return [key or target.value]
        if target.kind in ("matrix", "row", "braces") or target.value == "transpose":
            return [name for part in target.parts for name in self._targets(part)]
        raise self.parser.source.error(
            target.position, "only a name, an entry or a vector of names can be defined."
        )

    def values_of(self, number: int) -> dict[str | None, Any]:
        """What a statement defines, by name; under None if it has no left side."""
        values = self._values_of(number)
        return {name: x.as_code() if isinstance(x, Rules) else x for name, x in values.items()}

    def _values_of(self, number: int) -> dict[str | None, Any]:
        if number not in self._values:
            if number in self._open:
                raise InputError("the definitions here depend on each other in a circle.")
            self._open.append(number)
            target, term = self.statements[number]
            try:
                found = (
                    self._assigned(target, term, Scope(number))
                    if target
                    else {None: self.evaluate(term, Scope(number))}
                )
            except InputError as error:
                raise self.parser.source.placed(error, (target or term).position) from None
            self._values[number] = {name: self._named(name, value) for name, value in found.items()}
            self._open.pop()
        return self._values[number]

    def _named(self, name: str | None, value: Any) -> Any:
        if name is None or not isinstance(value, tree.Node):
            return value
        key = (
            name
            if name not in self.reserved and name not in self.definitions
            else f"{name}_{len(self.definitions)}_"
        )
        self.definitions[key] = value
        self.written_names[key] = name
        return tree.Name(key)

    def defined(self, name: str, scope: Scope, later: bool = True) -> Any:
        """The value of a name, or None."""
        if name in scope.arguments:
            return scope.arguments[name]
        if name in scope.hidden:
            return self.vectors.get(name)
        if name in scope.dynamic:
            return scope.dynamic[name]
        if scope.sealed:
            return self._seen_from_helper(name) if later else None
        numbers = self._defining.get(name, [])
        if place := bisect_left(numbers, scope.statement):
            number = numbers[place - 1]
        elif not (numbers and later) or self._has_earlier_meaning(name, numbers[0]):
            return self.vectors.get(name)
        elif len(numbers) > 1 and self._is_redefined(numbers):
            raise InputError(
                f"{quoted(name)} is defined more than once further down.", "Define it before it is used."
            )
        else:
            number = numbers[-1]
        self.used.add(number)
        return self._values_of(number)[name]

    def _is_redefined(self, numbers: list[int]) -> bool:
        """Whether one of these statements replaces the whole of what another defined."""
        targets = (self.statements[number].target for number in numbers[1:])
        return any(x and (self._key(x) or x.kind in ("matrix", "braces")) for x in targets)

    @property
    def defining(self) -> Mapping[str, list[int]]:
        """The numbers of the statements that define each name."""
        return self._defining

    def names_helper(self, name: str) -> bool:
        return any(is_helper(self.statements[number].value) for number in self._defining.get(name, []))

    def _seen_from_helper(self, name: str) -> Any:
        if self.names_helper(name):
            return self.defined(name, Scope(len(self.statements)))
        is_built_in = name in ("i", "j", *self.parser.constants, *self.parser.functions)
        if not is_built_in and (name in self._defining or name in self.parser.arguments):
            raise InputError(
                f"a function does not see the variable {quoted(name)} outside it.", "Pass it as an argument."
            )
        return None

    def _has_earlier_meaning(self, name: str, number: int) -> bool:
        """Whether the name means something before its first definition, as in s = 2*s."""
        value = self.statements[number].value
        if is_helper(value) or value.kind == "delayed":
            return False
        if self.parser.is_program and name in ("i", "j", *self.parser.constants):
            return True
        if self.parser.runs_scripts and name in self.parser.arguments:
            return True
        return any(x.value == name for x in terms_in(value) if x.kind in NAMING_KINDS)

    def symbol(self, name: str, declared: bool = False) -> tree.Name:
        """Unless it is `declared` as a symbol, i or j may still be the imaginary unit."""
        # Some of these may turn out to be parameters, or unused.
        REAL_SYMBOLS.enforce(len(self.free) // 4, "the formula")
        real: bool | None = bool({name, re.sub(r"[0-9]+$", "*", name)} & self.parser.real_names)
        if not real and (not declared if name in ("i", "j") else not self.parser.real_names):
            real = None
        symbol = self.free.setdefault(name, tree.Name(name, real))
        if name in ("i", "j") and symbol.real != real:
            raise InputError(f"{name} is both the imaginary unit and a symbol.", "Write 1i for the unit.")
        return symbol

    def _is_definition(self, node: tree.Name) -> bool:
        return node.name in self.definitions and node is not self.free.get(node.name)

    def _flags(self, node: tree.Node, children: list[tuple[bool, bool, bool]]) -> tuple[bool, bool, bool]:
        """Whether it has a rounded number, a symbol outside angles, and a symbol anywhere."""
        if isinstance(node, tree.Name):
            if self._is_definition(node):
                return tree.fold(self.definitions[node.name], self._flags, self._varies)
            return False, not node.may_be_imaginary_unit, not node.may_be_imaginary_unit
        rounded, outside, anywhere = (any(child[k] for child in children) for k in range(3))
        return (
            rounded or (isinstance(node, tree.Number) and bool(node.uncertainty)),
            outside and not tree.is_angle_function(node),
            anywhere,
        )

    def flags(self, node: tree.Node) -> tuple[bool, bool]:
        """Whether it is anything but an exact constant, and whether it has a symbol outside angles."""
        rounded, outside, anywhere = tree.fold(node, self._flags, self._varies)
        return rounded or anywhere, outside

    def has_symbols(self, value: Any) -> bool:
        return any(self.flags(x)[1] for x in as_array(value).by_columns())

    def is_number(self, node: tree.Node) -> bool:
        """Whether it has no undefined name, not even in an angle."""
        return not tree.fold(node, self._flags, self._varies)[2]

    def constant(self, node: tree.Node) -> Any:
        """Its exact value, or None if it has a symbol or a rounded number."""
        return None if self.flags(node)[0] else self.as_written(node)

    def as_written(self, node: tree.Node) -> Any:
        """Its value with decimals taken at their word, or None if it has a symbol."""
        if not self.is_number(node):
            return None
        for name in (x.name for x in tree.names([node]) if self._is_definition(x)):
            if name not in self._numbers.values:
                self._numbers.values[name] = self.as_written(self.definitions[name])
        return self._numbers.intermediate(node)
