"""Crossed products of a Galois extension L/K, in which l u_g = u_g g(l) and u_g u_h = u_gh c(g, h)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Self

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline
from algebra.errors import UndecidedError
from algebra.expressions import tree
from algebra.rings.base import Element
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.numbers.number_fields import Homomorphism, NumberField
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.layers import LayeredAlgebra, with_indeterminates
from algebra.simple.matrix_algebras import ring_latex
from algebra.simple.places import Place, places_meant
from algebra.simple.presented import AlgebraElement


class CrossedProduct(LayeredAlgebra[AlgebraElement]):
    """A crossed product. Build one with `crossed_product`.

    The basis is each u_g times the products of powers of L's variables. `cocycle[g][h]` is c(g, h), and
    `notes` says how decimals were read.

    >>> from algebra import crossed_product
    >>> crossed_product("Q", "x^2 + 1", ["-x"], powers=[3]).basis
    (1, x, u1, u1*x)
    """

    element_type = AlgebraElement
    cocycle: list[list[Scalar]]
    notes: list[str]
    _table: list[list[int]]
    # How each u_g is written, and the position of each one that has a name of its own.
    _layer_nodes: list[tree.Node]
    _named_layers: dict[str, int]

    def __repr__(self) -> str:
        return f"<crossed product of {self.extension}/{self.base}>"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        return rf"\left({ring_latex(self.extension)}/{ring_latex(self.base)}, G, c\right)"

    def _layer_product(self, i: int, j: int) -> tuple[int, Scalar | None]:
        return self._table[i][j], self.cocycle[i][j]

    @cached_property
    def _relations(self) -> tuple[object, ...]:
        """In coordinates over K, since another choice of roots gives the same algebra."""
        variables = self._variables.values()
        products = [self.over_centre(x * y) for x in variables for y in self._field_basis]
        images = [self.over_centre(g(x)) for g in self._automorphisms for x in variables]
        factors = [list(self._coordinates_of(c)) for row in self.cocycle for c in row]
        return list(self._variables), self._named_layers, products, images, factors

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each basis element is written."""
        names = list(map(tree.Name, self._variables))
        exponents = (
            each[: len(names)][::-1] for each in list(self.extension.monomials)[:: self._field.degree]
        )
        monomials = [tree.multiply(*map(tree.power, names, each)) for each in exponents]
        return [tree.multiply(layer, monomial) for layer in self._layer_nodes for monomial in monomials]

    @cached_property
    def _generator_names(self) -> dict[str, Element]:
        variables = {name: self.basis[self._field_basis.index(x)] for name, x in self._variables.items()}
        return variables | {name: self.basis[k * self.degree] for name, k in self._named_layers.items()}

    @property
    def generators(self) -> tuple[AlgebraElement, ...]:
        """The variables of L, and then u1, u2 and so on."""
        return tuple(map(self.lift, self._generator_names.values()))

    def _with_cocycle(self, base: NumberField | FunctionField, cocycle: Sequence[Sequence[Scalar]]) -> Self:
        copy = self._copy_over(base)
        copy.cocycle = [list(map(copy._layer_ring.lift, row)) for row in cocycle]
        return copy

    def _moved(self, base: NumberField | FunctionField) -> Self:
        return self._with_cocycle(base, self.cocycle)

    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        def substituted(factor: Scalar) -> Scalar:
            values = [self._in_centre(value_of(c)) for c in self._coordinates_of(factor)]
            total = sum((c * x for c, x in zip(values, self._field_basis, strict=True)), self.extension.zero)
            return self._nonzero(total, factor)

        cocycle = [list(map(substituted, row)) for row in self.cocycle]
        used = [each for row in cocycle for c in row for each in indeterminates_of(c.ring)]
        return self._with_cocycle(with_indeterminates(self._field, used), cocycle)

    def _over_number_field(self, field: NumberField) -> Self:
        inclusion = field.embedding_of(self.extension)
        larger = self._copy_over(with_indeterminates(field, indeterminates_of(self.base)))
        larger._field, larger.extension = field, inclusion.target
        larger._variables = {name: inclusion(x) for name, x in self._variables.items()}
        larger._automorphisms = [
            Homomorphism(
                larger.extension,
                larger.extension,
                [*field.generators, *(inclusion(g(x)) for x in self._variables.values())],
            )
            for g in self._automorphisms
        ]
        return larger._with_cocycle(larger.base, self.cocycle)

    def local_indices(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> dict[Place, int]:
        """The index at each place where the algebra does not split."""
        field = self.number_field()
        deadline = Deadline(time_limit)
        generators = [*self.generators, *map(self.lift, field.generators)]
        generated = GeneratedAlgebra([self.expand(x._as_matrix()) for x in generators], deadline.remaining)
        indices = generated.local_indices(deadline.remaining)
        return dict(sorted((places_meant(field, place, deadline)[0], m) for place, m in indices.items()))

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        indices = self.local_indices(deadline.remaining)
        if max(indices.values(), default=1) > 2:
            raise UndecidedError(
                "for a crossed product of index above 2, only the local indices are computed."
            )
        return dict.fromkeys(indices, fmpq(1, 2))
