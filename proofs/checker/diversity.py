"""Whether det(XX*) is non-zero for every non-zero integer combination X of a basis."""

from .facts import CodeInAlgebra, LeastDeterminant, Plain
from .findings import Findings, Source
from .images import read_image
from .matrices import Matrix, adjoint, combination, is_singular, times
from .reading import Data, require
from .rings import Ring
from .spans import rank, spans


def _has_full_rank(a: Matrix, ring: Ring) -> bool:
    return not is_singular(times(a, adjoint(a)), ring)


def _lies_in_division_algebra(data: Data, basis: list[Matrix], ring: Ring, findings: Findings) -> bool:
    """The images of y, x and u give a homomorphism, and the code lies in A_1 times its image."""
    algebra, image = read_image(data, basis[0], findings)
    require(
        not is_singular(basis[0], ring) and rank(basis) == len(basis),
        "A_1 is invertible, and the basis is independent",
    )
    require(spans([times(basis[0], each) for each in image], basis), "the code lies in A_1 times the algebra")
    findings.establish(CodeInAlgebra(algebra.degree, algebra.ring.polynomial.degree()))
    return algebra.divisor == algebra.degree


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
