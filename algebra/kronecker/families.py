"""The sharp families of the paper's Examples 3 and 4, checked before they are returned."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from algebra.errors import InputError, VerificationError, whole_number
from algebra.expressions.limits import ELL, EXPANDED_ELL
from algebra.kronecker.signs import failing_word_pairs, letters_of
from algebra.kronecker.words import Letter, Run, Word
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.reading.evaluation import exact
from algebra.simple.central import two_adic_valuation
from algebra.simple.quaternions import QuaternionAlgebra

# The paper writes H_1 for Z and H_{-1} for Y.
IDENTITY = Letter("I2", Matrix.identity(2))
Z = Letter("Z", Matrix([[1, 0], [0, -1]]))
Y = Letter("Y", Matrix([[0, -1], [1, 0]]))
X = Letter("X", Z.matrix @ Y.matrix)


@dataclass(frozen=True, eq=False)
class Family:
    """Invertible words of which every pair is in the relation. Anything else fails to be constructed.

    >>> family = orthogonal_family(1)
    >>> family.count, family[1], family.to_numpy().shape
    (6, I*X ⊗ I2, (6, 4, 4))
    """

    relation: Relation
    elements: tuple[Word, ...]
    ell: int | None = None
    algebra: QuaternionAlgebra | None = None

    def __post_init__(self) -> None:
        if failing := next(failing_word_pairs(self.elements, self.relation), None):
            raise VerificationError(f"elements {failing[0]} and {failing[1]} are not {self.relation}.")
        if not all(x.matrix.is_invertible() for x in self.letters) or not all(w.scalar for w in self):
            raise VerificationError("an element of the family is not invertible.")

    @property
    def verified(self) -> bool:
        """True, since the constructor checks every pair."""
        return True

    @property
    def count(self) -> int:
        return len(self.elements)

    @property
    def size(self) -> int:
        """The number of rows of the expanded matrices."""
        return self.elements[0].size

    @property
    def letters(self) -> list[Letter]:
        return letters_of(self.elements)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.algebra.parameters if self.algebra else ()

    def __len__(self) -> int:
        return len(self.elements)

    def __iter__(self) -> Iterator[Word]:
        return iter(self.elements)

    def __getitem__(self, index: Any) -> Any:
        return self.elements[index]

    def __repr__(self) -> str:
        return f"<{self.count} {self.relation} elements{f' over {self.algebra}' if self.algebra else ''}>"

    def expand(self) -> list[Matrix]:
        """The matrices, with quaternions in their 2 x 2 model."""
        EXPANDED_ELL.enforce(self.ell or 0, f"ell = {self.ell}")
        return [word.expand() for word in self]

    def to_sympy(self) -> list[Any]:
        return [matrix.to_sympy() for matrix in self.expand()]

    def to_numpy(self) -> Any:
        import numpy

        return numpy.array([matrix.to_numpy() for matrix in self.expand()])

    def _repr_latex_(self) -> str:
        rows = (rf"A_{{{index}}} &= {word.latex()}" for index, word in enumerate(self, 1))
        return "$\\begin{aligned}" + " \\\\ ".join(rows) + "\\end{aligned}$"


def _checked_ell(ell: Any) -> int:
    ELL.enforce(ell := whole_number(ell, "ell"), f"ell = {ell}" if int(ell).bit_length() < 64 else "ell")
    return int(ell)


def clifford_words(ell: int, tail: Sequence[Run], odd_scalar: Any = 1, even_scalar: Any = 1) -> list[Word]:
    """U_1, ..., U_{2 ell}, each followed by `tail`. The odd ones are symmetric, the even ones skew."""
    scalars = ((X, exact(odd_scalar)), (Y, exact(even_scalar)))
    return [
        Word.of([(Z, p), (letter, 1), (IDENTITY, ell - p - 1), *tail], scalar)
        for p in range(ell)
        for letter, scalar in scalars
    ]


def volume_word(ell: int, last: Letter, scalar: Any = 1) -> Word:
    """The product U_1 ... U_{2 ell}, which is (XY) = -Z in every position, followed by a letter."""
    return Word.of([(Z, ell), (last, 1)], scalar).scaled((-1) ** ell)


def _quaternion_letters(algebra: QuaternionAlgebra) -> list[Letter]:
    return [Letter(name, Matrix([[x]])) for name, x in zip(("1", "e", "f", "ef"), algebra.basis, strict=True)]


def anticommuting_family(ell: int, algebra: QuaternionAlgebra | None = None) -> Family:
    """2*ell + 3 invertible, pairwise anticommuting matrices of size 2^ell over a quaternion algebra.

    >>> anticommuting_family(1, QuaternionAlgebra("a", "b")).elements
    (X ⊗ 1, Y ⊗ 1, -Z ⊗ e, -Z ⊗ f, -Z ⊗ ef)
    """
    ell, algebra = _checked_ell(ell), algebra or QuaternionAlgebra()
    if not isinstance(algebra, QuaternionAlgebra):
        raise InputError("the algebra must be a QuaternionAlgebra.")
    one, *pure = _quaternion_letters(algebra)
    words = clifford_words(ell, [(one, 1)]) + [volume_word(ell, letter) for letter in pure]
    return Family(Relation.ANTICOMMUTING, tuple(words), ell, algebra)


def _complex_words(ell: int) -> list[Word]:
    return [
        Word.of([(IDENTITY, ell + 1)]),
        *clifford_words(ell, [(IDENTITY, 1)], odd_scalar="I"),
        *(volume_word(ell, letter, scalar) for letter, scalar in ((Z, "I"), (Y, 1), (X, "I"))),
    ]


def _family_in_algebra(ell: int) -> Family:
    algebra = QuaternionAlgebra(-1, -1, "Q(sqrt(-7))")
    one, *pure = letters = _quaternion_letters(algebra)
    if any(letter.in_model().adjoint() != letter.matrix[0, 0].star().matrix() for letter in letters):
        raise VerificationError("the algebra's involution is not the adjoint of its model.")
    words = [
        Word.of([(IDENTITY, ell), (one, 1)]),
        *clifford_words(ell, [(one, 1)], odd_scalar=algebra.base("sqrt(-7)")),
        *(volume_word(ell, letter) for letter in pure),
    ]
    return Family(Relation.ORTHOGONAL, tuple(words), ell, algebra)


def orthogonal_family(ell: int | None = None, *, in_algebra: bool = False, size: int | None = None) -> Family:
    """Invertible, mutually orthogonal matrices: 2*ell + 4 of size 2^(ell + 1), or 2*nu_2(size) + 2.

    With `in_algebra`, they are matrices over the quaternion algebra (-1, -1) over Q(sqrt(-7)).

    >>> orthogonal_family(0).elements
    (I2, I*Z, Y, I*X)
    """
    if (ell is None) == (size is None):
        raise InputError("give either ell or the size, and not both.")
    if size is None:
        ell = _checked_ell(ell)
        return (
            _family_in_algebra(ell)
            if in_algebra
            else Family(Relation.ORTHOGONAL, tuple(_complex_words(ell)), ell)
        )
    if in_algebra:
        raise InputError("the family inside an algebra is given by ell, not by the size.")
    size = whole_number(size, "the size", least=1)
    twos = two_adic_valuation(size)
    ell = _checked_ell(twos - 1) if twos else None
    words = [Word.of([]), Word.of([], "I")] if ell is None else _complex_words(ell)
    return Family(Relation.ORTHOGONAL, tuple(Word(w.scalar, w.runs, size >> twos) for w in words), ell)
