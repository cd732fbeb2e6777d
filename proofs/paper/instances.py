"""The codes and rings on which statements are tried."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from algebra.deadline import Deadline, OutOfTimeError
from algebra.kronecker.words import in_model
from algebra.loading import load_code
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.quotients import quotient_ring
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from proofs.decodability.bit_graphs import BitGraph
from proofs.decodability.exponents import solve

_CODES = (
    "alamouti",
    "silver",
    "golden",
    "sezginer-sari",
    "jafarkhani",
    "perfect3",
    "srinath-rajan-4x2",
    "mido-a4",
)
ON_CODES = f"On {len(_CODES)} published codes"
ON_RINGS = "three rings with nilpotents"


@dataclass(frozen=True)
class SearchedCode:
    """`groups` attain the least `exponent`, and `orthogonal` is a largest mutually orthogonal set."""

    basis: list[Matrix[Scalar]]
    conflicts: list[tuple[int, int]]
    graph: BitGraph
    exponent: int
    groups: list[list[int]]
    orthogonal: list[Matrix[Scalar]]

    @property
    def n(self) -> int:
        return self.basis[0].shape[0]

    @property
    def is_invertible(self) -> bool:
        return all(matrix.is_invertible() for matrix in self.basis)

    @property
    def is_connected(self) -> bool:
        return len(self.graph.components(self.graph.everyone)) == 1


def searched(matrices: Sequence[Matrix]) -> SearchedCode:
    """By complete searches that know no theorem. `analyze` would assume the bounds that are on trial here."""
    basis = in_common_ring([in_model(matrix) for matrix in matrices])
    count = len(basis)
    conflicts = list(Relation.ORTHOGONAL.failing_pairs(basis))
    chosen, flat, _ = solve(count, conflicts, 1, count, 1, Deadline(None))
    if chosen.lower != chosen.upper or flat.lower != flat.upper:
        raise OutOfTimeError("the time limit was reached.")
    orthogonal = [basis[k] for k in chosen.symbols]
    return SearchedCode(basis, conflicts, BitGraph(count, conflicts), flat.upper, flat.groups, orthogonal)


@cache
def published(name: str) -> SearchedCode:
    return searched(load_code(name).basis)


def codes() -> list[SearchedCode]:
    """All are square, with invertible matrices."""
    return list(map(published, _CODES))


def full_rate_codes() -> list[SearchedCode]:
    return [code for code in codes() if len(code.basis) == 2 * code.n**2]


def all_groupings(code: SearchedCode) -> list[list[int]]:
    """For every set of symbols that is not conditioned on, the sizes of its finest groups."""
    kept_sets = range(1, code.graph.everyone + 1)
    return [[part.bit_count() for part in code.graph.components(kept)] for kept in kept_sets]


@cache
def groupings() -> list[tuple[int, list[int]]]:
    """n^2 and the sizes of two or more groups: every choice for up to 8 symbols, and else an optimal one."""
    found = []
    for code in codes():
        options = all_groupings(code) if len(code.basis) <= 8 else [list(map(len, code.groups))]
        found += [(code.n**2, sizes) for sizes in options if len(sizes) >= 2]
    return found


def artin_ring(relations: str) -> ArtinRing:
    """Polynomials over Q, modulo these."""
    ring = quotient_ring(relations)
    assert isinstance(ring, ArtinRing)
    return ring


@cache
def rings() -> list[ArtinRing]:
    return [artin_ring(relations) for relations in ("y^2", "(y^2 + 1)^2*(y - 1)", "x^2, y^2")]


def forget_instances() -> None:
    """The statements of one review share the codes and rings, which must not outlive it."""
    published.cache_clear()
    groupings.cache_clear()
    rings.cache_clear()
