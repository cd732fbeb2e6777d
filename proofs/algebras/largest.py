"""The most units that anticommute in a central simple algebra, and a family of so many."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from algebra.codes.code import Code
from algebra.codes.generated import algebra_of_code
from algebra.deadline import DEFAULT_TIME_LIMIT, Deadline, time_limited
from algebra.errors import InputError, UndecidedError, VerificationError, quoted, whole_number
from algebra.expressions.limits import ALGEBRA_DIMENSION, ELL
from algebra.kronecker.families import family_over
from algebra.kronecker.family import Family
from algebra.kronecker.least_models import in_least_model
from algebra.kronecker.words import Word
from algebra.loading import as_code
from algebra.rings.linear.matrices import Matrix
from algebra.rings.named.local_fields import LocalField
from algebra.rings.numbers.number_fields import NumberField
from algebra.rings.numbers.small_primes import two_adic_valuation
from algebra.simple.commuting_pairs import commuting_pairs, most_pairs, units_from_pairs
from algebra.simple.cyclic import CyclicAlgebra
from algebra.simple.generated import GeneratedAlgebra
from algebra.simple.matrix_algebras import MatrixAlgebra
from algebra.simple.matrix_lists import as_square
from algebra.simple.monomials import MonomialAlgebra
from algebra.simple.presented import PresentedAlgebra
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.results import Result, record, witness

AlgebraSource: TypeAlias = (
    "PresentedAlgebra | MatrixAlgebra | GeneratedAlgebra | Code | str | os.PathLike[str]"
)
Entries: TypeAlias = "PresentedAlgebra | GeneratedAlgebra | MatrixAlgebra"

_SHARE_FOR_THE_INDEX = 0.5
_SHARE_FOR_THE_SEARCH = 0.8


@record
class LargestFamily(Result):
    """`count` pairwise anticommuting units among the `size` x `size` matrices over `algebra`.

    No more than `upper` can anticommute there, by `theorem`. The truth value is that the two meet; if they
    do not, `undecided` says why. `degree` is that of the whole, and an `index` that is not known is None.

    The `elements` are Kronecker words in the `letters`, and the last factor of each is one of the `units` of
    `algebra`. `family` has them as a `Family`, to expand or to save.

    >>> from algebra import QuaternionAlgebra
    >>> largest_family(QuaternionAlgebra(-1, -1), size=6).elements
    (X ⊗ 1 ⊗ I3, Y ⊗ 1 ⊗ I3, -Z ⊗ e ⊗ I3, -Z ⊗ f ⊗ I3, -Z ⊗ ef ⊗ I3)
    """

    count: int
    upper: int
    verified: bool
    theorem: Theorem
    degree: int
    index: int | None
    size: int
    centre: str
    letters: dict[str, Matrix]
    elements: tuple[Word, ...]
    undecided: list[str]
    notes: list[str]
    rests_on: str
    algebra: Entries = witness()
    units: list[Matrix] = witness()
    family: Family = witness()
    code: Code | None = witness(default=None)
    evidence: Evidence = witness(default=Evidence())

    def model(self, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Family:
        """`family`, unless a generated algebra's matrices are larger than its degree: then an image of it.

        >>> result = largest_family("ciod4")
        >>> result.family.size, result.degree, result.model().size
        (4, 2, 2)
        """
        if not isinstance(self.algebra, GeneratedAlgebra) or self.family.size == self.degree:
            return self.family
        with time_limited(time_limit) as deadline:
            return family_over(in_least_model(self.algebra, self.units, deadline), self.size)

    def _truth(self) -> bool | None:
        return True if self.count == self.upper else None

    def __repr__(self) -> str:
        bound = "proved the most" if self.count == self.upper else f"of at most {self.upper}"
        return f"<largest family: {self.count} anticommuting, {bound}>"


@dataclass(frozen=True)
class _Question:
    """The matrices of this size over an algebra. Over a field, `algebra` is its 1 x 1 matrices."""

    algebra: Entries
    size: int
    notes: Sequence[str] = ()
    code: Code | None = None


def _read(source: AlgebraSource, size: int, deadline: Deadline) -> _Question:
    if isinstance(source, MatrixAlgebra):
        entries = source.ring if isinstance(source.ring, PresentedAlgebra) else MatrixAlgebra(source.ring, 1)
        return _Question(entries, size * source.size)
    if isinstance(source, QuaternionAlgebra | CyclicAlgebra | MonomialAlgebra):
        return _Question(source, size, source.notes)
    if isinstance(source, PresentedAlgebra | GeneratedAlgebra):
        return _Question(source, size)
    if not isinstance(source, Code | str | os.PathLike):
        raise InputError(
            f"{quoted(source)} is neither an algebra nor a code.", "For matrices, give GeneratedAlgebra(...)."
        )
    code = as_code(source)
    return _Question(algebra_of_code(code, deadline), size, code.notes, code)


def _require_simple(algebra: Entries) -> None:
    if isinstance(algebra, GeneratedAlgebra):
        algebra._require_number_field("a degree and an index")
        return
    centre = algebra.centre
    if not centre.is_field:
        raise InputError(
            f"the algebra is not known to be simple, since its centre {centre} is not given as a field.",
            "Take a number field, R, C, Q_p or GF(q) as its scalars.",
        )
    if not centre.rational(2):
        raise InputError(f"2 is 0 in {centre}, so units that commute anticommute too, and no bound holds.")


def _method_of_index(algebra: Entries) -> list[Method]:
    centre = algebra.centre
    if isinstance(algebra, MatrixAlgebra):
        return []
    if isinstance(centre, LocalField):
        return [Method.SOME_LOCAL_SYMBOLS if centre.prime else Method.REAL_SIGNS]
    return [Method.LOCAL_INDICES] if isinstance(centre, NumberField) else []


def _units(algebra: Entries, index: int | None, deadline: Deadline) -> list[Matrix]:
    if isinstance(algebra, MatrixAlgebra):
        return [algebra.one]
    pairs = commuting_pairs(algebra, most_pairs(algebra.degree, index), deadline)
    units = units_from_pairs(pairs, as_square(algebra.one))
    # An element of another algebra is one by its coordinates.
    if isinstance(algebra, GeneratedAlgebra) and not all(unit in algebra for unit in units):
        raise VerificationError("a unit that was found lies outside the algebra.")
    return units


def _why_no_more(algebra: Entries, deadline: Deadline) -> str:
    if not isinstance(algebra.centre, NumberField):
        return "the generators show none, and a search needs a number field."
    if algebra.dimension_over_q > ALGEBRA_DIMENSION.most:
        return f"the generators show none, and a search stops at dimension {ALGEBRA_DIMENSION.most} over Q."
    return "the search found none." if deadline.remaining else "the time limit was reached."


def largest_family(
    algebra: AlgebraSource, size: int = 1, *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> LargestFamily:
    """As many pairwise anticommuting units as there can be in the `size` x `size` matrices over an algebra.

    A code, or its name, stands for the algebra that its matrices A_1^-1 A_i generate. A search that outruns
    the time limit gives the family found, and the upper bound. Only if that algebra itself is not formed in
    time does this raise UndecidedError.

    >>> result = largest_family("golden", size=2)
    >>> result.count, result.upper, result.degree, result.index
    (5, 5, 4, 2)
    """
    with time_limited(time_limit) as deadline:
        question = _read(algebra, whole_number(size, "the size", least=1), deadline)
        entries = question.algebra
        ELL.enforce(two_adic_valuation(question.size), "the exponent of 2 in the size")
        _require_simple(entries)
        undecided = []
        index = None
        try:
            index = entries.index(deadline.remaining * _SHARE_FOR_THE_INDEX)
        except UndecidedError as error:
            if not entries.centre.parameters:
                undecided.append(f"the index: {error}")
        search = deadline.share(_SHARE_FOR_THE_SEARCH)
        units = _units(entries, index, search)
        shortfall = _why_no_more(entries, search)
        family = family_over(units, question.size)

    degree = question.size * entries.degree
    upper = 2 * most_pairs(degree, index) + 1
    if family.count > upper:
        raise VerificationError("the family is larger than the theorem allows.")
    if family.count < upper:
        undecided.append(f"a family of {upper}: {shortfall}")
    # The classical bound needs no index, so it is cited wherever it is as good.
    is_classical = upper == 2 * most_pairs(degree, None) + 1
    theorem = Theorem.CLASSICAL_BOUND if is_classical else Theorem.THEOREM_7
    methods = [] if index is None else _method_of_index(entries)
    scope = Scope.GENERIC if entries.centre.parameters else Scope.INPUT
    evidence = Evidence.of(Method.MULTIPLICATION, *methods, theorems=(theorem,), scope=scope)
    return LargestFamily(
        count=family.count,
        upper=upper,
        verified=family.verified,
        theorem=theorem,
        degree=degree,
        index=index,
        size=question.size,
        centre=entries.centre.name if isinstance(entries.centre, NumberField) else str(entries.centre),
        algebra=entries,
        letters={letter.name: letter.matrix for letter in family.letters},
        elements=family.words or (),
        undecided=undecided,
        notes=list(question.notes),
        rests_on=str(evidence),
        units=units,
        family=family,
        code=question.code,
        evidence=evidence,
    )
