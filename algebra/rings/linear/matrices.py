"""The matrix type, over any of the package's rings."""

from __future__ import annotations

import numbers
import operator
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    Self,
    TypeAlias,
    TypeGuard,
    overload,
)

from flint import fmpq_mat

from algebra.errors import InputError, NotInvertibleError, quoted, whole_number
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import Expression, SympyExpression, is_number_like, is_sympy
from algebra.expressions.limits import MATRIX_SIZE
from algebra.expressions.printing import matrix_latex
from algebra.expressions.tree import Node
from algebra.rings.base import (
    E,
    E_co,
    Element,
    NotInRingError,
    NumberLike,
    Rational,
    Ring,
    SeparateRingsError,
    Values,
    common_ring,
)
from algebra.rings.linear import blocks, echelon, elimination, slices
from algebra.rings.linear.entries import converted, evaluated, is_float, refuse_names, rows_in_text
from algebra.rings.linear.indexing import OutOfRangeError, selection
from algebra.rings.linear.modular import rank_lower_bound
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS, NumberField
from algebra.rings.scalars import Scalar

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import DTypeLike, NDArray
    from sympy.printing.latex import LatexPrinter

# A matrix of ours, of NumPy or of SymPy, or a list of rows.
MatrixLike: TypeAlias = "Matrix | Sequence[Sequence[NumberLike]] | NDArray[np.generic] | SympyExpression"


class NoncommutativeRing(Ring[E_co]):
    """A ring over which there is no determinant, so it has to say how its matrices are inverted."""

    is_commutative = False

    @abstractmethod
    def matrix_inverse(self, matrix: Matrix[E_co]) -> Matrix[E_co]:
        """The inverse of a matrix over the ring; raises NotInvertibleError if there is none."""

    @abstractmethod
    def _matrix_charpoly(self, matrix: Matrix[E_co]) -> list[Scalar]:
        """The reduced characteristic polynomial of a square matrix over the ring."""


def is_sequence(value: object) -> TypeGuard[Sequence[Any]]:
    """Whether it is a list, a tuple or an array with an axis. Nothing is known of the items."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def is_foreign_matrix(value: object) -> TypeGuard[MatrixLike]:
    """Whether it may be a matrix, though not one of ours."""
    return is_sympy(value, "MatrixBase") or is_sequence(value)


def _nested(value: Any) -> object:
    """The rows of any library's matrix, and anything else as it is."""
    if isinstance(value, Matrix) and value.float_rows is not None:
        return value.float_rows
    if is_sympy(value, "MatrixBase") or isinstance(value, Matrix):
        return value.tolist()
    # The rows of numpy.matrix are matrices again.
    return value.A if type(value).__name__ == "matrix" else value


def from_text(matrix: MatrixLike | str) -> MatrixLike:
    """The rows, if it is the text of a matrix. Other text is left for `table` to refuse."""
    return (rows_in_text(matrix) if isinstance(matrix, str) else None) or matrix


def table(matrix: MatrixLike) -> list[list[NumberLike]]:
    """The rows of a list of lists, an array or a SymPy matrix, checked to be a rectangle."""
    value = _nested(matrix)
    if not is_sequence(value) or not all(map(is_sequence, value)):
        raise InputError(f"{quoted(value)} is not a matrix.", "Give a list of rows, each a list of entries.")
    if not len(value) or not len(value[0]):
        raise InputError("the matrix is empty.")
    MATRIX_SIZE.enforce(max(len(value), len(value[0])), f"a {len(value)} x {len(value[0])} matrix")
    for index, row in enumerate(value):
        if len(row) != len(value[0]):
            raise InputError(f"row {index + 1} has length {len(row)}, but row 1 has length {len(value[0])}.")
    return [list(row) for row in value]


