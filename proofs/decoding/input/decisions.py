"""Decisions as points, as indices or as bits. A labelling is never guessed."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from algebra.codes.constellations import Constellation
from algebra.codes.descriptions import SymbolKind
from algebra.deadline import check_time
from algebra.errors import InputError, at, quoted, suggestion
from algebra.formats.arrays.in_memory import exact_array
from algebra.formats.arrays.stored import Array, as_numbers
from algebra.loading import load_constellation
from algebra.rings.linear.matrices import is_sequence
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.layouts import Expected

DECISION_FORMATS = ("points", "indices", "bits")
SYSTEMS = ("matlab", "octave", "sionna", "commpy")


def _from_gray(label: int) -> int:
    return label ^ _from_gray(label >> 1) if label else 0


def _sionna_level(bits: str) -> int:
    sign = 1 - 2 * int(bits[0])
    return sign * (2 ** (len(bits) - 1) - _sionna_level(bits[1:])) if bits[1:] else sign


def _default_point(system: str, constellation: Constellation, label: int) -> complex | None:
    """As MATLAB's qammod, Octave's qammod, pammod and pskmod, Sionna's qam and pam, and CommPy's modems."""
    count, side, is_complex = len(constellation), constellation.levels, constellation.is_complex
    place = (lambda part: part) if system == "octave" else _from_gray
    if side and system == "sionna":
        bits = f"{label:0{count.bit_length() - 1}b}"
        return complex(*map(_sionna_level, (bits[0::2], bits[1::2]) if is_complex else (bits,)))
    if side and is_complex:
        across, up = (2 * place(part) + 1 - side for part in divmod(label, side))
        return complex(across, up if system == "commpy" else -up)
    # Octave's pammod and pskmod label two points in opposite ways.
    if system == "octave" and side and side > 2:
        return 2 * label + 1 - side
    is_psk = constellation.name.endswith("psk") or (system == "commpy" and side == 2)
    return np.exp(2j * np.pi * place(label) / count) if is_psk and system in ("commpy", "octave") else None


def _system_points(system: str, constellation: Constellation) -> list[complex | None]:
    count = len(constellation)
    points = [] if count & count - 1 else [_default_point(system, constellation, k) for k in range(count)]
    if not points or None in points:
        raise InputError(
            f"{system} has no single default labelling of {constellation.name}.",
            "List the points in label order in a file, and give that as the labels.",
        )
    return points


def _in_a_row(labels: Array) -> Array:
    # MATLAB would list a matrix by columns, and NumPy by rows.
    if sum(length > 1 for length in labels.shape) > 1:
        raise InputError(
            f"the array has shape {labels.shape}, which leaves the order of its points open.",
            "List them in one row or one column.",
        )
    return labels.ravel().astype(complex)


def _nearest(points: Array, target: complex) -> int:
    check_time()
    return int(abs(points - target).argmin())


def _labelled_points(labels: Any, codebook: Codebook) -> Any:
    """The constellation's unscaled points in label order. Listed points may be scaled, and rounded."""
    if isinstance(labels, str) and labels.lower() in SYSTEMS:
        listed, scales = np.array(_system_points(labels.lower(), codebook.constellation)), [1.0 + 0j]
    elif isinstance(labels, np.ndarray):
        listed, scales = _in_a_row(as_numbers(exact_array(labels))), [codebook.float_scale, 1]
    elif is_sequence(labels) or (isinstance(labels, str | os.PathLike) and os.path.lexists(labels)):
        listed, scales = (
            np.array(list(map(complex, load_constellation(labels).points))),
            [codebook.float_scale, 1],
        )
    else:
        raise InputError(
            f"{quoted(labels)} is not a labelling.",
            suggestion(str(labels), SYSTEMS)
            + f"Use {', '.join(SYSTEMS)}, a file of points, or a variable of the frames file.",
        )
    alphabet = codebook.alphabet
    points = alphabet.points
    if not alphabet.least_distance:
        distinct, counts = np.unique(points, return_counts=True)
        raise codebook.confusion(*np.flatnonzero(points == distinct[counts.argmax()])[:2])
    for scale in scales if len(listed) == len(points) else ():
        with np.errstate(all="ignore"):
            unscaled = listed / scale
            nearest = np.array([_nearest(points, z) for z in unscaled])
            close = abs(points[nearest] - unscaled) <= alphabet.least_distance / 4
        if len(set(nearest)) == len(points) and close.all():
            return points[nearest]
    raise InputError(
        f"the list does not hold each of the {len(points)} points of {codebook.constellation.name} once."
    )


@dataclass(frozen=True)
class DecisionReader:
    """Turns rows of decisions into scaled points. What names no point becomes NaN."""

    format: str
    index_base: int
    points: Any
    symbols: int
    real_pairs: bool

    @property
    def bits(self) -> int:
        return len(self.points).bit_length() - 1 if self.format == "bits" else 0

    def expected(self, codebook: Codebook) -> Expected:
        widths = (self.symbols * (self.bits or 1), *[2 * self.symbols] * self.real_pairs)
        return Expected(codebook.code.antennas, codebook.code.slots, widths, self.bits)

    def __call__(self, rows: Any) -> Any:
        if self.format == "points" and rows.shape[1] == self.symbols:
            return rows
        with np.errstate(all="ignore"):
            values = np.where(rows.imag == 0, rows.real.astype(float), np.nan)
            if self.format == "points":
                return values[:, 0::2] + 1j * values[:, 1::2]
            if self.format == "bits":
                bits = np.where((values == 0) | (values == 1), values, np.nan).reshape(
                    len(rows), self.symbols, -1
                )
                values = bits @ 2.0 ** np.arange(self.bits)[::-1]
            values = values - self.index_base
            known = (values >= 0) & (values < len(self.points)) & (values == np.floor(values))
            return np.where(known, self.points[np.where(known, values, 0).astype(int)], np.nan)


def decision_reader(
    codebook: Codebook, decisions: str, index_base: int | None, labels: Any
) -> DecisionReader:
    if decisions not in DECISION_FORMATS:
        raise InputError(
            f"{quoted(decisions)} is not a format of decisions.", f"Use {', '.join(DECISION_FORMATS)}."
        )
    if index_base not in ((0, 1) if decisions == "indices" else (None,)):
        raise InputError(
            "indices need an index base of 0 or 1, and nothing else takes one.",
            "Use --decisions indices with --index-base 0 or --index-base 1.",
        )
    if (labels is None) != (decisions == "points"):
        raise InputError(
            "indices and bits need labels, and points take none.",
            f"Use --decisions indices or bits with --labels {'|'.join(SYSTEMS)}|FILE.",
        )
    if decisions == "points":
        pairs = codebook.code.symbol_kind is SymbolKind.REAL and codebook.alphabet.width == 2
        return DecisionReader(decisions, 0, None, codebook.symbols, pairs)
    with at("labels"):
        points = _labelled_points(labels, codebook)
    if decisions == "bits" and len(points) & len(points) - 1:
        raise InputError(f"{len(points)} points cannot be labelled by bits.")
    return DecisionReader(decisions, index_base or 0, points * codebook.float_scale, codebook.symbols, False)
