"""The checker, with this package's results and errors."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError, at
from proofs.checker import verdicts
from proofs.checker.clock import TimeLimitError
from proofs.checker.reading import MalformedError
from proofs.results import Result, record


@record
class CheckResult(Result):
    """`statement` is established, given the published `theorems`. What is `trusted` was not checked."""

    accepted: bool
    statement: str | None
    theorems: list[str]
    trusted: list[str]
    failing: str | None

    def _truth(self) -> bool:
        return self.accepted


def check(certificate: Any, *, time_limit: float | None = verdicts.TIME_LIMIT) -> CheckResult:
    """Check a certificate, or a file with one. A false one is not accepted, and a malformed one raises.

    The time limit includes reading. Past it, this raises UndecidedError.

    >>> from proofs import analyze, certificate
    >>> result = check(certificate(analyze("golden")))
    >>> result.accepted, "The exponent is 6." in result.statement, result.trusted
    (True, True, [])
    """
    is_file, seconds = isinstance(certificate, str | os.PathLike), Deadline(time_limit).remaining
    with at(str(certificate)) if is_file else nullcontext():
        try:
            return CheckResult(**verdicts.check(Path(certificate) if is_file else certificate, seconds))
        except MalformedError as error:
            raise InputError(str(error)) from None
        except TimeLimitError as error:
            raise OutOfTimeError(str(error)) from None
