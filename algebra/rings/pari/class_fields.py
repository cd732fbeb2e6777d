"""Cyclic extensions with prescribed local degrees, and units. These rest on GRH, so callers check them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import lru_cache

from cypari import pari
from cypari._pari import Gen

from algebra.rings.pari.fields import Coefficients, Field, coefficients_of, ideals_in, polynomial, power_depth

_MOST_PRIMES = 20_000
_PRIMES_WITHOUT_WILD_ONES = 100


@lru_cache(maxsize=16)
def _class_group(field: Field) -> Gen:
    return polynomial(field).bnfinit(1)


def _order_of(group: Gen) -> Gen:
    """What GP calls bnf.nf."""
    return group[6]


def _tame_primes(order: Gen, degree: int, avoided: Sequence[Gen]) -> Iterator[Gen]:
    """Prime ideals at which an extension of this degree can ramify totally, and tamely."""
    for prime in map(pari, itertools.count(degree + 1, degree)):
        if prime not in avoided and prime.isprime():
            yield from (ideal for ideal in order.idealprimedec(prime) if ideal[3] == 1)


def _moduli(order: Gen, degree: int, wanted: Sequence[Gen]) -> Iterator[list[tuple[Gen, Gen]]]:
    """Each is some prime ideals with exponents.

    One tame prime most often does. But no extension of Q of degree 8 has 2 inert (Wang), so the wanted ideals
    above the degree's primes may have to ramify.
    """
    wild = [(ideal, power_depth(ideal, degree)) for ideal in wanted if degree % ideal[0] == 0]
    tame = _tame_primes(order, degree, [ideal[0] for ideal in wanted])
    for count, ideal in enumerate(itertools.islice(tame, _MOST_PRIMES)):
        if count == _PRIMES_WITHOUT_WILD_ONES and wild:
            earlier = itertools.islice(_tame_primes(order, degree, [x[0] for x in wanted]), count)
            yield from ([*wild, (each, 1)] for each in earlier)
        yield [(ideal, 1)]


def _rays(group: Gen, factors: Sequence[tuple[Gen, Gen]], signs: Sequence[int]) -> Gen:
    order = _order_of(group)
    modulus = order.idealhnf(1)
    for ideal, exponent in factors:
        modulus = order.idealmul(modulus, order.idealpow(ideal, exponent))
    return group.bnrinit([modulus, list(signs)])


def _ideals_above(ideal: Gen, subgroup: Gen, rays: Gen, coprime_rays: Gen) -> Gen:
    """How many lie above it in the subgroup's class field. `coprime_rays` lacks it in its modulus."""
    if coprime_rays is not rays:
        subgroup = rays.bnrmap(coprime_rays).bnrmap(subgroup)
    if not len(subgroup):
        return pari(1)
    return subgroup.concat(coprime_rays.bnrisprincipal(ideal, 0)).mathnf().matdet()


def _generating_automorphism(order: Gen, extension: Gen) -> Gen:
    """The image of x, in a cyclic extension."""
    relative = order.rnfinit(extension)
    modulus = order.rnfequation(extension)
    x, y = (
        relative.rnfeltreltoabs(each).lift()
        for each in (polynomial([0, 1], "x"), polynomial([0, 1]).Mod(order[0]))
    )
    for image in modulus.nfgaloisconj():
        moved = image.Mod(modulus)
        orbit = itertools.accumulate(
            [moved] * (int(extension.poldegree()) - 1), lambda a, b: a.lift().subst("x", b)
        )
        if y.subst("x", moved) == y and all(each.lift() != polynomial([0, 1], "x") for each in orbit):
            return relative.rnfeltabstorel(x.subst("x", moved))
    raise ValueError("the extension is not cyclic")


def cyclic_extension(
    field: Field, degree: Gen, finite: Sequence[tuple[Gen, Gen, Gen]], real: Sequence[Gen]
) -> list[list[Coefficients]] | None:
    """A polynomial in x and the image of x, if a small conductor will do.

    `finite` has a prime, an ideal's number and a divisor of its local degree. The `real` places that are
    marked become complex.
    """
    group = _class_group(field)
    order = _order_of(group)
    wanted = [(ideals_in(order, field, prime)[int(number)], divisor) for prime, number, divisor in finite]
    signs = [1] * len(real)
    for factors in _moduli(order, int(degree), [ideal for ideal, _ in wanted]):
        rays = _rays(group, factors, signs)

        def without(ideal: Gen, factors: list[tuple[Gen, Gen]] = factors, rays: Gen = rays) -> Gen:
            others = [factor for factor in factors if factor[0] != ideal]
            return rays if len(others) == len(factors) else _rays(group, others, signs)

        for subgroup in rays.subgrouplist([degree], 1):
            is_cyclic = subgroup.matsnf()[0] == degree
            is_complex = all(x >= y for x, y in zip(rays.bnrconductor(subgroup)[1], real, strict=True))
            local_degrees = ((degree / _ideals_above(x, subgroup, rays, without(x)), m) for x, m in wanted)
            if is_cyclic and is_complex and all(local % divisor == 0 for local, divisor in local_degrees):
                extension = order.rnfpolredbest(rays.bnrclassfield(subgroup, 1))
                parts = (extension, _generating_automorphism(order, extension))
                powers = range(int(degree) + 1)
                return [[coefficients_of(field, x.liftall().polcoef(k, "x")) for k in powers] for x in parts]
    return None


def units_outside(field: Field, primes: Sequence[Gen]) -> list[Coefficients]:
    """Generators of the group of the numbers that are units at every ideal above the other primes."""
    group = _class_group(field)
    order = _order_of(group)
    ideals = [ideal for prime in primes for ideal in order.idealprimedec(prime)]
    factored = group.bnfunits(ideals)[0]
    return [coefficients_of(field, order.nfbasistoalg(order.nffactorback(each))) for each in factored]


def solve_modulo(rows: Sequence[Sequence[Gen]], right: Sequence[Gen], modulus: Gen) -> list[Gen] | None:
    matrix = pari.matrix(len(rows), len(rows[0]), [entry for row in rows for entry in row])
    solution = matrix.matsolvemod(modulus, pari(list(right)).Col())
    return list(solution) if solution.type() == "t_COL" else None
