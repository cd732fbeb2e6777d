"""The facts that a certificate can show, each with its words. R is its ring, and D its quaternion algebra."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from enum import Enum, StrEnum

from flint import arb, fmpq

from .rings import Scalar

_NOTATION = "Here ' is the conjugate transpose, and a number is that multiple of the identity"


class Plain(Enum):
    """The facts that have no data."""

    AS_WRITTEN = "Their entries are taken exactly as written"
    CONJUGATION_IS_IDENTITY = "Conjugation on R is the identity"
    CONJUGATION_IS_FORMAL = (
        "Conjugation on R is formal: it fixes the variables called real, whatever values they can take"
    )
    DEGENERATE = "It is degenerate, as ab = 0"
    AZUMAYA = "It is an Azumaya algebra"
    NOT_AZUMAYA = "It is not an Azumaya algebra"
    CENTRAL_SIMPLE = "It is central simple"
    SPLIT = "It is split, so isomorphic to the 2 x 2 matrices"
    DIVISION_ALGEBRA = "D is a division algebra"
    INTEGER_CODEWORDS = "The codewords X are the integer combinations of the matrices"
    FULLY_DIVERSE = "The code is fully diverse"
    DIVERSE_BY_DIVISION = "That is a division algebra, so the code is fully diverse"
    NOT_FULLY_DIVERSE = "The code is not fully diverse"
    ORDER_IN_DIVISION_ALGEBRA = (
        "They are an order in a division algebra, so the code is fully diverse, and the least det(XX*) is 1"
    )

    def words(self) -> str:
        return self.value


@dataclass(frozen=True)
class Digest:
    sha256: str

    def words(self) -> str:
        return f"The data has SHA-256 {self.sha256}"


# Relations


class Over(StrEnum):
    """The rings that entries and parameters can lie in."""

    RING = "R"
    FRACTIONS = "the fractions of R"
    QUATERNIONS = "D"


class Relation(StrEnum):
    ANTICOMMUTING = "anticommuting"
    ORTHOGONAL = "orthogonal"
    SKEW_HERMITIAN = "skew-hermitian"

    @property
    def adjective(self) -> str:
        return {
            Relation.ANTICOMMUTING: "anticommuting",
            Relation.ORTHOGONAL: "mutually orthogonal",
            Relation.SKEW_HERMITIAN: "skew-Hermitian",
        }[self]


@dataclass(frozen=True)
class GivenMatrices:
    count: int
    height: int
    width: int
    over: Over

    def __str__(self) -> str:
        return f"{self.count} given {self.height} x {self.width} matrices over {self.over}"


@dataclass(frozen=True)
class GivenWords:
    count: int
    side: int
    length: int
    padding: int
    over: Over

    def __str__(self) -> str:
        size = f"{self.side}^{self.length}"
        if self.padding > 1:
            # Python refuses to print very long integers, and FLINT does not.
            size += f" * {fmpq(self.padding)}"
        return f"{self.count} given invertible matrices of size {size} over {self.over}"


@dataclass(frozen=True)
class RelationHolds:
    family: GivenMatrices | GivenWords
    relation: Relation

    def words(self) -> str:
        return f"The {self.family} are {self.relation.adjective}"


@dataclass(frozen=True)
class RelationFails:
    family: GivenMatrices | GivenWords
    relation: Relation
    failing: list[int]

    def words(self) -> str:
        return f"The {self.family} are not {self.relation.adjective}: {self.failing} fails"


@dataclass(frozen=True)
class QuaternionAdjoint:
    is_hamiltons: bool

    def words(self) -> str:
        rule = "The adjoint negates e, f and ef, and conjugates R"
        if not self.is_hamiltons:
            return rule
        model = "the complex model e = diag(i, -i), f = [[0, -1], [1, 0]]"
        return f"{rule}; this is the conjugate transpose in {model}"


# Identities


@dataclass(frozen=True)
class HoldsForEverySize:
    names: list[str]
    hypotheses: list[str]
    statement: str

    def words(self) -> str:
        matrices = " ".join(["complex square matrices", ", ".join(self.names)]).strip()
        condition = f"if {' and '.join(self.hypotheses)}, then " if self.hypotheses else ""
        return f"For all {matrices} of one size, {condition}{self.statement}. {_NOTATION}"


@dataclass(frozen=True)
class EquationAt:
    """Each of the `matrices` is a name, with its entries if they are few."""

    matrices: list[str]
    shape: tuple[int, int]
    assumptions: list[str]
    statement: str
    holds: bool

    def words(self) -> str:
        place = "In R"
        if self.matrices:
            place = "For the given {} x {} matrices {} over R".format(*self.shape, ", ".join(self.matrices))
        verdict = f"it is {'true' if self.holds else 'false'} that {self.statement}"
        if self.assumptions:
            verdict = f"it is true that {' and '.join(self.assumptions)}, and {verdict}"
        return f"{place}, {verdict}. {_NOTATION}"


# Algebras


@dataclass(frozen=True)
class LetQuaternionAlgebra:
    a: Scalar
    b: Scalar
    over: Over

    def words(self) -> str:
        return f"Let D be the quaternion algebra ({self.a}, {self.b}) over {self.over}"


@dataclass(frozen=True)
class IsomorphicTo:
    a: Scalar
    b: Scalar

    def words(self) -> str:
        return f"It is isomorphic to ({self.a}, {self.b})"


@dataclass(frozen=True)
class ProductSplits:
    a: Scalar
    b: Scalar
    c: Scalar
    d: Scalar

    def words(self) -> str:
        return (
            f"The tensor product of D and ({self.a}, {self.b}) is isomorphic to M_2 of ({self.c}, {self.d})"
        )


@dataclass(frozen=True)
class LetCyclicAlgebra:
    degree: int
    variable: str
    image: Scalar
    gamma: Scalar

    def words(self) -> str:
        return (
            f"Let A be the cyclic algebra of degree {self.degree} with sigma({self.variable}) = {self.image} "
            f"and gamma = {self.gamma}. Its centre is the field without {self.variable}, over which R is a "
            "Galois algebra"
        )


@dataclass(frozen=True)
class Index:
    index: int

    def words(self) -> str:
        return f"A has index {self.index}"


@dataclass(frozen=True)
class IndexAgainstDegree:
    index: int
    degree: int

    def words(self) -> str:
        kind = "a division algebra" if self.index == self.degree else "not a division algebra"
        return f"It has index {self.index}, so it is {kind}"


@dataclass(frozen=True)
class IndexBetween:
    divisor: int
    multiple: int

    def words(self) -> str:
        return f"Its index is a multiple of {self.divisor} and divides {self.multiple}"


@dataclass(frozen=True)
class LetGeneratedAlgebra:
    count: int
    size: int
    is_code: bool

    def words(self) -> str:
        divided = ", each divided from the left by one invertible codeword," if self.is_code else ""
        matrices = f"{self.count} given {self.size} x {self.size} matrices"
        return f"Let A be the algebra over Q that the {matrices}{divided} generate"


@dataclass(frozen=True)
class CyclicDefinition:
    """Its y and its variable are its own, and not those of R."""

    degree: int
    variable: str
    centre: Scalar
    extension: Scalar
    image: Scalar
    gamma: Scalar

    def __str__(self) -> str:
        return (
            f"the cyclic algebra of degree {self.degree} over Q[y]/({self.centre}), for another y, with "
            f"{self.extension} = 0, sigma({self.variable}) = {self.image} and gamma = {self.gamma}"
        )


@dataclass(frozen=True)
class InCyclicAlgebra:
    definition: CyclicDefinition
    is_whole: bool

    def words(self) -> str:
        if self.is_whole:
            return f"A is isomorphic to {self.definition}"
        return f"A lies in a copy of {self.definition}, to which the next sentence refers"


@dataclass(frozen=True)
class UnitsAnticommute:
    count: int
    size: int

    def words(self) -> str:
        where = "A" if self.size == 1 else f"the matrices of size {fmpq(self.size)} over A"
        return f"The {self.count} given words are pairwise anticommuting units in {where}"


@dataclass(frozen=True)
class AtMostUnits:
    upper: int
    is_attained: bool

    def words(self) -> str:
        conclusion = ", so the family is a largest one" if self.is_attained else ""
        return f"At most {self.upper} units anticommute there{conclusion}"


# Codes


@dataclass(frozen=True)
class LetCodeOverIntegers:
    size: int
    is_gaussian: bool

    def words(self) -> str:
        relation = "w^2 + 1" if self.is_gaussian else "w^2 + w + 1"
        return (
            f"The codewords X are the combinations over Z[w] of the {self.size**2} given {self.size} x "
            f"{self.size} matrices, where {relation} = 0, in any complex embedding of R"
        )


@dataclass(frozen=True)
class DensestOrder:
    """`smallest` is the product of the norms of the centre's two smallest prime ideals."""

    size: int
    smallest: int
    is_gaussian: bool

    def words(self) -> str:
        n = self.size
        at_unit_volume = f"{self.smallest}^({fmpq(1 - n, 2)})"
        if not self.is_gaussian:
            at_unit_volume += f" * (4/3)^({fmpq(n, 2)})"
        return (
            f"Its discriminant has norm {self.smallest}^{n * (n - 1)}, so at unit volume the least det(XX*) "
            f"is {at_unit_volume}. No order in a division algebra of this degree and centre has a smaller "
            "discriminant"
        )


