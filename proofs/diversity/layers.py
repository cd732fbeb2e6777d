"""Codes of low rank over a division algebra D: a codeword times D + De + ... + De^(k-1), with eD in D + De.

Let A be the algebra that D and e generate, and X a polynomial of degree j > 0 in e. Division by X leaves a
remainder of lower degree, so A/AX has at most j times the dimension of D. If no A-module is that small, then
AX is all of A, and X is invertible. Rank two is the case k = 2.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from algebra.deadline import Deadline
from algebra.lattices.reduction import short_integral_basis
from algebra.rings.functions.rational_terms import rational_terms
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.rational_linear import independent_rows, kernel
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination, rational_vector
from proofs.diversity.codewords import Basis, reducing_rows
from proofs.diversity.forms import PolynomialRing
from proofs.diversity.structure import algebra_of, diagonal_blocks, index_of

# Above rank two, e is sought among the basis matrices, for this many choices of the first codeword.
_MOST_FIRSTS_SEARCHED = 2


class Layers(NamedTuple):
    """The code spans `first` times the sum of D step^j for j below `rank`. D has the basis `ring`."""

    first: Matrix[Scalar]
    ring: Basis
    step: Matrix[Scalar]
    rank: int

    @property
    def largest_quotient(self) -> int:
        """The most that the dimension of A/AX can be."""
        return (self.rank - 1) * len(self.ring)

    def spanning(self, count: int) -> list[Matrix[Scalar]]:
        """The first layers, one after another."""
        powers = (self.step**power for power in range(count))
        return [element @ power for power in powers for element in self.ring]


def rational_rows(matrices: Basis) -> list[list[fmpq]]:
    """Vectors that have the matrices' relations over Q."""
    ring = matrices[0].ring
    if isinstance(ring, NumberField):
        return [rational_vector(matrix.over(ring)) for matrix in matrices]
    size = len(matrices[0].entries())
    listed = rational_terms([ring.lift(entry) for matrix in matrices for entry in matrix.entries()])
    vectors: list[dict[object, fmpq]] = [{} for _ in matrices]
    for position, terms in enumerate(listed):
        index, place = divmod(position, size)
        vectors[index] |= {(place, monomial): c for monomial, c in terms.items()}
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    return [[vector.get(key, fmpq(0)) for key in keys] for vector in vectors]


def spans(spanning: Basis, others: Basis) -> bool:
    return independent_rows(rational_rows([*spanning, *others]))[-1] < len(spanning)


def _right_stabiliser(space: Basis, deadline: Deadline) -> Basis:
    """The d with Vd in V, for a space V that holds 1. It is the same whichever codeword was divided out."""
    found = space
    for element in space:
        deadline.check()
        rows = fmpq_mat(rational_rows([*(element @ each for each in found), *space])).numer_denom()[0]
        relations = [relation[: len(found)] for relation in kernel(fmpq_mat(rows * rows.transpose()))]
        if len(relations) < len(found):
            found = [combination(row, found) for row in short_integral_basis(relations).tolist()]
        if len(found) == 1:
            break
    return found


def _reduced(basis: Basis) -> list[Matrix[Scalar]]:
    return [combination(row, basis) for row in reducing_rows(basis)]


def _stable_firsts(
    codewords: Basis, basis: Basis, ring: Basis, deadline: Deadline
) -> Iterator[Matrix[Scalar]]:
    """Those after whose division D seems to act from the left too."""
    some_element = combination(range(1, len(ring) + 1), ring)
    some_codeword = combination([k * k + 1 for k in range(len(basis))], basis)
    for first in codewords:
        deadline.check()
        if first.is_invertible() and spans(basis, [first @ some_element @ first.inverse() @ some_codeword]):
            yield first


def _are_layers_of(layers: Layers, space: Basis) -> bool:
    """Whether eD lies in D + De, and the layers span the space."""
    moved = [layers.step @ element for element in layers.ring]
    return spans(layers.spanning(2), moved) and spans(layers.spanning(layers.rank), space)


def find_layers(basis: Basis, deadline: Deadline) -> Layers | None:
    """For a square code whose first matrix is invertible. Whether D is a division algebra is left open."""
    if not isinstance(basis[0].ring, PolynomialRing) or not basis[0].is_invertible():
        return None
    inverse = basis[0].inverse()
    ring = _right_stabiliser([inverse @ each for each in basis], deadline)
    rank, remainder = divmod(len(basis), len(ring))
    if remainder or rank == 1 or len(ring) == 1:
        return None
    # Short codewords are the likeliest to lie in one layer, and they keep a certificate's numbers small.
    ring = _reduced(ring)
    short = _reduced(basis)
    codewords = [*short, *(each for each in basis if each not in short and -each not in short)]
    for first in itertools.islice(_stable_firsts(codewords, basis, ring, deadline), _MOST_FIRSTS_SEARCHED):
        inverse = first.inverse()
        space = [inverse @ each for each in basis]
        for codeword in codewords:
            deadline.check()
            layers = Layers(first, ring, inverse @ codeword, rank)
            if _are_layers_of(layers, space):
                return layers
    return None


def transcendental_power(step: Matrix[Scalar]) -> int | None:
    """An m for which e^m is a transcendental number times an invertible matrix of algebraic ones.

    Then no eigenvalue of e is algebraic, while the kernel of a singular X would give e a module of finite
    dimension over Q inside the column vectors.
    """
    if not step.is_invertible():
        return None
    for exponent in range(1, step.shape[0] + 1):
        entries = [entry for entry in (step**exponent).entries() if entry]
        ratios = (entry / entries[0] for entry in entries)
        if entries[0].as_number() is None and all(ratio.as_number() is not None for ratio in ratios):
            return exponent
    return None


def _module_dimension(algebra: GeneratedAlgebra | None, deadline: Deadline) -> int:
    if algebra is None or not algebra.is_central_simple:
        return 0
    return algebra.dimension // algebra.degree * (index_of(algebra, deadline) or 1)


def least_module(basis: Basis, algebra: GeneratedAlgebra, deadline: Deadline) -> int:
    """A lower bound on the dimension over Q of every module of the code's algebra, but the zero one."""
    if algebra.is_central_simple or not algebra.is_semisimple:
        return _module_dimension(algebra, deadline)
    blocks: Sequence[Basis] = diagonal_blocks(basis, algebra)
    return min(_module_dimension(algebra_of(block, deadline), deadline) for block in blocks)
