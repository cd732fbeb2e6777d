"""What cyclic algebras and crossed products share: sums of u_g l_g, with l_g in a Galois extension L of K.

The rule is l u_g = u_g g(l). With parameters, they are scalars beside K, and the automorphisms fix them.
"""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Self

from flint import fmpq

from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.limits import FIELD_DEGREE
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.finite.quotients import polynomial_in, polynomial_ring
from algebra.rings.functions.function_fields import FunctionField, RationalFunction, function_field
from algebra.rings.functions.indeterminates import Indeterminate, merged
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.adjoining import adjoin
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.number_fields import Homomorphism, NumberField, Root
from algebra.rings.numbers.radicals import nearest_root
from algebra.rings.reading.evaluation import Evaluator, exact_number
from algebra.rings.reading.field_names import near_preferred_root, polynomial_node
from algebra.rings.scalars import Scalar, scalars_of
from algebra.simple.presented import Member_co, PresentedAlgebra
from algebra.simple.slots import refuse_clashes
from algebra.simple.symbols import coordinate_field, coordinate_symbols
from algebra.values import without_caches


def monic_polynomial(
    field: NumberField, values: Mapping[str, Scalar], node: tree.Node, variable: str
) -> list[AlgebraicNumber]:
    """The constant comes first."""
    ring = polynomial_ring(field, [variable])
    terms = {k: c for (k,), c in ring.coefficients(polynomial_in(node, ring, values)).items()}
    degree = max(terms, default=0)
    if not degree:
        raise InputError(f"{excerpt(node)} does not have degree 1 or more in {variable}.")
    FIELD_DEGREE.enforce(degree * field.degree, "the extension")
    return [terms.get(k, field.zero) / terms[degree] for k in range(degree + 1)]


def root_of_irreducible(monic: Sequence[AlgebraicNumber], node: tree.Node, variable: str) -> AlgebraicNumber:
    """It prints as `variable`, and is the newest generator of its field unless the degree is 1."""
    field = monic[0].ring
    if len(monic) == 2:
        return -monic[0]
    # The generator is not known yet as a complex number, but its polynomial over Q is.
    rational = NumberField(monic, Root(node, field.one.ball)).generators[-1].minimal_polynomial()
    reducible = InputError(f"{excerpt(node)} is reducible over {field}, so it does not define a field.")
    if [count for _, count in rational.factor()[1]] != [1]:
        raise reducible
    near = near_preferred_root(rational, monic)
    name = tree.RootOf(polynomial_node(rational, variable), near, variable)
    root = adjoin(field, monic, nearest_root(rational, exact_number(near), name))
    if root.ring.degree != (len(monic) - 1) * field.degree:
        raise reducible
    return root


def over_subfield(number: AlgebraicNumber, subfield: NumberField) -> list[AlgebraicNumber]:
    """The coefficients on the basis of the number's own field over a lower step of its tower."""
    vector = number.coordinates()
    step = subfield.degree
    return [subfield.from_coordinates(vector[k : k + step]) for k in range(0, len(vector), step)]


def with_indeterminates(
    field: NumberField, indeterminates: Iterable[Indeterminate]
) -> NumberField | FunctionField:
    kept = merged(indeterminates)
    return function_field(field, kept) if kept else field


def applied(automorphism: Homomorphism, value: Scalar) -> Scalar:
    """On a number of its field, or on the coefficients of a function."""
    if isinstance(value, RationalFunction):
        field = value.ring
        return RationalFunction(
            field, field.substituted(value.numerator, automorphism, field.variables), value.denominator
        )
    return automorphism(automorphism.source.lift(value))


