"""A simple algebra of matrices, rewritten as a cyclic algebra."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.rings.linear.matrices import Matrix
from algebra.rings.rational_linear import Span, identity, orbit, with_pair_sums
from algebra.simple.cyclic import VARIABLE, CyclicAlgebra, polynomial_in_x
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.over_centre import OverCentre
from algebra.simple.subalgebras import Subfield, twisting_units

_CANDIDATES = 400


@dataclass(frozen=True)
class CyclicForm:
    """A cyclic algebra, and the matrices of its x and u."""

    algebra: CyclicAlgebra
    x: Matrix
    u: Matrix


def _image_under_sigma(algebra: OverCentre, x: list[fmpq], deadline: Deadline) -> list[fmpq] | None:
    """The image of x under a generator of the Galois group, if it generates a cyclic maximal subfield."""
    subfield = Subfield.of(algebra, x)
    if subfield is None or subfield.modulus.degree() < algebra.degree * algebra.field.degree:
        return None
    orbits = subfield.orbits(algebra, x, deadline)
    return next((each[1] for each in orbits if len(each) == algebra.degree), None)


def _form(generated: GeneratedAlgebra, x: list[fmpq], deadline: Deadline) -> CyclicForm | None:
    algebra = generated._over_q
    closure = generated.closure
    constants = closure.constants
    n = algebra.degree
    image = _image_under_sigma(algebra, x, deadline)
    if image is None:
        return None
    u = next(twisting_units(algebra, x, image, deadline), None)
    if u is None:
        return None
    *lower, top = orbit(closure.one, constants.left(x), n + 1)
    subfield = Span([row for power in lower for row in algebra.multiples(power)])

    def polynomial(row: Sequence[fmpq]) -> tree.Node:
        return polynomial_in_x(algebra.numbers(subfield.express([row]).entries()))

    extension = tree.add([tree.power(tree.Name(VARIABLE), n), polynomial([-c for c in top])])
    gamma = polynomial(orbit(closure.one, constants.left(u), n + 1)[-1])
    cyclic = CyclicAlgebra(algebra.field, extension, polynomial(image), gamma)
    return CyclicForm(cyclic, closure.matrix(x), closure.matrix(u))


def cyclic_forms(
    algebra: GeneratedAlgebra, hints: Sequence[Matrix], deadline: Deadline
) -> Iterator[CyclicForm]:
    """From those hints, basis elements and sums of two that generate a cyclic maximal subfield."""
    rows = [*map(algebra.coordinates, hints), *identity(algebra.dimension).tolist()]
    for row in itertools.islice(with_pair_sums(rows), _CANDIDATES):
        deadline.check()
        if form := _form(algebra, row, deadline):
            yield form
