"""The one evaluator: statements in any notation become matrices of expression trees."""

from __future__ import annotations

import copy
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from algebra.codes.provisos import Unclear
from algebra.errors import InputError, LimitError, quoted, suggestion
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.limits import FIELD_DEGREE, NESTING
from algebra.formats.notations.core.control import UnreadTerm
from algebra.formats.notations.core.doubts import Doubt, DoubtTerm
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import (
    BlockTerm,
    FunctionTerm,
    ProductTerm,
    Statement,
    Term,
    TreeTerm,
    call,
    indexed_name,
    product_of,
    terms_in,
    whole_numbers_in,
)
from algebra.formats.notations.interpreter.assignments import Assignments, outer_terms
from algebra.formats.notations.interpreter.indexing import member_of, part_of
from algebra.formats.notations.interpreter.scopes import ClosureTerm, Function, Scope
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
)
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber

_COORDINATE = re.compile(r"(.*[0-9])_?([IQR])|(.+)_([IQR])")
_OTHER_FUNCTIONS = re.compile(
    r"log\d*|rand[ni]?|a?(sin|cos|tan)h|gamma|floor|ceil|round|sign|mod|i?fft|[A-Z][a-z]{2,}\w*"
)
_POSTFIX = ("power", "star", "adjoint", "transpose")
_IN_DENOMINATOR = Doubt(
    Unclear.CONSTANT, "it is not clear where the denominator ends.", "Add brackets: (a/b)*c or a/(b*c)."
)
_ON_CELLS = ("size", "several sizes", "numel", "length")
_BAR_REMEDY = "Define the barred name, or write ^* for the complex conjugate."
_STAR_NOTE = (
    "A star on a matrix was read as the conjugate of each entry; write ^H for the conjugate transpose."
)


@lru_cache(maxsize=256)
def _remedy_for_call(name: str, functions: tuple[str, ...]) -> str:
    """A loop may fail at the same call in each of its passes."""
    return suggestion(name, functions) + "Define it, or write its value out."


def _literal_index(term: Term) -> str | None:
    """The 1_2 of s(1, 2)."""
    numbers = whole_numbers_in(term.parts)
    if not numbers or not all(0 <= number < 10**6 for number in numbers):
        return None
    return "_".join(map(str, numbers))


def _cell_array(term: Term, rows: list[list[Value]]) -> list[Value]:
    """Plain text may break a list into lines anywhere."""
    widths = {len(row) for row in rows}
    if term.word != "wrapped" and len(widths) > 1:
        raise InputError("the rows of the cell array differ in length.")
    if term.word == "wrapped" and len(rows) > 1 and widths != {1}:
        members = [x for row in rows for x in row]
        return members if len(widths) > 1 else WrappedList(members)
    return Cells(
        (x for column in zip(*rows, strict=True) for x in column), (len(rows), max(widths, default=0))
    )


