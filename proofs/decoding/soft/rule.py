"""Which LLRs are meant, and how near to them a detector has to come."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algebra.values import Value
from proofs.decoding.arrays import Digits, Flags, Floats, Indices
from proofs.decoding.codebook import Codebook
from proofs.decoding.verdicts import SoftKind

DEFAULT_LLR_TOLERANCE = 0.001
# How near to the right LLRs those are that we give out, in the sense of the tolerance.
ACCURACY = 1e-6


@dataclass(frozen=True, eq=False)
class SoftRule(Value):
    """Plain numbers, so that it can travel to a cluster.

    `points` has the alphabet's digits for each label. The bits of a frame are numbered symbol by symbol, each
    with its most significant bit first, and column j of the user's LLRs holds bit `columns[j]`.
    """

    kind: SoftKind
    points: tuple[tuple[int, ...], ...]
    columns: tuple[int, ...]
    positive_bit: int
    clip: float = math.inf
    tolerance: float = DEFAULT_LLR_TOLERANCE

    def _key(self) -> tuple[object, ...]:
        return self.kind, self.points, self.columns, self.positive_bit, self.clip, self.tolerance

    @property
    def bits_per_point(self) -> int:
        return len(self.points).bit_length() - 1

    @cached_property
    def point_digits(self) -> Digits:
        return np.array(self.points, np.int16)

    @cached_property
    def label_bits(self) -> Flags:
        """A row for each label, with its most significant bit first."""
        places = np.arange(self.bits_per_point)[::-1]
        return (np.arange(len(self.points))[:, None] >> places & 1).astype(bool)

    @property
    def sign(self) -> int:
        """What turns the logarithm of P(bit = 1)/P(bit = 0) into the user's LLR."""
        return 1 if self.positive_bit else -1

    def hard_decisions(self, llrs: Floats) -> Digits:
        """The codewords that the signs of a user's LLRs stand for."""
        bits = np.empty(llrs.shape, np.intp)
        bits[:, list(self.columns)] = self.sign * llrs > 0
        labels = bits.reshape(len(llrs), -1, self.bits_per_point) @ (
            1 << np.arange(self.bits_per_point)[::-1]
        )
        return self.point_digits[labels].reshape(len(llrs), -1)


def digits_in_order(codebook: Codebook, order: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """The digits of the constellation's points at these places."""
    return tuple(codebook.alphabet.digits_of_place[place] for place in order)


def labels_of(table: Digits, digits: Digits) -> Indices:
    """For rows of digits, the place of each point in the table."""
    weights = (int(table.max()) + 1) ** np.arange(table.shape[1])
    keys = table @ weights
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], digits.reshape(len(digits), -1, len(weights)) @ weights)]
