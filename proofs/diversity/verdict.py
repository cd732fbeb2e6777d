"""All that is known of a code's determinants: over integer symbols, and on a constellation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from algebra.codes.code import Code
from algebra.codes.symbol_values import SymbolValues
from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import LimitError
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from proofs.decodability.conflicts import Pair
from proofs.diversity.constellations import (
    QUICK_SECONDS,
    bounds_on_constellation,
    enclosure_on_constellation,
    inherited_bound,
)
from proofs.diversity.differences import Differences
from proofs.diversity.energy import at_equal_energy
from proofs.diversity.fixed_angles import has_only_fixed_angles
from proofs.diversity.integer_symbols import ENCLOSED, EXACT, lattice_stages, resting_on
from proofs.diversity.results import (
    OUT_OF_TIME,
    DeterminantBounds,
    Diversity,
    DiversityFinding,
)
from proofs.evidence import Evidence

_FEW_POINTS = 16


class _OnConstellation(NamedTuple):
    bounds: DeterminantBounds[Scalar]
    normalised: DeterminantBounds[Scalar]
    evidence: Evidence

    def added_to(self, result: Diversity) -> Diversity:
        return replace(
            resting_on(result, self.evidence) if self.evidence.methods else result,
            on_constellation=self.bounds.value,
            constellation_min_det=self.bounds,
            normalised_min_det=self.normalised.value,
            normalised_bounds=self.normalised,
        )


def _on_constellation(
    values: SymbolValues, searched: Differences | None, lattice_bound: Scalar | None, deadline: Deadline
) -> _OnConstellation:
    if searched is None:
        unknown: DeterminantBounds[Scalar] = DeterminantBounds(RATIONALS.zero, None)
        return _OnConstellation(unknown, unknown, Evidence())
    code = searched.code
    if not code.parameters:
        with suppress(LimitError):
            floor = inherited_bound(searched, lattice_bound)
            bounds = bounds_on_constellation(searched, floor, deadline)
            # A lower bound above the floor needs every difference that floats discarded to be no better.
            evidence = EXACT if bounds.lower == floor else EXACT.joined(ENCLOSED)
            return _OnConstellation(bounds, at_equal_energy(bounds, code, values), evidence)
    bounds = enclosure_on_constellation(searched, deadline)
    return _OnConstellation(bounds, at_equal_energy(bounds, code, values), ENCLOSED)


def _stages(
    code: Code, conflicts: Sequence[Pair], values: SymbolValues | None, deadline: Deadline
) -> Iterator[Diversity]:
    """Each adds to what is proved, so the last that is reached is the answer."""
    if values is None or (code.parameters and not has_only_fixed_angles(code)):
        yield from lattice_stages(code, conflicts, deadline)
        return
    differences = cache(partial(Differences.of, code, conflicts, values))
    result = OUT_OF_TIME
    found = None
    # A long search waits for the lattice, whose bound may end it early. So does a long list of differences.
    if len(values.points) <= _FEW_POINTS:
        searched = differences()
        if searched is not None and searched.seconds <= QUICK_SECONDS:
            found = _on_constellation(values, searched, None, deadline.share(0.7))
            yield found.added_to(result)
    is_left = found is None or (found.bounds.value is None and not code.parameters)
    for result in lattice_stages(code, conflicts, deadline.share(0.7 if is_left else 1)):
        yield result if found is None else found.added_to(result)
    if is_left and (found is None or deadline.remaining):
        yield _on_constellation(values, differences(), result.min_det.lower, deadline).added_to(result)


def _doubt(code: Code) -> Diversity | None:
    if code.description.tolerance:
        reason = "a change within the tolerance could alter it; give exact entries"
        return Diversity(None, reason, finding=DiversityFinding.WITHIN_TOLERANCE)
    if code.may_be_rounded:
        reason = "the entries may be rounded; give exact ones, or use --recognize or --as-written"
        return Diversity(None, reason, finding=DiversityFinding.MAY_BE_ROUNDED)
    return None


def decide_diversity(
    code: Code,
    conflicts: Sequence[Pair],
    values: SymbolValues | None,
    deadline: Deadline,
    progress: Callable[[Diversity], None] | None = None,
) -> Diversity:
    """All that can be proved by the deadline. `values` adds the minimum over a constellation.

    `progress` is given the answer after each stage.
    """
    constellation = None if values is None else values.name
    if (doubt := _doubt(code)) is not None:
        return replace(doubt, code=code, constellation=constellation)
    result = replace(OUT_OF_TIME, code=code, constellation=constellation)
    with suppress(OutOfTimeError):
        for stage in _stages(code, conflicts, values, deadline):
            result = replace(stage, code=code, constellation=constellation)
            if progress is not None:
                progress(result)
    return result
