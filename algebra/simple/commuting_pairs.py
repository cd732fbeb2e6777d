"""Pairs of anticommuting units, each of which commutes with the others. s pairs give 2s + 1 such units.

Over a number field, a factor M_2 or any quaternion subalgebra gives one pair, and leaves an algebra that has
room for just one less. The last pair need not generate a subalgebra over the centre.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from flint import fmpq_mat

from algebra.deadline import Deadline, time_limited
from algebra.errors import LimitError, UndecidedError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.simple.clifford import CliffordAlgebra
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import as_square
from algebra.simple.orders import maximal_rows
from algebra.simple.over_centre import OverCentre
from algebra.simple.presented import AlgebraElement, PresentedAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.simple.subalgebras import Row, Subalgebra, complement, times
from algebra.simple.symbol_algebras import SymbolAlgebra
from algebra.simple.tensors import TensorProduct
from algebra.simple.unit_pairs import Pair, candidates, quaternion_pair, unit_pairs
from algebra.simple.zero_divisors import by_factoring, from_subfields, matrix_units_from

ElementPair: TypeAlias = tuple[AlgebraElement, AlgebraElement]

_SECONDS_IN_DEGREE_4 = 2


def most_pairs(degree: int, index: int | None) -> int:
    """By the classical bound, and by Theorem 7 if the index is known."""
    return two_adic_valuation(degree) - max(two_adic_valuation(index or 1) - 1, 0)


# Pairs that the generators show.


def _cyclic_pair(algebra: CyclicAlgebra) -> ElementPair:
    """Conjugation by u^(n/2) is sigma^(n/2), which negates x less its image."""
    x, u = algebra.generators
    half = algebra.degree // 2
    image = algebra.over_centre(algebra.sigma_powers[half](algebra._x))
    difference = x - algebra.element(*image, *[0] * (algebra.dimension - algebra.degree))
    return x if difference == 2 * x else difference, u**half


def _clifford_pairs(algebra: CliffordAlgebra) -> Iterator[ElementPair]:
    """As in Lemma 15."""
    product = algebra.one
    for first, second in zip(algebra.generators[0::2], algebra.generators[1::2], strict=False):
        yield product * first, product * second
        product *= first * second


def _from_factors(algebra: TensorProduct, deadline: Deadline) -> Iterator[ElementPair]:
    for e, f in _most_in(algebra.left, deadline.share(0.5)):
        yield algebra.tensor(e[0, 0], 1), algebra.tensor(f[0, 0], 1)
    for e, f in _most_in(algebra.right, deadline):
        yield algebra.tensor(1, e[0, 0]), algebra.tensor(1, f[0, 0])


def _most_in(factor: PresentedAlgebra, deadline: Deadline) -> list[tuple[Matrix, Matrix]]:
    index = None
    if factor.degree % 4 == 0:
        with suppress(UndecidedError):
            index = factor.index(deadline.remaining / 2)
    return commuting_pairs(factor, most_pairs(factor.degree, index), deadline)


def _evident(algebra: PresentedAlgebra | GeneratedAlgebra, deadline: Deadline) -> list[ElementPair]:
    match algebra:
        case QuaternionAlgebra():
            return [algebra.generators]
        case CyclicAlgebra():
            return [_cyclic_pair(algebra)]
        case SymbolAlgebra():
            e, f = algebra.generators
            return [(e, f ** (algebra.degree // 2))]
        case CliffordAlgebra():
            return list(_clifford_pairs(algebra))
        case TensorProduct():
            return list(_from_factors(algebra, deadline))
    return []


# The search, on rows of rational coordinates.


def _pairs_of_matrix_units(units: Sequence[Sequence[Row]]) -> Iterator[Pair]:
    """For each factor 2 of the size: a sign that depends on one bit of the row, and the flip of that bit."""
    rows = range(len(units))
    diagonal = fmpq_mat([units[k][k] for k in rows])
    for bit in range(two_adic_valuation(len(units))):
        signs = [-1 if k >> bit & 1 else 1 for k in rows]
        flips = fmpq_mat([units[k][k ^ 1 << bit] for k in rows])
        yield times(signs, diagonal), times([1] * len(units), flips)


class _Factor(NamedTuple):
    """A central simple subalgebra."""

    pairs: list[Pair]
    generators: list[Row]


def _matrix_factor(algebra: OverCentre, divisor: Row) -> _Factor:
    units = matrix_units_from(algebra.constants, divisor)
    neighbours = [each for k in range(1, len(units)) for each in (units[k - 1][k], units[k][k - 1])]
    return _Factor(list(_pairs_of_matrix_units(units)), neighbours)


def _factor_by_norms(algebra: OverCentre, deadline: Deadline) -> _Factor | None:
    if algebra.degree == 4:
        pair = quaternion_pair(algebra, deadline)
        return None if pair is None else _Factor([pair], list(pair))
    divisor = from_subfields(algebra, deadline)
    return None if divisor is None else _matrix_factor(algebra, divisor)


def _lifted(subalgebra: Subalgebra, pairs: Sequence[Pair]) -> list[Pair]:
    return [(subalgebra.lifted(e), subalgebra.lifted(f)) for e, f in pairs]


def _on_this_basis(algebra: OverCentre, deadline: Deadline) -> Iterator[list[Pair]]:
    if algebra.degree == 2:
        yield [algebra.quaternion_generators()]
        return
    # This comes first, since short elements that are all singular show no pair.
    divisor = next(by_factoring(algebra.constants, candidates(algebra, deadline)), None)
    if divisor is None:
        yield list(itertools.islice(unit_pairs(algebra, deadline), 1))
    factor = _factor_by_norms(algebra, deadline) if divisor is None else _matrix_factor(algebra, divisor)
    if factor is None:
        return
    yield factor.pairs
    rest = complement(algebra, factor.generators)
    for more in _searched(rest.algebra, deadline):
        yield factor.pairs + _lifted(rest, more)


def _in_maximal_order(algebra: OverCentre, deadline: Deadline) -> Iterator[list[Pair]]:
    """Its short elements have the smallest polynomials, and are often singular."""
    order = Subalgebra.on(algebra, maximal_rows(algebra, deadline), algebra.field, algebra.generator)
    for pairs in _on_this_basis(order.algebra, deadline):
        yield _lifted(order, pairs)


def _searched(algebra: OverCentre, deadline: Deadline) -> Iterator[list[Pair]]:
    """Lists of pairs, of any length. The caller stops once one has as many as it wants."""
    if algebra.degree % 2:
        return
    # In degree 4, a norm equation that takes long has large numbers, and a better basis is quickly found.
    first_turn = (
        Deadline(min(deadline.remaining, _SECONDS_IN_DEGREE_4))
        if algebra.degree == 4
        else deadline.share(0.4)
    )
    with suppress(UndecidedError):
        yield from _on_this_basis(algebra, first_turn)
    is_cut_short = not first_turn.remaining
    with suppress(UndecidedError):
        yield from _in_maximal_order(algebra, deadline.share(0.7 if is_cut_short else 1))
    if is_cut_short:
        yield from _on_this_basis(algebra, deadline)


def commuting_pairs(
    algebra: PresentedAlgebra | GeneratedAlgebra, wanted: int, deadline: Deadline
) -> list[tuple[Matrix, Matrix]]:
    """So many pairs, or as many as are found in time. An element of an algebra is a 1 x 1 matrix."""
    if not wanted:
        return []
    evident = [(as_square(e), as_square(f)) for e, f in _evident(algebra, deadline.share(0.7))]
    if len(evident) >= wanted or not isinstance(algebra.centre, NumberField):
        return evident
    best: list[Pair] = []
    with suppress(UndecidedError, LimitError), time_limited(deadline.remaining, grace=0):
        for pairs in _searched(algebra._over_q, deadline):
            best = max(best, pairs, key=len)
            if len(best) >= wanted:
                break
    if len(best) <= len(evident):
        return evident
    return [(as_square(algebra._from_row(e)), as_square(algebra._from_row(f))) for e, f in best]


def units_from_pairs(pairs: Sequence[tuple[Matrix, Matrix]], one: Matrix) -> list[Matrix]:
    """Each pair times the product of all earlier ones, and then the product of all."""
    units = []
    product = one
    for e, f in pairs:
        units += [product @ e, product @ f]
        product = units[-2] @ f
    return [*units, product]
