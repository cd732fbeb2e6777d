"""The result of `curve`, and its parts."""

from __future__ import annotations

import csv
import io

from proofs.decoding.stopping import Cause
from proofs.evidence import Evidence
from proofs.results import Record, Result, record, witness

ML = "ml"
_TITLES = "name snr frames frame_errors bit_errors fer ber fer_low fer_high ber_low ber_high loss_db".split()


@record
class CurvePoint(Record):
    """The errors in so many `frames` at one `snr`, their rates, and 95% intervals [low, high] for those.

    `is_complete` is false if time ran out before there were as many frame errors as were asked for. The
    figures on bits are None without labels, and the rates are None without frames. For a user's decoder,
    `loss_db` is how much less SNR ML needs for the same error rate, if its curve reaches that rate.

    >>> from proofs import curve
    >>> point = curve("alamouti", "qpsk", receive=1, snr=[10], errors=50).curves[0].points[0]
    >>> point.frame_errors, point.ber_interval[0] < point.ber < point.ber_interval[1]
    (50, True)
    """

    snr: float
    frames: int
    frame_errors: int
    bit_errors: int | None
    fer: float | None
    ber: float | None
    fer_interval: list[float]
    ber_interval: list[float] | None
    is_complete: bool
    loss_db: float | None = None


@record
class Curve(Record):
    """One `code` under one `decoder`, which is "ml" or the name of a user's.

    `loss_db` is that of the last of its `points` that has one.

    >>> from proofs import curve
    >>> found = curve("alamouti", "qpsk", receive=1, snr="0:5:10", errors=10).curves[0]
    >>> found.name, [point.snr for point in found.points]
    ('alamouti', [0.0, 5.0, 10.0])
    """

    name: str
    code: str
    decoder: str
    points: list[CurvePoint]
    loss_db: float | None = None


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts as a formula does."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


@record
class Curves(Result):
    """Error rates from random frames, as `curve` found. They are estimates, so it has no truth value.

    A point stops at `errors` frame errors. `stopped` is set only if the run was interrupted, or if the time
    limit left a point without a frame. `notes` lists the choices made in reading.

    >>> from proofs import curve
    >>> curve(["silver", "golden"], "qpsk", receive=2, snr="0:2:4", errors=10)
    <error rates of silver, golden at 3 SNRs>
    """

    curves: list[Curve]
    constellation: str
    receive: int
    errors: int
    seed: int
    stopped: Cause | None
    rests_on: str
    notes: list[str]
    may_be_rounded: bool
    recognized: bool
    evidence: Evidence = witness(default=Evidence())

    def __repr__(self) -> str:
        names = ", ".join(each.name for each in self.curves)
        return f"<error rates of {names} at {len(self.curves[0].points)} SNRs>"

    def csv(self) -> str:
        """A line for each point, as --output writes it. What is not known is empty."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(_TITLES)
        for each in self.curves:
            for point in each.points:
                counts = point.frames, point.frame_errors, point.bit_errors
                intervals = *point.fer_interval, *(point.ber_interval or (None, None))
                writer.writerow(
                    [_as_text(each.name), point.snr, *counts, point.fer, point.ber, *intervals, point.loss_db]
                )
        return text.getvalue()
