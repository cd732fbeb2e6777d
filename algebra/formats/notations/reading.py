"""From text in any notation to the description of a code."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from algebra.codes.descriptions import Description, SymbolKind, tolerance_in
from algebra.codes.provisos import Proviso
from algebra.errors import InputError, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.limits import NESTING, REAL_SYMBOLS
from algebra.expressions.parser import name_list
from algebra.formats.code_files import parse_code_file
from algebra.formats.notations.core.parsing import Parser
from algebra.formats.notations.core.syntax import Source, plain_characters, terms_in
from algebra.formats.notations.interpreter.formulas import Formulas
from algebra.formats.notations.interpreter.programs import evaluated
from algebra.formats.notations.interpreter.renaming import with_written_names
from algebra.formats.notations.interpreter.values import as_array
from algebra.formats.notations.latex.comments import NAMES_COMMENT
from algebra.formats.notations.latex.parser import LatexParser
from algebra.formats.notations.mathematica.parser import MathematicaParser
from algebra.formats.notations.matlab.parser import MatlabParser
from algebra.formats.notations.plain.number_lists import is_number_list, read_number_list
from algebra.formats.notations.plain.parser import PlainParser

_BY_EXTENSION: dict[str, type[Parser]] = {
    ".tex": LatexParser,
    ".wl": MathematicaParser,
    ".wls": MathematicaParser,
    ".m": MatlabParser,
}
_LONGEST_COMPARED = 100_000
_TOML = re.compile(
    r"(?im)^[ \t]*(?:\[let\]|\"?(?:name|symbols|symbol.kind|parameters|matrix|basis)\"?[ "
    r"\t]*=[\s\[]*\"|basis[ \t]*=\s*\[\s*\[\s*\[)"
)


@contextmanager
def _room_to_recurse() -> Iterator[None]:
    """Each level of nesting takes about ten frames."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + 30 * NESTING.most)
    try:
        yield
    except RecursionError:
        raise NESTING.exceeded("the formula") from None
    finally:
        sys.setrecursionlimit(before)


def _notation(text: str, extension: str) -> type[Parser]:
    code = re.sub(r"[%#].*", "", text)
    wolfram = re.search(r"\(\*|\\\[[A-Z]\w+\]|\{\s*\{|\b[A-Z][a-z]\w*\[", code)
    if extension in _BY_EXTENSION:
        return MathematicaParser if extension == ".m" and wolfram else _BY_EXTENSION[extension]
    if re.search(r"\\[A-Za-z]{2}|\$", code):
        return LatexParser
    if wolfram:
        return MathematicaParser
    # Where the two would disagree, these signs of MATLAB decide.
    return (
        MatlabParser
        if re.search(r"(?m)^\s*(%|function\b|syms\b)|\.\.\.|\.[*^']|[\w)\]]'|@\(", text)
        else PlainParser
    )


def _source(text: str) -> Source:
    """Look-alikes become plain characters, except in the names that a comment spells out."""
    pieces = NAMES_COMMENT.split(text)
    return Source("".join(x if k % 2 else plain_characters(x) for k, x in enumerate(pieces)), text)


def _outline(notation: type[Parser], text: str) -> list[tuple[str, int]] | None:
    """The shape of the statements, if this notation can read them."""
    try:
        with _room_to_recurse():
            statements = notation(_source(text)).statements()
    except InputError:
        return None
    return [(x.kind, len(x.parts)) for _, value in statements for x in terms_in(value)]


def _note_on_guess(text: str, extension: str, notation: type[Parser]) -> list[str]:
    if extension in _BY_EXTENSION:
        return (
            []
            if notation is _BY_EXTENSION[extension]
            else ["The file was read as Mathematica, not as MATLAB."]
        )
    if notation not in (MatlabParser, PlainParser) or len(text) > _LONGEST_COMPARED:
        return []
    as_matlab, as_plain = (_outline(x, text) for x in (MatlabParser, PlainParser))
    if as_matlab is None or as_plain is None or as_matlab == as_plain:
        return []
    if notation is MatlabParser:
        return ["The text was read as MATLAB; as plain text it would differ."]
    return ["The text was read as plain text; as MATLAB, in a .m file, it would differ."]


def _provisos(formulas: Formulas) -> tuple[Proviso, ...]:
    place = formulas.parser.source.place
    return tuple(
        Proviso(operand, doubt.unclear, partial(place, position), doubt.cause, doubt.remedy)
        for (operand, doubt), position in formulas.open_doubts.items()
    )


def read_formulas(text: str, name: str, notation: type[Parser], matrix: str | None = None) -> Description:
    with _room_to_recurse():
        formulas, code = evaluated(parser := notation(_source(text)), matrix)
    members = code if isinstance(code, list) else [code]
    REAL_SYMBOLS.enforce(len(members), f"a basis of {len(members)} matrices")
    if not members:
        raise InputError("the list of matrices is empty.")
    grids, options = tuple(as_array(member).rows for member in members), parser.options
    entries: list[tree.Node] = [x for grid in grids for row in grid for x in row]
    description = Description(
        name,
        grids,
        isinstance(code, list),
        symbols=name_list(options["symbols"]) if "symbols" in options else None,
        kind=SymbolKind.named(options["symbol_kind"]) if "symbol_kind" in options else None,
        parameters=name_list(options["parameters"]) if "parameters" in options else None,
        definitions=needed_definitions(formulas.definitions, entries),
        tolerance=tolerance_in(options["tolerance"]) if "tolerance" in options else None,
        notes=tuple(formulas.notes),
        fixed=frozenset(formulas.fixed_names()),
        provisos=_provisos(formulas),
    )
    return with_written_names(description, formulas)


def describe_text(
    text: str,
    name: str,
    extension: str = "",
    shape: tuple[int, int] | None = None,
    matrix: str | None = None,
) -> Description:
    """The extension names the notation; without a known one, the text shows it.

    `matrix` is the name of the codeword, in a text that defines several matrices.
    """
    # Text that was copied from a web page may have its fences and no-break spaces.
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text).replace("\u00a0", " ")
    if not text.strip():
        raise InputError("there is no text.")
    known = extension in _BY_EXTENSION
    is_toml = extension == ".toml" or (not known and _TOML.search(text))
    if is_toml or (not known and is_number_list(text)):
        if matrix is not None:
            raise InputError(
                f"there is no matrix {quoted(matrix)}: the matrices here have no names.",
                "Leave out --matrix.",
            )
        return parse_code_file(text, name) if is_toml else read_number_list(text, name, shape)
    notation = _notation(text, extension)
    description = read_formulas(text, name, notation, matrix)
    return replace(description, notes=(*_note_on_guess(text, extension, notation), *description.notes))
