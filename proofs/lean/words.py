"""A family of Kronecker words, stated as words and proved by the signs of their letters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpz

from algebra.errors import shortened
from algebra.expressions import tree
from algebra.kronecker.families import IDENTITY
from algebra.kronecker.words import Run
from algebra.rings.functions.square_roots import square_root
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from proofs.lean.document import Export, Theorem, fixed, listed
from proofs.lean.names import Names
from proofs.lean.quaternions import is_over_rationals
from proofs.lean.spellings import LETTERS, Spelled, Spelling

_CONSTRUCTORS = (".I", ".X", ".Y", ".Z")
_TAILS = ("1", "e", "f", "ef")
# All that a statement names, besides the user's symbols.
_RESERVED = (
    "K A I X Y Z e f ef family conj Mat List Quaternion CommRing ConjRing IsUnit Invertible HasShape "
    "Anticommuting MutuallyOrthogonal"
).split()
# Lean's kernel keeps all that it has computed until one check ends.
_PAIRS_PER_CHECK = 4000


class _Variable(NamedTuple):
    """A scalar of the statement, with each of its hypotheses and why the model's value meets it."""

    name: str
    hypotheses: dict[str, str]
    in_model: str
    is_unit: str


def _own_name(value: Scalar, names: Names, taken: Sequence[str]) -> str | None:
    """The user's name, if the value is a symbol that no other variable stands for."""
    node = value.node()
    if isinstance(node, tree.Name) and node.name in value.ring.parameters and names[node.name] not in taken:
        return names[node.name]
    return None


def _radicand(scalar: Scalar) -> fmpz | None:
    """The positive integer d, if the scalar is the square root of -d."""
    square = (scalar * scalar).as_rational()
    if square is None or square >= 0 or square.q != 1 or square_root(scalar * scalar) != scalar:
        return None
    return -square.p


def _factor(run: Run) -> str:
    letter, count = run
    if letter == IDENTITY:
        return "I 2" if count == 1 else f"(I 2)^⊙{count}"
    return letter.name if count == 1 else f"{letter.name}^⊙{count}"


def written_word(spelling: Spelling, padding: int, scalars: Sequence[str]) -> str:
    """Without its tail, and in the very form of `Spelling.matrix` in Lean."""
    factors = list(map(_factor, spelling.runs))
    if padding > 1 or not factors:
        factors.append(f"I {fmpz(padding)}")
    text = " ⊙ ".join(factors)
    if spelling.scalar is not None:
        text = f"{scalars[spelling.scalar]} • {_bracketed(text)}"
    return f"-{_bracketed(text)}" if spelling.is_negative else text


def _bracketed(text: str) -> str:
    return text if text.isalpha() else f"({text})"


def _copy(spelling: Spelling) -> str:
    runs = listed((f"({_CONSTRUCTORS[LETTERS.index(x)]}, {count})" for x, count in spelling.runs), "    ")
    scalar = "none" if spelling.scalar is None else f"some {spelling.scalar}"
    return f"⟨{str(spelling.is_negative).lower()}, {scalar}, {runs}, {_CONSTRUCTORS[spelling.tail]}⟩"


