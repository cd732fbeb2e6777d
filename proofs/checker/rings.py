"""The ring of a certificate: polynomials over a number field Q[y]/(p), modulo a Groebner basis."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import TypeVar

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from .clock import check_time
from .reading import Data, MalformedError, require
from .variables import VariableKind, read_variables, slot_names

MOST_TERMS = 20_000
Answer = TypeVar("Answer")


def settled(attempt: Callable[[], Answer | None]) -> Answer:
    """Repeat a ball computation at rising precision until it gives something other than None."""
    for step in range(11):
        check_time()
        with ctx.workprec(128 << step):
            answer = attempt()
        if answer is not None:
            return answer
    raise MalformedError("a comparison is past the limit of 131,072 bits.")


def settled_sign(ball: Callable[[], arb]) -> int:
    """The sign of a real number that is not zero."""

    def attempt() -> int | None:
        value = ball()
        if value.contains(0):
            return None
        return 1 if value > 0 else -1

    return settled(attempt)


class Scalar:
    """A polynomial in normal form, so it is zero exactly when it has no terms."""

    def __init__(self, ring: Ring, poly: fmpq_mpoly) -> None:
        self.ring = ring
        self.poly = poly

    def __add__(self, other: Scalar) -> Scalar:
        return self.ring.linear(self.poly + other.poly)

    def __sub__(self, other: Scalar) -> Scalar:
        return self.ring.linear(self.poly - other.poly)

    def __mul__(self, other: Scalar) -> Scalar:
        terms = len(self.poly) * len(other.poly)
        self.ring.data.expect(terms <= 250 * MOST_TERMS, "a product has too many terms")
        return self.ring.reduced(self.poly * other.poly)

    def __bool__(self) -> bool:
        return not self.poly.is_zero()

    def __str__(self) -> str:
        return self.text(if_long="(as given)")

    def text(self, if_long: str) -> str:
        text = str(self.poly)
        return text if len(text) <= 100 else if_long

    def terms(self) -> list[tuple[tuple[int, ...], fmpq]]:
        """Exponents in the certificate's order, with that of y first."""
        return [(tuple(map(int, reversed(exponents))), c) for exponents, c in self.poly.terms()]

    def is_constant(self) -> bool:
        """Whether it lies in the number field."""
        return not any(any(exponents[1:]) for exponents, _ in self.terms())

    def is_real(self) -> bool:
        return not self - self.star()

    def star(self) -> Scalar:
        if self.ring.conjugation is None:
            raise self.ring.data.malformed("this claim needs an embedding")
        degrees = self.poly.degrees()
        for slot, name in self.ring.never_real.items():
            require(degrees[slot] <= 0, f"the relations let {name} be real")
        return self.ring.conjugation(self)

    def ball(self) -> acb:
        """The value at the ring's sample point."""
        point = self.ring.point()
        total = acb(0)
        for exponents, coefficient in self.terms():
            check_time()
            total += math.prod((x**k for x, k in zip(point, exponents, strict=True)), start=acb(coefficient))
        return total

    def sign(self) -> int:
        """For a real number."""
        if not self:
            return 0
        return settled_sign(lambda: self.ball().real)


class Substitution:
    """The homomorphism that sends y and the variables to some scalars."""

    def __init__(self, images: Sequence[Scalar]) -> None:
        self.ring = images[0].ring
        self.powers = [[self.ring.one, image] for image in images]

    def __call__(self, scalar: Scalar) -> Scalar:
        total = self.ring.zero
        for exponents, coefficient in scalar.terms():
            term = self.ring.constant(coefficient)
            for powers, exponent in zip(self.powers, exponents, strict=True):
                while len(powers) <= exponent:
                    powers.append(powers[-1] * powers[1])
                if exponent:
                    term = term * powers[exponent]
            total += term
        return total


def _roots(polynomial: fmpq_poly | fmpz_poly) -> list[acb]:
    # FLINT's stubs leave out the multiplicities that come with the roots.
    found: list[tuple[acb, int]] = polynomial.complex_roots()  # type: ignore[assignment]
    return [root for root, _ in found]


