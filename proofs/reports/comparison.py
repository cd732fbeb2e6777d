"""The table of `compare`."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR

from algebra.rings.scalars import Scalar
from proofs.design.comparison import ComparedCode, Comparison
from proofs.diversity.results import DeterminantBounds
from proofs.reports.diversity import decimal
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Part, Prose, formula

_LONGEST_EXACT = 12
_DIVERSITY = {True: "yes", False: "no", None: "undecided"}


def _determinant(bounds: DeterminantBounds[Scalar]) -> Part:
    if bounds.lower is None or bounds.upper is None:
        return "undecided"
    if bounds.value is None:
        low, high = decimal(bounds.lower, ROUND_FLOOR), decimal(bounds.upper, ROUND_CEILING)
        return Math(f"{low} to {high}", rf"[{low.latex()},\ {high.latex()}]")
    rounded = decimal(bounds.upper, digits=4)
    if len(str(bounds.upper)) > _LONGEST_EXACT:
        return Math(f"about {rounded}", rf"\approx {rounded.latex()}")
    if str(bounds.upper).isdigit():
        return bounds.upper
    return Math(f"{bounds.upper} ({rounded})", rf"{bounds.upper.latex()}\ ({rounded.latex()})")


def _exponent(row: ComparedCode, exponent: int | None) -> Part:
    if exponent is None:
        return "undecided"
    return exponent if row.optimal else Math(f"at most {exponent}", rf"\le {exponent}")


def _cells(row: ComparedCode) -> list[Part]:
    return [
        row.name,
        Math(f"{row.antennas} x {row.slots}", rf"{row.antennas} \times {row.slots}"),
        formula(str(row.rate)),
        _exponent(row, row.exponent),
        _exponent(row, row.nested_exponent),
        _DIVERSITY[row.full],
        _determinant(row.min_det),
        _determinant(row.normalised_bounds),
    ]


def _cautions(result: Comparison) -> list[str]:
    cautions = []
    if len({row.antennas for row in result.codes}) > 1:
        cautions.append("Determinants of different sizes do not compare, and the codes differ in antennas.")
    if len({row.rate for row in result.codes}) > 1:
        cautions.append(
            "The codes differ in rate, so on one constellation they carry different numbers of bits."
        )
    for row in result.codes:
        if row.analysis is None:
            continue
        if row.analysis.code.reconstructed:
            cautions.append(f"The formula of {row.name} is a reconstruction: compare it with its source.")
        if not row.analysis.exact:
            cautions.append(f"The exponents of {row.name} rest on rounded decimals, and are not proved.")
        if row.full is None and row.analysis.diversity is not None:
            cautions.append(f"The diversity of {row.name} is undecided: {row.analysis.diversity.reason}.")
    return cautions


def comparison_report(result: Comparison) -> Document:
    document = Document()
    document.line(f"Codes on {result.constellation}")
    titles: list[Part] = ["code", "size", "rate", "exponent", "nested", "diverse", "min det", "equal energy"]
    document.table([titles, *map(_cells, result.codes)])
    document.item("rate", "complex symbols in a slot")
    document.item("exponent", Prose("the e of the decoding complexity |S|^e, for this basis"))
    document.item("diverse", "fully diverse over all integer symbols")
    document.item("min det", Prose("the least det(XX*) over the differences of unscaled points"))
    document.item("equal energy", Prose("the same, once the mean of |X|^2 is antennas times slots"))
    document.item("rests on", result.rests_on)
    for line in [*result.notes, *_cautions(result)]:
        document.line(line)
    return document
