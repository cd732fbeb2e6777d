"""The reports of `construct largest` and `construct densest`."""

from __future__ import annotations

import math

from flint import fmpz

from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_algebras import MatrixAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.densest import DensestCode
from proofs.algebras.embeddings import embedding_of
from proofs.algebras.largest import LargestFamily
from proofs.evidence import Theorem
from proofs.reports.algebras import ring_phrase
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, Prose, counted, formula, ring_name
from proofs.reports.families import show_elements
from proofs.reports.phrases import introduce, symbol_list

_BOUNDS = {
    Theorem.THEOREM_7: "Theorem 7: at most 2 nu_2(degree/index) + 3",
    Theorem.CLASSICAL_BOUND: "the classical bound: at most 2 nu_2(degree) + 1",
}


def _cyclic_definition(document: Document, algebra: CyclicAlgebra) -> None:
    definition = algebra.describe()
    document.item("extension", ring_name(definition["extension"]), " = 0")
    document.item(formula("sigma(x)"), ring_name(definition["sigma"]))
    document.item(formula("gamma"), algebra.gamma)


def _entries(result: LargestFamily) -> Phrase:
    algebra = result.algebra
    centre = ring_phrase(algebra.centre, embedding_of(algebra.centre))
    match algebra:
        case QuaternionAlgebra():
            return ["the quaternion algebra (", algebra.a, ", ", algebra.b, ") over ", *centre]
        case CyclicAlgebra():
            return [f"a cyclic algebra of degree {algebra.degree} over ", *centre]
        case GeneratedAlgebra():
            origin = "the given matrices" if result.code is None else "the matrices A_1^-1 A_i"
            return [Prose(f"the algebra of {origin}"), f", of degree {algebra.degree} over ", *centre]
        case MatrixAlgebra():
            return centre
    return [algebra]


def largest_report(result: LargestFamily) -> Document:
    document = Document() if result.code is None else introduce(result.code)
    size = formula(str(fmpz(result.size)))
    matrices: Phrase = ["the matrices of size ", size, " over "] if result.size > 1 else []
    document.line("In ", *matrices, *_entries(result))
    if isinstance(result.algebra, CyclicAlgebra):
        _cyclic_definition(document, result.algebra)
    found = counted(result.count, "pairwise anticommuting unit")
    if result.count == result.upper:
        document.heading(f"{found}, and there is no larger family")
    else:
        document.heading(f"{found}; there may be up to {result.upper}")
    document.item("degree", formula(str(fmpz(result.degree))))
    parameters = result.algebra.centre.parameters
    document.item("index", result.index or ("not sought, with symbols" if parameters else "undecided"))
    document.item("upper bound", Prose(f"{_BOUNDS[result.theorem]} = {result.upper}"))
    pairs = counted(math.comb(result.count, 2), "pair")
    document.item("verified", f"membership, invertibility and {pairs}, exactly")
    if parameters:
        document.item("symbols", *symbol_list(parameters), ": the answer is for generic values")
    for question in result.undecided:
        document.item("undecided", Prose(question))
    for note in result.notes if result.code is None else ():
        document.item("note", note)
    document.item("rests on", result.rests_on)
    show_elements(document, result.family)
    return document


def _shaping(document: Document, result: DensestCode) -> None:
    if result.cubic_shaping:
        document.item("shaping", "cubic")
        return
    loss = formula(f"{result.shaping_loss_db:.2f}")
    document.item("shaping", "not cubic, in any basis; in this one, independent symbols cost ", loss, " dB")
    left = formula(f"{result.min_det_equal_energy:.6g}")
    document.item("equal energy", "about ", left, " is left, to compare with a cubic code at unit volume")


def densest_report(result: DensestCode) -> Document:
    document = introduce(result.code)
    document.line(
        f"A maximal order in a cyclic division algebra of degree {result.size} over ",
        ring_name(result.algebra.centre),
    )
    _cyclic_definition(document, result.algebra)
    figure = formula(f"{result.min_det_unit_volume:.6g}")
    document.heading(Prose("Fully diverse, with min det(XX*) about "), figure, " at unit volume")
    document.item(Prose("min det(XX*)"), result.min_det, " over integer symbols, as the code is not scaled")
    document.item("discriminant", "of norm ", formula(str(result.discriminant_norm)))
    document.item("densest", "no order in a division algebra of this degree and centre has a smaller one")
    _shaping(document, result)
    document.item("rests on", result.rests_on)
    return document
