"""Explicit matrices that meet a statement's assumptions: what a claim says of them, and the proof."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from algebra.deadline import check_time
from algebra.rings.linear.matrices import Matrix
from algebra.words.formulas import Equation, value_of
from algebra.words.reading import Statement
from proofs.lean.document import listed, wrapped
from proofs.lean.identities.formulas import FormulaWriter
from proofs.lean.identities.numbers import Number, constant, quick_formula
from proofs.lean.identities.tactics import CHECK
from proofs.lean.names import Names
from proofs.lean.terms import Term
from proofs.lean.towers import Tower


def _rows(rows: Iterable[Iterable[object]]) -> str:
    return listed(listed(map(str, row)) for row in rows)


class Instance:
    """The `conditions` are those of the statement, and their `proofs` rest on the `steps`."""

    def __init__(
        self, statement: Statement, matrices: Mapping[str, Matrix], names: Names, tower: Tower
    ) -> None:
        self._matrices = matrices
        self._names = names
        self._tower = tower
        self.size = max((matrix.shape[0] for matrix in matrices.values()), default=1)
        self._values = {name: constant(matrices[name][0, 0], tower) for name in statement.numbers}
        numbers = {
            name: Number(Term(names[name]), Term(f"({value.copy})")) for name, value in self._values.items()
        }
        self.formulas = FormulaWriter(statement.sides, names, numbers, tower, str(self.size))
        self._definitions: list[str] = []
        self._conditions: list[str] = []
        self._proofs: list[str] = []
        self._steps = [f"have S := Grid.Setting.mk (n := {self.size}) (fits hold)"]
        self._name_numbers(statement.numbers)
        self._name_matrices()
        self._invert()
        for equation in statement.assumptions:
            self._add(self.formulas.equation(equation), f"S.equal {self.formulas.copy(*equation)} {CHECK}")

    def _add(self, condition: str, proof: str) -> None:
        self._conditions.append(condition)
        self._proofs.append(proof)

    def _name_numbers(self, is_real: Mapping[str, bool]) -> None:
        for name, value in self._values.items():
            shown = self._names[name]
            self._definitions.append(f"let {shown} : K := {value.shown}")
            if is_real[name]:
                sides = f"(a := .conj ({value.copy})) (b := {value.copy})"
                self._add(f"conj {shown} = {shown}", f"Formula.eq_of_isEqual S.fits {sides} {CHECK}")

    def _name_matrices(self) -> None:
        for k, name in enumerate(self.formulas.matrices):
            rows = [[constant(x, self._tower) for x in row] for row in self._matrices[name].rows]
            shown = _rows((x.shown for x in row) for row in rows)
            self._definitions.append(f"let {self._names[name]} : {self.formulas.type} := .ofRows {shown}")
            self._steps.append(f"have is{k} := S.is_rows {_rows((x.copy for x in row) for row in rows)}")

    def _invert(self) -> None:
        for k, inverse in enumerate(self.formulas.inverses):
            check_time()
            matrix = value_of(inverse, self._matrices, self.size)
            rows = _rows((quick_formula(x, self._tower) for x in row) for row in matrix.rows)
            operand = f"(S.is_term {self.formulas.copy(inverse.operand)})"
            self._steps.append(f"have inverse{k} := S.inverse {operand} {rows} {CHECK}")
            self._steps.append(f"have is{self.formulas.atoms[inverse]} := inverse{k}.2")
            self._add(self.formulas.invertible(inverse), f"inverse{k}.1")

    def deny(self, equation: Equation) -> None:
        """Add the condition that it fails."""
        left, right = (value_of(side, self._matrices, self.size) for side in equation)
        rows = (left - right).rows
        j, k, entry = next((j, k, x) for j, row in enumerate(rows) for k, x in enumerate(row) if x)
        witness = f"{j} {k} ({quick_formula(1 / entry, self._tower)})"
        proof = f"S.different {self.formulas.copy(*equation)} {witness} {CHECK}"
        self._add(self.formulas.equation(equation, "≠"), proof)

    def claim(self) -> str:
        conditions = " ∧\n".join(wrapped(condition, "  ") for condition in self._conditions)
        return "\n".join([*(wrapped(line, "  ") for line in self._definitions), conditions])

    def steps(self) -> list[str]:
        """Tactics that prove the claim from `hold`, in the namespace of the tower."""
        *others, last = self._proofs
        return [*self._steps, *(f"refine And.intro ({proof}) ?_" for proof in others), f"exact {last}"]
