"""The part of the `analyze` report that `--diversity` adds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from algebra.codes.code import Code
from algebra.codes.descriptions import SymbolKind
from algebra.rings.base import Scalar
from proofs.diversity.results import DeterminantBounds, Diversity
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Phrase, Prose, formula, joined, ring_name

_LONGEST_EXACT = 70
_ODD_POINTS = {SymbolKind.COMPLEX: "odd QAM", SymbolKind.REAL: "odd PAM", SymbolKind.EISENSTEIN: "odd points"}


def _number(value: Any) -> Phrase:
    if isinstance(value, float):
        return ["about ", formula(f"{value:.6g}")]
    if len(str(value)) > _LONGEST_EXACT:
        return ["about ", formula(f"{float(value):.9g}"), " (exact in --json)"]
    return [value] if str(value).isdigit() else [value, " (", formula(f"{float(value):.6g}"), ")"]


def _bounds(least: DeterminantBounds[Scalar] | DeterminantBounds[float]) -> Phrase:
    if least.upper is None:
        return ["not searched: too many points"]
    if least.lower == least.upper:
        return _number(least.upper)
    return ["between ", *_number(least.lower), " and ", *_number(least.upper)]


def _symbols(names: Sequence[str], vector: Sequence[Any]) -> Phrase:
    pairs = [(formula(name), " = ", x) for name, x in zip(names, vector, strict=True) if x]
    parts = [part for pair in pairs for part in (", ", *pair)][1:]
    return [*parts, ", the others 0" * (len(pairs) < len(names))]


def diversity_section(
    document: Document, diversity: Diversity, code: Code, constellation: str | None
) -> None:
    answers = {True: "Fully diverse", False: "Not fully diverse", None: "Full diversity is undecided"}
    document.heading(f"{answers[diversity.full]}: ", Prose(diversity.reason))
    if diversity.singular_codeword:
        document.item("singular at", *_symbols(code.real_symbol_names, diversity.singular_codeword))
    if algebra := diversity.algebra:
        centre = algebra.centre if algebra.centre[0] == "Q" else f"Q[y]/({algebra.centre})"
        where = (
            ["; ramified at ", *joined(map(ring_name, algebra.ramified_places))]
            if algebra.ramified_places
            else []
        )
        document.item(
            "algebra",
            "centre ",
            ring_name(centre),
            f", degree {algebra.degree}, index {algebra.index or 'undecided'}",
            *where,
        )
    if diversity.min_det.upper:
        document.item(Prose("min det(XX*)"), *_bounds(diversity.min_det), " over integer symbols")
        document.item(
            _ODD_POINTS[code.symbol_kind],
            *_bounds(diversity.min_det_odd_qam),
            ", if the constellation is large enough",
        )
        document.item("unit volume", *_bounds(diversity.min_det_unit_volume))
    if least := diversity.constellation_min_det:
        document.item(f"on {constellation}", *_bounds(least), " over the differences of unscaled points")
        if least.codeword and not least.upper:
            document.item("singular at", *_symbols(code.real_symbol_names, least.codeword))
    if diversity.cubic_shaping is not None:
        document.item("shaping", "cubic" if diversity.cubic_shaping else "not cubic in this basis")
    if diversity.rests_on:
        document.item("rests on", diversity.rests_on)