@dataclass(frozen=True)
class Conflicts:
    basis: GivenMatrices
    pairs: int
    tied: bool

    def words(self) -> str:
        text = f"Of the {self.basis}, exactly the {self.pairs} listed pairs are not mutually orthogonal"
        if self.tied:
            text += ", and consecutive pairs of symbols are tied"
        return text


class Quantity(StrEnum):
    EXPONENT = "the exponent"
    NESTED_EXPONENT = "the nested exponent"
    GROUPS = "the largest number of groups"

    @property
    def is_minimum(self) -> bool:
        """A witness bounds a minimum from above, and a maximum from below."""
        return self is not Quantity.GROUPS


@dataclass(frozen=True)
class Bounded:
    """`attained` is the side that has a witness, and `limit` the other. One of them may be left out."""

    quantity: Quantity
    attained: int | None
    limit: int | None

    def clause(self) -> str:
        if self.attained == self.limit:
            return f"{self.quantity} is {self.attained}"
        sides = ("at most", "at least") if self.quantity.is_minimum else ("at least", "at most")
        numbers = (self.attained, self.limit)
        known = [f"{side} {n}" for side, n in zip(sides, numbers, strict=True) if n is not None]
        return f"{self.quantity} is {' and '.join(known)}"

    def words(self) -> str:
        return self.clause().capitalize()


