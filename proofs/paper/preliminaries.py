"""Section II: vectorisation and traces."""

from algebra.rings.linear.matrices import Matrix
from proofs.paper.statements import Strength, Working, statement
from proofs.paper.symbols import SIZES, generic, real_dot

_SCOPE = f"all entries, for n <= {SIZES[-1]}"


@statement(Strength.GENERIC, _SCOPE)
def lemma_1(w: Working, sign: int = 1) -> None:
    """The Hermitian product of two vectorised matrices is tr(AB*)."""
    for n in SIZES:
        a, b = generic(n, 2)
        product = sum(x * y.conjugate() for x, y in zip(a.entries(), b.entries(), strict=True))
        w.claim(f"The two sides agree for n = {n}.", product == sign * (a @ b.adjoint()).trace())


@statement(Strength.GENERIC, _SCOPE)
def lemma_2(w: Working, sign: int = 1) -> None:
    """Listing real and imaginary parts turns the Hermitian product's real part into the dot product."""
    for n in SIZES:
        u, v = (Matrix([matrix.rows[0]]) for matrix in generic(n, 2))
        w.claim(f"The two sides agree for n = {n}.", real_dot(u, v) == sign * (u @ v.adjoint())[0, 0].real)


@statement(Strength.GENERIC, _SCOPE)
def corollary_3(w: Working, sign: int = 1) -> None:
    """As real vectors, two matrices have the dot product Re tr(AB*)."""
    for n in SIZES:
        a, b = generic(n, 2)
        w.claim(f"The two sides agree for n = {n}.", real_dot(a, b) == sign * (a @ b.adjoint()).trace().real)
