"""A division algebra of matrices, rewritten as a cyclic algebra."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mat, fmpq_poly

from algebra.deadline import Deadline
from algebra.expressions import tree
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import integral_multiplier
from algebra.rings.pari import requests as pari
from algebra.rings.rational_linear import (
    Span,
    identity,
    independent_rows,
    kernel,
    orbit,
    short_integral_basis,
    with_pair_sums,
)
from algebra.simple.cyclic import VARIABLE, CyclicAlgebra
from algebra.simple.generated import GeneratedAlgebra

_CANDIDATES = 400


@dataclass(frozen=True)
class CyclicForm:
    """A cyclic algebra, and the matrices of its x and u."""

    algebra: CyclicAlgebra
    x: Matrix
    u: Matrix


def _image_under_sigma(algebra: GeneratedAlgebra, x: Any, deadline: Deadline) -> Any:
    """For x of full degree over the centre: its image under a generator of a cyclic Galois group."""
    table, n, size = algebra.closure, algebra.degree, algebra.degree * algebra.centre.degree
    sums = (table.left(x) + algebra.central_action * k for k in itertools.count())
    action = next(each for each in sums if each.minpoly().degree() == size)
    action *= integral_multiplier(action.minpoly())
    modulus, span = action.minpoly(), Span(orbit(table.one, action, size))
    rows: Any = span.coordinates([x, orbit(table.one, algebra.central_action, 2)[1]])
    own, central = map(fmpq_poly, rows.tolist())
    for image in map(fmpq_poly, pari.automorphisms(modulus.coeffs(), deadline=deadline)):
        cycle = [own]
        while central(image) % modulus == central and (following := cycle[-1](image) % modulus) != own:
            cycle.append(following)
        if len(cycle) == n:
            return (fmpq_mat([[cycle[1][k] for k in range(size)]]) * span.rows).entries()
    return None


def _form(algebra: GeneratedAlgebra, x: Any, deadline: Deadline) -> CyclicForm | None:
    table, n, centre = algebra.closure, algebra.degree, algebra.centre
    *lower, top = orbit(table.one, table.left(x), n + 1)
    rows = [row for power in lower for row in orbit(power, algebra.central_action, centre.degree)]
    if len(independent_rows(rows)) < len(rows) or (image := _image_under_sigma(algebra, x, deadline)) is None:
        return None
    u = fmpq_mat(short_integral_basis(kernel((table.left(x) - table.right(image)).transpose()))).tolist()[0]

    def polynomial(row: Any) -> tree.Node:
        found: Any = Span(rows).coordinates([row])
        numbers = (
            centre.from_coordinates(found.entries()[k * centre.degree : (k + 1) * centre.degree])
            for k in range(n)
        )
        return tree.add(
            tree.multiply(c.node(), tree.power(tree.Name(VARIABLE), k)) for k, c in enumerate(numbers)
        )

    extension = tree.add([tree.power(tree.Name(VARIABLE), n), polynomial([-c for c in top])])
    cyclic = CyclicAlgebra(
        centre, extension, polynomial(image), polynomial(orbit(table.one, table.left(u), n + 1)[-1])
    )
    return CyclicForm(cyclic, table.matrix(x), table.matrix(u))


def cyclic_forms(
    algebra: GeneratedAlgebra, hints: Sequence[Matrix], deadline: Deadline
) -> Iterator[CyclicForm]:
    """From those hints, basis elements and sums of two that generate a cyclic maximal subfield."""
    rows = [*map(algebra.coordinates, hints), *identity(algebra.dimension).tolist()]
    for row in itertools.islice(with_pair_sums(rows), _CANDIDATES):
        deadline.check()
        if form := _form(algebra, row, deadline):
            yield form
