"""A code at the true values of its fixed angles, in balls. What holds for generic angles may fail there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from flint import acb, arb, arb_mat, ctx

from algebra.codes.descriptions import Description
from algebra.codes.enclosures import basis_balls, parameter_samples
from algebra.codes.fixed_angles import FixedAngle, angles_text
from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.reading.evaluation import ball_evaluator
from algebra.rings.scalars import Scalar

_PRECISIONS = (128, 512, 2048)
# A matrix is known well enough once each radius is this many bits below its largest entry.
_ACCURATE_BITS = 70

Basis = Sequence[Matrix[Scalar]]
Fixed = Mapping[str, FixedAngle]


def _balls(basis: Basis, fixed: Fixed, others: Mapping[str, acb]) -> list[list[acb]]:
    angles = {name: acb.pi() * angle.half_turns for name, angle in fixed.items()}
    evaluate = ball_evaluator({**others, **angles})
    return [[evaluate(x.node()) if x else acb(0) for x in matrix.entries()] for matrix in basis]


def _attempts() -> Iterator[int]:
    for bits in _PRECISIONS:
        check_time()
        yield bits


def _is_accurate(entries: Sequence[acb]) -> bool:
    if not all(z.is_finite() for z in entries):
        return False
    largest = max(abs(z).mid() for z in entries) or arb(1)
    return all(z.rad() * 2**_ACCURATE_BITS < largest for z in entries)


def require_agreement(written: Description, basis: Basis, fixed: Fixed) -> None:
    """The formula may divide by what is zero only at the true angles, and the basis would not show it."""
    sample = parameter_samples(written)[0]
    for bits in _attempts():
        with ctx.workprec(bits):
            listed = list(basis_balls(written, sample, {}))
            meant = [z for k in written.kept for z in listed[k]]
            found = [z for entries in _balls(basis, fixed, sample) for z in entries]
            if all(
                x.is_finite() and y.is_finite() and x.overlaps(y) for x, y in zip(meant, found, strict=True)
            ):
                return
    raise InputError(
        f"at {angles_text(fixed)}, the entries could not be shown to have values.",
        "Look for a division by an expression that is zero at these angles.",
    )


def is_independent(written: Description, basis: Basis, fixed: Fixed) -> bool:
    """Whether a ball proves the Gram determinant positive. One value of any other parameters is enough."""
    sample = parameter_samples(written)[0]
    for bits in _attempts():
        with ctx.workprec(bits):
            balls = _balls(basis, fixed, sample)
            rows = arb_mat([[part for z in entries for part in (z.real, z.imag)] for entries in balls])
            if (rows * rows.transpose()).det() > 0:
                return True
    return False


def floats_at(basis: Basis, fixed: Fixed) -> list[list[complex]]:
    """The entries of each matrix, for a basis that has no other parameters."""

    def nearest(part: arb) -> float:
        return 0.0 if part.contains(0) else float(part)

    for bits in _attempts():
        with ctx.workprec(bits):
            balls = _balls(basis, fixed, {})
            if all(map(_is_accurate, balls)):
                return [[complex(nearest(z.real), nearest(z.imag)) for z in entries] for entries in balls]
    raise InputError(f"at {angles_text(fixed)}, the entries could not be computed to a float's precision.")
