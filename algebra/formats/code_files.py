"""Code files: the TOML format, read and written."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar, cast

from algebra.codes.descriptions import Description, Entry, Grid, GridReader, SymbolKind, node_of, tolerance_in
from algebra.errors import InputError, at, quoted, shortened, suggestion
from algebra.expressions import tree
from algebra.expressions.inputs import as_node
from algebra.expressions.limits import DIGITS, MATRIX_SIZE, NESTING, REAL_SYMBOLS
from algebra.expressions.parser import name_list, parse_name
from algebra.expressions.printing import to_text
from algebra.rings.linear.matrices import MatrixLike
from algebra.rings.scalars import Scalar

_KEYS = (
    "name",
    "source",
    "reconstructed",
    "symbols",
    "symbol_kind",
    "parameters",
    "tolerance",
    "drop",
    "matrix",
    "basis",
    "let",
)

# What tomllib gives. A float arrives as its digits, and a date or a time is refused wherever it stands.
Toml: TypeAlias = "str | int | list[Toml] | dict[str, Toml]"


_ENTRY = r"""(?:"[^"\n]*+"|'[^'\n]*+'|[^\s,\[\]"']++)"""
_ROW = r"\[[^\[\]]*+\]"
_TOO_LONG = (
    (rf"\[(?:\s*+(?:{_ENTRY}|{_ROW})\s*+,){{600}}", MATRIX_SIZE, "a list in the file"),
    (rf"\[(?:\s*+\[(?:\s*+{_ROW}\s*+,?)++\s*+\]\s*+,){{600}}", REAL_SYMBOLS, "the basis"),
)
_SLOW_TO_PARSE = 500_000

T = TypeVar("T")


def _document(text: str) -> dict[str, Toml]:
    if len(text) > _SLOW_TO_PARSE:
        for pattern, limit, subject in _TOO_LONG:
            if re.search(pattern, text):
                raise limit.exceeded(subject)
    try:
        # A float keeps its digits, which say how far it was rounded.
        raw = tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not valid TOML: {error}.", "Expressions stand in double quotes.") from None
    except RecursionError:
        raise NESTING.exceeded("the file") from None
    except ValueError:
        raise InputError(
            "an integer is too long for TOML.", f"In quotes, it may have up to {DIGITS.most:,} digits."
        ) from None
    document: dict[str, Toml] = {}
    for key, value in raw.items():
        plain = re.sub(r"[- ]", "_", key.strip().lower())
        if plain not in _KEYS:
            hint = suggestion(plain, _KEYS) + f"The keys are {', '.join(_KEYS)}."
            raise InputError(f"{quoted(key)} is not a key of a code file.", hint)
        if plain in document:
            raise InputError(f"the key {quoted(plain)} is given twice.")
        document[plain] = value
    return document


def _definitions(table: Toml) -> dict[str, tree.Node]:
    if not isinstance(table, dict):
        raise InputError("let must be a table.", 'Write [let], then lines such as z = "s1 + s2".')
    definitions = {}
    for key, value in table.items():
        if key in _KEYS and isinstance(value, list):
            raise InputError(
                f"{key} stands below [let], so it is read as a definition.", "Move [let] to the end."
            )
        with at(f"definition of {shortened(key)}"):
            name = parse_name(key)
            if name in definitions:
                raise InputError("the name is defined twice.")
            definitions[name] = as_node(value)
    return definitions


def basis_grids(matrices: Sequence[MatrixLike]) -> tuple[Grid, ...]:
    REAL_SYMBOLS.enforce(len(matrices), f"a basis of {len(matrices)} matrices")
    read = GridReader()
    return tuple(read(matrix, f"basis matrix {index + 1},") for index, matrix in enumerate(matrices))


def _one_line_as_row(matrix: Toml) -> Toml:
    is_one_line = isinstance(matrix, list) and not any(isinstance(x, list) for x in matrix)
    return [matrix] if is_one_line else matrix


