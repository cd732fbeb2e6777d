"""Exact scalars as polynomials in a few named numbers, whose relations a reader can check by hand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from algebra.deadline import check_time
from algebra.errors import quoted, shortened
from algebra.expressions import tree
from algebra.expressions.limits import LEAN_DEGREE
from algebra.expressions.printing import to_text
from algebra.rings.base import Ring, common_ring
from algebra.rings.functions.function_fields import FunctionField, RationalFunction
from algebra.rings.functions.indeterminates import Indeterminate, Role
from algebra.rings.functions.square_roots import (
    SquareRootElement,
    SquareRootRing,
    indeterminates_of,
    is_evidently_non_negative,
    without_roots,
)
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.scalars import Scalar
from proofs.lean import terms
from proofs.lean.document import NothingToExportError
from proofs.lean.names import Names
from proofs.lean.terms import Term

_LONGEST_MEANING = 300
_LONGEST_RADICAND = 12


class DenominatorError(NothingToExportError):
    """A scalar divides by a function of the parameters, and so is no polynomial in the generators."""


@dataclass(frozen=True)
class Generator:
    """Its power of this `degree` is `power`. A free one, such as a parameter, has degree 0 and power 1."""

    name: str
    meaning: str
    degree: int
    power: fmpq_mpoly
    conjugate: fmpq_mpoly


def remainder(poly: fmpq_mpoly, relations: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    """The relations are monic, each in its own generator, and the newest comes first."""
    check_time()
    for relation in relations:
        poly %= relation
    return poly


def require_complex(ring: Ring) -> None:
    if not isinstance(without_roots(ring), NumberField | FunctionField):
        raise NothingToExportError(
            f"the entries lie in {shortened(ring)}.",
            "Matrices are exported over number fields, with or without parameters.",
        )


def _constants_of(ring: Ring) -> NumberField:
    base = without_roots(ring)
    if isinstance(base, FunctionField):
        return base.constants
    assert isinstance(base, NumberField)
    return base


def _quickest_order(field: NumberField) -> list[int]:
    """Its generators, each after those in its relation. Lean multiplies fastest with high degrees first."""
    degrees = [len(step.minimal) - 1 for step in field.tower[1:]]
    needs = []
    for place, generator in enumerate(field.generators):
        exponents = (generator ** degrees[place]).poly.degrees()[::-1]
        needs.append({k for k in range(place) if exponents[k] > 0})
    order: list[int] = []
    while ready := [k for k in range(field.height) if k not in order and needs[k].issubset(order)]:
        order.append(max(ready, key=degrees.__getitem__))
    return order


def _wish_for(root: tree.Node) -> str:
    """A name that suggests the number."""
    if root is tree.IMAGINARY_UNIT:
        return "i"
    if isinstance(root, tree.RootOf) and root.label:
        return root.label
    if isinstance(root, tree.Call) and root.function == "sqrt":
        radicand = to_text(root.argument)
        if radicand.isdecimal() and len(radicand) <= _LONGEST_RADICAND:
            return f"sqrt{radicand}"
    return "ζ" if isinstance(root, tree.Call) and root.function == "exp" else "r"


class Generators:
    """Named numbers in which all the `values` are polynomials, as are their own conjugates. One is i.

    `members` is in the order in which they are introduced: the algebraic numbers, the parameters, the cosine
    and sine of each angle, and square roots of functions. Each one's relation uses only those before it. The
    variables of `context` are in the opposite order. One that equals a value of `named` takes its name.

    >>> from algebra import exact
    >>> generators = Generators([exact("sqrt(2)*exp(I*t)")], Names())
    >>> [member.name for member in generators.members]
    ['i', 'sqrt2', 'cos_t', 'sin_t']
    >>> print(generators.term(exact("exp(-I*t)/sqrt(2)")))
    (sqrt2*cos_t - i*sqrt2*sin_t)/2
    """

    def __init__(
        self, values: Iterable[Scalar], names: Names, named: Mapping[str, Scalar] | None = None
    ) -> None:
        rings = [value.ring for value in values]
        for ring in rings:
            require_complex(ring)
        ring = common_ring([imaginary_unit().ring, *rings])
        self.ring = common_ring([ring, _constants_of(ring).closure])
        self._constants = _constants_of(self.ring)
        self._indeterminates = indeterminates_of(self.ring)
        self._radicands = self.ring.radicands if isinstance(self.ring, SquareRootRing) else ()
        self._names = names
        names.keep(self.ring.parameters)

        counts = [self._constants.height]
        counts += [2 if each.is_angle else 1 for each in self._indeterminates]
        counts += [1 if is_evidently_non_negative(x) else 2 for x in self._radicands]
        LEAN_DEGREE.enforce(
            self._constants.degree << sum(counts[1 + len(self._indeterminates) :]), str(self.ring)
        )
        self.context = fmpq_mpoly_ctx.get(("x", sum(counts)), "lex")
        self._variables = self.context.gens()[::-1]
        self._order = _quickest_order(self._constants)
        self._of_constants = [self._variables[self._order.index(k)] for k in reversed(range(counts[0]))]
        self.members: list[Generator] = []
        self.relations: list[fmpq_mpoly] = []
        # For each indeterminate, itself and, if it is exp(i t), its inverse.
        self._of_indeterminates: list[tuple[fmpq_mpoly, fmpq_mpoly]] = []
        self._of_roots: list[fmpq_mpoly] = []
        self.cosines: list[int] = []
        self.complex_parameters: list[int] = []

        self._add_constants(named or {})
        for each in self._indeterminates:
            self._add_indeterminate(each)
        for radicand in self._radicands:
            self._add_root(radicand)

    def _add(
        self, name: str, meaning: str, conjugate: fmpq_mpoly, degree: int = 0, power: fmpq_mpoly | None = None
    ) -> None:
        if power is None:
            power = self.context.constant(1)
        else:
            self.relations.insert(0, self._variables[len(self.members)] ** degree - power)
        self.members.append(Generator(name, shortened(meaning, _LONGEST_MEANING), degree, power, conjugate))

    def _add_constants(self, named: Mapping[str, Scalar]) -> None:
        field = self._constants
        roots = [root.node for root in reversed(field.roots)]
        for place in self._order:
            step, number, root = field.tower[place + 1], field.generators[place], roots[place]
            own = [
                name for name, value in named.items() if value == number and root is not tree.IMAGINARY_UNIT
            ]
            name = self._names[own[0]] if own else self._names.numbered(_wish_for(root))
            degree = len(step.minimal) - 1
            power = self._of_number(number**degree)
            meaning = "the imaginary unit" if root is tree.IMAGINARY_UNIT else to_text(root, labels=False)
            self._add(name, meaning, self._of_number(number.conjugate()), degree, power)

    def _add_indeterminate(self, each: Indeterminate) -> None:
        place = len(self.members)
        variable = self._variables[place]
        if each.is_angle:
            cosine, sine = variable, self._variables[place + 1]
            angle = to_text(each.node())
            suffix = f"_{each.name}" if angle == each.name else "_"
            self._add(self._names.numbered(f"cos{suffix.rstrip('_')}"), f"cos({angle})", cosine)
            self._add(
                self._names.numbered(f"sin{suffix.rstrip('_')}"), f"sin({angle})", sine, 2, 1 - cosine**2
            )
            self.cosines.append(place)
            i = self._of_number(imaginary_unit())
            self._of_indeterminates.append((cosine + i * sine, cosine - i * sine))
            return
        if each.role is Role.REAL:
            self._add(self._names[each.name], "a real parameter", variable)
        elif each.role is Role.COMPLEX:
            self._add(self._names[each.name], "a complex parameter", self._variables[place + 1])
            self.complex_parameters.append(place)
        else:
            name = self._names.fresh(f"{each.name}_bar")
            self._add(name, f"the conjugate of {each.name}", self._variables[place - 1])
        self._of_indeterminates.append((variable, self.context.constant(0)))

    def _add_root(self, radicand: Scalar) -> None:
        place = len(self.members)
        root = self._variables[place]
        square = self._of_function(radicand)
        meaning = f"a square root of {radicand}"
        self._of_roots.append(root)
        if is_evidently_non_negative(radicand):
            self._add(self._names.numbered("r"), meaning, root, 2, square)
            return
        # Whether such a root is real depends on the parameters, so its conjugate is a generator too.
        conjugate_square = self._of_function(radicand.conjugate())
        self._add(self._names.numbered("r"), meaning, self._variables[place + 1], 2, square)
        self._add(self._names.numbered("r"), "the conjugate of that", root, 2, conjugate_square)

    def _of_number(self, number: AlgebraicNumber) -> fmpq_mpoly:
        return self._constants.lift(number).poly.compose(*self._of_constants, ctx=self.context)

    def _of_function(self, value: Scalar) -> fmpq_mpoly:
        lifted = without_roots(self.ring).lift(value)
        if isinstance(lifted, AlgebraicNumber):
            return self._of_number(lifted)
        assert isinstance(lifted, RationalFunction)
        if not lifted.is_entire():
            raise DenominatorError(
                f"{quoted(value)} divides by a function of the parameters.", "Give them values, with --set."
            )
        images, inverses = zip(*self._of_indeterminates, strict=True)
        above = lifted.numerator.compose(*self._of_constants, *images, ctx=self.context)
        inverse = lifted.denominator.compose(*self._of_constants, *inverses, ctx=self.context)
        return remainder(above * inverse, self.relations)

    def polynomial(self, value: Scalar) -> fmpq_mpoly:
        """In the variables of `context`, reduced by the relations."""
        if (rational := value.as_rational()) is not None:
            return self.context.constant(rational)
        lifted = self.ring.lift(value)
        if not isinstance(lifted, SquareRootElement):
            return self._of_function(value)
        total = self.context.constant(0)
        for subset, coefficient in lifted.parts.items():
            part = self._of_function(coefficient)
            for place, root in enumerate(self._of_roots):
                if subset >> place & 1:
                    part *= root
            total += part
        return total

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]

    @property
    def are_algebraic(self) -> bool:
        return not self._indeterminates

    @property
    def shared_parameters(self) -> list[str]:
        """Those that give rise to generators which are taken as independent, as t does to t and cos(t)."""
        counts = Counter(each.name for each in self._indeterminates if not each.is_complex)
        return [name for name, count in counts.items() if name and count > 1]

    def written(self, poly: fmpq_mpoly) -> Term:
        return terms.polynomial(poly, [Term(name) for name in reversed(self.names)])

    def term(self, value: Scalar) -> Term:
        return self.written(self.polynomial(value))
