"""A result of `verify_identity` among numbers and their matrices, as a theorem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from flint import fmpq_mpoly

from algebra.errors import shortened
from algebra.expressions import tree
from algebra.expressions.limits import LEAN_STEPS, STATEMENT_DEPTH
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from proofs.identities.instances import IdentityResult
from proofs.identities.sides import Side
from proofs.lean import terms, towers
from proofs.lean.document import Export, NothingToExportError, Theorem, comment, fixed, listed, wrapped
from proofs.lean.generators import DenominatorError, Generators
from proofs.lean.identities.numbers import scalar_of
from proofs.lean.identities.tactics import CHECK
from proofs.lean.names import Names
from proofs.lean.terms import Term
from proofs.lean.towers import Tower

_RESERVED = (*towers.RESERVED, "left", "right")
_LARGEST_EXPONENT = 500
_STEPS_TO_READ_A_PART = 500


def _product(factors: Sequence[Term]) -> Term:
    """A factor 1/x needs no 1."""
    first, *others = factors
    for factor in others:
        if factor.binding is terms.Binding.PRODUCT and factor.text.startswith("1/"):
            text = first.unsigned(terms.Binding.PRODUCT) + factor.text.removeprefix("1")
            first = Term(text, terms.Binding.PRODUCT, first.is_negated != factor.is_negated)
        else:
            first = terms.product([first, factor])
    return first


class _Writer:
    """Lean follows a formula's arithmetic. It takes any other part as its value, listed in `evaluated`."""

    def __init__(self, generators: Generators) -> None:
        self.generators = generators
        self.divisors: list[fmpq_mpoly] = []
        self.evaluated: list[str] = []
        self.steps = 0

    def _size(self, value: Element) -> int:
        return 1 + len(self.generators.polynomial(scalar_of(value)))

    def value(self, value: Element) -> Term:
        self.steps += 10 * self._size(value)
        return self.generators.term(scalar_of(value))

    def _power(self, node: tree.Power, parts: Mapping[tree.Node, Element], depth: int) -> Term | None:
        exponent = parts[node.exponent].as_rational()
        if exponent is None or exponent.q != 1 or abs(exponent) > _LARGEST_EXPONENT:
            return None
        base, count = scalar_of(parts[node.base]), abs(int(exponent))
        if exponent < 0 and base.as_number() is None:
            return None
        self.steps += count * self._size(base) * self._size(parts[node])
        power = terms.power(self.formula(node.base, parts, depth), count)
        if exponent >= 0:
            return power
        self.divisors.append(self.generators.polynomial(base**count))
        return terms.product([], [power])

    def _arithmetic(self, node: tree.Node, parts: Mapping[tree.Node, Element], depth: int) -> Term | None:
        if isinstance(node, tree.Power):
            return self._power(node, parts, depth)
        if isinstance(node, tree.Call) and node.function == "conjugate":
            self.steps += 10 * self._size(parts[node])
            return terms.call("conj", self.formula(node.argument, parts, depth))
        if not isinstance(node, tree.Sum | tree.Product):
            return None
        operands = [self.formula(child, parts, depth) for child in node.children]
        if isinstance(node, tree.Sum):
            self.steps += len(operands) * self._size(parts[node])
            return terms.total(operands)
        self.steps += self._size(parts[node]) * sum(self._size(parts[child]) for child in node.children)
        return _product(operands)

    def formula(self, node: tree.Node, parts: Mapping[tree.Node, Element], depth: int = 0) -> Term:
        # A formula from SymPy shares its parts, and may be far longer than it looks.
        LEAN_STEPS.enforce(self.steps, "the proof of the identity")
        self.steps += _STEPS_TO_READ_A_PART
        is_known = depth < STATEMENT_DEPTH.most and all(child in parts for child in node.children)
        term = self._arithmetic(node, parts, depth + 1) if is_known else None
        if term is not None:
            return term
        term = self.value(parts[node])
        if node.children and term.binding is not terms.Binding.NAME:
            self.evaluated.append(excerpt(node))
        return term

    def rows(self, side: Side, matrix: Matrix) -> list[list[Term]]:
        if side.node is None:
            return [list(map(self.value, row)) for row in matrix.rows]
        term = self.formula(side.node, side.parts)
        height, width = matrix.shape
        return [[term if j == k else terms.ZERO for k in range(width)] for j in range(height)]


