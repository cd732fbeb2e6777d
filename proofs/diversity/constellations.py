"""The least det(XX*) over the differences of a constellation's points, exactly."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from algebra.deadline import Deadline, OutOfTimeError
from algebra.lattices.lattice import Lattice
from algebra.rings.linear.matrices import in_common_ring
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar, real_sign
from algebra.simple.matrix_lists import combination
from proofs.diversity.codewords import by_size, delta
from proofs.diversity.components import spread
from proofs.diversity.differences import BallFunctions, Differences, enclosed_minimum, outwards
from proofs.diversity.fixed_angles import true_angles
from proofs.diversity.forms import DeterminantForms, determinant_forms
from proofs.diversity.halves import HalvesSearch, ScaledFloats, can_be_halved, terms_for_a_pair
from proofs.diversity.results import DeterminantBounds, LeastDeterminant
from proofs.diversity.search import DeterminantSearch
from proofs.progress import show_progress

# A search that should take no longer than this is simply done.
QUICK_SECONDS = 2.0
# With more terms, or so few vectors, it is quicker to take the determinants one by one.
_MOST_TERMS = 5_000
_FEW_VECTORS = 100
_MOST_VECTORS_ONE_BY_ONE = 10**9
# The numbers of vectors that are only looked through for good ones: before a long search, and in its place.
_FIRST_LOOK = 1 << 13
_BUDGET = 1 << 21
_LONGEST_SEARCH = 10**6
_DETERMINANTS_BEFORE_FORMS = 20
_MOST_STEPS_FOR_FORMS = 256


class _ExactDeterminants:
    """Thousands of vectors may tie. The determinant's integer forms tell their values apart quickly."""

    def __init__(self, searched: Differences, symbols: Sequence[int], deadline: Deadline) -> None:
        self.searched = searched
        self.symbols = symbols
        self.deadline = deadline
        self.computed = 0
        self.determinant: DeterminantForms | None = None
        self.whole_steps: list[list[int]] = []
        self.known: dict[tuple[int, ...], Scalar] = {}

    def _expand(self) -> None:
        """Each coordinate of a step is an integer combination of a few numbers. Each gets its own symbol."""
        steps = self.searched.steps
        group = Lattice([x.coordinates() for step in steps for x in step])
        numbers = list(map(steps[0][0].ring.from_coordinates, group.basis))
        self.whole_steps = [[0] * group.rank * self.searched.width]
        self.whole_steps += [
            [k for x in step for k in group.coordinates(x.coordinates()) or ()] for step in steps
        ]
        basis = [self.searched.code.basis[k] * number for k in self.symbols for number in numbers]
        with suppress(OutOfTimeError):
            self.determinant = determinant_forms(in_common_ring(basis), self.deadline)

    def __call__(self, digits: Sequence[int]) -> Scalar:
        code = self.searched.code
        self.computed += 1
        has_few_steps = len(self.searched.steps) <= _MOST_STEPS_FOR_FORMS
        if self.computed == _DETERMINANTS_BEFORE_FORMS and has_few_steps and code.antennas == code.slots:
            self._expand()
        if self.determinant is None:
            return delta(combination(self.searched.vector(digits, self.symbols), code.basis))
        values = self.determinant.values([k for digit in digits for k in self.whole_steps[digit]])
        if values not in self.known:
            determinant = self.determinant.determinant(values)
            self.known[values] = determinant * determinant.conjugate()
        return self.known[values]


def _by_halves(
    searched: Differences, symbols: list[int], best: LeastDeterminant, floor: Scalar, deadline: Deadline
) -> LeastDeterminant:
    code = searched.code
    entries = [entry for k in symbols for entry in code.basis[k].entries()]
    basis = ScaledFloats.of_exact(entries, len(symbols), code.antennas, code.slots)
    exactly = _ExactDeterminants(searched, symbols, deadline)
    for batch in HalvesSearch(basis, searched.step_floats).batches():
        for digits in batch.contenders.tolist():
            value = exactly(digits)
            if value != best.value and real_sign(value - best.value) < 0:
                best = LeastDeterminant(value, searched.vector(digits, symbols))
            if best.value == floor or not deadline.remaining:
                return replace(best, complete=best.value == floor)
        show_progress("searching the differences for the least det(XX*)", batch.share_done)
        if batch.share_done < 1 and not deadline.remaining:
            return replace(best, complete=False)
    return replace(best, complete=True)