class LayeredAlgebra(PresentedAlgebra[Member_co]):
    """What cyclic algebras and crossed products share. `extension` is the field L, over the field K.

    >>> from algebra import CyclicAlgebra
    >>> CyclicAlgebra("Q", "x^2 + 1", "-x", 3).extension.degree
    2
    """

    base: NumberField | FunctionField
    extension: NumberField
    _values: Mapping[str, Scalar]
    # K; the names of L's generators over it; and the Galois group, with the identity first.
    _field: NumberField
    _variables: Mapping[str, AlgebraicNumber]
    _automorphisms: list[Homomorphism]

    @abstractmethod
    def _layer_product(self, i: int, j: int) -> tuple[int, Scalar | None]:
        """The k and c with u_i u_j = u_k c. None stands for 1."""

    @abstractmethod
    def _over_number_field(self, field: NumberField) -> Self:
        """The same relations over a larger K."""

    @property
    def degree(self) -> int:
        """The degree n of L over K."""
        return len(self._automorphisms)

    def _read_in_extension(self, value: NumberLike, parameters: Collection[str] = ()) -> Scalar:
        """A number of L, or a function of these parameters. Those stand for numbers of K, real or not."""
        symbols = coordinate_symbols(parameters, self._field) if parameters else {}
        evaluate = Evaluator({**symbols, **self._values, **self._variables}, (), self.extension)
        element = value if isinstance(value, Element) else evaluate(exact_node(value))
        return with_indeterminates(self.extension, indeterminates_of(element.ring)).lift(element)

    def _declare(
        self, declared: Sequence[str], values: Iterable[Scalar], generators: Collection[str]
    ) -> None:
        """Set `base`, to hold these parameters and those of the values."""
        used = [each for value in values for each in indeterminates_of(value.ring)]
        if unused := set(declared) - {each.name for each in used}:
            used += coordinate_field(unused, self._field).indeterminates
        self.base = with_indeterminates(self._field, used)
        refuse_clashes(self.base.parameters, generators, self._values)
        if units := {"i", "j"} & set(self.base.parameters):
            raise InputError(
                f"{quoted(min(units))} is the imaginary unit.", "Give the parameter another name."
            )

    def number(self, value: NumberLike) -> AlgebraicNumber:
        """An element of L, from an expression in its generators."""
        return self.extension.lift(self._read_in_extension(value))

    def over_centre(self, number: AlgebraicNumber) -> list[AlgebraicNumber]:
        """The coefficients of an element of L on the products of powers of its generators."""
        return over_subfield(self.extension.lift(number), self._field)

    # Changing the scalars.

    def _copy_over(self, base: NumberField | FunctionField) -> Self:
        """With other parameters. The caller moves what the relations hold."""
        refuse_clashes(base.parameters, self._generator_names, self._values)
        copy = object.__new__(type(self))
        vars(copy).update(without_caches(self), base=base, _invariants=None, _asked_base=None)
        return copy

    def _in_centre(self, value: Scalar) -> Scalar:
        return with_indeterminates(self._field, indeterminates_of(value.ring)).lift(value)

    @abstractmethod
    def _moved(self, base: NumberField | FunctionField) -> Self:
        """Over the same K, with more parameters."""

    def _over(self, base: Ring[Scalar]) -> Self:
        if not isinstance(base, NumberField | FunctionField):
            raise InputError(
                f"the centre is a number field, with or without parameters, and {base} is not one."
            )
        field = base if isinstance(base, NumberField) else base.constants
        if field is self._field:
            return self._moved(base)
        if field.embedding_of(self.extension).target.degree < field.degree * self.degree:
            raise InputError(
                f"the extension's polynomial is reducible over {field}, so it defines no field there.",
                "Choose a field that meets the extension in the centre alone.",
            )
        return self._over_number_field(field)._moved(base)

    def _beside(self, scalars: Ring) -> Self:
        """Parameters may join the centre. A new number would be an element of L too, or make L no field."""
        return self._with_parameters_of([scalars])

    # Arithmetic.

    @cached_property
    def _layer_ring(self) -> NumberField | FunctionField:
        return with_indeterminates(self.extension, indeterminates_of(self.base))

    @cached_property
    def _field_basis(self) -> Sequence[AlgebraicNumber]:
        """Of L over K."""
        return self.extension.basis[:: self._field.degree]

    def _layers(self, coordinates: Sequence[Scalar]) -> list[Scalar]:
        """The l_g of the sum of u_g l_g."""
        ring = self._layer_ring
        blocks = (coordinates[k : k + self.degree] for k in range(0, len(coordinates), self.degree))
        if isinstance(ring, NumberField):
            vectors = ([q for c in block for q in self._field.lift(c).coordinates()] for block in blocks)
            return list(map(ring.from_coordinates, vectors))
        pairs = (zip(block, self._field_basis, strict=True) for block in blocks)
        return [sum((ring.lift(c) * x for c, x in each if c), ring.zero) for each in pairs]

    def _coordinates_of(self, layer: Scalar) -> Sequence[Scalar]:
        base, ring = self.base, self._layer_ring
        if isinstance(base, NumberField) or isinstance(ring, NumberField):
            return self.over_centre(self.extension.lift(layer))
        numerator, denominator = ring.lift(layer).parts
        # The exponents of L's own generators come first in a monomial.
        own = self.extension.height - self._field.height
        parts: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
        for monomial, coefficient in numerator.terms():
            parts[monomial[:own]][monomial[own:]] = coefficient
        below = base.context.from_dict({monomial[own:]: c for monomial, c in denominator.terms()})
        keys = (monomial[:own] for monomial in list(self.extension.monomials)[:: self._field.degree])
        return [base.fraction(base.context.from_dict(parts[key]), below) for key in keys]

    def _times_layer(self, i: int, value: Scalar, j: int) -> tuple[int, Scalar]:
        """The k and l with u_i value u_j = u_k l."""
        k, factor = self._layer_product(i, j)
        moved = applied(self._automorphisms[j], value)
        return k, moved if factor is None else moved * factor

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        left_layers = self._layers(left)
        layers: list[Scalar] = [self._layer_ring.zero] * self.degree
        for j, y in enumerate(self._layers(right)):
            for i, x in enumerate(left_layers):
                if x and y:
                    k, moved = self._times_layer(i, x, j)
                    layers[k] += moved * y
        return [c for layer in layers for c in self._coordinates_of(layer)]

    def layer_matrix(self, layer: int, number: AlgebraicNumber) -> Matrix[Scalar]:
        """The matrix of u_layer * number, multiplying from the left on the basis u_j over L."""
        ring = self._layer_ring
        columns = [self._times_layer(layer, number, j) for j in range(self.degree)]
        rows = ([ring.lift(x) if k == i else ring.zero for k, x in columns] for i in range(self.degree))
        return Matrix.of_elements(ring, rows)

    @cached_property
    def _model(self) -> list[Matrix[Scalar]]:
        return [self.layer_matrix(j, x) for j in range(self.degree) for x in self._field_basis]

    def expand(self, matrix: Matrix) -> Matrix[Scalar]:
        algebra = self._beside(scalars_of(matrix.ring))
        return algebra.in_model(matrix.over(algebra), algebra._model)
