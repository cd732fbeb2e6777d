"""The Lean definitions of the roots, the code and the constellation, and their copies for the proofs."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from operator import attrgetter

from flint import fmpq, fmpz

from algebra.codes.descriptions import SymbolKind
from algebra.expressions.limits import LEAN_POINTS, LEAN_SENT_POINTS
from algebra.rings.reading.evaluation import exact_number
from proofs.decoding.codebook import Codebook
from proofs.lean.document import WIDTH, comment, listed, wrapped
from proofs.lean.frames.brackets import Bracket
from proofs.lean.frames.formulas import formula_of
from proofs.lean.frames.roots import RealRoots
from proofs.lean.frames.spelling import Spelling
from proofs.lean.frames.terms import Binding, Term, local
from proofs.lean.names import Names

_RESERVED = ("K", "I", "Re", "Im", "conj", "Complex", "List", "Term")


def _decimal(value: fmpq, places: int) -> str:
    """Of a number that is not negative."""
    digits = str((value * fmpz(10) ** places).p).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


def _bounds(bracket: Bracket) -> tuple[str, str]:
    return _decimal(bracket.low, bracket.places), _decimal(bracket.high, bracket.places)


class CodebookText:
    """`points` are the constellation's, in its own order."""

    def __init__(self, book: Codebook) -> None:
        count = len(book.constellation)
        LEAN_POINTS.enforce(count, f"a constellation of {count} points")
        LEAN_SENT_POINTS.enforce(book.symbols, f"a codeword of {book.symbols} points")
        self.book = book
        self.formula = formula_of(book.code)
        self.names = Names(_RESERVED)
        self._symbols = [self.names[name] for name in book.code.symbols]
        self._defined = [self.names[name] for name in self.formula.definitions]
        self._scale, self._gain = exact_number(book.scale), exact_number(book.gain)
        constants = [constant.value for constant in self.formula.constants]
        self.roots = RealRoots([*constants, *book.alphabet.exact, self._scale, self._gain])
        self._spelling = Spelling(self.roots, self.names)
        self.points = [self._spelling.parts(*point) for point in book.constellation.coordinates]
        self._arguments = "".join(f" {name}" for name in self._spelling.root_names)
        self._binder = f" ({self._arguments[1:]} : K)" if self._arguments else ""

    def claim(self, conclusion: str, arguments: str) -> str:
        """That `conclusion` holds for the codebook and these arguments."""
        hypothesis = f" Roots{self._arguments} →" if self._arguments else ""
        codebook = f"(codebook{self._arguments or ' : Codebook K'})"
        return f"∀ (K : Type) [Reals K]{self._binder},{hypothesis}\n  {conclusion} {codebook} {arguments}"

    def proof(self, verdict: str, arguments: str) -> str:
        if not self._arguments:
            return f"fun K _ => (copied (K := K)).{verdict} {arguments}"
        return f"fun K _{self._arguments} holds => (copied holds).{verdict} {arguments}"

    @property
    def existence(self) -> str:
        if not self._arguments:
            return "∃ K : Type, Nonempty (Reals K)"
        return f"∃ (K : Type) (_ : Reals K){self._binder}, Roots{self._arguments}"

    @property
    def _hypotheses(self) -> tuple[str, str]:
        """As `Roots` groups them, and as `Tower.Holds` does."""
        names = [f"h{k}" for k in range(len(self.roots.roots))]
        flat = names[0] if len(names) == 1 else f"⟨{', '.join(names)}⟩"
        return flat, "⟨" * len(names) + "trivial" + "".join(f", {name}⟩" for name in names)

    @property
    def proof_of_existence(self) -> str:
        if not self._arguments:
            return "⟨Model.Number, ⟨Model.reals⟩⟩"
        flat, nested = self._hypotheses
        values = [f"x{k}" for k in range(len(self.roots.roots))]
        found = f"⟨[{', '.join(reversed(values))}], {nested.replace('trivial', '_')}⟩"
        return (
            f"have {found} := Model.has_roots checked\n"
            f"⟨Model.Number, Model.reals, {', '.join(values)}, {flat}⟩"
        )

    def _roots(self, brackets: Sequence[Bracket]) -> str:
        conditions = []
        for index, (name, bracket) in enumerate(zip(self._spelling.root_names, brackets, strict=True)):
            relation = f"{name} ^ {self.roots.roots[index].degree} = {self._spelling.side(index).text}"
            low, high = _bounds(bracket)
            conditions.append(f"  ({wrapped(f'{relation} ∧ Between {low} {name} {high}', '    ')})")
        values = zip(self._spelling.root_names, self.roots.roots, strict=True)
        about = ", ".join(f"{name} = {root.value:.6g}…" for name, root in values)
        head = f"{comment(f'In ℝ, this says that {about}')}\ndef Roots{self._binder} : Prop :=\n"
        return head + " ∧\n".join(conditions)

    def _matrix(self, kind: str, form: Callable[[Term], str]) -> str:
        """The body of the codeword's definition, or of its copy."""
        spelled = self._spelling.formula
        definitions = zip(self._defined, self.formula.definitions.values(), strict=True)
        lets = [f"let {name} : {kind} := {form(spelled(node))}" for name, node in definitions]
        lines = [f"  {wrapped(line, '    ')}" for line in lets]
        rows = []
        for row in self.formula.rows:
            entries = [form(spelled(entry)) for entry in row]
            is_short = sum(len(entry) + 2 for entry in entries) < WIDTH - 6
            separator = ", " if is_short else ",\n    "
            rows.append(f"[{separator.join(wrapped(entry, ' ' * 6) for entry in entries)}]")
        return "\n".join([*lines, "  [" + ",\n   ".join(rows) + "]"])

    def _codeword(self) -> str:
        notes = []
        for source, value in self.formula.notes:
            text = self._spelling.number(value).text
            if re.sub("[() ]", "", source) != text.replace(" ", ""):
                notes.append(comment(f"{source} is written {text}.", hanging="  "))
        symbols = " ".join(self._symbols)
        head = f"def codeword{self._binder} ({symbols} : Complex K) : List (List (Complex K)) :="
        return "\n".join([*notes, wrapped(head, "    "), self._matrix("Complex K", attrgetter("text"))])

    @property
    def _factors(self) -> dict[str, Term]:
        values = {"scale": self._scale, "gain": self._gain}
        return {name: self._spelling.number(value) for name, value in values.items() if value != 1}

    @property
    def takes_pairs(self) -> bool:
        """Whether each point goes to two real symbols."""
        return self.book.code.symbol_kind is SymbolKind.REAL and len(self._symbols) > self.book.symbols

    def _sent(self, codeword: str, kind: str, form: Callable[[Term], str]) -> str:
        """The indented lines that make the matrix from the points p1, p2, …"""
        values = []
        for number in range(1, self.book.symbols + 1):
            # The search then knows that the imaginary part plays no role.
            point = local(f"p{number}")
            point = point if self.book.constellation.is_complex else point.applied("Re")
            point = local("scale") * point if "scale" in self._factors else point
            values += [point.applied("Re"), point.applied("Im")] if self.takes_pairs else [point]
        call = " ".join([codeword, *(form(Term(x.inside(Binding.NAME), x.syntax)) for x in values)])
        if "gain" in self._factors:
            call = f"({call}).map (List.map fun x => {form(local('gain') * local('x'))})"
        lines = [f"let {name} : {kind} := {form(value)}" for name, value in self._factors.items()]
        return "".join(f"\n      {wrapped(line, ' ' * 8)}" for line in [*lines, call])

    @property
    def _pattern(self) -> str:
        return listed((f"p{number}" for number in range(1, self.book.symbols + 1)), " " * 6)

    def _codebook(self) -> str:
        code = self.book.code
        sent = self._sent(f"codeword{self._arguments}", "Complex K", attrgetter("text"))
        lines = [
            f"def codebook{self._binder} : Codebook K where",
            f"  length := {self.book.symbols}",
            f"  antennas := {code.antennas}",
            f"  slots := {code.slots}",
            f"  points :=\n    {listed((point.text for point in self.points), '    ')}",
            "  send",
            f"    | {self._pattern} =>{sent}",
            "    | _ => [] -- a list of another length is no choice of points",
        ]
        return "\n".join(lines)

    def definitions(self, brackets: Sequence[Bracket]) -> list[str]:
        roots = [self._roots(brackets)] if brackets else []
        return [*roots, self._codeword(), self._codebook()]

    def _tower(self, brackets: Sequence[Bracket]) -> str:
        roots = []
        for index, (root, bracket) in enumerate(zip(self.roots.roots, brackets, strict=True)):
            side, is_rising = self._spelling.side(index).syntax, str(bracket.is_rising).lower()
            fields = [root.degree, side, is_rising, *_bounds(bracket), bracket.lower, bracket.upper]
            roots.append(f"⟨{', '.join(map(str, fields))}⟩")
        return f"def tower : Tower :=\n  {listed(reversed(roots))}"

    def _copy(self) -> str:
        code = self.book.code
        symbols = "".join(f"\n      let p{k + 1} : Term := .symbol {k}" for k in range(self.book.symbols))
        lines = [
            "def copy : Copy where",
            "  roots := tower",
            f"  length := {self.book.symbols}",
            f"  antennas := {code.antennas}",
            f"  slots := {code.slots}",
            f"  points :=\n    {listed((point.syntax for point in self.points), '    ')}",
            f"  matrix :={symbols}{self._sent('codewordCopy', 'Term', attrgetter('syntax'))}",
        ]
        return "\n".join(lines)

    def _copied(self) -> str:
        flat, nested = self._hypotheses
        values = f"[{', '.join(reversed(self._spelling.root_names))}]"
        hypothesis = (
            f" {{{self._arguments[1:]} : K}} (holds : Roots{self._arguments})" if self._arguments else ""
        )
        # A plain rfl would multiply out the complex numbers, which takes minutes for a large code.
        lines = [
            f"theorem copied{hypothesis} :",
            f"    copy.Is (codebook{self._arguments} : Codebook K) {values} where",
            "  checked := checked",
            f"  holds := have {flat} := holds; {nested}" if self._arguments else "  holds := trivial",
            *(f"  {field} := rfl" for field in ("length", "antennas", "slots")),
            "  points := by unfold codebook copy; evaluate_copy",
            f"  send\n    | {self._pattern}, _ => by",
            "      unfold codebook codeword copy codewordCopy",
            "      evaluate_copy",
        ]
        return "\n".join(lines)

    def lemmas(self, brackets: Sequence[Bracket]) -> list[str]:
        head = f"def codewordCopy ({' '.join(self._symbols)} : Term) : List (List Term) :="
        return [
            "/-! ## This codebook -/",
            self._tower(brackets),
            "theorem checked : tower.check := by decide +kernel",
            f"{head}\n{self._matrix('Term', attrgetter('syntax'))}",
            self._copy(),
            self._copied(),
        ]
