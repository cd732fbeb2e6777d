"""Verdicts for a batch of frames: the filter first, then exact arithmetic for what it leaves open."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from algebra.deadline import OutOfTimeError, time_limited
from algebra.formats.arrays.stored import Numbers
from algebra.rings.reading.evaluation import exact
from proofs.decoding.arrays import Digits, Floats, Indices
from proofs.decoding.codebook import Codebook
from proofs.decoding.metrics import metric_enclosure
from proofs.decoding.search.compilation import call, read_only
from proofs.decoding.search.exact import EXACT_LOCK, ExactFrame, Minimisers
from proofs.decoding.search.filter.decisions import refute, snap
from proofs.decoding.search.filter.plan import BEATEN, CLOSE, UNFINISHED, UNIQUE, Plan, make_plan
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.search.passes import (
    Found,
    LongSearch,
    batches,
    float_parts,
    nothing_found,
    quick_pass,
    sift,
    sift_into,
)
from proofs.decoding.search.turns import Allowance, take_turns
from proofs.decoding.stopping import abandonable, check_stop, holding, stopping_cause
from proofs.decoding.verdicts import FrameReason, Verdict

_FIRST_BUDGET = 4096
_SECOND_BUDGET = 16 * _FIRST_BUDGET
_STEPS_PER_SECOND = 3e7
_DISTANCES_PER_CALL = 1 << 23
_MOST_SURVIVORS = 512
# Seconds past a frame's limit in which its exact metric can still be set up, to refute the decision.
_EXACT_GRACE = 0.25


class Engine:
    """`time_limit` is for each frame. Hard frames take turns, unless they are wanted `in_order`."""

    def __init__(self, codebook: Codebook, time_limit: float | None) -> None:
        self.codebook = codebook
        self.time_limit = time_limit
        self.plans: dict[int, Plan] = {}
        self.in_order = False
        self._for_each_slot: Engine | None = None

    def suited_to(self, channels: Numbers) -> Engine:
        """Itself, unless there is a channel for each slot."""
        if channels.shape[-1] == self.codebook.basis[0].shape[0]:
            return self
        with holding(EXACT_LOCK):
            if self._for_each_slot is None:
                self._for_each_slot = Engine(self.codebook.for_each_slot(), self.time_limit)
        return self._for_each_slot

    def plan(self, receive: int) -> Plan:
        if receive not in self.plans:
            with holding(EXACT_LOCK):
                if receive not in self.plans:
                    self.plans[receive] = abandonable(lambda: make_plan(self.codebook, receive))
        return self.plans[receive]

    def digits_of(self, symbols: Numbers, receive: int) -> Digits:
        """A symbol within a quarter of the least distance of a point is that point."""
        if self.codebook.is_crowded:
            return self.codebook.digits_near(symbols)
        plan = self.plan(receive)
        alphabet = self.codebook.alphabet
        points = alphabet.points.astype(complex)
        rows = read_only(np.asarray(symbols, dtype=np.complex128))
        inverse = 1 / self.codebook.float_scale
        reach = alphabet.least_distance / 4
        step = max(1, _DISTANCES_PER_CALL // (len(points) * rows.shape[1]))
        parts = []
        for start in range(0, max(1, len(rows)), step):
            check_stop()
            parts.append(
                call(snap, plan, rows[start : start + step], inverse, points, alphabet.point_digits, reach)
            )
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def judge(self, channels: Numbers, received: Numbers, decisions: Digits | None) -> Outcome:
        """`decisions` holds digits. Without any, the verdict says whether the minimiser is unique.

        If the run stops meanwhile, the frames that are still open are undecided.
        """
        frames = len(received)
        given = np.full((frames, self.codebook.levels), -1, np.int16) if decisions is None else decisions
        outcome = _Judging(self, channels, received, given).run()
        if decisions is None:
            outcome.gap[:] = 0.0
        else:
            call(refute, given, outcome.digits, outcome.verdict, outcome.gap, Verdict.NOT_ML.value)
            not_finite = [frame for frame, why in outcome.reasons.items() if why is FrameReason.NOT_FINITE]
            outcome.verdict[not_finite] = Verdict.UNDECIDED
        return outcome


@dataclass
class _OpenFrame(Allowance):
    """A frame that needs work of its own. `h` and `y` are divided so that gaps are 2**power too small."""

    index: int
    h: Floats
    y: Floats
    power: int
    noise: float


class _Judging:
    """One batch on its way to its verdicts. A frame is open until its verdict in `outcome` is final."""

    def __init__(self, engine: Engine, channels: Numbers, received: Numbers, given: Digits) -> None:
        self.engine = engine
        self.plan = engine.plan(received.shape[1])
        self.received = received
        self.given = given
        self.channels = np.broadcast_to(channels, (len(received), *channels.shape[1:]))
        self.h, self.y = float_parts(channels), float_parts(received)
        # A plan with an exponent says nothing about frames that were not divided to match.
        if self.plan.exponent:
            self.found, self.noises = nothing_found(given), np.zeros(len(given))
        else:
            self.found, self.noises = quick_pass(self.plan, self.h, self.y, given)
        self.is_open = self.found.status != UNIQUE
        # It shares these arrays with `found`.
        self.outcome = Outcome(
            np.zeros(len(given), np.int8), self.found.digits, self.found.gap, self.found.lead
        )
        self.searches: deque[Iterator[None]] = deque()
        self.for_exact_search: deque[_OpenFrame] = deque()
        self.limit = math.inf if engine.time_limit is None else engine.time_limit
        self.budget = int(min(_SECOND_BUDGET, _FIRST_BUDGET + self.limit * _STEPS_PER_SECOND))

    def run(self) -> Outcome:
        """The cheap work comes first, so that a run that stops has proved as much as it could."""
        try:
            for batch in batches(self.plan, self.y.shape[1], np.flatnonzero(self.is_open), _FIRST_BUDGET):
                if not self.plan.exponent:
                    sift_into(
                        self.found, batch, self.plan, self.h, self.y, self.given, self.noises, _FIRST_BUDGET
                    )
                    self.is_open[batch] = self.found.status[batch] != UNIQUE
                left = batch[self.is_open[batch]]
                if len(left):
                    self._look_again(left)
            self._finish_hard_frames()
        except OutOfTimeError:
            self.outcome.cut_short = True
            self._give_up(np.flatnonzero(self.is_open), stopping_cause().reason)
        self.outcome.reasons = dict(sorted(self.outcome.reasons.items()))
        return self.outcome

    def _give_up(self, frames: Indices, reason: FrameReason) -> None:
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
        plan = self.plan
        channels, received = self.channels[frames], self.received[frames]
        finite = np.isfinite(channels).all(axis=(1, 2)) & np.isfinite(received).all(axis=(1, 2))
        if not finite.all():
            self._give_up(frames[~finite], FrameReason.NOT_FINITE)
        frames = frames[finite]
        h, y = float_parts(channels[finite]), float_parts(received[finite])
        powers = np.frexp(abs(h).max(axis=(1, 2), initial=0.0))[1].astype(np.int64)
        with np.errstate(all="ignore"):
            h = np.ldexp(h, -powers[:, None, None])
            y = np.ldexp(y, -plan.exponent - powers[:, None, None])
        powers = 2 * (powers + plan.exponent)
        noises = self._likely_noise(frames, h, y)
        for batch in batches(plan, y.shape[1], np.arange(len(frames)), self.budget):
            given = self.given[frames[batch]]
            found = sift(plan, h[batch], y[batch], given, self.budget, noises=noises[batch]).found
            self._record(frames[batch], found, powers[batch])
            left = batch[found.status != UNIQUE]
            noises[left] = self._likely_noise(frames[left], h[left], y[left])
            for k in left.tolist():
                own = slice(k, k + 1)
                frame = _OpenFrame(self.limit, int(frames[k]), h[own], y[own], int(powers[k]), noises[k])
                self.searches.append(self._settle(frame))
                if self.engine.in_order:
                    self._finish_hard_frames()

    def _likely_noise(self, frames: Indices, h: Floats, y: Floats) -> Floats:
        """N0, by the best codeword so far. It is 0 for a frame that was open for another reason than time."""
        if self.plan.exponent or not len(frames):
            return np.zeros(len(frames))
        book = self.engine.codebook
        best = self.found.digits[frames]
        channels, received = h.view(complex), y.view(complex)
        metrics = metric_enclosure(book.float_basis, channels, received, book.alphabet.nearest[best]).middle
        is_slow = np.isin(self.found.status[frames], (UNFINISHED, BEATEN))
        return np.where(is_slow & np.isfinite(metrics), metrics / math.prod(received.shape[1:]), 0.0)

    def _finish_hard_frames(self) -> None:
        take_turns(self.searches)
        while self.for_exact_search:
            self._decide_exactly(self.for_exact_search.popleft(), None)

    def _settle(self, frame: _OpenFrame) -> Iterator[None]:
        """Yields whenever another frame may have a turn."""
        yield from self._search(frame)
        if not self.is_open[frame.index]:
            return
        survivors = yield from self._survivors(frame)
        if survivors:
            self._decide_exactly(frame, survivors)
        else:
            self.for_exact_search.append(frame)

    def _search(self, frame: _OpenFrame) -> Iterator[None]:
        own = np.array([frame.index])
        tried: Digits | None = None
        search = LongSearch(self.plan, frame.h, frame.y, self.given[own], 4 * self.budget, noise=frame.noise)
        while self.found.status[frame.index] in (UNFINISHED, BEATEN):
            with frame.charged():
                best = self.found.digits[own]
                is_new = tried is None or (best != tried).any()
                # Where the error bound swamps the differences, more steps only meet more near-ties.
                if is_new and self._crowded(frame, best):
                    return
                tried = best
                if not frame.seconds_left:
                    self._give_up(own, FrameReason.SEARCH_TIME_LIMIT)
                    return
                search.advance()
                self._record(own, search.found, np.array([frame.power]))
            if search.unfinished:
                yield

    def _crowded(self, frame: _OpenFrame, best: Digits) -> bool:
        return sift(self.plan, frame.h, frame.y, best, 4 * _FIRST_BUDGET).met > _MOST_SURVIVORS

    def _survivors(self, frame: _OpenFrame) -> Generator[None, None, list[tuple[int, ...]]]:
        """A short list that holds every minimiser, if the filter can give one."""
        best = self.found.digits[[frame.index]]
        search = LongSearch(self.plan, frame.h, frame.y, best, self.budget, _MOST_SURVIVORS, frame.noise)
        while True:
            with frame.charged():
                search.advance()
            if not search.unfinished or search.met > _MOST_SURVIVORS or not frame.seconds_left:
                break
            yield
        complete = search.found.status[0] in (UNIQUE, CLOSE) and search.met <= _MOST_SURVIVORS
        return list(map(tuple, search.survivors[: search.met].tolist())) if complete else []

    def _decide_exactly(self, frame: _OpenFrame, survivors: list[tuple[int, ...]] | None) -> None:
        index = frame.index
        exact_frame: ExactFrame | None = None
        given, best = self.given[index].tolist(), self.found.digits[index].tolist()
        with holding(EXACT_LOCK):
            check_stop()
            try:
                with time_limited(frame.seconds_left, _EXACT_GRACE) as deadline:
                    exact_frame = ExactFrame(self.engine.codebook, self.channels[index], self.received[index])
                    if survivors:
                        minimum = exact_frame.least_of(survivors, deadline)
                    else:
                        minimum = exact_frame.search(deadline)
            except OutOfTimeError:
                check_stop()
                if exact_frame is not None and given != best and min(given[0], best[0]) >= 0:
                    self.found.status[index] = BEATEN if exact_frame.is_worse(given, best) else UNFINISHED
                self._give_up(np.array([index]), FrameReason.EXACT_TIME_LIMIT)
                return
            self._accept(index, exact_frame, minimum)

    def _accept(self, index: int, exact_frame: ExactFrame, minimum: Minimisers) -> None:
        outcome = self.outcome
        given = tuple(self.given[index].tolist())
        excess = exact_frame.excess(given, minimum.best) if given[0] >= 0 else None
        is_minimiser = excess is not None and not excess
        kept = given if is_minimiser else minimum.best
        outcome.gap[index] = np.nan if excess is None else float(exact(excess))
        outcome.digits[index] = kept
        outcome.lead[index] = 0.0
        outcome.verdict[index] = Verdict.TIE if minimum.tying else Verdict.ML
        if minimum.tying and (excess is None or is_minimiser):
            rival = minimum.tying if kept == minimum.best else minimum.best
            outcome.rivals[index] = np.array(rival, np.int16)
        outcome.exact_frames.append(index)
        self.is_open[index] = False
