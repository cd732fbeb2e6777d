"""The matrix type, over any of the package's rings."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from flint import fmpq_mat

from algebra.errors import InputError, NotInvertibleError, quoted, whole_number
from algebra.expressions.exact_inputs import exact_node
from algebra.expressions.inputs import is_number_like, is_sympy
from algebra.expressions.limits import MATRIX_SIZE
from algebra.expressions.printing import matrix_latex
from algebra.expressions.tree import Node
from algebra.rings.base import Element, Ring, SeparateRingsError, common_ring
from algebra.rings.linear import elimination, slices
from algebra.rings.linear.entries import convert_entries, evaluated, is_float
from algebra.rings.linear.indexing import OutOfRangeError, selection
from algebra.rings.linear.modular import rank_lower_bound
from algebra.rings.numbers.number_fields import RATIONALS, NumberField


def is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def table(value: Any) -> list[list[Any]]:
    """The rows of a list of lists, an array or a SymPy matrix, checked to be a rectangle."""
    if isinstance(value, Matrix) and value.float_rows is not None:
        value = value.float_rows
    elif is_sympy(value, "MatrixBase") or isinstance(value, Matrix):
        value = value.tolist()
    elif type(value).__name__ == "matrix":
        value = value.A
    if not is_sequence(value) or not all(map(is_sequence, value)):
        raise InputError(f"{quoted(value)} is not a matrix.", "Give a list of rows, each a list of entries.")
    if not len(value) or not len(value[0]):
        raise InputError("the matrix is empty.")
    MATRIX_SIZE.enforce(max(len(value), len(value[0])), f"a {len(value)} x {len(value[0])} matrix")
    for index, row in enumerate(value):
        if len(row) != len(value[0]):
            raise InputError(f"row {index + 1} has length {len(row)}, but row 1 has length {len(value[0])}.")
    return [list(row) for row in value]


class Matrix:
    """An immutable exact matrix. Both `*` and `@` are the matrix product, and `==` is exact.

    >>> A = Matrix([["sqrt(2)", "I"], [0, "t"]])
    >>> A.det(), A.adjoint()
    (sqrt(2)*t, Matrix([[sqrt(2), 0], [-I, t]]))
    """

    ring: Any
    shape: tuple[int, int]
    # If floats were given, the rows with those floats in place of their binary fractions.
    float_rows: list[list[Any]] | None = None
    _op_priority = 20.0
    __array_ufunc__ = None

    def __init__(self, rows: Any, ring: Ring | None = None) -> None:
        if not isinstance(ring, Ring | None):
            raise InputError(
                f"{quoted(ring)} is not a ring.", "Build one with number_field or quotient_ring."
            )
        given = table(rows)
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
    def of_elements(cls, ring: Ring, rows: Iterable[Iterable[Any]]) -> Matrix:
        """From entries that already belong to `ring`, without checks."""
        matrix = object.__new__(Matrix)
        matrix.ring, matrix.rows = ring, tuple(map(tuple, rows))
        matrix.shape = len(matrix.rows), len(matrix.rows[0])
        return matrix

    @classmethod
    def _of_slices(cls, field: Ring, shape: tuple[int, int], parts: slices.Slices) -> Matrix:
        matrix = object.__new__(Matrix)
        matrix.ring, matrix.shape, matrix.slices = field, shape, parts
        return matrix

    @classmethod
    def identity(cls, size: int, ring: Ring = RATIONALS) -> Matrix:
        size = whole_number(size, "the size", least=1)
        return cls.of_elements(
            ring, ([ring.one if i == j else ring.zero for j in range(size)] for i in range(size))
        )

    @cached_property
    def rows(self) -> tuple[tuple[Any, ...], ...]:
        return tuple(map(tuple, slices.to_rows(self.ring, self.slices, self.shape)))

    @cached_property
    def slices(self) -> slices.Slices:
        """Over a number field: the rational matrix that multiplies each basis monomial."""
        return slices.from_rows(self.rows, self.shape)

    @property
    def is_numeric(self) -> bool:
        return isinstance(self.ring, NumberField)

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1]

    def tolist(self) -> list[list[Any]]:
        return [list(row) for row in self.rows]

    def entries(self) -> list[Any]:
        return [entry for row in self.rows for entry in row]

    def __getitem__(self, index: tuple[int | slice, int | slice]) -> Any:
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

    def over(self, ring: Ring) -> Matrix:
        """The same matrix with its entries in another ring."""
        if ring is self.ring:
            return self
        if self.float_rows is not None and not ring.is_field:
            return exact_matrix(self).over(ring)
        if self.is_numeric and isinstance(ring, NumberField):
            inclusion = ring.embedding_of(self.ring)
            if inclusion.target is ring:
                return self._of_slices(ring, self.shape, slices.mapped(inclusion, self.slices))
        return self.of_elements(ring, ([ring.lift(x) if x else ring.zero for x in row] for row in self.rows))

    def map(self, function: Callable[[Any], Any]) -> Matrix:
        """Apply a function to each entry."""
        rows = [[self.ring.read(function(entry)) for entry in row] for row in self.rows]
        ring = common_ring(entry.ring for row in rows for entry in row)
        return self.of_elements(ring, ([ring.lift(entry) for entry in row] for row in rows))

    def _aligned(self, other: Matrix) -> tuple[Matrix, Matrix]:
        ring = self.ring.join(other.ring)
        return self.over(ring), other.over(ring)

    def _mismatch(self, verb: str, other: Matrix) -> InputError:
        return InputError("cannot {} a {} x {} and a {} x {} matrix.".format(verb, *self.shape, *other.shape))

    def __add__(self, other: Any) -> Matrix:
        if isinstance(other, int) and other == 0:
            return self
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.shape != other.shape:
            raise self._mismatch("add", other)
        a, b = self._aligned(other)
        if a.is_numeric:
            return a._of_slices(a.ring, a.shape, slices.collected([*a.slices.items(), *b.slices.items()]))
        rows = zip(a.rows, b.rows, strict=True)
        return a.of_elements(
            a.ring, ([x + y if y else x for x, y in zip(*pair, strict=True)] for pair in rows)
        )

    __radd__ = __add__

    def __neg__(self) -> Matrix:
        if self.float_rows is not None:
            return Matrix([[-x for x in row] for row in self.float_rows])
        return self._scaled(RATIONALS.rational(-1))

    def __sub__(self, other: Matrix | int) -> Matrix:
        return self.__add__(-other) if isinstance(other, Matrix | int) else NotImplemented

    def __rsub__(self, other: int) -> Matrix:
        return (-self).__add__(other)

    def _scaled(self, factor: Any, on_left: bool = False) -> Matrix:
        if not (isinstance(factor, Element) or is_number_like(factor)):
            return NotImplemented
        factor = self.ring.read(factor)
        ring = self.ring.join(factor.ring)
        a, c = self.over(ring), ring.lift(factor)
        if a.is_numeric:
            return a._of_slices(ring, a.shape, slices.bilinear(ring, a.slices, dict(c.terms()), operator.mul))
        return a.of_elements(ring, ([x and (c * x if on_left else x * c) for x in row] for row in a.rows))

    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.shape[1] != other.shape[0]:
            raise self._mismatch("multiply", other)
        a, b = self._aligned(other)
        if a.is_numeric:
            parts = slices.product(a.ring, a.slices, b.slices)
            return a._of_slices(a.ring, (a.shape[0], b.shape[1]), parts)
        return a.of_elements(a.ring, elimination.product(a.rows, b.rows, a.ring.zero))

    def __mul__(self, other: Any) -> Matrix:
        return self @ other if isinstance(other, Matrix) else self._scaled(other)

    def __rmul__(self, other: Any) -> Matrix:
        return self._scaled(other, on_left=True)

    def __truediv__(self, other: Any) -> Matrix:
        return self._scaled(self.ring.read(other).inverse())

    def __pow__(self, exponent: int) -> Matrix:
        if not isinstance(exponent, numbers.Integral):
            return NotImplemented
        base = self if exponent >= 0 else self.inverse()
        result = self.identity(self._size("a power"), self.ring)
        for bit in bin(abs(int(exponent)))[2:]:
            result = result @ result @ base if bit == "1" else result @ result
        return result

    def kronecker(self, other: Matrix) -> Matrix:
        a, b = self._aligned(
            other if isinstance(other, Matrix) else Matrix(evaluated(table(other), self.ring))
        )
        if a.is_numeric:
            parts = slices.bilinear(a.ring, a.slices, b.slices, slices.rational_kronecker)
            return a._of_slices(a.ring, (a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]), parts)
        return a.of_elements(
            a.ring, ([x and y and x * y for x in p for y in q] for p in a.rows for q in b.rows)
        )

    def transpose(self) -> Matrix:
        if self.float_rows is not None:
            return Matrix(list(zip(*self.float_rows, strict=True)), self.ring)
        if self.is_numeric:
            parts = {monomial: part.transpose() for monomial, part in self.slices.items()}
            return self._of_slices(self.ring, (self.shape[1], self.shape[0]), parts)
        return self.of_elements(self.ring, zip(*self.rows, strict=True))

    def conjugate(self) -> Matrix:
        if self.float_rows is not None:
            return Matrix([[x.conjugate() for x in row] for row in self.float_rows])
        if self.is_numeric:
            conjugation = self.ring.conjugation
            return self._of_slices(conjugation.target, self.shape, slices.mapped(conjugation, self.slices))
        return self.map(lambda entry: entry and entry.star())

    def adjoint(self) -> Matrix:
        """The conjugate transpose."""
        return self._adjoint

    @cached_property
    def _adjoint(self) -> Matrix:
        return self.conjugate().transpose()

    def _size(self, wanted: str) -> int:
        if not self.is_square:
            raise InputError("{} needs a square matrix, not a {} x {} one.".format(wanted, *self.shape))
        return self.shape[0]

    def trace(self) -> Any:
        return sum((self.rows[k][k] for k in range(self._size("the trace"))), self.ring.zero)

    def det(self) -> Any:
        size = self._size("the determinant")
        if not self.ring.is_commutative:
            raise InputError("the determinant needs commuting entries.", "Take it in a matrix model.")
        if self.ring is RATIONALS:
            return self.ring.rational(self.slices.get((), fmpq_mat(1, 1)).det())
        if self.is_numeric:
            return elimination.determinant_by_pivots(self.rows, self.ring.one)
        return elimination.characteristic_coefficients(self.rows, self.ring.one)[-1] * (-1) ** size

    def rank(self) -> int:
        """The rank over the field of the entries, so for generic values of any parameters."""
        if not self.ring.is_field:
            raise InputError(f"the rank needs entries in a field, and {self.ring} is not known to be one.")
        if rank_lower_bound(self) == min(self.shape):
            return min(self.shape)
        if self.is_numeric:
            return int(slices.over_rationals(self.ring, self.slices, self.shape).rank() // self.ring.degree)
        return len(elimination.pivots(self.rows))

    def is_invertible(self) -> bool:
        if self.shape == (1, 1):
            return bool(self[0, 0].is_unit())
        if self.ring.is_field or not self.is_square:
            return self.is_square and self.rank() == self.shape[0]
        try:
            self.inverse()
        except NotInvertibleError:
            return False
        return True

    def inverse(self) -> Matrix:
        size = self._size("the inverse")
        try:
            if self.is_numeric:
                return self._of_slices(self.ring, self.shape, slices.inverse(self.ring, self.slices, size))
            if not self.ring.is_commutative:
                return self.ring.matrix_inverse(self)
            *leading, constant = elimination.characteristic_coefficients(self.rows, self.ring.one)
            identity = adjugate = self.identity(size, self.ring)
            for coefficient in leading[1:]:
                adjugate = adjugate @ self + identity * coefficient
            return adjugate / -constant
        except ZeroDivisionError:
            raise NotInvertibleError("the matrix is not invertible.") from None

    def is_zero(self) -> bool:
        return not (self.slices if self.is_numeric else any(map(any, self.rows)))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __eq__(self, other: object) -> bool:
        """A matrix equals one with the same entries, and a zero matrix equals the number 0."""
        if isinstance(other, Element) or is_number_like(other):
            return self.is_zero() and bool(self.ring.zero == other)
        if is_sympy(other, "MatrixBase") or is_sequence(other):
            with suppress(InputError):
                other = Matrix(other)
        if not isinstance(other, Matrix):
            return NotImplemented
        try:
            return self.shape == other.shape and (self - other).is_zero()
        except SeparateRingsError:
            return False

    def __hash__(self) -> int:
        return hash(self.shape)

    def __deepcopy__(self, memo: Any) -> Matrix:
        return self

    def __repr__(self) -> str:
        return f"Matrix({self.tolist()})"

    def latex(self) -> str:
        return matrix_latex([[entry.latex() for entry in row] for row in self.rows])

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> Any:
        import sympy

        return sympy.Matrix([[entry.to_sympy() if entry else 0 for entry in row] for row in self.rows])

    def to_numpy(self) -> Any:
        """The entries rounded to complex128."""
        import numpy

        return numpy.array([[complex(entry) if entry else 0j for entry in row] for row in self.rows])

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return self.to_numpy().astype(dtype or complex)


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


class Column(Matrix):
    """One column of a matrix, as a matrix that is also the sequence of its entries."""

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Element]:
        return iter(self.entries())

    def __getitem__(self, index: Any) -> Any:
        return super().__getitem__(index) if isinstance(index, tuple) else tuple(self)[index]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple) and not any(map(is_sequence, other)):
            return list(self) == list(other)
        return super().__eq__(other)

    __hash__ = Matrix.__hash__


def as_matrix(value: Any) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix(value)


def exact_matrix(
    value: object, ring: Ring | None = None, tree_of: Callable[[object], Node] | None = None
) -> Matrix:
    """A matrix for an algebra, in which a float is the decimal that was typed. `ring` gives the names."""
    if isinstance(value, Matrix):
        if value.float_rows is None:
            return value
        ring = value.ring
    rows = table(value)
    # Text holds no float, and the ring has to see how it was written.
    convert_entries(rows, tree_of or (lambda x: x if isinstance(x, str) else exact_node(x)))
    return Matrix(evaluated(rows, ring))


def in_common_ring(matrices: Sequence[Matrix]) -> list[Matrix]:
    ring = common_ring(matrix.ring for matrix in matrices)
    return [matrix.over(ring) for matrix in matrices]
