"""The densest code that an order gives.

Vehkalahti, Hollanti, Lahtonen and Ranto, "On the densest MIMO lattices from cyclic division algebras" (2009),
show that it is that of a maximal order in an algebra with full local index at the two smallest primes.
"""

from __future__ import annotations

import math

from flint import fmpq, fmpz

from algebra.codes.code import Code
from algebra.codes.order_codes import ShortBasis, code_on, short_basis
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, VerificationError, at, whole_number
from algebra.expressions.limits import DENSEST_SIZE
from algebra.rings.base import NumberLike
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.reading.field_names import FieldLike, number_field
from algebra.rings.scalars import Scalar
from algebra.simple.cyclic import CyclicAlgebra, CyclicElement
from algebra.simple.discriminants import least_discriminant, smallest_ideals
from algebra.simple.orders import Order
from proofs.algebras.density import min_det_at_unit_volume
from proofs.evidence import Evidence, Method, Theorem
from proofs.results import Result, record, witness

_CENTRES = ("Q(i)", "Q(sqrt(-3))")
_EVIDENCE = Evidence.of(
    Method.EXACT_ARITHMETIC,
    Method.LOCAL_INVARIANTS,
    theorems=(Theorem.LOCAL_INDEX, Theorem.INTEGRAL_NORMS, Theorem.LEAST_DISCRIMINANT),
)


@record
class DensestCode(Result):
    """The `code` of a maximal `order` in the division `algebra` of least discriminant. It is not scaled.

    `min_det` is the least det(XX*) over the integer symbols, and `min_det_unit_volume` that of the lattice
    scaled to volume 1. No basis has `cubic_shaping`, unless the size is 1. In this one, independent symbols
    take `shaping_loss_db` more energy than in a cubic code of the same volume, and `min_det_equal_energy` is
    what is left of the figure once that is paid.

    >>> densest_code(2)
    <densest code of size 2: min det 0.316228 at unit volume>
    """

    size: int
    field: str
    algebra: CyclicAlgebra
    discriminant_norm: fmpz
    min_det: Scalar
    min_det_unit_volume: float
    cubic_shaping: bool
    shaping_loss_db: float
    min_det_equal_energy: float
    basis: list[CyclicElement]
    rests_on: str
    order: Order[CyclicElement, NumberLike] = witness()
    code: Code = witness()
    evidence: Evidence = witness(default=Evidence())

    def __repr__(self) -> str:
        return f"<densest code of size {self.size}: min det {self.min_det_unit_volume:.6g} at unit volume>"


def _centre(field: FieldLike) -> NumberField:
    with at("field"):
        given = number_field(field)
        for centre in map(number_field, _CENTRES):
            if centre == given:
                return centre
        raise InputError(f"{given} is not {' or '.join(_CENTRES)}, whose integers are QAM and HEX symbols.")


def _energy_ratio(basis: ShortBasis[CyclicElement, NumberLike]) -> float:
    """The mean energy of the symbols' matrices, over that of orthogonal ones of the same volume."""
    import numpy as np

    vectors = np.array([matrix.to_numpy().ravel() for matrix in basis.matrices[::2]])
    gram = vectors @ vectors.conj().T
    _, log_determinant = np.linalg.slogdet(gram)
    return float(gram.trace().real / len(gram) / math.exp(log_determinant / len(gram)))


def _least_algebra(size: int, centre: NumberField, deadline: Deadline) -> CyclicAlgebra:
    first, second = smallest_ideals(centre, 2, deadline)
    invariants = {first: fmpq(1, size), second: fmpq(-1, size)}
    return CyclicAlgebra.with_invariants(invariants, centre, size, deadline.remaining)


def densest_code(
    size: int,
    field: FieldLike = "Q(i)",
    name: str | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> DensestCode:
    """The full-rate `size` x `size` code of the densest order over Q(i) or Q(sqrt(-3)).

    Raises UndecidedError if it is not found within the time limit.

    >>> found = densest_code(3)
    >>> found.discriminant_norm, round(found.min_det_unit_volume, 12), found.code
    (1000000, 0.1, <code densest3: 3 x 3, 18 real symbols>)
    """
    size = whole_number(size, "the size", least=1)
    DENSEST_SIZE.enforce(size, "the size")
    with time_limited(time_limit) as deadline:
        centre = _centre(field)
        algebra = _least_algebra(size, centre, deadline)
        basis = short_basis(algebra.maximal_order(deadline.remaining))
        norm = basis.order.discriminant_norm(deadline.remaining)
        if not algebra.is_division(deadline.remaining) or norm != least_discriminant(centre, size, deadline):
            raise VerificationError("the order is not that of a division algebra of least discriminant.")
        source = f"A maximal order of discriminant norm {norm} over {centre}. Its shaping is not cubic."
        code = code_on(basis, 1, f"densest{size}" if name is None else name, source if size > 1 else "")
        at_unit_volume = min_det_at_unit_volume(norm, size, centre, deadline)
    ratio = _energy_ratio(basis)
    return DensestCode(
        size=size,
        field=centre.name,
        algebra=algebra,
        discriminant_norm=norm,
        # Every determinant is an integer of the centre, and only that of 0 is 0. The order holds 1.
        min_det=RATIONALS.one,
        min_det_unit_volume=at_unit_volume,
        # A matrix of energy E has det(XX*) at most (E/n)^n. So a cubic order has a discriminant norm of
        # n^(2 n^2) or more, and from n = 2 on this one has less.
        cubic_shaping=size == 1,
        shaping_loss_db=10 * math.log10(ratio),
        min_det_equal_energy=at_unit_volume / ratio**size,
        basis=basis.order.basis,
        rests_on=str(_EVIDENCE),
        order=basis.order,
        code=code,
        evidence=_EVIDENCE,
    )
