"""Families that anticommute, are mutually orthogonal or are skew-Hermitian."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, product

from flint import fmpq_mat

from .clock import check_time
from .facts import (
    GivenMatrices,
    GivenWords,
    LetQuaternionAlgebra,
    Over,
    Plain,
    QuaternionAdjoint,
    Relation,
    RelationFails,
    RelationHolds,
)
from .findings import Findings, Theorem
from .local import establish_quaternion_division
from .matrices import E, QuaternionAlgebra, adjoint, paired_entries, read_matrices, shape, vanishes
from .reading import Data, require
from .ring_facts import fractions_of
from .rings import Ring, Scalar

# Whether the relation holds for the pair, or the one matrix, with these indices.
Test = Callable[[Sequence[int]], bool]


def _read_algebra(
    data: Data, ring: Ring, centre: Over, relation: Relation, findings: Findings
) -> QuaternionAlgebra[Scalar]:
    *slots, places = data.fields("a", "b", "places")
    a, b = map(ring.scalar, slots)
    findings.establish(LetQuaternionAlgebra(a, b, centre))
    if not a * b:
        findings.establish(Plain.DEGENERATE)
    if relation is not Relation.ANTICOMMUTING:
        require(a.is_real() and b.is_real(), "a and b are real")
        is_hamiltons = ring.is_domain and not (a + ring.one or b + ring.one)
        findings.establish(QuaternionAdjoint(is_hamiltons))
    if places:
        establish_quaternion_division(places, a, b, findings)
    return QuaternionAlgebra(a, b, ring.scalar)


def _conclude(
    relation: Relation, failing: Data, family: GivenMatrices | GivenWords, holds: Test, findings: Findings
) -> None:
    size = 1 if relation is Relation.SKEW_HERMITIAN else 2
    if failing:
        chosen = failing.indices(family.count, size)
        require(len(set(chosen)) == size and not holds(chosen), f"{chosen} fails to be {relation.adjective}")
        findings.establish(RelationFails(family, relation, chosen))
        return
    cases = combinations(range(family.count), size)
    broken = next((case for case in cases if not holds(case)), None)
    require(broken is None, f"{list(broken or ())} is {relation.adjective}")
    findings.establish(RelationHolds(family, relation))


def _read_family(
    listed: Data, entry: Callable[[Data], E], over: Over, relation: Relation
) -> tuple[GivenMatrices, Test]:
    plain = read_matrices(listed.items(1, 512), entry)
    height, width = shape(plain[0])
    listed.expect(height == width or relation is Relation.ORTHOGONAL, "the matrices must be square")
    primed = plain if relation is Relation.ANTICOMMUTING else list(map(adjoint, plain))

    def holds(case: Sequence[int]) -> bool:
        check_time()
        if relation is Relation.SKEW_HERMITIAN:
            (i,) = case
            return not any(x + y for x, y in paired_entries(plain[i], primed[i]))
        i, j = case
        return vanishes((plain[i], primed[j]), (plain[j], primed[i]))

    return GivenMatrices(len(plain), height, width, over), holds


def check_matrices(claim: Data, ring: Ring, findings: Findings) -> None:
    named, algebra, listed, failing = claim.fields("relation", "algebra", "matrices", "failing")
    relation = named.member(*Relation)
    if algebra:
        quaternions = _read_algebra(algebra, ring, Over.RING, relation, findings)
        family, holds = _read_family(listed, quaternions.read, Over.QUATERNIONS, relation)
    else:
        family, holds = _read_family(listed, ring.scalar, Over.RING, relation)
    _conclude(relation, failing, family, holds, findings)
    findings.establish(Plain.AS_WRITTEN)


def _opposed(letters: list[fmpq_mat], relation: Relation) -> list[tuple[int, int]]:
    """The pairs of letters with y x' = -x y'. All others have y x' = x y'."""
    require(all(x.det() for x in letters), "every letter is invertible")
    primed = [x.transpose() if relation is Relation.ORTHOGONAL else x for x in letters]
    found = []
    for i, j in product(range(len(letters)), repeat=2):
        check_time()
        forward = letters[i] * primed[j]
        backward = letters[j] * primed[i]
        require(backward in (forward, -forward), f"the products of letters {i} and {j} agree up to sign")
        if backward != forward:
            found.append((i, j))
    return found


def _positions(runs: Data, letters: int) -> tuple[list[int], int]:
    """For each letter, the bit set of its positions; and the word's length."""
    masks = [0] * letters
    length = 0
    for run in runs.items(0, 64):
        letter, repeats = run.items(2)
        count = repeats.integer(1, 8192 - length)
        masks[letter.integer(0, letters - 1)] |= ((1 << count) - 1) << length
        length += count
    return masks, length


