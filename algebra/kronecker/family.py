"""A family of invertible matrices in a relation, checked exactly when it is made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, overload

from algebra.errors import InputError, VerificationError, quoted, shortened, whole_number
from algebra.expressions import tree
from algebra.expressions.limits import EXPANDED_ELL
from algebra.kronecker.signs import failing_word_pairs, have_signs, letters_of
from algebra.kronecker.words import Letter, Word, in_model, size_in_model
from algebra.rings.base import common_ring
from algebra.rings.finite.artin import ArtinRing
from algebra.rings.finite.finite_fields import FiniteField
from algebra.rings.finite.integers_modulo import IntegersModulo
from algebra.rings.functions.square_roots import without_roots
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from algebra.simple.matrix_lists import SquareLike, listed, scalar_of, square_matrices
from algebra.simple.presented import PresentedAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from algebra.values import Value

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import NDArray
    from sympy.printing.latex import LatexPrinter


def _as_relation(given: Relation | str) -> Relation:
    if not isinstance(given, str) or given not in tuple(Relation):
        raise InputError(f"{quoted(given)} is not a relation.", 'Give "anticommuting" or "orthogonal".')
    return Relation(given)


def _is_invertible(matrix: Matrix) -> bool:
    """Over a large algebra, a square or a model takes far less work than the multiplication table does."""
    ring = matrix.ring
    if not (isinstance(ring, PresentedAlgebra) and ring.degree > 2 and ring.base.is_field):
        return matrix.is_invertible()
    square = scalar_of(matrix @ matrix)
    return in_model(matrix).is_invertible() if square is None else square.is_unit()


def _check_words(words: tuple[Word, ...], relation: Relation) -> None:
    failing = next(failing_word_pairs(words, relation), None)
    if failing is not None:
        raise VerificationError(f"elements {failing[0]} and {failing[1]} are not {relation}.")
    has_invertible_letters = all(_is_invertible(letter.matrix) for letter in letters_of(words))
    if not has_invertible_letters or not all(word.scalar.is_unit() for word in words):
        raise VerificationError("an element of the family is not invertible.")


def _algebra_of(words: tuple[Word, ...], relation: Relation) -> QuaternionAlgebra | None:
    """The quaternion algebra that the words lie over. Their expansions have to keep the relation too."""
    factors = [letter.matrix for letter in letters_of(words)]
    factors += [Matrix([[word.scalar]]) for word in words if not word.scalar.ring.is_commutative]
    over_algebra = [matrix for matrix in factors if not matrix.ring.is_commutative]
    if not over_algebra:
        return None
    # Anticommuting has no adjoint, and a large algebra's model is slow to form.
    with_adjoints = over_algebra if relation is Relation.ORTHOGONAL else []
    keeps_primes = all(in_model(x.adjoint()) == in_model(x).adjoint() for x in with_adjoints)
    follows_from_letters = keeps_primes and have_signs(words, relation)
    if not follows_from_letters and any(relation.failing_pairs([word.expand() for word in words])):
        raise InputError(f"the words are {relation} over their algebra, but not once they are expanded.")
    ring = common_ring(matrix.ring for matrix in over_algebra)
    return ring if isinstance(ring, QuaternionAlgebra) else None


def _check_ell(ell: int, word: Word, algebra: QuaternionAlgebra | None) -> None:
    padding = word.padding if algebra is None else 1
    if ell > word.size.bit_length() or word.size != padding << (ell + 1):
        raise InputError(
            f"the words do not have the size that ell = {shortened(ell)} gives.", "Leave it out."
        )


def _check_matrices(matrices: tuple[Matrix, ...], relation: Relation) -> None:
    """Matrices come from users, so a failure here is bad input, and no fault of a construction."""
    failing = next(relation.failing_pairs(matrices), None)
    if failing is not None:
        raise InputError(
            f"elements {failing[0]} and {failing[1]} are not {relation}.",
            f"verify_{relation} lists all that fail.",
        )
    if not all(map(_is_invertible, matrices)):
        raise InputError("an element of the family is not invertible.")
    ring = matrices[0].ring
    # `expand` and `save` give the model, whose adjoint need not be the algebra's.
    is_modelled = relation is Relation.ORTHOGONAL and not ring.is_commutative
    if is_modelled and any(relation.failing_pairs(list(map(in_model, matrices)))):
        raise InputError(
            f"the matrices are orthogonal over {ring}, but not in its complex model.",
            "Use verify_orthogonal for the algebra's own adjoint.",
        )


def _require_complex(matrix: Matrix[Scalar]) -> None:
    ring = without_roots(matrix.ring)
    has_variables = isinstance(ring, ArtinRing) and tree.unknown_names(x.node() for x in matrix.entries())
    if has_variables or isinstance(ring, FiniteField | IntegersModulo):
        raise InputError(
            f"the family lies over {ring}, so its entries are not complex numbers.", "Write it as LaTeX."
        )


@dataclass(frozen=True, eq=False, init=False)
class Family(Value):
    """Invertible matrices of which every pair is "anticommuting", or "orthogonal" (AB* + BA* = 0).

    The `elements` are Kronecker words, or else square matrices or elements of an algebra, which are kept as
    matrices. Matrices that fail the exact check raise InputError, and words VerificationError. With
    parameters, the elements are invertible for generic values. `ell` is that of the paper's families, and
    `algebra` the quaternion algebra in which the entries lie, if they do.

    >>> from algebra import orthogonal_family
    >>> family = orthogonal_family(1)
    >>> family.count, family[1], family.to_numpy().shape
    (6, I*X ⊗ I2, (6, 4, 4))
    >>> Family("anticommuting", [[[1, 0], [0, -1]], [[0, 1], [1, 0]]])[1]
    Matrix([[0, 1], [1, 0]])
    """

    relation: Relation
    elements: tuple[Word, ...] | tuple[Matrix, ...]
    ell: int | None
    algebra: QuaternionAlgebra | None

    def __init__(
        self,
        relation: Relation | str,
        elements: Iterable[SquareLike],
        ell: int | None = None,
        algebra: QuaternionAlgebra | None = None,
    ) -> None:
        relation = _as_relation(relation)
        given = listed(elements)
        words = tuple(each for each in given if isinstance(each, Word))
        if len(words) == len(given):
            _check_words(words, relation)
            own_algebra = _algebra_of(words, relation)
            if algebra is not None and algebra != own_algebra:
                raise InputError(f"the words do not lie over {algebra}.", "Leave out the algebra.")
            if ell is not None:
                ell = whole_number(ell, "ell")
                _check_ell(ell, words[0], own_algebra)
            vars(self).update(relation=relation, elements=words, ell=ell, algebra=own_algebra)
            return
        if ell is not None:
            raise InputError("ell describes Kronecker words, and these are matrices.", "Leave it out.")
        if not isinstance(algebra, QuaternionAlgebra | None):
            raise InputError("the algebra must be a QuaternionAlgebra.")
        matrices = tuple(square_matrices(given))
        if algebra is not None:
            ring = algebra.join(matrices[0].ring)
            matrices = tuple(matrix.over(ring) for matrix in matrices)
        _check_matrices(matrices, relation)
        ring = matrices[0].ring
        quaternions = ring if isinstance(ring, QuaternionAlgebra) else None
        vars(self).update(relation=relation, elements=matrices, ell=None, algebra=quaternions)

    def _key(self) -> tuple[object, ...]:
        return self.relation, self.ell, self.algebra, self.size, self.elements

    @property
    def verified(self) -> bool:
        """True, since the constructor checks every pair."""
        return True

    @property
    def count(self) -> int:
        """The number of elements."""
        return len(self.elements)

    @property
    def size(self) -> int:
        """The number of rows of the expanded matrices."""
        first = self.elements[0]
        return first.size if isinstance(first, Word) else size_in_model(first)

    @property
    def words(self) -> tuple[Word, ...] | None:
        """The elements if they are Kronecker words, and None if they are matrices."""
        words = tuple(each for each in self.elements if isinstance(each, Word))
        return words if words else None

    @property
    def letters(self) -> list[Letter]:
        """The distinct letters of the words. A family of matrices has none."""
        return list(dict.fromkeys(letters_of(self.words or ())))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbols in the algebra, or in the matrices."""
        first = self.elements[0]
        if isinstance(first, Matrix):
            return first.ring.parameters
        return () if self.algebra is None else self.algebra.parameters

    def __len__(self) -> int:
        return len(self.elements)

    def __iter__(self) -> Iterator[Word | Matrix]:
        return iter(self.elements)

    @overload
    def __getitem__(self, index: int) -> Word | Matrix: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Word | Matrix, ...]: ...
    def __getitem__(self, index: int | slice) -> Word | Matrix | tuple[Word | Matrix, ...]:
        return self.elements[index]

    def __repr__(self) -> str:
        where = "" if self.algebra is None else f" over {self.algebra}"
        return f"<{self.count} {self.relation} elements{where}>"

    def matrices(self) -> list[Matrix]:
        """The matrices over the ring of their own entries, which may be an algebra."""
        return [each.element() if isinstance(each, Word) else each for each in self]

    def expand(self) -> list[Matrix[Scalar]]:
        """The matrices with commuting entries: a quaternion becomes its 2 x 2 model."""
        if self.ell is not None:
            EXPANDED_ELL.enforce(self.ell, f"ell = {self.ell}")
        return [each.expand() if isinstance(each, Word) else in_model(each) for each in self]

    def _complex_matrices(self) -> list[Matrix[Scalar]]:
        """For files and arrays, where a residue or a nilpotent y would be read as a complex number."""
        matrices = self.expand()
        for matrix in matrices:
            _require_complex(matrix)
        return matrices

    def to_sympy(self) -> list[sympy.Matrix]:
        """The expanded matrices, in SymPy."""
        return [matrix.to_sympy() for matrix in self.expand()]

    def to_numpy(self) -> NDArray[np.complex128]:
        """The expanded matrices, rounded, in an array of shape (count, size, size)."""
        import numpy

        return numpy.array([matrix.to_numpy() for matrix in self._complex_matrices()])

    def latex(self) -> str:
        """The elements as aligned equations in LaTeX, without dollar signs."""
        rows = (rf"A_{{{index}}} &= {each.latex()}" for index, each in enumerate(self, 1))
        return r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"

    def _latex(self, printer: LatexPrinter) -> str:
        """For `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
