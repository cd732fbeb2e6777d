"""Quaternion algebras: which are Azumaya, split or division algebras, and their isomorphisms."""

from itertools import product

from .facts import IsomorphicTo, LetQuaternionAlgebra, Plain, ProductSplits
from .findings import Findings, Theorem
from .local import establish_quaternion_division
from .matrices import E, QuaternionAlgebra, Rows, equal
from .reading import Data, require
from .ring_facts import fractions_of
from .rings import Ring, Scalar


def _require_unit(value: Scalar, inverse: Data, name: str) -> None:
    """Without relations, the algebra is taken over the field of fractions."""
    ring = value.ring
    if inverse:
        require(equal(value * ring.scalar(inverse), ring.one), f"{name} is a unit")
    else:
        require(ring.is_domain and bool(value), f"{name} is a unit")


def _require_generators(e: E, f: E, a: E, b: E) -> None:
    holds = equal(e * e, a) and equal(f * f, b) and not e * f + f * e
    require(holds, "the images of e and f satisfy the relations")


def _require_matrix_units(units: Rows[E], one: E) -> None:
    require(equal(units[0][0] + units[1][1], one), "the diagonal matrix units add up to 1")
    for i, j, k, l in product(range(2), repeat=4):
        found = units[i][j] * units[k][l]
        holds = equal(found, units[i][l]) if j == k else not found
        require(holds, "the matrix units multiply as they should")


def _check_product(data: Data, first: QuaternionAlgebra[Scalar], ring: Ring, findings: Findings) -> None:
    *slots, inverse, generators, listed = data.fields(
        "a", "b", "c", "d", "inverse", "generators", "matrix_units"
    )
    a, b, c, d = map(ring.scalar, slots)
    _require_unit(first.a * first.b * a * b * c * d, inverse, "the product of the six parameters")
    second = QuaternionAlgebra(a, b, ring.scalar)
    both = QuaternionAlgebra(second.central(first.a), second.central(first.b), second.read)
    one, e_squared, f_squared = (both.central(second.central(x)) for x in (ring.one, c, d))
    e, f = map(both.read, generators.items(2))
    units = [list(map(both.read, row.items(2))) for row in listed.items(2)]
    _require_generators(e, f, e_squared, f_squared)
    _require_matrix_units(units, one)
    require(
        all(equal(x * unit, unit * x) for x in (e, f) for row in units for unit in row),
        "e and f commute with the matrix units",
    )
    findings.establish(ProductSplits(a, b, c, d))
    findings.cite(Theorem.EQUAL_RANK)


def _check_isomorphism(data: Data, source: QuaternionAlgebra[Scalar], ring: Ring, findings: Findings) -> None:
    a, b, e, f = data.fields("a", "b", "e", "f")
    target = QuaternionAlgebra(ring.scalar(a), ring.scalar(b), ring.scalar)
    data.expect(ring.is_domain, "it needs a field")
    _require_generators(target.read(e), target.read(f), target.central(source.a), target.central(source.b))
    findings.establish(IsomorphicTo(target.a, target.b))
    findings.cite(Theorem.EQUAL_RANK)


def check_quaternion(claim: Data, ring: Ring, findings: Findings) -> None:
    keys = ("a", "b", "inverse", "annihilator", "zero_divisor", "places", "isomorphism", "product")
    *slots, inverse, annihilator, divisor, places, isomorphism, tensor = claim.fields(*keys)
    a, b = map(ring.scalar, slots)
    algebra = QuaternionAlgebra(a, b, ring.scalar)
    findings.establish(LetQuaternionAlgebra(a, b, fractions_of(ring)))
    findings.cite(Theorem.AZUMAYA_CRITERION)
    if annihilator:
        others = [inverse, divisor, places, isomorphism, tensor]
        claim.expect(not any(others), "an annihilator stands alone")
        x = ring.scalar(annihilator)
        require(bool(x) and not x * a * b, "ab is a zero divisor")
        findings.establish(Plain.NOT_AZUMAYA)
        return
    _require_unit(a * b, inverse, "ab")
    findings.establish(Plain.CENTRAL_SIMPLE if ring.is_domain else Plain.AZUMAYA)
    if divisor:
        divisor.expect(ring.is_domain and not places, "it needs a field, and goes without places")
        q = algebra.read(divisor)
        require(bool(q) and not q.norm(), "the zero divisor has norm 0 and is not 0")
        findings.establish(Plain.SPLIT)
        findings.cite(Theorem.WEDDERBURN)
    if places:
        establish_quaternion_division(places, a, b, findings)
    if isomorphism:
        _check_isomorphism(isomorphism, algebra, ring, findings)
    if tensor:
        _check_product(tensor, algebra, ring, findings)
