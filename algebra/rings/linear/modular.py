"""Matrices modulo a prime, with values for the parameters.

Reduction is a ring homomorphism, so a residue that is not zero is a proof. A zero residue proves nothing.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq_mpoly, nmod, nmod_mat

from algebra.deadline import check_time
from algebra.rings.functions.function_fields import FunctionField, RationalFunction
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.residues import Reduction, reductions

if TYPE_CHECKING:
    from algebra.rings.linear.matrices import Matrix

_ATTEMPTS = 8


def _reduced_numbers(matrix: Matrix, reduction: Reduction) -> nmod_mat:
    total = nmod_mat(*matrix.shape, reduction.prime)
    for monomial, part in matrix.slices.items():
        numerator, denominator = part.numer_denom()
        if denominator % reduction.prime == 0:
            raise ZeroDivisionError
        factor = reduction.of_monomial(monomial) / int(denominator)
        total += nmod_mat(numerator, reduction.prime) * factor
    return total


def _reduced_functions(matrix: Matrix[RationalFunction], reduction: Reduction) -> nmod_mat:
    def value(poly: fmpq_mpoly) -> nmod:
        check_time()
        return reduction.of_terms((tuple(map(int, monomial)), c) for monomial, c in poly.terms())

    entries: list[nmod | int] = [
        value(x.numerator) / value(x.denominator) if x else 0 for x in matrix.entries()
    ]
    return nmod_mat(*matrix.shape, entries, reduction.prime)


def _reduced(matrix: Matrix, reduction: Reduction) -> nmod_mat:
    check_time()
    if isinstance(matrix.ring, FunctionField):
        return _reduced_functions(matrix.over(matrix.ring), reduction)
    return _reduced_numbers(matrix, reduction)


def residue_matrices(matrices: Sequence[Matrix], above: int = 0) -> list[nmod_mat] | None:
    """Matrices over one ring under one homomorphism to a prime field larger than `above`, or None."""
    ring = matrices[0].ring
    if isinstance(ring, NumberField):
        constants = ring
        variables = 0
    elif isinstance(ring, FunctionField):
        constants = ring.constants
        variables = len(ring.variables)
    else:
        return None
    choice = random.Random(above)
    for below in itertools.islice((x for x in reductions(constants) if x.prime > above), _ATTEMPTS):
        point = (nmod(choice.randrange(1, below.prime), below.prime) for _ in range(variables))
        reduction = Reduction(below.prime, (*below.values, *point))
        try:
            return [_reduced(matrix, reduction) for matrix in matrices]
        except ZeroDivisionError:
            continue
    return None


def rank_lower_bound(matrix: Matrix) -> int:
    residues = residue_matrices([matrix])
    return int(residues[0].rank()) if residues else 0
