"""Running the checks."""

from __future__ import annotations

import re
from collections import Counter
from importlib import import_module

from algebra.deadline import time_limited
from algebra.errors import InputError, quoted, suggestion
from proofs.evidence import Evidence
from proofs.paper.instances import forget_instances
from proofs.paper.statements import STATEMENTS, Statement, StatementResult, StatementVerdict
from proofs.results import Result, record

_SECTIONS = (
    "preliminaries",
    "fast_decodability",
    "full_rate",
    "groups",
    "examples",
    "artin_rings",
    "azumaya_algebras",
)


@record
class PaperReview(Result):
    """The verdicts on `statements`. It is true when each comes out as recorded, known errors included.

    `as_recorded` is None if the checks that finished did, and some did not finish.

    >>> verify_paper("example-1", "theorem-9")
    <paper, as recorded: 1 holds, 1 not-checked>
    """

    as_recorded: bool | None
    statements: list[StatementResult]

    @property
    def evidence(self) -> Evidence:
        """What the verdicts together rest on. An unchecked or unfinished statement adds nothing."""
        first, *others = (result.grounds for result in self.statements)
        return first.joined(*others)

    def _truth(self) -> bool | None:
        return self.as_recorded

    def __repr__(self) -> str:
        outcome = {True: "as recorded", False: "NOT as recorded", None: "unfinished"}[self.as_recorded]
        totals = Counter(result.verdict for result in self.statements)
        counts = [f"{totals[verdict]} {verdict}" for verdict in StatementVerdict if totals[verdict]]
        return f"<paper, {outcome}: {', '.join(counts)}>"


def all_statements() -> dict[str, Statement]:
    by_module = {import_module(f"proofs.paper.{section}").__name__: k for k, section in enumerate(_SECTIONS)}
    return dict(sorted(STATEMENTS.items(), key=lambda item: by_module[item[1].check.__module__]))


def verify_paper(*ids: str, time_limit: float | None = None) -> PaperReview:
    """Check statements of the paper by id, or all of them. Those not finished in time are "undecided".

    >>> [(each.id, each.verdict) for each in verify_paper("example-1", "Example 4").statements]
    [('example-1', 'holds'), ('example-4', 'false-as-printed')]
    """
    known = all_statements()
    chosen = []
    for given in ids:
        name = re.sub(r"(?<=[a-z])[\s_]*(?=\d)|[\s_]+", "-", str(given).strip().lower())
        if name not in known:
            raise InputError(
                f"{quoted(given)} is not a statement of the paper.",
                suggestion(name, known) + "azumaya paper lists them all.",
            )
        chosen.append(known[name])
    try:
        with time_limited(time_limit, grace=0):
            results = [each.run() for each in chosen or known.values()]
    finally:
        forget_instances()
    outcomes = {result.as_recorded for result in results}
    if False in outcomes:
        return PaperReview(False, results)
    return PaperReview(None if None in outcomes else True, results)
