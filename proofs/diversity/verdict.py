"""Full diversity and minimum determinants of a whole code."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key
from typing import Any

from flint import fmpq

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues, differences
from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError, VerificationError
from algebra.loading import load_code
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.approximation import accurate_ball, real_sign
from algebra.simple.generated import GeneratedAlgebra
from proofs.decodability.bit_graphs import BitGraph, members
from proofs.decodability.conflicts import Pair
from proofs.diversity.lattices import delta, gram_matrix, has_cubic_shaping
from proofs.diversity.parts import ComponentProof, Proof, examine, short_search
from proofs.diversity.search import DeterminantSearch, LeastDeterminant
from proofs.diversity.structure import algebra_of, index_of
from proofs.results import Record, Result, record, witness


def _compare(x: Any, y: Any) -> int:
    return real_sign(x - y)


_by_size = cmp_to_key(_compare)
_MOST_TIED_POINTS = 256
_MOST_VECTORS = 10**9
_EXACT = "exact arithmetic"
_WITH_PARI = "exact arithmetic, and PARI for the local indices"


@record
class CodeAlgebra(Record):
    """The simple algebra that the matrices A_1^-1 A_i generate over Q."""

    centre: str
    degree: int
    index: int | None
    ramified_places: list[Any] | None
    generated: GeneratedAlgebra = witness()


@record
class DeterminantBounds(Record):
    """Exact bounds on the least det(XX*). The real symbols in `codeword` attain `upper`."""

    lower: Any
    upper: Any
    codeword: list[Any] | None = None


@record
class Diversity(Result):
    """`full` and `min_det` speak of det(XX*) over the non-zero integer vectors.

    `min_det_odd_qam` is over even vectors, and `min_det_unit_volume` (in floats) for a lattice of volume 1.
    `on_constellation` is the minimum over the differences, if the bounds in `constellation_min_det` meet.
    `rests_on` names what the verdict and the algebra's index rely on.
    """

    full: bool | None
    reason: str
    singular_codeword: list[int] | None = None
    algebra: CodeAlgebra | None = None
    min_det: DeterminantBounds = DeterminantBounds(None, None)
    min_det_odd_qam: DeterminantBounds = DeterminantBounds(None, None)
    min_det_unit_volume: DeterminantBounds = DeterminantBounds(None, None)
    cubic_shaping: bool | None = None
    on_constellation: Any = None
    constellation_min_det: DeterminantBounds | None = None
    parts: Sequence[tuple[list[int], ComponentProof]] = witness(default=())
    rests_on: str | None = None

    def _truth(self) -> bool | None:
        return self.full


OUT_OF_TIME = Diversity(None, "time ran out", min_det=DeterminantBounds(RATIONALS.zero, None))


def _spread(vector: Sequence[Any] | None, symbols: Sequence[int], count: int) -> list[Any]:
    values = dict(zip(symbols, vector or (), strict=True))
    return [values.get(k, 0) for k in range(count)]


def _connected(count: int, edges: Sequence[Pair]) -> list[list[int]]:
    graph = BitGraph(count, edges)
    return [list(members(part)) for part in graph.components(graph.everyone)]


def _described(algebra: GeneratedAlgebra | None, deadline: Deadline) -> CodeAlgebra | None:
    if algebra is None or not algebra.is_central_simple:
        return None
    index = index_of(algebra, deadline)
    return CodeAlgebra(
        algebra.centre.name,
        algebra.degree,
        index,
        sorted(algebra.local_indices()) if index else None,
        algebra,
    )


def _with_parameters(code: Code, deadline: Deadline) -> Diversity:
    reason = f"it depends on {', '.join(code.parameters)}; set a value"
    try:
        sample = load_code(
            code, values={name: f"{k + 37}/41" for k, name in enumerate(code.parameters)}, as_written=True
        )
    except InputError:
        return Diversity(None, reason)
    if (
        least := short_search(code.basis, 0, LeastDeterminant(), deadline, 2, sample.to_numpy())
    ).vector is None:
        return Diversity(None, reason)
    zero = DeterminantBounds(RATIONALS.zero, RATIONALS.zero, least.vector)
    return Diversity(
        False,
        "a codeword is singular for all values of the parameters",
        least.vector,
        min_det=zero,
        rests_on=_EXACT,
    )


def _on_lattice(code: Code, conflicts: Sequence[Pair], deadline: Deadline) -> Diversity:
    algebra, parts = algebra_of(code.basis, deadline.share(0.6)), []
    described, connected = _described(algebra, deadline.share(0.7)), _connected(code.real_symbols, conflicts)
    for k, symbols in enumerate(connected):
        own = algebra if len(connected) == 1 else None
        parts.append(
            (
                symbols,
                examine([code.basis[j] for j in symbols], own, deadline.share(1 / (len(connected) - k))),
            )
        )
        if not parts[-1][1].least.value:
            break
    symbols, worst = min(parts, key=lambda pair: _by_size(pair[1].least.value))
    vector, upper = _spread(worst.least.vector, symbols, code.real_symbols), worst.least.value
    lower = min((part.lower for _, part in parts), key=_by_size)
    division = described is not None and described.index == described.degree
    proved = division or all(part.proof for _, part in parts)
    if (
        not any(vector)
        or delta(code.codeword(vector)) != upper
        or real_sign(upper - lower) < 0
        or (proved and not upper)
    ):
        raise VerificationError("the bounds on the minimum determinant contradict each other.")
    if not upper:
        full, reason = False, "a codeword is singular"
    elif proved:
        apart = "in each connected part of the conflict graph, " * (len(parts) > 1)
        full, reason = (
            True,
            str(Proof.DIVISION_ALGEBRA)
            if division
            else apart + ", or ".join(dict.fromkeys(str(p.proof) for _, p in parts)),
        )
    elif not deadline.remaining:
        full, reason = None, "time ran out before a proof or a singular codeword was found"
    else:
        full, reason = None, "no proof applies, and a bounded search met no singular codeword"
    has_index = described is not None and described.index is not None
    uses_pari = has_index or any(part.proof and part.proof.uses_pari for _, part in parts)
    return Diversity(
        full,
        reason,
        None if upper else vector,
        described,
        DeterminantBounds(lower, upper, vector),
        parts=parts,
        rests_on=_WITH_PARI if uses_pari else _EXACT,
    )


def _normalised(code: Code, result: Diversity) -> Diversity:
    gram, least = gram_matrix(code.basis), result.min_det
    result = replace(result, cubic_shaping=has_cubic_shaping(code, gram))
    if least.upper is None or code.parameters:
        return result
    volume = least.upper and abs(accurate_ball(gram.det(), 60)) ** fmpq(code.antennas, code.real_symbols)
    bounds = (least.lower, least.upper)
    low, high = (float(abs(accurate_ball(x, 60)) / volume) if x else 0.0 for x in bounds)
    return replace(
        result,
        min_det_odd_qam=DeterminantBounds(*(x * 4**code.antennas for x in bounds)),
        min_det_unit_volume=DeterminantBounds(low, high),
    )


def _on_constellation(
    code: Code, conflicts: Sequence[Pair], values: SymbolValues, lattice: Any, deadline: Deadline
) -> DeterminantBounds:
    separate = not values.tied and all(
        set(values.coordinate(k)) == set(values.coordinate(0)) for k in range(values.width)
    )
    if len(points := values.coordinate(0) if separate else values.points) > _MOST_TIED_POINTS:
        return DeterminantBounds(RATIONALS.zero, None)
    steps = differences(points)
    # Differences that lie in a multiple of the lattice inherit its bound.
    unit = next(x for x in steps[0] if x)
    ratios = [(x / unit).as_rational() for step in steps for x in step]
    floor = RATIONALS.zero
    if lattice and None not in ratios:
        floor = lattice * (unit / math.lcm(*(int(ratio.q) for ratio in ratios))) ** (2 * code.antennas)
    ties = [(k, k + 1) for k in range(0, code.real_symbols * (len(steps[0]) - 1), 2)]
    connected, found = _connected(code.real_symbols, [*conflicts, *ties]), []
    for k, symbols in enumerate(connected):
        size = (len(steps) + 1) ** (len(symbols) // len(steps[0]))
        search = DeterminantSearch([code.basis[j] for j in symbols], steps)
        least = search.least(
            deadline.share(1 / (len(connected) - k)), floor, budget=None if size <= _MOST_VECTORS else 1 << 21
        )
        found.append((least, _spread(least.vector, symbols, code.real_symbols)))
        if least.value == floor:
            break
    best, vector = min(found, key=lambda pair: _by_size(pair[0].value))
    complete = best.value == floor or all(least.complete for least, _ in found)
    return DeterminantBounds(best.value if complete else floor, best.value, vector)


def decide_diversity(
    code: Code, conflicts: Sequence[Pair], values: SymbolValues | None, deadline: Deadline
) -> Diversity:
    if code.description.tolerance:
        return Diversity(None, "a change within the tolerance could alter it; give exact entries")
    if code.may_be_rounded:
        return Diversity(None, "the entries may be rounded; give exact ones, or use --as-written")
    result = OUT_OF_TIME
    # Each stage adds to what is proved, so the last one that was finished is the answer.
    with suppress(OutOfTimeError):
        if code.parameters:
            result = _with_parameters(code, deadline)
        else:
            result = _on_lattice(code, conflicts, deadline.share(0.7 if values else 1))
        result = _normalised(code, result)
        if values is not None and not code.parameters:
            least = _on_constellation(code, conflicts, values, result.min_det.lower, deadline)
            met = least.upper is not None and least.lower == least.upper
            result = replace(
                result, on_constellation=least.upper if met else None, constellation_min_det=least
            )
    return result
