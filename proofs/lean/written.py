"""Matrices as a statement shows them: by the user's own formula where Lean can follow it, or else in full."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from algebra.codes.code import Code
from algebra.codes.descriptions import Entry, Grid
from algebra.deadline import check_time
from algebra.errors import InputError, shortened
from algebra.expressions import tree
from algebra.expressions.printing import excerpt
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.reading.evaluation import exact
from algebra.rings.scalars import Scalar, commutative
from proofs.certificates.rings import without_denominators
from proofs.lean import terms, towers
from proofs.lean.document import comment, listed, wrapped
from proofs.lean.formulas import FormulaParts, exponent_of
from proofs.lean.generators import DenominatorError, Generators, require_complex
from proofs.lean.names import Names
from proofs.lean.terms import Term

_RESERVED = (
    *towers.RESERVED,
    *"Matrix row codeword matrices failing conflicting ExponentAtMost ExponentAtLeast".split(),
    *"Orthogonal Anticommute SkewHermitian Invertible".split(),
)
# A number with more terms gets a name.
_MOST_TERMS_IN_PLACE = 2


class Definition(NamedTuple):
    """A comment, and the same text over the scalars and over formulas."""

    words: str
    original: str
    copy: str


@dataclass(frozen=True)
class WrittenMatrices:
    """`blocks` define `matrices`, with the generators as arguments.

    `entries` are the same matrices multiplied out, and `divisors` the constants by which the text divides.
    """

    names: Names
    generators: Generators
    blocks: Sequence[Definition]
    entries: Sequence[Sequence[Sequence[fmpq_mpoly]]]
    divisors: Sequence[fmpq_mpoly] = ()
    readings: Sequence[str] = ()
    # How many the definition `codeword` takes, if the matrices are its values.
    codeword_arguments: int = 0
    # The function of the parameters by which they were multiplied, if they were.
    scale: fmpq_mpoly | None = None

    def statement(self) -> list[str]:
        return [f"{comment(block.words)}\n{block.original}" for block in self.blocks]

    def copy(self) -> list[str]:
        """The same definitions over formulas."""
        blocks = ["namespace Formula", *(block.copy for block in self.blocks), "end Formula"]
        if not self.codeword_arguments:
            return blocks
        names = [f"x{k}" for k in range(self.codeword_arguments)]
        values = " ".join(f"({name}.eval v)" for name in names)
        lemma = (
            f"theorem eval_codeword (v : Values K) ({' '.join(names)} : Formula) : "
            f"evalMatrix v (Formula.codeword {' '.join(names)}) = codeword {values} := rfl"
        )
        return [*blocks, wrapped(lemma, "    ")]

    @property
    def proof_of_copy(self) -> str:
        """That the copy's value is the original. The codeword is compared once, not for each symbol."""
        if not self.codeword_arguments:
            return "rfl"
        return (
            "by\n  simp only [written, Formula.matrices, List.map_cons, List.map_nil, eval_codeword]\n  rfl"
        )


class _Body:
    """The `let` lines of one definition, and the constants that they have named."""

    def __init__(self, names: Names, generators: Generators) -> None:
        self._names = names
        self.generators = generators
        self._lines: list[tuple[str, str, str, str]] = []
        self._constants: dict[str, Term] = {}
        self._functions: dict[str, str] = {}

    def let(self, name: str, value: Term, remark: str = "") -> Term:
        self._lines.append((remark, name, "", str(value)))
        return Term(name)

    def shared(self, value: Term) -> Term:
        return self.let(self._names.numbered("x", always=True), value)

    def constant(self, value: Scalar, written_as: tree.Node | None = None) -> Term:
        poly = self.generators.polynomial(value)
        term = self.generators.written(poly)
        is_short = written_as is None and len(poly) <= _MOST_TERMS_IN_PLACE
        if is_short or poly.is_constant() or term.binding is terms.Binding.NAME:
            return term
        if str(term) not in self._constants:
            remark = "" if written_as is None else excerpt(written_as)
            self._constants[str(term)] = self.let(self._names.numbered("c", always=True), term, remark)
        return self._constants[str(term)]

    def applied(self, function: str, argument: Term) -> Term:
        if function == "conjugate":
            return terms.call("conj", argument)
        if function not in self._functions:
            name = self._functions[function] = self._names.fresh(function)
            z = self._names.numbered("z")
            i = self.generators.term(imaginary_unit()).operand(terms.Binding.NAME)
            value = f"({z} + conj {z})/2" if function == "re" else f"{i}*(conj {z} - {z})/2"
            self._lines.append(("", name, z, value))
        return terms.call(self._functions[function], argument)

    def definition(self, words: str, name: str, arguments: str, kind: str, value: str) -> Definition:
        """The type of its value is `kind`, with {} for the scalars."""

        def over(scalars: str) -> str:
            lines = [wrapped(f"def {name} ({arguments} : {scalars}) : {kind.format(scalars)} :=", "    ")]
            for remark, local, argument, text in self._lines:
                if remark:
                    lines.append(comment(remark, "  "))
                binder = f" ({argument} : {scalars})" if argument else ""
                lines.append("  " + wrapped(f"let {local}{binder} : {scalars} := {text}", "    "))
            return "\n".join([*lines, f"  {value}"])

        return Definition(words, over("K"), over("Formula"))


