"""A family of Kronecker words, stated as words and proved by the signs of their letters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpz

from algebra.errors import shortened
from algebra.expressions import tree
from algebra.rings.functions.square_roots import square_root
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from proofs.lean.document import Export, Theorem, fixed, listed
from proofs.lean.names import Names
from proofs.lean.quaternions import is_over_rationals
from proofs.lean.spellings import BY_WITH_POWERS, Spelled, one_a_line

NOTATION = (
    "The list `family` has your matrices in their order, with ⊙ for the Kronecker product and I n for the "
    "identity matrix of size n."
)
_TAILS = ("1", "e", "f", "ef")
# All that a statement names, besides the user's symbols.
_RESERVED = (
    "K A I X Y Z e f ef family conj Mat List Quaternion CommRing ConjRing IsUnit HasInverse HasShape "
    "Anticommuting MutuallyOrthogonal"
).split()
_LONGEST_ALGEBRA = 200


class _Variable(NamedTuple):
    """A name for one of the user's numbers. Each of its `hypotheses` has a reason why `in_model` meets it.

    `is_unit` proves from the hypotheses that it is a unit.
    """

    name: str
    value: Scalar
    hypotheses: dict[str, str]
    in_model: str = "1"
    is_unit: str = "‹_›"


def _first_root(spelled: Spelled) -> tuple[int | None, fmpz]:
    """The place of the first imaginary scalar sqrt(-d) with an integer d, and d. Without one, d is 1."""
    for place, scalar in enumerate(spelled.scalars):
        square = (scalar * scalar).as_rational() if spelled.imaginary[place] else None
        if square is not None and square.q == 1 and square_root(scalar * scalar) == scalar:
            return place, -square.p
    return None, fmpz(1)


def _names_for(values: Sequence[Scalar], wishes: Sequence[str], names: Names) -> list[str]:
    """A value that is a symbol keeps the user's name, the first time."""
    chosen: dict[int, str] = {}
    for place, value in enumerate(values):
        node = value.node()
        if not isinstance(node, tree.Name) or node.name not in value.ring.parameters:
            continue
        if names[node.name] not in chosen.values():
            chosen[place] = names[node.name]
    return [chosen.get(place) or names.fresh(wish) for place, wish in enumerate(wishes)]


