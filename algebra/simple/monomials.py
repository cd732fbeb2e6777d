"""Algebras in which each generator has a scalar power, and any two commute up to a root of unity."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Self

from algebra.deadline import check_time
from algebra.expressions import tree
from algebra.rings.base import Element, Ring
from algebra.rings.finite.structure_constants import StructureConstants, terms_of
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar, scalars_of
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from algebra.simple.slots import refuse_clashes, ring_after


class MonomialAlgebra(PresentedAlgebra[AlgebraElement]):
    """What symbol and Clifford algebras share: g_k^n = `powers`[k], and g_j g_k = `zeta` g_k g_j for j < k.

    n is `order`. The basis is the products of powers of the `generators`, with the first varying fastest.

    >>> from algebra import clifford_algebra
    >>> clifford_algebra([1, 1, "a"]).basis
    (1, e1, e2, e1*e2, e3, e1*e3, e2*e3, e1*e2*e3)
    """

    element_type = AlgebraElement

    def __init__(self, base: Ring[Scalar], powers: Sequence[Scalar], order: int, zeta: Scalar) -> None:
        self.base = base
        self.powers = tuple(map(base.lift, powers))
        self.order = order
        self.zeta = base.lift(zeta)
        self.notes: list[str] = []
        refuse_clashes(base.parameters, self._labels, ())

    @property
    def _labels(self) -> Sequence[str]:
        """The names of the generators."""
        return [f"e{k + 1}" for k in range(len(self.powers))]

    @property
    def _relations(self) -> tuple[object, ...]:
        return self.powers, self.order, self.zeta

    def _rebuilt(self, base: Ring[Scalar], powers: Sequence[Scalar]) -> Self:
        algebra = type(self)(base, powers, self.order, self.zeta)
        algebra.notes = self.notes
        return algebra

    def _over(self, base: Ring[Scalar]) -> Self:
        return self._rebuilt(base, self.powers)

    def _beside(self, scalars: Ring) -> Self:
        return self._with_scalars(scalars)

    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        powers = [self._nonzero(value_of(power), power) for power in self.powers]
        return self._rebuilt(ring_after(self.base, powers), powers)

    @cached_property
    def _exponents(self) -> list[tuple[int, ...]]:
        return [each[::-1] for each in itertools.product(range(self.order), repeat=len(self.powers))]

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each product of generators is written."""
        names = list(map(tree.Name, self._labels))
        return [tree.multiply(*map(tree.power, names, exponents)) for exponents in self._exponents]

    @property
    def degree(self) -> int:
        """The square root of the dimension over the centre."""
        return self.order ** (len(self.powers) // 2)

    @property
    def generators(self) -> tuple[AlgebraElement, ...]:
        """In the order of `powers`."""
        return tuple(self.basis[self.order**k] for k in range(len(self.powers)))

    @cached_property
    def _generator_names(self) -> dict[str, Element]:
        return dict(zip(self._labels, self.generators, strict=True))

    @cached_property
    def _factors(self) -> dict[tuple[int, tuple[bool, ...]], Scalar]:
        return {}

    def _product(self, i: int, j: int) -> tuple[int, Scalar]:
        """The product of two basis elements is a third, times a scalar."""
        left, right = self._exponents[i], self._exponents[j]
        # Each generator on the right moves past the later ones on the left.
        turns = -sum(count * sum(left[k + 1 :]) for k, count in enumerate(right)) % self.order
        sums = [x + y for x, y in zip(left, right, strict=True)]
        wraps = tuple(total >= self.order for total in sums)
        if (turns, wraps) not in self._factors:
            factor = self.zeta**turns
            for power in itertools.compress(self.powers, wraps):
                factor *= power
            self._factors[turns, wraps] = factor
        position = sum(total % self.order * self.order**k for k, total in enumerate(sums))
        return position, self._factors[turns, wraps]

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        result = [self.base.zero] * self.dimension
        others = terms_of(right)
        for i, x in terms_of(left):
            check_time()
            for j, y in others:
                position, factor = self._product(i, j)
                result[position] += x * factor * y
        return result

    @cached_property
    def _constants(self) -> StructureConstants:
        indices = range(self.dimension)
        products = [[[term] if (term := self._product(i, j))[1] else [] for j in indices] for i in indices]
        return StructureConstants(self.base, products, self.one.coordinates)

    @property
    def _model_size(self) -> int:
        return self.dimension

    def expand(self, matrix: Matrix) -> Matrix[Scalar]:
        """A matrix over the algebra, with each entry replaced by its matrix of left multiplication."""
        algebra = self._with_scalars(scalars_of(matrix.ring))
        return algebra.in_model(matrix.over(algebra), algebra.regular_model)
