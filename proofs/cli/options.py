"""Options that several commands share.

A command names a single option by its alias here, and takes a named tuple of options as one parameter.
"""

import re
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option

from algebra.errors import InputError, at, quoted

if TYPE_CHECKING:
    from algebra.codes.code import Code

_FRAME_RANGE = r"\s*([0-9]{1,15})\s*(?:-\s*([0-9]{1,15})\s*)?"
_MOST_FRAMES = 100_000


def writable_path(path: Path | None) -> Path | None:
    """A wrong name is refused before the work starts."""
    if path is not None:
        from algebra.formats.files import check_folder

        with at(str(path)):
            check_folder(path)
    return path


def _picture_path(path: Path | None) -> Path | None:
    if path is not None:
        from algebra.formats.files import check_extension
        from proofs.reports.plots import PICTURE_FORMATS

        with at(str(path)):
            check_extension(path, PICTURE_FORMATS)
    return writable_path(path)


CODE_HELP = (
    "A catalogue name, a file (.toml, .m, .py, .tex, .md, .wl, .txt, .npy, .npz, .mat), "
    "or - for standard input."
)
CodeName = Annotated[str, Argument(metavar="CODE", help=CODE_HELP)]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="Bound the whole command.")]
OptionalTimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Bound the whole command.")]
Output = Annotated[Path | None, Option(metavar="FILE", help="Write a file; its extension picks the format.")]

Plot = Annotated[
    Path | None, Option(metavar="FILE", help="Draw a .png, .svg or .pdf.", callback=_picture_path)
]
Certificate = Annotated[
    Path | None,
    Option(metavar="FILE", help="Write a certificate for azumaya check.", callback=writable_path),
]
Lean = Annotated[
    Path | None,
    Option(metavar="FILE", help="Write the statement and its proof for Lean 4.", callback=writable_path),
]

Parameters = Annotated[str | None, Option(metavar="NAMES", help="Names that are real parameters.")]
Tolerance = Annotated[
    float | None, Option(metavar="T", help="The entries' uncertainty, relative to their matrix's largest.")
]

Field = Annotated[str | None, Option(metavar="F", help="A polynomial in y, or a form such as Q(sqrt(5)).")]
Root = Annotated[str | None, Option(metavar="APPROX", help="A value near the root that y stands for.")]
MaximalOrder = Annotated[
    bool, Option("--maximal-order", help="Find a maximal order; --output then writes its code.")
]

ConstellationName = Annotated[
    str, Option(metavar="C", help="Such as qpsk, 16qam, 4pam, 8psk, 16hex, or a file of points.")
]
Scale = Annotated[str, Option(metavar="EXPR", help="Multiplies the points; unit gives unit mean energy.")]
Gain = Annotated[str, Option(metavar="EXPR", help="Multiplies the codeword.")]
Workers = Annotated[int | None, Option(metavar="N", help="Threads; all cores by default.")]
Variables = Annotated[
    list[str] | None,
    Option(metavar="H=NAME", help="Where a variable has another name, such as chan or run.H."),
]
Axes = Annotated[list[str] | None, Option(metavar="H=frame,tx,rx", help="An array's layout.")]
Conjugate = Annotated[list[str] | None, Option(metavar="H|Y|s_hat", help="Conjugate a variable.")]
Order = Annotated[
    str | None, Option(metavar="NAMES", help='Your order of the symbols, as in "Re s1, Re s2, ...".')
]


class Form(NamedTuple):
    """The form in which the answer is printed."""

    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False
    latex: Annotated[bool, Option("--latex", help="Print LaTeX.")] = False


class CodeOptions(NamedTuple):
    """How a code is to be read."""

    transpose: Annotated[bool, Option("--transpose", help="The code's rows are time slots.")] = False
    shape: Annotated[str | None, Option(metavar="ROWSxCOLUMNS", help="The matrices' shape as written.")] = (
        None
    )
    symbols: Annotated[str | None, Option(metavar="NAMES", help="The symbols in order, as in s1,s2.")] = None
    kind: Annotated[
        str | None, Option("--kind", metavar="KIND", help="complex, real or eisenstein symbols.")
    ] = None
    parameters: Parameters = None
    values: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=EXPR", help="Set a parameter, a length or a selector."),
    ] = None
    matrix: Annotated[str | None, Option("--matrix", metavar="NAME", help="The matrix that is the code.")] = (
        None
    )
    as_written: Annotated[bool, Option("--as-written", help="Take decimals as exact.")] = False
    recognize: Annotated[
        bool, Option("--recognize", help="Replace decimals by the algebraic numbers that they round.")
    ] = False
    field: Annotated[
        str | None,
        Option("--field", metavar="F", help="The entries' field, for --recognize."),
    ] = None
    drop: Annotated[
        str | None, Option("--drop", metavar="NAMES", help='Symbols to leave out, as in "s4, Im s3".')
    ] = None

    def load(self, name: str, *, tolerance: float | None = None, allow_dependent: bool = False) -> "Code":
        """The code that the argument CODE names."""
        from algebra import load_code

        values = assignments(self.values, "--set")
        is_piped = name == "-"
        with at("standard input") if is_piped else nullcontext():
            return load_code(
                sys.stdin.buffer if is_piped else name,
                transpose=self.transpose,
                shape=self.shape,
                symbols=self.symbols,
                kind=self.kind,
                parameters=self.parameters,
                values=values,
                matrix=self.matrix,
                as_written=self.as_written,
                recognize=self.recognize,
                field=self.field,
                drop=self.drop,
                tolerance=tolerance,
                allow_dependent=allow_dependent,
            )


def assignments(items: list[str] | None, option: str) -> dict[str, str]:
    """NAME=VALUE pairs from a repeated option."""
    pairs: dict[str, str] = {}
    for item in items or ():
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} {quoted(item)} is not of the form NAME=VALUE.")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{option} gives {quoted(name)} twice.")
    return pairs


def _frame_range(text: str) -> range:
    """The frames that text such as 7 or 10-19 names. Other text names none."""
    match = re.fullmatch(_FRAME_RANGE, text)
    if match is None:
        return range(0)
    first = int(match[1])
    last = int(match[2] or first)
    return range(first, last + 1)


def frame_numbers(text: str | None) -> list[int] | None:
    if text is None:
        return None
    ranges = [_frame_range(part) for part in text.split(",")]
    if not all(ranges) or sum(map(len, ranges)) > _MOST_FRAMES:
        raise InputError(
            f"{quoted(text)} is not a list of up to {_MOST_FRAMES:,} frames.", "Write it as in 3,7,10-19."
        )
    return [frame for frames in ranges for frame in frames]
