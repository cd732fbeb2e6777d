"""A code's formula, in the operations that the statement has: + - * / ^ conj Re Im, and exact constants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from algebra.codes.code import Code
from algebra.codes.descriptions import Description, Entry, SymbolKind
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import LEAN_CODEWORD_SIZE, NESTING
from algebra.expressions.printing import excerpt, to_text, written_size
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import exact_number
from algebra.rings.scalars import Scalar
from proofs.decoding.codebook import complex_planes
from proofs.lean.formulas import FormulaParts, UnfitFormulaError, exponent_of

FUNCTIONS = {"conjugate": "conj", "re": "Re", "im": "Im"}
_LONGEST_SOURCE = 100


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


def _text(source: tree.Node) -> str:
    return to_text(source) if written_size([source]) <= _LONGEST_SOURCE else excerpt(source)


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
        return list({_text(x.source): x.value for x in self.constants if x.source is not None}.items())


class _Restriction:
    """The parts of the user's formula, with a node of our own for each constant and each division."""

    def __init__(self, description: Description) -> None:
        self._parts = FormulaParts(description)
        self._rewritten: dict[tree.Node, tree.Node] = {}
        self._varying: set[tree.Node] = set()
        self.definitions: dict[str, tree.Node] = {}
        for node, operands in self._parts.operands.items():
            self._note_symbols(node, operands)
            self._rewritten[node] = self._restricted(node, [self._rewritten[x] for x in operands])

    def __call__(self, entry: Entry) -> tree.Node:
        if isinstance(entry, tree.Node):
            return self._rewritten[self._parts.one_node(entry)]
        return Exact(exact_number(entry))

    def _note_symbols(self, node: tree.Node, operands: Sequence[tree.Node]) -> None:
        count = sum(operand in self._varying for operand in operands)
        is_product_of_symbols = isinstance(node, tree.Product) and count > 1
        if is_product_of_symbols or (isinstance(node, tree.Power) and count and exponent_of(node) != 1):
            raise UnfitFormulaError("it is linear only because some of its symbols cancel.")
        if count or (isinstance(node, tree.Name) and node.name in self._parts.symbols):
            self._varying.add(node)

    def _constant(self, node: tree.Node, written_as: tree.Node) -> tree.Node:
        value = exact_number(self._parts.constants[node])
        is_unit = isinstance(written_as, tree.Name | tree.Constant) and value == imaginary_unit()
        return tree.IMAGINARY_UNIT if is_unit else Exact(value, self._parts.spelled(written_as))

    def _restricted(self, node: tree.Node, operands: Sequence[tree.Node]) -> tree.Node:
        parts = self._parts
        if (name := parts.defined_name(node)) is not None:
            written_as = parts.description.definitions[name]
            self.definitions[name] = operands[0] if operands else self._constant(node, written_as)
            return node
        if node in parts.constants:
            return self._constant(node, node)
        if not isinstance(node, tree.Power):
            return tree.rebuilt(node, operands)
        power = tree.power(operands[0], abs(exponent_of(node)))
        return Reciprocal(power, 1 / exact_number(parts.divisors[node])) if node in parts.divisors else power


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
    try:
        restriction = _Restriction(description)
        rows = [list(map(restriction, row)) for row in description.grids[0]]
    except InputError:
        return None
    formula = Formula(restriction.definitions, rows, is_as_written=True)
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
