"""The paper's bounds for one code. A bound is cited only when its hypotheses have been checked."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from algebra.codes.code import Code
from algebra.deadline import check_time
from algebra.rings.numbers.small_primes import two_adic_valuation
from proofs.evidence import Evidence, Method, Scope, Theorem
from proofs.results import Record, Result, record, witness


@record
class Bound(Result):
    """Whether one published bound `applies` to a code, the `reason`, and what it would conclude.

    `applies` is None when a hypothesis is undecided. The numbers are set only when it applies.
    """

    statement: Theorem
    applies: bool | None
    reason: str
    conclusion: str
    least_exponent: int | None = None
    most_groups: int | None = None
    evidence: Evidence = witness(default=Evidence())

    __repr__ = Record.__repr__

    def _truth(self) -> bool | None:
        return self.applies


@dataclass(frozen=True)
class Hypothesis:
    holds: bool | None
    if_true: str
    otherwise: str
    method: Method = Method.EXACT_ARITHMETIC
    scope: Scope = Scope.INPUT

    @property
    def evidence(self) -> Evidence:
        return Evidence.of(self.method, scope=self.scope)


@dataclass(frozen=True)
class KnownAlgebra:
    degree: int
    index: int


def _bound(
    theorem: Theorem,
    needs: Sequence[Hypothesis],
    conclusion: str,
    least_exponent: int | None = None,
    most_groups: int | None = None,
) -> Bound:
    for need in needs:
        if need.holds is False:
            return Bound(theorem, False, need.otherwise, conclusion, evidence=need.evidence)
    for need in needs:
        if need.holds is None:
            return Bound(theorem, None, need.otherwise, conclusion)
    *others, last = (need.if_true for need in needs if need.if_true)
    reason = f"{', '.join(others)} and {last}" if others else last
    evidence = Evidence(theorems=(theorem,)).joined(*(need.evidence for need in needs))
    return Bound(theorem, True, reason, conclusion, least_exponent, most_groups, evidence)


def invertibility(code: Code) -> Hypothesis:
    """Whether all basis matrices have inverses. It is undecided if rounding may have made the difference."""
    if code.antennas != code.slots:
        return Hypothesis(None, "invertible", "the matrices are not square")
    rounding = code.rounding
    doubtful = []
    for index, (name, matrix) in enumerate(zip(code.real_symbol_names, code.basis, strict=True)):
        check_time()
        if rounding is not None and not rounding.is_certain(index):
            if not rounding.stays_invertible(index):
                doubtful.append(name)
        elif not matrix.is_invertible():
            return Hypothesis(False, "invertible", f"the matrix of {name} is singular")
    if doubtful:
        doubt = f"the matrix of {doubtful[0]} is singular within its uncertainty"
        return Hypothesis(None, "invertible", doubt)
    return Hypothesis(True, "invertible", "", scope=Scope.GENERIC if code.parameters else Scope.INPUT)


def _bounds_by_size(code: Code, invertible: list[Hypothesis]) -> Iterator[Bound]:
    n = code.antennas
    count = code.real_symbols
    usual = [*invertible, Hypothesis(n >= 2, "", "the bound needs n >= 2")]
    is_square, *others = usual
    has_full_rate = Hypothesis(count == 2 * n**2, "full rate", f"{count} real symbols are not full rate")
    full = [is_square, has_full_rate, *others]
    yield _bound(
        Theorem.THEOREM_3,
        usual,
        f"at most n^2 + (the smallest group) symbols lie in groups, with n^2 = {n**2}",
        least_exponent=max(1, count - n**2),
    )
    yield _bound(Theorem.COROLLARY_10, full, f"at least n^2 = {n**2}", least_exponent=n**2)
    yield _bound(Theorem.COROLLARY_11, full, "not g-group decodable for any g >= 3")
    yield _bound(Theorem.COROLLARY_12, usual, f"at most n^2 = {n**2} groups", most_groups=n**2)
    yield _bound(
        Theorem.LEMMA_13,
        usual,
        "all groups but one hold at most n^2 symbols, and n^2 only if that one is a single symbol",
    )
    yield _bound(
        Theorem.COROLLARY_14, usual, "with a group of k >= 2 symbols, at most n^2 + k - 1 lie in groups"
    )
    yield _bound(Theorem.THEOREM_5, full, f"at least n^2 + 1 = {n**2 + 1}", least_exponent=n**2 + 1)
    yield _bound(Theorem.THEOREM_6, full, "not g-group decodable for any g >= 2")


def _bounds_by_algebra(
    code: Code, algebraic: list[Hypothesis], algebra: KnownAlgebra | None, was_sought: bool
) -> Iterator[Bound]:
    conclusion = "at most 2 nu_2(degree/index) + 4"
    if algebra is None:
        if was_sought:
            doubt = "the code's algebra was not found to be simple with a known index"
        else:
            doubt = "the code's algebra is not known (see --diversity)"
        known = division = Hypothesis(None, "", doubt)
        most = None
    else:
        where = f"in an algebra of degree {algebra.degree} and index {algebra.index}"
        known = Hypothesis(True, where, "", Method.LOCAL_INDICES)
        division = Hypothesis(
            algebra.degree == algebra.index,
            "",
            "the code's algebra is not a division algebra",
            Method.LOCAL_INDICES,
        )
        most = 2 * two_adic_valuation(algebra.degree // algebra.index) + 4
        conclusion += f" = {most}"
    yield _bound(Theorem.COROLLARY_16, [*algebraic, known], f"{conclusion} groups", most_groups=most)
    least = math.ceil(code.real_symbols / 4)
    yield _bound(
        Theorem.COROLLARY_17,
        [*algebraic, known, division],
        f"at least a quarter of the real symbols, {least}",
        least_exponent=least,
    )


def bounds(
    code: Code, all_invertible: Hypothesis, exact: bool, algebra: KnownAlgebra | None, was_sought: bool
) -> list[Bound]:
    """`algebra` is that of the code, if it `was_sought` and found."""
    invertible = [
        Hypothesis(code.antennas == code.slots, "", "the matrices are not square"),
        all_invertible,
        Hypothesis(True if exact else None, "", "the entries are rounded"),
    ]
    algebraic = [
        *invertible,
        Hypothesis(code.basis[0].is_numeric, "algebraic", "the entries are not algebraic numbers"),
        Hypothesis(None if code.may_be_rounded else True, "", "the entries may be rounded"),
    ]
    most = 2 * two_adic_valuation(code.antennas) + 2
    return [
        *_bounds_by_size(code, invertible),
        _bound(
            Theorem.THEOREM_8, algebraic, f"at most 2 nu_2(n) + 4 = {most + 2} groups", most_groups=most + 2
        ),
        _bound(
            Theorem.CLASSICAL_BOUND, invertible, f"at most 2 nu_2(n) + 2 = {most} groups", most_groups=most
        ),
        *_bounds_by_algebra(code, algebraic, algebra, was_sought),
    ]
