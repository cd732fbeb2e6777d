"""One stage's totals over many batches."""

from __future__ import annotations

import math

import numpy as np

from proofs.decoding.stages.comparing import Compared
from proofs.decoding.stages.results import Stage, StageCheck, WorstEntry
from proofs.decoding.verdicts import FrameReason


class StageTally:
    """`wrong_entries` has the places (row, column) that are wrong in some frame."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.wrong_entries: set[tuple[int, int]] = set()
        self.row_orders: dict[str, None] = {}
        self._wrong_frames: list[int] = []
        self._reasons: dict[int, FrameReason] = {}
        self._worst: WorstEntry | None = None
        self._worst_rank = (False, -1.0)

    def add(self, first: int, compared: Compared) -> None:
        """A frame that is open without a reason has run out of time."""
        self._wrong_frames += (first + np.flatnonzero(compared.wrong_frames)).tolist()
        self.wrong_entries.update((i, j) for i, j in np.argwhere(compared.is_wrong.any(axis=0)).tolist())
        for frame in np.flatnonzero(compared.open_frames).tolist():
            self._reasons[first + frame] = compared.reasons.get(frame, FrameReason.RUN_TIME_LIMIT)
        self._note_worst(first, compared)

    def _note_worst(self, first: int, compared: Compared) -> None:
        is_any_wrong = bool(compared.is_wrong.any())
        errors = abs(compared.given - compared.right) / compared.sizes
        errors[np.isnan(errors)] = np.inf if is_any_wrong else 0.0
        errors[~(compared.is_wrong if is_any_wrong else compared.is_right)] = -1.0
        place = np.unravel_index(errors.argmax(), errors.shape)
        rank = (is_any_wrong, float(errors[place]))
        if rank > self._worst_rank:
            frame, row, column = map(int, place)
            given = float(compared.given[place])
            self._worst_rank = rank
            self._worst = WorstEntry(
                first + frame,
                row,
                column,
                given if math.isfinite(given) else None,
                float(compared.right[place]),
            )

    def check(self, is_complete: bool) -> StageCheck:
        holds = None if self._reasons or not is_complete else True
        return StageCheck(
            name=self.stage,
            holds=False if self._wrong_frames else holds,
            wrong_frames=self._wrong_frames,
            undecided_frames=list(self._reasons),
            reasons=self._reasons,
            worst=self._worst,
            rows="; or ".join(self.row_orders) or None,
        )
