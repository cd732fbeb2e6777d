"""Section VI and Appendix C: how many groups there can be."""

import operator
from functools import reduce
from itertools import combinations, product

from algebra.kronecker.families import X, Y, Z, anticommuting_family, clifford_words, orthogonal_family
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.rings.reading.evaluation import exact
from algebra.simple.anticommuting_units import matrix_units, quaternion_pairs
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.quaternion_products import are_matrix_units
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.largest import largest_family
from proofs.evidence import Theorem
from proofs.paper.instances import ON_CODES, codes, published, searched
from proofs.paper.linear import solution_dimension
from proofs.paper.statements import StatementVerdict, Strength, Working, statement
from proofs.paper.symbols import defect, follows, free, generic, identical
from proofs.relations.verification import verify_anticommuting, verify_orthogonal

_CLASSICAL = (
    "In M_n(C) at most 2 nu_2(n) + 1 units anticommute; this is classical. u_2 swaps the generalised "
    "eigenspaces of "
    "u_1 for some eigenvalues and for their negatives, so each half has dimension n/2. The products u_2 "
    "u_j, j > 2, act on one half and anticommute. So r(n) <= r(n/2) + 2, and r = 1 for odd n."
)


_SHARP_IN_EVEN_INDEX = (
    "The paper attains the bound over quaternions; this argument for every even index d is ours. The "
    "division algebra is cyclic. Take x other than 0 with sigma^(d/2)(x) = -x, and v = u^(d/2). Then x, v "
    "and xv anticommute, and stand for e, f and ef in Example 3."
)
# Of index 4 and 6: 2 stays prime in the field of the fifth roots of 1, and 3 in that of the seventh.
_DIVISION_ALGEBRAS = (
    ("x^4 + x^3 + x^2 + x + 1", "x^2", 2),
    ("x^6 + x^5 + x^4 + x^3 + x^2 + x + 1", "x^3", 3),
)


def _is_even(polynomial: str) -> bool:
    half = exact(polynomial) / 2
    assert isinstance(half, RationalFunction)
    return all(c.q == 1 for c in half.numerator.coeffs())


def _units_with_nilpotents() -> list[Matrix]:
    """Four anticommuting units whose squares are not scalars."""
    return [word.expand().kronecker(Matrix([[1, k], [0, 1]])) for k, word in enumerate(clifford_words(2, []))]


@statement(Strength.INSTANCES, "four units with nilpotent parts; the parities of the signs for all indices")
def lemma_15(w: Working, shared: str = "2*p - 1") -> None:
    """2s or 2s + 1 anticommuting units give a product of s quaternion algebras over the ring of their
    squares.
    """
    units = _units_with_nilpotents()
    subsets = [set(chosen) for size in range(1, 5) for chosen in combinations(range(4), size)]
    words = [(s, reduce(operator.matmul, (units[k] for k in sorted(s)))) for s in subsets]
    w.claim(
        "Products over index sets I and J commute up to the sign (-1)^(|I||J| - |I and J|), for four units.",
        all(
            x @ y == y @ x * (-1) ** (len(i) * len(j) - len(i & j))
            for (i, x), (j, y) in product(words, repeat=2)
        ),
    )
    w.claim("That exponent is odd within each pair.", _is_even("(2*p - 1)^2 - (2*p - 2) - 1"))
    w.claim("It is even between pairs p < q.", _is_even(f"(2*p - 1)*(2*q - 1) - ({shared})"))
    found = quaternion_pairs(units)
    assert isinstance(found.ring, ArtinRing)
    w.claim(
        "For four units whose squares have nilpotent parts, the two pairs generate an algebra of rank 16 "
        "over that ring.",
        GeneratedAlgebra([x for pair in found.pairs for x in pair]).dimension == 16 * found.ring.dimension,
    )


