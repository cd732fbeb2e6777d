"""Section V: bounds for full-rate codes. In the counting steps, N stands for n^2."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from algebra.rings.linear.matrices import Matrix
from proofs.evidence import Theorem
from proofs.paper.counting import (
    COUNTED,
    ON_SIZES,
    Rule,
    by_corollary_12,
    by_corollary_14,
    by_lemma_13,
    full_rate_exponent,
    implies,
)
from proofs.paper.derived import derive
from proofs.paper.instances import ON_CODES, codes, full_rate_codes, groupings, searched
from proofs.paper.linear import hermitian_part, real_basis, real_rank, solution_dimension, unit_matrix
from proofs.paper.statements import StatementVerdict, Strength, Working, statement
from proofs.paper.symbols import SIZES, defect, follows, free, identical
from proofs.relations.verification import verify_orthogonal, verify_skew_hermitian

if TYPE_CHECKING:
    import sympy

_FREE = "every n, in the free *-algebra"
_LINEAR = f"the proof's linear algebra for n <= {SIZES[-1]}"
_FROM_THEOREM_3 = f"the counting step for every n, given Theorem 3, which is checked for n <= {SIZES[-1]}"
_NEEDS_TWO = "; it needs n >= 2"


def _listing(source: str) -> str:
    return f"every list of group sizes for n <= {COUNTED[-1]}, given {source}"


def _orthogonal(a: str, b: str, sign: int = 1) -> str:
    return f"{a}*{b}' {'+' if sign > 0 else '-'} {b}*{a}' = 0"


@statement(Strength.SYMBOLIC, _FREE)
def lemma_7(w: Working, sign: int = 1) -> None:
    """Multiplying on the left by M keeps mutual orthogonality, and for invertible M also its absence."""
    derive(w, _orthogonal("(M*A)", "(M*B)", sign), _orthogonal("A", "B"))
    derive(w, _orthogonal("A", "B"), _orthogonal("(M*A)", "(M*B)"), "M^-1*M = I")


@statement(Strength.SYMBOLIC, _FREE)
def lemma_8(w: Working, sign: int = 1) -> None:
    """If an invertible A is mutually orthogonal to B, then A^-1 B is skew-Hermitian."""
    derive(w, f"(A^-1*B)' = {'-' if sign > 0 else ''}A^-1*B", _orthogonal("A", "B"))


@statement(Strength.SYMBOLIC, _FREE)
def lemma_9(w: Working, sign: int = 1) -> None:
    """I and some further matrices are mutually orthogonal exactly when those are skew-Hermitian and
    anticommute.
    """
    orthogonal = [_orthogonal("I", "A"), _orthogonal("I", "B"), _orthogonal("A", "B")]
    skew, anticommuting = ["A' = -A", "B' = -B"], f"A*B = {'-' if sign > 0 else ''}B*A"
    derive(w, skew[0], orthogonal[0])
    derive(w, anticommuting, *orthogonal)
    derive(w, orthogonal[0], skew[0])
    derive(w, orthogonal[2], *skew, anticommuting)


@statement(Strength.GENERIC, _LINEAR)
def theorem_3(w: Working, spare: int = 0) -> None:
    """The groups together hold at most n^2 + k matrices, where k is the size of the smallest."""
    w.argue("By Lemma 8, dividing by a member of the smallest group makes all other groups skew-Hermitian.")
    w.claim(
        f"For n <= {SIZES[-1]} the skew-Hermitian matrices have real dimension n^2.",
        all(solution_dimension(n, hermitian_part) == n**2 + spare for n in SIZES),
    )
    w.claim(
        f"{ON_CODES} the bound holds.",
        all(sum(sizes) <= square + min(sizes) + spare for square, sizes in groupings()),
    )


@statement(Strength.SYMBOLIC, _FROM_THEOREM_3, given=[Theorem.THEOREM_3])
def corollary_10(w: Working, extra: int = 0) -> None:
    """A full-rate code has exponent at least n^2."""
    w.claim(
        "From grouped <= N + k and k <= largest: (2N - grouped) + largest >= N.",
        follows(f"2*N - grouped + largest - (N + {extra})", "N + k - grouped", "largest - k"),
    )
    w.claim(
        "The full-rate catalogue codes tried obey it.",
        all(x.exponent >= x.n**2 for x in full_rate_codes()),
    )


@statement(Strength.SYMBOLIC, _FROM_THEOREM_3, given=[Theorem.THEOREM_3])
def corollary_11(w: Working, groups: int = 3) -> None:
    """A full-rate code does not split into three or more groups without conditioning."""
    w.claim(
        f"2N <= N + k, {groups}k <= 2N and N >= 1 contradict each other.",
        follows("-1", f"{groups}*(N + k - 2*N)", f"2*N - {groups}*k", "N - 1"),
    )


@statement(
    Strength.SYMBOLIC,
    "the proof's identities for every n, joined by arguments on paper" + _NEEDS_TWO,
    StatementVerdict.NEEDS_HYPOTHESIS,
)
def theorem_4(w: Working, sign: int = -1) -> None:
    """At most n^2 - 1 linearly independent matrices are skew-Hermitian and mutually orthogonal."""
    import sympy

    (m,) = free("M,")
    r = sympy.Symbol("r", real=True)
    a = m - m.adjoint()
    w.argue(
        "n^2 of them would span the skew-Hermitian matrices, so iI = rA + B with B a combination of the "
        "others."
    )
    w.claim(
        "For skew-Hermitian A: D(iI, A) = -2iA, where D(A, B) = AB* + BA*.",
        identical(defect(sympy.I, a), sign * 2 * sympy.I * a),
    )
    w.claim(
        "D(rA, A) = -2rA^2. As D(B, A) = 0, it follows that iA = rA^2.",
        identical(defect(r * a, a), -2 * r * a * a),
    )
    w.argue(
        "So each is a multiple of a projection. Anticommuting projections have product 0, so there are "
        "at most n."
    )
    w.edge(
        "For n = 1 the matrix (i) is not skew-Hermitian, so that the bound 0 holds.",
        not verify_skew_hermitian([[["I"]]]),
    )
    w.support("Repair: for n >= 2, n <= n^2 - 1.", follows("n^2 - 1 - n", "(n - 2)^2", "3*(n - 2)"))


@statement(
    Strength.SYMBOLIC,
    "the reduction for every n, in the free *-algebra, given Theorem 4" + _NEEDS_TWO,
    StatementVerdict.NEEDS_HYPOTHESIS,
    given=[Theorem.LEMMA_4, Theorem.THEOREM_4],
)
def corollary_12(w: Working, spare: int = 0, sign: int = 1) -> None:
    """A code of invertible matrices has at most n^2 groups."""
    a, b, c = free("A B C")

    def divided(x: sympy.Expr, y: sympy.Expr) -> sympy.Expr:
        return a**-1 * defect(x, y) * a.adjoint() ** -1

    first, second = a**-1 * b, a**-1 * c
    w.claim(
        "Take A, B and C from different groups. Then A^-1 B is skew-Hermitian, and mutually orthogonal to "
        "A^-1 C: both defects are those of A, B and C, between A^-1 and (A^-1)*.",
        identical(first + sign * first.adjoint(), divided(a, b))
        and identical(defect(first, second), divided(b, c)),
    )
    w.argue("So g groups give g - 1 matrices for Theorem 4, which are independent by Lemma 4.")
    w.edge("For n = 1, the matrices 1 and i do not form two groups.", not verify_orthogonal(real_basis(1)))
    w.support(
        f"Repair: ask for n >= 2. {ON_CODES}, dividing a largest mutually orthogonal set by its first member "
        "leaves at most n^2 - 1 such matrices.",
        all(_meets_theorem_4(code.orthogonal, code.n**2 - 1 + spare) for code in codes()),
    )


def _meets_theorem_4(orthogonal: Sequence[Matrix], most: int) -> bool:
    inverse = orthogonal[0].inverse()
    rest = [inverse @ matrix for matrix in orthogonal[1:]]
    if not rest:
        return most >= 0
    independent = real_rank([[matrix] for matrix in rest]) == len(rest)
    return bool(verify_skew_hermitian(rest) and verify_orthogonal(rest) and independent and len(rest) <= most)


@statement(Strength.GENERIC, _LINEAR)
def lemma_13(w: Working, left: int = 1) -> None:
    """If all groups but one hold n^2 matrices or more, they hold exactly n^2, and the last has a
    single one.
    """
    w.argue(
        "Divide by a member of the last group. The others are then skew-Hermitian, and n^2 of them span "
        "all such."
    )
    for n in SIZES:
        skew = [unit_matrix(n, k, k) * "I" for k in range(n)]
        skew += [unit_matrix(n, k, k + 1) - unit_matrix(n, k + 1, k) for k in range(n - 1)]

        def equations(matrix: Matrix, skew: Sequence[Matrix] = skew) -> list[Matrix]:
            return [defect(matrix, other) for other in skew]

        w.claim(
            f"n = {n}: only real multiples of I are mutually orthogonal to all of them.",
            solution_dimension(n, equations) == left,
        )


@statement(Strength.GENERIC, _listing("Lemma 13"), given=[Theorem.LEMMA_13])
def corollary_14(w: Working, saved: int = 1, premise: Rule = by_lemma_13) -> None:
    """If a group has k >= 2 matrices, the groups together hold at most n^2 + k - 1."""
    bound = partial(by_corollary_14, saved=saved)
    w.claim(
        f"{ON_SIZES}, every list of group sizes that Lemma 13 allows obeys it, and some others do not.",
        implies([premise], bound),
    )
    w.argue("For any n, Lemma 13 leaves the other groups fewer than n^2 matrices, as k is not 1.")
    w.claim(f"{ON_CODES} the bound holds.", all(bound(square, sizes) for square, sizes in groupings()))


@statement(
    Strength.GENERIC,
    _listing("Corollaries 12 and 14") + _NEEDS_TWO,
    StatementVerdict.NEEDS_HYPOTHESIS,
    given=[Theorem.COROLLARY_12, Theorem.COROLLARY_14],
)
def theorem_5(w: Working, extra: int = 1) -> None:
    """A full-rate code has exponent at least n^2 + 1."""
    w.claim(
        f"{ON_SIZES}, all group sizes that Corollaries 12 and 14 allow obey it, and both are needed.",
        implies(
            [by_corollary_12, by_corollary_14],
            lambda square, sizes: full_rate_exponent(square, sizes) >= square + extra,
        ),
    )
    w.argue("For any n, use Corollary 14 if some group has two or more, and Corollary 12 if none has.")
    found = searched(real_basis(1)).exponent
    w.edge(f"For n = 1, the basis 1, i has exponent at least 2. It has {found}.", found >= 2)
    w.support(
        "Repair: ask for n >= 2. The full-rate catalogue codes tried obey it.",
        all(x.exponent >= x.n**2 + extra for x in full_rate_codes()),
    )


@statement(
    Strength.GENERIC,
    _listing("Lemma 13") + _NEEDS_TWO,
    StatementVerdict.NEEDS_HYPOTHESIS,
    given=[Theorem.COROLLARY_11, Theorem.LEMMA_13],
)
def theorem_6(w: Working, least: int = 2, premise: Rule = by_lemma_13) -> None:
    """A full-rate code does not split into groups without conditioning."""
    w.claim(
        f"{ON_SIZES}, no list of group sizes that Lemma 13 allows adds up to 2N.",
        implies([premise], lambda square, sizes: sum(sizes) < 2 * square),
    )
    w.argue("For any n, Corollary 11 leaves two groups, and by Lemma 13 they have N and 1 matrices.")
    w.edge("For n = 1, the basis 1, i needs conditioning.", searched(real_basis(1)).is_connected)
    w.support(
        f"Repair, which the paper's proof uses: for n >= {least}, two groups of N and 1 do not make 2N.",
        follows("-1", "N + 1 - 2*N", f"N - {least}^2"),
    )
    w.claim(
        "The full-rate catalogue codes tried have connected conflict graphs.",
        all(x.is_connected for x in full_rate_codes()),
    )
