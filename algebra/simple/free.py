"""Algebras that are free over a commutative ring, with 1 as their first basis element."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from flint import fmpq

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.rings.base import Element, Ring, Scalar, as_element, common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.simple.central import CentralSimple


class AlgebraElement(Element):
    """An element with `coordinates` on its algebra's basis."""

    __slots__ = ("coordinates", "ring")

    def __init__(self, algebra: FreeAlgebra, coordinates: Iterable[Any]) -> None:
        self.ring = algebra
        self.coordinates: tuple[Any, ...] = tuple(coordinates)

    def _add(self, other: AlgebraElement) -> Any:
        return type(self)(
            self.ring, (x + y for x, y in zip(self.coordinates, other.coordinates, strict=True))
        )

    def _multiply(self, other: AlgebraElement) -> Any:
        check_time()
        for scalar, element in ((other._lowered(), self), (self._lowered(), other)):
            if scalar is not None:
                return type(self)(self.ring, (x and scalar * x for x in element.coordinates))
        return type(self)(self.ring, self.ring.multiply(self.coordinates, other.coordinates))

    def __neg__(self) -> Any:
        return type(self)(self.ring, (-x for x in self.coordinates))

    def __bool__(self) -> bool:
        return any(self.coordinates)

    def _lowered(self) -> Any:
        return None if any(self.coordinates[1:]) else self.coordinates[0]

    def components(self) -> list[Any]:
        return list(self.coordinates)

    def size(self) -> tuple[int, int, int]:
        terms, bits, degrees = zip(*(x.size() for x in self.coordinates), strict=True)
        return max(terms), max(bits), max(degrees)

    def star(self) -> Any:
        raise InputError(f"{self.ring} has no adjoint.", "Work with the elements' matrices.")

    def inverse(self) -> Any:
        try:
            if (scalar := self._lowered()) is not None:
                return self.ring.lift(scalar.inverse())
            return self.ring.matrix_inverse(Matrix([[self]]))[0, 0]
        except NotInvertibleError:
            raise NotInvertibleError(f"{quoted(self)} has no inverse.") from None

    def node(self) -> tree.Node:
        pairs = zip(self.coordinates, self.ring.basis_nodes, strict=True)
        return tree.add(tree.multiply(x.node(), name) for x, name in pairs if x)


def _refuse_exponents(text: str, node: tree.Node) -> None:
    """In 1 + 2e+3*f, the e is hardly that of 2000. A lone 1e-3 is a number."""
    found = re.search(r"[0-9.]+e([-+])[0-9]+", text)
    if found and (found[1] == "+" or tree.names([node])):
        raise InputError(
            f"{quoted(found[0])} may be a number, or hold the generator e.", "Write 2*e + 3, or 2*10^3."
        )


