"""The one way in for codes: a catalogue name, a file or a Python object.

Each reader is imported when it is needed. Together they are a third of a command's start-up.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Protocol, SupportsIndex, TypeAlias, runtime_checkable

from algebra.catalogue import catalogue_names, describe_named
from algebra.codes.building import build_code, require_independence
from algebra.codes.code import Code
from algebra.codes.constellations import KNOWN_NAMES, Constellation, from_points, named_constellation
from algebra.codes.descriptions import Description, SymbolKind, checked_tolerance
from algebra.codes.symbol_lists import SymbolOrder
from algebra.errors import InputError, at, quoted, shortened, suggestion, whole_number
from algebra.expressions.inputs import SympyExpression, as_node, is_sympy
from algebra.expressions.limits import CODE_FILE_BYTES, REAL_SYMBOLS
from algebra.expressions.parser import name_list
from algebra.formats.files import decoded, read_text
from algebra.formats.recipes import UNREAD_LANGUAGES, ending_with_recipe, unread_program
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.linear.matrices import MatrixLike, is_sequence

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from algebra.kronecker.family import Family
    from algebra.kronecker.words import Word
    from algebra.rings.reading.field_names import FieldLike

# A code, its name in the catalogue, a file or stream, a formula, a matrix in symbols, or basis matrices.
CodeSource: TypeAlias = (
    "Code | str | os.PathLike[str] | IO[str] | IO[bytes] | MatrixLike | Sequence[MatrixLike | Word] | Family"
)
# A constellation, its name, a file of points, or the points.
ConstellationSource: TypeAlias = "Constellation | str | os.PathLike[str] | Sequence[NumberLike] | ArrayLike"


# One string with commas or spaces between the names, or the names, as text or as SymPy's symbols.
Names: TypeAlias = "str | SympyExpression | Iterable[str | SympyExpression]"


@runtime_checkable
class _Stream(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


def _is_formula(source: str) -> bool:
    # The last two let the reader name a bracket that was left open.
    marks = r"\n|\\begin|\[.*[,; ].*\]|\{.*\}|^\s*[\[{].*[,; ]|=\s*[\[{]"
    return bool(re.search(marks, source[:5000])) and not os.path.lexists(source)


def _place_of(source: object) -> str | None:
    """What errors call a file or a code of the catalogue."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not _is_formula(source)):
        return shortened(source, 300)
    return None


def _without_names(description: Description, matrix: str | None) -> Description:
    if matrix is not None:
        raise InputError("it has no named matrices to choose from.", "Leave out --matrix.")
    return description


def _describe(
    source: CodeSource, shape: tuple[int, int] | None, matrix: str | None, values: Mapping[str, NumberLike]
) -> Description:
    if isinstance(source, Code):
        if source.angles is not None and source.fixed_angles.keys() & values.keys():
            return _without_names(source.angles.description, matrix)
        return _without_names(source.description, matrix)
    if isinstance(source, _Stream):
        from algebra.formats.notations.reading import describe_text

        content = source.read(CODE_FILE_BYTES.most + 1)
        data = content if isinstance(content, bytes) else content.encode(errors="replace")
        return describe_text(decoded(data), "code", shape=shape, matrix=matrix, values=values)
    if isinstance(source, str) and _is_formula(source):
        return _describe(io.StringIO(source), shape, matrix, values)
    if not isinstance(source, str | os.PathLike):
        from algebra.formats.objects import describe_object

        return _without_names(describe_object(source), matrix)
    if isinstance(source, str) and (named := describe_named(source)):
        return _without_names(named, matrix)
    path = Path(source)
    if not os.path.lexists(path):
        hint = (
            suggestion(str(source), catalogue_names()) + f"The catalogue has {', '.join(catalogue_names())}."
        )
        if ";" in str(source):
            hint = "If it is a formula, put the matrix in brackets, as in [s1 s2; s3 s4]."
        raise InputError("there is no such file, and no such code in the catalogue.", hint)
    extension = path.suffix.lower()
    if extension in (".mat", ".npy", ".npz"):
        from algebra.formats.basis_arrays import describe_arrays

        return describe_arrays(path, shape, matrix)
    from algebra.formats.notations.reading import describe_text

    text = read_text(path)
    if extension not in UNREAD_LANGUAGES:
        return describe_text(text, path.stem, extension, shape, matrix=matrix, values=values)
    try:
        description = describe_text(text, path.stem, extension, shape, matrix=matrix, values=values)
    except InputError:
        raise unread_program(UNREAD_LANGUAGES[extension]) from None
    return replace(description, language=UNREAD_LANGUAGES[extension])


