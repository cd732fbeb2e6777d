"""Decisions as points, as indices or as bits, and their order."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from algebra.codes.constellations import Constellation
from algebra.codes.descriptions import SymbolKind
from algebra.codes.labellings import SYSTEMS, Labelling
from algebra.codes.symbol_lists import SymbolOrder, order_of_wholes, parse_order
from algebra.errors import InputError, at, quoted, suggestion, whole_number
from algebra.formats.arrays.in_memory import exact_array
from algebra.formats.arrays.stored import Numbers, as_numbers
from algebra.loading import ConstellationSource, load_constellation
from algebra.rings.linear.matrices import is_sequence
from proofs.decoding.arrays import Complexes, Floats
from proofs.decoding.codebook import Codebook

DECISION_FORMATS = ("points", "indices", "bits")
# A labelling, the name of a system that has one, or the points in label order: in a file, a list or an array.
LabelSource: TypeAlias = "Labelling | ConstellationSource"
# "msb-first", "lsb-first", or the bit in each column.
BitOrder: TypeAlias = str | Sequence[int]


def _reals(rows: Numbers) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(rows.imag == 0, rows.real.astype(float), np.nan)


def _paired(parts: Floats, unit: complex) -> Complexes:
    with np.errstate(all="ignore"):
        return parts[:, 0::2] + unit * parts[:, 1::2]


@dataclass(frozen=True)
class SymbolLayout:
    """How a row of real symbols makes a row of `symbols` points.

    The user's real symbol at place j is the code's `order[j]`. If a point takes two, the second multiplies
    `unit`.
    """

    symbols: int
    order: tuple[int, ...]
    unit: complex

    @property
    def width(self) -> int:
        return len(self.order) // self.symbols

    @property
    def order_of_points(self) -> list[int] | None:
        """None if the order takes the parts of a point apart."""
        return order_of_wholes(self.order, self.width)

    def points(self, rows: Numbers) -> Numbers:
        """From points or from real symbols, in the user's order."""
        if rows.shape[1] > self.symbols:
            return _paired(_reals(rows)[:, np.argsort(self.order)], self.unit)
        if self.order == tuple(sorted(self.order)):
            return rows
        if self.order_of_points is not None:
            return rows[:, np.argsort(self.order_of_points)]
        with np.errstate(all="ignore"):
            seconds = rows.imag / self.unit.imag
            parts = np.stack([rows.real - seconds * self.unit.real, seconds], axis=-1)
        return self.points(parts.reshape(len(rows), -1))


def symbol_layout(codebook: Codebook, order: SymbolOrder | None) -> SymbolLayout:
    code = codebook.code
    unit = complex(-0.5, 0.75**0.5) if code.symbol_kind is SymbolKind.EISENSTEIN else 1j
    return SymbolLayout(codebook.symbols, parse_order(order, code), unit)


def parse_bit_order(order: BitOrder | None, symbols: int, bits: int) -> tuple[int, ...]:
    """The bit that each column holds. Bits count symbol by symbol, from each most significant one."""
    named = {"msb-first": range(bits), "lsb-first": range(bits)[::-1]}
    listed: list[int] = []
    if order is None or (isinstance(order, str) and order.strip().lower() in named):
        listed = list(named[(order or "msb-first").strip().lower()])
    elif isinstance(order, str) and re.fullmatch(r"\s*[0-9]{1,6}\s*(,\s*[0-9]{1,6}\s*)*", order):
        listed = list(map(int, order.split(",")))
    elif is_sequence(order):
        listed = [whole_number(bit, "a bit's number") for bit in order]
    if len(listed) == bits:
        listed = [symbol * bits + bit for symbol in range(symbols) for bit in listed if bit < bits]
    if sorted(listed) != list(range(symbols * bits)):
        raise InputError(
            f"{quoted(order)} is not an order of bits.",
            f"Use msb-first or lsb-first, or list the numbers 0 to {bits - 1} for each symbol, "
            f"or 0 to {symbols * bits - 1} for the frame.",
        )
    return tuple(listed)


@dataclass(frozen=True)
class LabelReader:
    """Decisions as indices into a `table` of scaled points, or as bits if there is a `bit_order`."""

    table: Complexes
    index_base: int = 0
    bit_order: tuple[int, ...] = ()

    @property
    def bits(self) -> int:
        """How many columns a symbol takes as bits, or 0 for indices."""
        return len(self.table).bit_length() - 1 if self.bit_order else 0

    def points(self, rows: Numbers) -> Numbers:
        """What names no point becomes NaN."""
        values = _reals(rows)
        with np.errstate(all="ignore"):
            if self.bits:
                bits = np.where((values == 0) | (values == 1), values, np.nan)[:, np.argsort(self.bit_order)]
                values = bits.reshape(len(rows), -1, self.bits) @ 2.0 ** np.arange(self.bits)[::-1]
            labels = values - self.index_base
            known = (labels >= 0) & (labels < len(self.table)) & (labels == np.floor(labels))
            return np.where(known, self.table[np.where(known, labels, 0).astype(int)], np.nan)


def _labelling_of(labels: LabelSource, codebook: Codebook) -> Labelling:
    constellation = codebook.constellation
    if isinstance(labels, Labelling):
        return labels if labels.constellation == constellation else constellation.labelling(labels.points)
    if isinstance(labels, str) and labels.lower() in SYSTEMS:
        return constellation.labelling(labels)
    if isinstance(labels, np.ndarray):
        return constellation.labelling(as_numbers(exact_array(labels)), scale=codebook.scale)
    is_file = isinstance(labels, str | os.PathLike) and os.path.lexists(labels)
    if is_file or is_sequence(labels) or isinstance(labels, Constellation):
        return constellation.labelling(load_constellation(labels), scale=codebook.scale)
    raise InputError(
        f"{quoted(labels)} is not a labelling.",
        suggestion(str(labels), SYSTEMS)
        + f"Use {', '.join(SYSTEMS)}, a file of points, or a variable of the frames file.",
    )


def read_labelling(labels: LabelSource | None, codebook: Codebook) -> Labelling | None:
    with at("labels"):
        return None if labels is None else _labelling_of(labels, codebook)


def label_reader(
    codebook: Codebook,
    decisions: str,
    index_base: int | None,
    labelling: Labelling | None,
    bit_order: BitOrder | None,
) -> LabelReader | None:
    """None for decisions that are points."""
    if decisions not in DECISION_FORMATS:
        raise InputError(
            f"{quoted(decisions)} is not a format of decisions.", f"Use {', '.join(DECISION_FORMATS)}."
        )
    allowed_bases = (0, 1) if decisions == "indices" else (None,)
    if index_base not in allowed_bases:
        raise InputError(
            "indices need an index base of 0 or 1, and nothing else takes one.",
            "Use --decisions indices with --index-base 0 or --index-base 1.",
        )
    if decisions == "points":
        return None
    if labelling is None:
        raise labels_misused()
    table = labelling.to_numpy() * codebook.float_scale
    if index_base is not None:
        return LabelReader(table, index_base)
    return LabelReader(
        table, bit_order=parse_bit_order(bit_order, codebook.symbols, labelling.bits_per_point)
    )


def labels_misused() -> InputError:
    return InputError(
        "indices and bits need labels, and points take none.",
        f"Use --decisions indices or bits, or --soft, with --labels {'|'.join(SYSTEMS)}|FILE.",
    )
