"""From arrays or files, in a user's conventions, to chunks whose symbols are scaled points."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from algebra.formats.arrays.stored import Numbers, StoredArray
from proofs.decoding.codebook import Codebook
from proofs.decoding.input.decisions import LabelReader, PointReader
from proofs.decoding.input.frames import ArraySource, Chunk, Frames, views_in_file, views_in_memory
from proofs.decoding.input.layouts import NamedAxes, parse_axes, variable_name


class FrameReader:
    """`conjugated` has the variables that are conjugated as they are read."""

    def __init__(
        self,
        codebook: Codebook,
        decisions: PointReader | LabelReader,
        axes: NamedAxes | None,
        conjugate: Collection[str],
    ) -> None:
        self._decisions = decisions
        self._expected = decisions.expected(codebook.code.antennas, codebook.code.slots)
        self._axes = parse_axes(axes)
        names = [conjugate] if isinstance(conjugate, str) else conjugate
        self.conjugated = frozenset(map(variable_name, names))

    def in_memory(
        self,
        H: ArraySource,
        Y: ArraySource,
        s_hat: ArraySource | None = None,
        s_tx: ArraySource | None = None,
    ) -> Frames:
        values = {"H": H, "Y": Y}
        if s_hat is not None:
            values["s_hat"] = s_hat
        if s_tx is not None:
            values["s_tx"] = s_tx
        return Frames(views_in_memory(values, self._axes, self._expected))

    def in_file(self, stored: Mapping[str, StoredArray], names: Mapping[str, str], decode: bool) -> Frames:
        """`names` says which variables have other names there. With `decode`, decisions are not read."""
        return Frames(views_in_file(stored, names, self._axes, self._expected, decode))

    def chunks(self, frames: Frames, most: int) -> Iterator[Chunk]:
        """Chunks of at most `most` frames."""
        for chunk in frames.chunks(most):
            if len(chunk) <= most:
                yield self._as_meant(chunk)
                continue
            # An array with several frame axes comes in slabs of any size.
            for start in range(0, len(chunk), most):
                yield self._as_meant(chunk.take(np.arange(start, min(start + most, len(chunk)))))

    def _as_meant(self, chunk: Chunk) -> Chunk:
        return Chunk(
            H=self._oriented("H", chunk.H),
            Y=self._oriented("Y", chunk.Y),
            s_hat=self._symbols("s_hat", chunk.s_hat),
            s_tx=self._symbols("s_tx", chunk.s_tx),
        )

    def _oriented(self, name: str, array: Numbers) -> Numbers:
        return array.conj() if name in self.conjugated else array

    def _symbols(self, name: str, rows: Numbers | None) -> Numbers | None:
        return None if rows is None else self._oriented(name, self._decisions.points(rows))
