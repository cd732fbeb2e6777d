"""The report of `optimize --basis`."""

from __future__ import annotations

from flint import fmpz

from proofs.design.bases import BestBasis
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, formula, joined
from proofs.reports.phrases import introduce, symbol_list

# A larger matrix does not fit on a page.
_MOST_ROWS_SHOWN = 20
_MOST_DIGITS_SHOWN = 6


def _power(exponent: int) -> Math:
    return Math(f"|S|^{exponent}", f"|S|^{{{exponent}}}")


def _headline(result: BestBasis) -> Phrase:
    phrase: Phrase = ["Decoding complexity ", _power(result.exponent)]
    if result.exponent < result.original_exponent:
        phrase += [" in a new basis, down from ", _power(result.original_exponent)]
    elif result.changed:
        phrase.append(" as before, in a new basis with less energy")
    else:
        phrase.append(" in the given basis")
    if result.optimal:
        return [*phrase, "; optimal for this lattice"]
    return [*phrase, "; the best found, not proved optimal"]


def _partition(document: Document, result: BestBasis) -> None:
    def named(symbols: list[int]) -> Phrase:
        return symbol_list(result.code.real_symbol_names[k] for k in symbols)

    if len(result.groups) == 1:
        document.item("no groups", "all symbols are decoded together")
        return
    groups = joined((["{", *named(group), "}"] for group in result.groups), " ")
    if result.conditioned:
        document.item("condition on", *named(result.conditioned))
    document.item("then decode" if result.conditioned else "decode", *groups)


def _energy(document: Document, result: BestBasis) -> None:
    phrase: Phrase = [
        formula(f"{result.energy_db:+.2f}"),
        " dB, for independent real symbols of one variance",
    ]
    if result.energy_at:
        values = ([*symbol_list([name]), " = ", formula(value)] for name, value in result.energy_at.items())
        phrase += [", at ", *joined(values)]
    document.item("energy", *phrase)


def _matrix(document: Document, matrix: list[list[int]]) -> None:
    largest = max(abs(x) for row in matrix for x in row)
    if len(matrix) > _MOST_ROWS_SHOWN or largest >= 10**_MOST_DIGITS_SHOWN:
        document.item("matrix", "too large to show; the JSON has it")
        return
    document.heading(Prose("Row i of U gives the new basis matrix i in the old basis"))
    document.grid(formula("U"), [[formula(str(fmpz(x))) for x in row] for row in matrix])


def basis_report(result: BestBasis) -> Document:
    document = introduce(result.original)
    document.heading(*_headline(result))
    _partition(document, result)
    if result.changed:
        _energy(document, result)
    document.item("lower bound", _power(result.lower), " for every basis: ", Prose(result.bound))
    code = result.original
    if parameters := [name for name in code.parameters if name not in code.fixed_angles]:
        document.item("parameters", *symbol_list(parameters), ": the exponents are for generic values")
    if result.stopped_early:
        document.item("stopped early", "a longer search may find a better basis or a higher bound")
    for note in result.notes:
        if note not in code.notes:
            document.item("note", note)
    document.item("rests on", result.rests_on)
    if result.changed:
        _matrix(document, result.matrix)
    return document
