"""A command's answer, and its way to the user: printed in the form that was asked for, and saved."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import proofs
from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError, UndecidedError, at, printable
from proofs.cli.options import Form, writable_path
from proofs.cli.output import BAD_INPUT, DONE, UNDECIDED, Finished, json_text, note, note_error, show
from proofs.cli.watchdog import keep_answer, stand_down

if TYPE_CHECKING:
    from algebra import Code, Family
    from proofs.certificates.writing import Certifiable
    from proofs.reports.plots import Plottable
    from proofs.reports.report import Report
    from proofs.results import Json, Result

_SHARE_BEFORE_FILES = 0.7
_STANDARD_INPUT, _STANDARD_OUTPUT, _STANDARD_ERROR = 0, 1, 2


class Answer(NamedTuple):
    """The forms of an answer are functions, since only the one that was asked for is worth making."""

    keys: Callable[[], Mapping[str, object]]
    report: Callable[[], Report]
    # The choices that were made in reading the input.
    notes: Sequence[str] = ()
    # What --latex alone prints, if that is not the report.
    latex: Callable[[], str] | None = None

    @classmethod
    def of(cls, result: Result, notes: Sequence[str] = ()) -> Answer:
        return cls(result.to_json, lambda: proofs.report(result), notes)


class Delivery(NamedTuple):
    """Where the answer of one command goes. `schema` names the kind of its JSON.

    `finish` writes the certificate, the plot and the Lean file. The command calls `write_output`, or has
    `deliver` do so.
    """

    schema: str
    form: Form
    output: Path | None = None
    certificate: Path | None = None
    plot: Path | None = None
    lean: Path | None = None

    @property
    def _files(self) -> list[Path]:
        return [path for path in (self.output, self.certificate, self.plot, self.lean) if path is not None]

    def check_files(self, *inputs: str | Path | None) -> None:
        """Before any work, refuse outputs that cannot be written or would take the place of an input."""
        from algebra.formats.files import refuse_overwriting

        outputs = [writable_path(path) for path in self._files]
        refuse_overwriting([_STANDARD_INPUT if name == "-" else name for name in inputs], outputs)

    def search_time(self) -> float:
        """The seconds that are left, less a share for the files that are to be written afterwards."""
        share = _SHARE_BEFORE_FILES if self._files else 1
        return share * Deadline(None).remaining

    def keep(self, answer: Answer) -> None:
        """Have this printed if the rest of the work cannot be stopped in time."""
        keep_answer(self._rendered(answer), UNDECIDED)

    def write_output(self, item: Code | Family, expand: bool = False) -> None:
        from algebra import save

        assert self.output is not None
        save(item, self.output, expand=expand)
        note(f"wrote {self.output}")

    def finish(
        self,
        answer: Answer,
        status: int = DONE,
        *,
        certified: Certifiable | None = None,
        plotted: Plottable | None = None,
    ) -> NoReturn:
        """Deliver the answer, and end the command."""
        raise Finished(self.deliver(answer, status, certified=certified, plotted=plotted))

    def deliver(
        self,
        answer: Answer,
        status: int = DONE,
        *,
        certified: Certifiable | None = None,
        plotted: Plottable | None = None,
        saved: Code | None = None,
    ) -> int:
        """Write the files, print the answer even if one of them fails, and return the exit code."""
        text = self._rendered(answer)
        self._announce(answer.notes)
        status_without_files = UNDECIDED if status == DONE else status
        keep_answer(text, status_without_files)
        try:
            if self.output and saved is not None:
                self.write_output(saved)
            if self.certificate and certified is not None and not _certify(certified, self.certificate):
                status = status_without_files
            if self.plot and plotted is not None and not _draw(plotted, self.plot):
                status = status_without_files
            if self.lean and certified is not None and not _export(certified, self.lean):
                status = status_without_files
        except InputError as error:
            note_error(str(error))
            if self.form.as_json:
                text = json_text(self.schema, self._keys(answer) | {"error": str(error)})
            status = BAD_INPUT
        stand_down()
        show(text)
        return status

    def _keys(self, answer: Answer) -> dict[str, Json]:
        from proofs.results import json_object

        keys = json_object(answer.keys())
        if self.form.latex:
            keys["latex"] = answer.report().latex()
        return keys

    def _rendered(self, answer: Answer) -> str:
        if self.form.as_json:
            return json_text(self.schema, self._keys(answer))
        if not self.form.latex:
            return answer.report().text()
        return answer.report().latex() if answer.latex is None else answer.latex()

    def _announce(self, notes: Sequence[str]) -> None:
        """The report has the notes too, so a terminal that shows it would show them twice."""
        if self.form.as_json or not (os.isatty(_STANDARD_OUTPUT) and os.isatty(_STANDARD_ERROR)):
            for line in notes:
                note(f"note: {printable(line)}")


def _certify(subject: Certifiable, path: Path) -> bool:
    """Whether the certificate could be made."""
    try:
        proofs.certificate(subject, path, time_limit=None)
    except UndecidedError as error:
        note(f"no certificate was written: {error}")
        return False
    note(f"wrote {path}")
    return True


def _export(subject: Certifiable, path: Path) -> bool:
    """Whether the Lean file could be made in time."""
    try:
        with at("--lean"):
            written = proofs.to_lean(subject, path, time_limit=None)
    except UndecidedError as error:
        note(f"no Lean file was written: {error}")
        return False
    note(f"wrote {path}")
    for line in written.omitted:
        note(f"not proved in Lean: {printable(line)}")
    return True


def _draw(subject: Plottable, path: Path) -> bool:
    """Whether the plot could be made."""
    try:
        proofs.plot(subject, path)
    except OutOfTimeError as error:
        note(f"no plot was written: {error}")
        return False
    note(f"wrote {path}")
    return True
