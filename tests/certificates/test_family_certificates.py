"""A family has a certificate whatever its elements are, and the certificate speaks of those very matrices."""

from dataclasses import replace

import pytest

from algebra import CyclicAlgebra, Family, Letter, Matrix, QuaternionAlgebra, Word, anticommuting_family
from proofs import certificate, check, verify_anticommuting, verify_orthogonal

DIAGONAL = [[1, 0], [0, -1]]
SWAP = [[0, 1], [1, 0]]


def cyclic_pair():
    x, u = CyclicAlgebra("Q", "x^2 - 2", "-x", 3).generators
    return Family("anticommuting", [x, u])


def words_in_other_letters():
    letters = (Letter("P", Matrix(DIAGONAL)), Letter("S", Matrix(SWAP)))
    return Family("anticommuting", [Word.of([(letter, 3)]) for letter in letters])


@pytest.mark.parametrize(
    ("family", "subject"),
    [
        (lambda: Family("anticommuting", [DIAGONAL, SWAP]), "2 given 2 x 2 matrices over R"),
        (lambda: Family("anticommuting", QuaternionAlgebra().generators), "2 given 1 x 1 matrices over D"),
        (cyclic_pair, "2 given 4 x 4 matrices over R"),
        (words_in_other_letters, "2 given 8 x 8 matrices over R"),
    ],
)
def test_families_that_are_not_the_papers_words(family, subject):
    found = family()
    result = verify_anticommuting(found)
    assert result.holds
    for verdict in map(check, map(certificate, (found, result))):
        assert f"The {subject} are anticommuting." in verdict.statement


def test_a_family_of_matrices_can_fail_the_other_relation():
    result = verify_orthogonal(Family("anticommuting", [DIAGONAL, [[0, -1], [1, 0]]]))
    assert result.failing == (0, 1)
    assert "[0, 1] fails" in check(certificate(result)).statement


def test_a_repeated_last_letter_is_not_taken_for_a_single_one():
    """As 1 x 1 matrices, e ⊗ e and f ⊗ f are -1, which commute, while e and f anticommute."""
    e, f = (word.runs[-1][0] for word in anticommuting_family(0)[:2])
    words = [Word.of([(letter, 2)]) for letter in (e, f)]
    result = verify_anticommuting([word.element() for word in words])
    of_words = replace(result, items=words)
    assert certificate(of_words) == certificate(result)
