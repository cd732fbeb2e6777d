"""Sections III and IV: fast decodability is mutual orthogonality."""

from collections.abc import Sequence
from itertools import combinations

from algebra.kronecker.families import X, Y, Z
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from proofs.paper.instances import published, searched
from proofs.paper.linear import real_basis, unit_matrix
from proofs.paper.statements import StatementVerdict, Strength, Working, statement
from proofs.paper.symbols import SIZES, defect, free, generic, identical, real_dot

_CODES = ("alamouti", "silver", "golden")


def _gram(basis: Sequence[Matrix[Scalar]]) -> list[list[Scalar]]:
    """T'T for a generic channel."""
    (channel,) = generic(basis[0].shape[0], 1)
    images = [channel @ matrix for matrix in basis]
    return [[real_dot(a, b) for b in images] for a in images]


def _zeros_of_r(basis: Sequence[Matrix[Scalar]]) -> set[tuple[int, int]]:
    """By elimination without division: R has the zeros of the L' in T'T = LDL'."""
    rows = _gram(basis)
    for i, j in combinations(range(len(rows)), 2):
        rows[j] = [x * rows[i][i] - rows[j][i] * y for x, y in zip(rows[j], rows[i], strict=True)]
    return {(i, j) for i, j in combinations(range(len(rows)), 2) if not rows[i][j]}


@statement(
    Strength.SYMBOLIC, "refuted for n = 2 and 3, in exact arithmetic", StatementVerdict.FALSE_AS_PRINTED
)
def invertibility(w: Working, shift: str = "1/100") -> None:
    """Section III: asking for invertible basis matrices costs little, because they are dense."""
    for n in (2, 3):
        found = searched(real_basis(n))
        w.claim(
            f"The bound n^2 + 1 = {n**2 + 1} carries over to the full-rate basis E_jk, i E_jk. It has "
            f"{len(found.groups)} groups and exponent {found.exponent}.",
            found.exponent >= n**2 + 1,
        )
    moved = searched([matrix + Matrix.identity(2) * shift for matrix in real_basis(2)])
    w.support(
        f"Density does not help: adding {shift} times I makes them invertible, and the exponent "
        f"{moved.exponent}.",
        moved.is_invertible and moved.exponent >= 5,
    )
    w.argue("Repair: keep invertibility as a hypothesis. Every fully diverse code meets it.")


@statement(Strength.SYMBOLIC, "every n, in the free *-algebra")
def lemma_4(w: Working, factor: int = 2) -> None:
    """Invertible, mutually orthogonal matrices are linearly independent over the reals."""
    import sympy

    a, b, c = free("A B C")
    r = sympy.Symbol("r", real=True)
    w.claim(
        "D(A, B) = AB* + BA* is real-linear in B.",
        identical(defect(a, r * b + c), r * defect(a, b) + defect(a, c)),
    )
    w.claim(
        f"Adding rA to B adds {factor}r to A^-1 D(A, B) (A^-1)* as a scalar. With B the rest of a vanishing "
        "combination, r = 0.",
        identical(a**-1 * (defect(a, r * a + b) - defect(a, b)) * a.adjoint() ** -1, factor * r),
    )


@statement(Strength.GENERIC, f"both directions, all entries, for n <= {SIZES[-1]}")
def theorem_1(w: Working, sign: int = 1) -> None:
    """Two columns of T(H) are orthogonal for every channel exactly when their matrices are mutually
    orthogonal.
    """
    for n in SIZES:
        a, b, h = generic(n, 3)
        doubled = (defect(a, b) @ (h.adjoint() @ h)).trace()
        w.claim(
            f"n = {n}: twice the columns' product is tr(H D H*) with D = AB* + BA*, so 0 if D is.",
            2 * real_dot(h @ a, h @ b) == sign * doubled,
        )
        w.claim(f"n = {n}: those traces at n^2 channels give back every entry of D.", _traces_determine(n))


def _traces_determine(n: int) -> bool:
    (m,) = generic(n, 1)
    d = m + m.adjoint()

    def trace(h: Matrix[Scalar]) -> Scalar:
        return (d @ (h.adjoint() @ h)).trace()

    def cross_term(k: int, l: int, unit: int | str) -> Scalar:
        return (trace(unit_matrix(n, k, k) + unit_matrix(n, k, l) * unit) - d[k, k] - d[l, l]) / 2

    gives_diagonal = all(trace(unit_matrix(n, k, k)) == d[k, k] for k in range(n))
    pairs = combinations(range(n), 2)
    gives_others = all(cross_term(k, l, 1) + cross_term(k, l, "I") * "I" == d[k, l] for k, l in pairs)
    return gives_diagonal and gives_others


@statement(Strength.INSTANCES, f"{', '.join(_CODES)}, for every channel")
def theorem_2(w: Working, finer: bool = False) -> None:
    """A code is fast decodable exactly when, in some order, R starts with diagonal blocks for every
    channel.
    """
    for name in _CODES:
        code = published(name)
        groups = [[k] for group in code.groups for k in group] if finer else code.groups
        order = [(symbol, g) for g, group in enumerate(groups) for symbol in group]
        across = {(i, j) for i, j in combinations(range(len(order)), 2) if order[i][1] != order[j][1]}
        w.claim(
            f"{name}: with the groups first, R is zero between them.",
            across <= _zeros_of_r([code.basis[symbol] for symbol, _ in order]),
        )
        w.claim(
            f"{name}: no conflicting pair can start two blocks.",
            not any(_zeros_of_r([code.basis[i], code.basis[j]]) for i, j in code.conflicts),
        )


@statement(
    Strength.INSTANCES,
    "the first two conditions on silver; the third needs the subsets to come first",
    StatementVerdict.NEEDS_HYPOTHESIS,
)
def corollary_5(w: Working, offset: int = 1) -> None:
    """For two sets of symbols these agree: mutual orthogonality, orthogonal columns, and a zero block of R in
    some order.
    """
    silver = published("silver")
    gram = _gram(silver.basis)
    w.claim(
        "For silver, the columns that are orthogonal for every channel are the mutually orthogonal pairs.",
        [(i, j) for i, j in combinations(range(8), 2) if gram[i][j]] == silver.conflicts,
    )
    one = Matrix.identity(2)
    basis = [one, one * offset + Z.in_model() * "I", one + Y.in_model(), X.in_model() * "I"]
    failing = defect(basis[1], basis[2])
    w.show("A2 A3* + A3 A2*", failing)
    w.support(
        "For the basis I, I + iZ, I + Y, iX, the entry R_23 is zero for every channel.",
        (1, 2) in _zeros_of_r(basis[:3]),
    )
    w.edge("So A2 and A3 are mutually orthogonal.", not failing)
    w.support(
        "Repair: ask that the two sets come first. With A2 and A3 first, that entry is not zero.",
        not _zeros_of_r(basis[1:3]),
    )


@statement(Strength.CITED, "it compares with a definition in another paper")
def corollary_6(w: Working) -> None:
    """This notion of fast decodability is that of Jithamithra and Rajan."""
    w.argue("Their definition is the shape of R in Theorem 2.")
