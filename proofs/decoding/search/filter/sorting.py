"""One frame's Cholesky factor, with its columns sorted so that a search meets the strong ones first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats
from proofs.decoding.search.filter.compiled import compiled_part, heartbeat
from proofs.decoding.search.filter.lanes import WIDTH, load, store


class Elimination(NamedTuple):
    """Room for one frame's [G | b], the finished rows of its factor, and what is left of its diagonal."""

    whole: Floats
    rows: Floats
    left: Floats


@compiled_part
def factor_sorted(
    gram: Floats, lane: int, step: int, room: Elimination, order: NDArray[np.uint64], factor: Floats
) -> float:
    """One frame's [R | z] with its weakest columns first, `step` at a time. Returns |z|^2."""
    whole, rows, left = room
    levels = len(order)
    width = whole.shape[1]
    z_squared = 0.0
    for i in range(levels):
        order[i] = i
        left[i] = gram[i, i, lane]
        whole[i, levels] = gram[i, levels, lane]
        for j in range(i + 1):
            whole[i, j] = whole[j, i] = gram[j, i, lane]
    for i in range(levels):
        heartbeat()
        weakest = i
        if i % step == 0:
            for j in range(i + step, levels, step):
                weakest = j if left[order[j]] < left[order[weakest]] else weakest
        if weakest > i:
            for k in range(step):
                order[i + k], order[weakest + k] = order[weakest + k], order[i + k]
        own = order[i]
        for start in range(0, width, WIDTH):
            row = load(whole, np.int64(own) * width + start)
            for m in range(i):
                row -= load(rows, m * width + start) * rows[m, own]
            store(rows, i * width + start, row)
        factor[i, i] = np.sqrt(rows[i, own])
        for start in range(0, width, WIDTH):
            row = load(rows, i * width + start) * (1.0 / factor[i, i])
            store(rows, i * width + start, row)
            store(left, start, load(left, start) - row * row)
        factor[i, levels] = rows[i, levels]
        z_squared += rows[i, levels] * rows[i, levels]
    for j in range(levels):
        for i in range(j):
            factor[i, j] = rows[i, order[j]]
    return z_squared