def _read_field(data: Data) -> fmpz_poly:
    polynomial = fmpz_poly([c.whole() for c in data.items(2, 129)])
    data.expect(polynomial.degree() > 0 and polynomial.leading_coefficient() == 1, "it must be monic")
    multiplicities = [count for _, count in polynomial.factor()[1]]
    require(multiplicities == [1], "the field's polynomial is irreducible")
    return polynomial


class Ring:
    """`basis` has the field's polynomial, the units' relations and then the given `relations`, all monic."""

    def __init__(self, data: Data) -> None:
        self.data = data
        polynomial, embedding, variables, relations, modulus = data.fields(
            "polynomial", "embedding", "variables", "relations", "modulus"
        )
        self.polynomial = _read_field(polynomial)
        self.variables = read_variables(variables)
        names = slot_names(self.variables)
        # FLINT's order puts its first variable highest, and ours the last.
        self.context = fmpq_mpoly_ctx.get(tuple(reversed(names)), "lex")
        self.modulus = self._read_modulus(modulus, has_relations=bool(relations.value))
        self.relations = [self._polynomial(x) for x in relations.items(0, 200)]
        self.is_domain = not (self.relations or self.modulus)
        self.is_number_field = self.is_domain and not self.variables

        require(not any(x.is_zero() for x in self.relations), "every relation has a term")
        self.basis = self._implied_relations() + [x / x.leading_coefficient() for x in self.relations]
        self._require_groebner_basis()
        self._keep_the_angle_free()
        self.zero = self.constant(0)
        self.one = self.constant(1)
        require(bool(self.one), "the ring has more than one element")
        self.generators = [self.reduced(self._generator(name)) for name in names]

        self.conjugation: Substitution | None = None
        self.never_real: dict[int, str] = {}
        self._points: dict[int, list[acb]] = {}
        if embedding:
            self._embed(embedding)

    @property
    def is_embedded(self) -> bool:
        return self.conjugation is not None

    def roots(self) -> list[acb]:
        """Disjoint balls round the roots of the field's polynomial."""
        return _roots(self.polynomial)

    def _generator(self, name: str) -> fmpq_mpoly:
        return self.context.gen(self.context.variable_to_index(name))

    def _read_modulus(self, data: Data, has_relations: bool) -> int:
        if not data:
            return 0
        modulus = data.whole()
        stands_alone = self.polynomial.coeffs() == [0, 1] and not self.variables and not has_relations
        is_valid = modulus % 2 == 1 and modulus > 1 and stands_alone
        data.expect(is_valid, "it must be odd, above 1, and stand alone")
        return modulus

    def _implied_relations(self) -> list[fmpq_mpoly]:
        y = self._generator("y")
        terms = (y**k * c for k, c in enumerate(self.polynomial.coeffs()))
        implied = [sum(terms, self.context.constant(0))]
        for variable in self.variables:
            if variable.kind is VariableKind.UNIT:
                unit, inverse = map(self._generator, variable.slots)
                implied.append(unit * inverse - 1)
        return implied

    def _require_groebner_basis(self) -> None:
        """Buchberger's criterion makes normal forms unique."""
        for f, g in combinations(self.basis, 2):
            check_time()
            first, second = (self.context.from_dict({x.monomial(0): 1}) for x in (f, g))
            common = first.gcd(second)
            if not common.is_one():
                remainder = self.reduced(f * (second / common) - g * (first / common))
                require(not remainder, "the relations are a Groebner basis")

    def _keep_the_angle_free(self) -> None:
        """The ring is then a free module over the powers of exp(ri), so it holds that very number."""
        for variable in self.variables:
            if variable.is_angle:
                slots = list(map(self.context.variable_to_index, variable.slots))
                require(
                    not any(x.monomial(0)[slot] for x in self.relations for slot in slots),
                    f"the relations leave exp({variable.radians} i) free, as a transcendental number must be",
                )

    def _find_variables_that_are_never_real(self) -> None:
        """Those whose polynomial over Q has no real root. The ring may hold them, but not conjugate them."""
        real_names = [variable.name for variable in self.variables if variable.kind is VariableKind.REAL]
        for name in real_names:
            slot = self.context.variable_to_index(name)
            for relation in self.relations:
                check_time()
                if sum(relation.degrees()) == relation.degrees()[slot]:
                    terms = {exponents[slot]: c for exponents, c in relation.terms()}
                    polynomial = fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)])
                    if not any(root.imag.is_zero() for root in _roots(polynomial)):
                        self.never_real[slot] = name

    def _embed(self, data: Data) -> None:
        near, radius, conjugate = data.fields("near", "radius", "conjugate")
        self.near = [x.rational() for x in near.items(2)]
        self.radius = radius.rational()
        image = self.scalar(conjugate)
        require(image.is_constant(), "the conjugate of y lies in the field")
        mirrored = [slot for variable in self.variables for slot in reversed(variable.slots)]
        self.conjugation = Substitution([image, *(self.reduced(self._generator(x)) for x in mirrored)])
        require(
            not any(self.conjugation(Scalar(self, x)) for x in [self.basis[0], *self.relations]),
            "conjugation respects the field's polynomial and the relations",
        )

        def same_root() -> bool | None:
            # Both are roots, so each is the only one that its ball meets.
            roots = self.roots()
            first, second = (
                [k for k, root in enumerate(roots) if root.overlaps(z)]
                for z in (image.ball(), self.point()[0].conjugate())
            )
            return first == second if len(first) == len(second) == 1 else None

        require(settled(same_root), "the given conjugate of y is its complex conjugate")
        self._find_variables_that_are_never_real()

    def point(self) -> list[acb]:
        """y, then values for the variables. What is not zero here is not zero generically."""
        precision = ctx.prec

        def roots_in_disc() -> list[acb] | None:
            if ctx.prec < precision:
                return None
            distances = [(abs(root - acb(*self.near)), root) for root in self.roots()]
            if any(distance.overlaps(arb(self.radius)) for distance, _ in distances):
                return None
            return [root for distance, root in distances if distance < self.radius]

        if precision not in self._points:
            point = settled(roots_in_disc)
            require(len(point) == 1, "the embedding's disc holds exactly one root")
            for position, variable in enumerate(self.variables):
                point += variable.sample(position)
            self._points[precision] = point
        return self._points[precision]

    def reduced(self, poly: fmpq_mpoly) -> Scalar:
        if self.modulus:
            check_time()
            value = sum(poly.coeffs(), fmpq(0))
            self.data.expect(value.q == 1, "a residue must be a whole number")
            return Scalar(self, self.context.constant(value.p % self.modulus))
        before = None
        while before is None or poly != before:
            before = poly
            for relation in self.basis:
                check_time()
                poly = poly % relation
        return Scalar(self, poly)

    def linear(self, poly: fmpq_mpoly) -> Scalar:
        """A combination of normal forms is one, unless there is a modulus."""
        return self.reduced(poly) if self.modulus else Scalar(self, poly)

    def constant(self, value: int | fmpq) -> Scalar:
        return self.reduced(self.context.constant(value))

    def _polynomial(self, data: Data) -> fmpq_mpoly:
        slots = self.context.nvars()
        listed = data.items(0, MOST_TERMS)
        terms: dict[tuple[int, ...], fmpq] = {}
        for term in listed:
            written, *powers = term.items(1 + slots)
            coefficient = written.rational()
            exponents = tuple(x.integer(0, 10_000) for x in powers)
            terms[exponents[::-1]] = coefficient
        data.expect(len(terms) == len(listed), "a monomial appears twice")
        return self.context.from_dict(terms)

    def scalar(self, data: Data) -> Scalar:
        poly = self._polynomial(data)
        leading = [x.monomial(0) for x in self.basis]
        for monomial in poly.monoms():
            check_time()
            reducible = any(all(j >= k for j, k in zip(monomial, lead, strict=True)) for lead in leading)
            data.expect(not reducible, "it is not in normal form")
        return self.reduced(poly)
