"""Mathematica's operations on lists. A vector is neither a row nor a column, and {x} is not a number."""

from collections.abc import Callable, Sequence
from functools import reduce

from algebra.errors import InputError
from algebra.expressions import tree
from algebra.expressions.limits import MATRIX_SIZE
from algebra.formats.notations.interpreter.functions import Functions
from algebra.formats.notations.interpreter.scalar_functions import Method
from algebra.formats.notations.interpreter.values import (
    ONE,
    ZERO,
    Array,
    Value,
    as_array,
    as_scalar,
    negated,
    times,
)


def members(value: Value) -> Sequence[Value]:
    """The first level of a list."""
    if isinstance(value, list):
        return value
    if not isinstance(value, Array):
        raise InputError("a list is expected here.")
    return value.rows[0] if value.flat else [Array((row,), flat=True) for row in value.rows]


def _is_vector(value: Value) -> bool:
    return isinstance(value, Array) and value.flat


def _single(value: Value) -> tree.Node:
    if not isinstance(value, tree.Node):
        raise InputError("a single number is expected here, and not a list.")
    return value


def _matrix(value: Value, function: str) -> Array:
    if not isinstance(value, Array) or value.flat:
        raise InputError(f"{function} is read only for a matrix.")
    return value


def _place(position: int, length: int) -> int:
    """A negative position counts from the end."""
    if not 0 < abs(position) <= length:
        raise InputError(f"the index is outside 1 to {length}.")
    return position - 1 if position > 0 else length + position


