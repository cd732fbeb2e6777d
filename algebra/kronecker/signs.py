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
from typing import Any

from algebra.deadline import check_time
from algebra.kronecker.words import Letter, Word
from algebra.rings.linear.relations import Relation


def letters_of(words: Sequence[Word]) -> list[Letter]:
    return list(dict.fromkeys(letter for word in words for letter, _ in word.runs))


def _slot(letter: Letter) -> tuple[tuple[int, int], bool]:
    return letter.matrix.shape, letter.matrix.ring.is_commutative


def _layout(word: Word) -> tuple[object, ...]:
    grouped = groupby(word.runs, lambda run: _slot(run[0]))
    return word.padding, *((slot, sum(count for _, count in runs)) for slot, runs in grouped)


def _spans(word: Word) -> Iterator[tuple[Letter, int, int]]:
    start = 0
    for letter, count in word.runs:
        yield letter, start, (start := start + count)


def _opposed_letters(letters: list[Letter], relation: Relation) -> dict[Letter, list[Letter]] | None:
    """For each letter, those with which its sign is -1; None if some two have no sign."""
    opposed: dict[Letter, list[Letter]] = {letter: [] for letter in letters}
    for x in letters:
        for y in (y for y in letters if _slot(y) == _slot(x)):
            forward, backward = x.matrix @ relation.primed(y.matrix), y.matrix @ relation.primed(x.matrix)
            if not forward or backward not in (forward, -forward):
                return None
            opposed[x] += [y] * (backward != forward)
    return opposed


def _negative_signs(words: Sequence[Word], opposed: dict[Letter, list[Letter]]) -> Iterator[int]:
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


def failing_word_pairs(words: Sequence[Word], relation: Relation) -> Iterator[tuple[int, int]]:
    """Every pair i < j for which the relation fails, in order. Words without signs are multiplied out."""
    letters = letters_of(words)
    # Two letters from an algebra would not commute past each other, as the mixed-product rule needs.
    tensor = all(sum(n for x, n in word.runs if not x.matrix.ring.is_commutative) <= 1 for word in words)
    aligned = (
        tensor
        and len(set(map(_layout, words))) == 1
        and all(x.matrix.ring.is_field or not _slot(x)[1] for x in letters)
    )
    if not aligned or (opposed := _opposed_letters(letters, relation)) is None:
        yield from relation.failing_pairs([word.element() for word in words])
        return
    by_scalar: dict[object, int] = defaultdict(int)
    for index, word in enumerate(words):
        by_scalar[word.scalar] |= 1 << index
    cancelling = {scalar: _cancelling(scalar, by_scalar, relation) for scalar in by_scalar}
    everyone = (1 << len(words)) - 1
    for i, negative in enumerate(_negative_signs(words, opposed)):
        check_time()
        when_positive, when_negative = cancelling[words[i].scalar]
        failing = (everyone ^ (when_positive & ~negative | when_negative & negative)) >> i + 1
        while failing:
            yield i, i + (failing & -failing).bit_length()
            failing &= failing - 1


def _cancelling(scalar: Any, by_scalar: dict[Any, int], relation: Relation) -> tuple[int, int]:
    """The bit sets of the words whose scalar cancels this one when the sign is +1, and when it is -1."""
    when_positive = when_negative = 0
    for other, members in by_scalar.items():
        forward = scalar * (other.conjugate() if relation is Relation.ORTHOGONAL else other)
        backward = forward.conjugate() if relation is Relation.ORTHOGONAL else forward
        when_positive |= 0 if forward + backward else members
        when_negative |= 0 if forward - backward else members
    return when_positive, when_negative
