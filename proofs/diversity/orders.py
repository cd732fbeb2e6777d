"""The right order of a code's lattice, and how its density compares with that of the best order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from algebra.codes.code import Code
from algebra.codes.generated import algebra_of_code, inverse_codeword, normalised
from algebra.deadline import Deadline
from algebra.errors import InputError, UndecidedError
from algebra.simple.discriminants import has_discrete_integers, least_discriminant
from algebra.simple.generated import GeneratedAlgebra
from proofs.algebras.density import decibels, min_det_at_unit_volume
from proofs.diversity.results import CodeOrder, DeterminantBounds, Diversity

# Past this, the algebra of a singular basis would take far longer than the answer on diversity did.
_MOST_SINGULAR_MATRICES = 32


def _is_comparable(code: Code, algebra: GeneratedAlgebra) -> bool:
    """Whether the code has the rank and the size of an order of its algebra."""
    return algebra.degree == code.antennas and has_discrete_integers(algebra.number_field())


def _gap(best: float, own: DeterminantBounds[float], antennas: int) -> DeterminantBounds[float]:
    upper, lower = (decibels(best / bound, antennas) if bound else None for bound in (own.lower, own.upper))
    return DeterminantBounds(lower, upper)


def _algebra(code: Code, diversity: Diversity, deadline: Deadline) -> GeneratedAlgebra | None:
    if diversity.algebra is not None:
        return diversity.algebra.generated
    # Diversity needs no algebra if every basis matrix is singular, but a code of full rank still has one.
    may_have_full_rank = code.real_symbols in (code.antennas**2, 2 * code.antennas**2)
    if may_have_full_rank and code.real_symbols <= _MOST_SINGULAR_MATRICES and not normalised(code.basis):
        with suppress(InputError):
            return algebra_of_code(code, deadline)
    return None


def order_of(code: Code, diversity: Diversity, deadline: Deadline) -> CodeOrder | None:
    """None unless the lattice has full rank in a simple algebra."""
    algebra = _algebra(code, diversity, deadline)
    if algebra is None or not algebra.is_central_simple or algebra.dimension != code.real_symbols:
        return None
    inverse = inverse_codeword(code)
    order = algebra.right_order([inverse @ matrix for matrix in code.basis], deadline.remaining)
    found = CodeOrder(order.discriminant_norm(deadline.remaining), order=order)
    # A search for the index that has run out of time is not repeated.
    if diversity.algebra is None or diversity.algebra.index is not None:
        with suppress(UndecidedError):
            index = order.index_in_maximal(deadline.remaining / 2)
            found = replace(found, maximal=index == 1, index_in_maximal=index)
    if not _is_comparable(code, algebra):
        return found
    centre = algebra.number_field()
    least = least_discriminant(centre, algebra.degree, deadline)
    best = min_det_at_unit_volume(least, algebra.degree, centre, deadline)
    gap = _gap(best, diversity.min_det_unit_volume, code.antennas)
    return replace(found, least_discriminant_norm=least, best_min_det_unit_volume=best, gap_db=gap)
