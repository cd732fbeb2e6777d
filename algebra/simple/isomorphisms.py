"""Explicit maps out of quaternion algebras. A map is the images of e and f, checked against the relations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from algebra.deadline import Deadline
from algebra.errors import VerificationError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.pari import requests as pari
from algebra.simple.ramification import solve_norm

if TYPE_CHECKING:
    from algebra.simple.quaternions import Quaternion, QuaternionAlgebra


@dataclass(frozen=True)
class QuaternionMap:
    """The homomorphism that sends e and f to these elements or matrices. Over a field it is injective."""

    source: QuaternionAlgebra
    e: Any
    f: Any

    def __post_init__(self) -> None:
        e, f, one = self.e, self.f, self.e**0
        if e * e != one * self.source.a or f * f != one * self.source.b or e * f != -(f * e):
            raise VerificationError("the images of e and f do not satisfy the algebra's relations.")

    def __call__(self, element: Any) -> Any:
        x0, x1, x2, x3 = self.source(element).coordinates
        return self.e**0 * x0 + self.e * x1 + (self.e**0 * x2 + self.e * x3) * self.f


def splitting(algebra: QuaternionAlgebra, deadline: Deadline) -> QuaternionMap:
    """An isomorphism of a split algebra with the 2 x 2 matrices."""
    # The norm equation is solved in the extension by the smaller parameter.
    swap = algebra.b.size() < algebra.a.size()
    a, b = (algebra.b, algebra.a) if swap else (algebra.a, algebra.b)
    u, v = solve_norm(a, b, deadline)
    images = [Matrix([[0, a], [1, 0]]), Matrix([[u, -a * v], [v, -u]])]
    return QuaternionMap(algebra, *(images[::-1] if swap else images))


def zero_divisor(split: QuaternionMap) -> Quaternion:
    """The element that the splitting sends to a matrix unit, with its denominators cleared."""
    algebra = split.source
    images = Matrix([split(x).entries() for x in algebra.basis])
    element = algebra.element(*(Matrix([[0, 1, 0, 0]]) @ images.inverse()).entries())
    content = algebra.base.zero.as_rational()
    for coordinate in element.coordinates:
        for coefficient in coordinate.coordinates():
            content = content.gcd(coefficient)
    if not element or element.reduced_norm():
        raise VerificationError("the zero divisor is wrong.")
    return element / content


def common_slot(
    first: QuaternionAlgebra, second: QuaternionAlgebra, deadline: Deadline
) -> tuple[Quaternion, Quaternion]:
    """Pure quaternions of the two algebras whose squares are the same non-zero scalar."""
    field = absolute(first.base)
    slots = map(field.coefficients, (first.a, first.b, second.a, second.b))
    found = pari.common_slot(field.modulus, list(slots), deadline=deadline)
    x, y = (
        algebra.element(0, *map(field.element, pure))
        for algebra, pure in zip((first, second), found, strict=True)
    )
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


def isomorphism(source: QuaternionAlgebra, target: QuaternionAlgebra, deadline: Deadline) -> QuaternionMap:
    """Between algebras that ramify at the same places."""
    x, y = common_slot(source, target, deadline)
    partner, image = anticommuting_partner(x), anticommuting_partner(y)
    u, v = solve_norm(-x.reduced_norm(), partner.reduced_norm() / image.reduced_norm(), deadline)
    image = (u + v * y) * image
    old, new = (Matrix([z.coordinates for z in (p**0, p, q, p * q)]) for p, q in ((x, partner), (y, image)))
    rows = (old.inverse() @ new).rows
    return QuaternionMap(source, target.element(*rows[1]), target.element(*rows[2]))