class ListFunctions(Functions):
    def _own_methods(self) -> dict[str, Method]:
        return super()._own_methods() | {
            "blocks": self._blocks,
            "center dot": self._center_dot,
            "circle times": self._circle_times,
            "dagger": self._dagger,
            "dot": self._dot,
            "identity": self._identity,
            "pauli": self._pauli,
            "rational": self._rational,
            "surd": self._surd,
        }

    def listed(self, items: Sequence[Value]) -> Value:
        """A list, which is an `Array` if it is a vector or a matrix."""
        if items and all(isinstance(x, tree.Node) for x in items):
            return self.calculator.built(1, len(items), lambda _, j: as_scalar(items[j]), flat=True)
        if items and all(map(_is_vector, items)):
            return self.calculator.joined([[x] for x in items], loose=False)
        self.calculator.spend(len(items))
        return list(items)

    def entrywise(self, function: Callable[..., tree.Node], *values: Value) -> Value:
        """Lists are threaded from the outside, so a vector goes with the rows of a matrix."""
        lists = {k: members(x) for k, x in enumerate(values) if isinstance(x, Array | list)}
        if not lists:
            return function(*map(as_scalar, values))
        if all(isinstance(values[k], Array) for k in lists):
            arrays = [as_array(values[k]) for k in lists]
            if len({(x.shape, x.flat) for x in arrays}) == 1:
                combined = as_array(self.calculator.entrywise(function, *values))
                return Array(combined.rows, arrays[0].flat)
        length, *others = sorted({len(x) for x in lists.values()})
        if others:
            raise InputError(f"lists of {length} and {others[0]} members cannot be combined entry by entry.")
        threads = ([lists[k][n] if k in lists else x for k, x in enumerate(values)] for n in range(length))
        return self.listed([self.entrywise(function, *thread) for thread in threads])

    def part(self, value: Value, indices: Sequence[Value]) -> Value:
        """A number as an index takes a level away, and a list of numbers keeps it."""
        if not indices:
            return value
        items = members(value)
        index, *deeper = indices
        self.calculator.spend(len(items) // 16)
        if isinstance(index, tree.Node):
            return self.part(items[_place(self.integer(index), len(items))], deeper)
        return self.listed([self.part(value, [_single(x), *deeper]) for x in members(index)])

    def with_part(self, value: Value, indices: Sequence[Value], part: Value) -> Value:
        """A list does not grow."""
        if not indices:
            return part
        items = list(members(value))
        place = _place(self.integer(_single(indices[0])), len(items))
        items[place] = self.with_part(items[place], indices[1:], part)
        return self.listed(items)

    def _dot(self, left: Value, right: Value) -> Value:
        """The last level on the left is summed with the first on the right."""
        if not (isinstance(left, Array | list) and isinstance(right, Array | list)):
            raise InputError("a dot stands between two matrices or vectors.")
        if isinstance(left, list) or (isinstance(right, list) and not left.flat):
            return self.listed([self._dot(x, right) for x in members(left)])
        if left.shape[1] != len(members(right)):
            raise InputError(
                f"{left} cannot be multiplied by {right if isinstance(right, Array) else 'this list'}."
            )
        if isinstance(right, list):
            if len({(x.shape, x.flat) if isinstance(x, Array) else type(x) for x in right}) > 1:
                raise InputError("the members of the list differ in shape.")
            terms = [self.entrywise(times, x, y) for x, y in zip(left.rows[0], right, strict=True)]
            return self.entrywise(lambda *parts: tree.sum_of(parts), *terms)
        result = as_array(self.calculator.product(left, right.transposed() if right.flat else right))
        if left.flat and right.flat:
            return as_scalar(result)
        return Array((tuple(result.by_columns()),), flat=True) if left.flat or right.flat else result

    def _transpose(self, value: Value) -> Value:
        """The first two levels change places."""
        if isinstance(value, Array):
            return value if _is_vector(value) else super()._transpose(value)
        rows = [members(x) for x in members(value)]
        if len({len(row) for row in rows}) != 1:
            raise InputError("only a rectangular list can be transposed.")
        return self.listed([self.listed(column) for column in zip(*rows, strict=True)])

    def _dagger(self, value: Value) -> Value:
        return self("conjugate" if isinstance(value, tree.Node) else "adjoint", [value])

    def _kron(self, first: Value, second: Value, *others: Value) -> Array:
        factors = (first, second, *others)
        if not others and _is_vector(first) and _is_vector(second):
            return self.calculator.kronecker(as_array(first).transposed(), second)
        if not others and _is_vector(second):
            return self.calculator.kronecker(_matrix(first, "KroneckerProduct"), second)
        if any(map(_is_vector, factors)):
            raise InputError(
                "a vector in this Kronecker product may be a row or a column.",
                "Write a row as {{a, b}} and a column as {{a}, {b}}.",
            )
        return reduce(self.calculator.kronecker, (_matrix(x, "KroneckerProduct") for x in factors))

    def _center_dot(self, left: Value, right: Value) -> Value:
        """Mathematica gives it no meaning, and in print it is a product."""
        if not (isinstance(left, tree.Node) or isinstance(right, tree.Node)):
            raise InputError("· between two lists may be Dot or Times.", "Write . or *.")
        return self.entrywise(times, left, right)

    def _circle_times(self, left: Value, right: Value) -> Array:
        """Mathematica gives it no meaning, and for vectors two are in use."""
        return self.calculator.kronecker(_matrix(left, "⊗"), _matrix(right, "⊗"))

    def _inverse(self, value: Value) -> Value:
        return as_array(super()._inverse(_matrix(value, "Inverse")))

    def _power(self, base: Value, exponent: Value) -> Value:
        self.integer(_single(exponent))
        return as_array(super()._power(_matrix(base, "MatrixPower"), exponent))

    def _identity(self, sizes: Value) -> Array:
        if isinstance(sizes, Array) and (sizes.shape, sizes.flat) != ((1, 2), True):
            raise InputError("IdentityMatrix takes a size, or a list of two.")
        return self._eye(sizes)

    def _diagonal(self, value: Value, offset: Value = ZERO) -> Array:
        if not _is_vector(value):
            raise InputError("DiagonalMatrix is read only for a vector.")
        return super()._diagonal(value, _single(offset))

    def _norm(self, value: Value, kind: Value | None = None) -> tree.Node:
        if kind != "Frobenius" and (kind is not None or 1 not in as_array(value).shape):
            raise InputError('Norm is read only for a vector, or with "Frobenius".')
        return super()._norm(value, "fro")

    def _complex(self, real: Value, imaginary: Value) -> Value:
        return super()._complex(_single(real), _single(imaginary))

    def _rational(self, above: Value, below: Value) -> tree.Node:
        return self._quotient(_single(above), _single(below))

    def _blocks(self, value: Value) -> Array:
        """A number fills the whole of its block."""
        rows = [members(x) for x in members(value)]
        if len({len(row) for row in rows}) != 1:
            raise InputError("the rows of blocks differ in length.")
        heights = [self._block_size(row, 0) for row in rows]
        widths = [self._block_size(column, 1) for column in zip(*rows, strict=True)]
        MATRIX_SIZE.enforce(max(sum(heights), sum(widths)), "the matrix")

        def filled(block: Value, height: int, width: int) -> Value:
            if not isinstance(block, tree.Node):
                return block
            return self.calculator.built(height, width, lambda *_: block)

        blocks = [[filled(x, heights[i], widths[j]) for j, x in enumerate(row)] for i, row in enumerate(rows)]
        return self.calculator.joined(blocks, loose=False)

    def _block_size(self, blocks: Sequence[Value], axis: int) -> int:
        sizes = {_matrix(x, "a block").shape[axis] for x in blocks if not isinstance(x, tree.Node)}
        if len(sizes) > 1:
            raise InputError("the blocks do not fit together.")
        return max(sizes, default=1)

    def _pauli(self, index: Value) -> Array:
        unit = tree.IMAGINARY_UNIT
        matrices = [
            ((ONE, ZERO), (ZERO, ONE)),
            ((ZERO, ONE), (ONE, ZERO)),
            ((ZERO, negated(unit)), (unit, ZERO)),
            ((ONE, ZERO), (ZERO, negated(ONE))),
        ]
        number = self.integer(_single(index))
        if not 0 <= number <= 4:
            raise InputError("the Pauli matrices are numbered from 0 to 4.")
        return Array(matrices[number % 4])

    def _surd(self, value: Value, index: Value) -> Value:
        return self._real_root(value, _single(index))
