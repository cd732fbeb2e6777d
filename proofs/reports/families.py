"""The report of `construct`."""

from __future__ import annotations

from algebra.kronecker.family import Family
from algebra.kronecker.words import Word
from algebra.rings.linear.relations import Relation
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, formula, ring_name
from proofs.reports.phrases import ADJECTIVES, symbol_list

_SHOWN_AT_EACH_END = 12
_LARGEST_IN_DIGITS = 2**16 - 1
_MODEL_OF_F = Math(
    "f = [[0, -1], [1, 0]]", r"f = \left(\begin{smallmatrix} 0 & -1 \\ 1 & 0 \end{smallmatrix}\right)"
)


def _algebra_name(algebra: QuaternionAlgebra) -> Math:
    return Math(str(algebra), rf"{algebra.latex()} \text{{ over }} {ring_name(algebra.base).typeset}")


def _size(family: Family) -> Phrase:
    if family.algebra is not None:
        rows = family.size // 2 if family.ell is None else formula(f"2^{family.ell}")
        return [rows, " over the quaternion algebra ", _algebra_name(family.algebra)]
    if family.size <= _LARGEST_IN_DIGITS or family.words is None:
        return [family.size]
    exponent = 0 if family.ell is None else family.ell + 1
    padding = family.words[0].padding
    return [formula(f"{padding} * 2^{exponent}" if padding > 1 else f"2^{exponent}")]


def _elements(document: Document, family: Family) -> None:
    document.heading("Elements")
    for index, element in enumerate(family):
        name = formula(f"A{index + 1}")
        if min(index, family.count - 1 - index) >= _SHOWN_AT_EACH_END:
            if index == _SHOWN_AT_EACH_END:
                document.item("...", "(--json and --output give them all)")
        elif isinstance(element, Word):
            document.item(name, element)
        else:
            document.matrix(name, element)
    for letter in family.letters:
        if letter.matrix.shape != (1, 1):
            document.matrix(Math(letter.name, letter.latex()), letter.matrix)


def _symbols(family: Family) -> Phrase:
    if family.words is None:
        return [*symbol_list(family.parameters), ": the matrices are invertible for generic values"]
    nonzero: Phrase = [formula("a"), " and ", formula("b"), " from being 0"]
    return [*symbol_list(family.parameters), ": real, with any values that keep ", *nonzero]


def family_report(family: Family) -> Document:
    document = Document()
    adjective = ADJECTIVES[family.relation]
    document.line(f"{family.count} invertible, {adjective} matrices of size ", *_size(family))
    pairs = family.count * (family.count - 1) // 2
    method = "by their products" if family.words is None else "by the signs of their Kronecker factors"
    document.item("verified", f"all {pairs:,} pairs, exactly, {method}")
    if family.parameters:
        document.item("symbols", *_symbols(family))
    is_hamilton = family.algebra is not None and family.algebra.a == family.algebra.b == -1
    if is_hamilton and family.relation is Relation.ORTHOGONAL:
        document.item(
            "model", formula("e = diag(i, -i)"), " and ", _MODEL_OF_F, " make them complex matrices"
        )
    _elements(document, family)
    return document


def family_json(family: Family) -> dict[str, object]:
    algebra = family.algebra
    return {
        "relation": family.relation,
        "count": family.count,
        "verified": family.verified,
        "ell": family.ell,
        "algebra": None if algebra is None else {"a": algebra.a, "b": algebra.b, "field": algebra.base},
        "parameters": family.parameters,
        "letters": {letter.name: letter.matrix for letter in family.letters},
        "elements": family.elements,
    }
