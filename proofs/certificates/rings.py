"""Rings as presentations, and their elements as lists of terms."""

import heapq
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from flint import ctx, fmpq, fmpq_mat

from algebra.deadline import check_time
from algebra.errors import UndecidedError, quoted
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.functions.conditions import stored_denominators
from algebra.rings.functions.function_fields import FunctionField
from algebra.rings.functions.indeterminates import Role
from algebra.rings.functions.square_roots import SquareRootRing
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import RATIONALS, AlgebraicNumber, NumberField
from algebra.rings.precision import rising_precision
from algebra.rings.rational_linear import Span

Exponents = tuple[int, ...]
Terms = dict[Exponents, fmpq]


class Body(NamedTuple):
    kind: str
    label: str
    ring: dict[str, Any]
    claim: dict[str, Any]


def listed(terms: Mapping[Exponents, Any]) -> list[list[Any]]:
    return [[str(c), *exponents] for exponents, c in sorted(terms.items()) if c]


class FieldWriter:
    """A number field. Writers of larger rings add variables and relations to it."""

    def __init__(self, field: NumberField = RATIONALS) -> None:
        self.field = absolute(field)
        self.ring: Any = field
        self.variables: list[dict[str, Any]] = []
        self.relations: list[Terms] = []
        self.modulus: str | None = None
        self._known: dict[tuple[Any, str], list[list[Any]]] = {}

    def add_variable(self, name: str, kind: str = "real", radians: Any = None) -> None:
        """Names are labels, made plain and distinct here."""
        name = re.sub(r"[^A-Za-z0-9_]", "_", name)[:40].replace("_bar", "bar")
        while name in ("y", *(x["name"] for x in self.variables)) or not name.isidentifier():
            name = f"{name}_" if name.isidentifier() else f"v{name}"
        self.variables.append({"name": name, "kind": kind, "radians": radians and str(radians)})

    @property
    def slots(self) -> int:
        return sum(1 + (x["kind"] != "real") for x in self.variables)

    def in_field(self, number: Any, rest: Exponents = ()) -> Terms:
        padding = (0,) * (self.slots - len(rest))
        return {(k, *rest, *padding): c for k, c in enumerate(self.field.coefficients(number)) if c}

    def terms(self, value: Any) -> Terms:
        return self.in_field(value)

    def scalar(self, value: Any) -> list[list[Any]]:
        check_time()
        return listed(self.terms(self.ring(value))) if value else []

    def matrix(self, matrix: Matrix) -> list[Any]:
        return [list(map(self._entry, row)) for row in matrix.rows]

    def _entry(self, value: Any) -> list[list[Any]]:
        """Entries repeat. Numbers hash alike, so their polynomials' text tells them apart."""
        if not isinstance(value, AlgebraicNumber):
            return self.scalar(value)
        check_time()
        if (key := (value.ring, str(value.poly))) not in self._known:
            self._known[key] = self.scalar(value)
        return list(map(list, self._known[key]))

    def _embedding(self) -> dict[str, Any]:
        generator = self.field.generator
        for precision in rising_precision():
            with ctx.workprec(precision):
                own, roots = generator.ball(), [z for z, _ in self.field.polynomial.numer().complex_roots()]
                gaps = [abs(z - own).lower().fmpq() for z in roots if not z.overlaps(own)]
                radius = fmpq(1, 10)
                while len(gaps) == len(roots) - 1 and 4 * radius > min(gaps, default=1) > 0:
                    radius /= 10
                if len(gaps) == len(roots) - 1 and min(gaps, default=1) > 0 and own.rad() < radius / 100:
                    near = [
                        str((x.mid().fmpq() * 100 / radius).floor() * radius / 100)
                        for x in (own.real, own.imag)
                    ]
                    break
        return {
            "near": near,
            "radius": str(radius),
            "conjugate": listed(self.in_field(generator.conjugate())),
        }

    def presentation(self, embedded: bool = False) -> dict[str, Any]:
        return {
            "polynomial": list(map(str, self.field.modulus)),
            "embedding": self._embedding() if embedded else None,
            "variables": self.variables,
            "relations": list(map(listed, self.relations)),
            "modulus": self.modulus,
        }


class _ResidueWriter(FieldWriter):
    def __init__(self, ring: IntegersModulo) -> None:
        super().__init__()
        self.ring, self.modulus = ring, str(fmpq(ring.modulus))

    def terms(self, value: Any) -> Terms:
        return {(0,): fmpq(value.value)}


