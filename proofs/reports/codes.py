"""The reports of `codes`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain

from algebra.basis_change import BasisChange
from algebra.catalogue import CatalogueRow
from algebra.codes.code import Code
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.printing import latex_printer, to_text, written_size
from algebra.formats.latex_names import spellings_of
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Math, Phrase, Prose, formula
from proofs.reports.phrases import introduce, symbol_list
from proofs.results import Json, json_object

_LONGEST_WRITTEN = 400


def _as_written(code: Code) -> tuple[list[list[tree.Node]], Mapping[str, tree.Node]]:
    """The codeword and its definitions. A basis, or a formula that is too long, is written out instead."""
    written = code.description
    entries = [[x if isinstance(x, tree.Node) else x.node() for x in row] for row in written.grids[0]]
    definitions = needed_definitions(written.definitions, chain(*entries))
    formulas = chain(*entries, definitions.values())
    if written.is_basis or any(written_size([x]) > _LONGEST_WRITTEN for x in formulas):
        return code.entry_nodes(), {}
    return entries, definitions


def _codeword(document: Document, code: Code) -> None:
    entries, definitions = _as_written(code)
    spellings = spellings_of([*code.symbols, *(code.description.parameters or ()), *definitions])
    typeset = latex_printer({name: x.typeset for name, x in spellings.items()}, starred=())

    def shown(node: tree.Node) -> Math:
        return Math(to_text(node), typeset(node))

    document.grid(formula("X"), [list(map(shown, row)) for row in entries])
    for k, (name, node) in enumerate(definitions.items()):
        value = shown(node)
        equation = Math(f"{name} = {value}", f"{spellings[name].typeset} = {value.typeset}")
        document.item("" if k else "where", equation)


def _formula_report(code: Code, lattice: str | None) -> Document:
    document = introduce(code)
    _codeword(document, code)
    document.item("symbols", *symbol_list(code.symbols), f" ({code.symbol_kind})")
    if code.parameters:
        document.item("parameters", *symbol_list(code.parameters))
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
    }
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