class Matrix(Generic[E_co]):
    """An immutable exact matrix. Both `*` and `@` are the matrix product, and `==` is exact.

    `rows` is a list of rows, a matrix of NumPy or SymPy, or a matrix's own text, which needs `ring` if it has
    names. The entries lie in `ring`, which by default is the least that holds them all. `shape` is the
    numbers of rows and of columns.

    >>> A = Matrix([["sqrt(2)", "I"], [0, "t"]])
    >>> A.det(), A.adjoint()
    (sqrt(2)*t, Matrix([[sqrt(2), 0], [-I, t]]))
    """

    ring: Ring[E_co]
    shape: tuple[int, int]
    # If floats were given, the rows with those floats in place of their binary fractions.
    float_rows: list[list[NumberLike]] | None = None
    _op_priority = 20.0
    __array_ufunc__ = None

    @overload
    def __init__(self, rows: MatrixLike, ring: Ring[E_co]) -> None: ...
    @overload
    def __init__(
        self: Matrix[AlgebraicNumber], rows: Sequence[Sequence[AlgebraicNumber | int]], ring: None = None
    ) -> None: ...
    @overload
    def __init__(
        self: Matrix[Scalar], rows: Sequence[Sequence[Scalar | Expression]], ring: None = None
    ) -> None: ...
    @overload
    def __init__(self: Matrix[Element], rows: MatrixLike | str, ring: Ring | None = None) -> None: ...
    def __init__(self: Matrix[Element], rows: MatrixLike | str, ring: Ring | None = None) -> None:
        if not isinstance(ring, Ring | None):
            raise InputError(
                f"{quoted(ring)} is not a ring.", "Build one with number_field or quotient_ring."
            )
        given = table(from_text(rows))
        if isinstance(rows, str) and ring is None:
            refuse_names(given)
        floats = {(i, j): x for i, row in enumerate(given) for j, x in enumerate(row) if is_float(x)}
        entries = evaluated(given, ring)
        self.ring = ring or common_ring(entry.ring for row in entries for entry in row)
        self.shape = len(entries), len(entries[0])
        self.rows = tuple(tuple(map(self.ring.lift, row)) for row in entries)
        if floats and self.ring.is_field:
            self.float_rows = [
                [floats.get((i, j), x) for j, x in enumerate(row)] for i, row in enumerate(self.rows)
            ]

    @classmethod
    def of_elements(cls, ring: Ring[E], rows: Iterable[Iterable[E]]) -> Matrix[E]:
        """From entries that already belong to `ring`, without checks."""
        matrix: Matrix[E] = object.__new__(Matrix)
        matrix.ring = ring
        matrix.rows = tuple(map(tuple, rows))
        matrix.shape = len(matrix.rows), len(matrix.rows[0])
        return matrix

    @staticmethod
    def _of_slices(field: Ring, shape: tuple[int, int], parts: slices.Slices) -> Matrix[E]:
        matrix: Matrix[E] = object.__new__(Matrix)
        matrix.ring = field  # type: ignore[assignment]
        matrix.shape = shape
        matrix.slices = parts
        return matrix

    @overload
    @classmethod
    def identity(cls, size: int) -> Matrix[AlgebraicNumber]: ...
    @overload
    @classmethod
    def identity(cls, size: int, ring: Ring[E]) -> Matrix[E]: ...
    @classmethod
    def identity(cls, size: int, ring: Ring = RATIONALS) -> Matrix:
        """The identity matrix of this size."""
        size = whole_number(size, "the size", least=1)
        return cls.of_elements(
            ring, ([ring.one if i == j else ring.zero for j in range(size)] for i in range(size))
        )

    @staticmethod
    def block(rows: Sequence[Sequence[MatrixLike | NumberLike]]) -> Matrix:
        """From rows of blocks. A number among them is that multiple of the identity, and 0 has any shape.

        >>> Matrix.block([[Matrix([[1, 2], [3, 4]]), 0], [[[5, 6]], "t"]])
        Matrix([[1, 2, 0], [3, 4, 0], [5, 6, t]])
        """
        if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) for row in rows):
            raise InputError(f"{quoted(rows)} is not a list of rows of blocks.")
        given: list[list[MatrixLike | NumberLike]] = list(map(list, table(rows)))
        rings = [x.ring for row in given for x in row if isinstance(x, Matrix | Element)]
        naming = common_ring([RATIONALS, *rings])

        def read(item: MatrixLike | NumberLike) -> Matrix | Element:
            if isinstance(item, Matrix | Element):
                return item
            if is_number_like(item):
                return naming.read(item)
            return Matrix(evaluated(table(item), naming))  # type: ignore[arg-type]

        grid = [list(map(read, row)) for row in given]
        ring = common_ring(x.ring for row in grid for x in row)
        parts = [[x.rows if isinstance(x, Matrix) else x for x in row] for row in grid]
        return Matrix.of_elements(ring, blocks.assembled(parts, ring))

    @property
    def _field(self) -> NumberField:
        if not isinstance(self.ring, NumberField):
            raise InputError(f"the entries lie in {self.ring}, which is not a number field.")
        return self.ring

    @cached_property
    def rows(self) -> tuple[tuple[E_co, ...], ...]:
        """The entries, row by row."""
        rows = slices.to_rows(self._field, self.slices, self.shape)
        return tuple(map(tuple, rows))  # type: ignore[arg-type]

    @cached_property
    def slices(self) -> slices.Slices:
        """Over a number field: the rational matrix that multiplies each basis monomial."""
        return slices.from_rows(self.over(self._field).rows, self.shape)

    @property
    def is_numeric(self) -> bool:
        """Whether the ring is a number field."""
        return isinstance(self.ring, NumberField)

    @property
    def is_square(self) -> bool:
        """Whether it has as many rows as columns."""
        return self.shape[0] == self.shape[1]

    def tolist(self) -> list[list[E_co]]:
        """The rows, as lists."""
        return [list(row) for row in self.rows]

    def entries(self) -> list[E_co]:
        """All entries in one list, row after row."""
        return [entry for row in self.rows for entry in row]

    @overload
    def __getitem__(self, index: tuple[int, int]) -> E_co: ...
    @overload
    def __getitem__(self, index: tuple[int, slice]) -> tuple[E_co, ...]: ...
    @overload
    def __getitem__(self, index: tuple[slice, int | slice]) -> Matrix[E_co]: ...
    def __getitem__(self, index: tuple[int | slice, int | slice]) -> Element | tuple[Element, ...] | Matrix:
        """An entry; for `M[i, :]` a tuple; and with a slice of rows a matrix, so `M[:, 0]` has one column."""
        if type(index) is tuple and len(index) == 2:
            i, j = index
            if type(i) is int and type(j) is int and 0 <= i < self.shape[0] and 0 <= j < self.shape[1]:
                return self.rows[i][j]
        rows, columns, sliced = selection(index, self.shape)
        if not sliced:
            return self.rows[rows[0]][columns[0]]
        if not isinstance(index[0], slice):
            return Row(self.rows[rows[0]][j] for j in columns)
        if not (rows and columns):
            raise OutOfRangeError("the slices select nothing, and no matrix is empty.")
        kind = Column if sliced == 1 else Matrix
        part = kind([[self.rows[i][j] for j in columns] for i in rows], self.ring)
        if self.float_rows is not None:
            part.float_rows = [[self.float_rows[i][j] for j in columns] for i in rows]
        return part

    def over(self, ring: Ring[E]) -> Matrix[E]:
        """The same matrix with its entries in another ring."""
        if ring is self.ring:
            return self  # type: ignore[return-value]
        if self.float_rows is not None and not ring.is_field:
            return exact_matrix(self).over(ring)
        if isinstance(self.ring, NumberField) and isinstance(ring, NumberField):
            inclusion = ring.embedding_of(self.ring)
            if inclusion.target is ring:
                return self._of_slices(ring, self.shape, slices.mapped(inclusion, self.slices))
        return self.of_elements(ring, ([ring.lift(x) if x else ring.zero for x in row] for row in self.rows))

    @overload
    def map(self, function: Callable[[E_co], E]) -> Matrix[E]: ...
    @overload
    def map(self, function: Callable[[E_co], NumberLike]) -> Matrix: ...
    def map(self, function: Callable[[E_co], NumberLike]) -> Matrix:
        """Apply a function to each entry."""
        rows = [[self.ring.read(function(entry)) for entry in row] for row in self.rows]
        ring = common_ring(entry.ring for row in rows for entry in row)
        return self.of_elements(ring, ([ring.lift(entry) for entry in row] for row in rows))

    def subs(self, values: Values) -> Matrix:
        """With these values for the parameters, as `Element.subs` gives them."""
        return self.map(self.ring._substitution(values))

    def _mismatch(self, verb: str, other: Matrix) -> InputError:
        return InputError("cannot {} a {} x {} and a {} x {} matrix.".format(verb, *self.shape, *other.shape))

    @overload
    def __add__(self, other: Matrix[E_co] | int) -> Matrix[E_co]: ...
    @overload
    def __add__(self, other: Matrix[E]) -> Matrix[E]: ...
    def __add__(self, other: Matrix | int) -> Matrix:
        if isinstance(other, int) and other == 0:
            return self
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.shape != other.shape:
            raise self._mismatch("add", other)
        a, b = _aligned(self, other)
        if a.is_numeric:
            return a._of_slices(a.ring, a.shape, slices.collected([*a.slices.items(), *b.slices.items()]))
        rows = zip(a.rows, b.rows, strict=True)
        return a.of_elements(
            a.ring, ([x + y if y else x for x, y in zip(*pair, strict=True)] for pair in rows)
        )

    def __radd__(self, other: int) -> Matrix[E_co]:
        return self.__add__(other)

    def _of_floats(self, function: Callable[[Any], NumberLike]) -> Matrix[E_co]:
        """An operation that rounds nothing, done on the floats so that they are still known as floats."""
        rows = [list(map(function, row)) for row in self.float_rows or ()]
        return Matrix(rows)  # type: ignore[return-value]

    def __neg__(self) -> Matrix[E_co]:
        if self.float_rows is not None:
            return self._of_floats(operator.neg)
        return self * -1

    @overload
    def __sub__(self, other: Matrix[E_co] | int) -> Matrix[E_co]: ...
    @overload
    def __sub__(self, other: Matrix[E]) -> Matrix[E]: ...
    def __sub__(self, other: Matrix | int) -> Matrix:
        return self.__add__(-other) if isinstance(other, Matrix | int) else NotImplemented

    def __rsub__(self, other: int) -> Matrix[E_co]:
        return (-self).__add__(other)

    def _scaled(self, factor: NumberLike, on_left: bool = False) -> Matrix:
        if not (isinstance(factor, Element) or is_number_like(factor)):
            return NotImplemented
        element = self.ring.read(factor)
        ring = self.ring.join(element.ring)
        a = self.over(ring)
        if isinstance(ring, NumberField):
            terms = dict(ring.lift(element).terms())
            return a._of_slices(ring, a.shape, slices.bilinear(ring, a.slices, terms, operator.mul))
        c = ring.lift(element)
        if on_left:
            return a.of_elements(ring, ([c * x if x else x for x in row] for row in a.rows))
        return a.of_elements(ring, ([x * c if x else x for x in row] for row in a.rows))

    @overload
    def __matmul__(self, other: Matrix[E_co]) -> Matrix[E_co]: ...
    @overload
    def __matmul__(self, other: Matrix[E]) -> Matrix[E]: ...
    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.shape[1] != other.shape[0]:
            raise self._mismatch("multiply", other)
        a, b = _aligned(self, other)
        if a.is_numeric:
            parts = slices.product(a._field, a.slices, b.slices)
            return a._of_slices(a.ring, (a.shape[0], b.shape[1]), parts)
        return a.of_elements(a.ring, elimination.product(a.rows, b.rows, a.ring.zero))

    @overload
    def __mul__(self, other: Matrix[E_co] | E_co | AlgebraicNumber | Rational | Fraction) -> Matrix[E_co]: ...
    @overload
    def __mul__(self, other: Matrix[E] | E) -> Matrix[E]: ...
    @overload
    def __mul__(self, other: Expression) -> Matrix[E_co | Scalar]: ...
    def __mul__(self, other: Matrix | NumberLike) -> Matrix:
        return self @ other if isinstance(other, Matrix) else self._scaled(other)

    @overload
    def __rmul__(self, other: E_co | AlgebraicNumber | Rational | Fraction) -> Matrix[E_co]: ...
    @overload
    def __rmul__(self, other: E) -> Matrix[E]: ...  # type: ignore[misc]
    @overload
    def __rmul__(self, other: Expression) -> Matrix[E_co | Scalar]: ...
    def __rmul__(self, other: NumberLike) -> Matrix:
        return self._scaled(other, on_left=True)

    @overload
    def __truediv__(self, other: E_co | AlgebraicNumber | Rational | Fraction) -> Matrix[E_co]: ...
    @overload
    def __truediv__(self, other: E) -> Matrix[E]: ...
    @overload
    def __truediv__(self, other: Expression) -> Matrix[E_co | Scalar]: ...
    def __truediv__(self, other: NumberLike) -> Matrix:
        return self._scaled(self.ring.read(other).inverse())

    def __pow__(self, exponent: int) -> Matrix[E_co]:
        if not isinstance(exponent, int | numbers.Integral):
            return NotImplemented
        base = self if exponent >= 0 else self.inverse()
        result = self.identity(self._size("a power"), self.ring)
        for bit in bin(abs(int(exponent)))[2:]:
            result = result @ result
            if bit == "1":
                result = result @ base
        return result

    @overload
    def kronecker(self, other: Matrix[E_co]) -> Matrix[E_co]: ...
    @overload
    def kronecker(self, other: Matrix[E]) -> Matrix[E]: ...
    @overload
    def kronecker(self, other: MatrixLike) -> Matrix: ...
    def kronecker(self, other: MatrixLike) -> Matrix:
        """The Kronecker product, in which each entry is replaced by that entry times `other`."""
        if not isinstance(other, Matrix):
            other = Matrix(evaluated(table(other), self.ring))
        a, b = _aligned(self, other)
        if a.is_numeric:
            parts = slices.bilinear(a._field, a.slices, b.slices, slices.rational_kronecker)
            return a._of_slices(a.ring, (a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]), parts)
        zero = a.ring.zero
        rows = ([x * y if x and y else zero for x in p for y in q] for p in a.rows for q in b.rows)
        return a.of_elements(a.ring, rows)

    def transpose(self) -> Matrix[E_co]:
        """With the rows as columns."""
        if self.float_rows is not None:
            return Matrix(list(zip(*self.float_rows, strict=True)), self.ring)
        if self.is_numeric:
            parts = {monomial: part.transpose() for monomial, part in self.slices.items()}
            return self._of_slices(self.ring, (self.shape[1], self.shape[0]), parts)
        return self.of_elements(self.ring, zip(*self.rows, strict=True))

    def conjugate(self) -> Matrix[E_co]:
        """With each entry conjugated."""
        if self.float_rows is not None:
            return self._of_floats(operator.methodcaller("conjugate"))
        if isinstance(self.ring, NumberField):
            conjugation = self.ring.conjugation
            return self._of_slices(conjugation.target, self.shape, slices.mapped(conjugation, self.slices))
        return self.map(lambda entry: entry.star() if entry else entry)

    def adjoint(self) -> Matrix[E_co]:
        """The conjugate transpose."""
        return self._adjoint

    @cached_property
    def _adjoint(self) -> Matrix[E_co]:
        return self.conjugate().transpose()

    def _size(self, wanted: str) -> int:
        if not self.is_square:
            raise InputError("{} needs a square matrix, not a {} x {} one.".format(wanted, *self.shape))
        return self.shape[0]

    def trace(self) -> E_co:
        """The sum of the diagonal."""
        return sum((self.rows[k][k] for k in range(self._size("the trace"))), self.ring.zero)

    def det(self) -> E_co:
        """The determinant. The entries have to commute."""
        size = self._size("the determinant")
        if not self.ring.is_commutative:
            raise InputError("the determinant needs commuting entries.", "Take it in a matrix model.")
        if self.is_numeric and self._field.degree == 1:
            return self.ring.rational(self.slices.get((), fmpq_mat(1, 1)).det())
        if self.is_numeric:
            return elimination.determinant_by_pivots(self.rows, self.ring.one)
        constant = elimination.characteristic_coefficients(self.rows, self.ring.one)[-1]
        return -constant if size % 2 else constant

    def charpoly(self) -> list[E_co]:
        """The coefficients of det(tI - M), the leading 1 first. The entries have to commute."""
        size = self._size("the characteristic polynomial")
        if not self.ring.is_commutative:
            raise InputError(
                "the characteristic polynomial needs commuting entries.",
                "Over an algebra, use reduced_charpoly().",
            )
        if self.is_numeric and self._field.degree == 1:
            rational = self.slices.get((), fmpq_mat(size, size)).charpoly()
            return list(map(self.ring.rational, reversed(rational.coeffs())))
        return elimination.characteristic_coefficients(self.rows, self.ring.one)

    def reduced_charpoly(self) -> list[Scalar]:
        """For a matrix over an algebra: `charpoly` in any of its matrix models. For scalars, `charpoly`."""
        self._size("the characteristic polynomial")
        if isinstance(self.ring, NoncommutativeRing):
            return self.ring._matrix_charpoly(self)
        return [x.components()[0] for x in self.charpoly()]

    def reduced_trace(self) -> Scalar:
        """The trace in such a model."""
        diagonal = self.of_elements(self.ring, [[self.trace()]])
        return -diagonal.reduced_charpoly()[1]

    def reduced_norm(self) -> Scalar:
        """The determinant in such a model."""
        coefficients = self.reduced_charpoly()
        return coefficients[-1] if len(coefficients) % 2 else -coefficients[-1]

    def _echelon(self) -> echelon.Echelon[E_co]:
        if self.is_numeric:
            return echelon.over_number_field(self._field, self.slices, self.shape)  # type: ignore[return-value]
        return echelon.by_unit_pivots(self.rows, self.ring)

    def kernel(self) -> list[Matrix[E_co]]:
        """A basis of the columns v with M v = 0. With parameters, it is that for generic values of them.

        >>> Matrix([[1, "t"], ["t", "t^2"]]).kernel()
        [Matrix([[-t], [1]])]
        """
        vectors = self._echelon().kernel(self.shape[1])
        return [self.of_elements(self.ring, ([x] for x in vector)) for vector in vectors]

    def solve(self, right: MatrixLike | Sequence[NumberLike]) -> Matrix:
        """An X with M X = `right`, which is a matrix or the entries of a column. Raises if there is none.

        If there are many, the free unknowns are zero, and `kernel` has the rest. With parameters, the answer
        is that for generic values of them.

        >>> Matrix([[1, 2], [3, 4]]).solve([1, "t"])
        Matrix([[t - 2], [-t/2 + 3/2]])
        """
        if not isinstance(right, Matrix):
            is_column = is_sequence(right) and not any(map(is_sequence, right))
            right = Matrix(evaluated(table([[x] for x in right] if is_column else right), self.ring))  # type: ignore
        if right.shape[0] != self.shape[0]:
            raise InputError(f"the right side has {right.shape[0]} rows, and the matrix has {self.shape[0]}.")
        a, b = _aligned(self, right)
        both = a.of_elements(a.ring, (x + y for x, y in zip(a.rows, b.rows, strict=True)))
        try:
            solution = both._echelon().solution(a.shape[1], b.shape[1])
        except echelon.NoUnitPivotError:
            if not a.is_invertible():
                raise
            return a.inverse() @ b
        if solution is None:
            generic = " for generic values of the parameters" if a.ring.parameters else ""
            raise NotInvertibleError(f"the equations have no solution{generic}.")
        return a.of_elements(a.ring, solution)

    def rank(self) -> int:
        """The rank over the field of the entries, so for generic values of any parameters."""
        if not self.ring.is_field:
            raise InputError(f"the rank needs entries in a field, and {self.ring} is not known to be one.")
        if rank_lower_bound(self) == min(self.shape):
            return min(self.shape)
        if self.is_numeric:
            return slices.over_rationals(self._field, self.slices, self.shape).rank() // self._field.degree
        return len(elimination.pivots(self.rows))

    def is_invertible(self) -> bool:
        """Whether it has an inverse; with parameters, for generic values of them."""
        if self.shape == (1, 1):
            return self[0, 0].is_unit()
        if self.ring.is_field or not self.is_square:
            return self.is_square and self.rank() == self.shape[0]
        try:
            self.inverse()
        except NotInvertibleError:
            return False
        return True

    def inverse(self) -> Matrix[E_co]:
        """The inverse; raises NotInvertibleError if there is none."""
        size = self._size("the inverse")
        try:
            if self.is_numeric:
                return self._of_slices(self.ring, self.shape, slices.inverse(self._field, self.slices, size))
            if isinstance(self.ring, NoncommutativeRing):
                return self.ring.matrix_inverse(self)
            *leading, constant = elimination.characteristic_coefficients(self.rows, self.ring.one)
            identity = adjugate = self.identity(size, self.ring)
            for coefficient in leading[1:]:
                adjugate = adjugate @ self + identity * coefficient
            return adjugate / -constant
        except ZeroDivisionError:
            raise NotInvertibleError("the matrix is not invertible.") from None

    def is_zero(self) -> bool:
        """Whether every entry is zero."""
        return not (self.slices if self.is_numeric else any(map(any, self.rows)))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __eq__(self, other: object) -> bool:
        """A matrix equals one with the same entries, and a zero matrix equals the number 0."""
        if isinstance(other, Element) or is_number_like(other):
            return self.is_zero() and bool(self.ring.zero == other)
        if is_foreign_matrix(other):
            with suppress(InputError):
                other = Matrix(other)
        if not isinstance(other, Matrix):
            return NotImplemented
        try:
            return self.shape == other.shape and (self - other).is_zero()
        except (SeparateRingsError, NotInRingError, NotInvertibleError):
            return False

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # One row or one column also equals the tuple of its entries.
        return hash(tuple(self.entries()) if 1 in self.shape else self.rows)

    def __getstate__(self) -> dict[str, object]:
        return {"ring": self.ring, "shape": self.shape, "rows": self.rows, "float_rows": self.float_rows}

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def __repr__(self) -> str:
        return f"Matrix({self.tolist()})"

    def __format__(self, specification: str) -> str:
        """A specification applies to each entry, as in `f"{M:.3f}"`."""
        if not specification:
            return str(self)
        rows = (", ".join(format(entry, specification) for entry in row) for row in self.rows)
        return "[" + ", ".join(f"[{row}]" for row in rows) + "]"

    def latex(self) -> str:
        """The matrix in LaTeX, without dollar signs."""
        return matrix_latex([[entry.latex() for entry in row] for row in self.rows])

    def _latex(self, printer: LatexPrinter) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> sympy.Matrix:
        """The matrix in SymPy."""
        import sympy

        return sympy.Matrix([[entry.to_sympy() if entry else 0 for entry in row] for row in self.rows])

    def to_numpy(self) -> NDArray[np.complex128]:
        """The entries rounded to complex128."""
        import numpy

        return numpy.array([[complex(entry) if entry else 0j for entry in row] for row in self.rows])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[np.generic]:
        return self.to_numpy().astype(dtype or complex)


