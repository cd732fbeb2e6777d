"""Cross-checking the stages of a receiver, from arrays or from files."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias, cast

import numpy as np

from algebra.codes.constellations import exact_factor
from algebra.codes.symbol_lists import SymbolOrder, parse_order
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError, time_limited
from algebra.errors import InputError, quoted
from algebra.formats.arrays.containers import listing, names_of
from algebra.formats.arrays.stored import StoredArray
from algebra.loading import CodeSource, as_code
from algebra.rings.base import NumberLike
from proofs.decodability.bit_graphs import BitGraph
from proofs.decodability.conflicts import conflicting_pairs
from proofs.decodability.r_pattern import zeros_in_order
from proofs.decoding.codebook import refuse_parameters, spread_over_slots
from proofs.decoding.input.file_sets import PathLike, file_sets
from proofs.decoding.input.frames import ArraySource, Frames, views_in_file, views_in_memory
from proofs.decoding.input.layouts import STAGE_ROLES, Expected, NamedAxes, parse_axes, variable_name
from proofs.decoding.input.numbers import nearest_float
from proofs.decoding.input.reader import conjugated_names
from proofs.decoding.stages.advice import explain_stage
from proofs.decoding.stages.comparing import Batch, Model
from proofs.decoding.stages.results import Crosscheck, Stage
from proofs.decoding.stages.row_orders import RowOrder
from proofs.decoding.stages.tally import StageTally
from proofs.decoding.stopping import Cause
from proofs.decoding.totals.certification import Hint
from proofs.decoding.totals.summary import code_notes, frame_methods
from proofs.evidence import Evidence, Method

DEFAULT_CHECK_TOLERANCE = 1e-4
_ENTRIES_AT_ONCE = 1 << 18
_FEWEST_AT_ONCE = 16
Files: TypeAlias = PathLike | Iterable[PathLike]
Source: TypeAlias = "Files | Mapping[str, ArraySource] | ArraySource"


def _nothing_to_check(remedy: str) -> InputError:
    return InputError("there is no T, G, R or metric to check.", remedy)


class _Run:
    def __init__(
        self, model: Model, tolerance: float, axes: NamedAxes | None, conjugate: Collection[str]
    ) -> None:
        code = model.code
        self.model = model
        self.tolerance = tolerance
        self.axes = parse_axes(axes, STAGE_ROLES)
        self.conjugated = conjugated_names(conjugate)
        self.expected = Expected(code.antennas, code.slots, code.real_symbols, model.widths)
        self.frames = 0
        self.notes = code_notes(code)
        self.layouts: list[dict[str, str]] = []
        self.tallies: dict[Stage, StageTally] = {}
        self.first: Batch | None = None

    def read(
        self, source: Source | None, arrays: Mapping[str, ArraySource], variables: Mapping[str, str]
    ) -> None:
        names = {variable_name(role, STAGE_ROLES): name for role, name in variables.items()}
        if isinstance(source, Mapping):
            renamed = self._by_role(source, names)
        elif source is not None and _names_files(source):
            if arrays:
                raise InputError("the frames are given twice.", "Pass files or arrays.")
            self._read_files(cast("Files", source), names)
            return
        elif names:
            raise InputError("variables renames those of a file or a dictionary, and there is none.")
        else:
            renamed = {} if source is None else {"H": cast("ArraySource", source)}
        for role in renamed.keys() & arrays.keys():
            raise InputError(f"{role} is given twice.")
        self._read_arrays({**renamed, **arrays})

    def _pass_over(self, name: str, stage: Stage, option: str) -> None:
        self.notes.append(f"{name} was passed over. If it is the stage {stage}, use {option}.")

    def _by_role(self, source: Mapping[str, ArraySource], names: Mapping[str, str]) -> dict[str, ArraySource]:
        for name in set(names.values()) - source.keys():
            raise InputError(f"there is no variable {quoted(name)}.")
        keys = {role: names.get(role, role) for role in STAGE_ROLES}
        for stage, key in itertools.product(Stage, source):
            if key not in keys.values() and str(key).lower() == stage.lower():
                renaming = {str(stage): key}
                self._pass_over(key, stage, f"variables={renaming}")
        return {role: source[key] for role, key in keys.items() if key in source}

    def _read_arrays(self, arrays: Mapping[str, ArraySource]) -> None:
        if "H" not in arrays:
            raise InputError("there is no channel.", "Pass H, or a file that has it.")
        if not any(stage in arrays for stage in Stage):
            raise _nothing_to_check("Pass at least one of them.")
        if "metric" in arrays and not {"Y", "s_hat"} <= arrays.keys():
            raise InputError("a metric needs Y and s_hat.")
        needed = (
            arrays if "metric" in arrays else {k: x for k, x in arrays.items() if k not in ("Y", "s_hat")}
        )
        self._add(Frames(views_in_memory(needed, self.axes, self.expected)))

    def _is_stage(self, stored: Mapping[str, StoredArray], stage: Stage) -> bool:
        """Programs also have a T or an R that is one number, and a t or an r that is something else."""
        keys = names_of(stored, stage)
        if stage is Stage.METRIC or not keys:
            return bool(keys)
        is_number = math.prod(stored[keys[0]].shape) == 1 and self.model.code.real_symbols > 1
        if is_number or keys != (stage,):
            self._pass_over(keys[0], stage, f"--var {stage}={keys[0]}")
        return keys == (stage,) and not is_number

    def _read_files(self, files: Files, names: Mapping[str, str]) -> None:
        for each in file_sets(files):
            with each.opened() as stored:
                roles = [str(stage) for stage in Stage if stage in names or self._is_stage(stored, stage)]
                if not roles:
                    raise _nothing_to_check(f"{listing(stored)}\nGive another name as in --var R=NAME.")
                roles = ["H", *(("Y", "s_hat") if "metric" in roles else ()), *roles]
                wanted = {role: names.get(role, role) for role in roles}
                frames = Frames(views_in_file(stored, wanted, (), self.axes, self.expected))
                each.refuse_unused(stored, names.values())
                for role in sorted(names.keys() - wanted.keys()):
                    self.notes.append(f"{role} was not read, since there is no metric.")
                self._add(frames)

    def _add(self, frames: Frames) -> None:
        if frames.layout not in self.layouts:
            self.layouts.append(frames.layout)
        stages = [stage for stage in Stage if stage in frames.views]
        self.tallies = self.tallies or {stage: StageTally(stage) for stage in stages}
        if stages != list(self.tallies):
            raise InputError(
                f"it has {', '.join(stages)}, but the frames before it have {', '.join(self.tallies)}.",
                "Check files with different stages one at a time.",
            )
        rows: RowOrder | None = None
        for piece in frames.pieces(max(_FEWEST_AT_ONCE, _ENTRIES_AT_ONCE // self.model.code.real_symbols**2)):
            Deadline(None).check()
            oriented = {name: x.conj() if name in self.conjugated else x for name, x in piece.items()}
            batch = Batch(self.model, oriented, self.tolerance, rows)
            self.first = self.first or batch
            if Stage.CHANNEL in stages:
                rows = batch.rows
                self.tallies[Stage.CHANNEL].row_orders[rows.name] = None
            self._add_batch(batch, stages)

    def _add_batch(self, batch: Batch, stages: list[Stage]) -> None:
        results = {stage: batch.in_floats(stage) for stage in stages}
        try:
            for stage, compared in results.items():
                for frame in np.flatnonzero(compared.open_frames).tolist():
                    Deadline(None).check()
                    batch.decide(stage, compared, frame)
        finally:
            for stage, compared in results.items():
                self.tallies[stage].add(self.frames, compared)
            self.frames += batch.frames

    def _missing_zeros(self) -> list[tuple[int, int]]:
        wrong = self.tallies[Stage.TRIANGLE].wrong_entries if Stage.TRIANGLE in self.tallies else set()
        if not wrong or self.first is None:
            return []
        code = self.model.code
        _, receive, columns = self.first.channels.shape
        if columns != code.antennas:
            code = replace(code, basis=tuple(map(spread_over_slots, code.basis)), rounding=None)
        graph = BitGraph(code.real_symbols, conflicting_pairs(code)[0])
        return [
            place for place in zeros_in_order(code, graph, list(self.model.order), receive) if place in wrong
        ]

    def result(self, is_complete: bool) -> Crosscheck:
        code = self.model.code
        checks = [self.tallies[stage].check(is_complete) for stage in Stage if stage in self.tallies]
        first_wrong = next((check.name for check in checks if check.holds is False), None)
        is_proved = is_complete and all(check.holds for check in checks)
        missing_zeros: list[tuple[int, int]] = []
        hints: list[Hint] = []
        with suppress(OutOfTimeError):
            missing_zeros = self._missing_zeros()
            if is_complete and first_wrong and self.first and first_wrong in self.first.piece:
                hints = explain_stage(self.first, first_wrong, self.layouts[0], self.conjugated)
        evidence = Evidence.of(*frame_methods(code), Method.BOUNDED_FLOATS, Method.EXACT_CLOSE_CALLS)
        return Crosscheck(
            holds=False if first_wrong else is_proved or None,
            frames=self.frames,
            checks=checks,
            first_wrong=first_wrong,
            missing_zeros=missing_zeros,
            hints=hints,
            order=[code.real_symbol_names[k] for k in self.model.order],
            tolerance=self.tolerance,
            layouts=self.layouts,
            stopped=None if is_complete else Cause.TIME_LIMIT,
            rests_on=str(evidence),
            notes=list(dict.fromkeys(self.notes)),
            may_be_rounded=code.may_be_rounded,
            recognized=code.recognized,
            code=code,
            evidence=evidence,
        )


def _names_files(source: object) -> bool:
    items = source if isinstance(source, list | tuple) else [source]
    return all(isinstance(item, str | os.PathLike) for item in items)


def crosscheck(
    code: CodeSource,
    source: Source | None = None,
    *,
    H: ArraySource | None = None,
    Y: ArraySource | None = None,
    s_hat: ArraySource | None = None,
    T: ArraySource | None = None,
    G: ArraySource | None = None,
    R: ArraySource | None = None,
    metric: ArraySource | None = None,
    order: SymbolOrder | None = None,
    check_tolerance: NumberLike = DEFAULT_CHECK_TOLERANCE,
    gain: NumberLike = 1,
    variables: Mapping[str, str] | None = None,
    axes: NamedAxes | None = None,
    conjugate: Collection[str] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Crosscheck:
    """Compare what a receiver computes from the channel H with the exact values, stage by stage.

    T is the real equivalent channel, G its Gram matrix, R its triangular factor up to the signs of rows, and
    `metric` is |Y - HX|^2 for the symbols s_hat. Whichever are given are checked. `source` is files as for
    `certify_files`, a dictionary of arrays, or H itself.

    `order` lists the real symbols of the columns, and of a real s_hat. An entry is right within
    `check_tolerance` times its frame's largest. The other options are as for `certify_files`.

    >>> from algebra import load_code
    >>> H = [[1, 2j], [0.5, -1]]
    >>> T = load_code("golden").equivalent_channel(H)
    >>> crosscheck("golden", H=H, T=T, G=T @ T.T)
    <1 frames: T right, G wrong>
    """
    with time_limited(time_limit), np.errstate(all="ignore"):
        loaded = as_code(code)
        refuse_parameters(loaded)
        model = Model(loaded, exact_factor(gain, "gain"), parse_order(order, loaded))
        run = _Run(model, nearest_float(check_tolerance, "the tolerance", allow_zero=True), axes, conjugate)
        named = {"H": H, "Y": Y, "s_hat": s_hat, "T": T, "G": G, "R": R, "metric": metric}
        arrays = {name: array for name, array in named.items() if array is not None}
        try:
            run.read(source, arrays, variables or {})
        except OutOfTimeError:
            return run.result(is_complete=False)
        return run.result(is_complete=True)
