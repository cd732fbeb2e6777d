"""Decisions as digits, and their comparison with the minimisers."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Complexes, Digits, Floats, Statuses
from proofs.decoding.search.filter.compiled import compiled, heartbeat
from proofs.decoding.search.filter.plan import Plan


@compiled
def snap(
    plan: Plan,
    symbols: Complexes,
    inverse_scale: complex,
    points: Complexes,
    point_digits: Digits,
    reach: float,
) -> Digits:
    """The digits of the point within `reach` of each symbol. A frame's first digit is -1 if one has none."""
    frames, count = symbols.shape
    width = point_digits.shape[1]
    values, free = plan.values, plan.free
    digits = np.zeros((frames, count * width), np.int16)
    density = (free - 1) / (values[free - 1] - values[0]) if values[free - 1] > values[0] else 0.0
    lowest = values[0]
    rows = free if width == 2 and not plan.tied else 0
    for frame in range(frames):
        heartbeat()
        valid = True
        for k in range(count):
            z = symbols[frame, k] * inverse_scale
            # A guess, which is right on a grid. Each test is false for a NaN.
            across = (z.real - lowest) * density + 0.5
            up = (z.imag - lowest) * density + 0.5
            across = across if 0.0 < across < free else 0.0
            up = up if 0.0 < up < free else 0.0
            index = np.uint64(int(across) + rows * int(up))
            error = z - points[index]
            if not error.real**2 + error.imag**2 <= reach**2:
                place = 0
                while place < len(points) and not abs(z - points[place]) <= reach:
                    place += 1
                valid &= place < len(points)
                index = np.uint64(place % len(points))
            digits[frame, np.uint64(k * width)] = point_digits[index, 0]
            digits[frame, np.uint64(k * width + width - 1)] = point_digits[index, np.uint64(width - 1)]
        if not valid:
            digits[frame, 0] = -1
    return digits


@compiled
def refute(given: Digits, best: Digits, verdicts: Statuses, gaps: Floats, not_ml: int) -> None:
    """Mark the frames whose decision is no codeword, or differs from the minimiser that was kept for it."""
    for frame in range(len(given)):
        differs = False
        for i in range(given.shape[1]):
            differs |= given[frame, i] != best[frame, i]
        if given[frame, 0] < 0:
            verdicts[frame] = not_ml
            gaps[frame] = np.nan
        elif differs and best[frame, 0] >= 0:
            verdicts[frame] = not_ml
