"""An algebra of matrices as the image of a cyclic algebra, whose index the checker can bound."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from algebra.deadline import Deadline, time_limited
from algebra.errors import UndecidedError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import NumberField
from algebra.simple.cyclic_forms import CyclicForm, cyclic_forms
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.places import Place
from proofs.certificates.algebras import cyclic_data
from proofs.certificates.places import CyclicWriter, witnesses
from proofs.certificates.rings import FieldWriter
from proofs.results import Json


def _of_field(y: Matrix, centre: NumberField, writer: FieldWriter) -> Json:
    """A field is the cyclic algebra of degree 1, with x = 0 and u = 1."""
    own = FieldWriter(centre)
    own.add_variable("x")
    own.relations.append({(0, 1): fmpq(1)})
    images = [writer.matrix(image) for image in (y, y * 0, y**0)]
    return {
        "ring": own.presentation(),
        "sigma": [],
        "gamma": own.scalar(centre.one),
        "places": [],
        "images": images,
    }


def of_form(
    form: CyclicForm, y: Matrix, indices: Mapping[Place, int], writer: FieldWriter, deadline: Deadline
) -> tuple[Json, int]:
    """With the divisor of the index that its places show."""
    own = CyclicWriter(form.algebra)
    shown = witnesses(indices, own, deadline)
    data: Json = {
        "ring": own.presentation(),
        **cyclic_data(form.algebra, own, shown.places),
        "images": [writer.matrix(image) for image in (y, form.x, form.u)],
    }
    return data, shown.index


class Image(NamedTuple):
    """A cyclic form, or None, and the divisor of the index that it shows."""

    data: Json
    shown: int


def of_generated(
    generated: GeneratedAlgebra, hints: Sequence[Matrix], writer: FieldWriter, deadline: Deadline
) -> Image:
    """The cyclic form that shows most of the index, among those that are found in time."""
    best: Json = None
    most_shown = 0
    # The grace is kept for writing the rest of the certificate.
    with suppress(UndecidedError), time_limited(deadline.remaining, grace=0):
        deadline.check()
        centre = generated.number_field()
        y = generated.from_centre(absolute(centre).generator)
        if generated.degree == 1:
            return Image(_of_field(y, centre, writer), 1)
        indices = generated.local_indices(deadline.remaining)
        of_degree_one = (m for place, m in indices.items() if place.ramification * place.residue_degree == 1)
        checkable = math.lcm(*of_degree_one)
        for form in cyclic_forms(generated, hints, deadline):
            data, shown = of_form(form, y, indices, writer, deadline)
            if shown > most_shown:
                best, most_shown = data, shown
            if shown == checkable or generated.degree == 2:
                break
    return Image(best, most_shown)
