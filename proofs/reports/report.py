"""The report of any result, as the commands print it and as notebooks show it."""

from __future__ import annotations

import os
from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from algebra.errors import InputError, quoted
from algebra.values import Value
from proofs.reports.document.builder import Document

if TYPE_CHECKING:
    from algebra import BasisChange, Code, Family
    from proofs.results import Result

# The function that writes the report of each exported type. They are named and not imported, since the
# report of a relation should not have to load the decoder or the paper.
_WRITERS = {
    "Analysis": "analysis:analysis_report",
    "BasisChange": "codes:basis_change_report",
    "BestBasis": "bases:basis_report",
    "BestParameter": "tuning:parameter_report",
    "Bound": "analysis:bound_report",
    "Certification": "decoding:certification_report",
    "CheckResult": "checks:check_report",
    "Claim": "analysis:claim_report",
    "Code": "codes:code_report",
    "Comparison": "comparison:comparison_report",
    "Crosscheck": "stages:crosscheck_report",
    "Curves": "curves:curves_report",
    "CyclicAnalysis": "algebras:cyclic_report",
    "DensestCode": "constructions:densest_report",
    "Diversity": "diversity:diversity_report",
    "Family": "families:family_report",
    "IdentityResult": "identities:identity_report",
    "LargestFamily": "constructions:largest_report",
    "ProofResult": "identities:proof_report",
    "PaperReview": "paper:paper_report",
    "QuaternionAnalysis": "algebras:quaternion_report",
    "RelationResult": "relations:relation_report",
    "StatementResult": "paper:statement_report",
}


class Report(Value):
    r"""An answer and its evidence, in words. `report` makes one, and a notebook shows it typeset.

    >>> from proofs import analyze
    >>> bound = report(analyze("silver").bounds[1])
    >>> print(bound)
    Corollary 10 applies: full rate and invertible, so at least n^2 = 4
    >>> bound.markdown()
    'Corollary 10 applies: full rate and invertible, so at least $n^2 = 4$'
    """

    def __init__(self, document: Document) -> None:
        self._document = document

    def text(self) -> str:
        """Plain text, as a command prints it. `str` gives the same."""
        return self._document.text()

    def latex(self) -> str:
        """A fragment for a paper, as --latex prints it. It needs only amsmath."""
        return self._document.latex()

    def markdown(self) -> str:
        """Markdown with mathematics between dollars, as a notebook shows it."""
        return self._document.markdown()

    def _key(self) -> tuple[object, ...]:
        return self.text(), self.latex()

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        first_line, _, _ = self.text().partition("\n")
        return f"<report: {quoted(first_line)}>"

    def _repr_markdown_(self) -> str:
        return self.markdown()


def _writer(subject_type: type) -> Callable[..., Document] | None:
    for kind in subject_type.__mro__:
        if kind.__module__.startswith(("algebra.", "proofs.")) and kind.__name__ in _WRITERS:
            return resolve_name(f"proofs.reports.{_WRITERS[kind.__name__]}")
    return None


def report(result: Result | Code | BasisChange | Family | str | os.PathLike[str]) -> Report:
    """The report of a result, a family, or a code or its name, with `text()`, `latex()` and `markdown()`.

    >>> from proofs import analyze
    >>> print(report(analyze("alamouti")).text())
    alamouti: 2 antennas, 2 slots, 4 real symbols, entries in Q(i)
    <BLANKLINE>
    Decoding complexity |S|^1, optimal for this basis ...
    """
    if isinstance(result, str | os.PathLike):
        from algebra.loading import load_code

        result = load_code(result, allow_dependent=True)
    write = _writer(type(result))
    if write is None:
        raise InputError(f"{quoted(result)} has no report.", "Pass a result, a code or a family.")
    return Report(write(result))


def notebook_markdown(result: object) -> str | None:
    """What a notebook shows for a result. With None it shows the repr."""
    write = _writer(type(result))
    return None if write is None else write(result).markdown()
