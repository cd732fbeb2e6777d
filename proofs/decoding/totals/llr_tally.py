"""Totals over the LLRs of many chunks."""

from __future__ import annotations

import math
from array import array

import numpy as np

from proofs.decoding.arrays import Flags, Floats, Indices, ShortFloats
from proofs.decoding.input.frames import Chunk
from proofs.decoding.soft.outcomes import SoftOutcome
from proofs.decoding.totals.llr_results import KeptLlrs, LlrErrors, WorstLlr

_KEPT_WRONG = 100
_KEPT_RIGHT = 10
_DRAWN_BITS = 20_000
_SAMPLE_FRAMES = 500


def relative_errors(given: Floats, right: Floats) -> Floats:
    """Infinite for a given LLR that is no number, and negative where the right one is unknown."""
    with np.errstate(all="ignore"):
        errors = abs(given - right) / np.maximum(1.0, abs(right))
    errors[np.isnan(errors)] = np.inf
    errors[np.isnan(right)] = -1.0
    return errors


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


class LlrTally:
    """`samples` has the first frames, for hints, and `pairs` has given and right values for a picture."""

    def __init__(self) -> None:
        self.wrong_frames = array("q")
        self.open_frames = array("q")
        self.was_given = False
        self.worst: WorstLlr | None = None
        self.samples: list[Chunk] = []
        self._worst_rank = (False, -1.0)
        self._bits = self._wrong_bits = self._sign_errors = 0
        self._largest_error = 0.0
        # A sum of whole millionths does not depend on how the frames were cut into chunks.
        self._millionths = 0
        self._kept: dict[bool, list[KeptLlrs]] = {True: [], False: []}
        self._pairs: list[ShortFloats] = []
        self._drawn = 0

    def add(self, first: int, chunk: Chunk, soft: SoftOutcome, selected: Indices | None) -> None:
        """`first` is the number of the chunk's first frame, and `selected` has places in the chunk."""
        is_wrong = np.zeros(len(chunk), bool)
        is_wrong[np.flatnonzero(soft.wrong) // soft.wrong.shape[1]] = True
        self.wrong_frames.frombytes((np.flatnonzero(is_wrong) + first).astype(np.int64).tobytes())
        self.open_frames.extend(first + frame for frame in soft.reasons if not is_wrong[frame])
        if chunk.llr is None:
            return
        self.was_given = True
        self._count(chunk.llr, soft)
        self._note_worst(first, chunk.llr, soft)
        self._keep(first, chunk, soft, is_wrong, selected)
        if (room := _SAMPLE_FRAMES - sum(map(len, self.samples))) > 0:
            self.samples.append(chunk.take(np.arange(min(room, len(chunk)))))
        if (room := _DRAWN_BITS - self._drawn) > 0:
            with np.errstate(over="ignore"):
                pairs = np.array([x.flat[:room] for x in (chunk.llr, soft.llr, soft.wrong)], np.float32).T
            self._pairs.append(pairs)
            self._drawn += len(pairs)

    def _count(self, given: Floats, soft: SoftOutcome) -> None:
        with np.errstate(all="ignore"):
            errors = abs(given - soft.llr)
            errors = errors[errors < 1e290]
            self._sign_errors += int(np.count_nonzero(soft.wrong & (given * soft.llr < 0)))
        self._bits += int(np.count_nonzero(~np.isnan(soft.llr)))
        self._wrong_bits += int(np.count_nonzero(soft.wrong))
        self._largest_error = max(self._largest_error, float(errors.max(initial=0.0)))
        self._millionths += int(np.rint(errors * 1e6).sum())

    def _note_worst(self, first: int, given: Floats, soft: SoftOutcome) -> None:
        errors = relative_errors(given, soft.llr)
        is_any_wrong = bool(soft.wrong.any())
        if is_any_wrong:
            errors[~soft.wrong] = -1.0
        frame, bit = divmod(int(errors.argmax()), errors.shape[1])
        rank = (is_any_wrong, float(errors[frame, bit]))
        if rank > self._worst_rank:
            self._worst_rank = rank
            self.worst = WorstLlr(
                first + frame, bit, _finite(given[frame, bit]), _finite(soft.llr[frame, bit])
            )

    def _keep(
        self, first: int, chunk: Chunk, soft: SoftOutcome, is_wrong: Flags, selected: Indices | None
    ) -> None:
        assert chunk.llr is not None and chunk.noise is not None
        is_right = ~is_wrong
        is_right[list(soft.reasons)] = False
        if selected is None:
            wrong = np.flatnonzero(is_wrong)[: _KEPT_WRONG - len(self._kept[True])]
            right = np.flatnonzero(is_right)[: _KEPT_RIGHT - len(self._kept[False])]
            chosen = np.concatenate([wrong, right])
        else:
            chosen = selected[(is_wrong | is_right)[selected]]
        for k, channel in zip(chosen.tolist(), chunk.channels_of(chosen), strict=True):
            rows = (each[k].copy() for each in (chunk.llr, soft.llr, soft.wrong))
            kept = KeptLlrs(first + k, channel, chunk.Y[k].copy(), float(chunk.noise[k]), *rows)
            self._kept[bool(is_wrong[k]) or selected is not None].append(kept)

    @property
    def kept(self) -> list[KeptLlrs]:
        """The selected or wrong frames, or some right ones if there are none."""
        return sorted(self._kept[True] or self._kept[False], key=lambda frame: frame.index)

    @property
    def pairs(self) -> ShortFloats:
        """A row for each of the first bits: the given LLR, the right one, and 1 if it is wrong."""
        return np.concatenate([np.empty((0, 3), np.float32), *self._pairs])

    @property
    def errors(self) -> LlrErrors | None:
        if not self._bits:
            return None
        share = self._wrong_bits / self._bits
        mean = self._millionths / (self._bits * 10**6)
        return LlrErrors(self._bits, self._wrong_bits, share, self._sign_errors, self._largest_error, mean)
