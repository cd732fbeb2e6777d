"""Running the checks."""

from __future__ import annotations

import re
from importlib import import_module

from algebra.deadline import time_limited
from algebra.errors import InputError, quoted, suggestion
from proofs.paper.statements import STATEMENTS, Statement, StatementResult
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
    """True when every check comes out as recorded, known errors included.

    `as_recorded` is None if the checks that finished did, and some did not finish.
    """

    as_recorded: bool | None
    statements: list[StatementResult]

    def _truth(self) -> bool | None:
        return self.as_recorded


def all_statements() -> dict[str, Statement]:
    by_module = {import_module(f"proofs.paper.{section}").__name__: k for k, section in enumerate(_SECTIONS)}
    return dict(sorted(STATEMENTS.items(), key=lambda item: by_module[item[1].check.__module__]))


def verify_paper(*ids: str, time_limit: float | None = None) -> PaperReview:
    """Check statements of the paper by id, or all of them. Those not finished in time are "undecided".

    >>> [(each.id, each.verdict) for each in verify_paper("example-1", "Example 4").statements]
    [('example-1', 'holds'), ('example-4', 'false-as-printed')]
    """
    known, chosen = all_statements(), []
    for given in ids:
        name = re.sub(r"(?<=[a-z])[\s_]*(?=\d)|[\s_]+", "-", str(given).strip().lower())
        if name not in known:
            raise InputError(
                f"{quoted(given)} is not a statement of the paper.",
                suggestion(name, known) + "azumaya paper lists them all.",
            )
        chosen.append(known[name])
    with time_limited(time_limit, grace=0):
        results = [each.run() for each in chosen or known.values()]
    outcomes = {result.as_recorded for result in results}
    return PaperReview(False if False in outcomes else None if None in outcomes else True, results)
