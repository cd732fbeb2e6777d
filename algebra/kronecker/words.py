"""A Kronecker product of small matrices, kept as a word so that its size does not matter."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from algebra.deadline import check_time
from algebra.errors import whole_number
from algebra.expressions.limits import MATRIX_SIZE
from algebra.expressions.printing import to_latex, to_text
from algebra.expressions.tree import Name, multiply
from algebra.rings.base import as_element
from algebra.rings.linear.matrices import Matrix


@dataclass(frozen=True, eq=False)
class Letter:
    """A named matrix. An element of an algebra is a 1 x 1 matrix over it."""

    name: str
    matrix: Matrix

    def latex(self) -> str:
        return self.matrix[0, 0].latex() if self.matrix.shape == (1, 1) else to_latex(Name(self.name))

    def in_model(self) -> Matrix:
        """The matrix with commuting entries: a quaternion becomes its 2 x 2 model."""
        ring = self.matrix.ring
        return self.matrix if ring.is_commutative else ring.expand(self.matrix)


Run = tuple[Letter, int]


@dataclass(frozen=True, eq=False)
class Word:
    """A scalar times runs of equal letters, tensored with an identity matrix of size `padding`."""

    scalar: Any
    runs: tuple[Run, ...]
    padding: int = 1

    @classmethod
    def of(cls, runs: Iterable[Run], scalar: Any = 1, padding: int = 1) -> Word:
        kept = tuple((letter, count) for letter, count in runs if whole_number(count, "a run's length"))
        return cls(as_element(scalar), kept, padding)

    def scaled(self, factor: Any) -> Word:
        return replace(self, scalar=self.scalar * factor)

    @property
    def size(self) -> int:
        """The number of rows, with quaternions in their 2 x 2 model."""
        sides = ((1 if x.matrix.ring.is_commutative else 2) * x.matrix.shape[0] for x, _ in self.runs)
        return self.padding * math.prod(side ** run[1] for side, run in zip(sides, self.runs, strict=True))

    def _product(self, in_model: bool) -> Matrix:
        MATRIX_SIZE.enforce(self.size, "the expanded word")
        product = Matrix([[self.scalar]])
        for letter, count in self.runs:
            for _ in range(count):
                check_time()
                product = product.kronecker(letter.in_model() if in_model else letter.matrix)
        return product.kronecker(Matrix.identity(self.padding)) if self.padding > 1 else product

    def element(self) -> Matrix:
        """The product as a matrix over the letters' own ring."""
        return self._product(in_model=False)

    def expand(self) -> Matrix:
        """The product as a matrix with commuting entries."""
        return self._product(in_model=True)

    def to_sympy(self) -> Any:
        return self.expand().to_sympy()

    def to_numpy(self) -> Any:
        return self.expand().to_numpy()

    def _has_padding(self) -> bool:
        return self.padding > 1 or not self.runs

    def __repr__(self) -> str:
        parts = [x.name if count == 1 else f"{x.name}^⊗{count}" for x, count in self.runs]
        parts += [f"I{self.padding}"] * self._has_padding()
        return to_text(multiply(self.scalar.node(), Name(" ⊗ ".join(parts))))

    def latex(self) -> str:
        parts = [x.latex() if count == 1 else rf"{x.latex()}^{{\otimes {count}}}" for x, count in self.runs]
        parts += [f"I_{{{self.padding}}}"] * self._has_padding()
        prefix = to_latex(multiply(self.scalar.node(), Name("w"))).removesuffix("w")
        return prefix + r" \otimes ".join(parts)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
