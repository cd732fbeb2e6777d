"""How far apart a constellation's points are as floats, which decides what a rounded point can be."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from algebra.deadline import check_time
from algebra.errors import InputError, quoted
from algebra.rings.scalars import Scalar


def least_distance(points: NDArray[np.float64 | np.complex128]) -> float:
    """Along the wider axis, compare ever farther neighbours until none can be nearer."""
    wider = points.real if len(np.unique(points.real)) >= len(np.unique(points.imag)) else points.imag
    order = np.argsort(wider)
    points, along = points[order], wider[order]
    least = np.inf
    for shift in range(1, len(points)):
        check_time()
        if (along[shift:] - along[:-shift]).min() >= least:
            break
        least = min(least, abs(points[shift:] - points[:-shift]).min())
    return float(least)


def too_close(first: Scalar, second: Scalar) -> InputError:
    return InputError(
        f"floats cannot tell the points {quoted(first)} and {quoted(second)} apart in a decision.",
        "Only --decode works with points that are so close.",
    )
