"""A codebook as the plain arrays that the compiled filter reads. See docs/certification.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from proofs.decoding.arrays import UNIT_ROUNDOFF, Complexes, Floats, Indices
from proofs.decoding.codebook import Codebook, float_matrices
from proofs.decoding.search.filter.lanes import WIDTH
from proofs.decoding.stopping import check_stop

# Levels, and values at one level.
_MOST_FOR_QUICK_SEARCH = 64
# By trial, from -10 to 20 dB. The shift pulls the centre of the sphere towards the constellation.
_SHIFT_PER_NOISE = 0.25
_MOST_SHIFT = 0.15
# What a search says of a frame. BEATEN is unfinished, but with a codeword provably better than the given one.
UNIQUE, CLOSE, UNFINISHED, BEATEN, OUT_OF_RANGE = range(5)
# The search for LLRs does not ask whether a minimiser is unique.
FINISHED = UNIQUE


class Plan(NamedTuple):
    """Entry e = i*(levels + 1) + j of [G | b] sums weights[t]*feature[features[t]] for t in offsets[e:e + 2].

    The features are the real and imaginary parts of H*H and H*Y. `entries` lists those that a search
    reads. The basis was divided by 2**exponent. `lane_values` and `lane_slack` are padded with NaN to
    2**lane_bits, and are empty if the quick search does not apply. A point takes `width` levels.

    The diagonal of G is raised by `shift` times |H|^2. Where N0 is known it is raised further, by
    `shift_per_noise` times that, but at most by `most_shift` times |H|^2.
    """

    offsets: NDArray[np.uint64]
    features: NDArray[np.int64]
    weights: Floats
    feature_count: int
    levels: int
    width: int
    entries: NDArray[np.uint64]
    values: Floats
    slack: Floats
    lane_values: Floats
    lane_slack: Floats
    lane_bits: int
    starts: NDArray[np.int64]
    free: int
    tied: bool
    reach: float
    shift: float
    shift_per_noise: float
    most_shift: float
    largest: float
    error_factor: float
    exponent: int


def _float_basis(codebook: Codebook) -> tuple[Complexes, int]:
    basis = codebook.float_basis
    if 1e-20 < abs(basis).max() < 1e20:
        return basis, 0
    sizes = (abs(x.accurate_ball(8)).mid().man_exp() for m in codebook.basis for x in m.entries() if x)
    exponent = max(int(mantissa.bit_length() + power) for mantissa, power in sizes)
    factor = codebook.basis[0].ring.rational(2) ** -exponent
    return float_matrices(matrix * factor for matrix in codebook.basis), exponent


def _gram_terms(basis: Complexes, i: int, norms: Floats) -> tuple[Indices, Indices, Floats]:
    """Columns, features and weights of row i of G, where G_ij = Re tr(H*H B_i B_j*)."""
    antennas = basis.shape[1]
    rows = np.flatnonzero(basis[i].any(axis=1))
    products = np.einsum("at,jbt->jab", basis[i, rows], basis[i:].conj())
    j, row, b = np.nonzero(products)
    a = rows[row]
    value = products[j, row, b]
    low, high = np.minimum(a, b), np.maximum(a, b)
    keys = np.concatenate([(j * antennas + low) * antennas + high, (j * antennas + high) * antennas + low])
    keys, inverse = np.unique(keys, return_inverse=True)
    weights = np.bincount(inverse, np.concatenate([value.real, value.imag * np.sign(b - a)]), len(keys))
    columns, features = np.divmod(keys, antennas**2)
    # What orthogonal symbols leave is rounding noise. Dropping it is part of the error bound.
    kept = abs(weights) > 16 * UNIT_ROUNDOFF * norms[i] * norms[i + columns] / antennas
    return i + columns[kept], features[kept], weights[kept]


def make_plan(codebook: Codebook, receive: int) -> Plan:
    basis, exponent = _float_basis(codebook)
    levels, antennas, slots = basis.shape
    alphabet = codebook.alphabet
    norms = np.linalg.norm(basis, axis=(1, 2))
    entries, features, weights = [], [], []
    for i in range(levels):
        check_stop()
        columns, gram_features, gram_weights = _gram_terms(basis, i, norms)
        parts = np.stack([basis[i].real, basis[i].imag], axis=-1).ravel()
        used = np.flatnonzero(parts)
        entries += [i * (levels + 1) + columns, np.full(len(used), i * (levels + 1) + levels)]
        features += [gram_features, antennas**2 + used]
        weights += [gram_weights, parts[used]]
    counts = np.bincount(np.concatenate(entries), minlength=levels * (levels + 1))
    operations = 2 * receive + 2 * slots + antennas**2 + 2 * antennas * slots + 3 * levels + 48
    # With too few equations, a larger shift lets the top levels prune. Any shift keeps the minimiser.
    underdetermined = 2 * min(receive, antennas) * slots < levels
    relative_shift = 0.02 / antennas if underdetermined else 64 * levels * operations * UNIT_ROUNDOFF
    shift = float(relative_shift * norms.max() ** 2)
    slack = alphabet.largest**2 - alphabet.values**2
    quick = codebook.constellation.levels is not None and max(levels, alphabet.free) <= _MOST_FOR_QUICK_SEARCH
    # The quick search overwrites G, so it needs even the zeros filled in.
    is_read = np.triu(np.ones((levels, levels + 1), bool)) if quick else counts > 0
    is_read.flat[:: levels + 2] = True
    lane_bits = (max(WIDTH, alphabet.free) - 1).bit_length()
    padding = [np.nan] * (2**lane_bits - alphabet.free)
    return Plan(
        offsets=np.concatenate([[0], np.cumsum(counts)]).astype(np.uint64),
        features=np.concatenate(features).astype(np.int64),
        weights=np.concatenate(weights),
        feature_count=antennas * (antennas + 2 * slots),
        levels=levels,
        width=alphabet.width,
        entries=np.flatnonzero(is_read).astype(np.uint64),
        values=alphabet.values,
        slack=slack,
        lane_values=np.append(alphabet.values, padding) if quick else np.empty(0),
        lane_slack=np.append(slack, padding) if quick else np.empty(0),
        lane_bits=lane_bits,
        starts=alphabet.starts,
        free=alphabet.free,
        tied=alphabet.tied,
        reach=float(alphabet.largest * (norms.sum() + levels * np.sqrt(shift))),
        shift=shift,
        # Tied coordinates are seldom both at the edge, so their slack would only widen the sphere.
        shift_per_noise=0.0 if alphabet.tied else _SHIFT_PER_NOISE / alphabet.largest**2,
        most_shift=float(_MOST_SHIFT * norms.max() ** 2),
        largest=alphabet.largest,
        error_factor=4 * operations * UNIT_ROUNDOFF,
        exponent=exponent,
    )
