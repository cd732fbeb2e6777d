"""The algebra over Q that some matrices generate, as a multiplication table."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.rational_linear import Span, identity, independent_rows, kernel, short_integral_basis
from algebra.simple.free import FreeAlgebra


def rational_vector(matrix: Matrix) -> list[fmpq]:
    """The coordinates over Q of a matrix of algebraic numbers, or of algebra elements over them."""
    if matrix.is_numeric:
        zeros = [fmpq(0)] * (matrix.shape[0] * matrix.shape[1])
        parts = (matrix.slices[m].entries() if m in matrix.slices else zeros for m in matrix.ring.monomials)
        return [x for part in parts for x in part]
    if not (isinstance(matrix.ring, FreeAlgebra) and isinstance(matrix.ring.base, NumberField)):
        raise InputError(
            f"the entries must be algebraic numbers, and these lie in {matrix.ring}.",
            "Give each parameter an algebraic value.",
        )
    return [q for entry in matrix.entries() for c in entry.coordinates for q in c.coordinates()]


def combination(coefficients: Sequence[Any], items: Sequence[Any]) -> Any:
    return sum((item * c for c, item in zip(coefficients, items, strict=True) if c), items[0] * 0)


@dataclass(frozen=True, eq=False)
class Closure:
    """`words` are products of the generators and span the algebra.

    Row i of `change` writes basis element i in them.

    Row j of table[i] is the product of basis elements i and j. `generators` and `one` are coordinates.
    """

    words: list[Matrix]
    change: fmpq_mat
    span: Span
    table: list[fmpq_mat]
    generators: list[list[fmpq]]
    one: list[fmpq]

    @property
    def dimension(self) -> int:
        return len(self.table)

    def matrix(self, coordinates: Sequence[fmpq]) -> Matrix:
        return combination((fmpq_mat([list(coordinates)]) * self.change).entries(), self.words)

    def coordinates(self, matrix: Matrix) -> list[fmpq] | None:
        if matrix.shape != self.words[0].shape:
            return None
        found = self.span.coordinates([rational_vector(matrix.over(self.words[0].ring))])
        return None if found is None else found.entries()

    def left(self, element: Sequence[fmpq]) -> fmpq_mat:
        """Row j is the element times basis element j."""
        return combination(element, self.table)

    def right(self, element: Sequence[fmpq]) -> fmpq_mat:
        row = fmpq_mat([list(element)])
        return fmpq_mat([(row * matrix).entries() for matrix in self.table])

    @cached_property
    def trace_form(self) -> fmpq_mat:
        traces = fmpq_mat([[sum(matrix[k, k] for k in range(self.dimension))] for matrix in self.table])
        return fmpq_mat([(matrix * traces).entries() for matrix in self.table])

    def centre(self, title: str = "the centre") -> tuple[ArtinRing, fmpq_mat]:
        """The centre as a ring, and the coordinates here of its basis."""
        commutators = (self.left(g) - self.right(g) for g in (self.one, *self.generators))
        central = kernel(fmpq_mat([row for matrix in commutators for row in matrix.transpose().tolist()]))
        rows = [self.one, *short_integral_basis(central).tolist()]
        span = Span([rows[k] for k in independent_rows(rows)])
        table = [span.coordinates((span.rows * self.left(row)).tolist()) for row in span.rows.tolist()]
        return ArtinRing(
            table, [tree.number(1), *(tree.Name(f"r{k}") for k in range(1, len(table)))], title
        ), span.rows


def _words(
    generators: Sequence[Matrix], deadline: Deadline
) -> tuple[list[Matrix], list[Any], list[tuple[int, int]], list[list[Any]]]:
    """Spanning words, their vectors, the generator and word that made each, and all further products."""
    words = [generators[0] ** 0]
    vectors, origins = [rational_vector(words[0])], [(0, 0)]
    products: list[list[Any]] = [[] for _ in generators]
    while (done := len(products[0])) < len(words):
        new = []
        for g, generator in enumerate(generators):
            for k in range(done, len(words)):
                deadline.check()
                products[g].append(rational_vector(product := generator @ words[k]))
                new.append((product, products[g][-1], (g, k)))
        known = len(words)
        for index in independent_rows(vectors + [vector for _, vector, _ in new])[known:]:
            for listed, item in zip((words, vectors, origins), new[index - known], strict=True):
                listed.append(item)  # type: ignore[attr-defined]
        ALGEBRA_DIMENSION.enforce(len(words), "the algebra that the matrices generate")
    return words, vectors, origins, products


def closure(matrices: Sequence[Matrix], deadline: Deadline) -> Closure:
    """The matrices are square and share one ring."""
    given, choice = list(map(rational_vector, matrices)), random.Random(0)
    # Two random combinations nearly always generate everything, and then there are few products to form.
    generators = (
        list(matrices)
        if len(matrices) <= 3
        else [combination([choice.randint(-1, 1) for _ in matrices], matrices) for _ in range(2)]
    )
    while True:
        words, vectors, origins, products = _words(generators, deadline)
        if not (outside := independent_rows(vectors + given)[len(vectors) :]):
            break
        generators.append(matrices[outside[0] - len(vectors)])
    span = Span(fmpq_mat(short_integral_basis(vectors)).tolist())
    in_basis: Any = span.coordinates(vectors)
    change = in_basis.inv()
    actions = [change * span.coordinates(rows) for rows in products]
    by_word = [identity(len(words))]
    for g, k in origins[1:]:
        deadline.check()
        by_word.append(by_word[k] * actions[g])
    size, one = len(words), in_basis.tolist()[0]
    flat = (change * fmpq_mat([matrix.entries() for matrix in by_word])).tolist()
    images = [(fmpq_mat([one]) * action).entries() for action in actions]
    return Closure(words, change, span, [fmpq_mat(size, size, row) for row in flat], images, one)
