"""The hypotheses on generators, and the arithmetic that Lean does under them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from flint import fmpq, fmpq_mat, fmpq_mpoly

from algebra.rings.numbers.radicals import imaginary_unit
from proofs.lean import terms
from proofs.lean.document import Theorem, comment, fixed, listed, wrapped
from proofs.lean.generators import Generator, Generators, remainder
from proofs.lean.terms import Term, common_denominator

# What the statements call by these names, a user's name must not hide.
RESERVED = ("K", "Scalars", "conj", "Constants", "Sample", "Formula", "Equations", "List", "Nat")
LEMMAS = ("Polynomials", "Formulas", "Roots", "Model")
_SAMPLES = 8


def _horner(coefficients: Mapping[tuple[int, ...], fmpq]) -> str:
    """Whole coefficients, by their exponents, as a `Poly`."""
    if not coefficients:
        return ".zero"
    if not any(map(any, coefficients)):
        (constant,) = coefficients.values()
        return f"(.const {constant})" if constant > 0 else f"(.const ({constant}))"
    top = max(exponents[0] for exponents in coefficients)
    layers = [{key[1:]: c for key, c in coefficients.items() if key[0] == k} for k in range(top + 1)]
    text = _horner(layers[top])
    if any(map(any, layers[top])):
        text = f"(.horner {text} .zero)"
    for layer in reversed(layers[:top]):
        text = f"(.horner {_horner(layer)} {text})"
    return text


class Tower:
    """The generators under one list of hypotheses, which the statement calls `name`.

    A sample has `members` of its own, in which each parameter has a value.
    Lean's polynomials have whole coefficients. So its variables are the generators times their `scales`.
    """

    def __init__(self, generators: Generators, members: Sequence[Generator] = ()) -> None:
        self.generators = generators
        self._is_sample = bool(members)
        self.name = "Sample" if members else "Constants"
        self.members = list(members or generators.members)
        self._context = generators.context
        self._variables = self._context.gens()
        self._newest_first = self.members[::-1]
        pairs = zip(self._variables, self._newest_first, strict=True)
        self._relations = [x**member.degree - member.power for x, member in pairs if member.degree]
        self._scales = [fmpq(1)] * len(self.members)
        for place in reversed(range(len(self.members))):
            self._scales[place] = common_denominator(self._scaled(self._newest_first[place].power))
        self._inverses: dict[str, fmpq_mpoly | None] = {}
        self._literals: dict[str, str] = {}

    def samples(self) -> Iterator[Tower]:
        """The same generators at particular values of the parameters."""
        generators = self.generators
        i = generators.polynomial(imaginary_unit())
        for attempt in range(_SAMPLES):
            values: dict[int, fmpq | fmpq_mpoly] = {}
            for count, place in enumerate(k for k, member in enumerate(self.members) if not member.degree):
                t = fmpq(2 + attempt + (2 * attempt + 1) * count ** (1 + attempt // 2))
                if place in generators.cosines:
                    values |= {place: (t * t - 1) / (t * t + 1), place + 1: 2 * t / (t * t + 1)}
                elif place in generators.complex_parameters:
                    values |= {place: t + (count + 1) * i, place + 1: t - (count + 1) * i}
                else:
                    values.setdefault(place, t)
            members = list(self.members)
            for place, value in values.items():
                members[place] = replace(members[place], degree=1, power=self._context.constant(0) + value)
            yield Tower(generators, members)

    def reduced(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return remainder(poly, self._relations)

    def conjugate(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return self.reduced(poly.compose(*(member.conjugate for member in self._newest_first)))

    def inverse(self, poly: fmpq_mpoly) -> fmpq_mpoly | None:
        """Of a reduced polynomial in algebraic generators. None if it is no unit."""
        if poly.is_zero():
            return None
        leading = poly.leading_coefficient()
        key = str(poly / leading)
        if key not in self._inverses:
            self._inverses[key] = self._solved(poly / leading)
        inverse = self._inverses[key]
        return None if inverse is None else inverse / leading

    def _solved(self, poly: fmpq_mpoly) -> fmpq_mpoly | None:
        # The inverse needs no generator that is newer than all of those in the polynomial.
        unused = sum(1 for _ in itertools.takewhile(lambda degree: degree <= 0, poly.degrees()))
        ranges = [range(1 if k < unused else x.degree) for k, x in enumerate(self._newest_first)]
        monomials = list(itertools.product(*ranges))
        columns = [self.reduced(poly * self._context.from_dict({key: 1})).to_dict() for key in monomials]
        matrix = fmpq_mat([[column.get(key, 0) for column in columns] for key in monomials])
        one = fmpq_mat([[int(not any(key))] for key in monomials])
        try:
            solution = matrix.solve(one).entries()
        except ZeroDivisionError:
            return None
        return self._context.from_dict(dict(zip(monomials, solution, strict=True)))

    def _scaled(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.compose(*(x / scale for x, scale in zip(self._variables, self._scales, strict=True)))

    def _literal(self, whole: fmpq_mpoly) -> str:
        """The name of a `Poly`. Each is written once, in `definitions`."""
        text = _horner(whole.to_dict())
        if whole.is_constant():
            return text
        return self._literals.setdefault(text, f"p{len(self._literals)}")

    def multiple(self, poly: fmpq_mpoly) -> str:
        """A positive multiple of it, as a `Poly`."""
        scaled = self._scaled(poly)
        return self._literal(scaled * common_denominator(scaled))

    def formula(self, poly: fmpq_mpoly) -> str:
        """As a `Formula` that is multiplied out."""
        scaled = self._scaled(poly)
        denominator = common_denominator(scaled)
        numerator = f".poly {self._literal(scaled * denominator)}"
        return numerator if denominator == 1 else f".div ({numerator}) (.number {denominator})"

    def _rule(self, place: int) -> str:
        member = self._newest_first[place]
        right = self._scaled(member.power) * self._scales[place] ** member.degree
        return f"({member.degree}, {_horner({key[place:]: c for key, c in right.to_dict().items()})})"

    def _equations(self, member: Generator) -> list[tuple[Term, Term]]:
        written = self.generators.written
        name = Term(member.name)
        relation = [(terms.power(name, member.degree), written(member.power))] if member.degree else []
        return [*relation, (terms.call("conj", name), written(member.conjugate))]

    @property
    def arguments(self) -> str:
        return " ".join(self.generators.names)

    def statement(self) -> str:
        """The definition of the hypotheses."""
        if self._is_sample:
            words = "The same numbers, at one value of each parameter."
            if self.generators.shared_parameters:
                words += (
                    " A parameter and its cosine get values apart,\nas they are algebraically independent."
                )
                words += " The file does not prove that."
            lines = [" ∧ ".join(f"{a} = {b}" for a, b in self._equations(x)) for x in self.members]
        else:
            words = "What is assumed of the constants. Over ℂ it holds for the numbers in the comments."
            lines = [
                f"{comment(f'{x.name} is {x.meaning}', '  ').lstrip()}\n  "
                + wrapped(" ∧ ".join(f"{a} = {b}" for a, b in self._equations(x)), "    ")
                for x in self.members
            ]
        body = " ∧\n  ".join(lines)
        return f"/-- {words} -/\ndef {self.name} ({self.arguments} : K) : Prop :=\n  {body}"

    @property
    def opening(self) -> str:
        """How a claim under these hypotheses starts."""
        return f"∀ (K : Type) [Scalars K] ({self.arguments} : K), {self.name} {self.arguments} →"

    @property
    def _plain_names(self) -> list[str]:
        """The proofs have names of their own for the generators, so that users' names hide nothing."""
        return [f"g{place}" for place in reversed(range(len(self.members)))]

    @property
    def plain_arguments(self) -> str:
        return " ".join(self._plain_names)

    @property
    def formula_arguments(self) -> str:
        return " ".join(f"(.generator {place})" for place in reversed(range(len(self.members))))

    @property
    def values(self) -> str:
        """The `Values` that the plain arguments give."""
        return f"(tower.values [{', '.join(reversed(self._plain_names))}])"

    def proof(self, term: str) -> str:
        """Of a claim with this `opening`. The term may use the plain arguments and the hypothesis `hold`."""
        return f"fun _ _ {self.plain_arguments} hold => {term}"

    def definitions(self, divisors: Iterable[fmpq_mpoly] = ()) -> list[str]:
        """`tower`, the theorem `fits`, and the polynomials that were named so far. They go in a namespace."""
        inverses = filter(None, (self.inverse(self.reduced(divisor)) for divisor in divisors))
        # A divisor's sign may have moved to the front of its term.
        cofactors = dict.fromkeys(self.multiple(sign * x) for x in inverses for sign in (1, -1))
        sides = [f"({a}, {b})" for member in self.members for a, b in self._equations(member)]
        rules = [wrapped(self._rule(place), "      ") for place in range(len(self.members))]
        literals = (wrapped(f"def {name} : Poly := {text}", "  ") for text, name in self._literals.items())
        names = self.plain_arguments
        variables = f"(tower.variables [{', '.join(reversed(self._plain_names))}])"
        return [
            "\n".join(literals),
            f"def Formula.equations{self.name} ({self.arguments} : Formula) : Equations :=\n"
            f"  let conj := Formula.conj\n  {listed(sides)}",
            f"def tower : Tower where\n"
            f"  equations := Formula.equations{self.name} {self.formula_arguments}\n"
            f"  scales := {listed(map(str, self._scales))}\n"
            f"  rules := {listed(rules, '    ')}\n"
            f"  cofactors := {listed(cofactors, '    ')}",
            f"theorem fits {{{names} : K}} (hold : _root_.{self.name} {names}) :\n"
            f"    tower.context.Fits {self.values} {variables} :=\n"
            f"  tower.fits _ hold (by decide +kernel)",
        ]


def in_namespace(tower: Tower, blocks: Iterable[str]) -> list[str]:
    """Lemmas under these hypotheses are named as in `UnderConstants.fits`."""
    return [f"namespace Under{tower.name}", *filter(None, blocks), f"end Under{tower.name}"]


def lemmas() -> list[str]:
    return list(map(fixed, LEMMAS))


def model(towers: Sequence[Tower]) -> Theorem:
    """That the hypotheses hold together. The last of the towers has no free generator."""
    last = towers[-1]
    values = ", ".join(f"v.generator {place}" for place in reversed(range(len(last.members))))
    checks = ", ".join(f"meets Under{tower.name}.tower.equations (by decide +kernel)" for tower in towers)
    hypotheses = " ∧ ".join(f"{tower.name} {last.arguments}" for tower in towers)
    return Theorem(
        "hypotheses_can_be_met",
        "The hypotheses do not contradict each other.",
        f"∃ (K : Type) (_ : Scalars K) ({last.arguments} : K), {hypotheses}",
        f"have ⟨K, scalars, v, meets⟩ := Under{last.name}.tower.has_model (by decide +kernel)\n"
        + wrapped(f"⟨K, scalars, {values}, {checks}⟩", "  "),
    )
