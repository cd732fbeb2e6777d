"""From text in any notation to the description of a code."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from algebra.codes.descriptions import Description, SymbolKind, tolerance_in
from algebra.codes.provisos import Proviso
from algebra.errors import InputError, LimitError, SteeringError, quoted
from algebra.expressions import tree
from algebra.expressions.definitions import needed_definitions
from algebra.expressions.limits import NESTING, REAL_SYMBOLS
from algebra.expressions.parser import name_list
from algebra.formats.code_files import parse_code_file
from algebra.formats.notations import markdown
from algebra.formats.notations.core.syntax import terms_in
from algebra.formats.notations.interpreter.documents import Reading, document_reading
from algebra.formats.notations.interpreter.formulas import Formulas
from algebra.formats.notations.interpreter.renaming import with_final_symbols, with_written_names
from algebra.formats.notations.interpreter.values import as_array
from algebra.formats.notations.plain.number_lists import is_number_list, read_number_list
from algebra.formats.notations.running.programs import program_reading
from algebra.formats.notations.running.rules import Running
from algebra.formats.notations.table import (
    LOOKALIKES,
    PLAIN_TEXT,
    Notation,
    is_python_program,
    notation_of,
    notations_with,
    shows_python,
)
from algebra.formats.recipes import ending_with_recipe
from algebra.rings.base import NumberLike

Values = Mapping[str, NumberLike]
_LONGEST_COMPARED = 100_000
_OTHER_IMPORT = re.compile(r"(?m)^[ \t]*+(?:from|import)[ \t]++(?!(?:numpy|sympy|c?math)\b)")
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


@contextmanager
def _with_exported_errors() -> Iterator[None]:
    """The readers steer by kinds of bad input that are their own. Callers get a plain `InputError`."""
    try:
        yield
    except SteeringError as error:
        plain = InputError(error.cause, error.remedy)
        plain.place = error.place
        raise plain from None


def _outline(notation: Notation, text: str) -> list[tuple[str, int]] | None:
    """The shape of the statements, if this notation can read them."""
    try:
        with _room_to_recurse():
            statements = notation.parser.of_text(text).statements()
    except InputError:
        return None
    outline = [(x.kind, len(x.parts)) for _, value in statements for x in terms_in(value)]
    return None if any(kind == "unread" for kind, _ in outline) else outline


def _note_on_guess(text: str, extension: str, notation: Notation) -> list[str]:
    if candidates := notations_with(extension):
        usual = candidates[-1]
        return [] if notation is usual else [f"The file was read as {notation.name}, not as {usual.name}."]
    other = LOOKALIKES.get(notation)
    if other is None or len(text) > _LONGEST_COMPARED:
        return []
    taken, passed_over = _outline(notation, text), _outline(other, text)
    if taken is None or passed_over is None or taken == passed_over:
        return []
    how = f", in a {other.extensions[0]} file," if other.extensions else ""
    return [f"The text was read as {notation.name}; as {other.name}{how} it would differ."]


def _provisos(formulas: Formulas) -> tuple[Proviso, ...]:
    place = formulas.parser.source.place
    return tuple(
        Proviso(operand, doubt.unclear, partial(place, position), doubt.cause, doubt.remedy)
        for (operand, doubt), position in formulas.open_doubts.items()
    )


def _reading(text: str, notation: Notation, matrix: str | None, values: Values) -> Reading:
    with _room_to_recurse():
        parser = notation.parser.of_text(text)
        parser.given = values.keys()
        if issubclass(notation.rules, Running):
            return program_reading(parser, notation.rules, matrix, values)
        return document_reading(parser, notation.rules, matrix)


def _described(reading: Reading, name: str) -> Description:
    formulas, code = reading
    parser = formulas.parser
    members = code if isinstance(code, list) else [code]
    REAL_SYMBOLS.enforce(len(members), f"a basis of {len(members)} matrices")
    if not members:
        raise InputError("the list of matrices is empty.")
    grids = tuple(as_array(member).rows for member in members)
    options = parser.options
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
        settings=frozenset(parser.settings),
        dropped=tuple(options["dropped_symbols"].split(",")) if "dropped_symbols" in options else (),
    )
    return with_written_names(with_final_symbols(description, formulas), formulas)


def _read_formulas(text: str, name: str, extension: str, matrix: str | None, values: Values) -> Description:
    notation = notation_of(text, extension)
    language = notation.name if notation.is_language else ""
    with ending_with_recipe(language):
        description = _described(_reading(text, notation, matrix, values), name)
    notes = (*_note_on_guess(text, extension, notation), *description.notes)
    return replace(description, notes=notes, language=language)


def _read_python(text: str, name: str, extension: str, matrix: str | None, values: Values) -> Description:
    """Plain text takes formulas that only look like Python, such as np.array([[a, b^*]])."""
    # NumPy takes long to load.
    from algebra.formats.notations.python.encoders import python_reading
    from algebra.formats.notations.python.files import NotPythonError

    try:
        with ending_with_recipe("Python"), _room_to_recurse():
            return replace(_described(python_reading(text, matrix, values), name), language="Python")
    except InputError as error:
        if isinstance(error, NotPythonError) and extension != ".py" and not is_python_program(text):
            return _read_formulas(text, name, extension, matrix, values)
        if isinstance(error, LimitError) or _OTHER_IMPORT.search(text):
            raise
        refusal = error
    with suppress(InputError):
        description = _described(_reading(text, PLAIN_TEXT, matrix, values), name)
        return replace(
            description, notes=("The text was read as plain text, and not as Python.", *description.notes)
        )
    raise refusal


def describe_text(
    text: str,
    name: str,
    extension: str = "",
    shape: tuple[int, int] | None = None,
    matrix: str | None = None,
    values: Values | None = None,
) -> Description:
    """The extension names the notation; without a known one, the text shows it.

    `matrix` is the name of the codeword, in a text that defines several matrices. Of the `values`, those
    that the reading needs are used here, and listed in the description's `settings`.
    """
    if extension in markdown.EXTENSIONS:
        extract = markdown.extracted(text)
        description = describe_text(extract.text, name, extract.extension, shape, matrix, values)
        markdown.refuse_definitions_in(extract.prose, description.undefined_names().keys() - (values or {}))
        return replace(description, notes=(*extract.notes, *description.notes))
    # Text that was copied from a web page may have its fences and no-break spaces.
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text).replace("\u00a0", " ")
    if not text.strip():
        raise InputError("there is no text.")
    known = bool(notations_with(extension))
    is_toml = extension == ".toml" or (not known and _TOML.search(text) and not is_python_program(text))
    if is_toml or (not known and is_number_list(text, shape)):
        if matrix is not None:
            raise InputError(
                f"there is no matrix {quoted(matrix)}: the matrices here have no names.",
                "Leave out --matrix.",
            )
        return parse_code_file(text, name) if is_toml else read_number_list(text, name, shape)
    is_python = extension == ".py" or (not known and shows_python(text))
    read = _read_python if is_python else _read_formulas
    with _with_exported_errors():
        return read(text, name, extension, matrix, values or {})
