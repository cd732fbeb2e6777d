"""What is known about a code's diversity, and why.

Some of these classes print under the shorter names that they were released with.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, StrEnum, auto
from typing import Generic, TypeVar

from flint import fmpz

from algebra.codes.code import Code
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import SquareLike
from algebra.simple.orders import Order
from algebra.simple.places import Place
from proofs.diversity.arguments import Argument
from proofs.evidence import Evidence
from proofs.results import Record, Result, record, witness

SymbolVector = Sequence[int | Scalar]
Size = TypeVar("Size", Scalar, float)

_LONGEST_SHOWN = 40


class DiversityFinding(Enum):
    """How the question of full diversity ended. Only the first three decide it.

    >>> from proofs import analyze
    >>> analyze("abba", diversity=True).diversity.finding is DiversityFinding.SINGULAR
    True
    """

    PROVED = auto()
    SINGULAR = auto()
    ALWAYS_SINGULAR = auto()
    DEPENDS_ON_PARAMETERS = auto()
    WITHIN_TOLERANCE = auto()
    MAY_BE_ROUNDED = auto()
    OUT_OF_TIME = auto()
    NO_PROOF_APPLIES = auto()


class DiversityProof(StrEnum):
    """An argument that no non-zero codeword is singular. Its value is the sentence in the reports.

    >>> from proofs import analyze
    >>> analyze("golden", diversity=True).diversity.proofs == (DiversityProof.DIVISION_ALGEBRA,)
    True
    """

    DEFINITE_FORM = "XX* is a positive definite form times a fixed matrix"
    DIVISION_ALGEBRA = "the matrices A_1^-1 A_i generate a division algebra"
    DIVISION_BLOCKS = "the codewords split into diagonal blocks, each faithful and in a division algebra"
    FULL_COLUMNS = "some of the columns are a fully diverse square code"
    LOW_RANK = "the code has so low a rank over a division algebra that no codeword can have a kernel"
    DESCENT = "by descent at a prime, the determinant has no zero in integers"

    def __repr__(self) -> str:
        return f"<Proof.{self.name}: {self.value!r}>"

    @property
    def uses_pari(self) -> bool:
        """Whether it may need a division algebra, whose local indices come from PARI."""
        return self not in (DiversityProof.DEFINITE_FORM, DiversityProof.DESCENT)


@record
class LeastDeterminant(Record):
    """The least det(XX*) that a search met, and its vector. After a `complete` search it is the minimum.

    >>> from proofs import analyze
    >>> symbols, part = analyze("golden", diversity=True).diversity.parts[0]
    >>> part.least.value, len(part.least.vector)
    (1/5, 8)
    """

    value: Scalar
    vector: SymbolVector
    complete: bool = False

    def __repr__(self) -> str:
        return f"Least(value={self.value!r}, vector={self.vector!r}, complete={self.complete!r})"


@record
class ComponentProof(Record):
    """One connected part of the conflict graph. `proof` says why it is fully diverse, if that is known.

    `lower` bounds its det(XX*) from below, and `least.vector` is on the part's own symbols.
    A proof through some of the columns takes them from `first_column` on.

    >>> from proofs import analyze
    >>> symbols, part = analyze("alamouti", diversity=True).diversity.parts[0]
    >>> symbols, part.proof.name, part.lower
    ([0], 'DEFINITE_FORM', 1)
    """

    proof: DiversityProof | None
    lower: Scalar
    least: LeastDeterminant
    _argument: Argument | None = witness(default=None)
    first_column: int = witness(default=0)
    # Whether `lower` comes from a complete search, in which floats discard.
    _is_by_search: bool = witness(default=False)

    def __repr__(self) -> str:
        return f"Part(proof={self.proof!r}, lower={self.lower!r}, least={self.least!r})"


@record
class CodeAlgebra(Record):
    """The simple algebra that the matrices A_1^-1 A_i generate over Q. An undecided `index` is None.

    >>> from proofs import analyze
    >>> algebra = analyze("golden", diversity=True).diversity.algebra
    >>> algebra.centre, algebra.degree, algebra.index
    ('Q(i)', 2, 2)
    """

    centre: str
    degree: int
    index: int | None
    ramified_places: list[Place] | None
    generated: GeneratedAlgebra = witness()


@record
class DeterminantBounds(Record, Generic[Size]):
    """Bounds on the least det(XX*), or None for none. The real symbols in `codeword` attain `upper`.

    >>> from proofs import analyze
    >>> bounds = analyze("golden", diversity=True).diversity.min_det
    >>> bounds.lower, bounds.upper
    (1/5, 1/5)
    """

    lower: Size | None
    upper: Size | None
    codeword: SymbolVector | None = None

    @property
    def value(self) -> Size | None:
        """The least det(XX*) itself, if the bounds meet."""
        return self.upper if self.lower == self.upper else None

    def __repr__(self) -> str:
        return f"Minimum(lower={self.lower!r}, upper={self.upper!r}, codeword={self.codeword!r})"


@record
class CodeOrder(Record):
    """The right `order` of a lattice of full rank: the x of its algebra for which Lx lies in L.

    `maximal` and `index_in_maximal` are None if the algebra's index is undecided. The rest is for a centre
    that is Q or imaginary quadratic, and a code whose size is the degree. The densest order of that size and
    centre has `least_discriminant_norm` and `best_min_det_unit_volume`. `gap_db` bounds the energy that would
    bring this code's figure up to that, and a bound that would be infinite is None.

    >>> from proofs import analyze
    >>> order = analyze("golden", diversity=True).diversity.order
    >>> order.discriminant_norm, order.maximal, order.least_discriminant_norm, round(order.gap_db.upper, 2)
    (625, True, 100, 0.99)
    """

    discriminant_norm: fmpz
    maximal: bool | None = None
    index_in_maximal: int | None = None
    least_discriminant_norm: fmpz | None = None
    best_min_det_unit_volume: float | None = None
    gap_db: DeterminantBounds[float] | None = None
    order: Order[Matrix, SquareLike] = witness(kw_only=True)


@record
class Diversity(Result):
    """`full` and `min_det` speak of det(XX*) over the non-zero integer vectors.

    `min_det_odd_qam` is over even vectors, and `min_det_unit_volume` (in floats) for a lattice of volume 1.
    `on_constellation` is the minimum over the differences, if the bounds in `constellation_min_det` meet.
    `normalised_min_det` and `normalised_bounds` are those once the mean of |X|^2 is antennas times slots.
    `order` is there for a lattice of full rank in a simple algebra.

    `finding` says how the question ended, `proofs` which arguments showed full diversity, and `evidence` what
    the verdict and the algebra's index rely on. `reason` and `rests_on` put those in words. `parts` has the
    real symbols of each connected part of the conflict graph that was examined, with what is known of it.

    >>> from proofs import analyze
    >>> diversity = analyze("silver", diversity=True).diversity
    >>> diversity.full, diversity.min_det.lower, diversity.evidence.is_proof
    (True, 4/7, True)
    """

    full: bool | None
    reason: str
    singular_codeword: list[int] | None = None
    algebra: CodeAlgebra | None = None
    min_det: DeterminantBounds[Scalar] = DeterminantBounds(None, None)
    min_det_odd_qam: DeterminantBounds[Scalar] = DeterminantBounds(None, None)
    min_det_unit_volume: DeterminantBounds[float] = DeterminantBounds(None, None)
    cubic_shaping: bool | None = None
    on_constellation: Scalar | None = None
    constellation_min_det: DeterminantBounds[Scalar] | None = None
    parts: Sequence[tuple[list[int], ComponentProof]] = witness(default=())
    rests_on: str | None = None
    finding: DiversityFinding = witness(kw_only=True)
    proofs: tuple[DiversityProof, ...] = witness(default=())
    code: Code | None = witness(default=None)
    constellation: str | None = witness(default=None)
    evidence: Evidence = witness(default=Evidence())
    order: CodeOrder | None = None
    normalised_min_det: Scalar | None = None
    normalised_bounds: DeterminantBounds[Scalar] | None = None

    def _truth(self) -> bool | None:
        return self.full

    def __repr__(self) -> str:
        verdicts = {True: "fully diverse", False: "not fully diverse", None: "undecided"}
        least = self.min_det.upper
        if self.full and least == self.min_det.lower and len(str(least)) <= _LONGEST_SHOWN:
            return f"<Diversity: fully diverse, min det {least}>"
        return f"<Diversity: {verdicts[self.full]}>"


OUT_OF_TIME = Diversity(
    None,
    "time ran out",
    min_det=DeterminantBounds(RATIONALS.zero, None),
    finding=DiversityFinding.OUT_OF_TIME,
)
