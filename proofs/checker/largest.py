"""Anticommuting units in the matrices over an algebra, and how many there can be."""

from functools import cache
from itertools import combinations

from .clock import check_time
from .facts import (
    AtMostUnits,
    InCyclicAlgebra,
    IndexAgainstDegree,
    IndexBetween,
    LetGeneratedAlgebra,
    Relation,
    UnitsAnticommute,
)
from .findings import Findings, Source, Theorem
from .images import read_image
from .local import two_adic_valuation
from .matrices import Matrix, diagonal, equal, is_singular, paired_entries, read_matrices, shape, times
from .reading import Data, require
from .relations import read_words
from .rings import Ring
from .spans import rank, spans


def _read_generators(listed: Data, inverse: Data, ring: Ring, findings: Findings) -> list[Matrix]:
    given = read_matrices(listed.items(1, 512), ring.scalar)
    size, width = shape(given[0])
    listed.expect(size == width, "the matrices must be square")
    findings.establish(LetGeneratedAlgebra(len(given), size, is_code=bool(inverse)))
    if not inverse:
        return given
    (factor,) = read_matrices([inverse], ring.scalar)
    inverse.expect(shape(factor) == (size, size), "it must have the size of the generators")
    generators = [times(factor, matrix) for matrix in given]
    require(spans(generators, [diagonal(ring.one, size)]), "the inverse is that of a codeword")
    return generators


def _read_products(data: Data, generators: list[Matrix], ring: Ring) -> list[Matrix]:
    """The identity, and then each is a generator times an earlier one. So all lie in the algebra."""
    products = [diagonal(ring.one, len(generators[0]))]
    for item in data.items(0, 1024):
        generator, earlier = item.items(2)
        left = generators[generator.integer(0, len(generators) - 1)]
        products.append(times(left, products[earlier.integer(0, len(products) - 1)]))
    return products


def _read_units(data: Data, products: list[Matrix], ring: Ring) -> list[Matrix]:
    units = read_matrices(data.items(1, 64), ring.scalar)
    data.expect(shape(units[0]) == shape(products[0]), "they must have the size of the generators")
    require(spans(products, units), "the units lie in the algebra")
    require(not any(is_singular(unit, ring) for unit in units), "the units are invertible")
    return units


def _check_words(alphabet: Data, padding: Data, listed: Data, units: list[Matrix]) -> tuple[int, int]:
    """Their number, and their size over the algebra. A tail is the index of a unit."""
    side, signs, written = read_words(alphabet, padding, listed, Relation.ANTICOMMUTING)
    tails = [tail.integer(0, len(units) - 1) for tail in written]

    @cache
    def cancels(i: int, j: int, is_negative: bool) -> bool:
        entries = paired_entries(times(units[i], units[j]), times(units[j], units[i]))
        return all(equal(x, y) if is_negative else not x + y for x, y in entries)

    for i, j in combinations(range(len(tails)), 2):
        check_time()
        require(cancels(tails[i], tails[j], signs.is_negative(i, j)), f"{[i, j]} is anticommuting")
    return len(tails), side**signs.length * padding.whole()


def _degree_and_divisor(
    data: Data, generators: list[Matrix], products: list[Matrix], findings: Findings
) -> tuple[int, int, bool]:
    """Of a central simple algebra that holds A: its degree, a divisor of its index, and whether it is A."""
    if not data:
        return len(generators[0]), 1, False
    algebra, image = read_image(data, generators[0], findings)
    require(spans(image, generators), "the generators lie in the cyclic algebra")
    is_whole = rank(products) == len(image)
    findings.establish(InCyclicAlgebra(algebra.definition(), is_whole))
    if algebra.divisor == algebra.degree:
        findings.establish(IndexAgainstDegree(algebra.divisor, algebra.degree))
    else:
        findings.establish(IndexBetween(algebra.divisor, algebra.degree))
    return algebra.degree, algebra.divisor, is_whole


def check_largest(claim: Data, ring: Ring, findings: Findings) -> None:
    keys = ("generators", "inverse", "products", "units", "letters", "padding", "words", "algebra", "upper")
    listed, inverse, steps, given_units, alphabet, padding, words, algebra, claimed = claim.fields(*keys)
    claim.expect(ring.is_number_field, "an algebra of matrices needs a number field")
    generators = _read_generators(listed, inverse, ring, findings)
    products = _read_products(steps, generators, ring)
    units = _read_units(given_units, products, ring)
    count, size = _check_words(alphabet, padding, words, units)
    degree, divisor, is_whole = _degree_and_divisor(algebra, generators, products, findings)
    findings.establish(UnitsAnticommute(count, size))
    findings.cite(Theorem.MIXED_PRODUCT)

    upper = claimed.integer(1, 100_000)
    # An even number of units anticommutes with their product, and a cyclic algebra of even degree has three.
    in_algebra = 3 if is_whole and degree % 2 == 0 else 1
    known = max(count | 1, 2 * two_adic_valuation(size) + in_algebra)
    require(known <= upper, f"at most {upper} units anticommute")
    fact = AtMostUnits(upper, is_attained=count == upper)
    if upper >= 2 * two_adic_valuation(size * degree) + 1:
        findings.cite(Theorem.CLASSICAL_BOUND)
    elif upper >= 2 * two_adic_valuation(size * degree // divisor) + 3:
        findings.cite(Theorem.THEOREM_7)
    else:
        findings.trust(fact, Source.DEGREE_AND_INDEX)
        return
    findings.establish(fact)
