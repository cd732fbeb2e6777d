"""Whether a transpose, a conjugate or a gain explains decisions that are not ML."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Complexes, Digits
from proofs.decoding.codebook import Codebook
from proofs.decoding.hints.scales import factors_near
from proofs.decoding.metrics import products
from proofs.decoding.search.engine import Engine
from proofs.decoding.search.passes import first_pass, float_parts
from proofs.decoding.totals.certification import Hint, HintSubject

_SAMPLE_BUDGET = 2000
_SAME_GAIN = 0.04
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


def _renamed(layout: Mapping[str, str], name: str, meant: Mapping[str, str]) -> str:
    axes = layout.get(name, ",".join(["frame", *meant])).split(",")
    return f"--axes {name}={','.join(meant.get(axis, axis) for axis in axes)}"


def switched(option: str, is_given: bool) -> str:
    return f"(without {option})" if is_given else option


def variants(
    name: str,
    matrices: Complexes,
    lengths: Mapping[str, int],
    layout: Mapping[str, str],
    conjugated: Collection[str],
) -> list[tuple[Options, Complexes]]:
    """A variable as it is, with axes of equal `lengths` exchanged, and the conjugates of those."""
    found: list[tuple[Options, Complexes]] = [((), matrices)]
    lengths = {axis: length for axis, length in lengths.items() if length > 1}
    apart = matrices.reshape(len(matrices), *lengths.values())
    for sources in list(itertools.permutations(lengths))[1:]:
        meant = dict(zip(sources, lengths, strict=True))
        if all(lengths[source] == lengths[axis] for source, axis in meant.items()):
            moved = apart.transpose(0, *(1 + list(lengths).index(source) for source in sources))
            in_order = {axis: meant[axis] for axis in lengths}
            found.append(((_renamed(layout, name, in_order),), moved.reshape(matrices.shape)))
    conjugate = switched(f"--conjugate {name}", name in conjugated)
    return found + [((*options, conjugate), each.conj()) for options, each in found]


def _readings(
    engine: Engine, plain: _Reading, layout: Mapping[str, str], conjugated: Collection[str], may_mirror: bool
) -> Iterator[_Reading]:
    _, receive, columns = plain.channels.shape
    code = engine.codebook.code

    codes: list[tuple[Options, bool]] = [((), False)]
    if columns == code.antennas == code.slots > 1:
        codes.append(((switched("--transpose", code.description.is_transposed),), True))
    of_channel = {"rx": receive, "slot": columns // code.antennas, "tx": code.antennas}
    channels = variants("H", plain.channels, of_channel, layout, conjugated)
    received = variants("Y", plain.received, {"rx": receive, "slot": code.slots}, layout, conjugated)
    decisions: list[tuple[Options, Digits]] = [((), plain.digits)]
    mirrored = engine.digits_of(engine.codebook.symbols_of(plain.digits).conj(), receive)
    if may_mirror and mirrored.min() >= 0:
        decisions.append(((switched("--conjugate s_hat", "s_hat" in conjugated),), mirrored))

    for choice in itertools.product(codes, channels, received, decisions):
        (of_code, transposed), (of_h, h), (of_y, y), (of_decisions, digits) = choice
        yield _Reading(of_code + of_h + of_y + of_decisions, h, y, digits, transposed)


def _fit(reading: _Reading, codebook: Codebook, basis: Complexes) -> _Fit:
    if reading.transposed:
        basis = basis.swapaxes(1, 2)
    signal = products(reading.channels, np.tensordot(codebook.alphabet.values[reading.digits], basis, 1))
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
    if abs(gain - 1) <= _SAME_GAIN:
        return
    for rank, factor in enumerate(factors_near(gain * current)):
        penalty = 1.0 + rank
        if factor.is_decimal:
            penalty += 3 + before / 20
        yield _Candidate(
            (*reading.options, factor.as_gain), _failures(engine, reading, factor.value / current), penalty
        )


def is_clearly_fewer(after: int, before: int) -> bool:
    return bool(before - after > 1.5 * np.sqrt(before))


def explain(
    engine: Engine,
    frames: tuple[Numbers, Numbers, Digits],
    layout: Mapping[str, str],
    conjugated: Collection[str],
    about: HintSubject,
    only_gain: bool = False,
) -> list[Hint]:
    """The options under which clearly fewer of these channels, received matrices and decisions fail."""
    channels, received, digits = frames
    plain = _Reading((), channels.astype(complex), received.astype(complex), digits)
    if engine.plan(received.shape[1]).exponent:
        return []
    codebook = engine.codebook
    basis = codebook.float_basis
    # No option conjugates the symbols that LLRs speak of.
    may_mirror = about is HintSubject.DECISIONS
    with np.errstate(all="ignore"):
        brief = plain.first(_FRAMES_TO_CHOOSE_A_READING)
        brief_readings = _readings(engine, brief, layout, conjugated, may_mirror)
        options = () if only_gain else _simplest_good_fit(brief_readings, codebook, basis)
        readings = _readings(engine, plain, layout, conjugated, may_mirror) if options else [plain]
        reading = next((each for each in readings if each.options == options), None)
        # Conjugating may lead out of the constellation only in the later frames.
        if reading is None:
            return []
        gain, residue = _fit(reading, codebook, basis)
        if not (1e-300 < np.abs(gain * complex(codebook.gain)) < 1e300 and residue < 0.75):
            return []
        if not options and abs(gain - 1) <= _SAME_GAIN:
            return []
        before = _failures(engine, plain, 1)
        candidates = list(_candidates(engine, reading, gain, before))
    best = min(candidates, key=lambda candidate: candidate.failures + candidate.penalty)
    if not is_clearly_fewer(best.failures, before):
        return []
    return [Hint(" ".join(best.options), len(plain.digits), before, best.failures, about)]
