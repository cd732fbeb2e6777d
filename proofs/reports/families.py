"""The report of a family, which `construct` prints."""

from __future__ import annotations

import math

from algebra.kronecker.family import Family
from algebra.kronecker.words import Word
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, counted, formula, ring_name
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
        # `size` counts the rows of the complex model, in which a quaternion takes two.
        rows = family.size // 2 if family.ell is None else formula(f"2^{family.ell}")
        return [rows, " over the quaternion algebra ", _algebra_name(family.algebra)]
    if family.size <= _LARGEST_IN_DIGITS:
        return [family.size]
    exponent = two_adic_valuation(family.size)
    odd_part = family.size >> exponent
    return [formula(f"{odd_part} * 2^{exponent}" if odd_part > 1 else f"2^{exponent}")]


def _admitted_values(family: Family) -> Phrase:
    """The values of the symbols for which the elements are invertible."""
    if family.ell is None:
        return [": the matrices are invertible for generic values"]
    return [": real, with any values that keep ", formula("a"), " and ", formula("b"), " from being 0"]


def _needs_model(family: Family) -> bool:
    """Whether the elements are orthogonal words in Hamilton's e and f."""
    algebra = family.algebra
    if algebra is None or family.words is None or family.relation is not Relation.ORTHOGONAL:
        return False
    return algebra.a == -1 and algebra.b == -1


def show_elements(document: Document, family: Family) -> None:
    document.heading("Elements")
    for index, element in enumerate(family):
        name = formula(f"A{index + 1}")
        if _SHOWN_AT_EACH_END <= index < family.count - _SHOWN_AT_EACH_END:
            if index == _SHOWN_AT_EACH_END:
                document.item("...", "(--json and --output give them all)")
        elif isinstance(element, Word):
            document.item(name, element)
        else:
            document.matrix(name, element)
    for letter in family.letters:
        if letter.matrix.shape != (1, 1) and letter.name != "1":
            document.matrix(Math(letter.name, letter.latex()), letter.matrix)


def family_report(family: Family) -> Document:
    document = Document()
    adjective = ADJECTIVES[family.relation]
    document.line(f"{family.count} invertible, {adjective} matrices of size ", *_size(family))
    pairs = counted(math.comb(family.count, 2), "pair")
    method = "their products" if family.words is None else "the signs of their Kronecker factors"
    document.item("verified", f"all {pairs}, exactly, by {method}")
    if family.parameters:
        document.item("symbols", *symbol_list(family.parameters), *_admitted_values(family))
    if _needs_model(family):
        document.item(
            "model", formula("e = diag(i, -i)"), " and ", _MODEL_OF_F, " make them complex matrices"
        )
    show_elements(document, family)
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