def _text(value: Toml) -> str:
    if not isinstance(value, str | int):
        raise InputError(f"{quoted(value)} is not text.")
    return str(value)


def _dropped(value: Toml) -> tuple[str, ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list) or not all(isinstance(x, str) for x in items):
        raise InputError(f"{quoted(value)} is not a list of symbols.", 'Write, for example, ["s4", "Im s3"].')
    return tuple(map(str, items))


def _optional(document: Mapping[str, Toml], key: str, read: Callable[[Toml], T], default: T) -> T:
    with at(key):
        return read(document[key]) if key in document else default


def _grids(document: Mapping[str, Toml]) -> tuple[Grid, ...]:
    # The reader of grids refuses whatever is not a matrix after all.
    if "matrix" in document:
        return (GridReader()(cast("MatrixLike", document["matrix"]), "matrix"),)
    basis = document["basis"]
    if not isinstance(basis, list) or not basis:
        raise InputError("basis must be a list of one or more matrices.")
    return basis_grids(cast("list[MatrixLike]", list(map(_one_line_as_row, basis))))


def parse_code_file(text: str, default_name: str) -> Description:
    document = _document(text)
    definitions = _definitions(document.get("let", {}))
    if ("matrix" in document) == ("basis" in document):
        raise InputError("a code file has either a matrix or a basis, and not both.")
    name = _optional(document, "name", _text, default_name)
    source = _optional(document, "source", _text, "")
    symbols = _optional(document, "symbols", name_list, None)
    parameters: tuple[str, ...] = _optional(document, "parameters", name_list, ())
    kind = _optional(document, "symbol_kind", SymbolKind.named, None)
    tolerance = tolerance_in(str(document["tolerance"])) if "tolerance" in document else None
    reconstructed = document.get("reconstructed", False)
    if not isinstance(reconstructed, bool):
        raise InputError("reconstructed must be true or false.")
    return Description(
        name,
        _grids(document),
        is_basis="basis" in document,
        symbols=symbols,
        kind=kind,
        parameters=parameters,
        definitions=definitions,
        source=source,
        reconstructed=reconstructed,
        tolerance=tolerance,
        dropped=_optional(document, "drop", _dropped, ()),
    )


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _strings(items: Iterable[str]) -> str:
    return f"[{', '.join(map(_string, items))}]"


def format_code_file(description: Description) -> str:
    """The text of a completed description, with its definitions and decimals as they were written."""
    texts: dict[int, str] = {}

    def entry(value: Entry) -> str:
        if id(value) not in texts:
            node = node_of(value)
            if isinstance(value, Scalar):
                parameters.update(dict.fromkeys(x.name for x in tree.names([node])))
            texts[id(value)] = to_text(node, labels=False)
        return texts[id(value)]

    def rows(grid: Grid, indent: str) -> str:
        return "".join(f"{indent}{_strings(map(entry, row))},\n" for row in grid)

    parameters = dict.fromkeys(description.parameters or ())
    if description.is_basis:
        body = "basis = [\n" + "".join(f"  [\n{rows(grid, '    ')}  ],\n" for grid in description.grids) + "]"
    else:
        body = f"matrix = [\n{rows(description.grids[0], '  ')}]"
    lines = [f"name = {_string(description.name)}"]
    if description.source:
        lines.append(f"source = {_string(description.source)}")
    if description.reconstructed:
        lines.append("reconstructed = true")
    lines.append(f"symbols = {_strings(name_list(description.symbols))}")
    lines.append(f'symbol_kind = "{description.kind}"')
    if parameters:
        lines.append(f"parameters = {_strings(name_list(list(parameters)))}")
    if description.tolerance:
        lines.append(f"tolerance = {description.tolerance!r}")
    if description.dropped:
        lines.append(f"drop = {_strings(description.dropped)}")
    lines.append(body)
    if description.definitions:
        lines += ["", "[let]"]
    for name, node in description.definitions.items():
        lines.append(f"{name if name.isascii() else _string(name)} = {_string(to_text(node, labels=False))}")
    return "\n".join(lines) + "\n"
