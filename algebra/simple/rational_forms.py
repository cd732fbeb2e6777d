"""A central simple algebra over a number field, as an algebra over Q."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from flint import fmpq, fmpq_mat

from algebra.deadline import check_time
from algebra.rings.finite.structure_constants import Coordinates, RationalConstants
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.rational_linear import identity, independent_rows
from algebra.rings.scalars import Scalar
from algebra.simple.over_centre import OverCentre


def rational_row(coordinates: Iterable[Scalar], field: NumberField) -> list[fmpq]:
    """Coordinates over the field, with each replaced by its own over Q."""
    zero = [fmpq(0)] * field.degree
    return [q for x in coordinates for q in (field.lift(x).coordinates() if x else zero)]


def coordinates_of(row: Sequence[fmpq], field: NumberField) -> Coordinates:
    step = field.degree
    return tuple(field.from_coordinates(row[k : k + step]) for k in range(0, len(row), step))


def _over_rationals(rows: Iterable[Coordinates], field: NumberField) -> fmpq_mat:
    """The matrix of a map that is linear over the field."""
    multiples = ([x * number if x else x for x in row] for row in rows for number in field.basis)
    return fmpq_mat([rational_row(row, field) for row in multiples])


def _with_products(words: list[fmpq_mat], generators: Sequence[fmpq_mat], one: fmpq_mat) -> list[fmpq_mat]:
    """Independent products that span the algebra of the generators. All are matrices of multiplication."""
    rows = [one * word for word in words]
    multiplied = 0
    while multiplied < len(words):
        check_time()
        pairs = [(k, generator) for generator in generators for k in range(multiplied, len(words))]
        multiplied = len(words)
        candidates = rows + [rows[k] * generator for k, generator in pairs]
        chosen = independent_rows([row.entries() for row in candidates])
        new = (pairs[position - multiplied] for position in chosen[multiplied:])
        words = words + [words[k] * generator for k, generator in new]
        rows = [candidates[position] for position in chosen]
    return words


def rational_form(
    field: NumberField, one: Coordinates, products_of: Callable[[int], Iterable[Coordinates]]
) -> OverCentre:
    """`products_of(k)` has basis element k times each one. It is slow, so only a few are asked for."""
    size = len(one) * field.degree
    one_row = fmpq_mat([rational_row(one, field)])
    generator = absolute(field).generator
    indices = range(len(one))
    scalar = (tuple(generator if j == k else field.zero for j in indices) for k in indices)
    generators = [_over_rationals(scalar, field)]
    words = _with_products([identity(size)], generators, one_row)
    while len(words) < size:
        spanned = [(one_row * word).entries() for word in words]
        outside = independent_rows(spanned + identity(size).tolist()[:: field.degree])[len(words)]
        generators.append(_over_rationals(products_of(outside - len(words)), field))
        words = _with_products(words, generators, one_row)
    change = fmpq_mat([(one_row * word).entries() for word in words]).inv()
    matrices = []
    for row in change.tolist():
        check_time()
        matrices.append(
            sum((word * c for word, c in zip(words, row, strict=True) if c), fmpq_mat(size, size))
        )
    constants = RationalConstants(matrices, one_row.entries())
    return OverCentre(constants, field, (one_row * generators[0]).entries())
