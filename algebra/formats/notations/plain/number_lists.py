"""Basis matrices as loose lists of complex numbers, as Planewalker reads them."""

import math
import re
from dataclasses import dataclass, field
from functools import cache, partial

from algebra.codes.descriptions import Description, Grid
from algebra.deadline import check_time
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import MATRIX_SIZE, REAL_SYMBOLS
from algebra.expressions.parser import parse
from algebra.formats.notations.core.syntax import Source, plain_characters
from algebra.formats.tables import COMMENT, check_sign

_REMARKS = re.compile(
    rf"(?m)(?:{COMMENT}|//).*|^sep=.$|\A\s*[A-Za-zÀ-ÿ]{{3}}[^=\n\[{{(\\]*$"
    # The headings that MATLAB prints above the pages of an array.
    r"|^\w+(?:\(:,:,[0-9]+\)|\{[0-9]+\}) = *$"
)
_PIECES = re.compile(
    r"(?P<gap>\n[\s,;\"]*\n)|(?P<mark>[{}\[\]\n])|(?P<cell>[^{}\[\]\n,;\"\s][^{}\[\]\n,;\"\t]*)"
)
_SPACE_BETWEEN = re.compile(r"(?<=[0-9.iIjJ)]) +(?=[-+]?[0-9.(]|[-+]?[iIjJ])")
# As in {[0 1; 1 0], [1 0; 0 -1]}. Unless a shape is given, its semicolons end rows, and it is a formula.
_CELL_OF_MATRICES = re.compile(r"\s*\{\s*\[[^\[\]\n;]*;")
_SHAPE_REMEDY = "Give the shape, as in --shape 2x2."


def _blanked(text: str) -> str:
    return _REMARKS.sub(lambda remark: " " * len(remark[0]), plain_characters(text))


def is_number_list(text: str, shape: tuple[int, int] | None) -> bool:
    text = re.sub(r"#[A-Z/]+", "", _blanked(text))
    if shape is None and _CELL_OF_MATRICES.match(text):
        return False
    return not re.search(r"[^!?\d\s.,;\"{}\[\]()+\-*/^iIjJeE]", text) and bool(re.search(r"\d", text))


@dataclass
class _Block:
    """The numbers between two blank lines, or in one matrix's brackets."""

    position: int
    rows: list[list[tree.Node]] = field(default_factory=lambda: [[]])

    def shown_shape(self) -> tuple[int, int] | None:
        lengths = [len(row) for row in self.rows if row]
        return (len(lengths), lengths[0]) if len(lengths) > 1 and len(set(lengths)) == 1 else None


def _with_decimal_points(text: str) -> str:
    """With semicolons or tabs between the cells, 0,7071 is one number."""
    spreadsheet = re.search(r"[;\t]", text) and not re.search(r"[.{\[]|,(?!\d)|,\d+,", text)
    return text.replace(",", ".") if spreadsheet and re.search(r",(?:\d{3}|0\d)", text) else text


def _enforce_size(blocks: list[_Block], added: int) -> None:
    """Without a shape, each block is a matrix. This many numbers are about to join the last row."""
    REAL_SYMBOLS.enforce(len(blocks), "the basis")
    rows = blocks[-1].rows
    if max(len(rows) - 1, len(rows[-1]) + added) > MATRIX_SIZE.most:
        raise InputError(str(MATRIX_SIZE.exceeded("a matrix")), _SHAPE_REMEDY)


def _blocks(source: Source, shape: tuple[int, int] | None) -> list[_Block]:
    text = source.text
    # Two numbers that touch, as in (1+2j)(3+4j), are no product in a list.
    number = cache(partial(parse, signs_required=True))
    nested = bool(re.search(r"[{\[]\s*[{\[]", text))
    has_commas = "," in text
    blocks = [_Block(0)]
    # Whether the last mark, line ends apart, closed a bracket.
    closed = False
    left = REAL_SYMBOLS.most * math.prod(shape) if shape else math.inf
    for piece in _PIECES.finditer(text):
        check_time()
        block = blocks[-1]
        closes = piece[0] in ("}", "]")
        ends_matrix = closes and closed if nested else bool(piece["gap"])
        if piece["cell"]:
            if not any(block.rows):
                block.position = piece.start()
            try:
                check_sign(piece[0].strip())
                cells = [piece[0]] if has_commas else _SPACE_BETWEEN.split(piece[0], maxsplit=1 << 18)
                left -= len(cells)
                if left < 0:
                    raise REAL_SYMBOLS.exceeded("the basis")
                if not shape:
                    _enforce_size(blocks, len(cells))
                block.rows[-1] += [number(x.replace("*^", "e").lower()) for x in cells]
            except InputError as error:
                raise source.placed(error, piece.start()) from None
        elif ends_matrix:
            if any(block.rows):
                blocks.append(_Block(piece.start()))
        elif (closes or not nested) and block.rows[-1]:
            block.rows.append([])
        closed = closes or (closed and piece[0][0] == "\n")
    return [block for block in blocks if any(block.rows)]


def read_number_list(text: str, name: str, shape: tuple[int, int] | None) -> Description:
    """Entries go row by row. The shape is given, or is the one that the file's rows show."""
    source = Source(_with_decimal_points(_blanked(text)))
    blocks = _blocks(source, shape)
    shown = set(filter(None, map(_Block.shown_shape, blocks)))
    # A matrix that is written on one line, or with one number on each, looks like a vector.
    wide = {x for x in shown if x[1] > 1}
    if wide or shape:
        shown = wide
    if shape is None and (len(shown) != 1 or len(blocks) == 1):
        raise InputError("the file does not show one shape for its matrices.", _SHAPE_REMEDY)
    height, width = shape or next(iter(shown))
    MATRIX_SIZE.enforce(max(height, width), f"a {height} x {width} matrix")
    if len(blocks) > 1 and shown - {(height, width)}:
        raise InputError(
            "the file shows {} x {} matrices, not {} x {}.".format(
                *min(shown - {(height, width)}), height, width
            )
        )
    grids: list[Grid] = []
    for block in blocks:
        entries = [x for row in block.rows for x in row]
        if len(entries) % (height * width) or (len(entries) > height * width and not shape):
            raise source.error(
                block.position, f"{len(entries)} numbers do not make a {height} x {width} matrix."
            )
        REAL_SYMBOLS.enforce(len(grids) + len(entries) // (height * width), "the basis")
        rows = [tuple(entries[k : k + width]) for k in range(0, len(entries), width)]
        grids += [tuple(rows[k : k + height]) for k in range(0, len(rows), height)]
    return Description(name, tuple(grids), is_basis=True, parameters=())
