"""A batch of a receiver's results against the right ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import ctx

from algebra.codes.code import Code
from algebra.codes.descriptions import SymbolKind
from algebra.formats.arrays.stored import Numbers
from algebra.rings.linear.matrices import Matrix
from algebra.rings.scalars import Scalar
from proofs.decoding.arrays import Complexes, Flags, Floats
from proofs.decoding.codebook import complex_planes, float_matrices, spread_over_slots
from proofs.decoding.enclosures import BALL_BITS, Comparison, Enclosure
from proofs.decoding.input.numbers import real_numbers
from proofs.decoding.metrics import LEAST_NORM, metric_enclosure, norms
from proofs.decoding.search.exact import EXACT_LOCK
from proofs.decoding.stages.exact import ExactStages
from proofs.decoding.stages.floats import FloatStages
from proofs.decoding.stages.results import Stage
from proofs.decoding.stages.row_orders import RowOrder, recognised_order
from proofs.decoding.verdicts import FrameReason

_FRAMES_TO_RECOGNISE = 100


class Basis(NamedTuple):
    exact: Sequence[Matrix[Scalar]]
    floats: Complexes


@dataclass
class Model:
    """The code as the receiver has it: times a gain, and with its real symbols in an order."""

    code: Code
    gain: Scalar
    order: tuple[int, ...]
    _bases: dict[tuple[bool, bool], Basis] = field(default_factory=dict, init=False)

    def basis(self, channels: Numbers, for_complex_symbols: bool = False) -> Basis:
        """For complex symbols it has the codewords of 1 and i, in the code's own order."""
        key = per_slot, _ = channels.shape[-1] != self.code.antennas, for_complex_symbols
        if key not in self._bases:
            if for_complex_symbols:
                matrices = [matrix for pair in complex_planes(self.code) for matrix in pair]
            else:
                matrices = [self.code.basis[k] for k in self.order]
            matrices = [
                (spread_over_slots(matrix) if per_slot else matrix) * self.gain for matrix in matrices
            ]
            self._bases[key] = Basis(matrices, float_matrices(matrices))
        return self._bases[key]

    @property
    def widths(self) -> tuple[int, ...]:
        """How many columns the decisions may have."""
        count = self.code.real_symbols
        is_odd = self.code.symbol_kind is SymbolKind.REAL and count % 2
        return (count,) if is_odd or self.code.description.breaks_pairs else (count // 2, count)


@dataclass
class Compared:
    """For each frame and entry: the `given` and the `right` value, and what is proved of them.

    `sizes` has what each frame's tolerance is a share of. `reasons` says why frames are undecided.
    """

    given: Floats
    right: Floats
    sizes: Floats
    is_right: Flags
    is_wrong: Flags
    reasons: dict[int, FrameReason] = field(default_factory=dict)

    @property
    def wrong_frames(self) -> Flags:
        return np.asarray(self.is_wrong.any(axis=(1, 2)))

    @property
    def open_frames(self) -> Flags:
        return ~self.wrong_frames & ~self.is_right.all(axis=(1, 2))


def _largest(right: Enclosure) -> Enclosure:
    entries = (1, 2)
    return Enclosure(abs(right.middle).max(entries, keepdims=True), right.radius.max(entries, keepdims=True))


def _with_better_signs(given: Floats, right: Enclosure, size: Enclosure, tolerance: float) -> Enclosure:
    """Each row with the sign that leaves fewer entries wrong. So a row is wrong only if it is with both."""

    def faults(sign: float) -> Floats:
        found = Enclosure(sign * right.middle, right.radius).compare(given, size, tolerance)
        # The three terms rank the wrong entries, then the doubtful ones, then the distance.
        distance = np.nan_to_num(abs(given - sign * right.middle) / size.middle, nan=0, posinf=1e300).sum(
            axis=2
        )
        return (
            (given.shape[2] + 1) * found.wrong.sum(axis=2)
            + (~found.right).sum(axis=2)
            + 0.5
            - 0.5 / (1 + distance)
        )

    signs = np.where(faults(-1.0) < faults(1.0), -1.0, 1.0)
    return Enclosure(signs[..., None] * right.middle + 0.0, right.radius)


class Batch:
    """`piece` has the variables by their names. Use it with NumPy's warnings off."""

    def __init__(
        self, model: Model, piece: Mapping[str, Numbers], tolerance: float, rows: RowOrder | None = None
    ) -> None:
        self.model = model
        self.piece = piece
        self.tolerance = tolerance
        self.frames = max(map(len, piece.values()))
        self.channels = np.broadcast_to(piece["H"], (self.frames, *piece["H"].shape[1:]))
        self._rows = rows

    @cached_property
    def floats(self) -> FloatStages:
        return FloatStages(self.model.basis(self.channels).floats, self.channels)

    def given(self, stage: Stage) -> Floats:
        values = real_numbers(self.piece[stage], stage)
        return values.reshape(-1, 1, 1) if stage is Stage.METRIC else values

    @property
    def rows(self) -> RowOrder:
        """The order of T's rows, which the first frames show."""
        if self._rows is None:
            given, ours = self.given(Stage.CHANNEL), self.floats.channel.middle
            first = slice(_FRAMES_TO_RECOGNISE)
            self._rows = recognised_order(given[first], ours[first], self.model.code.slots)
        return self._rows

    @cached_property
    def _decisions(self) -> tuple[Basis, Floats]:
        """A basis, and the real numbers that multiply it."""
        symbols = self.piece["s_hat"]
        if symbols.shape[1] == self.model.code.real_symbols:
            return self.model.basis(self.channels), real_numbers(symbols, "s_hat")
        return self.model.basis(self.channels, True), np.ascontiguousarray(symbols, complex).view(float)

    def right(self, stage: Stage) -> Enclosure:
        match stage:
            case Stage.CHANNEL:
                return self.rows.arranged(self.floats.channel)
            case Stage.GRAM:
                return self.floats.gram
            case Stage.TRIANGLE:
                return self.floats.triangle(self.piece[stage].shape[1])
        basis, coordinates = self._decisions
        metrics = metric_enclosure(basis.floats, self.channels, self.piece["Y"], coordinates)
        return Enclosure._make(part.reshape(-1, 1, 1) for part in metrics)

    def _exactly_right(self, stage: Stage, frame: int) -> Enclosure:
        if stage is Stage.METRIC:
            basis, coordinates = self._decisions
            return ExactStages(basis.exact, self.channels[frame]).metric(
                self.piece["Y"][frame], coordinates[frame]
            )
        stages = ExactStages(self.model.basis(self.channels).exact, self.channels[frame])
        if stage is Stage.CHANNEL:
            return self.rows.arranged(stages.channel())
        return stages.gram() if stage is Stage.GRAM else stages.triangle(self.piece[stage].shape[1])

    def _size(self, stage: Stage, right: Enclosure, frames: slice) -> Enclosure:
        size = _largest(right)
        if stage is Stage.METRIC:
            # A metric near 0 is a difference of numbers of the size of Y, and carries their rounding.
            received = norms(self.piece["Y"][frames])[:, None, None]
            least = self.tolerance * received**2
            doubt = 1e-9 * least + 4 * self.tolerance * LEAST_NORM * received
            return Enclosure(np.maximum(size.middle, least), size.radius + doubt)
        if stage is Stage.TRIANGLE:
            # Where R is not unique, no entry exceeds the norm of T.
            bound = (
                norms(self.floats.channel.middle[frames])[:, None, None]
                + self.floats.channel.radius[frames, :1, :1]
            )
            is_unknown = np.isnan(size.middle)
            return Enclosure(
                np.where(is_unknown, bound, size.middle), np.where(is_unknown, bound, size.radius)
            )
        return size

    def _compared(self, stage: Stage, right: Enclosure, frames: slice) -> Compared:
        given = self.given(stage)[frames]
        size = self._size(stage, right, frames)
        if stage is Stage.TRIANGLE:
            right = _with_better_signs(given, right, size, self.tolerance)
        found: Comparison = right.compare(given, size, self.tolerance)
        # What may be 0 is shown as that, and not as its rounding error.
        shown = np.where(abs(right.middle) <= right.radius, 0.0, right.middle)
        return Compared(given, shown, size.middle, *found)

    def in_floats(self, stage: Stage) -> Compared:
        """Some frames may be left open."""
        return self._compared(stage, self.right(stage), slice(None))

    def _has_finite_input(self, stage: Stage, frame: int) -> bool:
        others = [self.piece[name][frame] for name in ("Y", "s_hat")] if stage is Stage.METRIC else []
        return all(np.isfinite(array).all() for array in (self.channels[frame], *others))

    def decide(self, stage: Stage, compared: Compared, frame: int) -> None:
        """Settle an open frame in exact arithmetic."""
        if not self._has_finite_input(stage, frame):
            compared.reasons[frame] = FrameReason.NOT_FINITE
            return
        with EXACT_LOCK, ctx.workprec(BALL_BITS):
            right = self._exactly_right(stage, frame)
        own = slice(frame, frame + 1)
        exact = self._compared(stage, right, own)
        compared.right[own], compared.sizes[own] = exact.right, exact.sizes
        compared.is_right[own], compared.is_wrong[own] = exact.is_right, exact.is_wrong
        if exact.open_frames[0]:
            is_unique = not np.isnan(right.middle).any()
            compared.reasons[frame] = FrameReason.TOO_CLOSE if is_unique else FrameReason.NOT_UNIQUE
