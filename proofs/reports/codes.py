"""Reports on codes, families and relations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from algebra.basis_change import BasisChange
from algebra.codes.code import Code
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.printing import latex_printer, to_latex, to_text, written_size
from algebra.formats.latex_names import spellings_of
from algebra.kronecker.families import Family
from algebra.rings.linear.relations import Relation
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.relations.results import SKEW_HERMITIAN, RelationResult
from proofs.reports.document import Document, Math, counted, formula, joined, prose, ring_name

_SHOWN_WORDS = 24
_LONGEST_WRITTEN = 400
_ADJECTIVES = {
    "anticommuting": "pairwise anticommuting",
    "orthogonal": "mutually orthogonal",
    SKEW_HERMITIAN: "skew-Hermitian",
}
_MODEL_OF_F = Math(
    "f = [[0, -1], [1, 0]]", r"f = \left(\begin{smallmatrix} 0 & -1 \\ 1 & 0 \end{smallmatrix}\right)"
)
_DEFECTS = {"anticommuting": "AB + BA", "orthogonal": "AB* + BA*", SKEW_HERMITIAN: "A + A*"}


def introduce(code: Code) -> Document:
    document = Document()
    sizes = (
        f"{counted(code.antennas, 'antenna')}, {counted(code.slots, 'slot')}, "
        f"{counted(code.real_symbols, 'real symbol')}"
    )
    document.line(f"{code.name}: {sizes}, entries in ", ring_name(code.ring))
    if code.reconstructed:
        document.line("The formula is a reconstruction: compare it with its source before you cite a result.")
    for note in code.notes:
        document.line(note)
    return document


def _named(names: Iterable[str]) -> list[Any]:
    """Symbols or parameters, with commas between them."""
    return joined(Math(name, to_latex(tree.Name(name))) for name in names)


def _real_symbol(name: str) -> Math:
    """One of `Code.real_symbol_names`, such as Re s1 or s1[w]."""
    part, _, rest = name.rpartition(" ")
    symbol, bracket, coordinate = rest.partition("[")
    operator = formula(part).typeset + " " if part else ""
    return Math(name, operator + to_latex(tree.Name(symbol)) + formula(bracket + coordinate).typeset)


def _pair(first: Math, second: Math) -> Math:
    return Math(f"({first}, {second})", f"({first.typeset}, {second.typeset})")


def _as_written(code: Code) -> tuple[list[list[tree.Node]], Mapping[str, tree.Node]]:
    """The codeword and its definitions. A basis, or a formula that is too long, is written out instead."""
    written = code.description
    entries = [[x if isinstance(x, tree.Node) else x.node() for x in row] for row in written.grids[0]]
    definitions = needed_definitions(written.definitions, chain(*entries))
    if written.is_basis or any(
        written_size([x]) > _LONGEST_WRITTEN for x in chain(*entries, definitions.values())
    ):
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


def code_report(code: Code, change: BasisChange | None = None) -> Document:
    document = introduce(code)
    _codeword(document, code)
    document.item("symbols", *_named(code.symbols), f" ({code.symbol_kind})")
    if code.parameters:
        document.item("parameters", *_named(code.parameters))
    if change:
        document.item(
            "lattice",
            "the same as before" if change.same_lattice else f"a sublattice of index {change.index}",
        )
    if code.source:
        document.item("source", code.source)
    return document


def code_json(code: Code, change: BasisChange | None = None) -> dict[str, Any]:
    keys = (
        "name",
        "source",
        "reconstructed",
        "antennas",
        "slots",
        "real_symbols",
        "symbols",
        "symbol_kind",
        "parameters",
        "notes",
        "may_be_rounded",
    )
    return {
        **{key: getattr(code, key) for key in keys},
        **({"same_lattice": change.same_lattice, "lattice_index": change.index} if change else {}),
        "matrix": [[to_text(node) for node in row] for row in code.entry_nodes()],
    }


def catalogue_report(rows: Sequence[dict[str, Any]]) -> Document:
    document = Document()
    cells = [
        (
            x["name"],
            Math(f"{x['antennas'] or 'N'} x {x['slots']}", rf"{x['antennas'] or 'N'} \times {x['slots']}"),
            x["real_symbols"] or formula("2N"),
            prose(x["source"] + " (Reconstruction.)" * x["reconstructed"]),
        )
        for x in rows
    ]
    document.table([("code", "size", "real symbols", "source"), *cells])
    return document


def _family_size(family: Family) -> list[Any]:
    if algebra := family.algebra:
        return [formula(f"2^{family.ell}"), " over the quaternion algebra ", _algebra_name(algebra)]
    if family.size < 1 << 16:
        return [family.size]
    power = f"2^{0 if family.ell is None else family.ell + 1}"
    return [formula(f"{family[0].padding} * {power}" if family[0].padding > 1 else power)]


def _algebra_name(algebra: QuaternionAlgebra) -> Math:
    return Math(str(algebra), rf"{algebra.latex()} \text{{ over }} {ring_name(algebra.base).typeset}")


def family_report(family: Family) -> Document:
    document = Document()
    document.line(
        f"{family.count} invertible, {_ADJECTIVES[family.relation]} matrices of size ", *_family_size(family)
    )
    document.item(
        "verified",
        f"all {family.count * (family.count - 1) // 2:,} pairs, exactly, by the signs of their "
        "Kronecker factors",
    )
    if family.parameters:
        document.item(
            "symbols",
            *_named(family.parameters),
            ": real, with any values that keep ",
            formula("a"),
            " and ",
            formula("b"),
            " from being 0",
        )
    if family.algebra and family.relation is Relation.ORTHOGONAL:
        document.item(
            "model", formula("e = diag(i, -i)"), " and ", _MODEL_OF_F, " make them complex matrices"
        )
    document.heading("Elements")
    for index, word in enumerate(family):
        if min(index, family.count - 1 - index) < _SHOWN_WORDS // 2:
            document.item(formula(f"A{index + 1}"), word)
        elif index == _SHOWN_WORDS // 2:
            document.item("...", "(--json and --output give them all)")
    for letter in family.letters:
        if letter.matrix.shape != (1, 1):
            document.matrix(Math(letter.name, letter.latex()), letter.matrix)
    return document


def family_json(family: Family) -> dict[str, Any]:
    algebra = family.algebra
    return {
        "relation": family.relation,
        "count": family.count,
        "verified": family.verified,
        "ell": family.ell,
        "algebra": algebra and {"a": algebra.a, "b": algebra.b, "field": algebra.base},
        "parameters": family.parameters,
        "letters": {letter.name: letter.matrix for letter in family.letters},
        "elements": family.elements,
    }


def equations(values: Sequence[Any], relation: str = "=") -> list[Any]:
    typeset = r"\ne" if relation == "!=" else relation
    return joined((Math(f"{x} {relation} 0", f"{x.latex()} {typeset} 0") for x in values), " and ")


def relation_report(result: RelationResult, code: Code) -> Document:
    def shown(failure: int | tuple[int, ...]) -> Math:
        if isinstance(failure, tuple):
            return _pair(*(_real_symbol(result.names[k]) for k in failure))
        return _real_symbol(result.names[failure])

    document, adjective = introduce(code), _ADJECTIVES[result.relation]
    if result.holds:
        scope = [", for all values of ", *_named(result.parameters)] if result.parameters else []
        document.heading(f"The {result.count} matrices are {adjective}", *scope, ".")
    else:
        document.heading(
            f"The {result.count} matrices are not {adjective}{' in general' * bool(result.conditions)}."
        )
        document.item("failing", *joined(map(shown, result.failures), most=12))
        if result.defect is not None and max(result.defect.shape) <= 8:
            defect, first = formula(_DEFECTS[result.relation]), shown(result.failures[0])
            title = Math(f"{defect} for {first}", rf"{defect.typeset} \text{{ for }} {first.typeset}")
            document.matrix(title, result.defect)
        if result.conditions:
            document.item("holds when", *equations(result.conditions))
        elif result.parameters:
            document.item("holds when", "never, whatever the values of ", *_named(result.parameters))
    if result.nonzero:
        document.item("provided", *equations(result.nonzero, "!="))
    if result.rounded:
        document.item(
            "not exact",
            *joined(map(shown, result.rounded), most=12),
            " pass only within the uncertainty of the decimals",
        )
    document.item("rests on", result.rests_on)
    return document
