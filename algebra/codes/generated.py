"""The algebra of a code: what its matrices generate once an invertible codeword is divided out.

It does not depend on that codeword.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from algebra.codes.code import Code
from algebra.codes.fixed_angles import angles_text
from algebra.deadline import Deadline
from algebra.errors import InputError, at
from algebra.rings.linear.matrices import Matrix
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.scalars import Scalar
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_lists import combination

Basis = Sequence[Matrix[Scalar]]

_COMBINATIONS = 20


def _first_inverse(codewords: Iterable[Matrix[Scalar]]) -> Matrix[Scalar] | None:
    return next((each.inverse() for each in codewords if each.is_invertible()), None)


def normalised(basis: Basis) -> list[Matrix[AlgebraicNumber]]:
    """The basis with an invertible member divided out. Empty unless it is square, algebraic and has one."""
    field = basis[0].ring
    if not isinstance(field, NumberField):
        return []
    inverse = _first_inverse(basis)
    return [] if inverse is None else [(inverse @ matrix).over(field) for matrix in basis]


def inverse_codeword(code: Code) -> Matrix[Scalar]:
    """That of the first invertible basis matrix, or else of a combination."""
    weights = ([pow(k + 2, power, 101) for k in range(code.real_symbols)] for power in range(_COMBINATIONS))
    inverse = _first_inverse(itertools.chain(code.basis, (combination(x, code.basis) for x in weights)))
    if inverse is None:
        raise InputError("no invertible codeword was found, and its algebra needs one.")
    return inverse


def algebra_of_code(code: Code, deadline: Deadline) -> GeneratedAlgebra:
    with at(code.name):
        if code.antennas != code.slots:
            raise InputError(f"it is {code.antennas} x {code.slots}, and only a square code has an algebra.")
        if code.fixed_angles:
            raise InputError(
                f"its algebra needs the field of {angles_text(code.fixed_angles)}, which is too large.",
                "Write the angle in a form with a smaller field, such as atan(2)/2 or pi/6.",
            )
        if code.may_be_rounded:
            raise InputError(
                "its decimals may be rounded, and the least change would alter its algebra.",
                "Give exact entries, or use --recognize or --as-written.",
            )
        if not isinstance(code.ring, NumberField):
            raise InputError(
                f"its entries lie in {code.ring}, and its algebra needs algebraic numbers.",
                "Give each parameter an algebraic value, with --set." if code.parameters else "",
            )
        inverse = inverse_codeword(code)
        return GeneratedAlgebra([inverse @ matrix for matrix in code.basis], deadline.remaining)
