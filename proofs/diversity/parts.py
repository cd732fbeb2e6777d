"""Full diversity and the minimum determinant of one connected part of the conflict graph.

XX* is the sum of the parts' own, so a code is fully diverse when each part is, and has their least minimum.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from algebra.codes.generated import normalised
from algebra.codes.independence import first_dependent
from algebra.deadline import Deadline, OutOfTimeError, time_limited
from algebra.errors import LimitError, UndecidedError
from algebra.rings.base import common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination
from proofs.diversity.arguments import (
    Argument,
    InDivisionAlgebra,
    InDivisionBlocks,
    OverDivisionAlgebra,
    by_layers,
    find_argument,
)
from proofs.diversity.codewords import Basis, by_size, delta, reducing_rows
from proofs.diversity.descent import Descent
from proofs.diversity.determinants import bound_by_coefficients, bound_by_order
from proofs.diversity.results import ComponentProof, DiversityProof, LeastDeterminant
from proofs.diversity.search import ComplexFloats, DeterminantSearch
from proofs.diversity.skewing import improve_by_skewing
from proofs.diversity.structure import algebra_of, singular_vector
from proofs.diversity.unit_products import attaining

_RADII = (1, 2, 5, 16, 128)
_BUDGET = 400_000
_PROOFS: dict[type[Argument], DiversityProof] = {
    InDivisionAlgebra: DiversityProof.DIVISION_ALGEBRA,
    InDivisionBlocks: DiversityProof.DIVISION_BLOCKS,
    OverDivisionAlgebra: DiversityProof.LOW_RANK,
    Descent: DiversityProof.DESCENT,
}


def _integers(radius: int) -> list[tuple[int]]:
    return [(sign * k,) for k in range(1, radius + 1) for sign in (1, -1)]


def _radii(symbols: int) -> Iterator[int]:
    """Growing radii, until a box holds far more vectors than a search can visit."""
    for radius in _RADII:
        yield radius
        if radius > 1 and (2 * radius + 1) ** symbols > 100 * _BUDGET:
            return


def _short_search(
    basis: Basis, floor: Scalar, best: LeastDeterminant, deadline: Deadline
) -> LeastDeterminant:
    for radius in _radii(len(basis)):
        if best.value == floor:
            break
        best = DeterminantSearch(basis, _integers(radius)).improve(best, deadline, floor, _BUDGET)
    return best


def always_singular_vector(basis: Basis, sample: ComplexFloats, deadline: Deadline) -> list[int] | None:
    """A short vector that is singular for all values of the parameters. `sample` is the basis at some."""
    for radius in _RADII[:2]:
        found = DeterminantSearch(basis, _integers(radius), sample).least(deadline, budget=_BUDGET)
        if found is not None:
            return list(map(int, found.vector))
    return None


def _definite_form(basis: Basis) -> Matrix[Scalar] | None:
    """The matrix of q, if XX* = q(s) A_1 A_1*. Since the basis is independent, q is then definite."""
    first = basis[0] @ basis[0].adjoint()
    form: list[list[Scalar]] = [[RATIONALS.zero] * len(basis) for _ in basis]
    for i, j in itertools.combinations_with_replacement(range(len(basis)), 2):
        product = Relation.ORTHOGONAL.defect(basis[i], basis[j])
        form[i][j] = form[j][i] = product.trace() / (2 * first.trace())
        if product != first * (2 * form[i][j]):
            return None
    ring = common_ring(entry.ring for row in form for entry in row)
    return Matrix.of_elements(ring, (map(ring.lift, row) for row in form))


def _orthogonal_design(
    basis: Basis, form: Matrix[Scalar], best: LeastDeterminant, deadline: Deadline
) -> ComponentProof:
    inverse = form.inverse()
    largest = max((inverse[k, k] for k in range(len(basis))), key=by_size)
    # q(s) >= s_k^2 / inverse[k, k], which bounds q from below and confines the vectors with q <= q(e_1) = 1.
    lower = delta(basis[0]) / largest ** basis[0].shape[0]
    radius = math.isqrt(int(float(largest) * (1 + 1e-9)))
    if radius <= _RADII[-1]:
        best = DeterminantSearch(basis, _integers(radius)).improve(best, deadline, lower)
    if best.complete and best.value != lower:
        return ComponentProof(DiversityProof.DEFINITE_FORM, best.value, best, _is_by_search=True)
    return ComponentProof(DiversityProof.DEFINITE_FORM, lower, best)


def _square_bound(
    basis: Basis, algebra: GeneratedAlgebra | None, attained: Scalar | None, deadline: Deadline
) -> Scalar:
    """A lower bound for a square code that is proved fully diverse. It cannot pass an `attained` value."""
    lower: Scalar = RATIONALS.zero
    with suppress(OutOfTimeError):
        if algebra is not None and algebra.is_central_simple:
            scale = delta(next(matrix for matrix in basis if matrix.is_invertible()))
            lower = scale * bound_by_order(normalised(basis), algebra, deadline)
        if lower != attained:
            lower = max(lower, bound_by_coefficients(basis, deadline), key=by_size)
    return lower


def on_columns(basis: Basis, start: int) -> Basis:
    """The square code of the columns from this one on."""
    columns = slice(start, start + basis[0].shape[0])
    return [Matrix.of_elements(matrix.ring, (row[columns] for row in matrix.rows)) for matrix in basis]


def _rectangular(basis: Basis, best: LeastDeterminant, deadline: Deadline) -> ComponentProof:
    """Further columns add a positive semidefinite matrix to XX*, so they cannot lower its determinant."""
    antennas, slots = basis[0].shape
    for start in range(slots - antennas + 1):
        square = on_columns(basis, start)
        if first_dependent(square) is not None:
            continue
        algebra = algebra_of(square, deadline)
        if argument := find_argument(square, algebra, deadline.share(0.7)):
            lower = _square_bound(square, algebra, None, deadline)
            return ComponentProof(DiversityProof.FULL_COLUMNS, lower, best, argument, start)
    return ComponentProof(None, RATIONALS.zero, best)


def _square(
    basis: Basis, algebra: GeneratedAlgebra | None, best: LeastDeterminant, deadline: Deadline
) -> ComponentProof:
    argument = find_argument(basis, algebra, deadline.share(0.8))
    if argument is None:
        return ComponentProof(None, RATIONALS.zero, best)
    lower = _square_bound(basis, algebra, best.value, deadline.share(0.7))
    return ComponentProof(_PROOFS[type(argument)], lower, best, argument)


def _rare_codeword(basis: Basis, part: ComponentProof, deadline: Deadline) -> LeastDeterminant | None:
    if basis[0].is_square and isinstance(part._argument, InDivisionAlgebra):
        with suppress(UndecidedError, LimitError), time_limited(deadline.remaining, grace=0):
            return attaining(basis, part._argument.algebra, part.lower, deadline)
    return None


def _has_discrete_determinants(basis: Basis, lower: Scalar, deadline: Deadline) -> bool:
    """Otherwise a far search would only meet ever smaller ones."""
    with suppress(OutOfTimeError):
        return basis[0].is_square and bool(lower or bound_by_coefficients(basis, deadline))
    return False


def _unit_vector(position: int, length: int) -> list[int]:
    return [int(k == position) for k in range(length)]


def _on_given_basis(least: LeastDeterminant, rows: Sequence[Sequence[int]]) -> LeastDeterminant:
    """The same codeword, found on the reduced basis that has these rows."""
    pairs = list(zip(map(int, least.vector), rows, strict=True))
    return replace(least, vector=[sum(x * row[k] for x, row in pairs) for k in range(len(rows))])


def examine(basis: Basis, algebra: GeneratedAlgebra | None, deadline: Deadline) -> ComponentProof:
    """`algebra` is that of this very basis, if it is known already."""
    zero = RATIONALS.zero
    for k, matrix in enumerate(basis):
        if matrix.shape[0] > matrix.shape[1] or matrix.rank() < matrix.shape[0]:
            return ComponentProof(None, zero, LeastDeterminant(zero, _unit_vector(k, len(basis))))

    rows = reducing_rows(basis)
    reduced = [combination(row, basis) for row in rows]
    best = LeastDeterminant(delta(reduced[0]), _unit_vector(0, len(basis)))
    form = _definite_form(reduced) if best.value else None
    if form is not None:
        part = _orthogonal_design(reduced, form, best, deadline)
        return replace(part, least=_on_given_basis(part.least, rows))

    # A quick look for a singular codeword comes first, since one makes any proof hopeless.
    best = DeterminantSearch(reduced, _integers(1)).improve(best, deadline, 0, _BUDGET // 10)
    part = ComponentProof(None, zero, best)
    if best.value and not basis[0].is_square:
        part = _rectangular(basis, best, deadline.share(0.7))
    elif best.value:
        if algebra is None:
            algebra = algebra_of(basis, deadline.share(0.7))
        part = _square(basis, algebra, best, deadline)

    best = _short_search(reduced, part.lower, best, deadline.share(0.5))
    if best.value and part.proof is None and algebra is not None:
        vector = singular_vector(basis, algebra, deadline.share(0.8))
        if vector is not None:
            return replace(part, least=LeastDeterminant(delta(combination(vector, basis)), vector))
    if best.value != part.lower and part.lower and (rare := _rare_codeword(basis, part, deadline.share(0.5))):
        return replace(part, least=rare)
    if best.value != part.lower and _has_discrete_determinants(basis, part.lower, deadline.share(0.3)):
        best = improve_by_skewing(reduced, best, part.lower, deadline.share(0.5))
    return replace(part, least=_on_given_basis(best, rows))


def inside_larger_code(
    basis: Basis, part: ComponentProof, larger: Basis, deadline: Deadline
) -> ComponentProof:
    """Dropping symbols hides the rank over a division algebra, though that proof covers what is left."""
    if not larger or not larger[0].is_square:
        return part
    argument = by_layers(larger, algebra_of(larger, deadline.share(0.5)), deadline)
    if argument is None:
        return part
    lower = _square_bound(basis, None, part.least.value, deadline)
    return ComponentProof(DiversityProof.LOW_RANK, lower, part.least, argument)
