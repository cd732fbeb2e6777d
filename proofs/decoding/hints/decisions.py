"""Whether the decisions are the ML ones under other labels, or in another order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from algebra.codes.labellings import Labelling
from algebra.errors import first_few
from proofs.decoding.arrays import Digits, Indices
from proofs.decoding.codebook import Codebook
from proofs.decoding.hints.conventions import is_clearly_fewer
from proofs.decoding.hints.matching import best_match, bit_order_option, order_option, other_labellings
from proofs.decoding.input.decisions import LabelReader, SymbolLayout
from proofs.decoding.soft.rule import digits_in_order, labels_of
from proofs.decoding.totals.certification import Hint

_FRAMES_TO_MATCH = 200
_MOST_LEVELS = 128
# A table that is fitted to the sample needs this many symbols for each of its points.
_SYMBOLS_FOR_A_POINT = 5


class _Reading(NamedTuple):
    """The decisions as they would be with some more options."""

    options: tuple[str, ...]
    digits: Digits
    cause: str = ""


def _table(codebook: Codebook, labelling: Labelling) -> Digits:
    return np.array(digits_in_order(codebook, labelling.order), np.int16)


def _fitted_labels(codebook: Codebook, table: Digits, labels: Indices, best: Digits) -> Iterator[_Reading]:
    """A labelling that no system has, if each label mostly goes with one ML point."""
    if labels.size < _SYMBOLS_FOR_A_POINT * len(table):
        return
    counts = np.zeros((len(table), len(table)))
    np.add.at(counts, (labels, labels_of(table, best)), 1)
    match = best_match(counts + 0.5 * np.eye(len(table)))
    if match is None or match == sorted(match):
        return
    points = [codebook.alphabet.exact_point(digits) for digits in table[match].tolist()]
    listed = ", ".join(map(str, points)) if len(points) <= 64 else first_few(points, " and {} more")
    cause = f"the labels seem to stand for the points {listed}; list those in a file"
    yield _Reading(("--labels FILE",), table[match][labels].reshape(best.shape), cause)


def _relabelled(
    codebook: Codebook, reader: LabelReader, labelling: Labelling, digits: Digits, best: Digits
) -> Iterator[_Reading]:
    table = _table(codebook, labelling)
    labels = labels_of(table, digits)
    versions: list[tuple[tuple[str, ...], Indices]] = [((), labels)]
    if reader.bits > 1:
        bits = reader.bits
        mirrored = sum((labels >> bit & 1) << (bits - 1 - bit) for bit in range(bits))
        columns = [column + bits - 1 - 2 * (column % bits) for column in reader.bit_order]
        versions.append(((bit_order_option(columns, bits),), np.asarray(mirrored)))
    tables = [((), table), *(((option,), _table(codebook, x)) for option, x in other_labellings(labelling))]
    for of_bits, version in versions:
        for of_labels, other in tables:
            if of_labels or of_bits:
                yield _Reading((*of_labels, *of_bits), other[version].reshape(digits.shape))
    yield from _fitted_labels(codebook, table, labels, best)


def _reordered(
    codebook: Codebook, layout: SymbolLayout, reading: _Reading, best: Digits
) -> Iterator[_Reading]:
    """Tied coordinates move only as whole points."""
    alphabet = codebook.alphabet
    if codebook.levels > _MOST_LEVELS:
        return
    width = alphabet.width if alphabet.tied else 1
    given, right = (
        x[:_FRAMES_TO_MATCH].reshape(-1, codebook.levels // width, width) for x in (reading.digits, best)
    )
    agreement = (given[:, :, None] == right[:, None]).all(axis=-1).sum(axis=0)
    match = best_match(agreement + 0.5 * np.eye(len(agreement)))
    if match is None or match == sorted(match):
        return
    columns = [first * width + part for first in match for part in range(width)]
    # With PAM, a level is a whole complex symbol.
    size = len(layout.order) // len(match)
    order = [match[symbol // size] * size + symbol % size for symbol in layout.order]
    yield _Reading(
        (*reading.options, order_option(order, codebook.code)),
        reading.digits[:, np.argsort(columns)],
        reading.cause,
    )


def _swapped_parts(codebook: Codebook, layout: SymbolLayout, digits: Digits) -> Iterator[_Reading]:
    """For tied coordinates, whose digits cannot simply be exchanged."""
    if not codebook.alphabet.tied:
        return
    points = codebook.symbols_of(digits).reshape(len(digits), -1)
    exchanged = SymbolLayout(layout.symbols, tuple(k ^ 1 for k in range(len(layout.order))), layout.unit)
    swapped = codebook.digits_near(exchanged.points(points))
    yield _Reading((order_option([k ^ 1 for k in layout.order], codebook.code),), swapped)


def explain_decisions(
    codebook: Codebook,
    layout: SymbolLayout,
    reader: LabelReader | None,
    labelling: Labelling | None,
    digits: Digits,
    best: Digits,
) -> list[Hint]:
    """`best` has an ML codeword for each of the decisions."""

    def failures(reading: _Reading) -> int:
        return int((reading.digits != best).any(axis=1).sum())

    plain = _Reading((), digits)
    before = failures(plain)
    readings = [plain]
    if reader is not None and labelling is not None:
        readings += _relabelled(codebook, reader, labelling, digits, best)
    readings += [other for reading in readings for other in _reordered(codebook, layout, reading, best)]
    if 2 * before > len(digits) and not codebook.is_crowded:
        readings += _swapped_parts(codebook, layout, digits)
    # The first of equals is the simplest.
    chosen = min(readings, key=failures)
    after = failures(chosen)
    if not is_clearly_fewer(after, before):
        return []
    return [Hint(" ".join(chosen.options), len(digits), before, after, cause=chosen.cause)]
