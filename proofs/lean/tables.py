"""Which pairs of some matrices are in a relation: the statements, and the witnesses that Lean checks."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from flint import fmpq_mpoly

from algebra.deadline import check_time
from algebra.errors import UndecidedError, shortened
from algebra.expressions.limits import LEAN_STEPS
from algebra.rings.linear.relations import Relation
from proofs.lean import towers
from proofs.lean.document import Theorem, comment, fixed, listed
from proofs.lean.towers import Tower
from proofs.lean.written import WrittenMatrices

Rows = Sequence[Sequence[fmpq_mpoly]]
Pair = tuple[int, int]
Found = TypeVar("Found")

_STEPS_FOR_TWO_TERMS = 15
_STEPS_FOR_A_FAILURE = 100
_LEAST_THEOREMS = 4

PREDICATES = {Relation.ORTHOGONAL: "Orthogonal", Relation.ANTICOMMUTING: "Anticommute"}


class SpecialValuesError(UndecidedError):
    """Something that is not zero in general is no unit at these values of the parameters."""


class Unit(NamedTuple):
    """An entry that is not zero: its place, a multiple of it, and a multiple of its inverse."""

    p: int
    q: int
    value: str
    cofactor: str


def first_unit(tower: Tower, entries: Iterable[tuple[int, int, fmpq_mpoly]]) -> Unit:
    for p, q, entry in entries:
        value = tower.reduced(entry)
        if (inverse := tower.inverse(value)) is not None:
            multiples = (tower.multiple(x / x.leading_coefficient()) for x in (value, inverse))
            return Unit(p, q, *multiples)
    raise SpecialValuesError("no values of the parameters were found at which all the failures show.")


def steps_of_product(left: Rows, right_columns: Rows) -> int:
    """An estimate of Lean's work on all entries of a product."""
    left_sizes = [sum(len(row[t]) for row in left) for t in range(len(left[0]))]
    right_sizes = [sum(len(column[t]) for column in right_columns) for t in range(len(left[0]))]
    terms = sum(a * b for a, b in zip(left_sizes, right_sizes, strict=True))
    return len(left) * len(right_columns) * len(left[0]) + _STEPS_FOR_TWO_TERMS * terms


def require_in_reach(steps_of_theorems: Sequence[int], subject: str) -> None:
    """Their sum bounds Lean's time, and the largest its memory."""
    LEAN_STEPS.enforce(max(sum(steps_of_theorems), _LEAST_THEOREMS * max(steps_of_theorems)), subject)


class Setting:
    """Matrices under their hypotheses. With parameters, what fails is shown at a `sample` of their values."""

    def __init__(self, written: WrittenMatrices) -> None:
        self.written = written
        self.count = len(written.entries)
        self.general = Tower(written.generators)
        self.sample = self.general
        self.has_parameters = not written.generators.are_algebraic
        self.matrix, self.j, self.k = map(written.names.fresh, "Ajk")
        self._lemmas: dict[str, list[str]] = {"Constants": [], "Sample": []}

    def choose_sample(self, attempt: Callable[[Tower], Found]) -> Found:
        """Take the first values of the parameters at which the attempt finds all its witnesses."""
        scale = self.written.scale
        samples = list(self.general.samples()) if self.has_parameters else [self.general]
        if scale is not None:
            # Where it is zero, the matrices that were given do not exist.
            samples = [each for each in samples if each.inverse(each.reduced(scale)) is not None] or samples
        *others, last = samples
        for self.sample in others:
            try:
                return attempt(self.sample)
            except SpecialValuesError:
                continue
        self.sample = last
        return attempt(last)

    @property
    def towers(self) -> list[Tower]:
        return [self.general, self.sample] if self.has_parameters else [self.general]

    def add(self, tower: Tower, *lemmas: str) -> None:
        self._lemmas[tower.name] += lemmas

    def theorem(self, tower: Tower, name: str, words: str, statement: str, proof: str) -> Theorem:
        """The statement may use the `matrix` of each index. The proof is in the namespace of the tower."""
        matrices = f"let {self.matrix} {self.k} := (matrices {tower.arguments}).getD {self.k} []"
        body = textwrap.indent(f"{matrices}\n{statement}", "  ")
        text = f"{tower.opening}\n{body}"
        return Theorem(name, words, text, f"open Under{tower.name} in\n{tower.proof(proof)}")

    def definitions(self) -> list[str]:
        return [*(tower.statement() for tower in self.towers), *self.written.statement()]

    def _under(self, tower: Tower) -> list[str]:
        names = tower.plain_arguments
        copy = (
            f"theorem copy ({names} : K) :\n"
            f"    matrices {names} = written.map (evalMatrix {tower.values}) := {self.written.proof_of_copy}"
        )
        blocks = [*tower.definitions(self.written.divisors), copy, *self._lemmas[tower.name]]
        return towers.in_namespace(tower, blocks)

    def lemmas(self, *checks: str) -> list[str]:
        """With these files of fixed text."""
        written = f"def written : List (Matrix Formula) := Formula.matrices {self.general.formula_arguments}"
        blocks = [*towers.lemmas(), *map(fixed, ("EqualRows", "MatrixChecks", *checks)), *self.written.copy()]
        blocks += [written, fixed("OneAtATime")]
        return blocks + [block for tower in self.towers for block in self._under(tower)]

    @property
    def readings(self) -> list[str]:
        return [*self.written.readings, *self.written.names.readings]


