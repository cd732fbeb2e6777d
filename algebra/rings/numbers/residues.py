"""Reduction of a number field modulo primes of degree one.

A residue that is not zero proves that the number is not zero. Every generator goes to a simple root, so
by Hensel's lemma the map comes from an embedding in the p-adic numbers, and respects factorisations.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq, fmpz, nmod, nmod_poly

from algebra.deadline import check_time
from algebra.rings.base import cached_on_ring

if TYPE_CHECKING:
    from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
    from algebra.rings.numbers.number_fields import NumberField


@dataclass(frozen=True)
class Reduction:
    """A prime and the residues of the generators, newest first. Raises ZeroDivisionError at a pole."""

    prime: int
    values: tuple[nmod, ...]

    def of_monomial(self, monomial: Monomial) -> nmod:
        product = nmod(1, self.prime)
        for value, exponent in zip(self.values, monomial, strict=True):
            product *= value**exponent
        return product

    def of_rational(self, value: fmpq) -> nmod:
        if value.q % self.prime == 0:
            raise ZeroDivisionError
        return nmod(int(value.p), self.prime) / int(value.q)

    def of_terms(self, terms: Iterable[tuple[Monomial, fmpq]]) -> nmod:
        residues = (self.of_monomial(monomial) * self.of_rational(c) for monomial, c in terms)
        return sum(residues, nmod(0, self.prime))

    def __call__(self, number: AlgebraicNumber) -> nmod:
        return self.of_terms(number.terms())


def _extensions(field: NumberField, below: Reduction) -> list[Reduction]:
    try:
        roots = nmod_poly([below(c) for c in field.minimal], below.prime).roots()
    except ZeroDivisionError:
        return []
    simple = sorted((root for root, multiplicity in roots if multiplicity == 1), key=int)
    return [Reduction(below.prime, (root, *below.values)) for root in simple[:2]]


@cached_on_ring
def _at_next_prime(field: NumberField, after: int) -> tuple[Reduction, ...]:
    """The reductions at the next prime that has any."""
    if not field.height:
        return (Reduction(next(p for p in itertools.count(after + 1) if fmpz(p).is_prime()), ()),)
    while True:
        check_time()
        below = _at_next_prime(field.tower[-2], after)
        if found := tuple(each for reduction in below for each in _extensions(field, reduction)):
            return found
        after = below[0].prime


def reductions(field: NumberField) -> Iterator[Reduction]:
    """An endless supply, the same at every call."""
    prime = 2**30
    while True:
        found = _at_next_prime(field, prime)
        yield from found
        prime = found[0].prime
