"""What a relation is asked of: words, or matrices of one shape over one ring."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeGuard

from typing_extensions import TypeIs

from algebra.codes.code import Code
from algebra.errors import InputError, at, quoted
from algebra.expressions import tree
from algebra.expressions.inputs import as_node, is_number_like, is_sympy
from algebra.expressions.limits import MATRIX_SIZE
from algebra.kronecker.family import Family
from algebra.kronecker.signs import letters_of
from algebra.kronecker.words import Word
from algebra.loading import CodeSource, load_code
from algebra.rings.base import Element, NumberLike, Ring
from algebra.rings.linear.matrices import Matrix, MatrixLike, as_matrix, in_common_ring, table

Item: TypeAlias = "Word | MatrixLike | NumberLike"
# A family, a code with its name or file, or the matrices, algebra elements or words themselves.
ItemsSource: TypeAlias = "CodeSource | Iterable[Item]"


@dataclass(frozen=True)
class Words:
    elements: tuple[Word, ...]
    code = None

    @property
    def rings(self) -> list[Ring]:
        scalars = [word.scalar.ring for word in self.elements]
        return scalars + [letter.matrix.ring for letter in letters_of(self.elements)]

    @property
    def can_be_written_out(self) -> bool:
        return self.elements[0].size <= MATRIX_SIZE.most

    def matrix(self, index: int) -> Matrix:
        return self.elements[index].element()

    def written_out(self) -> Matrices:
        return Matrices(tuple(word.element() for word in self.elements))


@dataclass(frozen=True)
class Matrices:
    """`code` is there if they are the basis of one, or have decimals that only a code can bound."""

    elements: tuple[Matrix, ...]
    code: Code | None = None
    can_be_written_out = True

    @property
    def rings(self) -> list[Ring]:
        return [self.elements[0].ring]

    def matrix(self, index: int) -> Matrix:
        return self.elements[index]

    def written_out(self) -> Matrices:
        return self


def _is_list(source: ItemsSource) -> TypeGuard[Iterable[Item]]:
    # A SymPy matrix iterates over its entries, which are not what is meant.
    return isinstance(source, Iterable) and not is_sympy(source, "MatrixBase")


def _is_scalar(item: Item) -> TypeIs[NumberLike]:
    return isinstance(item, Element) or is_number_like(item)


def _as_rows(item: Item) -> MatrixLike:
    if isinstance(item, Word):
        return item.element()
    return [[item]] if _is_scalar(item) else item


def _holds_decimals(rows: MatrixLike) -> bool:
    if isinstance(rows, Matrix):
        return rows.float_rows is not None
    nodes = [as_node(x) for row in table(rows) for x in row if is_number_like(x) and type(x) is not int]
    return any(isinstance(node, tree.Number) and node.uncertainty for node in tree.walk(nodes))


def _from_list(items: list[Item], as_written: bool) -> Words | Matrices:
    words = tuple(item for item in items if isinstance(item, Word))
    if len(words) == len(items):
        return Words(words)
    written: list[MatrixLike] = []
    matrices: list[Matrix] = []
    has_decimals = False
    for index, item in enumerate(items):
        with at(f"matrix {index + 1}"):
            rows = _as_rows(item)
            matrix = as_matrix(rows)
            if not has_decimals and not _is_scalar(item):
                has_decimals = _holds_decimals(rows)
            if matrices and matrix.shape != matrices[0].shape:
                sizes = (*matrix.shape, *matrices[0].shape)
                raise InputError("it is {} x {}, but the first is {} x {}.".format(*sizes))
        written.append(rows)
        matrices.append(matrix)
    matrices = in_common_ring(matrices)
    if has_decimals and not as_written and matrices[0].ring.is_commutative:
        return Matrices(tuple(matrices), load_code(written, allow_dependent=True))
    return Matrices(tuple(matrices))


def gathered(source: ItemsSource, as_written: bool) -> Words | Matrices:
    if isinstance(source, Family):
        return Matrices(tuple(source.matrices())) if source.words is None else Words(source.words)
    if isinstance(source, Code) and not (as_written and source.may_be_rounded):
        return Matrices(source.basis, source)
    if isinstance(source, Code | str | os.PathLike | io.IOBase):
        code = load_code(source, allow_dependent=True, as_written=as_written)
        return Matrices(code.basis, code)
    items = list(source) if _is_list(source) else []
    if not items:
        raise InputError(f"{quoted(source)} is not a list of one or more matrices or algebra elements.")
    return _from_list(items, as_written)
