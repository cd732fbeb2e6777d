"""A Galois group by its multiplication table, and the factors of a crossed product on it."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.rings.numbers.number_fields import Homomorphism
from algebra.rings.scalars import Scalar
from algebra.simple.layers import applied

Exponents = tuple[int, ...]


def followed_by(first: Homomorphism, second: Homomorphism) -> Homomorphism:
    return Homomorphism(first.source, first.target, list(map(second, first.images)))


def group_table(group: Sequence[Homomorphism]) -> list[list[int]]:
    """The product g h is g followed by h, since l u_g u_h = u_g u_h h(g(l))."""
    images = [each.images for each in group]
    return [[images.index(followed_by(g, h).images) for h in group] for g in group]


def failing_triple(
    group: Sequence[Homomorphism], table: Sequence[Sequence[int]], factors: Sequence[Sequence[Scalar]]
) -> tuple[int, int, int] | None:
    """Three elements for which (u_g u_h) u_k is not u_g (u_h u_k), if there are any."""
    for g, h, k in itertools.product(range(len(group)), repeat=3):
        check_time()
        if (
            factors[table[g][h]][k] * applied(group[k], factors[g][h])
            != factors[g][table[h][k]] * factors[h][k]
        ):
            return g, h, k
    return None


class AbelianRelations(NamedTuple):
    """u_k^`orders`[k] = `powers`[k], and u_j u_k = u_k u_j `commutators`[j, k] for j > k."""

    generators: Sequence[Homomorphism]
    orders: Sequence[int]
    powers: Sequence[Scalar]
    commutators: Mapping[tuple[int, int], Scalar]

    @property
    def exponents(self) -> list[Exponents]:
        """Of each product of the generators in order, with the first varying fastest."""
        return [each[::-1] for each in itertools.product(*map(range, reversed(self.orders)))]

    def group(self, identity: Homomorphism) -> list[Homomorphism]:
        group = [identity]
        for generator, order in zip(self.generators, self.orders, strict=True):
            block = group
            for _ in range(order - 1):
                block = [followed_by(each, generator) for each in block]
                group = [*group, *block]
        return group

    def _times(self, exponents: Exponents, factor: Scalar, k: int) -> tuple[Exponents, Scalar]:
        """The product of u^exponents, the factor and u_k, in that same form."""
        moved = applied(self.generators[k], factor)
        last = max((j for j, count in enumerate(exponents) if count), default=0)
        if last <= k:
            count = (exponents[k] + 1) % self.orders[k]
            return (*exponents[:k], count, *exponents[k + 1 :]), moved if count else self.powers[k] * moved
        shorter = (*exponents[:last], exponents[last] - 1, *exponents[last + 1 :])
        exponents, swapped = self._times(*self._times(shorter, factor.ring.one, k), last)
        return exponents, swapped * self.commutators.get((last, k), 1) * moved

    def factors(self, one: Scalar) -> list[list[Scalar]]:
        def factor(left: Exponents, right: Exponents) -> Scalar:
            product = left, one
            for k, count in enumerate(right):
                for _ in range(count):
                    product = self._times(*product, k)
            return product[1]

        return [[factor(left, right) for right in self.exponents] for left in self.exponents]


def order_of(automorphism: Homomorphism) -> int:
    power, order = automorphism, 1
    while power.images != automorphism.source.generators:
        power, order = followed_by(power, automorphism), order + 1
    return order


def require_whole_group(group: Sequence[Homomorphism], degree: int, remedy: str) -> None:
    if len(group) != degree or len({str(each.images) for each in group}) != degree:
        raise InputError(f"they do not give {degree} different automorphisms, each once.", remedy)