def _aligned(first: Matrix, second: Matrix) -> tuple[Matrix, Matrix]:
    ring = first.ring.join(second.ring)
    return first.over(ring), second.over(ring)


class Row(tuple[Element, ...]):
    """The entries of one row, which also equal the matrix of that row."""

    def __eq__(self, other: object) -> bool:
        is_matrix = isinstance(other, Matrix) or is_sympy(other, "MatrixBase")
        if self and is_matrix:
            return Matrix([self]) == other
        return tuple(self) == (tuple(other) if isinstance(other, list) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


class Column(Matrix[E_co]):
    """One column of a matrix, as a matrix that is also the sequence of its entries."""

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[E_co]:
        return iter(self.entries())

    def __getitem__(self, index: Any) -> Any:
        """One index is a position in the column, and two are as for any matrix."""
        return super().__getitem__(index) if isinstance(index, tuple) else tuple(self)[index]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple) and not any(map(is_sequence, other)):
            return list(self) == list(other)
        return super().__eq__(other)

    __hash__ = Matrix.__hash__


def as_matrix(value: MatrixLike) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix(value)


def exact_matrix(
    value: MatrixLike, ring: Ring | None = None, tree_of: Callable[[Expression], Node] | None = None
) -> Matrix:
    """A matrix for an algebra, in which a float is the decimal that was typed. `ring` gives the names."""
    if isinstance(value, Matrix):
        if value.float_rows is None:
            return value
        ring = value.ring
    convert: Callable[[Expression], Expression] = tree_of or _without_floats
    return Matrix(evaluated(converted(table(value), convert), ring))


def _without_floats(entry: Expression) -> Expression:
    # Text holds no float, and the ring has to see how it was written.
    return entry if isinstance(entry, str) else exact_node(entry)


def in_common_ring(matrices: Sequence[Matrix[E]]) -> list[Matrix[E]]:
    ring = common_ring(matrix.ring for matrix in matrices)
    return [matrix.over(ring) for matrix in matrices]