class FreeAlgebra(Ring, CentralSimple):
    level = 4
    is_commutative = False
    element_type: type[AlgebraElement] = AlgebraElement
    base: Any
    basis_nodes: Sequence[tree.Node]
    # The variable of the field's polynomial, which Q does not remember when that has degree 1.
    _values: Mapping[str, Element]

    @abstractmethod
    def multiply(self, left: Sequence[Any], right: Sequence[Any]) -> Sequence[Any]:
        """The product, on coordinates."""

    @abstractmethod
    def expand(self, matrix: Matrix) -> Matrix:
        """A matrix over the algebra, with each entry replaced by its own matrix of commuting entries."""

    @property
    def centre(self) -> Any:
        return self.base

    @property
    def dimension(self) -> int:
        return len(self.basis_nodes)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.base.parameters

    @property
    def _scalar_names(self) -> dict[str, Element]:
        return {**self._values, **self.base.names}

    @property
    def _generator_names(self) -> dict[str, Element]:
        return {}

    @property
    def names(self) -> dict[str, Any]:
        return self._scalar_names | self._generator_names

    def tree_of(self, value: object) -> tree.Node:
        node = self.base.tree_of(exact_node(value))
        for name in tree.names([node]):
            self._check_name(name)
        if isinstance(value, str) and "e" in self._generator_names:
            _refuse_exponents(value, node)
        tree.fold(node, self._sympy_generators)
        return node

    def _sympy_generators(self, node: tree.Node, below: list[set[str]]) -> set[str]:
        """The generators that occur as SymPy symbols. No two may stand in different factors of a product."""
        if isinstance(node, tree.Name):
            return {node.name} & self._generator_names.keys() if node.origin is not None else set()
        found: set[str] = set().union(*below)
        if isinstance(node, tree.Product) and len(found) > 1 and sum(map(bool, below)) > 1:
            raise InputError(
                "SymPy's symbols commute, so a product of generators has lost its order.", "Give it as text."
            )
        return found

    def _check_name(self, name: tree.Name) -> None:
        if name.name in self._generator_names and name.name in self._scalar_names:
            raise InputError(
                f"{quoted(name.name)} names both a generator of the algebra and an element of {self.base}.",
                "Write the field or the ring in another variable, such as y.",
            )

    @abstractmethod
    def _over(self, base: Ring) -> Self:
        """The same generators and relations over a larger ring."""

    @cached_property
    def _extensions(self) -> dict[Ring, Self]:
        """This algebra over each ring so far. They all share the one table."""
        return {self.base: self}

    def extended(self, scalars: Ring) -> Self:
        """The same algebra over a ring that holds its scalars and these."""
        if not (isinstance(scalars, Ring) and scalars.is_commutative):
            raise InputError(
                f"{quoted(scalars)} is not a commutative ring.",
                "Build one with number_field or quotient_ring.",
            )
        return self._extended_to(self.base.join(scalars))

    def _extended_to(self, base: Ring) -> Self:
        if base not in self._extensions:
            larger = self._extensions[base] = self._over(base)
            larger._extensions, larger._values = self._extensions, self._values
        return self._extensions[base]

    def _beside(self, scalars: Ring) -> FreeAlgebra:
        """Where a product with these scalars lies. Unless it is overridden, they must be in the centre."""
        return self

    def _check_same(self, other: Any) -> None:
        if not isinstance(other, FreeAlgebra) or other._extensions is not self._extensions:
            raise self._separate_from(other)

    def _join(self, other: Any) -> Ring:
        if other.is_commutative:
            return self._beside(other)
        self._check_same(other)
        return self.extended(other.base)

    def _lift(self, element: Any) -> Any:
        if element.ring.is_commutative:
            return self.element_type(
                self, [self.base.lift(element), *[self.base.zero] * (self.dimension - 1)]
            )
        self._check_same(element.ring)
        return self.element_type(self, map(self.base.lift, element.coordinates))

    def rational(self, value: fmpq | int) -> Any:
        return self._lift(self.base.rational(value))

    def _coordinate(self, value: object) -> Element:
        if type(value) is int:
            return self.base.rational(value)
        if isinstance(value, Element):
            return value
        return as_element(self.base.tree_of(exact_node(value)), self._scalar_names)

    def element(self, *coordinates: Any) -> Any:
        """The element with these coefficients on the basis."""
        values = list(map(self._coordinate, coordinates))
        if len(values) != self.dimension or not all(isinstance(value, Scalar) for value in values):
            raise InputError(f"an element of {self} has {self.dimension} scalar coordinates.")
        algebra = self._beside(common_ring(value.ring for value in values))
        return algebra.element_type(algebra, map(algebra.base.lift, values))

    @cached_property
    def basis(self) -> tuple[Any, ...]:
        return tuple(
            self.element(*(int(j == k) for j in range(self.dimension))) for k in range(self.dimension)
        )

    @cached_property
    def structure(self) -> list[list[list[tuple[int, Any]]]]:
        """The non-zero coordinates of the product of every two basis elements."""
        return [
            [[(k, c) for k, c in enumerate((x * y).coordinates) if c] for y in self.basis] for x in self.basis
        ]

    @cached_property
    def regular_model(self) -> tuple[Matrix, ...]:
        """The matrix of left multiplication by each basis element."""
        return tuple(Matrix([(x * y).coordinates for y in self.basis]).transpose() for x in self.basis)

    def in_model(self, matrix: Matrix, images: Sequence[Matrix]) -> Matrix:
        parts = [
            Matrix.of_elements(self.base, ([x.coordinates[k] for x in row] for row in matrix.rows)).kronecker(
                image
            )
            for k, image in enumerate(images)
        ]
        return sum(parts[1:], parts[0])

    def matrix_inverse(self, matrix: Matrix) -> Matrix:
        # The first column of an element's regular matrix is its coordinates.
        inverse, size = self.in_model(matrix, self.regular_model).inverse(), self.dimension
        starts = range(0, inverse.shape[0], size)
        return Matrix(
            [[self.element(*(inverse[i + k, j] for k in range(size))) for j in starts] for i in starts]
        )

    def matrices(self, size: int) -> Any:
        """The algebra of size x size matrices over this one."""
        from algebra.simple.matrix_algebras import MatrixAlgebra

        return MatrixAlgebra(self, size)
