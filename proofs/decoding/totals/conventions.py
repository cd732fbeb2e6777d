"""Whether another convention explains decisions that are not ML. Hints rest on a sample and prove nothing."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from proofs.decoding.arrays import Complexes, Digits
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.passes import first_pass, float_parts
from proofs.decoding.totals.certification import Hint
from proofs.decoding.totals.scales import factors_near
from proofs.decoding.totals.tally import Tally
from proofs.decoding.verdicts import Verdict

_SAMPLE_BUDGET = 2000
_FEWEST_FRAMES = 8
_FRAMES_TO_CHOOSE_A_READING = 200

# Each is one command-line option with its value.
Options = tuple[str, ...]


@dataclass(frozen=True)
class _Reading:
    """The sampled frames as they would be with some more options."""

    options: Options
    channels: Complexes
    received: Complexes
    digits: Digits
    transposed: bool = False

    def first(self, count: int) -> _Reading:
        return replace(
            self, channels=self.channels[:count], received=self.received[:count], digits=self.digits[:count]
        )


class _Fit(NamedTuple):
    """The complex gain that best maps HX to Y, and the share of Y's energy that it leaves."""

    gain: complex
    residue: float


class _Candidate(NamedTuple):
    """The `penalty`, in frames, lets a simple explanation win over one that is slightly better."""

    options: Options
    failures: int
    penalty: float


def _swapped(layout: Mapping[str, str], name: str, first: str, second: str) -> str:
    exchange = {first: second, second: first}
    axes = layout.get(name, f"frame,{first},{second}").split(",")
    return f"--axes {name}={','.join(exchange.get(axis, axis) for axis in axes)}"


def _switched(option: str, is_given: bool) -> str:
    return f"(without {option})" if is_given else option


def _variants(matrices: Complexes, swap: str, conjugate: str) -> list[tuple[Options, Complexes]]:
    """The matrices as they are, transposed if they are square, and the conjugates of those."""
    variants: list[tuple[Options, Complexes]] = [((), matrices)]
    _, rows, columns = matrices.shape
    if rows == columns > 1:
        variants.append(((swap,), matrices.swapaxes(1, 2)))
    return variants + [((*options, conjugate), each.conj()) for options, each in variants]


def _readings(
    engine: Engine, plain: _Reading, layout: Mapping[str, str], conjugated: Collection[str]
) -> Iterator[_Reading]:
    conjugate = {name: _switched(f"--conjugate {name}", name in conjugated) for name in ("H", "Y", "s_hat")}
    _, receive, antennas = plain.channels.shape
    slots = plain.received.shape[2]

    codes: list[tuple[Options, bool]] = [((), False)]
    if antennas == slots > 1:
        codes.append(((_switched("--transpose", engine.codebook.code.description.is_transposed),), True))
    channels = _variants(plain.channels, _swapped(layout, "H", "rx", "tx"), conjugate["H"])
    received = _variants(plain.received, _swapped(layout, "Y", "rx", "slot"), conjugate["Y"])
    decisions: list[tuple[Options, Digits]] = [((), plain.digits)]
    mirrored = engine.digits_of(engine.codebook.symbols_of(plain.digits).conj(), receive)
    if mirrored.min() >= 0:
        decisions.append(((conjugate["s_hat"],), mirrored))

    for choice in itertools.product(codes, channels, received, decisions):
        (of_code, transposed), (of_h, h), (of_y, y), (of_decisions, digits) = choice
        yield _Reading(of_code + of_h + of_y + of_decisions, h, y, digits, transposed)


def _fit(reading: _Reading, codebook: Codebook, basis: Complexes) -> _Fit:
    if reading.transposed:
        basis = basis.swapaxes(1, 2)
    signal = reading.channels @ np.tensordot(codebook.alphabet.values[reading.digits], basis, 1)
    gain = np.vdot(signal, reading.received) / np.vdot(signal, signal)
    left = np.linalg.norm(reading.received - gain * signal) / np.linalg.norm(reading.received)
    return _Fit(complex(gain), float(left) ** 2)


