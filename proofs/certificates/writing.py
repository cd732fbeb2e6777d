"""The one call that turns a result into a certificate."""

import json
import os
from pathlib import Path
from typing import Any

from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, at, quoted
from algebra.formats.files import write_text
from algebra.kronecker.families import Family
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.isomorphisms import QuaternionMap
from algebra.simple.quaternion_products import ProductSplitting
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.cyclic import CyclicAnalysis, analyze_cyclic
from proofs.algebras.quaternions import QuaternionAnalysis, analyze_quaternion
from proofs.analysis import Analysis
from proofs.certificates import algebras, codes, relations
from proofs.certificates.rings import Body
from proofs.relations.results import RelationResult

FORMAT, VERSION = "azumaya-certificate", 1


def _body(result: Any, deadline: Deadline) -> Body:
    match result:
        case Family():
            return relations.of_words(result.relation, result.elements, None, deadline)
        case RelationResult():
            return relations.of_result(result, deadline)
        case Analysis():
            return codes.of_analysis(result, deadline)
        case QuaternionAlgebra():
            return _body(analyze_quaternion(result, time_limit=deadline.remaining), deadline)
        case CyclicAlgebra():
            return _body(analyze_cyclic(result, time_limit=deadline.remaining), deadline)
        case QuaternionAnalysis():
            return algebras.of_quaternion(result, deadline)
        case ProductSplitting():
            return algebras.of_product(result)
        case QuaternionMap():
            return algebras.of_map(result)
        case CyclicAnalysis():
            return algebras.of_cyclic(result, deadline)
    # The decoding package is imported only by those who already have such a result.
    if hasattr(result, "kept"):
        from proofs.certificates.frames import of_frames

        return of_frames(result)
    raise InputError(
        f"{quoted(result)} has no certificate.",
        "Give a family, an algebra, or a result about one, a code or frames.",
    )


def certificate(
    result: Any, path: str | os.PathLike[str] | None = None, *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> dict[str, Any]:
    """The statement and its witness as JSON data for `check`, also written to `path` if there is one.

    Raises UndecidedError if the result proves nothing, as with rounded decimals. A witness that is not found
    within the time limit is left out, and what it would have shown is then on trust.

    >>> from proofs import analyze
    >>> certificate(analyze("silver"))["kind"]
    'analysis'
    """
    with time_limited(time_limit) as deadline:
        data = {"format": FORMAT, "version": VERSION, **_body(result, deadline)._asdict()}
    if path is not None:
        with at(str(path)):
            write_text(Path(path), json.dumps(data, separators=(",", ":")) + "\n")
    return data
