"""Proofs of full diversity and of a minimum determinant, in the forms that the checker can follow."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq

from algebra.codes.code import Code
from algebra.codes.generated import normalised
from algebra.deadline import Deadline, time_limited
from algebra.errors import LimitError, UndecidedError
from algebra.rings.base import NotInRingError
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination
from algebra.simple.subalgebras import Subfield, commuting_with
from proofs.certificates import images
from proofs.certificates.rings import FieldWriter
from proofs.diversity.arguments import Argument, InDivisionAlgebra, OverDivisionAlgebra, by_descent
from proofs.diversity.codewords import Basis, gram_matrix
from proofs.diversity.descent import Descent
from proofs.diversity.determinants import discrete_group
from proofs.diversity.layers import Layers, spans
from proofs.diversity.parts import on_columns
from proofs.diversity.results import ComponentProof, Diversity, DiversityProof
from proofs.results import Json

_SUBFIELDS_TRIED = 80
_MOST_LAYERS = 64


def _whole(numbers: Sequence[object]) -> Json:
    return [str(number) for number in numbers]


def _subfield_generators(layers: Layers, algebra: GeneratedAlgebra) -> Iterator[list[fmpq]]:
    """1, and then by turns a power of an element of De, whose field is small, and any element."""
    choice = random.Random(0)

    def drawn(matrices: Basis, terms: int) -> Matrix[Scalar]:
        chosen = choice.choices(matrices, k=terms)
        return combination([choice.choice((-1, 1)) for _ in chosen], chosen)

    yield algebra.closure.one
    everything = layers.spanning(2 * layers.rank)
    for draw in itertools.count():
        terms = 2 + draw // 3
        yield algebra.coordinates((drawn(layers.ring, terms) @ layers.step) ** layers.rank)
        yield algebra.coordinates(drawn(everything, terms))


def _group_of_form(basis: Basis) -> list[Scalar]:
    """The generator of the coefficients of tr(XX*), over that of the first matrix, if they are rational."""
    gram = gram_matrix(basis)
    generator = fmpq(0)
    for i, j in itertools.combinations_with_replacement(range(len(basis)), 2):
        ratio = (gram[i, j] / gram[0, 0]).as_rational()
        if ratio is None:
            return []
        generator = generator.gcd(ratio if i == j else 2 * ratio)
    return [RATIONALS.rational(generator)]


class _Writer:
    def __init__(self, writer: FieldWriter, deadline: Deadline) -> None:
        self.writer = writer
        self.deadline = deadline

    def _matrices(self, matrices: Basis) -> Json:
        return [self.writer.matrix(matrix) for matrix in matrices]

    def _division(self, algebra: GeneratedAlgebra, hints: Basis) -> Json:
        image = images.of_generated(algebra, hints, self.writer, self.deadline)
        return ["algebra", image.data] if image.shown == algebra.degree else None

    def _division_subalgebras(self, layers: Layers, algebra: GeneratedAlgebra) -> Iterator[GeneratedAlgebra]:
        """Large enough ones: subfields, and the centralisers of subfields."""
        over_q = algebra._over_q
        for row in itertools.islice(_subfield_generators(layers, algebra), _SUBFIELDS_TRIED):
            self.deadline.check()
            subfield = Subfield.of(over_q, row)
            if subfield is None:
                continue
            rows = subfield.powers.rows.tolist()
            if len(rows) <= layers.largest_quotient:
                rows = commuting_with(over_q, [row])
            # A larger one cannot be a division algebra, since a simple module is a space over it.
            if layers.largest_quotient < len(rows) <= algebra.dimension // algebra.degree * algebra.index():
                part = GeneratedAlgebra(map(algebra.closure.matrix, rows), self.deadline.remaining)
                if part.index(self.deadline.remaining) == part.degree:
                    yield part

    def _units(self, layers: Layers, algebra: GeneratedAlgebra | None) -> Json:
        if algebra is None or not algebra.is_central_simple:
            return None
        # The code's algebra does not depend on the codeword that was divided out, so it holds D and e.
        for part in self._division_subalgebras(layers, algebra):
            space = [word.over(layers.step.ring) for word in part.closure.words]
            proof = self._division(part, [])
            reach = next((k for k in range(1, _MOST_LAYERS) if spans(layers.spanning(k), space)), None)
            if proof is not None and reach is not None:
                return {"basis": self._matrices(space), "layers": reach, "proof": proof}
        return None

    def _power(self, layers: Layers, exponent: int) -> Json:
        power = layers.step**exponent
        factor = next(entry for entry in power.entries() if entry)
        return {
            "exponent": exponent,
            "factor": self.writer.scalar(factor),
            "matrix": self.writer.matrix(power / factor),
        }

    def _layers(self, argument: OverDivisionAlgebra) -> Json:
        layers = argument.layers
        power = None if argument.power is None else self._power(layers, argument.power)
        units = self._units(layers, argument.algebra) if power is None else None
        ring_proof = self.proof(argument.of_ring, layers.ring)
        if ring_proof is None or (units is None and power is None):
            return None
        witness: Json = {
            "first": self.writer.matrix(layers.first),
            "ring": self._matrices(layers.ring),
            "ring_proof": ring_proof,
            "step": self.writer.matrix(layers.step),
            "rank": layers.rank,
            "units": units,
            "power": power,
        }
        return ["layers", witness]

    def proof(self, argument: Argument | None, basis: Basis) -> Json:
        """That of the argument if the checker can follow it, or else a descent, or else None."""
        found: Json = None
        # A proof that was found before symbols were dropped may need numbers that the code has lost.
        with suppress(UndecidedError, LimitError, NotInRingError):
            if isinstance(argument, InDivisionAlgebra):
                found = self._division(argument.algebra, [])
            elif isinstance(argument, OverDivisionAlgebra):
                found = self._layers(argument)
        if found is not None:
            return found
        descent = argument if isinstance(argument, Descent) else by_descent(basis, self.deadline)
        if descent is None:
            return None
        steps: Json = [[_whole(row) for row in step] for step in descent.steps]
        return ["descent", {"prime": str(descent.prime), "steps": steps}]

    def part(self, symbols: list[int], part: ComponentProof, code: Code, needs_proof: bool) -> Json:
        basis: Basis = [code.basis[k] for k in symbols]
        has_columns = part.proof is DiversityProof.FULL_COLUMNS
        if has_columns:
            basis = on_columns(basis, part.first_column)
        proof: Json = None
        group: Json = None
        # The grace is kept for writing the rest of the certificate.
        with suppress(UndecidedError), time_limited(self.deadline.remaining, grace=0):
            if needs_proof and part.proof is DiversityProof.DEFINITE_FORM:
                proof = ["form", None]
            elif needs_proof:
                proof = self.proof(part._argument, basis)
            if len(symbols) > 1 and part.lower:
                members = (
                    discrete_group(basis, self.deadline) if basis[0].is_square else _group_of_form(basis)
                )
                group = self.writer.scalars(members) or None
        first_column = part.first_column if has_columns else None
        return {"symbols": list(symbols), "first_column": first_column, "proof": proof, "group": group}


def of_diverse_code(code: Code, found: Diversity, writer: FieldWriter, deadline: Deadline) -> Json:
    """For a code without parameters that is proved fully diverse. What is not found in time is on trust."""
    whole = images.Image(None, 0)
    if found.algebra is not None and found.algebra.degree == found.algebra.index:
        whole = images.of_generated(
            found.algebra.generated, normalised(code.basis), writer, deadline.share(0.7)
        )
    needs_proofs = found.algebra is None or whole.shown < found.algebra.degree
    parts = _Writer(writer, deadline)
    lower, upper = found.min_det.lower, found.min_det.upper
    assert lower is not None and upper is not None and found.min_det.codeword is not None
    return {
        "singular_codeword": None,
        "algebra": whole.data,
        "min_det": writer.scalars([lower if lower in writer.ring else RATIONALS.zero, upper]),
        "codeword": _whole(found.min_det.codeword),
        "parts": [parts.part(symbols, part, code, needs_proofs) for symbols, part in found.parts],
    }
