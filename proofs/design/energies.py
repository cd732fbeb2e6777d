"""The energies of a code's codewords, in integers that are accurate enough for any basis of its lattice."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, ctx, fmpq, fmpq_mat, fmpz, fmpz_mat

from algebra.codes.code import Code
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.printing import to_text
from algebra.lattices.integer_arrays import largest, to_flint
from algebra.rings.precision import rising_precision
from algebra.rings.reading.evaluation import ball_evaluator
from algebra.rings.scalars import Scalar
from proofs.design.expansions import Expansion
from proofs.design.short_bases import reducing_transform

_ACCURATE_BITS = 56
_MOST_BITS_WITH_PARAMETERS = 1 << 12


@dataclass(frozen=True)
class Energies:
    """The rows of `short` are a reduced basis of the lattice, in the code's basis.

    `gram` is nearly a multiple of Re tr(XY*) on that reduced basis, and is positive definite.
    """

    short: fmpz_mat
    gram: fmpz_mat

    @cached_property
    def inverse(self) -> fmpz_mat:
        """The code's basis, in the reduced one."""
        return fmpq_mat(self.short).inv().numer_denom()[0]


def parameter_values(code: Code) -> dict[str, tree.Node]:
    """A known angle has its own value. The others get values at which a code is unlikely to be special."""
    samples = {name: tree.Number(fmpq(37 + 4 * k, 101)) for k, name in enumerate(code.parameters)}
    return {**samples, **{name: angle.node() for name, angle in code.fixed_angles.items()}}


def _rounded(numbers: Sequence[Scalar], values: Mapping[str, tree.Node], bits: int) -> fmpz_mat | None:
    """The real and imaginary parts on one scale, each within 2 units. None if the balls are too wide."""
    with ctx.workprec(2 * bits):
        evaluate = ball_evaluator()
        evaluate.values.update({name: evaluate(value) for name, value in values.items()})
        balls = [evaluate(x.node()) for x in numbers]
        scale = arb(2) ** bits / max(abs(z).mid() for z in balls)
        parts = [part * scale for z in balls for part in (z.real, z.imag)]
        if not all(part.is_finite() and part.rad() < 1 for part in parts):
            return None
        return fmpz_mat(len(numbers), 2, [part.mid().floor().unique_fmpz() or 0 for part in parts])


def _embedded(code: Expansion, numbers: fmpz_mat) -> fmpz_mat:
    """A row of real coordinates for each basis matrix.

    Only the numbers are rounded, so a short combination of long matrices is as accurate as any other.
    """
    count = len(code.coefficients)
    parts = (to_flint(code.coefficients.reshape(-1, numbers.nrows())) * numbers).entries()
    return fmpz_mat(count, len(parts) // count, parts)


def _shortened(gram: fmpz_mat, least: fmpz) -> fmpz_mat:
    """With fewer bits. What is added to the diagonal outweighs the rounding, so it stays definite."""
    shift = max(0, least.bit_length() - _ACCURATE_BITS)
    size = gram.nrows()
    return fmpz_mat([[(gram[i, j] >> shift) + size * (i == j) for j in range(size)] for i in range(size)])


def energies(code: Expansion, values: Mapping[str, tree.Node]) -> Energies:
    """`values` are those of the parameters."""
    count = len(code.coefficients)
    for precision in rising_precision():
        if values and precision > _MOST_BITS_WITH_PARAMETERS:
            break
        numbers = _rounded(code.numbers, values, precision + 16)
        if numbers is None:
            continue
        vectors = _embedded(code, numbers)
        if vectors.rank() < count:
            continue
        short = reducing_transform(vectors)
        vectors = short * vectors
        gram = vectors * vectors.transpose()
        least = min(gram[k, k] for k in range(count))
        error = 2 * len(code.numbers) * largest(code.in_basis(short).coefficients)
        if least > (error << _ACCURATE_BITS) ** 2:
            return Energies(short, _shortened(gram, least))
    where = ", ".join(f"{name} = {to_text(value)}" for name, value in values.items())
    raise InputError(
        f"energies are compared at {where}, where the code is undefined or its basis is dependent.",
        "Give the parameters values.",
    )