def _names(value: Names | int) -> tuple[str, ...]:
    if isinstance(value, str):
        return name_list(value)
    items = list(value) if isinstance(value, Iterable) else [value]
    if any(is_sympy(item) for item in items):
        from algebra.expressions.sympy_bridge import symbol_name

        return tuple(symbol_name(item) if is_sympy(item) else name_list([item])[0] for item in items)
    return name_list(items)


def _shape(value: str | Sequence[int]) -> tuple[int, int]:
    text = "x".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    form = re.fullmatch(r"\s*([1-9][0-9]{0,5})\s*[xX×]\s*([1-9][0-9]{0,5})\s*", text)
    if not form:
        raise InputError(f"{quoted(value)} is not a shape.", "Write rows, then columns, as in 4x2.")
    return int(form[1]), int(form[2])


def _probed(encoder: Callable[..., object], symbols: Names | int | None, kind: str | None) -> Description:
    from algebra.formats.probing import describe_encoder

    # An algebra can be called too, to make its elements.
    if isinstance(encoder, Ring):
        raise InputError(
            f"{quoted(encoder)} is a ring or an algebra, and not a code.",
            "For an algebra, use analyze_quaternion or analyze_cyclic, or order_code on one of its orders.",
        )
    if symbols is None:
        raise InputError("an encoder does not show how many symbols it takes.", "Say so, as in symbols=4.")
    if isinstance(symbols, SupportsIndex) and not isinstance(symbols, Iterable):
        count = whole_number(symbols, "symbols", least=1)
        REAL_SYMBOLS.enforce(count, "the encoder")
        symbols = [f"s{k}" for k in range(1, count + 1)]
    return describe_encoder(encoder, _names(symbols), SymbolKind.named(kind or "complex"))


def _with_values(description: Description, values: Mapping[str, NumberLike]) -> Description:
    """Without those that the reading has used already."""
    later = {name: value for name, value in values.items() if name not in description.settings}
    description = replace(description, settings=frozenset(), fixed=description.fixed | description.settings)
    for name, value in later.items():
        with at(f"value of {shortened(name)}"):
            node = value.node() if isinstance(value, Element) else as_node(value)
            description = description.with_values({name: node})
    return description


def _with_symbols(description: Description, symbols: tuple[str, ...]) -> Description:
    if description.is_basis and description.dropped and description.symbols not in (None, symbols):
        raise InputError(
            "the basis drops symbols by their names, so they cannot be renamed.", "Leave out --symbols."
        )
    return description.with_symbols(symbols)


def _has_exact_angles(source: object) -> bool:
    """Whether it is a code with fixed angles, none of whose digits are in doubt."""
    return isinstance(source, Code) and bool(source.fixed_angles) and source._is_as_written


def _recognised(description: Description, field: FieldLike | None) -> Description:
    from algebra.codes.recognition.replacing import recognised
    from algebra.rings.reading.field_names import number_field

    with at("--field"):
        given = None if field is None else number_field(field)
    return recognised(description, given)


