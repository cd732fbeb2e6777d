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
    for frame in range(frames):
        heartbeat()
        valid = True
        for k in range(count):
            z = symbols[frame, k] * inverse_scale
            if not (np.isfinite(z.real) and np.isfinite(z.imag)):
                valid = False
                continue
            index = int(min(max((z.real - values[0]) * density + 0.5, 0.0), free - 1.0))
            if width == 2 and not plan.tied:
                index += free * int(min(max((z.imag - values[0]) * density + 0.5, 0.0), free - 1.0))
            error = z - points[index]
            if not error.real**2 + error.imag**2 <= reach**2:
                index = 0
                while index < len(points) and not abs(z - points[index]) <= reach:
                    index += 1
                if index == len(points):
                    valid = False
                    index = 0
            for part in range(width):
                digits[frame, k * width + part] = point_digits[index, part]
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
