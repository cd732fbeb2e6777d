"""Certificates about a code's decodability and diversity."""

from contextlib import suppress
from typing import Any

from flint import fmpq

from algebra.deadline import Deadline, time_limited
from algebra.errors import UndecidedError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.simple.cyclic_forms import cyclic_forms
from proofs.analysis import Analysis
from proofs.certificates.algebras import cyclic_data
from proofs.certificates.places import CyclicWriter, witnesses
from proofs.certificates.relations import AS_WRITTEN, ROUNDED
from proofs.certificates.rings import Body, FieldWriter, without_denominators, writer_for


def _number_field(y: Matrix, centre: Any, writer: FieldWriter) -> Any:
    """A field is the cyclic algebra of degree 1, with x = 0 and u = 1."""
    own = FieldWriter(centre)
    own.add_variable("x")
    own.relations.append({(0, 1): fmpq(1)})
    images = list(map(writer.matrix, (y, y * 0, y**0)))
    return {"ring": own.presentation(), "sigma": [], "gamma": own.scalar(1), "places": [], "images": images}


def _division_algebra(result: Analysis, generated: Any, writer: FieldWriter, deadline: Deadline) -> Any:
    """A cyclic form of the code's algebra, if possible one whose index the checker can recompute."""
    found = None
    # Without one, the certificate leaves full diversity on trust. The grace is kept for writing the rest.
    with suppress(UndecidedError), time_limited(deadline.remaining, grace=0):
        deadline.check()
        y = generated.from_centre(absolute(generated.centre).generator)
        if generated.degree == 1:
            return _number_field(y, generated.centre, writer)
        inverse, indices = result.code.basis[0].inverse(), generated.local_indices(deadline.remaining)
        plain = any(place.ramification * place.residue_degree == 1 for place in indices)
        for form in cyclic_forms(generated, [inverse @ matrix for matrix in result.code.basis], deadline):
            own = CyclicWriter(form.algebra)
            places, index = witnesses(indices, own, deadline)
            found = {
                "ring": own.presentation(),
                **cyclic_data(form.algebra, own, places),
                "images": list(map(writer.matrix, (y, form.x, form.u))),
            }
            if index == generated.degree or generated.degree == 2 or not plain:
                break
    return found


def _diversity(result: Analysis, writer: FieldWriter, scaled: bool, deadline: Deadline) -> Any:
    if (found := result.diversity) is None or found.full is None:
        return None
    if result.code.may_be_rounded:
        # A change in the last digit could overturn either answer.
        return None
    if found.singular_codeword:
        return {
            "singular_codeword": list(map(str, found.singular_codeword)),
            "algebra": None,
            "min_det": None,
        }
    algebra = (
        found.algebra.generated if found.algebra and found.algebra.degree == found.algebra.index else None
    )
    bounds = (found.min_det.lower, found.min_det.upper)
    return {
        "singular_codeword": None,
        "algebra": algebra and _division_algebra(result, algebra, writer, deadline),
        "min_det": list(map(writer.scalar, bounds))
        if not scaled and all(x in writer.ring for x in bounds)
        else None,
    }


def of_analysis(result: Analysis, deadline: Deadline) -> Body:
    if not result.exact:
        raise UndecidedError(ROUNDED)
    basis, scaling = without_denominators(result.code.basis, real=True)
    writer, width = writer_for(basis[0].ring, embedded=True), 1 + result.tied
    if writer.relations:
        raise UndecidedError(
            "a code's certificate cannot hold square roots of parameters; name the root instead."
        )
    flat, nested, chosen = result.exponent, result.nested_exponent, result.orthogonal_set
    claim = {
        "basis": list(map(writer.matrix, basis)),
        "tied": result.tied,
        "conflicts": list(map(list, result.conflicts)),
        "exponent": {"lower": flat.lower, "groups": flat.groups},
        "nested_exponent": {
            "lower": nested.lower,
            "parents": [k and k // width for k in nested.parents[width - 1 :: width]],
        },
        "groups": {"upper": chosen.upper, "symbols": [k // width for k in chosen.symbols]},
        "diversity": _diversity(result, writer, bool(scaling), deadline),
    }
    as_written = AS_WRITTEN if result.code.may_be_rounded else ""
    return Body("analysis", result.name + as_written + scaling, writer.presentation(embedded=True), claim)
