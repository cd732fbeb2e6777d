"""The certificate of a largest anticommuting family. Every algebra in it is one of matrices."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from algebra.codes.generated import inverse_codeword
from algebra.deadline import Deadline
from algebra.errors import InputError, LimitError, UndecidedError
from algebra.expressions import tree
from algebra.kronecker.words import in_model
from algebra.rings.linear.matrices import Matrix, in_common_ring
from algebra.rings.numbers.absolute import absolute
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import scalars_of
from algebra.simple.closure import spanning_words
from algebra.simple.cyclic import VARIABLE, CyclicAlgebra, polynomial_in_x
from algebra.simple.cyclic_forms import CyclicForm
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_algebras import MatrixAlgebra
from algebra.simple.matrix_lists import as_square
from algebra.simple.presented import PresentedAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.algebras.largest import Entries, LargestFamily
from proofs.certificates import images
from proofs.certificates.bodies import Body, reading_of
from proofs.certificates.relations import of_family, written_words
from proofs.certificates.rings import FieldWriter, writer_for
from proofs.results import Json

# The short elements may give no cyclic form, and the search for one must not take the whole limit.
_SECONDS_FOR_A_FORM = 10


def _generators(algebra: Entries) -> list[Matrix]:
    """Over Q. Unless it is a generated algebra, the first is the generator of the scalars."""
    if isinstance(algebra, GeneratedAlgebra):
        return [in_model(algebra.closure.matrix(row)) for row in algebra.closure.generators]
    one = as_square(algebra.one)
    field = scalars_of(one.ring)
    assert isinstance(field, NumberField)
    own = [] if isinstance(algebra, MatrixAlgebra) else list(map(as_square, algebra.generators))
    return list(map(in_model, [one * absolute(field).generator, *own]))


def _as_cyclic(algebra: Entries) -> CyclicAlgebra | None:
    """The cyclic algebra with the same generators. For quaternions, a must not be a square."""
    if isinstance(algebra, QuaternionAlgebra):
        field = algebra.number_field()
        extension = polynomial_in_x([field.lift(-algebra.a), field.zero, field.one])
        with suppress(InputError):
            return CyclicAlgebra(
                field, extension, tree.multiply(tree.number(-1), tree.Name(VARIABLE)), algebra.b
            )
    return algebra if isinstance(algebra, CyclicAlgebra) else None


def _cyclic_image(
    result: LargestFamily, generators: Sequence[Matrix], writer: FieldWriter, deadline: Deadline
) -> Json:
    algebra = result.algebra
    if isinstance(algebra, MatrixAlgebra):
        return None
    if cyclic := _as_cyclic(algebra):
        y, x, u = generators
        indices = {} if result.index is None else algebra.local_indices(deadline.remaining)
        data, _ = images.of_form(CyclicForm(cyclic, x, u), y, indices, writer, deadline)
        return data
    limit = Deadline(min(deadline.remaining / 2, _SECONDS_FOR_A_FORM))
    if isinstance(algebra, PresentedAlgebra) or not algebra.one.ring.is_commutative:
        try:
            algebra = GeneratedAlgebra(generators, limit.remaining)
        except (UndecidedError, LimitError):
            return None
    return images.of_generated(algebra, generators, writer, limit).data


def of_largest(result: LargestFamily, deadline: Deadline) -> Body:
    algebra = result.algebra
    if not isinstance(scalars_of(result.units[0].ring), NumberField):
        return of_family(result.family, deadline)
    code = result.code
    inverse = None if code is None else inverse_codeword(code)
    given = _generators(algebra) if code is None else list(code.basis)
    last_factors = [result.units[0] ** 0, *result.units]
    matrices = in_common_ring([*given, *map(in_model, last_factors)])
    given, units = matrices[: len(given)], matrices[len(given) :]
    generators = given if inverse is None else [inverse @ matrix for matrix in given]
    writer = writer_for(matrices[0].ring)
    products, _ = spanning_words(generators, deadline, algebra.dimension_over_q)
    tails = [last_factors.index(word.runs[-1][0].matrix) for word in result.elements]
    claim: dict[str, Json] = {
        "generators": list(map(writer.matrix, given)),
        "inverse": None if inverse is None else writer.matrix(inverse),
        "products": [[word.generator, word.earlier] for word in products[1:]],
        "units": list(map(writer.matrix, units)),
        **written_words([word.runs[:-1] for word in result.elements], tails, result.elements[0].padding),
        "algebra": _cyclic_image(result, generators, writer, deadline),
        "upper": result.upper,
    }
    label = str(algebra) if code is None else f"the algebra of {code.name}{reading_of(code)}"
    return Body("largest", label, writer.presentation(), claim)
