"""The determinant of a combination of square matrices, as a polynomial in its coefficients."""

from collections import defaultdict
from itertools import combinations
from math import comb

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .clock import check_time
from .matrices import Matrix
from .reading import Data, require
from .rings import Scalar
from .spans import integer_coordinates, rank

Monomial = tuple[int, ...]

_LARGEST_SIZE = 10
_MOST_MONOMIALS = 60_000


def coefficients_of_determinant(basis: list[Matrix], asked_by: Data) -> dict[Monomial, Scalar]:
    """Those that are not zero, by the exponents of the symbols."""
    ring = basis[0][0][0].ring
    size = len(basis[0])
    asked_by.expect(
        size <= _LARGEST_SIZE and comb(len(basis) + size - 1, size) <= _MOST_MONOMIALS,
        f"the determinant is past the limit of size {_LARGEST_SIZE} or {_MOST_MONOMIALS:,} monomials",
    )
    height = ring.context.nvars()
    context = fmpq_mpoly_ctx.get(("v", height + len(basis)), "lex")
    own, symbols = context.gens()[:height], context.gens()[height:]
    relations = [relation.compose(*own, ctx=context) for relation in ring.basis]

    def entry(i: int, j: int) -> fmpq_mpoly:
        terms = (a[i][j].poly.compose(*own, ctx=context) * s for a, s in zip(basis, symbols, strict=True))
        return sum(terms, context.constant(0))

    minors: dict[tuple[int, ...], fmpq_mpoly] = {(): context.constant(1)}
    for i in range(size):
        row = [entry(i, j) for j in range(size)]
        smaller, minors = minors, {}
        for columns in combinations(range(size), i + 1):
            minor = context.constant(0)
            for k, column in enumerate(columns):
                check_time()
                minor += (-1) ** (i - k) * row[column] * smaller[columns[:k] + columns[k + 1 :]]
            # No two relations share a variable, so one division by each gives the normal form.
            for relation in relations:
                minor %= relation
            minors[columns] = minor

    grouped: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for exponents, coefficient in minors[tuple(range(size))].terms():
        whole = tuple(map(int, exponents))
        grouped[whole[height:]][whole[:height]] = coefficient
    check_time()
    return {key: ring.linear(ring.context.from_dict(terms)) for key, terms in grouped.items()}


def least_square(group: Data, basis: list[Matrix]) -> Scalar:
    """A lower bound on |det|^2 for the integer combinations that are not singular.

    Every determinant lies in the given group, whose basis is reduced, so its first member is the shortest.
    """
    ring = basis[0][0][0].ring
    members = list(map(ring.scalar, group.items(1, 2)))
    spanning = [[[member]] for member in members]
    require(rank(spanning) == len(members), "the group's basis is independent")
    distinct = {str(each.poly): each for each in coefficients_of_determinant(basis, group).values()}
    coefficients = [[[each]] for each in [ring.zero, *distinct.values()]]
    integer_coordinates(spanning, coefficients, "the determinant's coefficients lie in the group")
    first, *others = members
    square = first * first.star()
    for second in others:
        product = first * second.star() + second * first.star()
        slacks = (second * second.star() - square, square - product, square + product)
        require(all(slack.sign() >= 0 for slack in slacks), "the group's basis is reduced")
    return square
