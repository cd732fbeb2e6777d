"""Number fields embedded in the complex numbers, as towers of simple extensions.

An element is a rational polynomial in the generators, reduced by their minimal polynomials. Each of those
is irreducible over the field below, so an element is zero exactly when its polynomial is.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakKeyDictionary

from flint import acb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from algebra.deadline import check_time
from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.expressions.printing import to_latex, to_text
from algebra.rings.base import Element, Rational, Ring
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber, Monomial
from algebra.rings.numbers.hashing import square_class

if TYPE_CHECKING:
    from sympy.printing.latex import LatexPrinter

Terms = Sequence[tuple[Monomial, fmpq]]
# A homomorphism without its source: the target, and the images of the generators and of some monomials.
_Images: TypeAlias = "tuple[NumberField, Sequence[AlgebraicNumber], dict[Monomial, AlgebraicNumber]]"


@dataclass(frozen=True, eq=False)
class Root:
    """One particular complex number: how it prints, and a ball round it at the working precision.

    `rebuild` finds it over another field, where that is quicker than factoring its polynomial.
    Both are pickled with the field, so they are methods or partials, never closures.
    """

    node: tree.Node
    ball: Callable[[], acb]
    rebuild: Callable[[NumberField], AlgebraicNumber] | None = None


class _Identity:
    """Stands for one field as a weak key. The field itself would also match its equals."""


class NumberField(Ring[AlgebraicNumber]):
    """A subfield of the complex numbers of finite `degree` over Q. Build one with `number_field`.

    Two fields are equal when they hold the same numbers, even if their generators differ.

    >>> from algebra import number_field
    >>> field = number_field("Q(i, sqrt(2))")
    >>> field.degree, field.generators, field == number_field("y^4 + 1")
    (4, (I, sqrt(2)), True)
    """

    level = 0
    is_field = True

    def __init__(self, minimal: Sequence[AlgebraicNumber] = (), root: Root | None = None) -> None:
        self.minimal = tuple(minimal)
        self.tower: tuple[NumberField, ...] = (self,)
        self.degree = 1
        # Variables, roots, relations and exponents all list the newest generator first.
        self.roots: tuple[Root, ...] = ()
        self.relations: list[fmpq_mpoly] = []
        self.height: int = minimal[0].ring.height + 1 if minimal else 0
        self.context = fmpq_mpoly_ctx.get(tuple(f"g{k}" for k in range(self.height, 0, -1)), "lex")
        if root is not None:
            parent = minimal[0].ring
            self.tower = (*parent.tower, self)
            self.degree = parent.degree * (len(minimal) - 1)
            self.roots = (root, *parent.roots)
            powers = (self._project(c.poly) * self.context.gen(0) ** k for k, c in enumerate(minimal))
            self.relations = [sum(powers, self.context.constant(0)), *map(self._project, parent.relations)]
        self.found: dict[Hashable, AlgebraicNumber] = {}
        self._identity = _Identity()
        self._embeddings: WeakKeyDictionary[_Identity, _Images] = WeakKeyDictionary()
        self._balls: dict[tuple[int, Monomial], acb] = {}
        self._products: dict[Monomial, list[tuple[Monomial, int | fmpq]]] = {}
        self._means = {(0,) * self.height: fmpq(1)}

    def _project(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.project_to_context(self.context)

    def __repr__(self) -> str:
        names = ["i" if root.node is tree.IMAGINARY_UNIT else to_text(root.node) for root in self.roots]
        return f"Q({', '.join(reversed(names))})" if names else "Q"

    def _latex(self, printer: LatexPrinter | None = None) -> str:
        """For `sympy.latex`."""
        generators = ", ".join(to_latex(root.node) for root in reversed(self.roots))
        return rf"\mathbb{{Q}}\left({generators}\right)" if generators else r"\mathbb{Q}"

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NumberField):
            return NotImplemented
        if other is self:
            return True
        return self.degree == other.degree and all(generator in self for generator in other.generators)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """From the degree, and from the discriminant up to squares, which no choice of basis changes."""
        discriminant = fmpq(1)
        for field in self.tower[1:]:
            # Each step's discriminant is raised to the degree of the steps above it.
            if self.degree // field.degree % 2:
                generator = field.generators[-1]
                terms = (c * k * generator ** (k - 1) for k, c in enumerate(field.minimal) if k)
                discriminant *= sum(terms, field.zero).multiplication_matrix().det()
        return hash((self.degree, square_class(discriminant)))

    def __reduce__(self) -> tuple[Callable[..., NumberField], tuple[object, ...]]:
        if not self.height:
            return _rationals, ()
        # Registered, it is itself again when it comes back from a pickle.
        self.tower[-2]._extensions.shared(NumberField, self._presentation, lambda: self)
        return _restored, (self.minimal, self.roots[0], self._presentation)

    @cached_property
    def _presentation(self) -> Hashable:
        """All that tells this extension from another of the same field."""
        node = self.roots[0].node
        return tuple(tuple(c.terms()) for c in self.minimal), to_text(node), to_text(node, labels=False)

    @property
    def name(self) -> str:
        """A form that `number_field` reads."""
        nodes = [root.node for root in reversed(self.roots)]
        if len(nodes) == 1 and isinstance(nodes[0], tree.RootOf) and nodes[0].label:
            return to_text(nodes[0].polynomial)
        return f"Q({', '.join(to_text(node, labels=False) for node in nodes)})" if self.names else repr(self)

    @property
    def names(self) -> dict[str, AlgebraicNumber]:
        """The generators that were given by a polynomial, under the name of its variable."""
        nodes = (root.node for root in reversed(self.roots))
        pairs = zip(nodes, self.generators, strict=True)
        return {node.label: x for node, x in pairs if isinstance(node, tree.RootOf) and node.label}

    @property
    def _numbers(self) -> NumberField:
        return self

    def tree_of(self, value: Expression) -> tree.Node:
        node = super().tree_of(value)
        labels = [root.node.label for root in self.roots if isinstance(root.node, tree.RootOf)]
        for name in (x.name for x in tree.names([node])):
            if labels.count(name) > 1:
                raise InputError(
                    f"{quoted(name)} names the generators of two fields that have been combined.",
                    "Write the polynomials of the two fields in different variables.",
                )
        return node

    def from_coordinates(self, coordinates: Sequence[Rational]) -> AlgebraicNumber:
        """The element with these rational coefficients on the `basis`."""
        return self.from_terms(dict(zip(self.monomials, coordinates, strict=True)))

    def reduce(self, poly: fmpq_mpoly) -> AlgebraicNumber:
        """The value of a FLINT polynomial in the generators."""
        for relation in self.relations:
            check_time()
            poly %= relation
        return AlgebraicNumber(self, poly)

    def rational(self, value: Rational) -> AlgebraicNumber:
        return AlgebraicNumber(self, self.context.constant(value))

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> AlgebraicNumber:
        """The element with these coefficients on basis monomials."""
        return AlgebraicNumber(self, self.context.from_dict(terms))

    @cached_property
    def generators(self) -> tuple[AlgebraicNumber, ...]:
        """The generators, oldest first."""
        return tuple(AlgebraicNumber(self, generator) for generator in reversed(self.context.gens()))

    @cached_property
    def monomials(self) -> dict[Monomial, int]:
        """The exponents of each basis element over Q, with its position."""
        ranges = [range(len(field.minimal) - 1) for field in reversed(self.tower[1:])]
        return {monomial: index for index, monomial in enumerate(itertools.product(*ranges))}

    @cached_property
    def basis(self) -> tuple[AlgebraicNumber, ...]:
        """A basis over Q: the products of powers of the generators."""
        return tuple(self.from_terms({monomial: 1}) for monomial in self.monomials)

    @cached_property
    def has_integral_relations(self) -> bool:
        return all(c.q == 1 for relation in self.relations for c in relation.coeffs())

    def reduced_monomial(self, exponents: Monomial) -> list[tuple[Monomial, int | fmpq]]:
        """Its terms on the basis. Whole coefficients are integers, which keeps an integer matrix one."""
        if exponents not in self._products:
            terms = self.reduce(self.context.from_dict({exponents: 1})).terms()
            self._products[exponents] = [(monomial, int(c.p) if c.q == 1 else c) for monomial, c in terms]
        return self._products[exponents]

    def monomial_ball(self, monomial: Monomial) -> acb:
        key = (ctx.prec, monomial)
        if key not in self._balls:
            if not any(monomial):
                self._balls[key] = acb(1)
            elif not monomial[0]:
                self._balls[key] = self.tower[-2].monomial_ball(monomial[1:])
            elif sum(monomial) == 1:
                self._balls[key] = self.roots[0].ball()
            else:
                generator = self.monomial_ball((1,) + (0,) * (self.height - 1))
                self._balls[key] = generator ** monomial[0] * self.tower[-2].monomial_ball(monomial[1:])
        return self._balls[key]

    @cached_property
    def _power_sums(self) -> list[AlgebraicNumber]:
        """The traces, one step down, of the powers of the newest generator, by Newton's identities."""
        falling = self.minimal[::-1]
        sums = [falling[0] * (len(falling) - 1)]
        for k in range(1, len(falling) - 1):
            sums.append(-sum((falling[j] * sums[k - j] for j in range(1, k)), falling[k] * k))
        return sums

    def _ball_of_terms(self, terms: Terms) -> acb:
        return sum([self.monomial_ball(monomial) * c for monomial, c in terms], acb(0))

    def _mean_of_terms(self, terms: Terms) -> fmpq:
        """The mean of a number's conjugates, which is the same in every field that holds it."""
        return sum([self._mean_of_monomial(monomial) * c for monomial, c in terms], fmpq(0))

    def _mean_of_monomial(self, monomial: Monomial) -> fmpq:
        if monomial not in self._means:
            below = self._power_sums[monomial[0]] * self.tower[-2].from_terms({monomial[1:]: 1})
            self._means[monomial] = below.ring._mean_of_terms(below.terms()) / (len(self.minimal) - 1)
        return self._means[monomial]

    def is_built_on(self, other: NumberField) -> bool:
        """Whether `other` is one of the steps of this field's tower."""
        return other.height <= self.height and self.tower[other.height] is other

    def _remember(self, key: Hashable, number: AlgebraicNumber) -> None:
        """Keep a number of this field or of an extension, without keeping the extension alive."""
        number.ring.found[key] = number
        if number.ring is not self:
            self._extensions.shared(NumberField, key, lambda: number.ring)

    def _found_from_here(self, key: Hashable) -> AlgebraicNumber | None:
        if key in self.found:
            return self.found[key]
        extension = self._extensions.get(NumberField, key)
        return None if extension is None else extension.found[key]

    def recall(self, key: Hashable) -> AlgebraicNumber | None:
        """A number found earlier under this key, here or lower in the tower."""
        number = self._found_from_here(key)
        if number is not None:
            return number
        for field in reversed(self.tower[:-1]):
            number = field._found_from_here(key)
            if number is not None and self.is_built_on(number.ring):
                return self._lift(number)
        return None

    def embedding_of(self, other: NumberField) -> Homomorphism:
        """The inclusion of `other` in the least extension of this field that contains it."""
        if other.height > self.height and other.is_built_on(self):
            return other.embedding_of(other)
        images = self._embeddings.get(other._identity)
        if images is None:
            inclusion = self._new_embedding(other)
            # Without its source, the entry lasts only as long as something else needs `other`.
            images = inclusion.target, inclusion.images, inclusion._monomials
            self._embeddings[other._identity] = images
            inclusion.target._embeddings[other._identity] = images
        return Homomorphism(other, *images)

    def _new_embedding(self, other: NumberField) -> Homomorphism:
        from algebra.rings.numbers.adjoining import extend_homomorphism

        if self.is_built_on(other):
            return Homomorphism(other, self, self.generators[: other.height])
        return extend_homomorphism(self.embedding_of(other.tower[-2]), other, other.roots[0])

    def _join(self, other: Ring) -> NumberField:
        assert isinstance(other, NumberField)
        larger, smaller = (self, other) if self.degree >= other.degree else (other, self)
        return larger if larger.is_built_on(smaller) else larger.embedding_of(smaller).target

    def _lift(self, element: Element) -> AlgebraicNumber:
        assert isinstance(element, AlgebraicNumber)
        image = element.lowest()
        if not self.is_built_on(image.ring):
            image = self.embedding_of(image.ring)(image).lowest()
            if not self.is_built_on(image.ring):
                raise self._lacks(element)
        return AlgebraicNumber(self, self._project(image.poly))

    @cached_property
    def conjugation(self) -> Homomorphism:
        """Complex conjugation, into the least extension that is closed under it."""
        from algebra.rings.numbers.adjoining import conjugation_of

        return conjugation_of(self) if self.height else Homomorphism(self, self, ())

    @property
    def closure(self) -> NumberField:
        """The least extension that is closed under complex conjugation."""
        return self.conjugation.target


