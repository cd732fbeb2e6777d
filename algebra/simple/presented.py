"""Algebras by generators and relations, with a basis over their centre that starts with 1."""

from __future__ import annotations

import itertools
import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Self, cast

from typing_extensions import TypeVar

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, VerificationError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression
from algebra.rings.base import Element, NumberLike, Rational, Ring, Values, as_element, common_ring
from algebra.rings.coercion import substitution
from algebra.rings.finite.structure_constants import Coordinates, StructureConstants, Terms, terms_of
from algebra.rings.functions.function_fields import FunctionField, function_field
from algebra.rings.functions.indeterminates import Role, merged
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import Matrix, NoncommutativeRing, is_sequence
from algebra.rings.named.base import common_centre
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.scalars import Scalar, commutative, scalars_of
from algebra.simple.central import CentralSimple
from algebra.simple.matrix_algebras import MatrixAlgebra, require_central
from algebra.simple.symbols import coordinate_field, generic_coordinates, takes_symbols
from algebra.simple.table import from_power_sums, refuse_long_charpoly

Member_co = TypeVar("Member_co", bound="AlgebraElement", covariant=True, default="AlgebraElement")


class AlgebraElement(Element):
    """An element with `coordinates` on the basis of its algebra, `ring`.

    Elements of equal algebras compare and combine. Those of different algebras are unequal, though each may
    equal the same scalar.

    >>> from algebra import QuaternionAlgebra
    >>> e = QuaternionAlgebra(-1, -7)("e")
    >>> e == QuaternionAlgebra(-1, -7)("e"), e == QuaternionAlgebra(-1, -1)("e"), e * e == -1
    (True, False, True)
    """

    __slots__ = ("coordinates", "ring")
    ring: PresentedAlgebra[Self]

    def __init__(self, algebra: PresentedAlgebra[Self], coordinates: Iterable[Scalar]) -> None:
        self.ring = algebra
        self.coordinates: Coordinates = tuple(coordinates)

    def _add(self, other: Self) -> Self:
        pairs = zip(self.coordinates, other.coordinates, strict=True)
        return type(self)(self.ring, [x + y if y else x for x, y in pairs])

    def _multiply(self, other: Self) -> Self:
        check_time()
        for scalar, element in ((other._lowered(), self), (self._lowered(), other)):
            if scalar is not None:
                return type(self)(self.ring, (scalar * x if x else x for x in element.coordinates))
        return type(self)(self.ring, self.ring.multiply(self.coordinates, other.coordinates))

    def __neg__(self) -> Self:
        return type(self)(self.ring, (-x for x in self.coordinates))

    def __bool__(self) -> bool:
        return any(self.coordinates)

    def _lowered(self) -> Scalar | None:
        return None if any(self.coordinates[1:]) else self.coordinates[0]

    def __eq__(self, other: object) -> bool:
        # Coordinates compare even where no one algebra could hold both elements.
        if isinstance(other, AlgebraElement):
            return self.ring._has_relations_of(other.ring) and self.coordinates == other.coordinates
        if isinstance(other, Scalar):
            scalar = self._lowered()
            return scalar is not None and scalar == other
        return super().__eq__(other)

    __hash__ = Element.__hash__

    def components(self) -> list[Scalar]:
        """The coordinates, in a list."""
        return list(self.coordinates)

    def size(self) -> tuple[int, int, int]:
        terms, bits, degrees = zip(*(x.size() for x in self.coordinates), strict=True)
        return max(terms), max(bits), max(degrees)

    def star(self) -> Self:
        """Refused, unless the algebra has an involution."""
        raise InputError(f"{self.ring} has no adjoint.", "Work with the elements' matrices.")

    def inverse(self) -> Self:
        scalar = self._lowered()
        try:
            if scalar is not None:
                return self.ring.lift(scalar.inverse())
            # Inverting the regular model is slow when its entries have parameters.
            if isinstance(self.ring.base, FunctionField) and self.ring._is_central:
                return self._inverse_from_charpoly()
            return self.ring.matrix_inverse(self._as_matrix())[0, 0]
        except NotInvertibleError:
            raise NotInvertibleError(f"{quoted(self)} has no inverse.") from None

    def _inverse_from_charpoly(self) -> Self:
        *leading, constant = self.reduced_charpoly()
        adjugate = self.ring.zero
        for coefficient in leading:
            adjugate = adjugate * self + coefficient
        return adjugate * -constant.inverse()

    def _as_matrix(self) -> Matrix[Self]:
        return Matrix.of_elements(self.ring, [[self]])

    def reduced_trace(self) -> Scalar:
        """The trace of the element as a matrix whose size is the algebra's degree."""
        return self.ring.reduced_trace(self)

    def reduced_norm(self) -> Scalar:
        """The determinant of the element as a matrix whose size is the algebra's degree."""
        return self.ring.reduced_norm(self)

    def reduced_charpoly(self) -> list[Scalar]:
        """The coefficients of that matrix's characteristic polynomial, the leading 1 first.

        >>> from algebra import QuaternionAlgebra
        >>> QuaternionAlgebra("a", "b")("1 + e").reduced_charpoly()
        [1, -2, -a + 1]
        """
        return self.ring.reduced_charpoly(self)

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


