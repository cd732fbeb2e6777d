"""Whether another convention explains decisions that are not ML. Hints rest on a sample and prove nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from algebra.codes.constellations import Constellation
from algebra.deadline import check_time
from algebra.errors import LimitError
from algebra.formats.arrays.stored import Array
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.engine import Engine, Verdict
from proofs.decoding.search.passes import first_pass, float_parts
from proofs.decoding.totals.tally import Tally
from proofs.results import Record, record

_SAMPLE_BUDGET = 2000
_MOST_DISTANCES = 1 << 21
_QUARTER_TURNS = ("", "I*", "-", "-I*")
_SIMPLE_SQUARES = sorted(
    {(p, q) for n in range(1, 257) for p, q in ((n, 1), (1, n))} | {(2, 3), (3, 2), (3, 4), (4, 3)}, key=sum
)


@record
class Hint(Record):
    """With `options`, `after` of the `sampled` frames are not ML, instead of `before`."""

    options: str
    sampled: int
    before: int
    after: int


@dataclass(frozen=True)
class _Reading:
    options: str
    channels: Any
    received: Any
    digits: Any
    transposed: bool = False


def _swapped(layout: Mapping[str, str], name: str, first: str, second: str) -> str:
    exchange = {first: second, second: first}
    axes = layout.get(name, f"frame,{first},{second}").split(",")
    return f"--axes {name}={','.join(exchange.get(axis, axis) for axis in axes)}"


def _readings(
    engine: Engine, plain: _Reading, layout: Mapping[str, str], conjugated: Collection[str]
) -> Iterator[_Reading]:
    def switched(option: str, is_given: bool) -> str:
        return f"(without {option})" if is_given else option

    conjugate = {name: switched(f"--conjugate {name}", name in conjugated) for name in ("H", "Y", "s_hat")}
    transpose = switched("--transpose", engine.codebook.code.description.is_transposed)
    (_, receive, antennas), slots = plain.channels.shape, plain.received.shape[2]
    channels = [("", plain.channels)]
    channels += [(_swapped(layout, "H", "rx", "tx"), plain.channels.swapaxes(1, 2))] * (
        receive == antennas > 1
    )
    channels += [(f"{option} {conjugate['H']}", h.conj()) for option, h in channels]
    received = [("", plain.received)]
    received += [(_swapped(layout, "Y", "rx", "slot"), plain.received.swapaxes(1, 2))] * (
        receive == slots > 1
    )
    received += [(f"{option} {conjugate['Y']}", y.conj()) for option, y in received]
    mirrored = engine.digits_of(engine.codebook.symbols_of(plain.digits).conj(), receive)
    decisions = [("", plain.digits), *[(conjugate["s_hat"], mirrored)] * bool(mirrored.min() >= 0)]
    for transposed in (False, True) if antennas == slots > 1 else (False,):
        for h_option, h in channels:
            for y_option, y in received:
                for s_option, digits in decisions:
                    words = f"{transpose if transposed else ''} {h_option} {y_option} {s_option}".split()
                    yield _Reading(" ".join(words), h, y, digits, transposed)


def _fit(reading: _Reading, codebook: Codebook, basis: Any) -> tuple[complex, float]:
    """The complex gain that best maps HX to Y, and the share of Y's energy that it leaves."""
    codewords = np.tensordot(
        codebook.alphabet.values[reading.digits], basis.swapaxes(1, 2) if reading.transposed else basis, 1
    )
    signal = reading.channels @ codewords
    gain = np.vdot(signal, reading.received) / np.vdot(signal, signal)
    return complex(gain), float(
        np.linalg.norm(reading.received - gain * signal) / np.linalg.norm(reading.received)
    ) ** 2


def _gain_options(total: complex) -> list[tuple[str, complex]]:
    """Simple exact gains near a fitted one, simplest first, then the fitted one itself."""
    turns = round(np.angle(total) / (np.pi / 2)) % 4
    near = []
    for p, q in _SIMPLE_SQUARES:
        if abs((value := 1j**turns * np.sqrt(p / q)) / total - 1) < 0.12:
            root = str(round(np.sqrt(p * q))) if round(np.sqrt(p * q)) ** 2 == p * q else f"sqrt({p * q})"
            text = root if q == 1 else f"1/{root}" if p == 1 else f"sqrt({p}/{q})"
            near.append((abs(value / total - 1), _QUARTER_TURNS[turns] + text, value))
    fitted = (
        f"{total.real:.4g}" if abs(total.imag) < 0.02 * abs(total) else f"{total.real:.4g}{total.imag:+.4g}i"
    )
    return [
        *((text, value) for _, text, value in sorted(near, key=lambda x: x[0])[:5]),
        (fitted, complex(fitted.replace("i", "j"))),
    ]


def _failures(engine: Engine, reading: _Reading, gain: complex) -> int:
    channels, received = float_parts(reading.channels * gain), float_parts(reading.received)
    gaps = first_pass(engine.plan(received.shape[1]), channels, received, reading.digits, _SAMPLE_BUDGET)[2]
    return int(np.sum(gaps > 1e-9 * (received**2).sum(axis=(1, 2))))


