"""A division algebra of matrices, rewritten as a cyclic algebra."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_poly

from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import integral_multiplier
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import Span, identity, independent_rows, kernel, orbit, with_pair_sums
from algebra.simple.cyclic import VARIABLE, CyclicAlgebra, polynomial_in_x
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.over_centre import OverCentre

_CANDIDATES = 400


@dataclass(frozen=True)
class CyclicForm:
    """A cyclic algebra, and the matrices of its x and u."""

    algebra: CyclicAlgebra
    x: Matrix
    u: Matrix


def _image_under_sigma(algebra: OverCentre, x: list[fmpq], deadline: Deadline) -> list[fmpq] | None:
    """For x of full degree over the centre: its image under a generator of a cyclic Galois group."""
    size = algebra.degree * algebra.field.degree
    # An integral element that generates the field of x and the centre over Q.
    sums = (algebra.closure.constants.left(x) + algebra.action * k for k in itertools.count())
    action = next(each for each in sums if each.minpoly().degree() == size)
    action *= integral_multiplier(action.minpoly())
    modulus = action.minpoly()
    powers = Span(orbit(algebra.closure.one, action, size))
    own, central = map(fmpq_poly, powers.express([x, algebra.generator]).tolist())
    for image in map(fmpq_poly, pari.automorphisms(modulus.coeffs(), deadline)):
        if central(image) % modulus != central:
            continue
        cycle = [own]
        following = own(image) % modulus
        while following != own:
            cycle.append(following)
            following = following(image) % modulus
        if len(cycle) == algebra.degree:
            return (fmpq_mat([[cycle[1][k] for k in range(size)]]) * powers.rows).entries()
    return None


def _form(algebra: OverCentre, x: list[fmpq], deadline: Deadline) -> CyclicForm | None:
    closure = algebra.closure
    constants = closure.constants
    n = algebra.degree
    *lower, top = orbit(closure.one, constants.left(x), n + 1)
    rows = [row for power in lower for row in algebra.multiples(power)]
    if len(independent_rows(rows)) < len(rows):
        return None
    image = _image_under_sigma(algebra, x, deadline)
    if image is None:
        return None
    # In a division algebra, any non-zero u with x u = u sigma(x) will do.
    twisting = kernel((constants.left(x) - constants.right(image)).transpose())
    u = fmpq_mat(short_integral_basis(twisting)).tolist()[0]
    subfield = Span(rows)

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
        if form := _form(algebra._over_field, row, deadline):
            yield form
