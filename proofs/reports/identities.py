"""The reports of `prove` and `verify_identity`."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.rings.base import Element
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.words.facts import Fact, premise
from algebra.words.formulas import Equation, Formula, Inverse, Multiple, Named, Product, Sum
from algebra.words.printing import formula_latex, formula_text, number_text
from proofs.identities.instances import IdentityResult
from proofs.identities.results import LineReason, ProofResult
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, counted, formula
from proofs.reports.phrases import all_zero, none_zero, symbol_list

# A longer proof is for a program to follow.
_MOST_SHOWN_TERMS = 600
_MOST_SHOWN_PARAMETERS = 12
_LARGEST_SHOWN_MATRIX = 8
_LONGEST_SHOWN_ELEMENT = 400
_GIVEN = {
    LineReason.ASSUMED: "as assumed",
    LineReason.NUMBER: "as for any number",
    LineReason.INVERSE: "as for any inverse",
}


def _math(subject: Formula | Equation) -> Math:
    return Math(formula_text(subject), formula_latex(subject))


def _label(index: int) -> Named:
    return Named(f"[{index + 1}]")


class _Proof:
    def __init__(self, result: ProofResult) -> None:
        self.problem = result._problem
        self.facts = result._facts
        self.lines = result.lines or []
        # An inverse's two facts are plainer before they are multiplied out. They are the last that are given.
        minus_one = Multiple(-RATIONALS.one)
        pairs = (pair for x, _ in self.problem.inverted for pair in ((x, Inverse(x)), (Inverse(x), x)))
        written = [Sum((Product(pair), minus_one)) for pair in pairs]
        self.written = dict(zip(reversed(result._given), reversed(written), strict=False))
        self.labels = {fact: _label(index) for index, fact in enumerate(self.facts)}

    def sum_of(self, fact: Fact) -> Formula:
        return self.problem.sum_of(fact.uses, self.labels.__getitem__)

    def _because(self, fact: Fact, reason: LineReason) -> Phrase:
        if reason in _GIVEN:
            return [_GIVEN[reason]]
        total = self.sum_of(fact)
        if reason is LineReason.SUM:
            return ["since it is ", _math(total)]
        if reason is LineReason.ADJOINT:
            return ["since it is the adjoint of ", _math(total)]
        if reason is LineReason.ZERO_TRACE:
            square = _math(self.problem.formula_of(premise(fact)))
            same: Phrase = ["which up to rotations of its words is ", _math(total)]
            return ["since its adjoint times it is ", square, ", ", *same, ", and so has trace 0"]
        known = _math(Equation(self.problem.formula_of(premise(fact)), total))
        if reason is LineReason.OTHER_SIDE:
            return ["since ", known, ", and for square matrices an inverse on one side is one on both"]
        return ["since its adjoint times it is ", known, ", and only the zero matrix has norm 0"]

    def write(self, document: Document) -> None:
        terms = sum(len(fact.uses) + len(fact.polynomial) for fact in self.facts[:-1]) + len(
            self.facts[-1].uses
        )
        if terms > _MOST_SHOWN_TERMS:
            size = f"{counted(len(self.lines), 'line')} with {terms:,} terms"
            document.item("proof", f"{size}, which the JSON and the certificate have in full")
            return
        if not self.lines:
            document.item("proof", "both sides multiply out to the same terms")
            return
        document.heading("Each of these is zero:")
        for fact, line in zip(self.facts, self.lines, strict=False):
            zero = _math(self.written.get(fact) or self.problem.formula_of(fact.polynomial))
            document.item(_math(self.labels[fact]), zero, ", ", *self._because(fact, line.reason))
        document.heading("So is the left side less the right, which multiplies out to the same as")
        document.item("", _math(self.sum_of(self.facts[-1])))


def _assumed(document: Document, result: ProofResult) -> None:
    problem = result._problem
    for equation in problem.statement.assumptions:
        document.item("assuming", _math(equation))
    for inverted, _ in problem.inverted:
        document.item("assuming", _math(inverted), " is invertible")
    for name, is_real in problem.statement.numbers.items():
        document.item("assuming", _math(Named(name)), f" is a {'real' if is_real else 'complex'} number")


def _counterexample(document: Document, result: ProofResult) -> None:
    for name, rows in (result.counterexample or {}).items():
        cells = [[Math(number_text(x), x.latex()) for x in row] for row in rows]
        if name in result.numbers:
            document.item(_math(Named(name)), cells[0][0])
        else:
            document.grid(_math(Named(name)), cells)


def proof_report(result: ProofResult) -> Document:
    document = Document()
    statement = _math(result._problem.statement.goal)
    if result.holds:
        document.heading("Proved for complex square matrices of every size: ", statement)
    elif result.holds is None:
        document.heading("Undecided: ", statement)
    else:
        document.heading(
            "False for some ", formula(f"{result.size} x {result.size}"), " matrices: ", statement
        )
    _assumed(document, result)
    for note in result.notes:
        document.item("note", note)
    if result.holds is None:
        document.item("undecided", " ".join(result.undecided))
        return document
    document.item("rests on", result.rests_on)
    if result.holds:
        _Proof(result).write(document)
    elif result.counterexample:
        document.heading(
            "It fails for these" + (", which meet the assumptions:" if result.assumptions else ":")
        )
        _counterexample(document, result)
    return document


def _show(document: Document, values: Sequence[tuple[str, Element | Matrix]]) -> None:
    for name, value in values:
        if isinstance(value, Matrix):
            if max(value.shape) <= _LARGEST_SHOWN_MATRIX:
                document.matrix(Math(name, rf"\text{{{name}}}"), value)
        elif len(str(value)) <= _LONGEST_SHOWN_ELEMENT:
            document.item(name, value)


def identity_report(result: IdentityResult) -> Document:
    document = Document()
    parameters = symbol_list(result.parameters, _MOST_SHOWN_PARAMETERS)
    if result.holds:
        document.heading(
            "The two sides are equal", *([", for all values of ", *parameters] if parameters else [])
        )
        _show(document, [("both", result.left)])
    else:
        document.heading("The two sides differ" + (" in general" if result.conditions else ""))
        _show(document, [("left", result.left), ("right", result.right), ("difference", result.difference)])
    if result.conditions:
        document.item("equal when", *all_zero(result.conditions))
    elif result.parameters and not result.holds:
        document.item("equal when", "never, whatever the values of ", *parameters)
    if result.nonzero:
        document.item("provided", *none_zero(result.nonzero))
    for note in result.notes:
        document.item("note", note)
    document.item("rests on", result.rests_on)
    return document
