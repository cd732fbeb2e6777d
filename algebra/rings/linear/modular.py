"""Matrices modulo a prime, with values for the parameters.

Reduction is a ring homomorphism, so a residue that is not zero is a proof. A zero residue proves nothing.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from typing import Any

from flint import nmod, nmod_mat

from algebra.deadline import check_time
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.residues import Reduction, reductions

_ATTEMPTS = 8


def _reduced(matrix: Any, reduction: Reduction) -> Any:
    check_time()
    if matrix.is_numeric:
        total = nmod_mat(*matrix.shape, reduction.prime)
        for monomial, part in matrix.slices.items():
            numerator, denominator = part.numer_denom()
            if denominator % reduction.prime == 0:
                raise ZeroDivisionError
            total += nmod_mat(numerator, reduction.prime) * (
                reduction.of_monomial(monomial) / int(denominator)
            )
        return total

    def value(poly: Any) -> Any:
        check_time()
        terms = (
            reduction.of_monomial(tuple(map(int, m))) * reduction.of_rational(c) for m, c in poly.terms()
        )
        return sum(terms, nmod(0, reduction.prime))

    entries = [value(x.numerator) / value(x.denominator) if x else 0 for x in matrix.entries()]
    return nmod_mat(*matrix.shape, entries, reduction.prime)


def residue_matrices(matrices: Sequence[Any], above: int = 0) -> list[Any] | None:
    """Matrices over one ring under one homomorphism to a prime field larger than `above`, or None."""
    ring = matrices[0].ring
    if not isinstance(ring, NumberField | FunctionField):
        return None
    constants, count = (ring, 0) if isinstance(ring, NumberField) else (ring.constants, len(ring.variables))
    choice = random.Random(above)
    for below in itertools.islice((x for x in reductions(constants) if x.prime > above), _ATTEMPTS):
        point = (nmod(choice.randrange(1, below.prime), below.prime) for _ in range(count))
        reduction = Reduction(below.prime, (*below.values, *point))
        try:
            return [_reduced(matrix, reduction) for matrix in matrices]
        except ZeroDivisionError:
            continue
    return None


def rank_lower_bound(matrix: Any) -> int:
    residues = residue_matrices([matrix])
    return int(residues[0].rank()) if residues else 0
