"""A certifier that takes frames as they come and keeps totals."""

from __future__ import annotations

from collections.abc import Collection

from algebra.codes.symbol_lists import SymbolOrder
from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import UndecidedError
from algebra.loading import CodeSource, ConstellationSource
from algebra.rings.base import NumberLike
from proofs.decoding.arrays import Points
from proofs.decoding.input.decisions import BitOrder, LabelSource
from proofs.decoding.input.frames import ArraySource
from proofs.decoding.input.layouts import NamedAxes
from proofs.decoding.input.numbers import NoiseSource
from proofs.decoding.judge import Judge, JudgeOptions
from proofs.decoding.ledger import Ledger
from proofs.decoding.stopping import stoppable
from proofs.decoding.totals.certification import Certification, FrameVerdicts, frame_verdicts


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
    - `order` lists the symbols as the decisions have them, and `bit_order` the bits of each, as "lsb-first".
    - With `allow_gap`, a decision passes if its metric is within that much of the least.
    - `soft` is "max-log" or "log-map", to check LLRs. It needs `labels`, the `positive_bit` for which an LLR
      is positive, and the `noise`: the variance N0 of one complex entry, or an array of one for each frame.
      An LLR times `llr_scale` is right if it is within `llr_tolerance` times max(1, |right|) of the right
      one, which is clipped at `clip`.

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
        order: SymbolOrder | None = None,
        bit_order: BitOrder | None = None,
        allow_gap: NumberLike | None = None,
        soft: str | None = None,
        noise: NoiseSource | None = None,
        positive_bit: int | None = None,
        clip: NumberLike | None = None,
        llr_tolerance: NumberLike | None = None,
        llr_scale: NumberLike | None = None,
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
            order=order,
            bit_order=bit_order,
            allow_gap=allow_gap,
            soft=soft,
            noise=noise,
            positive_bit=positive_bit,
            clip=clip,
            llr_tolerance=llr_tolerance,
            llr_scale=llr_scale,
        )
        self._ledger = Ledger(self._judge, keep)

    def add(
        self,
        H: ArraySource,
        Y: ArraySource,
        s_hat: ArraySource | None = None,
        s_tx: ArraySource | None = None,
        *,
        llr: ArraySource | None = None,
        noise: NoiseSource | None = None,
        decode: bool = False,
    ) -> FrameVerdicts:
        """Certify a batch or a single frame, and add it to the totals. On Ctrl-C none of it is added.

        H is the channel, Y what was received and s_hat the decisions. The sent symbols s_tx give error rates.
        With `soft`, `llr` has the LLRs, and `noise` may give this batch an N0 of its own. With `decode`,
        nothing is checked, and the result has the ML decisions and the right LLRs.

        >>> certifier = Certifier("mimo-1", "bpsk", soft="max-log", labels=[1, -1], positive_bit=0)
        >>> certifier.add([[1]], [0.5, -1], noise=0.25, decode=True).llr.round(6).tolist()
        [[8.0], [-16.0]]
        """
        frames = self._judge.given_frames(H, Y, s_hat, s_tx, llr, noise, decode)
        with stoppable():
            results = self._ledger.add_all(self._ledger.chunks(frames))
        return frame_verdicts(self._judge.codebook, self._judge.rule, results)

    def decode(self, H: ArraySource, Y: ArraySource) -> Points:
        """Proved ML decisions as scaled points, one row for each frame. The totals do not change."""
        frames = self._judge.reader.for_decoding(H, Y)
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