def _affordable_seconds(deadline: Deadline) -> float:
    """This machine may be faster than the estimates assume."""
    return min(2 * deadline.remaining, _LONGEST_SEARCH)


def _least_in_part(
    searched: Differences, symbols: list[int], floor: Scalar, deadline: Deadline
) -> LeastDeterminant:
    """Its vector is on all real symbols."""
    code = searched.code
    searched = replace(searched, parts=[symbols])
    search = DeterminantSearch([code.basis[k] for k in symbols], searched.steps)

    def one_by_one(budget: int | None) -> LeastDeterminant:
        least = search.least(deadline, floor, budget=budget)
        assert least is not None
        return replace(least, vector=spread(least.vector, symbols, code.real_symbols))

    vectors = searched.vectors_in(symbols)
    is_small = vectors <= _FEW_VECTORS and search.is_bounded
    if is_small or not 0 < terms_for_a_pair(code.antennas, code.slots) <= _MOST_TERMS:
        return one_by_one(None if vectors <= _MOST_VECTORS_ONE_BY_ONE else _BUDGET)
    can_end = searched.seconds <= _affordable_seconds(deadline)
    best = one_by_one(_FIRST_LOOK if can_end else _BUDGET)
    fewer = searched.shortest(QUICK_SECONDS)
    if not best.complete and fewer.seconds <= QUICK_SECONDS < searched.seconds:
        # Small determinants mostly come from short steps.
        best = _by_halves(fewer, symbols, best, floor, deadline)
        best = replace(best, complete=best.value == floor)
    if can_end and not best.complete:
        best = _by_halves(searched, symbols, best, floor, deadline)
    return best


def inherited_bound(searched: Differences, lattice_bound: Scalar | None) -> Scalar:
    """Differences that lie in a multiple of the lattice inherit its lower bound."""
    if lattice_bound is None or not lattice_bound:
        return RATIONALS.zero
    unit = next(x for x in searched.steps[0] if x)
    denominator = 1
    for step in searched.steps:
        for coordinate in step:
            ratio = (coordinate / unit).as_rational()
            if ratio is None:
                return RATIONALS.zero
            denominator = math.lcm(denominator, int(ratio.q))
    return lattice_bound * (unit / denominator) ** (2 * searched.code.antennas)


def bounds_on_constellation(
    searched: Differences, floor: Scalar, deadline: Deadline
) -> DeterminantBounds[Scalar]:
    """`floor` is a lower bound that is known already."""
    found = []
    for k, symbols in enumerate(searched.parts):
        found.append(_least_in_part(searched, symbols, floor, deadline.share(1 / (len(searched.parts) - k))))
        if found[-1].value == floor:
            break
    best = min(found, key=lambda least: by_size(least.value))
    complete = best.value == floor or all(least.complete for least in found)
    return DeterminantBounds(best.value if complete else floor, best.value, best.vector)


def enclosure_on_constellation(searched: Differences, deadline: Deadline) -> DeterminantBounds[Scalar]:
    """In place of exact bounds, where the angles or the points need too large a field."""
    code = searched.code
    unknown: DeterminantBounds[Scalar] = DeterminantBounds(RATIONALS.zero, None)
    if not can_be_halved(code.antennas, code.slots):
        return unknown
    entries = BallFunctions([entry for matrix in code.basis for entry in matrix.entries()])(true_angles(code))
    can_end = searched.seconds <= _affordable_seconds(deadline)
    if not can_end:
        searched = searched.shortest(QUICK_SECONDS)
        deadline = Deadline(min(deadline.remaining, 2 * QUICK_SECONDS))
    if math.isinf(searched.seconds) or not all(entry.is_finite() for entry in entries):
        return unknown
    found = enclosed_minimum(entries, searched, deadline)
    return replace(outwards(found.lower if can_end else fmpq(0), found.upper), codeword=found.vectors[0])
