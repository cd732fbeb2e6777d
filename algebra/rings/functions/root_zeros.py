"""The zeros of a function with square roots, as equations without denominators.

With s = sqrt(1 + t^2), the function t/(1 + s) is stored as (s - 1)/t, which says nothing at its zero t = 0.
Such a function has no lowest terms. So we close its graph, v = numerator/denominator, and set v = 0.
"""

from __future__ import annotations

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.functions.groebner import groebner_basis
from algebra.rings.functions.square_roots import (
    SquareRootElement,
    SquareRootRing,
    function_parts,
    functions_under,
)

# Before the ring's own variables come the inverse of the denominators, and the value v.
_EXTRA = 2
_POWERS_TRIED = (1, 2, 4)


def common_denominator(value: SquareRootElement) -> RationalFunction:
    field = functions_under(value.ring)
    below = field.unit
    for part in function_parts(value).values():
        below *= part.denominator / below.gcd(part.denominator)
    return field.polynomial(below)


class _Coordinates:
    """Polynomials in the two extra variables, the roots, the parameters and the field's generators."""

    def __init__(self, ring: SquareRootRing) -> None:
        self.ring = ring
        self.base = functions_under(ring)
        self.radicands = list(map(self.base.lift, ring.radicands))
        self.height = self.base.constants.height
        self.start = _EXTRA + len(ring.radicands)
        self.count = self.start + self.base.context.nvars()
        self.context = fmpq_mpoly_ctx.get(tuple(f"v{k}" for k in range(self.count)), "lex")
        self.roots = self.context.gens()[_EXTRA : self.start]
        self.relations = list(map(self.of_base, self.base.relations))
        for root, radicand in zip(self.roots, self.radicands, strict=True):
            self.relations.append(
                root**2 * self.of_base(radicand.denominator) - self.of_base(radicand.numerator)
            )

    def of_base(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        padding = (0,) * self.start
        height = self.height
        return self.context.from_dict({(*padding, *m[height:], *m[:height]): c for m, c in poly.terms()})

    def fraction(self, value: SquareRootElement) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        below = common_denominator(value).numerator
        above = self.context.constant(0)
        for subset, part in function_parts(value).items():
            term = self.of_base(part.numerator * (below / part.denominator))
            for k, root in enumerate(self.roots):
                term *= root ** (subset >> k & 1)
            above += term
        return above, self.of_base(below)

    def element(self, poly: fmpq_mpoly) -> SquareRootElement:
        base = self.base
        generators = self.count - self.height
        total = self.ring.zero
        for monomial, coefficient in poly.terms():
            exponents = (*monomial[generators:], *monomial[self.start : generators])
            term = self.ring.lift(
                base.polynomial(base.reduced(base.context.from_dict({exponents: coefficient})))
            )
            for root, power in zip(self.ring.roots, monomial[_EXTRA : self.start], strict=True):
                term *= root ** int(power)
            total += term
        return total

    def basis(self, polynomials: list[fmpq_mpoly]) -> list[fmpq_mpoly] | None:
        return groebner_basis((poly.to_dict() for poly in polynomials), self.count)


def has_denominator(value: SquareRootElement) -> bool:
    return not all(part.is_entire() for part in function_parts(value).values())


def _without_consequences(equations: list[SquareRootElement]) -> list[SquareRootElement]:
    """An equation that divides a power of another makes that one needless."""
    kept = sorted(equations, key=SquareRootElement.size)
    for equation in kept[::-1]:
        others = [other for other in kept if other is not equation]
        if any(not has_denominator(equation**k / other) for other in others for k in _POWERS_TRIED):
            kept = others
    return kept


def zero_equations(value: SquareRootElement) -> list[SquareRootElement] | None:
    """Where the value is defined, they all vanish exactly where it does. None if the work is too much.

    >>> from algebra import exact
    >>> zero_equations(exact("t/(1 + sqrt(1 + t^2))"))
    [-1 + sqrt(t^2 + 1)]
    """
    if not value.ring.is_field:
        return None
    space = _Coordinates(value.ring)
    inverse, v = space.context.gens()[:_EXTRA]
    above, below = space.fraction(value)
    poles = below
    for radicand in space.radicands:
        poles *= space.of_base(radicand.denominator)
    graph = space.basis([inverse * poles - 1, v * below - above, *space.relations])
    if graph is None:
        return None
    closure = [poly for poly in graph if poly.degrees()[0] <= 0]
    zeros = space.basis([poly % v for poly in closure])
    if zeros is None:
        return None
    return _without_consequences([x for x in map(space.element, zeros) if x])