class _FunctionWriter(FieldWriter):
    def __init__(self, ring: FunctionField) -> None:
        super().__init__(ring.constants)
        self.ring = self.functions = ring
        for each in ring.indeterminates:
            if each.is_angle:
                step = "" if each.step == 1 else f"_times_{each.step}".replace("/", "_over_")
                name = (
                    f"exp_i_{'pi_' * (each.role is Role.HALF_TURNS)}{each.name}{step}" if each.name else "z"
                )
                self.add_variable(name, "unit", None if each.name else each.step)
            elif each.role is not Role.CONJUGATE:
                self.add_variable(each.name, "complex" if each.is_complex else "real")

    def terms(self, value: Any, roots: Exponents = ()) -> Terms:
        ring, terms = self.functions, Terms()
        if stored_denominators([value]):
            raise UndecidedError(f"a certificate cannot hold the denominator of {quoted(value)}.")
        (below,) = ring.coefficients(value.denominator)
        for above, number in ring.coefficients(value.numerator).items():
            powers = zip(ring.indeterminates, map(int.__sub__, above, below), strict=True)
            slots = (
                slot for each, k in powers for slot in ((max(k, 0), max(-k, 0)) if each.is_angle else (k,))
            )
            terms |= self.in_field(number, (*slots, *roots))
        return terms


class _RootWriter(_FunctionWriter):
    def __init__(self, ring: SquareRootRing) -> None:
        super().__init__(ring.base)
        self.ring, self.count = ring, len(ring.radicands)
        for _ in ring.radicands:
            self.add_variable("root")
        for k, radicand in enumerate(ring.radicands):
            square = super().terms(ring.base.one, tuple(2 * (j == k) for j in range(self.count)))
            self.relations.append(square | super().terms(-radicand))

    def terms(self, value: Any, roots: Exponents = ()) -> Terms:
        terms: Terms = {}
        for subset, part in value.parts.items():
            terms |= super().terms(part, tuple(subset >> k & 1 for k in range(self.count)))
        return terms


class _ArtinWriter(FieldWriter):
    """Monomials are tried in lexicographic order, and each dependent one gives a relation (Faugere et al.
    1993).
    """

    def __init__(self, ring: ArtinRing) -> None:
        super().__init__()
        self.ring, constants = (
            ring,
            {f"c{k}": ring.lift(g) for k, g in enumerate(ring.constants.generators, 1)},
        )
        named = (
            [*constants.items(), *ring.variables.items()]
            if ring.variables
            else [(f"r{k}", x) for k, x in enumerate(ring.basis)][1:]
        )
        for name, _ in named:
            self.add_variable(name)
        self.monomials: list[Exponents] = [(0,) * len(named)]
        self.span, leading, elements = Span([ring.one.coordinates()]), list[Exponents](), [ring.one]
        pending = list(self._multiples(self.monomials[0]))
        heapq.heapify(pending)
        while pending:
            check_time()
            monomial = heapq.heappop(pending)[::-1]
            if monomial in self.monomials or any(all(map(int.__ge__, monomial, lead)) for lead in leading):
                continue
            element = ring.one
            for (_, generator), power in zip(named, monomial, strict=True):
                element *= generator**power
            if self.span.coordinates([element.coordinates()]) is not None:
                leading.append(monomial)
                self.relations.append(self.terms(-element) | {(0, *monomial): fmpq(1)})
                continue
            self.monomials.append(monomial)
            elements.append(element)
            self.span = Span([x.coordinates() for x in elements])
            for multiple in self._multiples(monomial):
                heapq.heappush(pending, multiple)

    @staticmethod
    def _multiples(monomial: Exponents) -> Iterable[Exponents]:
        return (tuple(x + (j == k) for j, x in enumerate(monomial))[::-1] for k in range(len(monomial)))

    def terms(self, value: Any) -> Terms:
        found: fmpq_mat = self.span.coordinates([value.coordinates()])
        return {(0, *monomial): c for monomial, c in zip(self.monomials, found.entries(), strict=True)}


def writer_for(ring: Any, embedded: bool = False) -> FieldWriter:
    """With `embedded`, for a ring that is closed under conjugation."""
    functions = ring.base if isinstance(ring, SquareRootRing) else ring
    if embedded and isinstance(functions, NumberField | FunctionField):
        ring = ring.join((functions if isinstance(functions, NumberField) else functions.constants).closure)
    writers: Any = {
        NumberField: FieldWriter,
        IntegersModulo: _ResidueWriter,
        FunctionField: _FunctionWriter,
        ArtinRing: _ArtinWriter,
    }
    if isinstance(ring, SquareRootRing) and isinstance(functions, FunctionField):
        return _RootWriter(ring)
    if type(ring) not in writers:
        raise UndecidedError(f"a certificate cannot hold the ring {ring}.")
    return writers[type(ring)](ring)


def without_denominators(matrices: Sequence[Matrix], real: bool) -> tuple[list[Matrix], str]:
    """The matrices times one non-zero function, which changes no relation; and a word on it for the label."""
    scaled, factor = list(matrices), RATIONALS.one
    while below := stored_denominators(
        y for matrix in scaled for x in matrix.entries() for y in x.components()
    ):
        step = below[0] * below[0].conjugate() if real and not below[0].is_real() else below[0]
        scaled, factor = [matrix * step for matrix in scaled], factor * step
    return scaled, f", multiplied by {factor}" * (factor != 1)
