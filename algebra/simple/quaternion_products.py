"""Proposition 22, made constructive: (a, b) ⊗ (a', b') = M_2(R) ⊗ (c, d) over a ring of finite dimension.

In each residue field the two algebras share a subfield. The pure quaternions that generate it lift to R,
and Newton's iteration makes their squares agree exactly.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, VerificationError
from algebra.rings.base import Element
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.linear.matrices import Matrix, MatrixLike
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import Scalar
from algebra.simple.isomorphisms import QuaternionMap, anticommuting_partner, common_slot
from algebra.simple.matrix_lists import as_square
from algebra.simple.presented import AlgebraElement
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from algebra.simple.tensors import TensorProduct

Pair = tuple[AlgebraElement, AlgebraElement]


def are_matrix_units(units: Sequence[Sequence[Element | Matrix]]) -> bool:
    """E_ij E_kl = [j = k] E_il and the sum of the E_ii is 1, all of which follows from these products."""
    e = [list(map(as_square, row)) for row in units]
    corner = e[0][0]
    pairs = list(itertools.product(range(len(e)), repeat=2))
    return (
        all(e[0][i] @ e[j][0] == corner * int(i == j) for i, j in pairs)
        and all(e[i][0] @ e[0][j] == e[i][j] for i, j in pairs)
        and sum((e[i][i] for i in range(1, len(e))), corner) == corner**0
    )


@dataclass(frozen=True)
class ProductSplitting:
    """Inside `product`: 2 x 2 matrix units, and generators of a copy of (c, d) that commute with them.

    Both sides are Azumaya algebras of rank 16, so the map that these define is an isomorphism. Call it on a
    2 x 2 matrix over (c, d) for the image in the product.

    >>> split = split_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3))
    >>> split([["e", 0], [0, "e"]]) ** 2 == split.c
    True
    """

    product: TensorProduct
    c: Scalar
    d: Scalar
    generators: Pair
    matrix_units: tuple[Pair, Pair]

    def __post_init__(self) -> None:
        QuaternionMap(self.algebra, *self.generators)
        corners = self.matrix_units[0][1], self.matrix_units[1][0]
        commuting = all(x * unit == unit * x for x in self.generators for unit in corners)
        if not (commuting and are_matrix_units(self.matrix_units) and self.algebra.is_azumaya()):
            raise VerificationError("the splitting of the tensor product is wrong.")

    @property
    def algebra(self) -> QuaternionAlgebra:
        """The algebra (c, d)."""
        return QuaternionAlgebra(self.c, self.d, self.product.base)

    def __call__(self, rows: MatrixLike) -> AlgebraElement:
        matrix = self.algebra.matrices(2)(rows)
        embed = QuaternionMap(self.algebra, *self.generators)
        image = self.product.zero
        for i, j in itertools.product(range(2), repeat=2):
            image += self.matrix_units[i][j] * embed._matrix_of(matrix[i, j])[0, 0]
        return image


def _four_quaternions(
    first: QuaternionAlgebra, second: QuaternionAlgebra, deadline: Deadline
) -> list[Quaternion]:
    """Over a field: x and y with equal squares, each followed by a partner that anticommutes with it."""
    x, y = common_slot(first, second, deadline)
    return [x, anticommuting_partner(x), y, anticommuting_partner(y)]


def _lifted_quaternions(
    first: QuaternionAlgebra, second: QuaternionAlgebra, ring: ArtinRing, deadline: Deadline
) -> list[Quaternion]:
    """The same over an Artin ring."""
    totals = [first.zero, first.zero, second.zero, second.zero]
    for fibre in ring.fibres:
        below = [
            QuaternionAlgebra(fibre.reduce(q.a), fibre.reduce(q.b), fibre.field) for q in (first, second)
        ]
        for k, found in enumerate(_four_quaternions(below[0], below[1], deadline)):
            lifted = (fibre.lift(fibre.field.lift(c)) for c in found.coordinates)
            totals[k] += totals[k].ring.element(*lifted)
    x, x_partner, y, y_partner = totals
    # The ratio is 1 up to a nilpotent, so Newton's iteration reaches its square root exactly.
    ratio = x.reduced_norm() / y.reduced_norm()
    root: Scalar = ring.one
    while root * root != ratio:
        root = (root + ratio / root) / 2
    return [x, (x_partner - x * x_partner / x) / 2, y * root, (y_partner - y * y_partner / y) / 2]


def split_product(
    first: QuaternionAlgebra, second: QuaternionAlgebra, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> ProductSplitting:
    """c and d, with an explicit isomorphism from M_2 ⊗ (c, d) onto the tensor product of the two algebras.

    >>> split = split_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3))
    >>> split.c, split.d
    (-1, -3)
    """
    deadline = Deadline(time_limit)
    product = TensorProduct(first, second)
    ring = product.base
    if not isinstance(ring, NumberField | ArtinRing):
        raise InputError(f"Proposition 22 needs a ring of finite dimension over Q, which {ring} is not.")
    if not (first.is_azumaya() and second.is_azumaya()):
        raise InputError("Proposition 22 needs all four parameters to be units.")
    left, right = first._extended_to(ring), second._extended_to(ring)
    if isinstance(ring, NumberField):
        x, x_partner, y, y_partner = _four_quaternions(left, right, deadline)
    else:
        x, x_partner, y, y_partner = _lifted_quaternions(left, right, ring, deadline)
    square = -x.reduced_norm()
    w_square = -y_partner.reduced_norm()
    # z squares to 1 and anticommutes with w, so the two generate the 2 x 2 matrices.
    z = product.tensor(x / square, y)
    w = product.tensor(1, y_partner)
    top, bottom = (1 + z) / 2, (1 - z) / 2
    return ProductSplitting(
        product,
        square,
        -x_partner.reduced_norm() * w_square,
        (product.tensor(x, 1), product.tensor(x_partner, y_partner)),
        ((top, top * product.tensor(1, y_partner / w_square)), (w * top, bottom)),
    )
