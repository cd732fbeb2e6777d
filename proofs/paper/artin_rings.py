"""Appendix A: commutative algebra."""

from collections.abc import Sequence
from itertools import combinations

from algebra.rings.finite.artin import ArtinElement, ArtinRing
from algebra.rings.rational_linear import independent_rows
from proofs.paper.instances import ON_RINGS, artin_ring, rings
from proofs.paper.statements import Strength, Working, statement


def _chain(ring: ArtinRing, generators: Sequence[ArtinElement]) -> list[int]:
    """The dimensions of an ideal's powers, until they stay the same."""
    power = list(ring.basis)
    dimensions = [ring.dimension]
    while power and (len(dimensions) < 2 or dimensions[-1] != dimensions[-2]):
        products = [x * y for x in power for y in generators]
        power = [products[k] for k in independent_rows([x.coordinates() for x in products])]
        dimensions.append(len(power))
    return dimensions


def _divides(divisor: ArtinElement, element: ArtinElement) -> bool:
    multiples = [(divisor * x).coordinates() for x in divisor.ring.basis]
    return len(multiples) not in independent_rows([*multiples, element.coordinates()])


@statement(Strength.INSTANCES, f"chains of powers in {ON_RINGS}; all chains by an argument on paper")
def example_5(w: Working, spare: int = 0) -> None:
    """A commutative algebra of finite dimension over a field is an Artin ring."""
    w.argue("Ideals are subspaces, so a chain can shrink only as often as the dimension allows.")
    for ring in rings():
        step = ring.dimension + spare
        elements = [*ring.basis, *(x - y for x, y in combinations(ring.basis, 2))]
        w.claim(
            f"In {ring}, the chain of ideals (t^k) stops by k = {step}, as t^{step} is a multiple of "
            f"t^{step + 1}. This is for {len(elements)} elements t: a basis and its differences.",
            all(_divides(t ** (step + 1), t**step) for t in elements),
        )


@statement(Strength.CITED, "from Atiyah and Macdonald, as the paper says")
def theorem_9(w: Working) -> None:
    """An Artin ring is Noetherian."""
    w.argue("The paper uses only rings of finite dimension, where every ideal has a finite basis.")


@statement(Strength.INSTANCES, f"the local rings of {ON_RINGS}")
def corollary_18(w: Working, last: int = 0) -> None:
    """Some power of the maximal ideal of a local Artin ring is zero."""
    for local in (x for ring in rings() for x in ring.local_rings):
        chain = _chain(local, local.radical or [local.zero])
        (residue_field,) = local.residue_fields
        w.claim(
            f"In {local}, an ideal whose quotient is the residue field has powers of dimensions {chain}.",
            chain[0] - chain[1] == residue_field.degree and chain[-1] == last,
        )


@statement(Strength.INSTANCES, ON_RINGS)
def theorem_10(w: Working, total: int = 1) -> None:
    """An Artin ring is a finite product of local ones."""
    for ring in rings():
        parts = [fibre.idempotent for fibre in ring.fibres]
        orthogonal = all(
            x * y == (x if j == k else 0) for j, x in enumerate(parts) for k, y in enumerate(parts)
        )
        w.claim(
            f"{ring} has orthogonal idempotents with sum 1, which cut out local rings of dimensions "
            f"{[x.dimension for x in ring.local_rings]}.",
            orthogonal
            and sum(parts) == total
            and sum(x.dimension for x in ring.local_rings) == ring.dimension
            and all(len(x.fibres) == 1 for x in ring.local_rings),
        )


@statement(Strength.INSTANCES, "one factorisation, lifted to Q[y]/(y^8)")
def proposition_19(w: Working, steps: int = 3) -> None:
    """A local Artin ring is a Hensel ring."""
    ring = artin_ring("y^8")
    target = ring("1 + y")
    root = ring.one
    for _ in range(steps):
        root = (root + target / root) / 2
    w.claim(
        "X^2 - 1 - y is (X - 1)(X + 1) modulo y, and Newton's iteration lifts this to coprime factors X "
        "- r and X + r.",
        root * root == target and ring.fibres[0].reduce(root) == 1 and (2 * root).is_unit(),
    )
