"""What can be proved of a code at an angle whose cosine has too high a degree for exact arithmetic."""

from __future__ import annotations

import math

from flint import acb, arb, ctx, fmpz

from algebra.codes.code import Code
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.indeterminates import Role
from proofs.diversity.forms import numerators
from proofs.diversity.halves import BALL_BITS

_QUICKLY_FACTORED = 1 << 64


def has_only_fixed_angles(code: Code) -> bool:
    return bool(code.parameters) and code.fixed_angles.keys() == set(code.parameters)


def true_angles(code: Code) -> dict[str, acb]:
    with ctx.workprec(BALL_BITS):
        return {name: acb(arb.pi() * angle.half_turns) for name, angle in code.fixed_angles.items()}


def _least_totient(number: fmpz) -> int:
    return int(number.euler_phi()) if number < _QUICKLY_FACTORED else math.isqrt(int(number) // 2)


def keeps_generic_diversity(code: Code) -> bool:
    """Whether a determinant that is not zero for a generic angle is not zero at the code's own.

    It is a polynomial in a root of unity, so it is enough that its degree is below that root's.
    """
    ring = code.ring
    if not isinstance(ring, FunctionField):
        return False
    named = [each for each in ring.indeterminates if each.name]
    if len(named) != 1 or named[0].role is not Role.RADIANS:
        return False
    turns = named[0].step * code.fixed_angles[named[0].name].half_turns / 2
    listed, denominator = numerators(ring, [entry for matrix in code.basis for entry in matrix.entries()])
    position = ring.constants.height + ring.indeterminates.index(named[0])
    degree = max(each.degrees()[position] for each in [*listed, denominator])
    return bool(code.antennas * degree * ring.constants.degree < _least_totient(turns.q))
