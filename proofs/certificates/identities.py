"""Certificates of `verify_identity`. The checker multiplies out each formula that one can hold."""

from __future__ import annotations

from contextlib import suppress

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from algebra.expressions import tree
from algebra.expressions.limits import MATRIX_SIZE, STATEMENT_DEPTH, WORD_LENGTH
from algebra.rings.base import Element, Ring
from algebra.rings.finite.finite_fields import FiniteFieldElement
from algebra.rings.finite.integers_modulo import integers_modulo
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.base import NamedElement
from algebra.rings.scalars import Scalar
from algebra.simple.presented import PresentedAlgebra
from algebra.words.formulas import Equation, Formula, Multiple, Named, Product, Sum, whole_power
from proofs.certificates.bodies import Body
from proofs.certificates.formulas import of_instance
from proofs.certificates.rings import without_denominators
from proofs.identities.instances import IdentityResult
from proofs.identities.sides import Side

_LARGEST_MODEL = 36


def _writable(value: Scalar) -> Scalar:
    """Two elements of Z, R or Q_p are equal as their numbers are, and GF(p) is Z/p."""
    if isinstance(value, FiniteFieldElement) and value.ring.degree == 1:
        return integers_modulo(value.ring.prime).rational(int(value))
    return value.value if isinstance(value, NamedElement) else value


def _coordinates(matrix: Matrix) -> Matrix:
    """A matrix of scalars is itself. Over an algebra, each entry gets a row with its coordinates."""
    if matrix.ring.is_commutative:
        return matrix.map(lambda entry: _writable(entry.components()[0]))
    rows = [list(map(_writable, entry.components())) for entry in matrix.entries()]
    if len(rows) > MATRIX_SIZE.most:
        raise UndecidedError(
            f"a certificate holds {MATRIX_SIZE.most} entries of a matrix over an algebra at most."
        )
    return Matrix(rows)


class _Formulas:
    """Each element of the algebra that a formula names becomes its matrix of left multiplication."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.matrices: dict[str, Matrix] = {}

    def _leaf(self, value: Element, name: str) -> Formula:
        ring = self.ring
        if isinstance(value, Scalar):
            return Multiple(_writable(ring.lift(value).components()[0]))
        if not isinstance(ring, PresentedAlgebra) or ring.dimension > _LARGEST_MODEL:
            raise UndecidedError("the algebra's model is too large.")
        model = ring.in_model(Matrix.of_elements(ring, [[ring.lift(value)]]), ring.regular_model)
        self.matrices[name] = model.map(_writable)
        return Named(name)

    def _of_node(self, node: tree.Node, side: Side, depth: int) -> Formula:
        if depth > STATEMENT_DEPTH.most:
            raise UndecidedError("the formula is too deep.")
        value = side.parts[node]
        is_known = all(child in side.parts for child in node.children)
        if isinstance(node, tree.Sum | tree.Product) and is_known:
            parts = tuple(self._of_node(child, side, depth + 1) for child in node.children)
            return Sum(parts) if isinstance(node, tree.Sum) else Product(parts)
        if isinstance(node, tree.Power) and is_known:
            exponent = side.parts[node.exponent].as_rational()
            is_whole = exponent is not None and exponent.q == 1 and abs(exponent) <= WORD_LENGTH.most
            if exponent is not None and is_whole and (exponent >= 0 or not isinstance(value, Scalar)):
                return whole_power(self._of_node(node.base, side, depth + 1), int(exponent))
        return self._leaf(value, node.name if isinstance(node, tree.Name) else f"part{len(self.matrices)}")

    def of_side(self, side: Side, name: str) -> Formula:
        if isinstance(side.value, Matrix):
            raise UndecidedError("a matrix is no formula.")
        return self._leaf(side.value, name) if side.node is None else self._of_node(side.node, side, 0)


def of_identity(result: IdentityResult, deadline: Deadline) -> Body:
    sides = result._sides
    ring = sides.left.ring
    if any(side.node is not None for side in sides.given):
        # A formula with a denominator in the parameters is left to its value, below.
        with suppress(UndecidedError):
            formulas = _Formulas(ring)
            equation = Equation(*map(formulas.of_side, sides.given, ("left", "right")))
            label = f"an identity in {ring}" + (", in its regular model" if formulas.matrices else "")
            return of_instance(label, formulas.matrices, (), equation, result.holds)
    (left, right), scaling = without_denominators([*map(_coordinates, (sides.left, sides.right))], real=False)
    label = f"the {'values' if ring.is_commutative else 'coordinates'} of both sides, in {ring}{scaling}"
    equation = Equation(Named("left"), Named("right"))
    return of_instance(label, {"left": left, "right": right}, (), equation, result.holds)
