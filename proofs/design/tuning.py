"""The value of a parameter that gives a code its largest minimum determinant on a constellation."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import partial

import numpy as np
from flint import arb, ctx, fmpq

from algebra.codes.code import Code
from algebra.codes.constellations import Constellation
from algebra.codes.symbol_values import for_points, notes_for_determinants, symbol_values
from algebra.deadline import DEFAULT_TIME_LIMIT, GRACE, Deadline, OutOfTimeError, time_limited
from algebra.errors import InputError, LimitError, whole_number
from algebra.expressions.inputs import Expression
from algebra.expressions.limits import TUNED_CURVE_POINTS, TUNED_DIFFERENCES
from algebra.expressions.parser import parse_name
from algebra.loading import CodeSource, ConstellationSource, load_code, load_constellation
from algebra.rings.functions.square_roots import SquareRootRing
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.numbers.radicals import principal_root
from algebra.rings.scalars import Scalar, real_sign
from proofs.decodability.conflicts import Pair, conflicting_pairs
from proofs.design.envelopes import TOLERANCE, Landscape, Maximisation
from proofs.design.names import simplest_value
from proofs.design.tuning_ranges import ball_of, loaded_with, range_of, with_free_parameter
from proofs.diversity.constellations import bounds_on_constellation
from proofs.diversity.differences import MOST_POINTS, Differences, outwards
from proofs.diversity.halves import BALL_BITS, can_be_halved
from proofs.diversity.results import SymbolVector
from proofs.evidence import Evidence, Method
from proofs.results import Record, Result, record, witness

_SEARCHES_FOR_A_CURVE = 200
_FEWEST_POINTS = 100
_SHARE_FOR_THE_BOUNDS = 0.8
_EVIDENCE = Evidence.of(Method.ENCLOSED_DETERMINANTS, Method.BOUNDED_INTERVALS)


@record
class Optimum(Record):
    """The least det(XX*) is `lower` at `value`, and at most `upper` at every value of the range.

    `value` is an exact expression, as `--set` takes it, and `approximately` is its float. `lower` is only a
    bound at that value unless it `is_exact`. `upper` is None if no bound was found.

    >>> from proofs import optimize_parameter
    >>> best = optimize_parameter("[x + t*y, 0; 0, x - t*y]", "t", "bpsk", between=(1, 3)).best
    >>> best.value, best.lower, best.is_exact
    ('2', 16, True)
    """

    value: str
    lower: Scalar
    upper: Scalar | None
    approximately: float
    is_exact: bool


@record
class BestParameter(Result):
    """The `best` value of a `parameter` that lies `between` two ends. Its truth value is `optimal`.

    That says that no value is better by more than 0.1%, and is None if the search ended before it showed so.
    `in_radians` says that the parameter is an angle.

    >>> from proofs import optimize_parameter
    >>> code = "[real(x*exp(i*t)) + i*imag(y*exp(i*t)), 0; 0, real(y*exp(i*t)) + i*imag(x*exp(i*t))]"
    >>> optimize_parameter(code, "t", "16qam")
    <best t = atan(2)/2: min det 16/5, within 0.1% of the optimum>
    """

    name: str
    parameter: str
    constellation: str
    between: list[str]
    in_radians: bool
    best: Optimum
    optimal: bool | None
    rests_on: str
    notes: list[str] = field(default_factory=list)
    code: Code = witness(kw_only=True)
    evidence: Evidence = witness(default=Evidence())
    _searched: Differences = witness(kw_only=True)
    _known: list[SymbolVector] = witness(kw_only=True)

    def _truth(self) -> bool | None:
        return self.optimal

    def __repr__(self) -> str:
        lower = self.best.lower
        shown = str(lower) if self.best.is_exact and len(str(lower)) <= 20 else f"about {float(lower):.6g}"
        standing = "within 0.1% of the optimum" if self.optimal else "not shown to be optimal"
        return f"<best {self.parameter} = {self.best.value}: min det {shown}, {standing}>"

    def curve(self, points: int = 4001, time_limit: float | None = 10) -> list[tuple[float, float]]:
        """Values across the range, each with its least det(XX*) in floats, for a picture.

        All differences are searched at some of the values. The others take the least of the differences that
        were met, which may be too high. A short time limit gives fewer values, but at least a hundred.
        """
        TUNED_CURVE_POINTS.enforce(whole_number(points, "points", least=2), "the curve")
        deadline = Deadline(time_limit)
        for_searches = deadline.share(0.5)
        landscape = Landscape(self._searched, self.parameter)
        landscape.learn(self._known)
        with ctx.workprec(BALL_BITS):
            low, high = (float(ball_of(end)) for end in self.between)
            # In a scattered order, so that any number of them cover the range.
            values = np.random.default_rng(0).permutation(np.linspace(low, high, points)).tolist()
            for value in values[:_SEARCHES_FOR_A_CURVE]:
                if for_searches.remaining > self._searched.seconds:
                    landscape.at_least(arb(value), Deadline(None))
            heights: dict[float, float] = {}
            for value in (self.best.approximately, low, high, *values):
                if len(heights) < _FEWEST_POINTS or deadline.remaining:
                    heights[value], _ = landscape.estimate(arb(value))
        return sorted(heights.items())


def _possible_conflicts(code: Code) -> list[Pair]:
    """With square roots of the parameter, orthogonality may hold on only a part of the range."""
    if isinstance(code.ring, SquareRootRing):
        return list(itertools.pairwise(range(code.real_symbols)))
    return conflicting_pairs(code)[0]


def _differences(code: Code, points: Constellation) -> Differences:
    if not can_be_halved(code.antennas, code.slots):
        if code.antennas > code.slots:
            raise InputError(
                "the code has more antennas than slots, so det(XX*) is always 0.", "Try --transpose."
            )
        raise LimitError(f"a {code.antennas} x {code.slots} code has too many minors to be tuned.")
    searched = Differences.of(code, _possible_conflicts(code), symbol_values(code, points))
    if searched is None:
        raise LimitError(f"{points.name} is past the limit of {MOST_POINTS} points, or levels of a square.")
    TUNED_DIFFERENCES.enforce(max(map(searched.vectors_in, searched.parts)), f"the code on {points.name}")
    return searched


def _plainly(value: Scalar) -> Scalar:
    """A quadratic number with its square root, and not in the large field that the angle needed."""
    number = value.as_number()
    if number is None or (minimal := number.minimal_polynomial()).degree() != 2:
        return value
    middle = -minimal[1] / 2
    root = principal_root(RATIONALS.rational(middle**2 - minimal[0]), 2)
    return middle + real_sign(number - middle) * root


def _exact_minimum(searched: Differences, name: str, value: str, deadline: Deadline) -> Scalar | None:
    """None if the value needs too large a field, or too much time."""
    with suppress(InputError, OutOfTimeError), time_limited(deadline.remaining, grace=0):
        code = load_code(searched.code, values={name: value}, as_written=True, allow_dependent=True)
        if not code.parameters:
            least = bounds_on_constellation(replace(searched, code=code), RATIONALS.zero, deadline).value
            return None if least is None else _plainly(least)
    return None


def _optimum(value: str, lower: fmpq, upper: fmpq | None, exact: Scalar | None = None) -> Optimum:
    bounds = outwards(lower, lower)
    assert bounds.lower is not None
    return Optimum(
        value=value,
        lower=bounds.lower if exact is None else exact,
        upper=None if upper is None else outwards(upper, upper).upper,
        approximately=float(ball_of(value)),
        is_exact=exact is not None,
    )


def _is_optimal(best: Optimum) -> bool | None:
    if best.upper is None:
        return None
    return True if real_sign(best.lower * (1 + TOLERANCE) - best.upper) >= 0 else None


def optimize_parameter(
    code: CodeSource,
    parameter: str,
    constellation: ConstellationSource,
    *,
    between: Sequence[Expression] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[BestParameter], None] | None = None,
) -> BestParameter:
    """The value of a real parameter that maximises the least det(XX*) over a constellation's differences.

    The code is taken as written, on unscaled points. `parameter` may also be a name that it defines as a real
    number. `between` has the ends of the range; for an angle that is one period by default. At the time limit
    this gives the best value found and the bound proved, as `progress` is given after each improvement.

    >>> result = optimize_parameter("[x + t*y, 0; 0, x - t*y]", "t", "bpsk", between=(0, 1))
    >>> result.best.value, result.best.lower, result.optimal
    ('sqrt(1/2)', 4, True)
    """
    with time_limited(time_limit) as deadline, ctx.workprec(BALL_BITS):
        name = parse_name(parameter)
        freed = with_free_parameter(loaded_with(name, partial(_load, code)), name)
        points = load_constellation(constellation)
        searched = _differences(for_points(freed, points), points)
        notes = [*searched.code.notes, *notes_for_determinants(points)]
        allowed = range_of(searched.code, name, between)
        landscape = Landscape(searched, name)

        def answer(best: Optimum) -> BestParameter:
            evidence = _EVIDENCE.joined(Evidence.of(Method.EXACT_ARITHMETIC)) if best.is_exact else _EVIDENCE
            return BestParameter(
                name=searched.code.name,
                parameter=name,
                constellation=points.name,
                between=list(allowed.ends),
                in_radians=allowed.in_radians,
                best=best,
                optimal=_is_optimal(best),
                rests_on=str(evidence),
                notes=notes,
                code=searched.code,
                evidence=evidence,
                _searched=searched,
                _known=list(landscape.known),
            )

        search = Maximisation(landscape, allowed.low, allowed.high, deadline.share(_SHARE_FOR_THE_BOUNDS))
        with suppress(OutOfTimeError), time_limited(deadline.remaining, grace=GRACE / 3):
            for _ in search.improvements():
                if progress is not None:
                    progress(answer(_optimum(str(search.value), search.lower, search.upper)))
        value, lower = simplest_value(search, allowed, deadline.share(0.7))
        exact = _exact_minimum(searched, name, value, deadline) if deadline.remaining else None
        return answer(_optimum(value, lower, search.upper, exact))


def _load(code: CodeSource, parameters: str | None) -> Code:
    if isinstance(code, Code):
        return code
    return load_code(code, parameters=parameters, allow_dependent=True)
