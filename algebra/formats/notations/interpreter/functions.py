"""All functions that formulas can call: the scalar ones, and here those on matrices."""

import math
from collections.abc import Callable
from functools import reduce

from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import REAL_SYMBOLS
from algebra.formats.notations.interpreter.indexing import axis_lengths
from algebra.formats.notations.interpreter.scalar_functions import Method, ScalarFunctions
from algebra.formats.notations.interpreter.values import (
    ONE,
    ZERO,
    Array,
    Cells,
    Pages,
    Shape,
    Value,
    as_array,
    as_scalar,
    entry_at,
    is_scalar,
    pages_of,
    shape_of,
    shape_text,
    times,
)
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar


class Functions(ScalarFunctions):
    def _own_methods(self) -> dict[str, Method]:
        return super()._own_methods() | {
            "adjoint": self._adjoint,
            "blkdiag": self._blkdiag,
            "cat": self._cat,
            "cell": self._cell,
            "circshift": self._circshift,
            "dftmtx": self._dftmtx,
            "diag": self._diag,
            "diagonal": self._diagonal,
            "eye": self._eye,
            "fliplr": self._fliplr,
            "flipud": self._flipud,
            "hadamard": self._hadamard,
            "horzcat": self._horzcat,
            "inverse": self._inverse,
            "kron": self._kron,
            "length": self._length,
            "norm": self._norm,
            "numel": self._numel,
            "ones": self._ones,
            "power": self._power,
            "range": self._range,
            "repmat": self._repmat,
            "reshape": self._reshape,
            "several sizes": self._several_sizes,
            "size": self._size,
            "transpose": self._transpose,
            "vertcat": self._vertcat,
            "zeros": self._zeros,
        }

    def _transpose(self, value: Value) -> Value:
        if isinstance(value, tree.Node):
            return value
        array = as_array(value)
        self.calculator.spend(math.prod(array.shape))
        return array.transposed()

    def _adjoint(self, value: Value) -> Value:
        return self("conjugate", [self._transpose(value)])

    def _power(self, base: Value, exponent: Value) -> Value:
        if is_scalar(base):
            return tree.Power(as_scalar(base), as_scalar(exponent))
        height, width = as_array(base).shape
        if height != width:
            raise InputError(f"{base} is not square, so it has no powers.")
        count = self.integer(exponent)
        result: Value = self._eye(tree.number(height))
        if count < 0:
            base = self._inverse(base)
        for bit in bin(abs(count))[2:]:
            result = self.calculator.product(result, result)
            if bit == "1":
                result = self.calculator.product(result, base)
        return result

    def _inverse(self, value: Value) -> Value:
        if is_scalar(value):
            return tree.power(as_scalar(value), -1)
        array = as_array(value)
        height, width = array.shape
        if height != width:
            raise InputError(f"{array} is not square, so it has no inverse.")
        self.calculator.spend(height**3 * 20)
        rows = [list(map(self.constant, row)) for row in array.rows]
        scalars = [[x for x in row if isinstance(x, Scalar)] for row in rows]
        if any(len(row) < width for row in scalars):
            raise InputError("only a matrix of exact numbers can be inverted.")
        self.fixed += array.by_columns()
        return Array(tuple(tuple(x.node() for x in row) for row in Matrix(scalars).inverse().rows))

    def _kron(self, first: Value, second: Value, *others: Value) -> Array:
        return reduce(self.calculator.kronecker, (second, *others), as_array(first))

    def _sizes(self, first: Value, *others: Value, axes: int = 2) -> Shape:
        """From several numbers, one vector of them, or one number for a square."""
        if not others and 1 not in as_array(first).shape:
            raise InputError("sizes are given as numbers, or as one vector.")
        sizes = tuple(map(self.integer, (first, *others) if others else as_array(first).by_columns()))
        if len(sizes) > axes:
            raise InputError(f"at most {axes} sizes are read here.")
        return sizes if sizes[1:] else sizes * 2

    def _filled(self, entry: tree.Node, *sizes: Value) -> Value:
        height, width, count = (*self._sizes(*sizes, axes=3), 1)[:3]
        REAL_SYMBOLS.enforce(count, "the list")
        page = self.calculator.built(height, width, lambda *_: entry)
        return page if count == 1 else Pages([page] * count, (height, width))

    def _range(self, first: Value, second: Value, third: Value | None = None) -> Array:
        start, step, stop = map(
            self.integer, (first, ONE, second) if third is None else (first, second, third)
        )
        count = (stop - start) // step + 1 if step else 0
        return self.calculator.built(1, count, lambda _, j: tree.number(start + j * step))

    def _size(self, value: Value, axis: Value | None = None) -> Value:
        shape = shape_of(value)
        if axis is None:
            return Array((tuple(map(tree.number, shape)),))
        number = self.integer(axis)
        if number < 1:
            raise InputError("the axes are numbered from 1.")
        return tree.number(shape[number - 1] if number <= len(shape) else 1)

    def _several_sizes(self, value: Value, count: Value) -> Array:
        """The outputs of [m, n] = size(value)."""
        return Array((tuple(map(tree.number, axis_lengths(value, self.integer(count)))),))

    def _numel(self, value: Value) -> tree.Node:
        return tree.number(math.prod(shape_of(value)))

    def _length(self, value: Value) -> tree.Node:
        shape = shape_of(value)
        return tree.number(max(shape) if all(shape) else 0)

    def _norm(self, value: Value, kind: Value | None = None) -> tree.Node:
        if kind != "fro" and (kind is not None or 1 not in as_array(value).shape):
            raise InputError("norm is read only for a vector, or with 'fro'.")
        entries = as_array(value).by_columns()
        self.calculator.spend(len(entries))
        return tree.Call("sqrt", tree.sum_of(times(x, tree.Call("conjugate", x)) for x in entries))

    def _cell(self, first: Value, *others: Value) -> Cells:
        return Cells([], tuple(max(0, size) for size in self._sizes(first, *others)))

    def _hadamard(self, size: Value) -> Array:
        n = self.integer(size)
        if n & (n - 1):
            raise InputError("hadamard is read only for a power of two.")
        return self.calculator.built(n, n, lambda i, j: tree.number((-1) ** (i & j).bit_count()))

    def _dftmtx(self, size: Value) -> Array:
        n = self.integer(size)
        return self.calculator.built(
            n,
            n,
            lambda i, j: tree.Call(
                "exp", tree.multiply(tree.number(-2 * (i * j % n), n), tree.PI, tree.IMAGINARY_UNIT)
            ),
        )

    def _rearranged(
        self, value: Value, source: Callable[[int, int], tuple[int, int]], copies: Shape = (1, 1)
    ) -> Array:
        """Each entry comes from its `source`, whose indices wrap round."""
        array = as_array(value)
        height, width = array.shape

        def entry(i: int, j: int) -> tree.Node:
            row, column = source(i, j)
            return array.rows[row % height][column % width]

        return self.calculator.built(height * copies[0], width * copies[1], entry)

    def _fliplr(self, value: Value) -> Array:
        return self._rearranged(value, lambda i, j: (i, -1 - j))

    def _flipud(self, value: Value) -> Array:
        return self._rearranged(value, lambda i, j: (-1 - i, j))

    def _repmat(self, value: Value, first: Value, *others: Value) -> Array:
        return self._rearranged(value, lambda i, j: (i, j), self._sizes(first, *others))

    def _circshift(self, value: Value, shift: Value, axis: Value | None = None) -> Array:
        steps = list(map(self.integer, as_array(shift).by_columns()))
        first_long_axis = 2 if as_array(value).shape[0] == 1 else 1
        along = first_long_axis if axis is None else self.integer(axis)
        most_steps = 2 if axis is None else 1
        if len(steps) > most_steps or along not in (1, 2):
            raise InputError("circshift moves along axis 1 or 2.")
        if len(steps) == 1:
            steps = [steps[0], 0] if along == 1 else [0, steps[0]]
        down, across = steps
        return self._rearranged(value, lambda i, j: (i - down, j - across))

    def _eye(self, first: Value, *others: Value) -> Array:
        height, width = self._sizes(first, *others)
        return self.calculator.built(height, width, lambda i, j: ONE if i == j else ZERO)

    def _ones(self, first: Value, *others: Value) -> Value:
        return self._filled(ONE, first, *others)

    def _zeros(self, first: Value, *others: Value) -> Value:
        return self._filled(ZERO, first, *others)

    def _diag(self, first: Value, *others: Value) -> Array:
        """In a formula, diag(A, B) is a block matrix."""
        is_vector = 1 in as_array(first).shape and not is_scalar(first)
        if is_vector and len(others) == 1 and is_scalar(others[0]) and self._algebraic(others[0]) is not None:
            raise InputError(
                "the second argument of diag may be a block or the number of a diagonal.",
                "Write the matrix out, or use a .m file for MATLAB's meaning.",
            )
        return self._blkdiag(first, *others) if others else self._diagonal(first)

    def _diagonal(self, value: Value, offset: Value = ZERO) -> Array:
        """MATLAB's diag, which goes from a vector to a matrix and back."""
        array = as_array(value)
        shift = self.integer(offset)
        top, left = max(0, -shift), max(0, shift)
        if 1 not in array.shape:
            count = min(array.shape[0] - top, array.shape[1] - left)
            return self.calculator.built(count, 1, lambda k, _: array.rows[top + k][left + k])
        entries = array.by_columns()
        size = len(entries) + abs(shift)
        return self.calculator.built(size, size, lambda i, j: entries[i - top] if j - i == shift else ZERO)

    def _blkdiag(self, first: Value, *others: Value) -> Array:
        blocks = list(map(as_array, (first, *others)))
        self.calculator.spend(len(blocks) ** 2)
        return self.calculator.joined(
            [[x if j == k else ZERO for j in range(len(blocks))] for k, x in enumerate(blocks)], loose=True
        )

    def _reshape(self, value: Value, first: Value, *others: Value) -> Value:
        if not isinstance(value, Pages):
            value = as_array(value)
        if not others and is_scalar(first):
            raise InputError("reshape takes at least two sizes.")
        shape = self._sizes(first, *others, axes=3)
        if min(shape) < 1 or math.prod(shape) != math.prod(value.shape):
            raise InputError(f"{shape_text(value.shape)} entries do not fill {shape_text(shape)}.")
        return self.calculator.shaped(shape, lambda k: as_scalar(entry_at(value, k)))

    def _stacked(self, parts: tuple[Value, ...]) -> Pages:
        pages = [page for part in parts for page in pages_of(part)]
        REAL_SYMBOLS.enforce(len(pages), "the list")
        sizes = sorted({shape_of(part)[:2] for part in parts})
        if sizes[1:]:
            raise InputError(f"pages of {shape_text(sizes[0])} and {shape_text(sizes[1])} cannot be joined.")
        return Pages(pages, (sizes[0][0], sizes[0][1]))

    def _cat(self, axis: Value, first: Value, *others: Value) -> Value:
        number = self.integer(axis)
        if number not in (1, 2, 3):
            raise InputError("cat joins along axis 1, 2 or 3.")
        parts = (first, *others)
        if number == 3:
            return self._stacked(parts)
        return self.calculator.joined([parts] if number == 2 else [[x] for x in parts], loose=False)

    def _horzcat(self, first: Value, *others: Value) -> Value:
        return self._cat(tree.number(2), first, *others)

    def _vertcat(self, first: Value, *others: Value) -> Value:
        return self._cat(ONE, first, *others)
