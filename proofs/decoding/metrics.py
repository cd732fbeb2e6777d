"""The real equivalent channel and the metric in floats, with proved bounds. See docs/stages.md."""

from __future__ import annotations

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import UNIT_ROUNDOFF, Complexes, Floats
from proofs.decoding.enclosures import Enclosure

# With this added, a norm whose squares have underflowed is still not too small.
LEAST_NORM = 1e-140
UNDERFLOW = 1e-290


def norms(matrices: Numbers) -> Floats:
    """Frobenius norms over the last two axes. They are too small by their rounding at most."""
    parts = np.ascontiguousarray(matrices, complex if np.iscomplexobj(matrices) else float).view(float)
    return np.sqrt(np.einsum("...ij,...ij->...", parts, parts)) + LEAST_NORM


def products(channels: Numbers, codewords: Complexes) -> Complexes:
    """H X for each frame. For a few antennas, NumPy's own product spends its time between the frames."""
    antennas = codewords.shape[-2]
    if antennas > 4:
        return channels @ codewords
    terms = (channels[..., k, None] * codewords[..., None, k, :] for k in range(1, antennas))
    return sum(terms, channels[..., 0, None] * codewords[..., None, 0, :])


def metric_enclosure(
    basis: Complexes, channels: Numbers, received: Numbers, coordinates: Floats
) -> Enclosure:
    """|Y - HX|^2 for each frame. The basis and the coordinates may each be off by a few roundings."""
    levels, antennas, slots = basis.shape
    with np.errstate(all="ignore"):
        codewords = np.tensordot(coordinates, basis, 1)
        distances = norms(received - products(channels, codewords))
        sizes = (abs(coordinates) + LEAST_NORM) @ norms(basis) + LEAST_NORM
        span = norms(received) + norms(channels) * sizes
        doubt = 4 * (levels + 2 * antennas + received.shape[1] * slots + 8) * UNIT_ROUNDOFF * span
        doubt += 2 * LEAST_NORM
        return Enclosure(distances**2, doubt * (3 * distances + doubt))
