"""The paper's bounds for one code. A bound is cited only when its hypotheses have been checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from algebra.codes.code import Code
from algebra.deadline import check_time
from algebra.simple.central import two_adic_valuation
from proofs.results import Record, Result, record


@record
class Bound(Result):
    """`applies` is None when a hypothesis is undecided. The numbers are set only when it applies."""

    statement: str
    applies: bool | None
    reason: str
    conclusion: str
    least_exponent: int | None = None
    most_groups: int | None = None

    __repr__ = Record.__repr__

    def _truth(self) -> bool | None:
        return self.applies


@dataclass(frozen=True)
class Hypothesis:
    holds: bool | None
    if_true: str
    otherwise: str


def _bound(statement: str, needs: list[Hypothesis], conclusion: str, **numbers: int) -> Bound:
    for verdict in (False, None):
        if unmet := [need.otherwise for need in needs if need.holds is verdict]:
            return Bound(statement, verdict, unmet[0], conclusion)
    *others, last = (need.if_true for need in needs if need.if_true)
    return Bound(
        statement, True, " and ".join(filter(None, [", ".join(others), last])), conclusion, **numbers
    )


def invertibility(code: Code) -> Hypothesis:
    """Whether all basis matrices have inverses. It is undecided if rounding may have made the difference."""
    if code.antennas != code.slots:
        return Hypothesis(None, "invertible", "the matrices are not square")
    rounding, doubtful = code.rounding, None
    for index, (name, matrix) in enumerate(zip(code.real_symbol_names, code.basis, strict=True)):
        check_time()
        if rounding is not None and not rounding.is_certain(index):
            if not rounding.stays_invertible(index):
                doubtful = doubtful or name
        elif not matrix.is_invertible():
            return Hypothesis(False, "invertible", f"the matrix of {name} is singular")
    if doubtful:
        return Hypothesis(None, "invertible", f"the matrix of {doubtful} is singular within its uncertainty")
    return Hypothesis(True, "invertible", "")


def _bounds(
    code: Code, all_invertible: Hypothesis, exact: bool, algebra: tuple[int, int] | None, was_sought: bool
) -> Iterator[Bound]:
    n, count = code.antennas, code.real_symbols
    invertible = [
        Hypothesis(n == code.slots, "", "the matrices are not square"),
        all_invertible,
        Hypothesis(exact or None, "", "the entries are rounded"),
    ]
    usual = [*invertible, Hypothesis(n >= 2, "", "the bound needs n >= 2")]
    full = [
        usual[0],
        Hypothesis(count == 2 * n**2, "full rate", f"{count} real symbols are not full rate"),
        *usual[1:],
    ]
    algebraic = [
        *invertible,
        Hypothesis(code.basis[0].is_numeric, "algebraic", "the entries are not algebraic numbers"),
        Hypothesis(None if code.may_be_rounded else True, "", "the entries may be rounded"),
    ]
    most = 2 * two_adic_valuation(n) + 2
    yield _bound(
        "theorem-3",
        usual,
        f"at most n^2 + (the smallest group) symbols lie in groups, with n^2 = {n**2}",
        least_exponent=max(1, count - n**2),
    )
    yield _bound("corollary-10", full, f"at least n^2 = {n**2}", least_exponent=n**2)
    yield _bound("corollary-11", full, "not g-group decodable for any g >= 3")
    yield _bound("corollary-12", usual, f"at most n^2 = {n**2} groups", most_groups=n**2)
    yield _bound(
        "lemma-13",
        usual,
        "all groups but one hold at most n^2 symbols, and n^2 only if that one is a single symbol",
    )
    yield _bound("corollary-14", usual, "with a group of k >= 2 symbols, at most n^2 + k - 1 lie in groups")
    yield _bound("theorem-5", full, f"at least n^2 + 1 = {n**2 + 1}", least_exponent=n**2 + 1)
    yield _bound("theorem-6", full, "not g-group decodable for any g >= 2")
    yield _bound("theorem-8", algebraic, f"at most 2 nu_2(n) + 4 = {most + 2} groups", most_groups=most + 2)
    yield _bound("classical", invertible, f"at most 2 nu_2(n) + 2 = {most} groups", most_groups=most)
    degree, index = algebra or (1, 1)
    known = Hypothesis(
        True if algebra else None,
        f"in an algebra of degree {degree} and index {index}",
        "the code's algebra was not found to be simple with a known index"
        if was_sought
        else "the code's algebra is not known (see --diversity)",
    )
    most = 2 * two_adic_valuation(degree // index) + 4
    conclusion = f"at most 2 nu_2(degree/index) + 4{f' = {most}' * bool(algebra)} groups"
    yield _bound("corollary-16", [*algebraic, known], conclusion, most_groups=most)
    division = Hypothesis(degree == index, "", "the code's algebra is not a division algebra")
    least = -(-count // 4)
    yield _bound(
        "corollary-17",
        [*algebraic, known, division],
        f"at least a quarter of the real symbols, {least}",
        least_exponent=least,
    )


def bounds(
    code: Code, all_invertible: Hypothesis, exact: bool, algebra: tuple[int, int] | None, was_sought: bool
) -> list[Bound]:
    """`algebra` is a degree and an index, if they were sought and found."""
    return list(_bounds(code, all_invertible, exact, algebra, was_sought))
