"""Explicit maps out of cyclic algebras. A map is the images of x and u, checked against the relations.

Both rest on norm equations. The isomorphism follows Hanke, "The isomorphism problem for cyclic algebras and
an application" (2007): put one algebra's field inside the other algebra, then scale a twisting element.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq_mat

from algebra.deadline import Deadline
from algebra.errors import UndecidedError, VerificationError
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.base import Element, NumberLike
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import Homomorphism, NumberField
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import Span
from algebra.rings.scalars import Scalar
from algebra.simple.layers import over_subfield
from algebra.simple.matrix_lists import as_square, rational_vector
from algebra.simple.presented import AlgebraElement
from algebra.simple.ramification import solve_norm

if TYPE_CHECKING:
    from algebra.simple.cyclic import CyclicAlgebra, CyclicElement

# Of so many generators of the module, the one that gives the shortest answer is taken.
_GENERATORS_COMPARED = 8


def _polynomial_at(coefficients: Sequence[Scalar], point: Matrix) -> Matrix:
    """The constant comes first."""
    total = point * 0
    for coefficient in reversed(coefficients):
        total = total @ point + point**0 * coefficient
    return total


@dataclass(frozen=True)
class CyclicMap:
    """The homomorphism that sends x and u to these elements or matrices. It is injective.

    Call it on an element of `source`. The relations are checked when it is made.

    >>> from algebra import CyclicAlgebra
    >>> CyclicAlgebra("Q", "x^2 + 1", "-x", 4).splitting()("x")
    Matrix([[0, -1], [1, 0]])
    """

    source: CyclicAlgebra
    x: AlgebraElement | Matrix
    u: AlgebraElement | Matrix

    def __post_init__(self) -> None:
        source = self.source
        x, u = as_square(self.x), as_square(self.u)
        twisted = _polynomial_at(source.over_centre(source._sigma_of_x), x)
        if (
            _polynomial_at(source._minimal, x)
            or x @ u != u @ twisted
            or u**source.degree != u**0 * source.gamma
        ):
            raise VerificationError("the images of x and u do not satisfy the algebra's relations.")

    def __call__(self, element: NumberLike) -> Element | Matrix:
        coordinates = self.source(element).coordinates
        x, u = as_square(self.x), as_square(self.u)
        n = self.source.degree
        image = sum((u**j @ _polynomial_at(coordinates[j * n : (j + 1) * n], x) for j in range(n)), x * 0)
        return image if isinstance(self.x, Matrix) else image[0, 0]


def with_norm(field: NumberField, below: NumberField, target: Scalar, deadline: Deadline) -> AlgebraicNumber:
    """`field` is `below`, or a cyclic step above it. The local invariants say that there is one."""
    wanted = below.lift(target)
    if field is below:
        return wanted
    generator = field.generators[-1]
    if len(field.minimal) == 3:
        root = 2 * generator + field.minimal[1]
        u, v = solve_norm(below.lift(root * root), wanted, deadline)
        return root * v + u
    plain = absolute(below)
    extension = list(map(plain.coefficients, field.minimal))
    found = pari.relative_norm(plain.modulus, extension, plain.coefficients(wanted), deadline)
    if found is None:
        raise UndecidedError("PARI found no solution of a norm equation that should have one.")
    return sum((generator**k * plain.element(c) for k, c in enumerate(found)), field.zero)


def splitting(algebra: CyclicAlgebra, deadline: Deadline) -> CyclicMap:
    """The algebra acts on L: x multiplies, and u is v -> sigma^-1(a v) for an a whose norm is gamma."""
    a = with_norm(algebra.extension, algebra.number_field(), algebra.gamma, deadline)
    backwards = algebra.sigma_powers[-1]
    x = Matrix([algebra.over_centre(algebra._x * v) for v in algebra._field_basis])
    u = Matrix([algebra.over_centre(backwards(a * v)) for v in algebra._field_basis])
    return CyclicMap(algebra, x.transpose(), u.transpose())


class _Module:
    """The simple module of A ⊗ L', for a field L' of A's degree that splits A.

    With M = LL' of degree m over L', and d = n/m, it is the sums of u^j v_j for j < d and v_j in M.
    """

    def __init__(self, algebra: CyclicAlgebra, other_field: NumberField, deadline: Deadline) -> None:
        self.algebra = algebra
        self.inclusion = other_field.embedding_of(algebra.extension)
        self.field = self.inclusion.target
        self.length = algebra.degree * other_field.degree // self.field.degree
        # The inverse of sigma^d on L, and the identity on L'.
        images = list(self.field.generators)
        if self.field is not other_field:
            images[-1] = self.inclusion(algebra.sigma_powers[-self.length](algebra._x))
        self.backwards = Homomorphism(self.field, self.field, images)
        self.factor = with_norm(self.field, other_field, algebra.gamma, deadline)

    def multiples(self, vector: Sequence[AlgebraicNumber]) -> list[list[AlgebraicNumber]]:
        """Its products with the algebra's basis."""
        algebra = self.algebra
        conjugates = [self.inclusion(power(algebra._x)) for power in algebra.sigma_powers[: self.length]]
        layer = [[x**i * v for x, v in zip(conjugates, vector, strict=True)] for i in range(algebra.degree)]
        products = []
        for _ in range(algebra.degree):
            products += layer
            layer = [[self.backwards(self.factor * each[-1]), *each[:-1]] for each in layer]
        return products

    def columns(self, vectors: Sequence[Sequence[AlgebraicNumber]]) -> Matrix:
        centre = self.algebra.number_field()
        rows = [[c for v in vector for c in over_subfield(self.field.lift(v), centre)] for vector in vectors]
        return Matrix.of_elements(centre, rows).transpose()