class PairTable:
    """Under each tower's hypotheses it proves `shows`: the relation holds for all pairs but the `failing`."""

    def __init__(self, setting: Setting, relation: Relation, failing: Collection[Pair], name: str) -> None:
        self.setting = setting
        self.relation = relation
        self.failing = set(failing)
        self.name = name
        entries = setting.written.entries
        # An entry of A B' is the product of a row of A and one of these lists of B.
        if relation is Relation.ORTHOGONAL:
            self._columns = [[list(map(setting.general.conjugate, row)) for row in rows] for rows in entries]
        else:
            self._columns = [list(map(list, zip(*rows, strict=True))) for rows in entries]
        require_in_reach(self._steps_of_rows(), f"the proof for {setting.count} such matrices")

        witnesses = setting.choose_sample(self._witnesses)
        if setting.has_parameters:
            self._prove(setting.general, {})
        if self.failing or not setting.has_parameters:
            self._prove(setting.sample, witnesses)

    def _steps_of_rows(self) -> list[int]:
        entries = self.setting.written.entries
        height = len(entries[0])
        steps = [0] * self.setting.count
        for j, k in itertools.combinations(range(self.setting.count), 2):
            check_time()
            whole = steps_of_product(entries[j], self._columns[k])
            of_one_entry = 4 * whole // height**2 + _STEPS_FOR_A_FAILURE
            steps[k] += of_one_entry if (j, k) in self.failing else 2 * whole
        return steps * (2 if self.failing and self.setting.has_parameters else 1)

    def _defect(self, j: int, k: int) -> Iterator[tuple[int, int, fmpq_mpoly]]:
        entries = self.setting.written.entries
        for p, q in itertools.product(range(len(entries[j])), repeat=2):
            factors = zip(
                [*entries[j][p], *entries[k][p]], [*self._columns[k][q], *self._columns[j][q]], strict=True
            )
            yield p, q, sum((x * y for x, y in factors), 0 * entries[j][p][0])

    def _witnesses(self, tower: Tower) -> dict[Pair, Unit]:
        return {pair: first_unit(tower, self._defect(*pair)) for pair in sorted(self.failing)}

    def _failures(self, witnesses: dict[Pair, Unit]) -> tuple[list[list[str]], list[list[str]]]:
        """For each row of the table, its `Failure`s and the units that it is the first to need."""
        count = self.setting.count
        failures = [["(0, 0, 0, 0)"] * k if witnesses else [] for k in range(count)]
        units: list[list[str]] = [[] for _ in range(count)]
        places: dict[str, str] = {}
        for j, k in sorted(witnesses, key=lambda pair: pair[::-1]):
            unit = witnesses[j, k]
            if unit.value not in places:
                places[unit.value] = f"{k}, {len(units[k])}"
                units[k].append(f"({unit.value}, {unit.cofactor})")
            failures[k][j] = f"({unit.p}, {unit.q}, {places[unit.value]})"
        return failures, units

    def _prove(self, tower: Tower, witnesses: dict[Pair, Unit]) -> None:
        setting = self.setting
        failures, units = self._failures(witnesses)
        predicate = PREDICATES[self.relation]
        stem = predicate.lower()
        lemmas = [
            matrix_definition(f"expanded{k}", tower, rows) for k, rows in enumerate(setting.written.entries)
        ]
        lemmas += [matrix_definition(f"primed{k}", tower, rows) for k, rows in enumerate(self._columns)]
        lemmas.append(
            f"def table : Table where\n"
            f"  context := tower.context\n"
            f"  prime := {stem}Prime\n"
            f"  height := {len(setting.written.entries[0])}\n"
            f"  written := written\n"
            f"  expanded := {listed((f'expanded{k}' for k in range(setting.count)), '    ')}\n"
            f"  primed := {listed((f'primed{k}' for k in range(setting.count)), '    ')}\n"
            f"  failing := {self.name or '[]'}\n"
            f"  units := {listed((listed(row, '     ') for row in units), '    ')}\n"
            f"  isExact := {str(tower is setting.sample).lower()}"
        )
        lemmas.append("theorem checked0 : table.Checked 0 := Table.start")
        # A theorem for each row, since Lean frees its memory after each.
        for k, row in enumerate(failures):
            lemmas.append(
                f"theorem checked{k + 1} : table.Checked {k + 1} := Table.next checked{k}\n"
                f"    {listed(row, '    ')}\n    (by decide +kernel)"
            )
        names = tower.plain_arguments
        lemmas.append(
            f"theorem shows {{{names} : K}} (hold : _root_.{tower.name} {names}) :\n"
            f"    table.Shows {setting.count} fun j k =>\n"
            f"      {predicate} ((matrices {names}).getD j []) ((matrices {names}).getD k []) :=\n"
            f"  Table.shows (fits hold) describes_{stem} {stem}_symm (copy {names}) checked{setting.count}"
        )
        setting.add(tower, *lemmas)

    def definition(self, words: str, labels: Sequence[str]) -> str:
        """The failing pairs, as a list for each matrix."""
        count = self.setting.count
        rows = []
        for j in range(count):
            others = (k for k in range(count) if (min(j, k), max(j, k)) in self.failing)
            row = listed(map(str, others), "    ") + ("," if j + 1 < count else "]")
            rows.append(f"    {row}  {comment(f'{j}: {shortened(labels[j], 40)}')}")
        return "\n".join([comment(words), f"def {self.name} : List (List Nat) := [", *rows])

    def _for_all_pairs(self, tower: Tower, name: str, words: str, statement: str, proof: str) -> Theorem:
        setting = self.setting
        j, k, matrix = setting.j, setting.k, setting.matrix
        holds = f"{PREDICATES[self.relation]} ({matrix} {j}) ({matrix} {k})"
        unlisted = f"{k} ∉ row {self.name} {j}"
        pairs = f"∀ {j} < {setting.count}, ∀ {k} < {setting.count}, {j} ≠ {k} →"
        text = f"{pairs} {statement.format(holds=holds, unlisted=unlisted)}"
        return setting.theorem(tower, name, words, text, proof)

    def all_hold(self, name: str, words: str) -> Theorem:
        proof = "fun j hj k hk distinct => (shows hold).holds j hj k hk distinct nofun"
        return self._for_all_pairs(self.setting.general, name, words, "{holds}", proof)

    def unlisted_hold(self, name: str, words: str) -> Theorem:
        return self._for_all_pairs(
            self.setting.general, name, words, "{unlisted} → {holds}", "(shows hold).holds"
        )

    def exactly_unlisted_hold(self, name: str, words: str) -> Theorem:
        statement = "({holds} ↔ {unlisted})"
        return self._for_all_pairs(self.setting.sample, name, words, statement, "(shows hold).iff rfl")


def matrix_definition(name: str, tower: Tower, rows: Rows) -> str:
    lines = (listed((tower.formula(tower.reduced(x)) for x in row), "   ") for row in rows)
    return f"def {name} : Matrix Formula :=\n  [" + ",\n   ".join(lines) + "]"
