"""Rings as presentations, and their elements as lists of terms."""

from __future__ import annotations

import heapq
import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from flint import ctx, fmpq

from algebra.deadline import check_time
from algebra.errors import UndecidedError, quoted
from algebra.rings.base import Element, Ring
from algebra.rings.finite.artin import ArtinElement, ArtinRing
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.functions.conditions import stored_denominators
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.indeterminates import Indeterminate, Role
from algebra.rings.functions.square_roots import SquareRootRing, functions_under
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.complex_roots import complex_roots
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.precision import rising_precision
from algebra.rings.rational_linear import Span
from algebra.rings.scalars import Scalar
from proofs.results import Json

Exponents = tuple[int, ...]
Terms = dict[Exponents, fmpq]
VariableKind = Literal["real", "complex", "unit"]


@dataclass(frozen=True)
class _Variable:
    name: str
    kind: VariableKind
    radians: fmpq | None

    def to_json(self) -> Json:
        radians = None if self.radians is None else str(self.radians)
        return {"name": self.name, "kind": self.kind, "radians": radians}


def _listed(terms: Mapping[Exponents, fmpq]) -> Json:
    return [[str(c), *exponents] for exponents, c in sorted(terms.items()) if c]


class FieldWriter:
    """A number field. Writers of larger rings add variables and relations to it."""

    def __init__(self, field: NumberField = RATIONALS) -> None:
        self.field = absolute(field)
        self.ring: Ring[Scalar] = field
        self.variables: list[_Variable] = []
        self.relations: list[Terms] = []
        self.modulus: str | None = None
        self._known: dict[str, Terms] = {}

    def add_variable(self, name: str, kind: VariableKind = "real", radians: fmpq | None = None) -> None:
        """Names are labels, made plain and distinct here."""
        name = re.sub(r"[^A-Za-z0-9_]", "_", name)[:40].replace("_bar", "bar")
        if not name.isidentifier():
            name = f"v{name}"
        taken = {"y", *(variable.name for variable in self.variables)}
        while name in taken:
            name += "_"
        self.variables.append(_Variable(name, kind, radians))

    def in_field(self, number: Scalar, rest: Exponents = ()) -> Terms:
        """The number times the monomial whose first exponents are `rest`."""
        slots = sum(1 if variable.kind == "real" else 2 for variable in self.variables)
        padding = (0,) * (slots - len(rest))
        return {(k, *rest, *padding): c for k, c in enumerate(self.field.coefficients(number)) if c}

    def terms(self, value: Scalar) -> Terms:
        """Of an element of `ring`."""
        return self.in_field(value)

    def scalar(self, value: Element) -> Json:
        check_time()
        return _listed(self.terms(self.ring.lift(value))) if value else []

    def scalars(self, values: Iterable[Element]) -> Json:
        return [self.scalar(value) for value in values]

    def matrix(self, matrix: Matrix) -> Json:
        return [[self._entry(value) for value in row] for row in matrix.over(self.ring).rows]

    def _entry(self, value: Scalar) -> Json:
        if not isinstance(value, AlgebraicNumber):
            return self.scalar(value)
        check_time()
        # Entries repeat, and printing a number's polynomial is quicker than hashing its value.
        key = str(value.poly)
        if key not in self._known:
            self._known[key] = self.terms(value)
        return _listed(self._known[key])

    def _disc(self) -> tuple[list[fmpq], fmpq] | None:
        """A short centre and radius that single out the generator, if the working precision shows one."""
        own = self.field.generator.ball()
        roots = complex_roots(self.field.polynomial)
        gaps = [abs(z - own).lower().fmpq() for z in roots if not z.overlaps(own)]
        nearest = min(gaps, default=fmpq(1))
        if len(gaps) != len(roots) - 1 or nearest <= 0:
            return None
        radius = fmpq(1, 10)
        while 4 * radius > nearest:
            radius /= 10
        step = radius / 100
        if not own.rad() < step:
            return None
        return [(x.mid().fmpq() / step).floor() * step for x in (own.real, own.imag)], radius

    def _embedding(self) -> Json:
        for precision in rising_precision():
            with ctx.workprec(precision):
                disc = self._disc()
            if disc is not None:
                centre, radius = disc
                break
        return {
            "near": [str(part) for part in centre],
            "radius": str(radius),
            "conjugate": _listed(self.in_field(self.field.generator.conjugate())),
        }

    def presentation(self, embedded: bool = False) -> dict[str, Json]:
        return {
            "polynomial": [str(c) for c in self.field.modulus],
            "embedding": self._embedding() if embedded else None,
            "variables": [variable.to_json() for variable in self.variables],
            "relations": [_listed(relation) for relation in self.relations],
            "modulus": self.modulus,
        }


class _ResidueWriter(FieldWriter):
    ring: IntegersModulo

    def __init__(self, ring: IntegersModulo) -> None:
        super().__init__()
        self.ring = ring
        # Python refuses to print very long integers, and FLINT does not.
        self.modulus = str(fmpq(ring.modulus))

    def terms(self, value: Scalar) -> Terms:
        return {(0,): fmpq(self.ring.lift(value).value)}


def _name_of_angle(angle: Indeterminate) -> str:
    name = f"exp_i_pi_{angle.name}" if angle.role is Role.HALF_TURNS else f"exp_i_{angle.name}"
    if angle.step != 1:
        name += f"_times_{angle.step}".replace("/", "_over_")
    return name