def _simplest_good_fit(readings: Iterator[_Reading], codebook: Codebook, basis: Complexes) -> Options:
    residues = {reading.options: _fit(reading, codebook, basis).residue for reading in readings}
    least = min(residues.values())
    return min((options for options, residue in residues.items() if not residue > least * 1.001), key=len)


def _failures(engine: Engine, reading: _Reading, gain: complex) -> int:
    channels, received = float_parts(reading.channels * gain), float_parts(reading.received)
    gaps = first_pass(engine.plan(received.shape[1]), channels, received, reading.digits, _SAMPLE_BUDGET).gap
    return int(np.sum(gaps > 1e-9 * (received**2).sum(axis=(1, 2))))


def _candidates(engine: Engine, reading: _Reading, gain: complex, before: int) -> Iterator[_Candidate]:
    """The reading by itself, and with each gain that is near the fitted one."""
    current = complex(engine.codebook.gain)
    if reading.transposed:
        engine = Engine(engine.codebook.transposed(), None)
    if reading.options:
        yield _Candidate(reading.options, _failures(engine, reading, 1), 0.0)
    if abs(gain - 1) <= 0.04:
        return
    for rank, factor in enumerate(factors_near(gain * current)):
        flag = f"--gain={factor.text}" if factor.text.startswith("-") else f"--gain {factor.text}"
        penalty = 1.0 + rank
        if factor.is_decimal:
            penalty += 3 + before / 20
        yield _Candidate(
            (*reading.options, flag), _failures(engine, reading, factor.value / current), penalty
        )


def _plain_reading(tally: Tally) -> _Reading | None:
    """The sample's decided frames that have as many receive antennas as its first, if they are enough."""
    if not tally.samples:
        return None
    receive = tally.samples[0].received.shape[1]
    samples = [sample for sample in tally.samples if sample.received.shape[1] == receive]
    channels = np.concatenate([sample.channels for sample in samples])
    received = np.concatenate([sample.received for sample in samples])
    digits = np.concatenate([sample.digits for sample in samples])
    verdicts = np.concatenate([sample.verdicts for sample in samples])
    usable = (digits[:, 0] >= 0) & (verdicts != Verdict.UNDECIDED)
    if usable.sum() < _FEWEST_FRAMES:
        return None
    return _Reading((), channels[usable].astype(complex), received[usable].astype(complex), digits[usable])


def explain(engine: Engine, tally: Tally, conjugated: Collection[str]) -> list[Hint]:
    """The options under which clearly fewer sampled frames fail, if there are any."""
    plain = _plain_reading(tally)
    if plain is None or engine.plan(plain.received.shape[1]).exponent:
        return []
    codebook = engine.codebook
    layout = tally.layouts[0]
    basis = np.array([matrix.to_numpy() for matrix in codebook.basis])
    with np.errstate(all="ignore"):
        brief_readings = _readings(engine, plain.first(_FRAMES_TO_CHOOSE_A_READING), layout, conjugated)
        options = _simplest_good_fit(brief_readings, codebook, basis)
        readings = _readings(engine, plain, layout, conjugated)
        reading = next((each for each in readings if each.options == options), None)
        # Conjugating may lead out of the constellation only in the later frames.
        if reading is None:
            return []
        gain, residue = _fit(reading, codebook, basis)
        if not (1e-300 < np.abs(gain * complex(codebook.gain)) < 1e300 and residue < 0.75):
            return []
        before = _failures(engine, plain, 1)
        candidates = list(_candidates(engine, reading, gain, before))
    if not candidates:
        return []
    best = min(candidates, key=lambda candidate: candidate.failures + candidate.penalty)
    if before - best.failures <= 1.5 * np.sqrt(before):
        return []
    return [Hint(" ".join(best.options), len(plain.digits), before, best.failures)]
