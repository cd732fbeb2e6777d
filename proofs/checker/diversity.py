"""Whether det(XX*) is non-zero for every non-zero integer combination X of a basis."""

from itertools import accumulate

from flint import fmpq_mat

from .clock import check_time
from .cyclic import CyclicAlgebra
from .facts import CodeInAlgebra, LeastDeterminant, Plain
from .findings import Findings, Source
from .matrices import Matrix, adjoint, combination, diagonal, is_singular, read_matrices, shape, times
from .reading import Data, require
from .rings import Ring, Scalar


def _rank(matrices: list[Matrix]) -> int:
    """Over Q."""
    vectors = []
    for m in matrices:
        check_time()
        vectors.append(
            {(i, j, e): c for i, row in enumerate(m) for j, x in enumerate(row) for e, c in x.terms()}
        )
    keys = list({key for vector in vectors for key in vector})
    entries = []
    for vector in vectors:
        check_time()
        entries += [vector.get(key, 0) for key in keys]
    whole, _ = fmpq_mat(len(vectors), len(keys), entries).numer_denom()
    # The Gram matrix has the same rank, and is far smaller.
    return int((whole * whole.transpose()).rank())


def _has_full_rank(a: Matrix, ring: Ring) -> bool:
    return not is_singular(times(a, adjoint(a)), ring)


def _lies_in_division_algebra(data: Data, basis: list[Matrix], ring: Ring, findings: Findings) -> bool:
    """The images of y, x and u give a homomorphism, and the code lies in A_1 times its image."""
    own, sigma, gamma, places, images = data.fields("ring", "sigma", "gamma", "places", "images")
    algebra = CyclicAlgebra(Ring(own), sigma, gamma, places, findings)
    y, x, u = read_matrices(images.items(3), ring.scalar)
    size = len(y)
    images.expect(shape(y) == shape(basis[0]) == (size, size), "they must be square, of the code's size")
    n = algebra.degree
    d = algebra.ring.polynomial.degree()
    require(n <= size, "the algebra's degree is at most the code's size")
    zero = diagonal(ring.zero, size)
    one = diagonal(ring.one, size)
    ys = list(accumulate([y] * d, times, initial=one))
    xs = list(accumulate([x] * n, times, initial=one))
    us = list(accumulate([u] * n, times, initial=one))

    def is_image(matrix: Matrix, scalar: Scalar, left: Matrix = one) -> bool:
        """Whether the matrix is `left` times the image of the scalar."""
        terms = scalar.terms()
        require(all(j <= d and k <= n for (j, k), _ in terms), "the algebra's polynomials are reduced")
        monomials = [times(left, times(ys[j], xs[k])) for (j, k), _ in terms]
        coefficients = [ring.constant(c) for _, c in terms]
        difference = combination([ring.constant(-1), *coefficients], [matrix, *monomials])
        return not any(map(any, difference))

    central, _ = algebra.ring.generators
    holds = [is_image(zero, Scalar(algebra.ring, poly)) for poly in algebra.ring.basis]
    holds += [is_image(times(y, other), central, other) for other in (x, u)]
    holds += [is_image(times(x, u), algebra.image, u), is_image(us[n], algebra.gamma)]
    require(all(holds), "the images of y, x and u satisfy the algebra's relations")
    span = [times(times(basis[0], p), times(q, r)) for p in us[:n] for q in xs[:n] for r in ys[:d]]
    require(
        not is_singular(basis[0], ring) and _rank(basis) == len(basis),
        "A_1 is invertible, and the basis is independent",
    )
    require(_rank(span + basis) == _rank(span), "the code lies in A_1 times the algebra")
    findings.establish(CodeInAlgebra(n, d))
    return algebra.divisor == n


def _trust_least_determinant(bounds: Data, ring: Ring, findings: Findings) -> None:
    low, high = map(ring.scalar, bounds.items(2))
    bounds.expect(low.is_constant() and high.is_constant(), "numbers without variables are expected")
    require(low.is_real() and high.is_real(), "the bounds on the least det(XX*) are real")
    require(
        low.sign() >= 0 and (high - low).sign() >= 0,
        "the bounds on the least det(XX*) are in order, from 0 up",
    )
    findings.trust(LeastDeterminant(low, high), Source.SEARCH_AND_BOUND)


def check_diversity(data: Data, basis: list[Matrix], findings: Findings, is_orthogonal: bool) -> None:
    singular, algebra, bounds = data.fields("singular_codeword", "algebra", "min_det")
    ring = basis[0][0][0].ring
    findings.establish(Plain.INTEGER_CODEWORDS)
    if singular:
        data.expect(not (algebra or bounds), "a singular codeword stands alone")
        vector = [ring.constant(x.whole()) for x in singular.items(len(basis))]
        codeword = combination(vector, basis)
        require(any(vector) and not _has_full_rank(codeword, ring), "the codeword is singular")
        findings.establish(Plain.NOT_FULLY_DIVERSE)
        return
    if algebra and _lies_in_division_algebra(algebra, basis, ring, findings):
        findings.establish(Plain.DIVERSE_BY_DIVISION)
    elif is_orthogonal:
        # XX* is then a sum of positive definite matrices.
        require(all(_has_full_rank(a, ring) for a in basis), "every basis matrix has full rank")
        findings.establish(Plain.FULLY_DIVERSE)
    elif algebra:
        findings.trust(Plain.FULLY_DIVERSE, Source.PARI_FOR_A_CODE)
    else:
        findings.trust(Plain.FULLY_DIVERSE, Source.PROOF_LEFT_OUT)
    if bounds:
        _trust_least_determinant(bounds, ring, findings)
