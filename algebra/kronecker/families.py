"""The sharp families of the paper's Examples 3 and 4, checked before they are returned."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from algebra.errors import InputError, VerificationError, quoted, whole_number
from algebra.expressions.limits import ELL
from algebra.expressions.printing import to_text
from algebra.kronecker.family import Family
from algebra.kronecker.words import Letter, Run, Word, as_factor
from algebra.rings.base import NumberLike
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.rings.reading.evaluation import exact
from algebra.simple.quaternions import QuaternionAlgebra

# The paper writes H_1 for Z and H_{-1} for Y.
IDENTITY = Letter("I2", Matrix.identity(2))
Z = Letter("Z", Matrix([[1, 0], [0, -1]]))
Y = Letter("Y", Matrix([[0, -1], [1, 0]]))
X = Letter("X", Z.matrix @ Y.matrix)


def _checked_ell(given: int) -> int:
    ell = whole_number(given, "ell")
    ELL.enforce(ell, f"ell = {ell}" if ell.bit_length() < 64 else "ell")
    return ell


def clifford_words(
    ell: int, tail: Sequence[Run], odd_scalar: NumberLike = 1, even_scalar: NumberLike = 1
) -> list[Word]:
    """U_1, ..., U_{2 ell}, each followed by `tail`. The odd ones are symmetric, the even ones skew."""
    scalars = ((X, exact(odd_scalar)), (Y, exact(even_scalar)))
    return [
        Word.of([(Z, p), (letter, 1), (IDENTITY, ell - p - 1), *tail], scalar)
        for p in range(ell)
        for letter, scalar in scalars
    ]


def volume_word(ell: int, last: Letter, scalar: NumberLike = 1) -> Word:
    """The product U_1 ... U_{2 ell}, which is (XY) = -Z in every position, followed by a letter."""
    return Word.of([(Z, ell), (last, 1)], scalar).scaled((-1) ** ell)


def _words_over(ell: int, one: Letter, units: Sequence[Letter]) -> list[Word]:
    """Each factor M_2 adds two to some anticommuting units."""
    return clifford_words(ell, [(one, 1)]) + [volume_word(ell, letter) for letter in units]


def _letter_of(unit: Matrix, number: int) -> Letter:
    """An element of an algebra is named by its text, and a matrix by its number."""
    if unit == unit**0:
        return Letter("1", unit)
    if unit.shape != (1, 1):
        return Letter(f"B{number}", unit)
    if isinstance(unit.ring, QuaternionAlgebra):
        return next(letter for letter in _quaternion_letters(unit.ring) if letter.matrix == unit)
    return Letter(as_factor(unit[0, 0].node(), to_text), unit)


def family_over(units: Sequence[Matrix], size: int) -> Family:
    """Anticommuting units of an algebra give 2 nu_2(size) more among the matrices of this size over it."""
    ell = _checked_ell(two_adic_valuation(size))
    letters = [_letter_of(unit, number) for number, unit in enumerate(units, 1)]
    words = _words_over(ell, Letter("1", units[0] ** 0), letters)
    return Family(Relation.ANTICOMMUTING, [replace(word, padding=size >> ell) for word in words])


def _quaternion_letters(algebra: QuaternionAlgebra) -> list[Letter]:
    return [Letter(name, Matrix([[x]])) for name, x in zip(("1", "e", "f", "ef"), algebra.basis, strict=True)]


def anticommuting_family(ell: int, algebra: QuaternionAlgebra | None = None) -> Family:
    """2*ell + 3 invertible, pairwise anticommuting matrices of size 2^ell over a quaternion algebra.

    >>> anticommuting_family(1, QuaternionAlgebra("a", "b")).elements
    (X ⊗ 1, Y ⊗ 1, -Z ⊗ e, -Z ⊗ f, -Z ⊗ ef)
    """
    ell = _checked_ell(ell)
    if algebra is None:
        algebra = QuaternionAlgebra()
    if not isinstance(algebra, QuaternionAlgebra):
        raise InputError("the algebra must be a QuaternionAlgebra.")
    for slot in (algebra.a, algebra.b):
        if not slot.is_unit():
            raise InputError(
                f"{quoted(slot)} is not a unit of {algebra.base}, so the family would not be invertible.",
                "Choose a ring in which a and b are units.",
            )
    one, *pure = _quaternion_letters(algebra)
    return Family(Relation.ANTICOMMUTING, _words_over(ell, one, pure), ell, algebra)


def _complex_words(ell: int) -> list[Word]:
    return [
        Word.of([(IDENTITY, ell + 1)]),
        *clifford_words(ell, [(IDENTITY, 1)], odd_scalar="I"),
        *(volume_word(ell, letter, scalar) for letter, scalar in ((Z, "I"), (Y, 1), (X, "I"))),
    ]


def _family_in_algebra(ell: int) -> Family:
    algebra = QuaternionAlgebra(-1, -1, "Q(sqrt(-7))")
    one, *pure = _quaternion_letters(algebra)
    if any(x.matrix().adjoint() != x.star().matrix() for x in algebra.basis):
        raise VerificationError("the algebra's involution is not the adjoint of its model.")
    words = [
        Word.of([(IDENTITY, ell), (one, 1)]),
        *clifford_words(ell, [(one, 1)], odd_scalar=algebra.base("sqrt(-7)")),
        *(volume_word(ell, letter) for letter in pure),
    ]
    return Family(Relation.ORTHOGONAL, words, ell, algebra)


def orthogonal_family(ell: int | None = None, *, in_algebra: bool = False, size: int | None = None) -> Family:
    """Invertible, mutually orthogonal matrices: 2*ell + 4 of size 2^(ell + 1), or 2*nu_2(size) + 2.

    With `in_algebra`, they are matrices over the quaternion algebra (-1, -1) over Q(sqrt(-7)).

    >>> orthogonal_family(0).elements
    (I2, I*Z, Y, I*X)
    """
    if ell is not None and size is None:
        ell = _checked_ell(ell)
        return (
            _family_in_algebra(ell) if in_algebra else Family(Relation.ORTHOGONAL, _complex_words(ell), ell)
        )
    if size is None or ell is not None:
        raise InputError("give either ell or the size, and not both.")
    if in_algebra:
        raise InputError("the family inside an algebra is given by ell, not by the size.")
    size = whole_number(size, "the size", least=1)
    twos = two_adic_valuation(size)
    ell = _checked_ell(twos - 1) if twos else None
    words = [Word.of([]), Word.of([], "I")] if ell is None else _complex_words(ell)
    odd_part = size >> twos
    return Family(Relation.ORTHOGONAL, [Word(word.scalar, word.runs, odd_part) for word in words], ell)
