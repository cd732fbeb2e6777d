"""Explicit maps out of quaternion algebras. A map is the images of e and f, checked against the relations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq

from algebra.deadline import Deadline
from algebra.errors import VerificationError
from algebra.rings.base import Element, NumberLike
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.absolute import absolute
from algebra.rings.pari import requests as pari
from algebra.rings.scalars import Scalar
from algebra.simple.completions import norm_solution
from algebra.simple.matrix_lists import as_square
from algebra.simple.presented import AlgebraElement
from algebra.simple.ramification import solve_norm

if TYPE_CHECKING:
    from algebra.simple.quaternions import Quaternion, QuaternionAlgebra


@dataclass(frozen=True)
class QuaternionMap:
    """The homomorphism that sends e and f to these elements or matrices. Over a field it is injective.

    Call it on an element of `source`. The relations are checked when it is made.

    >>> from algebra import QuaternionAlgebra
    >>> QuaternionAlgebra(1, 3).splitting()("e")
    Matrix([[0, 1], [1, 0]])
    """

    source: QuaternionAlgebra
    e: AlgebraElement | Matrix
    f: AlgebraElement | Matrix

    def __post_init__(self) -> None:
        e, f = as_square(self.e), as_square(self.f)
        one = e**0
        if e @ e != one * self.source.a or f @ f != one * self.source.b or e @ f != -(f @ e):
            raise VerificationError("the images of e and f do not satisfy the algebra's relations.")

    def _matrix_of(self, element: NumberLike) -> Matrix:
        """The image, as a 1 x 1 matrix if it is an element of an algebra."""
        x0, x1, x2, x3 = self.source(element).coordinates
        e, f = as_square(self.e), as_square(self.f)
        one = e**0
        return one * x0 + e * x1 + (one * x2 + e * x3) @ f

    def __call__(self, element: NumberLike) -> Element | Matrix:
        image = self._matrix_of(element)
        return image if isinstance(self.e, Matrix) else image[0, 0]


def splitting(algebra: QuaternionAlgebra, deadline: Deadline) -> QuaternionMap:
    """An isomorphism of a split algebra with the 2 x 2 matrices."""
    a, b = algebra.a, algebra.b
    # The norm equation is solved in the extension by the smaller parameter.
    is_swapped = b.size() < a.size()
    if is_swapped:
        a, b = b, a
    u: Scalar
    v: Scalar
    if isinstance(algebra.base, LocalField | FiniteField):
        u, v = norm_solution(algebra.base, a, b, deadline)
    else:
        field = algebra.number_field()
        u, v = solve_norm(field.lift(a), field.lift(b), deadline)
    root_of_a = Matrix([[0, a], [1, 0]])
    root_of_b = Matrix([[u, -a * v], [v, -u]])
    if is_swapped:
        return QuaternionMap(algebra, root_of_b, root_of_a)
    return QuaternionMap(algebra, root_of_a, root_of_b)


def zero_divisor(split: QuaternionMap) -> Quaternion:
    """The element that the splitting sends to a matrix unit, with its denominators cleared."""
    algebra = split.source
    images = Matrix([split._matrix_of(x).entries() for x in algebra.basis])
    element = algebra.element(*(Matrix([[0, 1, 0, 0]]) @ images.inverse()).entries())
    if not element or element.reduced_norm():
        raise VerificationError("the zero divisor is wrong.")
    content = fmpq(0)
    for number in filter(None, (x.as_number() for x in element.coordinates)):
        for coefficient in number.coordinates():
            content = content.gcd(coefficient)
    return element / (content or 1)


def common_slot(
    first: QuaternionAlgebra, second: QuaternionAlgebra, deadline: Deadline
) -> tuple[Quaternion, Quaternion]:
    """Pure quaternions of the two algebras whose squares are the same non-zero scalar."""
    field = absolute(first.number_field())
    slots = [field.coefficients(slot) for slot in (first.a, first.b, second.a, second.b)]
    in_first, in_second = pari.common_slot(field.modulus, slots, deadline)
    x = first.element(0, *map(field.element, in_first))
    y = second.element(0, *map(field.element, in_second))
    if not x.reduced_norm() or x.reduced_norm() != y.reduced_norm():
        raise VerificationError("the common slot is wrong.")
    return x, y


def anticommuting_partner(x: Quaternion) -> Quaternion:
    """Over a field: an invertible pure quaternion that anticommutes with the invertible pure one x."""
    _, e, f, ef = x.ring.basis
    choices: Iterable[Quaternion] = (
        *(r for r in (e, f, ef) if not x * r + r * x),
        *((x * r - r * x) / 2 for r in (e, f, ef, e + f, e + ef, f + ef)),
    )
    return next(partner for partner in choices if partner.reduced_norm())


def _basis_matrix(x: Quaternion, y: Quaternion) -> Matrix:
    """The coordinates of 1, x, y and xy."""
    return Matrix([z.coordinates for z in (x**0, x, y, x * y)])


def isomorphism(source: QuaternionAlgebra, target: QuaternionAlgebra, deadline: Deadline) -> QuaternionMap:
    """Between algebras that ramify at the same places."""
    x, y = common_slot(source, target, deadline)
    partner = anticommuting_partner(x)
    image = anticommuting_partner(y)
    # Multiplying by an element of K(y) changes the image's square by a norm, and makes it the partner's.
    field = source.number_field()
    ratio = partner.reduced_norm() / image.reduced_norm()
    u, v = solve_norm(field.lift(-x.reduced_norm()), field.lift(ratio), deadline)
    image = (u + v * y) * image
    rows = (_basis_matrix(x, partner).inverse() @ _basis_matrix(y, image)).rows
    return QuaternionMap(source, target.element(*rows[1]), target.element(*rows[2]))