class Formulas(Assignments):
    """Evaluates the statements that a parser has read. A notation with other rules has a subclass."""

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
        terms = [x for value in self._distinct for x in outer_terms(value)]
        self._bare = {x.word for x in terms if x.kind == "name"}
        self._indices: dict[str, set[str | None]] = defaultdict(set)
        for term in (x for x in terms if x.kind == "apply"):
            self._indices[term.word].add(_literal_index(term))
        coordinates = (_COORDINATE.fullmatch(name) for name in self._bare - self._defining.keys())
        self._marks = {found[2] or found[4] for found in coordinates if found}
        self._index_counts: dict[str, int] = {}
        # The doubts that options may yet bring back, and the position where each first arose.
        self.open_doubts: dict[tuple[tree.Node, Doubt], int] = {}

    def fixed_names(self) -> set[str]:
        """Those whose values went into a size, an index or an inverse, so that they cannot be set later."""
        fixed = self.functions.fixed
        definitions = needed_definitions(self.definitions, fixed)
        return {x.name for x in tree.names([*fixed, *definitions.values()])}

    def is_beside_the_code(self, failed: int, chosen: int | None) -> bool:
        """Whether a statement that cannot be evaluated may be skipped, if the other gives the code.

        The code does not depend on it. The question is whether it might itself have been meant as the code,
        or as a part of a basis, for which no statement is `chosen`.
        """
        return False

    def set_aside(self) -> Collection[int]:
        """The statements that are about something else, so that the code is not looked for among them."""
        return ()

    def check_code(self, symbols: Collection[str], definitions: Collection[str]) -> None:
        """Refuse a code with these undefined and defined names, if what was not read may change one."""

    def _name(self, name: str, scope: Scope) -> Value:
        value = self.defined(name, scope)
        if value is not None:
            return value
        return self.undefined(name, scope)

    def undefined(self, name: str, scope: Scope) -> Value:
        """What a name without a definition stands for."""
        if self.parser.is_program and name == "end":
            raise InputError("end is read only in the index of an array that is defined.")
        if name in self.parser.unread_values and name not in self.parser.arguments:
            raise InputError(
                f"{self.parser.language}'s {quoted(name)} is not read.",
                "If it is a symbol, declare it with syms.",
            )
        if name in self.parser.constants:
            return self.parser.constants[name]
        if self._marks - {"I"} and (coordinate := _COORDINATE.fullmatch(name)):
            if {"Q", "R"} <= self._marks:
                raise InputError("the marks R and Q both occur, so I may be the real or the imaginary part.")
            stem = coordinate[1] or coordinate[3]
            mark = coordinate[2] or coordinate[4]
            real_mark = "R" if "R" in self._marks else "I"
            return self.functions("re" if mark == real_mark else "im", [self._name(stem, scope)])
        if self.parser.names_identities and (size := re.fullmatch(r"I([0-9]{0,6})", name)):
            if not size[1]:
                raise InputError(
                    "I may be the imaginary unit or an identity matrix.",
                    "Write i, or give the size as in I_2.",
                )
            return self.functions("eye", [tree.number(int(size[1]))])
        is_argument = name in scope.hidden or (name in self.parser.arguments and not scope.sealed)
        return self.symbol(name, declared=is_argument and self.parser.is_strict)

    def _operand(self, term: Term, scope: Scope) -> Value:
        """A value to calculate with."""
        value = self.evaluate(term, scope)
        if self.parser.is_strict and isinstance(value, Cells | str) and term.kind != "text":
            raise InputError("a number or a matrix is expected here, and not text or a cell array.")
        return value

    def _operands(self, term: Term, scope: Scope) -> list[Value]:
        """Those of a sum or a product."""
        return [self._operand(part, scope) for part in term.parts]

    def _takes_any_value(self, function: str) -> bool:
        """Whether its arguments may be text or cells."""
        return function in _ON_CELLS

    def _spelled_function(self, term: Term, scope: Scope) -> str | None:
        """The interpreter's name of the function that is called, if no variable hides it."""
        name = term.word
        is_argument = name in scope.hidden or (self.parser.runs_scripts and name in self.parser.arguments)
        return self.parser.functions.get(name) if term.kind == "apply" and not is_argument else None

    def _applied(self, term: Term, scope: Scope) -> Value:
        name = term.word
        key = self._key(term)
        if key is not None and key in self._defining:
            return self._name(key, scope)
        value = self._callee(term, scope)
        if isinstance(value, Function):
            return self._result_of(value, term, scope)
        if value is None and (function := self._spelled_function(term, scope)):
            evaluate = self.evaluate if self._takes_any_value(function) else self._operand
            return self.functions(function, [evaluate(x, scope) for x in term.parts])
        index = _literal_index(term)
        if self._is_product(term, value, index):
            row = self._parts(term, scope)
            factor = self._name(name, scope)
            bracket = row[0] if len(row) == 1 else self.calculator.joined([row], loose=False)
            return self.calculator.product(factor, bracket)
        return self._indexed(term, value, scope)

    def _indexed(self, term: Term, value: Value | None, scope: Scope) -> Value:
        if value is None:
            return self.indexed_symbol(term)
        indices = self._subscripts(term, scope, value)
        if term.kind == "member" or (is_list(value) and not self.parser.is_strict):
            return member_of(value, indices, self.calculator)
        return part_of(value, indices, self.calculator)

    def _is_product(self, term: Term, value: Value | None, index: str | None) -> bool:
        """a(b + c) is a product where the notation allows it, but s(1) and sigma(theta) are not."""
        if not (self.parser.multiplies_brackets and term.kind == "apply" and term.parts):
            return False
        if value is not None or term.word in ("i", "j", *self.parser.constants):
            return isinstance(value, tree.Node | None) or not index
        return (
            not index
            and term.word not in ("sigma", "tau")
            and (not self.parser.functions or len(term.word.rstrip("0123456789")) == 1)
        )

    def _is_also_used_whole(self, name: str) -> bool:
        return name in self._bare and name not in self._defining

    def indexed_symbol(self, term: Term) -> tree.Name:
        """s(1) is the symbol s1, if s is not defined."""
        name = term.word
        index = _literal_index(term)
        if (
            self.parser.is_strict
            and name in ("i", "j", *self.parser.constants)
            and name not in self.parser.arguments
        ):
            raise InputError(f"the constant {name} is not read with an index.", "For a product, write *.")
        several = len(self._indices[name]) > 1 and not _OTHER_FUNCTIONS.fullmatch(name)
        if not (len(name) == 1 or several or name in self.parser.arguments or term.kind != "apply"):
            hint = _remedy_for_call(name, tuple(self.parser.functions))
            raise InputError(f"{quoted(name)} is neither defined nor a function that is read.", hint)
        if index is None:
            raise InputError(f"{quoted(name)} is not defined, so it takes only a plain number as its index.")
        if self._is_also_used_whole(name):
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
        if self.parser.is_strict and symbol in self._bare and symbol not in self._defining:
            note = f"Entry {index.replace('_', ', ')} of {name} was taken to be the symbol {symbol}."
            self.notes[note] = None
        return self.symbol(symbol)

    def _call(self, term: Term, scope: Scope) -> Value:
        name = term.word
        first = term.parts[0] if term.parts else term
        key = self._key(term)
        if key is not None and key in self._defining:
            return self._name(key, scope)
        is_power_of_e = name in ("power", "pow") and first.kind == "name" and first.word in ("e", "E")
        if is_power_of_e and self.defined(first.word, scope) is None:
            exponent = self._operand(term.parts[1], scope)
            return self.functions("exp", [as_scalar(exponent) if name == "power" else exponent])
        if first.kind == "apply" and name in _POSTFIX and (moved := self._on_brackets(term, scope)):
            return self.evaluate(moved, scope)
        if name == "rootof":
            scope = Scope(
                scope.statement, {x.word: tree.Name(x.word) for x in terms_in(first) if x.kind == "name"}
            )
        evaluate = self.evaluate if self._takes_any_value(name) else self._operand
        arguments = [evaluate(x, scope) for x in term.parts]
        if name == "star" and not is_scalar(arguments[0]):
            self.notes[_STAR_NOTE] = None
        if name == "bar" and first.kind == "name" and is_scalar(arguments[0]):
            self._check_bar(first.word, as_scalar(arguments[0]), term.position)
        return self.functions("conjugate" if name in ("bar", "star") else name, arguments)

    def _check_bar(self, name: str, node: tree.Node, position: int) -> None:
        """Papers also write a bar for a Galois conjugate, which only a definition can tell us."""
        if_real = f"{quoted(name)} is real, so its bar may be a Galois conjugate."
        try:
            number = self.constant(node)
        except LimitError as error:
            if not FIELD_DEGREE.caused(error):
                raise
            self._settle(Doubt(Unclear.REAL_CONSTANT, if_real, _BAR_REMEDY), node, position)
        else:
            if not isinstance(number, AlgebraicNumber) or number.as_rational() is not None:
                return
            if number.is_real():
                raise InputError(if_real, _BAR_REMEDY)
        if any(x.target and x.target.word == "bar" for x in self.statements):
            raise InputError(
                f"another bar is defined here, so that on {quoted(name)} may be a Galois conjugate.",
                _BAR_REMEDY,
            )

    def _on_brackets(self, term: Term, scope: Scope) -> Term | None:
        """In a(b + c)^2 the power belongs to the brackets, if that is a product."""
        first = term.parts[0]
        value = self.defined(first.word, scope)
        if (
            self._key(first) in self._defining
            or isinstance(value, Function)
            or (value is None and first.word in self.parser.functions)
            or not self._is_product(first, value, _literal_index(first))
        ):
            return None
        bracket = first.parts[0]
        if len(first.parts) > 1:
            bracket = Term("matrix", first.position, parts=(replace(first, kind="row"),))
        raised = term.with_first_part(call("same", first.position, bracket))
        return product_of(first.position, ["*"], [Term("name", first.position, first.word), raised])

    def _reciprocal(self, value: Value) -> Value:
        return self.functions("pow", [value, tree.number(-1)])

    def _combined(self, operator: str, left: Value, right: Value) -> Value:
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

    def _is_unclear_constant(self, unclear: Unclear, node: tree.Node) -> bool:
        try:
            return unclear.holds_for_constant(lambda: self.as_written(node))
        except LimitError as error:
            if unclear.needs_sign or not FIELD_DEGREE.caused(error):
                raise
            # The building of the code tells whether it is real, with its large angles as parameters.
            return False

    def _settle(self, doubt: Doubt, value: Value, position: int) -> None:
        """Refuse an unclear value. One that passes is looked at again once its names have their roles."""
        if not isinstance(value, tree.Node | Array) or not is_scalar(value):
            if doubt.unclear is Unclear.MATRIX:
                raise self._refusal(doubt, position)
            return
        node = as_scalar(value)
        if self.is_number(node) or (doubt.unclear is Unclear.CONSTANT and not self.has_symbols(node)):
            is_unclear = self._is_unclear_constant(doubt.unclear, node)
        else:
            is_unclear = doubt.unclear is Unclear.NOT_A_REAL_CONSTANT
        if is_unclear:
            raise self._refusal(doubt, position)
        if doubt.unclear is not Unclear.MATRIX:
            self.open_doubts.setdefault((node, doubt), position)

    def _doubted(self, term: DoubtTerm, scope: Scope) -> Value:
        """In t(a + b), the letter alone may belong to what stands before it."""
        first = term.parts[0]
        value = self.evaluate(first, scope)
        self._settle(term.doubt, value, term.position)
        while first.is_call(*_POSTFIX):
            first = first.parts[0]
        if first.kind == "apply" and self._key(first) not in self._defining:
            factor = self.defined(first.word, scope)
            is_call = factor is None and first.word in self.parser.functions
            if not is_call and self._is_product(first, factor, _literal_index(first)):
                self._settle(term.doubt, self._name(first.word, scope), term.position)
        return value

    def _product(self, term: ProductTerm, scope: Scope) -> Value:
        result, *others = self._operands(term, scope)
        for operator, part, value in zip(term.operators, term.parts[1:], others, strict=True):
            # In 1/a(b + c), the denominator may be a alone.
            if operator == "/" and part.kind == "apply" and self._on_brackets(call("same", 0, part), scope):
                raise self._refusal(_IN_DENOMINATOR, part.position)
            if operator == "after slash":
                self._settle(_IN_DENOMINATOR, value, part.position)
            result = self._combined(operator, result, value)
        return result

    def _sum(self, term: Term, scope: Scope) -> Value:
        values = self._operands(term, scope)
        if not self.parser.broadcasts and len(set(map(is_scalar, values))) > 1:
            raise InputError(
                "a number cannot be added to a matrix.", "Write the identity with its size, as in I_2."
            )
        return self.functions.entrywise(lambda *terms: tree.sum_of(terms), *values)

    def _evaluate(self, term: Term, scope: Scope) -> Value:
        match term:
            case TreeTerm():
                return term.node
            case UnreadTerm():
                raise copy.copy(term.error)
            case ProductTerm():
                return self._product(term, scope)
            case DoubtTerm():
                return self._doubted(term, scope)
            case BlockTerm():
                return self._block(term, scope)
            case FunctionTerm():
                return self._function(term, scope)
            case ClosureTerm():
                return self._closure(term, scope)
        match term.kind:
            case "text":
                return term.word
            case "name":
                return self._name(term.word, scope)
            case "symbol":
                return self.symbol(term.word, declared=True)
            case "apply" | "member":
                return self._applied(term, scope)
            case "call":
                return self._call(term, scope)
            case "sum":
                return self._sum(term, scope)
            case "matrix":
                return self.calculator.joined(self._rows(term, scope), loose=term.word == "loose")
            case "cells":
                return _cell_array(term, self._rows(term, scope))
            case "colon":
                raise InputError("this is outside the subset that is read.")
        return self._parts(term, scope)

    def _parts(self, term: Term, scope: Scope) -> list[Value]:
        return [self.evaluate(part, scope) for part in term.parts]

    def _rows(self, term: Term, scope: Scope) -> list[list[Value]]:
        self.calculator.spend(len(term.parts))
        return [self._parts(row, scope) for row in term.parts]

    def evaluate(self, term: Term, scope: Scope) -> Value:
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
