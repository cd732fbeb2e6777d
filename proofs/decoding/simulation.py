"""Frames over a Rayleigh channel, with decisions, for trying out `certify`."""

from __future__ import annotations

import logging
import os
from collections.abc import Hashable, Iterator
from contextlib import closing, suppress
from functools import partial

import numpy as np

from algebra.deadline import OutOfTimeError, time_limited
from algebra.errors import InputError, quoted, whole_number
from algebra.loading import CodeSource, ConstellationSource
from algebra.rings.base import NumberLike
from proofs.decoding.arrays import Complexes, Points, content_key
from proofs.decoding.codebook import Codebook
from proofs.decoding.judge import Judge
from proofs.decoding.rayleigh import RayleighChannel, Sent, check_receive, check_snr
from proofs.decoding.running.saving import GrowingFile
from proofs.decoding.stopping import Cause, abandonable, check_stop, reporting, stoppable, stopping_cause
from proofs.decoding.totals.summary import reading_notes

_LOG = logging.getLogger(__name__)
_DISTANCES_AT_ONCE = 1 << 22


class Simulation(dict[str, Points]):
    """What `simulate` made: a dictionary of the arrays H, Y, s_hat and s_tx, as `np.savez(**...)` takes it.

    `stopped` says why there are fewer `frames` than were asked for, if there are. `notes` lists the choices
    made in reading, and `may_be_rounded` and `recognized` are those of the code. Two compare by content.

    >>> run = simulate("alamouti", "qpsk", receive=1, snr=10, frames=5)
    >>> run.frames, list(run)
    (5, ['H', 'Y', 's_hat', 's_tx'])
    """

    frames: int
    stopped: Cause | None
    notes: list[str]
    may_be_rounded: bool
    recognized: bool

    def _content(self) -> dict[str, Hashable]:
        return {name: content_key(array) for name, array in self.items()}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Simulation):
            return NotImplemented
        return vars(self) == vars(other) and self._content() == other._content()

    def __ne__(self, other: object) -> bool:
        # A dictionary has its own, which would ask arrays for their truth.
        return not self == other


def _zero_forcing(codebook: Codebook, basis: Complexes, channels: Complexes, received: Complexes) -> Points:
    """Least squares over the reals, then the nearest point."""
    frames = len(received)
    columns = (channels[:, None] @ basis).reshape(frames, len(basis), -1).view(float)
    target = np.ascontiguousarray(received).view(float).reshape(frames, -1, 1)
    estimate = (np.linalg.pinv(columns.swapaxes(1, 2)) @ target)[..., 0]
    alphabet = codebook.alphabet
    if alphabet.width == 2:
        estimate = estimate[:, 0::2] + 1j * estimate[:, 1::2]
    nearest = abs(estimate[..., None] - alphabet.points).argmin(axis=-1)
    return codebook.symbols_of(alphabet.point_digits[nearest].reshape(frames, -1))