def _rationals() -> NumberField:
    return RATIONALS


def _restored(minimal: Sequence[AlgebraicNumber], root: Root, presentation: Hashable) -> NumberField:
    """A field from a pickle. Numbers that arrive one by one share it, so they combine without any search."""
    return minimal[0].ring._extensions.shared(NumberField, presentation, lambda: NumberField(minimal, root))


class Homomorphism:
    """A map of number fields, given by the images of the generators, oldest first. Call it on a number."""

    def __init__(
        self,
        source: NumberField,
        target: NumberField,
        images: Sequence[AlgebraicNumber],
        known_monomials: dict[Monomial, AlgebraicNumber] | None = None,
    ) -> None:
        self.source = source
        self.target = target
        self.images = tuple(map(target.lift, images))
        self._monomials = {} if known_monomials is None else known_monomials

    def __repr__(self) -> str:
        pairs = zip(self.source.generators, self.images, strict=True)
        images = ", ".join(f"{generator} -> {image}" for generator, image in pairs)
        return f"<map from {self.source} to {self.target}: {images or '1 -> 1'}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Homomorphism):
            return NotImplemented
        if self.source != other.source or self.target != other.target:
            return False
        return all(self(generator) == other(generator) for generator in self.source.generators)

    def __hash__(self) -> int:
        return hash((self.source, self.target))

    def of_monomial(self, monomial: Monomial) -> AlgebraicNumber:
        """The image of the basis element with these exponents."""
        if monomial not in self._monomials:
            product = self.target.one
            for image, exponent in zip(reversed(self.images), monomial, strict=True):
                if exponent:
                    product *= image**exponent
            self._monomials[monomial] = product
        return self._monomials[monomial]

    def __call__(self, element: AlgebraicNumber) -> AlgebraicNumber:
        total = self.target.zero.poly
        for monomial, coefficient in self.source.lift(element).terms():
            total = total + self.of_monomial(monomial).poly * coefficient
        return AlgebraicNumber(self.target, total)


RATIONALS = NumberField()
