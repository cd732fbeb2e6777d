"""The parts of a `Certification` that speak of LLRs."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from algebra.formats.arrays.stored import Numbers
from algebra.values import Value
from proofs.decoding.arrays import Flags, Floats, content_key
from proofs.decoding.verdicts import SoftKind
from proofs.results import Record, record


@record
class WorstLlr(Record):
    """The LLR that is furthest off, beside max(1, |right|). `given` or `right` is None if no float holds it.

    >>> from proofs import certify
    >>> soft = {"soft": "max-log", "noise": 0.25, "labels": [1, -1], "positive_bit": 0}
    >>> certify("mimo-1", [[1]], [0.5, -1], llr=[8, -8], constellation="bpsk", **soft).worst_llr
    WorstLlr(frame=1, bit=0, given=-8.0, right=-1...)
    """

    frame: int
    bit: int
    given: float | None
    right: float | None


@record
class LlrErrors(Record):
    """How far off a detector is, over the `bits` whose right LLR is known.

    `wrong_bits` are outside the tolerance, and `share` is their part of all. Of those, `sign_errors` have the
    opposite sign. `largest_error` and `mean_error` are of |given - right|, where that is finite.

    >>> from proofs import certify
    >>> soft = {"soft": "max-log", "noise": 0.25, "labels": [1, -1], "positive_bit": 0}
    >>> errors = certify("mimo-1", [[1]], [0.5, -1], llr=[8, 4], constellation="bpsk", **soft).llr_errors
    >>> errors.share, errors.sign_errors, round(errors.largest_error)
    (0.5, 1, 20)
    """

    bits: int
    wrong_bits: int
    share: float
    sign_errors: int
    largest_error: float
    mean_error: float


@record
class SoftOutput(Record):
    """Which LLRs were meant: their `kind`, sign and `clip`, and the `tolerance` for given ones.

    >>> from proofs import Certifier
    >>> Certifier("mimo-1", "qpsk", soft="log-map", labels="sionna", positive_bit=1).report().soft
    SoftOutput(kind='log-map', positive_bit=1, clip=None, tolerance=0.001)
    """

    kind: SoftKind
    positive_bit: int
    clip: float | None
    tolerance: float


@dataclass(frozen=True, eq=False)
class KeptLlrs(Value):
    """A frame that a certificate can hold: its `given` LLRs, the `right` ones, and which are `wrong`."""

    index: int
    channel: Numbers
    received: Numbers
    noise: float
    given: Floats
    right: Floats
    wrong: Flags

    def _key(self) -> tuple[Hashable, ...]:
        return (
            self.index,
            self.noise,
            *map(content_key, (self.channel, self.received, self.given, self.wrong)),
        )
