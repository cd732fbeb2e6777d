"""An output file whose arrays grow on disk while a run goes on."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from algebra.errors import InputError, at
from algebra.formats.arrays.containers import check_array_output, write_arrays
from algebra.formats.arrays.numpy_files import Spool
from algebra.formats.arrays.stored import Array
from algebra.formats.files import file_errors, refuse_overwriting
from proofs.decoding.stopping import current_stop, without_time_limit, writing_to

Arrays = Mapping[str, Array]
_BYTES_SAVED_PER_SECOND = 300e6


class GrowingFile:
    """A failure of the temporary files waits in `failure`, so that the run can still give its answer."""

    def __init__(self, path: str | os.PathLike[str], inputs: Iterable[object]) -> None:
        self.path = Path(path)
        with at(str(path)):
            check_array_output(self.path)
        refuse_overwriting(inputs, [path])
        self.failure: InputError | None = None
        self._stack = ExitStack()
        self._spools: dict[str, Spool] = defaultdict(lambda: Spool(self._stack))
        self._bytes = 0

    @property
    def seconds_to_save(self) -> float:
        """A guess, for an ordinary disk."""
        return self._bytes / _BYTES_SAVED_PER_SECOND

    def append(self, arrays: Arrays) -> None:
        if self.failure:
            return
        try:
            for name, rows in arrays.items():
                self._spools[name].append(rows)
                self._spools[name].file.flush()
                self._bytes += rows.nbytes
        except OSError as error:
            self.close()
            why = (error.strerror or str(error)).lower()
            self.failure = InputError(
                f"a temporary file for {self.path} cannot be written: {why}.",
                "Make room, or set TMPDIR to a folder that has some.",
            )
        current_stop().keep_back("output", self.seconds_to_save)

    def save(self, others: Arrays) -> None:
        """Without any rows, an older file stays as it is."""
        if self.failure:
            raise self.failure
        if self._spools:
            with at(str(self.path)), file_errors("written"), writing_to(self.path):
                without_time_limit(lambda: write_arrays(self.path, {**self._spools, **others}))

    def close(self) -> None:
        self._bytes = 0
        # Closing tries a failed write again.
        with suppress(OSError):
            self._stack.close()
