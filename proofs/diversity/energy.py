"""Minimum determinants at equal energy, by which codes and constellations can be compared."""

from __future__ import annotations

import itertools
from contextlib import suppress

from flint import ctx, fmpq

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues
from algebra.errors import LimitError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.simple.matrix_lists import combination
from proofs.diversity.differences import BallFunctions, outwards
from proofs.diversity.fixed_angles import true_angles
from proofs.diversity.halves import BALL_BITS
from proofs.diversity.results import DeterminantBounds


def _product(first: Matrix[Scalar], second: Matrix[Scalar]) -> Scalar:
    return (first @ second.adjoint()).trace()


def mean_energy(code: Code, values: SymbolValues) -> Scalar:
    """The mean of |X|^2, when the symbols take the points independently and equally often."""
    width = values.width
    count = len(values.points)
    columns = list(zip(*values.points, strict=True))
    means = tuple(sum(column, RATIONALS.zero) / count for column in columns)
    # The energy is that of the mean codeword, and the variance that each symbol adds.
    energy: Scalar = RATIONALS.zero
    if any(means):
        mean = combination(means * (code.real_symbols // width), code.basis)
        energy = _product(mean, mean)
    for j, k in itertools.product(range(width), repeat=2):
        products = (x * y for x, y in zip(columns[j], columns[k], strict=True))
        covariance = sum(products, RATIONALS.zero) / count - means[j] * means[k]
        if covariance:
            energy += covariance * sum(
                map(_product, code.basis[j::width], code.basis[k::width]), RATIONALS.zero
            )
    return energy


def at_equal_energy(
    bounds: DeterminantBounds[Scalar], code: Code, values: SymbolValues
) -> DeterminantBounds[Scalar]:
    """Once the code is scaled so that the mean of |X|^2 is antennas times slots."""
    if bounds.lower is None or bounds.upper is None or not bounds.upper:
        return DeterminantBounds(bounds.lower, bounds.upper)
    with suppress(LimitError):
        factor = (code.antennas * code.slots / mean_energy(code, values)) ** code.antennas
        if not code.parameters:
            return DeterminantBounds(bounds.lower * factor, bounds.upper * factor)
        lower, upper = BallFunctions([bounds.lower * factor, bounds.upper * factor])(true_angles(code))
        with ctx.workprec(BALL_BITS):
            return outwards(max(lower.real.lower().fmpq(), fmpq(0)), upper.real.upper().fmpq())
    return DeterminantBounds(RATIONALS.zero, None)
