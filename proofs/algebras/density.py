"""How dense the code of an order is. Its least det(XX*) is 1, so the discriminant decides."""

from __future__ import annotations

import math

from flint import arb, ctx, fmpq, fmpz

from algebra.deadline import Deadline
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.discriminants import field_discriminant


def min_det_at_unit_volume(norm: fmpz, degree: int, centre: NumberField, deadline: Deadline) -> float:
    """For an order with this discriminant norm in a division algebra over Q or an imaginary quadratic field.

    The determinant of Re tr(XY*) is that of Re tr(XY), up to sign. Over Q it may be larger, and this is the
    most that the order can have.
    """
    gram = fmpq(norm)
    if centre.degree == 2:
        gram *= fmpq(abs(field_discriminant(centre, deadline)), 4) ** degree**2
    with ctx.workprec(128):
        return float(arb(gram) ** arb(fmpq(-1, degree * centre.degree)))


def decibels(ratio: float, antennas: int) -> float:
    """The energy that multiplies det(XX*) by this ratio. What is only rounding is 0."""
    return round(10 * math.log10(ratio) / antennas, 9) + 0.0
