"""Full diversity and the minimum determinant of one connected part of the conflict graph.

XX* is the sum of the parts' own, so a code is fully diverse when each part is, and has their least minimum.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key

from algebra.codes.generated import normalised
from algebra.codes.independence import first_dependent
from algebra.deadline import Deadline, OutOfTimeError
from algebra.rings.base import common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.rational_linear import independent_rows
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination, rational_vector
from proofs.diversity.codewords import Basis, delta, reducing_rows
from proofs.diversity.determinants import bound_by_coefficients, bound_by_order
from proofs.diversity.results import ComponentProof, DiversityProof, LeastDeterminant
from proofs.diversity.search import ComplexFloats, DeterminantSearch
from proofs.diversity.structure import algebra_of, diagonal_blocks, index_of, singular_vector

_RADII = (1, 2, 5, 16, 128)
_BUDGET = 400_000


def _compare(x: Scalar, y: Scalar) -> int:
    return real_sign(x - y)


by_size = cmp_to_key(_compare)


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
    return ComponentProof(DiversityProof.DEFINITE_FORM, best.value if best.complete else lower, best)


def _is_division(algebra: GeneratedAlgebra | None, deadline: Deadline) -> bool:
    if algebra is None or not algebra.is_central_simple:
        return False
    return index_of(algebra, deadline) == algebra.degree


def _square_proof(
    basis: Basis, algebra: GeneratedAlgebra | None, deadline: Deadline
) -> DiversityProof | None:
    if _is_division(algebra, deadline):
        return DiversityProof.DIVISION_ALGEBRA
    if algebra is None or algebra.is_central_simple or not algebra.is_semisimple:
        return None
    for block in diagonal_blocks(basis, algebra):
        faithful = len(independent_rows(list(map(rational_vector, block)))) == len(block)
        if not (faithful and _is_division(algebra_of(block, deadline), deadline)):
            return None
    return DiversityProof.DIVISION_BLOCKS


def _square_bound(
    basis: Basis, algebra: GeneratedAlgebra | None, attained: Scalar | None, deadline: Deadline
) -> Scalar:
    """A lower bound for a square code that is proved fully diverse. It cannot pass an `attained` value."""
    matrices = normalised(basis)
    scale = delta(next(matrix for matrix in basis if matrix.is_invertible()))
    lower: Scalar = RATIONALS.zero
    with suppress(OutOfTimeError):
        if algebra is not None and algebra.is_central_simple:
            lower = scale * bound_by_order(matrices, algebra, deadline)
        if lower != attained:
            lower = max(lower, scale * bound_by_coefficients(matrices, deadline), key=by_size)
    return lower


def _rectangular(basis: Basis, deadline: Deadline) -> tuple[DiversityProof | None, Scalar]:
    """Further columns add a positive semidefinite matrix to XX*, so they cannot lower its determinant."""
    antennas, slots = basis[0].shape
    for start in range(slots - antennas + 1):
        columns = slice(start, start + antennas)
        square = [Matrix.of_elements(m.ring, (row[columns] for row in m.rows)) for m in basis]
        if first_dependent(square) is not None:
            continue
        algebra = algebra_of(square, deadline)
        if _square_proof(square, algebra, deadline) is not None:
            return DiversityProof.FULL_COLUMNS, _square_bound(square, algebra, None, deadline)
    return None, RATIONALS.zero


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
    proof = None
    lower: Scalar = zero
    if best.value and not basis[0].is_square:
        proof, lower = _rectangular(basis, deadline.share(0.7))
    elif best.value:
        if algebra is None:
            algebra = algebra_of(basis, deadline.share(0.7))
        proof = _square_proof(basis, algebra, deadline.share(0.8))
        if proof is not None:
            lower = _square_bound(basis, algebra, best.value, deadline.share(0.7))

    best = _on_given_basis(_short_search(reduced, lower, best, deadline.share(0.5)), rows)
    if best.value and proof is None and algebra is not None:
        vector = singular_vector(basis, algebra, deadline)
        if vector is not None:
            best = LeastDeterminant(delta(combination(vector, basis)), vector)
    return ComponentProof(proof, lower, best)
