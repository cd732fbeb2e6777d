"""Error-rate curves of several codes and decoders."""

from __future__ import annotations

import math
import os
import struct
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import cast

import numpy as np

from algebra.codes.code import Code
from algebra.codes.labellings import Labelling, gray_labelling
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTimeError, time_limited
from algebra.errors import InputError, at, quoted, whole_number
from algebra.formats.files import check_extension, check_folder, refuse_overwriting, write_text
from algebra.loading import CodeSource, ConstellationSource
from algebra.rings.base import NumberLike
from proofs.decoding.curves.counts import ErrorCounter
from proofs.decoding.curves.losses import with_losses
from proofs.decoding.curves.points import UNNAMED, Decoder, Trial, fits_signature
from proofs.decoding.curves.results import ML, Curve, Curves
from proofs.decoding.curves.snrs import Snrs, parse_snrs
from proofs.decoding.input.decisions import LabelSource, read_labelling
from proofs.decoding.judge import Judge
from proofs.decoding.rayleigh import RayleighChannel, check_receive
from proofs.decoding.search.compilation import load
from proofs.decoding.search.passes import example_calls
from proofs.decoding.stopping import Cause, current_stop, part_of_run, reporting, stoppable, writing_to
from proofs.decoding.totals.summary import reading_notes
from proofs.evidence import Evidence, Method, Scope

DEFAULT_ERRORS = 200
# It is called with how many points are done, which may be a fraction, and how many there are.
Progress = Callable[[float, int], None]
_EVIDENCE = Evidence.of(Method.RANDOM_FRAMES, Method.PROVED_DECISIONS, scope=Scope.SAMPLE)


def _listed(codes: CodeSource | Iterable[CodeSource]) -> list[CodeSource]:
    """A list of names, files or codes is several codes. Any other list is the matrices of one."""
    if not isinstance(codes, list | tuple):
        return [cast("CodeSource", codes)]
    if not codes:
        raise InputError("no code was given.")
    are_several = any(isinstance(code, str | os.PathLike | Code) for code in codes)
    return list(codes) if are_several else [cast("CodeSource", codes)]


def _named(decoder: Decoder | Mapping[str, Decoder] | None) -> dict[str, Decoder]:
    if decoder is None:
        return {}
    name = getattr(decoder, "__name__", "")
    own_name = name if name.isidentifier() and name != ML else UNNAMED
    named = dict(decoder) if isinstance(decoder, Mapping) else {own_name: decoder}
    for name, function in named.items():
        if not fits_signature(function):
            shown = getattr(function, "__name__", function)
            raise InputError(
                f"the decoder {quoted(shown)} is not a function of H and Y.",
                "It may also have a parameter noise, for N0. Any others need defaults.",
            )
        if name == ML:
            raise InputError(f"the name {ML} is kept for proved ML decoding.")
    return named


def check_table_output(path: Path) -> None:
    with at(str(path)):
        check_extension(path, (".csv",))
        check_folder(path)


def write_table(result: Curves, path: Path) -> None:
    with at(str(path)), writing_to(path):
        write_text(path, result.csv())


