"""Frames over a Rayleigh channel, with decisions, for trying out `certify`."""

from __future__ import annotations

import logging
import math
import numbers
import os
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from typing import Any

import numpy as np

from algebra.deadline import OutOfTimeError, time_limited
from algebra.errors import InputError, UndecidedError, quoted, whole_number
from algebra.expressions.limits import RECEIVE
from proofs.decoding.certifier import Certifier
from proofs.decoding.codebook import Codebook
from proofs.decoding.running.saving import Arrays, GrowingFile
from proofs.decoding.search.filter.plan import float_matrices
from proofs.decoding.stopping import (
    Cause,
    abandonable,
    check_stop,
    reporting,
    stoppable,
    stopping_cause,
)
from proofs.decoding.totals.certification import FrameVerdicts, reading_notes

_LOG = logging.getLogger(__name__)
_BATCH_NUMBERS = 1 << 20
_DISTANCES_AT_ONCE = 1 << 22


class Simulation(dict[str, Any]):
    """The arrays by name. `stopped` says why there are fewer `frames` than were asked for, if there are."""

    frames: int
    stopped: Cause | None
    notes: list[str]
    may_be_rounded: bool


def _gaussian(generator: Any, *shape: int) -> Any:
    return generator.standard_normal((*shape, 2)).view(complex)[..., 0] / math.sqrt(2)


def _zero_forcing(codebook: Codebook, basis: Any, channels: Any, received: Any) -> Any:
    """Least squares over the reals, then the nearest point."""
    columns = (channels[:, None] @ basis).reshape(len(channels), len(basis), -1).view(float)
    target = (
        np.ascontiguousarray(received).reshape(len(received), -1, 1).view(float).reshape(len(received), -1, 1)
    )
    estimate = (np.linalg.pinv(columns.swapaxes(1, 2)) @ target)[..., 0]
    alphabet = codebook.alphabet
    estimate = estimate[:, 0::2] + 1j * estimate[:, 1::2] if alphabet.width == 2 else estimate
    points = alphabet.points
    nearest = abs(estimate[..., None] - points).argmin(axis=-1)
    return codebook.symbols_of(alphabet.point_digits[nearest].reshape(len(nearest), -1))