def load_code(
    source: CodeSource | Callable[..., object],
    *,
    transpose: bool = False,
    shape: str | Sequence[int] | None = None,
    symbols: Names | int | None = None,
    kind: str | None = None,
    parameters: Names | None = None,
    values: Mapping[str, NumberLike] | Mapping[SympyExpression, NumberLike] | None = None,
    as_written: bool = False,
    allow_dependent: bool = False,
    tolerance: float | None = None,
    matrix: str | None = None,
    recognize: bool = False,
    field: FieldLike | None = None,
    drop: SymbolOrder | None = None,
) -> Code:
    """A code from a catalogue name, a file or stream, a formula, a matrix in symbols, or basis matrices.

    The options override what the source says, and `values` sets parameters. `shape` is the shape as
    written, before `transpose`. `matrix` names the codeword among a file's matrices. With `as_written`,
    decimals are exact; with `tolerance`, each entry is uncertain by that part of its matrix's largest.
    With `recognize`, they become the algebraic numbers that they round, which `field` helps to find.
    `drop` lists symbols, or halves of them, to leave out; the others keep their names.

    A function is taken as an encoder, and is called on vectors of as many symbols as `symbols` says.

    >>> load_code("silver")
    <code silver: 2 x 2, 8 real symbols>
    >>> load_code("[s1 -s2'; s2 s1']").symbols
    ('s1', 's2')
    >>> load_code([["x", "-conj(y)"], ["y", "conj(x)"]]).real_symbol_names
    ('Re x', 'Im x', 'Re y', 'Im y')
    >>> load_code("golden", drop="s2, s4, Im s3").real_symbol_names
    ('Re s1', 'Im s1', 'Re s3')
    >>> load_code(lambda s: [[s[0] / 2**0.5], [s[1]]], symbols=2, recognize=True).codeword([1, 1])
    Matrix([[sqrt(2)/2], [1]])
    """
    if tolerance is not None:
        if as_written:
            raise InputError("--tolerance and --as-written contradict each other.", "Give one of them.")
        tolerance = checked_tolerance(tolerance)
        as_written = not tolerance
    if recognize and as_written:
        raise InputError("--recognize and --as-written contradict each other.", "Give one of them.")
    if field is not None and not recognize:
        raise InputError("--field only helps --recognize.", "Give both, or neither.")
    place = _place_of(source)
    with nullcontext() if place is None else at(place):
        settings = {_names([name])[0]: value for name, value in (values or {}).items()}
        if callable(source) and not is_sympy(source):
            description = _without_names(_probed(source, symbols, kind), matrix)
        else:
            description = _describe(source, None if shape is None else _shape(shape), matrix, settings)
            if symbols is not None:
                description = _with_symbols(description, _names(symbols))
        if tolerance or as_written:
            description = replace(description, tolerance=tolerance or None)
        if shape is not None:
            description = description.reshaped(*_shape(shape))
        if kind is not None:
            description = replace(description, kind=SymbolKind.named(kind))
        if parameters is not None:
            declared = (*(description.parameters or ()), *_names(parameters))
            description = replace(description, parameters=tuple(dict.fromkeys(declared)))
        description = _with_values(description, settings)
        if recognize:
            description = _recognised(description, field)
        if _has_exact_angles(source) and not (settings or tolerance):
            as_written = True
        with ending_with_recipe(description.language):
            code = build_code(description, as_written, drop)
            if transpose:
                code = code.transposed()
            if not allow_dependent:
                require_independence(code)
        return code


def as_code(source: CodeSource) -> Code:
    """A code that is known to have an independent basis."""
    if not isinstance(source, Code):
        return load_code(source)
    require_independence(source)
    return source


def load_constellation(source: ConstellationSource) -> Constellation:
    """A constellation from a name such as `16qam`, a file of points, or a sequence of exact numbers.

    >>> load_constellation("qpsk").points
    [-1 - I, -1 + I, 1 - I, 1 + I]
    """
    if isinstance(source, Constellation):
        return source
    if is_sequence(source):
        with at("constellation"):
            return from_points(list(source))
    if isinstance(source, str) and (named := named_constellation(source)):
        return named
    if not isinstance(source, str | os.PathLike) or not os.path.lexists(source):
        hint = suggestion(str(source), ["bpsk", "qpsk", "8psk", "16qam", "64qam", "4pam", "16hex"])
        raise InputError(f"{quoted(source)} is neither a constellation nor a file.", hint + KNOWN_NAMES)
    from algebra.formats.point_files import read_points

    with at(str(source)):
        return read_points(Path(source))
