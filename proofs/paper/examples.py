"""Examples 1 to 4: the matrices that show the bounds to be sharp."""

from __future__ import annotations

import itertools
import operator
from functools import reduce

from algebra.kronecker.families import (
    IDENTITY,
    X,
    Y,
    Z,
    anticommuting_family,
    clifford_words,
    orthogonal_family,
    volume_word,
)
from algebra.kronecker.words import Word
from algebra.loading import load_code
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.paper.instances import all_groupings, searched
from proofs.paper.linear import complex_rank, real_rank, solution_dimension
from proofs.paper.statements import StatementVerdict, Strength, Working, statement
from proofs.relations.verification import verify_anticommuting, verify_orthogonal, verify_skew_hermitian

# Two words have at most three blocks of variable length, and all their parities occur up to here.
ALL_PARITIES = range(6)
_EVERY_ELL = (
    "Two of the words differ in at most two single positions, between three runs of equal factors. By the "
    "mixed-product rule their sign depends only on the parities of those runs, which all occur for l <= 5."
)


@statement(Strength.SYMBOLIC, "complete, in exact arithmetic")
def example_1(w: Working, corner: str = "-I") -> None:
    """Three 2 x 2 matrices are independent, skew-Hermitian and mutually orthogonal, and no fourth
    joins them.
    """
    three = [Matrix([["I", 0], [0, "-I"]]), Matrix([[0, -1], [1, 0]]), Matrix([[0, corner], ["-I", 0]])]
    for index, matrix in enumerate(three, 1):
        w.show(f"A{index}", matrix)
    w.claim("They are linearly independent over the reals.", real_rank([[a] for a in three]) == 3)
    w.claim("They are skew-Hermitian.", verify_skew_hermitian(three))
    w.claim("They are mutually orthogonal.", verify_orthogonal(three))
    w.claim(
        "With I they are a complex basis.", complex_rank([[a] for a in (Matrix.identity(2), *three)]) == 4
    )
    fourth = solution_dimension(
        2, lambda m: [m + m.adjoint(), *(Relation.ORTHOGONAL.defect(m, a) for a in three)]
    )
    w.claim("Only 0 is skew-Hermitian and mutually orthogonal to all three.", fourth == 0)


@statement(Strength.SYMBOLIC, "complete, by trying every set of symbols to condition on")
def example_2(w: Working, exponent: int = 5) -> None:
    """The Silver code has decoding complexity |S|^5, which meets the bound n^2 + 1."""

    def alamouti(a: Scalar, b: Scalar) -> Matrix[Scalar]:
        return Matrix([[a, -b.conjugate()], [b, a.conjugate()]])

    mixing = Matrix([["1+I", "-1+2*I"], ["1+2*I", "1-I"]]) / "sqrt(7)"
    basis = []
    for symbol, unit in itertools.product(range(4), ("1", "I")):
        s = Matrix([[unit if k == symbol else 0] for k in range(4)]).entries()
        z = (mixing @ Matrix([[s[2]], [s[3]]])).entries()
        basis.append(alamouti(*s[:2]) + Z.matrix @ alamouti(*z))
    w.support("The paper's formula gives the catalogue's silver.", tuple(basis) == load_code("silver").basis)
    code = searched(basis)
    costs = [len(basis) - sum(sizes) + max(sizes) for sizes in all_groupings(code)]
    w.claim(f"Some partition has exponent {exponent}.", exponent in costs)
    w.claim(
        f"None of the {len(costs)} sets of symbols to condition on does better, with its finest groups.",
        min(costs) >= exponent,
    )
    w.claim(
        "The code is full rate, with invertible matrices.",
        real_rank([[a] for a in basis]) == 2 * code.n**2 and code.is_invertible,
    )


