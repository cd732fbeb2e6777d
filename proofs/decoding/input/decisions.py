"""Decisions as points, as indices or as bits."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from algebra.codes.constellations import Constellation
from algebra.codes.descriptions import SymbolKind
from algebra.codes.labellings import SYSTEMS, Labelling
from algebra.errors import InputError, at, quoted, suggestion
from algebra.formats.arrays.in_memory import exact_array
from algebra.formats.arrays.stored import Numbers, as_numbers
from algebra.loading import ConstellationSource, load_constellation
from algebra.rings.linear.matrices import is_sequence
from proofs.decoding.arrays import Complexes, Floats
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.layouts import Expected

DECISION_FORMATS = ("points", "indices", "bits")
# A labelling, the name of a system that has one, or the points in label order: in a file, a list or an array.
LabelSource: TypeAlias = "Labelling | ConstellationSource"


def _reals(rows: Numbers) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(rows.imag == 0, rows.real.astype(float), np.nan)


@dataclass(frozen=True)
class PointReader:
    """Decisions that are scaled points already. With `real_pairs`, each may come as two real numbers."""

    symbols: int
    real_pairs: bool

    def expected(self, antennas: int, slots: int) -> Expected:
        widths = (self.symbols, 2 * self.symbols) if self.real_pairs else (self.symbols,)
        return Expected(antennas, slots, widths)

    def points(self, rows: Numbers) -> Numbers:
        if rows.shape[1] == self.symbols:
            return rows
        parts = _reals(rows)
        with np.errstate(all="ignore"):
            return parts[:, 0::2] + 1j * parts[:, 1::2]


@dataclass(frozen=True)
class LabelReader:
    """Decisions as indices into a `table` of scaled points, or as `bits` bits each if that is not 0."""

    symbols: int
    table: Complexes
    index_base: int = 0
    bits: int = 0

    def expected(self, antennas: int, slots: int) -> Expected:
        width = self.symbols * self.bits if self.bits else self.symbols
        return Expected(antennas, slots, (width,), self.bits)

    def points(self, rows: Numbers) -> Numbers:
        """What names no point becomes NaN."""
        values = _reals(rows)
        with np.errstate(all="ignore"):
            if self.bits:
                bits = np.where((values == 0) | (values == 1), values, np.nan)
                values = bits.reshape(len(rows), self.symbols, -1) @ 2.0 ** np.arange(self.bits)[::-1]
            labels = values - self.index_base
            known = (labels >= 0) & (labels < len(self.table)) & (labels == np.floor(labels))
            return np.where(known, self.table[np.where(known, labels, 0).astype(int)], np.nan)


def _labelling(labels: LabelSource, codebook: Codebook) -> Labelling:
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


def decision_reader(
    codebook: Codebook, decisions: str, index_base: int | None, labels: LabelSource | None
) -> PointReader | LabelReader:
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
    if (labels is None) != (decisions == "points"):
        raise InputError(
            "indices and bits need labels, and points take none.",
            f"Use --decisions indices or bits with --labels {'|'.join(SYSTEMS)}|FILE.",
        )
    if labels is None:
        real_pairs = codebook.code.symbol_kind is SymbolKind.REAL and codebook.alphabet.width == 2
        return PointReader(codebook.symbols, real_pairs)
    with at("labels"):
        labelling = _labelling(labels, codebook)
    table = labelling.to_numpy() * codebook.float_scale
    if index_base is None:
        return LabelReader(codebook.symbols, table, bits=labelling.bits_per_point)
    return LabelReader(codebook.symbols, table, index_base)
