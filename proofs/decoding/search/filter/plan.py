"""A codebook as the plain arrays that the compiled filter reads. See docs/certification.md."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from proofs.decoding.arrays import Complexes, Flags, Floats, Indices
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.filter.lanes import WIDTH
from proofs.decoding.stopping import check_stop

UNIT_ROUNDOFF = 2.0**-53
# Levels, and values at one level.
_MOST_FOR_QUICK_SEARCH = 64
# What a search says of a frame. BEATEN is unfinished, but with a codeword provably better than the given one.
UNIQUE, CLOSE, UNFINISHED, BEATEN, OUT_OF_RANGE = range(5)


class Plan(NamedTuple):
    """Entry e = i*(levels + 1) + j of [G | b] sums weights[t]*feature[features[t]] for t in offsets[e:e + 2].

    The features are the real and imaginary parts of H*H and H*Y. `pattern` marks what can be non-zero in
    the Cholesky factor, and `entries` lists those. The basis was divided by 2**exponent. `lane_values` and
    `lane_slack` are padded with NaN to 2**lane_bits, and are empty if the quick search does not apply.
    """

    offsets: NDArray[np.uint64]
    features: NDArray[np.int64]
    weights: Floats
    feature_count: int
    pattern: Flags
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
    error_factor: float
    exponent: int


def float_matrices(matrices: Iterable[Matrix[Scalar]]) -> Complexes:
    arrays = []
    for matrix in matrices:
        check_stop()
        arrays.append(matrix.to_numpy())
    return np.array(arrays)


def _float_basis(codebook: Codebook) -> tuple[Complexes, int]:
    with np.errstate(all="ignore"):
        basis = float_matrices(codebook.basis)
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


def _filled(pattern: Flags) -> Flags:
    """With the entries that elimination makes non-zero."""
    for i in range(len(pattern)):
        below = i + 1 + np.flatnonzero(pattern[i, i + 1 : -1])
        pattern[below] |= pattern[i]
    return np.triu(pattern)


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
    pattern = counts.reshape(levels, levels + 1) > 0
    pattern[:, -1] = True
    np.fill_diagonal(pattern, True)
    pattern = _filled(pattern)
    operations = 2 * receive + 2 * slots + antennas**2 + 2 * antennas * slots + 3 * levels + 48
    # With too few equations, a larger shift lets the top levels prune. Any shift keeps the minimiser.
    underdetermined = 2 * min(receive, antennas) * slots < levels
    relative_shift = 0.02 / antennas if underdetermined else 64 * levels * operations * UNIT_ROUNDOFF
    shift = float(relative_shift * norms.max() ** 2)
    slack = alphabet.largest**2 - alphabet.values**2
    quick = codebook.constellation.levels is not None and max(levels, alphabet.free) <= _MOST_FOR_QUICK_SEARCH
    lane_bits = (max(WIDTH, alphabet.free) - 1).bit_length()
    padding = [np.nan] * (2**lane_bits - alphabet.free)
    return Plan(
        offsets=np.concatenate([[0], np.cumsum(counts)]).astype(np.uint64),
        features=np.concatenate(features).astype(np.int64),
        weights=np.concatenate(weights),
        feature_count=antennas * (antennas + 2 * slots),
        pattern=pattern,
        entries=np.flatnonzero(pattern).astype(np.uint64),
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
        error_factor=4 * operations * UNIT_ROUNDOFF,
        exponent=exponent,
    )
