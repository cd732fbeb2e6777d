"""The reports of `codes`."""

from __future__ import annotations

from collections.abc import Sequence

from algebra.basis_change import BasisChange
from algebra.catalogue import CatalogueRow
from algebra.codes.code import Code
from algebra.expressions.printing import to_text
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, formula
from proofs.reports.phrases import introduce, symbol_list
from proofs.results import Json, json_object


def _formula_report(code: Code, lattice: str | None) -> Document:
    document = introduce(code, with_codeword=True)
    written = code.description
    document.item("symbols", *symbol_list(written.symbol_names), f" ({written.symbol_kind})")
    if written.dropped:
        document.item("dropped", ", ".join(written.dropped))
    if free := [name for name in code.parameters if name not in code.fixed_angles]:
        document.item("parameters", *symbol_list(free))
    for name, angle in code.fixed_angles.items():
        document.item("fixed angle", *symbol_list([name]), f" = {angle}")
    if lattice:
        document.item("lattice", lattice)
    if code.source:
        document.item("source", code.source)
    return document


def code_report(code: Code) -> Document:
    return _formula_report(code, lattice=None)


def basis_change_report(change: BasisChange) -> Document:
    lattice = "the same as before" if change.same_lattice else f"a sublattice of index {change.index}"
    return _formula_report(change.code, lattice)


def code_json(code: Code, change: BasisChange | None = None) -> dict[str, Json]:
    keys: dict[str, object] = {
        "name": code.name,
        "source": code.source,
        "reconstructed": code.reconstructed,
        "antennas": code.antennas,
        "slots": code.slots,
        "real_symbols": code.real_symbols,
        "symbols": code.symbols,
        "symbol_kind": code.symbol_kind,
        "parameters": code.parameters,
        "notes": code.notes,
        "may_be_rounded": code.may_be_rounded,
        "recognized": code.recognized,
    }
    if code.description.dropped:
        keys["dropped"] = code.description.dropped
    if code.fixed_angles:
        keys["fixed_angles"] = {name: to_text(angle.node()) for name, angle in code.fixed_angles.items()}
    if change is not None:
        keys["same_lattice"] = change.same_lattice
        keys["lattice_index"] = change.index
    keys["matrix"] = [[to_text(node) for node in row] for row in code.entry_nodes()]
    return json_object(keys)


def _catalogue_row(row: CatalogueRow) -> Phrase:
    """The sizes of the plain channel depend on N."""
    antennas = row["antennas"] or "N"
    size = Math(f"{antennas} x {row['slots']}", rf"{antennas} \times {row['slots']}")
    caveat = " (Reconstruction.)" if row["reconstructed"] else ""
    return [row["name"], size, row["real_symbols"] or formula("2N"), Prose(row["source"] + caveat)]


def catalogue_report(rows: Sequence[CatalogueRow]) -> Document:
    document = Document()
    document.table([["code", "size", "real symbols", "source"], *map(_catalogue_row, rows)])
    return document
