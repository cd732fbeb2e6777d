"""The report of `relations`."""

from __future__ import annotations

from collections.abc import Iterable

from algebra.expressions.printing import to_latex
from algebra.expressions.tree import Name
from algebra.rings.linear.relations import Relation
from proofs.relations.results import SKEW_HERMITIAN, Case, RelationResult
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, formula, joined
from proofs.reports.phrases import ADJECTIVES, all_zero, introduce, none_zero, symbol_list

_SHOWN_FAILURES = 12
_LARGEST_SHOWN_DEFECT = 8
_DEFECTS: dict[str, str] = {
    Relation.ANTICOMMUTING: "AB + BA",
    Relation.ORTHOGONAL: "AB* + BA*",
    SKEW_HERMITIAN: "A + A*",
}


def _real_symbol(name: str) -> Math:
    """One of `Code.real_symbol_names`, such as Re s1 or s1[w]."""
    part, _, rest = name.rpartition(" ")
    symbol, bracket, coordinate = rest.partition("[")
    operator = formula(part).typeset + " " if part else ""
    return Math(name, operator + to_latex(Name(symbol)) + formula(bracket + coordinate).typeset)


def _named(result: RelationResult, indices: Case) -> Math:
    """A matrix or a pair of them."""
    if isinstance(indices, int):
        return _real_symbol(result.names[indices])
    first, second = (_real_symbol(result.names[k]) for k in indices)
    return Math(f"({first}, {second})", f"({first.typeset}, {second.typeset})")


def _listed(result: RelationResult, failures: Iterable[Case]) -> Phrase:
    return joined((_named(result, each) for each in failures), most=_SHOWN_FAILURES)


def _failure(document: Document, result: RelationResult) -> None:
    scope = " in general" if result.conditions else ""
    document.heading(f"The {result.count} matrices are not {ADJECTIVES[result.relation]}{scope}.")
    document.item("failing", *_listed(result, result.failures))
    if result.defect is not None and max(result.defect.shape) <= _LARGEST_SHOWN_DEFECT:
        defect = formula(_DEFECTS[result.relation])
        first = _named(result, result.failures[0])
        title = Math(f"{defect} for {first}", rf"{defect.typeset} \text{{ for }} {first.typeset}")
        document.matrix(title, result.defect)
    if result.conditions:
        document.item("holds when", *all_zero(result.conditions))
    elif result.parameters:
        document.item("holds when", "never, whatever the values of ", *symbol_list(result.parameters))


def relation_report(result: RelationResult) -> Document:
    document = Document() if result.code is None else introduce(result.code)
    if result.holds:
        scope: Phrase = []
        if result.parameters:
            scope = [", for all values of ", *symbol_list(result.parameters)]
        document.heading(f"The {result.count} matrices are {ADJECTIVES[result.relation]}", *scope, ".")
    else:
        _failure(document, result)
    if result.nonzero:
        document.item("provided", *none_zero(result.nonzero))
    if result.rounded:
        excused = _listed(result, result.rounded)
        document.item("not exact", *excused, " pass only within the uncertainty of the decimals")
    # Those of a code stand at the top.
    for note in result.notes if result.code is None else ():
        document.item("note", note)
    document.item("rests on", result.rests_on)
    return document