def _matrix_text(rows: Iterable[Iterable[Term]], indent: str) -> str:
    inner = f"{indent} "
    lines = (listed((wrapped(str(x), f"{inner}   ") for x in row), inner) for row in rows)
    return "[" + f",\n{inner}".join(lines) + "]"


def _list_text(labels: Sequence[str], items: Sequence[str]) -> str:
    """Each item under a comment with its number and its label."""
    pairs = enumerate(zip(labels, items, strict=True))
    entries = (f"{comment(f'{k}: {shortened(label)}', '    ')}\n    {item}" for k, (label, item) in pairs)
    return "[\n" + ",\n".join(entries) + "]"


def _listing(body: _Body, labels: Sequence[str], items: Sequence[str], words: str) -> Definition:
    arguments = " ".join(body.generators.names)
    return body.definition(words, "matrices", arguments, "List (Matrix {})", _list_text(labels, items))


def _polynomials(generators: Generators, matrices: Sequence[Matrix[Scalar]]) -> list[list[list[fmpq_mpoly]]]:
    check_time()
    return [[list(map(generators.polynomial, row)) for row in matrix.rows] for matrix in matrices]


def _in_full(
    matrices: Sequence[Matrix[Scalar]], labels: Sequence[str], readings: list[str]
) -> WrittenMatrices:
    names = Names(_RESERVED)
    generators = Generators([matrix.ring.zero for matrix in matrices], names)
    body = _Body(names, generators)
    items = [_matrix_text([list(map(body.constant, row)) for row in x.rows], "    ") for x in matrices]
    block = _listing(body, labels, items, "The matrices, each as the list of its rows.")
    return WrittenMatrices(names, generators, [block], _polynomials(generators, matrices), (), readings)


def of_matrices(
    matrices: Sequence[Matrix[Scalar]], labels: Sequence[str], readings: Sequence[str] = ()
) -> WrittenMatrices:
    require_complex(matrices[0].ring)
    with suppress(DenominatorError):
        return _in_full(matrices, labels, [*readings])
    scaled, multiplied = without_denominators(matrices, real=True)
    reading = f"To clear their denominators, the matrices are{multiplied.removeprefix(',')}."
    commuting = [matrix.over(commutative(matrix.ring)) for matrix in scaled]
    written = _in_full(commuting, labels, [*readings, reading])
    pairs = zip(matrices, commuting, strict=True)
    entries = (pair for old, new in pairs for pair in zip(old.entries(), new.entries(), strict=True))
    scale = next(new / old for old, new in entries if old)
    return replace(written, scale=written.generators.polynomial(scale))


