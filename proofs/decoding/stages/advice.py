"""Whether another convention explains the first stage that is wrong."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from algebra.rings.reading.evaluation import exact
from proofs.decoding.hints.conventions import variants
from proofs.decoding.hints.matching import best_match, order_option
from proofs.decoding.hints.scales import factors_near
from proofs.decoding.metrics import norms
from proofs.decoding.stages.comparing import Batch
from proofs.decoding.stages.results import Stage
from proofs.decoding.stages.row_orders import plain_orders
from proofs.decoding.totals.certification import Hint, HintSubject

_SAMPLE_FRAMES = 16


class _Guess(NamedTuple):
    options: tuple[str, ...]
    batch: Batch
    cause: str = ""


def _orders(batch: Batch, stage: Stage) -> Iterator[tuple[int, ...]]:
    """The usual orders of real and imaginary parts, and any that the columns of T suggest."""
    count = batch.model.code.real_symbols
    yield tuple(range(count))
    if count % 2 == 0:
        reals, imaginaries = range(0, count, 2), range(1, count, 2)
        yield from ((*reals, *imaginaries), (*imaginaries, *reals), tuple(k ^ 1 for k in range(count)))
    if stage is not Stage.CHANNEL:
        return
    ours = batch.floats.channel.middle
    ours = ours / np.linalg.norm(ours, axis=(0, 1))
    for rows in plain_orders(batch.channels.shape[1], batch.model.code.slots):
        match = best_match(np.einsum("fri,frj->ij", batch.given(stage), ours[:, rows.rows]))
        if match is not None:
            yield tuple(batch.model.order[k] for k in match)


def _readings(
    sample: Batch, stage: Stage, layout: Mapping[str, str], conjugated: Collection[str]
) -> Iterator[_Guess]:
    code = sample.model.code
    _, receive, columns = sample.channels.shape
    lengths = {"rx": receive, "slot": columns // code.antennas, "tx": code.antennas}
    channels = variants("H", sample.channels.astype(complex), lengths, layout, conjugated)
    orders = dict.fromkeys((sample.model.order, *_orders(sample, stage)))
    models = {order: replace(sample.model, order=order) for order in orders}
    for (of_channel, channel), order in itertools.product(channels, orders):
        of_order = () if order == sample.model.order else (order_option(order, code),)
        yield _Guess(
            (*of_order, *of_channel), Batch(models[order], {**sample.piece, "H": channel}, sample.tolerance)
        )


def _gains(guess: _Guess, stage: Stage) -> Iterator[_Guess]:
    """The same reading with a factor that gives the stage its size."""
    batch = guess.batch
    ratio = float(np.median(norms(batch.given(stage)) / norms(batch.right(stage).middle)))
    factor = ratio**0.5 if stage is Stage.GRAM else ratio
    if not 1e-100 < factor < 1e100 or abs(factor - 1) < batch.tolerance:
        return
    near = factors_near(factor * complex(batch.model.gain))
    for each in (near[0], near[-1]):
        model = replace(batch.model, gain=exact(each.text))
        yield _Guess((*guess.options, each.as_gain), Batch(model, batch.piece, batch.tolerance))


def _other_metrics(sample: Batch) -> Iterator[_Guess]:
    given = sample.given(Stage.METRIC).ravel()
    meanings = {
        "the metric is not squared": given**2,
        "the metric lacks the term |Y|^2": given + norms(sample.piece["Y"]) ** 2,
        "the metric has the opposite sign": -given,
    }
    ratio = float(np.median(given / sample.right(Stage.METRIC).middle.ravel()))
    meanings[f"the metric is multiplied by {ratio:.5g}"] = given / ratio
    for cause, values in meanings.items():
        yield _Guess((), Batch(sample.model, {**sample.piece, "metric": values}, sample.tolerance), cause)


def explain_stage(
    first: Batch, stage: Stage, layout: Mapping[str, str], conjugated: Collection[str]
) -> list[Hint]:
    """A convention makes most frames wrong, so few are enough to find it."""
    piece = {name: array[:_SAMPLE_FRAMES] for name, array in first.piece.items()}
    sample = Batch(first.model, piece, first.tolerance)
    before = int(sample.in_floats(stage).wrong_frames.sum())
    if 2 * before <= sample.frames:
        return []
    guesses = list(_readings(sample, stage, layout, conjugated))
    if stage is Stage.METRIC:
        others = _other_metrics(sample)
    else:
        others = (scaled for guess in guesses for scaled in _gains(guess, stage))
    for guess in itertools.chain(guesses, others):
        after = int((~guess.batch.in_floats(stage).is_right.all(axis=(1, 2))).sum())
        if 4 * after <= before:
            return [
                Hint(" ".join(guess.options), sample.frames, before, after, HintSubject.STAGES, guess.cause)
            ]
    return []
