"""A certifier that takes frames as they come and keeps totals."""

from __future__ import annotations

from collections.abc import Collection

from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import InputError, UndecidedError
from algebra.loading import CodeSource, ConstellationSource
from algebra.rings.base import NumberLike
from proofs.decoding.arrays import Points
from proofs.decoding.input.decisions import LabelSource
from proofs.decoding.input.frames import ArraySource
from proofs.decoding.input.layouts import NamedAxes
from proofs.decoding.judge import Judge, JudgeOptions
from proofs.decoding.ledger import Ledger
from proofs.decoding.stopping import stoppable
from proofs.decoding.totals.certification import Certification, FrameVerdicts


class CertifierOptions(JudgeOptions, total=False):
    """The keywords of `Certifier`, which `certify` and `certify_files` take too."""

    keep: Collection[int] | None


class Certifier:
    """Proves or refutes that decisions minimise |Y - HX|^2 over the whole codebook, inside a simulation loop.

    - `scale` multiplies the points ("unit" gives unit mean energy) and `gain` the codeword; both are exact.
    - `decisions` is "points", "indices" or "bits". The last two need `labels`: a `Labelling`, a file of the
      points in label order, or anything that `Constellation.labelling` takes. Indices need an `index_base`.
    - `axes` names an array's axes, as in {"H": "frame,tx,rx"}, and `conjugate` the arrays to conjugate.
    - `workers` counts the threads, one for each core by default. `scheduler` is a Dask cluster's address.
    - `time_limit` bounds the search for one frame. `keep` lists the frames that a certificate will hold.

    A certifier is a running total, so it equals only itself. A pickled one goes on from the same totals.

    >>> certifier = Certifier("mimo-1", "qpsk")
    >>> certifier.add([[1]], [[0.9 + 2j]], [1 + 1j]).is_ml.tolist()
    [True]
    >>> certifier.decode([[1]], [[-3 + 1j]]).tolist()
    [[(-1+1j)]]
    >>> certifier.report()
    <1 frames: 1 ML, 0 tied, 0 not ML, 0 undecided>
    """

    def __init__(
        self,
        code: CodeSource,
        constellation: ConstellationSource,
        *,
        scale: NumberLike = 1,
        gain: NumberLike = 1,
        decisions: str = "points",
        index_base: int | None = None,
        labels: LabelSource | None = None,
        axes: NamedAxes | None = None,
        conjugate: Collection[str] = (),
        workers: int | None = None,
        scheduler: str | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        keep: Collection[int] | None = None,
    ) -> None:
        self._judge = Judge(
            code,
            constellation,
            scale=scale,
            gain=gain,
            decisions=decisions,
            index_base=index_base,
            labels=labels,
            axes=axes,
            conjugate=conjugate,
            workers=workers,
            scheduler=scheduler,
            time_limit=time_limit,
        )
        self._ledger = Ledger(self._judge, keep)

    def add(
        self, H: ArraySource, Y: ArraySource, s_hat: ArraySource, s_tx: ArraySource | None = None
    ) -> FrameVerdicts:
        """Certify a batch or a single frame, and add it to the totals. On Ctrl-C none of it is added.

        H is the channel, Y what was received and s_hat the decisions. The sent symbols s_tx give error rates.
        """
        if s_hat is None:
            raise InputError("there are no decisions.", "Call decode for ML decisions.")
        frames = self._judge.reader.in_memory(H, Y, s_hat, s_tx)
        with stoppable():
            outcomes = self._ledger.add_all(self._ledger.chunks(frames))
        return FrameVerdicts(self._judge.codebook, outcomes)

    def decode(self, H: ArraySource, Y: ArraySource) -> Points:
        """Proved ML decisions as scaled points, one row for each frame. The totals do not change."""
        frames = self._judge.reader.in_memory(H, Y)
        with stoppable():
            results = self._judge.whole(self._judge.chunks(frames))
        outcomes = [judged.outcome for _, judged in results]
        reasons = [reason for outcome in outcomes for reason in outcome.reasons.values()]
        if reasons:
            raise UndecidedError(f"{len(reasons)} of the frames cannot be decoded: {reasons[0]}.")
        return FrameVerdicts(self._judge.codebook, outcomes).s_ml

    def report(self) -> Certification:
        """The totals so far."""
        with stoppable():
            return self._ledger.report()
