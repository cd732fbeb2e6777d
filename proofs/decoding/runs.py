"""Certifying a whole run, from arrays or from files."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Unpack

import numpy as np

from algebra.codes.labellings import SYSTEMS
from algebra.deadline import time_limited
from algebra.errors import InputError, at
from algebra.formats.arrays.containers import find_array, open_arrays
from algebra.loading import CodeSource, ConstellationSource
from proofs.decoding.certifier import CertifierOptions
from proofs.decoding.input.decisions import LabelSource
from proofs.decoding.input.frames import ArraySource, Chunk
from proofs.decoding.input.layouts import variable_name
from proofs.decoding.judge import Judge, JudgeOptions
from proofs.decoding.ledger import Ledger
from proofs.decoding.running.saving import GrowingFile
from proofs.decoding.search.outcomes import Outcome
from proofs.decoding.stopping import abandonable, current_stop, reporting, stoppable
from proofs.decoding.totals.certification import Certification, FrameVerdicts
from proofs.decoding.verdicts import VERDICT_NAMES

PathLike = str | os.PathLike[str]
_LOG = logging.getLogger(__name__)


def _ledger(
    code: CodeSource,
    constellation: ConstellationSource,
    *,
    keep: Collection[int] | None = None,
    **options: Unpack[JudgeOptions],
) -> Ledger:
    return Ledger(Judge(code, constellation, **options), keep)


def certify(
    code: CodeSource,
    H: ArraySource,
    Y: ArraySource,
    s_hat: ArraySource | None = None,
    constellation: ConstellationSource | None = None,
    *,
    s_tx: ArraySource | None = None,
    decode: bool = False,
    total_time_limit: float | None = None,
    **options: Unpack[CertifierOptions],
) -> Certification:
    """Whether each decision minimises |Y - HX|^2 over the whole codebook.

    The options are those of `Certifier`. A run stops early as in `certify_files`.

    H is (frames, rx, tx), Y is (frames, rx, slots) and s_hat is (frames, symbols). With `decode`, no
    decisions are needed and `s_ml` holds proved ones. With the sent symbols s_tx there are error rates.

    >>> result = certify("mimo-1", [[[1]], [[1]]], [[[0.5]], [[0.5]]], [[1], [-1]], constellation="bpsk")
    >>> result.all_ml, result.ml_count, result.not_ml_frames
    (False, 1, [1])
    """
    if constellation is None:
        raise InputError("no constellation was given.", 'Pass one, as in constellation="16qam".')
    if s_hat is None and not decode:
        raise InputError("there are no decisions.", "Pass s_hat, or decode=True for ML decisions.")
    with time_limited(total_time_limit):
        ledger = _ledger(code, constellation, **options)
        frames = ledger.judge.reader.in_memory(H, Y, None if decode else s_hat, s_tx)
        with stoppable():
            outcomes = list(ledger.add_each(ledger.chunks(frames)))
            unread = len(frames) - ledger.tally.frames
            report = ledger.conclude(unread, FrameVerdicts(ledger.judge.codebook, outcomes))
            with reporting(report):
                return report


def _labels(labels: LabelSource | None, path: Path) -> LabelSource | None:
    """Labels may name a variable of the first file."""
    if not isinstance(labels, str) or labels.lower() in SYSTEMS or os.path.lexists(labels):
        return labels
    with at(str(path)), open_arrays(path) as stored:
        array = find_array(stored, labels)
        return labels if array is None else np.array(array.whole())


class FileRun:
    """The steps of `certify_files`. `judge` and `save` belong inside `stoppable`."""

    def __init__(
        self,
        code: CodeSource,
        files: PathLike | Iterable[PathLike],
        constellation: ConstellationSource,
        *,
        variables: Mapping[str, str] | None,
        decode: bool,
        output: PathLike | None,
        **options: Unpack[CertifierOptions],
    ) -> None:
        self._paths = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
        if not self._paths:
            raise InputError("no frames file was given.")
        inputs = [code, constellation, options.get("labels"), *self._paths]
        self.output = None if output is None else GrowingFile(output, inputs)
        self._names = {variable_name(role): name for role, name in (variables or {}).items()}
        self._decode = decode
        with stoppable():
            labels = abandonable(lambda: _labels(options.get("labels"), self._paths[0]), patience=1.0)
        options["labels"] = labels
        self._ledger = _ledger(code, constellation, **options)
        self._frames_in_files: list[int] = []

    def _chunks(self) -> Iterator[Chunk]:
        for path in self._paths:
            with at(str(path)), open_arrays(path) as stored:
                frames = self._ledger.judge.reader.in_file(stored, self._names, self._decode)
                self._frames_in_files.append(len(frames))
                yield from self._ledger.chunks(frames)

    def _read_apart(self) -> Iterator[Chunk]:
        """Some formats are read whole, in one long call."""
        chunks = self._chunks()
        while (chunk := abandonable(lambda: next(chunks, None))) is not None:
            yield chunk

    def _record(self, outcome: Outcome) -> None:
        if self.output is None or self.output.failure:
            return
        arrays = FrameVerdicts(self._ledger.judge.codebook, [outcome])
        self.output.append({"verdict": arrays.verdict, "s_ml": arrays.s_ml, "gap": arrays.gap})
        if self.output.failure:
            _LOG.warning("%s cannot be saved. The run goes on, for its report.", self.output.path)

    def judge(self, progress: Callable[[int], None] | None) -> Certification:
        ledger = self._ledger
        with closing(ledger.add_each(self._read_apart())) as outcomes:
            try:
                for outcome in outcomes:
                    self._record(outcome)
                    if progress:
                        progress(ledger.tally.frames)
            except KeyboardInterrupt as interruption:
                if current_stop().is_insisting():
                    raise
                current_stop().interrupt(interruption)
        all_opened = len(self._frames_in_files) == len(self._paths)
        unread = sum(self._frames_in_files) - ledger.tally.frames if all_opened else None
        with at(str(self._paths[0])) if len(self._paths) == 1 else nullcontext():
            return ledger.conclude(unread)

    def save(self) -> None:
        if self.output is not None:
            self.output.save({"verdict_names": np.array(VERDICT_NAMES)})

    def close(self) -> None:
        if self.output is not None:
            self.output.close()


def certify_files(
    code: CodeSource,
    files: PathLike | Iterable[PathLike],
    constellation: ConstellationSource,
    *,
    variables: Mapping[str, str] | None = None,
    decode: bool = False,
    output: PathLike | None = None,
    progress: Callable[[int], None] | None = None,
    total_time_limit: float | None = None,
    **options: Unpack[CertifierOptions],
) -> Certification:
    """Certify the frames in .npz, .mat or CSV files, numbered on from one file to the next.

    `variables` renames, as in {"H": "chan"}. `output` receives each frame's verdict, s_ml and gap.
    `progress` is called with the number of frames so far. The options are those of `Certifier`.

    A run that stops early saves what it has proved. After `total_time_limit` seconds the result says so in
    `stopped`. On Ctrl-C, a failed write or a failed cluster, the exception carries it as its `report`.

    >>> import tempfile
    >>> from proofs import simulate
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     simulate("silver", "qpsk", receive=2, snr=10, frames=20, output=f"{folder}/run.mat")
    ...     certify_files("silver", f"{folder}/run.mat", "qpsk").all_ml
    True
    """
    with time_limited(total_time_limit):
        run = FileRun(
            code, files, constellation, variables=variables, decode=decode, output=output, **options
        )
        with stoppable(), closing(run):
            report = run.judge(progress)
            with reporting(report):
                run.save()
    return report
