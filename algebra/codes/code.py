"""A linear space-time code: one exact matrix for each real symbol."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, cast, overload

from algebra.codes.descriptions import Description, SymbolKind
from algebra.codes.fixed_angles import AngleRecord, FixedAngle, notes_on_angles, with_true_angles
from algebra.codes.independence import first_dependent
from algebra.errors import InputError, first_few
from algebra.expressions import tree
from algebra.expressions.inputs import Expression
from algebra.expressions.printing import matrix_latex, to_latex
from algebra.rings.base import Ring
from algebra.rings.linear.matrices import Matrix, is_sequence
from algebra.rings.reading.evaluation import exact, exact_values
from algebra.rings.scalars import Scalar
from algebra.values import Value

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import ArrayLike, NDArray
    from sympy.printing.latex import LatexPrinter

    from algebra.codes.rounding import Rounding

SymbolValuesLike: TypeAlias = "Sequence[Scalar | Expression]"


def real_channels(channels: NDArray[np.complex128], basis: NDArray[np.complex128]) -> NDArray[np.float64]:
    """As `Code.equivalent_channel`, for a basis of floats."""
    import numpy as np

    # The axes end in rx, symbol and slot.
    images = np.moveaxis(np.tensordot(channels, basis, (-1, 1)), -1, -3)
    parts = np.stack([images.real, images.imag], axis=-2)
    return parts.reshape(*channels.shape[:-2], 2 * channels.shape[-2] * basis.shape[2], len(basis))


@dataclass(frozen=True, eq=False)
class Code(Value):
    """The codewords are the real combinations of `basis`. Rows are antennas. Make one with `load_code`.

    Two codes are equal if they have the same basis matrices in the same order, at the same fixed angles.
    Names do not count, and neither do the kind of the symbols and the uncertainty of the entries.

    >>> from algebra import load_code
    >>> code = load_code("alamouti")
    >>> code.codeword([1, 2, 3, 0])
    Matrix([[1 + 2*I, -3], [3, 1 - 2*I]])
    >>> code.codeword([1 + 2j, 3])
    Matrix([[1 + 2*I, -3], [3, 1 - 2*I]])
    >>> code == load_code("[a -b'; b a']") == load_code(code.basis)
    True
    """

    basis: tuple[Matrix[Scalar], ...]
    description: Description
    rounding: Rounding | None = None
    angles: AngleRecord | None = None

    def _key(self) -> tuple[object, ...]:
        return self.basis, *sorted((name, str(x.half_turns)) for name, x in self.fixed_angles.items())

    @property
    def name(self) -> str:
        """Its name in the catalogue or in its file, or else the name of that file."""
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
    def _is_as_written(self) -> bool:
        """Whether all of its numbers are taken as exact, those in fixed angles too."""
        return not (self.may_be_rounded or any(x.may_be_rounded for x in self.fixed_angles.values()))

    @property
    def recognized(self) -> bool:
        """Whether it was read with `recognize`, which puts algebraic numbers in place of rounded ones."""
        return self.description.is_recognised

    @property
    def notes(self) -> list[str]:
        """Every choice that was made in reading the code."""
        notes = list(self.description.notes)
        if tolerance := self.description.tolerance:
            notes.append(f"Each entry is taken to be uncertain by {tolerance:g} of its matrix's largest.")
        elif self.may_be_rounded:
            notes.append("The decimals may be rounded; --as-written takes them as exact.")
        elif self._is_as_written and self.description.has_rounded_numbers():
            notes.append("The decimals were taken as exact.")
        return notes + self._standing_notes()

    def _standing_notes(self) -> list[str]:
        """Those on dropped symbols and on fixed angles, which hold only while the code has these."""
        written = self.description
        notes = []
        if written.dropped:
            notes.append(f"Dropped, and so set to zero: {first_few(written.dropped, ' and {} more')}.")
        if written.breaks_pairs:
            notes.append("Each real symbol that is left takes PAM levels of its own, imaginary parts too.")
        return notes + notes_on_angles(self.fixed_angles)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names of the symbols, in the order of the basis."""
        return self.description.remaining.symbols

    @property
    def symbol_kind(self) -> SymbolKind:
        """Whether the symbols are complex, real or Eisenstein. Once half of one is dropped, all are real."""
        return self.description.remaining.kind

    @property
    def ring(self) -> Ring[Scalar]:
        """The ring that holds the entries of all basis matrices."""
        return self.basis[0].ring

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters that have no value, and those that stand for `fixed_angles`."""
        return tuple(self.ring.parameters)

    @property
    def fixed_angles(self) -> Mapping[str, FixedAngle]:
        """The parameters that stand for known angles, whose field would be too large to compute in."""
        return (
            {}
            if self.angles is None
            else {k: x for k, x in self.angles.fixed.items() if k in self.parameters}
        )

    @property
    def antennas(self) -> int:
        """The number of transmit antennas, which is the number of rows."""
        return self.basis[0].shape[0]

    @property
    def slots(self) -> int:
        """The number of time slots, which is the number of columns."""
        return self.basis[0].shape[1]

    @property
    def real_symbols(self) -> int:
        """The number of real symbols, which is the number of basis matrices."""
        return len(self.basis)

    @property
    def real_symbol_names(self) -> tuple[str, ...]:
        """The name that goes with each basis matrix, such as `Re s1`."""
        return self.description.remaining.real_symbol_names

    @cached_property
    def dependent_symbol(self) -> int | None:
        """A real symbol whose matrix is a real combination of those before it, if there is one."""
        return first_dependent(self.basis)

    def __repr__(self) -> str:
        return f"<code {self.name}: {self.antennas} x {self.slots}, {self.real_symbols} real symbols>"

    def transposed(self) -> Code:
        """The code with antennas and slots exchanged."""
        basis = tuple(matrix.transpose() for matrix in self.basis)
        rounding = self.rounding.transposed() if self.rounding else None
        angles = self.angles.transposed() if self.angles else None
        return Code(basis, self.description.transposed(), rounding, angles)

    def _are_whole_symbols(self, count: int) -> bool:
        """Whether this many values are one for each symbol, and not one for each real coordinate."""
        if count not in (self.real_symbols, len(self.symbols)):
            is_real = self.symbol_kind is SymbolKind.REAL
            whole = "" if is_real else f" or {len(self.symbols)} {self.symbol_kind} ones"
            raise InputError(f"the code has {self.real_symbols} real symbols{whole}, not {count}.")
        return count != self.real_symbols

    def _exact_codeword(self, given: SymbolValuesLike) -> Matrix[Scalar]:
        are_whole = self._are_whole_symbols(len(given))
        values = exact_values(given)
        if are_whole:
            unit = exact(self.symbol_kind.units[1])
            seconds = [x.imag / unit.imag for x in values]
            values = [y for x, b in zip(values, seconds, strict=True) for y in (x.real - b * unit.real, b)]
        terms = [matrix * value for matrix, value in zip(self.basis, values, strict=True) if value]
        return sum(terms[1:], terms[0]) if terms else self.basis[0] * 0

    def _float_codewords(self, batch: NDArray[np.number]) -> NDArray[np.complex128]:
        import numpy as np

        if self._are_whole_symbols(batch.shape[-1]):
            unit = complex(exact(self.symbol_kind.units[1]))
            seconds = batch.imag / unit.imag
            pairs = np.stack([batch.real - seconds * unit.real, seconds], axis=-1)
            batch = pairs.reshape(*batch.shape[:-1], self.real_symbols)
        return np.tensordot(batch, self.to_numpy(), 1)

    @overload
    # A string is both an expression and a sequence of them.
    def codeword(self, coordinates: SymbolValuesLike) -> Matrix[Scalar]: ...  # type: ignore[overload-overlap]
    @overload
    def codeword(self, coordinates: Sequence[SymbolValuesLike]) -> list[Matrix[Scalar]]: ...
    @overload
    def codeword(self, coordinates: NDArray[np.number]) -> Matrix[Scalar] | NDArray[np.complex128]: ...
    def codeword(
        self, coordinates: SymbolValuesLike | Sequence[SymbolValuesLike] | NDArray[np.number]
    ) -> Matrix[Scalar] | list[Matrix[Scalar]] | NDArray[np.complex128]:
        """The exact codeword for one value of each real symbol, or of each complex one.

        A list of such vectors gives a list. A NumPy batch, with the symbols on its last axis, gives floats.
        """
        if getattr(coordinates, "ndim", 1) > 1:
            import numpy as np

            if (batch := np.asarray(coordinates)).dtype.kind in "iufc":
                return self._float_codewords(batch)
        items = list(coordinates)
        vectors = [x for x in items if is_sequence(x)]
        if vectors and len(vectors) == len(items):
            return list(map(self._exact_codeword, vectors))
        return self._exact_codeword(cast("SymbolValuesLike", items))

    def _exact_channel(self, channel: Matrix[Scalar]) -> Matrix[Scalar]:
        images = ((channel @ matrix).transpose().entries() for matrix in self.basis)
        return Matrix([[part for x in image for part in (x.real, x.imag)] for image in images]).transpose()

    @overload
    def equivalent_channel(self, H: Matrix[Scalar]) -> Matrix[Scalar]: ...
    @overload
    def equivalent_channel(self, H: ArrayLike) -> NDArray[np.float64]: ...
    def equivalent_channel(self, H: Matrix[Scalar] | ArrayLike) -> Matrix[Scalar] | NDArray[np.float64]:
        """The real matrix T that takes the real symbols to HX.

        Its rows go through HX column by column, with each real part before its imaginary part. An exact
        `Matrix` gives an exact one. An array gives floats, and may be a batch with H on its last two axes.

        >>> from algebra import load_code
        >>> load_code("mimo-1").equivalent_channel([[1 + 2j]]).tolist()
        [[1.0, -2.0], [2.0, 1.0]]
        """
        if isinstance(H, Matrix):
            return self._exact_channel(H)
        import numpy as np

        try:
            channels = np.asarray(H, complex)
        except (TypeError, ValueError):
            raise InputError("H is not an array of numbers.", "For exact entries, pass a Matrix.") from None
        if channels.ndim < 2 or channels.shape[-1] != self.antennas:
            raise InputError(f"H has shape {channels.shape}, and the code needs (rx, {self.antennas}).")
        return real_channels(channels, self.to_numpy())

    def _written_basis(self) -> list[Matrix[Scalar]]:
        """With a zero matrix for each real symbol that was dropped."""
        written = self.description
        matrices = dict(zip(written.kept, self.basis, strict=True))
        zero = self.basis[0] * 0
        return [matrices.get(k, zero) for k in range(len(written.symbol_names) * len(written.units))]

    def entry_nodes(self) -> list[list[tree.Node]]:
        """The general codeword, written out in the symbols and their conjugates."""
        terms: list[tuple[Matrix[Scalar], tree.Node]] = []
        origins = {x.name: x.origin for x in tree.names(self.description.nodes())}
        kind = self.description.symbol_kind
        basis = self._written_basis()
        for index, symbol in enumerate(self.description.symbol_names):
            name = tree.Name(symbol, kind is SymbolKind.REAL, origins.get(symbol))
            if name.real:
                terms.append((basis[index], name))
                continue
            first, second = basis[2 * index : 2 * index + 2]
            if kind is SymbolKind.COMPLEX and len(self.description.remaining.wholes.get(symbol, ())) == 1:
                terms += [(first, tree.Call("re", name)), (second, tree.Call("im", name))]
                continue
            unit = exact(kind.units[1])
            plain = (second - first * unit.conjugate()) / (unit - unit.conjugate())
            terms += [(plain, name), (first - plain, tree.Call("conjugate", name))]
        return [
            [
                tree.add(tree.multiply(m[i, j].node(), x) for m, x in terms if m[i, j])
                for j in range(self.slots)
            ]
            for i in range(self.antennas)
        ]

    def to_sympy(self) -> sympy.Matrix:
        """The general codeword as a SymPy matrix, with the values of any fixed angles."""
        import sympy

        from algebra.expressions.sympy_bridge import to_sympy

        rows = [[with_true_angles(node, self.fixed_angles) for node in row] for row in self.entry_nodes()]
        return sympy.Matrix([list(map(to_sympy, row)) for row in rows])

    def to_numpy(self) -> NDArray[np.complex128]:
        """The basis, rounded, with shape (real symbols, antennas, slots). Fixed angles take their values."""
        import numpy as np

        if self.fixed_angles:
            from algebra.codes.angles.true_values import floats_at

            if free := [name for name in self.parameters if name not in self.fixed_angles]:
                raise InputError(f"the parameter {free[0]} has no value, so the entries are no numbers.")
            return np.reshape(floats_at(self.basis, self.fixed_angles), (-1, self.antennas, self.slots))
        return np.array([matrix.to_numpy() for matrix in self.basis])

    def latex(self) -> str:
        """The general codeword in LaTeX. `sympy.latex(code)` gives the same."""
        matrix = matrix_latex([[to_latex(node) for node in row] for row in self.entry_nodes()])
        angles = [f"{to_latex(tree.Name(k))} = {to_latex(x.node())}" for k, x in self.fixed_angles.items()]
        return r", \quad ".join([matrix, *angles])

    def _latex(self, printer: LatexPrinter) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
