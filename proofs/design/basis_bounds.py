"""Lower bounds on the exponent that hold for every basis of a code's lattice.

The paper's bounds ask for invertible basis matrices, which a change of basis can lose. They hold for all
bases if the code is fully diverse. The other bounds here have short proofs of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from algebra.codes.code import Code
from algebra.deadline import GRACE, Deadline, time_limited
from proofs.decodability.bounds import Hypothesis, bounds
from proofs.decodability.conflicts import Pair
from proofs.diversity.codewords import gram_matrix
from proofs.diversity.results import Diversity
from proofs.diversity.verdict import decide_diversity
from proofs.evidence import Evidence, Method

_EXACT = Evidence.of(Method.EXACT_ARITHMETIC)


@dataclass(frozen=True)
class LatticeBound:
    """No basis of the lattice has an exponent below `lower`."""

    lower: int
    reason: str
    evidence: Evidence = _EXACT


_TRIVIAL = LatticeBound(1, "no exponent is below 1")


def strongest(*found: LatticeBound) -> LatticeBound:
    """The first of the highest."""
    return max(_TRIVIAL, *found, key=lambda bound: bound.lower)


def complement_dimension(antennas: int, slots: int, rank: int) -> int:
    """The real dimension of the Y with XY* + YX* = 0, for X of this rank.

    The values of XY* + YX* are the Hermitian matrices whose form vanishes on the kernel of X*.
    """
    return 2 * antennas * slots - (antennas**2 - (antennas - rank) ** 2)


def _by_rank(code: Code, rank: int, subject: str) -> LatticeBound:
    """The exponent saves the groups but the largest, and these are orthogonal to a member of the largest."""
    most = complement_dimension(code.antennas, code.slots, rank)
    reason = f"{subject} is mutually orthogonal to a space of dimension at most {most}"
    return LatticeBound(code.real_symbols - most, reason)


def bound_by_shape(code: Code) -> LatticeBound:
    return strongest(_by_rank(code, 1, "a matrix other than zero"))


def bound_by_right_angles(code: Code, conflicts: Sequence[Pair]) -> LatticeBound:
    """Exponent 1 needs a basis at right angles for Re tr(XY*).

    A lattice has at most one, up to order and signs: its members are the vectors that are not x + y for any
    nonzero x and y with Re tr(xy*) >= 0. So if this basis is one and has a conflict, none has exponent 1.
    """
    # A conflict for a generic angle need not be one at the code's own.
    if not conflicts or code.fixed_angles:
        return _TRIVIAL
    gram = gram_matrix(code.basis)
    if any(gram[i, j] for i, j in conflicts):
        return _TRIVIAL
    return LatticeBound(2, "exponent 1 needs a basis at right angles, and the only one has a conflict")


def bound_if_fully_diverse(code: Code) -> LatticeBound:
    """It holds only once that is proved."""
    if code.parameters or code.antennas > code.slots:
        return _TRIVIAL
    found = []
    for bound in bounds(code, Hypothesis(True, "invertible", ""), True, None, was_sought=False):
        if bound.applies and bound.least_exponent:
            title = bound.statement.replace("-", " ").capitalize()
            reason = f"the code is fully diverse, so {title} applies, and gives {bound.conclusion}"
            found.append(LatticeBound(bound.least_exponent, reason, bound.evidence))
    return strongest(*found, _by_rank(code, code.antennas, "the code is fully diverse, so each codeword"))


def bound_by_diversity(code: Code, diversity: Diversity) -> LatticeBound:
    if not diversity.full:
        return _TRIVIAL
    bound = bound_if_fully_diverse(code)
    return LatticeBound(bound.lower, bound.reason, bound.evidence.joined(diversity.evidence))


def diversity_by(code: Code, conflicts: Sequence[Pair], deadline: Deadline) -> Diversity:
    with time_limited(deadline.remaining, grace=GRACE / 3) as limited:
        return decide_diversity(code, conflicts, None, limited)
