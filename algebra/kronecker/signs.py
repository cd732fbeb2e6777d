"""Relations between words, letter by letter.

If y x' = +-x y' for the letters x and y in each position, then by the mixed-product rule
A B' + B A' is (s t' +- t s') times a Kronecker product of non-zero matrices, where s and t are the scalars
and the sign is the product of the positions' signs. The letters' signs come from exact matrix products.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from algebra.deadline import check_time
from algebra.kronecker.words import Letter, Word
from algebra.rings.base import Element
from algebra.rings.linear.relations import Relation

# For each letter, those with which its sign is -1. Letters go by their ids, since hashing a matrix is slow.
_Opposed = dict[int, list[int]]


class _Slot(NamedTuple):
    """The kind of letter that stands in a position."""

    shape: tuple[int, int]
    is_commutative: bool


def letters_of(words: Sequence[Word]) -> list[Letter]:
    """Each object once. Some of them may be equal."""
    return list({id(letter): letter for word in words for letter, _ in word.runs}.values())


def _slot(letter: Letter) -> _Slot:
    return _Slot(letter.matrix.shape, letter.matrix.ring.is_commutative)


def _are_aligned(words: Sequence[Word], letters: Sequence[Letter]) -> bool:
    """Whether the mixed-product rule applies, and a product of non-zero letters cannot vanish unseen."""
    if any(letter.matrix.ring.is_commutative and not letter.matrix.ring.is_field for letter in letters):
        return False
    slots = {id(letter): _slot(letter) for letter in letters}
    layouts = set()
    for word in words:
        grouped = groupby(word.runs, lambda run: slots[id(run[0])])
        layouts.add((word.padding, tuple((slot, sum(count for _, count in runs)) for slot, runs in grouped)))
    if len(layouts) != 1:
        return False
    # Two letters from an algebra would not commute past each other.
    _, layout = layouts.pop()
    return sum(count for slot, count in layout if not slot.is_commutative) <= 1


def _spans(word: Word) -> Iterator[tuple[int, int, int]]:
    """For each run, the id of its letter and the positions at which it starts and ends."""
    start = 0
    for letter, count in word.runs:
        yield id(letter), start, start + count
        start += count


def _opposed_letters(words: Sequence[Word], letters: Sequence[Letter], relation: Relation) -> _Opposed | None:
    """None if some two letters that share a position have no sign."""
    positions: dict[int, int] = defaultdict(int)
    for letter, start, end in (span for word in words for span in _spans(word)):
        positions[letter] |= (1 << end) - (1 << start)
    opposed: _Opposed = {id(letter): [] for letter in letters}
    for x in letters:
        for y in letters:
            if not positions[id(x)] & positions[id(y)]:
                continue
            forward = x.matrix @ relation.primed(y.matrix)
            backward = y.matrix @ relation.primed(x.matrix)
            if not forward or backward not in (forward, -forward):
                return None
            if backward != forward:
                opposed[id(x)].append(id(y))
    return opposed


def _negative_signs(words: Sequence[Word], opposed: _Opposed) -> Iterator[int]:
    """For each word, the bit set of the words with which its sign is -1."""
    length = sum(count for _, count in words[0].runs)
    changes = {letter: [0] * (length + 1) for letter in opposed}
    for index, word in enumerate(words):
        for letter, start, end in _spans(word):
            for other in opposed[letter]:
                changes[other][start] ^= 1 << index
                changes[other][end] ^= 1 << index
    # One pass gives the words opposed to a letter at each position, and a second their running parity.
    parity = {
        letter: [0, *accumulate(accumulate(marks, operator.xor), operator.xor)]
        for letter, marks in changes.items()
    }
    for word in words:
        negative = 0
        for letter, start, end in _spans(word):
            negative ^= parity[letter][start] ^ parity[letter][end]
        yield negative


def _cancelling(scalar: Element, by_scalar: dict[Element, int], relation: Relation) -> tuple[int, int]:
    """The bit sets of the words whose scalar cancels this one when the sign is +1, and when it is -1."""
    when_positive = when_negative = 0
    for other, members in by_scalar.items():
        if relation is Relation.ORTHOGONAL:
            forward = scalar * other.star()
            backward = forward.star()
        else:
            forward = backward = scalar * other
        if not forward + backward:
            when_positive |= members
        if not forward - backward:
            when_negative |= members
    return when_positive, when_negative


def _cancelling_by_id(words: Sequence[Word], relation: Relation) -> dict[int, tuple[int, int]]:
    """`_cancelling` for the id of each scalar. Thousands of words share a few, and hashing one is slow."""
    scalars = {id(word.scalar): word.scalar for word in words}
    by_id: dict[int, int] = defaultdict(int)
    for index, word in enumerate(words):
        by_id[id(word.scalar)] |= 1 << index
    by_scalar: dict[Element, int] = defaultdict(int)
    for key, members in by_id.items():
        by_scalar[scalars[key]] |= members
    cancelling = {scalar: _cancelling(scalar, by_scalar, relation) for scalar in by_scalar}
    return {key: cancelling[scalar] for key, scalar in scalars.items()}


def _signs(words: Sequence[Word], relation: Relation) -> _Opposed | None:
    letters = letters_of(words)
    has_central_scalars = all(word.scalar.ring.is_commutative for word in words)
    if not has_central_scalars or not _are_aligned(words, letters):
        return None
    return _opposed_letters(words, letters, relation)


def have_signs(words: Sequence[Word], relation: Relation) -> bool:
    """Whether the letters' signs decide the relation, so that no word is multiplied out."""
    return _signs(words, relation) is not None


def failing_word_pairs(words: Sequence[Word], relation: Relation) -> Iterator[tuple[int, int]]:
    """Every pair i < j for which the relation fails, in order. Words without signs are multiplied out."""
    opposed = _signs(words, relation)
    if opposed is None:
        yield from relation.failing_pairs([word.element() for word in words])
        return
    cancelling = _cancelling_by_id(words, relation)
    everyone = (1 << len(words)) - 1
    for i, negative in enumerate(_negative_signs(words, opposed)):
        check_time()
        when_positive, when_negative = cancelling[id(words[i].scalar)]
        holding = (when_positive & ~negative) | (when_negative & negative)
        failing = (everyone ^ holding) >> (i + 1)
        while failing:
            yield i, i + (failing & -failing).bit_length()
            failing &= failing - 1
