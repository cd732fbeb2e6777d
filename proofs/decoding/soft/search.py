"""Enclosures of LLRs from the compiled search. docs/soft-output.md derives the bounds."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import UNIT_ROUNDOFF, Floats, Statuses
from proofs.decoding.enclosures import Enclosure
from proofs.decoding.search.compilation import call, call_compiled, read_only
from proofs.decoding.search.filter.lanes import WIDTH
from proofs.decoding.search.filter.plan import FINISHED, OUT_OF_RANGE, UNFINISHED, Plan
from proofs.decoding.search.filter.soft import NUMBERS, Labels, Reach, SoftFound, Walk, soften
from proofs.decoding.search.passes import float_parts
from proofs.decoding.soft.rule import ACCURACY, SoftRule
from proofs.decoding.stopping import check_stop
from proofs.decoding.verdicts import SoftKind

# A call takes some hundredths of a second. Each step looks at all the points of one symbol.
_VECTORS_PER_CALL = 1 << 22
_VECTORS_PER_STEP = 6
# Far more than exp and log, and the rounding of their arguments, can add to an LLR.
_LIBRARY_ERROR = 2.0**-36
_LEAST_OMITTED = 1e-12
# In units of N0. It puts a bit whose search was cut off safely past the clip.
_PAST_THE_CLIP = 0.01


def _whole_lanes(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def _labels(plan: Plan, rule: SoftRule) -> Labels:
    digits = rule.point_digits
    count, width = digits.shape
    padding = (0, _whole_lanes(count) - count)
    imaginaries = plan.values[digits[:, 1]] if width == 2 else np.zeros(count)
    return Labels(
        width=width,
        reals=np.pad(plan.values[digits[:, 0]], padding),
        imaginaries=np.pad(imaginaries, padding),
        slack=np.pad(plan.slack[digits].sum(axis=1), padding, constant_values=np.inf),
        numbered=np.arange(_whole_lanes(count), dtype=float),
        ones=np.ascontiguousarray(np.pad(rule.label_bits.T, ((0, 0), padding)), float),
    )


class SoftSearch:
    """The searches of a batch of frames. `status` says which are FINISHED."""

    def __init__(
        self, plan: Plan, rule: SoftRule, channels: Numbers, received: Numbers, noise: Floats
    ) -> None:
        self._plan = plan
        self._rule = rule
        self._h = read_only(float_parts(channels))
        self._y = read_only(float_parts(received))
        self._noise = read_only(noise)
        self._labels = _labels(plan, rule)
        self._symbols = plan.levels // self._labels.width
        self._budget = _VECTORS_PER_CALL // (_VECTORS_PER_STEP + len(self._labels.reals) // WIDTH)
        # The share of a sum that may lie outside its sphere.
        self._omitted = max(_LEAST_OMITTED, min(ACCURACY, rule.tolerance) / 16)
        frames = len(received)
        shape = (frames, self._symbols, rule.bits_per_point, 2)
        self._found = SoftFound(
            status=np.full(frames, UNFINISHED, np.int8),
            least=np.zeros(shape),
            sums=np.zeros(shape),
            tolerances=np.zeros(frames),
            terms=np.zeros(frames),
        )

    @property
    def status(self) -> Statuses:
        return self._found.status

    def _reach(self) -> Reach:
        clip = (self._rule.clip + _PAST_THE_CLIP) * (1 + 2.0**-40)
        if self._rule.kind is SoftKind.MAX_LOG:
            return Reach(clip, 0.0)
        log_codewords = len(self._rule.columns) * math.log(2)
        return Reach(clip + log_codewords, log_codewords - math.log(self._omitted))

    def _new_walk(self) -> Walk:
        symbols = self._symbols
        for_points = (symbols, len(self._labels.reals))
        for_bits = self._found.least.shape[1:]
        return Walk(
            numbers=np.zeros(NUMBERS),
            path=np.zeros(symbols, np.int64),
            residues=np.zeros((symbols, _whole_lanes(self._plan.levels))),
            costs=np.zeros(for_points),
            least=np.zeros(for_bits),
            bars=np.zeros(for_points),
            widest=np.zeros(symbols),
            below=np.zeros(symbols),
            above=np.zeros(symbols),
            boosts=np.zeros(for_bits),
            sums=np.zeros(for_bits),
        )

    def arguments(
        self, frames: slice, steps: int, walk: Walk | None = None
    ) -> tuple[Plan, Labels, Floats, Floats, Floats, Reach, int, int, Walk, SoftFound]:
        """Those of `soften`, with `steps` for each frame."""
        channels = self._h[frames] if len(self._h) > 1 else self._h
        found = SoftFound._make(array[frames] for array in self._found)
        return (
            self._plan,
            self._labels,
            channels,
            self._y[frames],
            self._noise[frames],
            self._reach(),
            steps,
            self._budget,
            self._new_walk() if walk is None else walk,
            found,
        )

    def first_pass(self, most_calls: float = math.inf) -> None:
        """Give each frame as many steps as one call may take."""
        # A plan with an exponent says nothing about frames that were not divided to match.
        if self._plan.exponent:
            self.status[:] = OUT_OF_RANGE
            return
        done = calls = 0
        while done < len(self._y) and calls < most_calls:
            calls += 1
            check_stop()
            done += call(soften, *self.arguments(slice(done, None), self._budget))

    def turns(self, frame: int) -> Iterator[None]:
        """The whole search of one frame. It yields whenever it has more to do."""
        walk = self._new_walk()
        while True:
            call_compiled(soften, *self.arguments(slice(frame, frame + 1), self._budget, walk))
            if self.status[frame] != UNFINISHED:
                return
            yield

    def enclosure(self) -> Enclosure:
        """Of the LLRs as the user writes them, clipped. It is NaN for a frame that is not finished."""
        found, rule = self._found, self._rule
        frames = len(self.status)
        noise = np.where(self.status == FINISHED, self._noise, np.nan)[:, None]
        with np.errstate(all="ignore"):
            llrs = (found.least[..., 0] - found.least[..., 1]).reshape(frames, -1) / noise
            radii = found.tolerances[:, None] / noise + 4 * UNIT_ROUNDOFF * abs(llrs)
            if rule.kind is SoftKind.LOG_MAP:
                # A sum has a term 1, unless its bit is past the clip.
                sums = np.maximum(found.sums, 1.0)
                llrs += np.log(sums[..., 1] / sums[..., 0]).reshape(frames, -1)
                radii += 2 * self._omitted + 4 * UNIT_ROUNDOFF * found.terms[:, None] + _LIBRARY_ERROR
        columns = list(rule.columns)
        return Enclosure(rule.sign * llrs[:, columns], radii[:, columns]).clipped(rule.clip)
