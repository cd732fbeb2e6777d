"""Which decisions that are not ML are proved to be within a given gap of it."""

from __future__ import annotations

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Digits, Flags
from proofs.decoding.codebook import Codebook
from proofs.decoding.enclosures import Enclosure
from proofs.decoding.metrics import metric_enclosure
from proofs.decoding.search.exact import EXACT_LOCK, ExactFrame, fraction_of, sign_of
from proofs.decoding.stopping import holding


def within_gap(
    codebook: Codebook, channels: Numbers, received: Numbers, given: Digits, best: Digits, gap: float
) -> Flags:
    """Each frame has its own channel, and `best` holds proved minimisers."""
    own, least = (
        metric_enclosure(codebook.float_basis, channels, received, codebook.alphabet.nearest[digits])
        for digits in (given, best)
    )
    with np.errstate(all="ignore"):
        excess = Enclosure(own.middle - least.middle, own.radius + least.radius)
    zeros = np.zeros(len(given))
    is_within, is_beyond = excess.compare(zeros, Enclosure(zeros + 1.0, zeros), gap)
    for frame in np.flatnonzero(~(is_within | is_beyond)).tolist():
        with holding(EXACT_LOCK):
            exact_frame = ExactFrame(codebook, channels[frame], received[frame])
            difference = exact_frame.excess(given[frame].tolist(), best[frame].tolist())
            is_within[frame] = sign_of(difference - fraction_of(gap)) <= 0
    return is_within
