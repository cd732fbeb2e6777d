"""Proposition 22, made constructive: (a, b) ⊗ (a', b') = M_2(R) ⊗ (c, d) over a ring of finite dimension.

In each residue field the two algebras share a subfield. The pure quaternions that generate it lift to R,
and Newton's iteration makes their squares agree exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import InputError, VerificationError
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.isomorphisms import QuaternionMap, anticommuting_partner, common_slot
from algebra.simple.quaternions import Quaternion, QuaternionAlgebra
from algebra.simple.tensors import TensorProduct


def are_matrix_units(units: Sequence[Sequence[Any]]) -> bool:
    """E_ij E_kl = [j = k] E_il and the sum of the E_ii is 1, all of which follows from these products."""
    indices, corner = range(len(units)), units[0][0]
    return bool(
        all(units[0][i] * units[j][0] == corner * int(i == j) for i in indices for j in indices)
        and all(units[i][0] * units[0][j] == units[i][j] for i in indices for j in indices)
        and sum((units[i][i] for i in indices[1:]), corner) == corner**0
    )


@dataclass(frozen=True)
class ProductSplitting:
    """Inside `product`: 2 x 2 matrix units, and generators of a copy of (c, d) that commute with them.

    Both sides are Azumaya algebras of rank 16, so the map that these define is an isomorphism.
    """

    product: TensorProduct
    c: Any
    d: Any
    generators: tuple[Any, Any]
    matrix_units: tuple[tuple[Any, Any], tuple[Any, Any]]

    def __post_init__(self) -> None:
        QuaternionMap(self.algebra, *self.generators)
        corners = self.matrix_units[0][1], self.matrix_units[1][0]
        commuting = all(x * unit == unit * x for x in self.generators for unit in corners)
        if not (commuting and are_matrix_units(self.matrix_units) and self.algebra.is_azumaya()):
            raise VerificationError("the splitting of the tensor product is wrong.")

    @property
    def algebra(self) -> QuaternionAlgebra:
        return QuaternionAlgebra(self.c, self.d, self.product.base)

    def __call__(self, rows: Any) -> Any:
        """The image in the product of a 2 x 2 matrix over (c, d)."""
        matrix, embed = self.algebra.matrices(2)(rows), QuaternionMap(self.algebra, *self.generators)
        return sum(self.matrix_units[i][j] * embed(matrix[i, j]) for i in range(2) for j in range(2))


def _four_quaternions(first: Any, second: Any, deadline: Deadline) -> list[Quaternion]:
    """Over a field: x and y with equal squares, each followed by a partner that anticommutes with it."""
    x, y = common_slot(first, second, deadline)
    return [x, anticommuting_partner(x), y, anticommuting_partner(y)]


def _lifted_quaternions(first: Any, second: Any, deadline: Deadline) -> list[Quaternion]:
    totals = [first.zero, first.zero, second.zero, second.zero]
    for fibre in first.base.fibres:
        below = [
            QuaternionAlgebra(fibre.reduce(q.a), fibre.reduce(q.b), fibre.field) for q in (first, second)
        ]
        found = _four_quaternions(below[0], below[1], deadline)
        totals = [
            t + t.ring.element(*map(fibre.lift, z.coordinates)) for t, z in zip(totals, found, strict=True)
        ]
    x, x_partner, y, y_partner = totals
    ratio, root = x.reduced_norm() / y.reduced_norm(), first.base.one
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
    deadline, product = Deadline(time_limit), TensorProduct(first, second)
    if not isinstance(product.base, NumberField | ArtinRing):
        raise InputError(
            f"Proposition 22 needs a ring of finite dimension over Q, which {product.base} is not."
        )
    if not (first.is_azumaya() and second.is_azumaya()):
        raise InputError("Proposition 22 needs all four parameters to be units.")
    find = _four_quaternions if isinstance(product.base, NumberField) else _lifted_quaternions
    x, x_partner, y, y_partner = find(product.left, product.right, deadline)
    square, w_square = -x.reduced_norm(), -y_partner.reduced_norm()
    z, w = product.tensor(x / square, y), product.tensor(1, y_partner)
    top, bottom = (1 + z) / 2, (1 - z) / 2
    return ProductSplitting(
        product,
        square,
        -x_partner.reduced_norm() * w_square,
        (product.tensor(x, 1), product.tensor(x_partner, y_partner)),
        ((top, top * product.tensor(1, y_partner / w_square)), (w * top, bottom)),
    )
