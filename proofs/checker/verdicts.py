"""From a certificate to what it establishes."""

from __future__ import annotations

import hashlib
import json
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO, TypedDict

from .clock import Progress, TimeLimitError, check_time, limited
from .codes import check_analysis, check_diverse_code
from .cyclic import check_cyclic
from .densest import check_densest
from .facts import Digest
from .findings import Findings
from .frames import check_frames
from .identities import check_identity
from .instances import check_instance
from .largest import check_largest
from .llrs import check_llrs
from .quaternions import check_quaternion
from .reading import Data, Json, MalformedError, RejectedError
from .relations import check_matrices, check_words
from .ring_facts import introduce
from .rings import Ring

FORMAT = "azumaya-certificate"
VERSION = 1
MOST_BYTES = 200_000_000
TIME_LIMIT = 600.0

# The kinds of certificate. Each function reads a claim, requires every step, and adds to the findings.
_KINDS: dict[str, Callable[[Data, Ring, Findings], None]] = {
    "matrices": check_matrices,
    "words": check_words,
    "identity": check_identity,
    "instance": check_instance,
    "analysis": check_analysis,
    "diversity": check_diverse_code,
    "quaternion": check_quaternion,
    "cyclic": check_cyclic,
    "largest": check_largest,
    "densest": check_densest,
    "frames": check_frames,
    "llrs": check_llrs,
}


class Sentences(TypedDict):
    accepted: bool
    statement: str | None
    theorems: list[str]
    trusted: list[str]
    failing: str | None


@dataclass(frozen=True)
class Verdict:
    """The findings of an accepted certificate. For a false one there are none, and a step `failing`."""

    findings: Findings
    failing: str | None = None

    @property
    def accepted(self) -> bool:
        return self.failing is None

    def worded(self) -> Sentences:
        statement = " ".join(f"{fact.words()}." for fact in self.findings.established)
        return Sentences(
            accepted=self.accepted,
            statement=statement if self.accepted else None,
            theorems=[theorem.value for theorem in self.findings.theorems],
            trusted=[f"{claim.words()}." for claim in self.findings.trusted],
            failing=self.failing,
        )


def _integer(digits: str) -> int:
    """The JSON reader calls this often enough to be stopped in time."""
    check_time()
    return int(digits)


def _without_repeats(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    check_time()
    found = dict(pairs)
    if len(found) != len(pairs):
        raise ValueError("a key appears twice")
    return found


def read(path: Path) -> Json:
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise MalformedError(f"the file is past the limit of {MOST_BYTES:,} bytes.")
        certificate: Json = json.loads(content, object_pairs_hook=_without_repeats, parse_int=_integer)
    except OSError as error:
        raise MalformedError(f"the file cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"this is not valid JSON: {error}.") from None
    return certificate


def check(
    certificate: Json | Path, time_limit: float = TIME_LIMIT, progress: Progress | None = None
) -> Verdict:
    """The verdict on a certificate or its file. Raises MalformedError or TimeLimitError."""
    with limited(time_limit, progress):
        return _verdict(read(certificate) if isinstance(certificate, Path) else certificate)


def _verdict(certificate: Json) -> Verdict:
    data = Data(certificate, "")
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise data.malformed("this is not an azumaya certificate")
    Data(certificate.get("version"), "version").choice(VERSION)
    *_, kind, label, ring, claim = data.fields("format", "version", "kind", "label", "ring", "claim")
    label.expect(isinstance(label.value, str), "text is expected")
    check_claim = _KINDS[kind.choice(*_KINDS)]
    findings = Findings()
    try:
        scalars = Ring(ring)
        introduce(scalars, findings)
        check_claim(claim, scalars, findings)
    except RejectedError as error:
        return Verdict(Findings(), failing=str(error))
    checked = json.dumps([kind.value, ring.value, claim.value], sort_keys=True, separators=(",", ":"))
    findings.establish(Digest(hashlib.sha256(checked.encode()).hexdigest()))
    return Verdict(findings)


def _print(text: str, stream: TextIO) -> OSError | None:
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Otherwise Python flushes again as it exits, fails again, and changes the exit code.
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


def _fail(cause: str | Exception, code: int) -> int:
    _print(f"error: {cause}", sys.stderr)
    return code


def main(arguments: Sequence[str]) -> int:
    """Print the verdict as JSON. Exit with 0 if accepted, 1 if false, 2 if malformed and 3 if undecided."""
    if len(arguments) != 1:
        return _fail("give the name of one certificate file.", 2)
    try:
        verdict = check(Path(arguments[0]), TIME_LIMIT)
    except MalformedError as error:
        return _fail(error, 2)
    except TimeLimitError as error:
        return _fail(error, 3)
    except MemoryError:
        return _fail("the certificate needs more memory than there is.", 2)
    failure = _print(json.dumps(verdict.worded(), indent=2), sys.stdout)
    # A reader that has gone away wants no more than the exit code.
    if failure and not isinstance(failure, BrokenPipeError):
        return _fail(f"the verdict cannot be written: {failure.strerror or failure}.", 2)
    return 0 if verdict.accepted else 1
