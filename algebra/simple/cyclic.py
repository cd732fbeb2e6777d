"""Cyclic algebras (L/K, sigma, gamma), in which l u = u sigma(l) and u^n = gamma."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Self

from flint import fmpq

from algebra.deadline import Deadline
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import FIELD_DEGREE
from algebra.expressions.printing import excerpt
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.finite.quotients import polynomial_in, polynomial_ring
from algebra.rings.functions.function_fields import RationalFunction
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.adjoining import adjoin
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import Homomorphism, NumberField, Root
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.numbers.radicals import nearest_root
from algebra.rings.pari import requests as pari
from algebra.rings.reading.evaluation import Evaluator, exact_number
from algebra.rings.reading.field_names import (
    FieldLike,
    generated_field,
    named_field,
    near_preferred_root,
    polynomial_node,
)
from algebra.rings.scalars import Scalar
from algebra.simple.central import Invariants
from algebra.simple.matrix_algebras import ring_latex
from algebra.simple.places import ideals_above, real_places
from algebra.simple.presented import AlgebraElement, PresentedAlgebra

VARIABLE = "x"


def polynomial_in_x(coefficients: Sequence[AlgebraicNumber]) -> tree.Node:
    """The constant comes first."""
    x = tree.Name(VARIABLE)
    return tree.add(tree.multiply(c.node(), tree.power(x, k)) for k, c in enumerate(coefficients))


def _extension_field(centre: NumberField, values: Mapping[str, Scalar], node: tree.Node) -> NumberField:
    ring = polynomial_ring(centre, [VARIABLE])
    terms = {k: c for (k,), c in ring.coefficients(polynomial_in(node, ring, values)).items()}
    degree = max(terms, default=0)
    if degree < 2:
        raise InputError(f"{excerpt(node)} does not have degree 2 or more in {VARIABLE}.")
    FIELD_DEGREE.enforce(degree * centre.degree, "the extension")
    monic = [terms.get(k, centre.zero) / terms[degree] for k in range(degree + 1)]
    # The generator is not known yet as a complex number, but its polynomial over Q is.
    rational = NumberField(monic, Root(node, centre.one.ball)).generators[-1].minimal_polynomial()
    reducible = InputError(f"{excerpt(node)} is reducible over {centre}, so it does not define a field.")
    if [count for _, count in rational.factor()[1]] != [1]:
        raise reducible
    near = near_preferred_root(rational, monic)
    name = tree.RootOf(polynomial_node(rational, VARIABLE), near, VARIABLE)
    field = adjoin(centre, monic, nearest_root(rational, exact_number(near), name)).ring
    if field.degree != degree * centre.degree:
        raise reducible
    return field


def _least_field(*polynomials: NumberLike) -> NumberField:
    """The field that the coefficients of some polynomials in x generate."""
    coefficients = []
    for polynomial in polynomials:
        node = polynomial.node() if isinstance(polynomial, Element) else exact_node(polynomial)
        value = Evaluator(parameters=[VARIABLE])(node)
        number = value.as_number()
        if number is not None:
            coefficients.append(number)
        elif isinstance(value, RationalFunction):
            coefficients += value.ring.coefficients(value.numerator).values()
    return generated_field(coefficients)


class CyclicElement(AlgebraElement):
    """An element of a cyclic algebra, with `coordinates` on the u^j x^i.

    >>> CyclicAlgebra("Q", "x^2 + 1", "-x", 3)("1 + u").matrix()
    Matrix([[1, 3], [1, 1]])
    """

    __slots__ = ()
    ring: CyclicAlgebra

    def matrix(self) -> Matrix[Scalar]:
        """The n x n matrix over L of multiplying from the left. A codeword is its transpose."""
        return self.ring.expand(self._as_matrix())

    def reduced_norm(self) -> AlgebraicNumber:
        """The determinant of `matrix`."""
        return self.ring.base.lift(self.matrix().det())

    def reduced_trace(self) -> AlgebraicNumber:
        """The trace of `matrix`."""
        return self.ring.base.lift(self.matrix().trace())


class CyclicAlgebra(PresentedAlgebra[CyclicElement]):
    """The algebra (L/K, sigma, gamma), in which l u = u sigma(l) for l in L, and u^n = gamma.

    K is `field`, and None stands for the field of the coefficients. `extension` is the polynomial in x that
    defines L, and `sigma` the image of x. The basis is u^j x^i, with i varying fastest. Two algebras are
    equal when they have equal fields, the same monic polynomial, the same sigma and the same `gamma`.

    >>> golden = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")
    >>> x, u = golden.generators
    >>> x * u == u * (1 - x), (1 + u).reduced_norm(), golden.index()
    (True, 1 - I, 2)
    """

    element_type = CyclicElement
    base: NumberField
    _values: Mapping[str, Scalar]

    def __init__(
        self,
        field: FieldLike | None,
        extension: Expression,
        sigma: NumberLike,
        gamma: NumberLike,
        *,
        root: Expression | None = None,
    ) -> None:
        if field is None and root is not None:
            raise InputError("a root was given without a field.")
        with at("field"):
            self.base, self._values = named_field(
                _least_field(extension, sigma, gamma) if field is None else field, root
            )
            if VARIABLE in self._values:
                raise InputError(
                    f"the field's variable is {VARIABLE}, which names the extension.", "Write the field in y."
                )
        with at("extension"):
            self.extension = _extension_field(self.base, self._values, exact_node(extension))
        self._degree: int = self.extension.degree // self.base.degree
        with at("gamma"):
            self.gamma = self.base.lift(self.number(gamma))
            if not self.gamma:
                raise InputError("it must not be zero.")
        with at("sigma"):
            self.sigma_powers = self._powers_of(self.number(sigma), sigma)
        self.notes = decimal_notes({"field": field, "extension": extension, "sigma": sigma, "gamma": gamma})

    def number(self, value: NumberLike) -> AlgebraicNumber:
        """An element of L, from an expression in x."""
        evaluate = Evaluator({**self._values, **self.extension.names}, (), self.extension)
        return self.extension.lift(value if isinstance(value, Element) else evaluate(exact_node(value)))

    def _powers_of(self, image: AlgebraicNumber, given: NumberLike) -> list[Homomorphism]:
        field = self.extension
        *fixed, x = field.generators
        if value_at(field.minimal, image):
            raise InputError(
                f"x -> {quoted(given)} is not an automorphism: its value is not a root of the "
                "extension's polynomial."
            )
        sigma = Homomorphism(field, field, [*fixed, image])
        images = [x]
        following = image
        while following != x:
            images.append(following)
            following = sigma(following)
        if len(images) != self._degree:
            raise InputError(
                f"x -> {quoted(given)} has order {len(images)}, so it is not a generator of a cyclic group "
                f"of order {self._degree}.",
                "Choose another automorphism; if none has that order, the extension is not cyclic.",
            )
        return [Homomorphism(field, field, [*fixed, each]) for each in images]

    def __repr__(self) -> str:
        return f"({self.extension}/{self.base}, x -> {self._sigma_of_x}, {self.gamma})"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        fields = f"{ring_latex(self.extension)}/{ring_latex(self.base)}"
        return rf"\left({fields}, x \mapsto {self._sigma_of_x.latex()}, {self.gamma.latex()}\right)"

    @property
    def _sigma_of_x(self) -> AlgebraicNumber:
        return self.sigma_powers[1].images[-1]

    @cached_property
    def _relations(self) -> tuple[object, ...]:
        return self.extension.minimal, tuple(self.over_centre(self._sigma_of_x)), self.gamma

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each u^j x^i is written."""
        x, u = tree.Name(VARIABLE), tree.Name("u")
        exponents = range(self._degree)
        return [tree.multiply(tree.power(u, j), tree.power(x, i)) for j in exponents for i in exponents]

    @property
    def degree(self) -> int:
        """The degree n of L over K."""
        return self._degree

    @property
    def generators(self) -> tuple[CyclicElement, CyclicElement]:
        """x and u."""
        return self.basis[1], self.basis[self._degree]

    @property
    def _generator_names(self) -> dict[str, Element]:
        return dict(zip((VARIABLE, "u"), self.generators, strict=True))

    def _over(self, base: Ring[Scalar]) -> Self:
        if not isinstance(base, NumberField):
            raise InputError(f"the centre of a cyclic algebra is a number field, and {base} is not one.")
        joined = base.embedding_of(self.extension).target
        if joined.degree < base.degree * self._degree:
            raise InputError(
                f"the extension's polynomial is reducible over {base}, so it defines no field there.",
                "Choose a field that meets the extension in the centre alone.",
            )
        sigma = polynomial_in_x(self.over_centre(self._sigma_of_x))
        return type(self)(base, polynomial_in_x(self.extension.minimal), sigma, self.gamma)

    def over_centre(self, number: AlgebraicNumber) -> list[AlgebraicNumber]:
        """The coefficients on the powers of x."""
        vector = self.extension.lift(number).coordinates()
        step = self.base.degree
        return [self.base.from_coordinates(vector[k : k + step]) for k in range(0, len(vector), step)]

    def _layers(self, coordinates: Sequence[Scalar]) -> list[AlgebraicNumber]:
        """The l_j of the sum of u^j l_j."""
        rationals = [q for c in coordinates for q in self.base.lift(c).coordinates()]
        step = self.extension.degree
        return [
            self.extension.from_coordinates(rationals[k : k + step]) for k in range(0, len(rationals), step)
        ]

    def multiply(self, left: Sequence[Scalar], right: Sequence[Scalar]) -> Sequence[Scalar]:
        n = self._degree
        left_layers = self._layers(left)
        layers = [self.extension.zero] * n
        for j, y in enumerate(self._layers(right)):
            for i, x in enumerate(left_layers):
                if x and y:
                    term = self.sigma_powers[j](x) * y
                    layers[(i + j) % n] += term * self.gamma if i + j >= n else term
        return [c for layer in layers for c in self.over_centre(layer)]

    def layer_matrix(self, layer: int, number: AlgebraicNumber) -> Matrix[AlgebraicNumber]:
        """The matrix of u^layer * number, multiplying from the left on the basis u^j over L."""
        n = self._degree
        zero = self.extension.zero
        columns = [self.sigma_powers[j](number) * self.gamma ** ((j + layer) // n) for j in range(n)]
        return Matrix.of_elements(
            self.extension,
            ([columns[j] if (j + layer) % n == i else zero for j in range(n)] for i in range(n)),
        )

    @cached_property
    def _model(self) -> list[Matrix[AlgebraicNumber]]:
        x = self.extension.generators[-1]
        return [self.layer_matrix(j, x**i) for j in range(self._degree) for i in range(self._degree)]

    def expand(self, matrix: Matrix) -> Matrix[Scalar]:
        return self.in_model(matrix.over(self), self._model)

    def complex_above(self) -> set[int]:
        """The real places of K above which L is complex, and so has sigma^(n/2) as its conjugation."""
        if self._degree % 2:
            return set()
        x = self.extension.generators[-1]
        square = (x - self.sigma_powers[self._degree // 2](x)) ** 2
        trace = sum((power(square) for power in self.sigma_powers), self.extension.zero)
        return absolute(self.base).negative_at(trace)

    def real_invariants(self) -> Invariants:
        """The non-zero invariants at the real places, which need no search."""
        ramified = self.complex_above() & absolute(self.base).negative_at(self.gamma)
        return {place: fmpq(1, 2) for place in real_places(self.base) if place.number in ramified}

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        field = absolute(self.base)
        complex_above = self.complex_above()
        extension = list(map(field.coefficients, self.extension.minimal))
        images = [
            list(map(field.coefficients, self.over_centre(each.images[-1]))) for each in self.sigma_powers
        ]
        gamma = field.coefficients(self.gamma)
        invariants = self.real_invariants()
        for partial in pari.cyclic_invariants(field.modulus, extension, images, gamma, deadline):
            total = partial.finite_part
            if partial.stand_in is not None:
                ramified = complex_above & field.negative_at(field.element(partial.stand_in))
                total += fmpq(len(ramified), 2)
            if total.q != 1:
                invariants[ideals_above(self.base, partial.prime, deadline)[partial.ideal_number]] = total
        return invariants
