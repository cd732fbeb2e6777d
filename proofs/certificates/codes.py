"""Certificates about a code's decodability and diversity."""

from __future__ import annotations

from algebra.deadline import Deadline
from algebra.errors import UndecidedError
from proofs.analysis import Analysis
from proofs.certificates.bodies import ROUNDED, Body, reading_of
from proofs.certificates.diversity import of_diverse_code
from proofs.certificates.rings import FieldWriter, without_denominators, writer_for
from proofs.results import Json, jsonable


def _diversity(result: Analysis, writer: FieldWriter, scaled: bool, deadline: Deadline) -> tuple[str, Json]:
    """The kind of the certificate, and its claim on diversity."""
    found = result.diversity
    # With rounded entries, a change in the last digit could overturn either answer.
    if found is None or found.full is None or result.code.may_be_rounded:
        return "analysis", None
    bare: dict[str, Json] = {"singular_codeword": None, "algebra": None, "min_det": None}
    if found.singular_codeword:
        return "analysis", bare | {"singular_codeword": [str(x) for x in found.singular_codeword]}
    if result.code.parameters:
        # The proof is for a fixed angle, and the certificate's matrices are those of a generic one.
        return "analysis", None
    if scaled:
        return "analysis", bare
    return "diversity", of_diverse_code(result.code, found, writer, deadline)


def of_analysis(result: Analysis, deadline: Deadline) -> Body:
    if not result.exact:
        raise UndecidedError(ROUNDED)
    basis, scaling = without_denominators(result.code.basis, real=True)
    writer = writer_for(basis[0].ring, embedded=True)
    if writer.relations:
        raise UndecidedError(
            "a code's certificate cannot hold square roots of parameters; name the root instead."
        )
    # The format speaks of vertices, which are pairs of symbols if those are tied.
    width = 2 if result.tied else 1
    nested = result.nested_exponent
    parents = nested.parents[width - 1 :: width]
    chosen = result.orthogonal_set
    kind, diversity = _diversity(result, writer, bool(scaling), deadline)
    claim: dict[str, Json] = {
        "basis": [writer.matrix(matrix) for matrix in basis],
        "tied": result.tied,
        "conflicts": [[i, j] for i, j in result.conflicts],
        "exponent": {"lower": result.exponent.lower, "groups": jsonable(result.exponent.groups)},
        "nested_exponent": {
            "lower": nested.lower,
            "parents": [None if k is None else k // width for k in parents],
        },
        "groups": {"upper": chosen.upper, "symbols": [k // width for k in chosen.symbols]},
        "diversity": diversity,
    }
    label = result.name + reading_of(result.code) + scaling
    return Body(kind, label, writer.presentation(embedded=True), claim)
