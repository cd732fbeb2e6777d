"""Matrices as lists of rows, and quaternions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeAlias, TypeVar

from flint import acb_mat, fmpq

from .clock import check_time
from .reading import Data
from .rings import Ring, Scalar


class Entry(Protocol):
    """A scalar or a quaternion. It is false when it is zero, and `star` is its adjoint."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __bool__(self) -> bool: ...
    def star(self) -> Self: ...


T = TypeVar("T")
E = TypeVar("E", bound=Entry)
Rows: TypeAlias = list[list[T]]
Matrix: TypeAlias = Rows[Scalar]


def equal(x: E, y: E) -> bool:
    return not x - y


def shape(a: Rows[T]) -> tuple[int, int]:
    return len(a), len(a[0])


def paired_entries(a: Rows[T], b: Rows[T]) -> Iterator[tuple[T, T]]:
    for row, other in zip(a, b, strict=True):
        yield from zip(row, other, strict=True)


def read_matrices(items: Sequence[Data], entry: Callable[[Data], T], most_rows: int = 256) -> list[Rows[T]]:
    """All have the shape of the first."""
    rows = items[0].items(1, most_rows)
    height = len(rows)
    width = len(rows[0].items(1, 256))
    return [[list(map(entry, row.items(width))) for row in item.items(height)] for item in items]


def product_rows(*pairs: tuple[Rows[E], Rows[E]]) -> Iterator[list[E]]:
    """The rows of a sum of products, one at a time."""
    left, right = pairs[0]
    zero = left[0][0] - left[0][0]
    for i in range(len(left)):
        row = [zero] * len(right[0])
        for a, b in pairs:
            check_time()
            for x, other in zip(a[i], b, strict=True):
                if not x:
                    continue
                for j, y in enumerate(other):
                    if y:
                        row[j] = row[j] + x * y
        yield row


def times(a: Rows[E], b: Rows[E]) -> Rows[E]:
    return list(product_rows((a, b)))


def vanishes(*pairs: tuple[Rows[E], Rows[E]]) -> bool:
    """Whether the sum of these products is zero."""
    return not any(map(any, product_rows(*pairs)))


def adjoint(a: Rows[E]) -> Rows[E]:
    check_time()
    return [[x.star() if x else x for x in column] for column in zip(*a, strict=True)]


def combination(factors: Sequence[Scalar], matrices: Sequence[Matrix]) -> Matrix:
    return [times([list(factors)], [matrix[i] for matrix in matrices])[0] for i in range(len(matrices[0]))]


def diagonal(value: Scalar, size: int) -> Matrix:
    return [[value if i == j else value.ring.zero for j in range(size)] for i in range(size)]


def trace(a: Matrix) -> Scalar:
    return sum((row[k] for k, row in enumerate(a)), a[0][0].ring.zero)


def determinant(a: Matrix, ring: Ring) -> Scalar:
    """By Faddeev and LeVerrier's recurrence."""
    identity = diagonal(ring.one, len(a))
    current = identity
    for step in range(1, len(a) + 1):
        current = times(a, current)
        coefficient = trace(current) * ring.constant(fmpq(-1, step))
        current = combination([ring.one, coefficient], [current, identity])
    return coefficient * ring.constant((-1) ** len(a))


def is_singular(a: Matrix, ring: Ring) -> bool:
    return not determinant(a, ring)


def balls(a: Matrix) -> acb_mat:
    check_time()
    return acb_mat([[x.ball() for x in row] for row in a])


@dataclass(frozen=True)
class Quaternion(Generic[E]):
    """Coordinates on 1, e, f, ef. In a tensor product they are quaternions of another algebra."""

    a: E
    b: E
    parts: tuple[E, ...]

    def __add__(self, other: Quaternion[E]) -> Quaternion[E]:
        return Quaternion(self.a, self.b, tuple(x + y for x, y in zip(self.parts, other.parts, strict=True)))

    def __sub__(self, other: Quaternion[E]) -> Quaternion[E]:
        return Quaternion(self.a, self.b, tuple(x - y for x, y in zip(self.parts, other.parts, strict=True)))

    def __mul__(self, other: Quaternion[E]) -> Quaternion[E]:
        a, b = self.a, self.b
        x0, x1, x2, x3 = self.parts
        y0, y1, y2, y3 = other.parts
        parts = (
            x0 * y0 + a * x1 * y1 + b * x2 * y2 - a * b * x3 * y3,
            x0 * y1 + x1 * y0 + b * x3 * y2 - b * x2 * y3,
            x0 * y2 + x2 * y0 + a * x1 * y3 - a * x3 * y1,
            x0 * y3 + x3 * y0 + x1 * y2 - x2 * y1,
        )
        return Quaternion(a, b, parts)

    def __bool__(self) -> bool:
        return any(self.parts)

    def conjugate(self) -> Quaternion[E]:
        zero = self.a - self.a
        return Quaternion(self.a, self.b, (self.parts[0], *(zero - x for x in self.parts[1:])))

    def norm(self) -> Quaternion[E]:
        return self * self.conjugate()

    def star(self) -> Quaternion[E]:
        """An involution if a and b are real."""
        return Quaternion(self.a, self.b, tuple(x.star() for x in self.conjugate().parts))


@dataclass(frozen=True)
class QuaternionAlgebra(Generic[E]):
    a: E
    b: E
    coordinate: Callable[[Data], E]

    def read(self, data: Data) -> Quaternion[E]:
        return Quaternion(self.a, self.b, tuple(map(self.coordinate, data.items(4))))

    def central(self, value: E) -> Quaternion[E]:
        zero = value - value
        return Quaternion(self.a, self.b, (value, zero, zero, zero))
