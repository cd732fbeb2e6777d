"""The Gram matrices of some frames, and the error bound that both searches use."""

from __future__ import annotations

import numpy as np

from proofs.decoding.arrays import Floats
from proofs.decoding.search.filter.compiled import allocating_part, compiled_part, heartbeat
from proofs.decoding.search.filter.lanes import WIDTH, Lanes, Operand, if_at_most, load, spread, sqrt, store
from proofs.decoding.search.filter.plan import Plan


@compiled_part
def padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


@allocating_part
def aligned_rows(count: int, width: int) -> Floats:
    """An empty array that starts at a cache line. A vector across two lines takes twice as long to move."""
    room = np.empty(count * width + WIDTH)
    start = (-np.int64(room.ctypes.data) >> 3) % WIDTH
    return room[start : start + count * width].reshape(count, width)


@compiled_part
def fill_features(channels: Floats, received: Floats, first: int, work: Floats, features: Floats) -> None:
    """For WIDTH frames: H*H, H*Y, and last |H|^2 and |Y|^2. Real and imaginary parts alternate."""
    antennas = channels.shape[2] // 2
    slots = received.shape[2] // 2
    norms = len(features) - 2
    for k in range(len(features)):
        store(features, k * WIDTH, spread(0.0))
    for r in range(channels.shape[1]):
        heartbeat()
        for lane in range(WIDTH):
            frame = np.uint64(min(first + lane, len(received) - 1))
            channel = min(frame, np.uint64(len(channels) - 1))
            for a in range(2 * antennas):
                work[a, lane] = channels[channel, r, a]
            for c in range(2 * slots):
                work[np.uint64(2 * antennas + c), lane] = received[frame, r, c]
        for a in range(antennas + slots):
            x, y = load(work, 2 * a * WIDTH), load(work, (2 * a + 1) * WIDTH)
            is_channel = a < antennas
            norm = (norms if is_channel else norms + 1) * WIDTH
            store(features, norm, load(features, norm) + (x * x + y * y))
            if not is_channel:
                continue
            for b in range(a, antennas + slots):
                u, v = load(work, 2 * b * WIDTH), load(work, (2 * b + 1) * WIDTH)
                if b < antennas:
                    real = a * antennas + b
                    imaginary = b * antennas + a
                else:
                    real = antennas**2 + 2 * (a * slots + b - antennas)
                    imaginary = real + 1
                store(features, real * WIDTH, load(features, real * WIDTH) + (x * u + y * v))
                if b > a:
                    store(features, imaginary * WIDTH, load(features, imaginary * WIDTH) + (x * v - y * u))


@compiled_part
def fill_gram(plan: Plan, features: Floats, gram: Floats) -> None:
    """The upper triangle of [G + shift | b]. Entries that are always 0 may be left as they are."""
    levels = len(gram)
    offsets, sources, weights = plan.offsets, plan.features, plan.weights
    shift = load(features, (len(features) - 2) * WIDTH) * plan.shift
    for entry in plan.entries:
        heartbeat()
        total = spread(0.0)
        for term in range(offsets[entry], offsets[entry + np.uint64(1)]):
            total += load(features, sources[term] * WIDTH) * weights[term]
        store(gram, entry * WIDTH, total)
    for i in range(levels):
        store(gram, i * (levels + 2) * WIDTH, load(gram, i * (levels + 2) * WIDTH) + shift)


@compiled_part
def shift_for_noise(plan: Plan, gram: Floats, lane: int, h_squared: float, noise: float) -> float:
    """Raise one frame's diagonal further, and return by how much."""
    extra = min(plan.shift_per_noise * noise, plan.most_shift * h_squared)
    for i in range(len(gram)):
        gram[i, i, lane] += extra
    return extra


@compiled_part
def tolerances_of(plan: Plan, features: Floats, z_squared: Operand, extra_shift: float) -> Lanes:
    """Twice the error bound, or NaN where that is void. A pivot of 0 or less makes z infinite or NaN."""
    h_squared = load(features, plan.feature_count * WIDTH)
    y_squared = load(features, (plan.feature_count + 1) * WIDTH)
    span = sqrt(h_squared) * plan.reach + plan.largest * plan.levels * np.sqrt(extra_shift)
    both = span + sqrt(spread(0.0) + z_squared)
    size = both * both + span * sqrt(y_squared)
    tolerance = if_at_most(size, 1e250, size * (2.0 * plan.error_factor), np.nan)
    tolerance = if_at_most(1e-100, h_squared, tolerance, np.nan)
    return if_at_most(h_squared + y_squared, 1e100, tolerance, np.nan)
