"""The right order of a code's lattice, and how its density compares with that of the best order."""

from __future__ import annotations

from dataclasses import replace

from algebra.codes.code import Code
from algebra.codes.generated import normalised
from algebra.deadline import Deadline
from algebra.simple.discriminants import has_discrete_integers, least_discriminant
from algebra.simple.generated import GeneratedAlgebra
from proofs.algebras.density import decibels, min_det_at_unit_volume
from proofs.diversity.results import CodeOrder, DeterminantBounds, Diversity


def _is_comparable(code: Code, algebra: GeneratedAlgebra) -> bool:
    """Whether the code has the rank and the size of an order of its algebra."""
    return algebra.degree == code.antennas and has_discrete_integers(algebra.number_field())


def _gap(best: float, own: DeterminantBounds[float], antennas: int) -> DeterminantBounds[float]:
    upper, lower = (decibels(best / bound, antennas) if bound else None for bound in (own.lower, own.upper))
    return DeterminantBounds(lower, upper)


def order_of(code: Code, diversity: Diversity, deadline: Deadline) -> CodeOrder | None:
    """None unless the lattice has full rank in a simple algebra."""
    if diversity.algebra is None or diversity.algebra.generated.dimension != code.real_symbols:
        return None
    algebra = diversity.algebra.generated
    order = algebra.right_order(normalised(code.basis), deadline.remaining)
    found = CodeOrder(order.discriminant_norm(deadline.remaining), order=order)
    if diversity.algebra.index is not None:
        index = order.index_in_maximal(deadline.remaining)
        found = replace(found, maximal=index == 1, index_in_maximal=index)
    if not _is_comparable(code, algebra):
        return found
    centre = algebra.number_field()
    least = least_discriminant(centre, algebra.degree, deadline)
    best = min_det_at_unit_volume(least, algebra.degree, centre, deadline)
    gap = _gap(best, diversity.min_det_unit_volume, code.antennas)
    return replace(found, least_discriminant_norm=least, best_min_det_unit_volume=best, gap_db=gap)
