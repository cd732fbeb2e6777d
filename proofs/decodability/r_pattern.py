"""The zeros of R in T(H) = QR. They come from random channels modulo primes, and never feed a proof."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import nmod_mat

from algebra.codes.code import Code
from algebra.deadline import OutOfTimeError, check_time
from algebra.errors import InputError, whole_number
from algebra.rings.linear.matrices import in_common_ring
from algebra.rings.linear.modular import residue_matrices
from proofs.decodability.bit_graphs import BitGraph, bit_set, contains, members
from proofs.decodability.exponents import Exponent, NestedExponent, ancestors
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.results import Record, record, witness

_PRIMES = 3
_SAMPLED = Evidence.of(Method.RANDOM_CHANNELS, theorems=(Theorem.SCHWARTZ_ZIPPEL,), scope=Scope.SAMPLE)
Entry = tuple[int, int]


@record
class RPattern(Record):
    """The zeros of R, where QR is the real equivalent channel.

    Column k of R belongs to symbol order[k], and `zeros` lists (row, column) above the diagonal.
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
    evidence: Evidence = witness(default=Evidence())


def _reductions(code: Code) -> Iterator[list[nmod_mat]]:
    """The basis and then its adjoints, modulo one prime after another."""
    both = in_common_ring([*code.basis, *(matrix.adjoint() for matrix in code.basis)])
    prime = 0
    while residues := residue_matrices(both, above=prime):
        yield residues
        prime = residues[0].modulus()


def _gram(residues: Sequence[nmod_mat], receive: int, choice: random.Random) -> nmod_mat:
    """The identities that we test are polynomial in H and its adjoint, so the two are drawn independently."""
    count = len(residues) // 2
    antennas = residues[0].nrows()
    prime = residues[0].modulus()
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
    count = gram.nrows()
    prime = gram.modulus()
    found = set()
    for symbol in symbols:
        check_time()
        row = nmod_mat(1, count, [int(k == symbol) for k in range(count)], prime) * gram
        found |= {(symbol, other) for other, entry in enumerate(row.entries()) if entry}
        gram = gram - row.transpose() * (row * (1 / row[0, symbol]))
    return found, gram


def _predicted(graph: BitGraph, order: Sequence[int]) -> set[Entry]:
    """What elimination can fill in, given only the conflicts."""
    found = set()
    near = list(graph.neighbours)
    later = graph.everyone
    for symbol in order:
        later ^= 1 << symbol
        for other in members(near[symbol] & later):
            found.add((symbol, other))
            near[other] |= near[symbol]
    return found


def _receive_by_counting(code: Code) -> int:
    return math.ceil(code.real_symbols / (2 * code.slots))


def _least_receive(code: Code, residues: Sequence[nmod_mat], choice: random.Random) -> int:
    for receive in range(_receive_by_counting(code), code.antennas):
        if _gram(residues, receive, choice).rank() == code.real_symbols:
            return receive
    return code.antennas


def _zeros(order: list[int], nonzero: set[Entry]) -> list[Entry]:
    positions = itertools.combinations(range(len(order)), 2)
    return [(i, j) for i, j in positions if (order[i], order[j]) not in nonzero]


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
        self.code = code
        self.choice = random.Random(0)
        self.reductions: Iterator[list[nmod_mat]] = itertools.islice(_reductions(code), 2 * _PRIMES)
        self.least_receive: int | None = None
        self.nonzero: set[Entry] = set()
        self.coupled: set[Entry] = set()
        self.error = 1.0
        self.used = 0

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
                second, _ = _eliminate(complement, conditioned)
            except ZeroDivisionError:
                continue
            self.nonzero |= first | second
            self.coupled |= {(i, j) for i, j in itertools.combinations(conditioned, 2) if complement[i, j]}
            self.error *= 2 * degree / residues[0].modulus()
            self.used += 1
            if self.used == _PRIMES:
                return


def r_pattern(
    code: Code,
    graph: BitGraph,
    flat: Exponent,
    nested: NestedExponent,
    of_graph: Evidence,
    receive: int | None = None,
) -> RPattern:
    """With the groups first. Without `receive`, for the fewest antennas that give T(H) full rank."""

    def deepest_first(symbols: Sequence[int]) -> list[int]:
        if nested.upper == flat.upper:
            return list(symbols)
        return sorted(symbols, key=lambda symbol: -len(ancestors(nested.parents, symbol)))

    groups = list(map(deepest_first, flat.groups))
    conditioned = deepest_first(flat.conditioned)
    grouped = [symbol for group in groups for symbol in group]
    sampler = _Sampler(code)
    with suppress(OutOfTimeError):
        sampler.find_least_receive()
    least = sampler.least_receive
    receive = _receive_antennas(receive, least or _receive_by_counting(code), least or code.antennas)
    if of_graph.is_proof and least:
        with suppress(OutOfTimeError):
            sampler.sample(receive, grouped, conditioned)
    if not sampler.used:
        blocks = [*groups, conditioned] if conditioned else groups
        order = grouped + conditioned
        zeros = _zeros(order, _predicted(graph, order))
        return RPattern(order, receive, zeros, blocks, 0.0, sampled=False, evidence=of_graph)
    # Coupled symbols keep their order, so the zeros found above hold in the new order too.
    parts = BitGraph(graph.order, sampler.coupled).components(bit_set(conditioned))
    blocks = groups + [[symbol for symbol in conditioned if contains(part, symbol)] for part in parts]
    order = [symbol for block in blocks for symbol in block]
    zeros = _zeros(order, sampler.nonzero)
    return RPattern(order, receive, zeros, blocks, min(1.0, sampler.error * len(zeros)), evidence=_SAMPLED)


def zeros_in_order(code: Code, graph: BitGraph, order: list[int], receive: int) -> list[Entry]:
    """The zeros that the conflicts force on R for this order, and those that random channels show."""
    nonzero = _predicted(graph, order)
    sampler = _Sampler(code)
    with suppress(OutOfTimeError):
        sampler.sample(receive, order, [])
    return _zeros(order, nonzero & sampler.nonzero if sampler.used else nonzero)
