"""An equation between formulas in given matrices, which holds or fails."""

from __future__ import annotations

from collections.abc import Sequence

from .facts import EquationAt
from .findings import Findings
from .formulas import Arithmetic, Equation, FormulaReader, read_names
from .matrices import Matrix, adjoint, diagonal, equal, paired_entries, read_matrices, shape, times
from .reading import Data, require
from .rings import Ring, Scalar

_MOST_SHOWN_ENTRIES = 16


def _same(a: Matrix, b: Matrix) -> bool:
    return all(equal(x, y) for x, y in paired_entries(a, b))


class _Matrices(Arithmetic[Matrix]):
    def __init__(self, ring: Ring, named: Sequence[Matrix], inverses: Sequence[Matrix], data: Data) -> None:
        super().__init__(ring, named)
        self.inverses = inverses
        self.shape = shape([*named, *inverses, [[ring.one]]][0])
        self.data = data

    def _size(self) -> int:
        self.data.expect(self.shape[0] == self.shape[1], "these formulas need square matrices")
        return self.shape[0]

    def multiple(self, number: Scalar) -> Matrix:
        return diagonal(number, self._size())

    def sum(self, terms: Sequence[Matrix]) -> Matrix:
        rows = (zip(*same_rows, strict=True) for same_rows in zip(*terms, strict=True))
        return [[sum(entries, self.ring.zero) for entries in row] for row in rows]

    def product(self, left: Matrix, right: Matrix) -> Matrix:
        self._size()
        return times(left, right)

    def adjoint(self, value: Matrix) -> Matrix:
        self._size()
        return adjoint(value)

    def inverse(self, value: Matrix) -> Matrix:
        """Over a commutative ring, an inverse on one side is the inverse."""
        identity = self.multiple(self.ring.one)
        found = [each for each in self.inverses if _same(times(value, each), identity)]
        require(bool(found), "all that is inverted has its inverse in the list")
        return found[0]

    def holds(self, equation: Equation) -> bool:
        return _same(self.value(equation.left), self.value(equation.right))


def _shown(name: str, matrix: Matrix) -> str:
    if len(matrix) * len(matrix[0]) > _MOST_SHOWN_ENTRIES:
        return name
    rows = (", ".join(map(str, row)) for row in matrix)
    return f"{name} = [{', '.join(f'[{row}]' for row in rows)}]"


def check_instance(claim: Data, ring: Ring, findings: Findings) -> None:
    listed_names, listed, inverses, assumed, stated, verdict = claim.fields(
        "names", "matrices", "inverses", "assumptions", "statement", "holds"
    )
    names = read_names(listed_names, ring)
    items = [*listed.items(len(names)), *inverses.items(0, 10_000)]
    matrices = read_matrices(items, ring.scalar) if items else []
    arithmetic = _Matrices(ring, matrices[: len(names)], matrices[len(names) :], claim)
    reader = FormulaReader(ring, names)
    assumptions = list(map(reader.equation, assumed.items(0, 10_000)))
    for number, assumption in enumerate(assumptions):
        require(arithmetic.holds(assumption), f"assumption {number} holds")
    statement = reader.equation(stated)
    holds = verdict.choice(True, False)
    require(arithmetic.holds(statement) == holds, f"the statement {'holds' if holds else 'fails'}")
    shown = list(map(_shown, names, matrices))
    findings.establish(
        EquationAt(shown, arithmetic.shape, list(map(str, assumptions)), str(statement), holds)
    )