@statement(Strength.SYMBOLIC, "symbolic a and b, for l <= 5; every l by an argument on paper")
def example_3(w: Working, extra: int = 3) -> None:
    """The matrices of size 2^l over a quaternion algebra (a, b) hold 2l + 3 invertible anticommuting
    elements.
    """
    algebra = QuaternionAlgebra("a", "b")
    for letter in (Z, Y, X):
        w.show(letter.name, letter.matrix)
    families = [anticommuting_family(ell, algebra) for ell in ALL_PARITIES]
    w.support(
        "XY = -Z and Z^2 = I, so U_1 ... U_(2l) is -Z in every position.",
        X.matrix @ Y.matrix == -Z.matrix and Z.matrix**2 == IDENTITY.matrix,
    )
    w.claim(
        f"There are 2l + {extra} elements.", all(f.count == 2 * ell + extra for ell, f in enumerate(families))
    )
    w.claim("Every two anticommute, for l <= 5.", all(map(verify_anticommuting, families)))
    w.claim(
        "For l <= 2 they also do when multiplied out.",
        all(verify_anticommuting(family.matrices()) for family in families[:3]),
    )
    w.argue(_EVERY_ELL)
    w.claim(
        "Each factor is invertible where ab is not 0.",
        all(x.matrix.is_invertible() for x in families[2].letters),
    )
    words = [word.expand() for word in clifford_words(3, [])]
    product = reduce(operator.matmul, words)
    w.support("For l = 3 the product is the word that we use.", product == volume_word(2, Z, -1).expand())
    w.claim(
        "Z, X and I are symmetric and Y is skew, so U_(2p-1) and the product are symmetric, U_(2p) skew.",
        all(x.matrix.transpose() == x.matrix * sign for x, sign in ((Z, 1), (X, 1), (Y, -1))),
    )


def printed_example_4(ell: int) -> list[Word]:
    words = clifford_words(ell, [(IDENTITY, 1)], even_scalar="I")
    return [Word.of([(IDENTITY, ell + 1)]), *words, *(volume_word(ell, letter, "I") for letter in (Z, Y, X))]


@statement(
    Strength.SYMBOLIC,
    "refuted for l = 0, 1, 2; the repairs for l <= 5, and every l by an argument on paper",
    StatementVerdict.FALSE_AS_PRINTED,
    uses_pari=True,
)
def example_4(w: Working, extra: int = 4) -> None:
    """With the identity, 2l + 3 listed matrices of size 2^(l+1) are mutually orthogonal, so Corollary 16
    is sharp.
    """
    for ell in range(3):
        words = printed_example_4(ell)
        result = verify_orthogonal(words)
        failures = [case for case in result.failures if isinstance(case, tuple)]
        pairs = ", ".join(f"({i + 1}, {j + 1})" for i, j in failures)
        w.claim(
            f"For l = {ell}, {', '.join(map(str, words))} are mutually orthogonal. {len(failures)} "
            f"pairs fail: {pairs}.",
            result,
        )
        if ell == 0 and result.defect is not None:
            i, j = failures[0]
            w.show(f"A{j + 1}", words[j].expand())
            w.show(f"A{i + 1} A{j + 1}* + A{j + 1} A{i + 1}*", result.defect)
        hermitian = sum(matrix == matrix.adjoint() for matrix in map(Word.expand, words[1:]))
        w.support(
            f"The cause: besides I, the Hermitian matrices among them number {2 * ell + 1}.",
            hermitian == 2 * ell + 1,
        )
    corrected = [orthogonal_family(ell) for ell in ALL_PARITIES]
    w.support(
        "Correction: I, i U_(2p-1) ⊗ I, U_(2p) ⊗ I, W ⊗ iZ, W ⊗ Y and W ⊗ iX, with W = U_1 ... U_(2l), are "
        f"2l + {extra} "
        "mutually orthogonal invertible matrices, for l <= 5.",
        all(verify_orthogonal(f) and f.count == 2 * ell + extra for ell, f in enumerate(corrected))
        and all(verify_orthogonal(f.expand()) for f in corrected[:3]),
    )
    model = QuaternionAlgebra().model_2x2
    real_span = [[x.matrix.kronecker(image)] for x in (IDENTITY, Z, Y, X) for image in model]
    w.support(
        "Sharpness needs more: for l = 1, i U_1 ⊗ I lies outside M_2(k) ⊗ (-1, -1) for every real field k.",
        real_rank([*real_span, [corrected[1].expand()[1]]]) == 17,
    )
    repaired = [orthogonal_family(ell, in_algebra=True) for ell in ALL_PARITIES]
    w.support(
        "Repair: over k = Q(sqrt(-7)), with sqrt(-7) in place of i, the matrices lie in the algebra and are "
        "mutually orthogonal.",
        all(
            verify_orthogonal(f) and verify_orthogonal(f.expand()) and f.count == 2 * ell + extra
            for ell, f in enumerate(repaired[:3])
        )
        and all(map(verify_orthogonal, repaired)),
    )
    algebra = repaired[0].algebra
    assert algebra
    w.support(
        "Over that field (-1, -1) is still a division algebra: it ramifies at "
        f"{' and '.join(map(str, algebra.ramified_places()))}. "
        "So the bound of Corollary 16 is 2l + 4, and it is attained.",
        all(algebra.matrices(2**ell).orthogonal_bound() == f.count for ell, f in enumerate(repaired)),
    )
    w.argue(_EVERY_ELL)
