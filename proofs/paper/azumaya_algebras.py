"""Appendix B: Azumaya algebras."""

from __future__ import annotations

from algebra.rings.linear.matrices import Matrix
from algebra.rings.rational_linear import independent_rows
from algebra.simple.quaternion_products import are_matrix_units, split_product
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.paper.instances import ON_RINGS, artin_ring, rings
from proofs.paper.linear import complex_rank
from proofs.paper.statements import StatementVerdict, Strength, Working, statement

_COUNTEREXAMPLE = 'refuted over Q[y]/(y^2), as Definition 7 leaves out "faithful and projective"'


@statement(
    Strength.SYMBOLIC, "only (a, b)_R: its fibres and its 4 x 4 model, for symbolic a and b", is_partial=True
)
def example_6(w: Working, sign: int = -1, power: int = 8) -> None:
    """Examples of Azumaya algebras. Among them is (a, b)_R for units a and b, with a model in M_4(R)."""
    algebra = QuaternionAlgebra("a", "b")
    one = Matrix.identity(4)
    e = Matrix([[0, "a", 0, 0], [1, 0, 0, 0], [0, 0, 0, "a"], [0, 0, 1, 0]])
    f = Matrix([[0, 0, "b", 0], [0, 0, 0, "-b"], [1, 0, 0, 0], [0, -1, 0, 0]])
    ef = Matrix([[0, 0, 0, "-a*b"], [0, 0, "b", 0], [0, "-a", 0, 0], [1, 0, 0, 0]])
    w.show("e", e)
    w.show("f", f)
    w.claim(
        "e^2 = a, f^2 = b and fe = -ef.", e @ e == one * "a" and f @ f == one * "b" and f @ e == ef * sign
    )
    w.claim("The product ef is the matrix printed.", e @ f == ef)
    w.claim("1, e, f and ef are linearly independent.", complex_rank([[x] for x in (one, e, f, ef)]) == 4)
    w.support("The model is left multiplication on that basis.", algebra.model_4x4 == (one, e, f, ef))
    w.claim(
        f"The 16 maps x -> uxv on the basis have determinant (4ab)^{power}, up to sign. So where 2, a and b "
        "are units they span all linear maps of every fibre, which is then central simple.",
        _two_sided(algebra).det() ** 2 == (4 * algebra.a * algebra.b) ** (2 * power),
    )
    for ring in rings():
        over = QuaternionAlgebra("-1 + 2*y", "3 + y", ring)
        fibres = [QuaternionAlgebra(x.reduce(over.a), x.reduce(over.b), x.field) for x in ring.fibres]
        w.claim(
            f"Every fibre of {over} is central simple: the maps x -> uxv span all linear maps.",
            all(_two_sided(fibre).rank() == 16 for fibre in fibres),
        )


def _two_sided(algebra: QuaternionAlgebra) -> Matrix:
    basis = algebra.basis
    return Matrix([[c for x in basis for c in (u * x * v).coordinates] for u in basis for v in basis])


@statement(Strength.INSTANCES, f"the 4 x 4 model over {ON_RINGS}")
def lemma_20(w: Working, faithful: bool = True) -> None:
    """A homomorphism from an Azumaya algebra into a faithful algebra is injective."""
    for ring in rings():
        algebra = QuaternionAlgebra("-1 + 2*y", "3 + y", ring)
        images = [(x * r).matrix(4).entries() for x in algebra.basis for r in ring.basis]
        into_target = ring.lift if faithful else ring.fibres[0].reduce
        rows = [[q for entry in image for q in into_target(entry).coordinates()] for image in images]
        w.claim(f"The map of {algebra} into M_4(R) has no kernel.", len(independent_rows(rows)) == len(rows))


def _two_algebras_with_one_fibre(w: Working, claim: str, lift: str) -> None:
    ring = artin_ring("y^2")
    quotient = artin_ring("y")
    fibres = [
        x.dimension - len(independent_rows([(b * x("y")).coordinates() for b in x.basis]))
        for x in (ring, quotient)
    ]
    w.support("R = Q[y]/(y^2) and R/(y) both have the fibre Q, so both meet Definition 7.", fibres == [1, 1])
    w.claim(
        f"{claim} Their dimensions are {ring.dimension} and {quotient.dimension}.",
        ring.dimension == quotient.dimension,
    )
    w.support(
        "Repair: ask for faithful projective modules, as is usual. R/(y) is not faithful.",
        ring("y") and not quotient("y"),
    )
    e, f = QuaternionAlgebra(-1, -1, ring).generators
    image = e * ring(lift)
    w.support(
        f"For free algebras it holds in this instance: e -> ({lift}) e maps (-1 + y, -1) onto (-1, -1).",
        image * image == ring("-1 + y") and image * f == -f * image,
    )
    w.argue(
        "The repaired statement is Azumaya's theorem, which we cite. The paper applies it only to free "
        "algebras."
    )


@statement(Strength.SYMBOLIC, _COUNTEREXAMPLE, StatementVerdict.FALSE_AS_PRINTED)
def theorem_11(w: Working, lift: str = "1 - y/2") -> None:
    """Over a Hensel ring, a central simple algebra over the residue field lifts to exactly one Azumaya
    algebra.
    """
    _two_algebras_with_one_fibre(w, "So they are the same lift.", lift)


@statement(Strength.SYMBOLIC, _COUNTEREXAMPLE, StatementVerdict.FALSE_AS_PRINTED)
def proposition_21(w: Working, lift: str = "1 - y/2") -> None:
    """Over an Artin ring, Azumaya algebras with isomorphic fibres are isomorphic."""
    _two_algebras_with_one_fibre(w, "So they are isomorphic.", lift)


@statement(Strength.INSTANCES, f"explicit isomorphisms over {ON_RINGS}")
def proposition_22(w: Working, sign: int = -1) -> None:
    """Over a ring of finite dimension over a number field, two quaternion algebras multiply to M_2 of a
    third.
    """
    for ring in rings():
        split = split_product(
            QuaternionAlgebra("-1 + 2*y", "3 + y", ring), QuaternionAlgebra(2, "y - 5", ring)
        )
        e, f = split.generators
        w.claim(
            f"Over {ring}, (-1 + 2y, 3 + y) ⊗ (2, y - 5) holds matrix units and a copy of some (c, d) "
            f"that commutes with them.",
            e * e == split.c
            and f * f == split.d
            and e * f == sign * f * e
            and (split.c * split.d).is_unit()
            and are_matrix_units(split.matrix_units)
            and all(x * unit == unit * x for x in (e, f) for row in split.matrix_units for unit in row),
        )
