"""Kronecker words in I, X, Y and Z, in the one form that the sign rule in Lean knows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpz

from algebra.deadline import check_time
from algebra.expressions.limits import LEAN_SCALARS, LEAN_WORD_LENGTH
from algebra.kronecker.families import IDENTITY, X, Y, Z
from algebra.kronecker.signs import failing_word_pairs, letters_of
from algebra.kronecker.words import Letter, Run, Word, size_in_model
from algebra.rings.linear.matrices import Matrix
from algebra.rings.linear.relations import Relation
from algebra.rings.numbers.radicals import imaginary_unit
from algebra.rings.scalars import Scalar
from algebra.simple.quaternions import QuaternionAlgebra
from proofs.lean.document import listed

_LETTERS = (IDENTITY, X, Y, Z)
# Lean's names for the letters. As tails they stand for 1, e, f and ef.
_CONSTRUCTORS = (".I", ".X", ".Y", ".Z")
# Lean's kernel keeps all that it has computed until one check ends.
_PAIRS_PER_CHECK = 4000
# A proof about sizes starts with this, or Lean would warn of a power of 2 past 2^256.
BY_WITH_POWERS = f"set_option exponentiation.threshold {LEAN_WORD_LENGTH.most} in by"


def bracketed(text: str) -> str:
    return text if text.isalpha() else f"({text})"


def _factor(letter: Letter, count: int) -> str:
    name = "I 2" if letter == IDENTITY else letter.name
    return name if count == 1 else f"{bracketed(name)}^⊙{count}"


class Spelling(NamedTuple):
    """A sign, a scalar, runs of letters and a last factor. `scalar` and `tail` are places in lists."""

    is_negative: bool
    scalar: int | None
    runs: tuple[Run, ...]
    tail: int

    def written(self, padding: int = 1, scalars: Sequence[str] = ()) -> str:
        """For the statement, without the tail. It has the very form of `Spelling.matrix` in Lean."""
        factors = [_factor(letter, count) for letter, count in self.runs]
        if padding > 1 or not factors:
            factors.append(f"I {fmpz(padding)}")
        text = " ⊙ ".join(factors)
        if self.scalar is not None:
            text = f"{scalars[self.scalar]} • {bracketed(text)}"
        return f"-{bracketed(text)}" if self.is_negative else text

    def copy(self) -> str:
        """For the proof, as data."""
        runs = listed((f"({_CONSTRUCTORS[_LETTERS.index(x)]}, {count})" for x, count in self.runs), "    ")
        scalar = "none" if self.scalar is None else f"some {self.scalar}"
        return f"⟨{str(self.is_negative).lower()}, {scalar}, {runs}, {_CONSTRUCTORS[self.tail]}⟩"


def one_a_line(items: Sequence[str]) -> str:
    return "  [" + ",\n   ".join(items) + "]"


def _parts(count: int) -> Iterator[int]:
    """The numbers of words that each check takes, against all later ones."""
    while count:
        taken = min(count, max(1, _PAIRS_PER_CHECK // count))
        yield taken
        count -= taken


@dataclass(frozen=True)
class Spelled:
    """Words of `length` letters, times an identity of size `padding` and a basis element of the `algebra`.

    No two `scalars` are equal up to sign, and none is 1. Only orthogonal words have `imaginary` ones.
    """

    relation: Relation
    spellings: list[Spelling]
    length: int
    padding: int
    algebra: QuaternionAlgebra | None
    scalars: list[Scalar]
    imaginary: list[bool]

    def sign_checks(self) -> list[str]:
        """The lemma `signs_agree`, about the `spellings` and the `kinds` of their scalars."""
        test = "(Spelling.orthogonal kinds)" if self.relation is Relation.ORTHOGONAL else "Spelling.opposed"
        checks = (
            f"  apply Spelling.allPass {count} (by decide +kernel)\n" for count in _parts(len(self.spellings))
        )
        return [
            f"def spellings : List Spelling :=\n{one_a_line([each.copy() for each in self.spellings])}",
            f"def kinds : List Bool := {listed(str(kind).lower() for kind in self.imaginary)}",
            f"theorem signs_agree : Spelling.AllPass {test} {self.length} spellings := by\n"
            f"{''.join(checks)}  exact trivial",
        ]


class _Layout(NamedTuple):
    """What all words of a family have to share."""

    length: int
    padding: int
    algebra: QuaternionAlgebra | None


def _split(word: Word, known: set[int]) -> tuple[tuple[Run, ...], int, _Layout] | None:
    """Its runs of the letters with the `known` ids, its tail and its layout. None if it has another form."""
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
        elif is_identity(last):
            padding *= size_in_model(last.matrix) ** count
        else:
            return None
    if any(id(letter) not in known for letter, _ in runs):
        return None
    return runs, tail, _Layout(sum(count for _, count in runs), padding, algebra)


def is_identity(letter: Letter) -> bool:
    return letter.matrix == Matrix.identity(letter.matrix.shape[0])


def _signed(scalar: Scalar, scalars: list[Scalar]) -> tuple[bool, int | None]:
    """Its sign and its place in the list, which takes it if it is new."""
    places: list[tuple[int | None, Scalar]] = [(None, scalar.ring.one), *enumerate(scalars)]
    for place, known in places:
        if scalar in (known, -known):
            return scalar != known, place
    # Of i and -i, or of 2 and -2, a reader expects the first to have the name.
    is_negative = len(str(-scalar)) < len(str(scalar))
    scalars.append(-scalar if is_negative else scalar)
    return is_negative, len(scalars) - 1


def _follows_from_signs(spelled: Spelled) -> bool:
    """In characteristic 2, say, words can be related for another reason."""
    tails = [Letter(str(x), Matrix([[x]])) for x in QuaternionAlgebra().basis]
    i = imaginary_unit()
    words = []
    for each in spelled.spellings:
        is_imaginary = each.scalar is not None and spelled.imaginary[each.scalar]
        words.append(Word(i if is_imaginary else i.ring.one, (*each.runs, (tails[each.tail], 1))))
    return not any(failing_word_pairs(words, spelled.relation))


def spelled_words(words: Sequence[Word], relation: Relation) -> Spelled | None:
    """None unless the words have this form, and the signs of their letters prove the relation."""
    known = {id(letter) for letter in letters_of(words) if letter in _LETTERS}
    scalars: list[Scalar] = []
    spellings = []
    layouts = set()
    for word in words:
        check_time()
        parts = _split(word, known)
        if parts is None or not isinstance(word.scalar, Scalar):
            return None
        runs, tail, layout = parts
        LEAN_WORD_LENGTH.enforce(layout.length, "a member of the family")
        layouts.add(layout)
        spellings.append(Spelling(*_signed(word.scalar, scalars), runs, tail))
        LEAN_SCALARS.enforce(len(scalars), "the family")
    if len(layouts) > 1:
        return None
    imaginary = [False] * len(scalars)
    if relation is Relation.ORTHOGONAL:
        if any(scalar.conjugate() not in (scalar, -scalar) for scalar in scalars):
            return None
        imaginary = [scalar.conjugate() != scalar for scalar in scalars]
    spelled = Spelled(relation, spellings, *layouts.pop(), scalars, imaginary)
    return spelled if _follows_from_signs(spelled) else None
