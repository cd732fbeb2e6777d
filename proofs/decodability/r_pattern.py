"""The zeros of R in T(H) = QR. They come from random channels modulo primes, and never feed a proof."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from flint import nmod_mat

from algebra.codes.code import Code
from algebra.deadline import OutOfTimeError, check_time
from algebra.errors import InputError, whole_number
from algebra.rings.linear.matrices import in_common_ring
from algebra.rings.linear.modular import residue_matrices
from proofs.decodability.bit_graphs import BitGraph, bit_set, members
from proofs.decodability.exponents import Exponent, NestedExponent, ancestors
from proofs.results import Record, record

_PRIMES = 3
Entry = tuple[int, int]


@record
class RPattern(Record):
    """Column k of R belongs to symbol order[k], and `zeros` lists (row, column) above the diagonal.

    `blocks` are the symbols of the diagonal blocks: the groups, then the parts of the conditioned symbols.
    `error_probability` bounds the chance that the random channels show a zero that is not always there.
    If none were `sampled`, for rounded entries or lack of time, the zeros are those that the graph forces.
    """

    order: list[int]
    receive: int
    zeros: list[Entry]
    blocks: list[list[int]]
    error_probability: float
    sampled: bool = True


def _reductions(code: Code) -> Iterator[list[Any]]:
    both, prime = in_common_ring([*code.basis, *(matrix.adjoint() for matrix in code.basis)]), 0
    while residues := residue_matrices(both, above=prime):
        yield residues
        prime = residues[0].modulus()


def _gram(residues: Sequence[Any], receive: int, choice: random.Random) -> nmod_mat:
    """The identities that we test are polynomial in H and its adjoint, so the two are drawn independently."""
    count, antennas, prime = len(residues) // 2, residues[0].nrows(), residues[0].modulus()
    check_time()
    h, h_star = (
        nmod_mat(receive, antennas, [choice.randrange(prime) for _ in range(receive * antennas)], prime)
        for _ in range(2)
    )
    left = nmod_mat([(h * matrix).entries() for matrix in residues[:count]], prime)
    right = nmod_mat([(h_star * matrix.transpose()).entries() for matrix in residues[count:]], prime)
    products = left * right.transpose()
    return products + products.transpose()


def _eliminate(gram: nmod_mat, symbols: Sequence[int]) -> tuple[set[Entry], nmod_mat]:
    """The pairs of symbols at which R is not zero, and the Schur complement that is left."""
    found, count, prime = set(), gram.nrows(), gram.modulus()
    for symbol in symbols:
        check_time()
        row = nmod_mat(1, count, [int(k == symbol) for k in range(count)], prime) * gram
        found |= {(symbol, other) for other, entry in enumerate(row.entries()) if entry}
        gram = gram - row.transpose() * (row * (1 / row[0, symbol]))
    return found, gram


def _predicted(graph: BitGraph, order: Sequence[int]) -> set[Entry]:
    """What elimination can fill in, given only the conflicts."""
    found, near, later = set(), list(graph.neighbours), graph.everyone
    for symbol in order:
        later ^= 1 << symbol
        for other in members(near[symbol] & later):
            found.add((symbol, other))
            near[other] |= near[symbol]
    return found


def _receive_by_counting(code: Code) -> int:
    return -(-code.real_symbols // (2 * code.slots))


def _least_receive(code: Code, residues: Sequence[Any], choice: random.Random) -> int:
    for receive in range(_receive_by_counting(code), code.antennas):
        if _gram(residues, receive, choice).rank() == code.real_symbols:
            return receive
    return code.antennas


def _pattern(blocks: list[list[int]], receive: int, nonzero: set[Entry], error: float | None) -> RPattern:
    order = [symbol for block in blocks for symbol in block]
    zeros = [
        (i, j) for i, j in itertools.combinations(range(len(order)), 2) if (order[i], order[j]) not in nonzero
    ]
    return RPattern(
        order, receive, zeros, blocks, min(1.0, (error or 0.0) * len(zeros)), sampled=error is not None
    )


def _receive_antennas(asked: int | None, least: int, default: int) -> int:
    receive = default if asked is None else whole_number(asked, "the number of receive antennas", least=1)
    if receive < least:
        raise InputError(
            f"with {receive} receive antennas, R is singular.", f"The code needs {least} or more."
        )
    return receive


def _minor_degree(code: Code) -> int:
    """An entry of R vanishes with a minor of the Gram matrix. Its degree bounds the chance of an accident."""
    if code.basis[0].is_numeric:
        return 2 * code.real_symbols
    in_parameters = max(x.size()[2] for matrix in code.basis for x in matrix.entries() if x)
    in_gram = 1 + 2 * in_parameters * (1 + len(code.parameters)) * code.antennas * code.slots
    return 2 * code.real_symbols * in_gram


class _Sampler:
    """Random channels, one for each prime. What it has found stays if time runs out."""

    def __init__(self, code: Code) -> None:
        self.code, self.choice = code, random.Random(0)
        self.reductions: Iterator[list[nmod_mat]] = itertools.islice(_reductions(code), 2 * _PRIMES)
        self.least_receive: int | None = None
        self.nonzero: set[Entry] = set()
        self.coupled: set[Entry] = set()
        self.error, self.used = 1.0, 0

    def find_least_receive(self) -> None:
        first = list(itertools.islice(self.reductions, 1))
        self.reductions = itertools.chain(first, self.reductions)
        self.least_receive = _least_receive(self.code, first[0], self.choice) if first else self.code.antennas

    def sample(self, receive: int, grouped: list[int], conditioned: list[int]) -> None:
        degree = _minor_degree(self.code)
        for residues in self.reductions:
            gram = _gram(residues, min(receive, self.code.antennas), self.choice)
            try:
                first, complement = _eliminate(gram, grouped)
                self.nonzero |= first | _eliminate(complement, conditioned)[0]
            except ZeroDivisionError:
                continue
            self.coupled |= {
                (i, j) for i, j in itertools.combinations(conditioned, 2) if complement[i, j] != 0
            }
            self.error *= 2 * degree / residues[0].modulus()
            self.used += 1
            if self.used == _PRIMES:
                return


def r_pattern(
    code: Code,
    graph: BitGraph,
    flat: Exponent,
    nested: NestedExponent,
    exact: bool,
    receive: int | None = None,
) -> RPattern:
    """With the groups first. Without `receive`, for the fewest antennas that give T(H) full rank."""

    def deepest_first(symbols: Sequence[int]) -> list[int]:
        if nested.upper == flat.upper:
            return list(symbols)
        return sorted(symbols, key=lambda symbol: -len(ancestors(nested.parents, symbol)))

    groups, conditioned = list(map(deepest_first, flat.groups)), deepest_first(flat.conditioned)
    grouped = [symbol for group in groups for symbol in group]
    sampler = _Sampler(code)
    with suppress(OutOfTimeError):
        sampler.find_least_receive()
    least = sampler.least_receive
    receive = _receive_antennas(receive, least or _receive_by_counting(code), least or code.antennas)
    if exact and least:
        with suppress(OutOfTimeError):
            sampler.sample(receive, grouped, conditioned)
    if not sampler.used:
        blocks = [*groups, conditioned] if conditioned else groups
        return _pattern(blocks, receive, _predicted(graph, grouped + conditioned), None)
    # Coupled symbols keep their order, so the zeros found above hold in the new order too.
    parts = BitGraph(graph.order, sampler.coupled).components(bit_set(conditioned))
    blocks = [[symbol for symbol in conditioned if part >> symbol & 1] for part in parts]
    return _pattern(groups + blocks, receive, sampler.nonzero, sampler.error)
