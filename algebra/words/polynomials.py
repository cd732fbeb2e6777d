"""Polynomials in letters that do not commute, and their adjoints.

A word is a string, so that Python finds one inside another quickly. Letter k is the character 2k, and its
adjoint the character 2k + 1. A polynomial maps words to coefficients that are not zero.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from flint import fmpq

from algebra.deadline import check_time
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS

Word: TypeAlias = str
# Most coefficients are rational, and FLINT's own rationals are ten times as quick.
Coefficient: TypeAlias = fmpq | AlgebraicNumber
Polynomial: TypeAlias = dict[Word, Coefficient]

ZERO = fmpq(0)
ONE = fmpq(1)


def coefficient_of(number: AlgebraicNumber) -> Coefficient:
    rational = number.as_rational()
    return number if rational is None else rational


def number_of(coefficient: Coefficient) -> AlgebraicNumber:
    return RATIONALS.rational(coefficient) if isinstance(coefficient, fmpq) else coefficient


def bits_of(coefficient: Coefficient) -> int:
    """About as many as it takes to store."""
    if isinstance(coefficient, fmpq):
        return coefficient.height_bits()
    return sum(c.height_bits() + 128 for c in coefficient.poly.coeffs())


def letter(index: int) -> Word:
    return chr(2 * index)


def letters_in(polynomial: Polynomial) -> set[int]:
    """The indices of those that occur, themselves or as adjoints."""
    return {ord(character) // 2 for character in set("".join(polynomial))}


def has_adjoints(polynomial: Polynomial) -> bool:
    return any(ord(character) % 2 for character in set("".join(polynomial)))


def collected(terms: Iterable[tuple[Word, Coefficient]]) -> Polynomial:
    total: Polynomial = {}
    for word, coefficient in terms:
        total[word] = total[word] + coefficient if word in total else coefficient
    return {word: coefficient for word, coefficient in total.items() if coefficient}


def difference(left: Polynomial, right: Polynomial) -> Polynomial:
    return collected([*left.items(), *((word, -c) for word, c in right.items())])


def scaled(polynomial: Polynomial, factor: Coefficient) -> Polynomial:
    return collected((word, c * factor) for word, c in polynomial.items())


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    check_time()
    return collected((u + v, c * d) for u, c in left.items() for v, d in right.items())


def adjoint(polynomial: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for word, coefficient in polynomial.items():
        mirrored = "".join(chr(ord(character) ^ 1) for character in reversed(word))
        result[mirrored] = coefficient if isinstance(coefficient, fmpq) else coefficient.conjugate()
    return result


def rotations(word: Word) -> list[Word]:
    return sorted({word[k:] + word[:k] for k in range(len(word))}) or [word]


def up_to_rotation(polynomial: Polynomial) -> Polynomial:
    """A polynomial with the same trace, which is the same for all that differ by commutators."""
    return collected((rotations(word)[0], c) for word, c in polynomial.items())