class _Signs:
    """The product, over the positions of two words, of the signs of their letters."""

    def __init__(self, all_runs: Sequence[Data], letters: int, opposed: Sequence[tuple[int, int]]) -> None:
        words = [_positions(runs, letters) for runs in all_runs]
        lengths = {length for _, length in words}
        require(len(lengths) == 1, "the words have one length")
        (self.length,) = lengths
        # Each opposed pair has its own stretch of bits, so one AND finds all the positions with sign -1.
        self.firsts: list[int] = []
        self.seconds: list[int] = []
        for masks, _ in words:
            check_time()
            self.firsts.append(sum(masks[i] << (k * self.length) for k, (i, _) in enumerate(opposed)))
            self.seconds.append(sum(masks[j] << (k * self.length) for k, (_, j) in enumerate(opposed)))

    def is_negative(self, i: int, j: int) -> bool:
        return (self.firsts[i] & self.seconds[j]).bit_count() % 2 == 1


def read_words(
    alphabet: Data, padding: Data, listed: Data, relation: Relation
) -> tuple[int, _Signs, list[Data]]:
    """The size of a letter, the signs of the words' letters, and the tails, which are still to be read."""
    letters = [fmpq_mat(rows) for rows in read_matrices(alphabet.items(1, 16), Data.rational)]
    side = letters[0].nrows()
    alphabet.expect(side == letters[0].ncols() <= 16, "they must be square, with at most 16 rows")
    padding.expect(padding.whole() > 0, "it must be positive")
    opposed = _opposed(letters, relation)
    words = [word.fields("runs", "tail") for word in listed.items(1, 8200)]
    signs = _Signs([runs for runs, _ in words], len(letters), opposed)
    return side, signs, [tail for _, tail in words]


def _test_of_words(tails: Sequence[E], written: Sequence[Data], signs: _Signs, relation: Relation) -> Test:
    """A word is P ⊗ t. If the letters' signs multiply to s, then A B' + B A' is P Q' ⊗ (t u' + s u t')."""
    first_with_text: dict[str, int] = {}
    first_alike = [first_with_text.setdefault(repr(tail.value), k) for k, tail in enumerate(written)]

    def primed(tail: E) -> E:
        return tail.star() if relation is Relation.ORTHOGONAL else tail

    @cache
    def cancels(i: int, j: int, negative: bool) -> bool:
        forward = tails[i] * primed(tails[j])
        backward = tails[j] * primed(tails[i])
        return not (forward - backward if negative else forward + backward)

    def holds(case: Sequence[int]) -> bool:
        check_time()
        i, j = case
        return cancels(first_alike[i], first_alike[j], signs.is_negative(i, j))

    return holds


def check_words(claim: Data, ring: Ring, findings: Findings) -> None:
    named, algebra, alphabet, padding, listed, failing = claim.fields(
        "relation", "algebra", "letters", "padding", "words", "failing"
    )
    relation = named.member(Relation.ANTICOMMUTING, Relation.ORTHOGONAL)
    claim.expect(ring.is_domain, "words need a ring without relations")
    # A tail is only shown not to be zero, so its inverse may need fractions.
    centre = fractions_of(ring)
    quaternions = _read_algebra(algebra, ring, centre, relation, findings) if algebra else None
    side, signs, tails = read_words(alphabet, padding, listed, relation)
    if quaternions is None:
        over = centre
        scalars = list(map(ring.scalar, tails))
        require(all(scalars), "every tail is invertible")
        holds = _test_of_words(scalars, tails, signs, relation)
    else:
        over = Over.QUATERNIONS
        elements = list(map(quaternions.read, tails))
        require(all(element.norm() for element in elements), "every tail is invertible")
        holds = _test_of_words(elements, tails, signs, relation)
    family = GivenWords(len(tails), side, signs.length, padding.whole(), over)
    _conclude(relation, failing, family, holds, findings)
    findings.cite(Theorem.MIXED_PRODUCT)
