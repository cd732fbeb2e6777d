"""The answer to whether a statement holds for matrices of every size."""

from __future__ import annotations

from algebra.errors import shortened
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.scalars import Scalar
from algebra.words.facts import Fact
from algebra.words.problems import Problem
from proofs.evidence import Evidence, Keyword
from proofs.results import Record, Result, record, witness


class LineReason(Keyword):
    """Why a line of a proof is zero. The last five speak of the sum S of its cofactors.

    `SUM`: the line is S. `ADJOINT`: it is S'. `OTHER_SIDE`: S is PQ - I, and the line QP - I. `ZERO_NORM`: S
    is P'P, and the line P. `ZERO_TRACE`: the same, up to rotations of each word, which keep its trace.
    """

    ASSUMED = "assumed"
    NUMBER = "number"
    INVERSE = "inverse"
    SUM = "sum"
    ADJOINT = "adjoint"
    OTHER_SIDE = "other side"
    ZERO_NORM = "zero norm"
    ZERO_TRACE = "zero trace"


@record
class Cofactor(Record):
    """The term `coefficient` * `left` * Z * `right`, where Z is the `line` of the proof with that index."""

    coefficient: AlgebraicNumber
    left: str
    line: int
    right: str


@record
class ProofLine(Record):
    """A formula that is `zero`, with the `reason`, and the `cofactors` that derive it from earlier lines."""

    zero: str
    reason: LineReason
    cofactors: list[Cofactor]


@record
class ProofResult(Result):
    """Whether the `statement` holds for all complex square matrices that meet the `assumptions`.

    `holds`, which is also the truth value, is None if it is `undecided`. If it holds, the left side less the
    right is the sum of the `cofactors`, which use the `lines`. If it fails, `counterexample` has the rows of
    each name's matrix. `numbers` are the names that stand for multiples of the identity.

    >>> from proofs import prove
    >>> prove("A*B = B*A")
    <A*B = B*A: false for 2 x 2 matrices>
    """

    statement: str
    holds: bool | None
    assumptions: list[str]
    numbers: list[str]
    cofactors: list[Cofactor] | None
    lines: list[ProofLine] | None
    counterexample: dict[str, list[list[Scalar]]] | None
    undecided: list[str]
    notes: list[str]
    rests_on: str
    evidence: Evidence = witness()
    _problem: Problem = witness()
    # The facts that a certificate numbers first; and those of `lines`, with the statement after them.
    _given: list[Fact] = witness()
    _facts: list[Fact] = witness()

    @property
    def matrices(self) -> dict[str, Matrix] | None:
        """The counterexample, with a `Matrix` for each name."""
        if self.counterexample is None:
            return None
        return {name: Matrix(rows) for name, rows in self.counterexample.items()}

    @property
    def size(self) -> int | None:
        """The number of rows in the counterexample."""
        return None if self.counterexample is None else max(map(len, self.counterexample.values()), default=1)

    def _truth(self) -> bool | None:
        return self.holds

    def __repr__(self) -> str:
        answers = {True: "proved for every size", False: f"false for {self.size} x {self.size} matrices"}
        return f"<{shortened(self.statement)}: {'undecided' if self.holds is None else answers[self.holds]}>"