def _sample(tally: Tally) -> _Reading | None:
    pairs = [(c, j) for c, j in tally.sample if c.Y.shape[1] == tally.sample[0][0].Y.shape[1]]
    if not pairs:
        return None
    channels, received, digits, verdicts = map(
        np.concatenate, zip(*((c.H, c.Y, j.given, j.outcome.verdict) for c, j in pairs), strict=True)
    )
    usable = (digits[:, 0] >= 0) & (verdicts != Verdict.UNDECIDED)
    return (
        _Reading("", channels[usable].astype(complex), received[usable].astype(complex), digits[usable])
        if usable.sum() >= 8
        else None
    )


def explain(
    engine: Engine, tally: Tally, layout: Mapping[str, str], conjugated: Collection[str]
) -> list[Hint]:
    """The options under which clearly fewer sampled frames fail, if there are any."""
    codebook = engine.codebook
    if (
        not tally.by_verdict[Verdict.NOT_ML]
        or (plain := _sample(tally)) is None
        or engine.plan(plain.received.shape[1]).exponent
    ):
        return []
    basis = np.array([matrix.to_numpy() for matrix in codebook.basis])
    with np.errstate(all="ignore"):
        brief = replace(
            plain, channels=plain.channels[:200], received=plain.received[:200], digits=plain.digits[:200]
        )
        fits = [
            (_fit(reading, codebook, basis)[1], reading.options)
            for reading in _readings(engine, brief, layout, conjugated)
        ]
        least = min(left for left, _ in fits)
        simplest = min(
            (options for left, options in fits if not left > least * 1.001), key=lambda x: x.count("--")
        )
        reading = next(x for x in _readings(engine, plain, layout, conjugated) if x.options == simplest)
        gain, left = _fit(reading, codebook, basis)
        current = complex(codebook.gain)
        if not (1e-300 < np.abs(gain * current) < 1e300 and left < 0.75):
            return []
        judge = Engine(codebook.transposed(), None) if reading.transposed else engine
        before = _failures(engine, plain, 1)
        options = [(reading.options, _failures(judge, reading, 1), 0.0)] if reading.options else []
        for rank, (text, value) in enumerate(_gain_options(gain * current) if abs(gain - 1) > 0.04 else ()):
            flag = f"--gain={text}" if text.startswith("-") else f"--gain {text}"
            penalty = 1.0 + rank + (text[-1] != ")" and "." in text) * (3 + before / 20)
            options.append(
                (f"{reading.options} {flag}".strip(), _failures(judge, reading, value / current), penalty)
            )
    if not options:
        return []
    best, after, _ = min(options, key=lambda option: option[1] + option[2])
    return [Hint(best, len(plain.digits), before, after)] if before - after > 1.5 * np.sqrt(before) else []


def _fits(codebook: Codebook, symbols: Array, scale: complex) -> bool:
    alphabet = codebook.alphabet
    points = alphabet.points
    check_time()
    with np.errstate(all="ignore"):
        unscaled = symbols[: max(100, _MOST_DISTANCES // len(points))] / scale
        distances = np.array([abs(points - z).min() for z in unscaled])
    return bool(np.mean(distances <= alphabet.least_distance / 40) > 0.9)


def _likely_scales(constellation: Constellation, fitted: float) -> Iterator[tuple[str, complex]]:
    yield "1", 1.0
    # The unit scale may need a field that is too large.
    with suppress(LimitError):
        unit = constellation.unit_scale()
        yield f"unit, which is {unit} or 1/sqrt({1 / (unit * unit)})", float(unit)
    near = _gain_options(complex(fitted))
    yield from near
    yield from ((f"{text}*exp(I*pi/4)", x * np.exp(0.25j * np.pi)) for text, x in near)


def scale_remedy(engine: Engine, symbols: Any) -> str:
    """What to try when most decisions are not points of the constellation."""
    codebook, alphabet = engine.codebook, engine.codebook.alphabet
    finite = np.isfinite(symbols)
    symbols = symbols[finite].astype(complex)[:4000]
    # An index or a bit that names no point has become NaN, and no scale mends that.
    if not symbols.any() or (not finite.all() and _fits(codebook, symbols, codebook.float_scale)):
        return "Check --decisions, --index-base and --labels, and that s_hat holds the decisions."
    with np.errstate(all="ignore"):
        fitted = float(np.quantile(abs(symbols), 0.99) / abs(alphabet.points).max())
    if not 1e-300 < fitted < 1e300:
        return "Check that s_hat holds the decisions: no scale gives numbers of their size."
    for text, scale in _likely_scales(codebook.constellation, fitted):
        if not np.isclose(scale, codebook.float_scale, atol=0) and _fits(codebook, symbols, scale):
            return f"They fit --scale {text}."
    if not symbols.imag.any() and np.all(symbols == symbols.real.round()) and symbols.real.min() >= 0:
        return (
            "They look like indices or bits rather than points at another --scale: see --decisions "
            "and --labels."
        )
    return f"Check --constellation and --scale; the largest decisions suggest a scale near {fitted:.4g}."
