"""How many decibels a decoder loses against ML."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from proofs.decoding.curves.results import CurvePoint


def _rate(point: CurvePoint) -> float | None:
    return point.fer if point.bit_errors is None else point.ber


def _snr_for(rate: float, points: Sequence[CurvePoint]) -> float | None:
    """Where the curve first comes down to this rate, with straight lines between its logarithms."""
    known = [(point.snr, value) for point in points if (value := _rate(point))]
    for (snr, high), (next_snr, low) in pairwise(known):
        if high >= rate >= low and high > low:
            return snr + (next_snr - snr) * math.log(high / rate) / math.log(high / low)
    return None


def with_losses(points: Sequence[CurvePoint], of_ml: Sequence[CurvePoint]) -> list[CurvePoint]:
    """By the bit error rate, or by the frames' if there are no labels."""
    found = []
    for point in points:
        rate = _rate(point)
        needed = _snr_for(rate, of_ml) if rate else None
        found.append(replace(point, loss_db=None if needed is None else point.snr - needed))
    return found