def _parts(count: int) -> Iterator[int]:
    """The numbers of words that each check takes, against all later ones."""
    while count:
        taken = min(count, max(1, _PAIRS_PER_CHECK // count))
        yield taken
        count -= taken


class _Writer:
    """The pieces of one file. They share the names of a, b and the scalars."""

    def __init__(self, spelled: Spelled, relation: Relation) -> None:
        self.spelled = spelled
        self.is_orthogonal = relation is Relation.ORTHOGONAL
        self.names = Names(_RESERVED)
        algebra = spelled.algebra
        slots = [] if algebra is None else [algebra.a, algebra.b]
        self.values = [*slots, *spelled.scalars]
        # The model is Q(sqrt(-d)), so only one scalar can be given as a square root.
        radicands = map(_radicand, spelled.scalars) if self.is_orthogonal else ()
        self.root, self.radicand = next(((k, d) for k, d in enumerate(radicands) if d), (None, fmpz(1)))
        chosen = self._chosen_names(["a", "b"][: len(slots)])
        self.slots = chosen[: len(slots)]
        self.scalars = [self._variable(k, name) for k, name in enumerate(chosen[len(slots) :])]
        self.arguments = " ".join(chosen)
        self.pairs = list(zip(chosen, self.values, strict=True))

    def _chosen_names(self, of_slots: Sequence[str]) -> list[str]:
        own: list[str] = []
        for value in self.values:
            own.append(_own_name(value, self.names, own) or "")
        wishes = [f"c{k + 1}" for k in range(len(self.spelled.scalars))]
        if self.root is not None:
            wishes[self.root] = "i" if self.radicand == 1 else "r"
        return [name or self.names.fresh(wish) for name, wish in zip(own, [*of_slots, *wishes], strict=True)]

    def _variable(self, place: int, name: str) -> _Variable:
        is_imaginary = self.spelled.imaginary[place]
        hypotheses = {}
        if place == self.root:
            hypotheses[f"{name} * {name} = -{self.radicand}"] = "Quadratic.square"
        if self.is_orthogonal:
            hypotheses[f"conj {name} = {'-' if is_imaginary else ''}{name}"] = "rfl"
        is_unit = "‹_›"
        if place == self.root and self.radicand == 1:
            is_unit = "isUnit_of_square ‹_›"
        else:
            hypotheses[f"IsUnit {name}"] = "Quadratic.unit" if is_imaginary else "isUnit_one"
        return _Variable(name, hypotheses, ".root" if is_imaginary else "1", is_unit)

    @property
    def _ring(self) -> str:
        return "ConjRing" if self.is_orthogonal else "CommRing"

    @property
    def _binders(self) -> str:
        scalars = f" ({self.arguments} : K)" if self.arguments else ""
        return f"(K : Type) [{self._ring} K]{scalars}"

    @property
    def _family(self) -> str:
        return f"family K {self.arguments}".strip()

    @property
    def _hypotheses(self) -> list[str]:
        return [hypothesis for scalar in self.scalars for hypothesis in scalar.hypotheses]

    def _for_all(self, hypotheses: Sequence[str]) -> str:
        return "\n  ".join([f"∀ {self._binders},", *(f"{each} →" for each in hypotheses), ""])

    def _definition(self) -> str:
        spelled = self.spelled
        names = [scalar.name for scalar in self.scalars]
        members = [written_word(each, spelled.padding, names) for each in spelled.spellings]
        entries = "K"
        if self.slots:
            entries = f"(Quaternion {' '.join(self.slots)})"
            members = [
                f"{x} ⊗ {_TAILS[each.tail]}" for x, each in zip(members, spelled.spellings, strict=True)
            ]
        return f"def family {self._binders} : List (Mat {entries}) :=\n  [" + ",\n   ".join(members) + "]"

    def _lemmas(self) -> list[str]:
        spelled = self.spelled
        kinds = listed(str(kind).lower() for kind in spelled.imaginary)
        test = "(Spelling.orthogonal kinds)" if self.is_orthogonal else "Spelling.opposed"
        checks = (
            f"  apply Spelling.allPass {count} (by decide +kernel)\n"
            for count in _parts(len(spelled.spellings))
        )
        return [
            "def spellings : List Spelling :=\n  [" + ",\n   ".join(map(_copy, spelled.spellings)) + "]",
            f"def kinds : List Bool := {kinds}",
            f"theorem signs_agree : Spelling.AllPass {test} {spelled.length} spellings := by\n"
            f"{''.join(checks)}  exact trivial",
        ]

    def _proof(self, claim: str, predicate: str, reason: str, more_hypotheses: int = 0) -> str:
        """`reason` gives the predicate for the members, and this carries it over to the family as written."""
        spelled = self.spelled
        variables = [f"x{k}" for k in range(len(self.values))]
        values = listed(variables[len(self.slots) :])
        introduced = ["K", "_", *variables, *["_"] * (len(self._hypotheses) + more_hypotheses)]
        units = "List.forall_mem_nil _"
        for scalar in reversed(self.scalars):
            units = f"List.forall_mem_cons.2 ⟨{scalar.is_unit}, {units}⟩"
        same = "orthogonal_eq" if self.is_orthogonal else "opposed_eq"
        place = "fun A tail => A ⊗ tail.quaternion x0 x1" if self.slots else "fun A _ => A"
        return "\n  ".join(
            [
                "by",
                f"intro {' '.join(introduced)}",
                f"let values : List K := {values}",
                f"have units : ∀ c ∈ values, IsUnit c := {units}",
                f"have passes := Spelling.passes values kinds (Spelling.{same} values kinds) units signs_agree",
                f"apply Spelling.written values kinds (spellings := spellings) {fmpz(spelled.padding)} ({place})",
                f"  (P := fun list => {predicate}) ?_ (by as_written)",
                reason,
            ]
        )

    def _relation(self) -> Theorem:
        spelled = self.spelled
        size = f"2 ^ {spelled.length}" + (f" * {fmpz(spelled.padding)}" if spelled.padding > 1 else "")
        shape = f"{len(spelled.spellings)} ({size})"
        relation = "MutuallyOrthogonal" if self.is_orthogonal else "Anticommuting"
        over = "_over" if self.slots else ""
        arguments = []
        if self.is_orthogonal:
            kinds = ["imaginary ‹_›" if kind else "real ‹_›" for kind in spelled.imaginary]
            arguments.append(
                f"(Spelling.conjugates (by exact ⟨{', '.join([*kinds, 'trivial'])}⟩))"
                if kinds
                else "(Spelling.conjugates trivial)"
            )
        if not self.slots:
            arguments.append("(Spelling.plain values kinds (by decide +kernel))")
        name = "orthogonal" if self.is_orthogonal else "anticommuting"
        sized = "" if spelled.padding > 1 else "unpadded "
        reason = f"exact ⟨{sized}(passes.shape{over} _), passes.{name}{over} {' '.join([*arguments, '_'])}⟩"
        return Theorem(
            name,
            f"The {len(spelled.spellings)} matrices have size {size.replace(' ^ ', '^')}, and every two of them are {name}.",
            f"{self._for_all(self._hypotheses)}HasShape ({self._family}) {shape} ∧ {relation} ({self._family})",
            self._proof(name, f"HasShape list {shape} ∧ {relation} list", reason),
        )

    @property
    def _all_hypotheses(self) -> list[str]:
        return [*self._hypotheses, *(f"IsUnit {slot}" for slot in self.slots)]

    def _invertible(self) -> Theorem:
        reason = "exact passes.invertible_over _ ‹_› ‹_›" if self.slots else "exact passes.invertible _"
        return Theorem(
            "invertible",
            "Each of them has a two-sided inverse.",
            f"{self._for_all(self._all_hypotheses)}∀ A ∈ {self._family}, Invertible A",
            self._proof("invertible", "∀ A ∈ list, Invertible A", reason, len(self.slots)),
        )

    def _model(self) -> Theorem:
        ring = f"Quadratic {self.radicand}" if self.is_orthogonal else "Rat"
        values = [*["1"] * len(self.slots), *(scalar.in_model for scalar in self.scalars)]
        reasons = [reason for scalar in self.scalars for reason in scalar.hypotheses.values()]
        reasons += ["isUnit_one"] * len(self.slots)
        scalars = f" ({self.arguments} : K)" if self.arguments else ""
        return Theorem(
            "hypotheses_can_be_met",
            "The claims are not empty: a ring that meets their hypotheses exists.",
            f"∃ (K : Type) (_ : {self._ring} K){scalars},\n  "
            + " ∧\n  ".join([*self._all_hypotheses, "(0 : K) ≠ 1"]),
            f"⟨{listed([ring, 'inferInstance', *values, *reasons, 'by decide +kernel'], '')[1:-1]}⟩",
        )

    def _over_the_rationals(self) -> Iterator[Theorem]:
        algebra = self.spelled.algebra
        if algebra is None or not is_over_rationals(algebra) or self.is_orthogonal or self.scalars:
            return
        a, b = (slot.as_rational() for slot in (algebra.a, algebra.b))
        yield Theorem(
            "over_the_rationals",
            "In particular, both hold in your algebra. Rat is Lean's own field of rational numbers.",
            f"let yours := family Rat ({a}) ({b})\nAnticommuting yours ∧ ∀ A ∈ yours, Invertible A",
            "⟨(_root_.anticommuting Rat _ _).2,\n"
            "  _root_.invertible Rat _ _ (isUnit_rat (by decide +kernel)) (isUnit_rat (by decide +kernel))⟩",
        )

    def _readings(self) -> list[str]:
        ring = (
            "commutative ring K with a conjugation, such as ℂ" if self.is_orthogonal else "commutative ring K"
        )
        readings = [
            f"The claims hold over every {ring}. The list `family` has your matrices in their order, with ⊙ for "
            "the Kronecker product and I n for the identity matrix of size n."
        ]
        if self.spelled.algebra is not None:
            readings.append(
                f"Your algebra is {shortened(self.spelled.algebra, 200)}. Its factor is written last."
            )
        if self.pairs:
            yours = ", ".join(
                f"{name} = {shortened(value)}" for name, value in self.pairs if name != str(value)
            )
            readings.append(
                f"They hold for all values that meet the hypotheses. Yours are {yours}." if yours else ""
            )
        return [*filter(None, readings), *self.names.readings]

    def _fixed_texts(self) -> tuple[list[str], list[str]]:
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
        return [fixed(name) for name in (*definitions, "Letters")], list(map(fixed, lemmas))

    def _omitted(self, is_rational: bool) -> list[str]:
        omitted = []
        if self.slots and self.is_orthogonal:
            omitted.append(
                "That the matrices stay orthogonal when the quaternions are written as complex matrices."
            )
        return omitted

    def export(self, title: str, readings: Sequence[str], omitted: Sequence[str]) -> Export:
        definitions, lemmas = self._fixed_texts()
        return Export(
            title=title,
            definitions=[*definitions, self._definition()],
            theorems=[self._relation(), self._invertible(), *self._over_the_rationals(), self._model()],
            lemmas=[*lemmas, *self._lemmas()],
            readings=[*readings, *self._readings()],
            omitted=[*omitted, *self._omitted(False)],
        )


def of_spelled(
    title: str,
    relation: Relation,
    spelled: Spelled,
    readings: Sequence[str] = (),
    omitted: Sequence[str] = (),
) -> Export:
    return _Writer(spelled, relation).export(title, readings, omitted)
