"""Full diversity and the minimum determinant of one connected part of the conflict graph.

XX* is the sum of the parts' own, so a code is fully diverse when each part is, and has their least minimum.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from algebra.codes.independence import first_dependent
from algebra.deadline import Deadline, OutOfTimeError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.rational_linear import independent_rows
from algebra.rings.reading.approximation import real_sign
from algebra.simple.closure import combination, rational_vector
from algebra.simple.generated import GeneratedAlgebra
from proofs.diversity.determinants import bound_by_coefficients, bound_by_order
from proofs.diversity.lattices import delta, reducing_rows
from proofs.diversity.search import DeterminantSearch, LeastDeterminant
from proofs.diversity.structure import algebra_of, diagonal_blocks, index_of, normalised, singular_vector

_RADII, _BUDGET = (1, 2, 5, 16, 128), 400_000


class Proof(StrEnum):
    DEFINITE_FORM = "XX* is a positive definite form times a fixed matrix"
    DIVISION_ALGEBRA = "the matrices A_1^-1 A_i generate a division algebra"
    DIVISION_BLOCKS = "the codewords split into diagonal blocks, each faithful and in a division algebra"
    FULL_COLUMNS = "some of the columns are a fully diverse square code"

    @property
    def uses_pari(self) -> bool:
        """All the others end in a division algebra, whose local indices come from PARI."""
        return self is not Proof.DEFINITE_FORM


@dataclass(frozen=True)
class ComponentProof:
    """`proof` says why it is fully diverse. `least.vector` is on the part's own symbols."""

    proof: Proof | None
    lower: Any
    least: LeastDeterminant


def _integers(radius: int) -> list[tuple[int]]:
    return [(sign * k,) for k in range(1, radius + 1) for sign in (1, -1)]


def short_search(
    basis: Sequence[Matrix],
    floor: Any,
    best: LeastDeterminant,
    deadline: Deadline,
    rounds: int,
    numeric: Any = None,
) -> LeastDeterminant:
    for radius in _RADII[:rounds]:
        if best.value is not None and best.value == floor:
            break
        best = DeterminantSearch(basis, _integers(radius), numeric).least(deadline, floor, best, _BUDGET)
        if (2 * radius + 1) ** len(basis) > 100 * _BUDGET and radius > 1:
            break
    return best


def _definite_form(basis: Sequence[Matrix]) -> Matrix | None:
    """The matrix of q, if XX* = q(s) A_1 A_1*. Since the basis is independent, q is then definite."""
    first = basis[0] @ basis[0].adjoint()
    form = [[RATIONALS.zero] * len(basis) for _ in basis]
    for i, j in itertools.combinations_with_replacement(range(len(basis)), 2):
        product = Relation.ORTHOGONAL.defect(basis[i], basis[j])
        form[i][j] = form[j][i] = product.trace() / (2 * first.trace())
        if product != first * (2 * form[i][j]):
            return None
    return Matrix(form)


def _orthogonal_design(
    basis: Sequence[Matrix], form: Matrix, best: LeastDeterminant, deadline: Deadline
) -> ComponentProof:
    inverse = form.inverse()
    largest = inverse[0, 0]
    for k in range(len(basis)):
        largest = inverse[k, k] if real_sign(inverse[k, k] - largest) > 0 else largest
    # q(s) >= s_k^2 / inverse[k, k], which bounds q from below and confines the vectors with q <= q(e_1) = 1.
    lower = delta(basis[0]) / largest ** basis[0].shape[0]
    radius = math.isqrt(int(float(largest) * (1 + 1e-9)))
    if radius <= _RADII[-1]:
        best = DeterminantSearch(basis, _integers(radius)).least(deadline, lower, best)
    return ComponentProof(Proof.DEFINITE_FORM, best.value if best.complete else lower, best)


def _is_division(algebra: GeneratedAlgebra | None, deadline: Deadline) -> bool:
    return bool(algebra and (index := index_of(algebra, deadline)) and index == algebra.degree)


