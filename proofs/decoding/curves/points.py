"""The frames of one code at one SNR, until each decoder has made enough errors."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from algebra.codes.labellings import Labelling
from algebra.errors import InputError, at
from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Digits, Indices
from proofs.decoding.curves.counts import ErrorCounter
from proofs.decoding.curves.results import ML
from proofs.decoding.input.frames import Chunk
from proofs.decoding.judge import Judge
from proofs.decoding.rayleigh import RayleighChannel, Sent
from proofs.decoding.soft.rule import digits_in_order, labels_of
from proofs.decoding.stopping import check_stop

# From a batch of H and Y to its decisions. It is also given N0 if it has a parameter `noise`.
Decoder: TypeAlias = Callable[..., ArrayLike]
UNNAMED = "decoder"
_FIRST_BATCH = 64


def _signature(decoder: Decoder) -> inspect.Signature | None:
    """A compiled function may not have one."""
    with suppress(ValueError, TypeError):
        return inspect.signature(decoder)
    return None


def _keywords(decoder: Decoder, noise: float) -> dict[str, float]:
    signature = _signature(decoder)
    return {"noise": noise} if signature and "noise" in signature.parameters else {}


def fits_signature(decoder: Decoder) -> bool:
    """Whether it can be called as we call it. A function without a signature gets its chance."""
    signature = _signature(decoder)
    if signature is None:
        return callable(decoder)
    try:
        signature.bind("H", "Y", **_keywords(decoder, noise=1.0))
    except TypeError:
        return False
    return True


class Trial:
    """One code with its decoders. They all get the same frames."""

    def __init__(self, judge: Judge, labelling: Labelling | None, decoders: Mapping[str, Decoder]) -> None:
        self.judge = judge
        self.decoders = decoders
        codebook = judge.codebook
        self.bits = 0 if labelling is None else codebook.symbols * labelling.bits_per_point
        self._table = (
            None if labelling is None else np.array(digits_in_order(codebook, labelling.order), np.int16)
        )

    def _errors(self, decided: Digits, sent: Digits) -> Indices:
        """Each frame's wrong bits, or 1 for a wrong frame if there are no labels."""
        errors = (decided != sent).any(axis=1).astype(np.intp)
        wrong = np.flatnonzero(errors)
        if self._table is not None and len(wrong):
            differences = labels_of(self._table, decided[wrong]) ^ labels_of(self._table, sent[wrong])
            errors[wrong] = np.bitwise_count(differences).sum(axis=1)
        return errors

    def _count_ml(self, sent: Sent, counter: ErrorCounter) -> None:
        # The sent symbols only give each search its first radius.
        frames = self.judge.reader.in_memory(sent.H, sent.Y, sent.s_tx)
        start = 0
        with closing(self.judge.ml_digits(frames)) as decisions:
            for digits in decisions:
                counter.add(self._errors(digits, sent.digits[start : start + len(digits)]))
                start += len(digits)

    def _decisions(self, name: str, sent: Sent, noise: float) -> Digits:
        decoder = self.decoders[name]
        answer = decoder(sent.H.copy(), sent.Y.copy(), **_keywords(decoder, noise))
        with at("the decoder" if name == UNNAMED else f"the decoder {name}"):
            if answer is None:
                raise InputError("it returned nothing.", "It has to return a row of points for each frame.")
            frames = self.judge.reader.in_memory(sent.H, sent.Y, answer)
            symbols = np.concatenate([_symbols(chunk) for chunk in self.judge.chunks(frames)])
            digits = self.judge.engine.digits_of(symbols, sent.Y.shape[1])
            if digits.min() < 0:
                book = self.judge.codebook
                raise InputError(
                    f"its decisions are not points of {book.constellation.name} at scale {book.scale}."
                )
        return digits

    def count(
        self, channel: RayleighChannel, counters: Mapping[str, ErrorCounter], on_batch: Callable[[], None]
    ) -> None:
        """The batches grow in a fixed way, so that a seed always gives the same frames."""
        size = _FIRST_BATCH
        while not all(counter.is_complete for counter in counters.values()):
            check_stop()
            sent = channel.draw(min(size, channel.largest_batch))
            size = 2 * len(sent.Y)
            if not counters[ML].is_complete:
                self._count_ml(sent, counters[ML])
            for name in self.decoders:
                if not counters[name].is_complete:
                    check_stop()
                    counters[name].add(
                        self._errors(self._decisions(name, sent, channel.deviation**2), sent.digits)
                    )
            on_batch()


def _symbols(chunk: Chunk) -> Numbers:
    assert chunk.s_hat is not None
    return chunk.s_hat