@statement(Strength.INSTANCES, "its proof, run on five families; attained at index 4 and 6", uses_pari=True)
def theorem_7(w: Working, extra: int = 3) -> None:
    """Over a number field, at most 2 nu_2(degree/index) + 3 units of a central simple algebra anticommute."""
    for ell, a, b in ((1, -1, -1), (2, -1, 3), (3, -1, -1), (2, "I", 5)):
        algebra = QuaternionAlgebra(a, b)
        family = anticommuting_family(ell, algebra)
        whole = algebra.matrices(2**ell)
        units = matrix_units(family)
        room = whole.degree // whole.index()
        w.claim(
            f"{family.count} units of {whole} give matrix units of size {len(units)}, which divides "
            f"degree/index = {room}.",
            are_matrix_units(units)
            and room % len(units) == 0
            and family.count <= 2 * two_adic_valuation(room) + extra,
        )
    units = matrix_units(_units_with_nilpotents())
    w.claim(
        "Four units whose squares are not scalars give matrix units of size 2.",
        len(units) == 2 and are_matrix_units(units),
    )
    w.argue(_SHARP_IN_EVEN_INDEX)
    for extension, sigma, gamma in _DIVISION_ALGEBRAS:
        division = CyclicAlgebra("Q", extension, sigma, gamma)
        index = division.index(None)
        counts = [largest_family(division, size, time_limit=None).count for size in (1, 4)]
        w.support(
            f"The bound is attained at index {index}: {counts[0]} units anticommute in the cyclic algebra D "
            f"of {extension} over Q, with sigma(x) = {sigma} and gamma = {gamma}, and {counts[1]} in M_4(D).",
            counts == [division.matrices(size).anticommuting_bound() for size in (1, 4)],
        )


@statement(Strength.GENERIC, "all entries, for n = 1, 3 and 5; algebras by an argument on paper")
def remark_8(w: Working, sizes: tuple[int, ...] = (1, 3, 5)) -> None:
    """In odd degree no two units anticommute."""
    for n in sizes:
        (m,) = generic(n, 1, real=True)
        w.claim(f"n = {n}: det(-M) = -det(M).", (-m).det() == -m.det())
    a, b = generic(3, 2, real=True)
    w.claim(
        "n = 3: det(AB) - det(-BA) = 2 det(A) det(B).",
        (a @ b).det() - (-b @ a).det() == 2 * a.det() * b.det(),
    )
    w.argue("So AB = -BA makes A or B singular. A reduced norm is a determinant over a splitting field.")


@statement(
    Strength.INSTANCES,
    "the reduction for every n, in the free *-algebra; Theorem 7 and the bound on instances",
    given=[Theorem.THEOREM_7],
)
def corollary_16(w: Working, extra: int = 4) -> None:
    """Over a number field, at most 2 nu_2(degree/index) + 4 units of a central simple algebra are mutually
    orthogonal.
    """
    a, b = free("A B")
    c = b * a**-1
    w.claim(
        "Its relation (A*)B + (B*)A = 0 makes C = B A^-1 skew-Hermitian.",
        identical(c + c.adjoint(), a.adjoint() ** -1 * defect(a.adjoint(), b.adjoint()) * a**-1),
    )
    a, b = (x - x.adjoint() for x in (a, b))
    w.claim(
        "For skew-Hermitian matrices that relation is anticommutation.",
        identical(defect(a.adjoint(), b.adjoint()), -a * b - b * a),
    )
    w.argue("So g - 1 units anticommute, and Theorem 7 bounds g.")
    for ell in range(3):
        family = orthogonal_family(ell, in_algebra=True)
        assert family.algebra
        whole = family.algebra.matrices(2**ell)
        units = family.expand()
        inverse = units[-1].inverse()
        room = whole.degree // whole.index()
        w.claim(
            f"{len(units)} units of {whole} are in that relation. Divided by the last, the others "
            f"anticommute, and the bound holds with degree/index = {room}.",
            verify_orthogonal([unit.adjoint() for unit in units])
            and verify_anticommuting([unit @ inverse for unit in units[:-1]])
            and len(units) <= 2 * two_adic_valuation(room) + extra,
        )
    a, b = Matrix([[1, 0], [0, 2]]), Matrix([[0, -1], [2, 0]])
    w.support(
        "Definition 1 has AB* + BA* instead, which differs for diag(1, 2) and [[0, -1], [2, 0]]. By "
        "Lemmas 8 and 9 the bound holds for it too.",
        bool(defect(a, b)) != bool(defect(a.adjoint(), b.adjoint())),
    )


