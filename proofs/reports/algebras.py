"""The reports of `quaternion` and `cyclic`."""

from __future__ import annotations

from typing import Any

from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.numbers.number_fields import NumberField
from proofs.algebras.cyclic import CyclicAnalysis
from proofs.algebras.quaternions import QuaternionAnalysis
from proofs.reports.document import Document, formula, joined, prose, ring_name


def _ring(ring: Any, embedding: dict[str, str]) -> list[Any]:
    parts: list[Any] = [ring_name(ring)]
    if isinstance(ring, NumberField) and ring.height == 1 and ring.names:
        parts += [", where ", formula(f"{ring.name} = 0")]
    for name, value in embedding.items():
        parts += [", ", formula(name), " is near ", ring_name(value)]
    return parts


def _close(document: Document, result: QuaternionAnalysis | CyclicAnalysis) -> Document:
    for question in result.undecided:
        document.item("undecided", prose(question))
    for note in result.notes:
        document.item("note", note)
    document.item("rests on", result.rests_on)
    return document


def _over_field(document: Document, result: QuaternionAnalysis) -> None:
    answers = {
        True: "A division algebra",
        False: prose("Split: isomorphic to the 2 x 2 matrices"),
        None: "Undecided",
    }
    document.heading(answers[result.division])
    if places := result.ramified_places or result.ramified_so_far:
        names = (prose(f"{place}" + f" of norm {place.norm}" * bool(place.norm)) for place in places)
        document.item("ramified at", *joined(names, "; "), " and perhaps more" * bool(result.ramified_so_far))
    if result.zero_divisor:
        document.item("zero divisor", result.algebra.element(*result.zero_divisor))


def _over_ring(document: Document, result: QuaternionAnalysis) -> None:
    document.heading("Azumaya: a and b are units" if result.azumaya else "Not Azumaya: a or b is not a unit")
    kinds = {True: "a division algebra", False: "split", None: "central simple"}
    for fibre in result.fibres or result.fibres_so_far or ():
        kind = kinds[fibre.division] if fibre.central_simple else "not central simple"
        document.item("fibre", "at ", ring_name(fibre.name), ": (", fibre.a, ", ", fibre.b, f") is {kind}")


def quaternion_report(result: QuaternionAnalysis) -> Document:
    document, ring = Document(), result.algebra.base
    document.line(
        "The quaternion algebra (", result.a, ", ", result.b, ") over ", *_ring(ring, result.embedding)
    )
    if result.parameters:
        document.item("symbols", *joined(map(formula, result.parameters)))
    (_over_ring if isinstance(ring, ArtinRing | IntegersModulo) else _over_field)(document, result)
    _close(document, result)
    if split := result.splitting:
        document.heading(
            "Its product with ",
            split.product.right,
            " is ",
            formula("M_2 ⊗ (c, d)"),
            ", checked by multiplication",
        )
        named = {"c": split.c, "d": split.d, "e": split.generators[0], "f": split.generators[1]}
        named |= {f"E{i + 1}{j + 1}": split.matrix_units[i][j] for i in range(2) for j in range(2)}
        for name, value in named.items():
            document.item(formula(name), value if name in "cd" else ring_name(value))
    return document


def cyclic_report(result: CyclicAnalysis) -> Document:
    document, algebra = Document(), result.algebra
    document.line(f"A cyclic algebra of degree {result.degree} over ", *_ring(algebra.base, result.embedding))
    document.item(formula("sigma(x)"), algebra.sigma_powers[1].images[-1])
    document.item(formula("gamma"), result.gamma)
    answers = {True: "a division algebra", False: "split" if result.index == 1 else "not a division algebra"}
    document.heading(
        "Undecided" if result.division is None else f"Index {result.index}: {answers[result.division]}"
    )
    for each in result.invariants or result.invariants_so_far or ():
        document.item("invariant", formula(each.invariant), " at ", prose(str(each.place)))
    return _close(document, result)
