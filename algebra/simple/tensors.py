"""Tensor products of algebras over one commutative ring."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, Self

from flint import fmpq

from algebra.deadline import Deadline
from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.limits import ALGEBRA_DIMENSION
from algebra.expressions.printing import to_text
from algebra.rings.base import Ring, common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.simple.central import Invariants
from algebra.simple.free import FreeAlgebra
from algebra.simple.matrix_algebras import MatrixAlgebra


class TensorProduct(FreeAlgebra):
    """The basis is the products of the factors' bases, with the right one varying fastest."""

    def __init__(self, left: FreeAlgebra, right: FreeAlgebra) -> None:
        self.base = left.base.join(right.base)
        self.left, self.right = left._extended_to(self.base), right._extended_to(self.base)
        self._values = {**right._values, **left._values}

    def _over(self, base: Ring) -> Self:
        return type(self)(self.left._extended_to(base), self.right._extended_to(base))

    def _check_name(self, name: tree.Name) -> None:
        if any(name.name in factor._generator_names for factor in (self.left, self.right)):
            raise InputError(
                f"{quoted(name.name)} is a generator of a factor, and not an element of the product.",
                f'Write tensor("{name.name}", 1) or tensor(1, "{name.name}").',
            )
        self.left._check_name(name)
        self.right._check_name(name)

    def __repr__(self) -> str:
        return f"{self.left} ⊗ {self.right}"

    @property
    def degree(self) -> int:
        return self.left.degree * self.right.degree

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:  # type: ignore[override]
        ALGEBRA_DIMENSION.enforce(self.degree**2, "an algebra whose elements are formed")
        pairs = (
            f"({to_text(x)} ⊗ {to_text(y)})" for x in self.left.basis_nodes for y in self.right.basis_nodes
        )
        return [tree.number(1), *map(tree.Name, list(pairs)[1:])]

    def tensor(self, left: Any, right: Any) -> Any:
        """The element left ⊗ right."""
        return self.element(
            *(x * y for x in self.left(left).coordinates for y in self.right(right).coordinates)
        )

    def multiply(self, left: Sequence[Any], right: Sequence[Any]) -> Sequence[Any]:
        width, result = self.right.dimension, [self.base.zero] * self.dimension
        rows = [
            [(i, row) for i in range(self.left.dimension) if any(row := x[i * width : (i + 1) * width])]
            for x in (left, right)
        ]
        for i, x in rows[0]:
            for j, y in rows[1]:
                inner = [(l, z) for l, z in enumerate(self.right.multiply(x, y)) if z]
                for k, coefficient in self.left.structure[i][j]:
                    for l, z in inner:
                        result[k * width + l] += coefficient * z
        return result

    def expand(self, matrix: Matrix) -> Matrix:
        left, right = (
            [factor.expand(Matrix([[x]])) for x in factor.basis] for factor in (self.left, self.right)
        )
        return self.in_model(matrix.over(self), [x.kronecker(y) for x in left for y in right])

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        left, right = self.left.invariants(deadline.remaining), self.right.invariants(deadline.remaining)
        return {place: left.get(place, fmpq(0)) + right.get(place, fmpq(0)) for place in left | right}


def tensor_product(*algebras: FreeAlgebra | MatrixAlgebra) -> Any:
    """The tensor product over the common centre. Matrix factors are gathered on the outside.

    >>> from algebra import QuaternionAlgebra
    >>> product = tensor_product(QuaternionAlgebra(-1, -1), QuaternionAlgebra(-1, 3).matrices(3))
    >>> product.degree, product.index(), product.anticommuting_bound()
    (12, 2, 5)
    """
    if not algebras or not all(isinstance(x, FreeAlgebra | MatrixAlgebra) for x in algebras):
        raise InputError("a tensor product takes one or more algebras.")
    size = math.prod(x.size for x in algebras if isinstance(x, MatrixAlgebra))
    rings = [x.ring if isinstance(x, MatrixAlgebra) else x for x in algebras]
    base = common_ring(x.centre for x in algebras)
    factors = [ring.extended(base) for ring in rings if isinstance(ring, FreeAlgebra)]
    product = reduce(TensorProduct, factors) if factors else base
    return MatrixAlgebra(product, size) if any(isinstance(x, MatrixAlgebra) for x in algebras) else product