def _square_proof(
    basis: Sequence[Matrix], algebra: GeneratedAlgebra | None, deadline: Deadline
) -> Proof | None:
    if _is_division(algebra, deadline):
        return Proof.DIVISION_ALGEBRA
    if algebra is None or algebra.is_central_simple or not algebra.is_semisimple:
        return None
    for block in diagonal_blocks(basis, algebra):
        faithful = len(independent_rows(list(map(rational_vector, block)))) == len(block)
        if not (faithful and _is_division(algebra_of(block, deadline), deadline)):
            return None
    return Proof.DIVISION_BLOCKS


def _square_bound(
    basis: Sequence[Matrix], algebra: GeneratedAlgebra | None, best: LeastDeterminant, deadline: Deadline
) -> Any:
    matrices, lower = normalised(basis) or [], RATIONALS.zero
    scale = delta(next(matrix for matrix in basis if matrix.is_invertible()))
    with suppress(OutOfTimeError):
        if algebra and algebra.is_central_simple:
            lower = scale * bound_by_order(matrices, algebra, deadline)
        if lower != best.value:
            lower = max(lower, scale * bound_by_coefficients(matrices, deadline))
    return lower


def _rectangular(basis: Sequence[Matrix], deadline: Deadline) -> tuple[Proof | None, Any]:
    """Further columns add a positive semidefinite matrix to XX*, so they cannot lower its determinant."""
    antennas, slots = basis[0].shape
    for start in range(slots - antennas + 1):
        square = [
            Matrix.of_elements(m.ring, (row[start : start + antennas] for row in m.rows)) for m in basis
        ]
        if first_dependent(square) is None and _square_proof(
            square, algebra := algebra_of(square, deadline), deadline
        ):
            return Proof.FULL_COLUMNS, _square_bound(square, algebra, LeastDeterminant(), deadline)
    return None, RATIONALS.zero


def examine(basis: Sequence[Matrix], algebra: GeneratedAlgebra | None, deadline: Deadline) -> ComponentProof:
    """`algebra` is that of this very basis, if it is known already."""
    for k, matrix in enumerate(basis):
        if matrix.shape[0] > matrix.shape[1] or matrix.rank() < matrix.shape[0]:
            return ComponentProof(
                None,
                RATIONALS.zero,
                LeastDeterminant(RATIONALS.zero, [int(j == k) for j in range(len(basis))]),
            )
    rows = reducing_rows(basis)
    reduced = [combination(row, basis) for row in rows]

    def on_given_basis(least: LeastDeterminant) -> LeastDeterminant:
        pairs = list(zip(least.vector or (), rows, strict=True))
        return replace(least, vector=[sum(x * row[k] for x, row in pairs) for k in range(len(rows))])

    best = LeastDeterminant(delta(reduced[0]), [1] + [0] * (len(rows) - 1))
    if best.value and (form := _definite_form(reduced)):
        part = _orthogonal_design(reduced, form, best, deadline)
        return replace(part, least=on_given_basis(part.least))
    best = DeterminantSearch(reduced, _integers(1)).least(deadline, 0, best, _BUDGET // 10)
    proof, lower = None, RATIONALS.zero
    if best.value and not basis[0].is_square:
        proof, lower = _rectangular(basis, deadline.share(0.7))
    elif best.value:
        algebra = algebra or algebra_of(basis, deadline.share(0.7))
        if proof := _square_proof(basis, algebra, deadline.share(0.8)):
            lower = _square_bound(basis, algebra, best, deadline.share(0.7))
    best = on_given_basis(short_search(reduced, lower, best, deadline.share(0.5), len(_RADII)))
    if best.value and not proof and algebra and (vector := singular_vector(basis, algebra, deadline)):
        best = LeastDeterminant(delta(combination(vector, basis)), vector)
    return ComponentProof(proof, lower, best)
