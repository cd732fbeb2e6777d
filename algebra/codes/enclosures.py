"""The basis of a code in floats, with the uncertainty of its decimals carried through its formulas."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from flint import acb, arb, ctx, fmpq
from numpy.typing import NDArray

from algebra.codes.descriptions import Description, Grid, node_of
from algebra.codes.uncertainty import Radii
from algebra.codes.visible_rounding import Complexes, Floats
from algebra.deadline import check_time
from algebra.expressions import tree
from algebra.expressions.balls import BallEvaluator
from algebra.expressions.definitions import in_dependency_order
from algebra.rings.reading.evaluation import ball_evaluator, exact_number

_PARAMETER_SAMPLES = 3
_BITS = 256
# A radius below this part of the matrix comes from Arb's own arithmetic.
_NEGLIGIBLE = 2.0**-200
_MOST_FACTORS_TRIED = 8

Values = Mapping[str, acb]
Numbers = Mapping[tree.Number, acb]


@dataclass(frozen=True, eq=False)
class Enclosures:
    """The axes are the sample of the parameters, the matrix, the row and the column.

    Each matrix is divided by its entry in `scales`, so that its largest entry has size 1.
    """

    centres: Complexes
    radii: Floats
    scales: Floats
    as_floats: Complexes

    @property
    def rounded(self) -> NDArray[np.bool_]:
        return self.radii > 0

    @property
    def fits_floats(self) -> bool:
        return bool(np.isfinite(self.as_floats).all() and self.as_floats.any() and self.scales.all())


def _evaluator(description: Description, values: Values, numbers: Numbers) -> BallEvaluator:
    evaluate = ball_evaluator(values, numbers)
    for name in in_dependency_order(description.definitions):
        evaluate.values[name] = evaluate(description.definitions[name])
    return evaluate


def _entries(grid: Grid, evaluate: BallEvaluator) -> list[acb]:
    check_time()
    return [evaluate(node_of(x)) for row in grid for x in row]


def basis_balls(description: Description, parameters: Values, numbers: Numbers) -> Iterator[list[acb]]:
    """The entries of each real symbol's matrix, dropped or not."""
    if description.is_basis:
        evaluate = _evaluator(description, parameters, numbers)
        yield from (_entries(grid, evaluate) for grid in description.grids)
        return
    zeros = {**parameters, **dict.fromkeys(description.symbol_names, acb(0))}
    units = [exact_number(unit).ball() for unit in description.units]
    for symbol in description.symbol_names:
        for unit in units:
            yield _entries(description.grids[0], _evaluator(description, {**zeros, symbol: unit}, numbers))


def parameter_samples(description: Description) -> list[dict[str, acb]]:
    choice = random.Random(0)
    names = description.parameters or ()
    count = _PARAMETER_SAMPLES if names else 1
    return [{name: acb(choice.uniform(0.2, 0.9)) for name in names} for _ in range(count)]


def _widened(radii: Radii) -> dict[tree.Number, acb]:
    return {number: acb(arb(number.value) + arb(0, arb(radius))) for number, radius in radii.items()}


def enclosures(description: Description, radii: Radii) -> Enclosures:
    """An entry that the uncertainty leaves without a bound, as in 1/(0.71 - 0.70), is taken as written."""
    centres = []
    widths = []
    scales = []
    as_floats = []
    points = parameter_samples(description)
    with ctx.workprec(_BITS):
        widened = _widened(radii)
        for point in points:
            written = basis_balls(description, point, {})
            balls = basis_balls(description, point, widened)
            for entries, wide in zip(written, balls, strict=True):
                # Scaling comes first, since 10^-400 is no float.
                scale = max(abs(z).mid() for z in entries) or arb(1)
                centres.append([complex(z / scale) for z in entries])
                widths.append([float(z.rad() / scale) for z in wide])
                scales.append(float(scale))
                as_floats.append(list(map(complex, entries)))
    grid = description.grids[0]
    samples = len(points)
    shape = (samples, -1, len(grid), len(grid[0]))
    finite_widths = np.nan_to_num(np.reshape(widths, shape), posinf=0)
    return Enclosures(
        np.nan_to_num(np.reshape(centres, shape), posinf=0, neginf=0),
        finite_widths * (finite_widths > _NEGLIGIBLE),
        np.reshape(scales, (samples, -1, 1, 1)),
        np.reshape(as_floats, shape),
    )


def _probe(description: Description, numbers: Numbers) -> list[acb]:
    """The entries of all basis matrices, or of two random codewords."""
    values = parameter_samples(description)[0]
    if description.is_basis:
        return [z for entries in basis_balls(description, values, numbers) for z in entries]
    choice = random.Random(1)
    found = []
    units = [exact_number(unit).ball() for unit in description.units]
    for _ in range(2):
        symbols = {
            x: sum((unit * choice.random() for unit in units), acb(0)) for x in description.symbol_names
        }
        found += _entries(description.grids[0], _evaluator(description, values | symbols, numbers))
    return found


def _are_proportional(first: list[acb], second: list[acb]) -> bool:
    x, y = max(zip(first, second, strict=True), key=lambda pair: abs(pair[0]).mid())
    crosses = (a * y - b * x for a, b in zip(first, second, strict=True))
    return all(cross.is_finite() and cross.contains(0) for cross in crosses)


def common_factors(description: Description, radii: Radii) -> set[tree.Number]:
    """The numbers that only multiply the whole code. Equal decimals are tried together too."""
    alike: dict[fmpq, list[tree.Number]] = defaultdict(list)
    for number in radii:
        alike[abs(number.value)].append(number)
    groups = sorted(alike.values(), key=lambda group: abs(group[0].value) / radii[group[0]])
    singles = [[number] for group in groups if 1 < len(group) <= _MOST_FACTORS_TRIED for number in group]
    found: set[tree.Number] = set()
    with ctx.workprec(_BITS):
        written = _probe(description, {})
        for group in groups[:_MOST_FACTORS_TRIED] + singles[:_MOST_FACTORS_TRIED]:
            moved = {number: acb(number.value * fmpq(1025, 1024)) for number in group}
            if _are_proportional(written, _probe(description, moved)):
                found.update(group)
    return found
