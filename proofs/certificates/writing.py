"""The one call that turns a result into a certificate."""

from __future__ import annotations

import json
import os
from functools import singledispatch
from pathlib import Path
from typing import TypeAlias

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, at, quoted
from algebra.formats.files import write_text
from algebra.kronecker.family import Family
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.isomorphisms import QuaternionMap
from algebra.simple.quaternion_products import ProductSplitting
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.cyclic import CyclicAnalysis
from proofs.algebras.densest import DensestCode
from proofs.algebras.largest import LargestFamily
from proofs.algebras.quaternions import QuaternionAnalysis
from proofs.analysis import Analysis
from proofs.certificates import algebras, codes, densest, identities, largest, relations, statements
from proofs.certificates.bodies import Body
from proofs.identities.instances import IdentityResult
from proofs.identities.results import ProofResult
from proofs.relations.results import RelationResult
from proofs.results import Json, Result

FORMAT = "azumaya-certificate"
VERSION = 1

Certifiable: TypeAlias = (
    Result | Family | QuaternionAlgebra | CyclicAlgebra | ProductSplitting | QuaternionMap
)


@singledispatch
def _body(subject: Certifiable, deadline: Deadline) -> Body:
    if isinstance(subject, Result):
        # Frames are not in the table below, so that other certificates need not load the decoder.
        from proofs.certificates.frames import of_frames
        from proofs.decoding.totals.certification import Certification

        if isinstance(subject, Certification):
            return of_frames(subject)
    raise InputError(
        f"{quoted(subject)} has no certificate.",
        "Give a family, a quaternion or cyclic algebra, or the result of an analysis or a verification.",
    )


# What has a certificate, and the function that writes it. A new kind takes a line here, and one in the
# checker's table in proofs/checker/verdicts.py.
_body.register(Family, relations.of_family)
_body.register(RelationResult, relations.of_result)
_body.register(ProofResult, statements.of_proof)
_body.register(IdentityResult, identities.of_identity)
_body.register(Analysis, codes.of_analysis)
_body.register(LargestFamily, largest.of_largest)
_body.register(DensestCode, densest.of_densest)
_body.register(QuaternionAlgebra, algebras.of_quaternion_algebra)
_body.register(QuaternionAnalysis, algebras.of_quaternion_analysis)
_body.register(ProductSplitting, algebras.of_product)
_body.register(QuaternionMap, algebras.of_map)
_body.register(CyclicAlgebra, algebras.of_cyclic_algebra)
_body.register(CyclicAnalysis, algebras.of_cyclic_analysis)


def certificate(
    result: Certifiable,
    path: str | os.PathLike[str] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> dict[str, Json]:
    """The statement and its witness as JSON data for `check`, also written to `path` if there is one.

    Raises UndecidedError if the result proves nothing, as with rounded decimals. A witness that is not found
    within the time limit is left out, and what it would have shown is then on trust.

    >>> from proofs import analyze
    >>> certificate(analyze("silver"))["kind"]
    'analysis'
    """
    with time_limited(time_limit) as deadline:
        body = _body(result, deadline)
    data: dict[str, Json] = {"format": FORMAT, "version": VERSION, **body._asdict()}
    if path is not None:
        with at(str(path)):
            write_text(Path(path), json.dumps(data, separators=(",", ":")) + "\n")
    return data
