"""Kronecker words in I, X, Y and Z, in the one form that the sign rule in Lean knows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from algebra.deadline import check_time
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.signs import failing_word_pairs, letters_of
from algebra.kronecker.words import Letter, Run, Word, size_in_model
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.scalars import Scalar
from algebra.simple.quaternions import QuaternionAlgebra

LETTERS = (IDENTITY, X, Y, Z)


class Spelling(NamedTuple):
    """A sign, a scalar, runs of LETTERS and a last factor. `scalar` and `tail` are places in lists."""

    is_negative: bool
    scalar: int | None
    runs: tuple[Run, ...]
    tail: int


@dataclass(frozen=True)
class Spelled:
    """Words of `length` letters, times an identity of size `padding`, and a basis element of the `algebra`.

    No two `scalars` are equal up to sign, and none is 1. `imaginary` counts only for orthogonal words.
    """

    spellings: list[Spelling]
    length: int
    padding: int
    algebra: QuaternionAlgebra | None
    scalars: list[Scalar]
    imaginary: list[bool]


class _Ending(NamedTuple):
    """What a word has after its LETTERS."""

    length: int
    padding: int
    algebra: QuaternionAlgebra | None


def _split(word: Word, known: set[int]) -> tuple[tuple[Run, ...], int, _Ending] | None:
    """Its runs of LETTERS, its tail and its ending. None if it has another form."""
    runs = word.runs
    tail, padding, algebra = 0, word.padding, None
    if runs and id(runs[-1][0]) not in known:
        last, count = runs[-1]
        runs = runs[:-1]
        ring = last.matrix.ring
        if isinstance(ring, QuaternionAlgebra):
            if last.matrix.shape != (1, 1) or count > 1 or last.matrix[0, 0] not in ring.basis:
                return None
            tail, algebra = ring.basis.index(last.matrix[0, 0]), ring
        elif last.matrix == Matrix.identity(last.matrix.shape[0]):
            padding *= size_in_model(last.matrix) ** count
        else:
            return None
    if any(id(letter) not in known for letter, _ in runs):
        return None
    return runs, tail, _Ending(sum(count for _, count in runs), padding, algebra)


def _signed(scalar: Scalar, scalars: list[Scalar]) -> tuple[bool, int | None]:
    """Its sign and its place in the list, which takes it if it is new."""
    for place, known in [(None, scalar.ring.one), *enumerate(scalars)]:
        if scalar in (known, -known):
            return scalar != known, place
    number = scalar.as_number()
    # Of i and -i, or of 2 and -2, a reader expects the first to have the name.
    is_negative = number is not None and (complex(number).real, complex(number).imag) < (0, 0)
    scalars.append(-scalar if is_negative else scalar)
    return is_negative, len(scalars) - 1


def _follows_from_signs(spelled: Spelled, relation: Relation) -> bool:
    """In characteristic 2, say, words can be related for another reason."""
    tails = [Letter(str(x), Matrix([[x]])) for x in QuaternionAlgebra().basis]
    models = {False: Word.of([]).scalar, True: Word.of([], "I").scalar}
    words = [
        Word(
            models[each.scalar is not None and spelled.imaginary[each.scalar]],
            (*each.runs, (tails[each.tail], 1)),
        )
        for each in spelled.spellings
    ]
    return not any(failing_word_pairs(words, relation))


def spelled_words(words: Sequence[Word], relation: Relation) -> Spelled | None:
    """None unless the words have this form, and the signs of their letters prove the relation."""
    known = {id(letter) for letter in letters_of(words) if letter in LETTERS}
    scalars: list[Scalar] = []
    spellings = []
    endings = set()
    for word in words:
        check_time()
        parts = _split(word, known)
        if parts is None or not isinstance(word.scalar, Scalar):
            return None
        runs, tail, ending = parts
        endings.add(ending)
        spellings.append(Spelling(*_signed(word.scalar, scalars), runs, tail))
    if len(endings) > 1:
        return None
    imaginary = [False] * len(scalars)
    if relation is Relation.ORTHOGONAL:
        if any(scalar.conjugate() not in (scalar, -scalar) for scalar in scalars):
            return None
        imaginary = [scalar.conjugate() != scalar for scalar in scalars]
    spelled = Spelled(spellings, *endings.pop(), scalars, imaginary)
    return spelled if _follows_from_signs(spelled, relation) else None