def _witness(tower: Tower, differences: Iterable[fmpq_mpoly]) -> str | None:
    """The place of an entry that differs, and the inverse of the difference."""
    for place, difference in enumerate(differences):
        if (inverse := tower.inverse(tower.reduced(difference))) is not None:
            return f"{place} {tower.multiple(inverse)}"
    return None


def _failure(general: Tower, difference: Matrix) -> tuple[Tower, str]:
    generators = general.generators
    differences = [generators.polynomial(scalar_of(entry)) for entry in difference.entries()]
    for tower in [general] if generators.are_algebraic else general.samples():
        if (witness := _witness(tower, differences)) is not None:
            return tower, witness
    raise NothingToExportError("no values of the parameters were found at which the sides differ.")


def _definition(name: str, rows: list[list[Term]], arguments: str, scalars: str) -> str:
    text = listed((listed((wrapped(str(x), "      ") for x in row), "   ") for row in rows), "  ")
    return f"def {name} ({arguments} : {scalars}) : List (List {scalars}) :=\n  {text}"


def _omitted(result: IdentityResult, writer: _Writer) -> list[str]:
    omitted = [
        f"How the {name} side was computed. The file has only its value."
        for name, side in zip(("left", "right"), result._sides.given, strict=True)
        if side.node is None
    ]
    if writer.evaluated:
        parts = shortened(", ".join(dict.fromkeys(writer.evaluated)), 200)
        omitted.append(f"The values of {parts}, which are written out in the constants.")
    if not result.holds and result.parameters:
        omitted.append("At which values of the parameters the sides are equal. They differ at one sample.")
    return omitted


def _export(result: IdentityResult) -> Export:
    sides = result._sides
    values = [sides.left.ring.zero, *(value for side in sides.given for value in side.parts.values())]
    names = Names(_RESERVED)
    generators = Generators(map(scalar_of, values), names)
    writer = _Writer(generators)
    written = {
        "left": writer.rows(sides.given[0], sides.left),
        "right": writer.rows(sides.given[1], sides.right),
    }
    LEAN_STEPS.enforce(writer.steps, "the proof of the identity")

    general = Tower(generators)
    tower, witness = (general, "") if result.holds else _failure(general, sides.left - sides.right)
    used = list(dict.fromkeys([general, tower]))
    arguments = tower.arguments
    copies = " ".join(f"(Formula.{name} {tower.formula_arguments})" for name in written)
    proof = (
        f"rows_equal (fits hold) {copies}" if result.holds else f"rows_differ (fits hold) {copies} {witness}"
    )
    theorem = Theorem(
        "identity" if result.holds else "counterexample",
        "The two sides are equal." if result.holds else "The two sides differ.",
        f"{tower.opening}\n  left {arguments} {'=' if result.holds else '≠'} right {arguments}",
        f"open Under{tower.name} in\n{wrapped(tower.proof(f'{proof} {CHECK}'), '  ')}",
    )
    if result.holds and not generators.are_algebraic:
        used.append(next(general.samples()))
    return Export(
        title=f"That two {'matrices' if isinstance(result.left, Matrix) else 'numbers'} "
        f"{'are equal' if result.holds else 'differ'}.",
        definitions=[
            fixed("Scalars"),
            *(each.statement() for each in used),
            "\n".join(
                [
                    comment("Each side as the list of its rows. A number is one row with one entry."),
                    *(_definition(name, rows, arguments, "K") for name, rows in written.items()),
                ]
            ),
        ],
        theorems=[theorem, towers.model(used)],
        lemmas=[
            *towers.lemmas(),
            fixed("EqualRows"),
            *(_definition(f"Formula.{name}", rows, arguments, "Formula") for name, rows in written.items()),
            *(
                block
                for each in used
                for block in towers.in_namespace(each, each.definitions(writer.divisors))
            ),
        ],
        readings=[*result.notes, *names.readings],
        omitted=_omitted(result, writer),
    )


def of_identity(result: IdentityResult) -> Export:
    ring = result._sides.left.ring
    if not isinstance(ring.zero, Scalar):
        raise NothingToExportError(
            f"the identity is in {shortened(ring)}.",
            "Only those among numbers and their matrices are exported.",
        )
    try:
        return _export(result)
    except DenominatorError:
        raise NothingToExportError(
            "the identity divides by a function of the parameters.",
            "Multiply both sides by the denominators.",
        ) from None
