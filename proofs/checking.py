"""The checker, with this package's results and errors."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError, at
from proofs.checker import verdicts
from proofs.checker.clock import TimeLimitError
from proofs.checker.facts import HoldsForEverySize
from proofs.checker.findings import Findings
from proofs.checker.reading import MalformedError
from proofs.checker.ring_facts import LetRing
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.results import Json, Result, record, witness


@record
class CheckResult(Result):
    """The checker's verdict on a certificate. Its truth value is `accepted`.

    `statement` is established, given the published `theorems`. What is `trusted` was not checked, and if
    there is any, `evidence.is_proof` is false. For a false certificate, `failing` names the step that fails.

    >>> from proofs import certificate, verify_orthogonal
    >>> check(certificate(verify_orthogonal("alamouti")))
    <certificate accepted, with nothing on trust>
    """

    accepted: bool
    statement: str | None
    theorems: list[str]
    trusted: list[str]
    failing: str | None
    evidence: Evidence = witness(default=Evidence())

    def _truth(self) -> bool:
        return self.accepted

    def __repr__(self) -> str:
        if not self.accepted:
            return "<certificate rejected>"
        if not self.trusted:
            return "<certificate accepted, with nothing on trust>"
        claims = "1 claim" if len(self.trusted) == 1 else f"{len(self.trusted)} claims"
        return f"<certificate accepted, with {claims} on trust>"


def _evidence(findings: Findings) -> Evidence:
    methods = [Method.EXACT_ARITHMETIC, Method.BALL_ARITHMETIC]
    if any(not claim.source.may_be_pari for claim in findings.trusted):
        methods.append(Method.TRUSTED_SEARCH)
    if any(claim.source.may_be_pari for claim in findings.trusted):
        methods.append(Method.TRUSTED_PARI)
    # The checker imports nothing of ours, so it has its own list of theorems, under the same names.
    theorems = tuple(Theorem[theorem.name] for theorem in findings.theorems)
    rings = [fact.ring for fact in findings.established if isinstance(fact, LetRing)]
    is_generic = any(not ring.relations and not all(x.is_angle for x in ring.variables) for ring in rings)
    scope = Scope.GENERIC if is_generic else Scope.INPUT
    if any(isinstance(fact, HoldsForEverySize) for fact in findings.established):
        scope = Scope.EVERY_SIZE
    return Evidence.of(*methods, theorems=theorems, scope=scope)


def check(
    certificate: dict[str, Json] | str | os.PathLike[str],
    *,
    time_limit: float | None = verdicts.TIME_LIMIT,
    progress: Callable[[int, int], None] | None = None,
) -> CheckResult:
    """Check a certificate, or a file with one. A false one is not accepted, and a malformed one raises.

    The time limit includes reading. Past it, this raises UndecidedError. For a certificate about frames,
    `progress` is called with the number that are checked and the number of all.

    >>> from proofs import analyze, certificate
    >>> result = check(certificate(analyze("golden")))
    >>> result.accepted, "The exponent is 6." in result.statement, result.trusted
    (True, True, [])
    """
    seconds = Deadline(time_limit).remaining
    source = Path(certificate) if isinstance(certificate, str | os.PathLike) else certificate
    with at(str(certificate)) if isinstance(source, Path) else nullcontext():
        try:
            verdict = verdicts.check(source, seconds, progress)
        except MalformedError as error:
            raise InputError(str(error)) from None
        except TimeLimitError as error:
            raise OutOfTimeError(str(error)) from None
    evidence = _evidence(verdict.findings) if verdict.accepted else Evidence()
    return CheckResult(**verdict.worded(), evidence=evidence)
