"""Wording that several reports share."""

from __future__ import annotations

from collections.abc import Iterable

from algebra.codes.code import Code
from algebra.expressions.printing import to_latex
from algebra.expressions.tree import Name
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.number_fields import NumberField
from proofs.relations.results import SKEW_HERMITIAN
from proofs.reports.codewords import show_codeword
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Mathematics, Phrase, counted, joined, ring_name

ADJECTIVES: dict[str, str] = {
    Relation.ANTICOMMUTING: "pairwise anticommuting",
    Relation.ORTHOGONAL: "mutually orthogonal",
    SKEW_HERMITIAN: "skew-Hermitian",
}


def introduce(code: Code, with_codeword: bool = False) -> Document:
    """The start of a report on a code, which says what was read. A recognised code is always shown."""
    document = Document()
    antennas = counted(code.antennas, "antenna")
    slots = counted(code.slots, "slot")
    symbols = counted(code.real_symbols, "real symbol")
    document.line(f"{code.name}: {antennas}, {slots}, {symbols}, entries in ", ring_name(code.ring))
    if code.reconstructed:
        document.line("The formula is a reconstruction: compare it with its source before you cite a result.")
    for note in code.notes:
        document.line(note)
    if with_codeword or code.recognized:
        show_codeword(document, code)
    return document


def is_named_by_polynomial(field: NumberField) -> bool:
    """Whether the field's `name` is a polynomial, and not a form such as Q(sqrt(5))."""
    return field.height == 1 and bool(field.names)


def symbol_list(names: Iterable[str], most: int | None = None) -> Phrase:
    """Symbols or parameters, with commas between them."""
    return joined((Math(name, to_latex(Name(name))) for name in names), most=most)


def all_zero(values: Iterable[Mathematics]) -> Phrase:
    return joined((Math(f"{x} = 0", f"{x.latex()} = 0") for x in values), " and ")


def none_zero(values: Iterable[Mathematics]) -> Phrase:
    return joined((Math(f"{x} != 0", rf"{x.latex()} \ne 0") for x in values), " and ")
