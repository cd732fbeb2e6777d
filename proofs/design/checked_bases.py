"""A proposed basis, with the exact conflict graph of its code and the exponent that this gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_mat

from algebra.basis_change import change_basis
from algebra.codes.code import Code
from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import VerificationError
from proofs.decodability.bit_graphs import BitGraph, bit_set, members
from proofs.decodability.conflicts import Pair, conflicting_pairs
from proofs.decodability.exponents import Exponent, exponent
from proofs.decodability.integrity import partition_cost
from proofs.design.short_bases import Vector, unit_rows, vectors_of

_STEPS_ON_A_GRAPH = 300_000


class _Allowance(Deadline):
    """It also ends after a number of checks, which is the same on every machine."""

    def __init__(self, deadline: Deadline, checks: int) -> None:
        super().__init__(deadline.remaining)
        self._checks = checks

    def check(self) -> None:
        self._checks -= 1
        if self._checks < 0:
            raise OutOfTimeError("the search has done its share of work.")
        super().check()


@dataclass(frozen=True)
class CheckedBasis:
    """`matrix` takes the given code to `code`."""

    matrix: list[Vector]
    code: Code
    conflicts: list[Pair]
    exponent: Exponent


def _positive(row: Vector) -> Vector:
    return row if next(filter(None, row), 0) > 0 else tuple(-x for x in row)


def _arranged(rows: Sequence[Vector]) -> list[Vector]:
    """A matrix that the old basis has too keeps its place."""
    units = vectors_of(unit_rows(len(rows)))
    shared = set(units).intersection(rows)
    others = (row for row in rows if row not in shared)
    return [unit if unit in shared else next(others) for unit in units]


def _exponent(size: int, conflicts: list[Pair], grouped: int, deadline: Deadline) -> Exponent:
    """Should the search of the graph not end, the vertices in `grouped` may still do better."""
    graph = BitGraph(size, conflicts)
    found = exponent(graph, 1, _Allowance(deadline, _STEPS_ON_A_GRAPH))
    if not grouped or partition_cost(graph, grouped) >= found.upper:
        return found
    groups = [list(members(group)) for group in graph.components(grouped)]
    conditioned = list(members(graph.everyone ^ grouped))
    return Exponent(found.lower, partition_cost(graph, grouped), groups, conditioned)


def given_basis(code: Code, deadline: Deadline) -> CheckedBasis:
    size = code.real_symbols
    identity = vectors_of(unit_rows(size))
    if code.rounding:
        # This refuses the code, in the words that any other change of its basis would.
        change_basis(code, identity)
    conflicts, _ = conflicting_pairs(code)
    return CheckedBasis(identity, code, conflicts, _exponent(size, conflicts, 0, deadline))


def checked(
    given: CheckedBasis, rows: fmpz_mat, grouped: Sequence[Vector], deadline: Deadline
) -> CheckedBasis:
    """The basis of these rows, up to order and signs. Those in `grouped` are thought to fall into groups."""
    matrix = _arranged(list(map(_positive, vectors_of(rows))))
    if matrix == given.matrix:
        return given
    change = change_basis(given.code, matrix)
    if not change.same_lattice:
        raise VerificationError("a new basis spans only part of the lattice.")
    conflicts, _ = conflicting_pairs(change.code)
    vertices = bit_set(matrix.index(_positive(row)) for row in grouped)
    return CheckedBasis(matrix, change.code, conflicts, _exponent(len(matrix), conflicts, vertices, deadline))