@statement(
    Strength.INSTANCES, "published codes; the bound for all of M_n(C) by an argument on paper", uses_pari=True
)
def theorem_8(w: Working, extra: int = 4) -> None:
    """A code has at most 2 nu_2(n) + 4 groups, and at most 4 if it lies in a division algebra over a number
    field.
    """
    w.claim(
        f"{ON_CODES} the first bound holds.",
        all(len(x.orthogonal) <= 2 * two_adic_valuation(x.n) + extra for x in codes()),
    )
    for name in ("alamouti", "silver", "golden"):
        code = published(name)
        inverse = code.basis[0].inverse()
        w.claim(
            f"{name} lies in a division algebra, and has at most {len(code.orthogonal)} groups.",
            GeneratedAlgebra([inverse @ x for x in code.basis]).is_division()
            and len(code.orthogonal) <= extra,
        )
    w.argue(
        "The paper's proof covers algebraic entries. The first bound holds for all entries, but is never "
        "attained:"
    )
    w.argue(_CLASSICAL)


@statement(
    Strength.SYMBOLIC,
    "the counting step for every l, given Theorem 8; it needs a number field as centre",
    StatementVerdict.NEEDS_HYPOTHESIS,
    given=[Theorem.THEOREM_8],
)
def corollary_17(w: Working, groups: int = 4) -> None:
    """A code with 2l real symbols from a division algebra has exponent at least l/2."""
    one = Matrix.identity(2)
    ix = X.matrix * "I"
    factors = ((ix, one), (Y.matrix, one), (Z.matrix, ix), (Z.matrix, Y.matrix))
    units = [left.kronecker(right) * f"r{k}" for k, (left, right) in enumerate(factors, 1)]
    six = [Matrix.identity(4), *units, reduce(operator.matmul, units) * "I"]
    w.support(
        "Let u_1, ..., u_4 be r_1 iX ⊗ I, r_2 Y ⊗ I, r_3 Z ⊗ iX and r_4 Z ⊗ Y. They anticommute, and "
        "u_j^2 = -r_j^2.",
        verify_anticommuting(units) and all(u @ u == six[0] * f"-r{k}^2" for k, u in enumerate(units, 1)),
    )
    w.argue(
        "For algebraically independent real r_j they generate a skew polynomial ring over Q(i). It has "
        "no zero divisors, "
        "so over Q(i)(r_1^2, ..., r_4^2) it gives a division algebra."
    )
    found = searched(six).exponent
    w.edge(
        f"With I and i u_1 u_2 u_3 u_4 they are a code with l = 3, whose exponent is at least 2. It is "
        f"{found}.",
        found >= 2,
    )
    w.support(
        "The proof's group of 2l/4 symbols need not exist: silver's best groups are single symbols.",
        max(map(len, published("silver").groups)) < 2,
    )
    w.support(
        f"Repair: over a number field g <= {groups}, so with m symbols conditioned on, m + largest >= m "
        f"+ (2l - m)/4 >= l/2.",
        follows("m + largest - l/2", f"largest - (2*l - m)/{groups}", f"(1 - 1/{groups})*m"),
    )


@statement(
    Strength.SYMBOLIC,
    "refuted for n = 1; n = 2 and the general bound with arguments on paper",
    StatementVerdict.FALSE_AS_PRINTED,
)
def appendix_c(w: Working, extra: int = 1) -> None:
    """Without Hurwitz and Radon's side conditions, two more complex matrices can anticommute:
    2 nu_2(n) + 3.
    """
    a, b = generic(1, 2)
    w.claim(
        "For n = 1, two non-zero numbers can anticommute: ab + ba is not 2ab.",
        Relation.ANTICOMMUTING.defect(a, b) != a @ b * 2,
    )
    w.argue("For n = 2, two anticommuting units are Z and Y, up to scalars and a change of basis.")

    def room(*given: Matrix) -> int:
        return solution_dimension(2, lambda m: [Relation.ANTICOMMUTING.defect(m, x) for x in given]) // 2

    w.support("Only the multiples of ZY anticommute with both.", room(Z.matrix, Y.matrix) == 1)
    w.claim("For n = 2, a fourth matrix anticommutes with Z, Y and ZY.", room(Z.matrix, Y.matrix, X.matrix))
    w.argue(_CLASSICAL)
    families = {n: orthogonal_family(size=n) for n in range(1, 17)}
    w.support(
        f"Repair: by that argument the most is 2 nu_2(n) + {extra}. For n <= 16 it is attained, even with "
        "the conditions.",
        all(
            verify_orthogonal(f)
            and verify_anticommuting(f[1:])
            and f.count - 1 == 2 * two_adic_valuation(n) + extra
            for n, f in families.items()
        ),
    )
