"""Cyclic algebras and their indices."""

import math

from .facts import CyclicDefinition, Index, IndexAgainstDegree, IndexBetween, LetCyclicAlgebra
from .findings import Findings, Source, Theorem
from .local import Prime, in_field, read_place
from .matrices import equal
from .reading import Data, require
from .rings import Ring, Scalar, Substitution


class CyclicAlgebra:
    """(L/K, sigma, gamma), where the ring is L = K[x]/(g). `divisor` is proved to divide the index."""

    def __init__(self, ring: Ring, sigma: Data, gamma: Data, places: Data, findings: Findings) -> None:
        ring.data.expect(
            len(ring.generators) == 2 and len(ring.relations) == 1,
            "one variable and one relation are expected",
        )
        self.ring = ring
        y, x = ring.generators
        relation = Scalar(ring, ring.relations[0])
        leading_exponents, _ = relation.terms()[0]
        degree_in_y, self.degree = leading_exponents
        ring.data.expect(
            degree_in_y == 0 and 1 <= self.degree <= 128 // ring.polynomial.degree(),
            "the extension's degree is out of range",
        )
        self.image = ring.scalar(sigma)
        self.gamma = ring.scalar(gamma)
        self.sigma = Substitution([y, self.image])
        require(not in_field(self.gamma).is_zero(), "gamma is not zero")
        require(not self.sigma(relation), "sigma is a homomorphism")
        orbit = self.orbit(x)
        # With these, L is a Galois algebra, and that is all that a cyclic algebra needs.
        require(equal(self.sigma(orbit[-1]), x), "sigma^n is the identity")
        for other in orbit[1:]:
            # L may have zero divisors, so a norm that is not 0 shows a unit only if it lies in K.
            norm = self.norm(x - other)
            require(bool(norm) and norm.is_constant(), "x and its images differ by units")
        local_indices = [self._local_index(place, orbit) for place in places.items(0, 64)]
        self.divisor = math.lcm(*local_indices)
        if local_indices:
            findings.cite(Theorem.LOCAL_NORMS, Theorem.LOCAL_INDEX)

    def definition(self) -> CyclicDefinition:
        centre, extension = (Scalar(self.ring, poly) for poly in (self.ring.basis[0], self.ring.basis[-1]))
        return CyclicDefinition(
            self.degree, self.ring.variables[0].name, centre, extension, self.image, self.gamma
        )

    def orbit(self, element: Scalar) -> list[Scalar]:
        found = [element]
        while len(found) < self.degree:
            found.append(self.sigma(found[-1]))
        return found

    def norm(self, element: Scalar) -> Scalar:
        return math.prod(self.orbit(element), start=self.ring.one)

    def _characteristic_polynomial(self, element: Scalar) -> list[Scalar]:
        """The product of t - root over the orbit, constant term first."""
        coefficients = [self.ring.one]
        for root in self.orbit(element):
            shifted = [self.ring.zero, *coefficients]
            padded = [*coefficients, self.ring.zero]
            coefficients = [x - root * y for x, y in zip(shifted, padded, strict=True)]
        return coefficients

    def _local_index(self, data: Data, orbit: list[Scalar]) -> int:
        place, element = read_place(data, self.ring)
        if isinstance(place, Prime) and self.degree > 2:
            return place.cyclic_index(self._characteristic_polynomial(element), self.gamma)
        # At a real place, this is negative exactly when L is complex there. For n = 2, L = K(sqrt(square)).
        difference = orbit[0] - orbit[self.degree // 2]
        square = difference * difference
        if self.degree != 2:
            square = sum(self.orbit(square), self.ring.zero)
        require(self.degree % 2 == 0 and bool(square), "a real place goes with an even degree")
        return 2 if place.hilbert_symbol(square, self.gamma) == -1 else 1


def check_cyclic(claim: Data, ring: Ring, findings: Findings) -> None:
    sigma, gamma, places, claimed, norm = claim.fields("sigma", "gamma", "places", "index", "norm")
    algebra = CyclicAlgebra(ring, sigma, gamma, places, findings)
    index = claimed.integer(1, 128)
    multiple = algebra.degree
    if norm:
        power = math.prod([algebra.gamma] * index, start=ring.one)
        require(equal(algebra.norm(ring.scalar(norm)), power), "the given element has norm gamma^index")
        multiple = math.gcd(index, multiple)
        findings.cite(Theorem.BRAUER_HASSE_NOETHER)
    require(index % algebra.divisor == 0 and multiple % index == 0, f"the index is {index}")
    findings.establish(LetCyclicAlgebra(algebra.degree, ring.variables[0].name, algebra.image, algebra.gamma))
    if algebra.divisor == multiple:
        findings.establish(IndexAgainstDegree(index, algebra.degree))
    else:
        findings.establish(IndexBetween(algebra.divisor, multiple))
        findings.trust(Index(index), Source.PARI)
