"""Lower bounds on det(XX*) over the non-zero integer vectors of a fully diverse square code."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpq

from algebra.deadline import Deadline
from algebra.lattices.lattice import Lattice
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.precision import refined
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.discriminants import has_discrete_integers
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.orders import right_order
from proofs.diversity.codewords import Basis, by_size
from proofs.diversity.forms import determinant_forms

_ROOT_BITS = 40


def _reduced_plane(first: Scalar, second: Scalar) -> list[Scalar]:
    """A basis of a plane lattice that starts with a shortest vector, by Gauss's reduction."""
    while True:
        first, second = sorted((first, second), key=lambda z: by_size(z * z.conjugate()))
        square = first * first.conjugate()
        product = (second * first.conjugate()).real
        sign = real_sign(product)
        if real_sign(square - 2 * sign * product) >= 0:
            return [first, second]
        whole_bits = abs(_ratio(product, square, 8)).upper().fmpq().ceil().bit_length()
        nearest = (_ratio(product, square, 32 + whole_bits).mid().fmpq() + fmpq(1, 2)).floor()
        # A ratio just past 1/2 may round to zero, which would make no progress.
        second -= first * (nearest if nearest else sign)


def _ratio(above: Scalar, below: Scalar, bits: int) -> arb:
    return refined(lambda: above.ball() / below.ball(), bits).real


def discrete_group(basis: Basis, deadline: Deadline) -> list[Scalar]:
    """A reduced basis of the group of the determinant's coefficients. Empty unless that is discrete."""
    determinant = determinant_forms(basis, deadline)
    group = [] if determinant is None else determinant.factors
    if len(group) == 2 and not (group[0] * group[1].conjugate()).is_real():
        return _reduced_plane(*group)
    return group if len(group) == 1 else []


def bound_by_coefficients(basis: Basis, deadline: Deadline) -> Scalar:
    """Every determinant lies in that group, so one that is not zero is no shorter than its first member."""
    group = discrete_group(basis, deadline)
    return group[0] * group[0].conjugate() if group else RATIONALS.zero


def _root_or_just_below(value: fmpq, degree: int) -> AlgebraicNumber:
    """A rational or a square root exactly. Otherwise a rational number, which keeps the field small."""
    root = fmpq(value.p.root(degree), value.q.root(degree))
    if root**degree == value:
        return RATIONALS.rational(root)
    if degree == 2:
        return principal_root(RATIONALS.rational(value), 2)
    scale = 2 ** (value.q.root(degree).bit_length() + _ROOT_BITS)
    return RATIONALS.rational(fmpq((value * scale**degree).floor().root(degree), scale))


def bound_by_order(
    matrices: Sequence[Matrix[AlgebraicNumber]], algebra: GeneratedAlgebra, deadline: Deadline
) -> AlgebraicNumber:
    """For a lattice L of full rank with right order O: xO lies in L, so x has norm at least vol(L)/vol(O).

    That norm is a power of |det x| when the centre is Q or imaginary quadratic.
    """
    if len(matrices) != algebra.dimension or not has_discrete_integers(algebra.number_field()):
        return RATIONALS.zero
    lattice = Lattice(list(map(algebra.coordinates, matrices)))
    order = right_order(algebra.closure.constants, lattice, deadline)
    least_norm = lattice.covolume() / order.covolume()
    power = fmpq(2 * matrices[0].shape[0], algebra.dimension)
    return _root_or_just_below(least_norm ** int(power.p), int(power.q))
