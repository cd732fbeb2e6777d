"""Random frames over a Rayleigh channel."""

from __future__ import annotations

import math
import numbers
from typing import NamedTuple

import numpy as np

from algebra.errors import InputError, quoted, whole_number
from algebra.expressions.limits import RECEIVE
from proofs.decoding.arrays import Complexes, Digits, Points
from proofs.decoding.codebook import Codebook

_BATCH_NUMBERS = 1 << 20


class Sent(NamedTuple):
    """Frames before any decision, with the sent symbols also as `digits`."""

    H: Complexes
    Y: Complexes
    s_tx: Points
    digits: Digits


def check_receive(receive: int) -> None:
    RECEIVE.enforce(whole_number(receive, "the number of receive antennas", least=1), str(receive))


def check_snr(snr: object) -> None:
    if not isinstance(snr, numbers.Real) or not -1000 < float(snr) <= math.inf:
        raise InputError(f"{quoted(snr)} is not a signal-to-noise ratio in dB.")


def _gaussian(generator: np.random.Generator, *shape: int) -> Complexes:
    return generator.standard_normal((*shape, 2)).view(complex)[..., 0] / math.sqrt(2)


def _mean_energy(codebook: Codebook, basis: Complexes) -> float:
    """The mean of |X|^2 over the codebook: what the symbols' spread gives, and what their mean does."""
    alphabet = codebook.alphabet
    coordinates = alphabet.values[alphabet.point_digits]
    mean = coordinates.mean(axis=0)
    spread = np.atleast_2d(np.cov(coordinates.T, bias=True))
    blocks = basis.reshape(codebook.symbols, alphabet.width, -1)
    of_spread = np.einsum("ab,kax,kbx->", spread, blocks, blocks.conj()).real
    of_mean = np.sum(abs(np.einsum("a,kax->x", mean, blocks)) ** 2)
    return of_spread + of_mean


class RayleighChannel:
    """The entries of H have variance 1. `snr` is the mean of |HX|^2 over that of |N|^2, in dB.

    Which frames a generator gives depends on how many are drawn at a time.
    """

    def __init__(self, codebook: Codebook, receive: int, snr: float, generator: np.random.Generator) -> None:
        self._codebook = codebook
        self._receive = receive
        self._generator = generator
        levels, antennas, slots = codebook.float_basis.shape
        self.deviation = math.sqrt(_mean_energy(codebook, codebook.float_basis) / slots) * 10 ** (-snr / 20)
        self.largest_batch = max(1, _BATCH_NUMBERS // (receive * (antennas + slots * levels)))

    def draw(self, count: int) -> Sent:
        codebook, generator = self._codebook, self._generator
        alphabet, basis = codebook.alphabet, codebook.float_basis
        _, antennas, slots = basis.shape
        points = generator.integers(len(alphabet.point_digits), size=(count, codebook.symbols))
        digits = alphabet.point_digits[points].reshape(count, -1)
        channels = _gaussian(generator, count, self._receive, antennas)
        received = channels @ np.tensordot(alphabet.values[digits], basis, 1)
        received += self.deviation * _gaussian(generator, count, self._receive, slots)
        return Sent(channels, received, codebook.symbols_of(digits), digits)
