"""The reports of `quaternion` and `cyclic`."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpz

from algebra.rings.base import Ring
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.named.base import NamedRing
from algebra.rings.named.domains import Domain
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.places import Place
from algebra.simple.quaternion_products import ProductSplitting
from proofs.algebras.cyclic import CyclicAnalysis
from proofs.algebras.orders import MaximalOrder
from proofs.algebras.quaternions import QuaternionAnalysis
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Part, Phrase, Prose, formula, joined, ring_name
from proofs.reports.phrases import is_named_by_polynomial

_OVER_A_FIELD: dict[bool | None, Part] = {
    True: "A division algebra",
    False: Prose("Split: isomorphic to the 2 x 2 matrices"),
    None: "Undecided",
}
_FIBRE_KINDS = {True: "a division algebra", False: "split", None: "central simple"}


def ring_phrase(ring: Ring, embedding: Mapping[str, str]) -> Phrase:
    if isinstance(ring, NamedRing | FiniteField):
        return [Math(str(ring), ring._latex())]
    parts: Phrase = [ring_name(ring)]
    if isinstance(ring, NumberField) and is_named_by_polynomial(ring):
        parts += [", where ", formula(f"{ring.name} = 0")]
    for name, value in embedding.items():
        parts += [", ", formula(name), " is near ", ring_name(value)]
    return parts


def _caveats(document: Document, result: QuaternionAnalysis | CyclicAnalysis) -> None:
    for question in result.undecided:
        document.item("undecided", Prose(question))
    for note in result.notes:
        document.item("note", note)
    document.item("rests on", result.rests_on)


def _maximal_order(document: Document, order: MaximalOrder) -> None:
    document.heading("A maximal order, of discriminant norm ", formula(str(order.discriminant_norm)))
    document.item("natural order", "lies in it, with index ", formula(str(fmpz(order.natural_index))))
    document.item("checked", "closed under products, with the discriminant that the local indices give")
    document.heading("Its basis over ", ring_name("Z"))
    for number, element in enumerate(order.basis, 1):
        document.item(formula(f"b{number}"), element)


def _place(place: Place) -> Prose:
    return Prose(f"{place} of norm {place.norm}" if place.norm else str(place))


def _over_field(document: Document, result: QuaternionAnalysis) -> None:
    document.heading(_OVER_A_FIELD[result.division])
    if places := result.ramified_places or result.ramified_so_far:
        more = " and perhaps more" if result.ramified_so_far else ""
        document.item("ramified at", *joined(map(_place, places), "; "), more)
    if result.zero_divisor:
        document.item("zero divisor", result.algebra.element(*result.zero_divisor))
    for name, image in zip("ef", result.matrix_images or (), strict=False):
        document.matrix(formula(name), image)


def _over_ring(document: Document, result: QuaternionAnalysis) -> None:
    if result.non_azumaya_primes:
        document.heading("Not Azumaya at the primes of 2ab: ", *joined(result.non_azumaya_primes))
    elif result.azumaya:
        document.heading("Azumaya: a and b are units")
    else:
        culprit = "2ab" if isinstance(result.algebra.base, Domain) else "a or b"
        document.heading(f"Not Azumaya: {culprit} is not a unit")
    for fibre in result.fibres or result.fibres_so_far or ():
        kind = _FIBRE_KINDS[fibre.division] if fibre.central_simple else "not central simple"
        document.item("fibre", "at ", ring_name(fibre.name), ": (", fibre.a, ", ", fibre.b, f") is {kind}")


def _product(document: Document, splitting: ProductSplitting) -> None:
    second = splitting.product.right
    document.heading(
        "Its product with ", second, " is ", formula("M_2 ⊗ (c, d)"), ", checked by multiplication"
    )
    document.item(formula("c"), splitting.c)
    document.item(formula("d"), splitting.d)
    for name, generator in zip("ef", splitting.generators, strict=True):
        document.item(formula(name), ring_name(generator))
    for i, row in enumerate(splitting.matrix_units, 1):
        for j, unit in enumerate(row, 1):
            document.item(formula(f"E{i}{j}"), ring_name(unit))


def quaternion_report(result: QuaternionAnalysis) -> Document:
    document = Document()
    ring = result.algebra.base
    document.line(
        "The quaternion algebra (", result.a, ", ", result.b, ") over ", *ring_phrase(ring, result.embedding)
    )
    if result.parameters:
        document.item("symbols", *joined(map(formula, result.parameters)))
    if isinstance(ring, ArtinRing | IntegersModulo | Domain):
        _over_ring(document, result)
    else:
        _over_field(document, result)
    _caveats(document, result)
    if result.splitting is not None:
        _product(document, result.splitting)
    if result.order is not None:
        _maximal_order(document, result.order)
    return document


def _cyclic_answer(result: CyclicAnalysis) -> str:
    if result.division is None:
        return "Undecided"
    if result.division:
        return f"Index {result.index}: a division algebra"
    return "Index 1: split" if result.index == 1 else f"Index {result.index}: not a division algebra"


def cyclic_report(result: CyclicAnalysis) -> Document:
    document = Document()
    algebra = result.algebra
    document.line(
        f"A cyclic algebra of degree {result.degree} over ", *ring_phrase(algebra.base, result.embedding)
    )
    document.item(formula("sigma(x)"), algebra._sigma_of_x)
    document.item(formula("gamma"), result.gamma)
    document.heading(_cyclic_answer(result))
    for each in result.invariants or result.invariants_so_far or ():
        document.item("invariant", formula(str(each.invariant)), " at ", Prose(str(each.place)))
    _caveats(document, result)
    if result.order is not None:
        _maximal_order(document, result.order)
    return document