def _zf_decisions(codebook: Codebook, basis: Complexes, sent: Sent) -> Iterator[Points]:
    step = max(1, _DISTANCES_AT_ONCE // (codebook.symbols * len(codebook.alphabet.point_digits)))
    for start in range(0, len(sent.Y), step):
        check_stop()
        part = slice(start, start + step)
        yield abandonable(partial(_zero_forcing, codebook, basis, sent.H[part], sent.Y[part]))


def _ml_decisions(judge: Judge, sent: Sent) -> Iterator[Points]:
    with closing(judge.ml_digits(judge.reader.in_memory(sent.H, sent.Y))) as decisions:
        yield from map(judge.codebook.symbols_of, decisions)


class SimulationRun:
    """The steps of `simulate`. `generate` and `save` belong inside `stoppable`."""

    def __init__(
        self,
        code: CodeSource,
        constellation: ConstellationSource,
        *,
        receive: int,
        snr: float,
        frames: int,
        seed: int,
        decoder: str,
        output: str | os.PathLike[str] | None,
        scale: NumberLike = 1,
        gain: NumberLike = 1,
        workers: int | None = None,
    ) -> None:
        check_receive(receive)
        if decoder not in ("ml", "zf"):
            raise InputError(f"{quoted(decoder)} is not a decoder.", "Use ml or zf.")
        check_snr(snr)
        self._receive = receive
        self._snr = snr
        self._decoder = decoder
        self._frames = whole_number(frames, "the number of frames", least=1)
        self._seed = whole_number(seed, "the seed")
        self.output = None if output is None else GrowingFile(output, [code, constellation])
        self._judge = Judge(code, constellation, scale=scale, gain=gain, workers=workers, time_limit=None)
        self._judge.engine.in_order = True

    def _decisions(self, basis: Complexes, sent: Sent) -> Iterator[Points]:
        if self._decoder == "ml":
            return _ml_decisions(self._judge, sent)
        return _zf_decisions(self._judge.codebook, basis, sent)

    def _finished(self) -> Iterator[dict[str, Points]]:
        """The frames with their decisions, in order, until the run stops."""
        codebook = self._judge.codebook
        with suppress(OutOfTimeError):
            basis = codebook.float_basis
            channel = RayleighChannel(codebook, self._receive, self._snr, np.random.default_rng(self._seed))
            for first in range(0, self._frames, channel.largest_batch):
                sent = channel.draw(min(channel.largest_batch, self._frames - first))
                start = 0
                for decided in filter(len, self._decisions(basis, sent)):
                    part = slice(start, start + len(decided))
                    yield {"H": sent.H[part], "Y": sent.Y[part], "s_hat": decided, "s_tx": sent.s_tx[part]}
                    start = part.stop
                if start < len(sent.Y):
                    return
                check_stop()

    def _no_frames(self) -> dict[str, Points]:
        codebook = self._judge.codebook
        antennas, slots = codebook.basis[0].shape
        symbols = codebook.symbols_of(np.empty((0, codebook.levels), np.int16))
        channels, received = (np.empty((0, self._receive, size), np.complex128) for size in (antennas, slots))
        return {"H": channels, "Y": received, "s_hat": symbols, "s_tx": symbols}

    def generate(self) -> Simulation:
        """With an output, the result holds no arrays."""
        result = Simulation()
        result.frames = 0
        parts = [self._no_frames()]
        for part in self._finished():
            result.frames += len(part["Y"])
            if self.output is None:
                parts.append(part)
                continue
            self.output.append(part)
            if self.output.failure:
                raise self.output.failure
        if self.output is None:
            result.update({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
        codebook = self._judge.codebook
        result.stopped = None if result.frames == self._frames else stopping_cause()
        result.notes = reading_notes(codebook)
        result.may_be_rounded = codebook.code.may_be_rounded
        result.recognized = codebook.code.recognized
        return result

    def save(self) -> None:
        if self.output is not None:
            self.output.save({})

    def close(self) -> None:
        if self.output is not None:
            self.output.close()


def simulate(
    code: CodeSource,
    constellation: ConstellationSource,
    *,
    receive: int,
    snr: float,
    frames: int,
    seed: int = 0,
    decoder: str = "ml",
    scale: NumberLike = 1,
    gain: NumberLike = 1,
    workers: int | None = None,
    output: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
) -> Simulation | None:
    """The arrays H, Y, s_hat and s_tx, or with `output` a file of them. The decoder is "ml" or "zf".

    H has independent entries of unit variance. `snr` is the mean of |HX|^2 over that of |N|^2, in dB.
    After `time_limit` seconds, or on Ctrl-C, the frames that are finished are kept: the first of those that
    the seed gives. A warning says how many they are, and the KeyboardInterrupt has them as its `report`.

    >>> simulate("alamouti", "qpsk", receive=1, snr=10, frames=5)["Y"].shape
    (5, 1, 2)
    """
    with time_limited(time_limit):
        run = SimulationRun(
            code,
            constellation,
            receive=receive,
            snr=snr,
            frames=frames,
            seed=seed,
            decoder=decoder,
            output=output,
            scale=scale,
            gain=gain,
            workers=workers,
        )
        with stoppable(), closing(run):
            result = run.generate()
            with reporting(result):
                run.save()
            if result.stopped:
                _LOG.warning(
                    "%d of %d frames are finished: %s.", result.frames, frames, result.stopped.reason
                )
    return result if output is None else None
