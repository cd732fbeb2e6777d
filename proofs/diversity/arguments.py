"""The arguments that a square code has no singular codeword, each with what a certificate needs of it."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple, TypeAlias

from algebra.deadline import Deadline, OutOfTimeError
from algebra.rings.linear.matrices import in_common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.rational_linear import independent_rows
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import rational_vector
from proofs.diversity.codewords import Basis
from proofs.diversity.descent import Descent, find_descent
from proofs.diversity.forms import determinant_forms
from proofs.diversity.layers import Layers, find_layers, least_module, transcendental_power
from proofs.diversity.structure import algebra_of, diagonal_blocks, index_of


class InDivisionAlgebra(NamedTuple):
    algebra: GeneratedAlgebra


class InDivisionBlocks(NamedTuple):
    algebra: GeneratedAlgebra


class OverDivisionAlgebra(NamedTuple):
    """`of_ring` shows that D is a division algebra.

    No module is small enough: by the index of the code's `algebra`, or by a transcendental `power` of e.
    """

    layers: Layers
    of_ring: InDivisionAlgebra | Descent
    algebra: GeneratedAlgebra | None
    power: int | None


Argument: TypeAlias = InDivisionAlgebra | InDivisionBlocks | OverDivisionAlgebra | Descent


def uses_pari(argument: Argument) -> bool:
    if isinstance(argument, OverDivisionAlgebra):
        return argument.algebra is not None or uses_pari(argument.of_ring)
    return not isinstance(argument, Descent)


def _by_division(algebra: GeneratedAlgebra | None, deadline: Deadline) -> InDivisionAlgebra | None:
    if algebra is None or not algebra.is_central_simple or index_of(algebra, deadline) != algebra.degree:
        return None
    return InDivisionAlgebra(algebra)


def _by_blocks(basis: Basis, algebra: GeneratedAlgebra | None, deadline: Deadline) -> InDivisionBlocks | None:
    if algebra is None or algebra.is_central_simple or not algebra.is_semisimple:
        return None
    for block in diagonal_blocks(basis, algebra):
        faithful = len(independent_rows(list(map(rational_vector, block)))) == len(block)
        if not (faithful and _by_division(algebra_of(block, deadline), deadline)):
            return None
    return InDivisionBlocks(algebra)


def by_descent(basis: Basis, deadline: Deadline) -> Descent | None:
    with suppress(OutOfTimeError):
        if determinant := determinant_forms(basis, deadline):
            return find_descent(determinant.forms, deadline)
    return None


def _in_numbers(matrices: Basis) -> Basis:
    """Over a number field if they can be. D may have algebraic entries in a code that has not."""
    if any(entry.as_number() is None for matrix in matrices for entry in matrix.entries()):
        return matrices
    numbers = [matrix.map(lambda entry: entry.as_number() or RATIONALS.zero) for matrix in matrices]
    return in_common_ring(numbers)


def by_layers(
    basis: Basis, algebra: GeneratedAlgebra | None, deadline: Deadline
) -> OverDivisionAlgebra | None:
    with suppress(OutOfTimeError):
        layers = find_layers(basis, deadline)
        if layers is None:
            return None
        power = transcendental_power(layers.step)
        least = 0 if algebra is None else least_module(basis, algebra, deadline)
        if power is None and least <= layers.largest_quotient:
            return None
        own_algebra = algebra_of(_in_numbers(layers.ring), deadline)
        of_ring = _by_division(own_algebra, deadline) or by_descent(layers.ring, deadline)
        if of_ring is not None:
            return OverDivisionAlgebra(layers, of_ring, algebra, power)
    return None


def find_argument(basis: Basis, algebra: GeneratedAlgebra | None, deadline: Deadline) -> Argument | None:
    """`algebra` is that of this basis, if it has one."""
    return (
        _by_division(algebra, deadline.share(0.6))
        or _by_blocks(basis, algebra, deadline.share(0.6))
        or by_layers(basis, algebra, deadline.share(0.6))
        or by_descent(basis, deadline)
    )
