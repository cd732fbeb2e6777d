"""A Kronecker product of small matrices, kept as a word so that its size does not matter."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING

from algebra.deadline import check_time
from algebra.errors import whole_number
from algebra.expressions.limits import MATRIX_SIZE
from algebra.expressions.printing import to_latex, to_text
from algebra.expressions.tree import Name, Node, multiply
from algebra.rings.base import Element, NumberLike, as_element
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar, commutative
from algebra.simple.matrix_lists import UnexpandedMatrix
from algebra.simple.presented import PresentedAlgebra
from algebra.values import Value

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import NDArray
    from sympy.printing.latex import LatexPrinter


def in_model(matrix: Matrix) -> Matrix[Scalar]:
    """The matrix with commuting entries: an element of an algebra becomes its own matrix."""
    if isinstance(matrix.ring, PresentedAlgebra):
        return matrix.ring.expand(matrix)
    return matrix.over(commutative(matrix.ring))


def size_in_model(matrix: Matrix) -> int:
    """The number of rows that `in_model` gives."""
    block = matrix.ring._model_size if isinstance(matrix.ring, PresentedAlgebra) else 1
    return block * matrix.shape[0]


def as_factor(node: Node, printer: Callable[[Node], str]) -> str:
    """In brackets, unless it is a product or a power without a sign."""
    text = printer(node)
    return f"({text})" if re.search("[-+/]", text) else text


@dataclass(frozen=True, eq=False)
class Letter(Value):
    """A named matrix in a `Word`. An element of an algebra is a 1 x 1 matrix over it.

    >>> from algebra import orthogonal_family
    >>> [letter.name for letter in orthogonal_family(0).letters]
    ['I2', 'Z', 'Y', 'X']
    """

    name: str
    matrix: Matrix

    def _key(self) -> tuple[object, ...]:
        # The 1 of an algebra equals the number 1, but it expands to a larger matrix.
        ring = None if self.matrix.is_numeric else self.matrix.ring
        return self.name, ring, self.matrix

    def latex(self) -> str:
        """The name in LaTeX, or the entry of a 1 x 1 matrix."""
        if self.matrix.shape == (1, 1):
            return as_factor(self.matrix[0, 0].node(), to_latex)
        return "1" if self.name == "1" else to_latex(Name(self.name))

    def in_model(self) -> Matrix[Scalar]:
        """The matrix with commuting entries: a quaternion becomes its 2 x 2 model."""
        return in_model(self.matrix)


Run = tuple[Letter, int]


@dataclass(frozen=True, eq=False)
class Word(Value, UnexpandedMatrix):
    """A scalar times runs of equal letters, tensored with an identity matrix of size `padding`.

    Words are equal when they have the same scalar, letters and padding. To compare matrices, `expand` them.

    >>> from algebra import orthogonal_family
    >>> word = orthogonal_family(2)[3]
    >>> word, word.size, word.expand().shape
    (I*Z ⊗ X ⊗ I2, 8, (8, 8))
    """

    scalar: Element
    runs: tuple[Run, ...]
    padding: int = 1

    @classmethod
    def of(cls, runs: Iterable[Run], scalar: NumberLike = 1, padding: int = 1) -> Word:
        """The word with these runs, each a letter and its count. Empty runs are left out."""
        kept = tuple((letter, count) for letter, count in runs if whole_number(count, "a run's length"))
        return cls(as_element(scalar), kept, padding)

    def _key(self) -> tuple[object, ...]:
        grouped = groupby(self.runs, key=lambda run: run[0])
        merged = [(letter, sum(count for _, count in runs)) for letter, runs in grouped]
        return self.padding, merged, self.scalar

    def scaled(self, factor: NumberLike) -> Word:
        """The word times a number."""
        return replace(self, scalar=self.scalar * factor)

    @property
    def size(self) -> int:
        """The number of rows, with quaternions in their 2 x 2 model."""
        return self.padding * math.prod(size_in_model(letter.matrix) ** count for letter, count in self.runs)

    def _product(self, is_expanded: bool) -> Matrix:
        MATRIX_SIZE.enforce(self.size, "the expanded word")
        product = Matrix([[self.scalar]])
        for letter, count in self.runs:
            factor = letter.in_model() if is_expanded else letter.matrix
            for _ in range(count):
                check_time()
                product = product.kronecker(factor)
        return product.kronecker(Matrix.identity(self.padding)) if self.padding > 1 else product

    def element(self) -> Matrix:
        """The product as a matrix over the letters' own ring."""
        return self._product(is_expanded=False)

    def expand(self) -> Matrix[Scalar]:
        """The product as a matrix with commuting entries."""
        return in_model(self._product(is_expanded=True))

    def to_sympy(self) -> sympy.Matrix:
        """The expanded matrix, in SymPy."""
        return self.expand().to_sympy()

    def to_numpy(self) -> NDArray[np.complex128]:
        """The expanded matrix, rounded."""
        return self.expand().to_numpy()

    def _has_padding(self) -> bool:
        return self.padding > 1 or not self.runs

    def __repr__(self) -> str:
        parts = [x.name if count == 1 else f"{x.name}^⊗{count}" for x, count in self.runs]
        if self._has_padding():
            parts.append(f"I{self.padding}")
        return to_text(multiply(self.scalar.node(), Name(" ⊗ ".join(parts))))

    def latex(self) -> str:
        """The word in LaTeX, without dollar signs."""
        parts = [x.latex() if count == 1 else rf"{x.latex()}^{{\otimes {count}}}" for x, count in self.runs]
        if self._has_padding():
            parts.append(f"I_{{{self.padding}}}")
        # The printer knows which scalars need brackets before a factor.
        prefix = to_latex(multiply(self.scalar.node(), Name("w"))).removesuffix("w")
        return prefix + r" \otimes ".join(parts)

    def _latex(self, printer: LatexPrinter) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
