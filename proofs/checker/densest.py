"""An order of least discriminant in a division algebra over Q(i) or Q(sqrt(-3)), as a code."""

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat

from .facts import DensestOrder, LetCodeOverIntegers, Plain
from .findings import Findings, Theorem
from .matrices import Matrix, combination, diagonal, read_matrices, shape, times, trace
from .reading import Data, require
from .rings import Ring, Scalar
from .spans import integer_coordinates


def _with_multiples(matrices: list[Matrix], unit: Scalar) -> list[Matrix]:
    return [each for matrix in matrices for each in (matrix, combination([unit], [matrix]))]


def _discriminant_norm(products: list[Matrix], count: int, unit: Scalar) -> fmpz:
    """The norm of det(tr(B_i B_j)) is the determinant of that matrix as a map over Q."""
    ring = unit.ring
    traces = [[[trace(matrix)]] for matrix in products]
    integers = _with_multiples([[[ring.one]]], unit)
    parts = integer_coordinates(integers, _with_multiples(traces, unit), "the traces lie in Z[w]").tolist()
    rows = [
        [x for j in range(count) for x in parts[2 * (i * count + j) + k]]
        for i in range(count)
        for k in (0, 1)
    ]
    return fmpz_mat(rows).det()


def _is_integral_at(matrix: fmpq_mat, prime: int) -> bool:
    _, denominator = matrix.numer_denom()
    return denominator % prime != 0


def _require_division(data: Data, lattice: list[Matrix], ring: Ring) -> None:
    """At the prime p, the order modulo the two-sided ideal of an element pi is a field, and pi^k tends to 0.

    So each element but 0 is a power of pi times a unit, and pi is invertible.
    """
    given_prime, *coordinates = data.fields("prime", "uniformiser", "generator")
    p = given_prime.whole()
    given_prime.expect(1 < p < 2**32 and bool(fmpz(p).is_prime()), "a prime below 2^32 is expected")
    pi, theta = (
        combination([ring.constant(x.whole()) for x in each.items(len(lattice))], lattice)
        for each in coordinates
    )

    def on_lattice(images: list[Matrix]) -> fmpz_mat:
        return integer_coordinates(lattice, images, "the products lie in the lattice")

    left = on_lattice([times(pi, each) for each in lattice])
    right = on_lattice([times(each, pi) for each in lattice])
    require(left.det() != 0, "the uniformiser is invertible")
    require(not any(nmod_mat(left, p).charpoly().coeffs()[:-1]), f"the uniformiser is nilpotent modulo {p}")
    inverse = fmpq_mat(left).inv()
    require(_is_integral_at(inverse * p, p), f"the uniformiser divides {p}")
    require(_is_integral_at(fmpq_mat(right) * inverse, p), "the uniformiser's ideal is two-sided")
    # The quotient is a space of this dimension over the integers modulo p.
    dimension = len(lattice) - nmod_mat(left, p).rank()
    _, factors = nmod_mat(on_lattice([times(theta, each) for each in lattice]), p).charpoly().factor()
    require(
        [factor.degree() for factor, _ in factors] == [dimension], "the generator makes the quotient a field"
    )


def check_densest(claim: Data, ring: Ring, findings: Findings) -> None:
    given_unit, listed, division, claimed = claim.fields("unit", "basis", "division", "discriminant_norm")
    claim.expect(ring.is_number_field, "an order needs a number field")
    unit = ring.scalar(given_unit)
    is_gaussian = not unit * unit + ring.one
    require(is_gaussian or not unit * unit + unit + ring.one, "w is a root of w^2 + 1 or of w^2 + w + 1")
    basis = read_matrices(listed.items(1, 64), ring.scalar)
    size, width = shape(basis[0])
    listed.expect(size == width and len(basis) == size**2, "n^2 matrices of size n are expected")

    products = [times(x, y) for x in basis for y in basis]
    norm = _discriminant_norm(products, len(basis), unit)
    require(norm == claimed.whole(), "the discriminant has the given norm")
    # The norms of the two smallest prime ideals are 2 and 5, or 3 and 4.
    smallest = 2 * 5 if is_gaussian else 3 * 4
    require(norm == smallest ** (size * (size - 1)), "the discriminant is the least")
    # It is not zero, so the matrices are a basis of all complex ones, and determinants are reduced norms.
    lattice = _with_multiples(basis, unit)
    integer_coordinates(lattice, [diagonal(ring.one, size), *products], "the lattice is a ring with 1")
    _require_division(division, lattice, ring)
    findings.establish(LetCodeOverIntegers(size, is_gaussian), Plain.ORDER_IN_DIVISION_ALGEBRA)
    findings.establish(DensestOrder(size, smallest, is_gaussian))
    findings.cite(Theorem.INTEGRAL_NORMS, Theorem.LEAST_DISCRIMINANT)
