"""A linear space-time code: one exact matrix for each real symbol."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from algebra.codes.descriptions import Description, SymbolKind
from algebra.codes.independence import first_dependent
from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.printing import matrix_latex, to_latex
from algebra.rings.linear.matrices import Matrix
from algebra.rings.reading.evaluation import exact, exact_values

if TYPE_CHECKING:
    from algebra.codes.rounding import Rounding


@dataclass(frozen=True, eq=False)
class Code:
    """The codewords are the real combinations of `basis`. Rows are antennas. Make one with `load_code`.

    >>> from algebra import load_code
    >>> load_code("alamouti").codeword([1, 2, 3, 0])
    Matrix([[1 + 2*I, -3], [3, 1 - 2*I]])
    """

    basis: tuple[Matrix, ...]
    description: Description
    rounding: Rounding | None = None

    @property
    def name(self) -> str:
        return self.description.name

    @property
    def source(self) -> str:
        """Where the code was published."""
        return self.description.source

    @property
    def reconstructed(self) -> bool:
        """Whether the formula was rebuilt from the literature, and not compared with its source."""
        return self.description.reconstructed

    @property
    def may_be_rounded(self) -> bool:
        """Whether the entries may differ a little from those that were meant."""
        return self.rounding is not None

    @property
    def notes(self) -> list[str]:
        """Every choice that was made in reading the code."""
        notes = list(self.description.notes)
        if tolerance := self.description.tolerance:
            notes.append(f"Each entry is taken to be uncertain by {tolerance:g} of its matrix's largest.")
        elif self.may_be_rounded:
            notes.append("The decimals may be rounded; --as-written takes them as exact.")
        elif self.description.has_rounded_numbers():
            notes.append("The decimals were taken as exact.")
        return notes

    @property
    def symbols(self) -> tuple[str, ...]:
        return self.description.symbols or ()

    @property
    def symbol_kind(self) -> SymbolKind:
        return self.description.kind or SymbolKind.COMPLEX

    @property
    def ring(self) -> Any:
        return self.basis[0].ring

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters that have no value."""
        return tuple(self.ring.parameters)

    @property
    def antennas(self) -> int:
        return self.basis[0].shape[0]

    @property
    def slots(self) -> int:
        return self.basis[0].shape[1]

    @property
    def real_symbols(self) -> int:
        return len(self.basis)

    @cached_property
    def real_symbol_names(self) -> tuple[str, ...]:
        return tuple(name for symbol in self.symbols for name in self.symbol_kind.coordinate_names(symbol))

    @cached_property
    def dependent_symbol(self) -> int | None:
        """A real symbol whose matrix is a real combination of those before it, if there is one."""
        return first_dependent(self.basis)

    def __eq__(self, other: object) -> bool:
        """Names do not count."""
        return self.basis == other.basis if isinstance(other, Code) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.basis)

    def __repr__(self) -> str:
        return f"<code {self.name}: {self.antennas} x {self.slots}, {self.real_symbols} real symbols>"

    def transposed(self) -> Code:
        """The code with antennas and slots exchanged."""
        basis = tuple(matrix.transpose() for matrix in self.basis)
        return Code(basis, self.description.transposed(), self.rounding and self.rounding.transposed())

    def codeword(self, coordinates: Sequence[Any]) -> Matrix:
        """The codeword for one value of each real symbol."""
        if len(coordinates) != self.real_symbols:
            raise InputError(f"the code has {self.real_symbols} real symbols, not {len(coordinates)}.")
        terms = [matrix * value for matrix, value in zip(self.basis, exact_values(coordinates), strict=True)]
        return sum(terms[1:], terms[0])

    def entry_nodes(self) -> list[list[tree.Node]]:
        """The general codeword, written out in the symbols and their conjugates."""
        terms: list[tuple[Matrix, tree.Node]] = []
        origins = {x.name: x.origin for x in tree.names(self.description.nodes())}
        for index, symbol in enumerate(self.symbols):
            name = tree.Name(symbol, self.symbol_kind is SymbolKind.REAL, origins.get(symbol))
            if name.real:
                terms.append((self.basis[index], name))
                continue
            first, second = self.basis[2 * index : 2 * index + 2]
            unit = exact(self.symbol_kind.units[1])
            plain = (second - first * unit.conjugate()) / (unit - unit.conjugate())
            terms += [(plain, name), (first - plain, tree.Call("conjugate", name))]
        return [
            [
                tree.add(tree.multiply(m[i, j].node(), x) for m, x in terms if m[i, j])
                for j in range(self.slots)
            ]
            for i in range(self.antennas)
        ]

    def to_sympy(self) -> Any:
        """The general codeword as a SymPy matrix."""
        import sympy

        from algebra.expressions.sympy_bridge import to_sympy

        return sympy.Matrix([[to_sympy(node) for node in row] for row in self.entry_nodes()])

    def to_numpy(self) -> Any:
        """The basis, rounded, with shape (real symbols, antennas, slots)."""
        import numpy

        return numpy.array([matrix.to_numpy() for matrix in self.basis])

    def latex(self) -> str:
        return matrix_latex([[to_latex(node) for node in row] for row in self.entry_nodes()])

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
