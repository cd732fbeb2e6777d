"""From arrays or files, in a user's conventions, to chunks whose symbols are scaled points."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from algebra.codes.descriptions import SymbolKind
from algebra.errors import InputError, quoted
from algebra.formats.arrays.stored import Numbers, StoredArray
from proofs.decoding.arrays import Floats
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.decisions import LabelReader, SymbolLayout
from proofs.decoding.input.frames import (
    ArraySource,
    Chunk,
    Frames,
    views_in_file,
    views_in_memory,
)
from proofs.decoding.input.layouts import FRAME_ROLES, Expected, NamedAxes, parse_axes, variable_name
from proofs.decoding.input.numbers import Noise, NoiseSource, real_numbers


class SoftInput(NamedTuple):
    """A symbol has `bits` LLRs, which are multiplied by `scale`. N0 may be left to each batch."""

    bits: int
    scale: float
    noise: NoiseSource | None


def conjugated_names(conjugate: Collection[str]) -> frozenset[str]:
    names = [conjugate] if isinstance(conjugate, str) else conjugate
    return frozenset(variable_name(name, ("H", "Y", "s_hat", "s_tx")) for name in names)


class FrameReader:
    """`conjugated` has the variables that are conjugated as they are read. Points have no `labels`."""

    def __init__(
        self,
        codebook: Codebook,
        layout: SymbolLayout,
        labels: LabelReader | None,
        soft: SoftInput | None,
        axes: NamedAxes | None,
        conjugate: Collection[str],
    ) -> None:
        self.layout = layout
        self.labels = labels
        self.soft = soft
        self.conjugated = conjugated_names(conjugate)
        self._axes = parse_axes(axes, (*FRAME_ROLES, "noise"))
        self._expected = self._expected_of(codebook)
        self.noise, self._noise_array = self._split(soft.noise if soft else None)

    def _expected_of(self, codebook: Codebook) -> Expected:
        code = codebook.code
        bits = self.labels.bits if self.labels else 0
        widths = [codebook.symbols * max(1, bits)]
        if self.labels is None and code.symbol_kind is SymbolKind.REAL:
            widths.append(code.real_symbols)
        return Expected(
            antennas=code.antennas,
            slots=code.slots,
            real_symbols=code.real_symbols,
            widths=tuple(widths),
            bits=bits,
            takes_real_symbols=self.labels is None,
            llr_shape=(codebook.symbols, self.soft.bits if self.soft else 0),
        )

    @staticmethod
    def _split(noise: NoiseSource | None) -> tuple[Noise | None, ArraySource | None]:
        """An array stands for a variable."""
        if noise is None:
            return None, None
        if isinstance(noise, np.ndarray | list | tuple):
            return Noise(1.0, "noise"), noise
        return Noise.read(noise), None

    def in_memory(
        self,
        H: ArraySource,
        Y: ArraySource,
        s_hat: ArraySource | None = None,
        s_tx: ArraySource | None = None,
        llr: ArraySource | None = None,
        noise: NoiseSource | None = None,
    ) -> Frames:
        """A `noise` takes the place of the reader's own."""
        values = {"H": H, "Y": Y}
        optional = {"s_hat": s_hat, "s_tx": s_tx, "llr": llr}
        values |= {name: value for name, value in optional.items() if value is not None}
        if self.soft is None:
            if llr is not None or noise is not None:
                raise InputError(
                    "LLRs and N0 need a kind of soft output.", 'Pass soft="max-log" or "log-map".'
                )
            return Frames(views_in_memory(values, self._axes, self._expected))
        level, array = (self.noise, self._noise_array) if noise is None else self._split(noise)
        if level is None:
            raise _no_noise()
        if array is not None:
            values["noise"] = array
        elif level.variable:
            raise InputError(
                f"the noise {quoted(level.variable)} names a variable, but there is no file.",
                "Pass a number, or an array with one for each frame.",
            )
        return Frames(views_in_memory(values, self._axes, self._expected), level)

    def for_decoding(self, H: ArraySource, Y: ArraySource) -> Frames:
        """Without an N0, so that no LLRs are found."""
        return Frames(views_in_memory({"H": H, "Y": Y}, self._axes, self._expected))

    def in_file(self, stored: Mapping[str, StoredArray], names: Mapping[str, str], decode: bool) -> Frames:
        """`names` says which variables have other names there. With `decode`, no answers are read."""
        answers = ["s_hat", "llr"] if self.soft else ["s_hat"]
        roles = ["H", "Y", *([] if decode else answers), "s_tx"]
        wanted = {role: names.get(role, role) for role in roles}
        optional = {"s_tx", "s_hat"} if self.soft else {"s_tx"}
        if self.soft and (self.noise is None or self._noise_array is not None):
            raise _no_noise()
        if self.noise and self.noise.variable:
            wanted["noise"] = self.noise.variable
        views = views_in_file(stored, wanted, optional - names.keys(), self._axes, self._expected)
        return Frames(views, self.noise)

    def chunks(self, frames: Frames, most: int) -> Iterator[Chunk]:
        """Chunks of at most `most` frames."""
        for piece in frames.pieces(most):
            chunk = self._as_meant(piece, frames.noise)
            if len(chunk) <= most:
                yield chunk
                continue
            # An array with several frame axes comes in slabs of any size.
            for start in range(0, len(chunk), most):
                yield chunk.take(np.arange(start, min(start + most, len(chunk))))

    def _as_meant(self, piece: Mapping[str, Numbers], noise: Noise | None) -> Chunk:
        return Chunk(
            H=self._oriented("H", piece["H"]),
            Y=self._oriented("Y", piece["Y"]),
            s_hat=self._symbols("s_hat", piece.get("s_hat")),
            s_tx=self._symbols("s_tx", piece.get("s_tx")),
            llr=self._llrs(piece.get("llr")),
            noise=noise.of_frames(piece.get("noise"), len(piece["Y"])) if noise else None,
        )

    def _oriented(self, name: str, array: Numbers) -> Numbers:
        return array.conj() if name in self.conjugated else array

    def _symbols(self, name: str, rows: Numbers | None) -> Numbers | None:
        if rows is None:
            return None
        points = rows if self.labels is None else self.labels.points(rows)
        return self._oriented(name, self.layout.points(points))

    def _llrs(self, rows: Numbers | None) -> Floats | None:
        if rows is None or self.soft is None:
            return None
        with np.errstate(all="ignore"):
            return real_numbers(rows, "llr") * self.soft.scale


def _no_noise() -> InputError:
    return InputError(
        "LLRs need N0, the variance of one complex entry of the noise.",
        "Give a number or the name of a variable, as in --noise 0.125.",
    )
