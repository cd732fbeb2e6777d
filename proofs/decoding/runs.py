"""Certifying a whole run, from arrays or from files."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from typing import Unpack

import numpy as np

from algebra.codes.labellings import SYSTEMS
from algebra.deadline import time_limited
from algebra.errors import InputError, at
from algebra.formats.arrays.containers import find_array, names_of
from algebra.loading import CodeSource, ConstellationSource
from proofs.decoding.certifier import CertifierOptions
from proofs.decoding.input.decisions import LabelSource
from proofs.decoding.input.file_sets import FileSet, PathLike, file_sets
from proofs.decoding.input.frames import ArraySource, Chunk
from proofs.decoding.input.layouts import variable_name
from proofs.decoding.judge import Judge, JudgeOptions
from proofs.decoding.ledger import Ledger
from proofs.decoding.running.saving import GrowingFile
from proofs.decoding.running.tasks import Judged
from proofs.decoding.stopping import abandonable, current_stop, reporting, stoppable
from proofs.decoding.totals.certification import Certification, frame_verdicts
from proofs.decoding.verdicts import VERDICT_NAMES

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
    llr: ArraySource | None = None,
    decode: bool = False,
    total_time_limit: float | None = None,
    **options: Unpack[CertifierOptions],
) -> Certification:
    """Whether each decision minimises |Y - HX|^2 over the whole codebook.

    The options are those of `Certifier`. A run stops early as in `certify_files`.

    H is (frames, rx, tx), Y is (frames, rx, slots) and s_hat is (frames, symbols). With `decode`, no
    decisions are needed and `s_ml` holds proved ones. With the sent symbols s_tx there are error rates.

    With `soft`, it checks `llr`, of shape (frames, bits) or (frames, symbols, bits), and s_hat is optional.
    The result's `llr` has the right values.

    >>> result = certify("mimo-1", [[[1]], [[1]]], [[[0.5]], [[0.5]]], [[1], [-1]], constellation="bpsk")
    >>> result.all_ml, result.ml_count, result.not_ml_frames
    (False, 1, [1])
    >>> soft = {"soft": "max-log", "noise": 0.25, "labels": [1, -1], "positive_bit": 0}
    >>> certify("mimo-1", [[1]], [0.5, -1], llr=[8, -8], constellation="bpsk", **soft).wrong_llr_frames
    [1]
    """
    if constellation is None:
        raise InputError("no constellation was given.", 'Pass one, as in constellation="16qam".')
    with time_limited(total_time_limit):
        ledger = _ledger(code, constellation, **options)
        judge = ledger.judge
        frames = judge.given_frames(H, Y, s_hat, s_tx, llr, None, decode)
        with stoppable():
            results = list(ledger.add_each(ledger.chunks(frames)))
            unread = len(frames) - ledger.tally.frames
            report = ledger.conclude(unread, frame_verdicts(judge.codebook, judge.rule, results))
            with reporting(report):
                return report


def _labels(labels: LabelSource | None, files: FileSet) -> LabelSource | None:
    """Labels may name a variable of the first file."""
    if not isinstance(labels, str) or labels.lower() in SYSTEMS or os.path.lexists(labels):
        return labels
    with files.opened() as stored:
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
        self._sets = file_sets(files)
        paths = [path for each in self._sets for path in each.paths]
        inputs = [code, constellation, options.get("labels"), *paths]
        self.output = None if output is None else GrowingFile(output, inputs)
        self._names = {variable_name(role): name for role, name in (variables or {}).items()}
        self._decode = decode
        label_source = options.get("labels")
        with stoppable():
            labels = abandonable(lambda: _labels(label_source, self._sets[0]), patience=1.0)
        options["labels"] = labels
        self._ledger = _ledger(code, constellation, **options)
        self._frames_in_files: list[int] = []
        noise = self._ledger.judge.reader.noise
        others = (*self._names.values(), label_source, noise and noise.variable)
        self._other_names = [name for name in others if isinstance(name, str)]

    def _chunks(self) -> Iterator[Chunk]:
        for files in self._sets:
            with files.opened() as stored:
                frames = self._ledger.judge.reader.in_file(stored, self._names, self._decode)
                files.refuse_unused(stored, self._other_names)
                if self._ledger.judge.rule is None and not self._decode and names_of(stored, "llr"):
                    self._ledger.tally.note(
                        "The LLRs in the variable llr were not checked; --soft does that."
                    )
                self._frames_in_files.append(len(frames))
                yield from self._ledger.chunks(frames)

    def _read_apart(self) -> Iterator[Chunk]:
        """Some formats are read whole, in one long call."""
        chunks = self._chunks()
        while (chunk := abandonable(lambda: next(chunks, None))) is not None:
            yield chunk

    def _record(self, judged: Judged) -> None:
        if self.output is None or self.output.failure:
            return
        judge = self._ledger.judge
        found = frame_verdicts(judge.codebook, judge.rule, [judged])
        self.output.append({"verdict": found.verdict, "s_ml": found.s_ml, "gap": found.gap})
        if judge.rule is not None:
            self.output.append({"llr": found.llr, "wrong_llr": found.wrong_llr})
        if self.output.failure:
            _LOG.warning("%s cannot be saved. The run goes on, for its report.", self.output.path)

    def judge(self, progress: Callable[[int], None] | None) -> Certification:
        ledger = self._ledger
        with closing(ledger.add_each(self._read_apart())) as results:
            try:
                for judged in results:
                    self._record(judged)
                    if progress:
                        progress(ledger.tally.frames)
            except KeyboardInterrupt as interruption:
                if current_stop().is_insisting():
                    raise
                current_stop().interrupt(interruption)
        all_opened = len(self._frames_in_files) == len(self._sets)
        unread = sum(self._frames_in_files) - ledger.tally.frames if all_opened else None
        with at(str(self._sets[0])) if len(self._sets) == 1 else nullcontext():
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

    Files such as H.npy and Y.npy are read together. `variables` renames, as in {"H": "chan"} or
    {"H": "run.H"}. `output` receives each frame's verdict, s_ml and gap, and with `soft` its right LLRs.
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
