"""Number fields embedded in the complex numbers, as towers of simple extensions.

An element is a rational polynomial in the generators, reduced by their minimal polynomials. Each of those
is irreducible over the field below, so an element is zero exactly when its polynomial is.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import acb, ctx, fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from algebra.deadline import check_time
from algebra.errors import InputError, NotInvertibleError, quoted
from algebra.expressions import tree
from algebra.expressions.printing import to_text
from algebra.rings.base import Ring, Scalar

Monomial = tuple[int, ...]


def rising_precision() -> Iterator[int]:
    """Bit counts for a ball computation that is known to settle."""
    for step in itertools.count():
        check_time()
        yield 64 << step


def refined(enclosure: Callable[[], acb], bits: int) -> acb:
    """A ball whose radius is at most 2**-bits of its modulus."""
    for precision in rising_precision():
        with ctx.workprec(bits + precision):
            if (ball := enclosure()).is_finite() and ball.rel_accuracy_bits() > bits:
                break
    return ball


@dataclass(frozen=True, eq=False)
class Root:
    """One particular complex number: how it prints, and a ball round it at the working precision.

    `rebuild` finds it over another field, where that is quicker than factoring its polynomial.
    """

    node: tree.Node
    ball: Callable[[], acb]
    rebuild: Callable[[NumberField], AlgebraicNumber] | None = None


class NumberField(Ring):
    """A subfield of the complex numbers of finite degree. Build one with `number_field`."""

    level = 0
    is_field = True

    def __init__(self, minimal: Sequence[AlgebraicNumber] = (), root: Root | None = None) -> None:
        parent: NumberField | None = minimal[0].ring if minimal else None
        self.minimal = tuple(minimal)
        self.tower: tuple[NumberField, ...] = (*parent.tower, self) if parent else (self,)
        self.height = len(self.tower) - 1
        self.degree: int = parent.degree * (len(minimal) - 1) if parent else 1
        # Variables, roots, relations and exponents all list the newest generator first.
        self.roots: tuple[Root, ...] = (root, *parent.roots) if parent and root else ()
        self.context: Any = fmpq_mpoly_ctx.get(tuple(f"g{k}" for k in range(self.height, 0, -1)), "lex")
        self.relations: list[Any] = []
        if parent:
            powers = (self._project(c.poly) * self.context.gen(0) ** k for k, c in enumerate(minimal))
            self.relations = [sum(powers), *map(self._project, parent.relations)]
        self.found: dict[Hashable, AlgebraicNumber] = {}
        self._embeddings: dict[NumberField, Homomorphism] = {}
        self._balls: dict[tuple[int, Monomial], acb] = {}
        self._products: dict[Monomial, list[tuple[Monomial, Any]]] = {}

    def _project(self, poly: Any) -> Any:
        return poly.project_to_context(self.context)

    def __repr__(self) -> str:
        names = ["i" if root.node is tree.IMAGINARY_UNIT else to_text(root.node) for root in self.roots]
        return f"Q({', '.join(reversed(names))})" if names else "Q"

    @property
    def name(self) -> str:
        """A form that `number_field` reads."""
        nodes = [root.node for root in reversed(self.roots)]
        if len(nodes) == 1 and isinstance(nodes[0], tree.RootOf) and nodes[0].label:
            return to_text(nodes[0].polynomial)
        return f"Q({', '.join(to_text(node, labels=False) for node in nodes)})" if self.names else repr(self)

    @property
    def names(self) -> dict[str, Any]:
        labels = (getattr(root.node, "label", "") for root in reversed(self.roots))
        return {label: generator for label, generator in zip(labels, self.generators, strict=True) if label}

    def tree_of(self, value: object) -> tree.Node:
        node = super().tree_of(value)
        labels = [root.node.label for root in self.roots if isinstance(root.node, tree.RootOf)]
        for name in (x.name for x in tree.names([node])):
            if labels.count(name) > 1:
                raise InputError(
                    f"{quoted(name)} names the generators of two fields that have been combined.",
                    "Write the polynomials of the two fields in different variables.",
                )
        return node

    def from_coordinates(self, coordinates: Sequence[Any]) -> AlgebraicNumber:
        return self.from_terms(dict(zip(self.monomials, coordinates, strict=True)))

    def reduce(self, poly: Any) -> AlgebraicNumber:
        for relation in self.relations:
            check_time()
            poly %= relation
        return AlgebraicNumber(self, poly)

    def rational(self, value: fmpq | int) -> AlgebraicNumber:
        return AlgebraicNumber(self, self.context.constant(value))

    def from_terms(self, terms: dict[Monomial, Any]) -> AlgebraicNumber:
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
        return tuple(self.from_terms({monomial: 1}) for monomial in self.monomials)

    @cached_property
    def has_integral_relations(self) -> bool:
        return all(c.q == 1 for relation in self.relations for c in relation.coeffs())

    def reduced_monomial(self, exponents: Monomial) -> list[tuple[Monomial, Any]]:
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

    def is_built_on(self, other: NumberField) -> bool:
        return other.height <= self.height and self.tower[other.height] is other

    def recall(self, key: Hashable) -> AlgebraicNumber | None:
        """A number found earlier under this key, here or lower in the tower."""
        if key in self.found:
            return self.found[key]
        for field in reversed(self.tower[:-1]):
            if key in field.found and self.is_built_on(field.found[key].ring):
                return self._lift(field.found[key])
        return None

    def embedding_of(self, other: NumberField) -> Homomorphism:
        """The inclusion of `other` in the least extension of this field that contains it."""
        if other not in self._embeddings:
            from algebra.rings.numbers.adjoining import extend_homomorphism

            if self.is_built_on(other):
                images = self.generators[: other.height]
                self._embeddings[other] = Homomorphism(other, self, images)
            else:
                below = self.embedding_of(other.tower[-2])
                inclusion = extend_homomorphism(below, other, other.roots[0])
                self._embeddings[other] = inclusion.target._embeddings[other] = inclusion
        return self._embeddings[other]

    def _join(self, other: Any) -> NumberField:
        larger, smaller = (self, other) if self.degree >= other.degree else (other, self)
        return larger.embedding_of(smaller).target

    def _lift(self, element: AlgebraicNumber) -> AlgebraicNumber:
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


class Homomorphism:
    """A map of number fields, given by the images of the generators, oldest first."""

    def __init__(self, source: NumberField, target: NumberField, images: Sequence[AlgebraicNumber]) -> None:
        self.source, self.target = source, target
        self.images: tuple[AlgebraicNumber, ...] = tuple(target.lift(image) for image in images)
        self._monomials: dict[Monomial, AlgebraicNumber] = {}

    def of_monomial(self, monomial: Monomial) -> AlgebraicNumber:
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


class AlgebraicNumber(Scalar):
    """An exact complex number. Real ones compare with `<` and have a `sign`."""

    __slots__ = ("poly", "ring")
    ring: NumberField

    def __init__(self, field: NumberField, reduced: Any) -> None:
        self.ring, self.poly = field, reduced

    def _add(self, other: AlgebraicNumber) -> Any:
        return AlgebraicNumber(self.ring, self.poly + other.poly)

    def _multiply(self, other: AlgebraicNumber) -> Any:
        return self.ring.reduce(self.poly * other.poly)

    def __neg__(self) -> Any:
        return AlgebraicNumber(self.ring, -self.poly)

    def __bool__(self) -> bool:
        return not self.poly.is_zero()

    def _lowered(self) -> None:
        return None

    def as_number(self) -> AlgebraicNumber:
        return self

    def as_rational(self) -> fmpq | None:
        if not self.poly.is_constant():
            return None
        return self.poly.leading_coefficient() if self else fmpq(0)

    def terms(self) -> list[tuple[Monomial, fmpq]]:
        return [(tuple(map(int, monomial)), coefficient) for monomial, coefficient in self.poly.terms()]

    def coordinates(self) -> list[fmpq]:
        """The rational coefficients on the field's basis."""
        vector = [fmpq(0)] * self.ring.degree
        for monomial, coefficient in self.terms():
            vector[self.ring.monomials[monomial]] = coefficient
        return vector

    def lowest(self) -> AlgebraicNumber:
        """The same number in the lowest field of its tower that holds it."""
        unused = sum(1 for _ in itertools.takewhile(lambda degree: degree <= 0, self.poly.degrees()))
        field = self.ring.tower[-1 - unused]
        return AlgebraicNumber(field, self.poly.project_to_context(field.context)) if unused else self

    def size(self) -> tuple[int, int, int]:
        return 1, max((c.height_bits() for c in self.poly.coeffs()), default=0), 0

    def multiplication_matrix(self) -> fmpq_mat:
        """The rational matrix that multiplies a column of coordinates by this number."""
        return fmpq_mat([self._multiply(element).coordinates() for element in self.ring.basis]).transpose()

    def minimal_polynomial(self) -> Any:
        """The monic minimal polynomial over Q, as a FLINT `fmpq_poly`."""
        low = self.lowest()
        if low.ring.height == 1 and low.poly == low.ring.generators[0].poly:
            return fmpq_poly([coefficient.as_rational() for coefficient in low.ring.minimal])
        return low.multiplication_matrix().minpoly()

    def inverse(self) -> Any:
        if not self:
            raise NotInvertibleError("division by zero.")
        if (value := self.as_rational()) is not None:
            return self.ring.rational(1 / value)
        low = self.lowest()
        one = fmpq_mat(low.ring.degree, 1, low.ring.one.coordinates())
        solution = low.multiplication_matrix().solve(one).entries()
        return self.ring.lift(low.ring.from_coordinates(solution))

    def conjugate(self) -> AlgebraicNumber:
        low = self.lowest()
        image = low.ring.conjugation(low)
        result: AlgebraicNumber = self.ring.join(image.ring).lift(image)
        return result

    def ball(self) -> acb:
        """A ball that contains the number, at FLINT's working precision."""
        return sum((self.ring.monomial_ball(monomial) * c for monomial, c in self.terms()), acb(0))

    def accurate_ball(self, bits: int) -> acb:
        return refined(self.ball, bits)

    def is_real(self) -> bool:
        imaginary = self.accurate_ball(32).imag
        return imaginary.is_zero() or (imaginary.contains(0) and self == self.conjugate())

    def sign(self) -> int:
        """-1, 0 or 1. Zero is tested exactly; otherwise a ball that excludes zero gives the sign."""
        if not self.is_real():
            raise InputError(f"{quoted(str(self))} is not real, so it has no sign.")
        return 0 if not self else 1 if self.accurate_ball(8).real > 0 else -1

    def _compare(self, other: Any) -> int:
        difference = (self - other).as_number()
        if difference is None or not self.is_real():
            raise InputError(f"{quoted(str(self))} and {quoted(str(other))} are not both real numbers.")
        return int(difference.sign())

    def __lt__(self, other: Any) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compare(other) >= 0

    def __abs__(self) -> AlgebraicNumber:
        from algebra.rings.numbers.radicals import principal_root

        if self.is_real():
            return self if self.sign() >= 0 else -self
        return principal_root(self * self.conjugate(), 2)

    def node(self) -> tree.Node:
        def term(monomial: Monomial, coefficient: fmpq) -> tree.Node:
            powers = [tree.power(root.node, k) for root, k in zip(self.ring.roots, monomial, strict=True)]
            return tree.multiply(tree.Number(coefficient), *reversed(powers))

        return tree.add(term(*pair) for pair in reversed(self.terms()))


RATIONALS = NumberField()