class _FunctionWriter(FieldWriter):
    def __init__(self, ring: FunctionField) -> None:
        super().__init__(ring.constants)
        self.ring = ring
        self.functions = ring
        for each in ring.indeterminates:
            if each.is_angle and each.name:
                self.add_variable(_name_of_angle(each), "unit")
            elif each.is_angle:
                self.add_variable("z", "unit", radians=each.step)
            elif each.role is not Role.CONJUGATE:
                self.add_variable(each.name, "complex" if each.is_complex else "real")

    def terms(self, value: Scalar, roots: Exponents = ()) -> Terms:
        """`roots` are the exponents of the variables that follow this field's."""
        functions = self.functions
        function = functions.lift(value)
        if stored_denominators([function]):
            raise UndecidedError(f"a certificate cannot hold the denominator of {quoted(value)}.")
        (below,) = functions.coefficients(function.denominator)
        terms = Terms()
        for above, number in functions.coefficients(function.numerator).items():
            slots = []
            for each, power in zip(functions.indeterminates, map(operator.sub, above, below), strict=True):
                # A unit has a second exponent, for its inverse.
                slots += [max(power, 0), max(-power, 0)] if each.is_angle else [power]
            terms |= self.in_field(number, (*slots, *roots))
        return terms


class _RootWriter(_FunctionWriter):
    ring: SquareRootRing

    def __init__(self, ring: SquareRootRing) -> None:
        super().__init__(functions_under(ring))
        self.ring = ring
        self.count = len(ring.radicands)
        for _ in ring.radicands:
            self.add_variable("root")
        for k, radicand in enumerate(ring.radicands):
            exponents = tuple(2 if j == k else 0 for j in range(self.count))
            square = super().terms(ring.base.one, exponents)
            self.relations.append(square | super().terms(-radicand))

    def terms(self, value: Scalar, roots: Exponents = ()) -> Terms:
        terms = Terms()
        for subset, part in self.ring.lift(value).parts.items():
            exponents = tuple((subset >> k) & 1 for k in range(self.count))
            terms |= super().terms(part, exponents)
        return terms


def _generators(ring: ArtinRing) -> list[tuple[str, ArtinElement]]:
    if not ring.variables:
        return [(f"r{k}", x) for k, x in enumerate(ring.basis[1:], 1)]
    constants = [(f"c{k}", ring.lift(g)) for k, g in enumerate(ring.constants.generators, 1)]
    return [*constants, *ring.variables.items()]


class _ArtinWriter(FieldWriter):
    """Monomials are tried in lexicographic order, and each dependent one gives a relation (Faugere et al.
    1993).
    """

    ring: ArtinRing

    def __init__(self, ring: ArtinRing) -> None:
        super().__init__()
        self.ring = ring
        named = _generators(ring)
        for name, _ in named:
            self.add_variable(name)
        self.monomials: list[Exponents] = [(0,) * len(named)]
        vectors = [ring.one.coordinates()]
        self.span = Span(vectors)
        leading: list[Exponents] = []
        pending = list(self._reversed_multiples(self.monomials[0]))
        heapq.heapify(pending)
        while pending:
            check_time()
            monomial = heapq.heappop(pending)[::-1]
            if monomial in self.monomials or any(all(map(operator.ge, monomial, lead)) for lead in leading):
                continue
            element = ring.one
            for (_, generator), power in zip(named, monomial, strict=True):
                element *= generator**power
            if self.span.coordinates([element.coordinates()]) is not None:
                leading.append(monomial)
                self.relations.append(self.terms(-element) | {(0, *monomial): fmpq(1)})
                continue
            self.monomials.append(monomial)
            vectors.append(element.coordinates())
            self.span = Span(vectors)
            for multiple in self._reversed_multiples(monomial):
                heapq.heappush(pending, multiple)

    @staticmethod
    def _reversed_multiples(monomial: Exponents) -> Iterable[Exponents]:
        """It times each variable. Reversed, they sort as the format asks, with later exponents first."""
        for k, power in enumerate(monomial):
            multiple = (*monomial[:k], power + 1, *monomial[k + 1 :])
            yield multiple[::-1]

    def terms(self, value: Scalar) -> Terms:
        found = self.span.express([self.ring.lift(value).coordinates()])
        return {(0, *monomial): c for monomial, c in zip(self.monomials, found.entries(), strict=True)}


def writer_for(ring: Ring, embedded: bool = False) -> FieldWriter:
    """With `embedded`, for a ring that is closed under conjugation."""
    match ring:
        case NumberField():
            return FieldWriter(ring.join(ring.closure) if embedded else ring)
        case FunctionField():
            return _FunctionWriter(ring.join(ring.constants.closure) if embedded else ring)
        case SquareRootRing(base=FunctionField() as functions):
            return _RootWriter(ring.join(functions.constants.closure) if embedded else ring)
        case IntegersModulo():
            return _ResidueWriter(ring)
        case ArtinRing():
            return _ArtinWriter(ring)
    raise UndecidedError(f"a certificate cannot hold the ring {ring}.")


def without_denominators(matrices: Sequence[Matrix], real: bool) -> tuple[list[Matrix], str]:
    """The matrices times one non-zero function, which changes no relation; and a word on it for the label."""
    scaled = list(matrices)
    factor: Scalar = RATIONALS.one
    while True:
        parts = (part for matrix in scaled for entry in matrix.entries() for part in entry.components())
        below = stored_denominators(parts)
        if not below:
            return scaled, "" if factor == 1 else f", multiplied by {factor}"
        step = below[0]
        if real and not step.is_real():
            step *= step.conjugate()
        scaled = [matrix * step for matrix in scaled]
        factor *= step
