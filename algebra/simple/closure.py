"""The algebra over Q that some matrices generate: a basis, and its multiplication table."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.structure_constants import RationalConstants
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.rational_linear import Span, identity, independent_rows
from algebra.simple.matrix_lists import combination, rational_vector
from algebra.simple.table import TableAlgebra, rational_coordinates

Rows = list[list[fmpq]]


@dataclass(frozen=True, eq=False)
class Closure:
    """`words` are products of the generators and span the algebra.

    Row i of `change` writes basis element i in them, and `span` has the basis elements' rational vectors.
    `generators` and `one` are coordinates on the basis.
    """

    words: list[Matrix]
    change: fmpq_mat
    span: Span
    constants: RationalConstants
    generators: Rows
    one: list[fmpq]

    def __reduce__(self) -> tuple[Callable[..., Closure], tuple[object, ...]]:
        matrices = self.change.tolist(), self.span.rows.tolist()
        return _restored, (self.words, *matrices, self.constants, self.generators, self.one)

    @property
    def dimension(self) -> int:
        return self.constants.dimension

    def matrix(self, coordinates: Sequence[fmpq]) -> Matrix:
        return combination((fmpq_mat([list(coordinates)]) * self.change).entries(), self.words)

    def coordinates(self, matrix: Matrix) -> list[fmpq] | None:
        if matrix.shape != self.words[0].shape:
            return None
        found = self.span.coordinates([rational_vector(matrix.over(self.words[0].ring))])
        return None if found is None else found.entries()

    def centre(self, title: str = "the centre") -> tuple[ArtinRing, fmpq_mat]:
        """The centre as a ring, and the coordinates here of its basis."""
        generators = [list(map(RATIONALS.rational, row)) for row in self.generators]
        central = TableAlgebra(self.constants, None).centralizer(generators)
        short = fmpq_mat(short_integral_basis(list(map(rational_coordinates, central))))
        rows = [self.one, *short.tolist()]
        span = Span([rows[k] for k in independent_rows(rows)])
        table = [span.express((span.rows * self.constants.left(row)).tolist()) for row in span.rows.tolist()]
        names = [tree.Name(f"r{k}") for k in range(1, len(table))]
        return ArtinRing(table, [tree.number(1), *names], title), span.rows


def _restored(
    words: list[Matrix],
    change: Rows,
    basis: Rows,
    constants: RationalConstants,
    generators: Rows,
    one: list[fmpq],
) -> Closure:
    """FLINT's matrices do not pickle, so they travel as lists."""
    return Closure(words, fmpq_mat(change), Span(basis), constants, generators, one)


class _Word(NamedTuple):
    """The product of a generator and an earlier word, both by their positions."""

    matrix: Matrix
    vector: list[fmpq]
    generator: int
    earlier: int


def spanning_words(
    generators: Sequence[Matrix], deadline: Deadline, dimension: int | None = None
) -> tuple[list[_Word], list[Rows]]:
    """Independent words that start with the identity, and the vector of each generator times each word.

    If the algebra's `dimension` is given, this ends with so many words, and the vectors are incomplete.
    """
    one = generators[0] ** 0
    words = [_Word(one, rational_vector(one), 0, 0)]
    products: list[Rows] = [[] for _ in generators]
    multiplied = 0
    while multiplied < len(words) != dimension:
        new = []
        for g, generator in enumerate(generators):
            for k in range(multiplied, len(words)):
                deadline.check()
                product = generator @ words[k].matrix
                new.append(_Word(product, rational_vector(product), g, k))
                products[g].append(new[-1].vector)
        multiplied = len(words)
        candidates = words + new
        words = [candidates[k] for k in independent_rows([word.vector for word in candidates])]
        ALGEBRA_DIMENSION.enforce(len(words), "the algebra that the matrices generate")
    return words, products


def _few_generators(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Two random combinations nearly always generate everything, and then there are few products to form."""
    if len(matrices) <= 3:
        return list(matrices)
    choice = random.Random(0)
    return [combination([choice.randint(-1, 1) for _ in matrices], matrices) for _ in range(2)]


def _solved(square: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    """The answers here are far shorter than the inverse, and Dixon's method takes only their time."""
    # FLINT's stubs leave out the choice of method.
    return square.solve(right, algorithm="dixon")  # type: ignore[call-arg]


def closure(matrices: Sequence[Matrix], deadline: Deadline) -> Closure:
    """The matrices are square and share one ring."""
    given = list(map(rational_vector, matrices))
    generators = _few_generators(matrices)
    while True:
        words, products = spanning_words(generators, deadline)
        vectors = [word.vector for word in words]
        outside = independent_rows(vectors + given)[len(vectors) :]
        if not outside:
            break
        generators.append(matrices[outside[0] - len(vectors)])

    size = len(words)
    span = Span(fmpq_mat(short_integral_basis(vectors)).tolist())
    words_on_basis = span.express(vectors)
    change = words_on_basis.inv()
    one = words_on_basis.tolist()[0]
    # Multiplication from the left: by each generator, then by each word, and last by each basis element.
    by_generator = [_solved(words_on_basis, span.express(rows)) for rows in products]
    by_word = [identity(size)]
    for word in words[1:]:
        deadline.check()
        by_word.append(by_word[word.earlier] * by_generator[word.generator])
    flat = _solved(words_on_basis, fmpq_mat([matrix.entries() for matrix in by_word]))
    constants = RationalConstants([fmpq_mat(size, size, row) for row in flat.tolist()], one)
    images = [(fmpq_mat([one]) * action).entries() for action in by_generator]
    return Closure([word.matrix for word in words], change, span, constants, images, one)