def _drawn(
    codebook: Codebook, basis: Any, receive: int, snr: float, frames: int, seed: int
) -> Iterator[Arrays]:
    """The size of a batch decides which frames a seed gives."""
    alphabet, generator = codebook.alphabet, np.random.default_rng(seed)
    _, antennas, slots = basis.shape
    coordinates = alphabet.values[alphabet.point_digits]
    mean, spread = coordinates.mean(axis=0), np.atleast_2d(np.cov(coordinates.T, bias=True))
    blocks = basis.reshape(codebook.symbols, alphabet.width, -1)
    energy = np.einsum("ab,kax,kbx->", spread, blocks, blocks.conj()).real + np.sum(
        abs(np.einsum("a,kax->x", mean, blocks)) ** 2
    )
    deviation = math.sqrt(energy / slots) * 10 ** (-snr / 20)
    step = max(1, _BATCH_NUMBERS // (receive * (antennas + slots * len(basis))))
    for start in range(0, frames, step):
        count = min(step, frames - start)
        digits = alphabet.point_digits[
            generator.integers(len(coordinates), size=(count, codebook.symbols))
        ].reshape(count, -1)
        channels = _gaussian(generator, count, receive, antennas)
        received = channels @ np.tensordot(alphabet.values[digits], basis, 1) + deviation * _gaussian(
            generator, count, receive, slots
        )
        yield {"H": channels, "Y": received, "s_tx": codebook.symbols_of(digits)}


def _zf_decisions(codebook: Codebook, basis: Any, batch: Arrays) -> Iterator[Any]:
    step = max(1, _DISTANCES_AT_ONCE // (codebook.symbols * len(codebook.alphabet.point_digits)))
    for start in range(0, len(batch["Y"]), step):
        check_stop()
        part = slice(start, start + step)
        yield abandonable(partial(_zero_forcing, codebook, basis, batch["H"][part], batch["Y"][part]))


def _ml_decisions(certifier: Certifier, batch: Arrays) -> Iterator[Any]:
    """Up to the first frame that a stop leaves open. Keeping later ones would favour the easy frames."""
    chunks = certifier._pieces(certifier._in_memory(H=batch["H"], Y=batch["Y"]))
    with closing(certifier._judged(chunks)) as results:
        for _, judged in results:
            reasons = judged.outcome.reasons
            if reasons and not judged.outcome.cut_short:
                raise UndecidedError(f"a frame cannot be decoded: {reasons[min(reasons)]}.")
            yield FrameVerdicts(certifier._codebook, [judged.outcome]).s_ml[: min(reasons, default=None)]
            if reasons:
                return


def _check_snr(snr: object) -> None:
    if not isinstance(snr, numbers.Real) or not -1000 < float(snr) <= math.inf:
        raise InputError(f"{quoted(snr)} is not a signal-to-noise ratio in dB.")


class SimulationRun:
    """The steps of `simulate`. `generate` and `save` belong inside `stoppable`."""

    def __init__(
        self,
        code: Any,
        constellation: Any,
        *,
        receive: int,
        snr: float,
        frames: int,
        seed: int,
        decoder: str,
        output: str | os.PathLike[str] | None,
        **options: Any,
    ) -> None:
        RECEIVE.enforce(whole_number(receive, "the number of receive antennas", least=1), str(receive))
        if decoder not in ("ml", "zf"):
            raise InputError(f"{quoted(decoder)} is not a decoder.", "Use ml or zf.")
        _check_snr(snr)
        self._receive, self._snr, self._decoder = receive, snr, decoder
        self._frames = whole_number(frames, "the number of frames", least=1)
        self._seed = whole_number(seed, "the seed")
        self.output = None if output is None else GrowingFile(output, [code, constellation])
        self._certifier = Certifier(code, constellation, time_limit=None, **options)
        self._certifier._engine.in_order = True

    def _finished(self) -> Iterator[Arrays]:
        """The frames with their decisions, in order, until the run stops."""
        codebook = self._certifier._codebook
        with suppress(OutOfTimeError):
            basis = float_matrices(codebook.basis)
            for batch in _drawn(codebook, basis, self._receive, self._snr, self._frames, self._seed):
                decisions = (
                    _ml_decisions(self._certifier, batch)
                    if self._decoder == "ml"
                    else _zf_decisions(codebook, basis, batch)
                )
                start = 0
                for decided in filter(len, decisions):
                    part = slice(start, start + len(decided))
                    yield {
                        "H": batch["H"][part],
                        "Y": batch["Y"][part],
                        "s_hat": decided,
                        "s_tx": batch["s_tx"][part],
                    }
                    start = part.stop
                if start < len(batch["Y"]):
                    return
                check_stop()

    def _no_frames(self) -> Arrays:
        codebook = self._certifier._codebook
        antennas, slots = codebook.basis[0].shape
        symbols = codebook.symbols_of(np.empty((0, codebook.levels), np.int16))
        channels, received = (np.empty((0, self._receive, size), np.complex128) for size in (antennas, slots))
        return {"H": channels, "Y": received, "s_hat": symbols, "s_tx": symbols}

    def generate(self) -> Simulation:
        """With an output, the result holds no arrays."""
        result, parts = Simulation(), [self._no_frames()]
        result.frames = 0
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
        codebook = self._certifier._codebook
        result.stopped = None if result.frames == self._frames else stopping_cause()
        result.notes, result.may_be_rounded = reading_notes(codebook), codebook.code.may_be_rounded
        return result

    def save(self) -> None:
        if self.output is not None:
            self.output.save({})

    def close(self) -> None:
        if self.output is not None:
            self.output.close()


def simulate(
    code: Any,
    constellation: Any,
    *,
    receive: int,
    snr: float,
    frames: int,
    seed: int = 0,
    decoder: str = "ml",
    scale: Any = 1,
    gain: Any = 1,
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