def _height(element: AlgebraElement) -> int:
    return sum(x.size()[1] for x in element.coordinates)


def _embedded(number: AlgebraicNumber, module: _Module, deadline: Deadline) -> tuple[CyclicElement, Matrix]:
    """An element with the number's minimal polynomial, and the matrix of z -> z v for a generator v.

    Multiplying by the number commutes with the algebra, so it takes z v to z X v for one element X.
    """
    choice = random.Random(0)
    found: list[tuple[CyclicElement, Matrix]] = []
    for attempt in itertools.count():
        deadline.check()
        if len(found) >= _GENERATORS_COMPARED:
            break
        # Sparse vectors come first.
        entries = (0,) * 8 + (1, -1, 2) * (1 + attempt // 8)
        draws = (choice.choices(entries, k=module.field.degree) for _ in range(module.length))
        vector = list(map(module.field.from_coordinates, draws))
        multiples = module.columns(module.multiples(vector))
        if multiples.is_invertible():
            coordinates = multiples.solve(module.columns([[number * v for v in vector]])).entries()
            found.append((module.algebra.element(*coordinates), multiples))
    return min(found, key=lambda pair: _height(pair[0]))


def _with_small_norm(space: Sequence[CyclicElement], multiples: Matrix) -> CyclicElement:
    """A rational combination whose norm is small, since that has to be factored.

    An element w acts on the module by z v -> z w v. Its norm is small if that matrix is integral and short.
    """
    algebra = space[0].ring
    to_algebra = multiples.inverse()
    products = (Matrix([(z * w).coordinates for z in algebra.basis]).transpose() for w in space)
    rows = [rational_vector((multiples @ each @ to_algebra).over(algebra.base)) for each in products]
    combinations = Span(rows).express(fmpq_mat(short_integral_basis(rows)).tolist()).tolist()
    short = [sum((w * c for w, c in zip(space, row, strict=True)), algebra.zero) for row in combinations]
    return min(short, key=lambda w: w.reduced_norm().size())


def isomorphism(source: CyclicAlgebra, target: CyclicAlgebra, deadline: Deadline) -> CyclicMap:
    """Between algebras of one degree over one field that have the same invariants."""
    if source.degree == 1:
        return CyclicMap(source, target.lift(source._x), target.lift(source.gamma))
    x, multiples = _embedded(source._x, _Module(target, source.extension, deadline), deadline)

    def image(number: AlgebraicNumber) -> CyclicElement:
        return target.lift(_polynomial_at(source.over_centre(number), as_square(x))[0, 0])

    some_twisting = target.conjugator(image(source._sigma_of_x), x, deadline.remaining)
    if some_twisting is None:
        raise VerificationError("two conjugate roots have no conjugator.")
    twisting = _with_small_norm([some_twisting * image(each) for each in source.extension.basis], multiples)
    centre = source.number_field()
    ratio = source.gamma / centre.lift(twisting**source.degree)
    return CyclicMap(source, x, twisting * image(with_norm(source.extension, centre, ratio, deadline)))
