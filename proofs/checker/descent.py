"""Descent at a prime p, which shows that a determinant has no zero in integers but the zero vector.

Each step passes to a sublattice that holds every integer zero. The last lies in p times the first lattice,
so every zero could be divided by p for ever.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx, nmod_mat

from .clock import check_time
from .determinants import Monomial, coefficients_of_determinant
from .matrices import Matrix
from .reading import Data, require
from .rings import Scalar

# A polynomial modulo p, as its terms.
Residue = dict[Monomial, int]

_MOST_POINTS = 1 << 20
_MOST_STEPS = 100


def _integer_forms(coefficients: dict[Monomial, Scalar], count: int) -> list[fmpz_mpoly]:
    """Independent forms that are all zero exactly where the determinant is."""
    by_place: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in coefficients.items():
        for place, value in coefficient.terms():
            by_place[place][monomial] = value
    require(bool(by_place), "the determinant is not zero throughout")
    rows = [[terms.get(monomial, 0) for monomial in coefficients] for terms in by_place.values()]
    reduced, rank = fmpq_mat(rows).rref()
    whole = reduced.numer_denom()[0].tolist()[:rank]
    context = fmpz_mpoly_ctx.get(("s", count), "lex")
    return [context.from_dict(dict(zip(coefficients, row, strict=True))) for row in whole]


def _combination(factors: Sequence[int | fmpz], forms: Sequence[fmpz_mpoly]) -> fmpz_mpoly:
    return sum((form * factor for factor, form in zip(factors, forms, strict=True)), forms[0] * 0)


def _kernel(rows: nmod_mat) -> list[list[int]]:
    """A basis of the vectors that are orthogonal to all rows, each starting with 1."""
    columns, nullity = rows.nullspace()
    return [list(map(int, row)) for row in columns.transpose().rref()[0].tolist()[:nullity]]


def _table(residues: Sequence[Residue], p: int) -> tuple[list[Monomial], nmod_mat]:
    monomials = sorted(
        {monomial for each in residues for monomial in each}, key=lambda m: m[::-1], reverse=True
    )
    entries = [each.get(monomial, 0) for each in residues for monomial in monomials]
    return monomials, nmod_mat(len(residues), len(monomials), entries, p)


def _residue(form: fmpz_mpoly, p: int) -> Residue:
    return {tuple(map(int, monomial)): int(c % p) for monomial, c in form.terms()}


def _independent_modulo(forms: list[fmpz_mpoly], p: int) -> list[fmpz_mpoly]:
    """Forms with the same zeros. A combination that p divides is divided by it, and replaces a form."""
    while True:
        check_time()
        relations = _kernel(_table([_residue(form, p) for form in forms], p)[1].transpose())
        if not relations:
            return forms
        divided = {relation.index(1): _combination(relation, forms) / p for relation in relations}
        forms = [divided.get(k, form) for k, form in enumerate(forms)]


def _as_functions(forms: list[fmpz_mpoly], p: int) -> list[Residue]:
    """With x^p = x, and in echelon form, so that few variables are joined."""
    residues: list[Residue] = []
    for form in forms:
        residue: Residue = defaultdict(int)
        for monomial, c in _residue(form, p).items():
            residue[tuple(k and (k - 1) % (p - 1) + 1 for k in monomial)] += c
        residues.append(residue)
    monomials, table = _table(residues, p)
    reduced, rank = table.rref()
    rows = reduced.tolist()[:rank]
    return [{monomial: int(c) for monomial, c in zip(monomials, row, strict=True) if c} for row in rows]


def _separate_groups(residues: list[Residue], count: int) -> list[tuple[set[int], list[Residue]]]:
    """Sets of variables that no form joins to the others, each with its forms."""
    groups: list[tuple[set[int], list[Residue]]] = [({k}, []) for k in range(count)]
    for residue in residues:
        used = {k for monomial in residue for k, exponent in enumerate(monomial) if exponent}
        met = [group for group in groups if group[0] & used]
        groups = [group for group in groups if not group[0] & used]
        variables = {k for group in met for k in group[0]}
        groups.append((variables, [residue, *(each for group in met for each in group[1])]))
    return groups


class _Half:
    """All values of some variables. A form's values on both halves together are a product of matrices."""

    def __init__(self, variables: list[int], p: int) -> None:
        self.variables = variables
        self.p = p
        self.points = list(product(range(p), repeat=len(variables)))

    def part(self, monomial: Monomial) -> Monomial:
        return tuple(monomial[k] for k in self.variables)

    def values(self, monomials: Sequence[Monomial]) -> nmod_mat:
        rows = []
        for point in self.points:
            check_time()
            rows.append([prod(map(pow, point, monomial)) for monomial in monomials])
        return nmod_mat(rows, self.p)

    def tested(self, tests: list[list[int]], sign: int) -> list[list[int]]:
        own = [self.part(tuple(test)) for test in tests]
        return [[sign * sum(map(int.__mul__, point, test)) % self.p for test in own] for point in self.points]


def _values(residue: Residue, left: _Half, right: _Half) -> Iterator[int]:
    terms = {(left.part(monomial), right.part(monomial)): c for monomial, c in residue.items()}
    firsts, seconds = (list(set(side)) for side in zip(*terms, strict=True))
    middle = nmod_mat([[terms.get((first, second), 0) for second in seconds] for first in firsts], left.p)
    return map(int, (left.values(firsts) * middle * right.values(seconds).transpose()).entries())


def _require_zeros_pass(forms: list[fmpz_mpoly], tests: list[list[int]], p: int, step: Data) -> None:
    """Every common zero modulo p is orthogonal to the tests. It is a sum of zeros of the separate groups."""
    for variables, residues in _separate_groups(_as_functions(forms, p), len(tests[0])):
        listed = sorted(variables)
        if not any(test[k] for test in tests for k in listed):
            continue
        step.expect(p ** len(listed) <= _MOST_POINTS, f"it is past the limit of {_MOST_POINTS:,} points")
        left, right = _Half(listed[::2], p), _Half(listed[1::2], p)
        fails = [first != second for first, second in product(left.tested(tests, 1), right.tested(tests, -1))]
        for residue in residues:
            fails = [
                failing and not value
                for failing, value in zip(fails, _values(residue, left, right), strict=True)
            ]
        require(not any(fails), f"the zeros modulo {p} lie in the next lattice")


def require_descent(data: Data, basis: list[Matrix]) -> None:
    prime, steps = data.fields("prime", "steps")
    p = prime.whole()
    prime.expect(1 < p <= _MOST_POINTS and bool(fmpz(p).is_prime()), "a prime below 2^20 is expected")
    count = len(basis)
    forms = _integer_forms(coefficients_of_determinant(basis, data), count)
    variables = forms[0].context().gens()
    total = fmpz_mat([[int(j == k) for j in range(count)] for k in range(count)])
    for step in steps.items(1, _MOST_STEPS):
        rows = fmpz_mat([[x.whole() for x in row.items(count)] for row in step.items(count)])
        tests = _kernel(nmod_mat(rows, p))
        # With this index, the lattice holds every vector that is orthogonal to the tests modulo p.
        require(abs(rows.det()) == p ** len(tests), f"a step's lattice holds {p} times the one before")
        if tests:
            forms = _independent_modulo(forms, p)
            _require_zeros_pass(forms, tests, p, step)
        images = [_combination(column, variables) for column in rows.transpose().tolist()]
        forms = [form.compose(*images) for form in forms]
        total = rows * total
    require(nmod_mat(total, p).rank() == 0, f"the last lattice lies in {p} times the first")
