"""Calls of the compiled filter, each so short that the run can stop between two of them."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from algebra.formats.arrays.stored import Numbers
from proofs.decoding.arrays import Digits, Floats, Indices, ShortFloats, Statuses
from proofs.decoding.search.compilation import call, read_only
from proofs.decoding.search.filter import depth_first
from proofs.decoding.search.filter.compiled import Compilable
from proofs.decoding.search.filter.decisions import refute, snap
from proofs.decoding.search.filter.plan import BEATEN, UNFINISHED, Plan
from proofs.decoding.search.filter.quick import confirm
from proofs.decoding.stopping import check_stop

# What a call may take if every frame uses up its budget, by a rough count of operations.
_NANOSECONDS_PER_CALL = 150_000_000
_SECONDS_PER_TURN = 0.05
_NOT_RESUMED = np.empty((0, 0))


class Found(NamedTuple):
    """For each frame, as `depth_first.sift` describes them."""

    status: Statuses
    digits: Digits
    gap: Floats
    lead: ShortFloats

    def put(self, frames: Indices, part: Found) -> None:
        self.status[frames] = part.status
        self.digits[frames] = part.digits
        self.gap[frames] = part.gap
        self.lead[frames] = part.lead


class Sifted(NamedTuple):
    """What `Found` holds, and how many codewords were within the radius when they were met."""

    status: Statuses
    digits: Digits
    gap: Floats
    lead: ShortFloats
    met: int

    @property
    def found(self) -> Found:
        return Found(self.status, self.digits, self.gap, self.lead)


def float_parts(array: Numbers) -> Floats:
    """Real and imaginary parts alternate along the last axis."""
    return np.ascontiguousarray(array, dtype=np.complex128).view(np.float64)


def sift(
    plan: Plan,
    h: Floats,
    y: Floats,
    digits: Digits,
    budget: int,
    survivors: Digits | None = None,
    saved: Floats = _NOT_RESUMED,
    noises: Floats | None = None,
) -> Sifted:
    room = np.empty((0, digits.shape[1]), np.int16) if survivors is None else survivors
    frames = read_only(h), read_only(y), read_only(digits)
    guesses = np.zeros(len(digits)) if noises is None else noises
    return Sifted(*call(depth_first.sift, plan, *frames, budget, room, saved, guesses))


def example_calls(plan: Plan) -> list[tuple[Compilable, tuple[object, ...]]]:
    """Each kernel for hard decisions, with arguments of the types that a real call has."""
    digits = np.zeros((1, 1), np.int16)
    symbols = np.ones((1, 1), complex)
    floats = read_only(np.ones((1, 1, 2)))
    return [
        (snap, (plan, read_only(symbols), 1j, symbols[0], digits, 1.0)),
        (confirm, (plan, floats, floats, read_only(digits))),
        (depth_first.sift, (plan, floats, floats, read_only(digits), 0, digits, _NOT_RESUMED, np.zeros(1))),
        (refute, (digits, digits, np.empty(0, np.int8), np.empty(0), 0)),
    ]


def batches(plan: Plan, receive: int, frames: Indices, budget: int) -> Iterator[Indices]:
    """As many frames at a time as one call of `sift` may take."""
    levels = plan.levels
    factoring = (levels**3 + len(plan.weights) + 2 * receive * plan.feature_count) // 4
    step = max(1, _NANOSECONDS_PER_CALL // (factoring + budget * (25 + levels // 2)))
    for start in range(0, len(frames), step):
        check_stop()
        yield frames[start : start + step]


def nothing_found(digits: Digits) -> Found:
    frames = len(digits)
    status = np.full(frames, UNFINISHED, np.int8)
    return Found(status, digits.copy(), np.full(frames, np.nan), np.zeros(frames, np.float32))


def quick_pass(plan: Plan, h: Floats, y: Floats, digits: Digits) -> tuple[Found, Floats]:
    """What it finds, and a guess at each frame's N0."""
    if not len(plan.lane_values):
        return nothing_found(digits), np.zeros(len(digits))
    status, best, gaps, leads, noises = call(confirm, plan, read_only(h), read_only(y), read_only(digits))
    return Found(status, best, gaps, leads), noises


def sift_into(
    found: Found,
    frames: Indices,
    plan: Plan,
    h: Floats,
    y: Floats,
    digits: Digits,
    noises: Floats,
    budget: int,
) -> None:
    channels = h.take(frames, axis=0) if len(h) > 1 else h
    sifted = sift(
        plan, channels, y.take(frames, axis=0), digits.take(frames, axis=0), budget, noises=noises[frames]
    )
    found.put(frames, sifted.found)


def first_pass(plan: Plan, h: Floats, y: Floats, digits: Digits, budget: int) -> Found:
    """By the quick search, and else by `sift`."""
    found, noises = quick_pass(plan, h, y, digits)
    for batch in batches(plan, y.shape[1], np.flatnonzero(found.status), budget):
        sift_into(found, batch, plan, h, y, digits, noises, budget)
    return found


class LongSearch:
    """The depth-first search of one frame in short turns, each going on where the last one ended."""

    def __init__(
        self, plan: Plan, h: Floats, y: Floats, start: Digits, steps: int, room: int = 0, noise: float = 0.0
    ) -> None:
        self.found = nothing_found(start)
        self.met = 0
        self.survivors = np.empty((room, start.shape[1]), np.int16)
        self._problem = (plan, h, y, start)
        self._steps = steps
        self._noises = np.array([noise])
        self._saved = np.zeros((depth_first.SAVED_ROWS, start.shape[1] + depth_first.SAVED_NUMBERS))
        self._shortest_turn = np.inf

    @property
    def unfinished(self) -> bool:
        return self.found.status[0] in (UNFINISHED, BEATEN)

    def advance(self) -> None:
        start = time.monotonic()
        sifted = sift(*self._problem, self._steps, self.survivors, self._saved, self._noises)
        self.found = sifted.found
        self.met = sifted.met
        seconds = time.monotonic() - start
        # Each turn factors the frame again, which must not take most of it.
        self._shortest_turn = min(self._shortest_turn, seconds)
        if seconds < _SECONDS_PER_TURN + self._shortest_turn:
            self._steps *= 2
