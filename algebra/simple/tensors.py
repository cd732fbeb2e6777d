"""Tensor products of algebras over one commutative ring."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import Self

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.expressions.printing import to_text
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.finite.structure_constants import StructureConstants, terms_of
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.base import common_centre
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants, added_invariants
from algebra.simple.matrix_algebras import MatrixAlgebra, require_central
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from algebra.simple.tensor_text import TENSOR, split_tensors


class TensorProduct(PresentedAlgebra[AlgebraElement]):
    """The tensor product of the algebras `left` and `right`. Build one with `tensor_product`.

    The basis is the products of the factors' bases, with the right one varying fastest. In text, such a
    product is written as in (e ⊗ f).

    >>> from algebra import QuaternionAlgebra
    >>> product = tensor_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3))
    >>> product.tensor("e", "f").reduced_charpoly()
    [1, 0, 6, 0, 9]
    """

    element_type = AlgebraElement

    def __init__(self, left: PresentedAlgebra, right: PresentedAlgebra) -> None:
        require_central(left)
        require_central(right)
        self.base = common_centre([left.base, right.base])
        self.left = left._extended_to(self.base)
        self.right = right._extended_to(self.base)
        self._values = {**right._values, **left._values}

    @property
    def _relations(self) -> tuple[object, ...]:
        return tuple((type(factor).__name__, factor._relations) for factor in (self.left, self.right))

    def _over(self, base: Ring[Scalar]) -> Self:
        return type(self)(self.left._extended_to(base), self.right._extended_to(base))

    def _beside(self, scalars: Ring) -> Self:
        return self._with_parameters_of([scalars])

    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        return type(self)(self.left._with_values(value_of), self.right._with_values(value_of))

    @property
    def generators(self) -> tuple[AlgebraElement, ...]:
        """Those of the left factor tensored with 1, and then 1 tensored with those of the right."""
        return (
            *(self.tensor(x, 1) for x in self.left.generators),
            *(self.tensor(1, y) for y in self.right.generators),
        )

    @cached_property
    def _generator_names(self) -> dict[str, Element]:
        """The basis, under names that no text can spell. `tree_of` puts them in."""
        return dict(zip(map(to_text, self.basis_nodes[1:]), self.basis[1:], strict=True))

    def tree_of(self, value: Expression) -> tree.Node:
        if not isinstance(value, str) or TENSOR not in value:
            return super().tree_of(value)
        text, pairs = split_tensors(value)
        nodes = {name: self.tensor(*pair).node() for name, pair in pairs.items()}
        return tree.replaced(
            super().tree_of(text), lambda x: nodes.get(x.name) if isinstance(x, tree.Name) else None
        )

    def _check_name(self, name: tree.Name) -> None:
        if name.name in self._generator_names:
            return
        if any(name.name in factor._generator_names for factor in (self.left, self.right)):
            raise InputError(
                f"{quoted(name.name)} is a generator of a factor, and not an element of the product.",
                f'Write tensor("{name.name}", 1) or tensor(1, "{name.name}").',
            )
        self.left._check_name(name)
        self.right._check_name(name)

    def __repr__(self) -> str:
        return f"{self.left} ⊗ {self.right}"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        return rf"{self.left.latex()} \otimes {self.right.latex()}"

    @property
    def degree(self) -> int:
        """The product of the factors' degrees."""
        return self.left.degree * self.right.degree

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each product of two basis elements is written."""
        ALGEBRA_DIMENSION.enforce(self.degree**2, "an algebra whose elements are formed")
        pairs = itertools.product(self.left.basis_nodes, self.right.basis_nodes)
        names = [tree.Name(f"({to_text(x)} ⊗ {to_text(y)})") for x, y in pairs]
        return [tree.number(1), *names[1:]]

    def tensor(self, left: NumberLike, right: NumberLike) -> AlgebraElement:
        """The element left ⊗ right."""
        first, second = self.left._holding([left])(left), self.right._holding([right])(right)
        pairs = itertools.product(first.coordinates, second.coordinates)
        return self.element(*(x * y for x, y in pairs))

    def _layers(self, coordinates: Sequence[Scalar]) -> list[tuple[int, Sequence[Scalar]]]:
        """For each basis element of the left factor that occurs, what it is tensored with."""
        width = self.right.dimension
        layers = (coordinates[start : start + width] for start in range(0, self.dimension, width))
        return [(i, layer) for i, layer in enumerate(layers) if any(layer)]

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        width = self.right.dimension
        structure = self.left.structure
        result = [self.base.zero] * self.dimension
        for (i, x), (j, y) in itertools.product(self._layers(left), self._layers(right)):
            inner = terms_of(self.right.multiply(x, y))
            for k, constant in structure[i][j]:
                for l, z in inner:
                    result[k * width + l] += constant * z
        return result

    @cached_property
    def _constants(self) -> StructureConstants:
        return self.left._constants.tensor(self.right._constants)

    @property
    def _model_size(self) -> int:
        return self.left._model_size * self.right._model_size

    def expand(self, matrix: Matrix) -> Matrix[Scalar]:
        algebra = self._holding([matrix])
        left = [self.left.expand(x._as_matrix()) for x in self.left.basis]
        right = [self.right.expand(y._as_matrix()) for y in self.right.basis]
        return algebra.in_model(matrix.over(algebra), [x.kronecker(y) for x in left for y in right])

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        left = self.left.invariants(deadline.remaining)
        right = self.right.invariants(deadline.remaining)
        return added_invariants(left, right)


def tensor_product(*algebras: PresentedAlgebra | MatrixAlgebra) -> PresentedAlgebra | MatrixAlgebra:
    """The tensor product over the common centre. Matrix factors are gathered on the outside.

    >>> from algebra import QuaternionAlgebra
    >>> product = tensor_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3).matrices(3))
    >>> product.degree, product.index(), product.anticommuting_bound()
    (12, 2, 5)
    """
    if not algebras or not all(isinstance(x, PresentedAlgebra | MatrixAlgebra) for x in algebras):
        raise InputError("a tensor product takes one or more algebras.")
    sizes = [x.size for x in algebras if isinstance(x, MatrixAlgebra)]
    rings = [x.ring if isinstance(x, MatrixAlgebra) else x for x in algebras]
    for ring in rings:
        require_central(ring)
    base = common_centre([x.centre for x in algebras])
    factors: list[PresentedAlgebra] = [
        ring.extended(base) for ring in rings if isinstance(ring, PresentedAlgebra)
    ]
    if not factors:
        return MatrixAlgebra(base, math.prod(sizes))
    product = reduce(TensorProduct, factors)
    return MatrixAlgebra(product, math.prod(sizes)) if sizes else product