class _Writer:
    """The pieces of one file. They share the variables: the `slots` a and b, and the words' `scalars`."""

    def __init__(self, spelled: Spelled) -> None:
        self.spelled = spelled
        self.is_orthogonal = spelled.relation is Relation.ORTHOGONAL
        self.ring = "ConjRing" if self.is_orthogonal else "CommRing"
        self.names = Names(_RESERVED)
        # The model is Q(sqrt(-d)), so only one scalar can be stated as a square root.
        self.root, self.radicand = _first_root(spelled)

        slots = {} if spelled.algebra is None else {"a": spelled.algebra.a, "b": spelled.algebra.b}
        wishes = [f"c{k + 1}" for k in range(len(spelled.scalars))]
        if self.root is not None:
            wishes[self.root] = "i" if self.radicand == 1 else "r"
        chosen = _names_for([*slots.values(), *spelled.scalars], [*slots, *wishes], self.names)
        self.slots = [
            _Variable(name, value, {f"IsUnit {name}": "isUnit_one"})
            for name, value in zip(chosen, slots.values(), strict=False)
        ]
        self.scalars = [self._scalar(place, name) for place, name in enumerate(chosen[len(slots) :])]
        self.variables = [*self.slots, *self.scalars]
        self.binder = f" ({' '.join(chosen)} : K)" if chosen else ""
        self.family = " ".join(["family K", *chosen])

    def _scalar(self, place: int, name: str) -> _Variable:
        value = self.spelled.scalars[place]
        if not self.spelled.imaginary[place]:
            real = {f"conj {name} = {name}": "by decide +kernel"} if self.is_orthogonal else {}
            return _Variable(name, value, {**real, f"IsUnit {name}": "isUnit_one"})
        hypotheses = {f"conj {name} = -{name}": "rfl"}
        if place == self.root:
            hypotheses = {f"{name} * {name} = -{self.radicand}": "by decide +kernel", **hypotheses}
        if place == self.root and self.radicand == 1:
            return _Variable(name, value, hypotheses, ".root", "isUnit_of_square ‹_›")
        return _Variable(name, value, {**hypotheses, f"IsUnit {name}": "Quadratic.unit"}, ".root")

    def _definition(self) -> str:
        spellings = self.spelled.spellings
        names = [scalar.name for scalar in self.scalars]
        members = [each.written(self.spelled.padding, names) for each in spellings]
        entries = "K"
        if self.slots:
            entries = f"(Quaternion {' '.join(slot.name for slot in self.slots)})"
            members = [f"{x} ⊗ {_TAILS[each.tail]}" for x, each in zip(members, spellings, strict=True)]
        head = f"def family (K : Type) [{self.ring} K]{self.binder} : List (Mat {entries}) :="
        return f"{head}\n{one_a_line(members)}"

    def _theorem(self, name: str, words: str, bound: Sequence[_Variable], claim: str, reason: str) -> Theorem:
        """Under the hypotheses on `bound`. `claim` has {0} for the list, and `reason` may use `passes`."""
        assumed = [" → ".join([*variable.hypotheses, ""]).rstrip() for variable in bound]
        opening = f"∀ (K : Type) [{self.ring} K]{self.binder},"
        statement = "\n  ".join([opening, *assumed, claim.format(f"({self.family})")])

        # The proof has names of its own, so that the user's hide nothing.
        plain = [f"x{k}" for k in range(len(self.variables))]
        hypotheses = ["_" for variable in bound for _ in variable.hypotheses]
        same = "orthogonal_eq" if self.is_orthogonal else "opposed_eq"
        place = "fun A tail => A ⊗ tail.quaternion x0 x1" if self.slots else "fun A _ => A"
        steps = [
            f"intro {' '.join(['K', '_', *plain, *hypotheses])}",
            f"let values : List K := {listed(plain[len(self.slots) :], '    ')}",
            "have units : ∀ c ∈ values, IsUnit c :=",
            *(f"  List.forall_mem_cons.2 <| And.intro ({scalar.is_unit}) <|" for scalar in self.scalars),
            "  List.forall_mem_nil _",
            f"have passes := Spelling.passes values kinds (Spelling.{same} values kinds) units signs_agree",
            f"refine Spelling.written values kinds (spellings := spellings) {fmpz(self.spelled.padding)}",
            f"  ({place}) ?_ rfl",
            f"  (P := fun list => {claim.format('list')})",
            f"exact {reason}",
        ]
        return Theorem(name, words, statement, "\n  ".join([BY_WITH_POWERS, *steps]))

    def _relation(self) -> Theorem:
        spelled = self.spelled
        name = str(spelled.relation)
        verb = "are orthogonal" if self.is_orthogonal else "anticommute"
        over = "_over" if self.slots else ""
        size, shape = f"2 ^ {spelled.length}", f"passes.shape{over} _"
        if spelled.padding > 1:
            size += f" * {fmpz(spelled.padding)}"
        else:
            shape = f"unpadded ({shape})"
        relation = [f"passes.{name}{over}"]
        if self.is_orthogonal:
            kinds = "".join(f"And.intro ({'imaginary' if x else 'real'} ‹_›) <| " for x in spelled.imaginary)
            relation.append(f"(Spelling.conjugates (by exact {kinds}trivial))")
        if not self.slots:
            relation.append("(Spelling.plain values kinds (by decide +kernel))")
        count = len(spelled.spellings)
        predicate = "MutuallyOrthogonal" if self.is_orthogonal else "Anticommuting"
        return self._theorem(
            name,
            f"The {count} matrices have size {size}, and any two of them {verb}.",
            self.scalars,
            f"HasShape {{0}} {count} ({size}) ∧ {predicate} {{0}}",
            "\n    ".join([f"⟨{shape},", *relation]) + " _⟩",
        )

    def _invertible(self) -> Theorem:
        return self._theorem(
            "invertible",
            "Each of them has a two-sided inverse.",
            self.variables,
            "∀ A ∈ {0}, HasInverse A",
            "passes.invertible_over _ ‹_› ‹_›" if self.slots else "passes.invertible _",
        )

    def _over_the_rationals(self) -> Iterator[Theorem]:
        algebra = self.spelled.algebra
        if algebra is None or not is_over_rationals(algebra) or self.is_orthogonal or self.scalars:
            return
        yield Theorem(
            "over_the_rationals",
            "In particular, both hold in your algebra. Rat is Lean's own field of rational numbers.",
            f"let yours := family Rat ({algebra.a.as_rational()}) ({algebra.b.as_rational()})\n"
            "Anticommuting yours ∧ ∀ A ∈ yours, HasInverse A",
            "⟨(_root_.anticommuting Rat _ _).2,\n"
            "  _root_.invertible Rat _ _ (isUnit_rat (by decide +kernel)) (isUnit_rat (by decide +kernel))⟩",
        )

    def _model(self) -> Theorem:
        ring = f"Quadratic {self.radicand}" if self.is_orthogonal else "Rat"
        values = [variable.in_model for variable in self.variables]
        reasons = [reason for variable in self.variables for reason in variable.hypotheses.values()]
        assumed = [" ∧ ".join([*variable.hypotheses, ""]).rstrip() for variable in self.variables]
        return Theorem(
            "hypotheses_can_be_met",
            "The claims are not empty: a ring that meets their hypotheses exists.",
            "\n  ".join([f"∃ (K : Type) (_ : {self.ring} K){self.binder},", *assumed, "(0 : K) ≠ 1"]),
            f"⟨{listed([ring, 'inferInstance', *values, *reasons, 'by decide +kernel'], '    ')[1:-1]}⟩",
        )

    def _readings(self) -> Iterator[str]:
        conjugation = " with a conjugation, such as ℂ" if self.is_orthogonal else ""
        yield f"The claims hold over every commutative ring K{conjugation}. {NOTATION}"
        if self.spelled.algebra is not None:
            algebra = shortened(self.spelled.algebra, _LONGEST_ALGEBRA)
            yield f"Your algebra is {algebra}. A word's factor from it is written last, after ⊗."
        yours = [f"{x.name} = {shortened(x.value)}" for x in self.variables if x.name != str(x.value)]
        if yours:
            yield (
                "The claims are for all values that meet their hypotheses. "
                f"With I for the imaginary unit, yours are {', '.join(yours)}."
            )
        yield from self.names.readings

    def _omitted(self) -> Iterator[str]:
        if self.slots and self.is_orthogonal:
            yield "That the matrices stay orthogonal when their quaternions are written as complex matrices."

    def _fixed_texts(self) -> tuple[list[str], list[str]]:
        """The names of the definitions, and of the lemmas."""
        definitions = ["Kronecker", "MutuallyOrthogonal" if self.is_orthogonal else "Anticommuting"]
        lemmas = ["KroneckerRules", "Signs", "Spellings"]
        if self.is_orthogonal:
            lemmas += ["AdjointRules", "SpellingConjugates", "QuadraticModel"]
        if self.slots:
            definitions += ["Quaternions", "QuaternionMatrices"]
            lemmas += ["QuaternionRules", "TensorRules"]
        if self.slots and self.is_orthogonal:
            definitions.append("QuaternionAdjoints")
            lemmas.append("TensorAdjointRules")
        if not (self.slots or self.is_orthogonal):
            lemmas.append("AnticommutingWords")
        return [*definitions, "Letters"], [*lemmas, "Sealed"]

    def export(self, title: str) -> Export:
        definitions, lemmas = self._fixed_texts()
        return Export(
            title=title,
            definitions=[*map(fixed, definitions), self._definition()],
            theorems=[self._relation(), self._invertible(), *self._over_the_rationals(), self._model()],
            lemmas=[*map(fixed, lemmas), *self.spelled.sign_checks()],
            readings=list(self._readings()),
            omitted=list(self._omitted()),
        )


def of_spelled(title: str, spelled: Spelled) -> Export:
    return _Writer(spelled).export(title)
