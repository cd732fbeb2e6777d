"""A code's formula, in the operations that the statement has: + - * / ^ conj Re Im, and exact constants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from algebra.codes.code import Code
from algebra.codes.descriptions import Description, SymbolKind, node_of
from algebra.expressions import tree
from algebra.expressions.definitions import in_dependency_order, needed_definitions
from algebra.expressions.limits import LEAN_CODEWORD_SIZE, NESTING
from algebra.expressions.printing import to_text, written_size
from algebra.rings.base import Element
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import Evaluator, exact_number
from algebra.rings.scalars import Scalar
from proofs.decoding.codebook import complex_planes

FUNCTIONS = {"conjugate": "conj", "re": "Re", "im": "Im"}
_LARGEST_EXPONENT = 16


@dataclass(frozen=True, eq=False)
class Exact(tree.Node):
    """A constant that is written by its value. `source` is what the user wrote for it, if anything."""

    value: AlgebraicNumber
    source: tree.Node | None = None


@dataclass(frozen=True, eq=False)
class Reciprocal(tree.Node):
    """1 / base, which is `value`."""

    base: tree.Node
    value: AlgebraicNumber

    @property
    def children(self) -> Sequence[tree.Node]:
        return (self.base,)


@dataclass(frozen=True)
class Formula:
    """Each definition stands after those that it uses."""

    definitions: Mapping[str, tree.Node]
    rows: Sequence[Sequence[tree.Node]]
    is_as_written: bool

    @property
    def roots(self) -> list[tree.Node]:
        return [*self.definitions.values(), *(entry for row in self.rows for entry in row)]

    @property
    def constants(self) -> list[Exact]:
        return [node for node in tree.walk(self.roots) if isinstance(node, Exact)]

    @property
    def size(self) -> int:
        return written_size(self.roots)

    @property
    def notes(self) -> list[tuple[str, AlgebraicNumber]]:
        """What the user wrote for each constant, and its value."""
        return list({to_text(x.source): x.value for x in self.constants if x.source is not None}.items())


class _Restriction:
    """Rewrites the user's trees. A part that has no rewriting, such as an angle, becomes None."""

    def __init__(self, description: Description) -> None:
        self._evaluator: Evaluator[Element] = Evaluator()
        self._evaluator.prepare(description.nodes())
        self._known: dict[tree.Node, tree.Node | None] = {}
        self._varying_names = set(description.symbol_names)
        self._varying: set[tree.Node] = set()
        self.definitions: dict[str, tree.Node] = {}
        for name in in_dependency_order(description.definitions):
            node = description.definitions[name]
            if (rewritten := self(node)) is not None:
                self.definitions[name] = rewritten
            if node in self._varying:
                self._varying_names.add(name)
            else:
                self._evaluator.values[name] = self._evaluator.intermediate(node)

    def __call__(self, node: tree.Node) -> tree.Node | None:
        return tree.fold(node, self._rewritten, self._known)

    def _value(self, node: tree.Node) -> AlgebraicNumber | None:
        value = None if node in self._varying else self._evaluator.intermediate(node)
        return value.as_number() if isinstance(value, Scalar) else None

    def _rewritten(self, node: tree.Node, parts: list[tree.Node | None]) -> tree.Node | None:
        is_varying_name = isinstance(node, tree.Name) and node.name in self._varying_names
        if is_varying_name or self._varying.intersection(node.children):
            self._varying.add(node)
        operands = [part for part in parts if part is not None]
        if len(operands) == len(parts) and (kept := self._with_operands(node, operands)) is not None:
            return kept
        value = self._value(node)
        return None if value is None else Exact(value, node)

    def _with_operands(self, node: tree.Node, operands: list[tree.Node]) -> tree.Node | None:
        if isinstance(node, tree.Name):
            if node.name in self.definitions or node.name in self._varying_names:
                return node
            is_unit = node.may_be_imaginary_unit and node.name not in self._evaluator.values
            return tree.IMAGINARY_UNIT if is_unit else None
        if isinstance(node, tree.Power):
            return self._power(node, operands[0])
        if isinstance(node, tree.Product):
            # 2*cos(t) is often a root itself, which cos(t) is not.
            if [type(operand) for operand in operands] == [tree.Number, Exact]:
                return None
            is_linear = sum(factor in self._varying for factor in node.factors) <= 1
            return tree.Product(tuple(operands)) if is_linear else None
        is_function = isinstance(node, tree.Call) and node.function in FUNCTIONS
        is_kept = is_function or isinstance(node, tree.Number | tree.Sum) or node is tree.IMAGINARY_UNIT
        return tree.rebuilt(node, operands) if is_kept else None

    def _power(self, node: tree.Power, base: tree.Node) -> tree.Node | None:
        value, exponent = self._value(node), self._value(node.exponent)
        count = None if exponent is None else exponent.as_rational()
        if value is None or count is None or count.q != 1 or not 0 < abs(count) <= _LARGEST_EXPONENT:
            return None
        power = tree.power(base, abs(int(count.p)))
        return power if count > 0 else Reciprocal(power, value)


def _depth(formula: Formula) -> int:
    """As Lean nests it, where a sum of n terms is n deep."""
    known: dict[tree.Node, int] = {}

    def depth(node: tree.Node, below: list[int]) -> int:
        if isinstance(node, tree.Name) and node.name in formula.definitions:
            return known[formula.definitions[node.name]] + 1
        return max(below, default=0) + len(below)

    return max(tree.fold(root, depth, known) for root in formula.roots)


def _as_written(code: Code) -> Formula | None:
    description = code.description.with_needed_definitions()
    if description.is_basis or description.dropped or code.angles is not None:
        return None
    if written_size(description.nodes()) > LEAN_CODEWORD_SIZE.most:
        return None
    restriction = _Restriction(description)
    rewritten = [[restriction(node_of(entry)) for entry in row] for row in description.grids[0]]
    rows = [[entry for entry in row if entry is not None] for row in rewritten]
    entries = [entry for row in rows for entry in row]
    definitions = needed_definitions(restriction.definitions, entries)
    names = {name.name for name in tree.names([*entries, *definitions.values()])}
    if rows != rewritten or not names <= {*definitions, *code.symbols}:
        return None
    formula = Formula(definitions, rows, is_as_written=True)
    return formula if _depth(formula) <= NESTING.most else None


def _written_out(code: Code) -> Formula:
    names = list(map(tree.Name, code.symbols))
    terms: list[tuple[Sequence[Sequence[Scalar]], tree.Node]] = []
    if code.symbol_kind is SymbolKind.REAL:
        terms += zip((matrix.rows for matrix in code.basis), names, strict=True)
    else:
        for (one, i), name in zip(complex_planes(code), names, strict=True):
            plain = (one - i * imaginary_unit()) / 2
            terms += [(plain.rows, name), ((one - plain).rows, tree.Call("conjugate", name))]

    def entry(row: int, column: int) -> tree.Node:
        factors = ((exact_number(matrix[row][column]), symbol) for matrix, symbol in terms)
        return tree.sum_of(tree.Product((Exact(value), symbol)) for value, symbol in factors if value)

    rows = [[entry(row, column) for column in range(code.slots)] for row in range(code.antennas)]
    formula = Formula({}, rows, is_as_written=False)
    numerals = sum(len(constant.value.terms()) for constant in formula.constants)
    LEAN_CODEWORD_SIZE.enforce(formula.size + numerals, "the codeword")
    return formula


def formula_of(code: Code) -> Formula:
    """As the user wrote it if that can be, and else as a sum of constants times symbols."""
    return _as_written(code) or _written_out(code)