@dataclass(frozen=True)
class CodeInAlgebra:
    degree: int
    centre_degree: int

    def words(self) -> str:
        return (
            f"The code lies in A_1 times a central simple algebra of degree {self.degree} "
            f"over a field of degree {self.centre_degree}"
        )


@dataclass(frozen=True)
class DiverseParts:
    """The rule that shows it for each part of the code."""

    rules: list[str]

    def words(self) -> str:
        reasons = {
            "form": "a definite form",
            "algebra": "a division algebra",
            "descent": "descent at a prime",
            "layers": "its low rank over a division algebra",
        }
        used = " or ".join(reasons[rule] for rule in dict.fromkeys(self.rules))
        where = f" in each of {len(self.rules)} mutually orthogonal parts" if len(self.rules) > 1 else ""
        return f"The code is fully diverse, by {used}{where}"


@dataclass(frozen=True)
class LeastDeterminant:
    low: Scalar
    high: Scalar

    def words(self) -> str:
        low, high = (
            bound.text(if_long=f"the given number near {bound.ball().real.str(6, radius=False)}")
            for bound in (self.low, self.high)
        )
        if self.high - self.low:
            return f"The least det(XX*) lies between {low} and {high}"
        return f"The least det(XX*) is {low}"


# Frames


class Standing(StrEnum):
    """How a decision compares with all other choices."""

    ML = "ml"
    TIE = "tie"
    NOT_ML = "not-ml"

    @property
    def noun(self) -> str:
        return {
            Standing.ML: "the only minimiser",
            Standing.TIE: "one of several minimisers",
            Standing.NOT_ML: "not a minimiser",
        }[self]


@dataclass(frozen=True)
class Decision:
    frame: int
    standing: Standing

    def words(self) -> str:
        return f"In frame {self.frame} the decision is {self.standing.noun}"


@dataclass(frozen=True)
class Decisions:
    """`counts` has only the frames whose standing was established."""

    points: int
    symbols: int
    frames: int
    counts: Counter[Standing]

    def words(self) -> str:
        counts = ", ".join(f"{standing.noun} in {self.counts[standing]}" for standing in Standing)
        return (
            f"Over the given codebook of {self.points}^{self.symbols} choices, and among the "
            f"{self.frames} given frames only, the decision for |Y - HX|^2 is {counts}"
        )


@dataclass(frozen=True)
class Llr:
    frame: int
    bit: int
    is_right: bool

    @property
    def clause(self) -> str:
        return f"the given LLR of bit {self.bit} is {'within' if self.is_right else 'outside'} the tolerance"

    def words(self) -> str:
        return f"In frame {self.frame} {self.clause}"


@dataclass(frozen=True)
class Llrs:
    """`counts` has the LLRs that were established to be right, and those established to be wrong."""

    points: int
    symbols: int
    frames: int
    positive_bit: int
    clip: fmpq | None
    tolerance: fmpq
    counts: Counter[bool]

    def words(self) -> str:
        clipped = "" if self.clip is None else f" and clipped at about {_digits(self.clip)}"
        return (
            f"Over the given codebook of {self.points}^{self.symbols} choices, with its points in label "
            f"order, let L be a bit's max-log LLR for |Y - HX|^2 and the frame's N0, positive for bit "
            f"{self.positive_bit}{clipped}. The tolerance is about {_digits(self.tolerance)} times "
            f"max(1, |L|). Among the given LLRs of {self.frames} given frames only, {self.counts[True]} are "
            f"within it of L, and {self.counts[False]} are not"
        )


def _digits(number: fmpq) -> str:
    return arb(number).str(6, radius=False)
