"""Identities for complex square matrices of every size, derived in the free *-algebra.

A word is a tuple of integers: 2k is letter k, and 2k + 1 its adjoint. The letters are the names, and then the
inverses. A polynomial maps words to scalars that are not zero. `zeros` has those that are known to vanish.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import TypeAlias

from .clock import check_time
from .facts import HoldsForEverySize
from .findings import Findings, Theorem
from .formulas import MOST_NAMES, Arithmetic, Equation, FormulaReader, read_names
from .reading import Data, require
from .rings import Ring, Scalar

Word: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Word, Scalar]

_MOST_ITEMS = 1_000_000
_LONGEST_WORD = 10_000
# The room for one product or sum, in which a term takes that of 50 letters beside its own.
_MOST_LETTERS = 50_000_000


class _Rule(StrEnum):
    SUM = "sum"
    ADJOINT = "adjoint"
    OTHER_SIDE = "other side"
    ZERO_NORM = "zero norm"
    ZERO_TRACE = "zero trace"


class _FreeAlgebra(Arithmetic[Polynomial]):
    def __init__(self, ring: Ring, names: int) -> None:
        super().__init__(ring, [{(2 * k,): ring.one} for k in range(names)])
        self.invertible: list[Polynomial] = []
        self.zeros: list[Polynomial] = []

    def _collected(self, terms: Iterable[tuple[Word, Scalar]]) -> Polynomial:
        total: Polynomial = {}
        letters = 0
        for word, scalar in terms:
            check_time()
            if word not in total:
                letters += len(word) + 50
                self.ring.data.expect(letters <= _MOST_LETTERS, "a product has too many terms")
            total[word] = total[word] + scalar if word in total else scalar
        return {word: scalar for word, scalar in total.items() if scalar}

    def multiple(self, number: Scalar) -> Polynomial:
        return {(): number} if number else {}

    def sum(self, terms: Sequence[Polynomial]) -> Polynomial:
        return self._collected(item for term in terms for item in term.items())

    def difference(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self.sum([left, {word: self.ring.zero - c for word, c in right.items()}])

    def product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self._collected((u + v, c * d) for u, c in left.items() for v, d in right.items())

    def less_identity(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self.difference(self.product(left, right), self.multiple(self.ring.one))

    def adjoint(self, value: Polynomial) -> Polynomial:
        return {tuple(letter ^ 1 for letter in reversed(word)): c.star() for word, c in value.items()}

    def up_to_rotation(self, value: Polynomial) -> Polynomial:
        """Each word becomes the least of its rotations, which has the same trace."""
        return self._collected(
            (min(word[k:] + word[:k] for k in range(len(word) + 1)), c) for word, c in value.items()
        )

    def inverse(self, value: Polynomial) -> Polynomial:
        """The inverse of an adjoint is the adjoint of the inverse."""
        found = [
            2 * k + is_mirrored
            for k, known in enumerate(self.invertible, len(self.named))
            for is_mirrored, form in enumerate((known, self.adjoint(known)))
            if not self.difference(form, value)
        ]
        require(bool(found), "all that is inverted is listed as invertible")
        return {(found[0],): self.ring.one}

    def of_equation(self, equation: Equation) -> Polynomial:
        return self.difference(self.value(equation.left), self.value(equation.right))

    def read_word(self, data: Data) -> Word:
        return tuple(data.indices(2 * (len(self.named) + len(self.invertible)), 0, _LONGEST_WORD))

    def read_polynomial(self, data: Data) -> Polynomial:
        terms = (item.items(2) for item in data.items(0, _MOST_ITEMS))
        return self._collected((self.read_word(word), self.ring.scalar(c)) for c, word in terms)

    def read_sum(self, cofactors: Data) -> Polynomial:
        """It is zero, since each term has a factor that is."""

        def terms(item: Data) -> Iterable[tuple[Word, Scalar]]:
            number, before, index, after = item.items(4)
            c, u, v = self.ring.scalar(number), self.read_word(before), self.read_word(after)
            zero = self.zeros[index.integer(0, len(self.zeros) - 1)]
            return ((u + word + v, c * d) for word, d in zero.items())

        return self._collected(term for item in cofactors.items(0, _MOST_ITEMS) for term in terms(item))


def _check_lemma(data: Data, number: int, algebra: _FreeAlgebra, findings: Findings) -> None:
    named, listed, cofactors = data.fields("rule", "polynomials", "cofactors")
    rule = named.member(*_Rule)
    p, *others = map(algebra.read_polynomial, listed.items(2 if rule is _Rule.OTHER_SIDE else 1))
    premise = conclusion = p
    if rule is _Rule.ADJOINT:
        premise = algebra.adjoint(p)
    elif rule is _Rule.OTHER_SIDE:
        premise, conclusion = algebra.less_identity(p, others[0]), algebra.less_identity(others[0], p)
        findings.cite(Theorem.ONE_SIDED_INVERSES)
    elif rule is not _Rule.SUM:
        premise = algebra.product(algebra.adjoint(p), p)
        findings.cite(Theorem.ZERO_NORM if rule is _Rule.ZERO_NORM else Theorem.ZERO_TRACE)
    rest = algebra.difference(algebra.read_sum(cofactors), premise)
    if rule is _Rule.ZERO_TRACE:
        rest = algebra.up_to_rotation(rest)
    require(not rest, f"the cofactors give lemma {number}")
    algebra.zeros.append(conclusion)


def check_identity(claim: Data, ring: Ring, findings: Findings) -> None:
    listed_names, inverted, assumed, stated, lemmas, cofactors = claim.fields(
        "names", "invertible", "assumptions", "statement", "lemmas", "cofactors"
    )
    claim.expect(ring.is_number_field and ring.is_embedded, "an identity needs an embedded number field")
    names = read_names(listed_names, ring)
    reader = FormulaReader(ring, names)
    algebra = _FreeAlgebra(ring, len(names))
    invertible = list(map(reader.formula, inverted.items(0, MOST_NAMES)))
    of_inverses = []
    for index, formula in enumerate(invertible, len(names)):
        value = algebra.value(formula)
        inverse: Polynomial = {(2 * index,): ring.one}
        algebra.invertible.append(value)
        of_inverses += [algebra.less_identity(value, inverse), algebra.less_identity(inverse, value)]
    assumptions = list(map(reader.equation, assumed.items(0, 10_000)))
    algebra.zeros += [*map(algebra.of_equation, assumptions), *of_inverses]
    for number, lemma in enumerate(lemmas.items(0, _MOST_ITEMS)):
        _check_lemma(lemma, number, algebra, findings)
    statement = reader.equation(stated)
    rest = algebra.difference(algebra.of_equation(statement), algebra.read_sum(cofactors))
    require(not rest, "the cofactors give the left side less the right")
    hypotheses = [*map(str, assumptions), *(f"{formula.text} is invertible" for formula in invertible)]
    findings.establish(HoldsForEverySize(names, hypotheses, str(statement)))
