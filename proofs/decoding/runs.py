"""Certifying a whole run, from arrays or from files."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from algebra.deadline import time_limited
from algebra.errors import InputError, at
from algebra.formats.arrays.containers import find_array, open_arrays
from proofs.decoding.certifier import Certifier
from proofs.decoding.input.decisions import SYSTEMS
from proofs.decoding.input.frames import Chunk, Frames, views_in_file
from proofs.decoding.input.layouts import variable_name
from proofs.decoding.running.saving import GrowingFile
from proofs.decoding.search.engine import Outcome
from proofs.decoding.stopping import Cause, abandonable, current_stop, reporting, stoppable, stopping_cause
from proofs.decoding.totals.certification import VERDICT_NAMES, Certification, FrameVerdicts

PathLike = str | os.PathLike[str]
_LOG = logging.getLogger(__name__)


def _stopped_by(certifier: Certifier, unread: int | None) -> Cause | None:
    """A stop that comes after the last frame takes nothing away."""
    if unread == 0 and not certifier._tally.cut_short:
        return None
    return stopping_cause()


def certify(
    code: Any,
    H: Any,
    Y: Any,
    s_hat: Any = None,
    constellation: Any = None,
    *,
    s_tx: Any = None,
    decode: bool = False,
    total_time_limit: float | None = None,
    **options: Any,
) -> Certification:
    """Whether each decision minimises |Y - HX|^2 over the whole codebook.

    The options are those of `Certifier`. A run stops early as in `certify_files`.

    H is (frames, rx, tx), Y is (frames, rx, slots) and s_hat is (frames, symbols). With `decode`, no
    decisions are needed and `s_ml` holds proved ones.

    >>> report = certify("mimo-1", [[[1]], [[1]]], [[[0.5]], [[0.5]]], [[1], [-1]], constellation="bpsk")
    >>> report.all_ml, report.ml_count, report.not_ml_frames
    (False, 1, [1])
    """
    if constellation is None:
        raise InputError("no constellation was given.", 'Pass one, as in constellation="16qam".')
    if s_hat is None and not decode:
        raise InputError("there are no decisions.", "Pass s_hat, or decode=True for ML decisions.")
    with time_limited(total_time_limit):
        certifier = Certifier(code, constellation, **options)
        frames = certifier._in_memory(H=H, Y=Y, s_hat=None if decode else s_hat, s_tx=s_tx)
        with stoppable():
            outcomes = list(certifier._counted(certifier._chunks(frames)))
            unread = len(frames) - certifier._tally.frames
            stopped = _stopped_by(certifier, unread)
            certifier._refuse_unlikely_run(stopped)
            report = certifier._report(FrameVerdicts(certifier._codebook, outcomes), stopped, unread)
            with reporting(report):
                return report


def _labels(labels: Any, path: Path) -> Any:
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
        code: Any,
        files: PathLike | Iterable[PathLike],
        constellation: Any,
        *,
        variables: Mapping[str, str] | None,
        decode: bool,
        output: PathLike | None,
        **options: Any,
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
        self._certifier = Certifier(code, constellation, **options | {"labels": labels})
        self._frames_in_files: list[int] = []

    def _chunks(self) -> Iterator[Chunk]:
        certifier = self._certifier
        for path in self._paths:
            with at(str(path)), open_arrays(path) as stored:
                views = views_in_file(stored, self._names, certifier._axes, certifier._expected, self._decode)
                frames = Frames(views)
                self._frames_in_files.append(len(frames))
                yield from certifier._chunks(frames)

    def _read_apart(self) -> Iterator[Chunk]:
        """Some formats are read whole, in one long call."""
        chunks = self._chunks()
        while (chunk := abandonable(lambda: next(chunks, None))) is not None:
            yield chunk

    def _record(self, outcome: Outcome) -> None:
        if self.output is None or self.output.failure:
            return
        arrays = FrameVerdicts(self._certifier._codebook, [outcome])
        self.output.append({"verdict": arrays.verdict, "s_ml": arrays.s_ml, "gap": arrays.gap})
        if self.output.failure:
            _LOG.warning("%s cannot be saved. The run goes on, for its report.", self.output.path)

    def judge(self, progress: Callable[[int], None] | None) -> Certification:
        certifier = self._certifier
        with closing(certifier._counted(self._read_apart())) as outcomes:
            try:
                for outcome in outcomes:
                    self._record(outcome)
                    if progress:
                        progress(certifier._tally.frames)
            except KeyboardInterrupt as interruption:
                if current_stop().is_insisting():
                    raise
                current_stop().interrupt(interruption)
        all_opened = len(self._frames_in_files) == len(self._paths)
        unread = sum(self._frames_in_files) - certifier._tally.frames if all_opened else None
        stopped = _stopped_by(certifier, unread)
        with at(str(self._paths[0])) if len(self._paths) == 1 else nullcontext():
            certifier._refuse_unlikely_run(stopped)
        return certifier._report(None, stopped, unread)

    def save(self) -> None:
        if self.output is not None:
            self.output.save({"verdict_names": np.array(VERDICT_NAMES)})

    def close(self) -> None:
        if self.output is not None:
            self.output.close()


def certify_files(
    code: Any,
    files: PathLike | Iterable[PathLike],
    constellation: Any,
    *,
    variables: Mapping[str, str] | None = None,
    decode: bool = False,
    output: PathLike | None = None,
    progress: Callable[[int], None] | None = None,
    total_time_limit: float | None = None,
    **options: Any,
) -> Certification:
    """Certify the frames in .npz, .mat or CSV files, numbered on from one file to the next.

    `variables` renames, as in {"H": "chan"}. `output` receives each frame's verdict, s_ml and gap.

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
