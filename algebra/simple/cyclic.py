"""Cyclic algebras (L/K, sigma, gamma), in which l u = u sigma(l) and u^n = gamma."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Self

from flint import fmpq

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, VerificationError, at, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_notes, exact_node
from algebra.expressions.inputs import Expression
from algebra.expressions.parser import name_list
from algebra.expressions.printing import to_text
from algebra.rings.base import Element, NumberLike
from algebra.rings.functions.function_fields import FunctionField, RationalFunction
from algebra.rings.functions.square_roots import indeterminates_of
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute, multiplier_of_root
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import Homomorphism, NumberField
from algebra.rings.numbers.polynomials import value_at
from algebra.rings.pari import requests as pari
from algebra.rings.reading.evaluation import Evaluator, exact
from algebra.rings.reading.field_names import (
    FieldLike,
    generated_field,
    named_field,
)
from algebra.rings.scalars import Scalar
from algebra.simple import cyclic_maps
from algebra.simple.central import Invariants
from algebra.simple.cyclic_maps import CyclicMap
from algebra.simple.discriminants import integers_of
from algebra.simple.layers import LayeredAlgebra, monic_polynomial, root_of_irreducible, with_indeterminates
from algebra.simple.matrix_algebras import ring_latex
from algebra.simple.place_names import PlaceReader
from algebra.simple.places import ideals_above, real_places
from algebra.simple.prescribed import GivenInvariants, degree_for, gamma_for, read_invariants, splitting_field
from algebra.simple.presented import AlgebraElement
from algebra.simple.slots import refuse_clashes

VARIABLE = "x"
_GENERATORS = (VARIABLE, "u")


def polynomial_in_x(coefficients: Sequence[AlgebraicNumber]) -> tree.Node:
    """The constant comes first."""
    x = tree.Name(VARIABLE)
    return tree.add(tree.multiply(c.node(), tree.power(x, k)) for k, c in enumerate(coefficients))


def _least_field(parameters: Sequence[str], **polynomials: NumberLike) -> NumberField:
    """The field that the coefficients of some polynomials in x generate. Errors name their keywords."""
    coefficients = []
    for place, polynomial in polynomials.items():
        with at(place):
            if isinstance(polynomial, Element):
                value = exact(polynomial.node())
            else:
                value = Evaluator(parameters=[VARIABLE, *parameters])(exact_node(polynomial))
        number = value.as_number()
        if number is not None:
            coefficients.append(number)
        elif isinstance(value, RationalFunction):
            coefficients += value.ring.coefficients(value.numerator).values()
    with at("field"):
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

    def reduced_norm(self) -> Scalar:
        """The determinant of `matrix`."""
        return self.ring.base.lift(self.matrix().det())

    def reduced_trace(self) -> Scalar:
        """The trace of `matrix`."""
        return self.ring.base.lift(self.matrix().trace())


class CyclicAlgebra(LayeredAlgebra[CyclicElement]):
    """The algebra (L/K, sigma, gamma), in which l u = u sigma(l) for l in L, and u^n = gamma.

    K is `field`, and None stands for the field of the coefficients. `extension` is the polynomial in x that
    defines L, and `sigma` the image of x. The basis is u^j x^i, with i varying fastest. Two algebras are
    equal when they have equal fields, the same monic polynomial, the same sigma and the same `gamma`.

    `gamma` may hold the symbols in `parameters`, which are scalars beside K. `subs` gives them values in K,
    so they are real only if K is.

    >>> golden = CyclicAlgebra("Q(i)", "x^2 - x - 1", "1 - x", "I")
    >>> x, u = golden.generators
    >>> x * u == u * (1 - x), (1 + u).reduced_norm(), golden.index()
    (True, 1 - I, 2)
    """

    element_type = CyclicElement
    gamma: Scalar

    def __init__(
        self,
        field: FieldLike | None,
        extension: Expression,
        sigma: NumberLike,
        gamma: NumberLike,
        *,
        root: Expression | None = None,
        parameters: Sequence[str] | None = None,
    ) -> None:
        if field is None and root is not None:
            raise InputError("a root was given without a field.")
        declared = name_list(parameters or ())
        if field is None:
            field = _least_field(declared, extension=extension, sigma=sigma, gamma=gamma)
        with at("field"):
            self._field, self._values = named_field(field, root)
            if VARIABLE in self._values:
                raise InputError(
                    f"the field's variable is {VARIABLE}, which names the extension.", "Write the field in y."
                )
        refuse_clashes(declared, _GENERATORS, self._values)
        for place, given in (("extension", extension), ("sigma", sigma)):
            with at(place):
                node = given.node() if isinstance(given, Element) else exact_node(given)
                if {*declared} & {*tree.unknown_names([node])}:
                    raise InputError("it has a parameter, and only gamma may.", "Give it a value.")
        with at("extension"):
            polynomial = exact_node(extension)
            self._minimal = tuple(monic_polynomial(self._field, self._values, polynomial, VARIABLE))
            self._x = root_of_irreducible(self._minimal, polynomial, VARIABLE)
            self.extension = self._x.ring
            self._variables = {VARIABLE: self._x}
        with at("gamma"):
            value = self._read_in_extension(gamma, declared)
            self._declare(declared, [value], _GENERATORS)
            self.gamma = self.base.lift(value)
            if not self.gamma:
                raise InputError("it must not be zero.")
        with at("sigma"):
            self._automorphisms = self._powers_of(self.number(sigma), sigma)
        self.notes = decimal_notes({"field": field, "extension": extension, "sigma": sigma, "gamma": gamma})

    @classmethod
    def with_invariants(
        cls,
        invariants: GivenInvariants,
        field: FieldLike = "Q",
        degree: int | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
    ) -> CyclicAlgebra:
        """An algebra with these Hasse invariants, and no others. By default it is a division algebra.

        Each is under its place, which is named as for `hilbert_symbol`. They have to add up to a whole
        number.

        >>> CyclicAlgebra.with_invariants({"2 + I": "1/3", "2 - I": "2/3"}, "Q(i)").index()
        3
        """
        with time_limited(time_limit) as deadline:
            with at("field"):
                centre, names = named_field(field)
            wanted = read_invariants(invariants, PlaceReader(centre, names, deadline))
            degree = degree_for(wanted, degree, centre)
            if degree == 1:
                return cls(centre, VARIABLE, 0, 1)
            extension, sigma = map(polynomial_in_x, splitting_field(centre, degree, wanted, deadline))
            split = cls(centre, extension, sigma, 1)

            def invariants_of(gamma: AlgebraicNumber) -> Invariants:
                return split._with_gamma(centre, gamma).invariants(deadline.remaining)

            algebra = split._with_gamma(centre, gamma_for(wanted, centre, degree, invariants_of, deadline))
            if algebra.invariants(deadline.remaining) != wanted:
                raise VerificationError("the algebra that was found has other invariants.")
            return algebra

    @property
    def sigma_powers(self) -> list[Homomorphism]:
        """The powers of sigma, the identity first."""
        return self._automorphisms

    def _powers_of(self, image: AlgebraicNumber, given: NumberLike) -> list[Homomorphism]:
        field = self.extension
        if value_at(self._minimal, image):
            raise InputError(
                f"x -> {quoted(given)} is not an automorphism: its value is not a root of the "
                "extension's polynomial."
            )
        if field is self._field:
            return [Homomorphism(field, field, field.generators)]
        *fixed, x = field.generators
        sigma = Homomorphism(field, field, [*fixed, image])
        images = [x]
        following = image
        while following != x:
            images.append(following)
            following = sigma(following)
        degree = len(self._minimal) - 1
        if len(images) != degree:
            raise InputError(
                f"x -> {quoted(given)} has order {len(images)}, so it is not a generator of a cyclic group "
                f"of order {degree}.",
                "Choose another automorphism; if none has that order, the extension is not cyclic.",
            )
        return [Homomorphism(field, field, [*fixed, each]) for each in images]

    def __repr__(self) -> str:
        return f"({self.extension}/{self.base}, x -> {self._sigma_of_x}, {self.gamma})"

    def latex(self) -> str:
        """The algebra in LaTeX, without dollar signs."""
        fields = f"{ring_latex(self.extension)}/{ring_latex(self.base)}"
        return rf"\left({fields}, x \mapsto {self._sigma_of_x.latex()}, {self.gamma.latex()}\right)"

    def describe(self) -> dict[str, str]:
        """Its definition, as the options of `azumaya cyclic`. This is its form in JSON."""
        nodes = {
            "extension": polynomial_in_x(self._minimal),
            "sigma": polynomial_in_x(self.over_centre(self._sigma_of_x)),
            "gamma": self.gamma.node(),
        }
        return {"field": self._field.name} | {key: to_text(node) for key, node in nodes.items()}

    @property
    def _sigma_of_x(self) -> AlgebraicNumber:
        return self.sigma_powers[1 % self.degree](self._x)

    @cached_property
    def _relations(self) -> tuple[object, ...]:
        return self._minimal, tuple(self.over_centre(self._sigma_of_x)), self.gamma

    @cached_property
    def basis_nodes(self) -> Sequence[tree.Node]:
        """How each u^j x^i is written."""
        x, u = tree.Name(VARIABLE), tree.Name("u")
        exponents = range(self.degree)
        return [tree.multiply(tree.power(u, j), tree.power(x, i)) for j in exponents for i in exponents]

    @property
    def generators(self) -> tuple[CyclicElement, CyclicElement]:
        """x and u."""
        if self.degree == 1:
            return self.lift(self._x), self.lift(self.gamma)
        return self.basis[1], self.basis[self.degree]

    @property
    def _generator_names(self) -> dict[str, Element]:
        return dict(zip(_GENERATORS, self.generators, strict=True))

    def _layer_product(self, i: int, j: int) -> tuple[int, Scalar | None]:
        return (i + j) % self.degree, self.gamma if i + j >= self.degree else None

    def _with_gamma(self, base: NumberField | FunctionField, gamma: Scalar) -> Self:
        copy = self._copy_over(base)
        copy.gamma = base.lift(gamma)
        return copy

    def _moved(self, base: NumberField | FunctionField) -> Self:
        return self._with_gamma(base, self.gamma)

    def _substituted(self, value_of: Callable[[Scalar], Scalar]) -> Self:
        gamma = self._nonzero(value_of(self.gamma), self.gamma)
        return self._with_gamma(with_indeterminates(self._field, indeterminates_of(gamma.ring)), gamma)

    def _over_number_field(self, field: NumberField) -> Self:
        sigma = polynomial_in_x(self.over_centre(self._sigma_of_x))
        return type(self)(field, polynomial_in_x(self._minimal), sigma, self.gamma)

    def splitting(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> CyclicMap | None:
        """An isomorphism with the n x n matrices over the centre, or None if the index is above 1."""
        with time_limited(time_limit) as deadline:
            return None if self.invariants(deadline.remaining) else cyclic_maps.splitting(self, deadline)

    def isomorphism(
        self, other: CyclicAlgebra, time_limit: float | None = DEFAULT_TIME_LIMIT
    ) -> CyclicMap | None:
        """An isomorphism onto another cyclic algebra that fixes their centre, or None if there is none.

        >>> first, second = CyclicAlgebra("Q", "x^2 - 5", "-x", 3), CyclicAlgebra("Q", "x^2 - 3", "-x", 5)
        >>> first.isomorphism(second).x ** 2
        5
        """
        if not isinstance(other, CyclicAlgebra):
            raise InputError(f"{quoted(other)} is not a CyclicAlgebra.")
        with time_limited(time_limit) as deadline:
            centre = self.number_field()
            if centre != other.number_field():
                raise InputError(f"{self} and {other} have different centres.")
            target = other._extended_to(centre)
            if self.degree != other.degree:
                return None
            if self.invariants(deadline.remaining) != target.invariants(deadline.remaining):
                return None
            return cyclic_maps.isomorphism(self, target, deadline)

    def _natural_basis(self, deadline: Deadline) -> list[CyclicElement]:
        multiplier = multiplier_of_root(self.number_field().lift(self.gamma), self.degree)
        integers = integers_of(self.extension, deadline)
        zeros = [self.base.zero] * self.degree

        def term(power: int, number: AlgebraicNumber) -> CyclicElement:
            layer = self.over_centre(number * multiplier**power)
            return CyclicElement(self, [*zeros * power, *layer, *zeros * (self.degree - 1 - power)])

        return [term(power, number) for power in range(self.degree) for number in integers]

    def complex_above(self) -> set[int]:
        """The real places of K above which L is complex, and so has sigma^(n/2) as its conjugation."""
        if self.degree % 2:
            return set()
        x = self._x
        square = (x - self.sigma_powers[self.degree // 2](x)) ** 2
        trace = sum((power(square) for power in self.sigma_powers), self.extension.zero)
        return absolute(self.number_field()).negative_at(trace)

    def real_invariants(self) -> Invariants:
        """The non-zero invariants at the real places, which need no search."""
        ramified = self.complex_above() & absolute(self.number_field()).negative_at(self.gamma)
        return {place: fmpq(1, 2) for place in real_places(self._field) if place.number in ramified}

    def _find_invariants(self, deadline: Deadline) -> Invariants:
        if self.degree == 1:
            return {}
        field = absolute(self.number_field())
        complex_above = self.complex_above()
        extension = list(map(field.coefficients, self._minimal))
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
                invariants[ideals_above(self._field, partial.prime, deadline)[partial.ideal_number]] = total
        return invariants