class _FormulaWriter:
    def __init__(self, formula: FormulaParts, names: Names, generators: Generators) -> None:
        self._formula = formula
        self._names = names
        self.body = _Body(names, generators)
        self._terms: dict[tree.Node, Term] = {}
        for node, operands in formula.operands.items():
            check_time()
            term = self._term(node, operands)
            # A program's tree shares its parts, and would grow without bound if each use were written out.
            is_worth_a_name = formula.uses[node] > 1 and any(formula.operands[x] for x in operands)
            is_plain = term.binding is terms.Binding.NAME or node in formula.divisors
            self._terms[node] = self.body.shared(term) if is_worth_a_name and not is_plain else term

    def _definition(self, node: tree.Node, name: str, operands: Sequence[tree.Node]) -> Term:
        local = self._names[name]
        if operands:
            return self.body.let(local, self._terms[operands[0]])
        if local in self.body.generators.names:
            return Term(local)
        value = self.body.generators.term(self._formula.constants[node])
        return self.body.let(local, value, f"{name} is {excerpt(self._formula.spelled(node))}")

    def _divisor(self, node: tree.Node) -> Term:
        assert isinstance(node, tree.Power)
        return terms.power(self._terms[self._formula.one_node(node.base)], -exponent_of(node))

    def _product(self, factors: Sequence[tree.Node]) -> Term:
        coefficient = fmpq(1)
        above, below = [], []
        for factor in factors:
            if isinstance(factor, tree.Number):
                coefficient *= factor.value
            elif factor in self._formula.divisors:
                below.append(self._divisor(factor))
            else:
                above.append(self._terms[factor])
        return terms.multiple(coefficient, above, below)

    def _term(self, node: tree.Node, operands: Sequence[tree.Node]) -> Term:
        formula = self._formula
        if (name := formula.defined_name(node)) is not None:
            return self._definition(node, name, operands)
        if node in formula.constants:
            return self.body.constant(formula.constants[node], formula.spelled(node))
        if isinstance(node, tree.Name):
            return Term(self._names[node.name])
        if isinstance(node, tree.Sum):
            return terms.total([self._terms[operand] for operand in operands])
        if isinstance(node, tree.Call):
            return self.body.applied(node.function, self._terms[operands[0]])
        if isinstance(node, tree.Power) and node not in formula.divisors:
            return terms.power(self._terms[operands[0]], exponent_of(node))
        return self._product(operands if isinstance(node, tree.Product) else [node])

    def matrix(self, grid: Grid, indent: str) -> str:
        def entry(value: Entry) -> Term:
            if isinstance(value, tree.Node):
                return self._terms[self._formula.one_node(value)]
            return self.body.constant(value)

        return _matrix_text([list(map(entry, row)) for row in grid], indent)


def _codeword_blocks(
    code: Code, formula: FormulaParts, writer: _FormulaWriter, names: Names
) -> list[Definition]:
    generators = writer.body.generators
    description = formula.description
    arguments = " ".join([*generators.names, *(names[symbol] for symbol in formula.symbols)])
    words = "The codeword. Its rows are the antennas."
    codeword = writer.body.definition(
        words, "codeword", arguments, "Matrix {}", writer.matrix(formula.grids[0], "  ")
    )

    body = _Body(names, generators)
    units = [body.constant(exact(unit)) for unit in description.units]
    calls = []
    for index in description.kept:
        symbol, unit = divmod(index, len(units))
        values = [units[unit] if k == symbol else terms.ZERO for k in range(len(formula.symbols))]
        calls.append(wrapped(str(terms.call("codeword", *map(Term, generators.names), *values)), "      "))
    words = "The basis: for each real symbol, the codeword in which it is 1 and the others are 0."
    return [codeword, _listing(body, code.real_symbol_names, calls, words)]


def _by_formula(code: Code, labels: Sequence[str]) -> WrittenMatrices:
    description = code.description if code.angles is None else code.angles.with_free_angles()
    formula = FormulaParts(description)
    names = Names(_RESERVED)
    defined = {name: node for node in formula.operands if (name := formula.defined_name(node))}
    names.keep([*formula.symbols, *defined])
    named = {name: formula.constants[node] for name, node in defined.items() if node in formula.constants}
    values = [code.ring.zero, *formula.constants.values()]
    values += [entry for entry in formula.entries if isinstance(entry, Scalar)]
    values += [] if description.is_basis else list(map(exact, description.units))
    generators = Generators(values, names, named)
    writer = _FormulaWriter(formula, names, generators)
    if description.is_basis:
        items = [writer.matrix(grid, "    ") for grid in formula.grids]
        blocks = [_listing(writer.body, labels, items, "The matrices, each as the list of its rows.")]
    else:
        blocks = _codeword_blocks(code, formula, writer, names)
    divisors = [generators.polynomial(value) for value in formula.divisors.values()]
    entries = _polynomials(generators, code.basis)
    arguments = 0 if description.is_basis else len(generators.members) + len(formula.symbols)
    readings = [
        f"The constant {name} was given as {excerpt(formula.spelled(defined[name]))}."
        for name in named
        if names[name] in generators.names
    ]
    return WrittenMatrices(names, generators, blocks, entries, divisors, readings, arguments)


def of_code(code: Code, labels: Sequence[str]) -> WrittenMatrices:
    with suppress(InputError):
        return _by_formula(code, labels)
    return of_matrices(code.basis, labels, ["The code's formula is multiplied out into its basis matrices."])
