"""The two relations between matrices that fast decoding rests on."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from enum import StrEnum

from flint import nmod_mat

from algebra.deadline import check_time
from algebra.rings.base import E
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.modular import residue_matrices

# With fewer pairs to multiply, importing NumPy takes longer than it saves.
_WORTH_BATCHING = 2000


class Relation(StrEnum):
    """A B' + B A' = 0, where ' does nothing (anticommuting) or is the adjoint (mutually orthogonal)."""

    ANTICOMMUTING = "anticommuting"
    ORTHOGONAL = "orthogonal"

    def primed(self, matrix: Matrix[E]) -> Matrix[E]:
        """The matrix itself, or its adjoint."""
        return matrix.adjoint() if self is Relation.ORTHOGONAL else matrix

    def defect(self, a: Matrix[E], b: Matrix[E]) -> Matrix[E]:
        """The matrix that is zero when the relation holds."""
        return a @ self.primed(b) + b @ self.primed(a)

    def failing_pairs(self, matrices: Sequence[Matrix]) -> Iterator[tuple[int, int]]:
        """Every pair i < j whose defect is not zero, in order."""
        count = len(matrices)
        both = in_common_ring([*matrices, *map(self.primed, matrices)])
        plain = both[:count]
        primed = both[count:]
        products = _sampled_products(both, count)
        sums = None if products is None else products + products.transpose()
        unrefuted = [[j for j in range(i + 1, count) if sums is None or not sums[i, j]] for i in range(count)]
        batch = None
        if sum(map(len, unrefuted)) > _WORTH_BATCHING:
            from algebra.rings.linear.batched_defects import batched_defects

            batch = batched_defects(plain, primed)
        for i, others in enumerate(unrefuted):
            check_time()
            if batch is not None:
                holding = set(others).difference(batch.nonzero(i, others))
            else:
                holding = {j for j in others if not plain[i] @ primed[j] + plain[j] @ primed[i]}
            yield from ((i, j) for j in range(i + 1, count) if j not in holding)


def _sampled_products(both: Sequence[Matrix], count: int) -> nmod_mat | None:
    """u A_i A_j' v modulo a prime, for all i and j at once. It can refute the relation, never confirm it."""
    if (residues := residue_matrices(both)) is None:
        return None
    prime = residues[0].modulus()
    choice = random.Random(0)
    height = both[0].shape[0]
    width = both[-1].shape[1]
    u = nmod_mat(1, height, [choice.randrange(prime) for _ in range(height)], prime)
    v = nmod_mat(width, 1, [choice.randrange(prime) for _ in range(width)], prime)
    left = nmod_mat([(u * residue).entries() for residue in residues[:count]], prime)
    right = nmod_mat([(residue * v).entries() for residue in residues[count:]], prime)
    return left * right.transpose()
