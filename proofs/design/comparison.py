"""Several codes side by side, on one constellation and at equal energy."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import field
from functools import partial

from flint import fmpq

from algebra.codes.code import Code
from algebra.codes.symbol_values import for_points, notes_for_determinants, symbol_values
from algebra.deadline import DEFAULT_TIME_LIMIT, OutOfTimeError, time_limited
from algebra.errors import InputError, at
from algebra.expressions.limits import COMPARED_CODES
from algebra.loading import CodeSource, ConstellationSource, as_code, load_constellation
from algebra.rings.scalars import Scalar
from proofs.analysis import Analysis, analyze
from proofs.diversity.results import DeterminantBounds
from proofs.evidence import Evidence
from proofs.progress import prefixed
from proofs.results import Record, Result, record, witness

_UNKNOWN: DeterminantBounds[Scalar] = DeterminantBounds(None, None)


@record
class ComparedCode(Record):
    """One row of a comparison. What is undecided, or was not reached in time, is None.

    `rate` counts complex symbols in a slot, or pairs of real ones. The exponents are attained, and are the
    least for this basis if `optimal`. `full` is full diversity over all integer symbols. `min_det` bounds the
    least det(XX*) over the differences of unscaled points. `normalised_bounds` does so once the mean of |X|^2
    is antennas times slots, and `normalised_min_det` is that value if they meet.

    >>> from proofs import compare
    >>> row = compare(["alamouti"], "qpsk").codes[0]
    >>> row.rate, row.exponent, row.min_det.value, row.normalised_min_det
    (1, 1, 16, 4)
    """

    name: str
    antennas: int
    slots: int
    rate: fmpq
    exponent: int | None = None
    nested_exponent: int | None = None
    optimal: bool = False
    full: bool | None = None
    min_det: DeterminantBounds[Scalar] = _UNKNOWN
    normalised_min_det: Scalar | None = None
    normalised_bounds: DeterminantBounds[Scalar] = _UNKNOWN
    analysis: Analysis | None = witness(default=None)


@record
class Comparison(Result):
    """The `codes` in the order given.

    >>> from proofs import compare
    >>> compare(["golden", "silver"], "qpsk")
    <comparison of 2 codes on 4qam>
    """

    constellation: str
    codes: list[ComparedCode]
    rests_on: str
    notes: list[str] = field(default_factory=list)
    evidence: Evidence = witness(default=Evidence())

    @property
    def decided(self) -> bool:
        """Whether everything in the table has an answer."""
        return all(row.analysis is not None and row.analysis.decided for row in self.codes)

    def __repr__(self) -> str:
        count = "1 code" if len(self.codes) == 1 else f"{len(self.codes)} codes"
        return f"<comparison of {count} on {self.constellation}>"


def _row(code: Code, analysis: Analysis | None) -> ComparedCode:
    rate = fmpq(code.real_symbols, 2 * code.slots)
    if analysis is None or analysis.diversity is None:
        return ComparedCode(code.name, code.antennas, code.slots, rate)
    flat, nested, diversity = analysis.exponent, analysis.nested_exponent, analysis.diversity
    return ComparedCode(
        name=code.name,
        antennas=code.antennas,
        slots=code.slots,
        rate=rate,
        exponent=flat.upper,
        nested_exponent=nested.upper,
        optimal=analysis.exact and flat.lower == flat.upper and nested.lower == nested.upper,
        full=diversity.full,
        min_det=diversity.constellation_min_det or _UNKNOWN,
        normalised_min_det=diversity.normalised_min_det,
        normalised_bounds=diversity.normalised_bounds or _UNKNOWN,
        analysis=analysis,
    )


def compare(
    codes: Iterable[CodeSource],
    constellation: ConstellationSource,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """The rate, the exponents, the diversity and the minimum determinant at equal energy of each code.

    The codes share the time limit. `progress` is given the table so far, whenever it has grown.

    >>> [row.normalised_min_det for row in compare(["golden", "silver"], "16qam").codes]
    [4/125, 4/175]
    """
    if isinstance(codes, str | os.PathLike | Code) or not isinstance(codes, Iterable):
        raise InputError("the codes have to be a list.", 'Write, for example, ["golden", "silver"].')
    sources = list(codes)
    if not sources:
        raise InputError("there is no code to compare.")
    COMPARED_CODES.enforce(len(sources), "the comparison")
    with time_limited(time_limit) as deadline:
        points = load_constellation(constellation)
        loaded = [for_points(as_code(source), points) for source in sources]
        # A code that cannot take these points is refused before the others take their time.
        for code in loaded:
            with at(code.name):
                symbol_values(code, points)
        notes = [f"{code.name}: {note}" for code in loaded for note in code.notes]
        notes += notes_for_determinants(points)
        analyses: dict[int, Analysis] = {}

        def table() -> Comparison:
            evidence = Evidence().joined(*(analyses[k].evidence for k in sorted(analyses)))
            rows = [_row(code, analyses.get(k)) for k, code in enumerate(loaded)]
            return Comparison(points.name, rows, str(evidence), notes, evidence)

        def keep(index: int, analysis: Analysis) -> None:
            analyses[index] = analysis
            if progress is not None:
                progress(table())

        # Small codes come first, since they leave most of their time to the others.
        order = sorted(range(len(loaded)), key=lambda k: loaded[k].real_symbols)
        for done, index in enumerate(order):
            seconds = deadline.remaining / (len(order) - done)
            with suppress(OutOfTimeError), prefixed(f"{loaded[index].name}: "):
                kept = partial(keep, index)
                code = loaded[index]
                kept(analyze(code, constellation=points, diversity=True, time_limit=seconds, progress=kept))
        return table()
