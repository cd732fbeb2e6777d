"""Mathematica's rules for names: when a definition binds, and what Module, With and Block make local."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import ProductTerm, Statement, Term, TreeTerm, as_term, terms_in
from algebra.formats.notations.interpreter.formulas import Formulas
from algebra.formats.notations.interpreter.scopes import Function, Scope, closure
from algebra.formats.notations.interpreter.values import Array, Calculator, Opaque, Value
from algebra.formats.notations.mathematica.definitions import (
    Definitions,
    Key,
    are_distinct_entries,
    assigned_names,
    free_names,
    local_name,
    matched,
    pattern_names,
)
from algebra.formats.notations.mathematica.lists import ListFunctions, members

# The value of a local variable before it is assigned.
_UNSET = Opaque()
_PROTECTED = ("I", "E", "Pi", "Degree", "GoldenRatio")
_DEFINE_FIRST = "Define it before it is used."


def _as_names(pattern: Term) -> Term:
    if pattern.kind == "pattern":
        return replace(pattern, kind="name")
    if pattern.kind != "braces":
        raise InputError("the arguments of a definition are all patterns such as x_, or none is.")
    return replace(pattern, parts=tuple(map(_as_names, pattern.parts)))


def _entries(value: Value) -> list[tree.Node]:
    if isinstance(value, Array | list):
        return [x for member in members(value) for x in _entries(member)]
    return [value] if isinstance(value, tree.Node) else []


class MathematicaFormulas(Formulas):
    """A name that is defined with := holds a `Function` without parameters."""

    functions: ListFunctions

    def __init__(
        self,
        parser: Parser,
        statements: list[Statement],
        calculator: Calculator,
        reserved: Collection[str] = (),
    ) -> None:
        super().__init__(parser, statements, calculator, reserved)
        self._names_in = [free_names(as_term(statement)) for statement in statements]
        self._end = len(statements)
        # The kind of term in which each indexed symbol was first written.
        self._index_forms: dict[str, str] = {}
        self._mentions: Counter[str] = Counter()
        for names in self._names_in:
            self._mentions.update(names)
        terms = (x for statement in statements for x in terms_in(statement.value))
        blocks = (x for x in terms if (x.kind, x.word) == ("module", "Block"))
        self._changing = {local_name(x) for block in blocks for x in block.parts[0].parts}
        for name, numbers in self._defining.items():
            if numbers[1:] and not are_distinct_entries([statements[k].target for k in numbers]):
                self._changing.add(name)
        # Names that were used above their definitions, with their values.
        self._used_early: dict[str, Value] = {}
        self._local_symbols: set[str] = set()

    def _built_in_functions(self) -> ListFunctions:
        return ListFunctions(self.calculator, self.constant, self.as_written)

    def _reached(self, names: Iterable[str], statement: int) -> dict[str, bool]:
        """The names that these depend on, and whether each had no value yet where it was used."""
        found: dict[str, bool] = {}
        pending = [(name, statement) for name in names]
        seen = set(pending)
        while pending:
            name, place = pending.pop()
            numbers = self._defining.get(name, [])
            earlier = [number for number in numbers if number < place]
            found[name] = found.get(name, False) or not earlier
            for number in earlier or numbers:
                self.calculator.spend(1)
                is_late = self.statements[number].value.kind == "delayed"
                inner = self._names_in[number].keys() - {name}
                new = {(x, place if is_late else number) for x in inner} - seen
                seen |= new
                pending += new
        return found

    def _lookup(self, name: str, scope: Scope) -> Value | None:
        value = self.defined(name, scope)
        if value is _UNSET:
            raise InputError(f"the local variable {quoted(name)} is used before it has a value.")
        is_global = name not in scope.arguments and name not in scope.dynamic
        if value is not None and is_global and self._defining[name][0] >= scope.statement:
            self._used_early[name] = value
            if isinstance(value, Function | Definitions):
                self._check_settled(name, scope)
        if isinstance(value, Function):
            return self.evaluate(value.body, value.scope_at(scope))
        return value

    def _check_settled(self, name: str, scope: Scope) -> None:
        """A rule that comes after its use is applied at a time that the text does not show."""
        if changing := self._changing & self._reached([name], scope.statement).keys() - {name}:
            raise InputError(
                f"{quoted(name)} is defined further down, and the value of {quoted(min(changing))} changes.",
                _DEFINE_FIRST,
            )

    def _check_threading(self, terms: Sequence[Term], values: Sequence[Value], scope: Scope) -> None:
        """A name without a value yet is put into every entry of a list, even if it becomes a list itself."""
        early = {name for name, value in self._used_early.items() if isinstance(value, Array | list)}
        early = {name for name in early if self._defining[name][0] >= scope.statement}
        lists = [term for term, value in zip(terms, values, strict=True) if isinstance(value, Array | list)]
        if not (early and lists[1:]):
            return
        waiting = [early & self._reached(free_names(term), scope.statement).keys() for term in lists]
        if any(waiting) and not all(waiting):
            name = min(name for names in waiting for name in names)
            raise InputError(f"{quoted(name)} is not a list yet where it meets one.", _DEFINE_FIRST)

    def _operands(self, term: Term, scope: Scope) -> list[Value]:
        values = super()._operands(term, scope)
        if not isinstance(term, ProductTerm) or term.operators[0] in (".*", "./"):
            self._check_threading(term.parts, values, scope)
        return values

    def _entry_key(self, term: Term, values: Sequence[Value]) -> Key | None:
        """None unless all the values are whole numbers or symbols."""
        index: list[int | str] = []
        for value in values:
            if isinstance(value, tree.Name) and value is self.free.get(value.name):
                index.append(value.name)
            elif isinstance(value, tree.Node) and (number := self.functions.whole_number(value)) is not None:
                index.append(number)
            else:
                return None
        return term.kind, tuple(index)

    def _fix(self, index: Sequence[Value]) -> None:
        """With other values, another entry of a definition would have been chosen."""
        self.functions.fixed += [value for value in index if isinstance(value, tree.Node)]

    def _value_to_store(self, term: Term, scope: Scope) -> Value:
        if term.kind != "delayed":
            return self.evaluate(term, scope)
        body = term.parts[0]
        # An unused function is evaluated after the last statement.
        target, value = self.statements[min(scope.statement, self._end - 1)]
        reached = self._reached(free_names(body), scope.statement)
        if target is None or value is not term or not self._changing.isdisjoint(reached):
            return closure((), body, scope, late=True)
        # Nothing in it ever changes, so it is an ordinary definition, which can be given another value.
        needs_own_entries = target.kind != "name" and target.word in reached
        return self.evaluate(body, scope if needs_own_entries else Scope(self._end))

    def _rule(self, target: Term, term: Term, scope: Scope) -> Function:
        parameters = tuple(map(_as_names, target.parts))
        names = pattern_names(target)
        if len(set(names)) != len(names):
            raise InputError("a pattern is read only once in a definition.")
        if term.kind == "delayed":
            return closure(parameters, term.parts[0], scope, late=True)
        # After =, the right side is worked out at once, and the patterns bind the symbols left in it.
        others = self._reached(free_names(term).keys() - names, scope.statement)
        for name in names:
            if others.get(name) or self.defined(name, scope, later=False) is not None:
                raise InputError(
                    f"after =, the meaning of the pattern {name}_ depends on the definitions above.",
                    "Define the function with :=, and write its body out.",
                )
        return closure(parameters, term, replace(scope, arguments=dict(scope.arguments)))

    def _defined_for_arguments(self, target: Term, term: Term, scope: Scope) -> Definitions:
        old = self.defined(target.word, scope, later=False)
        if old is None or old is _UNSET:
            old = Definitions()
        if not isinstance(old, Definitions):
            raise InputError(f"{quoted(target.word)} has a value, so its parts take double brackets.")
        self.calculator.spend(len(old.entries) // 16 + len(old.rules))
        if pattern_names(target):
            return old.with_rule(target.kind, self._rule(target, term, scope))
        values = self._parts(target, scope)
        key = self._entry_key(target, values)
        if key is None:
            raise InputError("a definition takes patterns such as x_, whole numbers or symbols.")
        self._fix(values)
        return old.with_entry(key, self._value_to_store(term, scope))

    def _assigned(self, target: Term, term: Term, scope: Scope) -> dict[str, Value]:
        """The new value of each name on the left side."""
        for name in assigned_names(target):
            if name in _PROTECTED or name in self.parser.functions.keys() - {"N"}:
                raise InputError(f"Mathematica does not let {quoted(name)} be defined.", "Use another name.")
        if target.kind == "name":
            return {target.word: self._value_to_store(term, scope)}
        if target.kind in ("apply", "subscript"):
            return {target.word: self._defined_for_arguments(target, term, scope)}
        if term.kind == "delayed":
            raise InputError(":= is read only for a name or a function.")
        value = self.evaluate(term, scope)
        if target.kind == "part":
            old = self.defined(target.word, scope, later=False)
            if not isinstance(old, Array | list):
                raise InputError(f"{quoted(target.word)} is not a list, so no part of it can be assigned.")
            return {target.word: self.functions.with_part(old, self._parts(target, scope), value)}
        if any(x.kind not in ("braces", "name") for x in terms_in(target)):
            raise InputError("only plain names can share the left side.")
        found = matched((target,), [value])
        if found is None:
            raise InputError("the two sides are lists of different shapes.")
        return found

    def _by_definitions(self, definitions: Definitions, term: Term, scope: Scope) -> Value:
        values = self._parts(term, scope)
        key = self._entry_key(term, values)
        if definitions.entries:
            self._fix(values)
        if key is not None and key in definitions.entries:
            entry = definitions.entries[key]
            if isinstance(entry, Function):
                return self.evaluate(entry.body, entry.scope_at(scope))
            return entry
        rules = [rule for kind, rule in definitions.rules if kind == term.kind]
        attempts = ((rule, matched(rule.parameters, values)) for rule in rules)
        matches = [(rule, found) for rule, found in attempts if found is not None]
        if matches[1:]:
            raise InputError(f"several definitions of {quoted(term.word)} fit these arguments.", "Keep one.")
        if matches:
            rule, found = matches[0]
            return self.evaluate(rule.body, rule.scope_at(scope).extended(found))
        if rules or key is None or any(isinstance(x, str) for x in key[1]):
            raise InputError(
                f"no definition of {quoted(term.word)} fits these arguments.",
                "A pattern such as x_ stands for any one argument.",
            )
        return self._undefined_entry(term, scope)

    def _undefined_entry(self, term: Term, scope: Scope) -> Value:
        symbol = self.indexed_symbol(term)
        if self._index_forms.setdefault(symbol.name, term.kind) != term.kind:
            raise InputError(
                f"{symbol.name} is written in two forms, which to Mathematica are different symbols.",
                "Use one form, or two letters.",
            )
        if term.word in scope.hidden:
            return symbol
        index = [x.node for x in term.parts if isinstance(x, TreeTerm)]
        for number in self._defining.get(term.word, []):
            target = self.statements[number].target
            if number < scope.statement or target is None or target.kind != term.kind:
                continue
            given = [x.node for x in target.parts if isinstance(x, TreeTerm)]
            if len(given) < len(target.parts) or self._entry_key(term, given) == self._entry_key(term, index):
                raise InputError(f"this entry of {quoted(term.word)} is defined further down.", _DEFINE_FIRST)
        return symbol

    def _applied(self, term: Term, scope: Scope) -> Value:
        name = term.word
        functions = self.parser.functions
        if term.kind == "apply" and name in functions:
            return self.functions(functions[name], self._parts(term, scope))
        value = self._lookup(name, scope)
        if value is None:
            return self._undefined_entry(term, scope)
        if term.kind == "part":
            return self.functions.part(value, self._parts(term, scope))
        if not isinstance(value, Definitions):
            raise InputError(f"{quoted(name)} has a value, so its parts take double brackets.")
        return self._by_definitions(value, term, scope)

    def _check_reach(self, term: Term, own: set[str], others: set[str], scope: Scope) -> None:
        """What the body assigns is kept inside it, so nothing outside may depend on it."""
        inside = free_names(term) if others else Counter[str]()
        for name in others:
            has_value = self.defined(name, scope, later=False) is not None
            if has_value or self._mentions[name] > inside[name]:
                raise InputError(
                    f"{quoted(name)} is assigned inside {term.word}, but belongs to what is round it.",
                    "Make it a local variable of a Module.",
                )
        # The value of a pattern would be put into the list of local variables too.
        if taken := own & scope.arguments.keys() & (own if term.word == "Block" else scope.hidden):
            raise InputError(f"{quoted(min(taken))} is already local here.", "Use another name.")

    def _left_as_symbols(self, term: Term, names: set[str]) -> set[str]:
        """Local variables that never get values are symbols, unless a name would stand for two things."""
        names &= {name for step in term.parts[1:] for name in free_names(step)}
        for name in names:
            is_taken = self._mentions[name] or name in self._local_symbols
            if name in self._defining or (term.word == "Module" and is_taken):
                raise InputError(
                    f"the local variable {quoted(name)} has no value, and its name is also used elsewhere.",
                    "Give it a value, or another name.",
                )
        self._local_symbols |= names
        return names

    def _check_block_result(self, result: Value, names: set[str]) -> None:
        """Block also gives its values to symbols inside what was worked out before."""
        entries = _entries(result)
        nodes = tree.names([*entries, *needed_definitions(self.definitions, entries).values()])
        symbols = {x.name for x in nodes if x is self.free.get(x.name)}
        if reached := names & (symbols | self._used_early.keys()):
            raise InputError(
                f"Block would change {quoted(min(reached))} inside a value from outside it.",
                "Pass it as the argument of a function.",
            )

    def _module(self, term: Term, scope: Scope) -> Value:
        """The first values are all worked out outside, so they do not see each other."""
        declarations = term.parts[0].parts
        steps = term.parts[1:]
        own = set(map(local_name, declarations))
        first: dict[str, Value] = {}
        for declaration in (x for x in declarations if x.kind == "definition"):
            first |= self._assigned(declaration.parts[0], declaration.parts[1], scope)
        assigned = {name for x in steps if x.kind == "definition" for name in assigned_names(x.parts[0])}
        not_set_once = (own & assigned) or (own - first.keys())
        if term.word == "With" and not_set_once:
            raise InputError(
                f"With gives {quoted(min(not_set_once))} exactly one value, in its list.", "Use Module."
            )
        self._check_reach(term, own, assigned - own, scope)
        symbols = self._left_as_symbols(term, own - first.keys() - assigned)
        # The steps change these in place, so that a local := sees the latest values.
        lexical = {name: value for name, value in scope.arguments.items() if name not in own}
        dynamic = dict(scope.dynamic)
        values = dynamic if term.word == "Block" else lexical
        values |= dict.fromkeys(assigned, _UNSET)
        values |= first
        self.calculator.spend((len(lexical) + len(dynamic)) // 16)
        inner = replace(scope, arguments=lexical, dynamic=dynamic, hidden=(scope.hidden - own) | symbols)
        for step in steps:
            if step.kind == "definition":
                values |= self._assigned(step.parts[0], step.parts[1], inner)
            if step.kind != "definition" or step is steps[-1]:
                result = self.evaluate(step.parts[0] if step.kind == "definition" else step, inner)
        if term.word == "Block":
            self._check_block_result(result, first.keys() | assigned)
        return result

    def _evaluate(self, term: Term, scope: Scope) -> Value:
        match term.kind:
            case "name":
                value = self._lookup(term.word, scope)
                return self.undefined(term.word, scope) if value is None else value
            case "braces":
                return self.functions.listed(self._parts(term, scope))
            case "module":
                return self._module(term, scope)
            case "pattern":
                raise InputError(
                    f"{term.word}_ is a pattern, which stands only on the left side of a definition.",
                    f"For an index, write {term.word}1 or {term.word}[1].",
                )
            case "apply" | "part" | "subscript":
                return self._applied(term, scope)
        return super()._evaluate(term, scope)
