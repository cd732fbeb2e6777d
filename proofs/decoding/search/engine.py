"""Verdicts for a batch of frames: the filter first, then exact arithmetic for what it leaves open."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from algebra.deadline import OutOfTimeError, time_limited
from algebra.rings.base import as_element
from proofs.decoding.codebook import Codebook
from proofs.decoding.search.compilation import load_kernels
from proofs.decoding.search.exact import ExactFrame, Minimum
from proofs.decoding.search.filter.decisions import refute, snap
from proofs.decoding.search.filter.plan import BEATEN, CLOSE, UNFINISHED, UNIQUE, Plan, make_plan
from proofs.decoding.search.passes import (
    Digits,
    Floats,
    Found,
    Indices,
    LongSearch,
    batches,
    float_parts,
    nothing_found,
    quick_pass,
    read_only,
    sift,
    sift_into,
)
from proofs.decoding.stopping import abandonable, check_stop, holding, stopping_cause

_FIRST_BUDGET = 4096
_SECOND_BUDGET = 16 * _FIRST_BUDGET
_STEPS_PER_SECOND = 3e7
_DISTANCES_PER_CALL = 1 << 23
_MOST_SURVIVORS = 512
# Seconds past a frame's limit in which its exact metric can still be set up, to refute the decision.
_EXACT_GRACE = 0.25
_NOT_FINITE = "H or Y holds a NaN or an infinity"
# FLINT's working precision is global.
EXACT_LOCK = threading.RLock()


class Verdict(IntEnum):
    ML = 0
    TIE = 1
    NOT_ML = 2
    UNDECIDED = 3


@dataclass
class Outcome:
    """For each frame: the verdict, the digits of an ML codeword (negative if unknown), and the metric gap."""

    verdict: Any
    digits: Any
    gap: Any
    lead: Any
    reasons: dict[int, str]
    exact_frames: list[int]
    # Another minimiser for each decision that ties, and a better codeword where the best is unknown.
    rivals: dict[int, Any] = field(default_factory=dict)
    # Whether the run stopped before every frame had had its time.
    cut_short: bool = False

    def give_up(self, frames: Indices, reason: str, refuted: Indices | None = None) -> None:
        """The better codewords in `digits` refute some decisions, even though the best are not found."""
        self.verdict[frames] = Verdict.UNDECIDED
        if refuted is not None:
            self.verdict[refuted] = Verdict.NOT_ML
            self.rivals.update(zip(refuted.tolist(), self.digits[refuted], strict=True))
        self.digits[frames], self.gap[frames] = -1, np.nan
        self.reasons |= dict.fromkeys(frames.tolist(), reason)


class Engine:
    """`time_limit` is for each frame. Hard frames take turns, unless they are wanted `in_order`."""

    def __init__(self, codebook: Codebook, time_limit: float | None) -> None:
        self.codebook, self.time_limit = codebook, time_limit
        self.plans: dict[int, Plan] = {}
        self.in_order = False

    def plan(self, receive: int) -> Plan:
        if receive not in self.plans:
            with holding(EXACT_LOCK):
                if receive not in self.plans:
                    plan = abandonable(lambda: make_plan(self.codebook, receive))
                    load_kernels(plan)
                    self.plans[receive] = plan
        return self.plans[receive]

    def digits_of(self, symbols: Any, receive: int) -> Any:
        """A symbol within a quarter of the least distance of a point is that point."""
        if self.codebook.is_crowded:
            return self.codebook.digits_near(symbols)
        alphabet, plan = self.codebook.alphabet, self.plan(receive)
        points = alphabet.points.astype(complex)
        symbols = read_only(np.asarray(symbols, dtype=np.complex128))
        inverse, reach = 1 / self.codebook.float_scale, alphabet.least_distance / 4
        step = max(1, _DISTANCES_PER_CALL // (len(points) * symbols.shape[1]))
        parts = []
        for start in range(0, max(1, len(symbols)), step):
            check_stop()
            parts.append(
                snap(plan, symbols[start : start + step], inverse, points, alphabet.point_digits, reach)
            )
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def judge(self, channels: Any, received: Any, decisions: Any | None) -> Outcome:
        """`decisions` holds digits. Without any, the verdict says whether the minimiser is unique.

        If the run stops meanwhile, the frames that are still open are undecided.
        """
        frames = len(received)
        given = np.full((frames, self.codebook.levels), -1, np.int16) if decisions is None else decisions
        outcome = _Judging(self, channels, received, given).run()
        if decisions is None:
            outcome.gap[:] = 0.0
        else:
            refute(given, outcome.digits, outcome.verdict, outcome.gap, Verdict.NOT_ML.value)
            not_finite = [frame for frame, why in outcome.reasons.items() if why == _NOT_FINITE]
            outcome.verdict[not_finite] = Verdict.UNDECIDED
        return outcome


@dataclass
class _OpenFrame:
    """A frame that needs work of its own. `h` and `y` are divided so that gaps are 2**power too small."""

    index: int
    h: Floats
    y: Floats
    power: int
    seconds_left: float

    @contextmanager
    def charged(self) -> Iterator[None]:
        """Only the work on this frame counts against its limit, and no waiting for others."""
        start = time.monotonic()
        try:
            yield
        finally:
            self.seconds_left = max(0.0, self.seconds_left - (time.monotonic() - start))


class _Judging:
    """One batch on its way to its verdicts. A frame is open until its verdict in `outcome` is final."""

    def __init__(self, engine: Engine, channels: Any, received: Any, given: Digits) -> None:
        self.engine, self.plan = engine, engine.plan(received.shape[1])
        self.received, self.given = received, given
        self.channels = np.broadcast_to(channels, (len(received), *channels.shape[1:]))
        self.h, self.y = float_parts(channels), float_parts(received)
        # A plan with an exponent says nothing about frames that were not divided to match.
        self.found = (
            nothing_found(given) if self.plan.exponent else quick_pass(self.plan, self.h, self.y, given)
        )
        self.is_open = self.found.status != UNIQUE
        self.outcome = Outcome(np.zeros(len(given), np.int8), *self.found[1:], {}, [])
        self.searches: deque[Iterator[None]] = deque()
        self.for_exact_search: deque[_OpenFrame] = deque()
        self.limit = math.inf if engine.time_limit is None else engine.time_limit
        self.budget = int(min(_SECOND_BUDGET, _FIRST_BUDGET + self.limit * _STEPS_PER_SECOND))

    def run(self) -> Outcome:
        """The cheap work comes first, so that a run that stops has proved as much as it could."""
        try:
            for batch in batches(self.plan, self.y.shape[1], np.flatnonzero(self.is_open), _FIRST_BUDGET):
                if not self.plan.exponent:
                    sift_into(self.found, batch, self.plan, self.h, self.y, self.given, _FIRST_BUDGET)
                    self.is_open[batch] = self.found.status[batch] != UNIQUE
                if len(left := batch[self.is_open[batch]]):
                    self._look_again(left)
            self._finish_hard_frames()
        except OutOfTimeError:
            self.outcome.cut_short = True
            self._give_up(np.flatnonzero(self.is_open), stopping_cause().reason)
        self.outcome.reasons = dict(sorted(self.outcome.reasons.items()))
        return self.outcome

    def _give_up(self, frames: Indices, reason: str) -> None:
        beaten = (self.found.status[frames] == BEATEN) & (self.given[frames, 0] >= 0)
        self.outcome.give_up(frames, reason, frames[beaten])
        self.is_open[frames] = False

    def _record(self, frames: Indices, found: Found, powers: Indices) -> None:
        with np.errstate(all="ignore"):
            found = found._replace(gap=np.ldexp(found.gap, powers))
        self.found.put(frames, found)
        self.is_open[frames] = found.status != UNIQUE

    def _look_again(self, frames: Indices) -> None:
        """Repeat the filter on rescaled frames with a larger budget."""
        plan, channels, received = self.plan, self.channels[frames], self.received[frames]
        finite = np.isfinite(channels).all(axis=(1, 2)) & np.isfinite(received).all(axis=(1, 2))
        if not finite.all():
            self._give_up(frames[~finite], _NOT_FINITE)
        frames, h, y = frames[finite], float_parts(channels[finite]), float_parts(received[finite])
        powers = np.frexp(abs(h).max(axis=(1, 2), initial=0.0))[1].astype(np.int64)
        with np.errstate(all="ignore"):
            h, y = np.ldexp(h, -powers[:, None, None]), np.ldexp(y, -plan.exponent - powers[:, None, None])
        powers = 2 * (powers + plan.exponent)
        for batch in batches(plan, y.shape[1], np.arange(len(frames)), self.budget):
            found = Found(*sift(plan, h[batch], y[batch], self.given[frames[batch]], self.budget)[:4])
            self._record(frames[batch], found, powers[batch])
            for k in batch[found.status != UNIQUE].tolist():
                frame = _OpenFrame(int(frames[k]), h[k : k + 1], y[k : k + 1], int(powers[k]), self.limit)
                self.searches.append(self._settle(frame))
                if self.engine.in_order:
                    self._finish_hard_frames()

    def _finish_hard_frames(self) -> None:
        while self.searches:
            check_stop()
            search = self.searches.popleft()
            for _ in search:
                self.searches.append(search)
                break
        while self.for_exact_search:
            self._decide_exactly(self.for_exact_search.popleft(), None)

    def _settle(self, frame: _OpenFrame) -> Iterator[None]:
        """Yields whenever another frame may have a turn."""
        yield from self._search(frame)
        if not self.is_open[frame.index]:
            return
        if survivors := (yield from self._survivors(frame)):
            self._decide_exactly(frame, survivors)
        else:
            self.for_exact_search.append(frame)

    def _search(self, frame: _OpenFrame) -> Iterator[None]:
        own, tried = np.array([frame.index]), None
        search = LongSearch(self.plan, frame.h, frame.y, self.given[own], 4 * self.budget)
        while self.found.status[frame.index] in (UNFINISHED, BEATEN):
            with frame.charged():
                best = self.found.digits[own]
                # Where the error bound swamps the differences, more steps only meet more near-ties.
                if (tried is None or (best != tried).any()) and self._crowded(frame, best):
                    return
                tried = best
                if not frame.seconds_left:
                    self._give_up(own, "the search reached the time limit")
                    return
                search.advance()
                self._record(own, search.found, np.array([frame.power]))
            if search.unfinished:
                yield

    def _crowded(self, frame: _OpenFrame, best: Digits) -> bool:
        return sift(self.plan, frame.h, frame.y, best, 4 * _FIRST_BUDGET)[-1] > _MOST_SURVIVORS

    def _survivors(self, frame: _OpenFrame) -> Generator[None, None, list[tuple[int, ...]]]:
        """A short list that holds every minimiser, if the filter can give one."""
        best = self.found.digits[[frame.index]]
        search = LongSearch(self.plan, frame.h, frame.y, best, self.budget, _MOST_SURVIVORS)
        while True:
            with frame.charged():
                search.advance()
            if not search.unfinished or search.met > _MOST_SURVIVORS or not frame.seconds_left:
                break
            yield
        complete = search.found.status[0] in (UNIQUE, CLOSE) and search.met <= _MOST_SURVIVORS
        return list(map(tuple, search.survivors[: search.met].tolist())) if complete else []

    def _decide_exactly(self, frame: _OpenFrame, survivors: list[tuple[int, ...]] | None) -> None:
        index, exact = frame.index, None
        given, best = self.given[index].tolist(), self.found.digits[index].tolist()
        with holding(EXACT_LOCK):
            check_stop()
            try:
                with time_limited(frame.seconds_left, _EXACT_GRACE) as deadline:
                    exact = ExactFrame(self.engine.codebook, self.channels[index], self.received[index])
                    minimum = exact.least_of(survivors, deadline) if survivors else exact.search(deadline)
            except OutOfTimeError:
                check_stop()
                if exact is not None and given != best and min(given[0], best[0]) >= 0:
                    self.found.status[index] = BEATEN if exact.is_worse(given, best) else UNFINISHED
                self._give_up(np.array([index]), "the exact search reached the time limit")
                return
            self._accept(index, exact, minimum)

    def _accept(self, index: int, exact: ExactFrame, minimum: Minimum) -> None:
        outcome, given = self.outcome, tuple(self.given[index].tolist())
        excess = exact.excess(given, minimum.best) if given[0] >= 0 else None
        kept = given if excess is not None and not excess else minimum.best
        outcome.gap[index] = np.nan if excess is None else float(as_element(excess))
        outcome.digits[index], outcome.lead[index] = kept, 0.0
        outcome.verdict[index] = Verdict.TIE if minimum.tying else Verdict.ML
        if minimum.tying and (excess is None or not excess):
            outcome.rivals[index] = np.array(minimum.tying if kept == minimum.best else minimum.best)
        outcome.exact_frames.append(index)
        self.is_open[index] = False