class CurveRun:
    """The steps of `curve`. `measure` belongs inside `stoppable`."""

    def __init__(
        self,
        codes: CodeSource | Iterable[CodeSource],
        constellation: ConstellationSource,
        *,
        receive: int,
        snr: Snrs,
        errors: int,
        seed: int,
        labels: LabelSource | None,
        workers: int | None,
        scale: NumberLike = 1,
        decoder: Decoder | Mapping[str, Decoder] | None = None,
    ) -> None:
        check_receive(receive)
        self._receive = int(receive)
        self._snrs = parse_snrs(snr)
        self._errors = whole_number(errors, "the number of frame errors", least=1)
        self._seed = whole_number(seed, "the seed")
        decoders = _named(decoder)
        judges = [
            Judge(code, constellation, scale=scale, workers=workers, time_limit=None)
            for code in _listed(codes)
        ]
        self._notes = [note for judge in judges for note in self._notes_on(judge, len(judges) > 1)]
        labelling = self._labelling(labels, judges[0])
        self._trials = [Trial(judge, labelling, decoders) for judge in judges]
        # For each code and SNR, a counter for each decoder.
        self._counters = [
            [{name: ErrorCounter(self._errors, trial.bits) for name in (ML, *decoders)} for _ in self._snrs]
            for trial in self._trials
        ]

    @staticmethod
    def _notes_on(judge: Judge, with_name: bool) -> list[str]:
        book = judge.codebook
        notes = reading_notes(book)
        if book.code.reconstructed:
            notes.insert(0, "The formula is a reconstruction: compare it with its source.")
        return [
            f"{book.code.name}: {note}" if with_name and note not in book.constellation.notes else note
            for note in notes
        ]

    def _labelling(self, labels: LabelSource | None, judge: Judge) -> Labelling | None:
        constellation = judge.codebook.constellation
        labelling = (
            gray_labelling(constellation) if labels is None else read_labelling(labels, judge.codebook)
        )
        if labelling is None:
            self._notes.append(
                f"{constellation.name} has no Gray labels, so bits are counted only with --labels."
            )
        return labelling

    def _measure_point(
        self,
        trial: Trial,
        snr: float,
        counters: Mapping[str, ErrorCounter],
        left: int,
        progress: Progress | None,
    ) -> None:
        """It has an equal share of the time with the others that are `left`."""
        total = len(self._trials) * len(self._snrs)
        share = Deadline(None).remaining / left
        # A point's frames do not depend on which other points there are.
        generator = np.random.default_rng([self._seed, int.from_bytes(struct.pack(">d", snr))])

        def on_batch() -> None:
            of_errors = min(counter.frame_errors for counter in counters.values()) / self._errors
            of_time = 1 - Deadline(None).remaining / share if 0 < share < math.inf else 0.0
            if progress:
                progress(total - left + max(of_errors, of_time), total)

        with part_of_run(share):
            channel = RayleighChannel(trial.judge.codebook, self._receive, snr, generator)
            trial.count(channel, counters, on_batch)

    def measure(self, progress: Progress | None) -> Curves:
        """The low SNRs come first. They are soon done, and leave their time to the others."""
        left = len(self._trials) * len(self._snrs)
        with suppress(OutOfTimeError):
            # No point should spend its share on these.
            for trial in self._trials:
                trial.judge.engine.in_order = True
                for kernel, arguments in example_calls(trial.judge.engine.plan(self._receive)):
                    load(kernel, arguments)
            for place, snr in enumerate(self._snrs):
                for trial, counters in zip(self._trials, self._counters, strict=True):
                    current_stop().check()
                    self._measure_point(trial, snr, counters[place], left, progress)
                    left -= 1
        return self._result()

    def _curves(self, trial: Trial, counters: list[dict[str, ErrorCounter]]) -> list[Curve]:
        code = trial.judge.codebook.code.name
        points = {
            name: [each[name].point(snr) for snr, each in zip(self._snrs, counters, strict=True)]
            for name in (ML, *trial.decoders)
        }
        curves = [Curve(code, code, ML, points[ML])]
        for name in trial.decoders:
            own = with_losses(points[name], points[ML])
            loss = next((point.loss_db for point in reversed(own) if point.loss_db is not None), None)
            curves.append(Curve(f"{code}, {name}", code, name, own, loss))
        return curves

    def _result(self) -> Curves:
        curves = [
            curve for pair in zip(self._trials, self._counters, strict=True) for curve in self._curves(*pair)
        ]
        points = [point for curve in curves for point in curve.points]
        stopped = None if all(point.frames for point in points) else Cause.TIME_LIMIT
        if current_stop().interruption is not None and not all(point.is_complete for point in points):
            stopped = Cause.INTERRUPT
        books = [trial.judge.codebook for trial in self._trials]
        return Curves(
            curves=curves,
            constellation=books[0].constellation.name,
            receive=self._receive,
            errors=self._errors,
            seed=self._seed,
            stopped=stopped,
            rests_on=str(_EVIDENCE),
            notes=list(dict.fromkeys(self._notes)),
            may_be_rounded=any(book.code.may_be_rounded for book in books),
            recognized=any(book.code.recognized for book in books),
            evidence=_EVIDENCE,
        )


def curve(
    codes: CodeSource | Iterable[CodeSource],
    constellation: ConstellationSource,
    *,
    receive: int,
    snr: Snrs,
    errors: int = DEFAULT_ERRORS,
    seed: int = 0,
    decoder: Decoder | Mapping[str, Decoder] | None = None,
    labels: LabelSource | None = None,
    scale: NumberLike = 1,
    workers: int | None = None,
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Curves:
    """Frame and bit error rates of one code or a list of them, under proved ML decoding. `plot` draws them.

    The channel and `snr` are those of `simulate`; give numbers, or text such as "10:2:26". A point stops at
    `errors` frame errors, or at its share of the time limit. Bits have Gray labels, or else `labels`.

    `decoder` is a function, or a dictionary of them by name, to be measured beside ML on the same frames. It
    takes a batch of H and Y, and N0 if it has a parameter `noise`, and returns a row of points for each
    frame. Those are multiplied by `scale`.

    `output` names a CSV file. `progress` is called with the number of points that are done, and that of all.
    On Ctrl-C, the KeyboardInterrupt has the result so far as its `report`.

    >>> import numpy as np
    >>> def by_signs(H, Y):
    ...     return np.sign((Y / H).real)[:, 0]
    >>> ml, own = curve("mimo-1", "bpsk", receive=1, snr="0:5:10", decoder=by_signs).curves
    >>> own.name, round(own.loss_db, 6)
    ('mimo-1, by_signs', 0.0)
    """
    with time_limited(time_limit):
        if output is not None:
            check_table_output(Path(output))
            refuse_overwriting([*_listed(codes), constellation, labels], [output])
        run = CurveRun(
            codes,
            constellation,
            receive=receive,
            snr=snr,
            errors=errors,
            seed=seed,
            labels=labels,
            workers=workers,
            scale=scale,
            decoder=decoder,
        )
        with stoppable():
            result = run.measure(progress)
            with reporting(result):
                if output is not None:
                    write_table(result, Path(output))
    return result
