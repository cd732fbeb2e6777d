"""The one evaluator: statements in any notation become matrices of expression trees."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from algebra.codes.provisos import Unclear
from algebra.errors import InputError, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.limits import NESTING
from algebra.formats.notations.core.doubts import Doubt
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import Statement, Term, indexed_name, terms_in
from algebra.formats.notations.interpreter.assignments import Assignments, outer_terms
from algebra.formats.notations.interpreter.indexing import member_of, part_of
from algebra.formats.notations.interpreter.scopes import Function, Scope
from algebra.formats.notations.interpreter.values import (
    Array,
    Calculator,
    Cells,
    Pages,
    Value,
    WrappedList,
    as_scalar,
    is_list,
    is_scalar,
    shape_of,
    times,
    total,
)
from algebra.formats.notations.mathematica.evaluation import WolframEvaluator
from algebra.formats.notations.mathematica.lists import ListFunctions
from algebra.formats.notations.matlab.parser import UNREAD_VALUES
from algebra.rings.numbers.number_fields import AlgebraicNumber

_COORDINATE = re.compile(r"(.*[0-9])_?([IQR])|(.+)_([IQR])")
_OTHER_FUNCTIONS = re.compile(
    r"log\d*|rand[ni]?|a?(sin|cos|tan)h|gamma|floor|ceil|round|sign|mod|i?fft|[A-Z][a-z]{2,}\w*"
)
_POSTFIX = ("power", "star", "adjoint", "transpose")
_IN_DENOMINATOR = Doubt(Unclear.CONSTANT, "it is not clear where the denominator ends.", "Add brackets.")
_ON_CELLS = ("size", "several sizes", "numel", "length")
_BAR_REMEDY = "Define the barred name, or write ^* for the complex conjugate."
_STAR_NOTE = (
    "A star on a matrix was read as the conjugate of each entry; write ^H for the conjugate transpose."
)


def _literal_index(term: Term) -> str | None:
    numbers = [x.value for x in term.parts if x.kind == "node" and isinstance(x.value, tree.Number)]
    whole = len(numbers) == len(term.parts) and all(x.value.q == 1 and 0 <= x.value < 10**6 for x in numbers)
    return "_".join(str(x.value) for x in numbers) if whole and numbers else None


def _cell_array(term: Term, rows: list[list[Value]]) -> list[Value]:
    """Plain text may break a list into lines anywhere."""
    widths = {len(row) for row in rows}
    if term.value != "wrapped" and len(widths) > 1:
        raise InputError("the rows of the cell array differ in length.")
    if term.value == "wrapped" and len(rows) > 1 and widths != {1}:
        members = [x for row in rows for x in row]
        return members if len(widths) > 1 else WrappedList(members)
    return Cells(
        (x for column in zip(*rows, strict=True) for x in column), (len(rows), max(widths, default=0))
    )


class Formulas(Assignments):
    def __init__(
        self,
        parser: Parser,
        statements: list[Statement],
        calculator: Calculator,
        reserved: Collection[str] = (),
    ) -> None:
        super().__init__(parser, statements, calculator, reserved)
        self._depth = 0
        self.notes = dict.fromkeys(parser.notes)
        terms = [x for statement in statements for x in outer_terms(statement.value)]
        self._bare = {x.value for x in terms if x.kind == "name"}
        self._indices: dict[str, set[str | None]] = defaultdict(set)
        for term in (x for x in terms if x.kind == "apply"):
            self._indices[term.value].add(_literal_index(term))
        self._marks = {
            (x[2] or x[4])
            for name in self._bare - self._defining.keys()
            if (x := _COORDINATE.fullmatch(name))
        }
        self._index_counts: dict[str, int] = {}
        self._index_forms: dict[str, str] = {}
        # The doubts that options may yet bring back, and the position where each first arose.
        self.open_doubts: dict[tuple[tree.Node, Doubt], int] = {}
        self._wolfram = None
        if parser.is_wolfram:
            self.functions = ListFunctions(calculator, self.constant, self.as_written)
            self._wolfram = WolframEvaluator(self, self.functions, self._defining)

    def _assigned(self, target: Term, term: Term, scope: Scope) -> dict[str | None, Any]:
        if self._wolfram is None:
            return super()._assigned(target, term, scope)
        return dict(self._wolfram.assigned(target, term, scope).items())

    def fixed_names(self) -> set[str]:
        """Those whose values went into a size, an index or an inverse, so that they cannot be set later."""
        fixed = self.functions.fixed
        definitions = needed_definitions(self.definitions, fixed)
        return {x.name for x in tree.names([*fixed, *definitions.values()])}

    def _name(self, name: str, scope: Scope) -> Any:
        if (value := self.defined(name, scope)) is not None:
            return value
        return self.undefined(name, scope)

    def undefined(self, name: str, scope: Scope) -> Any:
        """What a name without a definition stands for."""
        if self.parser.is_program and name == "end":
            raise InputError("end is read only in the index of an array that is defined.")
        if self.parser.runs_scripts and name in UNREAD_VALUES and name not in self.parser.arguments:
            raise InputError(
                f"MATLAB's {quoted(name)} is not read.", "If it is a symbol, declare it with syms."
            )
        if name in self.parser.constants:
            return self.parser.constants[name]
        if self._marks - {"I"} and (coordinate := _COORDINATE.fullmatch(name)):
            if {"Q", "R"} <= self._marks:
                raise InputError("the marks R and Q both occur, so I may be the real or the imaginary part.")
            part = "re" if (coordinate[2] or coordinate[4]) == ("R" if "R" in self._marks else "I") else "im"
            return self.functions(part, [self._name(coordinate[1] or coordinate[3], scope)])
        if self.parser.names_identities and (size := re.fullmatch(r"I([0-9]{0,6})", name)):
            if not size[1]:
                raise InputError(
                    "I may be the imaginary unit or an identity matrix.",
                    "Write i, or give the size as in I_2.",
                )
            return self.functions("eye", [tree.number(int(size[1]))])
        is_argument = name in scope.hidden or (name in self.parser.arguments and not scope.sealed)
        return self.symbol(name, declared=is_argument and self.parser.is_strict)

    def _operand(self, term: Term, scope: Scope) -> Any:
        """A value to calculate with."""
        value = self.evaluate(term, scope)
        if self.parser.is_strict and isinstance(value, Cells | str) and term.kind != "text":
            raise InputError("a number or a matrix is expected here, and not text or a cell array.")
        return value

    def _operands(self, term: Term, scope: Scope) -> list[Any]:
        values = [self._operand(part, scope) for part in term.parts]
        if self._wolfram and (term.kind == "sum" or term.value[0] in (".*", "./")):
            self._wolfram.check_threading(term.parts, values, scope)
        return values

    def _applied(self, term: Term, scope: Scope) -> Any:
        name, key = term.value, self._key(term)
        if key in self._defining:
            return self._name(key, scope)
        value = self._callee(term, scope)
        if isinstance(value, Function):
            return self._result_of(value, term, scope)
        is_argument = name in scope.hidden or (self.parser.runs_scripts and name in self.parser.arguments)
        if value is None and name in self.parser.functions and term.kind == "apply" and not is_argument:
            function = self.parser.functions[name]
            evaluate = self.evaluate if function in _ON_CELLS else self._operand
            return self.functions(function, [evaluate(x, scope) for x in term.parts])
        index = _literal_index(term)
        if self._is_product(term, value, index):
            row = [self.evaluate(x, scope) for x in term.parts]
            return self.calculator.product(
                self._name(name, scope), self.calculator.joined([row], False) if row[1:] else row[0]
            )
        if value is None:
            return self.indexed_symbol(term)
        in_list = term.kind == "member" or (is_list(value) and not self.parser.is_strict)
        return (member_of if in_list else part_of)(
            value, self._subscripts(term, scope, value), self.calculator
        )

    def _is_product(self, term: Term, value: Any, index: str | None) -> bool:
        """a(b + c) is a product where the notation allows it, but s(1) and sigma(theta) are not."""
        if not (self.parser.multiplies_brackets and term.kind == "apply" and term.parts):
            return False
        if value is not None or term.value in ("i", "j", *self.parser.constants):
            return isinstance(value, tree.Node | None) or not index
        return (
            not index
            and term.value not in ("sigma", "tau")
            and (not self.parser.functions or len(term.value.rstrip("0123456789")) == 1)
        )

    def indexed_symbol(self, term: Term) -> tree.Name:
        """s(1) is the symbol s1, if s is not defined."""
        name, index = term.value, _literal_index(term)
        if (
            self.parser.is_strict
            and name in ("i", "j", *self.parser.constants)
            and name not in self.parser.arguments
        ):
            raise InputError(f"the constant {name} is not read with an index.", "For a product, write *.")
        several = len(self._indices[name]) > 1 and not _OTHER_FUNCTIONS.fullmatch(name)
        if not (len(name) == 1 or several or name in self.parser.arguments or term.kind != "apply"):
            hint = suggestion(name, self.parser.functions) + "Define it, or write its value out."
            raise InputError(f"{quoted(name)} is neither defined nor a function that is read.", hint)
        if index is None:
            raise InputError(f"{quoted(name)} is not defined, so it takes only a plain number as its index.")
        if name in self._bare and name not in self._defining:
            raise InputError(
                f"{quoted(name)} is used both whole and with an index.",
                f"Define it, as in {name} = [{name}1; {name}2].",
            )
        count = self._index_counts.setdefault(name, len(term.parts))
        if self.parser.is_program and count != len(term.parts):
            raise InputError(
                f"{quoted(name)} has different numbers of indices, so two of its entries may be the same.",
                "Index it in one way.",
            )
        symbol = indexed_name(name, index)
        if self.parser.is_wolfram and self._index_forms.setdefault(symbol, term.kind) != term.kind:
            raise InputError(
                f"{symbol} is written in two forms, which to Mathematica are different symbols.",
                "Use one form, or two letters.",
            )
        if self.parser.is_strict and symbol in self._bare and symbol not in self._defining:
            self.notes[f"Entry {index.replace('_', ', ')} of {name} was taken to be the symbol {symbol}."] = (
                None
            )
        return self.symbol(symbol)

    def _call(self, term: Term, scope: Scope) -> Any:
        name, first = term.value, term.parts[0] if term.parts else term
        if name == "bar" and (key := self._key(term)) in self._defining:
            return self._name(key, scope)
        if (
            name.endswith("power")
            and first.kind == "name"
            and first.value in ("e", "E")
            and self.defined(first.value, scope) is None
        ):
            exponent = self._operand(term.parts[1], scope)
            return self.functions("exp", [as_scalar(exponent) if name == "power" else exponent])
        if first.kind == "apply" and name in _POSTFIX and (moved := self._on_brackets(term, scope)):
            return self.evaluate(moved, scope)
        if name == "rootof":
            scope = Scope(
                scope.statement, {x.value: tree.Name(x.value) for x in terms_in(first) if x.kind == "name"}
            )
        arguments = [self._operand(x, scope) for x in term.parts]
        if name == "star" and not is_scalar(arguments[0]):
            self.notes[_STAR_NOTE] = None
        if name == "bar" and first.kind == "name" and is_scalar(arguments[0]):
            self._check_bar(first.value, self.constant(as_scalar(arguments[0])))
        return self.functions("conjugate" if name in ("bar", "star") else name, arguments)

    def _check_bar(self, name: str, number: Any) -> None:
        """Papers also write a bar for a Galois conjugate, which only a definition can tell us."""
        if not isinstance(number, AlgebraicNumber) or number.as_rational() is not None:
            return
        if number.is_real():
            raise InputError(f"{quoted(name)} is real, so its bar may be a Galois conjugate.", _BAR_REMEDY)
        if any(x.target and x.target.value == "bar" for x in self.statements):
            raise InputError(
                f"another bar is defined here, so that on {quoted(name)} may be a Galois conjugate.",
                _BAR_REMEDY,
            )

    def _on_brackets(self, term: Term, scope: Scope) -> Term | None:
        """In a(b + c)^2 the power belongs to the brackets, if that is a product."""
        first = term.parts[0]
        value = self.defined(first.value, scope)
        if (
            self._key(first) in self._defining
            or isinstance(value, Function)
            or (value is None and first.value in self.parser.functions)
            or not self._is_product(first, value, _literal_index(first))
        ):
            return None
        row = (
            Term("matrix", first.position, None, (first._replace(kind="row"),))
            if first.parts[1:]
            else first.parts[0]
        )
        inner = term._replace(parts=(Term("call", first.position, "same", (row,)), *term.parts[1:]))
        return Term("product", first.position, ["*"], (Term("name", first.position, first.value), inner))

    def _reciprocal(self, value: Value) -> Value:
        return self.functions("entrywise power", [value, tree.number(-1)])

    def _combined(self, operator: str, left: Value, right: Value) -> Any:
        if operator in ("/", "\\") and self.parser.is_strict:
            divisor, other = (right, left) if operator == "/" else (left, right)
            if not is_scalar(divisor) and shape_of(other) == (1, 1):
                raise InputError(
                    f"a number cannot be divided by {divisor}.", "Use inv, or ./ for each entry."
                )
        match operator:
            case ".*":
                return self.functions.entrywise(times, left, right)
            case "./":
                return self.functions.entrywise(times, left, self._reciprocal(right))
            case ".\\":
                return self.functions.entrywise(times, self._reciprocal(left), right)
            case "/":
                return self.calculator.product(left, self.functions("inverse", [right]))
            case "\\":
                return self.calculator.product(self.functions("inverse", [left]), right)
            case "dot" | "kron" | "circle times" | "center dot":
                return self.functions(operator, [left, right])
        return self.calculator.product(left, right)

    def _refusal(self, doubt: Doubt, position: int) -> InputError:
        return self.parser.source.error(position, doubt.cause, doubt.remedy)

    def _settle(self, doubt: Doubt, value: Value, position: int) -> None:
        """Refuse an unclear value. One that passes is looked at again once its names have their roles."""
        if not isinstance(value, tree.Node | Array) or not is_scalar(value):
            if doubt.unclear is Unclear.MATRIX:
                raise self._refusal(doubt, position)
            return
        node = as_scalar(value)
        if self.is_number(node) or (doubt.unclear is Unclear.CONSTANT and not self.has_symbols(node)):
            is_unclear = doubt.unclear.holds_for_constant(lambda: self.as_written(node))
        else:
            is_unclear = doubt.unclear is Unclear.NOT_A_REAL_CONSTANT
        if is_unclear:
            raise self._refusal(doubt, position)
        if doubt.unclear is not Unclear.MATRIX:
            self.open_doubts.setdefault((node, doubt), position)

    def _doubted(self, term: Term, scope: Scope) -> Value:
        """In t(a + b), the letter alone may belong to what stands before it."""
        value = self.evaluate(first := term.parts[0], scope)
        self._settle(term.value, value, term.position)
        while first.kind == "call" and first.value in _POSTFIX:
            first = first.parts[0]
        if first.kind == "apply" and self._key(first) not in self._defining:
            factor = self.defined(first.value, scope)
            is_call = factor is None and first.value in self.parser.functions
            if not is_call and self._is_product(first, factor, _literal_index(first)):
                self._settle(term.value, self._name(first.value, scope), term.position)
        return value

    def _product(self, term: Term, scope: Scope) -> Any:
        result, *others = self._operands(term, scope)
        for operator, part, value in zip(term.value, term.parts[1:], others, strict=True):
            hidden = (
                operator == "/"
                and part.kind == "apply"
                and self._on_brackets(Term("call", 0, "same", (part,)), scope)
            )
            if hidden:
                raise self._refusal(_IN_DENOMINATOR, part.position)
            if operator == "after slash":
                self._settle(_IN_DENOMINATOR, value, part.position)
            result = self._combined(operator, result, value)
        return result

    def _sum(self, term: Term, scope: Scope) -> Any:
        values = self._operands(term, scope)
        if not self.parser.broadcasts and len(set(map(is_scalar, values))) > 1:
            raise InputError(
                "a number cannot be added to a matrix.", "Write the identity with its size, as in I_2."
            )
        return self.functions.entrywise(lambda *terms: total(terms), *values)

    def _evaluate(self, term: Term, scope: Scope) -> Any:
        if self._wolfram and term.kind in WolframEvaluator.KINDS:
            return self._wolfram.evaluate(term, scope)
        match term.kind:
            case "node" | "text":
                return term.value
            case "name":
                return self._name(term.value, scope)
            case "symbol":
                return self.symbol(term.value, declared=True)
            case "apply" | "member":
                return self._applied(term, scope)
            case "call":
                return self._call(term, scope)
            case "sum":
                return self._sum(term, scope)
            case "product":
                return self._product(term, scope)
            case "doubt":
                return self._doubted(term, scope)
            case "block":
                return self._block(term, scope)
            case "function":
                return self._function(term, scope)
            case "closure":
                return self._closure(term, scope)
            case "colon":
                raise InputError("this is outside the subset that is read.")
        values = [self.evaluate(part, scope) for part in term.parts]
        if term.kind == "matrix":
            return self.calculator.joined(values, loose=term.value == "loose")
        return _cell_array(term, values) if term.kind == "cells" else values

    def evaluate(self, term: Term, scope: Scope) -> Any:
        self._depth += 1
        try:
            self.calculator.spend(1)
            if self._depth > 5 * NESTING.most:
                raise NESTING.exceeded("the formula")
            value = self._evaluate(term, scope)
            while self.functions.doubts:
                self.open_doubts.setdefault(self.functions.doubts.pop(0), term.position)
            # An array of one page is a matrix.
            return value[0] if isinstance(value, Pages) and len(value) == 1 else value
        except InputError as error:
            raise self.parser.source.placed(error, term.position) from None
        finally:
            self._depth -= 1
