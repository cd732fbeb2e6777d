"""The one call that turns a result into a Lean file."""

from __future__ import annotations

import os
from dataclasses import field
from functools import singledispatch
from pathlib import Path

from algebra.deadline import DEFAULT_TIME_LIMIT, time_limited
from algebra.errors import at, quoted
from algebra.formats.files import write_text
from algebra.kronecker.family import Family
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.densest import DensestCode
from proofs.algebras.largest import LargestFamily
from proofs.algebras.quaternions import QuaternionAnalysis
from proofs.analysis import Analysis
from proofs.certificates.writing import Certifiable
from proofs.identities.instances import IdentityResult
from proofs.identities.results import ProofResult
from proofs.lean import codes, families, paper, quaternions, relations
from proofs.lean.document import Export, NothingToExportError, rendered
from proofs.lean.identities import equalities, statements
from proofs.paper.review import PaperReview
from proofs.paper.statements import StatementResult
from proofs.relations.results import RelationResult
from proofs.results import Record, Result, record


@record
class LeanFile(Record):
    """The `text` of a Lean file, the names of its `theorems`, and what the result held that is `omitted`.

    >>> from proofs import analyze, to_lean
    >>> to_lean(analyze("alamouti")).theorems
    ['conflicts', 'exponent', 'hypotheses_can_be_met']
    """

    theorems: list[str]
    omitted: list[str]
    text: str = field(repr=False)


@singledispatch
def _export(subject: Certifiable) -> Export:
    if isinstance(subject, Result):
        # Frames are not in the table below, so that other exports need not load the decoder.
        from proofs.decoding.totals.certification import Certification
        from proofs.lean.frames.export import of_certification

        if isinstance(subject, Certification):
            return of_certification(subject)
    raise NothingToExportError(
        f"{quoted(subject)} cannot be written for Lean.",
        "Give a family, a quaternion algebra, or a result of analyze, prove, certify or a verification.",
    )


# What can be exported, and the function that does it.
_export.register(Analysis, codes.of_analysis)
_export.register(RelationResult, relations.of_result)
_export.register(ProofResult, statements.of_proof)
_export.register(IdentityResult, equalities.of_identity)
_export.register(PaperReview, paper.of_review)
_export.register(StatementResult, paper.of_statement)
_export.register(QuaternionAnalysis, quaternions.of_analysis)
_export.register(QuaternionAlgebra, quaternions.of_algebra)
_export.register(Family, families.of_family)
_export.register(LargestFamily, families.of_largest)
_export.register(DensestCode, families.of_densest)


def to_lean(
    result: Certifiable,
    path: str | os.PathLike[str] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> LeanFile:
    """The result's statement and its proof as one Lean 4 file, also written to `path` if there is one.

    Writing needs no Lean, and proves nothing until `lean FILE` accepts it. The file's header lists what the
    result holds that it does not prove. Raises InputError if nothing can be exported.

    >>> from proofs import verify_orthogonal
    >>> to_lean(verify_orthogonal("alamouti")).omitted
    []
    """
    with time_limited(time_limit):
        export = _export(result)
        text = rendered(export)
    if path is not None:
        with at(str(path)):
            write_text(Path(path), text)
    return LeanFile([theorem.name for theorem in export.theorems], list(export.omitted), text)
