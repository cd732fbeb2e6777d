"""Formulas in matrices as JSON, and the certificate of an equation between given matrices."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import assert_never

from algebra.errors import UndecidedError
from algebra.expressions.limits import TERMS
from algebra.rings.base import common_ring
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.scalars import Scalar
from algebra.words.formulas import (
    Adjoint,
    Equation,
    Formula,
    Inverse,
    Multiple,
    Named,
    Power,
    Product,
    Sum,
    parts_of,
    value_of,
)
from proofs.certificates.bodies import Body
from proofs.certificates.rings import FieldWriter, writer_for
from proofs.results import Json

_MOST_VARIABLES = 64


def plain_names(names: Sequence[str]) -> list[Json]:
    """In ASCII, and still distinct."""

    def spelled(character: re.Match[str]) -> str:
        words = unicodedata.name(character[0], "").lower().split()
        return words[-1] if words[:1] == ["greek"] else "_"

    plain: list[Json] = []
    for name in names:
        text = re.sub("[^A-Za-z0-9_]", spelled, name)[:50]
        while text in plain:
            text = f"{text[:50]}_{len(plain)}"
        plain.append(text)
    return plain


class FormulaWriter:
    """`constant` gives the number that an inverse is, if it needs no letter of its own."""

    def __init__(
        self,
        scalars: FieldWriter,
        names: Sequence[str],
        constant: Callable[[Inverse], Scalar | None] = lambda inverse: None,
    ) -> None:
        self.scalars = scalars
        self.names = names
        self.constant = constant

    def __call__(self, formula: Formula) -> Json:
        match formula:
            case Named(name):
                return ["name", self.names.index(name)]
            case Multiple(value):
                return ["number", self.scalars.scalar(value)]
            case Sum(terms):
                return ["sum", list(map(self, terms))]
            case Product(factors):
                return ["product", list(map(self, factors))]
            case Power(operand, exponent):
                return ["power", [self(operand), exponent]]
            case Adjoint(operand):
                return ["adjoint", self(operand)]
            case Inverse(operand):
                number = self.constant(formula)
                return ["inverse", self(operand)] if number is None else self(Multiple(number))
        assert_never(formula)

    def equation(self, equation: Equation) -> Json:
        return list(map(self, equation))


def of_instance(
    label: str,
    matrices: Mapping[str, Matrix],
    assumptions: Sequence[Equation],
    statement: Equation,
    holds: bool,
) -> Body:
    parts = list(parts_of(*(side for equation in (*assumptions, statement) for side in equation)))
    size = next((matrix.shape[0] for matrix in matrices.values()), 1)
    inverses = [value_of(part, matrices, size) for part in dict.fromkeys(parts) if isinstance(part, Inverse)]
    numbers = [part.value for part in parts if isinstance(part, Multiple)]
    embedded = any(isinstance(part, Adjoint) for part in parts)
    rings = [*(matrix.ring for matrix in (*matrices.values(), *inverses)), *(x.ring for x in numbers)]
    ring = common_ring([RATIONALS, *rings])
    scalars = writer_for(ring, embedded)
    entries = [*numbers, *(entry for matrix in matrices.values() for entry in matrix.entries())]
    if len(scalars.variables) > _MOST_VARIABLES or any(x.size()[0] > TERMS.most for x in entries):
        raise UndecidedError(
            f"a certificate holds {_MOST_VARIABLES} variables and {TERMS.most:,} terms at most."
        )
    formulas = FormulaWriter(scalars, list(matrices))
    claim: dict[str, Json] = {
        "names": plain_names(list(matrices)),
        "matrices": list(map(scalars.matrix, matrices.values())),
        "inverses": list(map(scalars.matrix, inverses)),
        "assumptions": list(map(formulas.equation, assumptions)),
        "statement": formulas.equation(statement),
        "holds": holds,
    }
    return Body("instance", label, scalars.presentation(embedded), claim)