class PresentedAlgebra(NoncommutativeRing[Member_co], CentralSimple[Member_co, NumberLike]):
    """An algebra by generators and relations over the commutative ring `base`. Call it to make an element.

    The call takes text, a number, or a tuple of coordinates. In text, a name that is no generator has to be
    one of the algebra's scalars, or a coordinate of a generic element that it has made, such as x0.

    A new kind of algebra is a subclass that sets `base` and `element_type`, and defines:

    - `basis_nodes`, `degree`, `latex` and `__repr__`, which say what it is;
    - `multiply` and `_relations`, which are its product and what determines that;
    - `_over`, the same algebra over a larger ring, and `expand`, its model by matrices;
    - `_find_invariants`, which may ask an isomorphic `CyclicAlgebra` or `tensor_product`;
    - `_substituted`, the same algebra with values for its parameters;
    - `_generator_names`, if text is to name its generators.

    Arithmetic, equality, pickling and everything in `CentralSimple` then work. If `base` is not the whole
    centre, it also defines `centre` and `_over_centre`.

    >>> from algebra import QuaternionAlgebra
    >>> algebra = QuaternionAlgebra(-1, -7)
    >>> algebra.basis, algebra("e*f") == algebra.element(0, 0, 0, 1)
    ((1, e, f, e*f), True)
    """

    level = 4
    element_type: type[Member_co]
    base: Ring[Scalar]
    # The variable of the field's polynomial, which Q does not remember when that has degree 1.
    _values: Mapping[str, Element] = {}
    # For an extension: the ring under whose id it is remembered, kept so that no other ring takes that id.
    _asked_base: Ring[Scalar] | None = None

    @property
    @abstractmethod
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each basis element is written. The first is 1."""

    @abstractmethod
    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        """The product, on coordinates."""

    @property
    @abstractmethod
    def _relations(self) -> tuple[object, ...]:
        """The values that determine the product. They stay equal when the scalars are extended."""

    @abstractmethod
    def _over(self, base: Ring[Scalar]) -> Self:
        """The same generators and relations over a larger ring."""

    @abstractmethod
    def expand(self, matrix: Matrix) -> Matrix[Scalar]:
        """A matrix over the algebra, with each entry replaced by its own matrix of commuting entries."""

    @property
    def _model_size(self) -> int:
        """The rows that `expand` gives for one element."""
        return self.degree

    @abstractmethod
    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        """With these values of the scalars in its relations, over the least ring that holds its constants."""

    @property
    def generators(self) -> tuple[Member_co, ...]:
        """Elements that generate it over its scalars."""
        return self.basis[1:]

    @property
    def _generator_names(self) -> dict[str, Element]:
        return {}

    def _key(self) -> tuple[object, ...]:
        return self._relations, self.base

    def _has_relations_of(self, other: PresentedAlgebra) -> bool:
        return other is self or (type(other) is type(self) and self._relations == other._relations)

    @property
    def centre(self) -> Ring[Scalar]:
        """The commutative ring of the scalars."""
        return self.base

    @property
    def dimension(self) -> int:
        """The dimension over the centre."""
        return len(self.basis_nodes)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.base.parameters

    @property
    def _numbers(self) -> NumberField:
        return self.base._numbers

    # Reading text.

    @property
    def _scalar_names(self) -> dict[str, Element]:
        return {**self._values, **self.base.names}

    @property
    def names(self) -> dict[str, Element]:
        """The scalars and generators that text can name."""
        return self._scalar_names | self._generator_names

    def tree_of(self, value: Expression) -> tree.Node:
        node = self.base.tree_of(exact_node(value))
        for name in tree.names([node]):
            self._check_name(name)
        if isinstance(value, str) and "e" in self._generator_names:
            _refuse_exponents(value, node)
        tree.fold(node, self._sympy_generators)
        # A name in text is real, unless the algebra has it as a complex one.
        own = {each.name: each.node() for each in indeterminates_of(self.base) if each.role is Role.COMPLEX}
        if not own:
            return node
        return tree.replaced(
            node, lambda x: own.get(x.name) if isinstance(x, tree.Name) and x.real is None else None
        )

    def __call__(self, value: NumberLike | Sequence[NumberLike]) -> Member_co:
        if is_sequence(value):
            return self.element(*value)
        given = cast("NumberLike", value)
        element = self._read_exactly(given)
        new = set(element.ring.parameters) - set(self.parameters)
        if not new or not new <= self._generic_names:
            return self.lift(element)
        if isinstance(given, str):
            return self._with_parameters_of([coordinate_field(new, self.base)])(given)
        return self._holding([element]).lift(element)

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

    # Changing the scalars.

    def extended(self, scalars: Ring) -> Self:
        """The same algebra over a ring that holds its scalars and these."""
        if not (isinstance(scalars, Ring) and scalars.is_commutative):
            raise InputError(
                f"{quoted(scalars)} is not a commutative ring.",
                "Build one with number_field or quotient_ring.",
            )
        return self._extended_to(common_centre([self.base, commutative(scalars)]))

    def _with_scalars(self, scalars: Ring) -> Self:
        return self._extended_to(self.base.join(commutative(scalars)))

    def _with_parameters_of(self, rings: Iterable[Ring]) -> Self:
        indeterminates = merged(each for ring in rings for each in indeterminates_of(scalars_of(ring)))
        if not indeterminates or not takes_symbols(self.base):
            return self
        return self._with_scalars(function_field(RATIONALS, indeterminates))

    def _holding(self, elements: Sequence[object]) -> Self:
        return self._with_parameters_of(x.ring for x in elements if isinstance(x, Element | Matrix))

    def subs(self, values: Values) -> Self:
        """The algebra with these values for its parameters, as `Element.subs` gives them.

        >>> from algebra import QuaternionAlgebra
        >>> QuaternionAlgebra("a", "a + 1").subs({"a": 2})
        (2, 3) over Q
        """
        return self._with_values(substitution(values, self))

    def _with_values(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        # A substitution gives back the very element if it has no value for any of the ring's parameters.
        if value_of(self.base.one) is self.base.one:
            return self
        algebra = self._substituted(value_of)
        algebra._values = self._values
        return algebra

    def _substitution(self, values: Values) -> Callable[[Element], Element]:
        value_of = substitution(values, self)
        algebra = self._with_values(value_of)
        return lambda element: algebra.element(*map(value_of, element.components()))

    @staticmethod
    def _nonzero(value: Scalar, before: Scalar) -> Scalar:
        if not value:
            raise InputError(f"{quoted(before)} is zero at these values, so they give no such algebra.")
        return value

    def _extended_to(self, base: Ring[Scalar]) -> Self:
        if base is self.base:
            return self
        # The key is this very ring, since an equal one may have other generators.
        return self._extensions.shared(type(self), id(base), lambda: self._built_over(base))

    def _built_over(self, base: Ring[Scalar]) -> Self:
        larger = self._over(base)
        larger._values = self._values
        larger._asked_base = base
        return larger

    def _beside(self, scalars: Ring) -> Self:
        """Where a product with these scalars lies. Unless it is overridden, they must be in the centre."""
        return self

    def _require_relations_of(self, other: Ring) -> None:
        if not (isinstance(other, PresentedAlgebra) and self._has_relations_of(other)):
            raise self._separate_from(other)

    def _join(self, other: Ring) -> Ring:
        if other.is_commutative:
            return self._beside(other)
        self._require_relations_of(other)
        return self._extended_to(common_centre([self.base, scalars_of(other)]))

    def _lift(self, element: Element) -> Member_co:
        if element.ring.is_commutative:
            zeros = [self.base.zero] * (self.dimension - 1)
            return self.element_type(self, [self.base.lift(element), *zeros])
        self._require_relations_of(element.ring)
        return self.element_type(self, map(self.base.lift, element.components()))

    # Elements.

    def rational(self, value: Rational) -> Member_co:
        return self._lift(self.base.rational(value))

    def _coordinate(self, value: NumberLike) -> Element:
        if type(value) is int:
            return self.base.rational(value)
        if isinstance(value, Element):
            return value
        return as_element(self.base.tree_of(exact_node(value)), self._scalar_names)

    def element(self, *coordinates: NumberLike) -> Member_co:
        """The element with these coefficients on the basis."""
        values = list(map(self._coordinate, coordinates))
        if len(values) != self.dimension or not all(isinstance(value, Scalar) for value in values):
            raise InputError(f"an element of {self} has {self.dimension} scalar coordinates.")
        algebra = self._beside(common_ring(value.ring for value in values))
        return algebra.element_type(algebra, map(algebra.base.lift, values))

    def generic_element(self, name: str = "x") -> Member_co:
        """The element whose coordinates are new symbols: x0, x1 and so on, for the name x.

        They are real if the scalars are, and otherwise complex. What holds for it holds for every element.

        >>> from algebra import QuaternionAlgebra
        >>> QuaternionAlgebra("a", "b").generic_element("x").reduced_norm()
        a*b*x3^2 - a*x1^2 - b*x2^2 + x0^2
        """
        symbols = generic_coordinates(name, self.dimension, self.base, [*self.names, *self.parameters])
        self._generic_names.update(map(str, symbols))
        return self._holding(symbols).element(*symbols)

    @cached_property
    def _generic_names(self) -> set[str]:
        """Their elements' text has to read back, while a mistyped name is still refused."""
        return set()

    @cached_property
    def basis(self) -> tuple[Member_co, ...]:
        """A basis over the centre. It starts with 1."""
        indices = range(self.dimension)
        return tuple(self.element(*(int(j == k) for j in indices)) for k in indices)

    # The multiplication table, and models by matrices.

    @cached_property
    def _constants(self) -> StructureConstants:
        if not self._is_central:
            raise VerificationError(f"{self} is not central over {self.base}.")
        products = [[terms_of((x * y).coordinates) for y in self.basis] for x in self.basis]
        return StructureConstants(self.base, products, self.one.coordinates)

    def _to_table(self, element: NumberLike) -> Coordinates:
        return self(element).coordinates

    @property
    def _one_coordinates(self) -> Coordinates:
        return self.one.coordinates

    def _basis_products(self, position: int) -> Iterable[Coordinates]:
        return ((self.basis[position] * each).coordinates for each in self.basis)

    def _from_table(self, coordinates: Coordinates) -> Member_co:
        return self.element_type(self, coordinates)

    @property
    def structure(self) -> list[list[Terms]]:
        """The non-zero coordinates of the product of every two basis elements."""
        return self._constants.products

    @cached_property
    def regular_model(self) -> tuple[Matrix[Scalar], ...]:
        """The matrix of left multiplication by each basis element."""
        table = self.table
        columns = ([table.product(x, y) for y in table.basis] for x in table.basis)
        return tuple(Matrix.of_elements(self.base, each).transpose() for each in columns)

    def in_model(self, matrix: Matrix, images: Sequence[Matrix[Scalar]]) -> Matrix[Scalar]:
        """A matrix over the algebra, with these images in place of the basis elements."""
        coordinates = [[entry.components() for entry in row] for row in matrix.rows]
        parts = []
        for k, image in enumerate(images):
            coefficients = Matrix.of_elements(self.base, ([entry[k] for entry in row] for row in coordinates))
            parts.append(coefficients.kronecker(image))
        return sum(parts[1:], parts[0])

    def matrix_inverse(self, matrix: Matrix) -> Matrix[Member_co]:
        """The inverse of a square matrix over the algebra."""
        size = self.dimension
        inverse = self.in_model(matrix, self.regular_model).inverse()
        starts = range(0, inverse.shape[0], size)
        # The first column of an element's regular matrix is its coordinates.
        rows = ([self.element(*(inverse[i + k, j] for k in range(size))) for j in starts] for i in starts)
        return Matrix.of_elements(self, rows)

    def _matrix_charpoly(self, matrix: Matrix[Member_co]) -> list[Scalar]:
        require_central(self)
        degree = matrix.shape[0] * self.degree
        refuse_long_charpoly([x for entry in matrix.entries() for x in entry.components()], degree)
        powers = itertools.accumulate([matrix] * degree, Matrix.__matmul__)
        return from_power_sums([self.reduced_trace(power.trace()) for power in powers], self.base)

    def matrices(self, size: int) -> MatrixAlgebra[Member_co]:
        """The algebra of size x size matrices over this one."""
        return MatrixAlgebra(self, size)
